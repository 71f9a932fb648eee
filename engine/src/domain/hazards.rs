//! Whether a primitive may fail, or may succeed, on arguments of the right kinds.

use super::{IntegerDomain, Interval, Value, Values};
use crate::ir::{Kinds as K, Literal, Relation};
use crate::number::Number;
use crate::primitives::{Hazard, Meaning, Operator, Primitive, Rule};

/// The integers that a primitive with a [`Hazard::Value`] is sure to take.
const TOLERATED: [(&str, i64, i64); 3] =
    [("integer->char", 0, 0xd7ff), ("bytevector", 0, 255), ("%integer-sqrt", 0, i64::MAX)];

#[derive(Clone, Copy)]
pub struct Risk {
    pub may_fail: bool,
    pub may_pass: bool,
}

impl Risk {
    fn possible(may_fail: bool) -> Self {
        Self { may_fail, may_pass: true }
    }

    /// The risk that an index, which counts from `first`, misses a sequence of some length.
    pub fn of_index(index: Interval, length: Interval, first: i64) -> Self {
        let offset = index.plus(Interval::of(-first));
        let length = length.within(Interval::NATURAL).unwrap_or(Interval::NATURAL);
        Self {
            may_fail: !Interval::NATURAL.covers(offset) || offset.may_be(Relation::AtLeast, length),
            may_pass: offset.within(Interval::NATURAL).is_some_and(|it| it.may_be(Relation::Less, length)),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self { may_fail: self.may_fail || other.may_fail, may_pass: self.may_pass || other.may_pass }
    }
}

impl Values {
    pub(super) fn risk(&self, row: &Primitive, rule: Option<Rule>, hazard: Hazard, arguments: &[Value]) -> Risk {
        let any = |test: &dyn Fn(Value) -> bool| Risk::possible(arguments.iter().any(|&value| test(value)));
        match hazard {
            Hazard::Index => {
                self.sequence_risk(rule, arguments).unwrap_or_else(|| any(&|value| self.may_be(value, K::INTEGER)))
            }
            Hazard::Within(place, low, high) => {
                arguments.get(place).map_or(Risk::possible(false), |&value| self.risk_outside(value, low, high))
            }
            Hazard::Boundary => {
                let is_wide = |literal: &&Literal| matches!(literal, Literal::String(text) if !text.is_ascii());
                Risk::possible(
                    self.vague(arguments[0]).contains(K::STRING) || self.literals(arguments[0]).iter().any(is_wide),
                )
            }
            Hazard::ExactZero if matches!(row.meaning, Meaning::Arithmetic(Operator::Power)) => {
                Risk::possible(self.may_be_exact_zero(arguments[0]) && self.may_be_negative(arguments[1], K::INTEGER))
            }
            Hazard::ExactZero => {
                let divisors = &arguments[usize::from(arguments.len() > 1)..];
                let risks = divisors.iter().map(|&divisor| self.risk_of_zero(divisor, K::INTEGER));
                risks.fold(Risk::possible(false), |all, one| Risk {
                    may_fail: all.may_fail || one.may_fail,
                    may_pass: all.may_pass && one.may_pass,
                })
            }
            Hazard::Zero => self.risk_of_zero(arguments[1], K::NUMBER),
            Hazard::Overflow => {
                let may_be = |value, n| {
                    self.may_be_number(value, K::INTEGER, |it| *it == Number::Int(n))
                        && self.admits(value, &Number::Int(n))
                };
                Risk::possible(may_be(arguments[0], i64::MIN) && may_be(arguments[1], -1))
            }
            Hazard::Fraction => any(&|value| self.may_be_number(value, K::REAL, |n| !n.is_integer())),
            Hazard::NotFinite => any(&|value| self.may_be_number(value, K::REAL | K::COMPLEX, |n| n.exact().is_err())),
            Hazard::Value(_) if self.is_numeric() => {
                let tolerated = TOLERATED.iter().find(|(name, ..)| *name == row.name);
                any(&|value| tolerated.is_none_or(|&(_, low, high)| self.risk_outside(value, low, high).may_fail))
            }
            Hazard::Value(_) => Risk::possible(!arguments.is_empty()),
            Hazard::File | Hazard::Malformed => Risk::possible(true),
            Hazard::Port => Risk::possible(false),
        }
    }

    /// What the lengths of a string or a bytevector say about the indices that come with it.
    fn sequence_risk(&self, rule: Option<Rule>, arguments: &[Value]) -> Option<Risk> {
        let length = self.integers.bounds(self.lengths(*arguments.first()?)?).within(Interval::NATURAL)?;
        let indices = arguments[1..].iter().map_while(|&index| self.bounds(index));
        match rule? {
            Rule::Element => Some(Risk::of_index(self.bounds(arguments[1])?, length, 0)),
            Rule::Slice => {
                let chain: Vec<_> = [Interval::ZERO].into_iter().chain(indices).chain([length]).collect();
                let may_fail = chain.windows(2).any(|pair| pair[0].may_be(Relation::Greater, pair[1]));
                Some(Risk::possible(may_fail))
            }
            _ => None,
        }
    }

    /// The risk where the integers outside some bounds fail. A bound of `i64::MAX` is none.
    fn risk_outside(&self, value: Value, low: i64, high: i64) -> Risk {
        let risk = self.split_by(value, K::INTEGER, |n| !n.is_within(low, high));
        let Some((own, good)) = self.bounds(value).zip(Interval::new(Some(low), (high < i64::MAX).then_some(high)))
        else {
            return risk;
        };
        Risk {
            may_fail: risk.may_fail && !good.covers(own),
            may_pass: risk.may_pass && (self.may_be(value, !K::INTEGER) || own.within(good).is_some()),
        }
    }

    fn risk_of_zero(&self, value: Value, kinds: K) -> Risk {
        let may_fail = self.may_be_exact_zero(value) || self.may_be_number(value, kinds - K::INTEGER, Number::is_zero);
        Risk { may_fail, ..self.split_by(value, kinds, Number::is_zero) }
    }

    /// The risk where exactly the numbers of `kinds` that are `bad` fail.
    fn split_by(&self, value: Value, kinds: K, bad: impl Fn(&Number) -> bool) -> Risk {
        Risk {
            may_fail: self.may_be_number(value, kinds, &bad),
            may_pass: self.may_be(value, !kinds) || self.may_be_number(value, kinds, |n| !bad(n)),
        }
    }
}
