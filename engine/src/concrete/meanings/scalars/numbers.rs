//! Integers that wrap, floating point, and hashes.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed};
use rustc_hash::FxBuildHasher;

use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Upset};
use crate::concrete::meanings::Topic;
use crate::concrete::value::Value::{self, Int, Real};
use crate::number::{Number, Rounding};
use crate::primitives::Failure;

pub const MEANINGS: Topic = &[
    ("%add_int", |c| on_ints(c, i64::wrapping_add)),
    ("%sub_int", |c| on_ints(c, i64::wrapping_sub)),
    ("%mul_int", |c| on_ints(c, i64::wrapping_mul)),
    ("%neg_int", |c| Ok(Int(c.int(0).wrapping_neg()))),
    ("%abs_int", |c| Ok(Int(c.int(0).wrapping_abs()))),
    ("%div_int", |c| divide(c, i64::checked_div)),
    ("%fld_int", |c| divide(c, |a, b| a.checked_div(b).map(|_| Integer::div_floor(&a, &b)))),
    ("%rem_int", |c| divide(c, |a, b| Some(a.wrapping_rem(b)))),
    ("%mod_int", |c| divide(c, |a, b| Some(if b == -1 { 0 } else { a.mod_floor(&b) }))),
    ("%pow_int", |c| on_ints(c, wrapping_power)),
    ("%min_int", |c| on_ints(c, i64::min)),
    ("%max_int", |c| on_ints(c, i64::max)),
    ("%and_int", |c| on_ints(c, |a, b| a & b)),
    ("%or_int", |c| on_ints(c, |a, b| a | b)),
    ("%xor_int", |c| on_ints(c, |a, b| a ^ b)),
    ("%not_int", |c| Ok(Int(!c.int(0)))),
    ("%shl_int", |c| on_ints(c, shift_left)),
    ("%shr_int", |c| on_ints(c, |a, by| shift_left(a, by.saturating_neg()))),
    ("%ushr_int", |c| on_ints(c, shift_right_unsigned)),
    ("%ne_int", |c| Ok((c.int(0) != c.int(1)).into())),
    ("%wrap", wrap),
    ("%power", power),
    ("%count_ones", |c| Ok(Int(integer(c, 0).magnitude().count_ones() as i64))),
    ("%bit_length", |c| Ok(Int(c.number(0).bits() as i64))),
    ("%to_integer", |c| match c.arguments[0] {
        Value::Boolean(truth) => Ok(Int(truth.into())),
        _ => c.give_number(c.number(0).round(Rounding::Truncate).exact().unwrap_or(Number::Int(0))),
    }),
    ("%float", |c| on_float(c, |x| x)),
    ("%float32", |c| on_float(c, |x| f64::from(x as f32))),
    ("%add_float", |c| on_floats(c, |a, b| a + b)),
    ("%sub_float", |c| on_floats(c, |a, b| a - b)),
    ("%mul_float", |c| on_floats(c, |a, b| a * b)),
    ("%div_float", |c| on_floats(c, |a, b| a / b)),
    ("%rem_float", |c| on_floats(c, |a, b| a % b)),
    ("%pow_float", |c| on_floats(c, f64::powf)),
    ("%min_float", |c| on_floats(c, minimum)),
    ("%max_float", |c| on_floats(c, |a, b| -minimum(-a, -b))),
    ("%copysign", |c| on_floats(c, f64::copysign)),
    ("%atan2", |c| on_floats(c, f64::atan2)),
    ("%hypot", |c| on_floats(c, f64::hypot)),
    ("%ldexp", |c| on_floats(c, scale)),
    ("%fma", |c| Ok(Real(c.float(0).mul_add(c.float(1), c.float(2))))),
    ("%ne_float", |c| Ok(c.number(0).compare(&c.number(1)).is_none_or(|order| order.is_ne()).into())),
    ("%sqrt", |c| on_float(c, f64::sqrt)),
    ("%cbrt", |c| on_float(c, f64::cbrt)),
    ("%exp", |c| on_float(c, f64::exp)),
    ("%expm1", |c| on_float(c, f64::exp_m1)),
    ("%log", |c| on_float(c, f64::ln)),
    ("%log2", |c| on_float(c, f64::log2)),
    ("%log10", |c| on_float(c, f64::log10)),
    ("%log1p", |c| on_float(c, f64::ln_1p)),
    ("%sin", |c| on_float(c, f64::sin)),
    ("%cos", |c| on_float(c, f64::cos)),
    ("%tan", |c| on_float(c, f64::tan)),
    ("%asin", |c| on_float(c, f64::asin)),
    ("%acos", |c| on_float(c, f64::acos)),
    ("%atan", |c| on_float(c, f64::atan)),
    ("%sinh", |c| on_float(c, f64::sinh)),
    ("%cosh", |c| on_float(c, f64::cosh)),
    ("%tanh", |c| on_float(c, f64::tanh)),
    ("%asinh", |c| on_float(c, f64::asinh)),
    ("%acosh", |c| on_float(c, f64::acosh)),
    ("%atanh", |c| on_float(c, f64::atanh)),
    ("%float_bits", |c| {
        Ok(Int(if c.int(1) == 32 { (c.real(0) as f32).to_bits().into() } else { c.real(0).to_bits() as i64 }))
    }),
    ("%bits_float", |c| {
        Ok(Real(if c.int(1) == 32 { f32::from_bits(c.int(0) as u32).into() } else { f64::from_bits(c.int(0) as u64) }))
    }),
    ("%round_bits", round_bits),
    ("%hash_scalar", |c| Ok(Int(hash(c)))),
    ("%mix", |c| on_ints(c, |a, b| scramble(a.wrapping_add(scramble(b))))),
];

fn on_ints(call: &Call, operation: fn(i64, i64) -> i64) -> Answer {
    Ok(Int(operation(call.int(0), call.int(1))))
}

fn on_float(call: &Call, operation: fn(f64) -> f64) -> Answer {
    Ok(Real(operation(call.float(0))))
}

fn on_floats(call: &Call, operation: fn(f64, f64) -> f64) -> Answer {
    Ok(Real(operation(call.float(0), call.float(1))))
}

pub(super) fn integer(call: &Call, index: usize) -> BigInt {
    call.number(index).integer().unwrap_or_default()
}

fn divide(call: &Call, operation: fn(i64, i64) -> Option<i64>) -> Answer {
    let result = if call.int(1) == 0 { None } else { operation(call.int(0), call.int(1)) };
    result.map(Int).ok_or_else(|| Upset::fails(Failure::Division, "integer division error".to_owned(), None))
}

/// The sign of the exponent is ignored, which is right for the only bases that Julia lets have a negative one: ±1.
fn wrapping_power(mut base: i64, exponent: i64) -> i64 {
    let (mut product, mut exponent) = (1_i64, exponent.unsigned_abs());
    while exponent > 0 {
        if exponent.is_odd() {
            product = product.wrapping_mul(base);
        }
        (base, exponent) = (base.wrapping_mul(base), exponent / 2);
    }
    product
}

fn shift_left(n: i64, by: i64) -> i64 {
    let distance = by.unsigned_abs().min(64) as u32;
    if by < 0 { n.unbounded_shr(distance) } else { n.unbounded_shl(distance) }
}

fn shift_right_unsigned(n: i64, by: i64) -> i64 {
    if by < 0 { shift_left(n, by.saturating_neg()) } else { (n as u64).unbounded_shr(by.min(64) as u32) as i64 }
}

/// The low bits of an integer, as many as the second argument says, read as signed if the third is true.
fn wrap(call: &mut Call) -> Answer {
    let (spare, is_signed) = (128 - call.int(1).clamp(1, 128) as u32, call.arguments[2].is_true());
    let low = match call.arguments[0] {
        Int(n) => i128::from(n) as u128,
        _ => u128::try_from(integer(call, 0) & BigInt::from(u128::MAX)).unwrap_or_default(),
    };
    let high = low << spare;
    let wrapped = if is_signed { narrowest((high as i128) >> spare) } else { narrowest(high >> spare) };
    call.give_number(wrapped)
}

fn narrowest<T: Copy + TryInto<i64> + Into<BigInt>>(n: T) -> Number {
    n.try_into().map_or_else(|_| Number::Big(n.into()), Number::Int)
}

/// As [`wrapping_power`], without the wrapping.
fn power(call: &mut Call) -> Answer {
    let (base, exponent) = (integer(call, 0), integer(call, 1));
    call.afford(base.bits().saturating_sub(1).saturating_mul(call.int(1).unsigned_abs()))?;
    call.give_number(Pow::pow(base, exponent.magnitude()).into())
}

/// Unlike [`f64::min`], it passes a NaN on, and puts -0.0 before 0.0.
fn minimum(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::min_by(a, b, f64::total_cmp) }
}

/// `x` times a power of two. Three steps keep each factor finite.
fn scale(x: f64, exponent: f64) -> f64 {
    let exponent = exponent.clamp(-2400.0, 2400.0);
    let third = (exponent / 3.0).trunc();
    x * third.exp2() * third.exp2() * (exponent - 2.0 * third).exp2()
}

/// The nearest exact number with so many significant bits, which is how a `BigFloat` is held. Inf and NaN stay.
fn round_bits(call: &mut Call) -> Answer {
    let Ok(exact) = call.number(0).ratio() else { return Ok(call.arguments[0]) };
    call.give_number(nearest_with_bits(&exact, call.int(1).clamp(1, 1 << 12)).into())
}

pub(super) fn nearest_with_bits(exact: &BigRational, bits: i64) -> BigRational {
    let power_of_two = |exponent: i64| Pow::pow(BigRational::from(BigInt::from(2)), exponent);
    let estimate = exact.numer().bits() as i64 - exact.denom().bits() as i64;
    let length = estimate + i64::from(exact.abs() >= power_of_two(estimate));
    let unit = power_of_two(length - bits);
    let units = Number::from(exact / &unit).round(Rounding::Nearest);
    units.ratio().unwrap_or_else(|_| BigRational::one()) * unit
}

/// The same for all scalars that are `isequal`, so a whole number has one hash whatever its type.
fn hash(call: &Call) -> i64 {
    let of_number = |number: Number| match number.integer().map(Number::from).unwrap_or(number) {
        Number::Int(n) => n,
        other => FxBuildHasher.hash_one(other) as i64,
    };
    scramble(match call.arguments[0] {
        Int(n) => n,
        Value::Boolean(truth) => truth.into(),
        Value::Char(c) => !i64::from(u32::from(c)),
        Real(_) | Value::Number(_) => of_number(call.number(0)),
        _ => FxBuildHasher.hash_one(call.plain(0)) as i64,
    })
}

/// One round of the generator SplitMix64: each bit of the result depends on every bit of `n`.
fn scramble(n: i64) -> i64 {
    let mut bits = (n as u64).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits ^ (bits >> 31)) as i64
}
