//! Bounds on long work, and the callback through which a front end watches and interrupts it.
//!
//! The clock and the memory gauge decide only where a run stops, never what a step does.

use std::fmt;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use absdb_engine::{Machine, Refinement};
use absdb_gpu::Adapters;
use serde::{Deserialize, Serialize};

/// How far one analysis, or one command of a session, may go.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Wall-clock time.
    pub timeout: Option<Duration>,
    /// Steps of the machine.
    pub max_steps: Option<u64>,
    /// The resident memory of the whole process, in MiB.
    pub max_memory: u64,
    /// The graphics adapters that the solver `gpu` may use.
    pub adapters: Adapters,
}

/// Why work stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cutoff {
    /// [`Limits::timeout`].
    Time,
    /// [`Limits::max_steps`].
    Steps,
    /// [`Limits::max_memory`].
    Memory,
    /// The [`Monitor`] asked for it.
    Interrupt,
}

/// How long work is going.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The machine's step number, or the rounds of a matrix solver.
    pub steps: u64,
    /// The states found so far. A matrix solver has none to count.
    pub states: u64,
    /// The states that are waiting for a step.
    pub frontier: u64,
    /// The resident memory of the process, in MiB.
    pub memory: u64,
    /// The time since the work began.
    pub elapsed: Duration,
}

/// Called as long work begins and then about every 20 ms. It returns `Break` to interrupt the work.
pub type Monitor<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

impl Default for Limits {
    fn default() -> Self {
        Self { timeout: None, max_steps: None, max_memory: 2048, adapters: Adapters::default() }
    }
}

impl Limits {
    /// Runs `machine` to its fixpoint, or until it is cut off.
    pub fn solve(&self, machine: &mut Machine, monitor: Monitor<'_>) -> Result<(), Cutoff> {
        Meter::new(*self, monitor).solve(machine)
    }

    /// Runs `machine` to its fixpoint and [refines](Machine::refine) it, all within these limits. If the search is cut
    /// off, it gives the best that was found, and the cutoff.
    pub fn refine(
        &self,
        machine: &mut Machine,
        budget: Option<u64>,
        monitor: Monitor<'_>,
    ) -> Result<(Refinement, Option<Cutoff>), Cutoff> {
        Meter::new(*self, monitor).refine(machine, budget)
    }

    /// The limit, if any, that work which began at `start` has passed in time or memory.
    pub fn passed_since(&self, start: Instant) -> Option<Cutoff> {
        self.passed(start.elapsed(), resident_mib())
    }

    fn passed(&self, elapsed: Duration, memory: u64) -> Option<Cutoff> {
        if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
            Some(Cutoff::Time)
        } else {
            (memory >= self.max_memory).then_some(Cutoff::Memory)
        }
    }
}

impl fmt::Display for Cutoff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "stopped at the time limit",
            Self::Steps => "stopped at the step limit",
            Self::Memory => "stopped at the memory limit",
            Self::Interrupt => "interrupted",
        })
    }
}

/// Holds one piece of work to its [`Limits`].
pub(crate) struct Meter<'a> {
    limits: Limits,
    monitor: Monitor<'a>,
    start: Instant,
    next_reading: Duration,
    memory: u64,
    spent: u64,
}

impl<'a> Meter<'a> {
    /// The steps between two looks at the clock.
    pub const SLICE: u64 = 256;
    const READING_INTERVAL: Duration = Duration::from_millis(20);

    pub fn new(limits: Limits, monitor: Monitor<'a>) -> Self {
        Self { limits, monitor, start: Instant::now(), next_reading: Duration::ZERO, memory: 0, spent: 0 }
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub fn monitor(&mut self) -> Monitor<'_> {
        self.monitor
    }

    pub fn solve(&mut self, machine: &mut Machine) -> Result<(), Cutoff> {
        while !machine.is_done() {
            let allowed = self.grant(machine)?;
            machine.run(allowed);
        }
        Ok(())
    }

    pub fn refine(
        &mut self,
        machine: &mut Machine,
        budget: Option<u64>,
    ) -> Result<(Refinement, Option<Cutoff>), Cutoff> {
        self.solve(machine)?;
        let mut cutoff = None;
        let refinement = machine.refine(budget, &mut |trial| {
            cutoff = self.grant(trial).err();
            cutoff.is_none()
        });
        Ok((refinement, cutoff))
    }

    /// Makes the next poll read the memory afresh, for when much has been freed.
    pub fn expire_reading(&mut self) {
        self.next_reading = Duration::ZERO;
    }

    /// How many steps, at least one, `machine` may take before it asks again.
    pub fn grant(&mut self, machine: &Machine) -> Result<u64, Cutoff> {
        self.poll(machine)?;
        if let Some(cutoff) = self.limits.passed(self.start.elapsed(), self.memory) {
            return Err(cutoff);
        }
        let allowed = self.limits.max_steps.map_or(Self::SLICE, |most| Self::SLICE.min(most - self.spent));
        self.spent += allowed;
        if allowed == 0 { Err(Cutoff::Steps) } else { Ok(allowed) }
    }

    /// How many more rounds, at least one, a matrix solver may run once it has run so many.
    pub fn grant_rounds(&mut self, rounds: u64) -> Result<u64, Cutoff> {
        self.report(|| [rounds, 0, 0])?;
        if let Some(cutoff) = self.limits.passed(self.start.elapsed(), self.memory) {
            return Err(cutoff);
        }
        let left = self.limits.max_steps.unwrap_or(u64::MAX).saturating_sub(rounds);
        if left == 0 { Err(Cutoff::Steps) } else { Ok(left) }
    }

    /// Fails if so many more bytes would take the process past its memory limit.
    pub fn admit(&self, bytes: u64) -> Result<(), Cutoff> {
        if resident_mib() + (bytes >> 20) < self.limits.max_memory { Ok(()) } else { Err(Cutoff::Memory) }
    }

    pub fn lift_step_limit(&mut self) {
        self.limits.max_steps = None;
    }

    /// Reports progress if that is due. Enough for going over old ground, which is known to end.
    pub fn poll(&mut self, machine: &Machine) -> Result<(), Cutoff> {
        self.report(|| {
            let stats = machine.stats();
            [machine.steps(), stats.states as u64, stats.frontier as u64]
        })
    }

    /// `counts` gives the steps, the states and the frontier.
    fn report(&mut self, counts: impl FnOnce() -> [u64; 3]) -> Result<(), Cutoff> {
        let elapsed = self.start.elapsed();
        if elapsed < self.next_reading {
            return Ok(());
        }
        self.next_reading = elapsed + Self::READING_INTERVAL;
        self.memory = resident_mib();
        let [steps, states, frontier] = counts();
        let progress = Progress { steps, states, frontier, memory: self.memory, elapsed };
        if (self.monitor)(&progress).is_break() { Err(Cutoff::Interrupt) } else { Ok(()) }
    }

    /// Whether the process is within its memory limit.
    pub fn has_room(&self) -> bool {
        self.memory < self.limits.max_memory
    }

    /// Whether a copy of the machine would leave most of the memory for the analysis itself.
    pub fn has_room_for_copy(&self) -> bool {
        self.memory < self.limits.max_memory / 3
    }
}

fn resident_mib() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64 >> 20)
}
