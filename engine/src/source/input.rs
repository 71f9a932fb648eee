//! All the text that a program is made from.

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Failure, Language, Source};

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
    /// The kinds of alarm to silence.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<Failure>,
}

/// The host's way to fetch a file by its path.
pub(crate) type ReadFile<'r> = &'r mut dyn FnMut(&str) -> io::Result<Vec<u8>>;

impl Input {
    /// A program of these files, with the default settings. Its language follows from the name of the first.
    pub fn new(files: Vec<Source>) -> Self {
        let language = files.first().map(|first| Language::of_path(first.path())).unwrap_or_default();
        Self { files, language, ..Self::default() }
    }

    /// The file at `path`, next to the file `named_in` or else from the host's working directory. It is read only once.
    pub(crate) fn find(&mut self, path: &str, named_in: &str, read: ReadFile) -> io::Result<Source> {
        let folder = Path::new(named_in).parent().unwrap_or(Path::new(""));
        let beside = folder.join(path).to_string_lossy().into_owned();
        let candidates = &[&beside, path][..if beside == path { 1 } else { 2 }];
        let Input { files, included, .. } = &*self;
        let known = candidates.iter().find_map(|path| included.iter().chain(files).find(|it| it.path() == *path));
        if let Some(source) = known {
            return Ok(source.clone());
        }
        let (path, bytes) = match (read(&beside), candidates) {
            (Err(error), [_, path]) => (*path, read(path).map_err(|_| error)?),
            (bytes, _) => (&*beside, bytes?),
        };
        let source = Source::decode(path, &bytes).map_err(|error| io::Error::other(error.message))?;
        self.included.push(source.clone());
        Ok(source)
    }
}
