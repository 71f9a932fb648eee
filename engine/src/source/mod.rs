//! Source text, places in it, and errors that point at it.
//!
//! All files share one range of byte offsets, so a [`Span`] is two numbers. Line ends are `\n` from here on.

mod decode;
mod error;
mod failure;
mod input;
mod language;
mod symbol;

use std::cell::OnceCell;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

pub(crate) use error::Error;
pub use error::{LoadError, closest};
pub use failure::Failure;
pub use input::Input;
pub(crate) use input::ReadFile;
pub use language::Language;
pub(crate) use symbol::{Symbol, Symbols};

/// The most text that one program may have, in bytes.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// One file of a program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    path: Arc<str>,
    text: Arc<str>,
}

impl Source {
    /// A file whose text is at hand.
    pub fn new(path: &str, text: &str) -> Self {
        Self { path: path.into(), text: decode::unify_line_ends(text).into() }
    }

    /// A file as it is on disk: UTF-8, UTF-16 or Latin-1, with or without a byte-order mark.
    pub fn decode(path: &str, bytes: &[u8]) -> Result<Self, LoadError> {
        let text = decode::text(bytes).map_err(|reason| LoadError::new(format!("{path} {reason}")))?;
        Ok(Self::new(path, &text))
    }

    /// The path, as it was given.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// A place in a file. It prints as `LINE:COLUMN` in the first file and as `PATH:LINE:COLUMN` in any other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// Which file, counting from 0 in the order of loading. The standard library comes last.
    pub file: usize,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, in Unicode characters.
    pub column: u32,
    /// The length of the form that starts here, in bytes.
    pub length: u32,
    /// The file's path.
    pub path: Arc<str>,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.file != 0 {
            write!(f, "{}:", self.path)?;
        }
        write!(f, "{}:{}", self.line, self.column)
    }
}

impl Serialize for Position {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A range of bytes in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// The standard library, and after it every file of a program.
#[derive(Clone)]
pub(crate) struct Sources {
    files: Vec<File>,
}

#[derive(Clone)]
struct File {
    path: Arc<str>,
    text: Text,
    start: u32,
    lines: OnceCell<Lines>,
}

#[derive(Clone)]
enum Text {
    Library(&'static str),
    Program(Arc<str>),
}

#[derive(Clone)]
struct Lines {
    starts: Vec<u32>,
    /// The bytes that continue a character, so that finding a column does not take a walk along its line.
    continuations: Vec<u32>,
}

impl Span {
    pub fn contains(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

impl File {
    fn text(&self) -> &str {
        match &self.text {
            Text::Library(text) => text,
            Text::Program(text) => text,
        }
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| {
            let later = self.text().match_indices('\n').map(|(at, _)| at as u32 + 1);
            let wide = if self.text().is_ascii() { "" } else { self.text() };
            let continuations = (0..wide.len()).filter(|&at| !wide.is_char_boundary(at)).map(|at| at as u32).collect();
            Lines { starts: std::iter::once(0).chain(later).collect(), continuations }
        })
    }
}

impl Sources {
    const LIBRARY_FILE: usize = usize::MAX;

    pub fn new(library: &'static str) -> Self {
        let file = File { path: "<prelude>".into(), text: Text::Library(library), start: 0, lines: OnceCell::new() };
        Self { files: vec![file] }
    }

    /// Adds a file and returns the offset of its first byte.
    pub fn add(&mut self, source: &Source) -> Result<u32, Error> {
        let start = self.files.last().map_or(0, |last| last.start as usize + last.text().len() + 1);
        if start + source.text.len() > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            return Err(Error::unplaced(format!("{} takes the program past the limit of {limit} MiB", source.path)));
        }
        let text = Text::Program(source.text.clone());
        self.files.push(File { path: source.path.clone(), text, start: start as u32, lines: OnceCell::new() });
        Ok(start as u32)
    }

    pub fn in_library(&self, span: Span) -> bool {
        span.start as usize <= self.files[0].text().len()
    }

    pub fn path(&self, span: Span) -> &str {
        &self.files[self.index(span)].path
    }

    pub fn text(&self, span: Span) -> &str {
        let file = &self.files[self.index(span)];
        let range = (span.start - file.start) as usize..(span.end - file.start) as usize;
        file.text().get(range).unwrap_or_default()
    }

    pub fn position(&self, span: Span) -> Position {
        let index = self.index(span);
        let (file, lines) = (&self.files[index], self.files[index].lines());
        let offset = span.start - file.start;
        let line = lines.starts.partition_point(|&start| start <= offset);
        let characters_before = |end: u32| end - lines.continuations.partition_point(|&at| at < end) as u32;
        let column = characters_before(offset) - characters_before(lines.starts[line - 1]);
        Position {
            file: index.checked_sub(1).unwrap_or(Self::LIBRARY_FILE),
            line: line as u32,
            column: column + 1,
            length: span.end - span.start,
            path: file.path.clone(),
        }
    }

    /// The text of a line, without its line end.
    pub fn line(&self, file: usize, line: u32) -> Option<&str> {
        let file = self.files.get(file.wrapping_add(1))?;
        let start = *file.lines().starts.get(line.checked_sub(1)? as usize)?;
        file.text()[start as usize..].split('\n').next()
    }

    pub fn span_of_line(&self, file: usize, line: u32) -> Option<Span> {
        let length = self.line(file, line)?.len() as u32;
        let file = &self.files[file.wrapping_add(1)];
        let start = file.start + file.lines().starts[line as usize - 1];
        Some(Span { start, end: start + length })
    }

    /// The paths of the program's files, in the order of [`Position::file`].
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files[1..].iter().map(|file| &*file.path)
    }

    /// The whole of each of the program's files, in the same order.
    pub fn files(&self) -> impl Iterator<Item = Span> {
        self.files[1..].iter().map(|file| Span { start: file.start, end: file.start + file.text().len() as u32 })
    }

    fn index(&self, span: Span) -> usize {
        self.files.partition_point(|file| file.start <= span.start) - 1
    }
}

/// Runs one level of a recursion that is `depth` levels deep, on a new stack if the present one is nearly full.
/// Finding the stack's end is slow the first time, so shallow recursions never ask.
pub(crate) fn with_stack<T>(depth: usize, level: impl FnOnce() -> T) -> T {
    if depth < 64 { level() } else { stacker::maybe_grow(512 << 10, 8 << 20, level) }
}
