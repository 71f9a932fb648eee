//! Says what a top-level item of Base defines, and for a method, which types must exist for it to be called.

use std::collections::HashMap;

use crate::source::Error;
use crate::syntax::{Expr, Form, Head};

/// What goes into a `julia::base::Item`, and the names that it is listed under.
#[derive(Default)]
pub struct Description<'e> {
    pub names: Vec<&'e str>,
    pub sort: &'static str,
    pub least: usize,
    pub most: Option<usize>,
    pub heads: Vec<Vec<&'e str>>,
}

/// The constants of Base that stand for types, with their type variables.
pub struct Aliases<'e>(HashMap<&'e str, (&'e Expr, &'e [Expr])>);

impl<'e> Aliases<'e> {
    pub fn of(items: &'e [Expr]) -> Self {
        let alias = |item: &'e Expr| {
            let [target, value] = item.arguments_of(Head::Const)?[0].arguments_of(Head::Assign)? else { return None };
            Some((declared_name(target)?, (value, target.children().get(1..).unwrap_or_default())))
        };
        Self(items.iter().filter_map(alias).collect())
    }

    pub fn describe(&self, item: &'e Expr) -> Result<Description<'e>, Error> {
        let named = |sort, name| Some(Description { names: vec![declared_name(name)?], sort, ..Default::default() });
        let description = match item.parts() {
            Some((Head::MacroCall, [_, .., last])) => return self.describe(last),
            Some((Head::Function, [name])) => named("Function", name),
            Some((Head::Function | Head::Assign, [signature, _])) => self.method(signature, Vec::new()),
            Some((Head::Const, [assignment])) => assignment.children().first().and_then(|name| named("Const", name)),
            Some((Head::Struct, [_, name, _]) | (Head::Abstract, [name])) => named("Type", name),
            _ => None,
        };
        description.ok_or_else(|| Error::new(item.span, "an item of Base must define a method, a type or a constant"))
    }

    fn method(&self, signature: &'e Expr, mut variables: Vec<&'e Expr>) -> Option<Description<'e>> {
        let (callee, parameters) = match signature.parts()? {
            (Head::Where, [inner, more @ ..]) => {
                variables.extend(more);
                return self.method(inner, variables);
            }
            (Head::Typed, [inner, _]) => return self.method(inner, variables),
            (Head::Call, parts) => parts.split_first()?,
            _ => return None,
        };
        let mut method = self.callee(callee, &variables)?;
        method.most = Some(0);
        for parameter in parameters.iter().filter(|parameter| parameter.arguments_of(Head::Parameters).is_none()) {
            let declared = parameter.arguments_of(Head::Typed).and_then(<[Expr]>::last);
            let is_rest =
                parameter.arguments_of(Head::Splat).is_some() || declared.and_then(declared_name) == Some("Vararg");
            method.most = method.most.filter(|_| !is_rest).map(|most| most + 1);
            // What may be left out asks nothing of the program.
            let is_required = !is_rest && parameter.arguments_of(Head::Kw).is_none();
            method.least += usize::from(is_required);
            method
                .heads
                .push(declared.filter(|_| is_required).map(|it| self.heads(it, &variables)).unwrap_or_default());
        }
        Some(method)
    }

    fn callee(&self, callee: &'e Expr, variables: &[&'e Expr]) -> Option<Description<'e>> {
        let (mut names, sort) = match callee.arguments_of(Head::Typed).and_then(<[Expr]>::last) {
            Some(declared) if declared_name(declared) == Some("Type") => (self.heads(declared, variables), "Method"),
            Some(declared) => (self.heads(declared, variables), "CallMethod"),
            None => (self.heads_of_name(declared_name(callee)?, &[]), "Method"),
        };
        if names.is_empty() {
            names.push("Any");
        }
        Some(Description { names, sort, ..Default::default() })
    }

    /// Names of types, one of which is above each value of `declared`. None stands for `Any`.
    fn heads(&self, declared: &'e Expr, variables: &[&'e Expr]) -> Vec<&'e str> {
        match (&declared.form, declared_name(declared)) {
            (Form::Name(_), Some("Any")) => Vec::new(),
            (Form::Name(_), Some(name)) => self.heads_of_name(name, variables),
            (Form::Node(Head::Curly, parts), Some("Union" | "Type")) => {
                let members: Vec<_> = parts[1..].iter().map(|member| self.heads(member, variables)).collect();
                if members.iter().any(Vec::is_empty) { Vec::new() } else { members.concat() }
            }
            (Form::Node(Head::Curly | Head::Subtype, parts), _) => self.heads(&parts[0], variables),
            (Form::Node(Head::Where, parts), _) => {
                self.heads(&parts[0], &parts[1..].iter().chain(variables.iter().copied()).collect::<Vec<_>>())
            }
            _ => Vec::new(),
        }
    }

    fn heads_of_name(&self, name: &'e str, variables: &[&'e Expr]) -> Vec<&'e str> {
        if let Some(place) = variables.iter().position(|variable| declared_name(variable) == Some(name)) {
            let bound = match variables[place].parts() {
                Some((Head::Subtype | Head::Comparison, [_, .., bound])) => bound,
                _ => return Vec::new(),
            };
            return self.heads(bound, &[&variables[..place], &variables[place + 1..]].concat());
        }
        match self.0.get(name) {
            Some((value, own)) => self.heads(value, &own.iter().collect::<Vec<_>>()),
            None => vec![name],
        }
    }
}

/// The `A` of `A`, `A{T}`, `A <: B`, `A >: B`, `B <: A <: C`, `A::T` and `Base.A`.
fn declared_name(declaration: &Expr) -> Option<&str> {
    match &declaration.form {
        Form::Name(name) | Form::Quoted(name) => Some(name),
        Form::Node(head, parts) => match (head, parts.as_slice()) {
            (Head::Curly, [name, ..])
            | (Head::Subtype | Head::Supertype | Head::Typed, [name, _])
            | (Head::Comparison, [_, _, name, _, _])
            | (Head::Dot, [_, name]) => declared_name(name),
            _ => None,
        },
        _ => None,
    }
}
