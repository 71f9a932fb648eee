//! What depends on what in a finished analysis.
//!
//! Every state runs once more, against a [`Memory`] that changes nothing and notes each read and write. So the graph
//! is the same whichever solver ran, and it has the flows that brought nothing new, which a history lacks.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Machine;
use super::address::Addr;
use super::object::Field;
use super::semantics::{Memory, Policy, Step};
use super::state::{KontId, StateId};
use super::store::{Operand, Store};
use super::tables::{Sieve, Tables};
use crate::domain::Value;
use crate::ir::Op;
use crate::source::Span;

/// For each node, the nodes that it depends on.
#[derive(Default)]
pub struct Influence(FxHashMap<Node, Vec<Node>>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// What an address holds.
    Address(Addr),
    /// What a state does.
    State(StateId),
    /// Which states of an activation are reached.
    Activation(KontId),
    /// What is read from, and what is written to, one field of a set of objects. They keep the graph linear in size.
    Loaded(Value, Field),
    Stored(Value, Field),
}

struct Recorder<'a> {
    influence: &'a mut Influence,
    store: &'a Store,
    state: StateId,
}

impl Influence {
    pub fn of(machine: &Machine) -> Self {
        let (code, mut tables) = (machine.program.code(), machine.tables.clone());
        let policy = Policy { allocator: &*machine.allocator, monovariant: false, kont: machine.settings.kont };
        let mut influence = Self::default();
        for (id, state) in &machine.tables.states.all {
            let mut recorder = Recorder { influence: &mut influence, store: &machine.store, state: id };
            Step::run(code, policy, &mut tables, &mut recorder, id);
            influence.add(Node::State(id), Node::Activation(state.kont));
            if matches!(code.instructions[state.point].op, Op::Branch { .. }) {
                influence.add(Node::Activation(state.kont), Node::State(id));
            }
        }
        for kont in machine.tables.states.konts() {
            influence.add(Node::Activation(kont), Node::Address(machine.tables.states.frames(kont)));
        }
        influence
    }

    /// The activations that have a bearing on what these states do, the nearest first.
    pub fn behind(&self, states: impl IntoIterator<Item = StateId>) -> Vec<KontId> {
        let mut pending: VecDeque<Node> = states.into_iter().map(Node::State).collect();
        let mut seen: FxHashSet<Node> = pending.iter().copied().collect();
        let mut activations = Vec::new();
        while let Some(node) = pending.pop_front() {
            if let Node::Activation(kont) = node {
                activations.push(kont);
            }
            pending.extend(self.0.get(&node).into_iter().flatten().filter(|&&source| seen.insert(source)));
        }
        activations
    }

    fn add(&mut self, node: Node, source: Node) {
        self.0.entry(node).or_default().push(source);
    }
}

impl Recorder<'_> {
    fn write(&mut self, to: Node, from: Option<Node>) {
        from.into_iter().chain([Node::State(self.state)]).for_each(|source| self.influence.add(to, source));
    }
}

impl Memory for Recorder<'_> {
    fn read(&mut self, _: &mut Tables, address: Addr) -> Value {
        self.influence.add(Node::State(self.state), Node::Address(address));
        self.store.get(address)
    }

    fn join(&mut self, _: &mut Tables, to: Addr, _: Value, _: Span) {
        self.write(Node::Address(to), None);
    }

    fn flow(&mut self, _: &mut Tables, from: Addr, to: Addr, _: Sieve) {
        self.write(Node::Address(to), Some(Node::Address(from)));
    }

    fn load(&mut self, tables: &mut Tables, objects: Value, field: Field, to: Addr) {
        let loaded = Node::Loaded(objects, field);
        let fields = || tables.fields(objects, field).into_iter().map(Node::Address).collect();
        self.influence.0.entry(loaded).or_insert_with(fields);
        self.write(Node::Address(to), Some(loaded));
    }

    fn store(&mut self, tables: &mut Tables, from: Operand, objects: Value, field: Field) {
        let stored = Node::Stored(objects, field);
        if !self.influence.0.contains_key(&stored) {
            tables.fields(objects, field).into_iter().for_each(|to| self.influence.add(Node::Address(to), stored));
        }
        let from = from.source.address().map(Node::Address);
        self.write(stored, from);
    }

    fn goto(&mut self, _: StateId) {}
}
