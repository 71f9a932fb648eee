//! `absdb run` and `:run`: the program for real, on this computer's files and clock.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use absdb_engine::{Host, Outcome, Position, Program};
use absdb_sessions::{Culprit, Cutoff, Error, Limits};

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::progress;
use crate::text::Page;

/// Reading the memory gauge is a system call, so the limits are looked at no more often than this.
const LIMIT_INTERVAL: Duration = Duration::from_millis(5);

pub fn main(arguments: &Files, options: &Options) -> Result<Status, Fatal> {
    let program = options.setup(&arguments.files)?.program()?;
    let (mut input, mut output) = (io::stdin().lock(), stdout());
    let mut computer = Computer::new(&mut input, &mut output, options.limits());
    let outcome = program.run(&mut computer);
    let ending = computer.ending(outcome, &program);
    output.flush()?;
    Ok(match ending {
        Ok(Ending::Value(_)) => Status::Done,
        Ok(Ending::Exit(status)) => Status::Exited(status as u8),
        Err(error) => {
            Page::of_error(&error).eprint();
            Status::Failed.unless_cut_off(&error)
        }
    })
}

/// Standard output, written by lines to a terminal and by blocks to anything else.
pub fn stdout() -> Box<dyn Write> {
    let stdout = io::stdout().lock();
    if stdout.is_terminal() { Box::new(stdout) } else { Box::new(BufWriter::new(stdout)) }
}

/// An error that points at a form of the program.
pub fn error_at(program: &Program, at: Position, message: String) -> Error {
    let line = program.line(at.file, at.line).unwrap_or_default().to_owned();
    let mut error = Error::new(message);
    error.culprit = Some(Box::new(Culprit::Source(at, line)));
    error
}

/// An error that says which work was cut off, and what follows from that.
pub fn cut_off(cutoff: Cutoff, work: &str, consequence: &str) -> Error {
    let mut error = Error::from(cutoff);
    error.message = format!("the {work} was {cutoff}, so {consequence}");
    error
}

/// How a run ended, if no error or limit ended it.
pub enum Ending {
    /// The last form's value, as `write` prints it.
    Value(String),
    Exit(i32),
}

/// The real surroundings of a run.
pub struct Computer<'a> {
    input: &'a mut dyn Read,
    output: &'a mut dyn Write,
    errors: io::Stderr,
    limits: Limits,
    start: Instant,
    next_check: Duration,
    cutoff: Option<Cutoff>,
}

impl<'a> Computer<'a> {
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write, limits: Limits) -> Self {
        let start = Instant::now();
        Self { input, output, errors: io::stderr(), limits, start, next_check: Duration::ZERO, cutoff: None }
    }

    /// What has stopped the run, if anything has.
    pub fn cutoff(&self) -> Option<Cutoff> {
        self.cutoff
    }

    /// Sorts the outcome of a run on this computer into success and failure.
    pub fn ending(&self, outcome: Outcome, program: &Program) -> Result<Ending, Error> {
        match outcome {
            Outcome::Finished(value) => Ok(Ending::Value(value)),
            Outcome::Exited(status) => Ok(Ending::Exit(status)),
            Outcome::Failed { at, message, help, .. } => {
                let mut error = error_at(program, at, message);
                error.help = help;
                Err(error)
            }
            _ => Err(cut_off(self.cutoff.unwrap_or(Cutoff::Interrupt), "run", "its output is incomplete")),
        }
    }
}

impl Host for Computer<'_> {
    fn stdin(&mut self) -> &mut dyn Read {
        self.input
    }

    fn stdout(&mut self) -> &mut dyn Write {
        self.output
    }

    fn stderr(&mut self) -> &mut dyn Write {
        &mut self.errors
    }

    fn open(&mut self, path: &str) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(File::open(path)?))
    }

    fn create(&mut self, path: &str) -> io::Result<Box<dyn Write>> {
        Ok(Box::new(BufWriter::new(File::create(path)?)))
    }

    fn delete(&mut self, path: &str) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn exists(&mut self, path: &str) -> bool {
        Path::new(path).exists()
    }

    fn environment(&mut self) -> Vec<(String, String)> {
        let text = |raw: std::ffi::OsString| raw.to_string_lossy().into_owned();
        std::env::vars_os().map(|(name, value)| (text(name), text(value))).collect()
    }

    fn now(&mut self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn interrupted(&mut self) -> bool {
        let elapsed = self.start.elapsed();
        if self.cutoff.is_none() && elapsed >= self.next_check {
            self.next_check = elapsed + LIMIT_INTERVAL;
            self.cutoff = progress::take_ctrl_c().then_some(Cutoff::Interrupt).or(self.limits.passed_since(self.start));
        }
        self.cutoff.is_some()
    }
}

/// Notes whether the program left its last line open, so that what follows can start on a new one.
pub struct WholeLines<'a> {
    inner: Box<dyn Write + 'a>,
    is_open: bool,
}

impl<'a> WholeLines<'a> {
    pub fn new(inner: Box<dyn Write + 'a>) -> Self {
        Self { inner, is_open: false }
    }

    pub fn finish(mut self, close_line: bool) -> io::Result<()> {
        if close_line && self.is_open {
            self.write_all(b"\n")?;
        }
        self.flush()
    }
}

impl Write for WholeLines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.is_open = bytes[..written].last().map_or(self.is_open, |&last| last != b'\n');
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
