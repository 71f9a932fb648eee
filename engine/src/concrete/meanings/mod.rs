//! The real meaning of each primitive, by topic.
//!
//! A meaning runs only on arguments that have passed [`Call::check`], and may fail only in the ways that its row declares.

mod data;
mod inexact;
mod input;
mod numbers;
mod output;
mod scalars;
mod sequences;
mod system;
#[cfg(test)]
mod tests;
mod text;

use std::sync::LazyLock;

use cranelift_entity::PrimaryMap;

pub(super) use self::scalars::patterns::Patterns;
use super::call::Call;
use super::fault::Answer;
use super::shortcut::Shortcut;
use crate::ir::PrimitiveId;
use crate::primitives::{self, Meaning, Primitive};

type RealMeaning = fn(&mut Call) -> Answer;

/// Meanings by the name of their row.
type Topic = &'static [(&'static str, RealMeaning)];

const TOPICS: [Topic; 14] = [
    data::MEANINGS,
    inexact::MEANINGS,
    input::MEANINGS,
    numbers::MEANINGS,
    output::MEANINGS,
    sequences::MEANINGS,
    system::MEANINGS,
    text::MEANINGS,
    scalars::format::MEANINGS,
    scalars::notation::MEANINGS,
    scalars::numbers::MEANINGS,
    scalars::patterns::MEANINGS,
    scalars::streams::MEANINGS,
    scalars::strings::MEANINGS,
];

pub(super) struct Entry {
    pub row: &'static Primitive,
    /// The interpreter carries out the rows that have none: those that move control, and Julia's builtins.
    pub meaning: Option<RealMeaning>,
    pub shortcut: Shortcut,
}

pub(super) static TABLE: LazyLock<PrimaryMap<PrimitiveId, Entry>> = LazyLock::new(|| {
    primitives::all().map(|(_, row)| Entry { row, meaning: of(row), shortcut: Shortcut::of(row) }).collect()
});

/// Searches for the meaning of one row. That costs far less than making [`TABLE`].
pub(super) fn of(row: &Primitive) -> Option<RealMeaning> {
    match row.meaning {
        Meaning::Path => Some(data::follow_path),
        Meaning::Test { yes, no } if !yes.intersects(no) => Some(data::test_kind),
        _ => TOPICS.into_iter().flatten().find(|(name, _)| *name == row.name).map(|(_, meaning)| *meaning),
    }
}
