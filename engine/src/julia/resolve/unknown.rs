//! Code that the analysis cannot see, and names that nothing defines.
//!
//! Each piece of unknown code starts with the read of a global that is [`Undefined::Missing`]. A real run stops there,
//! so what follows is for the analysis alone.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Resolver;
use super::control::Jump;
use super::globals::{GlobalId, Meaning, State};
use super::modules::{ModuleId, ModuleSort};
use super::types::TypeScope;
use crate::ir::Undefined;
use crate::julia::constants::Key;
use crate::julia::macros::MAYBE_VIEW;
use crate::julia::macros::template::INCLUDED;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Class, Kind, Node, VariableId};
use crate::source::Span;
use crate::types::{Sort, TypeId};

const TAKEN: &str = "is taken to be unknown code: it may give any value, raise, and call or change what it is given";

#[derive(Default)]
pub struct Unknowns {
    /// The reads of names that nothing visible defines.
    undefined: Vec<(GlobalId, Span)>,
    /// The names that unknown macros mention, and so may define.
    mentioned: FxHashSet<Rc<str>>,
    /// The parts of types' definitions that could not be evaluated.
    unevaluated: Vec<Expr>,
    evaluates: bool,
    is_in_program: bool,
}

impl Unknowns {
    pub fn take_unevaluated(&mut self, definition: Span) -> Vec<Expr> {
        self.unevaluated.extract_if(.., |part| definition.contains(part.span)).collect()
    }
}

/// The macros that are left for the resolver.
pub fn is_known_macro(name: &str) -> bool {
    matches!(name, "@inbounds" | "@view" | "@isdefined" | "@goto" | "@label" | "@threads" | MAYBE_VIEW | INCLUDED)
}

/// Every expression within one, itself included.
pub fn within(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![expr];
    std::iter::from_fn(move || pending.pop().inspect(|expr| pending.extend(expr.children().iter().rev())))
}

pub fn names_within(expr: &Expr) -> impl Iterator<Item = &Expr> {
    within(expr).filter(|inner| inner.name().is_some())
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn assume(&mut self, span: Span, message: String) {
        self.code.assumptions.push((span, message));
    }

    /// A value from something that absdb lacks. A run stops here, and names it as `what`.
    pub(super) fn missing(&mut self, what: &str, span: Span) -> Node<'a> {
        self.assume(span, format!("{what} {TAKEN}"));
        self.stop(what, span)
    }

    pub(super) fn unknown_name(&mut self, global: GlobalId, span: Span) -> Node<'a> {
        let (name, module) = (self.globals[global].name.clone(), self.globals[global].module);
        if self.meaning(global) == Meaning::Undefined {
            let variable = self.globals[global].variable.unwrap_or_else(|| self.unreported_global(&name, span));
            self.globals[global].variable = Some(variable);
            self.unknowns.undefined.push((global, span));
            return Kind::Read(variable).at(span);
        }
        match (self.modules[module].sort, &*name) {
            (ModuleSort::Base, "eval" | "include" | "include_string") => self.evaluation(&name, span),
            (ModuleSort::Program, _) => self.missing(&name, span),
            _ => self.missing(&format!("{}.{name}", self.modules[module].name), span),
        }
    }

    /// A macro that absdb cannot expand may use the variables that it mentions in any way, and take the jumps within it.
    pub(super) fn unknown_macro(&mut self, name: &str, call: &Expr) -> Node<'a> {
        let (span, mut steps) = (call.span, Vec::new());
        let code = if name == "@eval" {
            self.evaluation(name, span)
        } else {
            self.assume(span, format!("the macro {name} {TAKEN}, and assign the variables that it mentions"));
            self.stop(&format!("the macro {name}"), span)
        };
        let code = self.hold(code, &mut steps);
        self.unknowns.mentioned.extend(names_within(call).filter_map(Expr::name).map(Rc::from));
        let variables = self.escape_mentioned(call, &mut steps);
        let result = self.apply(code, &[], crate::ir::Origin::Other, span);
        let result = self.hold(result, &mut steps);
        for variable in variables {
            self.note_assignment(variable);
            steps.push(self.set(variable, result, span));
        }
        for (head, jump) in [(Head::Return, Jump::Return), (Head::Break, Jump::Break), (Head::Continue, Jump::Continue)]
        {
            if self.can_take(jump) && within(call).any(|inner| inner.arguments_of(head).is_some()) {
                let jump = self.jump(jump, result, span);
                steps.push(self.perhaps(jump));
            }
        }
        self.after(steps, result)
    }

    pub(super) fn quotation(&mut self, quotation: &Expr) -> Node<'a> {
        let mut steps = vec![self.missing("quoted code", quotation.span)];
        for interpolated in within(quotation).filter(|inner| inner.arguments_of(Head::Dollar).is_some()) {
            self.escape_mentioned(interpolated, &mut steps);
        }
        let value = self.primitive("%any", &[], quotation.span);
        self.after(steps, value)
    }

    /// Any value of a type.
    pub(super) fn unknown_value(&mut self, ty: TypeId, span: Span) -> Node<'a> {
        let types = &self.code.types;
        if types.sort(ty) == Some(Sort::Function) {
            return self.constant(Key::Instance(ty), span);
        }
        if let Some(instance) = types.instance(ty).filter(|&instance| types.is_closed(instance)) {
            return self.type_value(instance, span);
        }
        let ty = self.type_value(ty, span);
        self.primitive("%unknown_of", &[ty], span)
    }

    pub(super) fn unknown_truth(&mut self, span: Span) -> Node<'a> {
        self.unknown_value(TypeId::BOOL, span)
    }

    /// Says what a signature's holes are taken for, and adds their evaluation to `steps`, in case that fails.
    pub(super) fn assume_holes(&mut self, scope: &TypeScope, steps: &mut Vec<Node<'a>>) {
        for hole in scope.holes.iter().filter(|hole| !hole.is_bounded) {
            self.assume_any_type(&hole.expr);
            if hole.expr.name().is_some() {
                steps.push(self.expression(&hole.expr));
            }
        }
    }

    /// For a type's definition. Returns whether there were any.
    pub(super) fn take_holes_as_any(&mut self, scope: &mut TypeScope) -> bool {
        let holes = std::mem::take(&mut scope.holes);
        holes.iter().for_each(|hole| self.assume_any_type(&hole.expr));
        self.unknowns.unevaluated.extend(holes.iter().map(|hole| hole.expr.clone()));
        !holes.is_empty()
    }

    /// A name that unknown code may define is unknown code too. So is any undefined name in a program that `is_part` of
    /// a larger one, though it keeps its alarm. Returns whether the program has any unknown code.
    pub(super) fn settle_unknown_names(&mut self, is_part: bool) -> bool {
        let is_open: Vec<bool> =
            self.modules.keys().collect::<Vec<_>>().into_iter().map(|it| self.uses_unknown_module(it)).collect();
        for (global, span) in std::mem::take(&mut self.unknowns.undefined) {
            let global = &self.globals[global];
            let is_mentioned = self.unknowns.mentioned.contains(&global.name);
            let Some(variable) = global.variable else { continue };
            if self.unknowns.evaluates || is_mentioned || is_open[global.module.as_u32() as usize] {
                self.tree.variables[variable].undefined = Undefined::Missing;
                self.unknowns.is_in_program = true;
                self.assume(span, format!("{} {TAKEN}", global.name));
            } else if is_part {
                self.tree.variables[variable].undefined = Undefined::Unknown;
                self.unknowns.is_in_program = true;
            }
        }
        if self.unknowns.evaluates {
            let variables = self.globals.values().filter_map(|global| global.variable);
            variables.for_each(|variable| self.tree.variables[variable].is_volatile = true);
        }
        self.unknowns.is_in_program
    }

    fn assume_any_type(&mut self, expr: &Expr) {
        let text = self.code.sources.text(expr.span);
        self.assume(
            expr.span,
            format!("{text} is not known before the program runs, so any type is taken to fit here"),
        );
    }

    fn uses_unknown_module(&mut self, module: ModuleId) -> bool {
        let paths = self.modules[module].used.clone();
        paths
            .iter()
            .any(|path| self.module_at(module, path).is_none_or(|used| self.modules[used].exports("").is_none()))
    }

    fn stop(&mut self, what: &str, span: Span) -> Node<'a> {
        self.unknowns.is_in_program |= !self.in_library();
        let variable = self.unreported_global(&what.into(), span);
        self.tree.variables[variable].undefined = Undefined::Missing;
        Kind::Read(variable).at(span)
    }

    pub(super) fn unreported_global(&mut self, name: &Rc<str>, span: Span) -> VariableId {
        let outer = std::mem::replace(&mut self.module, ModuleId::BASE);
        let variable = self.global_variable(name, span);
        self.module = outer;
        variable
    }

    /// The value of `eval`, or of an `include` whose file is not known.
    fn evaluation(&mut self, name: &str, span: Span) -> Node<'a> {
        self.unknowns.evaluates = true;
        self.assume(span, format!("{name} is taken not to add methods to the functions that the program calls"));
        let code = self.stop(&format!("the code given to `{name}`"), span);
        self.primitive("%eval", &[code], span)
    }

    /// Hands unknown code the values of the names within an expression. Returns the variables that can be assigned.
    fn escape_mentioned(&mut self, expr: &Expr, steps: &mut Vec<Node<'a>>) -> Vec<VariableId> {
        let (mut seen, mut assignable) = (FxHashSet::default(), Vec::new());
        for name in names_within(expr) {
            let Form::Name(text) = &name.form else { continue };
            let global = self.global_of(name).map(|global| &self.globals[global]);
            let is_variable =
                global.is_none_or(|global| !global.is_const && matches!(global.state, State::Known(Meaning::Variable)));
            let defined = global
                .filter(|it| it.module != ModuleId::BASE && !matches!(it.state, State::Known(Meaning::Undefined)));
            let Some(variable) = self.scopes.find(text).or(defined.and_then(|global| global.variable)) else {
                continue;
            };
            self.read(variable, name.span);
            if seen.insert(variable) {
                let escape = self.primitive("%escape", &[Kind::Peek(variable).at(name.span)], expr.span);
                steps.push(self.perhaps(escape));
                assignable.extend(
                    (is_variable && self.tree.variables[variable].class == Class::Ordinary).then_some(variable),
                );
            }
        }
        assignable
    }

    fn perhaps(&mut self, step: Node<'a>) -> Node<'a> {
        let (test, nothing) = (self.unknown_truth(step.span), self.nothing(step.span));
        self.choice(test, step, nothing, step.span)
    }
}
