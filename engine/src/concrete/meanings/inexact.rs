//! Transcendental functions, complex numbers, and the operations on flonums alone.

use std::cmp::Ordering;
use std::f64::consts::PI;

use num_complex::Complex64;

use super::Topic;
use super::numbers::map;
use crate::concrete::call::Call;
use crate::concrete::fault::Answer;
use crate::concrete::value::Value;
use crate::number::Number;

pub const MEANINGS: Topic = &[
    ("sqrt", |c| map(c, Number::sqrt)),
    ("exp", |c| analytic(c, (0, 1), |_| true, f64::exp, Complex64::exp)),
    ("sin", |c| analytic(c, (0, 0), |_| true, f64::sin, Complex64::sin)),
    ("cos", |c| analytic(c, (0, 1), |_| true, f64::cos, Complex64::cos)),
    ("tan", |c| analytic(c, (0, 0), |_| true, f64::tan, Complex64::tan)),
    ("asin", |c| analytic(c, (0, 0), |x| x.abs() <= 1.0, f64::asin, Complex64::asin)),
    ("acos", |c| analytic(c, (1, 0), |x| x.abs() <= 1.0, f64::acos, Complex64::acos)),
    ("atan", |c| match (c.number(0), c.optional(1, Call::number)) {
        (_, None) => analytic(c, (0, 0), |_| true, f64::atan, Complex64::atan),
        (Number::Complex(y), Some(x)) => c.give_number(Number::Complex((y / x.real()).atan())),
        (y, Some(x)) => Ok(Value::Real(y.real().atan2(x.real()))),
    }),
    ("log", |c| match (c.number(0).log(), c.optional(1, Call::number).map(|base| base.log())) {
        (log, None) => c.give_number(log),
        (Number::Real(log), Some(Number::Real(base))) => Ok(Value::Real(log / base)),
        (log, Some(base)) => c.give_number(Number::Complex(log.complex() / base.complex())),
    }),
    ("make-rectangular", |c| c.give_number(Number::rectangular(c.number(0), &c.number(1)))),
    ("make-polar", |c| c.give_number(Number::polar(c.number(0), &c.number(1)))),
    ("real-part", |c| Ok(if let Number::Complex(z) = c.number(0) { Value::Real(z.re) } else { c.arguments[0] })),
    ("imag-part", |c| Ok(if let Number::Complex(z) = c.number(0) { Value::Real(z.im) } else { Value::Int(0) })),
    ("angle", |c| match c.number(0) {
        Number::Complex(z) => Ok(Value::Real(z.arg())),
        real if real.sign() == Some(Ordering::Less) => Ok(Value::Real(PI)),
        _ => Ok(Value::Int(0)),
    }),
    ("fl+", |c| combine(c, -0.0, |a, b| a + b)),
    ("fl-", |c| combine(c, -0.0, |a, b| a - b)),
    ("fl*", |c| combine(c, 1.0, |a, b| a * b)),
    ("fl/", |c| combine(c, 1.0, |a, b| a / b)),
    ("flabs", |c| Ok(Value::Real(c.real(0).abs()))),
    ("flsqrt", |c| Ok(Value::Real(c.real(0).sqrt()))),
    ("flexp", |c| Ok(Value::Real(c.real(0).exp()))),
    ("fllog", |c| Ok(Value::Real(c.real(0).ln()))),
    ("flsin", |c| Ok(Value::Real(c.real(0).sin()))),
    ("flcos", |c| Ok(Value::Real(c.real(0).cos()))),
    ("fltan", |c| Ok(Value::Real(c.real(0).tan()))),
    ("flatan", |c| Ok(Value::Real(c.real(0).atan()))),
];

/// A function that is exact at one point, and is `real` within `domain` and `complex` outside it.
fn analytic(
    call: &mut Call,
    (point, exact): (i64, i64),
    domain: fn(f64) -> bool,
    real: fn(f64) -> f64,
    complex: fn(Complex64) -> Complex64,
) -> Answer {
    map(call, |n| if *n == Number::Int(point) { Number::Int(exact) } else { n.analytic(domain, real, complex) })
}

/// Combines flonums from the left. A lone one comes after `identity`, which negates or inverts it.
fn combine(call: &Call, identity: f64, operation: fn(f64, f64) -> f64) -> Answer {
    Ok(Value::Real(match call.arguments.len() {
        1 => operation(identity, call.real(0)),
        _ => call.each(Call::real).reduce(operation).unwrap_or(identity.abs()),
    }))
}
