//! `:`, which takes any command of the REPL, or code. It has a history, and the host's completions.

use std::io;

use absdb_sessions::{Command, Reply};
use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;
use ratatui::widgets::{Clear, Widget};
use tui_input::Input;

use super::{draw_input, edit};
use crate::app::App;
use crate::panes::Pane;
use crate::text::paint_line;
use crate::theme::VALUE;

#[derive(Default)]
pub struct CommandLine {
    input: Input,
    /// How many entries back in the history it is.
    age: usize,
    /// What the last word could become, after a Tab that did not settle it.
    candidates: Vec<String>,
}

impl CommandLine {
    pub fn draw(&self, buffer: &mut Buffer, area: Rect) -> Position {
        if !self.candidates.is_empty() {
            let above = Rect { y: area.y - 1, ..area };
            Clear.render(above, buffer);
            paint_line(buffer, above, 0, &Span::styled(self.candidates.join("  "), VALUE).into());
        }
        draw_input(buffer, area, ":", &self.input)
    }

    /// What must go before the text to make it a line of the REPL: a colon, unless it is code or has one.
    fn prefix(&self) -> &'static str {
        if self.input.value().starts_with(|first: char| first.is_alphabetic()) { ":" } else { "" }
    }

    fn entry(&self) -> String {
        format!("{}{}", self.prefix(), self.input.value())
    }
}

impl App<'_> {
    pub(super) fn edit_command(
        &mut self,
        mut line: CommandLine,
        key: &str,
        event: &Event,
    ) -> io::Result<Option<CommandLine>> {
        let is_backspace = self.key.is_some_and(|key| key.code == KeyCode::Backspace);
        line.candidates.clear();
        match key {
            "Esc" => return Ok(None),
            _ if (is_backspace || key == "Enter") && line.input.value().is_empty() => return Ok(None),
            "Enter" => return self.enter(&line).map(|()| None),
            "Tab" => self.complete(&mut line),
            "↑" | "↓" => {
                let history = &self.ui.history;
                line.age = line.age.saturating_add_signed(if key == "↑" { 1 } else { -1 }).min(history.len());
                line.input = Input::new(history.get(history.len() - line.age).cloned().unwrap_or_default());
            }
            "Space" if line.input.value().is_empty() => {}
            _ => _ = edit(&mut line.input, event),
        }
        Ok(Some(line))
    }

    fn enter(&mut self, line: &CommandLine) -> io::Result<()> {
        self.ui.history.retain(|old| old != line.input.value());
        self.ui.history.push(line.input.value().to_owned());
        self.ui.player.pause();
        let command = match line.entry().parse() {
            Ok(command) => command,
            Err(error) => return self.present(&line.entry(), Err(error)),
        };
        match (self.attempt(&command)?, &command) {
            (Ok(Reply::Listing { .. }), Command::List(place)) => self.list(place.as_deref()),
            (outcome, _) => self.present(&command.to_string(), outcome)?,
        }
        Ok(())
    }

    /// The source pane is a better listing than the REPL's.
    fn list(&mut self, place: Option<&str>) {
        let program = self.host.session().program();
        self.ui.set_focus(Pane::Source);
        let Some(place) = place else { return self.follow() };
        if let Ok(line) = place.parse::<usize>() {
            self.ui.source.open(program, 0);
            self.ui.source.go_to_row(line.saturating_sub(1));
        } else if let Ok(points) = program.locate(place) {
            self.ui.source.go_to(program, points.at());
        }
        self.browse();
    }

    fn complete(&self, line: &mut CommandLine) {
        let prefix = if line.input.value().is_empty() { ":" } else { line.prefix() };
        let entry = format!("{prefix}{}", line.input.value());
        let (start, words) = self.host.complete(&entry);
        let Some(shared) = words.iter().map(String::as_str).reduce(shared_start) else { return };
        let completed = format!("{}{shared}", &entry[..start]);
        line.input = Input::new(completed.strip_prefix(prefix).unwrap_or(&completed).to_owned());
        if words.len() > 1 {
            line.candidates = words;
        }
    }
}

fn shared_start<'a>(one: &'a str, other: &'a str) -> &'a str {
    let shared = one.chars().zip(other.chars()).take_while(|(a, b)| a == b);
    &one[..shared.map(|(character, _)| character.len_utf8()).sum()]
}
