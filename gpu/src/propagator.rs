//! What the two solvers have in common.
//!
//! A round has four stages, and each sees only what the stages before it found. So a round's outcome does not depend
//! on the order of the work within a stage.
//!
//! 1. The nodes that have just been reached have their effects.
//! 2. The pending bits are committed to the store.
//! 3. Each [`Family`] of rules is applied: the old rules to the new bits, and the new rules to their whole rows.
//! 4. The new rules are inserted among the old.

use std::time::Duration;

use absdb_engine::matrix::{Matrices, Row, Rule};

use crate::Error;

/// The stages that are timed: reaching, committing, each family, and inserting.
pub const STAGES: usize = Family::COUNT + 3;

pub fn stage_names() -> impl Iterator<Item = &'static str> {
    ["reach", "commit"].into_iter().chain(Family::ALL.map(Family::name)).chain(["insert"])
}

pub trait Propagator {
    /// Takes in matrices that have grown, and reaches their new roots. The facts must be settled.
    fn extend(&mut self, matrices: &Matrices) -> Result<(), Error>;

    /// Runs for a moment, and for at most `most` rounds.
    fn run(&mut self, matrices: &Matrices, most: u32) -> Result<Burst, Error>;

    /// The reachability vector.
    fn reached(&mut self) -> Result<Vec<bool>, Error>;

    /// The first `width` words of each of these rows.
    fn rows(&mut self, rows: &[Row], width: usize) -> Result<Vec<u32>, Error>;

    /// How many rules stand on rows.
    fn entries(&self) -> Result<u64, Error>;

    fn usage(&self) -> Usage;
}

pub struct Burst {
    /// Those that had anything to do.
    pub rounds: u32,
    /// Whether another would have nothing to do.
    pub is_settled: bool,
}

/// What a solver has done so far.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub parts: usize,
    pub submissions: u64,
    pub defragmentations: u64,
    pub regrowths: u64,
    pub times: [Duration; STAGES],
}

/// The rules that one kernel applies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Assignment,
    Conditional,
    Primitive,
    Heap,
    Call,
}

impl Family {
    pub const COUNT: usize = 5;
    pub const ALL: [Self; Self::COUNT] = [Self::Assignment, Self::Conditional, Self::Primitive, Self::Heap, Self::Call];

    pub fn of(rule: Rule) -> Self {
        match rule {
            Rule::Flow { .. } => Self::Assignment,
            Rule::Narrow { .. } | Rule::Test { .. } | Rule::Has { .. } => Self::Conditional,
            Rule::Map { .. } | Rule::Combine { .. } => Self::Primitive,
            Rule::Load { .. } | Rule::Store { .. } => Self::Heap,
            Rule::Call { .. } => Self::Call,
        }
    }

    pub fn name(self) -> &'static str {
        ["assignment", "conditional", "primitive", "heap", "call"][self as usize]
    }
}
