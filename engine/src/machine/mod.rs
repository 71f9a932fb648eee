//! The abstract machine.
//!
//! A state is a program point, an environment, a context and a continuation address. The store only grows. Nothing
//! here depends on hash order or the clock, so the same calls always take a machine through the same steps.

pub(crate) mod address;
mod domain_spec;
pub(crate) mod fault;
pub(crate) mod history;
pub(crate) mod influence;
pub(crate) mod object;
pub(crate) mod replay;
pub(crate) mod semantics;
mod settings;
mod solver;
pub(crate) mod state;
pub(crate) mod store;
pub(crate) mod tables;
pub(crate) mod typing;
mod widening;

use std::hash::BuildHasher;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rustc_hash::FxBuildHasher;
use serde::Serialize;

pub use settings::{Kont, Settings, Solver};
pub use state::StateId;

use crate::alloc::{self, AllocSpec, Allocator, Placement, SettingError, Slot};
use crate::ir::{FunctionId, Kinds, Storage};
use crate::program::Program;
use address::{Place, Scratch};
use semantics::Policy;
use solver::Driver;
use state::{Activation, ContextId, EnvId, KontId, State};
use store::{Cause, Store};
use tables::Tables;

/// Changes whenever the same commands come to take a machine through other steps.
pub const STEP_ORDER: u32 = 1;

/// An analysis of one program, at one step. A clone is a checkpoint.
#[derive(Clone)]
pub struct Machine {
    program: Program,
    settings: Settings,
    allocator: Rc<dyn Allocator>,
    pub(crate) tables: Tables,
    pub(crate) store: Store,
    solver: Driver,
    /// The activation of each entry function that has been started.
    pub(crate) roots: Vec<(FunctionId, KontId)>,
    /// Each allocator that has been in force, with the number of steps taken before it was.
    pub(crate) allocators: Vec<(u64, AllocSpec)>,
    steps: u64,
    solve_time: Duration,
}

/// The size of an analysis so far.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The states that have been found.
    pub states: usize,
    /// The steps that have been taken, or the rounds of a matrix solver.
    pub steps: u64,
    /// The addresses that have been set aside.
    pub addresses: usize,
    /// The states that wait for a step.
    #[serde(skip)]
    pub frontier: usize,
    /// The time from source text to IR.
    pub parse_ms: f64,
    /// The time spent making the machine and in [`Machine::run`].
    pub solve_ms: f64,
}

impl Machine {
    /// A machine at the start of a program. It fails if the allocator names a function that the program lacks, or the
    /// solver does not take its language.
    pub fn new(program: &Program, settings: &Settings) -> Result<Self, SettingError> {
        settings.solver.accept(program.language())?;
        let started = Instant::now();
        let program = program.narrowing_comparisons(settings.domain.is_numeric());
        let code = program.code();
        let mut machine = Self {
            program: program.clone(),
            settings: settings.clone(),
            allocator: settings.alloc.build(code)?,
            tables: Tables::new(code.clone(), settings.domain),
            store: Store::new(2 * code.instructions.len()),
            solver: Driver::new(settings.solver, code),
            roots: Vec::new(),
            allocators: vec![(0, settings.alloc.clone())],
            steps: 0,
            solve_time: Duration::ZERO,
        };
        machine.place_globals();
        machine.start_next_entry();
        machine.solve_time = started.elapsed();
        Ok(machine)
    }

    /// From now on, logs each new fact with its step and cause. Questions about the past need that.
    pub fn record_history(&mut self) {
        self.store.history.get_or_insert_default();
    }

    /// Takes one step, unless the fixpoint is reached. Returns whether it took one.
    pub fn step(&mut self) -> bool {
        let Some(state) = self.next_state() else { return false };
        if self.settings.solver.uses_matrices() {
            self.settings.solver = Solver::Fast;
        }
        self.steps += 1;
        self.store.now = (self.steps, state);
        self.tables.faults.now = self.steps;
        let policy = Policy {
            allocator: &*self.allocator,
            monovariant: self.settings.alloc.is_monovariant() && !self.tables.code.features.julia,
            kont: self.settings.kont,
        };
        self.solver.step(self.program.code(), policy, &mut self.tables, &mut self.store);
        if self.next_state().is_none() {
            self.settle_inferences();
        }
        if self.next_state().is_none() {
            self.start_next_entry();
        }
        true
    }

    /// Takes up to `max_steps` steps. Returns whether the fixpoint is reached.
    pub fn run(&mut self, max_steps: u64) -> bool {
        let started = Instant::now();
        (0..max_steps).take_while(|_| self.step()).for_each(drop);
        self.solve_time += started.elapsed();
        self.is_done()
    }

    /// Whether the fixpoint is reached.
    pub fn is_done(&self) -> bool {
        self.next_state().is_none()
    }

    /// The state that the next step runs.
    pub fn next_state(&self) -> Option<StateId> {
        self.solver.next()
    }

    /// The states that wait for a step, the next one first.
    pub fn frontier(&self) -> Vec<StateId> {
        self.solver.frontier().collect()
    }

    /// How many states wait for a step.
    pub fn frontier_len(&self) -> usize {
        self.solver.frontier_len()
    }

    /// Makes the state at this index of the frontier the next one. Returns whether there is such a state.
    pub fn pick(&mut self, index: usize) -> bool {
        self.solver.pick(index)
    }

    /// Uses another allocator from now on. What is known stays, and the result is still sound.
    pub fn set_allocator(&mut self, spec: &AllocSpec) -> Result<(), SettingError> {
        self.allocator = spec.build(self.program.code())?;
        self.settings.alloc = spec.clone();
        self.allocators.push((self.steps, spec.clone()));
        if self.steps == 0 {
            self.place_globals();
        }
        Ok(())
    }

    /// The settings now in force.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The program that is analysed.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// A hash of all that has happened. Machines that have gone the same way have the same digest.
    pub fn digest(&self) -> u64 {
        FxBuildHasher.hash_one((self.store.digest, self.steps, self.tables.states.all.len(), self.next_state()))
    }

    /// A number that grows in each step that may have found a new alarm. [`Self::new_alarm`] says whether it has.
    pub fn alarm_count(&self) -> usize {
        self.tables.faults.alarming
    }

    /// The size of the analysis so far.
    pub fn stats(&self) -> Stats {
        let milliseconds = |time: Duration| time.as_micros() as f64 / 1000.0;
        Stats {
            states: self.solver.states(&self.tables),
            steps: if let Driver::Solved(rounds) = self.solver { rounds } else { self.steps },
            addresses: self.tables.addresses.count(),
            frontier: self.solver.frontier_len(),
            parse_ms: milliseconds(self.program.parse_time()),
            solve_ms: milliseconds(self.solve_time),
        }
    }

    /// Declares that the tables and the store have been filled with the fixpoint, by a matrix solver.
    pub(crate) fn mark_solved(&mut self, solver: Solver, rounds: u64, time: Duration) {
        (self.settings.solver, self.solver, self.solve_time) = (solver, Driver::Solved(rounds), time);
        for _ in 0..self.program.code().entries.len() {
            self.start_next_entry();
        }
    }

    /// Whether a state has taken a step.
    pub(crate) fn has_visited(&self, state: StateId) -> bool {
        self.solver.has_visited(state)
    }

    /// A global has one address for the whole run, so only the first allocator has a say.
    fn place_globals(&mut self) {
        let code = self.program.code();
        for (var, info) in code.vars.iter().filter(|(_, info)| info.storage == Storage::Global) {
            self.tables.shared[var] = info.binder.is_some_and(|binder| code.binders[binder].reported)
                && self.allocator.place(alloc::Function(info.owner), Slot::Variable) == Placement::Shared;
        }
    }

    /// Tells the states that wait for an iterator's first item that none will come.
    fn settle_inferences(&mut self) {
        let tables = &mut self.tables;
        for state in std::mem::take(&mut tables.typing.inferring) {
            let address = tables.addresses.of(Place::Scratch(state, Scratch::NoItems));
            let (mark, span) =
                (tables.values.of_kinds(Kinds::TRUE), tables.code.instructions[tables.states.all[state].point].span);
            self.store.join(&mut tables.values, address, mark, Cause::Made(span));
            self.solver.run_again(state, &self.store);
        }
    }

    /// Entries run one after another, each whether or not the one before it comes to an end.
    fn start_next_entry(&mut self) {
        let code = self.program.code();
        let Some(&function) = code.entries.iter().chain(&code.open_entry).nth(self.roots.len()) else { return };
        let tables = &mut self.tables;
        let kont = tables.states.intern_kont(Activation { function, entry: None, caller: None }, &mut tables.addresses);
        let point = code.blocks[code.functions[function].clauses[0].block].start;
        let state = tables.states.intern(State { point, env: EnvId::EMPTY, context: ContextId::ROOT, kont });
        let no_handler = tables.values.of_kinds(Kinds::FALSE);
        let cause = Cause::Made(code.functions[function].span);
        self.store.join(&mut tables.values, tables.states.handler(kont), no_handler, cause);
        self.roots.push((function, kont));
        self.solver.start(state, &self.store);
    }
}
