//! The rounds of the search. The best analysis so far is always at its fixpoint, and its alarms only ever get fewer.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{ROUNDS, Raise, Speller, Style};
use crate::Machine;
use crate::ir::FunctionId;
use crate::machine::influence::Influence;
use crate::primitives::Failure;
use crate::source::Span;

/// A trial has blown up past this many steps, or this many times those of the best analysis so far.
const TRIAL_STEPS: u64 = 30_000;
const TRIAL_FACTOR: u64 = 8;
/// How often a round that blows up is tried, each time without the functions that had the most states.
const ATTEMPTS: usize = 3;
/// The steps between two questions to the caller.
const SLICE: u64 = 256;

type Alarms = BTreeSet<(Span, Failure)>;

pub struct Search<'a> {
    best: &'a mut Machine,
    /// The raises that `best` runs under.
    kept: Vec<Raise>,
    /// Whether a round has kept raises that it had no steps left to question.
    has_spare_raises: bool,
    speller: Speller,
    may_go_on: &'a mut dyn FnMut(&Machine) -> bool,
    budget: u64,
    pub spent: u64,
    pub trials: usize,
}

/// The budget is spent, or the caller has had enough.
pub struct Stopped;

impl<'a> Search<'a> {
    pub fn new(best: &'a mut Machine, budget: u64, may_go_on: &'a mut dyn FnMut(&Machine) -> bool) -> Self {
        let speller = Speller::new(best.program().code().clone(), best.settings().alloc.clone());
        Self { best, kept: Vec::new(), has_spare_raises: false, speller, may_go_on, budget, spent: 0, trials: 0 }
    }

    /// Goes through the rounds again and again, until each in turn has failed to help.
    pub fn run(&mut self) -> Result<(), Stopped> {
        if !self.best.is_done() {
            return Err(Stopped);
        }
        let (mut suspects, mut in_vain) = (self.suspects(), 0);
        for styles in ROUNDS.iter().cycle() {
            if self.round(styles, &suspects)? {
                (suspects, in_vain) = (self.suspects(), 0);
            }
            in_vain += 1;
            if in_vain == ROUNDS.len() {
                break;
            }
        }
        if self.has_spare_raises {
            let all = std::mem::take(&mut self.kept);
            self.keep_needed(all, u64::MAX)?;
        }
        Ok(())
    }

    /// The functions that have a bearing on an alarm, the nearest first.
    fn suspects(&self) -> IndexSet<FunctionId> {
        let failing = self.best.alarm_sites().into_iter().flat_map(|site| site.blames).map(|blame| blame.fault.state);
        let activations = Influence::of(self.best).behind(failing);
        let functions = activations.into_iter().map(|kont| self.best.tables.states.function(kont));
        functions.filter_map(|function| self.speller.representative(function)).collect()
    }

    /// Tries some styles on the suspects. Returns whether that removed an alarm.
    fn round(&mut self, styles: &[Style], suspects: &IndexSet<FunctionId>) -> Result<bool, Stopped> {
        let raises = styles.iter().flat_map(|&style| suspects.iter().map(move |&function| Raise { function, style }));
        let mut raises: Vec<Raise> = raises.filter(|raise| !self.kept.contains(raise)).collect();
        for _ in 0..ATTEMPTS {
            if raises.is_empty() {
                break;
            }
            let trial = self.trial(&raises, self.patience())?;
            if !trial.is_done() {
                let costliest = self.costliest(&trial, &raises);
                raises.retain(|raise| !costliest.contains(&raise.function));
                continue;
            }
            let (before, after) = (alarms(self.best), alarms(&trial));
            let helps = after.len() < before.len() && after.is_subset(&before);
            if helps {
                *self.best = trial;
                // Half of the budget is left for later rounds.
                self.keep_needed(raises, self.spent + (self.budget - self.spent) / 2)?;
            }
            return Ok(helps);
        }
        Ok(false)
    }

    /// Of the raises that the best analysis has just gained, takes back those that its alarms stay away without: in
    /// ever smaller groups, the last first, until the steps spent reach `allowance`.
    fn keep_needed(&mut self, mut raises: Vec<Raise>, allowance: u64) -> Result<(), Stopped> {
        let (goal, merging) = (alarms(self.best), self.told_apart());
        let (useful, idle): (Vec<_>, Vec<_>) = raises.iter().partition(|raise| merging.contains(&raise.function));
        let mut groups: Vec<&[Raise]> = halves(&useful).into_iter().chain([&idle[..]]).collect();
        while let Some(group) = groups.pop_if(|_| self.spent < allowance) {
            let fewer: Vec<Raise> = raises.iter().copied().filter(|raise| !group.contains(raise)).collect();
            if group.is_empty() {
                continue;
            }
            // Without any of the raises the alarms are known to come back.
            let trial = (!fewer.is_empty()).then(|| self.trial(&fewer, self.patience())).transpose()?;
            match trial.filter(|trial| trial.is_done() && alarms(trial).is_subset(&goal)) {
                Some(trial) => (*self.best, raises) = (trial, fewer),
                None if group.len() > 1 => groups.extend(halves(group)),
                None => {}
            }
        }
        self.has_spare_raises |= !groups.is_empty();
        self.kept.extend(raises);
        Ok(())
    }

    fn patience(&self) -> u64 {
        TRIAL_STEPS.max(TRIAL_FACTOR * self.best.steps())
    }

    /// Analyses the program with these raises as well as those that are kept.
    fn trial(&mut self, raises: &[Raise], max_steps: u64) -> Result<Machine, Stopped> {
        let mut settings = self.best.settings().clone();
        settings.alloc = self.speller.spec(self.kept.iter().chain(raises).copied());
        let mut trial = Machine::new(self.best.program(), &settings).expect("the names come from the program");
        self.trials += usize::from(self.spent < self.budget);
        while !trial.is_done() && trial.steps() < max_steps {
            if self.spent == self.budget || !(self.may_go_on)(&trial) {
                return Err(Stopped);
            }
            let before = trial.steps();
            trial.run(SLICE.min(self.budget - self.spent));
            self.spent += trial.steps() - before;
        }
        Ok(trial)
    }

    /// The functions that the best analysis enters in several contexts. In the others, no flows had merged.
    fn told_apart(&self) -> FxHashSet<FunctionId> {
        let (states, mut entered) = (&self.best.tables.states, FxHashSet::default());
        let again = states.konts().map(|kont| states.function(kont)).filter(|&function| !entered.insert(function));
        again.filter_map(|function| self.speller.representative(function)).collect()
    }

    /// The fewest raised functions that own half of the states of them all.
    fn costliest(&self, trial: &Machine, raises: &[Raise]) -> Vec<FunctionId> {
        let mut states: FxHashMap<FunctionId, usize> = raises.iter().map(|raise| (raise.function, 0)).collect();
        for state in trial.tables.states.all.values() {
            if let Some(function) = self.speller.representative(trial.tables.states.function(state.kont)) {
                states.entry(function).and_modify(|count| *count += 1);
            }
        }
        let half = states.values().sum::<usize>() / 2;
        let mut ranked: Vec<_> = states.into_iter().collect();
        ranked.sort_unstable_by_key(|&(function, count)| (Reverse(count), function));
        let mut owned = 0;
        let until_half = |&(_, count): &(FunctionId, usize)| {
            owned += count;
            owned - count <= half
        };
        ranked.into_iter().take_while(until_half).map(|(function, _)| function).collect()
    }
}

fn alarms(machine: &Machine) -> Alarms {
    machine.alarm_sites().into_iter().map(|site| (site.span, site.kind)).collect()
}

fn halves(raises: &[Raise]) -> [&[Raise]; 2] {
    raises.split_at(raises.len() / 2).into()
}
