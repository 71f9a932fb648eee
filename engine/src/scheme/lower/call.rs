//! Calls, and what can be told about one before the program runs.

use super::access::Access;
use super::knowledge::Knowledge;
use super::summary::Callee;
use super::{Lowerer, Sink};
use crate::ir::{Atom, Destination, Filter, Kinds, Narrowing, Op, Operand, Origin, Var};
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
        let known = self.callee(operator);
        let access = self.call_access(items).filter(|access| !access.is_variable());
        let filter = access.and_then(|access| self.notes.filter(access)).filter(|_| !matches!(sink, Sink::Discard));
        let first_sink = if filter.is_some() { Sink::Bind(self.temporary()) } else { sink };
        let mut undelivered = self.start_call(callee, arguments, span, origin, first_sink);
        if let (Callee::Primitive(Primitive { meaning: Meaning::Path, .. }), Some(access)) = (&known, access) {
            self.follow_path(access);
        }
        if !matches!(first_sink, Sink::Return) {
            self.narrow_arguments(&known, operands);
        }
        if !self.is_quiet(&known) {
            self.notes.drop_fleeting();
        }
        match (filter, first_sink, &known) {
            (Some(filter), Sink::Bind(result), _) => undelivered = self.narrow_result(result, filter, sink),
            (_, Sink::Bind(var), Callee::Primitive(row)) if self.is_plain(var) => {
                self.excluded[var] = !result_kinds(row)
            }
            _ => {}
        }
        self.finish_call(undelivered, span, sink);
    }

    /// `(cadr x)` cannot fail if `(cdr x)` is known to be a pair, and once it has succeeded that is known.
    fn follow_path(&mut self, access: Access) {
        let Some(parent) = access.parent().filter(|parent| !parent.is_variable()) else { return };
        let is_pair = Filter::Kinds(Kinds::PAIR);
        match (self.notes.filter(parent) == Some(is_pair), self.pending.last_mut()) {
            (true, Some(call)) => call.is_safe = true,
            _ => _ = self.learn(&[Knowledge(parent, is_pair)]),
        }
    }

    /// Narrows what the latest call gave, and returns where that is if it is not yet where `sink` wants it.
    fn narrow_result(&mut self, result: Var, filter: Filter, sink: Sink) -> Option<Atom> {
        let (place, is_temporary) = match sink {
            Sink::Bind(var) if self.is_plain(var) => (var, false),
            _ => (self.temporary(), true),
        };
        self.read.insert(place);
        self.add_narrowings([Narrowing { var: place, source: Atom::Local(result), filter }]);
        is_temporary.then_some(Atom::Local(place))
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
        let call = self.emit(Op::Call { callee, arguments, result }, span);
        (call.origin, call.is_safe) = (origin, origin == Origin::Trusted);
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
                self.row(operator).is_none_or(Primitive::has_effects)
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
