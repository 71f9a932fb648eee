//! What keys and the mouse do. Whatever changes the session ends in a command.

use std::io;

use absdb_sessions::{Breakpoint, Command, Reason};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use ratatui::text::Span;

use crate::Departure;
use crate::app::{App, Region};
use crate::dialogs::Dialog;
use crate::keys::Action;
use crate::panes::{Motion, Pane, Target};
use crate::text::grouped;
use crate::theme::PLAIN;

/// The rows that one notch of the wheel scrolls.
const NOTCH: isize = 3;

impl App<'_> {
    pub fn act(&mut self, action: Action) -> io::Result<()> {
        match action {
            Action::Move(command) => {
                self.ui.player.pause();
                self.execute(command())?;
            }
            Action::Play if self.host.session().machine().is_done() => {
                self.say("this is the fixpoint; R restarts, and b goes back");
            }
            Action::Play => self.ui.player.toggle(),
            Action::ChangeSpeed(notches) => {
                self.ui.player.change_speed(notches);
                self.say(format!("playing speed: {} a second", grouped(self.ui.player.speed())));
            }
            Action::ToggleBreakpoint => self.toggle_breakpoint()?,
            Action::ToggleWatch => self.toggle_watch()?,
            Action::ToggleAlarmBreak => self.toggle(|set| set.kind == Reason::Alarm, Command::Break("alarm".into()))?,
            Action::PickAllocator => self.ui.dialog = Some(Dialog::picker(self.host.session())),
            Action::Go(motion) => self.go(motion),
            Action::GoToCurrent => self.follow(),
            Action::ChangeFile(by) => {
                self.ui.source.change_file(self.host.session().program(), by);
                self.browse();
            }
            Action::Search => self.start_search(),
            Action::Open => self.open()?,
            Action::Close => self.close(),
            Action::Focus(Pane::Answer) if self.scene.answer.is_none() => {}
            Action::Focus(pane) => self.ui.set_focus(pane),
            Action::CycleFocus(by) => {
                let count = Pane::ALL.len() - usize::from(self.scene.answer.is_none());
                self.ui.set_focus(Pane::ALL[(self.ui.focus() as isize + by).rem_euclid(count as isize) as usize]);
            }
            Action::Zoom => self.ui.is_zoomed ^= true,
            Action::TypeCommand => self.ui.dialog = Some(Dialog::command_line()),
            Action::Help => self.ui.dialog = Some(Dialog::Help(0)),
            Action::Suspend => self.screen.suspend()?,
            Action::Interrupt if self.ui.player.is_playing() => self.ui.player.pause(),
            Action::Interrupt => self.departure = Some(Departure::Back),
            Action::Leave(departure) => self.departure = Some(departure),
        }
        Ok(())
    }

    /// The wheel scrolls the pane under it. A click selects, and a click on what is selected opens it.
    pub fn point(&mut self, mouse: MouseEvent) -> io::Result<()> {
        let spot = Position::new(mouse.column, mouse.row);
        let Some(&(area, region)) = self.ui.regions.iter().find(|(area, _)| area.contains(spot)) else { return Ok(()) };
        let (column, row) = (usize::from(spot.x - area.x), usize::from(spot.y - area.y));
        match (mouse.kind, region) {
            (MouseEventKind::ScrollUp, Region::Body(pane)) => self.scroll(pane, -NOTCH),
            (MouseEventKind::ScrollDown, Region::Body(pane)) => self.scroll(pane, NOTCH),
            (MouseEventKind::Down(MouseButton::Left), Region::Tab(pane)) => self.ui.set_focus(pane),
            (MouseEventKind::Down(MouseButton::Left), Region::Body(pane)) => self.click(pane, column, row)?,
            _ => {}
        }
        Ok(())
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.ui.message = Some(Span::styled(text.into(), PLAIN).into());
    }

    /// Brings every pane to where the machine is.
    pub fn follow(&mut self) {
        self.ui.lists.iter_mut().take(Pane::Answer as usize).for_each(|list| list.go_home());
        match &self.scene.stop.at {
            Some(at) => {
                self.ui.source.go_to(self.host.session().program(), at);
                self.scene.stop_browsing();
            }
            None => self.browse(),
        }
    }

    /// Makes the blocks those of the function under the source's cursor.
    pub fn browse(&mut self) {
        if self.scene.browse(self.ui.source.function(&self.scene.outline)) {
            self.ui.list(Pane::Blocks).reset();
        }
    }

    pub fn go(&mut self, motion: Motion) {
        let (view, ui) = self.parts();
        let pane = ui.focus();
        match pane.rows(view) {
            Some(rows) => ui.list(pane).go(&*rows, motion),
            None => ui.source.go(motion),
        }
        self.preview();
    }

    /// Shows in the source what the selection is about.
    pub fn preview(&mut self) {
        let (view, ui) = self.parts();
        let pane = ui.focus();
        if let Some(at) = pane.rows(view).and_then(|rows| ui.list(pane).selection(&*rows)?.at) {
            ui.source.point_out(view.session.program(), &at);
        }
        if pane != Pane::Blocks {
            self.browse();
        }
    }

    fn scroll(&mut self, pane: Pane, rows: isize) {
        match pane {
            Pane::Source => self.ui.source.scroll(rows),
            _ => self.ui.list(pane).scroll(rows),
        }
    }

    fn click(&mut self, pane: Pane, column: usize, row: usize) -> io::Result<()> {
        let ui = &mut self.ui;
        let had_focus = ui.focus() == pane;
        ui.message = None;
        ui.set_focus(pane);
        let was_selected = match pane {
            Pane::Source => ui.source.click(column, row),
            _ => ui.list(pane).click(row),
        };
        self.preview();
        if pane == Pane::Source && self.ui.source.is_in_gutter(column) {
            self.toggle_breakpoint()
        } else if had_focus && was_selected {
            self.open()
        } else {
            Ok(())
        }
    }

    fn target(&mut self) -> Option<Target> {
        let (view, ui) = self.parts();
        let pane = ui.focus();
        match pane.rows(view) {
            Some(rows) => ui.list(pane).selection(&*rows)?.target,
            None => ui.source.target(view),
        }
    }

    fn open(&mut self) -> io::Result<()> {
        let pane = self.ui.focus();
        match self.target() {
            Some(Target::Variable { name, part: None }) => self.execute(Command::Why(name))?,
            Some(Target::Variable { name, part: Some(part) }) => {
                self.execute(Command::Why(format!("{name} has {part}")))?
            }
            Some(Target::Alarm(number)) => self.execute(Command::Why(format!("alarm {number}")))?,
            Some(Target::State(number)) => self.execute(Command::Pick(number))?,
            Some(Target::Step(step)) => {
                self.ui.player.pause();
                self.execute(Command::Goto(step))?;
                self.preview();
            }
            Some(Target::Block(id)) => {
                if !self.scene.unfolded.remove(&id) {
                    self.scene.unfolded.insert(id);
                }
            }
            None if pane == Pane::Source => self.say("there is no variable or alarm on this line"),
            None => self.preview(),
        }
        Ok(())
    }

    fn close(&mut self) {
        let is_searching = !self.scene.search().is_empty();
        if self.scene.answer.is_some() && (self.ui.focus() == Pane::Answer || !is_searching) {
            self.close_answer();
        } else if is_searching {
            self.search_store("");
        } else {
            self.ui.is_zoomed = false;
        }
    }

    fn toggle_breakpoint(&mut self) -> io::Result<()> {
        let (program, place) = (self.host.session().program(), self.ui.source.place());
        let line = program.locate(&place).ok().map(|points| (points.at().file, points.at().line));
        self.toggle(|set| set.at.as_ref().is_some_and(|at| Some((at.file, at.line)) == line), Command::Break(place))
    }

    fn toggle_watch(&mut self) -> io::Result<()> {
        let (view, ui) = self.parts();
        let target = if ui.focus() == Pane::Source { ui.source.variable(view) } else { self.target() };
        let Some(Target::Variable { name, .. }) = target else {
            self.say("select a variable to watch");
            return Ok(());
        };
        self.toggle(|set| set.kind == Reason::Watch && set.request == name, Command::Watch(name.clone()))
    }

    /// Deletes the first breakpoint that `is_meant`, or else does `set`.
    fn toggle(&mut self, is_meant: impl Fn(&Breakpoint) -> bool, set: Command) -> io::Result<()> {
        let existing = self.host.session().breakpoints().find(|breakpoint| is_meant(breakpoint));
        self.execute(existing.map_or(set, |breakpoint| Command::Delete(Some(breakpoint.number))))
    }
}
