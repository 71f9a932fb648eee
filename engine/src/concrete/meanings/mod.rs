//! The real meaning of each primitive, by topic.
//!
//! A meaning runs only on arguments that have passed [`Call::check`], and may fail only in the ways that its row declares.

mod data;
mod inexact;
mod input;
mod numbers;
mod output;
mod sequences;
mod system;
#[cfg(test)]
mod tests;
mod text;

use std::sync::LazyLock;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::call::Call;
use super::fault::Answer;
use super::shortcut::Shortcut;
use crate::ir::PrimitiveId;
use crate::primitives::{self, Meaning, Primitive};

type RealMeaning = fn(&mut Call) -> Answer;

/// Meanings by the name of their row.
type Topic = &'static [(&'static str, RealMeaning)];

const TOPICS: [Topic; 8] = [
    data::MEANINGS,
    inexact::MEANINGS,
    input::MEANINGS,
    numbers::MEANINGS,
    output::MEANINGS,
    sequences::MEANINGS,
    system::MEANINGS,
    text::MEANINGS,
];

pub(super) struct Entry {
    pub row: &'static Primitive,
    /// The interpreter carries out the rows that have none: those that move control.
    pub meaning: Option<RealMeaning>,
    pub shortcut: Shortcut,
}

pub(super) static TABLE: LazyLock<PrimaryMap<PrimitiveId, Entry>> = LazyLock::new(|| {
    let by_name: FxHashMap<_, _> = TOPICS.into_iter().flatten().copied().collect();
    let entry = |row: &'static Primitive| {
        let meaning: Option<RealMeaning> = match row.meaning {
            Meaning::Path => Some(data::follow_path),
            Meaning::Test { yes, no } if !yes.intersects(no) => Some(data::test_kind),
            _ => by_name.get(row.name).copied(),
        };
        Entry { row, meaning, shortcut: Shortcut::of(row) }
    };
    primitives::all().map(|(_, row)| entry(row)).collect()
});
