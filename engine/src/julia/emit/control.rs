//! Branches, joins, loops and handlers. The edges to a join are gathered first, and its block is made when it is placed.

use cranelift_entity::packed_option::ReservedValue;

use super::names::{Binding, Disagreement, Snapshot};
use super::{Emitter, Sink};
use crate::ir::{Atom, BlockId, Constant, Literal, Op, Operand, Storage, Target, Var};
use crate::julia::tree::{self, Kind, Label, Node, Try, VariableId};
use crate::source::Span;

/// How many variables that are only narrowed one join carries on.
const MAX_CARRIED: usize = 16;

#[derive(Clone, Copy, Default)]
pub struct JoinId(u32);

pub struct Join {
    /// The parameter that takes the value of the expression which ends here.
    value: Option<Var>,
    /// The pending instructions that lead here, and the names in force on the way from each.
    sources: Vec<usize>,
    snapshots: Vec<Snapshot>,
}

/// An edge to make: where to, and with which value if the join takes one.
#[derive(Clone, Copy)]
pub struct Exit {
    join: JoinId,
    value: Option<Operand>,
}

/// A variable that gets a parameter at a join, and what it goes by on each edge.
struct Merged {
    variable: VariableId,
    /// Whether it holds the same value on all edges, and each has only narrowed it in its own way.
    is_view: bool,
    names: Vec<Option<Atom>>,
}

impl From<JoinId> for Exit {
    fn from(join: JoinId) -> Self {
        Self { join, value: None }
    }
}

impl<'a> Emitter<'a, '_> {
    /// Lowers a node that has several ends. Unless `sink` leads elsewhere, they meet after it.
    pub(super) fn joined(&mut self, sink: Sink, span: Span, ends: impl FnOnce(&mut Self, Sink)) {
        let value = match sink {
            Sink::Return | Sink::Jump(_) => return ends(self, sink),
            Sink::Discard => None,
            Sink::Place(place) => place.var(),
        };
        let join = self.join(value);
        ends(self, Sink::Jump(join));
        self.place_join(join, span);
    }

    /// `sink` must lead elsewhere, here and in [`Self::attempt`].
    pub(super) fn choose(&mut self, arms: &[(Node<'a>, Node<'a>)], otherwise: &Node<'a>, sink: Sink) {
        for (index, (test, body)) in arms.iter().enumerate() {
            if let Some(exit) = self.constant_exit(body, sink) {
                self.test(test, true, exit);
            } else if let Some(exit) = self.constant_exit(otherwise, sink).filter(|_| index + 1 == arms.len()) {
                self.test(test, false, exit);
                return self.lower(body, sink);
            } else {
                let next = self.join(None);
                self.test(test, false, next.into());
                self.lower(body, sink);
                self.place_join(next, test.span);
            }
        }
        self.lower(otherwise, sink);
    }

    pub(super) fn labelled(&mut self, label: Label, body: &Node<'a>, span: Span) {
        let join = self.join(None);
        self.labels[label] = join;
        self.lower(body, Sink::Discard);
        self.place_join(join, span);
    }

    pub(super) fn repeat(&mut self, assigned: &[VariableId], body: &Node<'a>, span: Span) {
        let tree = self.tree;
        let is_plain = |&variable: &VariableId| tree.variables[variable].storage == Storage::Plain;
        let carried: Vec<VariableId> = assigned.iter().copied().filter(is_plain).collect();
        let parameters: Box<[Var]> = carried.iter().map(|&variable| self.merged_version(variable)).collect();
        let head = self.new_block(parameters.clone(), Some(span));
        self.go_round(head, &carried, span);
        self.begin_block(head);
        self.names.expire();
        assigned.iter().for_each(|&variable| self.forget(variable));
        for (&variable, &parameter) in carried.iter().zip(&parameters) {
            self.names.set(variable, Binding { value: Some(Atom::Local(parameter)), ..self.names.get(variable) });
        }
        self.lower(body, Sink::Discard);
        self.go_round(head, &carried, span);
    }

    /// What the body assigns is in cells, so the handler starts from the names that were in force before it.
    pub(super) fn attempt(&mut self, attempt: &Try<'a>, span: Span, sink: Sink) {
        self.code.features.handlers = true;
        let caught = attempt.caught.map(|variable| self.parameter(variable));
        let (handler, before) = (self.new_block(caught.into(), None), self.names.snapshot());
        let outer = self.frame.handler.replace(handler);
        self.lower(&attempt.body, if attempt.otherwise.is_some() { Sink::Discard } else { sink });
        self.frame.handler = outer;
        attempt.otherwise.iter().for_each(|otherwise| self.lower(otherwise, sink));
        debug_assert!(!self.frame.is_open, "the code before the handler at {span:?} must lead elsewhere");
        self.begin_block(handler);
        self.names.restore(before);
        self.names.expire();
        attempt.assigned.iter().for_each(|&variable| self.forget(variable));
        self.lower(&attempt.handler, sink);
    }

    pub(super) fn jump(&mut self, join: JoinId, value: Option<Operand>, span: Span) {
        if self.frame.is_open {
            let target = self.edge(Exit { join, value });
            self.push(Op::Jump { target }, span);
        }
    }

    pub(super) fn takes_value(&self, join: JoinId) -> bool {
        self.joins[join.0 as usize].value.is_some()
    }

    /// Takes `exit` if the truth of a node is `when`, and otherwise goes on.
    pub(super) fn test(&mut self, node: &Node<'a>, when: bool, exit: Exit) {
        let node = self.all_but_last(node);
        self.deeper(|this| match (node.kind, this.truth(node)) {
            _ if !this.frame.is_open => {}
            (_, Some(truth)) if truth == when => this.jump(exit.join, exit.value, node.span),
            (_, Some(_)) => {}
            (Kind::Not(operand), _) => this.test(operand, !when, exit),
            (Kind::If(arms, otherwise), _) => this.test_choice(arms, otherwise, when, exit, node.span),
            _ => this.branch(node, when, exit),
        });
    }

    /// `a && b` and `a || b` are choices with a constant side, and become one branch for each operand.
    fn test_choice(&mut self, arms: &[(Node<'a>, Node<'a>)], otherwise: &Node<'a>, when: bool, exit: Exit, span: Span) {
        let stay = self.join(None);
        let exit_for = |truth| if truth == when { exit } else { stay.into() };
        let mut last = otherwise;
        for (index, (test, body)) in arms.iter().enumerate() {
            if let Some(truth) = self.truth(body) {
                self.test(test, true, exit_for(truth));
            } else if let Some(truth) = self.truth(otherwise).filter(|_| index + 1 == arms.len()) {
                self.test(test, false, exit_for(truth));
                last = body;
            } else {
                let next = self.join(None);
                self.test(test, false, next.into());
                self.test(body, when, exit);
                self.jump(stay, None, body.span);
                self.place_join(next, test.span);
            }
        }
        self.test(last, when, exit);
        self.place_join(stay, span);
    }

    fn branch(&mut self, node: &Node<'a>, when: bool, exit: Exit) {
        let test = self.operand(node);
        if !self.frame.is_open {
            return;
        }
        let before = self.names.snapshot();
        let narrowings = self.learn(node, when);
        let target = Target { narrowings, ..self.edge(exit) };
        self.names.restore(before);
        let narrowings = self.learn(node, !when);
        if let Some(branch) = self.push(Op::Branch { test, when, target }, node.span) {
            branch.narrowings = narrowings;
        }
    }

    /// Takes in what the outcome of a test shows. Returns the narrowings that bind the new names.
    fn learn(&mut self, test: &Node<'a>, outcome: bool) -> Box<[crate::ir::Narrowing]> {
        let Kind::Narrowing(narrowing) = test.kind else { return Box::default() };
        let filter = if outcome { narrowing.filter } else { tree::opposite(narrowing.filter) };
        self.narrow(narrowing.subject, filter).into_iter().collect()
    }

    fn truth(&self, node: &Node) -> Option<bool> {
        let Kind::Constant(constant) = node.kind else { return None };
        if let Constant::Literal(Literal::Boolean(truth)) = self.code.constants[constant] { Some(truth) } else { None }
    }

    /// The edge that does all that a node would, if there is one.
    fn constant_exit(&self, node: &Node, sink: Sink) -> Option<Exit> {
        let (Kind::Constant(constant), Sink::Jump(join)) = (node.kind, sink) else { return None };
        Some(Exit { join, value: Some(Operand { atom: Atom::Constant(constant), span: node.span }) })
    }

    /// The target for the instruction that is pushed next.
    fn edge(&mut self, exit: Exit) -> Target {
        let join = &mut self.joins[exit.join.0 as usize];
        join.sources.push(self.pending.len());
        join.snapshots.push(self.names.snapshot());
        let arguments = join.value.and(exit.value).into_iter().collect();
        Target { block: BlockId::reserved_value(), narrowings: Box::default(), arguments }
    }

    fn join(&mut self, value: Option<Var>) -> JoinId {
        self.joins.push(Join { value, sources: Vec::new(), snapshots: Vec::new() });
        JoinId(self.joins.len() as u32 - 1)
    }

    fn place_join(&mut self, join: JoinId, span: Span) {
        if self.joins[join.0 as usize].sources.is_empty() {
            return;
        }
        self.jump(join, None, span);
        let Join { value, sources, snapshots } = &mut self.joins[join.0 as usize];
        let (value, sources, snapshots) = (*value, std::mem::take(sources), std::mem::take(snapshots));
        let differences = self.names.compare(&snapshots);
        let merged = self.gather(&differences, &snapshots);
        self.names.merge_epochs(&snapshots);
        for &(variable, difference) in &differences {
            let binding = self.names.get(variable);
            let view = binding.view.filter(|_| !difference.views_differ && !difference.values_differ);
            self.names.set(variable, Binding { view, is_assigned: difference.is_always_assigned, ..binding });
        }
        let parameters: Vec<Var> = merged.iter().map(|merged| self.bind_merged(merged)).collect();
        let block = self.new_block(value.into_iter().chain(parameters.iter().copied()).collect(), None);
        self.begin_block(block);
        for (edge, &source) in sources.iter().enumerate() {
            let span = self.pending[source].instruction.span;
            let names = merged.iter().filter_map(|merged| merged.names[edge]);
            let arguments: Vec<_> = names.zip(&parameters).map(|(name, &to)| self.argument(name, to, span)).collect();
            if let Op::Branch { target, .. } | Op::Jump { target } = &mut self.pending[source].instruction.op {
                target.block = block;
                target.arguments.extend(arguments);
            }
        }
    }

    /// The variables that need a parameter. Leaves the last snapshot in force.
    fn gather(&mut self, differences: &[(VariableId, Disagreement)], snapshots: &[Snapshot]) -> Vec<Merged> {
        let assigned = differences.iter().filter(|(_, it)| it.values_differ);
        let narrowed = differences.iter().filter(|(_, it)| !it.values_differ && it.views_differ && it.is_always_viewed);
        let start = |(variable, it): &(_, Disagreement)| Merged {
            variable: *variable,
            is_view: !it.values_differ,
            names: Vec::new(),
        };
        let mut merged: Vec<_> = assigned.chain(narrowed.take(MAX_CARRIED)).map(start).collect();
        for &snapshot in if merged.is_empty() { &[] } else { snapshots } {
            self.names.restore(snapshot);
            for Merged { variable, is_view, names } in &mut merged {
                names.push(if *is_view {
                    self.view(*variable).map(Atom::Local)
                } else {
                    Some(self.unread_name(*variable))
                });
            }
        }
        merged.retain(|merged| merged.names.iter().all(Option::is_some));
        merged
    }

    fn bind_merged(&mut self, &Merged { variable, is_view, .. }: &Merged) -> Var {
        if is_view {
            let parameter = self.new_view(variable);
            self.set_view(variable, parameter);
            return parameter;
        }
        let parameter = self.merged_version(variable);
        self.names.set(variable, Binding { value: Some(Atom::Local(parameter)), ..self.names.get(variable) });
        parameter
    }

    /// A φ. Those of the user's variables stay even if nothing reads them, so that a debugger can show them.
    fn merged_version(&mut self, variable: VariableId) -> Var {
        let parameter = self.version(variable);
        if self.tree.variables[variable].is_silent {
            self.optional.insert(parameter);
        } else {
            self.read.insert(parameter);
        }
        parameter
    }

    fn go_round(&mut self, head: BlockId, carried: &[VariableId], span: Span) {
        if !self.frame.is_open {
            return;
        }
        let parameters = self.code.blocks[head].parameters.clone();
        let pass = |(&variable, parameter)| {
            let name = self.unread_name(variable);
            self.argument(name, parameter, span)
        };
        let arguments = carried.iter().zip(parameters).map(pass).collect();
        self.push(Op::Jump { target: Target { block: head, narrowings: Box::default(), arguments } }, span);
    }

    /// An argument counts as read only if its parameter is.
    fn argument(&mut self, name: Atom, parameter: Var, span: Span) -> Operand {
        let Some(var) = name.var() else { return Operand { atom: name, span } };
        self.frame.sources.push((parameter, var));
        Operand { atom: self.locate(var), span }
    }
}
