//! Expressions, each lowered for the place where its value goes.

use super::{Lowerer, Sink};
use crate::ir::{Atom, Literal, Op, Operand, Storage, Var};
use crate::scheme::tree::{Expr, Kind, Opaque, VariableId};
use crate::source::Span;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn lower(&mut self, expr: &Expr<'a>, sink: Sink) {
        let span = expr.span;
        self.deeper(|this| match expr.kind {
            Kind::Void | Kind::Quote(_) | Kind::Record(_) | Kind::Variable(_) => this.store(expr, span, sink),
            Kind::Set(id, value) => {
                this.assign(id, value, span);
                this.lower(&Kind::Void.at(span), sink);
            }
            Kind::Define(id, value) => {
                this.define(id, value, span);
                this.lower(&Kind::Void.at(span), sink);
            }
            Kind::Lambda(lambda) => {
                let (place, temporary) = this.result_place(sink);
                this.closure(lambda, span, place);
                if temporary {
                    this.deliver(Operand { atom: place, span }, span, sink);
                }
            }
            Kind::Call(items, origin) => this.call(items, origin, span, sink),
            Kind::Cond(arms, otherwise) => this.joined(sink, span, |this, sink| this.cond(arms, otherwise, sink)),
            Kind::And(tests) => this.joined(sink, span, |this, sink| this.and(tests, span, sink)),
            Kind::Loop(looped) => this.joined(sink, span, |this, sink| this.enter_loop(looped, span, sink)),
            Kind::Let(bindings, body) => {
                this.bindings(bindings);
                this.lower(body, sink);
            }
            Kind::Body(forms) => {
                this.await_definitions(forms, 0);
                this.forms(forms, 0, span, sink);
            }
            Kind::Opaque(opaque) => this.opaque(opaque, span, sink),
        });
    }

    /// As [`Self::lower`], but an instruction that only moves the value is placed at `span`.
    pub(super) fn store(&mut self, expr: &Expr<'a>, span: Span, sink: Sink) {
        match self.simple_operand(expr) {
            Some(value) => self.deliver(value, span, sink),
            None => self.lower(expr, sink),
        }
    }

    /// An atom that holds the value, until the next assignment.
    pub(super) fn operand(&mut self, expr: &Expr<'a>) -> Operand {
        self.simple_operand(expr).unwrap_or_else(|| {
            let var = self.temporary();
            self.lower(expr, Sink::Bind(var));
            Operand { atom: Atom::Local(var), span: expr.span }
        })
    }

    /// Evaluates expressions from left to right. A variable is copied if a later one may assign it.
    pub(super) fn operands<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr<'a>> + Clone) -> Vec<Operand>
    where
        'a: 'e,
    {
        let mut last_active = None;
        let mut operands = Vec::with_capacity(exprs.size_hint().0);
        for (index, expr) in exprs.clone().enumerate() {
            let mut operand = self.operand(expr);
            if self.is_assignable(expr, operand) {
                let active = exprs.clone().enumerate().filter(|(_, later)| self.runs_code(later));
                if Some(index) < *last_active.get_or_insert_with(|| active.last().map(|(index, _)| index)) {
                    operand = self.copy(operand);
                }
            }
            operands.push(operand);
        }
        operands
    }

    /// Whether an operand reads, in place, a variable that may be assigned.
    pub(super) fn is_assignable(&self, expr: &Expr, operand: Operand) -> bool {
        let (Some(id), Some(var)) = (expr.variable(), operand.atom.var()) else { return false };
        match self.code.vars[var].storage {
            Storage::Plain => false,
            Storage::Cell => self.tree.variables[id].assigned,
            Storage::Global => self.tree.variables[id].assigned || self.tree.evaluates,
        }
    }

    pub(super) fn copy(&mut self, value: Operand) -> Operand {
        let var = self.temporary();
        self.emit(Op::Bind { var, value }, value.span);
        Operand { atom: Atom::Local(var), ..value }
    }

    pub(super) fn deliver(&mut self, value: Operand, span: Span, sink: Sink) {
        match sink {
            Sink::Return => _ = self.emit(Op::Return { value }, span),
            Sink::Discard => {}
            Sink::Bind(var) => _ = self.emit(Op::Bind { var, value }, span),
            Sink::Write(place) => _ = self.emit(Op::Assign { place, value }, span),
            Sink::Jump(label) => self.jump(label, Some(value), span),
        }
    }

    /// Where an instruction should put a result for `sink`, and whether it must still be delivered from there.
    pub(super) fn result_place(&mut self, sink: Sink) -> (Atom, bool) {
        match sink {
            Sink::Bind(var) if self.is_plain(var) => (Atom::Local(var), false),
            Sink::Write(place) => (place, false),
            _ => (Atom::Local(self.temporary()), true),
        }
    }

    pub(super) fn is_plain(&self, var: Var) -> bool {
        self.code.vars[var].storage == Storage::Plain
    }

    pub(super) fn bindings(&mut self, bindings: &[(VariableId, Expr<'a>)]) {
        // If a continuation comes back into a later value, an earlier variable needs a new cell.
        let mut cells = Vec::new();
        self.let_depth += 1;
        for (index, (id, value)) in bindings.iter().enumerate() {
            let (var, span) = (self.bind(*id), self.tree.variables[*id].span);
            if self.tree.reenters && !self.is_plain(var) && index + 1 < bindings.len() {
                let held = self.temporary();
                self.store(value, span, Sink::Bind(held));
                cells.push((var, Operand { atom: Atom::Local(held), span: value.span }, span));
            } else {
                self.store(value, span, Sink::Bind(var));
            }
        }
        self.let_depth -= 1;
        cells.into_iter().for_each(|(var, value, span)| self.deliver(value, span, Sink::Bind(var)));
    }

    /// The operand for an expression that needs no instruction, except perhaps a check that it is defined.
    fn simple_operand(&mut self, expr: &Expr<'a>) -> Option<Operand> {
        let constant = match expr.kind {
            Kind::Variable(id) => return Some(self.reference(id, expr.span, None)),
            Kind::Void => self.literal(Literal::Void),
            Kind::Quote(datum) => self.datum(datum),
            Kind::Record(procedure) => self.record_procedure(procedure),
            _ => return None,
        };
        Some(Operand { atom: Atom::Constant(constant), span: expr.span })
    }

    fn opaque(&mut self, opaque: &Opaque<'a>, span: Span, sink: Sink) {
        // `eval` may define the name, and a real run cannot make an unknown value.
        if !self.tree.is_unknown(opaque.name) || self.tree.evaluates || opaque.variables.is_empty() {
            return self.lower(&opaque.call, sink);
        }
        let result = self.operand(&opaque.call);
        for &id in opaque.variables {
            let place = self.place(id);
            self.call_primitive("%any", Box::default(), span, Sink::Write(place));
        }
        self.deliver(result, span, sink);
    }
}
