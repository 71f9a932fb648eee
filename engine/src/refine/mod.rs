//! The search for the sensitivity that a program's alarms need.
//!
//! Each round follows the alarms back to the functions whose flows reach them, and tries one finer style on all of
//! those. If alarms go, it then takes back every change that they stay away without. Each trial is a whole analysis, so
//! the one that is kept is sound whatever the search did. Effort is counted in steps, so the outcome is deterministic.

mod plan;
mod search;

use serde::Serialize;

use crate::{Alarm, AllocSpec, Machine};
use search::Search;

/// Without a budget, the trials may take this many steps, or this many times those of the first analysis.
const USUAL_BUDGET: u64 = 2_000_000;
const USUAL_BUDGET_FACTOR: u64 = 10;

/// What [`Machine::refine`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Refinement {
    /// The allocator that it started from, with an override for each function that needed one.
    pub alloc: AllocSpec,
    /// The alarms that this allocator shows to be false.
    pub removed: Vec<Alarm>,
    /// The alarms that it still gives.
    pub remaining: Vec<Alarm>,
    /// The states under the allocator that it started from.
    pub states_before: usize,
    /// The states under this one.
    pub states: usize,
    /// How many analyses were tried.
    pub trials: usize,
    /// The steps that they took.
    pub spent: u64,
    /// The steps that they were allowed.
    pub budget: u64,
    /// Whether the search had nothing left to try. If not, it ran out of budget or was told to stop.
    pub finished: bool,
}

impl Machine {
    /// Looks for per-function allocators that remove alarms, and becomes the best analysis that it finds.
    ///
    /// A machine that is not at its fixpoint is left as it is. The trials take at most `budget` steps in all.
    /// The analysis that takes its place keeps no history.
    /// `may_go_on` is shown the running trial every few hundred steps, and stops the search by answering `false`.
    pub fn refine(&mut self, budget: Option<u64>, may_go_on: &mut dyn FnMut(&Machine) -> bool) -> Refinement {
        let budget = budget.unwrap_or(USUAL_BUDGET.max(USUAL_BUDGET_FACTOR * self.steps()));
        let (mut removed, states_before) = (self.alarms(), self.stats().states);
        let mut search = Search::new(self, budget, may_go_on);
        let finished = search.run().is_ok();
        let (trials, spent) = (search.trials, search.spent);
        let remaining = self.alarms();
        removed.retain(|old| !remaining.iter().any(|alarm| (&alarm.at, alarm.kind) == (&old.at, old.kind)));
        let (alloc, states) = (self.settings().alloc.clone(), self.stats().states);
        Refinement { alloc, removed, remaining, states_before, states, trials, spent, budget, finished }
    }
}
