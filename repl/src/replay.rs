//! `absdb replay` and `:replay`: a saved session's transcript.

use std::io::{self, IsTerminal};

use absdb_sessions::{Error, Replay, Session};
use clap::Args;
use serde_json::Value;

use crate::cli::Options;
use crate::console::{self, Answer};
use crate::exit::{Fatal, Status};
use crate::progress;
use crate::text::{self, Page};

#[derive(Args)]
#[group(id = "replay")]
pub struct Arguments {
    /// A file that :save wrote
    #[arg(value_name = "SESSION")]
    file: String,
    /// Wait for Enter before each command
    #[arg(long)]
    step: bool,
}

/// Where a transcript goes.
pub enum Viewer<'a> {
    Text,
    Json,
    Collect(&'a mut Vec<Value>),
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    options.forbid_settings()?;
    let replay = Replay::open(&arguments.file, options.limits())?;
    if arguments.step && io::stdin().is_terminal() {
        Page::of_note("press Enter for each command, or Ctrl-D for all the rest").eprint();
    }
    let mut viewer = if options.json { Viewer::Json } else { Viewer::Text };
    let (page, status) = match play(replay, &mut viewer, arguments.step)? {
        Ok((_, verdict)) => (Page::of_note(&verdict), Status::Done),
        Err(error) => (Page::of_error(&error), Status::Failed.unless_cut_off(&error)),
    };
    page.eprint();
    Ok(status)
}

/// Shows every command and its answer. Gives the session at its end, and a sentence on how it went.
pub fn play(
    mut replay: Replay,
    viewer: &mut Viewer<'_>,
    mut waits: bool,
) -> io::Result<Result<(Session, String), Error>> {
    let caveat = replay.caveat();
    caveat.iter().for_each(|caveat| Page::of_warning(caveat).eprint());
    let mut count = 0;
    while let Some(entry) = replay.upcoming().map(str::to_owned) {
        waits = waits && io::stdin().read_line(&mut String::new())? > 0;
        if let Viewer::Text = viewer {
            Page::of_entry(&entry).print()?;
        }
        let outcome = match progress::watch(|monitor| replay.advance(monitor)) {
            Ok(Some(outcome)) => outcome.map(Answer::Reply),
            Ok(None) => break,
            Err(error) => {
                if let Viewer::Json = viewer {
                    text::print_json(&console::json_line(&entry, &Err(error.clone()), replay.session()))?;
                }
                return Ok(Err(error));
            }
        };
        let line = || console::json_line(&entry, &outcome, replay.session());
        match viewer {
            Viewer::Text => console::show(&outcome, replay.session())?,
            Viewer::Json => text::print_json(&line())?,
            Viewer::Collect(lines) => lines.push(line()),
        }
        count += 1;
    }
    let manner = if caveat.is_some() { "without checking them" } else { "as recorded" };
    let verdict = format!("replayed {} {manner}", text::count(count, "command"));
    Ok(Ok((replay.into_session(), verdict)))
}
