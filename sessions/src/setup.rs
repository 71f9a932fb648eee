//! What to analyse and how: the part of a command line that a session starts from.

use absdb_engine::{Input, Machine, Program, Settings};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::disk::Disk;

/// A program's files, and the settings to analyse it under.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Setup {
    /// The paths of the files, in order.
    pub files: Vec<String>,
    /// The language, where it is not to follow from the extension.
    pub language: Option<Language>,
    /// Read names without regard to case.
    pub fold_case: bool,
    /// Also call every top-level function with unknown arguments.
    pub open: bool,
    /// The allocator, the domain and the rest.
    pub settings: Settings,
}

/// A language that absdb reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Language {
    /// R7RS-small, with common extensions.
    Scheme,
}

impl Setup {
    /// Reads and lowers the files.
    pub fn program(&self) -> Result<Program, Error> {
        self.program_on(&mut Disk::default())
    }

    /// A machine at the start of the program. It keeps no history, so it is the fastest way to a report.
    pub fn machine(&self) -> Result<Machine, Error> {
        start(&self.program()?, &self.settings)
    }

    pub(crate) fn program_on(&self, disk: &mut Disk) -> Result<Program, Error> {
        let input = self.input(disk)?;
        disk.program(input)
    }

    pub(crate) fn input(&self, disk: &mut Disk) -> Result<Input, Error> {
        let named = |extension| self.files.iter().find(|path| path.ends_with(extension));
        if let (None, Some(path)) = (self.language, named(".jl")) {
            let message = format!("{path} is named as a Julia file, and this release reads only Scheme");
            return Err(Error::new(message).help("if it is Scheme, say --lang scheme"));
        }
        if let (None, Some(path)) = (self.language, named(".ron")) {
            let message = format!("{path} is named as a session, not a program");
            return Err(Error::new(message).help(format!("open it by itself: absdb {path}")));
        }
        let mut input = Input::new(disk.sources(&self.files)?);
        input.fold_case = self.fold_case;
        input.open = self.open;
        Ok(input)
    }
}

pub(crate) fn start(program: &Program, settings: &Settings) -> Result<Machine, Error> {
    Machine::new(program, settings).map_err(|error| Error::in_setting(&settings.alloc.to_string(), error))
}
