//! The session as the window works it.
//!
//! A session cannot leave its thread, so a long run is done a slice at a time, between frames. Every move goes through
//! [`Session::execute`], and so is saved and replayed like any command.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use absdb_engine::Machine;
use absdb_engine::inspect::Folded;
use absdb_sessions::{Command, Cutoff, Error, Limits, Monitor, Progress, Session, Stop};
use egui::Context;

use super::heaps::Heaps;
use crate::diagram::trees::Findings;

const SLICE: Duration = Duration::from_millis(200);

pub struct Driver<'a> {
    session: &'a mut Session,
    pub stop: Stop,
    /// Why the last command failed.
    pub failure: Option<Error>,
    /// It changes whenever a picture may have.
    pub revision: u64,
    /// That of a `:continue` that is under way.
    run: Option<Budget>,
    heaps: Option<Heaps>,
    folded: OnceCell<Folded>,
}

/// Holds many slices to the limits of one command.
#[derive(Clone, Copy)]
struct Budget {
    start: Instant,
    first_step: u64,
}

impl<'a> Driver<'a> {
    pub fn new(session: &'a mut Session) -> Self {
        let (stop, folded) = (session.stop(), OnceCell::new());
        Self { session, stop, failure: None, revision: 0, run: None, heaps: None, folded }
    }

    pub fn session(&self) -> &Session {
        self.session
    }

    pub fn folded(&self) -> &Folded {
        self.folded.get_or_init(|| self.session.machine().folded())
    }

    pub fn shapes(&self) -> Option<&Findings> {
        self.heaps.as_ref()?.outcome.as_ref()?.as_ref().ok()
    }

    /// Why there are no shapes.
    pub fn excuse(&self) -> String {
        match self.heaps.as_ref().map(|heaps| &heaps.outcome) {
            Some(Some(Err(error))) => format!("The heap is known only at the fixpoint: {error}."),
            None if self.is_running() => "Running…".to_owned(),
            _ => "Analysing the heap…".to_owned(),
        }
    }

    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    pub fn execute(&mut self, command: &Command) {
        self.run = None;
        self.perform(command, &mut |_| ControlFlow::Continue(()));
        self.revision += 1;
    }

    /// Starts a `:continue`, or pauses it.
    pub fn toggle_run(&mut self) {
        self.run = if self.is_running() { None } else { Some(Budget::starting_at(self.session.machine())) };
        self.revision += 1;
    }

    /// Does a slice of the run. Returns whether that was the last.
    pub fn run_slice(&mut self) -> bool {
        let Some(budget) = self.run else { return false };
        let limits = self.session.limits;
        self.session.limits = budget.left_of(limits, self.session.machine());
        self.perform(&Command::Continue, &mut end_of_slice);
        self.session.limits = limits;
        let is_over = self.failure.is_some() || self.stop.cutoff != Some(Cutoff::Interrupt);
        if is_over {
            self.toggle_run();
        }
        is_over
    }

    /// Starts shape analysis, or takes its outcome. One that met a limit starts again once the session has finished.
    pub fn seek_shapes(&mut self, window: &Context) {
        let is_done = self.session.machine().is_done();
        let is_worth_another_try =
            |heaps: &Heaps| is_done && !heaps.is_unlimited && matches!(heaps.outcome, Some(Err(_)));
        if self.heaps.as_ref().is_none_or(is_worth_another_try) {
            self.heaps = Some(Heaps::start(self.session, window.clone()));
            self.revision += 1;
        }
        self.revision += u64::from(self.heaps.as_mut().is_some_and(Heaps::poll));
    }

    fn perform(&mut self, command: &Command, monitor: Monitor<'_>) {
        self.failure = self.session.execute(command, monitor).err();
        (self.stop, self.folded) = (self.session.stop(), OnceCell::new());
    }
}

impl Budget {
    fn starting_at(machine: &Machine) -> Self {
        Self { start: Instant::now(), first_step: machine.steps() }
    }

    fn left_of(self, mut limits: Limits, machine: &Machine) -> Limits {
        limits.timeout = limits.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()));
        limits.max_steps = limits.max_steps.map(|steps| steps.saturating_sub(machine.steps() - self.first_step));
        limits
    }
}

fn end_of_slice(progress: &Progress) -> ControlFlow<()> {
    if progress.elapsed < SLICE { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
