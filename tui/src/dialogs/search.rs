//! `/`, which acts as it is typed. In the source it finds text; anywhere else it narrows the store.

use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Span;
use tui_input::Input;

use super::{Dialog, draw_input, edit, rows_moved};
use crate::app::App;
use crate::panes::{Motion, Pane};
use crate::status::hints;
use crate::text::paint_line;
use crate::theme::BAD;

pub struct Search {
    input: Input,
    /// Where in the source it began, or `None` if it is of the store.
    origin: Option<usize>,
    is_missing: bool,
}

impl Search {
    pub fn draw(&self, buffer: &mut Buffer, area: Rect) -> Position {
        let remark = match self.is_missing {
            true => Span::styled("not in this file", BAD).into(),
            false => hints(&[("↓", "next"), ("↑", "previous"), ("Enter", "done")], area.width / 2),
        };
        let widths = [Constraint::Fill(1), Constraint::Length(remark.width() as u16 + 1)];
        let [left, right] = area.layout(&Layout::horizontal(widths));
        paint_line(buffer, right, 0, &remark);
        draw_input(buffer, left, if self.origin.is_some() { "source /" } else { "store /" }, &self.input)
    }
}

impl App<'_> {
    pub fn start_search(&mut self) {
        let origin = (self.ui.focus() == Pane::Source).then(|| self.ui.source.offset());
        if origin.is_none() {
            self.ui.set_focus(Pane::Store);
            self.search_store("");
        }
        self.ui.dialog = Some(Dialog::Search(Search { input: Input::default(), origin, is_missing: false }));
    }

    pub fn search_store(&mut self, text: &str) {
        self.scene.set_search(text);
        self.ui.list(Pane::Store).reset();
    }

    pub(super) fn edit_search(&mut self, mut search: Search, key: &str, event: &Event) -> Option<Search> {
        let (moved, is_edited) = (rows_moved(key, event), edit(&mut search.input, event));
        let (text, source) = (search.input.value(), &mut self.ui.source);
        match (key, search.origin) {
            ("Esc", None) => self.search_store(""),
            ("Enter", None) => self.preview(),
            (_, None) if is_edited => self.search_store(text),
            (_, None) if moved != 0 => self.go(Motion::By(moved)),
            (_, None) => {}
            ("Esc", Some(origin)) => _ = source.find("", origin, true),
            (_, Some(origin)) if is_edited => search.is_missing = !source.find(text, origin, true),
            (_, Some(_)) if moved != 0 => _ = source.find(text, source.offset() + usize::from(moved > 0), moved > 0),
            (_, Some(_)) => self.browse(),
        }
        (!matches!(key, "Esc" | "Enter")).then_some(search)
    }
}
