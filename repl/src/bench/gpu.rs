//! `absdb bench --gpu`: the matrix solvers beside `fast` as a program grows, and dynamic CSR beside plain CSR.

use std::fmt::Write;

use absdb_engine::{Input, Program, Solver, Source};
use absdb_gpu::{Adapter, SparseFigures, SparseTimes};
use absdb_sessions::{Error, Limits};
use serde::Serialize;
use serde_json::json;

use super::middle;
use super::table::{figure, times};
use crate::cli::Options;
use crate::exit::{Fatal, Status};
use crate::progress;
use crate::text::{self, BAD, PLAIN, Page, STRONG, VALUE, cell};

/// The functions of the smallest program. Each later one has twice as many.
const SMALLEST: u32 = 32;

/// Median times on one program.
#[derive(Serialize)]
struct Growth {
    functions: u32,
    dynamic_entries: u64,
    rounds: u64,
    fast_ms: f64,
    matrix_ms: f64,
    gpu_ms: f64,
    /// The share of `gpu_ms` that opens the devices.
    open_ms: f64,
    agrees: bool,
}

pub fn main(largest: u32, runs: u16, options: &Options) -> Result<Status, Fatal> {
    // With no adapter, `matrix` would stand in for `gpu`.
    Adapter::all().map_err(Error::from)?;
    let sizes = std::iter::successors(Some(SMALLEST.min(largest)), |size| size.checked_mul(2));
    let sizes = sizes.take_while(|&size| size <= largest);
    let programs: Vec<_> = sizes.map(|size| race(size, runs, options.limits())).collect::<Result<_, _>>()?;
    let sparse = SparseFigures::measure(options.limits().adapters, runs).map_err(Error::from)?;
    if options.json {
        let SparseFigures { adapters, matrices, .. } = &sparse;
        text::print_json(
            &json!({ "format": 1, "runs": runs, "adapters": adapters, "programs": programs, "matrices": matrices }),
        )?;
    } else {
        let mut page = Page::default();
        sparse.adapters.iter().for_each(|adapter| page.line(STRONG, adapter));
        page.end();
        write_programs(&mut page, &programs);
        page.end();
        write_matrices(&mut page, &sparse.matrices);
        page.print()?;
    }
    Ok(if programs.iter().all(|growth| growth.agrees) { Status::Done } else { Status::Failed })
}

/// 0-CFA's cubic case: every function gets to every call, and every pair to every `car`.
fn tangle(functions: u32) -> String {
    let mut text = "(define (pass x) x)\n".to_owned();
    for number in 0..functions {
        _ = writeln!(text, "(define (f{number} p) (if (pair? p) (cons (car p) f{number}) p))");
        _ = writeln!(text, "(define r{number} (pass ((pass f{number}) (pass (cons {number} '())))))");
    }
    text
}

fn race(functions: u32, runs: u16, limits: Limits) -> Result<Growth, Error> {
    let input = Input::new(vec![Source::new("tangle.scm", &tangle(functions))]);
    let program = Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into()))?;
    let solve = |solver| {
        let (machine, summary) = progress::watch(|monitor| limits.solve_by_matrices(&program, solver, monitor))?;
        Ok::<_, Error>((machine.stats().solve_ms, summary))
    };
    let turn = |_| Ok([solve(Solver::Matrix)?, solve(Solver::Gpu)?]);
    let turns: Vec<_> = (0..runs).map(turn).collect::<Result<_, Error>>()?;
    let [_, (_, gpu)] = &turns[0];
    Ok(Growth {
        functions,
        dynamic_entries: gpu.matrices.dynamic_entries,
        rounds: gpu.matrices.rounds,
        fast_ms: middle(turns.iter().map(|[(_, matrix), _]| matrix.stats.fast_ms)),
        matrix_ms: middle(turns.iter().map(|[(time, _), _]| *time)),
        gpu_ms: middle(turns.iter().map(|[_, (time, _)]| *time)),
        open_ms: middle(turns.iter().map(|[_, (_, gpu)]| gpu.stats.solver.open_ms)),
        agrees: turns.iter().flatten().all(|(_, summary)| summary.agrees),
    })
}

fn write_programs(page: &mut Page, programs: &[Growth]) {
    let headings =
        ["functions", "rules", "rounds", "fast ms", "matrix ms", "gpu ms", "of which opening", "gpu over matrix", ""];
    let cells = |growth: &Growth| {
        [
            cell(PLAIN, growth.functions),
            cell(PLAIN, growth.dynamic_entries),
            cell(PLAIN, growth.rounds),
            cell(PLAIN, figure(growth.fast_ms)),
            cell(PLAIN, figure(growth.matrix_ms)),
            cell(PLAIN, figure(growth.gpu_ms)),
            cell(PLAIN, figure(growth.open_ms)),
            cell(VALUE, times(growth.gpu_ms / growth.matrix_ms)),
            cell(BAD, if growth.agrees { "" } else { "the results differ" }),
        ]
    };
    page.table(0, std::iter::once(headings.map(|heading| cell(STRONG, heading))).chain(programs.iter().map(cells)));
}

fn write_matrices(page: &mut Page, matrices: &[SparseTimes]) {
    for matrix in matrices {
        let SparseTimes { shape, rows, entries, batch, .. } = matrix;
        page.line(STRONG, format!("{shape}: {rows} rows, {entries} entries, and batches of {batch}"));
        let over = |time: f64, base: f64, name| format!("{} {name}", times(time / base));
        let rows = [
            ("insert a batch", matrix.insert_ms, String::new()),
            ("rebuild a CSR with it", matrix.rebuild_ms, over(matrix.rebuild_ms, matrix.insert_ms, "inserting")),
            ("SpMV, plain CSR", matrix.plain_ms, String::new()),
            ("SpMV, defragmented", matrix.defragmented_ms, over(matrix.defragmented_ms, matrix.plain_ms, "plain")),
            (
                "SpMV, fragmented",
                matrix.fragmented_ms,
                over(matrix.fragmented_ms, matrix.defragmented_ms, "defragmented"),
            ),
            ("defragment", matrix.defragment_ms, String::new()),
            ("SpMM", matrix.square_ms, String::new()),
        ];
        let cells =
            |(name, time, ratio)| [cell(PLAIN, name), cell(PLAIN, format!("{} ms", figure(time))), cell(VALUE, ratio)];
        page.table(2, rows.map(cells));
    }
}
