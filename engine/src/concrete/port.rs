//! Ports: buffered streams over the host's, or over memory.

use std::collections::VecDeque;
use std::io::{self, BufWriter, ErrorKind, Read, Write};

use encoding_rs::{Decoder, UTF_8};

use super::heap::MAX_OBJECT_BYTES;
use super::host::Host;
use crate::ir::Kinds;

/// How many bytes are asked of a source at a time.
const CHUNK: usize = 16 << 10;

pub(crate) struct Port {
    pub kind: Kinds,
    open: bool,
    /// Whether the program's own code has closed it. The analysis follows no other closing.
    pub(super) closed_by_program: bool,
    stream: Stream,
}

enum Stream {
    Input(Box<Input>),
    Output(Sink),
}

pub(super) enum Supply {
    Stdin,
    File(Box<dyn Read>),
    /// Everything is in the buffer.
    Spent,
}

pub(super) enum Sink {
    Stdout,
    Stderr,
    File(BufWriter<Box<dyn Write>>),
    Memory(Vec<u8>),
}

/// What has come from a supply and is not yet read. It is in `text` while it is read as text, and otherwise in `bytes`.
pub(super) struct Input {
    supply: Supply,
    decoder: Decoder,
    is_textual: bool,
    text: String,
    /// How much of `text` has been read.
    taken: usize,
    pub bytes: VecDeque<u8>,
    /// Whether `read` has passed a `#!fold-case`.
    pub fold_case: bool,
}

impl Port {
    pub(super) fn input(kind: Kinds, supply: Supply) -> Self {
        Self::preloaded(kind, supply, String::new(), VecDeque::new())
    }

    pub(super) fn from_text(text: String) -> Self {
        Self::preloaded(Kinds::TEXT_IN, Supply::Spent, text, VecDeque::new())
    }

    pub(super) fn from_bytes(bytes: Vec<u8>) -> Self {
        Self::preloaded(Kinds::BYTES_IN, Supply::Spent, String::new(), bytes.into())
    }

    pub(super) fn output(kind: Kinds, sink: Sink) -> Self {
        Self { kind, open: true, closed_by_program: false, stream: Stream::Output(sink) }
    }

    pub(super) fn is_open_for(&self, direction: Kinds) -> bool {
        self.open && direction.contains(self.kind)
    }

    /// The port's buffer, if it is open, ready to be read as a port of this kind. The current port is read both ways.
    pub(super) fn reader(&mut self, kind: Kinds) -> io::Result<&mut Input> {
        self.check_open()?;
        match &mut self.stream {
            Stream::Input(input) => Ok(input.as_textual(kind == Kinds::TEXT_IN)),
            Stream::Output(_) => Err(io::Error::other("it is not for input")),
        }
    }

    /// Where the port's output goes, if it is open.
    pub(super) fn writer<'a>(&'a mut self, host: &'a mut dyn Host) -> io::Result<&'a mut dyn Write> {
        self.check_open()?;
        Ok(match &mut self.stream {
            Stream::Output(Sink::Stdout) => host.stdout(),
            Stream::Output(Sink::Stderr) => host.stderr(),
            Stream::Output(Sink::File(file)) => file,
            Stream::Output(Sink::Memory(bytes)) if bytes.len() <= MAX_OBJECT_BYTES / 4 => bytes,
            Stream::Output(Sink::Memory(_)) => return Err(ErrorKind::OutOfMemory.into()),
            Stream::Input(_) => return Err(io::Error::other("it is not for output")),
        })
    }

    /// All that has been written to a port in memory.
    pub(super) fn written(&self) -> io::Result<&[u8]> {
        match &self.stream {
            Stream::Output(Sink::Memory(bytes)) => Ok(bytes),
            _ => Err(io::Error::other("it does not collect its output")),
        }
    }

    /// Lets go of the file, if there is one. Closing twice is harmless.
    pub(super) fn close(&mut self) -> io::Result<()> {
        self.open = false;
        match &mut self.stream {
            Stream::Input(input) => input.supply = Supply::Spent,
            Stream::Output(Sink::File(file)) => {
                std::mem::replace(file, BufWriter::with_capacity(0, Box::new(io::sink()))).flush()?;
            }
            Stream::Output(_) => {}
        }
        Ok(())
    }

    fn preloaded(kind: Kinds, supply: Supply, text: String, bytes: VecDeque<u8>) -> Self {
        let (decoder, is_textual) = (UTF_8.new_decoder(), kind == Kinds::TEXT_IN);
        let input = Input { supply, decoder, is_textual, text, taken: 0, bytes, fold_case: false };
        Self { kind, open: true, closed_by_program: false, stream: Stream::Input(Box::new(input)) }
    }

    fn check_open(&self) -> io::Result<()> {
        if self.open { Ok(()) } else { Err(io::Error::other("it is closed")) }
    }
}

impl Input {
    /// The text that is buffered and not yet read.
    pub fn text(&self) -> &str {
        &self.text[self.taken..]
    }

    pub fn skip(&mut self, bytes: usize) {
        self.taken += bytes;
    }

    /// Whether the buffer holds all that is left.
    pub fn is_spent(&self) -> bool {
        matches!(self.supply, Supply::Spent)
    }

    /// Whether reading will not have to wait.
    pub fn is_ready(&self) -> bool {
        !matches!(self.supply, Supply::Stdin) || !self.text().is_empty() || !self.bytes.is_empty()
    }

    /// Reads ahead until there is `enough` in the buffer, or no more to be had.
    pub fn fill_until(&mut self, host: &mut dyn Host, mut enough: impl FnMut(&Self) -> bool) -> io::Result<()> {
        while !self.is_spent() && !enough(self) {
            self.fill(host)?;
        }
        Ok(())
    }

    /// Reads ahead once. It asks for as much as is buffered, so a caller that rescans the buffer stays linear.
    pub fn fill(&mut self, host: &mut dyn Host) -> io::Result<()> {
        let buffered = self.text().len() + self.bytes.len();
        if buffered > MAX_OBJECT_BYTES / 8 {
            return Err(ErrorKind::OutOfMemory.into());
        }
        let mut chunk = vec![0; buffered.max(CHUNK)];
        let count = loop {
            let attempt = match &mut self.supply {
                Supply::Stdin => host.stdout().flush().and_then(|()| host.stdin().read(&mut chunk)),
                Supply::File(file) => file.read(&mut chunk),
                Supply::Spent => return Ok(()),
            };
            match attempt {
                Err(error) if error.kind() == ErrorKind::Interrupted && !host.interrupted() => {}
                attempt => break attempt?,
            }
        };
        if count == 0 {
            self.supply = Supply::Spent;
        }
        if self.is_textual {
            self.decode(&chunk[..count]);
        } else {
            self.bytes.extend(&chunk[..count]);
        }
        Ok(())
    }

    fn decode(&mut self, bytes: &[u8]) {
        let is_last = self.is_spent();
        self.text.drain(..std::mem::take(&mut self.taken));
        self.text.reserve(self.decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
        _ = self.decoder.decode_to_string(bytes, &mut self.text, is_last);
        if is_last {
            self.decoder = UTF_8.new_decoder_without_bom_handling();
        }
    }

    fn as_textual(&mut self, is_textual: bool) -> &mut Self {
        match (std::mem::replace(&mut self.is_textual, is_textual), is_textual) {
            (true, false) => {
                self.bytes.extend(&std::mem::take(&mut self.text).as_bytes()[std::mem::take(&mut self.taken)..])
            }
            (false, true) => {
                let bytes = Vec::from(std::mem::take(&mut self.bytes));
                self.decode(&bytes);
            }
            _ => {}
        }
        self
    }
}
