//! Finite disjunction: a union of up to `width` elements of any domain. At width 1 it is that domain itself.
//!
//! Every factor of a product is one, so this is also where a domain's type is hidden.

use std::any::Any;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};

use smallvec::{SmallVec, smallvec};

use super::{IntegerDomain, Interval, Product};
use crate::ir::Relation;
use crate::primitives::Operation;

pub type Members = SmallVec<[i64; 6]>;

/// The parts are sorted, there is at least one, and none covers another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Disjunction<D> {
    parts: SmallVec<[D; 3]>,
    width: usize,
}

/// A [`Disjunction`] of some domain. Each `other` is of the same domain, and `None` means that no integer is left.
pub trait Union: Any + Debug {
    fn duplicate(&self) -> Box<dyn Union>;
    fn equals(&self, other: &dyn Union) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);

    fn width(&self) -> usize;
    fn contains(&self, n: i64) -> bool;
    fn bounds(&self) -> Interval;
    /// All its integers, if each part is just one.
    fn members(&self) -> Option<Members>;
    fn adjective(&self) -> Option<String>;
    fn reduction(&self) -> fn(&mut Product) -> Option<()>;

    fn assign(&mut self, members: &[i64]) -> Option<()>;
    fn join(&mut self, other: &dyn Union);
    fn widen(&mut self, older: &dyn Union, limits: Interval);
    fn within(&mut self, bounds: Interval) -> Option<()>;
    fn narrow(&mut self, relation: Relation, other: &dyn Union) -> Option<()>;
    fn transfer(&mut self, operation: Operation, other: &dyn Union) -> Option<()>;
    fn wrap(&mut self) -> Option<()>;
}

impl<D: IntegerDomain> Disjunction<D> {
    pub fn top(width: usize) -> Box<dyn Union> {
        Box::new(Self { parts: smallvec![D::top()], width })
    }

    /// One element that covers all the parts.
    pub fn hull(&self) -> D {
        self.parts[1..].iter().fold(self.parts[0].clone(), |hull, part| hull.join(part))
    }

    /// Replaces each part with what comes of it.
    pub fn map<I: IntoIterator<Item = D>>(&mut self, mut outcomes: impl FnMut(&D) -> I) -> Option<()> {
        let parts = std::mem::take(&mut self.parts);
        parts.iter().flat_map(&mut outcomes).for_each(|part| self.add(part));
        if self.parts.is_empty() {
            self.parts = parts;
            return None;
        }
        Some(())
    }

    fn add(&mut self, part: D) {
        if self.parts.iter().any(|held| covers(held, &part)) {
            return;
        }
        self.parts.retain(|held| !covers(&part, held));
        self.parts.insert(self.parts.partition_point(|held| *held < part), part);
        if self.parts.len() > self.width {
            self.merge_nearest();
        }
    }

    /// Joins the two neighbours that take in the fewest new integers by that.
    fn merge_nearest(&mut self) {
        let cost = |&index: &usize| {
            let [a, b] = [&self.parts[index], &self.parts[index + 1]];
            a.join(b).bounds().span().saturating_sub(a.bounds().span()).saturating_sub(b.bounds().span())
        };
        let index = (0..self.parts.len() - 1).min_by_key(cost).unwrap_or(0);
        let merged = self.parts.remove(index).join(&self.parts.remove(index));
        self.add(merged);
    }

    fn of(other: &dyn Union) -> &Self {
        (other as &dyn Any).downcast_ref().expect("the products of one analysis have the same factors")
    }
}

impl<D: IntegerDomain> Union for Disjunction<D> {
    fn duplicate(&self) -> Box<dyn Union> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Union) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.parts.hash(&mut hasher);
    }

    fn width(&self) -> usize {
        self.width
    }

    fn contains(&self, n: i64) -> bool {
        self.parts.iter().any(|part| part.contains(n))
    }

    fn bounds(&self) -> Interval {
        self.parts[1..].iter().fold(self.parts[0].bounds(), |all, part| all.join(&part.bounds()))
    }

    fn members(&self) -> Option<Members> {
        self.parts.iter().map(|part| part.bounds().only()).collect()
    }

    fn adjective(&self) -> Option<String> {
        self.hull().adjective()
    }

    fn reduction(&self) -> fn(&mut Product) -> Option<()> {
        D::reduce
    }

    fn assign(&mut self, members: &[i64]) -> Option<()> {
        self.parts.truncate(1);
        self.map(|_| members.iter().map(|&n| D::of(n)))
    }

    fn join(&mut self, other: &dyn Union) {
        Self::of(other).parts.iter().for_each(|part| self.add(part.clone()));
    }

    /// A part that has swallowed older ones is widened from the first. There is room for only so many others.
    fn widen(&mut self, older: &dyn Union, limits: Interval) {
        self.map(|part| {
            let swallowed = Self::of(older).parts.iter().find(|old| covers(part, old));
            [swallowed.map_or_else(|| part.clone(), |old| part.widen(old, limits))]
        });
    }

    fn within(&mut self, bounds: Interval) -> Option<()> {
        self.map(|part| part.within(bounds))
    }

    fn narrow(&mut self, relation: Relation, other: &dyn Union) -> Option<()> {
        let beside = |part: &D, relation| part.within(other.bounds().related(relation));
        match relation {
            Relation::Equal => self.map(|part| -> SmallVec<[D; 3]> {
                Self::of(other).parts.iter().filter_map(|one| part.meet(one)).collect()
            }),
            Relation::Unequal => {
                self.map(|part| beside(part, Relation::Less).into_iter().chain(beside(part, Relation::Greater)))
            }
            _ => self.map(|part| beside(part, relation)),
        }
    }

    fn transfer(&mut self, operation: Operation, other: &dyn Union) -> Option<()> {
        self.map(|part| -> SmallVec<[D; 3]> {
            Self::of(other).parts.iter().filter_map(|one| part.transfer(operation, one)).collect()
        })
    }

    fn wrap(&mut self) -> Option<()> {
        self.map(|part| [if Interval::INT64.covers(part.bounds()) { part.clone() } else { part.wrap() }])
    }
}

fn covers<D: IntegerDomain>(large: &D, small: &D) -> bool {
    large.join(small) == *large
}
