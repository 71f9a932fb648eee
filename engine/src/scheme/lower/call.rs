//! Calls, and what can be told about one before the program runs.

use super::{Lowerer, Sink};
use crate::ir::{Atom, Destination, Kinds, Op, Operand, Origin, RecordProcedure};
use crate::primitives::{self, Meaning, Primitive};
use crate::scheme::tree::{Expr, Kind};
use crate::source::Span;

/// How far into an expression to look before taking it that it can run code.
const LOOKAHEAD: usize = 12;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn call(&mut self, items: &[Expr<'a>], origin: Origin, span: Span, sink: Sink) {
        let (operator, operands) = (&items[0], &items[1..]);
        if let Some(head) = operator.variable().and_then(|id| self.layout.slots[id].loop_head) {
            return self.repeat_loop(head, operands, origin, span);
        }
        let mut callee = match operator.kind {
            Kind::Variable(id) => self.reference(id, operator.span, Some(operands.len())),
            _ => self.operand(operator),
        };
        if self.is_assignable(operator, callee) && operands.iter().any(|operand| self.runs_code(operand)) {
            callee = self.copy(callee);
        }
        let arguments = self.operands(operands.iter()).into();
        let undelivered = self.start_call(callee, arguments, span, origin, sink);
        if !matches!(sink, Sink::Return) {
            self.narrow_arguments(operator, operands);
        }
        if let (Some(row), Sink::Bind(var)) = (self.row(operator), sink)
            && self.is_plain(var)
        {
            self.excluded[var] = !result_kinds(row);
        }
        self.finish_call(undelivered, span, sink);
    }

    pub(super) fn call_primitive(&mut self, name: &str, arguments: Box<[Operand]>, span: Span, sink: Sink) {
        if let Some(primitive) = primitives::find(name) {
            let callee = Operand { atom: Atom::Constant(self.primitive(primitive)), span };
            self.emit_call(callee, arguments, span, Origin::Other, sink);
        }
    }

    pub(super) fn emit_call(
        &mut self,
        callee: Operand,
        arguments: Box<[Operand]>,
        span: Span,
        origin: Origin,
        sink: Sink,
    ) {
        let undelivered = self.start_call(callee, arguments, span, origin, sink);
        self.finish_call(undelivered, span, sink);
    }

    /// Whether evaluating an expression may call a procedure, assign a variable or store a value for others to find.
    pub(super) fn runs_code(&self, expr: &Expr) -> bool {
        self.runs_code_within(expr, LOOKAHEAD)
    }

    /// Whether an expression can only give `#t` or `#f`.
    pub(super) fn is_boolean(&self, expr: &Expr) -> bool {
        let last = if let Kind::And([.., last]) = expr.kind { last } else { expr };
        matches!(last.kind, Kind::Call([operator, ..], _) if self.row(operator).is_some_and(|row| result_kinds(row) == Kinds::BOOLEAN))
    }

    /// The primitive that an operator is sure to be.
    pub(super) fn row(&self, operator: &Expr) -> Option<&'static Primitive> {
        self.tree.primitive(operator).map(primitives::row)
    }

    /// The record procedure that an operator is sure to be.
    pub(super) fn record_operator(&self, operator: &Expr) -> Option<&RecordProcedure> {
        let id = self.tree.resolve(operator.variable()?);
        let variable = &self.tree.variables[id];
        let is_certain = variable.definitions <= 1 && !variable.assigned && !self.tree.evaluates;
        Some(&self.code.record_procedures[variable.record.filter(|_| is_certain && !self.may_be_undefined(id))?])
    }

    /// Emits a call, and returns where its result is if that is not yet where `sink` wants it.
    fn start_call(
        &mut self,
        callee: Operand,
        arguments: Box<[Operand]>,
        span: Span,
        origin: Origin,
        sink: Sink,
    ) -> Option<Atom> {
        let (result, undelivered) = match sink {
            Sink::Return => (Destination::Return, None),
            Sink::Discard => (Destination::Discard, None),
            Sink::Jump(label) if !self.takes_value(label) => (Destination::Discard, None),
            _ => {
                let (place, is_temporary) = self.result_place(sink);
                (Destination::Var(place), is_temporary.then_some(place))
            }
        };
        self.emit(Op::Call { callee, arguments, result }, span).origin = origin;
        undelivered
    }

    fn finish_call(&mut self, undelivered: Option<Atom>, span: Span, sink: Sink) {
        match (undelivered, sink) {
            (Some(atom), _) => self.deliver(Operand { atom, span }, span, sink),
            (None, Sink::Jump(label)) => self.jump(label, None, span),
            (None, _) => {}
        }
    }

    fn runs_code_within(&self, expr: &Expr, levels: usize) -> bool {
        match expr.kind {
            Kind::Void | Kind::Quote(_) | Kind::Record(_) | Kind::Variable(_) | Kind::Lambda(_) => false,
            Kind::Define(_, value) => self.runs_code_within(value, levels),
            Kind::Call([operator, operands @ ..], _) if levels > 0 => {
                use Meaning::{Control, SetCar, SetCdr, VectorSet};
                self.row(operator).is_none_or(|row| matches!(row.meaning, Control(_) | SetCar | SetCdr | VectorSet))
                    || operands.iter().any(|operand| self.runs_code_within(operand, levels - 1))
            }
            _ => true,
        }
    }
}

fn result_kinds(row: &Primitive) -> Kinds {
    match row.meaning {
        Meaning::Gives(kinds) | Meaning::Walk { gives: kinds, .. } => kinds,
        Meaning::Test { .. } | Meaning::Same(_) => Kinds::BOOLEAN,
        Meaning::Arithmetic(_) | Meaning::Map(_) | Meaning::Approximate(_) | Meaning::Rectangular => Kinds::NUMBER,
        Meaning::Cons => Kinds::PAIR,
        Meaning::Vector | Meaning::MakeVector | Meaning::BlankVector => Kinds::VECTOR,
        Meaning::VectorLength => Kinds::INTEGER,
        _ => Kinds::all(),
    }
}
