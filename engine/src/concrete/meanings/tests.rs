//! Holds the real meanings to their rows, and the shortcuts to the meanings.

use super::*;
use crate::concrete::call::World;
use crate::concrete::fault::Upset;
use crate::concrete::port::{Port, Sink};
use crate::concrete::{Heap, MemoryHost, Value};
use crate::ir::{Code, Kinds};
use crate::number::Number;
use crate::primitives::Failure;
use crate::source::Sources;

const NUMBERS: &str = "0 1 -1 2 3 300 55296 9223372036854775807 -9223372036854775808 100000000000000000000 \
    1/2 -7/2 0.0 -0.0 2.0 -2.5 1e300 +inf.0 +nan.0 1.0+2.0i 0.0+0.0i";

fn samples(heap: &mut Heap) -> Vec<Value> {
    let mut values: Vec<_> = NUMBERS.split(' ').map(|text| heap.number(Number::parse(text, 10).unwrap())).collect();
    values.extend([Value::Null, Value::FALSE, Value::Eof, Value::Char('λ'), Value::Symbol(heap.symbols.intern("a"))]);
    values.extend([heap.string(""), heap.string("1é3"), heap.list(&[Value::Char('a'); 2], Value::Null)]);
    let cycle = heap.cons(Value::Int(1), Value::Null);
    if let Value::Pair(pair) = cycle {
        heap[pair].cdr = cycle;
    }
    values.extend([cycle, heap.cons(Value::Int(1), Value::Int(2)), Value::Vector(heap.allocate(vec![cycle, cycle]))]);
    values.push(Value::Bytevector(heap.allocate(vec![1_u8, 200])));
    let ports = [
        Port::from_text("(a . é) #;".into()),
        Port::from_bytes(vec![1, 2, 3]),
        Port::output(Kinds::TEXT_OUT, Sink::Memory(Vec::new())),
        Port::output(Kinds::BYTES_OUT, Sink::Memory(Vec::new())),
    ];
    values.extend(ports.map(|port| Value::Port(heap.allocate(port))));
    values
}

fn declares(row: &Primitive, failure: Failure) -> bool {
    row.hazards.iter().any(|hazard| hazard.failure() == failure)
        || match row.meaning {
            Meaning::Path | Meaning::Walk { .. } => failure == Failure::Type,
            Meaning::VectorRef | Meaning::VectorSet => failure == Failure::Bounds,
            _ => false,
        }
}

#[test]
fn every_row_has_a_meaning_unless_it_moves_control() {
    for Entry { row, meaning, .. } in TABLE.values() {
        assert_eq!(meaning.is_none(), matches!(row.meaning, Meaning::Control(_) | Meaning::Builtin(_)), "{}", row.name);
    }
}

#[test]
fn every_meaning_has_a_row() {
    for (name, _) in TOPICS.into_iter().flatten() {
        assert!(primitives::find(name).is_some(), "{name}");
    }
}

#[test]
fn meanings_keep_to_their_rows_and_shortcuts_agree() {
    let (code, mut random) = (Code::new(Sources::new("")), fastrand::Rng::with_seed(0));
    for &Entry { row, meaning, shortcut } in TABLE.values() {
        let Some(meaning) = meaning.filter(|_| !matches!(row.name, "%unreachable" | "%any")) else { continue };
        let (mut heap, mut host) = (Heap::default(), MemoryHost::default());
        let (values, mut world) = (samples(&mut heap), World { max_bits: 4096, ..World::new(&mut host, &mut heap) });
        for _ in 0..1000 {
            let count = random.usize(row.required..=row.parameters.len() + if row.rest.is_some() { 3 } else { 0 });
            let fitting =
                |index| values.iter().copied().filter(|&it| row.parameter(index).contains(heap.kind(it))).collect();
            let choices = (0..count).map(fitting).map(|fitting: Vec<_>| random.choice(fitting));
            let Some(arguments) = choices.collect::<Option<Vec<_>>>() else { continue };
            let shown = (row.name, Vec::from_iter(arguments.iter().map(|&it| heap.brief(it, &code))));
            let quick = shortcut.on(&arguments, &mut heap);
            let mut call = Call { row, arguments: &arguments, heap: &mut heap, world: &mut world, code: &code };
            let answer = call.check().and_then(|()| meaning(&mut call)).map_err(|upset| *upset);
            assert!(quick.is_none_or(|quick| answer.as_ref().is_ok_and(|&it| heap.equal(quick, it))), "{shown:?}");
            match (answer, row.meaning) {
                (Ok(value), Meaning::Gives(kinds)) => assert!(kinds.contains(heap.kind(value)), "{shown:?}"),
                (Err(Upset::Fails(complaint)), _) => assert!(declares(row, complaint.failure), "{shown:?}"),
                _ => {}
            }
        }
    }
}
