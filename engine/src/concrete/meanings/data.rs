//! Equivalence, pairs, lists, vectors, and the primitives behind records and faults.

use super::Topic;
use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Category, Fault, Upset};
use crate::concrete::value::{Generation, Value};
use crate::primitives::{Failure, Meaning};

pub const MEANINGS: Topic = &[
    ("eq?", |c| Ok(c.heap.eqv(c.arguments[0], c.arguments[1]).into())),
    ("eqv?", |c| Ok(c.heap.eqv(c.arguments[0], c.arguments[1]).into())),
    ("equal?", |c| Ok(c.heap.equal(c.arguments[0], c.arguments[1]).into())),
    ("boolean=?", |c| c.chain(|a, b| c.arguments[a] == c.arguments[b])),
    ("symbol=?", |c| c.chain(|a, b| c.arguments[a] == c.arguments[b])),
    ("void", |_| Ok(Value::Void)),
    ("values", |c| Ok(c.heap.values(c.arguments))),
    ("%hash", |c| Ok(Value::Int(c.heap.hash(c.arguments[0])))),
    ("%identity-hash", |c| Ok(Value::Int(c.heap.identity_hash(c.arguments[0])))),
    ("cons", |c| Ok(c.heap.cons(c.arguments[0], c.arguments[1]))),
    ("set-car!", |c| {
        let pair = c.pair(0);
        c.heap[pair].car = c.arguments[1];
        Ok(Value::Void)
    }),
    ("set-cdr!", |c| {
        let pair = c.pair(0);
        c.heap[pair].cdr = c.arguments[1];
        Ok(Value::Void)
    }),
    ("list", |c| Ok(c.heap.list(c.arguments, Value::Null))),
    ("list?", |c| Ok(c.heap.walk(c.arguments[0], drop).into())),
    ("length", |c| {
        let mut length = 0;
        let proper = c.heap.walk(c.arguments[0], |_| length += 1);
        if proper { Ok(Value::Int(length)) } else { Err(c.needs(Failure::Type, "a proper list", 0)) }
    }),
    ("list->string", |c| {
        let mut chars = Vec::new();
        let proper =
            c.heap.walk(c.arguments[0], |item| chars.push(if let Value::Char(c) = item { Some(c) } else { None }));
        match chars.into_iter().collect() {
            Some(chars) if proper => c.give_chars(chars),
            _ => Err(c.needs(Failure::Type, "a list of characters", 0)),
        }
    }),
    ("vector", |c| c.give_vector(c.arguments.to_vec())),
    ("make-vector", |c| c.give_vector(c.filled(c.arguments.get(1).copied().unwrap_or(Value::Void))?)),
    ("%make-vector", |c| c.give_vector(c.filled(Value::Void)?)),
    ("vector-length", |c| Ok(c.heap[c.vector(0)].len().into())),
    ("vector-ref", |c| {
        let items = &c.heap[c.vector(0)];
        Ok(items[c.index(1, 0..items.len())?])
    }),
    ("vector-set!", |c| {
        let vector = c.vector(0);
        let index = c.index(1, 0..c.heap[vector].len())?;
        c.heap[vector][index] = c.arguments[2];
        Ok(Value::Void)
    }),
    ("%fresh-type", |c| {
        let next = c.world.last_generation.checked_add(1);
        c.world.last_generation = next.ok_or(Upset::Exhausted("there are too many record types"))?;
        Ok(Value::Int(c.world.last_generation.into()))
    }),
    ("%record-procedure", |c| match c.arguments[0] {
        Value::RecordProcedure(procedure, _) => Ok(Value::RecordProcedure(procedure, c.int(1) as Generation)),
        other => Ok(other),
    }),
    ("%fault-message", |c| c.give_text(&fault(c).map(|fault| fault.message.clone()).unwrap_or_default())),
    ("%fault-category", |c| {
        let category = fault(c).map_or(Category::Other, |fault| fault.category);
        Ok(Value::Symbol(c.heap.symbols.intern(category.name())))
    }),
];

/// A predicate whose row says all that there is to it.
pub fn test_kind(call: &mut Call) -> Answer {
    let kind = call.heap.kind(call.arguments[0]);
    Ok(matches!(call.row.meaning, Meaning::Test { yes, .. } if yes.contains(kind)).into())
}

/// `car`, `cdr` and their compositions.
pub fn follow_path(call: &mut Call) -> Answer {
    let name = call.row.name;
    let mut value = call.arguments[0];
    for (index, letter) in name[..name.len() - 1].bytes().enumerate().skip(1).rev() {
        let Value::Pair(pair) = value else {
            return Err(call.needs(Failure::Type, &format!("a pair whose c{} is a pair", &name[index + 1..]), 0));
        };
        value = if letter == b'a' { call.heap[pair].car } else { call.heap[pair].cdr };
    }
    Ok(value)
}

fn fault<'c>(call: &'c Call) -> Option<&'c Fault> {
    if let Value::Fault(fault) = call.arguments[0] { Some(&call.heap[fault]) } else { None }
}
