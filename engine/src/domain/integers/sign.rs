//! Signs. Each is an interval, so the arithmetic is that of intervals.

use super::{IntegerDomain, Interval};
use crate::primitives::Operation;

const SIGNS: [Interval; 3] = [Interval::NEGATIVE, Interval::ZERO, Interval::POSITIVE];

/// Some of negative, zero and positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sign([bool; 3]);

impl Sign {
    fn of_all(intervals: impl Iterator<Item = Interval>) -> Option<Self> {
        intervals.map(Self::covering).reduce(|a, b| a.join(&b))
    }

    fn covering(interval: Interval) -> Self {
        Self(SIGNS.map(|sign| sign.within(interval).is_some()))
    }

    fn intervals(self) -> impl Iterator<Item = Interval> {
        SIGNS.into_iter().zip(self.0).filter_map(|(sign, is_held)| is_held.then_some(sign))
    }
}

impl IntegerDomain for Sign {
    const NAME: &'static str = "sign";

    fn top() -> Self {
        Self([true; 3])
    }

    fn of(n: i64) -> Self {
        Self([n < 0, n == 0, n > 0])
    }

    fn contains(&self, n: i64) -> bool {
        self.intervals().any(|sign| sign.contains(n))
    }

    fn join(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|sign| self.0[sign] || other.0[sign]))
    }

    fn transfer(&self, operation: Operation, other: &Self) -> Option<Self> {
        Self::of_all(self.intervals().flat_map(|a| other.intervals().filter_map(move |b| a.transfer(operation, &b))))
    }

    fn meet(&self, other: &Self) -> Option<Self> {
        Self::of_all(self.intervals().filter(|&sign| other.within(sign).is_some()))
    }

    fn bounds(&self) -> Interval {
        self.intervals().reduce(|a, b| a.join(&b)).unwrap_or(Interval::ALL)
    }

    fn within(&self, bounds: Interval) -> Option<Self> {
        Self::of_all(self.intervals().filter_map(|sign| sign.within(bounds)))
    }

    fn adjective(&self) -> Option<String> {
        (self.0 == [true, false, true]).then(|| "non-zero".to_owned())
    }
}
