//! A list with a selection. It asks for the rows that are in view and for no others, however many there are.

use absdb_engine::Position;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::{Motion, Target, Trim, revealing};
use crate::text::{self, paint_line};
use crate::theme::{FAINT, SELECTED};

/// The columns that one key scrolls sideways.
const SIDESTEP: usize = 16;
const GAP: usize = 2;

/// The content of a list.
pub trait Rows {
    fn count(&self) -> usize;

    fn row(&self, index: usize) -> Option<Row>;

    /// The row to go to when the machine has moved. With `None` the selection stays.
    fn home(&self) -> Option<usize>;

    /// A few words for the border.
    fn caption(&self) -> String;

    /// What to say if there are no rows.
    fn absence(&self) -> String;
}

#[derive(Default)]
pub struct Row {
    /// They line up with those of the other rows in view that have as many.
    pub cells: Vec<Line<'static>>,
    /// The form that it is about.
    pub at: Option<Position>,
    pub target: Option<Target>,
}

#[derive(Default)]
pub struct ListState {
    selected: usize,
    top: usize,
    shift: usize,
    /// Of the last frame: its height, and the row on each of its lines.
    height: usize,
    shown: Vec<usize>,
    /// These two are put off until the rows are next needed, so that a hidden list costs nothing.
    must_go_home: bool,
    must_reveal: bool,
}

impl ListState {
    pub fn reset(&mut self) {
        *self = Self { must_go_home: true, ..Self::default() };
    }

    pub fn go_home(&mut self) {
        self.must_go_home = true;
    }

    pub fn selection(&mut self, rows: &dyn Rows) -> Option<Row> {
        self.settle(rows);
        rows.row(self.selected)
    }

    pub fn go(&mut self, rows: &dyn Rows, motion: Motion) {
        self.settle(rows);
        match motion {
            Motion::Left => self.shift = self.shift.saturating_sub(SIDESTEP),
            Motion::Right => self.shift += SIDESTEP,
            _ => (self.selected, self.must_reveal) = (motion.apply(self.selected, rows.count(), self.height), true),
        }
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
    }

    /// Selects the row on a line, and says whether it was selected already.
    pub fn click(&mut self, line: usize) -> bool {
        self.shown.get(line).is_some_and(|&index| std::mem::replace(&mut self.selected, index) == index)
    }

    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect, rows: &dyn Rows, has_focus: bool) -> Trim {
        let (count, inside) = (rows.count(), area.inner(Margin::new(1, 0)));
        self.height = usize::from(area.height);
        self.settle(rows);
        if std::mem::take(&mut self.must_reveal) {
            self.top = revealing(self.selected, self.top, self.height);
        }
        self.top = self.top.min(count.saturating_sub(self.height));

        let in_view = (self.top..count.min(self.top + self.height)).filter_map(|index| rows.row(index));
        let lines = aligned(&Vec::from_iter(in_view), usize::from(inside.width) * 2 / 5);
        let widest = lines.iter().map(width).max().unwrap_or(0);
        self.shift = self.shift.min(widest.saturating_sub(usize::from(inside.width)));
        self.shown.clear();
        for ((index, line), row) in self.unfurled(lines, inside, has_focus).into_iter().zip(inside.rows()) {
            paint_line(buffer, row, self.shift, &line);
            if has_focus && index == self.selected {
                buffer.set_style(row.outer(Margin::new(1, 0)), SELECTED);
            }
            self.shown.push(index);
        }
        if count == 0 {
            paint_line(buffer, inside, 0, &Span::styled(rows.absence(), FAINT.italic()).into());
        }
        Trim { caption: rows.caption(), footer: Line::default(), rows: count, top: self.top }
    }

    /// The lines to paint, each with its row. A selected row that does not fit takes several, so it can be read whole.
    fn unfurled(&self, lines: Vec<Line<'static>>, area: Rect, has_focus: bool) -> Vec<(usize, Line<'static>)> {
        let mut lines: Vec<_> = (self.top..).zip(lines).collect();
        let selected = lines.iter().position(|&(index, _)| index == self.selected);
        if let Some(at) = selected.filter(|_| has_focus && self.shift == 0) {
            let parts = text::wrapped(&lines[at].1.to_string(), usize::from(area.width), self.height.div_ceil(2));
            let overflow = (at + parts.len()).saturating_sub(self.height);
            lines.splice(at..=at, parts.into_iter().map(|part| (self.selected, part.into())));
            lines.drain(..overflow);
        }
        lines
    }

    fn settle(&mut self, rows: &dyn Rows) {
        if let Some(home) = std::mem::take(&mut self.must_go_home).then(|| rows.home()).flatten() {
            (self.selected, self.must_reveal) = (home, true);
        }
        self.selected = self.selected.min(rows.count().saturating_sub(1));
    }
}

/// Pads cells to the width of their column. One that is wider than `most` pushes the rest of its row along.
fn aligned(rows: &[Row], most: usize) -> Vec<Line<'static>> {
    let widths: Vec<Vec<usize>> = rows.iter().map(|row| row.cells.iter().map(width).collect()).collect();
    let line = |(row, own): (&Row, &Vec<usize>)| {
        let mut line = Line::default();
        for (column, cell) in row.cells.iter().enumerate() {
            line.extend(cell.spans.iter().cloned());
            if column + 1 < own.len() {
                let alike = widths.iter().filter(|other| other.len() == own.len());
                let widest = alike.map(|other| other[column].min(most)).max().unwrap_or(0);
                line.push_span(" ".repeat(widest.saturating_sub(own[column]) + GAP));
            }
        }
        line
    };
    rows.iter().zip(&widths).map(line).collect()
}

fn width(line: &Line<'_>) -> usize {
    line.spans.iter().map(|span| text::width(&span.content)).sum()
}
