//! The source pane: which file is shown, the cursor in it, and what is in view.

use std::ops::Range;

use absdb_engine::inspect::{Mention, Outline};
use absdb_engine::{Position, Program};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::document::Document;
use super::source_line::{Marks, SourceLine};
use super::{Motion, Target, Trim, context, revealing};
use crate::scene::View;
use crate::text::{self, file_name, paint_line};
use crate::theme::{CURRENT_MARK, FAINT, GOOD, STRONG, VALUE};

/// The columns that are kept in view on each side of the cursor, as far as the line has them.
const SIDE_ROOM: usize = 12;

#[derive(Default)]
pub struct Source {
    /// `None` until there is one to show.
    file: Option<usize>,
    path: String,
    document: Document,
    /// The cursor: its line, from 0, and its byte in that line.
    row: usize,
    byte: usize,
    /// The text that another pane's selection, or a search, is about.
    pointed_out: Range<usize>,
    top: usize,
    shift: usize,
    /// Of the last frame.
    height: usize,
    must_reveal: bool,
}

impl Source {
    pub fn go_to(&mut self, program: &Program, at: &Position) {
        self.open(program, at.file);
        self.set_cursor(at.line as usize - 1, self.byte_of(at));
    }

    pub fn point_out(&mut self, program: &Program, at: &Position) {
        self.go_to(program, at);
        self.pointed_out = self.range_of(at);
    }

    pub fn change_file(&mut self, program: &Program, by: isize) {
        let files = program.paths().count();
        let from = self.file.filter(|&file| file < files).unwrap_or(0);
        if let Some(file) = (from as isize + by).checked_rem_euclid(files as isize) {
            self.open(program, file as usize);
        }
    }

    pub fn go(&mut self, motion: Motion) {
        let line = self.document.line(self.row);
        let byte = match motion {
            Motion::Left => words(line).take_while(|&at| at < self.byte).last().unwrap_or(0),
            Motion::Right => words(line).find(|&at| at > self.byte).unwrap_or(self.byte),
            _ => return self.go_to_row(motion.apply(self.row, self.document.line_count(), self.height)),
        };
        self.set_cursor(self.row, byte);
    }

    pub fn go_to_row(&mut self, row: usize) {
        let row = row.min(self.document.line_count().saturating_sub(1));
        let line = self.document.line(row);
        self.set_cursor(row, line.len() - line.trim_start().len());
    }

    /// Where the cursor is in the file.
    pub fn offset(&self) -> usize {
        self.document.offset(self.row, self.byte)
    }

    /// Goes to the nearest `needle` from `offset`, and says whether there is one.
    pub fn find(&mut self, needle: &str, offset: usize, is_forward: bool) -> bool {
        let Some((row, byte)) = self.document.find(needle, offset, is_forward) else { return false };
        self.set_cursor(row, byte);
        self.pointed_out = self.offset()..self.offset() + needle.len();
        true
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
    }

    /// Puts the cursor on a cell in view, and says whether it was there already.
    pub fn click(&mut self, column: usize, row: usize) -> bool {
        let before = (self.row, self.byte);
        self.go_to_row(self.top + row);
        if let Some(column) = column.checked_sub(self.gutter()) {
            self.byte = text::byte_at(self.document.line(self.row), column + self.shift);
        }
        self.must_reveal = false;
        before == (self.row, self.byte)
    }

    pub fn is_in_gutter(&self, column: usize) -> bool {
        column < self.gutter()
    }

    /// The cursor's line, as `:break` takes it.
    pub fn place(&self) -> String {
        match self.file {
            None | Some(0) => (self.row + 1).to_string(),
            Some(_) => format!("{}:{}", self.path, self.row + 1),
        }
    }

    pub fn function(&self, outline: &Outline) -> String {
        outline.function_around(self.file.unwrap_or(0), self.row as u32 + 1, self.byte)
    }

    /// The variable under the cursor, or else an alarm on its line, or else the nearest variable on it.
    pub fn target(&self, view: View<'_>) -> Option<Target> {
        let alarms = view.alarms().on_line(self.file?, self.row as u32 + 1);
        let alarm = alarms.iter().min_by_key(|(at, _)| self.byte_of(at).abs_diff(self.byte));
        let alarm = alarm.filter(|_| self.mention(view).is_none()).map(|(_, index)| Target::Alarm(index + 1));
        alarm.or_else(|| self.variable(view))
    }

    /// The variable on the cursor's line that is nearest to it.
    pub fn variable(&self, view: View<'_>) -> Option<Target> {
        let mentions = view.scene.outline.mentions(self.file?, self.row as u32 + 1, 0..usize::MAX);
        let distance =
            |bytes: &Range<usize>| bytes.start.saturating_sub(self.byte) + (self.byte + 1).saturating_sub(bytes.end);
        let nearest = mentions.min_by_key(|mention| distance(&mention.bytes))?;
        Some(Target::variable(&nearest.name, &nearest.binder))
    }

    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect, view: View<'_>, has_focus: bool) -> Trim {
        if self.file.is_none() {
            self.change_file(view.session.program(), 0);
        }
        let Some(file) = self.file else {
            paint_line(buffer, area, 0, &Span::styled(" there is no program yet; :load a file", FAINT.italic()).into());
            return Trim { caption: String::new(), footer: Line::default(), rows: 0, top: 0 };
        };
        self.settle(area);
        let current = view.scene.stop.at.as_ref().filter(|at| at.file == file);
        let marks = Marks {
            current: current.map(|at| self.range_of(at)).unwrap_or_default(),
            pointed_out: self.pointed_out.clone(),
            cursor: if has_focus { self.cursor(view) } else { 0..0 },
            cursor_row: self.row,
        };
        let rows = self.document.line_count();
        for (row, area) in (self.top..rows).zip(area.rows()) {
            let columns = self.shift..self.shift + usize::from(area.width);
            SourceLine::new(view, &self.document, &marks, file, row, columns).draw(buffer, area, self.gutter());
        }
        let caption = format!("{}:{}", file_name(&self.path), self.row + 1);
        Trim { caption, footer: self.footer(view), rows, top: self.top }
    }

    pub fn open(&mut self, program: &Program, file: usize) {
        if self.file != Some(file) {
            let (path, document) =
                (program.paths().nth(file).unwrap_or("the library").to_owned(), Document::of(program, file));
            *self = Self { file: Some(file), path, document, height: self.height, ..Self::default() };
        }
    }

    fn set_cursor(&mut self, row: usize, byte: usize) {
        (self.row, self.byte, self.pointed_out, self.must_reveal) = (row, byte, 0..0, true);
    }

    fn settle(&mut self, area: Rect) {
        let is_resized = std::mem::replace(&mut self.height, usize::from(area.height)) != usize::from(area.height);
        if std::mem::take(&mut self.must_reveal) || is_resized {
            self.top = revealing(self.row, self.top, self.height);
            let width = usize::from(area.width).saturating_sub(self.gutter());
            let line = self.document.line(self.row);
            let column = text::width(&line[..self.byte]);
            let end = column + text::width(&line[self.byte..line.floor_char_boundary(self.byte + SIDE_ROOM)]);
            self.shift = if end <= width { 0 } else { column.saturating_sub(width / 2) };
        }
        self.top = self.top.min(self.document.line_count().saturating_sub(self.height));
    }

    fn gutter(&self) -> usize {
        SourceLine::gutter_width(self.document.line_count())
    }

    fn byte_of(&self, at: &Position) -> usize {
        let line = self.document.line(at.line as usize - 1);
        line.char_indices().nth(at.column as usize - 1).map_or(line.len(), |(byte, _)| byte)
    }

    fn range_of(&self, at: &Position) -> Range<usize> {
        let start = self.document.offset(at.line as usize - 1, self.byte_of(at));
        start..start + at.length as usize
    }

    fn mention(&self, view: View<'_>) -> Option<Mention> {
        view.scene.outline.mentions(self.file?, self.row as u32 + 1, self.byte..self.byte + 1).next()
    }

    /// The text that the cursor covers: a whole variable, or else one character.
    fn cursor(&self, view: View<'_>) -> Range<usize> {
        let bytes = self.mention(view).map_or(self.byte..self.byte + 1, |mention| mention.bytes);
        self.document.offset(self.row, bytes.start)..self.document.offset(self.row, bytes.end)
    }

    /// The value of the variable under the cursor, or else the instruction that is next.
    fn footer(&self, view: View<'_>) -> Line<'static> {
        if let Some(Mention { name, binder, .. }) = self.mention(view) {
            let value = view.value_of(&binder).unwrap_or_else(|| format!("no value{}", view.so_far()));
            return Line::from_iter([Span::styled(name, STRONG), Span::raw("  "), Span::styled(value, VALUE)]);
        }
        let Some(state) = view.session.focus().map(|state| view.machine().state(state)) else { return Line::default() };
        Line::from_iter([
            Span::styled(format!("{CURRENT_MARK} "), GOOD),
            Span::styled(state.function, STRONG),
            context(&state.context),
            Span::styled(format!("  {}", state.instruction), FAINT),
        ])
    }
}

/// The bytes at which the words of a line start.
fn words(line: &str) -> impl Iterator<Item = usize> {
    let is_gap = |character: char| character.is_whitespace() || "()[]'`,".contains(character);
    let starts = line
        .char_indices()
        .filter(move |&(at, character)| !is_gap(character) && line[..at].chars().next_back().is_none_or(is_gap));
    starts.map(|(at, _)| at)
}
