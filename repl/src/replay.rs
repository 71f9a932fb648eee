//! `absdb replay` and `:replay`: a saved session's transcript.

use std::io::{self, IsTerminal};

use absdb_sessions::{Error, Replay};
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
    let mut replay = Replay::open(&arguments.file, options.limits())?;
    if arguments.step && io::stdin().is_terminal() {
        Page::of_note("press Enter for each command, or Ctrl-D for all the rest").eprint();
    }
    let mut viewer = if options.json { Viewer::Json } else { Viewer::Text };
    let (page, status) = match play(&mut replay, &mut viewer, arguments.step)? {
        Ok(verdict) => (Page::of_note(&verdict), if replay.has_strayed() { Status::Failed } else { Status::Done }),
        Err(error) => (Page::of_error(&error), Status::Failed.unless_cut_off(&error)),
    };
    page.eprint();
    Ok(status)
}

/// Shows every command and its answer, and gives a sentence on how it went.
pub fn play(replay: &mut Replay, viewer: &mut Viewer<'_>, mut waits: bool) -> io::Result<Result<String, Error>> {
    let (mut count, mut has_warned) = (0, false);
    loop {
        if let Some(caveat) = replay.caveat().filter(|_| !has_warned) {
            Page::of_warning(&caveat).eprint();
            has_warned = true;
        }
        let entry = replay.upcoming().map(str::to_owned);
        if let Some(entry) = &entry {
            waits = waits && io::stdin().read_line(&mut String::new())? > 0;
            if let Viewer::Text = viewer {
                Page::of_entry(entry).print()?;
            }
        }
        let line = |outcome, replay: &Replay| {
            console::json_line(entry.as_deref().unwrap_or_default(), &outcome, replay.session())
        };
        let outcome = match progress::watch(|monitor| replay.advance(monitor)) {
            Ok(Some(outcome)) => outcome.map(Answer::Reply),
            Ok(None) => break,
            Err(error) => {
                if let Viewer::Json = viewer {
                    text::print_json(&line(Err(error.clone()), replay))?;
                }
                return Ok(Err(error));
            }
        };
        match viewer {
            Viewer::Text => console::show(&outcome, replay.session())?,
            Viewer::Json => text::print_json(&line(outcome, replay))?,
            Viewer::Collect(lines) => lines.push(line(outcome, replay)),
        }
        count += 1;
    }
    let manner = if has_warned { "without holding them to the record" } else { "as recorded" };
    Ok(Ok(format!("replayed {} {manner}", text::count(count, "command"))))
}
