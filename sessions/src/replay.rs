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
}

impl Replay {
    /// Reads a session file, and stands before its first command.
    pub fn open(path: &str, limits: Limits) -> Result<Self, Error> {
        let record = Record::read(path)?;
        let difference = record.difference();
        let mut session = Session::on(record.setup, Disk::recorded(record.sources)).map_err(|error| Error {
            message: format!("the program in {path} does not load: {}", error.message),
            ..error
        })?;
        session.limits = limits;
        Ok(Self { path: path.to_owned(), session, ahead: record.commands.into(), done: 0, difference })
    }

    /// What to tell the user if the session comes from another release, so that it is replayed but not checked.
    pub fn caveat(&self) -> Option<String> {
        let difference = self.difference.as_ref()?;
        Some(format!("{difference}: its commands are replayed all the same, but may stop at other steps"))
    }

    /// The next command, as it would be typed.
    pub fn upcoming(&self) -> Option<&str> {
        self.ahead.front().map(|entry| entry.command.as_str())
    }

    /// Carries out the next command, if there is one, and gives its outcome.
    ///
    /// The outer error ends the replay: the command diverged from the record, or the replay was cut off. The inner
    /// one comes only with a [`caveat`](Self::caveat): the command no longer works, and the replay goes on.
    pub fn advance(&mut self, monitor: Monitor<'_>) -> Result<Option<Result<Reply, Error>>, Error> {
        let Some(mut entry) = self.ahead.pop_front() else { return Ok(None) };
        self.done += 1;
        let is_checked = self.difference.is_none();
        let fence = entry.cutoff.or(is_checked.then_some(Cutoff::Steps)).map(|cutoff| (entry.step, cutoff));
        let outcome = self.perform(&mut entry, fence, monitor);

        let machine = self.session.machine();
        let (step, digest) = (machine.steps(), record::digest(machine));
        let cutoff = match &outcome {
            Ok(Reply::Moved { stop, .. }) => stop.cutoff,
            Ok(_) => None,
            Err(error) => error.cutoff,
        };
        if let Some(cutoff) = cutoff.filter(|&cutoff| outcome.is_err() || fence != Some((step, cutoff))) {
            let message = format!("the replay of {} was {cutoff} in command {}", self.path, self.done);
            return Err(Error { cutoff: Some(cutoff), ..Error::new(message) });
        }
        let divergence = match &outcome {
            _ if !is_checked => return Ok(Some(outcome)),
            Err(error) => format!("it fails: {error}"),
            Ok(_) if step != entry.step => format!("it ends at step {step}, not at step {}", entry.step),
            Ok(_) if cutoff != entry.cutoff => format!("it does not end at step {step} as it did"),
            Ok(_) if digest != entry.digest => format!("the digest at step {step} is {digest}, not {}", entry.digest),
            Ok(_) => return Ok(Some(outcome)),
        };
        let message = format!("{} diverges at command {}, `{}`: {divergence}", self.path, self.done, entry.command);
        Err(Error::new(message).help("were its sources, settings or commands edited after it was saved?"))
    }

    /// The session as far as it has been replayed.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// Stops replaying, and goes on from here.
    pub fn into_session(self) -> Session {
        self.session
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
