//! The small sets and numbers that heaps are made of.

use std::ops::{Add, BitAnd, BitOr, BitOrAssign, Mul, Sub};

use smallvec::SmallVec;

use super::language::Variable;

/// The most nodes that one heap may have, and the most variables that may be live in it.
pub const NODE_LIMIT: usize = u128::BITS as usize;

/// The place of a node in a heap. It stays the same for as long as the node lives.
pub type Slot = usize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slots(u128);

/// A sorted set.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variables(SmallVec<[Variable; 4]>);

/// An upper bound on a number of objects. Arithmetic saturates at [`Count::UNBOUNDED`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(u32);

impl Slots {
    pub const NONE: Self = Self(0);

    pub fn one(slot: Slot) -> Self {
        Self(1 << slot)
    }

    pub fn contains(self, slot: Slot) -> bool {
        self.0 >> slot & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn filter(self, mut keep: impl FnMut(Slot) -> bool) -> Self {
        Iterator::filter(self.into_iter(), |&slot| keep(slot)).collect()
    }

    pub fn any(self, test: impl FnMut(Slot) -> bool) -> bool {
        self.into_iter().any(test)
    }
}

pub struct SlotsIter(u128);

impl Iterator for SlotsIter {
    type Item = Slot;

    fn next(&mut self) -> Option<Slot> {
        let lowest = (self.0 != 0).then(|| self.0.trailing_zeros() as Slot)?;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

impl IntoIterator for Slots {
    type Item = Slot;
    type IntoIter = SlotsIter;

    fn into_iter(self) -> SlotsIter {
        SlotsIter(self.0)
    }
}

impl FromIterator<Slot> for Slots {
    fn from_iter<I: IntoIterator<Item = Slot>>(slots: I) -> Self {
        slots.into_iter().map(Self::one).fold(Self::NONE, BitOr::bitor)
    }
}

impl BitOr for Slots {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Slots {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Slots {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Slots {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl Variables {
    pub fn iter(&self) -> impl Iterator<Item = Variable> {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn contains(&self, variable: Variable) -> bool {
        self.0.binary_search(&variable).is_ok()
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.iter().any(|variable| other.contains(variable))
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.iter().all(|variable| other.contains(variable))
    }

    pub fn insert(&mut self, variable: Variable) {
        if let Err(place) = self.0.binary_search(&variable) {
            self.0.insert(place, variable);
        }
    }

    pub fn retain(&mut self, keep: impl Fn(Variable) -> bool) {
        self.0.retain(|variable| keep(*variable));
    }
}

impl Extend<Variable> for Variables {
    fn extend<I: IntoIterator<Item = Variable>>(&mut self, variables: I) {
        self.0.extend(variables);
        if !self.0.is_sorted_by(|one, other| one < other) {
            self.0.sort();
            self.0.dedup();
        }
    }
}

impl FromIterator<Variable> for Variables {
    fn from_iter<I: IntoIterator<Item = Variable>>(variables: I) -> Self {
        let mut set = Self::default();
        set.extend(variables);
        set
    }
}

impl Count {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const UNBOUNDED: Self = Self(u32::MAX);

    pub const fn of(count: usize) -> Self {
        if count < u32::MAX as usize { Self(count as u32) } else { Self::UNBOUNDED }
    }

    pub fn bound(self) -> Option<u32> {
        (self != Self::UNBOUNDED).then_some(self.0)
    }

    /// How many there are besides one of them.
    pub fn others(self) -> Self {
        self.bound().map_or(self, |count| Self(count.saturating_sub(1)))
    }
}

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Mul for Count {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0.saturating_mul(other.0))
    }
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::ZERO, Add::add)
    }
}
