//! Intervals of unbounded integers.

use std::fmt;

use super::IntegerDomain;
use crate::ir::Relation;
use crate::primitives::Operation;

/// So far beyond every `i64` that it stays beyond them when one is added to it, or divides it.
const INFINITY: i128 = i128::MAX;

/// All the integers between two bounds, either of which may be missing. It is never empty.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    /// An `i64`, or minus infinity.
    low: i128,
    /// An `i64`, or infinity.
    high: i128,
}

impl Interval {
    /// Every integer.
    pub const ALL: Self = Self { low: -INFINITY, high: INFINITY };
    pub(crate) const NEGATIVE: Self = Self { low: -INFINITY, high: -1 };
    pub(crate) const ZERO: Self = Self { low: 0, high: 0 };
    pub(crate) const NATURAL: Self = Self { low: 0, high: INFINITY };
    pub(crate) const POSITIVE: Self = Self { low: 1, high: INFINITY };
    pub(crate) const INT64: Self = Self { low: i64::MIN as i128, high: i64::MAX as i128 };

    /// The integers from `low` to `high`, both included, if there are any. A missing bound is no limit.
    pub fn new(low: Option<i64>, high: Option<i64>) -> Option<Self> {
        Self::between(low.map_or(-INFINITY, i128::from), high.map_or(INFINITY, i128::from))
    }

    /// The least member, unless there is no limit.
    pub fn low(self) -> Option<i64> {
        self.low.try_into().ok()
    }

    /// The greatest member, unless there is no limit.
    pub fn high(self) -> Option<i64> {
        self.high.try_into().ok()
    }

    /// The member of an interval that has just one.
    pub fn only(self) -> Option<i64> {
        self.low().filter(|_| self.low == self.high)
    }

    /// All that is known of an integer that is too large for an `i64`.
    pub(crate) fn beyond(is_negative: bool) -> Self {
        if is_negative { Self::around(-INFINITY, -INFINITY) } else { Self::around(INFINITY, INFINITY) }
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// One less than the number of members.
    pub(crate) fn span(self) -> u128 {
        self.high.abs_diff(self.low)
    }

    /// The integers that relate so to some member.
    pub(crate) fn related(self, relation: Relation) -> Self {
        match relation {
            Relation::Less => Self::around(-INFINITY, self.high - 1),
            Relation::AtMost => Self::around(-INFINITY, self.high),
            Relation::Equal => self,
            Relation::Unequal => Self::ALL,
            Relation::AtLeast => Self::around(self.low, INFINITY),
            Relation::Greater => Self::around(self.low + 1, INFINITY),
        }
    }

    /// Whether some member relates so to some member of `other`, as far as bounds can tell.
    pub(crate) fn may_be(self, relation: Relation, other: Self) -> bool {
        self.within(other.related(relation)).is_some()
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let low = if self.low.min(other.low) == -INFINITY { -INFINITY } else { self.low + other.low };
        let high = if self.high.max(other.high) == INFINITY { INFINITY } else { self.high + other.high };
        Self::around(low, high)
    }

    fn between(low: i128, high: i128) -> Option<Self> {
        (low <= high).then(|| Self::around(low, high))
    }

    /// Moves each bound outward until it is an `i64` or infinite.
    fn around(low: i128, high: i128) -> Self {
        let Self { low: least, high: most } = Self::INT64;
        Self {
            low: if low < least { -INFINITY } else { low.min(most) },
            high: if high > most { INFINITY } else { high.max(least) },
        }
    }

    fn negated(self) -> Self {
        Self::around(-self.high, -self.low)
    }

    /// For an operation that is monotone in each operand while the other stays fixed.
    fn corners(self, other: Self, operation: fn(i128, i128) -> i128) -> Self {
        let [a, b] = [self.low, self.high].map(|x| [other.low, other.high].map(|y| operation(x, y)));
        Self::around(a[0].min(a[1]).min(b[0]).min(b[1]), a[0].max(a[1]).max(b[0]).max(b[1]))
    }

    /// Joins what comes of the negative members and what comes of those in `others`.
    fn by_sign(self, others: Self, negative: impl Fn(Self) -> Self, other: impl Fn(Self) -> Self) -> Option<Self> {
        let parts = [self.within(Self::NEGATIVE).map(negative), self.within(others).map(other)];
        parts.into_iter().flatten().reduce(|a, b| a.join(&b))
    }

    fn quotient(self, divisor: Self, rounding: fn(i128, i128) -> i128) -> Option<Self> {
        let divide = |part| self.corners(part, rounding);
        divisor.by_sign(Self::POSITIVE, divide, divide)
    }

    /// The divisor is positive.
    fn modulo(self, divisor: Self) -> Self {
        match self.low {
            0.. if self.high < divisor.low => self,
            0.. => Self::around(0, self.high.min(divisor.high - 1)),
            _ => Self::around(0, divisor.high - 1),
        }
    }

    fn remainder(self, divisor: Self) -> Option<Self> {
        let size = divisor.by_sign(Self::POSITIVE, Self::negated, |positive| positive)?;
        self.by_sign(Self::NATURAL, |part| part.negated().modulo(size).negated(), |part| part.modulo(size))
    }

    fn shifted(self, by: Self) -> Option<Self> {
        let powers = |by: Self| Self::around(1 << by.low.min(64), 1 << by.high.min(64));
        let right = |by: Self| self.corners(powers(by.negated()), num_integer::div_floor);
        by.by_sign(Self::NATURAL, right, |by| self.corners(powers(by), i128::saturating_mul))
    }

    fn bitwise(self, operation: Operation, other: Self) -> Self {
        let all_ones = (u128::MAX >> (self.high.max(other.high).max(1)).leading_zeros()) as i128;
        match (operation, self.low >= 0, other.low >= 0) {
            (Operation::And, true, true) => Self::around(0, self.high.min(other.high)),
            (Operation::And, true, false) => Self::around(0, self.high),
            (Operation::And, false, true) => Self::around(0, other.high),
            (Operation::Or, true, true) => Self::around(self.low.max(other.low), all_ones),
            (Operation::Xor, true, true) => Self::around(0, all_ones),
            _ => Self::ALL,
        }
    }
}

impl IntegerDomain for Interval {
    const NAME: &'static str = "interval";

    fn top() -> Self {
        Self::ALL
    }

    fn of(n: i64) -> Self {
        Self { low: n.into(), high: n.into() }
    }

    fn contains(&self, n: i64) -> bool {
        (self.low..=self.high).contains(&n.into())
    }

    fn join(&self, other: &Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn transfer(&self, operation: Operation, other: &Self) -> Option<Self> {
        let (a, b) = (*self, *other);
        if let Some(exact) = a.only().zip(b.only()).and_then(|(a, b)| operation.evaluate(a, b)) {
            return Some(Self::around(exact, exact));
        }
        match operation {
            Operation::Add => Some(a.plus(b)),
            Operation::Subtract => Some(a.plus(b.negated())),
            Operation::Multiply => Some(a.corners(b, i128::saturating_mul)),
            Operation::Quotient => a.quotient(b, |a, b| a / b),
            Operation::FloorQuotient => a.quotient(b, num_integer::div_floor),
            Operation::Remainder => a.remainder(b),
            Operation::Modulo => {
                b.by_sign(Self::POSITIVE, |b| a.negated().modulo(b.negated()).negated(), |b| a.modulo(b))
            }
            Operation::Min => Some(a.corners(b, i128::min)),
            Operation::Max => Some(a.corners(b, i128::max)),
            Operation::And | Operation::Or | Operation::Xor => Some(a.bitwise(operation, b)),
            Operation::Shift => a.shifted(b),
        }
    }

    fn bounds(&self) -> Interval {
        *self
    }

    fn within(&self, bounds: Interval) -> Option<Self> {
        Self::between(self.low.max(bounds.low), self.high.min(bounds.high))
    }

    fn widen(&self, older: &Self, limits: Interval) -> Self {
        Self {
            low: if self.low < older.low { self.low.min(limits.low) } else { self.low },
            high: if self.high > older.high { self.high.max(limits.high) } else { self.high },
        }
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelt = |bound: Option<i64>, missing: &str| bound.map_or(missing.to_owned(), |n| n.to_string());
        write!(f, "[{}, {}]", spelt(self.low(), "-inf"), spelt(self.high(), "inf"))
    }
}
