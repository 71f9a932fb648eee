//! The debugger behind absdb. This crate never draws or prints.

mod disk;
mod error;
mod limits;
mod setup;

pub use error::{Culprit, Error};
pub use limits::{Cutoff, Limits, Monitor, Progress};
pub use setup::{Language, Setup};
