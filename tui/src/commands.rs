//! Carrying out a command, and showing what it came to.
//!
//! A move shows in the panes. Any other answer is the host's text: on the bottom line if it fits, or else in a pane.

use std::io;

use absdb_sessions::{Command, Error, Reason, Reply, Request, Stop, Stride};
use ansi_to_tui::IntoText;
use ratatui::text::{Line, Span};

use crate::Departure;
use crate::app::App;
use crate::busy::Busy;
use crate::panes::{Answer, Pane, Source};
use crate::scene::Scene;
use crate::text::place;
use crate::theme::{self, BAD, PLAIN};

impl App<'_> {
    pub fn execute(&mut self, command: Command) -> io::Result<()> {
        let outcome = self.attempt(&command)?;
        self.present(&command.to_string(), outcome)
    }

    /// Carries out a command, which a key can interrupt, and brings the panes up to date.
    pub fn attempt(&mut self, command: &Command) -> io::Result<Result<Reply, Error>> {
        let settings = self.host.session().machine().settings().clone();
        let mut busy = Busy::new(command, self.key, &self.picture, self.host, self.screen);
        let outcome = self.host.session_mut().execute(command, &mut |progress| busy.monitor(progress));
        busy.finish()?;
        // An answer names steps, which mean something else in another run.
        let is_another_run = outcome.is_ok() && matches!(command, Command::Restart | Command::Pick(_));
        if is_another_run || settings != *self.host.session().machine().settings() {
            self.close_answer();
        }
        match &outcome {
            Ok(Reply::Moved { stop, .. }) => self.arrive(Stop::clone(stop)),
            Ok(_) if self.is_stale() => self.arrive(self.host.session().stop()),
            _ => {}
        }
        Ok(outcome)
    }

    /// Takes the steps of one frame, and pauses where `:continue` would stop.
    pub fn play_frame(&mut self) -> io::Result<()> {
        self.key = None;
        let command = Command::Step(Stride { count: self.ui.player.start_frame(), library: false });
        let outcome = self.attempt(&command)?;
        if outcome.is_err() || self.scene.stop.reason != Reason::Step || self.host.session().is_at_breakpoint() {
            self.ui.player.pause();
        }
        self.present(&command.to_string(), outcome)
    }

    pub fn present(&mut self, entry: &str, outcome: Result<Reply, Error>) -> io::Result<()> {
        let step = self.host.session().machine().steps();
        match outcome {
            Ok(Reply::Request { request: Request::Quit }) => self.departure = Some(Departure::Quit),
            Ok(Reply::Request { request: Request::Tui }) => self.say("these are the panes; > goes to the prompt"),
            Ok(Reply::Request { request }) => {
                self.screen.lend(&mut || self.host.fulfil(request.clone()))?;
                self.arrive(self.host.session().stop());
            }
            Ok(Reply::Moved { note: Some(note), .. }) => self.present(entry, Ok(Reply::Done { note }))?,
            Ok(Reply::Moved { stop, .. }) => self.ui.message = news(&stop).or(self.ui.message.take()),
            Ok(Reply::Why { subject, why, .. }) => {
                self.open_answer(Answer::chain(subject, why, step));
                self.preview();
            }
            Err(error) if error.culprit.is_none() && self.fits(&complaint(&error)) => {
                self.ui.message = Some(complaint(&error));
            }
            outcome => self.present_text(entry, &self.host.describe(&outcome), step),
        }
        Ok(())
    }

    fn present_text(&mut self, entry: &str, text: &str, step: u64) {
        let plain = || text.lines().map(|line| Line::raw(line.to_owned())).collect();
        let lines: Vec<Line<'static>> = text.into_text().map_or_else(|_| plain(), |text| text.lines);
        match &lines[..] {
            [] => {}
            [line] if self.fits(line) => self.ui.message = Some(line.clone()),
            _ => self.open_answer(Answer::text(entry, lines, step)),
        }
    }

    fn fits(&self, message: &Line<'_>) -> bool {
        message.width() < usize::from(self.picture.area.width)
    }

    pub fn close_answer(&mut self) {
        self.scene.answer = None;
        self.ui.dismiss(Pane::Answer);
    }

    fn open_answer(&mut self, answer: Answer) {
        self.scene.answer = Some(answer);
        self.ui.list(Pane::Answer).reset();
        self.ui.set_focus(Pane::Answer);
    }

    /// Whether the scene is of another program or step than the session's.
    fn is_stale(&self) -> bool {
        let session = self.host.session();
        !self.scene.outline.describes(session.program()) || self.scene.digest != session.machine().digest()
    }

    fn arrive(&mut self, stop: Stop) {
        let session = self.host.session();
        if !self.scene.outline.describes(session.program()) {
            self.scene = Scene::of(session);
            self.ui.source = Source::default();
            self.ui.dismiss(Pane::Answer);
        }
        self.scene.arrive(session, stop);
        self.follow();
    }
}

/// What is to be said of a stop, beyond what the panes show.
fn news(stop: &Stop) -> Option<Line<'static>> {
    if let Some(cutoff) = stop.cutoff {
        return Some(Span::styled(format!("{cutoff}, so the result is incomplete; c goes on"), BAD).into());
    }
    let alarm = stop.alarm.as_ref()?;
    let (mark, style) = theme::alarm(alarm.certain);
    let heading = Span::styled(format!("{mark} new alarm at {}: ", place(&alarm.at)), style);
    Some(Line::from_iter([heading, Span::styled(alarm.message.clone(), PLAIN)]))
}

pub fn complaint(error: &Error) -> Line<'static> {
    Line::from_iter([Span::styled("error: ", BAD), Span::styled(error.to_string(), PLAIN)])
}
