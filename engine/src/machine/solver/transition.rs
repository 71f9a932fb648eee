//! One transition as the ladder's solvers see it: a state and a store go in, successors and a log of writes come out.
//! Nothing is left standing afterwards.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::domain::{Group, Value};
use crate::ir::Code;
use crate::machine::address::Addr;
use crate::machine::semantics::{Memory, Policy, Step};
use crate::machine::state::StateId;
use crate::machine::store::{Cause, Store};
use crate::machine::tables::{Sieve, Tables};
use crate::source::Span;

pub type Dense = SecondaryMap<Addr, Value>;

pub struct Transition<'a> {
    before: &'a dyn Fn(Addr) -> Value,
    /// What constants hold, which is part of every store.
    seeds: &'a mut Dense,
    /// The join of all stores, which is what reports and the debugger show.
    shown: &'a mut Store,
    /// Whether a variable's values move together, rather than one at a time.
    lazy: bool,
    reads: FxHashSet<Addr>,
    /// The state has written to an address that it had read.
    is_stale: bool,
    /// The new contents of each address that grew.
    pub writes: FxHashMap<Addr, Value>,
    pub successors: Vec<StateId>,
}

impl<'a> Transition<'a> {
    pub fn new(before: &'a dyn Fn(Addr) -> Value, seeds: &'a mut Dense, shown: &'a mut Store, lazy: bool) -> Self {
        let (reads, writes) = Default::default();
        Self { before, seeds, shown, lazy, reads, is_stale: false, writes, successors: Vec::new() }
    }

    /// Runs a state until it has seen its own writes.
    pub fn take(&mut self, code: &Code, policy: Policy, tables: &mut Tables, state: StateId) {
        self.shown.now.1 = state;
        self.is_stale = true;
        while std::mem::take(&mut self.is_stale) {
            self.reads.clear();
            self.successors.clear();
            Step::run(code, policy, tables, self, state);
        }
    }

    fn current(&self, address: Addr) -> Value {
        self.writes.get(&address).copied().unwrap_or_else(|| (self.before)(address))
    }

    fn write(&mut self, tables: &mut Tables, to: Addr, value: Value, cause: Cause) {
        let before = self.current(to);
        let value = tables.widened(to, before, value, self.shown.now.1);
        let after = tables.values.join(before, value);
        if after != before {
            self.writes.insert(to, after);
            self.is_stale |= self.reads.contains(&to);
            self.shown.join(&mut tables.values, to, value, cause);
        }
    }
}

impl Memory for Transition<'_> {
    fn read(&mut self, tables: &mut Tables, address: Addr) -> Value {
        self.reads.insert(address);
        tables.values.join(self.current(address), self.seeds[address])
    }

    fn join(&mut self, tables: &mut Tables, to: Addr, value: Value, made: Span) {
        self.write(tables, to, value, Cause::Made(made));
    }

    fn seed(&mut self, tables: &mut Tables, to: Addr, value: Value, made: Span) {
        self.seeds[to] = tables.values.join(self.seeds[to], value);
        self.shown.join(&mut tables.values, to, value, Cause::Made(made));
    }

    fn flow(&mut self, tables: &mut Tables, from: Addr, to: Addr, sieve: Sieve) {
        let mut value = self.read(tables, from);
        let forks: &[Group] = if self.lazy { &[] } else { &Group::ALL };
        for &group in forks {
            for object in tables.values.objects(value, group) {
                let choice = tables.sift(tables.objects.value(object), sieve);
                self.write(tables, to, choice, Cause::Copied(from));
            }
            value = tables.values.retain(value, group, |_| false);
        }
        let value = tables.sift(value, sieve);
        self.write(tables, to, value, Cause::Copied(from));
    }

    fn goto(&mut self, state: StateId) {
        self.shown.log_transition(state);
        self.successors.push(state);
    }
}
