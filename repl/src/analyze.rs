//! `absdb analyze`: run to the fixpoint and report.

use std::mem::ManuallyDrop;

use absdb_engine::{Machine, Refinement, Report};
use absdb_sessions::{Cutoff, Limits, Monitor};
use clap::{Args, ValueEnum};
use serde::Serialize;
use serde_json::{Value, json};

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::text::{self, Page};
use crate::{gpu, progress, sarif};

#[derive(Args)]
#[group(id = "analyze")]
pub struct Arguments {
    #[command(flatten)]
    program: Files,
    /// Fail if there is an alarm that is at least this sure
    #[arg(long, value_name = "LEVEL")]
    deny: Option<Level>,
    /// Print SARIF 2.1.0, for code scanners
    #[arg(long, conflicts_with = "json")]
    sarif: bool,
    /// Give finer allocators to the functions that need them to remove alarms, within a budget of steps
    #[arg(long, value_name = "STEPS", require_equals = true)]
    refine: Option<Option<u64>>,
}

#[derive(Serialize)]
struct Output<'a> {
    #[serde(flatten)]
    report: &'a Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    refinement: Option<&'a Refinement>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Level {
    Certain,
    Possible,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    // The process ends with this command, and frees a large machine faster than its parts could be dropped.
    let mut machine = ManuallyDrop::new(options.setup(&arguments.program.files)?.machine()?);
    if arguments.sarif {
        machine.record_history();
    }
    let (matrices, (refinement, cutoff)) = match gpu::solve(&mut machine, options.limits()) {
        Ok(matrices) => {
            (matrices, progress::watch(|monitor| solve(&mut machine, arguments, options.limits(), monitor)))
        }
        Err(error) if error.cutoff.is_some() => (None, (None, error.cutoff)),
        Err(error) => return Err(error.into()),
    };
    if arguments.sarif && cutoff.is_none() && (matrices.is_some() || refinement.is_some()) {
        retrace(&mut machine, options.limits());
    }
    let report = ManuallyDrop::new(if options.json { machine.report() } else { machine.brief_report() });

    let mut page = Page::default();
    if arguments.sarif {
        text::print_json(&sarif::log(&report, &machine))?;
    } else if options.json {
        let output = Output { report: &report, refinement: refinement.as_ref() };
        match &matrices {
            Some(matrices) => text::print_json(&merged(json!(output), json!(matrices)))?,
            None => text::print_json(&output)?,
        }
    } else {
        if let Some(matrices) = &matrices {
            page.matrices(matrices);
            page.end();
        }
        if let Some(refinement) = &refinement {
            page.refinement(refinement);
            page.end();
        }
        page.report(&report, machine.program());
        std::mem::take(&mut page).print()?;
    }
    if let Some(cutoff) = cutoff {
        page.cutoff(cutoff, &options.limits());
        page.eprint();
        return Ok(Status::Incomplete);
    }
    let is_denied = |level| report.alarms.iter().any(|alarm| alarm.certain || level == Level::Possible);
    Ok(if arguments.deny.is_some_and(is_denied) { Status::Failed } else { Status::Done })
}

/// Finds the same fixpoint again with a history, which SARIF's code flows need, unless a limit stops that.
fn retrace(machine: &mut Machine, limits: Limits) {
    let Ok(mut again) = Machine::new(machine.program(), machine.settings()) else { return };
    again.record_history();
    if progress::watch(|monitor| limits.solve(&mut again, monitor)).is_ok() {
        *machine = again;
    }
}

/// The fields of two objects, and likewise within a field that both have.
fn merged(mut object: Value, more: Value) -> Value {
    let (Value::Object(fields), Value::Object(more)) = (&mut object, &more) else { return more };
    for (name, value) in more {
        let field = fields.entry(name).or_insert(Value::Null);
        *field = merged(field.take(), value.clone());
    }
    object
}

fn solve(
    machine: &mut Machine,
    arguments: &Arguments,
    limits: Limits,
    monitor: Monitor<'_>,
) -> (Option<Refinement>, Option<Cutoff>) {
    let Some(budget) = arguments.refine else { return (None, limits.solve(machine, monitor).err()) };
    match limits.refine(machine, budget, monitor) {
        Ok((refinement, cutoff)) => (Some(refinement), cutoff),
        Err(cutoff) => (None, Some(cutoff)),
    }
}
