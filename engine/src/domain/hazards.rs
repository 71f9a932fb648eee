//! Whether a primitive may fail, or may succeed, on arguments of the right kinds.

use super::{Value, Values};
use crate::ir::{Kinds as K, Literal};
use crate::number::Number;
use crate::primitives::{Hazard, Meaning, Operator, Primitive};

#[derive(Clone, Copy)]
pub struct Risk {
    pub may_fail: bool,
    pub may_pass: bool,
}

impl Risk {
    fn possible(may_fail: bool) -> Self {
        Self { may_fail, may_pass: true }
    }
}

impl Values {
    pub fn risk(&self, row: &Primitive, hazard: Hazard, arguments: &[Value]) -> Risk {
        let any = |test: &dyn Fn(Value) -> bool| Risk::possible(arguments.iter().any(|&value| test(value)));
        match hazard {
            Hazard::Index => any(&|value| self.may_be(value, K::INTEGER)),
            Hazard::Boundary => {
                let is_wide = |literal: &&Literal| matches!(literal, Literal::String(text) if !text.is_ascii());
                Risk::possible(
                    self.vague(arguments[0]).contains(K::STRING) || self.literals(arguments[0]).iter().any(is_wide),
                )
            }
            Hazard::Within(place, low, high) => arguments
                .get(place)
                .map_or(Risk::possible(false), |&value| self.split_by(value, K::INTEGER, |n| !n.is_within(low, high))),
            Hazard::ExactZero if matches!(row.meaning, Meaning::Arithmetic(Operator::Power)) => {
                Risk::possible(self.may_be_exact_zero(arguments[0]) && self.may_be_negative(arguments[1], K::INTEGER))
            }
            Hazard::ExactZero => {
                let divisors = &arguments[usize::from(arguments.len() > 1)..];
                let risks = divisors.iter().map(|&divisor| self.split_by(divisor, K::INTEGER, Number::is_zero));
                risks.fold(Risk::possible(false), |all, one| Risk {
                    may_fail: all.may_fail || one.may_fail,
                    may_pass: all.may_pass && one.may_pass,
                })
            }
            Hazard::Zero => self.split_by(arguments[1], K::NUMBER, Number::is_zero),
            Hazard::Overflow => {
                let may_be = |value, n| self.may_be_number(value, K::INTEGER, |it| *it == Number::Int(n));
                Risk::possible(may_be(arguments[0], i64::MIN) && may_be(arguments[1], -1))
            }
            Hazard::Fraction => any(&|value| self.may_be_number(value, K::REAL, |n| !n.is_integer())),
            Hazard::NotFinite => any(&|value| self.may_be_number(value, K::REAL | K::COMPLEX, |n| n.exact().is_err())),
            Hazard::Value(_) => Risk::possible(!arguments.is_empty()),
            Hazard::File | Hazard::Malformed => Risk::possible(true),
            Hazard::Port => Risk::possible(false),
        }
    }

    /// The risk where exactly the numbers of `kinds` that are `bad` fail.
    fn split_by(&self, value: Value, kinds: K, bad: impl Fn(&Number) -> bool) -> Risk {
        Risk {
            may_fail: self.may_be_number(value, kinds, &bad),
            may_pass: self.may_be(value, !kinds) || self.may_be_number(value, kinds, |n| !bad(n)),
        }
    }
}
