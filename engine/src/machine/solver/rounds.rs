//! The middle of the ladder: solvers with one store, which changes only between rounds.
//!
//! Each rung is the one below it with one more idea, and each idea is one test of `rung` here.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::transition::{Dense, Transition};
use crate::domain::Value;
use crate::ir::Code;
use crate::machine::address::Addr;
use crate::machine::semantics::Policy;
use crate::machine::state::StateId;
use crate::machine::store::Store;
use crate::machine::tables::Tables;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rung {
    /// Every state runs again whenever the store has changed.
    Widened,
    /// Only successors run, and only if the store has changed since they last did.
    Frontier,
    /// A step yields a log of its writes, and not a whole store.
    Deltas,
    /// A variable's values move together.
    Lazy,
    /// A step runs on through straight-line code.
    Compiled,
}

#[derive(Clone)]
pub struct Rounds {
    rung: Rung,
    /// What is left of this round.
    pub frontier: VecDeque<StateId>,
    store: Dense,
    seeds: Dense,
    /// The stores that this round's steps have yielded, joined, or from `Deltas` on their logs.
    next_store: Dense,
    log: Vec<(Addr, Value)>,
    successors: Vec<StateId>,
    /// Counts the changes of the store.
    time: u32,
    /// Each state that has been on the frontier, and the time when it last was.
    pub known: IndexSet<StateId, FxBuildHasher>,
    seen_at: SecondaryMap<StateId, u32>,
    pub visited: SecondaryMap<StateId, bool>,
}

impl Rounds {
    pub fn new(rung: Rung) -> Self {
        let (frontier, store, seeds, next_store, log, successors, known, seen_at, visited) = Default::default();
        Self { rung, frontier, store, seeds, next_store, log, successors, time: 0, known, seen_at, visited }
    }

    pub fn start(&mut self, state: StateId, store: &Store) {
        self.store = store.snapshot();
        self.next_store = store.snapshot();
        self.time += 1;
        self.schedule(state);
    }

    pub fn step(&mut self, code: &Code, policy: Policy, tables: &mut Tables, shown: &mut Store) {
        let Some(mut state) = self.frontier.pop_front() else { return };
        let before = |address| self.store[address];
        let mut transition = Transition::new(&before, &mut self.seeds, shown, self.rung >= Rung::Lazy);
        loop {
            self.visited[state] = true;
            transition.take(code, policy, tables, state);
            let follows = |next| tables.states.all[next].point == tables.states.all[state].point.next();
            match transition.successors[..] {
                [next] if self.rung >= Rung::Compiled && follows(next) => state = next,
                _ => break,
            }
        }
        self.successors.append(&mut transition.successors);
        let mut writes = Vec::from_iter(transition.writes);
        writes.sort_unstable_by_key(|(address, _)| *address);
        if self.rung >= Rung::Deltas {
            self.log.append(&mut writes);
        } else if !writes.is_empty() {
            let mut own = self.store.clone();
            writes.into_iter().for_each(|(address, value)| own[address] = value);
            for (address, &value) in own.iter() {
                self.next_store[address] = tables.values.join(self.next_store[address], value);
            }
        }
        if self.frontier.is_empty() {
            self.end_round(tables);
        }
    }

    fn end_round(&mut self, tables: &mut Tables) {
        let changed = if self.rung >= Rung::Deltas { !self.log.is_empty() } else { self.store != self.next_store };
        if self.rung >= Rung::Deltas {
            for (address, value) in self.log.drain(..) {
                self.store[address] = tables.values.join(self.store[address], value);
            }
        } else if changed {
            self.store = self.next_store.clone();
        }
        self.time += u32::from(changed);
        let mut next = std::mem::take(&mut self.successors);
        if self.rung == Rung::Widened {
            next.splice(..0, self.known.iter().copied());
        }
        next.into_iter().for_each(|state| self.schedule(state));
    }

    fn schedule(&mut self, state: StateId) {
        if std::mem::replace(&mut self.seen_at[state], self.time) != self.time {
            self.known.insert(state);
            self.frontier.push_back(state);
        }
    }
}
