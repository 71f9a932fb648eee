//! The state of the panes, and the loop: draw, take the events that have come, play on.

use std::io;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::dialogs::Dialog;
use crate::panes::{ListState, Pane, Source};
use crate::player::Player;
use crate::scene::{Scene, View};
use crate::terminal::Screen;
use crate::{Departure, Host, draw, keys, theme};

/// Events that come faster than frames are taken together, for this long at most.
const BATCH: Duration = Duration::from_millis(50);
const IDLE: Duration = Duration::from_secs(3600);

pub struct App<'a> {
    pub host: &'a mut dyn Host,
    pub screen: &'a mut dyn Screen,
    pub scene: Scene,
    pub ui: Ui,
    /// The last frame.
    pub picture: Buffer,
    /// The key that is being acted on.
    pub key: Option<KeyEvent>,
    pub departure: Option<Departure>,
}

/// What the user has chosen to look at. None of it is part of the session.
#[derive(Default)]
pub struct Ui {
    /// The panes that have had the focus, the one that has it last. A slot shows its latest.
    visited: Vec<Pane>,
    pub is_zoomed: bool,
    pub source: Source,
    pub lists: [ListState; Pane::ALL.len()],
    pub player: Player,
    pub dialog: Option<Dialog>,
    /// The commands that have been typed, oldest first.
    pub history: Vec<String>,
    /// It takes the place of the hints until the next key.
    pub message: Option<Line<'static>>,
    /// What the last frame put where, for the mouse.
    pub regions: Vec<(Rect, Region)>,
}

#[derive(Clone, Copy)]
pub enum Region {
    Tab(Pane),
    Body(Pane),
}

impl<'a> App<'a> {
    pub fn new(host: &'a mut dyn Host, screen: &'a mut dyn Screen) -> Self {
        let scene = Scene::of(host.session());
        let mut app =
            Self { host, screen, scene, ui: Ui::default(), picture: Buffer::default(), key: None, departure: None };
        app.ui.visited = vec![Pane::Store, Pane::Source];
        app.follow();
        app
    }

    pub fn run(mut self) -> io::Result<Departure> {
        loop {
            self.draw()?;
            let mut event = self.screen.event(self.ui.player.wait().unwrap_or(IDLE))?;
            let start = Instant::now();
            while let Some(next) = event {
                self.handle(next)?;
                if let Some(departure) = self.departure {
                    return Ok(departure);
                }
                event = if start.elapsed() < BATCH { self.screen.event(Duration::ZERO)? } else { None };
            }
            if self.ui.player.wait() == Some(Duration::ZERO) {
                self.play_frame()?;
            }
        }
    }

    pub fn draw(&mut self) -> io::Result<()> {
        self.picture = Buffer::empty(self.screen.area()?);
        let view = View { session: self.host.session(), scene: &self.scene };
        let cursor = draw::frame(&mut self.picture, &mut self.ui, view);
        if !self.host.has_colour() {
            theme::remove_colour(&mut self.picture);
        }
        self.screen.show(&self.picture, cursor)
    }

    pub fn handle(&mut self, event: Event) -> io::Result<()> {
        self.key = event.as_key_event();
        if self.key.is_some() {
            self.ui.message = None;
        }
        match (self.ui.dialog.take(), event) {
            (Some(dialog), event) => self.converse(dialog, &event),
            (None, Event::Key(key)) => keys::action(key).map_or(Ok(()), |action| self.act(action)),
            (None, Event::Mouse(mouse)) => self.point(mouse),
            (None, _) => Ok(()),
        }
    }

    /// What the panes read, and beside it what they may change.
    pub fn parts(&mut self) -> (View<'_>, &mut Ui) {
        (View { session: self.host.session(), scene: &self.scene }, &mut self.ui)
    }
}

impl Ui {
    pub fn focus(&self) -> Pane {
        self.visited.last().copied().unwrap_or(Pane::Source)
    }

    pub fn set_focus(&mut self, pane: Pane) {
        self.dismiss(pane);
        self.visited.push(pane);
    }

    /// Brings forward whichever pane was there before this one.
    pub fn dismiss(&mut self, pane: Pane) {
        self.visited.retain(|&other| other != pane);
    }

    /// Which of a slot's tabs is in front.
    pub fn front(&self, tabs: &[Pane]) -> Pane {
        self.visited.iter().copied().rfind(|pane| tabs.contains(pane)).unwrap_or(tabs[0])
    }

    pub fn list(&mut self, pane: Pane) -> &mut ListState {
        &mut self.lists[pane as usize]
    }
}
