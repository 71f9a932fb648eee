//! Literal versions, and their comparisons with `VERSION`, which are settled at once because they choose definitions.

use super::template::{At, BASE};
use crate::julia::syntax::{Expr, Form, Head};

/// The Julia that absdb follows. Base's `VERSION` is the same.
const VERSION: [i64; 3] = [1, 12, 0];

/// `v"1.2.3"`, unless it has more than numbers.
pub fn literal(text: &str, at: At) -> Option<Expr> {
    let mut numbers: Vec<u32> = text.split('.').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    numbers.resize(numbers.len().max(3), 0);
    let arguments = numbers.iter().map(|&number| at.leaf(Form::Int(number.into())));
    (numbers.len() == 3).then(|| at.call("VersionNumber", arguments))
}

/// The outcome of a test such as `VERSION >= v"1.6"`.
pub fn comparison(expr: &Expr) -> Option<bool> {
    let [operator, left, right] = expr.arguments_of(Head::Call)? else { return None };
    let (callee, numbers) = right.arguments_of(Head::Call).filter(|_| left.name() == Some("VERSION"))?.split_first()?;
    let numbers = numbers.iter().filter_map(|it| if let Form::Int(number) = it.form { Some(number) } else { None });
    let order = (callee.name()?.strip_prefix(BASE)? == "VersionNumber").then(|| VERSION.into_iter().cmp(numbers))?;
    match operator.name()? {
        "<" => Some(order.is_lt()),
        "<=" | "≤" => Some(order.is_le()),
        ">" => Some(order.is_gt()),
        ">=" | "≥" => Some(order.is_ge()),
        _ => None,
    }
}
