//! Runs single states of a finished machine again, with narrower values for their operands.
//!
//! The semantics are the machine's own, so whatever a primitive or a dispatch means there it means here. Nothing is
//! written to the store.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::address::{Addr, Place};
use super::fault::Reason;
use super::semantics::{Memory, Policy, Step};
use super::solver::Driver;
use super::state::{KontId, StateId};
use super::store::Store;
use super::tables::{Sieve, Tables};
use super::{Machine, Solver};
use crate::domain::Value;
use crate::ir::{Op, Point, Storage};
use crate::primitives::Failure;
use crate::source::Span;

pub struct Replayer {
    /// A copy with no frontier. Its tables take the values that replays make.
    pub machine: Machine,
    /// How many states the original has.
    states: usize,
}

/// What one state does.
#[derive(Default)]
pub struct Replay {
    /// What it writes to its instruction's variable by itself.
    pub result: Value,
    /// Whether it goes on to the next instruction by itself.
    pub goes_on: bool,
    pub entered: SmallVec<[KontId; 2]>,
    pub failures: SmallVec<[Failure; 2]>,
    /// It does something that the machine never did, as when narrower arguments give a callee another context. Then the
    /// fixpoint says nothing about what follows, and only `failures` can be trusted.
    pub strays: bool,
}

struct Overlay<'a> {
    store: &'a Store,
    given: &'a [(Addr, Value)],
    /// The state's scratch values start afresh, and it runs until they are steady.
    scratch: FxHashMap<Addr, Value>,
    is_stale: bool,
    state: StateId,
    known_states: usize,
    successors: Vec<StateId>,
    replay: Replay,
}

impl Replayer {
    pub fn of(original: &Machine) -> Self {
        let machine = Machine {
            program: original.program.clone(),
            settings: original.settings.clone(),
            allocator: original.allocator.clone(),
            tables: original.tables.clone(),
            store: original.store.clone(),
            solver: Driver::new(Solver::Naive, &original.tables.code),
            roots: original.roots.clone(),
            allocators: original.allocators.clone(),
            ..*original
        };
        Self { machine, states: original.tables.states.all.len() }
    }

    /// Runs a state as if the `given` addresses held only those values.
    pub fn replay(&mut self, state: StateId, given: &[(Addr, Value)]) -> Replay {
        let Machine { program, settings, allocator, tables, store, .. } = &mut self.machine;
        let monovariant = settings.alloc.is_monovariant() && !tables.code.features.julia;
        let policy = Policy { allocator: &**allocator, monovariant, kont: settings.kont };
        let (scratch, successors, replay) = Default::default();
        let mut overlay =
            Overlay { store, given, scratch, is_stale: true, state, known_states: self.states, successors, replay };
        while std::mem::take(&mut overlay.is_stale) {
            Step::run(program.code(), policy, tables, &mut overlay, state);
        }
        let next: Point = tables.states.all[state].point.next();
        let goes_on = overlay.successors.iter().any(|&successor| tables.states.all[successor].point == next);
        Replay { goes_on, ..overlay.replay }
    }
}

impl Overlay<'_> {
    fn is_result(&self, tables: &Tables, address: Addr) -> bool {
        let state = tables.states.all[self.state];
        let op: &Op = &tables.code.instructions[state.point].op;
        let Some(var) = op.result() else { return false };
        match (tables.code.vars[var].storage, tables.addresses.place(address)) {
            (Storage::Global, _) => address == tables.usual_address(var),
            (_, Place::Variable(bound, _)) => bound == var,
            _ => address == Addr::SHARED && tables.shared[var],
        }
    }
}

impl Memory for Overlay<'_> {
    fn read(&mut self, tables: &mut Tables, address: Addr) -> Value {
        if matches!(tables.addresses.place(address), Place::Scratch(owner, _) if owner == self.state) {
            return *self.scratch.entry(address).or_default();
        }
        // Two operands can have one address.
        let given = self.given.iter().filter(|(operand, _)| *operand == address).map(|(_, value)| *value);
        given.reduce(|a, b| tables.values.join(a, b)).unwrap_or_else(|| self.store.get(address))
    }

    fn join(&mut self, tables: &mut Tables, to: Addr, value: Value, _: Span) {
        match tables.addresses.place(to) {
            Place::Scratch(owner, _) if owner == self.state => {
                let before = self.scratch.get(&to).copied();
                let after = tables.values.join(before.unwrap_or_default(), value);
                self.is_stale |= before.is_some_and(|before| before != after);
                self.scratch.insert(to, after);
                return;
            }
            _ if self.is_result(tables, to) => self.replay.result = tables.values.join(self.replay.result, value),
            Place::Variable(var, _) if tables.code.vars[var].narrowed => return,
            Place::Frames(kont) => self.replay.entered.push(kont),
            _ => {}
        }
        let held = self.store.get(to);
        self.replay.strays |= tables.values.join(held, value) != held;
    }

    fn flow(&mut self, tables: &mut Tables, from: Addr, to: Addr, sieve: Sieve) {
        let value = self.read(tables, from);
        let value = tables.sift(value, sieve);
        self.join(tables, to, value, Span::default());
    }

    fn goto(&mut self, state: StateId) {
        self.replay.strays |= state.as_u32() as usize >= self.known_states;
        self.successors.push(state);
    }

    fn intercepts(&mut self, reason: Reason) -> bool {
        self.replay.failures.push(reason.failure());
        true
    }
}
