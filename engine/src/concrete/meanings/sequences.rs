//! Strings and bytevectors as arrays.

use std::ops::Range;

use super::Topic;
use crate::concrete::call::{Call, reserve};
use crate::concrete::fault::Answer;
use crate::concrete::value::Value;
use crate::primitives::Failure;

pub const MEANINGS: Topic = &[
    ("string", |c| c.give_chars(c.each(Call::char).collect())),
    ("make-string", |c| c.give_chars(c.filled(c.optional(1, Call::char).unwrap_or(' '))?)),
    ("string-length", |c| Ok(c.chars(0).len().into())),
    ("string-ref", |c| element(c, c.chars(0))),
    ("string-set!", |c| {
        let (string, index, new) = (c.string(0), c.index(1, 0..c.chars(0).len())?, c.char(2));
        c.heap[string][index] = new;
        Ok(Value::Void)
    }),
    ("substring", |c| c.give_chars(part(c, c.chars(0))?.to_vec())),
    ("string-copy", |c| c.give_chars(part(c, c.chars(0))?.to_vec())),
    ("string-append", |c| c.give_chars(join(c.each(Call::chars))?)),
    ("string-copy!", |c| {
        let (string, (place, chars)) = (c.string(0), transfer(c, c.chars(0), c.chars(2))?);
        c.heap[string][place].copy_from_slice(&chars);
        Ok(Value::Void)
    }),
    ("string-fill!", |c| {
        let (string, fill, range) = (c.string(0), c.char(1), c.range(2, c.chars(0).len())?);
        c.heap[string][range].fill(fill);
        Ok(Value::Void)
    }),
    ("bytevector", |c| {
        let byte = |index| u8::try_from(c.int(index)).map_err(|_| c.needs(Failure::Type, "a byte", index));
        c.give_bytes((0..c.arguments.len()).map(byte).collect::<Answer<_>>()?)
    }),
    ("make-bytevector", |c| c.give_bytes(c.filled(c.optional(1, Call::int).unwrap_or(0) as u8)?)),
    ("bytevector-length", |c| Ok(c.bytes(0).len().into())),
    ("bytevector-u8-ref", |c| element(c, c.bytes(0))),
    ("bytevector-u8-set!", |c| {
        let (bytevector, index, new) = (c.bytevector(0), c.index(1, 0..c.bytes(0).len())?, c.int(2) as u8);
        c.heap[bytevector][index] = new;
        Ok(Value::Void)
    }),
    ("bytevector-copy", |c| c.give_bytes(part(c, c.bytes(0))?.to_vec())),
    ("bytevector-append", |c| c.give_bytes(join(c.each(Call::bytes))?)),
    ("bytevector-copy!", |c| {
        let (bytevector, (place, bytes)) = (c.bytevector(0), transfer(c, c.bytes(0), c.bytes(2))?);
        c.heap[bytevector][place].copy_from_slice(&bytes);
        Ok(Value::Void)
    }),
    ("utf8->string", |c| match str::from_utf8(part(c, c.bytes(0))?) {
        Ok(text) => c.give_chars(text.chars().collect()),
        Err(_) => Err(c.needs(Failure::Type, "bytes that are UTF-8", 0)),
    }),
    ("string->utf8", |c| c.give_bytes(String::from_iter(part(c, c.chars(0))?).into_bytes())),
];

fn element<T: Copy + Into<Value>>(call: &Call, items: &[T]) -> Answer {
    Ok(items[call.index(1, 0..items.len())?].into())
}

/// The part of the first argument that the next two pick out.
fn part<'a, T>(call: &Call, items: &'a [T]) -> Answer<&'a [T]> {
    Ok(&items[call.range(1, items.len())?])
}

fn join<'a, T: Copy + 'a>(parts: impl Iterator<Item = &'a [T]> + Clone) -> Answer<Vec<T>> {
    let mut whole = reserve(parts.clone().map(<[T]>::len).sum())?;
    parts.for_each(|part| whole.extend_from_slice(part));
    Ok(whole)
}

/// For `(copy! to at from start end)`, where to write and what. The elements are copied out, as the two may overlap.
fn transfer<T: Copy>(call: &Call, to: &[T], from: &[T]) -> Answer<(Range<usize>, Vec<T>)> {
    let items = &from[call.range(3, from.len())?];
    let at = call.index(1, 0..(to.len() + 1).saturating_sub(items.len()))?;
    Ok((at..at + items.len(), items.to_vec()))
}
