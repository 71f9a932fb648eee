//! The abstract machine behind absdb: source text in, facts out.
//!
//! This crate never touches a terminal or a file. Its host hands it sources and ports.

mod source;

mod number;

mod ir;

mod primitives;

pub mod alloc;

pub use primitives::Failure;
mod scheme;

mod concrete;

pub use concrete::{Host, MemoryHost, Outcome};
pub use source::{Input, LoadError, Position, Source, closest};
mod program;

mod domain;

mod machine;

mod report;

mod bindings;

pub mod inspect;

mod refine;
mod verify;

pub use alloc::{AllocSpec, SettingError};
pub use bindings::{Argument, CallCounts, Global, Inlining, Obstacle, Optimization, Sameness};
pub use domain::Domain;
pub use machine::{Kont, Machine, STEP_ORDER, Settings, Solver, StateId, Stats};
pub use program::{Program, definitions, is_unfinished};
pub use refine::Refinement;
pub use report::{Alarm, Assumption, CallSite, Report, ValueReport, Variable};
pub use scheme::standard_names;
pub use verify::{Miss, Share, Tightness, Verdict};
