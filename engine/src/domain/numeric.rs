//! The abstract meaning of the [`Rule`]s, under a numeric domain.
//!
//! A rule speaks of exact integers. What other arguments give is left to the kinds, apart from its sign.

use smallvec::SmallVec;

use super::integers::{IntegerDomain, IntegerSet, Integers, Interval};
use super::measures::FRACTIONS;
use super::{Value, Values};
use crate::ir::{Kinds, Relation};
use crate::primitives::{Operation, Primitive, Rule};

/// The primitives that give a real number that is not below zero, if they get only such numbers.
const KEEP_SIGN: [&str; 19] = [
    "+",
    "*",
    "min",
    "max",
    "sqrt",
    "expt",
    "inexact",
    "exact->inexact",
    "exact",
    "floor",
    "round",
    "fl+",
    "fl*",
    "->fl",
    "random",
    "%float",
    "%sqrt",
    "%add_float",
    "%mul_float",
];
/// Those that give one for any real argument.
const DROP_SIGN: [&str; 7] = ["abs", "magnitude", "square", "exp", "flabs", "%exp", "%hypot"];

type Sets = SmallVec<[IntegerSet; 4]>;

impl Values {
    /// What a call gives, if it succeeds.
    pub(super) fn by_rule(&mut self, row: &Primitive, rule: Rule, arguments: &[Value]) -> Value {
        match rule {
            Rule::Between(low, high) => self.giving_between(row, arguments, low, high),
            Rule::Element => self.giving_between(row, arguments, 0, u8::MAX.into()),
            Rule::Length => {
                let length = self.length(arguments[0]);
                self.of_integers(length)
            }
            Rule::Slice | Rule::Make | Rule::Gather | Rule::Append => {
                let coarse = self.by_kinds(row, arguments, false);
                self.length_made(rule, arguments).map_or(Value::NOTHING, |lengths| self.with_lengths(coarse, lengths))
            }
            _ => self.by_integer_rule(row, rule, arguments),
        }
    }

    /// What the signs of a call's arguments say about what it gives.
    pub(super) fn by_signs(&mut self, row: &Primitive, arguments: &[Value], result: Value) -> Value {
        if let ("<", &[number, limit]) = (row.name, arguments)
            && self.sole_integer(limit) == Some(0)
            && !self.may_be_negative(number, Kinds::ANY_REAL)
        {
            return self.restrict(result, Kinds::FALSE);
        }
        if !self.kinds(result).intersects(FRACTIONS) || arguments.iter().any(|&it| self.may_be(it, Kinds::ANY_COMPLEX))
        {
            return result;
        }
        let are_natural = || arguments.iter().all(|&argument| !self.may_be_negative(argument, Kinds::ANY_REAL));
        // Dividing by `-0.0` turns the sign.
        let divides_by_exact = || arguments.len() > 1 && !arguments[1..].iter().any(|&it| self.may_be(it, Kinds::REAL));
        let keeps_sign = KEEP_SIGN.contains(&row.name) || (row.name == "/" && divides_by_exact());

        if !(DROP_SIGN.contains(&row.name) || keeps_sign && are_natural()) {
            return result;
        }
        let (real, zero) = (self.restrict(result, Kinds::ANY_REAL), self.integers.constant(0));
        self.compared_with_integers(real, Relation::AtLeast, zero)
    }

    /// The lengths that a string or a bytevector may have.
    fn length(&mut self, sequence: Value) -> Option<IntegerSet> {
        self.integers.within(self.lengths(sequence)?, Interval::NATURAL)
    }

    fn giving_between(&mut self, row: &Primitive, arguments: &[Value], low: i64, high: i64) -> Value {
        let (coarse, bounds) = (self.by_kinds(row, arguments, false), Interval::of(low).join(&Interval::of(high)));
        let integers = self.integers(coarse).map(|_| self.integers.between(bounds));
        self.with_integers(coarse, integers)
    }

    fn length_made(&mut self, rule: Rule, arguments: &[Value]) -> Option<IntegerSet> {
        let length = match rule {
            Rule::Make => self.integers(arguments[0])?,
            Rule::Gather => self.integers.constant(arguments.len() as i64),
            Rule::Append => {
                let parts: Sets = arguments.iter().map(|&part| self.length(part)).collect::<Option<_>>()?;
                self.integers.fold(Operation::Add, &parts)?
            }
            _ => {
                let start = arguments.get(1).map_or(Some(self.integers.constant(0)), |&start| self.integers(start))?;
                let end = arguments.get(2).map_or(self.length(arguments[0]), |&end| self.integers(end))?;
                self.integers.transfer(end, Operation::Subtract, start)?
            }
        };
        self.integers.within(length, Interval::NATURAL)
    }

    /// Either some argument is no exact integer, or the rule applies.
    fn by_integer_rule(&mut self, row: &Primitive, rule: Rule, arguments: &[Value]) -> Value {
        let mut result = Value::NOTHING;
        let mut case = SmallVec::<[Value; 4]>::from_slice(arguments);
        for (index, &argument) in arguments.iter().enumerate() {
            if self.kinds(argument) != Kinds::INTEGER {
                case[index] = self.restrict(argument, !Kinds::INTEGER);
                let mixed = self.by_kinds(row, &case, false);
                result = self.join(result, mixed);
                case[index] = self.restrict(argument, Kinds::INTEGER);
            }
            if case[index].is_nothing() {
                return result;
            }
        }
        let sets: Sets = case.iter().filter_map(|&argument| self.integers(argument)).collect();
        let exact = if let Some(answers) = self.integers.answers(rule, &sets) {
            self.of_kinds(answers)
        } else {
            let (coarse, integers) = (self.by_kinds(row, &case, false), self.integers.results(rule, &sets));
            self.with_integers(coarse, integers)
        };
        self.join(result, exact)
    }
}

impl Integers {
    /// What a test may answer, if the rule is that of one.
    fn answers(&mut self, rule: Rule, sets: &[IntegerSet]) -> Option<Kinds> {
        let (relation, chain): (_, Sets) = match rule {
            Rule::Compare(relation) => (relation, sets.into()),
            Rule::CompareWithZero(relation) => (relation, [sets[0], self.constant(0)][..].into()),
            Rule::Parity(rest) => {
                let two = self.constant(2);
                let left = self.transfer(sets[0], Operation::Modulo, two).unwrap_or_default();
                (Relation::Equal, [left, self.constant(rest)][..].into())
            }
            _ => return None,
        };
        let mut answers = Kinds::empty();
        answers.set(Kinds::TRUE, chain.windows(2).all(|pair| self.narrow(pair[0], relation, pair[1]).is_some()));
        answers.set(Kinds::FALSE, chain.windows(2).any(|it| self.narrow(it[0], relation.opposite(), it[1]).is_some()));
        Some(answers)
    }

    /// The exact integers that a rule gives for exact integers.
    fn results(&mut self, rule: Rule, sets: &[IntegerSet]) -> Option<IntegerSet> {
        let zero = self.constant(0);
        match (rule, sets) {
            (Rule::Fold(operation), _) => self.fold(operation, sets),
            (Rule::Wrapping(operation), &[a, b]) => self.wrapping(a, operation, b),
            (Rule::Wrapping(operation), &[a]) => self.wrapping(zero, operation, a),
            (Rule::WrappingShiftRight, &[a, by]) => {
                let left =
                    self.wrapping(zero, Operation::Subtract, by).filter(|_| self.bounds(by).low() > Some(i64::MIN));
                left.map_or(Some(IntegerSet::ALL), |left| self.wrapping(a, Operation::Shift, left))
            }
            (Rule::Offset(by), &[a]) => {
                let by = self.constant(by);
                self.transfer(a, Operation::Add, by)
            }
            (Rule::Same, &[a]) => Some(a),
            (Rule::Not, &[a]) => {
                let ones = self.constant(-1);
                self.transfer(ones, Operation::Subtract, a)
            }
            (Rule::Magnitude, &[a]) => self.magnitude(a, Self::transfer),
            (Rule::WrappingMagnitude, &[a]) => self.magnitude(a, Self::wrapping),
            (Rule::Square, &[a]) => {
                let size = self.magnitude(a, Self::transfer)?;
                self.transfer(size, Operation::Multiply, size)
            }
            (Rule::Power, &[base, _]) => {
                let mut signs = [Interval::POSITIVE, Interval::NATURAL].into_iter();
                let sign = signs.find(|sign| sign.covers(self.bounds(base)));
                Some(self.between(sign.unwrap_or(Interval::ALL)))
            }
            (Rule::Below, &[limit]) => {
                let natural = self.between(Interval::NATURAL);
                self.narrow(natural, Relation::Less, limit)
            }
            (Rule::Natural, _) => Some(self.between(Interval::NATURAL)),
            _ => Some(IntegerSet::ALL),
        }
    }

    fn fold(&mut self, operation: Operation, sets: &[IntegerSet]) -> Option<IntegerSet> {
        let (first, rest) = match (operation, sets) {
            (Operation::Multiply, []) => (self.constant(1), sets),
            (Operation::And, []) => (self.constant(-1), sets),
            (_, []) | (Operation::Subtract, [_]) => (self.constant(0), sets),
            (_, [first, rest @ ..]) => (*first, rest),
        };
        rest.iter().try_fold(first, |all, &next| self.transfer(all, operation, next))
    }

    fn magnitude(
        &mut self,
        set: IntegerSet,
        transfer: fn(&mut Self, IntegerSet, Operation, IntegerSet) -> Option<IntegerSet>,
    ) -> Option<IntegerSet> {
        let zero = self.constant(0);
        let negated = self.within(set, Interval::NEGATIVE).and_then(|it| transfer(self, zero, Operation::Subtract, it));
        let natural = self.within(set, Interval::NATURAL);
        self.join_all([negated, natural])
    }
}
