//! Which names the statements of one scope assign or declare. Inner scopes are not looked into.

use crate::julia::macros::macro_name;
use crate::julia::macros::template::INCLUDED;
use crate::julia::shape::{self, TypeSyntax};
use crate::julia::syntax::{Expr, Head};

use super::unknown::is_known_macro;

#[derive(Clone, Copy)]
pub struct Declaration<'e> {
    pub name: &'e Expr,
    pub sort: Sort<'e>,
    /// The `T` of `name::T`.
    pub declared: Option<&'e Expr>,
}

#[derive(Clone, Copy)]
pub enum Sort<'e> {
    /// With the whole assignment, if that is to this name alone.
    Assigned(Option<&'e Expr>),
    Function,
    Local,
    Global,
}

/// In the order of the text.
pub fn of<'e>(statements: impl DoubleEndedIterator<Item = &'e Expr>) -> Vec<Declaration<'e>> {
    let mut found = Vec::new();
    let mut pending: Vec<(&Expr, bool)> = statements.rev().map(|statement| (statement, false)).collect();
    while let Some((expr, is_in_unknown_macro)) = pending.pop() {
        let Some((head, parts)) = expr.parts() else { continue };
        let hides = is_in_unknown_macro || (head == Head::MacroCall && !is_known_macro(macro_name(&parts[0])));
        let (mut inner, mut values) = (parts, Vec::new());
        match (head, parts) {
            (Head::Function | Head::Assign, _) if let Some(name) = shape::defined_callee(expr) => {
                let sort = if hides { Sort::Assigned(None) } else { Sort::Function };
                found.extend(name.name().map(|_| Declaration { name, sort, declared: None }));
                continue;
            }
            (Head::Struct | Head::Abstract, _) => {
                let name = TypeSyntax::new(expr).filter(|_| hides).map(|syntax| syntax.name);
                found.extend(name.map(|name| Declaration { name, sort: Sort::Assigned(None), declared: None }));
                continue;
            }
            (Head::Assign, [target, _]) => {
                let is_alone = !hides && target.arguments_of(Head::Tuple).is_none();
                targets(target, Sort::Assigned(is_alone.then_some(expr)), &mut found);
                inner = &parts[usize::from(!matches!(target.parts(), Some((Head::Ref | Head::Dot, _))))..];
            }
            (Head::Update, [operator, target, _]) if operator.name().is_some_and(|name| !name.starts_with('.')) => {
                targets(target, Sort::Assigned(None), &mut found);
            }
            (Head::Local | Head::Global, _) => {
                let sort = if head == Head::Local { Sort::Local } else { Sort::Global };
                parts.iter().for_each(|part| targets(declared_target(part), sort, &mut found));
            }
            // The `a = 1` of a named tuple or an iteration assigns nothing in this scope.
            (Head::Tuple, _) => (inner, values) = (&[], parts.iter().map(right_side).collect()),
            (Head::For | Head::Let, [header, _]) => {
                let first = header.children().first().filter(|first| shape::defined_callee(first).is_none());
                (inner, values) = (&[], first.map(right_side).into_iter().collect());
            }
            (Head::While, _) => inner = &parts[..1],
            // These run at the top level, wherever they stand.
            (Head::MacroCall, [name, ..]) if matches!(macro_name(name), INCLUDED | "@eval") => continue,
            (
                Head::Function | Head::Arrow | Head::Try | Head::Generator | Head::Macro | Head::Module | Head::Quote,
                _,
            ) => continue,
            _ => {}
        }
        pending.extend(inner.iter().chain(values).rev().filter(|it| it.parts().is_some()).map(|it| (it, hides)));
    }
    found
}

/// Adds the names that an assignment to `target` binds.
pub fn targets<'e>(target: &'e Expr, sort: Sort<'e>, found: &mut Vec<Declaration<'e>>) {
    let (mut next, mut pending) = (Some((target, None)), Vec::new());
    while let Some((target, declared)) = next.take().or_else(|| pending.pop()) {
        match target.parts() {
            None if target.name().is_some_and(|name| !is_blank(name)) => {
                found.push(Declaration { name: target, sort, declared })
            }
            Some((Head::Typed, [inner, declared])) => next = Some((inner, Some(declared))),
            Some((Head::Curly, [name, ..])) => next = Some((name, None)),
            Some((Head::Tuple | Head::Parameters | Head::Splat, parts)) => {
                pending.extend(parts.iter().rev().map(|part| (part, None)))
            }
            _ => {}
        }
    }
}

/// What one item of a `local`, `global`, `const` or `let` is about.
pub fn declared_target(item: &Expr) -> &Expr {
    match item.parts() {
        Some(_) if let Some(callee) = shape::defined_callee(item) => callee,
        Some((Head::Assign, [target, _]) | (Head::Update, [_, target, _])) => target,
        Some((Head::Const, [inner])) => declared_target(inner),
        _ => item,
    }
}

/// Whether a name is all underscores, and so can only be assigned.
pub fn is_blank(name: &str) -> bool {
    name.bytes().all(|byte| byte == b'_')
}

fn right_side(item: &Expr) -> &Expr {
    item.arguments_of(Head::Assign).and_then(<[_]>::last).unwrap_or(item)
}
