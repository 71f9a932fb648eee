//! The macros of Base and the standard library, expanded in place.
//!
//! What is left afterwards is for the resolver: the few macros that need to know about scopes, and unknown ones.

mod definitions;
mod rewrite;
mod spelling;
pub mod template;
mod testing;
mod versions;

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::syntax::{Expr, Form, Head};
use crate::source::{Error, Sources, with_stack};
pub use rewrite::MAYBE_VIEW;
use template::{At, THIS_MODULE};

/// The macros that leave the meaning of their last argument as it is.
const HINTS: [&str; 23] = [
    "@inbounds",
    "@simd",
    "@inline",
    "@noinline",
    "@fastmath",
    "@nospecialize",
    "@specialize",
    "@nospecializeinfer",
    "@boundscheck",
    "@propagate_inbounds",
    "@assume_effects",
    "@constprop",
    "@pure",
    "@polly",
    "@preserve",
    "@static",
    "@doc",
    "@time",
    "@timev",
    "@showtime",
    "@invokelatest",
    "@inferred",
    "@test_nowarn",
];

pub struct Expander<'c> {
    pub sources: &'c Sources,
    /// The macros that the program has defined so far, which hide the standard ones.
    pub defined: &'c mut FxHashSet<Rc<str>>,
}

/// The name of the macro that a call's first argument stands for, whatever its module.
pub fn macro_name(callee: &Expr) -> &str {
    match &callee.children().last().unwrap_or(callee).form {
        Form::Name(name) | Form::Quoted(name) => name,
        _ => "",
    }
}

impl Expander<'_> {
    pub fn expand(&mut self, expr: &mut Expr) -> Result<(), Error> {
        self.expand_at(expr, 0)
    }

    fn expand_at(&mut self, expr: &mut Expr, depth: usize) -> Result<(), Error> {
        let Form::Node(head, arguments) = &mut expr.form else { return Ok(()) };
        match head {
            Head::Quote => return Ok(()),
            Head::Macro => {
                let name = arguments.first().and_then(|signature| signature.children().first()?.name());
                self.defined.extend(name.map(|name| format!("@{name}").into()));
                return Ok(());
            }
            _ => with_stack(depth, || arguments.iter_mut().try_for_each(|inner| self.expand_at(inner, depth + 1)))?,
        }
        if let (Head::MacroCall, [callee, operands @ ..]) = (*head, &mut arguments[..])
            && !self.defined.contains(macro_name(callee))
            && let Some(expansion) = self.expansion(macro_name(callee), operands, At(expr.span))?
        {
            *expr = expansion;
        } else if let Some(truth) = versions::comparison(expr) {
            expr.form = Form::Bool(truth);
        }
        Ok(())
    }

    /// `None` leaves the call, and its operands, as they are.
    fn expansion(&self, name: &str, operands: &mut [Expr], at: At) -> Result<Option<Expr>, Error> {
        let expansion = match (name, operands) {
            ("@inbounds", _) if self.sources.in_library(at.0) => return Ok(None),
            (_, operands) if HINTS.contains(&name) => operands.last_mut().map_or_else(|| at.nothing(), take),
            ("@test", [test, options @ ..]) => self.test(take(test), options, at)?,
            ("@test_throws", [expected, body]) => self.test_throws(take(expected), take(body), at),
            ("@test_broken", [test, ..]) => testing::broken(take(test), at),
            ("@test_skip" | "@debug", [_, ..]) => at.nothing(),
            ("@testset", [options @ .., body]) => testing::set(options, take(body), at),
            ("@assert", [test, messages @ ..]) => {
                let message = messages.first_mut().map_or_else(|| self.spelling(test), take);
                at.node(Head::If, [take(test), at.nothing(), at.call("_assert_failed", [message])])
            }
            ("@show", shown) => {
                at.block(shown.iter_mut().map(|it| at.call("_show_value", [self.spelling(it), take(it)])))
            }
            ("@views", [body]) => rewrite::with_views(take(body)),
            ("@__dot__", [body]) => rewrite::with_dots(take(body)),
            ("@sprintf", operands @ [_, ..]) => at.call("_sprintf", take_all(operands)),
            ("@printf", operands @ [_, ..]) => printf(operands, at),
            ("@elapsed", [body]) => elapsed(take(body), at),
            ("@info", [message, values @ ..]) => log("Info", take(message), values, at),
            ("@warn", [message, values @ ..]) => log("Warning", take(message), values, at),
            ("@error", [message, values @ ..]) => log("Error", take(message), values, at),
            ("@something", choices) => first_other_than("nothing", "something", choices, at),
            ("@coalesce", choices) => first_other_than("missing", "coalesce", choices, at),
            ("@evalpoly", [x, terms @ ..]) => at.call("evalpoly", [take(x), at.node(Head::Tuple, take_all(terms))]),
            ("@__FILE__", []) => at.text(self.sources.path(at.0)),
            ("@__DIR__", []) => at.text(folder_of(self.sources.path(at.0))),
            ("@__LINE__", []) => at.leaf(Form::Int(self.sources.position(at.0).line.into())),
            ("@__MODULE__", []) => at.name(THIS_MODULE),
            ("@v_str", [Expr { form: Form::Text(text), .. }]) => return Ok(versions::literal(text, at)),
            ("@NamedTuple", [fields]) => definitions::named_tuple_type(fields, at)?,
            ("@raw_str", [text]) => take(text),
            ("@r_str", [pattern]) => at.call("_regex", [take(pattern), at.text("")]),
            ("@r_str", operands @ [_, _]) => at.call("_regex", take_all(operands)),
            ("@s_str", [text]) => at.call("SubstitutionString", [take(text)]),
            ("@MIME_str", [Expr { form: Form::Text(name), .. }]) => {
                at.node(Head::Curly, [at.base("MIME"), at.leaf(Form::Quoted(name.clone()))])
            }
            ("@b_str", [text]) => at.call("codeunits", [take(text)]),
            ("@dateformat_str", [text]) => at.call("DateFormat", [take(text)]),
            ("@big_str", [text]) => at.call("_big_literal", [take(text)]),
            ("@enum", [name, members @ ..]) => definitions::enumeration(name, members, at)?,
            ("@kwdef", [definition]) => definitions::with_keywords(take(definition), at)?,
            (
                "@test" | "@test_throws" | "@testset" | "@assert" | "@views" | "@__dot__" | "@sprintf" | "@printf"
                | "@elapsed" | "@enum" | "@kwdef",
                _,
            ) => return Err(Error::new(at.0, format!("{name} has the wrong number of arguments"))),
            _ => return Ok(None),
        };
        Ok(Some(expansion))
    }
}

fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, At(expr.span).absent())
}

fn take_all(exprs: &mut [Expr]) -> impl Iterator<Item = Expr> {
    exprs.iter_mut().map(take)
}

fn folder_of(path: &str) -> &str {
    Path::new(path).parent().and_then(Path::to_str).filter(|folder| !folder.is_empty()).unwrap_or(".")
}

/// The format is a literal, so anything else that comes first is the stream.
fn printf(operands: &mut [Expr], at: At) -> Expr {
    let has_stream = !matches!(operands[0].form, Form::Text(_));
    let (stream, formatted) = operands.split_at_mut(usize::from(has_stream));
    at.call("print", take_all(stream).chain([at.call("_sprintf", take_all(formatted))]))
}

fn elapsed(body: Expr, at: At) -> Expr {
    let now = || at.call("time", []);
    at.call("abs", [at.call("-", [now(), at.block([body, now()])])])
}

fn log(level: &str, message: Expr, values: &mut [Expr], at: At) -> Expr {
    let mut parts = vec![at.base("stderr"), at.text(&format!("[ {level}: ")), message];
    for mut value in take_all(values) {
        let label = value.children().first().filter(|_| value.arguments_of(Head::Assign).is_some()).unwrap_or(&value);
        parts.push(at.text(&label.name().map_or("\n  ".to_owned(), |name| format!("\n  {name} = "))));
        parts.push(match &mut value.form {
            Form::Node(Head::Assign, sides) => take(&mut sides[1]),
            _ => value,
        });
    }
    at.call("println", parts)
}

/// Evaluates choices until one is not `blank`, and calls `finish` with that one, or else with `blank`.
fn first_other_than(blank: &str, finish: &str, choices: &mut [Expr], at: At) -> Expr {
    let choice = || at.name("#choice");
    let arms = take_all(choices)
        .flat_map(|value| [at.call("!==", [at.assign(choice(), value), at.base(blank)]), at.call(finish, [choice()])]);
    let choose = at.node(Head::If, arms.chain([at.call(finish, [at.base(blank)])]));
    at.node(Head::Let, [at.block([choice()]), at.block([choose])])
}
