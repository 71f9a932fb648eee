//! Carrying out a saved session again, one command at a time.
//!
//! A replay reads only the session file, writes nothing, and never runs the program for real.

use std::collections::VecDeque;

use crate::disk::Disk;
use crate::limits::Meter;
use crate::record::{self, Entry, Record};
use crate::session::Turn;
use crate::{Command, Cutoff, Error, Limits, Monitor, Reply, Session};

/// A saved session, part of the way through.
pub struct Replay {
    path: String,
    session: Session,
    ahead: VecDeque<Entry>,
    done: usize,
    /// Why the record cannot be held to its digests, if it cannot.
    difference: Option<String>,
    is_edited: bool,
    is_intact: bool,
    has_strayed: bool,
}

impl Replay {
    /// Reads a session file, and stands before its first command.
    pub fn open(path: &str, limits: Limits) -> Result<Self, Error> {
        let record = Record::read(path)?;
        let (difference, is_edited, is_intact) = (record.difference(), record.is_edited, record.is_intact());
        let mut session = Session::on(record.setup, Disk::recorded(record.sources)).map_err(|error| Error {
            message: format!("the program in {path} does not load: {}", error.message),
            ..error
        })?;
        session.limits = limits;
        let (path, ahead) = (path.to_owned(), record.commands.into());
        Ok(Self { path, session, ahead, done: 0, difference, is_edited, is_intact, has_strayed: false })
    }

    /// What to tell the user if the commands are replayed but not checked: because the session comes from another
    /// release, or because it [has strayed](Self::has_strayed).
    pub fn caveat(&self) -> Option<String> {
        let difference = self.difference.as_ref()?;
        let edited = if self.is_edited { ", and it has been edited" } else { "" };
        Some(format!("{difference}{edited}: its commands are replayed all the same, but may stop at other steps"))
    }

    /// Whether a command went otherwise than recorded, although the file is as this very release saved it.
    pub fn has_strayed(&self) -> bool {
        self.has_strayed
    }

    /// The next command, as it would be typed.
    pub fn upcoming(&self) -> Option<&str> {
        self.ahead.front().map(|entry| entry.command.as_str())
    }

    /// Carries out the next command, if there is one, and gives its outcome.
    ///
    /// The outer error ends the replay: the file was edited, or the replay was cut off. The inner one comes only with
    /// a [`caveat`](Self::caveat): the command no longer works, and the replay goes on.
    pub fn advance(&mut self, monitor: Monitor<'_>) -> Result<Option<Result<Reply, Error>>, Error> {
        let Some(mut entry) = self.ahead.pop_front() else { return self.finish().map(|()| None) };
        self.done += 1;
        let is_checked = self.difference.is_none();
        // An edited command might never end.
        let is_suspect = is_checked && !self.is_intact;
        let fence = entry.cutoff.or(is_suspect.then_some(Cutoff::Steps)).map(|cutoff| (entry.step, cutoff));
        let outcome = self.perform(&mut entry, fence, monitor);

        let step = self.session.machine().steps();
        let is_at_fence = |cutoff| outcome.is_ok() && fence.is_some_and(|fence| fence.0 <= step && fence.1 == cutoff);
        if let Some(cutoff) = cutoff(&outcome).filter(|&cutoff| !is_at_fence(cutoff)) {
            let message = format!("the replay of {} was {cutoff} in command {}", self.path, self.done);
            return Err(Error { cutoff: Some(cutoff), ..Error::new(message) });
        }
        if let Some(divergence) = is_checked.then(|| self.divergence(&entry, &outcome)).flatten() {
            let message = format!("{} diverges at command {}, `{}`: {divergence}", self.path, self.done, entry.command);
            if is_suspect {
                return Err(
                    Error::new(message).help("its sources, settings or commands were changed after it was saved")
                );
            }
            self.difference = Some(format!("{message}, so the order of steps has changed since it was saved"));
            self.has_strayed = true;
        }
        Ok(Some(outcome))
    }

    /// The session as far as it has been replayed.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// Stops replaying, and goes on from here.
    pub fn into_session(self) -> Session {
        self.session
    }

    fn divergence(&self, entry: &Entry, outcome: &Result<Reply, Error>) -> Option<String> {
        let machine = self.session.machine();
        let step = machine.steps();
        Some(match outcome {
            Err(error) => format!("it fails: {error}"),
            Ok(_) if step != entry.step => format!("it ends at step {step}, not at step {}", entry.step),
            Ok(_) if cutoff(outcome) != entry.cutoff => format!("it does not stop at step {step} as it did"),
            Ok(_) if record::digest(machine) != entry.digest => {
                format!("the digest at step {step} is not the recorded one")
            }
            Ok(_) => return None,
        })
    }

    fn finish(&self) -> Result<(), Error> {
        if self.is_edited && self.difference.is_none() {
            let message = format!("{} was edited after it was saved", self.path);
            return Err(Error::new(message).help("if that was meant, delete its `checksum` line"));
        }
        Ok(())
    }

    fn perform(
        &mut self,
        entry: &mut Entry,
        fence: Option<(u64, Cutoff)>,
        monitor: Monitor<'_>,
    ) -> Result<Reply, Error> {
        let command: Command = entry.command.parse()?;
        if !command.is_recorded() {
            return Err(Error::new("a session cannot hold this command"));
        }
        // The record says how many steps each command takes.
        let meter = Meter::new(Limits { max_steps: None, ..self.session.limits }, monitor);
        let disk = Disk::recorded(std::mem::take(&mut entry.sources));
        Turn { session: &mut self.session, meter, disk, fence }.take(&command)
    }
}

fn cutoff(outcome: &Result<Reply, Error>) -> Option<Cutoff> {
    match outcome {
        Ok(Reply::Moved { stop, .. }) => stop.cutoff,
        Ok(_) => None,
        Err(error) => error.cutoff,
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;
    use crate::Setup;

    /// As an engine with another order of steps, but the same version, would have saved it.
    #[test]
    fn a_file_that_is_intact_opens_whole_however_it_diverges() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("saved.ron").display().to_string();
        let mut session = Session::new(Setup::default()).unwrap();
        for line in ["(define one (+ 0 1))", ":continue", ":watch one"] {
            session.execute(&line.parse().unwrap(), &mut |_| ControlFlow::Continue(())).unwrap();
        }
        session.record.commands[1].step -= 1;
        std::fs::write(&path, session.record.to_ron().unwrap()).unwrap();

        let (opened, notes) = Session::open(&path, Limits::default(), &mut |_| ControlFlow::Continue(())).unwrap();
        assert!(matches!(&notes[..], [note] if note.contains("command 2") && note.contains("order of steps")));
        assert!(opened.machine().is_done());
        assert_eq!(opened.breakpoints().count(), 1);
    }
}
