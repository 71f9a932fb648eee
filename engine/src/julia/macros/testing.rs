//! The macros of `Test`. An error inside a test is not caught, so that it is an alarm where it happens.

use super::template::At;
use super::{Expander, take, take_all};
use crate::julia::syntax::{Expr, Form, Head};
use crate::source::Error;

impl Expander<'_> {
    /// `@test a ≈ b atol=1` passes its options on to the call, except `skip` and `broken`.
    pub(super) fn test(&self, mut test: Expr, options: &mut [Expr], at: At) -> Result<Expr, Error> {
        let (text, mut arms) = (self.spelling(&test), Vec::new());
        let mut is_broken = None;
        for mut option in take_all(options) {
            let Form::Node(Head::Assign, sides) = &mut option.form else {
                return Err(Error::new(option.span, "an option of @test has the form `name = value`"));
            };
            match (sides[0].name(), &mut test.form) {
                (Some("skip"), _) => arms.extend([take(&mut sides[1]), at.nothing()]),
                (Some("broken"), _) => is_broken = Some(take(&mut sides[1])),
                (_, Form::Node(Head::Call, arguments)) => arguments.push(at.node(Head::Kw, take_all(sides))),
                _ => return Err(Error::new(option.span, "@test takes this option only after a call")),
            }
        }
        if let Some(condition) = is_broken {
            // Running a broken test can only show that it is still broken.
            arms.extend([condition, at.nothing()]);
        }
        let check = at.call("_test", [test, text, self.place(at)]);
        Ok(if arms.is_empty() { check } else { at.node(Head::If, arms.into_iter().chain([check])) })
    }

    pub(super) fn test_throws(&self, expected: Expr, body: Expr, at: At) -> Expr {
        let (text, place, wanted, thrown) =
            (self.spelling(&body), self.place(at), at.name("#expected"), at.name("#thrown"));
        let threw = at.call("_test_threw", [wanted.clone(), thrown.clone(), text.clone(), place.clone()]);
        let did_not = at.call("_test_did_not_throw", [wanted.clone(), text, place]);
        let attempt =
            at.node(Head::Try, [at.block([body]), thrown, at.block([threw]), at.absent(), at.block([did_not])]);
        at.node(Head::Let, [at.block([at.assign(wanted, expected)]), at.block([attempt])])
    }

    fn place(&self, at: At) -> Expr {
        let position = self.sources.position(at.0);
        at.text(&format!("{}:{}", position.path, position.line))
    }
}

pub fn broken(test: Expr, at: At) -> Expr {
    at.node(Head::Try, [at.block([test, at.nothing()]), at.absent(), at.block([]), at.absent(), at.absent()])
}

/// Each turn of a `for` is a set of its own.
pub fn set(options: &mut [Expr], mut body: Expr, at: At) -> Expr {
    let is_name = |option: &&mut Expr| matches!(option.form, Form::Text(_) | Form::Node(Head::Interpolation, _));
    let name = options.iter_mut().find(is_name).map_or_else(|| at.text("test set"), take);
    let (begin, end) = (at.call("_testset_begin", [name]), at.call("_testset_end", []));
    let enclose = |tests: Expr| {
        if !may_jump(&tests) {
            return [begin, tests, end];
        }
        let guarded = [at.block([tests]), at.absent(), at.absent(), at.block([end]), at.absent()];
        [begin, at.node(Head::Try, guarded), at.nothing()]
    };
    if let Form::Node(Head::For, parts) = &mut body.form {
        parts[1] = at.block(enclose(take(&mut parts[1])));
        return body;
    }
    at.scope(enclose(body))
}

/// Whether a `break` or a `continue` may lead out of an expression.
fn may_jump(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match expr.parts() {
            Some((Head::Break | Head::Continue, _)) => return true,
            Some((Head::Block | Head::If | Head::And | Head::Or | Head::Try, parts)) => pending.extend(parts),
            _ => {}
        }
    }
    false
}
