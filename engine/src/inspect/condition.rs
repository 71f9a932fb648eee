//! The conditions of breakpoints: `x has PART`, `x lacks PART` and `context has TEXT`, joined by `and`.

use rustc_hash::FxHashMap;

use super::names::binder_name;
use super::part::Part;
use super::scope::{Sight, sights};
use super::{LookupError, Points};
use crate::ir::Point;
use crate::{Machine, Program, StateId};

/// A test on the states at some [`Points`].
#[derive(Clone, Debug)]
pub struct Condition(Vec<(Test, bool)>);

#[derive(Clone, Debug)]
enum Test {
    Variable(FxHashMap<Point, Sight>, Part),
    Context(String),
}

const FORMS: &str = "write `x has string`, `x lacks 0` or `context has 4:10`, and join them with `and`";

impl Program {
    /// Reads a condition on the variables that are in scope at some points.
    pub fn condition(&self, text: &str, at: &Points) -> Result<Condition, LookupError> {
        text.split(" and ").map(|clause| self.clause(clause.trim(), at)).collect::<Result<_, _>>().map(Condition)
    }

    fn clause(&self, text: &str, at: &Points) -> Result<(Test, bool), LookupError> {
        let forms = if self.code().features.julia { FORMS.replace("string", "String") } else { FORMS.to_owned() };
        let malformed = || LookupError::new(format!("`{text}` is not a condition")).help(&forms);
        let (name, rest) = text.split_once(char::is_whitespace).ok_or_else(malformed)?;
        let (verb, object) = rest.trim_start().split_once(char::is_whitespace).ok_or_else(malformed)?;
        let wanted = match verb {
            "has" => true,
            "lacks" => false,
            _ => return Err(malformed()),
        };
        let (code, object) = (self.code(), object.trim_start());
        let sight = |&point: &Point| {
            Some((point, sights(code, point).into_iter().find(|sight| binder_name(code, sight.binder) == name)?))
        };
        let sights: FxHashMap<Point, Sight> = at.points.iter().filter_map(sight).collect();
        let test = match Part::parse(object, code) {
            Ok(part) if !sights.is_empty() => Test::Variable(sights, part),
            _ if name == "context" => Test::Context(object.to_owned()),
            Err(error) if !sights.is_empty() => return Err(error),
            _ => {
                self.variable(name)?;
                return Err(LookupError::new(format!("`{name}` is not in scope at {}", at.at())));
            }
        };
        Ok((test, wanted))
    }
}

impl Machine {
    /// Whether a condition holds of a state, going by what is known so far.
    pub fn holds(&self, id: StateId, condition: &Condition) -> bool {
        let state = self.state_of(id);
        condition.0.iter().all(|(test, wanted)| match test {
            Test::Variable(sights, part) => sights
                .get(&state.point)
                .is_some_and(|&sight| self.seen(id, sight).into_iter().any(|value| part.is_in(self, value)) == *wanted),
            Test::Context(text) => mentions(&self.context_text(state.context), text) == *wanted,
        })
    }
}

/// `4:1` is not mentioned by `14:10`.
fn mentions(context: &str, text: &str) -> bool {
    context.match_indices(text).any(|(start, _)| {
        !context[..start].ends_with(char::is_numeric) && !context[start + text.len()..].starts_with(char::is_numeric)
    })
}
