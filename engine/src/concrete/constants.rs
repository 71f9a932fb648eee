//! The program's constants as values. Each is made once, so a literal is one mutable object however often it is reached.

use cranelift_entity::{EntityRef, PrimaryMap};

use super::heap::Heap;
use super::value::{Pair, Value};
use crate::ir::{Code, Constant, ConstantId};

/// Makes the constants of `code` that `values` lacks. Quoted data may be cyclic, so all objects are made before any is filled.
pub(super) fn materialize(code: &Code, values: &mut PrimaryMap<ConstantId, Value>, heap: &mut Heap) {
    let new = (values.len()..code.constants.len()).map(ConstantId::new);
    for id in new.clone() {
        values.push(match &code.constants[id] {
            Constant::Literal(literal) => heap.literal(literal, &code.symbols),
            Constant::Pair(..) => heap.cons(Value::Null, Value::Null),
            Constant::Vector(_) => Value::Vector(heap.allocate(Vec::<Value>::new())),
            Constant::Bytevector(bytes) => Value::Bytevector(heap.allocate(bytes.to_vec())),
            Constant::Primitive(primitive) => Value::Primitive(*primitive),
            &Constant::Library(function) => {
                Value::Library { function, definition: code.functions[function].span.start }
            }
            Constant::RecordProcedure(procedure) => Value::RecordProcedure(*procedure, 0),
        });
    }
    for id in new {
        match (&code.constants[id], values[id]) {
            (&Constant::Pair(car, cdr), Value::Pair(pair)) => heap[pair] = Pair { car: values[car], cdr: values[cdr] },
            (Constant::Vector(items), Value::Vector(vector)) => {
                heap[vector].extend(items.iter().map(|&item| values[item]))
            }
            _ => {}
        }
    }
}
