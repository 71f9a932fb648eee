//! Abstract values, and what primitives do to the scalars in them.
//!
//! Every operation here is monotone. That is why all solvers reach the same fixpoint, in whatever order they work.

mod arithmetic;
mod equivalence;
mod hazards;
mod memo;
mod set;
mod transfer;
mod value;

pub(crate) use value::{Group, ObjectId, ObjectSet, Value, Values};

use crate::ir::Kinds;

/// How much the analysis remembers about numbers, characters, strings and symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Only their kinds.
    Kinds,
    /// One constant of each kind, and a few symbols.
    #[default]
    Const,
}

impl Domain {
    /// Programs use small sets of symbols as enumerations, so these are worth keeping.
    const SYMBOLS: usize = 8;

    /// How many literals of one kind a value keeps before it stands for the whole kind.
    fn capacity(self, kind: Kinds) -> usize {
        match self {
            Self::Kinds => 0,
            Self::Const if kind == Kinds::SYMBOL => Self::SYMBOLS,
            Self::Const => 1,
        }
    }
}

#[cfg(test)]
mod tests;
