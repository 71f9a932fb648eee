//! The debugger behind absdb: one [`Command`] in, plain data out. This crate never draws or prints.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use absdb_sessions::{Reply, Session, Setup};
//!
//! let mut session = Session::new(Setup::default())?;
//! let mut type_in = |line: &str| session.execute(&line.parse()?, &mut |_| ControlFlow::Continue(()));
//! type_in("(define (twice x) (* 2 x))")?;
//! let Reply::Value { value, .. } = type_in("(twice 21)")? else { unreachable!() };
//! assert_eq!(value.kinds, ["integer"]);
//! # Ok::<(), absdb_sessions::Error>(())
//! ```

mod breakpoints;
mod commands;
mod compare;
mod disk;
mod error;
mod examples;
mod limits;
mod matrices;
mod peaks;
mod record;
mod replay;
mod reply;
mod session;
mod setup;
mod timeline;

pub use absdb_engine::Language;
pub use breakpoints::Breakpoint;
pub use commands::{Command, FilePath, GpuMode, GraphKind, Manual, Stride};
pub use compare::{AlarmDifference, ComparedRun, Comparison, Precision, VariableDifference};
pub use disk::FileKind;
pub use error::{Culprit, Error};
pub use limits::{Cutoff, Limits, Monitor, Progress};
pub use matrices::{MatrixSummary, MatrixTimes, Venue};
pub use replay::Replay;
pub use reply::{ListedLine, Reason, Reply, Request, Stop};
pub use session::Session;
pub use setup::Setup;
