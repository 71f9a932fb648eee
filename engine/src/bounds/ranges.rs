//! What the machine has found about each term, over all contexts.

use std::cell::RefCell;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::goal::{End, Goal, Side, Term};
use crate::domain::{Group, IntegerDomain, Interval, ObjectId, Value};
use crate::ir::{Kinds, Var};
use crate::machine::Machine;
use crate::machine::object::Shape;
use crate::primitives::{MAX_JULIA_LENGTH, MAX_LENGTH};

pub struct Ranges<'a> {
    machine: &'a Machine,
    values: SecondaryMap<Var, SmallVec<[Value; 1]>>,
    known: RefCell<FxHashMap<Term, (Interval, Kinds)>>,
}

impl<'a> Ranges<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let mut values = SecondaryMap::<Var, SmallVec<_>>::new();
        machine.var_values().for_each(|(var, value)| values[var].push(value));
        Self { machine, values, known: RefCell::default() }
    }

    /// Whether the goal holds wherever its terms have values.
    pub fn settle(&self, goal: Goal) -> bool {
        if goal.is_apart {
            return goal.low.term == goal.high.term && goal.slack() != 0;
        }
        let [low, high] = [goal.low, goal.high].map(|side| self.is_integer(side));
        if goal.low.term == goal.high.term {
            return (low || high) && goal.slack() >= 0;
        }
        let extremes = self.extreme(goal.low, End::Low).zip(self.extreme(goal.high, End::High));
        low && high && extremes.is_some_and(|(most, least)| most <= least)
    }

    pub fn is_integer(&self, side: Side) -> bool {
        side.is_integer || Kinds::INTEGER.contains(self.kinds(side.term))
    }

    /// The worst that a side may be at one end of a goal: its greatest at the low end, and its least at the high one.
    pub fn extreme(&self, side: Side, end: End) -> Option<i128> {
        let bounds = self.bounds(side.term);
        Some(i128::from(if end == End::Low { bounds.high() } else { bounds.low() }?) + side.offset)
    }

    pub fn bounds(&self, term: Term) -> Interval {
        self.of(term).0
    }

    pub fn kinds(&self, term: Term) -> Kinds {
        self.of(term).1
    }

    /// The vectors that a variable may hold, unless one may come from unknown code.
    pub fn vectors(&self, var: Var) -> Option<Vec<ObjectId>> {
        let values = &self.machine.tables.values;
        let is_known = self.values[var].iter().all(|&value| !values.vague(value).contains(Kinds::VECTOR));
        is_known.then(|| self.values[var].iter().flat_map(|&value| values.objects(value, Group::Vector)).collect())
    }

    fn of(&self, term: Term) -> (Interval, Kinds) {
        *self.known.borrow_mut().entry(term).or_insert_with(|| self.find(term))
    }

    fn find(&self, term: Term) -> (Interval, Kinds) {
        let values = &self.machine.tables.values;
        let hull = |all: &mut dyn Iterator<Item = Interval>| all.reduce(|a, b| a.join(&b)).unwrap_or(Interval::ALL);
        match term {
            Term::Zero => (Interval::ZERO, Kinds::INTEGER),
            Term::Value(var) | Term::Length(var) if !self.machine.tables.code.vars.is_valid(var) => {
                (Interval::ALL, Kinds::all())
            }
            Term::Value(var) => {
                let kinds = self.values[var].iter().map(|&value| values.kinds(value).possible()).collect();
                (hull(&mut self.values[var].iter().filter_map(|&value| values.bounds(value))), kinds)
            }
            Term::Length(var) => {
                let lengths = hull(&mut self.values[var].iter().flat_map(|&value| self.lengths(value)));
                (lengths.within(Interval::NATURAL).unwrap_or(Interval::NATURAL), Kinds::INTEGER)
            }
        }
    }

    fn lengths(&self, value: Value) -> Vec<Interval> {
        let tables = &self.machine.tables;
        let longest = if tables.code.features.julia { MAX_JULIA_LENGTH } else { MAX_LENGTH };
        let any_vector = Interval::ZERO.join(&Interval::of(longest));
        let known = tables.values.objects(value, Group::Vector).into_iter().filter_map(|vector| {
            if let Some(Shape::Tuple(length)) = tables.objects.get(vector).shape() {
                return Some(Interval::of(length.into()));
            }
            let length = tables.values.bounds(self.machine.store.get(tables.objects.field(vector, 1)));
            length.map(|length| length.within(any_vector).unwrap_or(any_vector))
        });
        let unknown = tables.values.vague(value).contains(Kinds::VECTOR).then_some(any_vector);
        known.chain(unknown).chain(tables.values.lengths(value).map(|set| tables.values.table().bounds(set))).collect()
    }
}
