//! `absdb flow`: the source, annotated with what holds before each line.

use absdb_sessions::{Cutoff, Error};
use clap::Args;

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::text::{self, Page};
use crate::{gpu, progress};

#[derive(Args)]
#[group(id = "flow")]
pub struct Arguments {
    #[command(flatten)]
    program: Files,
    /// Show only the functions of this name; the top level is `top-level`
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let mut machine = options.setup(&arguments.program.files)?.machine()?;
    gpu::solve(&mut machine, options.limits())?;
    let solved = progress::watch(|monitor| options.limits().solve(&mut machine, monitor));
    let Some(flow) = machine.flow(arguments.function.as_deref()).map_err(Error::from)? else {
        let cutoff = solved.err().unwrap_or(Cutoff::Interrupt);
        let mut error = Error::from(cutoff);
        error.message = format!("the analysis was {cutoff}, and flow analysis needs its fixpoint");
        Page::of_error(&error).eprint();
        return Ok(Status::Incomplete);
    };
    if options.json {
        text::print_json(&flow)?;
    } else {
        let mut page = Page::default();
        page.flow(&flow, machine.program());
        page.print()?;
    }
    Ok(Status::Done)
}
