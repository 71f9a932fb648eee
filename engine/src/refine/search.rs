//! The rounds of the search. The best analysis so far is always at its fixpoint, and its alarms only ever get fewer.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{ROUNDS, Raise, Speller, Style};
use crate::Machine;
use crate::ir::FunctionId;
use crate::machine::fault::Reason;
use crate::machine::influence::Influence;
use crate::primitives::Failure;
use crate::report::alarms::Blame;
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

enum Trial {
    Finished(Machine, Alarms),
    BlownUp(Machine),
    InVain,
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
        let (mut influence, mut in_vain) = (Influence::of(self.best), 0);
        for styles in ROUNDS.iter().cycle() {
            if self.round(styles, &influence)? {
                (influence, in_vain) = (Influence::of(self.best), 0);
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

    /// Tries some styles on the functions behind the alarms. Returns whether that removed any.
    fn round(&mut self, styles: &[Style], influence: &Influence) -> Result<bool, Stopped> {
        let before = alarms(self.best);
        let mut raises = self.raises_behind(&before, styles, influence);
        for _ in 0..ATTEMPTS {
            if raises.is_empty() {
                break;
            }
            match self.trial(&raises, &|found| found.is_superset(&before))? {
                Trial::BlownUp(trial) => {
                    let costliest = self.costliest(&trial, &raises);
                    raises.retain(|raise| !costliest.contains(&raise.function));
                }
                Trial::Finished(trial, after) if after.is_subset(&before) => {
                    let nearest = self.raises_behind(&(&before - &after), styles, influence);
                    raises.sort_by_cached_key(|raise| nearest.iter().position(|it| it == raise).unwrap_or(usize::MAX));
                    *self.best = trial;
                    // Half of the budget is left for later rounds.
                    self.keep_needed(raises, self.spent + (self.budget - self.spent) / 2)?;
                    return Ok(true);
                }
                _ => break,
            }
        }
        Ok(false)
    }

    /// Each style in turn, for each function that has a bearing on these alarms, the nearest first.
    fn raises_behind(&self, alarms: &Alarms, styles: &[Style], influence: &Influence) -> Vec<Raise> {
        let sites = self.best.alarm_sites().into_iter().filter(|site| alarms.contains(&(site.span, site.kind)));
        let activations = influence.behind(sites.flat_map(|site| site.blames).map(|blame| blame.fault.state));
        let functions = activations.into_iter().map(|kont| self.best.tables.states.function(kont));
        let functions: IndexSet<_> = functions.filter_map(|function| self.speller.representative(function)).collect();
        let raises = styles.iter().flat_map(|&style| functions.iter().map(move |&function| Raise { function, style }));
        raises.filter(|raise| !self.kept.contains(raise)).collect()
    }

    /// Of the raises that the best analysis has just gained, takes back those that its alarms stay away without: in
    /// ever smaller groups, the last first, until the steps spent reach `allowance`.
    fn keep_needed(&mut self, mut raises: Vec<Raise>, allowance: u64) -> Result<(), Stopped> {
        let (goal, merging) = (alarms(self.best), self.told_apart());
        let (useful, idle): (Vec<_>, Vec<_>) = raises.iter().partition(|raise| merging.contains(&raise.function));
        let mut groups: Vec<&[Raise]> = halves(&useful).into_iter().chain([&idle[..]]).collect();
        groups.retain(|group| !group.is_empty());
        while let Some(group) = groups.pop_if(|_| self.spent < allowance) {
            let fewer: Vec<Raise> = raises.iter().copied().filter(|raise| !group.contains(raise)).collect();
            // Without any of the raises the alarms are known to come back.
            let trial = if fewer.is_empty() { Trial::InVain } else { self.trial(&fewer, &|it| !it.is_subset(&goal))? };
            match trial {
                Trial::Finished(trial, _) => (*self.best, raises) = (trial, fewer),
                _ if group.len() > 1 => groups.extend(halves(group)),
                _ => {}
            }
        }
        self.has_spare_raises |= !groups.is_empty();
        self.kept.extend(raises);
        Ok(())
    }

    /// Analyses the program with these raises as well as those that are kept. An alarm never goes away within a run,
    /// so the trial is given up as soon as those that it has found are too many.
    fn trial(&mut self, raises: &[Raise], are_too_many: &dyn Fn(&Alarms) -> bool) -> Result<Trial, Stopped> {
        let mut settings = self.best.settings().clone();
        settings.alloc = self.speller.spec(self.kept.iter().chain(raises).copied());
        let mut trial = Machine::new(self.best.program(), &settings).expect("the names come from the program");
        self.trials += usize::from(self.spent < self.budget);
        let mut next_look = 0;
        loop {
            if self.spent == self.budget || !(self.may_go_on)(&trial) {
                return Err(Stopped);
            }
            let before = trial.steps();
            let is_done = trial.run(SLICE.min(self.budget - self.spent));
            self.spent += trial.steps() - before;
            if is_done || trial.steps() >= next_look {
                next_look = trial.steps() + trial.steps() / 2;
                match alarms(&trial) {
                    found if are_too_many(&found) => return Ok(Trial::InVain),
                    found if is_done => return Ok(Trial::Finished(trial, found)),
                    _ => {}
                }
            }
            if trial.steps() >= TRIAL_STEPS.max(TRIAL_FACTOR * self.best.steps()) {
                return Ok(Trial::BlownUp(trial));
            }
        }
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

/// Before the fixpoint this leaves out uses before definition, which are the one thing that a later step can clear.
fn alarms(machine: &Machine) -> Alarms {
    let is_lasting = |blame: &Blame| machine.is_done() || blame.fault.reason != Reason::TooEarly;
    let sites = machine.alarm_sites().into_iter().filter(|site| site.blames.iter().any(is_lasting));
    sites.map(|site| (site.span, site.kind)).collect()
}

fn halves(raises: &[Raise]) -> [&[Raise]; 2] {
    raises.split_at(raises.len() / 2).into()
}
