//! How Julia writes and reads numbers, and escapes text.

use std::fmt::{LowerExp, Write};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};

use super::numbers::{integer, nearest_with_bits};
use super::strings::category;
use crate::concrete::call::Call;
use crate::concrete::fault::Answer;
use crate::concrete::meanings::Topic;
use crate::concrete::value::Value;
use crate::ir::Literal;
use crate::number::Number;
use crate::source::Symbols;

pub const MEANINGS: Topic = &[
    ("%escape_text", |c| c.give_string(escaped(&c.plain(0), &c.plain(1)))),
    ("%integer_text", |c| c.give_string(integer(c, 0).to_str_radix(radix(c)))),
    ("%float32_text", |c| c.give_string(shortest(c.real(0) as f32))),
    ("%precise_text", |c| c.give_string(precise_text(&c.number(0), c.int(1).clamp(1, 1 << 12)))),
    ("%parse_integer", |c| give_parsed(c, parse_integer(&c.plain(0), radix(c)).map(Number::from))),
    ("%parse_float", |c| give_parsed(c, parse_float(&c.plain(0)).map(Number::Real))),
    ("%parse_exact", |c| give_parsed(c, parse_exact(&c.plain(0)))),
];

const NAMED_ESCAPES: [(char, char); 9] = [
    ('\0', '0'),
    ('\x07', 'a'),
    ('\x08', 'b'),
    ('\t', 't'),
    ('\n', 'n'),
    ('\x0b', 'v'),
    ('\x0c', 'f'),
    ('\r', 'r'),
    ('\x1b', 'e'),
];

impl Literal {
    /// The literal as Julia's `show` prints it.
    pub fn in_julia(&self, symbols: &Symbols) -> String {
        let quoted = |text: &str| format!("\"{}\"", escaped(text, "\"$"));
        match self {
            Self::Void | Self::Null => "nothing".into(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Number(Number::Real(x)) => float_text(*x),
            Self::Number(number) => number.to_string(),
            Self::String(text) => quoted(text),
            Self::Char(c) => format!("'{}'", escaped(&c.to_string(), "'")),
            Self::Symbol(symbol) => match symbols.name(*symbol) {
                name if name.is_empty() || name.contains(|c: char| c.is_whitespace() || c.is_control()) => {
                    format!("Symbol({})", quoted(name))
                }
                name => format!(":{name}"),
            },
        }
    }
}

/// A `Float64` as Julia prints it: the fewest digits that read back as the same number.
pub(crate) fn float_text(x: f64) -> String {
    shortest(x)
}

/// The text as it is written between quotes. A backslash goes before itself and before each of `special`.
pub(crate) fn escaped(text: &str, special: &str) -> String {
    let mut out = String::new();
    for (offset, c) in text.char_indices() {
        // A short numeric escape would swallow a digit that follows it.
        let next = text[offset + c.len_utf8()..].chars().next();
        let may_be_short = !next.is_some_and(|next| next.is_ascii_hexdigit());
        let code = u32::from(c);
        match NAMED_ESCAPES.iter().find(|(meant, _)| *meant == c) {
            Some(('\0', _)) if next.is_some_and(|next| next.is_digit(8)) => out.push_str("\\x00"),
            Some(&(_, letter)) => out.extend(['\\', letter]),
            None if c == '\\' || special.contains(c) => out.extend(['\\', c]),
            None if !category(c).starts_with('C') && !matches!(category(c), "Zl" | "Zp") => out.push(c),
            None if c.is_ascii() => _ = write!(out, "\\x{code:02x}"),
            None if code <= 0xffff => _ = write!(out, "\\u{code:0width$x}", width = if may_be_short { 2 } else { 4 }),
            None => _ = write!(out, "\\U{code:0width$x}", width = if may_be_short { 4 } else { 8 }),
        }
    }
    out
}

fn radix(call: &Call) -> u32 {
    call.int(1).clamp(2, 36) as u32
}

fn give_parsed(call: &mut Call, number: Option<Number>) -> Answer {
    number.map_or(Ok(Value::Void), |number| call.give_number(number))
}

fn shortest(x: impl LowerExp) -> String {
    let scientific = format!("{x:e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific.replace("inf", "Inf") };
    let sign = if mantissa.starts_with('-') { "-" } else { "" };
    let (digits, exponent) = (mantissa.replace(['-', '.'], ""), exponent.parse().unwrap_or_default());
    match exponent {
        -4..=5 => format!("{sign}{}", positional(&digits, exponent)),
        _ => format!("{sign}{}e{exponent}", positional(&digits, 0)),
    }
}

/// Digits whose first stands for 10 to the `exponent`, with at least one on each side of the point.
fn positional(digits: &str, exponent: i64) -> String {
    match usize::try_from(exponent) {
        Ok(exponent) => {
            let padded = format!("{digits:0<width$}", width = exponent + 2);
            format!("{}.{}", &padded[..=exponent], &padded[exponent + 1..])
        }
        Err(_) => format!("0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1)),
    }
}

/// A `BigFloat` of so many bits, with the digits that tell it from its neighbours.
fn precise_text(number: &Number, bits: i64) -> String {
    let Some(exact) = number.ratio().ok().filter(|exact| !exact.is_zero()) else { return float_text(number.real()) };
    let (sign, size) = (if exact.is_negative() { "-" } else { "" }, nearest_with_bits(&exact.abs(), bits));
    let estimate = size.numer().to_string().len() as i64 - size.denom().to_string().len() as i64;
    let exponent = estimate - i64::from(size < power_of_ten(estimate));
    let places = (bits as f64 * std::f64::consts::LOG10_2).ceil() as i64;
    let digits = (size * power_of_ten(places - exponent)).round().to_integer().to_string();
    let (exponent, digits) = (exponent + digits.len() as i64 - places - 1, digits.trim_end_matches('0'));
    match exponent {
        -4..=5 => format!("{sign}{}", positional(digits, exponent)),
        _ => format!("{sign}{}e{exponent:+03}", positional(digits, 0)),
    }
}

fn power_of_ten(exponent: i64) -> BigRational {
    Pow::pow(BigRational::from(BigInt::from(10)), exponent)
}

fn parse_integer(text: &str, radix: u32) -> Option<BigInt> {
    let text = text.trim();
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text).trim_start();
    let is_plain = digits.chars().all(|c| c.is_digit(radix));
    let size = BigInt::parse_bytes(digits.as_bytes(), radix).filter(|_| is_plain)?;
    Some(if text.starts_with('-') { -size } else { size })
}

/// A numeral that is too large for a `Float64` is refused, though a spelled-out infinity is not.
fn parse_float(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|x: &f64| !x.is_infinite() || text.contains(['i', 'I']))
}

/// A decimal numeral, with all of its digits.
fn parse_exact(text: &str) -> Option<Number> {
    let approximate: f64 = text.trim().parse().ok()?;
    let (mantissa, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    Some(match (parse_integer(&format!("{whole}{fraction}"), 10), exponent.parse::<i16>()) {
        (Some(digits), Ok(exponent)) => (power_of_ten(i64::from(exponent) - fraction.len() as i64) * digits).into(),
        _ => Number::Real(approximate),
    })
}
