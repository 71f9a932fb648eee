//! The abstract machine behind absdb: source text in, facts out.
//!
//! This crate never touches a terminal or a file. Its host hands it sources and ports.
//!
//! ```
//! use absdb_engine::{Input, Machine, Program, Settings, Source};
//!
//! let input = Input::new(vec![Source::new("example.scm", "(define (twice x) (* 2 x)) (twice 21)")]);
//! let program = Program::load(input, &mut |path| std::fs::read(path))?;
//! let mut machine = Machine::new(&program, &Settings::default())?;
//! machine.run(u64::MAX);
//! assert_eq!(machine.report().result.text, "42");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The suite of laws takes in an example, which uses this crate by name.
#[cfg(test)]
extern crate self as absdb_engine;

pub mod alloc;
mod bindings;
mod bounds;
mod comparisons;
mod concrete;
pub mod domain;
mod flow;
mod inference;
pub mod inspect;
mod ir;
mod julia;
mod lexeme;
mod machine;
#[doc(hidden)]
pub mod matrix;
mod number;
mod primitives;
mod program;
mod refine;
mod report;
mod scheme;
pub mod shape;
mod source;
mod types;
mod verify;

pub use alloc::{AllocSpec, SettingError};
pub use bindings::{Argument, CallCounts, Global, Inlining, Obstacle, Optimization, Sameness};
pub use concrete::{Host, MemoryHost, Outcome};
pub use domain::Domain;
pub use machine::{Kont, Machine, STEP_ORDER, Settings, Solver, StateId, Stats};
pub use primitives::Failure;
pub use program::{Program, definitions, is_unfinished};
pub use refine::Refinement;
pub use report::{
    Alarm, Assumption, BlockFlow, CallSite, DeadStore, FlowReport, FunctionFlow, LineFlow, Report, Throw, ValueReport,
    Variable,
};
pub use scheme::standard_names;
pub use source::{Input, Language, LoadError, Position, Source, closest};
pub use verify::{Miss, Share, Tightness, Verdict};
