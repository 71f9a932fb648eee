//! A user, a screen and a host for the tests.

use std::collections::VecDeque;
use std::time::Duration;
use std::{fs, io};

use absdb_sessions::{Error, Reply, Request, Session, Setup};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use crate::Host;
use crate::app::App;
use crate::terminal::Screen;

pub const SMALL: Size = Size::new(80, 24);
pub const LARGE: Size = Size::new(180, 40);

/// A session and a screen, ready for the panes.
pub struct Stage {
    pub host: PlainHost,
    pub screen: MemoryScreen,
}

pub struct PlainHost {
    pub session: Session,
    pub has_colour: bool,
}

pub struct MemoryScreen {
    size: Size,
    /// What the user does while a command is running.
    pub events: VecDeque<Event>,
}

impl Stage {
    pub fn example(name: &str, size: Size) -> Self {
        Self::new(vec![format!("../examples/{name}.scm")], size)
    }

    /// A program of files called `a.scm`, `b.scm` and so on.
    pub fn program(texts: &[&str], size: Size) -> Self {
        let folder = TempDir::new().unwrap();
        let write = |(text, name)| {
            let path = folder.path().join(format!("{name}.scm"));
            fs::write(&path, text).unwrap();
            path.display().to_string()
        };
        Self::new(texts.iter().zip('a'..).map(write).collect(), size)
    }

    pub fn open(&mut self) -> App<'_> {
        let mut app = App::new(&mut self.host, &mut self.screen);
        app.draw().unwrap();
        app
    }

    fn new(files: Vec<String>, size: Size) -> Self {
        let mut setup = Setup::default();
        setup.files = files;
        let host = PlainHost { session: Session::new(setup).unwrap(), has_colour: true };
        Self { host, screen: MemoryScreen { size, events: VecDeque::new() } }
    }
}

impl App<'_> {
    /// Types each character. `⏎`, `⎋`, `⇥` and the arrows stand for their keys.
    pub fn press(&mut self, keys: &str) -> &mut Self {
        keys.chars().for_each(|character| self.send(key(character)));
        self
    }

    pub fn mouse(&mut self, kind: MouseEventKind, Position { x, y }: Position) -> &mut Self {
        self.send(Event::Mouse(MouseEvent { kind, column: x, row: y, modifiers: KeyModifiers::NONE }));
        self
    }

    pub fn send(&mut self, event: Event) {
        self.handle(event).unwrap();
        self.draw().unwrap();
    }

    pub fn step(&self) -> u64 {
        self.host.session().machine().steps()
    }

    pub fn text(&self) -> String {
        let row = |row| Vec::from_iter(cells(&self.picture, row).map(|(_, cell)| cell.symbol())).concat();
        self.picture.area.rows().map(|area| row(area.y).trim_end().to_owned() + "\n").collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.text().contains(text)
    }

    /// The first place at which the screen shows `text`.
    #[track_caller]
    pub fn find(&self, text: &str) -> Position {
        let screen = self.text();
        let found = screen.lines().zip(0..).find_map(|(line, y)| Some((line[..line.find(text)?].width() as u16, y)));
        found.unwrap_or_else(|| panic!("there is no `{text}` in\n{screen}")).into()
    }

    #[track_caller]
    pub fn cell(&self, text: &str) -> &Cell {
        &self.picture[self.find(text)]
    }
}

pub fn key(character: char) -> Event {
    Event::Key(KeyEvent::from(match character {
        '⏎' => KeyCode::Enter,
        '⎋' => KeyCode::Esc,
        '⇥' => KeyCode::Tab,
        '↑' => KeyCode::Up,
        '↓' => KeyCode::Down,
        '←' => KeyCode::Left,
        '→' => KeyCode::Right,
        _ => KeyCode::Char(character),
    }))
}

/// The cells of a row, with their columns, but for those that a wide character covers.
pub fn cells(picture: &Buffer, row: u16) -> impl Iterator<Item = (u16, &Cell)> {
    let cell = move |column: u16| Some((column, picture.cell((column, row))?));
    std::iter::successors(cell(0), move |(column, last)| cell(column + last.symbol().width().max(1) as u16))
}

impl Host for PlainHost {
    fn session(&self) -> &Session {
        &self.session
    }

    fn session_mut(&mut self) -> &mut Session {
        &mut self.session
    }

    fn describe(&self, outcome: &Result<Reply, Error>) -> String {
        match outcome {
            Ok(Reply::Done { note } | Reply::Settings { note, .. } | Reply::Ir { ir: note }) => note.clone(),
            Ok(Reply::Value { value, .. }) => format!("\x1b[36m{}\x1b[0m\n", value.text),
            Ok(_) => "done".to_owned(),
            Err(error) => error.to_string(),
        }
    }

    fn complete(&self, line: &str) -> (usize, Vec<String>) {
        let words = [":continue", ":restart", ":reverse"].into_iter().filter(|word| word.starts_with(line));
        (0, words.map(str::to_owned).collect())
    }

    fn fulfil(&mut self, request: Request) -> io::Result<()> {
        Err(io::Error::other(format!("{request:?} needs a terminal")))
    }

    fn has_colour(&self) -> bool {
        self.has_colour
    }
}

impl Screen for MemoryScreen {
    fn area(&self) -> io::Result<Rect> {
        Ok(self.size.into())
    }

    fn show(&mut self, _: &Buffer, _: Option<Position>) -> io::Result<()> {
        Ok(())
    }

    fn event(&mut self, _: Duration) -> io::Result<Option<Event>> {
        Ok(self.events.pop_front())
    }

    fn lend(&mut self, work: &mut dyn FnMut() -> io::Result<()>) -> io::Result<()> {
        work()
    }

    fn suspend(&mut self) -> io::Result<()> {
        Ok(())
    }
}
