//! A line of source with one form underlined.

use std::ops::Range;

use absdb_engine::{Position, Program};
use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::{FAINT, PLAIN, Page, escape};

/// A long line is cut to this many bytes before the form, and this many from its start.
const BEFORE: usize = 70;
const FROM: usize = 90;

impl Page {
    /// Shows the line of `at`, unless it is in the library, with `label` after the underline.
    pub fn excerpt(&mut self, program: &Program, at: &Position, style: Style, label: &str) {
        if let Some(line) = program.line(at.file, at.line) {
            self.excerpt_of(line, at, style, label);
        }
    }

    pub(super) fn excerpt_of(&mut self, line: &str, at: &Position, style: Style, label: &str) {
        let start = line.char_indices().nth(at.column.saturating_sub(1) as usize).map_or(line.len(), |(at, _)| at);
        self.underlined(&at.line.to_string(), line, start..start + at.length as usize, style, label);
    }

    pub(super) fn underlined(&mut self, number: &str, line: &str, range: Range<usize>, style: Style, label: &str) {
        let start = line.floor_char_boundary(range.start);
        let first = line.floor_char_boundary(start.saturating_sub(BEFORE));
        let last = line.floor_char_boundary(start + FROM);
        let end = line.floor_char_boundary(range.end.clamp(start, last));
        let before = format!("{}{}", if first > 0 { "…" } else { "" }, &line[first..start]);
        let after = if last < line.len() { "…" } else { "" };
        self.put(FAINT, format!("{number:>3} │ "))
            .line(PLAIN, format!("{before}{}{after}", line[start..last].trim_end()));

        let indent = " ".repeat(escape(&before).width());
        let carets = "^".repeat(escape(line[start..end].trim_end()).width().max(1));
        self.put(FAINT, format!("{:>width$} │ ", "", width = number.len().max(3))).put(PLAIN, indent);
        self.line(style, format!("{carets} {label}").trim_end());
    }
}
