//! Assignments to variables, elements, fields and patterns. Each has the value of its right side.

use std::rc::Rc;

use super::Resolver;
use super::broadcast::undotted;
use super::declarations::{self, is_blank};
use super::globals::{Meaning, quantified};
use super::modules::ModuleId;
use crate::julia::macros::template::At;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Call, Class, Effect, Node, VariableId};
use crate::source::Span;

impl<'a> Resolver<'a, '_> {
    pub(super) fn assignment(&mut self, target: &Expr, value: &Expr, span: Span) -> Node<'a> {
        let is_plain = |item: &Expr| !matches!(item.parts(), Some((Head::Splat | Head::Parameters | Head::Assign, _)));
        let value = match (target.parts(), value.arguments_of(Head::Tuple)) {
            (Some((Head::Tuple, targets)), Some(values))
                if targets.len() == values.len() && targets.iter().chain(values).all(is_plain) =>
            {
                return self.parallel_assignment(targets, values, span);
            }
            (Some((Head::Curly, [name, variables @ ..])), _) => {
                let ty = self.type_expression(&quantified(value, variables));
                return self.assign(name, ty, span);
            }
            (None, _) if matches!(self.meaning_of(value), Some(Meaning::Module(_))) && self.scopes.is_global() => {
                return self.nothing(span);
            }
            _ => self.expression(value),
        };
        self.assign(target, value, span)
    }

    pub(super) fn assign(&mut self, target: &Expr, value: Node<'a>, span: Span) -> Node<'a> {
        self.deeper(|this| match target.parts() {
            None if target.name().is_some_and(is_blank) => value,
            None if target.name().is_some() => this.assign_variable(target, value, span),
            Some((Head::Dot, _)) if this.global_of(target).is_some() => this.assign_variable(target, value, span),
            Some((Head::Typed, [inner, _])) => this.assign(inner, value, span),
            Some((Head::Tuple, targets)) => this.destructure(targets, value, span),
            Some((Head::Ref, [array, indices @ ..])) => {
                let (mut place, (value, again)) = (this.indexing(array, indices), this.remembered(value));
                place.insert(1, value);
                let store = this.spelt_call("setindex!", place, span);
                this.sequence(&[store, again], span)
            }
            Some((Head::Dot, [object, Expr { form: Form::Quoted(field), .. }])) => {
                let object = this.expression(object);
                this.store_field(object, field, value, span)
            }
            _ => this.refuse(target.span, "this cannot be assigned to"),
        })
    }

    /// `target += value` and its kin evaluate the parts of the target once.
    pub(super) fn update(&mut self, operator: &Expr, target: &Expr, value: &Expr, span: Span) -> Node<'a> {
        if operator.name() == Some(".") || undotted(operator).is_some() {
            return self.dotted_assignment(undotted(operator).map(|_| operator), target, value, span);
        }
        let updated = |this: &mut Self, old| {
            let value = this.expression(value);
            this.operation(operator, old, value, span)
        };
        let mut steps = Vec::new();
        let result = match target.parts() {
            Some((Head::Ref, [array, indices @ ..])) => {
                let mut place = self.held_indexing(array, indices, &mut steps);
                let old = self.spelt_call("getindex", place.clone(), target.span);
                let new = updated(self, old);
                let new = self.hold(new, &mut steps);
                place.insert(1, new);
                steps.push(self.spelt_call("setindex!", place, span));
                new
            }
            Some((Head::Dot, [object, Expr { form: Form::Quoted(field), .. }])) if self.global_of(target).is_none() => {
                let object = self.expression(object);
                let object =
                    if object.is_simple() && value.parts().is_none() { object } else { self.hold(object, &mut steps) };
                let old = self.load_field(object, field, target.span);
                let new = updated(self, old);
                self.store_field(object, field, new, span)
            }
            _ => {
                let old = self.expression(target);
                let new = updated(self, old);
                self.assign(target, new, span)
            }
        };
        self.after(steps, result)
    }

    /// `const`, `local` or `global`. The scope has taken in the names already.
    pub(super) fn declaration(&mut self, head: Head, items: &[Expr], span: Span) -> Node<'a> {
        if head == Head::Const
            && !self.scopes.is_global()
            && items.iter().all(|item| item.arguments_of(Head::Global).is_none())
        {
            return self.refuse(span, "a local variable cannot be `const`");
        }
        let mut steps = Vec::new();
        for item in items {
            match item.parts() {
                Some((Head::Assign | Head::Update | Head::Function | Head::Const | Head::Global, _)) => {
                    steps.push(self.expression(item))
                }
                _ if head == Head::Const => return self.refuse(span, "`const` needs an assignment"),
                None | Some((Head::Typed | Head::Tuple, _)) => {}
                _ => return self.refuse(item.span, "this cannot be declared"),
            }
            if head == Head::Const {
                self.make_constant(declarations::declared_target(item));
            }
        }
        let last = steps.pop().unwrap_or_else(|| self.nothing(span));
        self.after(steps, last)
    }

    pub(super) fn load_field(&mut self, object: Node<'a>, field: &Rc<str>, span: Span) -> Node<'a> {
        let name = self.symbol(field, span);
        if self.overrides("getproperty") {
            return self.base_call("getproperty", &[object, name], span);
        }
        let access = self.primitive("%getfield", &[object, name], span);
        self.as_part(object, field, access)
    }

    fn store_field(&mut self, object: Node<'a>, field: &Rc<str>, value: Node<'a>, span: Span) -> Node<'a> {
        self.parts.written.insert(field.clone());
        let (name, mut steps) = (self.symbol(field, span), Vec::new());
        let object = if object.is_simple() && value.is_simple() { object } else { self.hold(object, &mut steps) };
        let value = self.hold(value, &mut steps);
        steps.push(if self.overrides("setproperty!") {
            self.base_call("setproperty!", &[object, name, value], span)
        } else {
            let ty = self.primitive("%field_type_of", &[object, name], span);
            let converted = self.base_call("convert", &[ty, value], span);
            self.primitive("%setfield", &[object, name, converted], span)
        });
        self.after(steps, value)
    }

    fn overrides(&self, name: &str) -> bool {
        !self.in_library() && self.defined_names.contains(name)
    }

    fn make_constant(&mut self, target: &Expr) {
        let mut found = Vec::new();
        declarations::targets(target, declarations::Sort::Global, &mut found);
        for global in found.iter().filter_map(|declaration| self.global_of(declaration.name)).collect::<Vec<_>>() {
            self.globals[global].is_const = true;
        }
    }

    fn assign_variable(&mut self, target: &Expr, value: Node<'a>, span: Span) -> Node<'a> {
        let Some(variable) = self.assignable(target) else { return value };
        if let Some(name) = self.constant_name(target, variable) {
            let name = self.symbol(&name, target.span);
            let failure = self.base_call("_constant_assigned", &[name], span);
            return self.after(vec![value], failure);
        }
        self.note_mention(variable, super::call::name_span(target));
        let Some(declared) = self.usages[variable].declared.clone() else {
            self.note_assignment(variable);
            return self.set(variable, value, span);
        };
        let mut steps = Vec::new();
        let (value, ty) = (self.hold(value, &mut steps), self.expression(&declared));
        let ty = self.hold(ty, &mut steps);
        let converted = self.converted(ty, value, span);
        self.note_assignment(variable);
        steps.push(self.set(variable, converted, span));
        self.after(steps, value)
    }

    fn assignable(&mut self, target: &Expr) -> Option<VariableId> {
        let Some(id) = self.global_of(target) else { return self.scopes.find(target.name()?) };
        let meaning = self.meaning(id);
        let global = &self.globals[id];
        let is_the_programs = global.module != ModuleId::BASE && meaning != Meaning::Undefined;
        let variable = global.variable.filter(|_| is_the_programs || self.in_library());
        if variable.is_none() {
            self.refuse(target.span, format!("{} is not a variable of the program", global.name));
        }
        variable
    }

    /// The name of a global that cannot be assigned here: a function, a type, or a `const` within a function.
    fn constant_name(&mut self, target: &Expr, variable: VariableId) -> Option<Rc<str>> {
        let global = self.global_of(target).map(|id| &self.globals[id])?;
        let is_definition = self.tree.variables[variable].class != Class::Ordinary;
        (is_definition || global.is_const && self.activations.len() > 1).then(|| global.name.clone())
    }

    /// `a, b = x, y` makes no tuple unless its value is wanted.
    fn parallel_assignment(&mut self, targets: &[Expr], values: &[Expr], span: Span) -> Node<'a> {
        let (mut steps, mut held) = (Vec::new(), Vec::new());
        for value in values {
            let value = self.expression(value);
            held.push(self.hold(value, &mut steps));
        }
        steps.extend(targets.iter().zip(&held).map(|(target, &value)| self.assign(target, value, span)));
        let tuple = Call { effect: Effect::None, ..self.primitive_call("%tuple", &held, span) };
        let tuple = self.call_node(tuple, span);
        self.after(steps, tuple)
    }

    fn destructure(&mut self, targets: &[Expr], value: Node<'a>, span: Span) -> Node<'a> {
        let mut steps = Vec::new();
        let value = self.hold(value, &mut steps);
        if let Some(fields) = targets.first().and_then(|first| first.arguments_of(Head::Parameters)) {
            steps.extend(fields.iter().map(|field| self.unpack_field(field, value, span)));
            return self.after(steps, value);
        }
        let splat = targets.iter().position(|target| target.arguments_of(Head::Splat).is_some());
        let (leading, others) = targets.split_at(splat.unwrap_or(targets.len()));
        let count = self.integer(leading.len() as i64, span);
        let unpacked = self.base_call("_unpack", &[value, count], span);
        let unpacked = self.hold(unpacked, &mut steps);
        for (target, place) in leading.iter().zip(1..) {
            let place = self.integer(place, span);
            let item = self.base_call("getindex", &[unpacked, place], span);
            steps.push(self.assign(target, item, span));
        }
        if let Some((slurping, trailing)) = others.split_first() {
            let from = self.integer(leading.len() as i64 + 1, span);
            let rest = self.base_call("_rest", &[value, from], span);
            steps.push(self.slurp(&slurping.children()[0], trailing, rest, span));
        }
        self.after(steps, value)
    }

    /// One name of `(; a, b) = object`.
    fn unpack_field(&mut self, target: &Expr, object: Node<'a>, span: Span) -> Node<'a> {
        let Form::Name(field) = &target.arguments_of(Head::Typed).map_or(target, |sides| &sides[0]).form else {
            return self.refuse(target.span, "this does not name a field");
        };
        let value = self.load_field(object, field, span);
        self.assign(target, value, span)
    }

    /// `target..., trailing… = rest`.
    fn slurp(&mut self, target: &Expr, trailing: &[Expr], rest: Node<'a>, span: Span) -> Node<'a> {
        if trailing.is_empty() {
            return self.assign(target, rest, span);
        }
        let (count, mut steps) = (self.integer(trailing.len() as i64, span), Vec::new());
        let halves = self.base_call("_split_rest", &[rest, count], span);
        let at = At(span);
        steps.push(self.destructure(&[target.clone(), at.node(Head::Tuple, trailing.iter().cloned())], halves, span));
        self.sequence(&steps, span)
    }
}
