//! The REPL's loop, apart from line editing: a line in, a session command done, its answer shown.
//!
//! A command that fails is reported and the loop goes on. In JSON, each command is answered by exactly one line.

use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::ops::ControlFlow;

use absdb_engine::inspect::Lexeme;
use absdb_engine::{Language, Source};
use absdb_sessions::{Command, Error, Reply, Request, Session};
use clap::{Args, CommandFactory};
use encoding_rs_io::DecodeReaderBytesBuilder;
use serde_json::{Value, json};

use crate::cli::{Cli, Options};
use crate::exit::{Fatal, Status};
use crate::run::{Computer, Ending, WholeLines};
use crate::text::{self, Page};
use crate::verify::Check;
use crate::{progress, prompt, replay, run};

#[derive(Args)]
#[group(id = "repl")]
pub struct Arguments {
    /// The program, or one saved .ron session
    #[arg(value_name = "FILE")]
    files: Vec<String>,
    /// Do this instead of reading commands; may be given several times
    #[arg(short = 'c', long = "command", value_name = "COMMAND", allow_hyphen_values = true)]
    commands: Vec<String>,
    /// Print each command of a script before its answer
    #[arg(long)]
    echo: bool,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let is_piped = arguments.commands.is_empty() && !io::stdin().is_terminal();
    let mut console = Console { is_piped, echo: arguments.echo, ..Console::open(&arguments.files, options)? };
    if is_piped {
        let in_utf8 = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(io::stdin());
        _ = console.script(BufReader::new(in_utf8))?;
    } else if arguments.commands.is_empty() {
        progress::catching_ctrl_c(|| prompt::interact(&mut console))?;
        return Ok(Status::Done);
    }
    for command in &arguments.commands {
        if console.script(command.as_bytes())?.is_break() {
            break;
        }
    }
    Ok(match console {
        Console { failed: true, .. } => Status::Failed,
        Console { stopped_short: true, .. } | Console { gave_up: true, .. } => Status::Incomplete,
        _ => Status::Done,
    })
}

/// Whether `entry` is code with an open bracket, block or string, so that another line must follow.
pub fn is_unfinished(entry: &str, language: Language) -> bool {
    matches!(entry.parse(), Ok(Command::Code(code) | Command::Print(code)) if language.is_unfinished(&code))
}

/// Whether `entry` is only comments. One that starts with `;` is so in any script, since a script may change languages.
fn is_blank(entry: &str, language: Language) -> bool {
    let is_idle = |(lexeme, text): &(Lexeme, &str)| *lexeme == Lexeme::Comment || text.trim().is_empty();
    entry.lines().all(|line| line.trim().is_empty() || line.trim().starts_with(';'))
        || (language == Language::Julia
            && !language.is_unfinished(entry)
            && language.lexemes(entry).iter().all(is_idle))
}

pub struct Console {
    pub session: Session,
    pub json: bool,
    /// Whether standard input is the script, so that the program cannot have it.
    is_piped: bool,
    echo: bool,
    failed: bool,
    /// Whether the last move was cut off. A later move can make up for that.
    stopped_short: bool,
    /// Whether any other work was cut off.
    gave_up: bool,
}

/// What a command came to.
pub enum Answer {
    Reply(Reply),
    /// The work of the console itself: a sentence for people, and fields for JSON.
    Local(String, Value),
}

impl Console {
    pub fn open(files: &[String], options: &Options) -> Result<Self, Error> {
        let (session, json) = (open(files, options)?, options.json);
        Ok(Self { session, json, is_piped: false, echo: false, failed: false, stopped_short: false, gave_up: false })
    }

    /// Does one entry, which may span lines. It breaks if the user is leaving.
    fn enter(&mut self, entry: &str) -> io::Result<ControlFlow<()>> {
        if is_blank(entry, self.session.program().language()) {
            return Ok(ControlFlow::Continue(()));
        }
        if self.echo && !self.json {
            Page::of_entry(entry).print()?;
        }
        let reply =
            entry.parse().and_then(|command| progress::watch(|monitor| self.session.execute(&command, monitor)));
        let outcome = match reply {
            Ok(Reply::Request { request }) => self.carry_out(request)?,
            reply => reply.map(Answer::Reply),
        };
        let is_leaving = matches!(outcome, Ok(Answer::Reply(Reply::Request { request: Request::Quit })));
        match &outcome {
            Ok(Answer::Reply(Reply::Moved { stop, .. } | Reply::Refined { stop, .. })) => {
                self.stopped_short = stop.cutoff.is_some();
            }
            Ok(Answer::Reply(Reply::Matrices { .. })) => self.stopped_short = false,
            Ok(Answer::Reply(Reply::Comparison { comparison })) => self.gave_up |= !comparison.is_complete(),
            Err(error) if error.cutoff.is_some() => self.gave_up = true,
            Err(_) => self.failed = true,
            Ok(_) => {}
        }
        if self.json {
            text::print_json(&json_line(entry, &outcome, &self.session))?;
        } else {
            show(&outcome, &self.session)?;
        }
        Ok(if is_leaving { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    /// Does each entry in `lines`. It breaks if the user is leaving.
    pub fn script(&mut self, lines: impl BufRead) -> io::Result<ControlFlow<()>> {
        let mut entry = String::new();
        for line in bounded_lines(lines).flat_map(decoded) {
            let line = line?;
            // A command in the first column ends unfinished code, so one missing bracket does not swallow the script.
            if line.strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic)) {
                _ = self.enter(&std::mem::take(&mut entry))?;
            }
            entry.extend([&line, "\n"]);
            let is_whole = !is_unfinished(&entry, self.session.program().language());
            if is_whole && self.enter(&std::mem::take(&mut entry))?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        self.enter(&entry)
    }

    fn program_input(&self) -> Box<dyn Read> {
        if self.is_piped { Box::new(io::empty()) } else { Box::new(io::stdin()) }
    }

    fn verify(&self) -> Result<Answer, Error> {
        let check = Check::of(self.session.machine().clone(), self.session.limits, &mut self.program_input())?;
        check.problem().map_or_else(|| Ok(Answer::Local(check.summary(), json!({ "verify": check.json() }))), Err)
    }

    /// Does what the session has left to its front end.
    pub fn carry_out(&mut self, request: Request) -> io::Result<Result<Answer, Error>> {
        match request {
            Request::Run => self.run(),
            Request::Verify => Ok(self.verify()),
            Request::Replay(path) => self.replay(&path),
            Request::Tui => self.tui(),
            Request::View(function) => Ok(crate::view::open(&mut self.session, function).map(Answer::Reply)),
            request => Ok(Ok(Answer::Reply(Reply::Request { request }))),
        }
    }

    fn run(&mut self) -> io::Result<Result<Answer, Error>> {
        let mut input = self.program_input();
        let mut captured = Vec::new();
        let mut output = WholeLines::new(if self.json { Box::new(&mut captured) } else { run::stdout() });
        let program = self.session.program();
        let mut computer = Computer::new(&mut input, &mut output, self.session.limits);
        let outcome = progress::catching_ctrl_c(|| program.run(&mut computer));
        let ending = computer.ending(outcome, program);
        output.finish(!self.json)?;
        let output = String::from_utf8_lossy(&captured);
        Ok(ending.map(|ending| match ending {
            Ending::Value(value) => Answer::Local(
                format!("the run ended; its result is {value}"),
                json!({ "output": output, "result": value }),
            ),
            Ending::Exit(status) => Answer::Local(
                format!("the run exited with status {status}"),
                json!({ "output": output, "exit": status }),
            ),
        }))
    }

    fn replay(&mut self, path: &str) -> io::Result<Result<Answer, Error>> {
        let mut transcript = Vec::new();
        let mut viewer = if self.json { replay::Viewer::Collect(&mut transcript) } else { replay::Viewer::Text };
        let mut replay = match absdb_sessions::Replay::open(path, self.session.limits) {
            Ok(replay) => replay,
            Err(error) => return Ok(Err(error)),
        };
        Ok(replay::play(&mut replay, &mut viewer, false)?.map(|verdict| {
            self.session = replay.into_session();
            Answer::Local(verdict, json!({ "transcript": transcript }))
        }))
    }
}

/// Prints the outcome of a command as text.
pub fn show(outcome: &Result<Answer, Error>, session: &Session) -> io::Result<()> {
    let mut page = Page::default();
    match outcome {
        Ok(Answer::Reply(reply)) => page.reply(reply, session),
        Ok(Answer::Local(note, _)) => page.lines(note),
        Err(error) => Page::of_error(error).eprint(),
    }
    page.print()
}

/// The outcome of a command as its line of JSON.
pub fn json_line(entry: &str, outcome: &Result<Answer, Error>, session: &Session) -> Value {
    let mut line =
        json!({ "format": 1, "command": entry.trim(), "ok": outcome.is_ok(), "step": session.machine().steps() });
    let more = match outcome {
        Ok(Answer::Reply(reply)) => json!(reply),
        Ok(Answer::Local(_, fields)) => fields.clone(),
        Err(error) => json!({ "error": error.to_string() }),
    };
    if let (Value::Object(line), Value::Object(more)) = (&mut line, more) {
        line.extend(more);
    }
    line
}

fn open(files: &[String], options: &Options) -> Result<Session, Error> {
    if let [path] = files
        && Session::is_saved_at(path)
    {
        options.forbid_settings()?;
        let (session, notes) = progress::watch(|monitor| Session::open(path, options.limits(), monitor))?;
        notes.iter().for_each(|note| Page::of_warning(note).eprint());
        return Ok(session);
    }
    let mut session = Session::new(options.setup(files)?).map_err(|error| with_likely_subcommand(error, files))?;
    session.limits = options.limits();
    Ok(session)
}

/// A mistyped subcommand looks like a missing file.
fn with_likely_subcommand(error: Error, files: &[String]) -> Error {
    let cli = Cli::command();
    let missing = files.first().filter(|first| !std::path::Path::new(first).exists());
    match missing.and_then(|word| absdb_engine::closest(word, cli.get_subcommands().map(clap::Command::get_name))) {
        Some(name) => error.help(format!("did you mean `absdb {name}`?")),
        None => error,
    }
}

/// What lies between line feeds. Input that never has one ends in an error, rather than filling memory.
fn bounded_lines(mut input: impl BufRead) -> impl Iterator<Item = io::Result<Vec<u8>>> {
    const MAX_LINE_BYTES: u64 = 64 << 20;
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        match input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line) {
            Ok(0) => None,
            Ok(length) if length as u64 == MAX_LINE_BYTES => {
                Some(Err(io::Error::other(format!("a line of the script is longer than {} MiB", MAX_LINE_BYTES >> 20))))
            }
            Ok(_) => {
                line.pop_if(|last| *last == b'\n');
                Some(Ok(line))
            }
            Err(error) => Some(Err(error)),
        }
    })
}

/// Decodes what lies between two line feeds as a source file would be. Other line ends may make several lines of it.
fn decoded(bytes: io::Result<Vec<u8>>) -> Vec<io::Result<String>> {
    let with_its_end = |bytes: Vec<u8>| Source::decode("the script", &[&bytes[..], b"\n"].concat());
    match bytes.and_then(|bytes| with_its_end(bytes).map_err(io::Error::other)) {
        Ok(source) => source.text().lines().map(|line| Ok(line.to_owned())).collect(),
        Err(error) => vec![Err(error)],
    }
}
