//! The kinds of number that arithmetic may give.
//!
//! Where R7RS leaves exactness to the implementation, the result covers every choice.

use std::cmp::Ordering;

use super::measures::FRACTIONS;
use super::{Interval, Value, Values};
use crate::ir::{Kinds as K, Literal};
use crate::number::Number;
use crate::primitives::Operator;

/// The order of the results in a row of the table.
const TOWER: [K; 5] = [K::INTEGER, K::RATIONAL, K::REAL, K::COMPLEX, K::EXACT_COMPLEX];
const INEXACT: K = K::REAL.union(K::COMPLEX);

impl Values {
    /// Folds `operator` over the arguments. If `repeats`, the last of them stands for one or more.
    pub(super) fn arithmetic(&mut self, operator: Operator, arguments: &[Value], repeats: bool) -> Value {
        let (mut result, rest) = match *arguments {
            [] => return self.of_kinds(K::INTEGER),
            [only] if operator == Operator::Divide => (self.of_literal(&Literal::Number(Number::Int(1))), &[only][..]),
            [base, power] if operator == Operator::Power => return self.power(base, power),
            [first, ref rest @ ..] => (first, rest),
        };
        if rest.is_empty() {
            result = self.of_kinds(self.kinds(result));
        }
        for &argument in rest {
            result = self.combine(operator, result, argument);
        }
        while let (true, Some(&last)) = (repeats, arguments.last()) {
            let further = self.combine(operator, result, last);
            let widened = self.join(result, further);
            if std::mem::replace(&mut result, widened) == widened {
                break;
            }
        }
        result
    }

    /// Whether the value may be a number of these kinds that `holds` is true of, given that some such number exists.
    pub(super) fn may_be_number(&self, value: Value, kinds: K, holds: impl Fn(&Number) -> bool) -> bool {
        let fits =
            |literal: &&Literal| matches!(literal, Literal::Number(n) if kinds.contains(literal.kind()) && holds(n));
        self.vague(value).intersects(kinds) || self.literals(value).iter().any(fits)
    }

    pub(super) fn may_be_exact_zero(&self, value: Value) -> bool {
        self.may_be_number(value, K::INTEGER, Number::is_zero) && self.admits_within(value, Interval::ZERO)
    }

    pub fn may_be_negative(&self, value: Value, kinds: K) -> bool {
        let mut open = kinds;
        open.set(K::INTEGER, kinds.contains(K::INTEGER) && self.admits_within(value, Interval::NEGATIVE));
        open &= if self.may_be_negative_fraction(value) { K::all() } else { !FRACTIONS };
        self.may_be_number(value, open, |n| n.sign() == Some(Ordering::Less))
    }

    pub(super) fn rectangular(&self, real: Value, imaginary: Value) -> K {
        let mut kinds = K::COMPLEX;
        kinds.set(K::EXACT_COMPLEX, self.may_be(real, K::EXACT_REAL) && self.may_be(imaginary, K::EXACT_REAL));
        if self.may_be_exact_zero(imaginary) {
            kinds |= self.kinds(real);
        }
        // A polar number of no magnitude.
        if self.may_be_exact_zero(real) {
            kinds |= K::INTEGER;
        }
        kinds
    }

    fn combine(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        let pairs = levels(self.kinds(a)).flat_map(|x| levels(self.kinds(b)).map(move |y| (x, y)));
        let kinds = pairs.fold(K::empty(), |kinds, (x, y)| kinds | combine_levels(operator, x, y));
        let result = self.of_kinds(kinds);
        let absorbs = |zero, other| self.may_be(other, INEXACT) && self.may_be_exact_zero(zero);
        let may_stay_exact = match operator {
            Operator::Multiply | Operator::Integral => absorbs(a, b) || absorbs(b, a),
            Operator::Divide => absorbs(a, b),
            Operator::Add | Operator::Select | Operator::Power => false,
        };
        if !may_stay_exact {
            return result;
        }
        let zero = self.of_literal(&Literal::Number(Number::Int(0)));
        self.join(result, zero)
    }

    fn power(&mut self, base: Value, power: Value) -> Value {
        let (bases, powers) = (self.kinds(base), self.kinds(power));
        let mut kinds = K::empty();
        if powers.contains(K::INTEGER) {
            let inverts = self.may_be_negative(power, K::INTEGER);
            let of_integer = if inverts { K::EXACT_REAL } else { K::INTEGER };
            kinds |= map(&[of_integer, K::EXACT_REAL, K::REAL, K::COMPLEX, K::NUMBER], bases);
            if self.may_be_exact_zero(power) {
                kinds |= K::INTEGER;
            }
        }
        if powers != K::INTEGER {
            kinds |= K::REAL;
            if (bases | powers).intersects(K::ANY_COMPLEX) || self.may_be_negative(base, K::ANY_REAL) {
                kinds |= K::ANY_COMPLEX;
            }
            if powers.contains(K::RATIONAL) && bases.intersects(K::EXACT_REAL | K::EXACT_COMPLEX) {
                kinds |= K::EXACT_REAL;
            }
            if self.may_be_number(base, K::INTEGER, |n| matches!(n, Number::Int(0 | 1))) {
                kinds |= K::INTEGER;
            }
        }
        self.of_kinds(kinds)
    }
}

/// Looks up the results for arguments of these kinds in a row of the table.
pub fn map(results: &[K; 5], arguments: K) -> K {
    TOWER.iter().zip(results).filter(|(level, _)| arguments.contains(**level)).map(|(_, result)| *result).collect()
}

fn levels(kinds: K) -> impl Iterator<Item = K> {
    TOWER.into_iter().filter(move |level| kinds.contains(*level))
}

fn combine_levels(operator: Operator, a: K, b: K) -> K {
    let both = a | b;
    if both.contains(K::COMPLEX) || both == K::REAL | K::EXACT_COMPLEX {
        return K::COMPLEX;
    }
    if both.contains(K::REAL) {
        return K::REAL;
    }
    if both.contains(K::EXACT_COMPLEX) {
        return K::EXACT_REAL | K::ANY_COMPLEX;
    }
    match operator {
        Operator::Select | Operator::Integral => both,
        Operator::Add | Operator::Multiply if both == K::INTEGER => K::INTEGER,
        Operator::Add if a != b => K::RATIONAL,
        _ => K::EXACT_REAL,
    }
}
