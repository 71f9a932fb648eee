//! The formats of Julia's `Printf`.
//!
//! A format is filled one value at a time. Each step gives a format again, with one directive fewer.

use num_traits::Signed;

use super::numbers::integer;
use crate::concrete::call::Call;
use crate::concrete::meanings::Topic;
use crate::concrete::value::Value;

/// The largest width and precision that Rust's formatting takes, with room to spare.
const MAX_WIDTH: usize = 30_000;

pub const MEANINGS: Topic = &[
    ("%directive_count", |c| Ok(count_directives(&c.plain(0)).map_or(Value::Int(-1), Value::from))),
    ("%fill_format", |c| c.give_string(if c.arguments.len() == 1 { c.plain(0).replace("%%", "%") } else { fill(c) })),
];

/// What follows a `%`.
struct Directive<'a> {
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

/// How many values a format takes, or `None` if it is malformed.
fn count_directives(mut format: &str) -> Option<usize> {
    let mut count = 0;
    while let Some(start) = find_directive(format) {
        let (_, rest) = Directive::parse(&format[start + 1..])?;
        count += 1 + format[start..format.len() - rest.len()].matches('*').count();
        format = rest;
    }
    Some(count)
}

fn find_directive(format: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let start = from + format[from..].find('%')?;
        if !format[start + 1..].starts_with('%') {
            return Some(start);
        }
        from = start + 2;
    }
}

/// Puts the second argument in the place of the first directive, or of that directive's first `*`.
fn fill(call: &Call) -> String {
    let format = call.plain(0);
    let found = find_directive(&format).and_then(|start| Some((start, Directive::parse(&format[start + 1..])?)));
    let Some((start, (directive, rest))) = found else { return format.into_owned() };
    let (before, written) = format[..format.len() - rest.len()].split_at(start);
    if written.contains('*') {
        return format!("{before}{}{rest}", written.replacen('*', &call.plain(1), 1));
    }
    format!("{before}{}{rest}", directive.apply(call).replace('%', "%%"))
}

impl<'a> Directive<'a> {
    /// The directive at the start of `text`, and the text after it.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let rest = text.trim_start_matches(['-', '+', ' ', '#', '0']);
        let flags = &text[..text.len() - rest.len()];
        let (width, rest) = leading_count(rest);
        let (precision, rest) = rest.strip_prefix('.').map(leading_count).map_or((None, rest), |it| (Some(it.0), it.1));
        let mut chars = rest.trim_start_matches(['h', 'l', 'L', 'q', 'j', 'z', 't']).chars();
        let conversion = chars.next().filter(|&c| "diuxXoeEfFgGcCsS".contains(c))?;
        Some((Self { flags, width, precision, conversion }, chars.as_str()))
    }

    fn apply(&self, call: &Call) -> String {
        let is_number = matches!(call.arguments[1], Value::Int(_) | Value::Number(_) | Value::Real(_));
        match (self.conversion, call.arguments[1]) {
            ('c' | 'C', Value::Int(code)) => self.pad(&char::from_u32(code as u32).unwrap_or_default().to_string()),
            ('s' | 'S' | 'c' | 'C', _) => self.text(&call.plain(1)),
            ('e' | 'E' | 'f' | 'F' | 'g' | 'G', _) if is_number => self.float(call.float(1)),
            (_, Value::Real(x)) => Self { conversion: 'f', precision: Some(0), ..*self }.float(x),
            _ if is_number => self.integer(call),
            (_, Value::Boolean(truth)) => self.signed(false, "", if truth { "1" } else { "0" }),
            _ => self.text(&call.plain(1)),
        }
    }

    fn text(&self, text: &str) -> String {
        self.pad(&String::from_iter(text.chars().take(self.precision.unwrap_or(usize::MAX))))
    }

    fn integer(&self, call: &Call) -> String {
        let n = integer(call, 1);
        let (prefix, digits) = match self.conversion {
            'x' => ("0x", format!("{:x}", n.magnitude())),
            'X' => ("0X", format!("{:X}", n.magnitude())),
            'o' => ("0", format!("{:o}", n.magnitude())),
            _ => ("", n.magnitude().to_string()),
        };
        let digits = format!("{digits:0>least$}", least = self.precision.unwrap_or(0));
        self.signed(n.is_negative(), if self.flags.contains('#') { prefix } else { "" }, &digits)
    }

    fn float(&self, x: f64) -> String {
        if !x.is_finite() {
            let sign = if x.is_nan() { "" } else { self.sign(x < 0.0) };
            return self.pad(&format!("{sign}{}", if x.is_nan() { "NaN" } else { "Inf" }));
        }
        let (size, precision) = (x.abs(), self.precision.unwrap_or(6));
        let digits = match self.conversion.to_ascii_lowercase() {
            'f' => format!("{size:.precision$}"),
            'e' => with_exponent(scientific(size, precision)),
            _ => self.general(size, precision.max(1) - 1),
        };
        let digits = if self.conversion.is_uppercase() { digits.to_uppercase() } else { digits };
        self.signed(x.is_sign_negative(), "", &digits)
    }

    /// `%g`: the shorter of the two notations, without trailing zeros.
    fn general(&self, size: f64, places: usize) -> String {
        let trim = |digits: String| {
            let is_kept = self.flags.contains('#') || !digits.contains('.');
            if is_kept { digits } else { digits.trim_end_matches('0').trim_end_matches('.').to_owned() }
        };
        let (mantissa, exponent) = scientific(size, places);
        match usize::try_from(places as i64 - exponent) {
            Ok(places) if exponent >= -4 => trim(format!("{size:.places$}")),
            _ => with_exponent((trim(mantissa), exponent)),
        }
    }

    fn sign(&self, is_negative: bool) -> &'static str {
        let for_positive = ["+", " "].into_iter().find(|flag| self.flags.contains(flag));
        if is_negative { "-" } else { for_positive.unwrap_or_default() }
    }

    fn signed(&self, is_negative: bool, prefix: &str, digits: &str) -> String {
        let head = format!("{}{prefix}", self.sign(is_negative));
        let pads_with_zeros = self.flags.contains('0') && !self.flags.contains('-');
        let least = if pads_with_zeros { self.width.saturating_sub(head.len()) } else { 0 };
        self.pad(&format!("{head}{digits:0>least$}"))
    }

    fn pad(&self, text: &str) -> String {
        let width = self.width;
        if self.flags.contains('-') { format!("{text:<width$}") } else { format!("{text:>width$}") }
    }
}

/// The width or precision at the start of `text`, which is 0 if there is none, and the text after it.
fn leading_count(text: &str) -> (usize, &str) {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '*');
    (text[..text.len() - rest.len()].parse().unwrap_or(0).min(MAX_WIDTH), rest)
}

fn scientific(size: f64, places: usize) -> (String, i64) {
    let text = format!("{size:.places$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or_default())
}

fn with_exponent((mantissa, exponent): (String, i64)) -> String {
    format!("{mantissa}e{exponent:+03}")
}
