//! One analysis by a matrix solver: rounds until the matrices settle, then the host, and so on to the fixpoint.

use std::time::{Duration, Instant};

use absdb_engine::matrix::{Encoding, Matrices, Verdict};
use absdb_engine::{Machine, Program, Report, Solver};

use crate::propagator::{Propagator, stage_names};
use crate::thread::Thread;
use crate::{Adapter, Adapters, Error, Figures, KernelTime, Round, Times, device};

/// Where the rounds run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// On one thread of the CPU.
    Thread,
    /// On a device for each of these adapters.
    Devices(Adapters),
    /// As `Devices`, and each kernel is timed, which slows the rounds.
    TimedDevices(Adapters),
}

/// An analysis under `0cfa` and `kinds`, on its way to the fixpoint.
pub struct Run {
    encoding: Encoding,
    propagator: Box<dyn Propagator>,
    adapters: Vec<Adapter>,
    /// The propagator has yet to see the matrices as they now are.
    is_behind: bool,
    is_solved: bool,
    rounds: u64,
    encode_time: Duration,
    open_time: Duration,
    rounds_time: Duration,
    host_time: Duration,
}

/// All that a propagator knows.
struct Snapshot {
    reached: Vec<bool>,
    store: Vec<u32>,
    entries: u64,
}

/// Whether two analyses of a program have found the same result, variables, calls, alarms and assumptions.
pub fn agree(one: &Report, other: &Report) -> bool {
    one.result == other.result
        && one.variables == other.variables
        && one.calls == other.calls
        && one.alarms == other.alarms
        && one.assumptions == other.assumptions
}

impl Run {
    /// Encodes a program, and opens the devices. The matrices are not yet allocated.
    pub fn new(program: &Program, place: Place) -> Result<Self, Error> {
        Self::on(program, |matrices| match place {
            Place::Thread => Ok((Box::new(Thread::default()), Vec::new())),
            Place::Devices(adapters) => device::propagator(adapters, matrices, false),
            Place::TimedDevices(adapters) => device::propagator(adapters, matrices, true),
        })
    }

    pub(crate) fn on(
        program: &Program,
        open: impl FnOnce(&Matrices) -> Result<(Box<dyn Propagator>, Vec<Adapter>), Error>,
    ) -> Result<Self, Error> {
        let start = Instant::now();
        let encoding = Encoding::new(program).map_err(|error| Error::Invalid(error.message))?;
        let encode_time = start.elapsed();
        let (propagator, adapters) = open(encoding.matrices())?;
        Ok(Self {
            encoding,
            propagator,
            adapters,
            is_behind: true,
            is_solved: false,
            rounds: 0,
            encode_time,
            open_time: start.elapsed() - encode_time,
            rounds_time: Duration::ZERO,
            host_time: Duration::ZERO,
        })
    }

    /// About how much of the host's memory the store will take.
    pub fn host_bytes(&self) -> u64 {
        let (matrices, is_here) = (self.encoding.matrices(), self.adapters.iter().all(|adapter| adapter.software));
        // The store, what is pending, and a list of that.
        u64::from(is_here) * 3 * 4 * u64::from(matrices.rows) * matrices.words.len() as u64
    }

    /// Whether the fixpoint is reached.
    pub fn is_solved(&self) -> bool {
        self.is_solved
    }

    /// One for each logical device, and none for the CPU.
    pub fn adapters(&self) -> &[Adapter] {
        &self.adapters
    }

    /// The rounds so far.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// Works for a moment, and for at most `most` rounds, or one.
    pub fn advance(&mut self, most: u32) -> Result<(), Error> {
        if !self.is_solved && self.propagate(most.max(1))? {
            self.resolve()?;
        }
        Ok(())
    }

    /// Goes on to the fixpoint.
    pub fn solve(&mut self) -> Result<(), Error> {
        while !self.is_solved {
            self.advance(u32::MAX)?;
        }
        Ok(())
    }

    /// Runs one round, and finds out what it added. That reads the whole store back, twice.
    pub fn step(&mut self) -> Result<Round, Error> {
        self.catch_up()?;
        let before = self.snapshot()?;
        let is_settled = self.propagate(1)?;
        let after = self.snapshot()?;
        let nodes = Vec::from_iter(after.reached.iter().zip(&before.reached).map(|(now, then)| now > then));
        let bits = after.store.iter().zip(&before.store).map(|(now, then)| u64::from((now & !then).count_ones())).sum();
        let (reached, gains) = (self.encoding.forms(&nodes), self.encoding.gains(&before.store, &after.store));
        if is_settled && !self.is_solved {
            self.resolve()?;
        }
        let (entries, nodes) = (after.entries.saturating_sub(before.entries), nodes.iter().filter(|&&new| new).count());
        let (extended, solved) = (self.is_behind, self.is_solved);
        Ok(Round { number: self.rounds, bits, entries, nodes, reached, gains, extended, solved })
    }

    /// The sizes so far.
    pub fn figures(&self) -> Result<Figures, Error> {
        let (matrices, usage) = (self.encoding.matrices(), self.propagator.usage());
        Ok(Figures {
            rows: matrices.rows,
            columns: matrices.columns.len(),
            nodes: matrices.nodes.len(),
            static_entries: matrices.nodes.iter().map(Vec::len).sum(),
            dynamic_entries: self.propagator.entries()?,
            parts: usage.parts,
            rounds: self.rounds,
            submissions: usage.submissions,
            defragmentations: usage.defragmentations,
            regrowths: usage.regrowths,
            host: self.encoding.host_work(),
        })
    }

    /// Where the time has gone so far.
    pub fn times(&self) -> Times {
        let milliseconds = |time: Duration| time.as_micros() as f64 / 1000.0;
        let times = self.propagator.usage().times;
        let kernels = stage_names().zip(times).map(|(name, time)| KernelTime { name, time_ms: milliseconds(time) });
        let is_timed = times.iter().any(|time| !time.is_zero());
        Times {
            encode_ms: milliseconds(self.encode_time),
            open_ms: milliseconds(self.open_time),
            rounds_ms: milliseconds(self.rounds_time),
            host_ms: milliseconds(self.host_time),
            kernels: if is_timed { kernels.collect() } else { Vec::new() },
        }
    }

    /// Goes on to the fixpoint, and gives it as a machine that has no history.
    pub fn finish(mut self) -> Result<Machine, Error> {
        self.solve()?;
        let solver = if self.adapters.is_empty() { Solver::Matrix } else { Solver::Gpu };
        let time = self.encode_time + self.open_time + self.rounds_time + self.host_time;
        Ok(self.encoding.into_machine(solver, self.rounds, time))
    }

    fn catch_up(&mut self) -> Result<(), Error> {
        if std::mem::take(&mut self.is_behind) { self.propagator.extend(self.encoding.matrices()) } else { Ok(()) }
    }

    /// Returns whether the matrices have settled.
    fn propagate(&mut self, most: u32) -> Result<bool, Error> {
        let start = Instant::now();
        self.catch_up()?;
        let burst = self.propagator.run(self.encoding.matrices(), most)?;
        self.rounds += u64::from(burst.rounds);
        self.rounds_time += start.elapsed();
        Ok(burst.is_settled)
    }

    fn resolve(&mut self) -> Result<(), Error> {
        let (start, width) = (Instant::now(), self.encoding.matrices().words.len());
        let reached = self.propagator.reached()?;
        match self.encoding.resolve(&reached, &mut |rows| self.propagator.rows(rows, width))? {
            Verdict::Solved => self.is_solved = true,
            Verdict::Extended => self.is_behind = true,
            Verdict::Inconsistent => return Err(Error::Inconsistent),
        }
        self.host_time += start.elapsed();
        Ok(())
    }

    fn snapshot(&mut self) -> Result<Snapshot, Error> {
        let matrices = self.encoding.matrices();
        let store = self.propagator.rows(&Vec::from_iter(0..matrices.rows), matrices.words.len())?;
        Ok(Snapshot { reached: self.propagator.reached()?, store, entries: self.propagator.entries()? })
    }
}
