//! `absdb bench --gpu`: the matrix solvers beside `fast` as a program grows, and dynamic CSR beside plain CSR.

use absdb_gpu::{Benchmark, Clock, ProgramTimes, SparseTimes};
use absdb_sessions::Error;
use serde::Serialize;

use super::table::{figure, times};
use crate::cli::Options;
use crate::exit::{Fatal, Status};
use crate::text::{self, BAD, PLAIN, Page, STRONG, VALUE, cell};

#[derive(Serialize)]
struct Output<'a> {
    format: u32,
    runs: u16,
    #[serde(flatten)]
    benchmark: &'a Benchmark,
}

pub fn main(functions: u32, runs: u16, options: &Options) -> Result<Status, Fatal> {
    let benchmark = Benchmark::measure(options.limits().adapters, functions, runs).map_err(Error::from)?;
    if options.json {
        text::print_json(&Output { format: 1, runs, benchmark: &benchmark })?;
    } else {
        let mut page = Page::default();
        benchmark.adapters.iter().for_each(|adapter| page.line(STRONG, adapter));
        let clock = if benchmark.clock == Clock::Cpu { "the CPU time of all threads" } else { "wall-clock time" };
        page.line(PLAIN, format!("each figure is a median of {clock}"));
        page.end();
        write_programs(&mut page, &benchmark.programs);
        write_matrices(&mut page, &benchmark.matrices);
        page.print()?;
    }
    Ok(if benchmark.programs.iter().all(|program| program.agrees) { Status::Done } else { Status::Failed })
}

fn write_programs(page: &mut Page, programs: &[ProgramTimes]) {
    let headings =
        ["functions", "rules", "rounds", "fast ms", "matrix ms", "gpu ms", "to start", "gpu over matrix", ""];
    let cells = |program: &ProgramTimes| {
        [
            cell(PLAIN, program.functions),
            cell(PLAIN, program.rules),
            cell(PLAIN, program.rounds),
            cell(PLAIN, figure(program.fast_ms)),
            cell(PLAIN, figure(program.matrix_ms)),
            cell(PLAIN, figure(program.gpu_ms)),
            cell(PLAIN, figure(program.start_ms)),
            cell(VALUE, times(program.gpu_ms / program.matrix_ms)),
            cell(BAD, if program.agrees { "" } else { "the results differ" }),
        ]
    };
    page.table(0, std::iter::once(headings.map(|heading| cell(STRONG, heading))).chain(programs.iter().map(cells)));
}

fn write_matrices(page: &mut Page, matrices: &[SparseTimes]) {
    for matrix in matrices {
        let SparseTimes { shape, rows, entries, batch, .. } = matrix;
        page.end();
        page.line(STRONG, format!("{shape}: {rows} rows, {entries} entries, and batches of {batch}"));
        let over = |time: f64, base: f64, name| format!("{:.3}× {name}", time / base);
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
