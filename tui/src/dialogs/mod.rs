//! What takes the keys for a while: the command line, a search, the allocator picker and the list of keys.

mod command_line;
mod help;
mod picker;
mod search;

use std::io;

use absdb_sessions::Session;
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use self::command_line::CommandLine;
use self::picker::Picker;
use self::search::Search;
use crate::app::App;
use crate::keys;
use crate::scene::View;
use crate::text::{self, paint_line};
use crate::theme::ACCENT;

pub enum Dialog {
    CommandLine(CommandLine),
    Search(Search),
    Picker(Picker),
    /// With how many rows it is scrolled.
    Help(usize),
}

impl Dialog {
    pub fn command_line() -> Self {
        Self::CommandLine(CommandLine::default())
    }

    pub fn picker(session: &Session) -> Self {
        Self::Picker(Picker::new(session))
    }

    /// Draws on the `bottom` line or over everything, and says where the terminal's cursor goes.
    pub fn draw(&mut self, buffer: &mut Buffer, bottom: Rect, view: View<'_>) -> Option<Position> {
        match self {
            Self::CommandLine(line) => Some(line.draw(buffer, bottom)),
            Self::Search(search) => Some(search.draw(buffer, bottom)),
            Self::Picker(picker) => Some(picker.draw(buffer, view)),
            Self::Help(scrolled) => {
                help::draw(buffer, scrolled);
                None
            }
        }
    }
}

impl App<'_> {
    /// Gives an event to a dialog, which stays open unless the event ends it.
    pub fn converse(&mut self, dialog: Dialog, event: &Event) -> io::Result<()> {
        let key = match event.as_key_event().map(keys::name) {
            Some(key) if key == "Ctrl-C" => "Esc".to_owned(),
            key => key.unwrap_or_default(),
        };
        self.ui.dialog = match dialog {
            Dialog::CommandLine(line) => self.edit_command(line, &key, event)?.map(Dialog::CommandLine),
            Dialog::Search(search) => self.edit_search(search, &key, event).map(Dialog::Search),
            Dialog::Picker(picker) => self.pick(picker, &key, event)?.map(Dialog::Picker),
            Dialog::Help(scrolled) => help::scroll(scrolled, &key, event).map(Dialog::Help),
        };
        Ok(())
    }
}

/// Applies a key or a paste to a line of input, and says whether its text changed.
fn edit(input: &mut Input, event: &Event) -> bool {
    let Event::Paste(pasted) = event else { return input.handle_event(event).is_some_and(|change| change.value) };
    for character in pasted.trim_end().chars() {
        input.handle(InputRequest::InsertChar(if character.is_whitespace() { ' ' } else { character }));
    }
    true
}

/// Draws a line of input after its prompt, and says where its cursor is.
fn draw_input(buffer: &mut Buffer, area: Rect, prompt: &str, input: &Input) -> Position {
    let before: String = prompt.chars().chain(input.value().chars().take(input.cursor())).collect();
    let column = text::width(&before);
    let shift = (column + 2).saturating_sub(usize::from(area.width)).min(column);
    paint_line(buffer, area, shift, &Line::from_iter([Span::styled(prompt, ACCENT), Span::raw(input.value())]));
    Position::new(area.x + (column - shift) as u16, area.y)
}

/// By how many rows a key or the wheel moves in a list.
fn rows_moved(key: &str, event: &Event) -> isize {
    let wheel = event.as_mouse_event().map(|mouse| mouse.kind);
    let is_down = key == "↓" || wheel.is_some_and(|wheel| wheel.is_scroll_down());
    let is_up = key == "↑" || wheel.is_some_and(|wheel| wheel.is_scroll_up());
    isize::from(is_down) - isize::from(is_up)
}
