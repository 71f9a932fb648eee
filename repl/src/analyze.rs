//! `absdb analyze`: run to the fixpoint and report.

use clap::{Args, ValueEnum};

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::text::{self, Page};
use crate::{progress, sarif};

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
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Level {
    Certain,
    Possible,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let mut machine = options.setup(&arguments.program.files)?.machine()?;
    let cutoff = progress::watch(|monitor| options.limits().solve(&mut machine, monitor)).err();
    let report = machine.report();

    let mut page = Page::default();
    if arguments.sarif {
        text::print_json(&sarif::log(&report))?;
    } else if options.json {
        text::print_json(&report)?;
    } else {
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
