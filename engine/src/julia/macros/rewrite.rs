//! `@.` and `@views`, which rewrite all of an expression.

use super::take;
use super::template::At;
use crate::julia::syntax::{Expr, Form, Head};

/// The macro that `@views` puts around each indexing. Scalar indices still give an element.
pub const MAYBE_VIEW: &str = "#@maybe_view";

/// Makes every call, operator and assignment a broadcast, except for a call that is marked `$`.
pub fn with_dots(mut root: Expr) -> Expr {
    let mut pending = vec![&mut root];
    while let Some(expr) = pending.pop() {
        let at = At(expr.span);
        if let Form::Node(Head::Dollar, inner) = &mut expr.form {
            *expr = take(&mut inner[0]);
            continue;
        }
        let Form::Node(head, arguments) = &mut expr.form else { continue };
        match *head {
            Head::Call if matches!(arguments[0].form, Form::Node(Head::Dollar, _)) => {}
            Head::Call if arguments[0].name().is_some_and(|name| name == ":" || name.starts_with('.')) => {}
            Head::Call => {
                let operands = at.node(Head::Tuple, arguments.split_off(1));
                arguments.push(operands);
                *head = Head::Dot;
            }
            Head::Assign => {
                arguments.insert(0, at.name("."));
                *head = Head::Update;
            }
            Head::Update => add_dot(&mut arguments[0]),
            Head::Comparison => arguments.iter_mut().skip(1).step_by(2).for_each(add_dot),
            Head::And => *head = Head::DotAnd,
            Head::Or => *head = Head::DotOr,
            Head::Ref | Head::Quote | Head::For | Head::Function | Head::Curly => continue,
            _ => {}
        }
        pending.extend(arguments);
    }
    root
}

/// Makes every slice that is read a view.
pub fn with_views(mut root: Expr) -> Expr {
    let mut pending = vec![(&mut root, true)];
    while let Some((expr, is_read)) = pending.pop() {
        if is_read && expr.arguments_of(Head::Ref).is_some() {
            let at = At(expr.span);
            *expr = at.node(Head::MacroCall, [at.name(MAYBE_VIEW), take(expr)]);
        }
        let Form::Node(head, arguments) = &mut expr.form else { continue };
        let is_view = *head == Head::MacroCall && matches!(arguments[0].name(), Some(MAYBE_VIEW | "@view"));
        let unread = match head {
            Head::Assign => 1,
            Head::Update => 2,
            Head::Tuple if !is_read => arguments.len(),
            _ if is_view => 2,
            _ => 0,
        };
        pending.extend(arguments.iter_mut().enumerate().map(|(index, inner)| (inner, index >= unread)));
    }
    root
}

fn add_dot(operator: &mut Expr) {
    if let Some(name) = operator.name().filter(|name| !name.starts_with('.')) {
        *operator = Expr::named(&format!(".{name}"), operator.span);
    }
}
