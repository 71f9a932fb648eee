//! `absdb types`: the inferred signatures of a Julia program's functions.

use absdb_sessions::Error;
use clap::Args;
use serde_json::json;

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::progress;
use crate::text::{self, Page};

#[derive(Args)]
#[group(id = "types")]
pub struct Arguments {
    #[command(flatten)]
    program: Files,
    /// Show only the methods of this function
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let mut machine = options.setup(&arguments.program.files)?.machine()?;
    let function = arguments.function.as_deref();
    // A mistake in the request should not wait for the analysis.
    machine.types(function).map_err(Error::from)?;
    let cutoff = progress::watch(|monitor| options.limits().solve(&mut machine, monitor)).err();
    let (functions, complete) = (machine.types(function).map_err(Error::from)?, machine.is_done());
    let mut page = Page::default();
    if options.json {
        let (settings, assumptions) = (machine.settings(), machine.brief_report().assumptions);
        text::print_json(&json!({
            "format": 1, "complete": complete, "settings": settings, "functions": functions, "assumptions": assumptions,
        }))?;
    } else {
        page.types(&functions, &machine);
        std::mem::take(&mut page).print()?;
    }
    let Some(cutoff) = cutoff else { return Ok(Status::Done) };
    page.cutoff(cutoff, &options.limits());
    page.eprint();
    Ok(Status::Incomplete)
}
