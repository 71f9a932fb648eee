//! `absdb bench`: time, memory and precision over a folder of programs, against other settings or another tool.
//!
//! The contestants take turns, so that whatever else the machine is doing slows them all alike.

mod contestant;
mod gpu;
mod table;

use std::path::{Path, PathBuf};

use absdb_sessions::Error;
use clap::Args;
use indicatif::ProgressBar;
use serde::Serialize;

use crate::cli::Options;
use crate::exit::{Fatal, Status};
use crate::text::{self, Page};
use contestant::{Contestant, Sample};

const EXTENSIONS: [&str; 5] = ["scm", "sch", "ss", "sld", "jl"];

#[derive(Args)]
#[group(id = "bench")]
pub struct Arguments {
    /// Programs of one file each, or folders of them
    #[arg(value_name = "PATH", required_unless_present = "gpu")]
    paths: Vec<PathBuf>,
    /// A file that is loaded after each program
    #[arg(long, value_name = "FILE")]
    then: Vec<String>,
    /// Also run absdb with these flags, such as '--solver widened'
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    against: Vec<String>,
    /// Also run this command, in which {} stands for the program
    #[arg(long, value_name = "COMMAND")]
    peer: Option<String>,
    /// The peer prints its time in milliseconds after this text [default: its process is timed]
    #[arg(long, value_name = "TEXT", requires = "peer")]
    peer_time: Option<String>,
    /// Instead measure the solver gpu, on programs that grow to this many functions, and its sparse matrices
    #[arg(long, value_name = "FUNCTIONS", num_args = 0..=1, default_missing_value = "512", require_equals = true)]
    #[arg(conflicts_with_all = ["paths", "then", "against", "peer"], value_parser = clap::value_parser!(u32).range(1..=4096))]
    gpu: Option<u32>,
    /// How often each contestant runs each program
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
}

/// How one contestant did on one program.
#[derive(Serialize)]
struct Row {
    program: String,
    contestant: String,
    #[serde(flatten)]
    median: Option<Sample>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(flatten)]
    ratios: Option<Ratios>,
}

/// A contestant's figures over those of the first one. There are none unless both finished.
#[derive(Clone, Copy, Serialize)]
struct Ratios {
    time_ratio: f64,
    memory_ratio: f64,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    if let Some(functions) = arguments.gpu {
        return gpu::main(functions, arguments.runs, options);
    }
    let (programs, contestants) = (programs(&arguments.paths)?, contestants(arguments, options)?);
    let bar = ProgressBar::new(programs.len() as u64);
    let race = |program: &PathBuf| race(program, &contestants, arguments.runs);
    let rows: Vec<Row> = bar.wrap_iter(programs.iter()).flat_map(race).collect();
    bar.finish_and_clear();
    if options.json {
        text::print_json(&serde_json::json!({ "format": 1, "runs": arguments.runs, "rows": rows }))?;
    } else {
        let mut page = Page::default();
        table::write(&mut page, &rows, &contestants[1..]);
        page.print()?;
    }
    Ok(if rows.iter().any(|row| row.error.is_some()) {
        Status::Failed
    } else if rows.iter().all(|row| row.median.is_some_and(is_complete)) {
        Status::Done
    } else {
        Status::Incomplete
    })
}

fn programs(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut programs = Vec::new();
    for path in paths {
        if path.is_file() {
            programs.push(path.clone());
            continue;
        }
        let entries =
            path.read_dir().map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        let is_program =
            |path: &PathBuf| path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known));
        let mut found: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_program).collect();
        if found.is_empty() {
            let help = format!("a program's name ends in .{}", EXTENSIONS.join(", ."));
            return Err(Error::new(format!("there are no programs in {}", path.display())).help(help));
        }
        found.sort();
        programs.append(&mut found);
    }
    Ok(programs)
}

fn contestants(arguments: &Arguments, options: &Options) -> Result<Vec<Contestant>, Fatal> {
    options.setup(&[])?;
    let common: Vec<_> = arguments.then.iter().cloned().chain(options.flags()).collect();
    let mut contestants = vec![Contestant::absdb("absdb", common.clone())?];
    for flags in &arguments.against {
        contestants.push(Contestant::absdb(flags, common.iter().cloned().chain(contestant::split(flags)?))?);
    }
    if let Some(command) = &arguments.peer {
        contestants.push(Contestant::peer(command, arguments.peer_time.clone())?);
    }
    Ok(contestants)
}

/// A contestant that fails, or stops at a limit, is not run again.
fn race(program: &Path, contestants: &[Contestant], runs: u16) -> Vec<Row> {
    let mut results: Vec<Result<Vec<Sample>, String>> = vec![Ok(Vec::new()); contestants.len()];
    for _ in 0..runs {
        for (contestant, result) in contestants.iter().zip(&mut results) {
            let Some(samples) = result.as_mut().ok().filter(|so_far| so_far.iter().copied().all(is_complete)) else {
                continue;
            };
            match contestant.run(program) {
                Ok(sample) => samples.push(sample),
                Err(error) => *result = Err(error),
            }
        }
    }
    let base = results[0].as_deref().ok().map(median);
    let row = |(index, (contestant, result)): (usize, (&Contestant, Result<Vec<Sample>, String>))| {
        let median = result.as_deref().ok().map(median);
        Row {
            program: program.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            contestant: contestant.name.clone(),
            median,
            error: result.err(),
            ratios: median.zip(base).filter(|_| index > 0).and_then(|(own, base)| ratios(own, base)),
        }
    };
    contestants.iter().zip(results).enumerate().map(row).collect()
}

fn ratios(own: Sample, base: Sample) -> Option<Ratios> {
    let ratios = Ratios { time_ratio: own.time_ms / base.time_ms, memory_ratio: own.peak_mib / base.peak_mib };
    (is_complete(own) && is_complete(base)).then_some(ratios)
}

fn is_complete(sample: Sample) -> bool {
    sample.analysis.is_none_or(|analysis| analysis.complete)
}

/// Each figure is the median of its own kind.
fn median(samples: &[Sample]) -> Sample {
    let middle = |figure: fn(&Sample) -> f64| {
        let mut figures: Vec<_> = samples.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        f64::midpoint(figures[(figures.len() - 1) / 2], figures[figures.len() / 2])
    };
    Sample {
        time_ms: middle(|sample| sample.time_ms),
        process_ms: middle(|sample| sample.process_ms),
        peak_mib: middle(|sample| sample.peak_mib),
        analysis: samples[samples.len() - 1].analysis,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_figure_has_its_own_median() {
        let sample = |time_ms, peak_mib| Sample { time_ms, peak_mib, ..Sample::default() };
        let odd = median(&[sample(9.0, 1.0), sample(1.0, 2.0), sample(2.0, 30.0)]);
        assert_eq!((odd.time_ms, odd.peak_mib), (2.0, 2.0));
        assert_eq!(median(&[sample(4.0, 1.0), sample(1.0, 1.0)]).time_ms, 2.5);
    }
}
