//! The terminal panes of absdb: source, frontier, store, blocks, stack and alarms, over a live [`Session`].
//!
//! Every change goes through [`Session::execute`], so all that is done here is saved and replayed like any command.
//! This crate holds no analysis logic, and a frame puts into words only the rows that it shows.

mod actions;
mod app;
mod busy;
mod commands;
mod dialogs;
mod draw;
mod keys;
mod layout;
mod panes;
mod player;
mod plot;
mod scene;
#[cfg(unix)]
mod signals;
mod status;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;

use std::io;

use absdb_sessions::{Error, Reply, Request, Session};

pub use terminal::require_terminal;

/// The front end that the panes are opened from. It owns the session, and lends them its way with commands.
pub trait Host {
    /// The session.
    fn session(&self) -> &Session;

    /// The session, to carry out a command.
    fn session_mut(&mut self) -> &mut Session;

    /// What a command came to, as lines of text that may have ANSI colours.
    fn describe(&self, outcome: &Result<Reply, Error>) -> String;

    /// The byte at which the last word of `line` starts, and the words that it could become.
    fn complete(&self, line: &str) -> (usize, Vec<String>);

    /// Does what a session has left to its front end. The terminal is in its ordinary state meanwhile.
    fn fulfil(&mut self, request: Request) -> io::Result<()>;

    /// Whether to use colour.
    fn has_colour(&self) -> bool;
}

/// Where the user wants to go from the panes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Departure {
    /// To wherever they came from.
    Back,
    /// To the host's prompt.
    Prompt,
    /// Out of the program.
    Quit,
}

/// Shows the panes until the user leaves. Call [`require_terminal`] first.
///
/// The terminal is restored on return, on a panic, and on a signal that ends the process. `SIGINT` is one while the
/// panes are shown; at other times it is left to the host, which must have set its handler before the first call.
pub fn show(host: &mut dyn Host) -> io::Result<Departure> {
    let mut terminal = terminal::Terminal::take()?;
    app::App::new(host, &mut terminal).run()
}
