//! One run of the machine, which can be visited at any step.
//!
//! The machine is deterministic, so a run is its start and the user's [`Choice`]s. The state at step N is the one
//! after N steps and after every choice made at a step up to N. Checkpoints only make going there faster: when they
//! are taken depends on the clock, and nothing else does.

use std::time::{Duration, Instant};

use absdb_engine::{AllocSpec, Machine, Program, Settings, StateId};

use crate::limits::Meter;
use crate::peaks::Peaks;
use crate::{Cutoff, Error, setup};

pub(crate) struct Timeline {
    now: Moment,
    /// With the step at which each was made, ascending. Those after `now` are made again on the way forward.
    choices: Vec<(u64, Choice)>,
    /// Ascending by step. The first is the start, before any choice, and is never dropped.
    checkpoints: Vec<Moment>,
    /// For each step that this run has ever taken, whether it was in the library.
    in_library: Vec<bool>,
    /// The time spent stepping since the last checkpoint, and what that one took to copy.
    unsaved_work: Duration,
    copy_time: Duration,
}

/// The machine at one step, and what that step did.
#[derive(Clone)]
pub(crate) struct Moment {
    pub machine: Machine,
    /// The state that the last step ran.
    pub ran: Option<StateId>,
    /// Whether the last step found a new alarm.
    pub alarmed: bool,
    /// The size of the frontier over the steps so far.
    pub frontier: Peaks,
    choices_made: usize,
    /// The machine is a fixpoint that a matrix solver found. It has taken no step, and is no part of the run.
    has_leapt: bool,
}

#[derive(Clone)]
pub(crate) enum Choice {
    Swap(AllocSpec),
    Pick(usize),
}

const MAX_CHECKPOINTS: usize = 8;
/// Going back leaves a checkpoint this many steps before its target, so that going back again is instant.
const LEAD: u64 = 2000;
/// A run works this long, and this many times as long as a copy takes, between two checkpoints.
const MIN_WORK: Duration = Duration::from_millis(25);
const WORK_PER_COPY: u32 = 4;

impl Timeline {
    pub fn new(program: &Program, settings: &Settings) -> Result<Self, Error> {
        let mut machine = setup::start(program, settings)?;
        machine.record_history();
        let frontier = Peaks::starting_with(machine.frontier_len());
        let now = Moment { machine, ran: None, alarmed: false, frontier, choices_made: 0, has_leapt: false };
        let checkpoints = vec![now.clone()];
        Ok(Self {
            now,
            choices: Vec::new(),
            checkpoints,
            in_library: Vec::new(),
            unsaved_work: Duration::ZERO,
            copy_time: Duration::ZERO,
        })
    }

    /// The start of a run of `program` that will make the choices that this one has made so far.
    pub fn retold(&self, program: &Program) -> Result<Self, Error> {
        let mut timeline = Self::new(program, self.start().settings())?;
        timeline.choices = self.choices[..self.now.choices_made].to_vec();
        timeline.now.make_due(&timeline.choices);
        Ok(timeline)
    }

    pub fn now(&self) -> &Moment {
        &self.now
    }

    /// The machine before any step or choice.
    pub fn start(&self) -> &Machine {
        &self.checkpoints[0].machine
    }

    /// From the start, shows a fixpoint that was found without steps. The next jump comes back to the run.
    pub fn leap(&mut self, machine: Machine) {
        (self.now.machine, self.now.has_leapt) = (machine, true);
    }

    pub fn has_leapt(&self) -> bool {
        self.now.has_leapt
    }

    /// Makes a choice at this step. What lay ahead of it is forgotten.
    pub fn choose(&mut self, choice: Choice) -> Result<(), Error> {
        choice.make(&mut self.now.machine)?;
        let step = self.now.step();
        self.in_library.truncate(step as usize);
        self.choices.truncate(self.now.choices_made);
        self.choices.push((step, choice));
        self.now.choices_made += 1;
        self.checkpoints.retain(|checkpoint| checkpoint.step() <= step);
        Ok(())
    }

    /// Steps until `stop` gives an answer, or to the fixpoint. A `fence` cuts the run off at an exact step.
    pub fn advance<T>(
        &mut self,
        meter: &mut Meter<'_>,
        fence: Option<(u64, Cutoff)>,
        mut stop: impl FnMut(&Moment) -> Option<T>,
    ) -> Result<Option<T>, Cutoff> {
        while !self.now.machine.is_done() {
            let mut allowed = meter.grant(&self.now.machine)?;
            if let Some((step, cutoff)) = fence {
                allowed = allowed.min(step.checked_sub(self.now.step()).filter(|&left| left > 0).ok_or(cutoff)?);
            }
            if self.unsaved_work >= MIN_WORK.max(self.copy_time * WORK_PER_COPY) && meter.has_room_for_copy() {
                let start = Instant::now();
                self.keep(self.now.clone());
                (self.unsaved_work, self.copy_time) = (Duration::ZERO, start.elapsed());
            }
            let start = Instant::now();
            for _ in 0..allowed {
                if self.in_library.len() as u64 == self.now.step() && !self.now.machine.is_done() {
                    self.in_library.push(self.now.in_library());
                }
                if !self.now.advance(&self.choices) {
                    break;
                }
                if let Some(answer) = stop(&self.now) {
                    return Ok(Some(answer));
                }
            }
            self.unsaved_work += start.elapsed();
        }
        Ok(None)
    }

    /// Whether `step` is best reached from a checkpoint: it lies behind, or far ahead on old ground.
    pub fn can_jump_to(&self, step: u64) -> bool {
        step < self.now.step() || (self.now.step() + 2 * LEAD..=self.in_library.len() as u64).contains(&step)
    }

    /// Goes to a step that the run has been at. If it is interrupted, it stays where it was.
    pub fn jump(&mut self, step: u64, meter: &mut Meter<'_>) -> Result<(), Cutoff> {
        self.now = self.revisit(step, step, meter, |_| ())?;
        Ok(())
    }

    /// The steps before this one at which the next form was in the user's code, ascending.
    pub fn steps_outside_library(&self) -> impl DoubleEndedIterator<Item = u64> {
        (0..self.now.step()).filter(|&step| !self.in_library[step as usize])
    }

    /// Shows `test` the past, a stretch at a time from the latest, until it has held somewhere in a stretch.
    pub fn search_back(&mut self, meter: &mut Meter<'_>, mut test: impl FnMut(&Moment) -> bool) -> Result<(), Cutoff> {
        let (mut end, mut has_held) = (self.now.step(), false);
        while end > 0 && !has_held {
            let start = self.checkpoint(end - 1).step();
            self.revisit(start, end - 1, meter, |moment| has_held |= test(moment))?;
            end = start;
        }
        Ok(())
    }

    /// Shows `visit` every moment from step `first` to step `last`, where the run has been, and returns the last.
    pub fn revisit(
        &mut self,
        first: u64,
        last: u64,
        meter: &mut Meter<'_>,
        mut visit: impl FnMut(&Moment),
    ) -> Result<Moment, Cutoff> {
        let mut moment = self.checkpoint(first).clone();
        moment.make_due(&self.choices);
        let is_far = last - moment.step() > 2 * LEAD;
        loop {
            let step = moment.step();
            if step >= first {
                visit(&moment);
            }
            if is_far && step + LEAD == last && meter.has_room() {
                self.keep(moment.clone());
            }
            if step == last || !moment.advance(&self.choices) {
                return Ok(moment);
            }
            if step.is_multiple_of(Meter::SLICE) {
                meter.poll(&moment.machine)?;
            }
        }
    }

    /// The latest checkpoint at or before `step`.
    fn checkpoint(&self, step: u64) -> &Moment {
        &self.checkpoints[self.checkpoints.partition_point(|checkpoint| checkpoint.step() <= step) - 1]
    }

    /// Adds a checkpoint, and thins the others so that they lie further apart the further they are from it.
    fn keep(&mut self, moment: Moment) {
        let step = moment.step();
        if let Err(index) = self.checkpoints.binary_search_by_key(&step, Moment::step) {
            self.checkpoints.insert(index, moment);
        }
        if self.checkpoints.len() > MAX_CHECKPOINTS {
            let steps: Vec<u64> = self.checkpoints.iter().map(Moment::step).collect();
            let gap_without = |index: usize| steps.get(index + 1).unwrap_or(&steps[index]) - steps[index - 1];
            let worth = |&index: &usize| gap_without(index) as f64 / steps[index].abs_diff(step) as f64;
            if let Some(index) = (1..steps.len()).min_by(|a, b| worth(a).total_cmp(&worth(b))) {
                self.checkpoints.remove(index);
            }
        }
    }
}

impl Moment {
    pub fn step(&self) -> u64 {
        self.machine.steps()
    }

    /// Whether the next step is in the library, where stepping does not stop unless asked to.
    pub fn in_library(&self) -> bool {
        self.machine.next_state().is_some_and(|state| self.machine.in_library(state))
    }

    /// Takes one step, unless this is the fixpoint.
    fn advance(&mut self, choices: &[(u64, Choice)]) -> bool {
        let Some(state) = self.machine.next_state() else { return false };
        let alarms = self.machine.alarm_count();
        self.machine.step();
        self.ran = Some(state);
        self.alarmed = self.machine.alarm_count() > alarms;
        self.frontier.push(self.machine.frontier_len());
        self.make_due(choices);
        true
    }

    fn make_due(&mut self, choices: &[(u64, Choice)]) {
        while let Some((_, choice)) = choices.get(self.choices_made).filter(|(step, _)| *step <= self.step()) {
            // A choice that was once made fails only in a retold run, which is as sound without it.
            let _ = choice.make(&mut self.machine);
            self.choices_made += 1;
        }
    }
}

impl Choice {
    fn make(&self, machine: &mut Machine) -> Result<(), Error> {
        match self {
            Self::Swap(spec) => {
                machine.set_allocator(spec).map_err(|error| Error::in_setting(&spec.to_string(), error))
            }
            Self::Pick(index) if machine.pick(*index) => Ok(()),
            Self::Pick(index) => {
                Err(Error::new(format!("the frontier has no state {}", index + 1)).help(":frontier lists them"))
            }
        }
    }
}
