//! The session as the window works it.
//!
//! A session cannot leave its thread, so long work is done a slice at a time, between frames. Every move goes through
//! [`Session::execute`], and so is saved and replayed like any command.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use absdb_engine::Machine;
use absdb_engine::inspect::Folded;
use absdb_engine::shape::Shapes;
use absdb_sessions::{Command, Cutoff, Error, Limits, Monitor, Progress, Session, Stop};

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
    heaps: Heaps,
    folded: OnceCell<Folded>,
}

/// Shape analysis needs the fixpoint. If the session is not there, a copy of its machine goes on to it.
enum Heaps {
    Unasked,
    Solving(Box<Machine>, Budget),
    /// The next slice is the analysis itself, of this copy or of the session's machine.
    Due(Option<Box<Machine>>),
    Known(Box<Shapes>),
    Failed(Cutoff),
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
        Self { session, stop, failure: None, revision: 0, run: None, heaps: Heaps::Unasked, folded }
    }

    pub fn session(&self) -> &Session {
        self.session
    }

    pub fn folded(&self) -> &Folded {
        self.folded.get_or_init(|| self.session.machine().folded())
    }

    pub fn shapes(&self) -> Option<&Shapes> {
        if let Heaps::Known(shapes) = &self.heaps { Some(shapes) } else { None }
    }

    /// Why there are no shapes.
    pub fn excuse(&self) -> String {
        match &self.heaps {
            Heaps::Failed(cutoff) => format!("The heap is known only at the fixpoint, and the analysis {cutoff}."),
            Heaps::Solving(machine, _) => {
                format!("Taking a copy of the machine to its fixpoint: step {}…", machine.steps())
            }
            _ if self.is_running() => "Waiting for the fixpoint…".to_owned(),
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

    /// Does a slice of the work towards the shapes. Returns whether there was any.
    pub fn shape_slice(&mut self) -> bool {
        let own = self.session.machine();
        self.heaps = match std::mem::replace(&mut self.heaps, Heaps::Unasked) {
            Heaps::Unasked | Heaps::Solving(..) | Heaps::Failed(_) if own.is_done() => Heaps::Due(None),
            Heaps::Unasked => Heaps::Solving(Box::new(own.clone()), Budget::starting_at(own)),
            Heaps::Solving(mut copy, budget) => {
                match budget.left_of(self.session.limits, &copy).solve(&mut copy, &mut end_of_slice) {
                    Ok(()) => Heaps::Due(Some(copy)),
                    Err(Cutoff::Interrupt) => Heaps::Solving(copy, budget),
                    Err(cutoff) => Heaps::Failed(cutoff),
                }
            }
            Heaps::Due(None) if !own.is_done() => Heaps::Unasked,
            Heaps::Due(copy) => {
                let shapes = copy.as_deref().unwrap_or(own).shapes(None);
                Heaps::Known(Box::new(shapes.expect("only a name can be unknown")))
            }
            settled => {
                self.heaps = settled;
                return false;
            }
        };
        self.revision += 1;
        true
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
