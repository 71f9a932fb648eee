//! The window of absdb: alias trees, calls and states beside the source, over a live [`Session`]. And the same
//! pictures as files.
//!
//! A picture is made in three stages: a `diagram` says what is in it, the `layout` places that, and a `figure` turns
//! both into marks, which the `window` and the `export` formats draw. This crate holds no analysis logic.
//!
//! [`Session`]: absdb_sessions::Session

mod diagram;
mod export;
mod figure;
mod layout;
mod listing;
mod query;
mod text;
mod window;

pub use export::{Format, Picture};
pub use query::{MAX_NODES, Subject, Tab};
pub use window::Window;
