//! One frame: the slots with their borders and tabs, the two bottom lines, and any dialog on top.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect, Size};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Paragraph, Widget, Wrap};

use crate::app::{Region, Ui};
use crate::layout::{self, SMALLEST};
use crate::panes::{Pane, Trim};
use crate::scene::View;
use crate::status::{self, Hint};
use crate::text::paint_line;
use crate::theme::{ACCENT, FAINT, PLAIN, STRONG};

/// Draws everything, and says where the terminal's cursor goes if it is to be seen.
pub fn frame(buffer: &mut Buffer, ui: &mut Ui, view: View<'_>) -> Option<Position> {
    let area = buffer.area;
    ui.regions.clear();
    if area.width < SMALLEST.width || area.height < SMALLEST.height {
        let text = format!("Too small: absdb needs {}×{}. q leaves.", SMALLEST.width, SMALLEST.height);
        Paragraph::new(text).wrap(Wrap { trim: true }).render(area, buffer);
        return None;
    }
    let [panes, status, bottom] =
        area.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)]));
    for (area, tabs) in layout::slots(panes, ui.is_zoomed) {
        slot(buffer, area, tabs, ui, view);
    }
    status::draw(buffer, status, ui, view);
    match &mut ui.dialog {
        Some(dialog) => dialog.draw(buffer, bottom, view),
        None => {
            status::draw_bottom(buffer, bottom, ui, view);
            None
        }
    }
}

/// Copies as much of a picture as fits.
pub fn copy(from: &Buffer, to: &mut Buffer) {
    for position in from.area.intersection(to.area).positions() {
        to[position] = from[position].clone();
    }
}

/// Fades what has been drawn, and puts an empty box in the middle of it. Gives the room inside.
pub fn panel(buffer: &mut Buffer, size: Size, title: &str, hints: &[Hint]) -> Rect {
    buffer.set_style(buffer.area, FAINT.not_bold().not_reversed());
    let area = buffer.area.centered(Constraint::Max(size.width), Constraint::Max(size.height));
    Clear.render(area.outer(Margin::new(1, 0)).intersection(buffer.area), buffer);
    border(buffer, area, ACCENT);
    label(buffer, area.inner(Margin::new(1, 0)), Span::styled(title, ACCENT).into());
    label(buffer, last_row(area).inner(Margin::new(1, 0)), status::hints(hints, area.width.saturating_sub(4)));
    area.inner(Margin::new(2, 1))
}

fn slot(buffer: &mut Buffer, area: Rect, tabs: &[Pane], ui: &mut Ui, view: View<'_>) {
    let pane = ui.front(tabs);
    let has_focus = pane == ui.focus();
    let (inside, style) = (area.inner(Margin::new(1, 1)), if has_focus { ACCENT } else { FAINT });
    border(buffer, area, style);
    ui.regions.push((inside, Region::Body(pane)));
    let trim = match pane.rows(view) {
        Some(rows) => ui.list(pane).draw(buffer, inside, &*rows, has_focus),
        None => ui.source.draw(buffer, inside, view, has_focus),
    };
    scrollbar(buffer, area, &trim, style);

    let (top, bottom) = (Rect { height: 1, ..area }.inner(Margin::new(1, 0)), last_row(area).inner(Margin::new(1, 0)));
    let room = titles(buffer, top, tabs, ui, view);
    let caption = Line::from(Span::styled(trim.caption, if has_focus { PLAIN } else { FAINT }));
    // The caption goes after the tabs if there is room, and else below.
    if caption.width() + 3 <= usize::from(room.width) || !trim.footer.spans.is_empty() {
        label(buffer, flush_right(room, &caption), caption);
        label(buffer, bottom, trim.footer);
    } else {
        label(buffer, flush_right(bottom, &caption), caption);
    }
}

/// Draws the tabs, by number alone for those behind if room is short. Gives the room that is left.
fn titles(buffer: &mut Buffer, mut room: Rect, tabs: &[Pane], ui: &mut Ui, view: View<'_>) -> Rect {
    let front = ui.front(tabs);
    let tabs: Vec<_> = tabs.iter().filter_map(|&pane| Some((pane, pane.title(view)?))).collect();
    let is_tight = tabs.iter().map(|(_, title)| title.len() + 5).sum::<usize>() > usize::from(room.width);
    for &(pane, title) in &tabs {
        let style = match () {
            () if pane == ui.focus() => ACCENT.reversed(),
            () if pane == front => STRONG,
            () => FAINT,
        };
        let number = pane.number();
        let text = if is_tight && pane != front { format!(" {number} ") } else { format!(" {number} {title} ") };
        let area = Rect { width: room.width.min(text.len() as u16), height: 1, ..room };
        paint_line(buffer, area, 0, &Span::styled(text, Style::reset().patch(style)).into());
        ui.regions.push((area, Region::Tab(pane)));
        let used = room.width.min(area.width + 1);
        room = Rect { x: room.x + used, width: room.width - used, ..room };
    }
    room
}

fn border(buffer: &mut Buffer, area: Rect, style: Style) {
    Block::bordered().border_type(BorderType::Rounded).border_style(style.not_bold()).render(area, buffer);
}

/// Thickens the stretch of the right border that stands for the rows in view.
fn scrollbar(buffer: &mut Buffer, area: Rect, trim: &Trim, style: Style) {
    let height = usize::from(area.height.saturating_sub(2));
    if trim.rows <= height || height == 0 {
        return;
    }
    let length = (height * height / trim.rows).max(1);
    let start = ((height - length) * trim.top / (trim.rows - height)).min(height - length);
    for row in start..start + length {
        buffer.set_string(area.right() - 1, area.y + 1 + row as u16, "┃", style);
    }
}

/// Writes on a border.
fn label(buffer: &mut Buffer, area: Rect, text: Line<'_>) {
    if text.width() > 0 && area.width > 2 {
        let area =
            Rect { width: area.width.min(text.width().saturating_add(2).min(1 << 15) as u16), height: 1, ..area };
        Clear.render(area, buffer);
        paint_line(buffer, area.inner(Margin::new(1, 0)), 0, &text);
    }
}

fn flush_right(room: Rect, text: &Line<'_>) -> Rect {
    let width = usize::from(room.width).min(text.width() + 2) as u16;
    Rect { x: room.right() - width, width, ..room }
}

fn last_row(area: Rect) -> Rect {
    area.rows().next_back().unwrap_or_default()
}
