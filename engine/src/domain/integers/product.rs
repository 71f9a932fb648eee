//! The reduced product of any domains: the integers that all of its factors have.
//!
//! Every operation but `join` ends in a reduction. A join is left as it is, so that it covers its operands factor by
//! factor and the store only grows.

use std::any::Any;
use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::disjunction::{Disjunction, Members, Union};
use super::{IntegerDomain, Interval};
use crate::ir::Relation;
use crate::primitives::Operation;

/// Reductions go round until the bounds stand still, or this many times.
const MAX_ROUNDS: usize = 4;

/// One domain of a product, and how many of its elements a value may keep apart.
#[derive(Clone, Copy, Debug)]
pub struct Factor {
    pub name: &'static str,
    pub width: usize,
    top: fn(usize) -> Box<dyn Union>,
}

/// What each domain of an analysis knows of one set of integers. [`IntegerDomain::reduce`] gets one.
#[derive(Debug)]
pub struct Product {
    factors: SmallVec<[Box<dyn Union>; 2]>,
}

impl Factor {
    pub fn of<D: IntegerDomain>(width: usize) -> Self {
        Self { name: D::NAME, width, top: Disjunction::<D>::top }
    }

    /// Two domains may share a name, so this goes by their types.
    pub fn is_same(&self, other: &Self) -> bool {
        (self.top)(self.width).equals(&*(other.top)(other.width))
    }
}

impl Product {
    /// What one domain knows, if it is a factor. The parts of a `set:N` are joined.
    pub fn get<D: IntegerDomain>(&self) -> Option<D> {
        self.factors.iter().find_map(|factor| (&**factor as &dyn Any).downcast_ref()).map(Disjunction::hull)
    }

    /// Sharpens what one domain knows, part by part, if it is a factor. It gives `None` if no integer is left.
    pub fn refine<D: IntegerDomain>(&mut self, sharpen: impl Fn(&D) -> Option<D>) -> Option<()> {
        let factors = self.factors.iter_mut();
        let mut own = factors.filter_map(|factor| (&mut **factor as &mut dyn Any).downcast_mut::<Disjunction<D>>());
        own.try_for_each(|factor| factor.map(&sharpen))
    }

    pub(crate) fn top(factors: &[Factor]) -> Self {
        Self { factors: factors.iter().map(|factor| (factor.top)(factor.width)).collect() }
    }

    pub(crate) fn contains(&self, n: i64) -> bool {
        self.factors.iter().all(|factor| factor.contains(n))
    }

    pub(crate) fn bounds(&self) -> Interval {
        self.common_bounds().unwrap_or(Interval::ALL)
    }

    /// All its integers, if some factor names them one by one.
    pub(crate) fn members(&self) -> Option<Members> {
        self.factors.iter().find_map(|factor| factor.members())
    }

    /// What each factor has to say.
    pub(crate) fn adjectives(&self) -> Vec<String> {
        self.factors.iter().filter_map(|factor| factor.adjective()).collect()
    }

    /// The element of the same domains for just these integers.
    pub(crate) fn holding(mut self, members: &[i64]) -> Option<Self> {
        self.factors.iter_mut().try_for_each(|factor| factor.assign(members))?;
        Some(self)
    }

    pub(crate) fn join(mut self, other: &Self) -> Self {
        self.beside(other).for_each(|(factor, other)| factor.join(other));
        self
    }

    /// It has grown from `older`, and `limits` are the thresholds next beyond it.
    pub(crate) fn widen(&self, older: &Self, limits: Interval) -> Self {
        let mut wider = self.clone();
        wider.beside(older).for_each(|(factor, older)| factor.widen(older, limits));
        wider.reduced().map_or_else(|| self.clone(), |wider| wider.join(self))
    }

    pub(crate) fn within(mut self, bounds: Interval) -> Option<Self> {
        self.factors.iter_mut().try_for_each(|factor| factor.within(bounds))?;
        self.reduced_within(bounds)
    }

    /// The members that relate so to some member of `other`.
    pub(crate) fn narrow(mut self, relation: Relation, other: &Self) -> Option<Self> {
        self.beside(other).try_for_each(|(factor, other)| factor.narrow(relation, other))?;
        self.reduced_within(other.bounds().related(relation))
    }

    pub(crate) fn transfer(mut self, operation: Operation, other: &Self) -> Option<Self> {
        self.beside(other).try_for_each(|(factor, other)| factor.transfer(operation, other))?;
        self.reduced()
    }

    pub(crate) fn wrap(mut self) -> Option<Self> {
        self.factors.iter_mut().try_for_each(|factor| factor.wrap())?;
        self.reduced()
    }

    fn reduced(self) -> Option<Self> {
        self.reduced_within(Interval::ALL)
    }

    /// Any two domains can talk in bounds and in single integers. Each may bring reductions of its own too.
    fn reduced_within(mut self, mut bounds: Interval) -> Option<Self> {
        for round in 0..MAX_ROUNDS {
            for index in 0..self.factors.len() {
                self.factors[index].reduction()(&mut self)?;
            }
            let tighter = self.common_bounds()?.within(bounds)?;
            if let Some(members) = self.few_members(tighter) {
                return self.holding(&members);
            }
            if round > 0 && tighter == bounds {
                break;
            }
            bounds = tighter;
            self.factors.iter_mut().try_for_each(|factor| factor.within(bounds))?;
        }
        Some(self)
    }

    /// The integers within `bounds` that every factor has, if there are few to try.
    fn few_members(&self, bounds: Interval) -> Option<Members> {
        let widest = self.factors.iter().map(|factor| factor.width()).max()?;
        let mut members = match bounds.low().zip(bounds.high()) {
            Some((low, high)) if bounds.span() < 2 * widest as u128 => (low..=high).collect(),
            _ => self.members()?,
        };
        members.retain(|n| bounds.contains(*n) && self.contains(*n));
        Some(members)
    }

    fn common_bounds(&self) -> Option<Interval> {
        self.factors.iter().try_fold(Interval::ALL, |bounds, factor| bounds.within(factor.bounds()))
    }

    fn beside<'a>(&'a mut self, other: &'a Self) -> impl Iterator<Item = (&'a mut Box<dyn Union>, &'a dyn Union)> {
        self.factors.iter_mut().zip(other.factors.iter().map(|factor| &**factor))
    }
}

impl Clone for Product {
    fn clone(&self) -> Self {
        Self { factors: self.factors.iter().map(|factor| factor.duplicate()).collect() }
    }
}

impl PartialEq for Product {
    fn eq(&self, other: &Self) -> bool {
        self.factors.len() == other.factors.len()
            && self.factors.iter().zip(&other.factors).all(|(one, other)| one.equals(&**other))
    }
}

impl Eq for Product {}

impl Hash for Product {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.factors.iter().for_each(|factor| factor.feed(hasher));
    }
}
