//! The program's constants as values. Each is made once, so a literal is one mutable object however often it is reached.

use cranelift_entity::{EntityRef, PrimaryMap};

use super::heap::Heap;
use super::value::{Pair, Value};
use crate::ir::{Code, Constant, ConstantId, Literal};

/// The procedures and other values without a notation that were part of an argument of `eval`. The text that is
/// compiled has a name in the place of each, which stands for the value whether it is quoted or not.
#[derive(Default)]
pub(super) struct Stash(pub Vec<Value>);

impl Stash {
    const PREFIX: &str = "#stashed ";

    /// Keeps a value, and gives its name as it is written.
    pub fn put(&mut self, value: Value) -> String {
        self.0.push(value);
        format!("|{}{}|", Self::PREFIX, self.0.len() - 1)
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        self.0.get(name.strip_prefix(Self::PREFIX)?.parse::<usize>().ok()?).copied()
    }
}

/// Makes the constants of `code` that `values` lacks. Quoted data may be cyclic, so all objects are made before any is filled.
pub(super) fn materialize(code: &Code, values: &mut PrimaryMap<ConstantId, Value>, stash: &Stash, heap: &mut Heap) {
    let new = (values.len()..code.constants.len()).map(ConstantId::new);
    for id in new.clone() {
        values.push(match &code.constants[id] {
            &Constant::Literal(Literal::Symbol(name)) if let Some(value) = stash.get(code.symbols.name(name)) => value,
            Constant::Literal(Literal::String(text)) if code.features.julia => heap.text(text),
            Constant::Literal(literal) => heap.literal(literal, &code.symbols),
            Constant::Pair(..) => heap.cons(Value::Null, Value::Null),
            Constant::Vector(_) => Value::Vector(heap.allocate(Vec::<Value>::new())),
            Constant::Bytevector(bytes) => Value::Bytevector(heap.allocate(bytes.to_vec())),
            Constant::Primitive(primitive) => Value::Primitive(*primitive),
            &Constant::Library(function) => {
                Value::Library { function, definition: code.functions[function].span.start }
            }
            Constant::RecordProcedure(procedure) => Value::RecordProcedure(*procedure, 0),
            Constant::Type(ty) => Value::Type(*ty),
            Constant::Instance(ty) => Value::Singleton(*ty),
            Constant::Undefined => Value::UNASSIGNED,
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
