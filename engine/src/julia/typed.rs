//! What a prompt needs to know about the code that is typed at it.

use crate::julia::syntax::{Expr, Head, parse};

pub fn is_unfinished(text: &str) -> bool {
    parse(text, 0).is_err_and(|error| error.is_unfinished())
}

/// For each statement, whether it defines or assigns something, or is a loop, which has no other use.
/// A block stands for its statements.
pub fn definitions(text: &str) -> Vec<bool> {
    let statements = parse(text, 0).unwrap_or_default();
    let (mut pending, mut verdicts): (Vec<&Expr>, _) = (statements.iter().rev().collect(), Vec::new());
    while let Some(statement) = pending.pop() {
        match statement.arguments_of(Head::Block) {
            Some(inner) => pending.extend(inner.iter().rev()),
            None => verdicts.push(is_definition(statement)),
        }
    }
    verdicts
}

fn is_definition(statement: &Expr) -> bool {
    match statement.parts() {
        Some((Head::MacroCall, [name, ..])) if name.name() == Some("@enum") => true,
        // In `@test a ≈ b atol = 1` the assignment is an option.
        Some((Head::MacroCall, [_, only])) => is_definition(only),
        Some((Head::Call, [callee, _])) => callee.name() == Some("include"),
        Some((head, _)) => {
            matches!(head, Head::Assign | Head::Update | Head::Const | Head::Global | Head::Function | Head::Macro)
                || matches!(head, Head::For | Head::While)
                || matches!(head, Head::Struct | Head::Abstract | Head::Primitive)
                || matches!(head, Head::Module | Head::Using | Head::Import | Head::Export)
        }
        None => false,
    }
}
