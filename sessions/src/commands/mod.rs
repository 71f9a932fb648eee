//! The table of commands.
//!
//! A row is all that registers a command. It gives the [`Command`] variant, the syntax in both directions (from the
//! types of the [`Argument`]s), the `:help` text (from the comment) and the function that does the work.

mod arguments;
mod bindings;
mod code;
mod gpu;
mod loading;
mod looking;
mod moving;
mod probe;
mod saving;
mod shape;
mod stopping;
mod syntax;
mod tuning;

use absdb_engine::{AllocSpec, Domain, Kont};

pub use arguments::{FilePath, GpuMode, GraphKind, Stride};
pub(crate) use gpu::Rounds;
pub(crate) use moving::Halt;
pub use syntax::Manual;

use self::arguments::{Argument, Words};
use crate::session::Turn;
use crate::{Error, Reply, Session};

syntax::commands! {
    "Loading" {
        /// Start on another program, or open a saved session.
        /// Several files are one program. The settings stay; breakpoints and typed definitions go.
        "load" "FILE..." Load(files: Vec<FilePath>) => loading::load;
        /// Start on one of the built-in examples, or list them.
        "example" "[NAME]" Example(name: Option<String>) => loading::example;
        /// Read the files again and restart, keeping breakpoints and typed definitions.
        "reload" "" Reload => loading::reload;
        /// Show the source around the current form, a line or a function.
        "list" "[LINE|FUNCTION]" List(place: Option<String>) => loading::list;
        /// Show the instructions that the machine steps through.
        "ir" "[FUNCTION]" Ir(function: Option<String>) => loading::ir;
        /// Run the program for real. The analysis stays where it is.
        "run" "" Run => loading::run;
        /// Run the program for real, and check that the analysis predicts all that it does.
        /// A copy of the machine goes on to the fixpoint, so swaps of allocator so far are checked too.
        "verify" "" Verify => loading::verify;
    }
    "Moving" {
        /// Take N steps, or one. Enter repeats it.
        /// Steps inside library procedures are passed over and not counted, unless you add `library`.
        "step" "[N] [library]" Step(stride: Stride) => moving::step;
        /// Step to another line, passing over the calls that this one makes.
        "next" "" Next => moving::next;
        /// Step until the machine leaves the current call.
        "finish" "" Finish => moving::finish;
        /// Run to a breakpoint or the fixpoint. Ctrl-C stops it where it is.
        "continue" "" Continue => moving::resume;
        /// Undo N steps, or one.
        /// It counts as :step does. Going back across a swap of allocator restores the old one, and going
        /// forward again repeats the swap.
        "back" "[N] [library]" Back(stride: Stride) => moving::back;
        /// Run backwards to a breakpoint or the start.
        "reverse" "" Reverse => moving::reverse;
        /// Go to a step by its number, in either direction, past any breakpoint.
        "goto" "STEP" Goto(step: u64) => moving::goto;
        /// Start again under the settings now in force, forgetting swaps and picks.
        "restart" "" Restart => moving::restart;
        /// Make state N of the frontier the next to run.
        /// Swaps and picks that were made at later steps are forgotten.
        "pick" "N" Pick(number: usize) => moving::pick;
    }
    "Stopping" {
        /// Stop at a line or a function, or on each new alarm.
        /// A line is `12` or `FILE:12`. A condition is one or more of these, joined by `and`:
        ///   x has string     x may be of this kind, or this constant
        ///   x lacks null     it may not, so far
        ///   x has Nothing    in Julia, x may be of this type
        ///   context has 4:10 the context mentions this call
        ///   hits = 3         the rest holds for the third time since step 0; also <, <=, > and >=
        "break" "LINE|FUNCTION|alarm [if CONDITION]" Break(request: String) => stopping::set;
        /// Stop when a variable gains a value.
        /// `x` is every variable of that name, and `x@12` the one that is bound on line 12.
        "watch" "VAR" Watch(variable: String) => stopping::watch;
        /// List the breakpoints and watches.
        "breaks" "" Breaks => stopping::list;
        /// Delete breakpoint N, or all of them.
        "delete" "[N]" Delete(number: Option<usize>) => stopping::delete;
    }
    "Looking" {
        /// Show the current state: its form, context, instruction and local variables.
        "state" "" State => looking::state;
        /// Show the abstract stack, with its forks and cycles.
        "where" "" Where => looking::stack;
        /// List the states that are waiting for a step.
        "frontier" "" Frontier => looking::frontier;
        /// Show what every variable holds so far, or one variable, in each context.
        "store" "[VAR]" Store(variable: Option<String>) => looking::store;
        /// Show what a variable holds so far, or analyse an expression.
        /// An expression is analysed to its own fixpoint in a copy of the program, and changes nothing.
        "print" "EXPR" Print(expression: String) => code::print;
        /// Show a function's blocks, each with its dominator and the values at its head.
        "blocks" "[FUNCTION]" Blocks(function: Option<String>) => looking::blocks;
        /// Show the signatures inferred for a Julia function, or for all, and the types of their variables.
        /// A type that is a union, abstract or unknown is marked as unstable.
        "types" "[FUNCTION]" Types(function: Option<String>) => looking::types;
        /// List each call that has been reached, with what it may call.
        "calls" "" Calls => looking::calls;
        /// List the failures found so far that may go uncaught.
        "alarms" "" Alarms => looking::alarms;
        /// Trace a value from where it was made to a variable or an alarm.
        /// `:why x has string` follows one kind or constant of x. :goto takes the step numbers that it shows.
        "why" "VAR [has KIND] | alarm N" Why(subject: String) => looking::why;
        /// Show which functions own the states, the contexts and the largest values.
        /// After an interrupted :continue, it shows where a blow-up comes from.
        "profile" "" Profile => looking::profile;
        /// Show what `absdb analyze` would, as of this step.
        "report" "" Report => looking::report;
    }
    "Tuning" {
        /// Swap the allocator, which decides how finely calls are told apart.
        /// What is known stays, and the new allocator applies to what follows; the result is sound. Swaps and picks
        /// that were made at later steps are forgotten. `A+B` is a product, and `A,NAME=B` uses B for one function.
        "alloc" "[SPEC]" Alloc(spec: Option<AllocSpec>) => tuning::alloc;
        /// Choose how returns are matched with calls, and restart.
        "kont" "[KONT]" Kont(kont: Option<Kont>) => tuning::kont;
        /// Choose what is kept about numbers and other constants, and restart.
        "domain" "[DOMAIN]" Domain(domain: Option<Domain>) => tuning::domain;
        /// Analyse the program under several allocators, and show what differs.
        /// One allocator is compared with the one in force. A run that blows up is cut off; the session is unchanged.
        "compare" "SPEC..." Compare(specs: Vec<AllocSpec>) => tuning::compare;
        /// Find the functions that need a finer allocator to remove alarms, and apply it.
        /// It restarts under what it finds and goes to the fixpoint. STEPS is the budget for all its trials.
        "refine" "[STEPS]" Refine(budget: Option<u64>) => tuning::refine;
    }
    "More analyses" {
        /// Annotate the source with values, reaching definitions and live variables.
        /// It also lists unreachable code, dead stores, and the alarms that it rules out. The facts are the fixpoint's.
        "flow" "[FUNCTION]" Flow(function: Option<String>) => looking::flow;
        /// Say of each allocation whether it escapes, and how many of its objects can be live at once.
        /// For one function it adds the objects, and the variables that may or must alias, at each line.
        "shape" "[FUNCTION]" Shape(function: Option<String>) => shape::shape;
        /// List the calls that can be inlined and the parameters that can be globals.
        /// For any other call with one target, it names the variable that stands in the way. WORK is the budget.
        "optimize" "[WORK]" Optimize(budget: Option<u64>) => bindings::optimize;
        /// Ask whether two variables hold the very same value, on every visit to the current point.
        /// `f.x` is the x that the closure in f has captured. The answer is a proof, or "not proved".
        "same" "X Y" Same(names: String) => bindings::same;
        /// Find the fixpoint under 0cfa and kinds as sparse matrices on a graphics card, and go there.
        /// `:gpu step` runs one round and shows what it added. With no adapter, one CPU thread stands in. Scheme only.
        "gpu" "[step]" Gpu(mode: GpuMode) => gpu::gpu;
    }
    "Pictures" {
        /// Show the source, the frontier, the store, the blocks, the stack and the alarms, live.
        /// It is this same session. There, ? lists the keys and q comes back to the prompt.
        "tui" "" Tui => saving::tui;
        /// Open a window with the alias trees, the call graph and the state graph, beside the source.
        /// It is this same session. Closing the window comes back to the prompt.
        "view" "[FUNCTION]" View(function: Option<String>) => saving::view;
        /// Write the state graph, the call graph or the control-flow graph as DOT.
        /// `cfg` draws every function, or the one named. Only a DOT file is ever replaced.
        "graph" "states|calls|cfg FILE [FUNCTION]" Graph(kind: GraphKind, file: FilePath, function: Option<String>)
            => saving::graph;
    }
    "Sessions" {
        /// Save the sources, the settings and every command so far.
        /// `absdb FILE` opens it where you left off, on any computer. Only a session is ever replaced.
        "save" "FILE" Save(file: FilePath) => saving::save;
        /// Replay a saved session, check that it goes as recorded, and go on from its end.
        "replay" "FILE" Replay(file: FilePath) => saving::replay;
        /// List the commands, or explain one.
        "help" "[COMMAND]" Help(name: Option<String>) => syntax::help;
        /// Leave. So does Ctrl-D.
        "quit" "" Quit => saving::quit;
    }
}

impl Command {
    /// Whether it belongs in a saved session. Those that do not are about sessions themselves.
    pub(crate) fn is_recorded(&self) -> bool {
        match self {
            Self::Save(_) | Self::Replay(_) | Self::Help(_) | Self::Tui | Self::View(_) | Self::Quit => false,
            Self::Load(files) => saved_session(files).is_none(),
            _ => true,
        }
    }
}

fn saved_session(files: &[FilePath]) -> Option<&str> {
    if let [FilePath(path)] = files { Session::is_saved_at(path).then_some(path) } else { None }
}
