//! `?`: the table of keys, in two columns if they fit.

use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Size};
use ratatui::text::{Line, Span};

use super::rows_moved;
use crate::draw;
use crate::keys::{Binding, GROUPS};
use crate::text::paint_line;
use crate::theme::{self, *};

const COLUMN_WIDTH: u16 = 38;
const KEYS_WIDTH: usize = 13;

pub fn draw(buffer: &mut Buffer, scrolled: &mut usize) {
    let [moving, stopping, looking, session] = GROUPS.map(group);
    let gap = || vec![Line::default()];
    let mut columns = vec![[moving, gap(), stopping, gap(), legend()].concat(), [looking, gap(), session].concat()];
    if buffer.area.width < 2 * COLUMN_WIDTH + 4 {
        columns = vec![columns.join(&Line::default())];
    }
    let rows = columns.iter().map(Vec::len).max().unwrap_or(0);
    let size = Size::new(columns.len() as u16 * COLUMN_WIDTH + 4, rows as u16 + 2);
    let inside = draw::panel(buffer, size, "Keys", &[("Esc", "close"), ("↑ ↓", "scroll"), (":help", "the commands")]);
    *scrolled = rows.saturating_sub(usize::from(inside.height)).min(*scrolled);
    let areas = Layout::horizontal(vec![Constraint::Fill(1); columns.len()]).split(inside);
    for (lines, area) in columns.iter().zip(&*areas) {
        lines.iter().skip(*scrolled).zip(area.rows()).for_each(|(line, row)| paint_line(buffer, row, 0, line));
    }
}

/// `None` closes it, as any key does but the two that scroll.
pub fn scroll(scrolled: usize, key: &str, event: &Event) -> Option<usize> {
    let moved = rows_moved(key, event);
    (moved != 0 || !event.is_key()).then(|| scrolled.saturating_add_signed(moved))
}

fn group((title, bindings): (&'static str, &[Binding])) -> Vec<Line<'static>> {
    let line = |binding: &Binding| {
        let keys = Vec::from_iter(binding.keys.iter().map(|(key, _)| *key)).join(" ");
        Line::from_iter([Span::styled(format!("{keys:<KEYS_WIDTH$}"), ACCENT), Span::raw(binding.purpose)])
    };
    std::iter::once(Span::styled(title, STRONG).into()).chain(bindings.iter().map(line)).collect()
}

fn legend() -> Vec<Line<'static>> {
    let rows = [
        [((CURRENT_MARK, GOOD), "current"), ((BREAKPOINT_MARK, BAD), "break"), ((WATCH_MARK, BAD), "watched")],
        [(theme::alarm(true), "certain"), (theme::alarm(false), "possible"), ((ASSUMPTION_MARK, PLAIN), "assumed")],
        [(("│", STRING), "reached"), (("┆", STRING), "in part"), (("·", FAINT), "not yet")],
    ];
    let entry = |((mark, style), meaning)| [Span::styled(mark, style), Span::raw(format!(" {meaning:<10}"))];
    let lines = rows.map(|row| Line::from_iter(row.into_iter().flat_map(entry)));
    std::iter::once(Span::styled("Marks", STRONG).into()).chain(lines).collect()
}
