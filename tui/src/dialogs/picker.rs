//! The allocator picker: choose a style and its depth, or type any specification.

use std::io;

use absdb_engine::AllocSpec;
use absdb_sessions::{Command, Error, Session};
use crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect, Size};
use ratatui::text::{Line, Span};
use tui_input::Input;

use super::{draw_input, edit, rows_moved};
use crate::app::App;
use crate::commands::complaint;
use crate::draw;
use crate::scene::View;
use crate::text::paint_line;
use crate::theme::{CURRENT_MARK, FAINT, GOOD, SELECTED, STRONG};

const WIDTH: u16 = 104;
const NAME_WIDTH: usize = 15;
const NOTATION: &str = "A+B is a product, and A,NAME=B uses B for one function";

pub struct Picker {
    /// The spelling of each style, such as `call:K`, and what it is good for.
    choices: Vec<(&'static str, &'static str)>,
    selected: usize,
    /// What stands for the `K` or `SEED` of a style.
    number: usize,
    /// Unless it is empty, it overrules the selection.
    input: Input,
    error: Option<Error>,
    /// Where the last frame put the choices, and the first that was in view.
    list: (Rect, usize),
}

impl Picker {
    pub fn new(session: &Session) -> Self {
        let (choices, in_force) = (AllocSpec::choices(), session.machine().settings().alloc.to_string());
        let (name, number) = in_force.split_once(':').unwrap_or((&in_force, ""));
        let selected = choices.iter().position(|(spelling, _)| spelling.split(':').next() == Some(name)).unwrap_or(0);
        let number = number.parse().unwrap_or(1);
        Self { choices, selected, number, input: Input::default(), error: None, list: Default::default() }
    }

    pub fn draw(&mut self, buffer: &mut Buffer, view: View<'_>) -> Position {
        let hints: &[_] = match view.machine().is_done() {
            true => &[("Enter", "swap and restart"), ("← →", "depth"), ("Esc", "cancel")],
            false => &[("Enter", "swap here"), ("Tab", "swap and restart"), ("← →", "depth"), ("Esc", "cancel")],
        };
        let inside = draw::panel(buffer, Size::new(WIDTH, self.choices.len() as u16 + 5), "Allocator", hints);
        let heights = [Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1), Constraint::Length(1)];
        let [list, _, input, remark] = inside.layout(&Layout::vertical(heights));
        self.list = (list, (self.selected + 1).saturating_sub(usize::from(list.height)));

        let in_force = view.machine().settings().alloc.to_string();
        for (index, area) in (self.list.1..self.choices.len()).zip(list.rows()) {
            let spec = self.spelling(index);
            let mark = Span::styled(if spec == in_force { CURRENT_MARK } else { " " }, GOOD);
            let name = Span::styled(format!(" {spec:<NAME_WIDTH$}"), STRONG);
            paint_line(buffer, area, 0, &Line::from_iter([mark, name, Span::raw(self.choices[index].1)]));
            if index == self.selected && self.input.value().is_empty() {
                buffer.set_style(area.outer(Margin::new(1, 0)), SELECTED);
            }
        }
        let (_, purpose) = self.choices[self.selected];
        let is_cut = self.input.value().is_empty() && purpose.len() + NAME_WIDTH + 2 > usize::from(list.width);
        let advice = Span::styled(if is_cut { purpose } else { NOTATION }, FAINT);
        paint_line(buffer, remark, 0, &self.error.as_ref().map_or(advice.into(), complaint));
        draw_input(buffer, input, "or type one: ", &self.input)
    }

    fn spelling(&self, index: usize) -> String {
        let (spelling, _) = self.choices[index];
        spelling.split_once(':').map_or(spelling.to_owned(), |(name, _)| format!("{name}:{}", self.number))
    }

    fn command(&self) -> Result<Command, Error> {
        match self.input.value().trim() {
            "" => format!(":alloc {}", self.spelling(self.selected)).parse(),
            typed => format!(":alloc {typed}").parse(),
        }
    }

    /// The choice that `event` clicks on.
    fn clicked(&self, event: &Event) -> Option<usize> {
        let mouse = event.as_mouse_event().filter(|mouse| mouse.kind == MouseEventKind::Down(MouseButton::Left))?;
        let (area, top) = self.list;
        area.contains(Position::new(mouse.column, mouse.row)).then(|| top + usize::from(mouse.row - area.y))
    }
}

impl App<'_> {
    pub(super) fn pick(&mut self, mut picker: Picker, key: &str, event: &Event) -> io::Result<Option<Picker>> {
        let (moved, clicked) = (rows_moved(key, event), picker.clicked(event));
        match key {
            "Esc" => return Ok(None),
            "Enter" | "Tab" => return self.swap(picker, key == "Tab"),
            _ if clicked == Some(picker.selected) => return self.swap(picker, false),
            "←" if picker.input.value().is_empty() => picker.number = picker.number.saturating_sub(1).max(1),
            "→" if picker.input.value().is_empty() => picker.number = picker.number.saturating_add(1),
            _ if moved != 0 || clicked.is_some() => {
                let wanted = clicked.unwrap_or(picker.selected.saturating_add_signed(moved));
                (picker.selected, picker.input) = (wanted.min(picker.choices.len() - 1), Input::default());
            }
            _ if edit(&mut picker.input, event) => picker.error = None,
            _ => {}
        }
        Ok(Some(picker))
    }

    /// A swap at the fixpoint would change nothing, so there it always restarts.
    fn swap(&mut self, picker: Picker, restarts: bool) -> io::Result<Option<Picker>> {
        let outcome = match picker.command() {
            Ok(command) => self.attempt(&command)?,
            Err(error) => Err(error),
        };
        match outcome {
            Err(error) => return Ok(Some(Picker { error: Some(error), ..picker })),
            Ok(_) if restarts || self.host.session().machine().is_done() => self.execute(Command::Restart)?,
            reply => self.present(":alloc", reply)?,
        }
        Ok(None)
    }
}
