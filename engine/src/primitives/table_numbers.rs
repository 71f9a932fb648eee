//! The rows for numbers.

use super::Hazard::{ExactZero, Fraction, NotFinite, Value, Within, Zero};
use super::{Meaning, Operator, Primitive, gives, is, may_be};
use crate::ir::Kinds as K;

/// The kinds that `integer?` can be true of.
const WHOLE: K = K::INTEGER.union(K::REAL);
const INEXACT: K = K::REAL.union(K::COMPLEX);
const NONE: K = K::empty();
const RADIX: super::Hazard = Within(1, 2, 36);

const fn arithmetic(name: &'static str, parameters: &'static [K], operator: Operator) -> Primitive {
    Primitive::new(name, parameters, Meaning::Arithmetic(operator)).pure()
}

const fn integer_division(name: &'static str) -> Primitive {
    arithmetic(name, &[WHOLE, WHOLE], Operator::Integral).unless(&[Zero, Fraction])
}

const fn question(name: &'static str, parameters: &'static [K]) -> Primitive {
    gives(name, parameters, K::BOOLEAN).pure()
}

const fn ordering(name: &'static str) -> Primitive {
    question(name, &[K::ANY_REAL]).rest(K::ANY_REAL)
}

const fn map(name: &'static str, parameters: &'static [K], results: [K; 5]) -> Primitive {
    Primitive::new(name, parameters, Meaning::Map(results)).pure()
}

const fn rounding(name: &'static str) -> Primitive {
    map(name, &[K::ANY_REAL], [K::INTEGER, K::INTEGER, K::REAL, NONE, NONE])
}

const fn approximate(name: &'static str, parameters: &'static [K], results: [K; 5]) -> Primitive {
    Primitive::new(name, parameters, Meaning::Approximate(results)).pure()
}

const fn flonum(name: &'static str, parameters: &'static [K]) -> Primitive {
    gives(name, parameters, K::REAL).pure()
}

const fn flonum_ordering(name: &'static str) -> Primitive {
    question(name, &[K::REAL]).rest(K::REAL)
}

const fn bitwise(name: &'static str, parameters: &'static [K]) -> Primitive {
    gives(name, parameters, K::INTEGER).pure()
}

const SAME_KIND: [K; 5] = [K::INTEGER, K::RATIONAL, K::REAL, K::COMPLEX, K::ANY_COMPLEX];
const TO_EXACT: [K; 5] = [K::INTEGER, K::RATIONAL, K::EXACT_REAL, K::EXACT_REAL.union(K::ANY_COMPLEX), K::ANY_COMPLEX];
const TO_INEXACT: [K; 5] = [K::REAL, K::REAL, K::REAL, K::COMPLEX, K::COMPLEX];
/// A function that is real on the real line.
const ENTIRE: [K; 5] = [WHOLE, K::REAL, K::REAL, K::COMPLEX, K::COMPLEX];
/// A function that is complex on part of the real line.
const BRANCHED: [K; 5] = [WHOLE.union(K::COMPLEX), INEXACT, INEXACT, INEXACT, INEXACT];
const ROOT: [K; 5] =
    [WHOLE.union(K::ANY_COMPLEX), K::NUMBER.difference(K::INTEGER), INEXACT, K::COMPLEX, K::ANY_COMPLEX];

pub const ROWS: &[Primitive] = &[
    is("number?", K::NUMBER),
    is("complex?", K::NUMBER),
    is("real?", K::ANY_REAL),
    is("exact-integer?", K::INTEGER),
    is("exact-rational?", K::EXACT_REAL),
    is("flonum?", K::REAL),
    may_be("rational?", K::EXACT_REAL, K::REAL),
    may_be("integer?", K::INTEGER, K::REAL),
    Primitive::new("exact?", &[K::NUMBER], Meaning::Test { yes: K::EXACT_REAL.union(K::ANY_COMPLEX), no: INEXACT }),
    Primitive::new("inexact?", &[K::NUMBER], Meaning::Test { yes: INEXACT, no: K::EXACT_REAL.union(K::ANY_COMPLEX) }),
    question("finite?", &[K::NUMBER]),
    question("infinite?", &[K::NUMBER]),
    question("nan?", &[K::NUMBER]),
    question("zero?", &[K::NUMBER]),
    question("positive?", &[K::ANY_REAL]),
    question("negative?", &[K::ANY_REAL]),
    question("odd?", &[WHOLE]).unless(&[Fraction]),
    question("even?", &[WHOLE]).unless(&[Fraction]),
    question("=", &[K::NUMBER]).rest(K::NUMBER),
    ordering("<"),
    ordering(">"),
    ordering("<="),
    ordering(">="),
    arithmetic("+", &[], Operator::Add).rest(K::NUMBER),
    arithmetic("-", &[K::NUMBER], Operator::Add).rest(K::NUMBER),
    arithmetic("*", &[], Operator::Multiply).rest(K::NUMBER),
    arithmetic("/", &[K::NUMBER], Operator::Divide).rest(K::NUMBER).unless(&[ExactZero]),
    arithmetic("max", &[K::ANY_REAL], Operator::Select).rest(K::ANY_REAL),
    arithmetic("min", &[K::ANY_REAL], Operator::Select).rest(K::ANY_REAL),
    arithmetic("gcd", &[], Operator::Select).rest(WHOLE).unless(&[Fraction]),
    arithmetic("lcm", &[], Operator::Integral).rest(WHOLE).unless(&[Fraction]),
    arithmetic("expt", &[K::NUMBER, K::NUMBER], Operator::Power).unless(&[ExactZero]),
    integer_division("quotient"),
    integer_division("remainder"),
    integer_division("modulo"),
    integer_division("floor-quotient"),
    integer_division("floor-remainder"),
    integer_division("truncate-quotient"),
    integer_division("truncate-remainder"),
    map("add1", &[K::NUMBER], SAME_KIND),
    map("sub1", &[K::NUMBER], SAME_KIND),
    map("1+", &[K::NUMBER], SAME_KIND),
    map("1-", &[K::NUMBER], SAME_KIND),
    map("-1+", &[K::NUMBER], SAME_KIND),
    map("abs", &[K::ANY_REAL], SAME_KIND),
    map("square", &[K::NUMBER], [K::INTEGER, K::RATIONAL, K::REAL, K::COMPLEX, K::NUMBER]),
    rounding("floor"),
    rounding("ceiling"),
    rounding("round"),
    rounding("truncate"),
    rounding("numerator").unless(&[NotFinite]),
    rounding("denominator").unless(&[NotFinite]),
    gives("rationalize", &[K::ANY_REAL, K::ANY_REAL], K::ANY_REAL).pure(),
    map("exact", &[K::NUMBER], TO_EXACT).unless(&[NotFinite]),
    map("inexact->exact", &[K::NUMBER], TO_EXACT).unless(&[NotFinite]),
    map("inexact", &[K::NUMBER], TO_INEXACT),
    map("exact->inexact", &[K::NUMBER], TO_INEXACT),
    approximate("sqrt", &[K::NUMBER], ROOT),
    approximate("exp", &[K::NUMBER], ENTIRE),
    approximate("sin", &[K::NUMBER], ENTIRE),
    approximate("cos", &[K::NUMBER], ENTIRE),
    approximate("tan", &[K::NUMBER], ENTIRE),
    approximate("atan", &[K::NUMBER, K::ANY_REAL], ENTIRE).optional(1),
    approximate("asin", &[K::NUMBER], BRANCHED),
    approximate("acos", &[K::NUMBER], BRANCHED),
    approximate("log", &[K::NUMBER, K::NUMBER], BRANCHED).optional(1),
    approximate("angle", &[K::NUMBER], [WHOLE, WHOLE, WHOLE, K::REAL, K::REAL]),
    gives("%integer-sqrt", &[K::INTEGER], K::INTEGER).unless(&[Value("a negative number")]).pure(),
    Primitive::new("make-rectangular", &[K::ANY_REAL, K::ANY_REAL], Meaning::Rectangular).pure(),
    Primitive::new("make-polar", &[K::ANY_REAL, K::ANY_REAL], Meaning::Rectangular),
    map("real-part", &[K::NUMBER], [K::INTEGER, K::RATIONAL, K::REAL, K::REAL, K::EXACT_REAL]),
    map("imag-part", &[K::NUMBER], [K::INTEGER, K::INTEGER, K::INTEGER, K::REAL, K::EXACT_REAL]),
    map("magnitude", &[K::NUMBER], [K::INTEGER, K::RATIONAL, K::REAL, K::REAL, K::ANY_REAL]),
    gives("number->string", &[K::NUMBER, K::INTEGER], K::STRING).optional(1).unless(&[RADIX]),
    gives("string->number", &[K::STRING, K::INTEGER], K::NUMBER.union(K::FALSE)).optional(1).unless(&[RADIX]).pure(),
    Primitive::new("random", &[WHOLE], Meaning::Map(SAME_KIND)).unless(&[Within(0, 1, i64::MAX)]),
    flonum("->fl", &[K::ANY_REAL]),
    flonum("fl+", &[]).rest(K::REAL),
    flonum("fl*", &[]).rest(K::REAL),
    flonum("fl-", &[K::REAL]).rest(K::REAL),
    flonum("fl/", &[K::REAL]).rest(K::REAL),
    flonum("flabs", &[K::REAL]),
    flonum("flsqrt", &[K::REAL]),
    flonum("flexp", &[K::REAL]),
    flonum("fllog", &[K::REAL]),
    flonum("flsin", &[K::REAL]),
    flonum("flcos", &[K::REAL]),
    flonum("fltan", &[K::REAL]),
    flonum("flatan", &[K::REAL]),
    flonum_ordering("fl="),
    flonum_ordering("fl<"),
    flonum_ordering("fl>"),
    flonum_ordering("fl<="),
    flonum_ordering("fl>="),
    bitwise("bitwise-and", &[]).rest(K::INTEGER),
    bitwise("bitwise-ior", &[]).rest(K::INTEGER),
    bitwise("bitwise-or", &[]).rest(K::INTEGER),
    bitwise("bitwise-xor", &[]).rest(K::INTEGER),
    bitwise("bitwise-not", &[K::INTEGER]),
    bitwise("arithmetic-shift", &[K::INTEGER, K::INTEGER]),
];
