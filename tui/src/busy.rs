//! A long command: its progress over the last frame, and the key that interrupts it.
//!
//! The session is at work, so all that is drawn here comes from its reports of progress.

use std::io;
use std::ops::ControlFlow;
use std::time::Duration;

use absdb_sessions::{Command, Progress};
use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Size};
use ratatui::text::{Line, Span};

use crate::plot::{self, Sample};
use crate::terminal::Screen;
use crate::text::{count, grouped, paint_line};
use crate::theme::{self, FAINT, STRONG};
use crate::{Host, draw};

/// A command that is over sooner than this is not shown, and keys that were typed ahead of it keep their meaning.
const PATIENCE: Duration = Duration::from_millis(250);
const FRAME: Duration = Duration::from_millis(100);
const PANEL: Size = Size::new(72, 12);

pub struct Busy<'a> {
    screen: &'a mut dyn Screen,
    backdrop: &'a Buffer,
    has_colour: bool,
    title: String,
    /// The key that began the command. It may be held down, so it does not interrupt.
    key: Option<KeyEvent>,
    samples: Vec<Sample>,
    next_frame: Duration,
    failure: Option<io::Error>,
}

impl<'a> Busy<'a> {
    pub fn new(
        command: &Command,
        key: Option<KeyEvent>,
        backdrop: &'a Buffer,
        host: &dyn Host,
        screen: &'a mut dyn Screen,
    ) -> Self {
        let (title, samples) = (format!("Running {command}"), host.session().frontier_sizes().collect());
        let has_colour = host.has_colour();
        Self { screen, backdrop, has_colour, title, key, samples, next_frame: PATIENCE, failure: None }
    }

    pub fn monitor(&mut self, progress: &Progress) -> ControlFlow<()> {
        // Going back starts again from an earlier step.
        self.samples.truncate(self.samples.partition_point(|&(step, _)| step < progress.steps));
        self.samples.push((progress.steps, progress.frontier as usize));
        if progress.elapsed < PATIENCE {
            return ControlFlow::Continue(());
        }
        self.attend(progress).unwrap_or_else(|error| {
            self.failure = Some(error);
            ControlFlow::Break(())
        })
    }

    /// Fails if the terminal did.
    pub fn finish(self) -> io::Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn attend(&mut self, progress: &Progress) -> io::Result<ControlFlow<()>> {
        if progress.elapsed >= self.next_frame {
            self.next_frame = progress.elapsed + FRAME;
            self.draw(progress)?;
        }
        while let Some(event) = self.screen.event(Duration::ZERO)? {
            if event.as_key_event().is_some_and(|key| Some(key) != self.key) {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn draw(&mut self, progress: &Progress) -> io::Result<()> {
        let mut picture = Buffer::empty(self.screen.area()?);
        draw::copy(self.backdrop, &mut picture);
        let inside = draw::panel(&mut picture, PANEL, &self.title, &[("any key", "interrupt")]);
        let [figures, _, chart, legend] = inside.layout(&Layout::vertical([
            Constraint::Length(1),
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(1),
        ]));
        let (seconds, memory) = (progress.elapsed.as_secs(), grouped(progress.memory));
        let rest = format!("   {}   {memory} MiB   {seconds} s", count(progress.states as usize, "state"));
        let step = Span::styled(format!("step {}", grouped(progress.steps)), STRONG);
        paint_line(&mut picture, figures, 0, &Line::from_iter([step, Span::raw(rest)]));
        plot::draw(&mut picture, chart, &self.samples, progress.steps);
        let waiting = format!("the frontier since step 0; {} waiting now", grouped(progress.frontier));
        paint_line(&mut picture, legend, 0, &Span::styled(waiting, FAINT).into());
        if !self.has_colour {
            theme::remove_colour(&mut picture);
        }
        self.screen.show(&picture, None)
    }
}
