//! All the text that a program is made from.

use std::io;

use serde::{Deserialize, Serialize};

use super::{Language, Source};

/// What to load, and how. Loading the same input always gives the same program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Input {
    /// The program's files, in the order in which they run.
    pub files: Vec<Source>,
    /// The files that those name in `include`, `load` or `import`. Loading adds the ones that it reads.
    pub included: Vec<Source>,
    /// Code typed at a prompt, which runs after the files.
    pub typed: Vec<Source>,
    /// The language of all that text.
    pub language: Language,
    /// Whether to read names without regard to case.
    pub fold_case: bool,
    /// Whether unknown code may call every top-level procedure.
    pub open: bool,
}

/// The host's way to fetch a file by its path.
pub(crate) type ReadFile<'r> = &'r mut dyn FnMut(&str) -> io::Result<Vec<u8>>;

impl Input {
    /// A program of these files, with the default settings. Its language follows from the name of the first.
    pub fn new(files: Vec<Source>) -> Self {
        let language = files.first().map(|first| Language::of_path(first.path())).unwrap_or_default();
        Self { files, language, ..Self::default() }
    }
}
