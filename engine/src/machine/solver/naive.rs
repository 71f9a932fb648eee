//! The foot of the ladder: every state has a store of its own. It is the most precise solver, and exponential.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::garbage;
use super::transition::{Dense, Transition};
use crate::domain::Value;
use crate::ir::Code;
use crate::machine::address::Addr;
use crate::machine::semantics::Policy;
use crate::machine::state::StateId;
use crate::machine::store::Store;
use crate::machine::tables::Tables;

/// The addresses that hold something, sorted.
type Sparse = Rc<[(Addr, Value)]>;

#[derive(Clone, Default)]
pub struct Naive {
    /// Whether each store is cut down to what its state can reach.
    collects_garbage: bool,
    pub frontier: VecDeque<(StateId, Sparse)>,
    pub seen: FxHashSet<(StateId, Sparse)>,
    seeds: Dense,
    pub visited: SecondaryMap<StateId, bool>,
}

impl Naive {
    pub fn new(collects_garbage: bool) -> Self {
        Self { collects_garbage, ..Self::default() }
    }

    pub fn start(&mut self, state: StateId, store: &Store) {
        let store = store.snapshot();
        self.schedule(
            state,
            store.iter().map(|(address, &value)| (address, value)).filter(|(_, value)| !value.is_nothing()).collect(),
        );
    }

    pub fn step(&mut self, code: &Code, policy: Policy, tables: &mut Tables, shown: &mut Store) {
        let Some((state, store)) = self.frontier.pop_front() else { return };
        self.visited[state] = true;
        let before = |address| lookup(&store, address);
        let mut transition = Transition::new(&before, &mut self.seeds, shown, false);
        transition.take(code, policy, tables, state);
        let Transition { writes, successors, .. } = transition;
        let mut after = BTreeMap::from_iter(store.iter().copied());
        after.extend(writes);
        let after: Sparse = after.into_iter().collect();
        for successor in successors {
            if self.collects_garbage {
                let live =
                    garbage::reachable(tables, successor, &|address| [lookup(&after, address), self.seeds[address]]);
                self.schedule(successor, after.iter().copied().filter(|(address, _)| live.contains(address)).collect());
            } else {
                self.schedule(successor, after.clone());
            }
        }
    }

    fn schedule(&mut self, state: StateId, store: Sparse) {
        if self.seen.insert((state, store.clone())) {
            self.frontier.push_front((state, store));
        }
    }
}

fn lookup(store: &Sparse, address: Addr) -> Value {
    store.binary_search_by_key(&address, |(held, _)| *held).map_or(Value::NOTHING, |index| store[index].1)
}
