//! Constants: the flat lattice. `set:N` is its disjunction.

use super::{IntegerDomain, Interval};
use crate::primitives::Operation;

/// One integer, or any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constant(Option<i64>);

impl IntegerDomain for Constant {
    const NAME: &'static str = "const";

    fn top() -> Self {
        Self(None)
    }

    fn of(n: i64) -> Self {
        Self(Some(n))
    }

    fn contains(&self, n: i64) -> bool {
        self.0.is_none_or(|only| only == n)
    }

    fn join(&self, other: &Self) -> Self {
        if self == other { *self } else { Self::top() }
    }

    fn transfer(&self, operation: Operation, other: &Self) -> Option<Self> {
        Some(Self(self.bounds().transfer(operation, &other.bounds())?.only()))
    }

    fn bounds(&self) -> Interval {
        self.0.map_or(Interval::ALL, Interval::of)
    }

    fn within(&self, bounds: Interval) -> Option<Self> {
        Some(Self(self.bounds().within(bounds)?.only()))
    }
}
