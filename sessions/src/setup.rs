//! What to analyse and how: the part of a command line that a session starts from.

use absdb_engine::{AllocSpec, Failure, Input, Language, Machine, Program, Settings};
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
    /// Take `0cfa` in the settings as a choice. Otherwise it stands for the default allocator of the language.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub exact_alloc: bool,
    /// The kinds of alarm to silence.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<Failure>,
}

impl Setup {
    /// Reads and lowers the files.
    pub fn program(&self) -> Result<Program, Error> {
        self.program_on(&mut Disk::default())
    }

    /// A machine at the start of the program. It keeps no history, so it is the fastest way to a report.
    pub fn machine(&self) -> Result<Machine, Error> {
        let program = self.program()?;
        start(&program, &self.settings_for(&program))
    }

    /// The settings, with the allocator that suits the program's language unless one has been chosen. A matrix solver
    /// brings its own.
    pub fn settings_for(&self, program: &Program) -> Settings {
        if self.settings.solver.uses_matrices() {
            return Settings::for_matrices(self.settings.solver);
        }
        let mut settings = self.settings.clone();
        if !self.exact_alloc && settings.alloc == AllocSpec::default() {
            settings.alloc = AllocSpec::default_for(program.language());
        }
        settings
    }

    pub(crate) fn program_on(&self, disk: &mut Disk) -> Result<Program, Error> {
        let input = self.input(disk)?;
        disk.program(input)
    }

    pub(crate) fn input(&self, disk: &mut Disk) -> Result<Input, Error> {
        let saved = self.files.iter().find(|path| path.ends_with(".ron"));
        if let (None, Some(path)) = (self.language, saved) {
            let message = format!("{path} is named as a session, not a program");
            return Err(Error::new(message).help(format!("open it by itself: absdb {path}")));
        }
        let language = self.language.map_or_else(|| self.language_of_files(), Ok)?;
        let mut input = Input::new(disk.sources(&self.files)?);
        input.language = language;
        input.fold_case = self.fold_case;
        input.open = self.open;
        input.ignored = self.ignored.clone();
        Ok(input)
    }

    fn language_of_files(&self) -> Result<Language, Error> {
        let Some((first, others)) = self.files.split_first() else { return Ok(Language::default()) };
        let language = Language::of_path(first);
        let Some(other) = others.iter().find(|path| Language::of_path(path) != language) else { return Ok(language) };
        let message = format!("{first} is named as {language}, but {other} as {}", Language::of_path(other));
        Err(Error::new(message).help("a program has one language; --lang says which, whatever the names"))
    }
}

pub(crate) fn start(program: &Program, settings: &Settings) -> Result<Machine, Error> {
    Machine::new(program, settings).map_err(|error| Error::in_setting(&settings.alloc.to_string(), error))
}
