//! Everything that absdb shows to people, laid out on a [`Page`].
//!
//! All text reaches a page through [`Page::put`], which escapes control characters, so no program can drive the
//! terminal. Colour is dropped on the way out unless the stream is a terminal and `NO_COLOR` is unset.

mod bindings;
mod excerpt;
mod flow;
mod help;
mod matrices;
mod reply;
mod report;
mod shape;
mod stop;
mod tuning;
mod types;
mod views;

use std::fmt::{Display, Write as _};
use std::io::{self, BufWriter, Write};

use absdb_engine::Position;
use absdb_sessions::{Culprit, Error};
use anstyle::{AnsiColor, Style};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

pub use bindings::OVER_BUDGET;
pub use stop::activation;

pub const PROMPT: &str = "absdb> ";
const CONTINUATION: &str = "  ...> ";

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const VALUE: Style = AnsiColor::Cyan.on_default();
pub const KEYWORD: Style = AnsiColor::Magenta.on_default();

/// A column of a table is padded to at most this width; a longer cell pushes its row's later cells along.
const MAX_COLUMN_WIDTH: usize = 64;

/// Styled text that is safe to print.
#[derive(Default)]
pub struct Page(String);

/// One cell of a [`Page::table`].
pub type Cell = (Style, String);

impl Page {
    pub fn of_error(error: &Error) -> Self {
        let mut page = Self::default();
        page.put(BAD, "error: ");
        if let Some(Culprit::Source(at, _)) = error.culprit.as_deref() {
            page.put(STRONG, place(at)).put(PLAIN, ": ");
        }
        page.line(PLAIN, &error.message);
        match error.culprit.as_deref() {
            Some(Culprit::Source(at, line)) => page.excerpt_of(line, at, BAD, ""),
            Some(Culprit::Argument(text, range)) => page.underlined("", text, range.clone(), BAD, ""),
            None => {}
        }
        if let Some(help) = &error.help {
            page.put(GOOD, "  help: ").line(PLAIN, help);
        }
        page
    }

    pub fn of_warning(text: &str) -> Self {
        let mut page = Self::default();
        page.put(DOUBTFUL, "warning: ").line(PLAIN, text);
        page
    }

    pub fn of_note(text: &str) -> Self {
        let mut page = Self::default();
        page.lines(text);
        page
    }

    /// An entry as it looked at the prompt.
    pub fn of_entry(entry: &str) -> Self {
        let mut page = Self::default();
        for (index, line) in entry.trim().lines().enumerate() {
            page.put(FAINT, if index == 0 { PROMPT } else { CONTINUATION }).line(STRONG, line);
        }
        page
    }

    /// Adds text to the current line.
    pub fn put(&mut self, style: Style, text: impl Display) -> &mut Self {
        let text = escape(&text.to_string());
        _ = write!(self.0, "{style}{text}{style:#}");
        self
    }

    /// Adds text and ends the line.
    pub fn line(&mut self, style: Style, text: impl Display) {
        self.put(style, text).end();
    }

    pub fn lines(&mut self, text: &str) {
        text.lines().for_each(|line| self.line(PLAIN, line));
    }

    pub fn end(&mut self) {
        self.0.push('\n');
    }

    /// Rows whose columns line up, each after `indent` spaces. A column that is empty throughout takes no room.
    pub fn table<const N: usize>(&mut self, indent: usize, rows: impl IntoIterator<Item = [Cell; N]>) {
        let rows: Vec<_> = rows.into_iter().collect();
        let width = |cell: &Cell| escape(&cell.1).width();
        let widths: [usize; N] = std::array::from_fn(|column| {
            rows.iter().map(|row| width(&row[column]).min(MAX_COLUMN_WIDTH)).max().unwrap_or(0)
        });
        for row in &rows {
            let mut padding = indent;
            for (cell, &column_width) in row.iter().zip(&widths).filter(|(_, width)| **width > 0) {
                if !cell.1.is_empty() {
                    self.put(PLAIN, " ".repeat(std::mem::take(&mut padding))).put(cell.0, &cell.1);
                }
                padding += column_width.saturating_sub(width(cell)) + 2;
            }
            self.end();
        }
    }

    /// The text, with its colours as ANSI sequences.
    pub fn into_styled(self) -> String {
        self.0
    }

    pub fn print(self) -> io::Result<()> {
        let mut stdout = io::stdout();
        if has_colour(&stdout) {
            anstream::stdout().write_all(self.0.as_bytes())?;
        } else {
            stdout.write_all(self.into_plain().as_bytes())?;
        }
        stdout.flush()
    }

    /// Prints to standard error. If that fails, there is nowhere left to say so.
    pub fn eprint(self) {
        let text = if has_colour(&io::stderr()) { self.0 } else { self.into_plain() };
        _ = anstream::stderr().write_all(text.as_bytes());
    }

    /// The text without its colours.
    pub fn into_plain(self) -> String {
        anstream::adapter::strip_str(&self.0).to_string()
    }
}

pub fn has_colour<S: anstream::stream::RawStream>(stream: &S) -> bool {
    anstream::AutoStream::<S>::choice(stream) != anstream::ColorChoice::Never
}

/// Prints one line of JSON.
pub fn print_json(value: &impl Serialize) -> io::Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut stdout, value)?;
    writeln!(stdout).and_then(|()| stdout.flush())
}

/// `1 step`, `2 steps`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A position with its path, as editors and terminals know how to follow.
pub fn place(at: &Position) -> String {
    format!("{}:{}:{}", at.path, at.line, at.column)
}

/// The first `characters` of `text`, and an ellipsis if it has more.
pub fn shortened(text: &str, characters: usize) -> String {
    text.char_indices().nth(characters).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

pub fn cell(style: Style, text: impl Display) -> Cell {
    (style, text.to_string())
}

/// Spells out, as Scheme would, the characters that could move the cursor or reorder the text around them.
pub fn escape(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => escaped.push_str("    "),
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                _ = write!(escaped, "\\x{:x};", u32::from(character));
            }
            _ => escaped.push(character),
        }
    }
    escaped
}
