//! One line of the source pane: its gutter, its highlighted text, and after that its alarm or its variables' values.

use std::ops::Range;

use absdb_engine::inspect::{Lexeme, LineCoverage, Mention};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;

use super::document::Document;
use crate::scene::View;
use crate::text::{self, paint, paint_line};
use crate::theme::{self, ACCENT, BAD, BINDER, BREAKPOINT_MARK, COMMENT, CURRENT, CURRENT_MARK, FAINT, GOOD};
use crate::theme::{KEYWORD, PLAIN, SELECTED, STRING, VALUE};

/// The most variables whose values follow a line, and the least room that is worth giving them.
const MAX_VALUES: usize = 4;
const MIN_REMARK_WIDTH: usize = 10;
const REMARK_GAP: usize = 3;

/// What stands out in a file, by offsets in its whole text.
pub struct Marks {
    pub current: Range<usize>,
    pub pointed_out: Range<usize>,
    pub cursor: Range<usize>,
    pub cursor_row: usize,
}

pub struct SourceLine<'a> {
    view: View<'a>,
    document: &'a Document,
    marks: &'a Marks,
    file: usize,
    row: usize,
    /// The columns that are scrolled off to the left.
    shift: usize,
    /// Where the line lies in the whole text.
    extent: Range<usize>,
    coverage: LineCoverage,
    /// The variables that the part in view binds.
    binders: Vec<Mention>,
    /// The number of its gravest alarm, from 0.
    alarm: Option<usize>,
}

impl<'a> SourceLine<'a> {
    pub fn new(
        view: View<'a>,
        document: &'a Document,
        marks: &'a Marks,
        file: usize,
        row: usize,
        columns: Range<usize>,
    ) -> Self {
        let (outline, line) = (&view.scene.outline, row as u32 + 1);
        let extent = document.offset(row, 0)..document.offset(row, document.line(row).len());
        let coverage = outline.coverage(view.machine(), file, line);
        let in_view = text::byte_at(document.line(row), columns.start)..text::byte_at(document.line(row), columns.end);
        let binders = outline.mentions(file, line, in_view).filter(|mention| mention.binds).collect();
        let alarm = view.alarms().on_line(file, line).iter().map(|&(_, index)| index).min();
        Self { view, document, marks, file, row, shift: columns.start, extent, coverage, binders, alarm }
    }

    /// Three marks, the number, and a rule with a space on each side.
    pub fn gutter_width(lines: usize) -> usize {
        3 + lines.to_string().len().max(2) + 3
    }

    pub fn draw(&self, buffer: &mut Buffer, area: Rect, gutter: usize) {
        let after = |columns: usize| {
            let columns = columns.min(usize::from(area.width)) as u16;
            Rect { x: area.x + columns, width: area.width - columns, ..area }
        };
        paint_line(buffer, area, 0, &self.gutter(gutter - 6));
        let line = self.document.line(self.row).trim_end();
        let styled = line.grapheme_indices(true).map(|(byte, grapheme)| (grapheme, self.style_at(byte)));
        let room = after(gutter + paint(buffer, after(gutter), self.shift, styled) + REMARK_GAP);
        if usize::from(room.width) >= MIN_REMARK_WIDTH {
            paint_line(buffer, room, 0, &self.remark());
        }
    }

    fn gutter(&self, digits: usize) -> Line<'static> {
        let mark = |is_shown: bool, mark, style| Span::styled(if is_shown { mark } else { " " }, style);
        let mut breakpoints = self.view.session.breakpoints().flat_map(|breakpoint| &breakpoint.at);
        let has_breakpoint = breakpoints.any(|at| (at.file, at.line as usize) == (self.file, self.row + 1));
        let (alarm_mark, alarm_style) =
            theme::alarm(self.alarm.is_some_and(|index| index < self.view.alarms().certain()));
        let rule = match (self.coverage.reached, self.coverage.unreached) {
            (0, 0) => Span::raw("   "),
            (0, _) => Span::styled(" · ", FAINT),
            (_, 0) => Span::styled(" │ ", STRING),
            (_, _) => Span::styled(" ┆ ", STRING),
        };
        let number_style = if self.row == self.marks.cursor_row { ACCENT } else { FAINT };
        Line::from_iter([
            mark(has_breakpoint, BREAKPOINT_MARK, BAD),
            mark(self.alarm.is_some(), alarm_mark, alarm_style),
            mark(self.starts(&self.marks.current), CURRENT_MARK, GOOD),
            Span::styled(format!("{:>digits$}", self.row + 1), number_style),
            rule,
        ])
    }

    fn starts(&self, range: &Range<usize>) -> bool {
        !range.is_empty() && self.extent.contains(&range.start)
    }

    /// Only the first line of a form is picked out: a whole definition in reverse video would be a glare.
    fn style_at(&self, byte: usize) -> Style {
        let offset = self.extent.start + byte;
        let is_in = |range: &Range<usize>| range.contains(&offset) && self.starts(range);
        let Marks { current, pointed_out, cursor, .. } = self.marks;
        let style = match () {
            () if is_in(pointed_out) => SELECTED,
            () if is_in(current) => CURRENT,
            () => self.ordinary_style(byte),
        };
        if is_in(cursor) { style.underlined().bold().not_dim() } else { style }
    }

    fn ordinary_style(&self, byte: usize) -> Style {
        let binder = self.binders.get(self.binders.partition_point(|binder| binder.bytes.end <= byte));
        let style = match self.document.lexeme_at(self.extent.start + byte) {
            Some(Lexeme::Comment) => COMMENT,
            Some(Lexeme::String) => STRING,
            Some(Lexeme::Constant) => VALUE,
            Some(Lexeme::Keyword) => KEYWORD,
            _ if binder.is_some_and(|binder| binder.bytes.contains(&byte)) => BINDER,
            _ => PLAIN,
        };
        let gaps = &self.coverage.gaps;
        let is_unreached = gaps.get(gaps.partition_point(|gap| gap.end <= byte)).is_some_and(|gap| gap.contains(&byte));
        if is_unreached { style.dim() } else { style }
    }

    fn remark(&self) -> Line<'static> {
        if let Some(alarm) = self.alarm.and_then(|index| self.view.alarms().row(self.view.machine(), index)) {
            let (mark, style) = theme::alarm(alarm.certain);
            return Span::styled(format!("{mark} {}", alarm.message), style.not_bold().italic()).into();
        }
        let value = |Mention { name, binder, .. }: &Mention| {
            // That a function's name stands for that function goes without saying.
            let value = self.view.value_of(binder).filter(|value| value.strip_prefix("procedure ") != Some(name))?;
            let style = if self.view.changes_to(binder).next().is_some() { GOOD } else { VALUE.dim() };
            Some(Span::styled(format!("{name}: {value}"), style.italic()))
        };
        let values = self.binders.iter().take(MAX_VALUES).filter_map(value);
        values.flat_map(|value| [Span::styled(" · ", FAINT), value]).skip(1).collect()
    }
}
