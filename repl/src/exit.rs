//! How the process ends.

use std::io;
use std::process::ExitCode;

use absdb_sessions::Error;

use crate::text::Page;

/// The exit statuses, which scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// With or without alarms.
    Done,
    /// The program, a script's command, a replay or `--deny` failed.
    Failed,
    BadInput,
    /// Stopped at a limit.
    Incomplete,
    /// The program's own, from `exit`.
    Exited(u8),
}

/// What ends a subcommand early.
pub enum Fatal {
    Input(Error),
    Io(io::Error),
}

impl Status {
    /// The status for `error`: this one, unless the error is only that work was cut off.
    pub fn unless_cut_off(self, error: &Error) -> Self {
        if error.cutoff.is_some() { Self::Incomplete } else { self }
    }
}

/// Reports a fatal error, if there was one, and gives the status.
pub fn code(outcome: Result<Status, Fatal>) -> ExitCode {
    let status = match outcome {
        Ok(status) => status,
        Err(Fatal::Input(error)) => {
            Page::of_error(&error).eprint();
            Status::BadInput.unless_cut_off(&error)
        }
        // A reader such as `head` has seen enough.
        Err(Fatal::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Done,
        Err(Fatal::Io(error)) => {
            Page::of_error(&Error::new(error.to_string())).eprint();
            Status::Failed
        }
    };
    ExitCode::from(match status {
        Status::Done => 0,
        Status::Failed => 1,
        Status::BadInput => 2,
        Status::Incomplete => 3,
        Status::Exited(code) => code,
    })
}

impl From<Error> for Fatal {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Fatal {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}
