//! Why a command failed. A command that fails has changed nothing.

use std::fmt;
use std::ops::Range;

use absdb_engine::inspect::LookupError;
use absdb_engine::{LoadError, Position, SettingError};

use crate::Cutoff;

/// The most choices that an error lists. They may be all the functions of a program.
const MAX_CHOICES: usize = 30;

/// A failure, with its place and likely fix where those are known.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    /// What is wrong.
    pub message: String,
    /// The likely fix.
    pub help: Option<String>,
    /// The text at fault.
    pub culprit: Option<Box<Culprit>>,
    /// Set if nothing was wrong, but the work was stopped before it had an answer.
    pub cutoff: Option<Cutoff>,
}

/// The text that an [`Error`] points at.
#[derive(Clone, Debug)]
pub enum Culprit {
    /// A form in a file, and the line that it starts on.
    Source(Position, String),
    /// An argument, and the bytes of it that are wrong.
    Argument(String, Range<usize>),
}

impl Error {
    /// An error with no place.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, culprit: None, cutoff: None }
    }

    /// Adds the likely fix.
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// An error in `text`, which was meant as an allocator, a domain or another setting.
    pub fn in_setting(text: &str, error: SettingError) -> Self {
        let help = match error.choices.split_at_checked(MAX_CHOICES) {
            Some((some, rest @ [_, ..])) => {
                Some(format!("the choices are {} and {} more", some.join(", "), rest.len()))
            }
            _ => (!error.choices.is_empty()).then(|| format!("the choices are {}", error.choices.join(", "))),
        };
        let culprit = (!error.range.is_empty()).then(|| Box::new(Culprit::Argument(text.to_owned(), error.range)));
        Self { help, culprit, ..Self::new(error.message) }
    }
}

impl From<LoadError> for Error {
    fn from(error: LoadError) -> Self {
        let culprit = error.place.map(|place| Box::new(Culprit::Source(place.0, place.1)));
        Self { help: error.help, culprit, ..Self::new(error.message) }
    }
}

impl From<LookupError> for Error {
    fn from(error: LookupError) -> Self {
        Self { help: error.help, ..Self::new(error.message) }
    }
}

impl From<Cutoff> for Error {
    fn from(cutoff: Cutoff) -> Self {
        Self { cutoff: Some(cutoff), ..Self::new(format!("{cutoff} before there was an answer")) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Culprit::Source(at, _)) = self.culprit.as_deref() {
            write!(f, "{}:{}:{}: ", at.path, at.line, at.column)?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}

impl std::error::Error for Error {}
