//! A debugging session: a run of the machine, its breakpoints, and the record of every command so far.
//!
//! All change goes through [`Session::execute`], so whatever a front end does can be saved and replayed.

use absdb_engine::{Language, Machine, Program, Settings, StateId};

use crate::breakpoints::Breakpoints;
use crate::commands::{Halt, Rounds};
use crate::disk::Disk;
use crate::limits::Meter;
use crate::record::{self, Entry, Record};
use crate::timeline::Timeline;
use crate::{Breakpoint, Command, Cutoff, Error, Limits, Monitor, Reason, Replay, Reply, Setup, setup};

/// The debugger.
pub struct Session {
    /// The limits on each command. They are not saved: they belong to the computer, not to the analysis.
    pub limits: Limits,
    pub(crate) setup: Setup,
    pub(crate) timeline: Timeline,
    pub(crate) breakpoints: Breakpoints,
    /// Why the machine is where it is.
    pub(crate) halt: Halt,
    pub(crate) rounds: Rounds,
    pub(crate) record: Record,
}

/// A session, with all else that one command may use.
pub(crate) struct Turn<'a> {
    pub session: &'a mut Session,
    pub meter: Meter<'a>,
    pub disk: Disk,
    /// In a replay, the step that the command must not run past, and what to report there.
    pub fence: Option<(u64, Cutoff)>,
}

impl Session {
    /// A session at the start of a program, which may have no files.
    pub fn new(setup: Setup) -> Result<Self, Error> {
        Self::on(setup, Disk::default())
    }

    /// Whether `path` is to be taken as a saved session rather than a program.
    pub fn is_saved_at(path: &str) -> bool {
        path.ends_with(".ron") || record::SESSION_FILE.describes(path.as_ref())
    }

    /// A saved session, where it was left, and anything that its user should be told about it.
    pub fn open(path: &str, limits: Limits, monitor: Monitor<'_>) -> Result<(Self, Vec<String>), Error> {
        let mut replay = Replay::open(path, limits)?;
        let mut failures = Vec::new();
        loop {
            let line = replay.upcoming().unwrap_or_default().to_owned();
            let Some(outcome) = replay.advance(monitor)? else { break };
            failures.extend(outcome.err().map(|error| format!("`{line}` no longer works: {error}")));
        }
        let notes = replay.caveat().into_iter().chain(failures).collect();
        Ok((replay.into_session(), notes))
    }

    /// Carries out a command, and records it if it succeeds.
    pub fn execute(&mut self, command: &Command, monitor: Monitor<'_>) -> Result<Reply, Error> {
        let meter = Meter::new(self.limits, monitor);
        Turn { session: self, meter, disk: Disk::default(), fence: None }.take(command)
    }

    /// The machine as it is now, for its read-only views.
    pub fn machine(&self) -> &Machine {
        &self.timeline.now().machine
    }

    /// The program, with the definitions typed so far.
    pub fn program(&self) -> &Program {
        self.machine().program()
    }

    /// The state that the user is looking at: the one that set off an alarm or a watch, or else the next.
    pub fn focus(&self) -> Option<StateId> {
        match self.halt {
            Halt::Fired((_, Reason::Alarm | Reason::Watch)) => self.timeline.now().ran,
            _ => self.machine().next_state(),
        }
    }

    /// The breakpoints and watches, by number.
    pub fn breakpoints(&self) -> impl Iterator<Item = &Breakpoint> {
        self.breakpoints.iter()
    }

    /// Whether the last move forward ended where a breakpoint fires, even if it had no further to go anyway.
    pub fn is_at_breakpoint(&self) -> bool {
        self.breakpoints.has_fired_at(self.machine().steps())
    }

    /// The size of the frontier from step 0 to now, as a few hundred pairs at most: the first step of a stretch, and
    /// the greatest size within it.
    pub fn frontier_sizes(&self) -> impl Iterator<Item = (u64, usize)> {
        self.timeline.now().frontier.iter()
    }

    pub(crate) fn on(setup: Setup, mut disk: Disk) -> Result<Self, Error> {
        let program = setup.program_on(&mut disk)?;
        let timeline = Timeline::new(&program, &setup.settings_for(&program))?;
        let record = Record::new(setup.clone(), disk.into_sources());
        let breakpoints = Breakpoints::default();
        Ok(Self {
            limits: Limits::default(),
            setup,
            timeline,
            breakpoints,
            halt: Halt::Arrived,
            rounds: Rounds::default(),
            record,
        })
    }

    /// Leaves the present run for the start of another, keeping the breakpoints.
    pub(crate) fn switch_to(&mut self, timeline: Timeline) {
        self.breakpoints.resolve(timeline.now().machine.program());
        self.timeline = timeline;
        self.halt = Halt::Arrived;
        self.rounds = Rounds::default();
    }

    pub(crate) fn require_program(&self) -> Result<(), Error> {
        let input = self.program().input();
        if input.files.is_empty() && input.typed.is_empty() {
            return Err(Error::new("there is no program yet").help(":load a file, or type a definition"));
        }
        Ok(())
    }
}

impl Turn<'_> {
    pub fn take(mut self, command: &Command) -> Result<Reply, Error> {
        let reply = command.perform(&mut self)?;
        if command.is_recorded() {
            let cutoff = if let Reply::Moved { stop, .. } = &reply { stop.cutoff } else { None };
            let entry = Entry::new(command, self.session.machine(), cutoff, self.disk.into_sources());
            self.session.record.commands.push(entry);
        }
        Ok(reply)
    }

    pub fn machine(&self) -> &Machine {
        self.session.machine()
    }

    /// The settings for a new run: those in force, with the solver that the session began with.
    pub fn settings(&self) -> Settings {
        let mut settings = self.machine().settings().clone();
        settings.solver = self.session.setup.settings.solver;
        settings
    }

    pub fn language(&self) -> Language {
        self.session.program().language()
    }

    /// Another program at its fixpoint, under the settings in force.
    pub fn solved(&mut self, program: &Program) -> Result<Machine, Error> {
        let mut machine = setup::start(program, self.machine().settings())?;
        self.meter.solve(&mut machine)?;
        Ok(machine)
    }
}
