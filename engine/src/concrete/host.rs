//! What a running program can reach outside itself. The engine has no other way to a terminal, a file or a clock.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Write};
use std::rc::Rc;
use std::time::Duration;

/// The surroundings of a real run.
pub trait Host {
    /// The program's standard input. The engine buffers it.
    fn stdin(&mut self) -> &mut dyn Read;

    /// The program's standard output. The engine flushes it before it waits for input and when the run ends.
    fn stdout(&mut self) -> &mut dyn Write;

    /// The program's standard error.
    fn stderr(&mut self) -> &mut dyn Write;

    /// Opens a file for reading.
    fn open(&mut self, path: &str) -> io::Result<Box<dyn Read>>;

    /// Opens a file for writing, and empties it.
    fn create(&mut self, path: &str) -> io::Result<Box<dyn Write>>;

    /// Removes a file.
    fn delete(&mut self, path: &str) -> io::Result<()>;

    /// Whether there is a file at `path`.
    fn exists(&mut self, path: &str) -> bool;

    /// The environment's variables, as names and values.
    fn environment(&mut self) -> Vec<(String, String)>;

    /// The time since the start of 1970.
    fn now(&mut self) -> Duration;

    /// Whether to end the run. It is asked every few thousand calls and after each garbage collection,
    /// so that a host can enforce limits on time and memory, and obey Ctrl-C.
    fn interrupted(&mut self) -> bool;
}

/// A host that keeps everything in memory, so that a run is repeatable and touches nothing.
#[derive(Debug, Default)]
pub struct MemoryHost {
    input: Cursor<Vec<u8>>,
    output: Vec<u8>,
    errors: Vec<u8>,
    files: BTreeMap<String, MemoryFile>,
    polls: u64,
    patience: Option<u64>,
}

#[derive(Clone, Debug, Default)]
struct MemoryFile(Rc<RefCell<Vec<u8>>>);

impl MemoryHost {
    /// A host with `input` on standard input, and no files.
    pub fn new(input: &str) -> Self {
        Self { input: Cursor::new(input.into()), ..Self::default() }
    }

    /// Interrupts the run once it has been asked more than `polls` times.
    pub fn with_patience(self, polls: u64) -> Self {
        Self { patience: Some(polls), ..self }
    }

    /// What the program has written to standard output.
    pub fn output(&self) -> &[u8] {
        &self.output
    }
}

impl Host for MemoryHost {
    fn stdin(&mut self) -> &mut dyn Read {
        &mut self.input
    }

    fn stdout(&mut self) -> &mut dyn Write {
        &mut self.output
    }

    fn stderr(&mut self) -> &mut dyn Write {
        &mut self.errors
    }

    fn open(&mut self, path: &str) -> io::Result<Box<dyn Read>> {
        let file = self.files.get(path).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(file.0.borrow().clone())))
    }

    fn create(&mut self, path: &str) -> io::Result<Box<dyn Write>> {
        let file = MemoryFile::default();
        self.files.insert(path.to_owned(), file.clone());
        Ok(Box::new(file))
    }

    fn delete(&mut self, path: &str) -> io::Result<()> {
        self.files.remove(path).map(drop).ok_or(io::ErrorKind::NotFound.into())
    }

    fn exists(&mut self, path: &str) -> bool {
        self.files.contains_key(path)
    }

    fn environment(&mut self) -> Vec<(String, String)> {
        Vec::new()
    }

    fn now(&mut self) -> Duration {
        Duration::from_millis(self.polls)
    }

    fn interrupted(&mut self) -> bool {
        self.polls += 1;
        self.patience.is_some_and(|patience| self.polls > patience)
    }
}

impl Write for MemoryFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
