//! What a numeric domain adds to the words for a value: the range of its integers, and lengths.

use crate::domain::{IntegerDomain, Interval, Value};
use crate::ir::Kinds;
use crate::machine::Machine;

/// In Julia, a bound beyond this only repeats that integers and sizes are limited, so words leave it out.
const MACHINE_SIZED: i64 = 1 << 30;

/// The bounds of the exact integers in some values.
pub fn bounds(machine: &Machine, values: &[Value]) -> Option<Interval> {
    values.iter().filter_map(|&value| machine.tables.values.bounds(value)).reduce(|all, one| all.join(&one))
}

/// Words such as `even integer from 0 to 8`, if more is known of the integers in some values than their kind.
pub fn integers(machine: &Machine, values: &[Value], noun: &str) -> Option<String> {
    let all = &machine.tables.values;
    let mut each = values.iter().filter_map(|&value| Some(all.table().get(all.integers(value)?).clone()));
    let union = each.next().map(|first| each.fold(first, |union, one| union.join(&one)))?;
    let mut words = union.adjectives();
    words.push(noun.to_owned());
    words.extend(span(machine, union.bounds()));
    (words.len() > 1).then(|| words.join(" "))
}

/// Words such as `string of length 3`, if the lengths of the values of this kind are known.
pub fn sequences(machine: &Machine, values: &[Value], kind: Kinds, noun: &str) -> Option<String> {
    let all = &machine.tables.values;
    let each = values.iter().filter(|&&value| all.may_be(value, kind)).filter_map(|&value| all.lengths(value));
    let lengths = each.map(|set| all.table().bounds(set)).reduce(|all, one| all.join(&one))?;
    let lengths = lengths.within(Interval::NATURAL).filter(|&lengths| lengths != Interval::NATURAL)?;
    let words = lengths.only().map(|only| only.to_string()).or_else(|| span(machine, lengths))?;
    Some(format!("{noun} of length {words}"))
}

fn span(machine: &Machine, bounds: Interval) -> Option<String> {
    let limit = if machine.tables.code.features.julia { MACHINE_SIZED } else { i64::MAX };
    match (bounds.low().filter(|&low| low >= -limit), bounds.high().filter(|&high| high <= limit)) {
        (Some(low), Some(high)) => Some(format!("from {low} to {high}")),
        (Some(low), None) => Some(format!("from {low} up")),
        (None, Some(high)) => Some(format!("up to {high}")),
        (None, None) => None,
    }
}
