//! Code as `@show`, `@assert` and `@test` print it. The common forms get Julia's spacing, and the rest stay as written.

use super::Expander;
use super::template::{At, is_hidden};
use crate::julia::syntax::{Expr, Form, Head};

/// The operators that are printed between their operands, from the loosest to the tightest.
const INFIX: [&[&str]; 8] = [
    &["=>"],
    &["<", "<=", "≤", ">", ">=", "≥", "==", "!=", "≠", "===", "!==", "≈", "in", "∈", "∉", "isa"],
    &["|>"],
    &[":"],
    &["+", "-", "|", "⊻"],
    &["*", "/", "÷", "%", "&"],
    &["//"],
    &["^"],
];

/// Anything deeper stays as it is written.
const DEEPEST: usize = 32;

impl Expander<'_> {
    /// An expression's text, as a string literal.
    pub(super) fn spelling(&self, expr: &Expr) -> Expr {
        At(expr.span).text(&self.spelt(expr, 0))
    }

    fn spelt(&self, expr: &Expr, depth: usize) -> String {
        let text = |inner: &Expr| self.spelt(inner, depth + 1);
        let list = |items: &[Expr]| items.iter().map(text).collect::<Vec<_>>().join(", ");
        let written = self.sources.text(expr.span);
        let is_plain =
            |part: &Expr| part.arguments_of(Head::Parameters).is_none() && !part.name().is_some_and(is_hidden);
        match expr.parts().filter(|(_, parts)| depth < DEEPEST && parts.iter().all(is_plain)) {
            Some((Head::Call, [operator, operands @ ..])) if let Some(level) = precedence(expr) => {
                let operand = |inner: &Expr| match is_bracketed(inner, level) {
                    true => format!("({})", text(inner)),
                    false => text(inner),
                };
                let name = operator.name().unwrap_or_default();
                let sign = match name {
                    ":" => name.to_owned(),
                    _ if is_scaled(expr) => String::new(),
                    _ => format!(" {name} "),
                };
                operands.iter().map(operand).collect::<Vec<_>>().join(&sign)
            }
            Some((Head::Call, [callee, operands @ ..])) if is_word(callee) && callee.span.start == expr.span.start => {
                format!("{}({})", text(callee), list(operands))
            }
            Some((Head::Ref, [array, indices @ ..])) if is_word(array) => format!("{}[{}]", text(array), list(indices)),
            Some((Head::Kw, [name, value])) => format!("{} = {}", text(name), text(value)),
            Some((Head::Vect, items)) => format!("[{}]", list(items)),
            Some((Head::Tuple, items @ [_, _, ..])) => format!("({})", list(items)),
            _ => written.to_owned(),
        }
    }
}

/// For a call of an infix operator, its place in [`INFIX`].
fn precedence(expr: &Expr) -> Option<usize> {
    let [operator, _, _, ..] = expr.arguments_of(Head::Call)? else { return None };
    let name = operator.name()?.trim_start_matches('.');
    INFIX.iter().position(|level| level.contains(&name))
}

/// Whether an operand is printed in parentheses, under an operator of this level.
fn is_bracketed(operand: &Expr, level: usize) -> bool {
    match operand.parts() {
        Some((Head::Call, [callee, _, _, ..])) => precedence(operand).map_or(!is_word(callee), |own| own <= level),
        Some((head, _)) => {
            matches!(head, Head::And | Head::Or | Head::If | Head::Arrow | Head::Assign | Head::Comparison)
        }
        None => false,
    }
}

/// Whether it is a product such as `2x`.
fn is_scaled(expr: &Expr) -> bool {
    matches!(expr.children(), [operator, Expr { form: Form::Int(_) | Form::Float(_), .. }, factor]
        if operator.name() == Some("*") && is_word(factor))
}

fn is_word(expr: &Expr) -> bool {
    let name = if let Some([object, _]) = expr.arguments_of(Head::Dot) { object } else { expr }.name();
    name.is_some_and(|name| name.starts_with(|c: char| c.is_alphabetic() || c == '_'))
}
