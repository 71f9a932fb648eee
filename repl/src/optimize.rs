//! `absdb optimize`: the program with the proved rewrites applied, or the facts behind them.

use std::io::{self, IsTerminal, Write};

use absdb_sessions::{Cutoff, Error, Language};
use clap::Args;

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::text::{self, OVER_BUDGET, Page};
use crate::{gpu, progress};

#[derive(Args)]
#[group(id = "optimize")]
pub struct Arguments {
    #[command(flatten)]
    program: Files,
    /// How many bindings each policy may visit, after which the answer is "not proved" [default: 5000000]
    #[arg(long, value_name = "WORK")]
    budget: Option<u64>,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let mut machine = options.setup(&arguments.program.files)?.machine()?;
    if machine.program().language() != Language::Scheme {
        let message = format!("optimize rewrites only Scheme, and this program is in {}", machine.program().language());
        return Err(Error::new(message).help("`absdb types` shows where Julia's own compiler is held back").into());
    }
    gpu::solve(&mut machine, options.limits())?;
    let solved = progress::watch(|monitor| options.limits().solve(&mut machine, monitor));
    let Some(optimization) = machine.optimize(arguments.budget) else {
        let cutoff = solved.err().unwrap_or(Cutoff::Interrupt);
        let mut error = Error::from(cutoff);
        error.message = format!("the analysis was {cutoff}, so nothing is proved");
        Page::of_error(&error).eprint();
        return Ok(Status::Incomplete);
    };
    if options.json {
        text::print_json(&optimization)?;
    } else if io::stdout().is_terminal() {
        Page::of_note(&optimization.program).print()?;
    } else {
        // A page would escape control characters, and so change the program's strings.
        io::stdout().write_all(optimization.program.as_bytes())?;
        io::stdout().flush()?;
    }
    if !optimization.within_budget {
        Page::of_warning(OVER_BUDGET).eprint();
    }
    Ok(Status::Done)
}
