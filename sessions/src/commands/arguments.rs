//! The types that a command's arguments may have, each with its syntax.

use std::fmt::{self, Formatter};

use absdb_engine::{AllocSpec, Domain, Kont};

use crate::Error;

/// How far `:step` and `:back` go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stride {
    /// How many steps.
    pub count: u64,
    /// Whether steps inside library procedures count, and can be stopped at.
    pub library: bool,
}

/// The path of a file. At the prompt it is one word, or is in double quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FilePath(pub String);

/// What `:graph` draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphKind {
    /// The machine's states.
    States,
    /// Which function calls which.
    Calls,
    /// The blocks of each function.
    Cfg,
}

/// How far `:gpu` goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GpuMode {
    /// To the fixpoint.
    Solve,
    /// One round.
    Step,
}

pub(super) trait Argument: Sized {
    fn read(words: &mut Words<'_>) -> Result<Self, Error>;

    /// Writes each word with a space before it.
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result;
}

/// The part of a line that has not been read yet.
pub(super) struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text.trim())
    }

    pub fn end(&self) -> Result<(), Error> {
        if self.0.is_empty() { Ok(()) } else { Err(Error::new(format!("`{}` was not expected here", self.0))) }
    }

    fn rest(&mut self) -> Result<&'a str, Error> {
        if self.0.is_empty() { Err(Error::new("an argument is missing")) } else { Ok(std::mem::take(&mut self.0)) }
    }

    fn word(&mut self) -> Result<&'a str, Error> {
        let text = self.rest()?;
        let (word, rest) = match text.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').ok_or_else(|| Error::new("a closing quote is missing"))?,
            None => text.split_once(char::is_whitespace).unwrap_or((text, "")),
        };
        self.0 = rest.trim_start();
        Ok(word)
    }
}

impl Default for Stride {
    fn default() -> Self {
        Self { count: 1, library: false }
    }
}

impl Argument for Stride {
    fn read(words: &mut Words<'_>) -> Result<Self, Error> {
        let count = if "library".starts_with(words.0) { 1 } else { u64::read(words)? };
        let library = "library".starts_with(words.0) && words.rest().is_ok();
        Ok(Self { count, library })
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (self.count != 1).then_some(self.count).write(f)?;
        f.write_str(if self.library { " library" } else { "" })
    }
}

impl Argument for FilePath {
    fn read(words: &mut Words<'_>) -> Result<Self, Error> {
        let word = words.word()?;
        Ok(Self(match (word.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest).display().to_string(),
            _ => word.to_owned(),
        }))
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let quote = if self.0.is_empty() || self.0.contains(char::is_whitespace) { "\"" } else { "" };
        write!(f, " {quote}{}{quote}", self.0)
    }
}

impl GraphKind {
    const NAMES: [(Self, &str); 3] = [(Self::States, "states"), (Self::Calls, "calls"), (Self::Cfg, "cfg")];
}

impl Argument for GraphKind {
    fn read(words: &mut Words<'_>) -> Result<Self, Error> {
        let word = words.word()?;
        let found = Self::NAMES.iter().find(|(_, name)| *name == word);
        found.map(|(kind, _)| *kind).ok_or_else(|| Error::new(format!("there is no graph called `{word}`")))
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Self::NAMES.iter().filter(|(kind, _)| kind == self).try_for_each(|(_, name)| write!(f, " {name}"))
    }
}

impl Argument for GpuMode {
    fn read(words: &mut Words<'_>) -> Result<Self, Error> {
        Ok(if "step".starts_with(words.0) && words.rest().is_ok() { Self::Step } else { Self::Solve })
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Step { " step" } else { "" })
    }
}

impl<T: Argument> Argument for Option<T> {
    fn read(words: &mut Words<'_>) -> Result<Self, Error> {
        (!words.0.is_empty()).then(|| T::read(words)).transpose()
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|argument| argument.write(f))
    }
}

/// One or more.
impl<T: Argument> Argument for Vec<T> {
    fn read(words: &mut Words<'_>) -> Result<Self, Error> {
        let mut all = vec![T::read(words)?];
        while let Some(next) = Option::read(words)? {
            all.push(next);
        }
        Ok(all)
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|argument| argument.write(f))
    }
}

/// Arguments that are written as they display.
macro_rules! displayed {
    ($($($type:ty),+ => $read:expr;)+) => {$($(
        impl Argument for $type {
            fn read(words: &mut Words<'_>) -> Result<Self, Error> {
                $read(words)
            }

            fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, " {self}")
            }
        }
    )+)+};
}

displayed! {
    String => rest_of_line;
    u64, usize => number;
    Kont, Domain => setting;
}

/// Words that an operator joins, or anything in double quotes.
impl Argument for AllocSpec {
    fn read(words: &mut Words<'_>) -> Result<Self, Error> {
        const OPERATORS: [char; 3] = [',', '+', '='];
        let mut text = words.word()?.to_owned();
        while !words.0.is_empty() && (text.ends_with(OPERATORS) || words.0.starts_with(OPERATORS)) {
            text += words.word()?;
        }
        text.parse().map_err(|error| Error::in_setting(&text, error))
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        FilePath(self.to_string()).write(f)
    }
}

fn rest_of_line(words: &mut Words<'_>) -> Result<String, Error> {
    words.rest().map(str::to_owned)
}

fn number<T: std::str::FromStr>(words: &mut Words<'_>) -> Result<T, Error> {
    let word = words.word()?;
    let is_digits = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let fault = if is_digits { "is too large" } else { "is not a whole number, 0 or more" };
    word.parse().map_err(|_| Error::new(format!("`{word}` {fault}")))
}

fn setting<T: std::str::FromStr<Err = absdb_engine::SettingError>>(words: &mut Words<'_>) -> Result<T, Error> {
    let word = words.word()?;
    word.parse().map_err(|error| Error::in_setting(word, error))
}
