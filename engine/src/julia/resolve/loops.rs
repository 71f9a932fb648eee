//! `while` and `for`.
//!
//! A `for` has one body and two ways to get its next item: by counting, where it goes over integers or a vector, and by
//! `iterate`. A flag says which, so a machine that knows the flag never sees the other.

use super::Resolver;
use super::control::Barrier;
use super::declarations::{self, Sort};
use super::scope::Hardness;
use super::unknown::within;
use super::usage::RegionSort;
use crate::ir::{Filter, Kinds, Origin};
use crate::julia::macros::template::At;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Kind, Label, Node, VariableId};
use crate::source::Span;
use crate::types::TypeId;

/// What a `for` goes over. Its nodes are simple.
struct Source<'a> {
    first: Node<'a>,
    step: i64,
    last: Last<'a>,
    /// The test for whether counting will do, and what to iterate over if not.
    fallback: Option<(Node<'a>, Node<'a>)>,
}

enum Last<'a> {
    /// The items are the numbers up to this one.
    Number(Node<'a>),
    /// The items are the elements of this vector, whose length may change on the way.
    OfVector(Node<'a>),
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn while_loop(&mut self, test: &Expr, body: &Expr, span: Span) -> Node<'a> {
        let exit = self.new_label();
        self.timeline.begin(RegionSort::Loop);
        let test = self.test(test);
        let turn = [self.leave_unless(test, exit), self.turn(exit, span, |this| this.scope(Hardness::Soft, body))];
        let repeated = self.end_loop(&[], &turn, span);
        self.labelled(exit, repeated, span)
    }

    /// A `break` leaves all the iterations of one `for`.
    pub(super) fn for_loop(&mut self, iterations: &[Expr], body: &Expr, span: Span) -> Node<'a> {
        let exit = self.new_label();
        let copying = with_copies(&iterations[..iterations.len().saturating_sub(1)], body);
        let loops = self.iterations(iterations, copying.as_ref().unwrap_or(body), exit, span);
        self.labelled(exit, loops, span)
    }

    fn iterations(&mut self, iterations: &[Expr], body: &Expr, exit: Label, span: Span) -> Node<'a> {
        let Some((iteration, inner)) = iterations.split_first() else { return self.scope_body(body) };
        let Some([target, iterable]) = iteration.arguments_of(Head::Assign) else {
            return self.refuse(iteration.span, "an iteration has the form `name in collection`");
        };
        let (at, mut steps) = (iteration.span, Vec::new());
        let source = self.source(iterable, &mut steps);
        let (counter, latest, done, nothing) =
            (self.hidden_variable(), self.hidden_variable(), self.new_label(), self.nothing(at));
        steps.extend([self.set(counter, source.first, at), self.set(latest, nothing, at)]);

        self.timeline.begin(RegionSort::Loop);
        let mut item = self.next_by_counting(&source, counter, done, at);
        if let Some((is_counted, iterable)) = source.fallback {
            let iterated = self.next_by_iterating(iterable, latest, done, at);
            item = self.choice(is_counted, item, iterated, at);
        }
        let (advance, item) = self.remembered(item);
        let turn = self.turn(exit, span, |this| {
            this.open_scope(Hardness::Soft, span);
            let target = this.loop_target(target);
            let steps = [this.assign(target, item, at), this.deeper(|this| this.iterations(inner, body, exit, span))];
            this.close_scope(this.sequence(&steps, span))
        });
        let repeated = self.end_loop(&[counter, latest], &[advance, turn], span);
        steps.push(self.labelled(done, repeated, span));
        self.scoped(&[counter, latest], self.sequence(&steps, span), span)
    }

    /// A loop has new variables for its target, unless that is marked `outer`.
    fn loop_target<'e>(&mut self, target: &'e Expr) -> &'e Expr {
        let Some([outer]) = target.arguments_of(Head::Outer) else {
            self.declare_targets(target);
            return target;
        };
        if outer.name().is_some_and(|name| self.scopes.find(name).is_none()) {
            self.refuse(outer.span, "`outer` needs a local variable of this name around the loop");
        }
        outer
    }

    fn turn(&mut self, exit: Label, span: Span, body: impl FnOnce(&mut Self) -> Node<'a>) -> Node<'a> {
        let next = self.new_label();
        self.activation_mut().barriers.push(Barrier::Loop { exit, next });
        let body = body(self);
        self.activation_mut().barriers.pop();
        self.labelled(next, body, span)
    }

    pub(super) fn end_loop(&mut self, own: &[VariableId], steps: &[Node<'a>], span: Span) -> Node<'a> {
        let assigned = [own, &self.timeline.end()].concat();
        Kind::Loop(self.arena.alloc_slice_copy(&assigned), self.arena.alloc(self.sequence(steps, span))).at(span)
    }

    fn leave_unless(&self, test: Node<'a>, exit: Label) -> Node<'a> {
        Kind::LeaveUnless(self.arena.alloc(test), exit).at(test.span)
    }

    fn source(&mut self, iterable: &Expr, steps: &mut Vec<Node<'a>>) -> Source<'a> {
        let (callee, operands) =
            iterable.arguments_of(Head::Call).and_then(<[_]>::split_first).unwrap_or((iterable, &[]));
        let is_plain =
            operands.iter().all(|it| !matches!(it.parts(), Some((Head::Splat | Head::Kw | Head::Parameters, _))));
        match (self.base_name(callee).filter(|_| is_plain).as_deref(), operands) {
            (Some(":"), [_, _]) => self.range(operands, 1, iterable.span, steps),
            (Some(":"), [_, Expr { form: Form::Int(step), .. }, _]) if *step != 0 => {
                self.range(operands, *step, iterable.span, steps)
            }
            (Some("eachindex"), [indexed]) => self.indices(indexed, iterable.span, steps),
            _ => {
                let (value, first) = (self.expression(iterable), self.integer(1, iterable.span));
                let (value, is_vector) = self.tested_for_vector(value, steps);
                Source { first, step: 1, last: Last::OfVector(value), fallback: Some((is_vector, value)) }
            }
        }
    }

    fn range(&mut self, operands: &[Expr], step: i64, span: Span, steps: &mut Vec<Node<'a>>) -> Source<'a> {
        let (mut values, mut is_counted) = (Vec::new(), None);
        for operand in operands {
            let value = self.expression(operand);
            values.push(self.hold(value, steps));
        }
        for (_, &value) in operands.iter().zip(&values).filter(|(operand, _)| !matches!(operand.form, Form::Int(_))) {
            let int = self.tested_type(TypeId::INT, span);
            let test = self.safe_primitive("%isa", &[value, int], span);
            is_counted = Some(is_counted.map_or(test, |earlier| self.short_circuit(Head::And, earlier, test, span)));
        }
        let fallback = is_counted.map(|test| {
            let (is_counted, colon) = (self.hold(test, steps), self.base_value(":", Some(values.len()), span));
            let range = self.apply(colon, &values, Origin::Application, span);
            self.fallback(is_counted, range, steps)
        });
        Source { first: values[0], step, last: Last::Number(values[values.len() - 1]), fallback }
    }

    fn indices(&mut self, indexed: &Expr, span: Span, steps: &mut Vec<Node<'a>>) -> Source<'a> {
        let value = self.expression(indexed);
        let (value, is_vector) = self.tested_for_vector(value, steps);
        let (length, none) = (self.safe_primitive("%vector_length", &[value], span), self.integer(0, span));
        let last = self.hold(self.choice(is_vector, length, none, span), steps);
        let eachindex = self.base_value("eachindex", Some(1), span);
        let indices = self.apply(eachindex, &[value], Origin::Application, span);
        let fallback = Some(self.fallback(is_vector, indices, steps));
        Source { first: self.integer(1, span), step: 1, last: Last::Number(last), fallback }
    }

    /// Holds a value, and gives it with a test that narrows it to a vector.
    fn tested_for_vector(&mut self, value: Node<'a>, steps: &mut Vec<Node<'a>>) -> (Node<'a>, Node<'a>) {
        let (value, vector) = (self.hold(value, steps), self.any_vector());
        let ty = self.tested_type(vector, value.span);
        let test = self.safe_primitive("%isa", &[value, ty], value.span);
        let test = self.hold(test, steps);
        (value, self.narrowing(test, value, Filter::Isa(vector, true)))
    }

    /// Evaluates `iterable` unless counting will do.
    fn fallback(
        &mut self,
        is_counted: Node<'a>,
        iterable: Node<'a>,
        steps: &mut Vec<Node<'a>>,
    ) -> (Node<'a>, Node<'a>) {
        let nothing = self.nothing(iterable.span);
        let iterable = self.hold(self.choice(is_counted, nothing, iterable, iterable.span), steps);
        let flag = if let Kind::Narrowing(narrowing) = is_counted.kind { narrowing.test } else { is_counted };
        (self.narrowing(flag, iterable, Filter::Kinds(Kinds::VOID)), iterable)
    }

    /// The counter is an unbounded integer, so it gets past the greatest `Int64` too.
    fn next_by_counting(&mut self, source: &Source<'a>, counter: VariableId, done: Label, span: Span) -> Node<'a> {
        let (count, mut steps) = (Kind::Read(counter).at(span), Vec::new());
        let (last, item) = match source.last {
            Last::Number(last) => (last, count),
            Last::OfVector(vector) => (
                self.safe_primitive("%vector_length", &[vector], span),
                self.safe_primitive("%vector_get", &[vector, count], span),
            ),
        };
        let goes_on = self.safe_primitive(if source.step > 0 { "<=" } else { ">=" }, &[count, last], span);
        steps.push(self.leave_unless(goes_on, done));
        let (item, step) = (self.hold(item, &mut steps), self.integer(source.step, span));
        let next = self.safe_primitive("+", &[count, step], span);
        steps.push(self.set(counter, next, span));
        self.after(steps, item)
    }

    /// `latest` is what `iterate` last gave, or `nothing` before the first turn.
    fn next_by_iterating(&mut self, iterable: Node<'a>, latest: VariableId, done: Label, span: Span) -> Node<'a> {
        let pair = Kind::Read(latest).at(span);
        let [item, state] = [1, 2].map(|place| {
            let place = self.integer(place, span);
            self.primitive("%getfield", &[pair, place], span)
        });
        let [first, next] =
            [&[iterable][..], &[iterable, state]].map(|arguments| self.base_call("iterate", arguments, span));
        let [is_first, is_over] = [(); 2].map(|()| self.is_nothing(pair));
        let advance = self.set(latest, self.choice(is_first, first, next, span), span);
        let goes_on = Kind::Not(self.arena.alloc(is_over)).at(span);
        self.sequence(&[advance, self.leave_unless(goes_on, done), item], span)
    }

    fn any_vector(&mut self) -> TypeId {
        let types = &self.code.types;
        let element = types.decl(crate::types::DeclId::ARRAY).parameters[0];
        types.quantify(&[element], types.vector(self.variable_type(element)))
    }
}

/// Each turn of `for i in …, j in …` has an `i` of its own. That shows only if the body assigns it, and so gets a `let`.
fn with_copies(outer: &[Expr], body: &Expr) -> Option<Expr> {
    let (mut targets, mut assigned) = (Vec::new(), Vec::new());
    for iteration in outer {
        declarations::targets(declarations::declared_target(iteration), Sort::Local, &mut targets);
    }
    targets.first()?;
    for assignment in within(body).filter(|inner| matches!(inner.parts(), Some((Head::Assign | Head::Update, _)))) {
        declarations::targets(declarations::declared_target(assignment), Sort::Local, &mut assigned);
    }
    targets.retain(|target| assigned.iter().any(|other| other.name.form == target.name.form));
    let at = At(body.span);
    let copies = targets.iter().map(|target| At(target.name.span).assign(target.name.clone(), target.name.clone()));
    (!targets.is_empty()).then(|| at.node(Head::Let, [at.block(copies), body.clone()]))
}
