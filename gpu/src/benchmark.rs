//! The benchmark: the matrix solvers beside `fast` as a program grows, and dynamic CSR beside plain CSR.
//!
//! The contestants take turns, and each figure is a median.

use std::fmt::Write;
use std::time::Instant;

use absdb_engine::{Input, Machine, Program, Settings, Solver, Source};
use cpu_time::ProcessTime;
use serde::Serialize;

use crate::{Adapter, Adapters, Error, Place, Run, agree, device};

/// The functions of the smallest program. Each later one has twice as many.
const SMALLEST: u32 = 32;

/// All that the benchmark measures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Benchmark {
    /// One for each logical device.
    pub adapters: Vec<Adapter>,
    /// What the times are by.
    pub clock: Clock,
    /// From the smallest to the largest.
    pub programs: Vec<ProgramTimes>,
    /// One for each random matrix.
    pub matrices: Vec<SparseTimes>,
}

/// What work is timed by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Clock {
    /// The time that passes.
    Wall,
    /// The CPU time of all the process's threads. It suits a software adapter, and other processes hardly affect it.
    Cpu,
}

/// Median times on one program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProgramTimes {
    /// How many functions get to each of its calls.
    pub functions: u32,
    /// The entries of the dynamic matrix at the fixpoint.
    pub rules: u64,
    /// The rounds to the fixpoint.
    pub rounds: u64,
    /// The solver `fast`, under `0cfa` and `kinds`.
    pub fast_ms: f64,
    /// The solver `matrix`.
    pub matrix_ms: f64,
    /// The solver `gpu`.
    pub gpu_ms: f64,
    /// The share of `gpu_ms` before the first round: to encode, open the devices and compile the kernels.
    pub start_ms: f64,
    /// Whether all three found the same in every run.
    pub agrees: bool,
}

/// Median times on one square matrix.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SparseTimes {
    /// How its entries fall on its rows.
    pub shape: &'static str,
    /// Its rows.
    pub rows: u32,
    /// Its entries, before batches are streamed in.
    pub entries: usize,
    /// The entries of a batch.
    pub batch: usize,
    /// To insert a batch in place.
    pub insert_ms: f64,
    /// To rebuild a compact CSR with a batch.
    pub rebuild_ms: f64,
    /// To defragment after the last batch.
    pub defragment_ms: f64,
    /// SpMV after the last batch.
    pub fragmented_ms: f64,
    /// SpMV once it is defragmented.
    pub defragmented_ms: f64,
    /// SpMV on a plain CSR.
    pub plain_ms: f64,
    /// SpMM: to square a matrix of an eighth of the entries.
    pub square_ms: f64,
}

impl Benchmark {
    /// Runs everything so many times, at least once, on programs of up to so many functions.
    pub fn measure(choice: Adapters, functions: u32, runs: u16) -> Result<Self, Error> {
        let adapters = Run::new(&tangle(1)?, Place::Devices(choice))?.adapters().to_vec();
        let clock = if adapters.iter().all(|adapter| adapter.software) { Clock::Cpu } else { Clock::Wall };
        let sizes = std::iter::successors(Some(functions.clamp(1, SMALLEST)), |size| size.checked_mul(2));
        let programs = sizes.take_while(|&size| size <= functions).map(|size| race(choice, size, runs.max(1), clock));
        let programs = programs.collect::<Result<_, _>>()?;
        Ok(Self { adapters, clock, programs, matrices: device::measure(choice, runs.max(1), clock)? })
    }
}

impl Clock {
    /// What `work` gives, and the milliseconds that it takes.
    pub(crate) fn time<T>(self, work: impl FnOnce() -> Result<T, Error>) -> Result<(T, f64), Error> {
        let (wall, cpu) = (Instant::now(), ProcessTime::now());
        let outcome = work()?;
        let elapsed = if self == Self::Wall { wall.elapsed() } else { cpu.elapsed() };
        Ok((outcome, elapsed.as_secs_f64() * 1000.0))
    }
}

/// The median of each figure, over one sample or more.
pub fn medians<const N: usize>(samples: &[[f64; N]]) -> [f64; N] {
    std::array::from_fn(|index| {
        let mut figures = Vec::from_iter(samples.iter().map(|sample| sample[index]));
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    })
}

/// 0-CFA's cubic case, all reached at once: every function gets to every call, and every pair to every `car`.
fn tangle(functions: u32) -> Result<Program, Error> {
    let (mut text, mut starts) = ("(define (pass x) x)\n".to_owned(), String::new());
    for number in 0..functions {
        _ = writeln!(text, "(define (f{number} p) (if (pair? p) (cons (car p) f{number}) p))");
        _ = writeln!(starts, "(lambda () (pass ((pass f{number}) (pass (cons {number} '())))))");
    }
    _ = writeln!(text, "(vector-for-each (lambda (start) (start)) (vector {starts}))");
    let input = Input::new(vec![Source::new("tangle.scm", &text)]);
    Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into()))
        .map_err(|error| Error::Invalid(error.message))
}

fn race(choice: Adapters, functions: u32, runs: u16, clock: Clock) -> Result<ProgramTimes, Error> {
    let program = tangle(functions)?;
    let (mut samples, mut agrees, mut sizes) = (Vec::new(), true, (0, 0));
    for _ in 0..runs {
        let (fast, fast_ms) = clock.time(|| solve_fast(&program))?;
        let (matrix, matrix_ms) = clock.time(|| {
            let mut run = Run::new(&program, Place::Thread)?;
            sizes = run.solve().and_then(|()| run.figures()).map(|it| (it.dynamic_entries, it.rounds))?;
            run.finish()
        })?;
        let (run, start_ms) = clock.time(|| Run::new(&program, Place::Devices(choice)))?;
        let (gpu, rest_ms) = clock.time(|| run.finish())?;
        let wanted = fast.report();
        agrees &= agree(&matrix.report(), &wanted) && agree(&gpu.report(), &wanted);
        samples.push([fast_ms, matrix_ms, start_ms + rest_ms, start_ms]);
    }
    let ([fast_ms, matrix_ms, gpu_ms, start_ms], (rules, rounds)) = (medians(&samples), sizes);
    Ok(ProgramTimes { functions, rules, rounds, fast_ms, matrix_ms, gpu_ms, start_ms, agrees })
}

fn solve_fast(program: &Program) -> Result<Machine, Error> {
    let machine = Machine::new(program, &Settings::for_matrices(Solver::Fast));
    let mut machine = machine.map_err(|error| Error::Invalid(error.message))?;
    machine.run(u64::MAX);
    Ok(machine)
}
