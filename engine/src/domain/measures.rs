//! What a numeric domain knows of a value beyond its kinds and literals.
//!
//! Measures only ever take values away, so whatever ignores them is still sound. Under `kinds` and `const` they say
//! nothing. Integers that a domain names one by one are literals too, and otherwise their kind is vague.

use super::integers::{IntegerDomain, IntegerSet, Integers, Interval};
use super::value::Contents;
use super::{Value, Values};
use crate::ir::{Kinds, Literal, Relation};
use crate::number::Number;

/// The kinds that have a length and are no objects.
pub const SEQUENCES: Kinds = Kinds::STRING.union(Kinds::BYTEVECTOR);
/// The real numbers other than exact integers.
pub const FRACTIONS: Kinds = Kinds::RATIONAL.union(Kinds::REAL);

/// Each field is about some kinds, and has its default in a value that lacks them or may be from unknown code.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Measures {
    integers: IntegerSet,
    /// The lengths of the [`SEQUENCES`].
    lengths: IntegerSet,
    /// None of the [`FRACTIONS`] is below zero. It may be `-0.0` or a NaN.
    are_fractions_natural: bool,
}

impl Measures {
    /// For the part of a value that is of these kinds.
    pub fn of_part(self, kinds: Kinds) -> Self {
        let set = |set, of| if kinds.intersects(of) { set } else { IntegerSet::ALL };
        Self {
            integers: set(self.integers, Kinds::INTEGER),
            lengths: set(self.lengths, SEQUENCES),
            are_fractions_natural: self.are_fractions_natural && kinds.intersects(FRACTIONS),
        }
    }
}

impl Values {
    pub fn is_numeric(&self) -> bool {
        self.domain.is_numeric()
    }

    /// The table that the ids of sets of integers belong to.
    pub fn table(&self) -> &Integers {
        &self.integers
    }

    /// The exact integers that the value may be.
    pub fn integers(&self, value: Value) -> Option<IntegerSet> {
        self.may_be(value, Kinds::INTEGER).then(|| self.get(value).measures.integers)
    }

    /// The lengths of the strings and bytevectors that it may be.
    pub fn lengths(&self, value: Value) -> Option<IntegerSet> {
        self.may_be(value, SEQUENCES).then(|| self.get(value).measures.lengths)
    }

    /// The bounds of the exact integers that the value may be, in any domain.
    pub fn bounds(&self, value: Value) -> Option<Interval> {
        match self.sole_integer(value) {
            Some(n) => Some(Interval::of(n)),
            None => Some(self.integers.bounds(self.integers(value)?)),
        }
    }

    /// Whether the value may be a real number below zero that is no exact integer.
    pub fn may_be_negative_fraction(&self, value: Value) -> bool {
        self.may_be(value, FRACTIONS) && !self.get(value).measures.are_fractions_natural
    }

    /// Whether the measures leave room for a number.
    pub fn admits(&self, value: Value, number: &Number) -> bool {
        let measures = self.get(value).measures;
        match number {
            Number::Int(_) | Number::Big(_) => self.integers.has(measures.integers, number),
            _ => !(measures.are_fractions_natural && is_negative(number)),
        }
    }

    /// The kinds of which the measures rule out some values.
    pub fn measured(&self, value: Value) -> Kinds {
        let (measures, mut kinds) = (self.get(value).measures, Kinds::empty());
        kinds.set(Kinds::INTEGER, measures.integers != IntegerSet::ALL);
        kinds.set(SEQUENCES, measures.lengths != IntegerSet::ALL);
        kinds.set(FRACTIONS, measures.are_fractions_natural);
        kinds
    }

    /// The exact integers within some bounds, as far as the domain can say that.
    pub fn of_bounds(&mut self, bounds: Interval) -> Value {
        if !self.is_numeric() {
            return self.of_kinds(Kinds::INTEGER);
        }
        let set = self.integers.between(bounds);
        self.of_integers(Some(set))
    }

    pub(super) fn of_integers(&mut self, set: Option<IntegerSet>) -> Value {
        let Some(integers) = set else { return Value::NOTHING };
        if let Some(&known) = self.integer_values.get(&integers) {
            return known;
        }
        let measures = Measures { integers, ..Measures::default() };
        let mut contents = Contents { kinds: Kinds::INTEGER, measures, ..Contents::default() };
        match self.integers.get(integers).members() {
            Some(members) => {
                members.into_iter().for_each(|n| self.name(&mut contents, &Literal::Number(Number::Int(n))))
            }
            None => contents.vague = Kinds::INTEGER,
        }
        let value = self.intern(contents);
        self.integer_values.insert(integers, value);
        value
    }

    /// The value with its strings and bytevectors held to these lengths.
    pub(super) fn with_lengths(&mut self, value: Value, lengths: IntegerSet) -> Value {
        if self.lengths_are_constant { self.remeasured(value, |measures| measures.lengths = lengths) } else { value }
    }

    /// The value without the fractions and inexact numbers below zero.
    fn with_natural_fractions(&mut self, value: Value) -> Value {
        let is_excluded = |literal: &&Literal| match literal {
            Literal::Number(number) => FRACTIONS.contains(literal.kind()) && is_negative(number),
            _ => false,
        };
        let excluded: Vec<_> = self.literals(value).into_iter().filter(is_excluded).cloned().collect();
        let value = excluded.iter().fold(value, |rest, literal| self.restrict_to_literal(rest, literal, false));
        self.remeasured(value, |measures| measures.are_fractions_natural = true)
    }

    /// A literal under a numeric domain, unless its measures say nothing.
    pub(super) fn of_measured_literal(&mut self, literal: &Literal) -> Option<Value> {
        let set = match literal {
            Literal::Number(Number::Int(n)) => self.integers.constant(*n),
            Literal::Number(big @ Number::Big(_)) => self.integers.between(Interval::beyond(is_negative(big))),
            Literal::Number(number) if !is_negative(number) => {
                let value = self.of_unmeasured_literal(literal);
                return Some(self.with_natural_fractions(value));
            }
            Literal::String(text) => {
                let (value, length) = (self.of_unmeasured_literal(literal), text.chars().count());
                return Some(self.with_length(value, length));
            }
            _ => return None,
        };
        Some(self.of_integers(Some(set)))
    }

    pub fn with_length(&mut self, value: Value, length: usize) -> Value {
        if !self.is_numeric() {
            return value;
        }
        let lengths = self.integers.constant(length as i64);
        self.with_lengths(value, lengths)
    }

    /// The part of a value that may relate so to `other`. If `is_denial`, all that is known is that the opposite failed.
    pub fn compared(&mut self, value: Value, relation: Relation, other: Value, is_denial: bool) -> Value {
        let is_above_a_natural = || {
            matches!(relation, Relation::AtLeast | Relation::Greater)
                && Kinds::ANY_REAL.contains(self.kinds(other))
                && !self.may_be_negative(other, Kinds::ANY_REAL)
                && !(is_denial && self.may_be_number(other, Kinds::REAL, |number| number.sign().is_none()))
        };
        let bound = match self.integers(other) {
            _ if other.is_nothing() => return Value::NOTHING,
            Some(integers) if self.kinds(other) == Kinds::INTEGER => integers,
            _ if is_above_a_natural() => self.integers.constant(0),
            _ => return value,
        };
        self.compared_with_integers(value, relation, bound)
    }

    /// The part of the value that is, or is not, one exact integer.
    pub(super) fn restrict_to_integer(&mut self, value: Value, n: i64, is: bool) -> Value {
        let Some(own) = self.integers(value) else { return if is { Value::NOTHING } else { value } };
        let n = self.integers.constant(n);
        let narrowed = self.integers.narrow(own, if is { Relation::Equal } else { Relation::Unequal }, n);
        if is { self.of_integers(narrowed) } else { self.with_integers(value, narrowed) }
    }

    /// Whether the measures leave room for an exact integer within these bounds.
    pub(super) fn admits_within(&self, value: Value, bounds: Interval) -> bool {
        let set = self.get(value).measures.integers;
        self.integers.bounds(set).within(bounds).is_some()
            && bounds.only().is_none_or(|n| self.integers.has(set, &Number::Int(n)))
    }

    pub(super) fn compared_with_integers(&mut self, value: Value, relation: Relation, bound: IntegerSet) -> Value {
        let Some(own) = self.integers(value) else { return self.fractions_beside(value, relation, bound) };
        let narrowed = self.integers.narrow(own, relation, bound);
        let value = if narrowed == Some(own) { value } else { self.with_integers(value, narrowed) };
        self.fractions_beside(value, relation, bound)
    }

    /// The value with other exact integers. One from unknown code stays as it is.
    pub(super) fn with_integers(&mut self, value: Value, integers: Option<IntegerSet>) -> Value {
        if self.kinds(value).contains(Kinds::ANY) {
            return value;
        }
        let (others, integers) = (self.restrict(value, !Kinds::INTEGER), self.of_integers(integers));
        self.join(others, integers)
    }

    /// What must be added to `joined`, which has grown from `older`, so that it does not grow for ever. `limits` is
    /// given the bounds before and after, and answers with thresholds, or with `None` to give up all that is known.
    pub fn widening(
        &mut self,
        older: Value,
        joined: Value,
        mut limits: impl FnMut(Interval, Interval) -> Option<Interval>,
    ) -> Value {
        let mut widen = |table: &mut Integers, before: Option<IntegerSet>, after: Option<IntegerSet>| {
            let has_grown = |&(before, after): &_| before != after && table.get(after).members().is_none();
            let (before, after) = before.zip(after).filter(has_grown)?;
            let limits = limits(table.bounds(before), table.bounds(after));
            Some(limits.map_or(IntegerSet::ALL, |limits| table.widen(after, before, limits)))
        };
        let [before, after] = [older, joined].map(|value| (self.integers(value), self.lengths(value)));
        let integers = widen(&mut self.integers, before.0, after.0);
        let integers = self.of_integers(integers);
        let Some(lengths) = widen(&mut self.integers, before.1, after.1) else { return integers };
        let sequences = self.restrict(joined, SEQUENCES);
        let sequences = self.with_lengths(sequences, lengths);
        self.join(integers, sequences)
    }

    /// Fills in the measures of `both`, which is the union of `x` and `y`.
    pub(super) fn join_measures(&mut self, x: &Contents, y: &Contents, both: &mut Contents) {
        let mut union = |kinds, part: fn(Measures) -> IntegerSet| {
            let sides = [x, y].map(|side| side.kinds.possible().intersects(kinds).then(|| part(side.measures)));
            self.integers.join_all(sides).unwrap_or_default()
        };
        let is_natural =
            |side: &Contents| side.measures.are_fractions_natural || !side.kinds.possible().intersects(FRACTIONS);
        both.measures = Measures {
            integers: union(Kinds::INTEGER, |measures| measures.integers),
            lengths: union(SEQUENCES, |measures| measures.lengths),
            are_fractions_natural: both.kinds.intersects(FRACTIONS) && is_natural(x) && is_natural(y),
        };
        if both.kinds.contains(Kinds::INTEGER) && self.integers.get(both.measures.integers).members().is_none() {
            both.vague |= Kinds::INTEGER;
        }
    }

    fn fractions_beside(&mut self, value: Value, relation: Relation, bound: IntegerSet) -> Value {
        let is_above = matches!(relation, Relation::AtLeast | Relation::Greater);
        if is_above && self.may_be_negative_fraction(value) && Interval::NATURAL.covers(self.integers.bounds(bound)) {
            return self.with_natural_fractions(value);
        }
        value
    }

    fn remeasured(&mut self, value: Value, change: impl FnOnce(&mut Measures)) -> Value {
        let mut contents = *self.get(value);
        if !self.is_numeric() || contents.kinds.contains(Kinds::ANY) {
            return value;
        }
        change(&mut contents.measures);
        contents.measures = contents.measures.of_part(contents.kinds);
        self.intern(contents)
    }
}

fn is_negative(number: &Number) -> bool {
    number.sign() == Some(std::cmp::Ordering::Less)
}
