//! The drivers that take the one semantics to a fixpoint.
//!
//! They are the ladder of *Optimizing Abstract Abstract Machines* (Johnson, Labich, Might and Van Horn), with `fast` at
//! its top. The slow ones stay to be studied, and as the fast one's oracle.

mod agenda;
mod fast;
mod garbage;
mod naive;
mod rounds;
mod transition;

use std::collections::VecDeque;

use super::semantics::Policy;
use super::settings::Solver;
use super::state::StateId;
use super::store::Store;
use super::tables::Tables;
use crate::ir::Code;
use fast::Fast;
use naive::Naive;
use rounds::{Rounds, Rung};

#[derive(Clone)]
pub enum Driver {
    Naive(Naive),
    Rounds(Rounds),
    Fast(Fast),
    /// A matrix solver has found the fixpoint, in this many rounds.
    Solved(u64),
}

impl Driver {
    pub fn new(solver: Solver, code: &Code) -> Self {
        match solver {
            Solver::Naive => Self::Naive(Naive::new(false)),
            Solver::NaiveGc => Self::Naive(Naive::new(true)),
            Solver::Widened => Self::Rounds(Rounds::new(Rung::Widened)),
            Solver::Frontier => Self::Rounds(Rounds::new(Rung::Frontier)),
            Solver::Deltas => Self::Rounds(Rounds::new(Rung::Deltas)),
            Solver::Lazy => Self::Rounds(Rounds::new(Rung::Lazy)),
            Solver::Compiled => Self::Rounds(Rounds::new(Rung::Compiled)),
            Solver::Fast | Solver::Matrix | Solver::Gpu => Self::Fast(Fast::new(code)),
        }
    }

    /// Puts an entry state on the frontier, with all that is known so far as its store.
    pub fn start(&mut self, state: StateId, store: &Store) {
        match self {
            Self::Naive(naive) => naive.start(state, store),
            Self::Rounds(rounds) => rounds.start(state, store),
            Self::Fast(fast) => fast.start(state),
            Self::Solved(_) => {}
        }
    }

    /// Puts a state that has run on the frontier again, because the store has grown behind the solver's back.
    pub fn run_again(&mut self, state: StateId, store: &Store) {
        let Self::Fast(Fast { agenda, .. }) = self else { return self.start(state, store) };
        agenda.postpone(state);
        agenda.refill();
    }

    /// Runs the first state of the frontier, and joins all that it finds into `store`.
    pub fn step(&mut self, code: &Code, policy: Policy, tables: &mut Tables, store: &mut Store) {
        match self {
            Self::Naive(naive) => naive.step(code, policy, tables, store),
            Self::Rounds(rounds) => rounds.step(code, policy, tables, store),
            Self::Fast(fast) => fast.step(code, policy, tables, store),
            Self::Solved(_) => {}
        }
    }

    pub fn next(&self) -> Option<StateId> {
        match self {
            Self::Fast(fast) => fast.agenda.next(),
            _ => self.frontier().next(),
        }
    }

    pub fn frontier(&self) -> Box<dyn Iterator<Item = StateId> + '_> {
        match self {
            Self::Naive(naive) => Box::new(naive.frontier.iter().map(|(state, _)| *state)),
            Self::Rounds(rounds) => Box::new(rounds.frontier.iter().copied()),
            Self::Fast(fast) => Box::new(fast.agenda.iter()),
            Self::Solved(_) => Box::new(std::iter::empty()),
        }
    }

    pub fn frontier_len(&self) -> usize {
        match self {
            Self::Naive(naive) => naive.frontier.len(),
            Self::Rounds(rounds) => rounds.frontier.len(),
            Self::Fast(fast) => fast.agenda.len(),
            Self::Solved(_) => 0,
        }
    }

    /// Moves a state to the front of the frontier. Returns whether there is one at that index.
    pub fn pick(&mut self, index: usize) -> bool {
        fn pick<T>(frontier: &mut VecDeque<T>, index: usize) -> bool {
            frontier.remove(index).map(|item| frontier.push_front(item)).is_some()
        }
        match self {
            Self::Naive(naive) => pick(&mut naive.frontier, index),
            Self::Rounds(rounds) => pick(&mut rounds.frontier, index),
            Self::Fast(Fast { agenda, .. }) => {
                let state = agenda.iter().nth(index);
                state.map(|state| agenda.promote(state)).is_some()
            }
            Self::Solved(_) => false,
        }
    }

    pub fn has_visited(&self, state: StateId) -> bool {
        match self {
            Self::Naive(Naive { visited, .. }) | Self::Rounds(Rounds { visited, .. }) => visited[state],
            Self::Fast(fast) => fast.has_visited(state),
            Self::Solved(_) => true,
        }
    }

    /// How many states the solver has told apart.
    pub fn states(&self, tables: &Tables) -> usize {
        match self {
            Self::Naive(naive) => naive.seen.len(),
            Self::Rounds(rounds) => rounds.known.len(),
            Self::Fast(_) | Self::Solved(_) => tables.states.all.len(),
        }
    }
}
