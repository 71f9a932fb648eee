//! `absdb shape`: aliases, escapes and the lifetimes of objects.

use absdb_sessions::Error;
use clap::Args;

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::text::{self, Page};
use crate::{gpu, progress};

#[derive(Args)]
#[group(id = "shape")]
pub struct Arguments {
    #[command(flatten)]
    program: Files,
    /// Show only this function, with its objects and aliases at each line
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let mut machine = options.setup(&arguments.program.files)?.machine()?;
    let function = arguments.function.as_deref();
    // A mistake in the request should not wait for the analysis.
    machine.shapes(function).map_err(Error::from)?;
    gpu::solve(&mut machine, options.limits())?;
    let cutoff = progress::watch(|monitor| options.limits().solve(&mut machine, monitor)).err();
    let shapes = machine.shapes(function).map_err(Error::from)?;
    let mut page = Page::default();
    if options.json {
        text::print_json(&shapes)?;
    } else {
        page.shapes(&shapes, function.is_some(), machine.program());
        std::mem::take(&mut page).print()?;
    }
    let Some(cutoff) = cutoff else { return Ok(Status::Done) };
    page.cutoff(cutoff, &options.limits());
    page.eprint();
    Ok(Status::Incomplete)
}
