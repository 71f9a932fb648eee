//! Numbers to and from Scheme's notation.

use std::fmt;

use num_bigint::BigInt;

use super::Number;

/// An exact decimal may not have a larger exponent, so that reading stays quick.
const MAX_EXACT_EXPONENT: u64 = 100_000;

impl Number {
    /// Reads a number. A prefix such as `#x` overrides `radix`, which must be from 2 to 36.
    pub fn parse(mut text: &str, mut radix: u32) -> Option<Self> {
        let (mut exact, mut radix_given) = (None, false);
        while let [b'#', letter, ..] = text.as_bytes() {
            match letter.to_ascii_lowercase() {
                letter @ (b'e' | b'i') if exact.is_none() => exact = Some(letter == b'e'),
                b'b' if !radix_given => (radix, radix_given) = (2, true),
                b'o' if !radix_given => (radix, radix_given) = (8, true),
                b'd' if !radix_given => (radix, radix_given) = (10, true),
                b'x' if !radix_given => (radix, radix_given) = (16, true),
                _ => return None,
            }
            text = &text[2..];
        }
        let part = |text: &str| real(text, radix, exact);
        if let Some(number) = part(text) {
            return Some(number);
        }
        if let Some((magnitude, angle)) = text.split_once('@') {
            return Some(Self::polar(part(magnitude)?, &part(angle)?));
        }
        let body = text.strip_suffix(['i', 'I'])?;
        // The last sign may belong to an exponent, and then the one before it divides the parts.
        body.rmatch_indices(['+', '-']).take(2).find_map(|(at, _)| {
            let imaginary = match &body[at..] {
                "+" => Self::Int(1),
                "-" => Self::Int(-1),
                digits => part(digits)?,
            };
            Some(Self::rectangular(if at == 0 { Self::Int(0) } else { part(&body[..at])? }, &imaginary))
        })
    }

    /// Writes a number in `radix`, from 2 to 36. Only decimals have a point, so other inexact ones are marked `#i`.
    pub fn in_radix(&self, radix: u32) -> String {
        match self {
            Self::Int(n) => BigInt::from(*n).to_str_radix(radix),
            Self::Big(n) => n.to_str_radix(radix),
            Self::Ratio(n) => format!("{}/{}", n.numer().to_str_radix(radix), n.denom().to_str_radix(radix)),
            Self::Real(x) if radix != 10 && *x == 0.0 && x.is_sign_negative() => "#i-0".to_owned(),
            Self::Real(_) if radix != 10 => {
                self.exact().map_or_else(|_| self.to_string(), |exact| format!("#i{}", exact.in_radix(radix)))
            }
            Self::Complex(_) if radix != 10 => format!("#d{self}"),
            inexact => inexact.to_string(),
        }
    }
}

fn real(text: &str, radix: u32, exact: Option<bool>) -> Option<Number> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let signed = unsigned.len() < text.len();
    let size = if let Some(whole) = natural(unsigned, radix) {
        whole
    } else if let Some((above, below)) = unsigned.split_once('/') {
        natural(above, radix)?.divide(&natural(below, radix)?).ok()?
    } else if signed && exact != Some(true) && unsigned.eq_ignore_ascii_case("inf.0") {
        Number::Real(f64::INFINITY)
    } else if signed && exact != Some(true) && unsigned.eq_ignore_ascii_case("nan.0") {
        Number::Real(f64::NAN)
    } else if radix == 10 {
        decimal(unsigned, exact == Some(true))?
    } else {
        return None;
    };
    let size = if exact == Some(false) { size.inexact() } else { size };
    Some(if text.starts_with('-') { size.negate() } else { size })
}

fn natural(digits: &str, radix: u32) -> Option<Number> {
    if digits.is_empty() || !digits.bytes().all(|digit| char::from(digit).is_digit(radix)) {
        return None;
    }
    let small = i64::from_str_radix(digits, radix).ok().map(Number::Int);
    small.or_else(|| BigInt::parse_bytes(digits.as_bytes(), radix).map(Number::from))
}

fn decimal(text: &str, exact: bool) -> Option<Number> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let Ok(nearest) = text.parse::<f64>() else {
        // Older reports mark the precision with a letter in place of `e`.
        let (digits, exponent) = text.split_once(['s', 'f', 'd', 'l', 'S', 'F', 'D', 'L'])?;
        return decimal(&format!("{digits}e{}", exponent.parse::<i64>().ok()?), exact);
    };
    if !exact {
        return Some(Number::Real(nearest));
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i64>().ok().filter(|e| e.unsigned_abs() <= MAX_EXACT_EXPONENT)?;
    let scale = Number::Int(10).expt(&Number::Int(exponent - fraction.len() as i64)).ok()?;
    Some(natural(&format!("{whole}{fraction}"), 10)?.multiply(&scale))
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(n) => n.fmt(f),
            Self::Big(n) => n.fmt(f),
            Self::Ratio(n) => n.fmt(f),
            Self::Real(x) => f.write_str(&inexact(*x)),
            Self::Complex(z) => {
                let imaginary = inexact(z.im);
                let sign = if imaginary.starts_with(['+', '-']) { "" } else { "+" };
                write!(f, "{}{sign}{imaginary}i", inexact(z.re))
            }
        }
    }
}

fn inexact(x: f64) -> String {
    if x.is_nan() {
        "+nan.0".into()
    } else if x.is_infinite() {
        if x > 0.0 { "+inf.0" } else { "-inf.0" }.into()
    } else if x == 0.0 || (1e-3..1e21).contains(&x.abs()) {
        if x.fract() == 0.0 { format!("{x}.0") } else { x.to_string() }
    } else {
        let text = format!("{x:e}");
        if text.contains('.') { text } else { text.replace('e', ".0e") }
    }
}
