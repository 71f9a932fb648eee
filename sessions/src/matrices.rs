//! The solvers `gpu` and `matrix`, held to limits and checked against `fast`.
//!
//! Where there is no adapter, `matrix` stands in for `gpu`. The two go through the same rounds to the same machine, so
//! a session goes the same way on any computer.

use absdb_engine::{Machine, Program, Settings, Solver};
use absdb_gpu::{Figures, Place, Run, Times, agree};
use serde::Serialize;

use crate::limits::Meter;
use crate::{Error, Limits, Monitor, setup};

/// Where a matrix solver ran.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Venue {
    /// The adapter of each device, in words. There is none for `matrix`.
    pub adapter: Option<String>,
    /// Why `matrix` ran although `gpu` was asked for, and how to change that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fallback: Option<String>,
}

/// How a matrix solver came to its fixpoint.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixSummary {
    /// Where.
    #[serde(flatten)]
    pub venue: Venue,
    /// Whether `fast` finds the same result, variables, calls, alarms and assumptions.
    pub agrees: bool,
    /// The sizes and the rounds.
    pub matrices: Figures,
    /// The times.
    pub stats: MatrixTimes,
}

/// The times of a matrix solver, and of its check.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixTimes {
    /// The solver's own.
    #[serde(flatten)]
    pub solver: Times,
    /// What `fast` took for the same analysis.
    pub fast_ms: f64,
}

/// A matrix solver at work.
pub(crate) struct MatrixRun {
    pub run: Run,
    pub venue: Venue,
    program: Program,
}

impl Limits {
    /// Analyses a program under `0cfa` and `kinds`, on one thread if `solver` is `matrix` and otherwise on devices.
    /// The limit on steps counts rounds. Work that is cut off gives no machine.
    pub fn solve_by_matrices(
        &self,
        program: &Program,
        solver: Solver,
        monitor: Monitor<'_>,
    ) -> Result<(Machine, MatrixSummary), Error> {
        let mut meter = Meter::new(*self, monitor);
        MatrixRun::new(program, solver, &meter)?.finish(&mut meter)
    }
}

impl MatrixRun {
    pub fn new(program: &Program, solver: Solver, meter: &Meter<'_>) -> Result<Self, Error> {
        let place = if solver == Solver::Matrix { Place::Thread } else { Place::TimedDevices(meter.limits().adapters) };
        let (run, fallback) = match Run::new(program, place) {
            Err(absdb_gpu::Error::NoAdapter(reason)) => (Run::new(program, Place::Thread)?, Some(reason)),
            run => (run?, None),
        };
        meter.admit(run.host_bytes())?;
        let adapters = Vec::from_iter(run.adapters().iter().map(ToString::to_string));
        let adapter = (!adapters.is_empty()).then(|| adapters.join("; "));
        Ok(Self { run, venue: Venue { adapter, fallback }, program: program.clone() })
    }

    /// Goes on until it has run so many rounds, or to the fixpoint.
    pub fn advance_to(&mut self, rounds: u64, meter: &mut Meter<'_>) -> Result<(), Error> {
        while !self.run.is_solved() && self.run.rounds() < rounds {
            let allowed = meter.grant_rounds(self.run.rounds())?.min(rounds - self.run.rounds());
            self.run.advance(allowed.try_into().unwrap_or(u32::MAX))?;
        }
        Ok(())
    }

    pub fn finish(mut self, meter: &mut Meter<'_>) -> Result<(Machine, MatrixSummary), Error> {
        self.advance_to(u64::MAX, meter)?;
        let (matrices, times) = (self.run.figures()?, self.run.times());
        let machine = self.run.finish()?;
        let mut fast = setup::start(&self.program, &Settings::for_matrices(Solver::Fast))?;
        meter.lift_step_limit();
        meter.solve(&mut fast)?;
        let agrees = agree(&machine.report(), &fast.report());
        let stats = MatrixTimes { solver: times, fast_ms: fast.stats().solve_ms };
        Ok((machine, MatrixSummary { venue: self.venue, agrees, matrices, stats }))
    }
}

impl Venue {
    /// One line that says which solver ran, where, and under what settings.
    pub fn heading(&self) -> String {
        let place = match (&self.adapter, &self.fallback) {
            (Some(adapter), _) => format!("gpu on {adapter}"),
            (None, Some(_)) => "matrix on one CPU thread, in place of gpu".to_owned(),
            (None, None) => "matrix on one CPU thread".to_owned(),
        };
        format!("solver {place}; it uses alloc 0cfa and domain kinds")
    }
}

impl MatrixSummary {
    /// One line on how the result compares with that of `fast`.
    pub fn agreement(&self) -> &'static str {
        if self.agrees {
            "the result agrees with the CPU's: solver fast finds the same variables, calls and alarms"
        } else {
            "the result DIFFERS from that of solver fast on the CPU; this is a fault in absdb or in the driver"
        }
    }
}

impl From<absdb_gpu::Error> for Error {
    fn from(error: absdb_gpu::Error) -> Self {
        let help = match error {
            absdb_gpu::Error::OutOfMemory => Some("--solver fast --domain kinds gives the same result in less memory"),
            absdb_gpu::Error::Device(_) | absdb_gpu::Error::Inconsistent => {
                Some("try again, or pick another device with --adapter; --solver matrix needs none")
            }
            _ => None,
        };
        Self { help: help.map(str::to_owned), ..Self::new(error.to_string()) }
    }
}
