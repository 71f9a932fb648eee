//! Arithmetic, comparison, rounding, and integers as bits.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;

use super::Topic;
use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Upset};
use crate::concrete::value::Value;
use crate::number::{Number, Rounding, Undefined};
use crate::primitives::Failure;

const ZERO: Number = Number::Int(0);
const ONE: Number = Number::Int(1);

pub const MEANINGS: Topic = &[
    ("integer?", |c| Ok(as_number(c).is_some_and(|n| n.is_integer()).into())),
    ("rational?", |c| {
        Ok(as_number(c).is_some_and(|n| n.is_exact() || matches!(n, Number::Real(x) if x.is_finite())).into())
    }),
    ("exact?", |c| ask(c, Number::is_exact)),
    ("inexact?", |c| ask(c, |n| !n.is_exact())),
    ("finite?", |c| ask(c, |n| n.is_exact() || n.complex().is_finite())),
    ("infinite?", |c| ask(c, |n| !n.is_exact() && (n.complex().re.is_infinite() || n.complex().im.is_infinite()))),
    ("nan?", |c| ask(c, |n| !n.is_exact() && n.complex().is_nan())),
    ("zero?", |c| ask(c, Number::is_zero)),
    ("positive?", |c| ask(c, |n| n.sign() == Some(Greater))),
    ("negative?", |c| ask(c, |n| n.sign() == Some(Less))),
    ("odd?", |c| Ok(whole(c, 0)?.is_odd().into())),
    ("even?", |c| Ok(whole(c, 0)?.is_even().into())),
    ("=", |c| ordered(c, Ordering::is_eq)),
    ("<", |c| ordered(c, Ordering::is_lt)),
    (">", |c| ordered(c, Ordering::is_gt)),
    ("<=", |c| ordered(c, Ordering::is_le)),
    (">=", |c| ordered(c, Ordering::is_ge)),
    ("fl=", |c| ordered(c, Ordering::is_eq)),
    ("fl<", |c| ordered(c, Ordering::is_lt)),
    ("fl>", |c| ordered(c, Ordering::is_gt)),
    ("fl<=", |c| ordered(c, Ordering::is_le)),
    ("fl>=", |c| ordered(c, Ordering::is_ge)),
    ("+", |c| combine(c, ZERO, |a, b| Ok(a.add(b)))),
    ("*", |c| {
        c.afford(c.each(Call::number).filter(Number::is_exact).map(|n| n.bits()).sum())?;
        combine(c, ONE, |a, b| Ok(a.multiply(b)))
    }),
    ("-", |c| if c.arguments.len() == 1 { map(c, Number::negate) } else { combine(c, ZERO, |a, b| Ok(a.subtract(b))) }),
    ("/", |c| match c.arguments.len() {
        1 => give(c, ONE.divide(&c.number(0))),
        _ => combine(c, ONE, Number::divide),
    }),
    ("max", |c| combine(c, ZERO, |a, b| Ok(extreme(a, b, Greater)))),
    ("min", |c| combine(c, ZERO, |a, b| Ok(extreme(a, b, Less)))),
    ("gcd", |c| on_integers(c, ZERO, greatest_common_divisor)),
    ("lcm", |c| on_integers(c, ONE, BigInt::lcm)),
    ("quotient", |c| divide(c, |a, b| a / b)),
    ("remainder", |c| divide(c, |a, b| a % b)),
    ("modulo", |c| divide(c, BigInt::mod_floor)),
    ("truncate-quotient", |c| divide(c, |a, b| a / b)),
    ("truncate-remainder", |c| divide(c, |a, b| a % b)),
    ("floor-quotient", |c| divide(c, BigInt::div_floor)),
    ("floor-remainder", |c| divide(c, BigInt::mod_floor)),
    ("expt", |c| {
        let (base, power) = (c.number(0), c.number(1));
        if base.is_exact() && power.is_exact() && power.is_integer() {
            c.afford(base.bits().saturating_sub(1).saturating_mul(power.real().abs() as u64))?;
        }
        give(c, base.expt(&power))
    }),
    ("add1", |c| map(c, |n| n.add(&ONE))),
    ("1+", |c| map(c, |n| n.add(&ONE))),
    ("sub1", |c| map(c, |n| n.subtract(&ONE))),
    ("1-", |c| map(c, |n| n.subtract(&ONE))),
    ("-1+", |c| map(c, |n| n.subtract(&ONE))),
    ("abs", |c| map(c, magnitude)),
    ("magnitude", |c| map(c, magnitude)),
    ("square", |c| {
        c.afford(2 * c.number(0).bits())?;
        map(c, |n| n.multiply(n))
    }),
    ("floor", |c| map(c, |n| n.round(Rounding::Floor))),
    ("ceiling", |c| map(c, |n| n.round(Rounding::Ceiling))),
    ("round", |c| map(c, |n| n.round(Rounding::Nearest))),
    ("truncate", |c| map(c, |n| n.round(Rounding::Truncate))),
    ("numerator", |c| part_of_ratio(c, BigRational::numer)),
    ("denominator", |c| part_of_ratio(c, BigRational::denom)),
    ("rationalize", |c| c.give_number(c.number(0).rationalize(&c.number(1)))),
    ("exact", |c| give(c, c.number(0).exact())),
    ("inexact->exact", |c| give(c, c.number(0).exact())),
    ("inexact", |c| map(c, Number::inexact)),
    ("exact->inexact", |c| map(c, Number::inexact)),
    ("->fl", |c| map(c, Number::inexact)),
    ("%integer-sqrt", |c| match whole(c, 0)? {
        n if n.is_negative() => {
            Err(Upset::fails(Failure::Type, "there is no integer root of".into(), Some(c.arguments[0])))
        }
        n => c.give_number(n.sqrt().into()),
    }),
    ("number->string", |c| c.give_text(&c.number(0).in_radix(radix(c)))),
    ("string->number", |c| Number::parse(&c.text(0), radix(c)).map_or(Ok(Value::FALSE), |n| c.give_number(n))),
    ("bitwise-and", |c| on_integers(c, Number::Int(-1), |a, b| a & b)),
    ("bitwise-ior", |c| on_integers(c, ZERO, |a, b| a | b)),
    ("bitwise-or", |c| on_integers(c, ZERO, |a, b| a | b)),
    ("bitwise-xor", |c| on_integers(c, ZERO, |a, b| a ^ b)),
    ("bitwise-not", |c| map(c, |n| Number::Int(-1).subtract(n))),
    ("arithmetic-shift", |c| {
        let (n, places) = (whole(c, 0)?, c.int(1));
        if places <= 0 || n.bits() == 0 {
            return c.give_number((&n >> places.unsigned_abs().min(n.bits())).into());
        }
        c.afford(n.bits() + places.unsigned_abs())?;
        c.give_number((n << places).into())
    }),
];

pub fn map(call: &mut Call, function: impl Fn(&Number) -> Number) -> Answer {
    call.give_number(function(&call.number(0)))
}

fn as_number(call: &Call) -> Option<Number> {
    matches!(call.arguments[0], Value::Int(_) | Value::Real(_) | Value::Number(_)).then(|| call.number(0))
}

fn ask(call: &Call, question: fn(&Number) -> bool) -> Answer {
    Ok(question(&call.number(0)).into())
}

fn whole(call: &Call, index: usize) -> Answer<BigInt> {
    call.number(index).integer().map_err(|_| call.needs(Failure::Type, "an integer", index))
}

fn radix(call: &Call) -> u32 {
    call.optional(1, Call::int).map_or(10, |radix| radix as u32)
}

fn give(call: &mut Call, result: Result<Number, Undefined>) -> Answer {
    match result {
        Ok(number) => call.afford(number.bits()).and_then(|()| call.give_number(number)),
        Err(Undefined::ZeroDivisor) => {
            Err(Upset::fails(Failure::Division, format!("{} divides by zero", call.row.name), None))
        }
        Err(Undefined::NotAnInteger) => {
            let index = call.each(Call::number).position(|n| !n.is_integer());
            Err(call.needs(Failure::Type, "an integer", index.unwrap_or_default()))
        }
        Err(Undefined::NoExactForm) => Err(call.needs(Failure::Type, "a finite real number", 0)),
        Err(Undefined::TooLarge) => Err(Upset::too_large_a_number()),
    }
}

fn ordered(call: &Call, holds: fn(Ordering) -> bool) -> Answer {
    call.chain(|a, b| call.number(a).compare(&call.number(b)).is_some_and(holds))
}

/// Combines the arguments from the left. With none, the result is `empty`.
fn combine(call: &mut Call, empty: Number, operation: fn(&Number, &Number) -> Result<Number, Undefined>) -> Answer {
    let first = call.optional(0, Call::number).unwrap_or(empty);
    let result = (1..call.arguments.len()).try_fold(first, |so_far, index| operation(&so_far, &call.number(index)));
    give(call, result)
}

fn on_integers(call: &mut Call, identity: Number, operation: fn(&BigInt, &BigInt) -> BigInt) -> Answer {
    let result = call.each(Call::number).try_fold(identity, |so_far, n| so_far.on_integers(&n, operation));
    give(call, result)
}

fn divide(call: &mut Call, operation: fn(&BigInt, &BigInt) -> BigInt) -> Answer {
    let (dividend, divisor) = (call.number(0), call.number(1));
    give(call, if divisor.is_zero() { Err(Undefined::ZeroDivisor) } else { dividend.on_integers(&divisor, operation) })
}

/// One division first, as the binary algorithm is slow on numbers of very different sizes.
fn greatest_common_divisor(a: &BigInt, b: &BigInt) -> BigInt {
    let (small, large) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    if small.bits() == 0 { large.abs() } else { small.gcd(&(large % small)) }
}

fn extreme(a: &Number, b: &Number, wanted: Ordering) -> Number {
    let winner = match a.compare(b) {
        None => return Number::Real(f64::NAN),
        Some(order) if order == wanted || order == Equal => a,
        Some(_) => b,
    };
    if a.is_exact() && b.is_exact() { winner.clone() } else { winner.inexact() }
}

fn magnitude(number: &Number) -> Number {
    match number {
        Number::Complex(z) => Number::Real(z.norm()),
        Number::Real(x) => Number::Real(x.abs()),
        exact if exact.sign() == Some(Less) => exact.negate(),
        exact => exact.clone(),
    }
}

fn part_of_ratio(call: &mut Call, part: fn(&BigRational) -> &BigInt) -> Answer {
    let number = call.number(0);
    let exact = number.ratio().map(|ratio| Number::from(part(&ratio).clone()));
    give(call, exact.map(|exact| if number.is_exact() { exact } else { exact.inexact() }))
}
