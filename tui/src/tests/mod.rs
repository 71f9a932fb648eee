//! The panes, driven by keys and the mouse on a screen in memory.
//!
//! `SNAPSHOTS=overwrite cargo test -p absdb-tui` rewrites the snapshots, and the picture in `docs/`.

mod behaviour;
mod driver;
#[cfg(unix)]
mod panic;
mod picture;
mod snapshots;
