//! Abstractions of exact integers, and the two ways to combine them: finite disjunction and reduced product.
//!
//! The empty set is no element of any domain. Whatever may come to nothing gives an `Option`.

mod constant;
mod disjunction;
mod interval;
mod product;
mod sign;
mod table;
#[cfg(test)]
mod tests;

use std::fmt::Debug;
use std::hash::Hash;

pub use constant::Constant;
pub use interval::Interval;
pub use product::{Factor, Product};
pub use sign::Sign;
pub use table::{IntegerSet, Integers};

use crate::primitives::Operation;

/// A lattice of sets of exact integers. A value of the type stands for one such set, which is never empty.
///
/// Every method may answer with a larger set than the true one, and never with a smaller. [`Machine::verify`] finds
/// the places where one does. Integers are unbounded, so a set may have members that no `i64` can name.
///
/// [`Domain::with`] puts a domain to work.
///
/// [`Machine::verify`]: crate::Machine::verify
/// [`Domain::with`]: crate::Domain::with
pub trait IntegerDomain: Clone + Debug + Ord + Hash + 'static {
    /// How settings and reports name the domain.
    const NAME: &'static str;

    /// All integers.
    fn top() -> Self;

    /// A set that has `n`.
    fn of(n: i64) -> Self;

    /// Whether the set has `n`.
    fn contains(&self, n: i64) -> bool;

    /// A set that covers both. It must be `self` if that covers `other` already.
    fn join(&self, other: &Self) -> Self;

    /// The results of an operation on a member of this set and one of `other`, or `None` if it always fails.
    fn transfer(&self, operation: Operation, other: &Self) -> Option<Self> {
        let _ = (operation, other);
        Some(Self::top())
    }

    /// What the members become when they are wrapped to 64 bits, as Julia's are on overflow.
    fn wrap(&self) -> Self {
        Self::top()
    }

    /// The members that `other` has too. A successful test of equality narrows by this.
    fn meet(&self, other: &Self) -> Option<Self> {
        self.within(other.bounds())
    }

    /// An interval that covers the set. Other domains, comparisons and index checks learn from it.
    fn bounds(&self) -> Interval {
        Interval::ALL
    }

    /// The members that lie in an interval. This is how the domain learns from others, and from comparisons.
    fn within(&self, bounds: Interval) -> Option<Self> {
        let _ = bounds;
        Some(self.clone())
    }

    /// A set that covers this one, which has grown from `older`, and that will not grow for ever. `limits` are the
    /// thresholds next beyond it. A lattice of finite height needs none.
    fn widen(&self, older: &Self, limits: Interval) -> Self {
        let _ = (older, limits);
        self.clone()
    }

    /// Sharpens any factor of a product that this domain is part of, from what any other says. It gives `None` if
    /// they contradict each other. What [`Self::bounds`] and [`Self::within`] can pass on needs no reduction.
    fn reduce(product: &mut Product) -> Option<()> {
        let _ = product;
        Some(())
    }

    /// A word that reports put before `integer`, if the set says more than its bounds do.
    fn adjective(&self) -> Option<String> {
        None
    }
}
