//! `absdb completions` and `absdb man`: the files that go beside an installed binary, made from the command line's own
//! description.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::cli::Cli;
use crate::exit::{Fatal, Status};

#[derive(Args)]
pub struct Completions {
    shell: Shell,
}

#[derive(Args)]
pub struct Man {
    /// Write a page for each subcommand too, all into this folder
    folder: Option<PathBuf>,
}

pub fn completions(arguments: &Completions) -> Result<Status, Fatal> {
    // The generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "absdb", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Done)
}

pub fn man(arguments: &Man) -> Result<Status, Fatal> {
    match &arguments.folder {
        Some(folder) => std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
            .map_err(|error| io::Error::other(format!("cannot write to {}: {error}", folder.display())))?,
        None => clap_mangen::Man::new(Cli::command()).render(&mut io::stdout())?,
    }
    Ok(Status::Done)
}
