//! What a command answers: plain data, for any front end to show. No text here is escaped for a terminal.

use absdb_engine::inspect::{
    BlockView, Change, FunctionProfile, FunctionTypes, Link, Local, StackFrame, StateView, StoreEntry,
};
use absdb_engine::shape::Shapes;
use absdb_engine::{
    Alarm, AllocSpec, CallSite, FlowReport, Optimization, Position, Refinement, Report, Sameness, Settings, ValueReport,
};
use absdb_gpu::Round;
use serde::Serialize;

use crate::{Breakpoint, Comparison, Cutoff, Manual, MatrixSummary, Venue};

/// The answer to a [`Command`](crate::Command). It serialises as the fields that the command adds to its JSON line.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Reply {
    /// It was done, and this is all there is to say.
    Done { note: String },
    /// The machine moved, or started again; `note` says what else happened.
    Moved {
        stop: Box<Stop>,
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<String>,
    },
    /// The settings in force, after a change or a question.
    Settings { settings: Settings, note: String },
    /// The breakpoint that was just set.
    BreakpointSet { breakpoint: Breakpoint },
    /// All breakpoints.
    Breakpoints { breakpoints: Vec<Breakpoint> },
    /// Lines of the file at `path`.
    Listing { path: String, lines: Vec<ListedLine> },
    /// The program's IR, as text.
    Ir { ir: String },
    /// The state in focus, and the variables that it can see.
    State { state: Box<StateView>, locals: Vec<Local> },
    /// The abstract stack, innermost frame first.
    Stack { stack: Vec<StackFrame> },
    /// The first states of the frontier, next first, and how many more there are.
    Frontier { frontier: Vec<StateView>, more: usize },
    /// Variables, each with its bindings by context, and how many more there are.
    Store { store: Vec<StoreEntry>, more: usize },
    /// The value of an expression, and the alarms within it. Unless it is `complete`, it may still grow.
    /// An expression over local variables has the value that it would have `at` that place, over every visit.
    Value { value: ValueReport, complete: bool, alarms: Vec<Alarm>, at: Option<Position> },
    /// A function's blocks.
    Blocks { blocks: Vec<BlockView> },
    /// The signatures of Julia functions. Unless the analysis is `complete`, they may still grow.
    Types { functions: Vec<FunctionTypes>, complete: bool },
    /// The calls reached so far.
    Calls { calls: Vec<CallSite> },
    /// The alarms found so far. Unless the analysis is `complete`, there may be more.
    Alarms { alarms: Vec<Alarm>, complete: bool },
    /// How `value` got to `at`, from its origin onward.
    Why { at: Position, subject: String, value: String, why: Vec<Link> },
    /// The functions that have been reached, those with the most states first.
    Profile { profile: Vec<FunctionProfile> },
    /// What `absdb analyze` would print, as of this step.
    Report { report: Box<Report> },
    /// The program under several allocators.
    Comparison { comparison: Comparison },
    /// What a refinement found. The machine is now at the fixpoint under `alloc`.
    Refined { alloc: AllocSpec, refinement: Box<Refinement>, stop: Box<Stop> },
    /// The facts of flow analysis.
    Flow { flow: Box<FlowReport> },
    /// The heaps of all functions, or `in_detail` of those with one name.
    Shape {
        shape: Box<Shapes>,
        #[serde(skip)]
        in_detail: bool,
    },
    /// The rewrites that are proved safe.
    Optimization { optimize: Box<Optimization> },
    /// Whether two variables are the same at the current point.
    Same { names: [String; 2], same: Sameness },
    /// A matrix solver's fixpoint, where the machine now is. After `:gpu step`, `round` is the last round.
    Matrices {
        #[serde(skip_serializing_if = "Option::is_none")]
        round: Option<Box<Round>>,
        #[serde(flatten)]
        summary: Box<MatrixSummary>,
        report: Box<Report>,
    },
    /// What one round of a matrix solver added. The machine is where it was.
    Round {
        #[serde(flatten)]
        venue: Venue,
        round: Box<Round>,
    },
    /// Every command.
    Help { commands: &'static [Manual] },
    /// One command, and for a setting its choices, each with what it is good for.
    Manual { manual: &'static Manual, choices: Vec<(&'static str, &'static str)> },
    /// Something that only the front end can do.
    Request {
        #[serde(skip)]
        request: Request,
    },
}

/// What a session leaves to its front end, because it needs the terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Run the program for real.
    Run,
    /// Hold a finished copy of the machine against a real run.
    Verify,
    /// Show a [`Replay`](crate::Replay) of this file, and go on from its end.
    Replay(String),
    /// Show the terminal panes.
    Tui,
    /// Open the window, on the function with this name if there is one.
    View(Option<String>),
    /// Leave.
    Quit,
}

/// Where and why the machine stopped.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stop {
    /// Why.
    pub reason: Reason,
    /// The new alarm, the form that made a watched variable grow, or else the form that is next, if any.
    pub at: Option<Position>,
    /// The state that the next step will run.
    pub next: Option<StateView>,
    /// What the last steps added to the store.
    pub changes: Vec<Change>,
    /// The number of the breakpoint that fired.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breakpoint: Option<usize>,
    /// The numbers of all watches whose variables the last step added to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub watches: Vec<usize>,
    /// The alarm that the last step found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alarm: Option<Alarm>,
    /// What cut the run short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cutoff: Option<Cutoff>,
}

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// It went as far as it was asked to.
    Step,
    /// The next state is at a breakpoint.
    Breakpoint,
    /// The last step made a watched variable grow.
    Watch,
    /// The last step found a new alarm.
    Alarm,
    /// There is nothing left to do.
    Fixpoint,
    /// It is at step 0.
    Start,
    /// It met one of its [`Limits`](crate::Limits).
    Limit,
    /// It was interrupted.
    Interrupt,
}

/// One line of a [`Reply::Listing`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ListedLine {
    /// Its number, from 1.
    pub line: u32,
    /// Its text.
    pub text: String,
    /// Whether the state in focus is on it.
    pub current: bool,
    /// Whether a breakpoint is on it.
    pub breakpoint: bool,
}

impl Reply {
    pub(crate) fn done(note: impl Into<String>) -> Self {
        Self::Done { note: note.into() }
    }
}
