//! The standard procedures and macros that are written in Scheme. `build.rs` joins and indexes their files.
//!
//! Besides the primitives whose names start with `%`, the prelude has two forms of its own:
//! `(define-state name constant)` makes a variable that all instances share, and `(%trusted expression)` says that
//! no call within it can fail.

pub const TEXT: &str = include_str!(concat!(env!("OUT_DIR"), "/prelude.scm"));

/// Sorted by name.
const INDEX: &[(&str, Definition)] = include!(concat!(env!("OUT_DIR"), "/prelude-index.rs"));

#[derive(Clone, Copy)]
pub struct Definition {
    /// Where its form starts in [`TEXT`].
    pub offset: usize,
    pub sort: Sort,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Value,
    State,
    Macro,
    RecordProcedure,
}

pub fn find(name: &str) -> Option<Definition> {
    INDEX.binary_search_by_key(&name, |(known, _)| known).ok().map(|place| INDEX[place].1)
}

/// Every name that the prelude defines, in alphabetical order.
pub fn names() -> impl Iterator<Item = &'static str> {
    INDEX.iter().map(|(name, _)| *name)
}
