//! The real interpreter. It runs the IR that the analysis reads, and so is the standard that the analysis is held to.
//!
//! A run never uses the native stack for the program's calls, and reaches the outside only through its [`Host`].

mod host;

pub use host::{Host, MemoryHost};

use crate::primitives::Failure;
use crate::source::Position;

/// How a real run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It reached the end. This is the last form's value as `write` prints it, cut short if it is very long.
    Finished(String),
    /// It called `exit`, with this status.
    Exited(i32),
    /// An error went uncaught.
    #[non_exhaustive]
    Failed {
        /// Where. A failure inside a library procedure is placed at the user's call.
        at: Position,
        /// Which kind of failure.
        kind: Failure,
        /// What went wrong, in one line.
        message: String,
    },
    /// The host interrupted it.
    Stopped,
}
