//! Every file that a session reads or writes goes through here.
//!
//! What a command reads is kept, so that a replay can read it again without the file. A replay writes nothing.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use absdb_engine::{Input, Program, Source};

use crate::{Error, examples};

/// The files of one command.
#[derive(Default)]
pub(crate) struct Disk {
    sources: Vec<Source>,
    replaying: bool,
    /// How long the program's own files took to read.
    reading_time: Duration,
}

/// A kind of file that absdb writes, known by how it starts. Only a file of the same kind is ever replaced.
pub struct FileKind {
    /// What it is called in an error, with its article.
    pub name: &'static str,
    /// Its first bytes.
    pub opening: &'static [u8],
}

/// More than any program or session; it keeps an endless file such as `/dev/zero` from filling memory.
pub(crate) const MAX_FILE_BYTES: u64 = 256 << 20;

impl Disk {
    /// A disk that holds just `sources` and cannot be written to.
    pub fn recorded(sources: Vec<Source>) -> Self {
        Self { sources, replaying: true, ..Self::default() }
    }

    /// What was read.
    pub fn into_sources(self) -> Vec<Source> {
        self.sources
    }

    pub fn is_replaying(&self) -> bool {
        self.replaying
    }

    pub fn sources(&mut self, paths: &[String]) -> Result<Vec<Source>, Error> {
        let started = Instant::now();
        let sources = paths.iter().map(|path| self.source(path)).collect();
        self.reading_time = started.elapsed();
        sources
    }

    /// Loads a program, reading the files that it includes.
    pub fn program(&mut self, input: Input) -> Result<Program, Error> {
        let mut include = |path: &str| {
            if let Some(source) = self.known(path) {
                return Ok(source.text().into());
            }
            let bytes = self.unknown(path)?;
            self.sources.extend(Source::decode(path, &bytes));
            Ok(bytes)
        };
        Ok(Program::load(input, &mut include)?.with_reading_time(self.reading_time))
    }

    /// Writes the whole of `text` or nothing.
    pub fn write(&self, path: &str, kind: &FileKind, text: &str) -> Result<(), Error> {
        if self.replaying { Ok(()) } else { kind.write(path, text.as_bytes()) }
    }

    fn source(&mut self, path: &str) -> Result<Source, Error> {
        if let Some(source) = self.known(path) {
            return Ok(source.clone());
        }
        let bytes = self.unknown(path).map_err(|error| unreadable(path, &error))?;
        let source = Source::decode(path, &bytes)?;
        self.sources.push(source.clone());
        Ok(source)
    }

    fn known(&self, path: &str) -> Option<&Source> {
        self.sources.iter().find(|source| source.path() == path)
    }

    fn unknown(&self, path: &str) -> io::Result<Vec<u8>> {
        if self.replaying {
            Err(io::Error::new(io::ErrorKind::NotFound, "it is not in the session"))
        } else {
            examples::text(path).map_or_else(|| read(path), |text| Ok(text.into()))
        }
    }
}

impl FileKind {
    /// Writes the whole of `contents` or nothing.
    pub fn write(&self, path: &str, contents: &[u8]) -> Result<(), Error> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|file| !(file.is_file() && file.len() == 0 || self.describes(&target))) {
            let message = format!("{path} exists and is not {}, so it was left alone", self.name);
            return Err(Error::new(message).help("choose another name"));
        }
        replace(&target, existing, contents)
            .map_err(|error| Error::new(format!("cannot write {path}: {}", reason(&error))))
    }

    /// Whether `path` is a regular file of this kind.
    pub(crate) fn describes(&self, path: &Path) -> bool {
        let mut opening = vec![0; self.opening.len()];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut opening)).is_ok()
            && opening == self.opening
    }
}

pub(crate) fn read(path: &str) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(1 << 16);
    if File::open(path)?.take(MAX_FILE_BYTES).read_to_end(&mut bytes)? as u64 == MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Says why `path` could not be read, and names a neighbour that it may be a mistyping of.
pub(crate) fn unreadable(path: &str, cause: &io::Error) -> Error {
    let mut error = Error::new(format!("cannot read {path}: {}", reason(cause)));
    if cause.raw_os_error().is_some() && cause.kind() == io::ErrorKind::NotFound {
        error.help = neighbour(Path::new(path)).map(|neighbour| format!("did you mean {neighbour}?"));
    }
    error
}

fn neighbour(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str()?;
    let names: Vec<_> =
        fs::read_dir(folder(path)).ok()?.filter_map(|file| file.ok()?.file_name().into_string().ok()).collect();
    let with_extension = names.iter().filter(|other| Path::new(other).file_stem() == path.file_name()).min();
    let found =
        with_extension.map(String::as_str).or_else(|| absdb_engine::closest(name, names.iter().map(String::as_str)))?;
    (found != name).then(|| path.with_file_name(found).display().to_string())
}

fn replace(target: &Path, existing: Option<fs::Metadata>, contents: &[u8]) -> io::Result<()> {
    if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let mut draft = tempfile::Builder::new().make_in(folder(target), |path| File::create_new(path))?;
    draft.write_all(contents)?;
    if let Some(file) = existing {
        draft.as_file().set_permissions(file.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The system's own words, without the error number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map_or(text.clone(), |(words, _)| words.to_lowercase())
}
