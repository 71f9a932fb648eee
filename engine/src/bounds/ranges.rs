//! The places that goals have spoken of, and what the machine has found in each.

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::activations::Activations;
use super::goal::{Sum, Summand};
use super::place::{Name, Place, Root, Step};
use crate::domain::{Group, IntegerDomain, Interval, SEQUENCES, Value};
use crate::ir::{Kinds, Var, VarInfo};
use crate::machine::Machine;
use crate::machine::address::Addr;
use crate::machine::object::{Field, Shape};
use crate::primitives::{MAX_JULIA_LENGTH, MAX_LENGTH};

/// The kinds that a step can be taken from, apart from strings and bytevectors.
const OBJECTS: Kinds = Kinds::PAIR.union(Kinds::VECTOR).union(Kinds::RECORD);

/// A place that has been interned.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

type Held = SmallVec<[Value; 2]>;

pub struct Ranges<'a> {
    machine: &'a Machine,
    /// What each variable holds, in each context.
    values: SecondaryMap<Var, Held>,
    /// With the bounds of the exact integers in each, and all its kinds.
    terms: IndexMap<Place, (Interval, Kinds), FxBuildHasher>,
}

impl<'a> Ranges<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let mut values = SecondaryMap::<Var, Held>::new();
        machine.var_values().for_each(|(var, value)| values[var].push(value));
        Self { machine, values, terms: IndexMap::default() }
    }

    pub fn term(&mut self, activations: &Activations, place: &Place) -> Term {
        let index = self.terms.get_index_of(place).unwrap_or_else(|| {
            let found = self.find(activations, place);
            self.terms.insert_full(place.clone(), found).0
        });
        Term(index as u32)
    }

    pub fn place(&self, term: Term) -> &Place {
        self.terms.get_index(term.0 as usize).expect("terms come from this table").0
    }

    pub fn bounds(&self, term: Term) -> Interval {
        self.terms[term.0 as usize].0
    }

    pub fn kinds(&self, term: Term) -> Kinds {
        self.terms[term.0 as usize].1
    }

    /// The least that a summand may be. There is none if it is not sure to be an exact integer.
    pub fn least(&self, Summand { term, factor, is_integer }: Summand) -> Option<i128> {
        let worst = if factor > 0 { self.bounds(term).low() } else { self.bounds(term).high() };
        worst.filter(|_| is_integer).map(|worst| i128::from(worst) * i128::from(factor))
    }

    pub fn least_sum(&self, sum: &Sum) -> Option<i128> {
        sum.summands.iter().try_fold(sum.constant, |total, &summand| Some(total + self.least(summand)?))
    }

    pub fn is_natural(&self, sum: &Sum) -> bool {
        self.least_sum(sum).is_some_and(|least| least >= 0)
    }

    /// The one value that a sum can have.
    pub fn only(&self, sum: &Sum) -> Option<i128> {
        self.least_sum(sum).filter(|&least| self.least_sum(&sum.times(-1)) == Some(-least))
    }

    /// All that may be found by some steps from a root, if the machine knows.
    pub fn held(&self, activations: &Activations, root: Root, steps: &[Step]) -> Option<Held> {
        let Root::Name(name) = root else { return None };
        steps.iter().try_fold(self.of_name(activations, name), |held, step| match *step {
            Step::Field(field) => self.in_field(&held, field),
            Step::Element(_) => self.in_field(&held, Field::Element(None)),
            Step::Captured(function, index) => {
                Some(self.values[self.machine.tables.code.functions[function].captures[index]].clone())
            }
            Step::Length | Step::Item => None,
        })
    }

    /// Whether the machine knows each object that some values may be.
    pub fn are_known(&self, held: &[Value]) -> bool {
        held.iter().all(|&value| !self.machine.tables.values.vague(value).intersects(OBJECTS))
    }

    /// A frame's own variable holds only what the states of its activation have found there.
    fn of_name(&self, activations: &Activations, Name { var, frame, .. }: Name) -> Held {
        let (tables, everywhere) = (&self.machine.tables, &self.values[var]);
        let is_own = |frame: &_| everywhere.len() > 1 && activations.function(*frame) == tables.code.vars[var].owner;
        let states = frame.filter(is_own).into_iter().flat_map(|frame| activations.states_of(frame));
        let envs = states.map(|state| tables.states.env(tables.states.all[state].env));
        let mut addresses: Vec<_> =
            envs.map(|env| env.address(var)).filter(|&it| it != Addr::monovariant(var)).collect();
        // No environment lists a variable that is never live.
        if addresses.is_empty() {
            return everywhere.clone();
        }
        addresses.sort_unstable();
        addresses.dedup();
        addresses.into_iter().chain([Addr::monovariant(var)]).map(|it| self.machine.store.get(it)).collect()
    }

    /// Each value is listed once, or the list would grow exponentially with the steps of a path.
    fn in_field(&self, objects: &[Value], field: Field) -> Option<Held> {
        let addresses = objects.iter().flat_map(|&value| self.machine.tables.fields(value, field));
        let mut seen = FxHashSet::default();
        let values = addresses.map(|address| self.machine.store.get(address)).filter(|&value| seen.insert(value));
        self.are_known(objects).then(|| values.collect())
    }

    fn find(&self, activations: &Activations, place: &Place) -> (Interval, Kinds) {
        let values = &self.machine.tables.values;
        if let [steps @ .., Step::Length] = &place.steps[..] {
            let lengths =
                self.held(activations, place.root, steps).into_iter().flatten().flat_map(|it| self.lengths(it));
            return (hull(lengths).within(self.any_length()).unwrap_or(self.any_length()), Kinds::INTEGER);
        }
        let Some(held) = self.held(activations, place.root, &place.steps) else { return (Interval::ALL, Kinds::all()) };
        let kinds = held.iter().map(|&value| values.kinds(value).possible()).collect();
        let bounds = hull(held.iter().filter_map(|&value| values.bounds(value)));
        let limits = if self.has_64_bits(place) { Interval::INT64 } else { Interval::ALL };
        (bounds.within(limits).unwrap_or(limits), kinds)
    }

    /// In Julia only Base and the counter of a `for` have larger integers than `Int64` that are no objects.
    fn has_64_bits(&self, place: &Place) -> bool {
        let code = &self.machine.tables.code;
        let is_the_users = |info: &VarInfo| info.binder.is_some() && !code.functions[info.owner].in_library;
        code.features.julia && place.bare_name().is_some_and(|name| is_the_users(&code.vars[name.var]))
    }

    fn lengths(&self, value: Value) -> Vec<Interval> {
        let tables = &self.machine.tables;
        let known = tables.values.objects(value, Group::Vector).into_iter().filter_map(|vector| {
            if let Some(Shape::Tuple(length)) = tables.objects.get(vector).shape() {
                return Some(Interval::of(length.into()));
            }
            tables.values.bounds(self.machine.store.get(tables.objects.field(vector, 1)))
        });
        let is_in_bytes = tables.code.features.julia && tables.values.may_be(value, SEQUENCES);
        let unknown = (is_in_bytes || !self.are_known(&[value])).then_some(Interval::ALL);
        known.chain(unknown).chain(tables.values.lengths(value).map(|set| tables.values.table().bounds(set))).collect()
    }

    fn any_length(&self) -> Interval {
        let longest = if self.machine.tables.code.features.julia { MAX_JULIA_LENGTH } else { MAX_LENGTH };
        Interval::ZERO.join(&Interval::of(longest))
    }
}

fn hull(all: impl Iterator<Item = Interval>) -> Interval {
    all.reduce(|a, b| a.join(&b)).unwrap_or(Interval::ALL)
}
