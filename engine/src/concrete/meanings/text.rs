//! Characters, symbols, and the order and case of strings.

use std::cmp::Ordering;

use unicode_general_category::GeneralCategory::DecimalNumber;
use unicode_general_category::get_general_category;

use super::Topic;
use crate::concrete::call::Call;
use crate::concrete::fault::Answer;
use crate::concrete::value::Value;
use crate::primitives::Failure;
use crate::scheme::reader::case::{fold_char, fold_text, only};

pub const MEANINGS: Topic = &[
    ("char=?", |c| c.chain(|a, b| c.char(a) == c.char(b))),
    ("char<?", |c| c.chain(|a, b| c.char(a) < c.char(b))),
    ("char>?", |c| c.chain(|a, b| c.char(a) > c.char(b))),
    ("char<=?", |c| c.chain(|a, b| c.char(a) <= c.char(b))),
    ("char>=?", |c| c.chain(|a, b| c.char(a) >= c.char(b))),
    ("char-ci=?", |c| folded_chars(c, Ordering::is_eq)),
    ("char-ci<?", |c| folded_chars(c, Ordering::is_lt)),
    ("char-ci>?", |c| folded_chars(c, Ordering::is_gt)),
    ("char-ci<=?", |c| folded_chars(c, Ordering::is_le)),
    ("char-ci>=?", |c| folded_chars(c, Ordering::is_ge)),
    ("char-alphabetic?", |c| Ok(c.char(0).is_alphabetic().into())),
    ("char-numeric?", |c| Ok(digit_value(c.char(0)).is_some().into())),
    ("char-whitespace?", |c| Ok(c.char(0).is_whitespace().into())),
    ("char-upper-case?", |c| Ok(c.char(0).is_uppercase().into())),
    ("char-lower-case?", |c| Ok(c.char(0).is_lowercase().into())),
    ("char-upcase", |c| Ok(upcase(c.char(0)).into())),
    ("char-downcase", |c| Ok(downcase(c.char(0)).into())),
    ("char-foldcase", |c| Ok(fold_char(c.char(0)).into())),
    ("digit-value", |c| Ok(digit_value(c.char(0)).map_or(Value::FALSE, Value::from))),
    ("char->integer", |c| Ok(Value::Int(u32::from(c.char(0)).into()))),
    ("integer->char", |c| {
        let found = u32::try_from(c.int(0)).ok().and_then(char::from_u32);
        found.map(Value::Char).ok_or_else(|| c.needs(Failure::Type, "a Unicode scalar value", 0))
    }),
    ("string=?", |c| c.chain(|a, b| c.chars(a) == c.chars(b))),
    ("string<?", |c| c.chain(|a, b| c.chars(a) < c.chars(b))),
    ("string>?", |c| c.chain(|a, b| c.chars(a) > c.chars(b))),
    ("string<=?", |c| c.chain(|a, b| c.chars(a) <= c.chars(b))),
    ("string>=?", |c| c.chain(|a, b| c.chars(a) >= c.chars(b))),
    ("string-ci=?", |c| folded_strings(c, Ordering::is_eq)),
    ("string-ci<?", |c| folded_strings(c, Ordering::is_lt)),
    ("string-ci>?", |c| folded_strings(c, Ordering::is_gt)),
    ("string-ci<=?", |c| folded_strings(c, Ordering::is_le)),
    ("string-ci>=?", |c| folded_strings(c, Ordering::is_ge)),
    ("string-upcase", |c| c.give_text(&c.text(0).to_uppercase())),
    ("string-downcase", |c| c.give_text(&c.text(0).to_lowercase())),
    ("string-foldcase", |c| c.give_chars(fold_string(c.chars(0)).collect())),
    ("symbol->string", |c| {
        let name = c.heap.symbols.name(c.symbol(0));
        c.give_chars(name.chars().collect())
    }),
    ("string->symbol", |c| {
        let name = c.text(0);
        Ok(Value::Symbol(c.heap.symbols.intern(&name)))
    }),
];

fn folded_chars(call: &Call, holds: fn(Ordering) -> bool) -> Answer {
    call.chain(|a, b| holds(fold_char(call.char(a)).cmp(&fold_char(call.char(b)))))
}

fn folded_strings(call: &Call, holds: fn(Ordering) -> bool) -> Answer {
    call.chain(|a, b| holds(fold_string(call.chars(a)).cmp(fold_string(call.chars(b)))))
}

pub(super) fn upcase(c: char) -> char {
    only(c.to_uppercase()).unwrap_or(c)
}

pub(super) fn downcase(c: char) -> char {
    only(c.to_lowercase()).unwrap_or(c)
}

fn fold_string(text: &[char]) -> impl Iterator<Item = char> {
    fold_text(text.iter().copied())
}

/// Unicode puts the decimal digits of each script in a run of ten, from zero.
fn digit_value(c: char) -> Option<u8> {
    let is_digit = |&code: &u32| char::from_u32(code).is_some_and(|c| get_general_category(c) == DecimalNumber);
    let run = (0..=u32::from(c)).rev().take_while(is_digit).count();
    run.checked_sub(1).map(|before| (before % 10) as u8)
}
