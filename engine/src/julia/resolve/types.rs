//! Types that are worked out before the program runs: those of signatures, fields, aliases and tests.
//!
//! A part that only a run can tell becomes a *hole*: a new variable, which whoever asked fills in or quantifies.

use std::rc::Rc;

use super::Resolver;
use super::globals::Meaning;
use crate::ir::{Constant, Origin};
use crate::julia::shape;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::Node;
use crate::types::{Bounded, Parameter, Type, TypeId, Vararg};

#[derive(Default)]
pub struct TypeScope {
    variables: Vec<(Rc<str>, TypeId)>,
    pub holes: Vec<Hole>,
}

pub struct Hole {
    pub variable: Bounded,
    pub expr: Expr,
    /// It is a variable of the `where` of a method around it, so its bound is known.
    pub is_bounded: bool,
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn static_type(&mut self, expr: &Expr) -> Option<TypeId> {
        self.evaluate_part(expr, &mut TypeScope::default(), false)
    }

    pub(super) fn evaluate(&mut self, expr: &Expr, scope: &mut TypeScope) -> TypeId {
        self.evaluate_part(expr, scope, true).unwrap_or(TypeId::ANY)
    }

    /// Adds the variables of a `where` or a type's definition to a scope.
    pub(super) fn bind_variables<'e>(
        &mut self,
        declared: impl IntoIterator<Item = &'e Expr>,
        scope: &mut TypeScope,
    ) -> Vec<Bounded> {
        let bind = |declared| {
            let (name, lower, upper) = shape::type_variable(declared);
            let Form::Name(name) = &name.form else {
                self.refuse(declared.span, "this is not a type variable");
                return self.code.types.variable("_");
            };
            let lower = lower.map_or(TypeId::BOTTOM, |bound| self.evaluate(bound, scope));
            let upper = upper.map_or(TypeId::ANY, |bound| self.evaluate(bound, scope));
            let bounded = Bounded { lower, upper, ..self.code.types.variable(name) };
            scope.variables.push((name.clone(), self.variable_type(bounded)));
            bounded
        };
        declared.into_iter().map(bind).collect()
    }

    pub(super) fn variable_type(&self, bounded: Bounded) -> TypeId {
        self.code.types.intern(Type::Var(bounded.var))
    }

    /// `Vararg{parameters…}`.
    pub(super) fn vararg(&mut self, parameters: &[Expr], scope: &mut TypeScope) -> Vararg {
        let element = match parameters.first() {
            Some(element) if let Some([upper]) = element.arguments_of(Head::Subtype) => self.evaluate(upper, scope),
            element => element.map_or(TypeId::ANY, |element| self.evaluate(element, scope)),
        };
        Vararg { element, count: parameters.get(1).map(|count| self.evaluate(count, scope)) }
    }

    /// The value of `A{…}` or of `… where …`.
    pub(super) fn type_expression(&mut self, expr: &Expr) -> Node<'a> {
        if let Some(ty) = self.static_type(expr) {
            return self.type_value(ty, expr.span);
        }
        let binds = |part: &Expr| {
            shape::vararg(part).is_some() || matches!(part.parts(), Some((Head::Subtype | Head::Supertype, [_])))
        };
        if let Some(parts) = expr.arguments_of(Head::Curly).filter(|parts| !parts.iter().any(binds)) {
            let apply_type = self.constant(crate::julia::constants::Key::primitive("%apply_type"), expr.span);
            let arguments = self.arguments_with(parts, Self::type_parameter);
            return self.call_with(apply_type, arguments, Origin::Other, expr.span);
        }
        let mut scope = TypeScope::default();
        let body = self.evaluate(expr, &mut scope);
        if scope.holes.iter().any(|hole| hole.expr.span == expr.span || mentions_any(&hole.expr, expr)) {
            return self.missing("a type that is computed from its own variables", expr.span);
        }
        let variables: Vec<_> = scope.holes.iter().map(|hole| hole.variable).collect();
        let mut arguments = vec![self.type_value(self.code.types.quantify(&variables, body), expr.span)];
        arguments.extend(scope.holes.iter().map(|hole| self.expression(&hole.expr)));
        self.primitive("%apply_type", &arguments, expr.span)
    }

    /// The right side of `isa`, `<:` or `::`.
    pub(super) fn type_to_test(&mut self, expr: &Expr) -> (Node<'a>, Option<TypeId>) {
        let ty = self.static_type(expr).filter(|&ty| !matches!(self.code.types.get(ty), Type::Value(_)));
        let is_the_programs = self.global_of(expr).is_some_and(|global| self.globals[global].variable.is_some());
        (
            ty.filter(|_| !is_the_programs)
                .map(|ty| self.tested_type(ty, expr.span))
                .unwrap_or_else(|| self.expression(expr)),
            ty,
        )
    }

    fn type_parameter(&mut self, expr: &Expr) -> Node<'a> {
        match self.literal_parameter(expr) {
            Some(ty) => self.tested_type(ty, expr.span),
            None => self.expression(expr),
        }
    }

    /// Without `allows_holes`, gives `None` in place of making one.
    fn evaluate_part(&mut self, expr: &Expr, scope: &mut TypeScope, allows_holes: bool) -> Option<TypeId> {
        let holes = scope.holes.len();
        let ty = self.deeper(|this| this.evaluate_form(expr, scope));
        if !allows_holes {
            return ty.filter(|_| scope.holes.is_empty());
        }
        ty.or_else(|| {
            scope.holes.truncate(holes);
            let bound = expr.name().and_then(|name| self.usages[self.scopes.find(name)?].bound);
            let variable =
                Bounded { upper: bound.unwrap_or(TypeId::ANY), ..self.code.types.variable(expr.name().unwrap_or("_")) };
            scope.holes.push(Hole { variable, expr: expr.clone(), is_bounded: bound.is_some() });
            Some(self.variable_type(variable))
        })
    }

    fn evaluate_form(&mut self, expr: &Expr, scope: &mut TypeScope) -> Option<TypeId> {
        if let Some((_, ty)) = expr.name().and_then(|name| scope.variables.iter().rfind(|(bound, _)| **bound == *name))
        {
            return Some(*ty);
        }
        match expr.parts() {
            Some((Head::Curly, [head, parameters @ ..])) => self.application(head, parameters, scope),
            Some((Head::Where, [body, variables @ ..])) => {
                let outer = scope.variables.len();
                let variables = self.bind_variables(variables, scope);
                let body = self.evaluate(body, scope);
                scope.variables.truncate(outer);
                Some(variables.iter().rfold(body, |body, &bounded| self.code.types.bind_if_used(bounded, body)))
            }
            Some((Head::Call, [callee, value])) if self.base_name(callee).as_deref() == Some("typeof") => {
                self.type_of_constant(value)
            }
            _ => self.literal_parameter(expr).or_else(|| match self.meaning_of(expr)? {
                Meaning::Type(ty) => Some(ty),
                _ => None,
            }),
        }
    }

    fn type_of_constant(&mut self, value: &Expr) -> Option<TypeId> {
        match value.form {
            Form::Int(_) => Some(TypeId::INT),
            Form::Float(_) => Some(TypeId::FLOAT),
            Form::Text(_) => Some(TypeId::STRING),
            _ => match self.meaning_of(value)? {
                Meaning::Function(ty) => Some(ty),
                Meaning::Constant(it) if let Constant::Instance(ty) = self.code.constants[it] => Some(ty),
                _ => None,
            },
        }
    }

    /// `head{parameters…}`, where `<:B` stands for a new variable.
    fn application(&mut self, head: &Expr, parameters: &[Expr], scope: &mut TypeScope) -> Option<TypeId> {
        let head = self.evaluate_form(head, scope)?;
        let rest = parameters.last().and_then(shape::vararg).filter(|_| head == TypeId::TUPLE);
        let (mut anonymous, mut arguments) = (Vec::new(), Vec::new());
        for parameter in &parameters[..parameters.len() - usize::from(rest.is_some())] {
            let mut bounded = match parameter.parts() {
                Some((Head::Splat, _)) => return None,
                Some((Head::Subtype | Head::Supertype, [_])) => self.code.types.variable("_"),
                _ => {
                    arguments.push(self.evaluate(parameter, scope));
                    continue;
                }
            };
            let is_upper = parameter.arguments_of(Head::Subtype).is_some();
            *(if is_upper { &mut bounded.upper } else { &mut bounded.lower }) =
                self.evaluate(&parameter.children()[0], scope);
            arguments.push(self.variable_type(bounded));
            anonymous.push(bounded);
        }
        let rest = rest.map(|rest| self.vararg(rest, scope));
        let types = &self.code.types;
        let applied = if rest.is_some() { types.tuple(&arguments, rest) } else { types.apply(head, &arguments)? };
        Some(types.quantify(&anonymous, applied))
    }

    fn literal_parameter(&self, expr: &Expr) -> Option<TypeId> {
        let symbol = |item: &Expr| if let Form::Quoted(name) = &item.form { Some(name.clone()) } else { None };
        let parameter = match &expr.form {
            Form::Int(value) => Parameter::Int(*value),
            Form::Bool(truth) => Parameter::Bool(*truth),
            Form::Char(c) => Parameter::Char(*c),
            Form::Quoted(name) => Parameter::Symbol(name.clone()),
            Form::Node(Head::Tuple, items) => Parameter::Names(items.iter().map(symbol).collect::<Option<_>>()?),
            _ => return None,
        };
        Some(self.code.types.intern(Type::Value(parameter)))
    }
}

/// Whether `part` mentions a variable that the outermost `where` of `whole` binds.
fn mentions_any(part: &Expr, whole: &Expr) -> bool {
    let variables = whole.arguments_of(Head::Where).map_or(&[][..], |parts| &parts[1..]);
    super::unknown::names_within(part)
        .any(|name| variables.iter().any(|it| shape::type_variable(it).0.form == name.form))
}
