//! How two numbers compare, and the narrowings that say so.

use std::fmt;

use cranelift_entity::entity_impl;

use super::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ComparisonId(u32);
entity_impl!(ComparisonId, "comparison");

/// What a [`Filter::Compares`](super::Filter::Compares) holds a value against.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub relation: Relation,
    /// `None` stands for zero.
    pub other: Option<Atom>,
    /// It is known only because its opposite is false, which it also is of a NaN.
    pub is_denial: bool,
    /// Dispatch has chosen it for 64-bit integers.
    pub is_64_bits: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    /// What holds of two integers where this does not.
    pub fn opposite(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
        }
    }

    /// The same fact, with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::Equal | Self::Unequal => self,
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        })
    }
}
