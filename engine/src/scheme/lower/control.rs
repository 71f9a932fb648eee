//! Branches, joins and loops. Edges to a label are gathered first, and its block is made when it is placed.

use cranelift_entity::packed_option::ReservedValue;

use super::knowledge::Knowledge;
use super::narrowing::Snapshot;
use super::notes::Heads;
use super::{Lowerer, Sink};
use crate::ir::{Atom, BlockId, Filter, Kinds, Literal, Op, Operand, Origin, Target, Var};
use crate::scheme::tree::{Arm, Expr, Kind, Loop, Outcome};
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct LabelId(u32);

pub struct Label {
    /// The parameter that takes the value of the expression which ends here.
    value: Option<Var>,
    edges: Vec<Edge>,
    block: BlockId,
}

/// A pending instruction that leads to a label, and what is known on the way.
struct Edge {
    source: usize,
    names: Snapshot,
    notes: Heads,
}

/// An edge to make: where to, and with which value if the label takes one.
#[derive(Clone, Copy)]
struct Exit {
    label: LabelId,
    value: Option<Operand>,
}

impl From<LabelId> for Exit {
    fn from(label: LabelId) -> Self {
        Self { label, value: None }
    }
}

impl<'a> Lowerer<'a, '_> {
    /// Lowers an expression that has several ends. Unless `sink` leads elsewhere, they meet after it.
    pub(super) fn joined(&mut self, sink: Sink, span: Span, ends: impl FnOnce(&mut Self, Sink)) {
        let value = match sink {
            Sink::Return | Sink::Jump(_) => return ends(self, sink),
            Sink::Discard => None,
            Sink::Bind(var) => Some(var),
            Sink::Write(_) => Some(self.temporary()),
        };
        let join = self.label(value);
        ends(self, Sink::Jump(join));
        self.place_label(join, span);
        if let (Sink::Write(_), Some(var)) = (sink, value) {
            self.deliver(Operand { atom: Atom::Local(var), span }, span, sink);
        }
    }

    /// `sink` must lead elsewhere, here and in [`Self::and`] and [`Self::enter_loop`].
    pub(super) fn cond(&mut self, arms: &[Arm<'a>], otherwise: &Expr<'a>, sink: Sink) {
        for (index, Arm { test, outcome }) in arms.iter().enumerate() {
            let span = test.span;
            match (outcome, sink) {
                (Outcome::Test, Sink::Jump(label)) if !self.takes_value(label) => self.test(test, true, label.into()),
                (Outcome::Body(Expr { kind: Kind::Void, .. }), Sink::Jump(label)) => {
                    let exit = self.exit_with(label, Literal::Void, span);
                    self.test(test, true, exit);
                }
                (Outcome::Body(body), Sink::Jump(label))
                    if index + 1 == arms.len() && matches!(otherwise.kind, Kind::Void) =>
                {
                    let exit = self.exit_with(label, Literal::Void, otherwise.span);
                    self.test(test, false, exit);
                    return self.lower(body, sink);
                }
                _ => {
                    let next = self.label(None);
                    self.arm(test, outcome, next, sink);
                    self.place_label(next, span);
                }
            }
        }
        self.lower(otherwise, sink);
    }

    pub(super) fn and(&mut self, tests: &[Expr<'a>], span: Span, sink: Sink) {
        let label = if let Sink::Jump(label) = sink { label } else { self.label(None) };
        let exit = self.exit_with(label, Literal::Boolean(false), span);
        let (last, earlier) = (&tests[tests.len() - 1], &tests[..tests.len() - 1]);
        earlier.iter().for_each(|test| self.test(test, false, exit));
        self.lower(last, sink);
        if let (Sink::Return, Some(value)) = (sink, exit.value) {
            self.place_label(label, span);
            self.deliver(value, span, sink);
        }
    }

    pub(super) fn enter_loop(&mut self, looped: &Loop<'a>, span: Span, sink: Sink) {
        let arguments = self.operands(looped.bindings.iter().map(|(_, value)| value));
        let (binder, block) = (self.binder(looped.name), self.code.blocks.next_key());
        self.emit(Op::Jump { target: Target { block, narrowings: Box::default(), arguments } }, span);
        let parameters = looped.bindings.iter().map(|&(id, _)| self.bind(id)).collect();
        self.begin_block(parameters, Some(span));
        self.notes.drop_fleeting();
        let head = self.label(None);
        self.labels[head.0 as usize].block = block;
        self.layout.slots[looped.name].loop_head = Some(head);
        self.code.binders[binder].loop_head = Some(block);
        self.lower(&looped.body, sink);
    }

    pub(super) fn repeat_loop(&mut self, head: LabelId, operands: &[Expr<'a>], origin: Origin, span: Span) {
        let (block, arguments) = (self.labels[head.0 as usize].block, self.operands(operands.iter()));
        self.emit(Op::Jump { target: Target { block, narrowings: Box::default(), arguments } }, span).origin = origin;
    }

    pub(super) fn jump(&mut self, label: LabelId, value: Option<Operand>, span: Span) {
        let target = self.edge(Exit { label, value }, &[]);
        self.emit(Op::Jump { target }, span);
    }

    pub(super) fn takes_value(&self, label: LabelId) -> bool {
        self.labels[label.0 as usize].value.is_some()
    }

    /// Lowers an arm that goes on to `next` if its test fails.
    fn arm(&mut self, test: &Expr<'a>, outcome: &Outcome<'a>, next: LabelId, sink: Sink) {
        match outcome {
            Outcome::Body(body) => {
                self.test(test, false, next.into());
                self.lower(body, sink);
            }
            Outcome::Test if self.is_boolean(test) => {
                self.test(test, false, next.into());
                let value = self.literal_operand(Literal::Boolean(true), test.span);
                self.deliver(value, test.span, sink);
            }
            Outcome::Test => {
                let value = self.true_value(test, next);
                self.deliver(value, test.span, sink);
            }
            Outcome::With(id, body) => {
                let (value, var) = (self.true_value(test, next), self.bind(*id));
                self.deliver(value, test.span, Sink::Bind(var));
                self.lower(body, sink);
            }
        }
    }

    /// Goes to `next` if an expression is false, and otherwise gives its value, which is known not to be.
    fn true_value(&mut self, test: &Expr<'a>, next: LabelId) -> Operand {
        let value = self.branch(test, false, next.into());
        let Some(var) = value.atom.var() else { return value };
        let narrowing = self.narrowing(var, Filter::Kinds(!Kinds::FALSE));
        self.read.insert(narrowing.var);
        self.add_narrowings([narrowing]);
        Operand { atom: Atom::Local(narrowing.var), ..value }
    }

    /// Takes `exit` if the truth of an expression is `when`, and otherwise goes on.
    fn test(&mut self, expr: &Expr<'a>, when: bool, exit: Exit) {
        self.deeper(|this| match expr.kind {
            Kind::Call([operator, operand], _) if this.row(operator).is_some_and(|row| row.name == "not") => {
                this.test(operand, !when, exit);
            }
            Kind::And(tests) if !when => tests.iter().for_each(|test| this.test(test, false, exit)),
            Kind::And([earlier @ .., last]) => {
                let stay = this.label(None);
                earlier.iter().for_each(|test| this.test(test, false, stay.into()));
                this.test(last, true, exit);
                this.place_label(stay, expr.span);
            }
            Kind::Cond(arms, otherwise) if arms.iter().all(|arm| !matches!(arm.outcome, Outcome::With(..))) => {
                this.test_cond(arms, otherwise, when, exit, expr.span);
            }
            Kind::Let(bindings, body) => {
                this.bindings(bindings);
                this.test(body, when, exit);
            }
            _ => _ = this.branch(expr, when, exit),
        });
    }

    fn test_cond(&mut self, arms: &[Arm<'a>], otherwise: &Expr<'a>, when: bool, exit: Exit, span: Span) {
        let stay = self.label(None);
        let exit_for = |truth| if truth == when { exit } else { stay.into() };
        for Arm { test, outcome } in arms {
            let Outcome::Body(body) = outcome else {
                self.test(test, true, exit_for(true));
                continue;
            };
            if let Some(truth) = body.constant_truth() {
                self.test(test, true, exit_for(truth));
                continue;
            }
            let next = self.label(None);
            self.test(test, false, next.into());
            self.test(body, when, exit);
            self.jump(stay, None, body.span);
            self.place_label(next, test.span);
        }
        match otherwise.constant_truth() {
            Some(truth) if truth == when => self.jump(exit.label, exit.value, otherwise.span),
            Some(_) => {}
            None => self.test(otherwise, when, exit),
        }
        self.place_label(stay, span);
    }

    /// Evaluates an expression and branches on its value, which it returns.
    fn branch(&mut self, expr: &Expr<'a>, when: bool, exit: Exit) -> Operand {
        let test = self.operand(expr);
        let (names, notes, outcomes) = (self.renames.snapshot(), self.notes.present, self.outcomes(expr));
        let target = self.edge(exit, outcomes.given(when));
        self.restore(names);
        self.notes.present = notes;
        self.emit(Op::Branch { test, when, target }, expr.span);
        let narrowings = self.learn(outcomes.given(!when));
        self.add_narrowings(narrowings);
        test
    }

    /// The target for the instruction that is emitted next.
    fn edge(&mut self, exit: Exit, knowledge: &[Knowledge]) -> Target {
        let narrowings = self.learn(knowledge).into_boxed_slice();
        let label = &mut self.labels[exit.label.0 as usize];
        label.edges.push(Edge {
            source: self.pending.len(),
            names: self.renames.snapshot(),
            notes: self.notes.present,
        });
        Target { block: label.block, narrowings, arguments: label.value.and(exit.value).into_iter().collect() }
    }

    fn exit_with(&mut self, label: LabelId, value: Literal, span: Span) -> Exit {
        Exit { label, value: Some(self.literal_operand(value, span)) }
    }

    fn label(&mut self, value: Option<Var>) -> LabelId {
        self.labels.push(Label { value, edges: Vec::new(), block: BlockId::reserved_value() });
        LabelId(self.labels.len() as u32 - 1)
    }

    /// Goes on at a label. A variable that every edge to it has narrowed stays narrow, as a parameter.
    fn place_label(&mut self, label: LabelId, span: Span) {
        if self.frame.is_open {
            if self.labels[label.0 as usize].edges.is_empty() {
                return;
            }
            self.jump(label, None, span);
        }
        let Label { value, edges, .. } = &mut self.labels[label.0 as usize];
        let (value, edges) = (*value, std::mem::take(edges));
        let snapshots: Vec<_> = edges.iter().map(|edge| edge.names).collect();
        self.notes.merge(edges.iter().map(|edge| edge.notes));
        let carried = self.merge(&snapshots);
        let block = self.begin_block(value.into_iter().chain(carried.iter().map(|it| it.parameter)).collect(), None);
        for (index, &Edge { source, .. }) in edges.iter().enumerate() {
            let span = self.pending[source].span;
            if let Op::Branch { target, .. } | Op::Jump { target } = &mut self.pending[source].op {
                target.block = block;
                target.arguments.extend(carried.iter().map(|it| Operand { atom: Atom::Local(it.views[index]), span }));
            }
        }
    }
}
