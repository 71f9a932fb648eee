//! Shape analysis on a thread of its own, so that the window answers meanwhile.
//!
//! A machine cannot leave its thread. The worker loads the same text again, and takes it to the fixpoint under the
//! settings in force, wherever the session is.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use absdb_engine::{Input, Machine, Program, SettingError, Settings};
use absdb_sessions::{Error, Limits, Session};
use egui::Context;

use crate::diagram::trees::Findings;

/// As much as a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

pub struct Heaps {
    /// None while the worker is at it.
    pub outcome: Option<Result<Findings, Error>>,
    /// Whether the fixpoint was known to be within reach, so that time and steps were not limited.
    pub is_unlimited: bool,
    receiver: Receiver<Result<Findings, Error>>,
    /// The worker gives up its run once this is dropped.
    _interest: Arc<()>,
}

/// Settings in a form that can go to another thread.
struct Spelling {
    alloc: String,
    kont: String,
    domain: String,
}

impl Heaps {
    /// The window is woken when there is an outcome.
    pub fn start(session: &Session, window: Context) -> Self {
        let (input, spelling) = (session.program().input().clone(), Spelling::of(session.machine().settings()));
        let (mut limits, is_unlimited) = (session.limits, session.machine().is_done());
        if is_unlimited {
            (limits.timeout, limits.max_steps) = (None, None);
        }
        let ((sender, receiver), interest) = (mpsc::channel(), Arc::new(()));
        // An allocator or a domain from another crate cannot be made again from its name, so the window must wait.
        if spelling.settings().is_err() {
            let outcome = Some(analyse(session.machine().clone(), limits, || true));
            return Self { outcome, is_unlimited, receiver, _interest: interest };
        }
        let watched = Arc::downgrade(&interest);
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let is_wanted = || watched.strong_count() > 0;
            _ = sender.send(spelling.machine(input).and_then(|machine| analyse(machine, limits, is_wanted)));
            window.request_repaint();
        });
        let outcome = worker.err().map(|error| Err(Error::new(error.to_string())));
        Self { outcome, is_unlimited, receiver, _interest: interest }
    }

    /// Returns whether the outcome has just come.
    pub fn poll(&mut self) -> bool {
        if self.outcome.is_some() {
            return false;
        }
        self.outcome = match self.receiver.try_recv() {
            Ok(outcome) => Some(outcome),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Error::new("it ended with a bug"))),
        };
        self.outcome.is_some()
    }
}

impl Spelling {
    fn of(settings: &Settings) -> Self {
        Self { alloc: settings.alloc.to_string(), kont: settings.kont.to_string(), domain: settings.domain.to_string() }
    }

    fn settings(&self) -> Result<Settings, SettingError> {
        let mut settings = Settings::default();
        settings.alloc = self.alloc.parse()?;
        settings.kont = self.kont.parse()?;
        settings.domain = self.domain.parse()?;
        Ok(settings)
    }

    fn machine(&self, input: Input) -> Result<Machine, Error> {
        let program = Program::load(input, &mut |_| Err(io::ErrorKind::NotFound.into()))?;
        self.settings()
            .and_then(|settings| Machine::new(&program, &settings))
            .map_err(|error| Error::new(error.message))
    }
}

fn analyse(mut machine: Machine, limits: Limits, is_wanted: impl Fn() -> bool) -> Result<Findings, Error> {
    limits
        .solve(&mut machine, &mut |_| if is_wanted() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })?;
    Ok(machine.shapes(None)?.into())
}
