//! The matrix solvers of absdb: 0-CFA as sparse linear algebra, on graphics devices or on one thread.
//!
//! The engine encodes a program as rules, and checks their solution. This crate only applies rules, so it has no idea
//! of its own of what a program means. Without the `device` feature it has just the solver for one thread.
//!
//! ```
//! use absdb_engine::{Input, Program, Source};
//! use absdb_gpu::{Place, Run};
//!
//! let input = Input::new(vec![Source::new("example.scm", "(define (twice x) (* 2 x)) (twice 21)")]);
//! let program = Program::load(input, &mut |path| std::fs::read(path))?;
//! let machine = Run::new(&program, Place::Thread)?.finish()?;
//! assert_eq!(machine.report().result.kinds, ["integer"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapter;
mod benchmark;
#[cfg_attr(not(feature = "device"), path = "no_device.rs")]
mod device;
mod error;
mod figures;
mod propagator;
mod run;
mod thread;

pub use absdb_engine::matrix::{Gain, HostWork};
pub use adapter::{Adapter, Adapters};
pub use benchmark::{Benchmark, Clock, ProgramTimes, SparseTimes};
pub use error::Error;
pub use figures::{Figures, KernelTime, Round, Times};
pub use run::{Place, Run, agree};
