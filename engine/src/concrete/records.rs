//! The procedures that `define-record-type` makes.

use smallvec::smallvec;

use super::fault::{Answer, Upset};
use super::heap::Heap;
use super::value::{Generation, Record, Value};
use crate::ir::{Code, RecordProcedure, Role};
use crate::primitives::Failure;

pub(super) fn call(
    procedure: &RecordProcedure,
    generation: Generation,
    arguments: &[Value],
    heap: &mut Heap,
    code: &Code,
) -> Answer {
    let (record_type, arity) = (procedure.record_type, procedure.role.arity());
    let name = || code.symbols.name(procedure.name);
    if arguments.len() != arity {
        return Err(Upset::arity(name(), arity, Some(arity), arguments.len()));
    }
    let instance = match arguments.first() {
        Some(&Value::Record(id)) if (heap[id].record_type, heap[id].generation) == (record_type, generation) => {
            Some(id)
        }
        _ => None,
    };
    match (&procedure.role, instance) {
        (Role::Construct(filled), _) => {
            let mut fields = smallvec![Value::Void; code.record_types[record_type].fields.len()];
            for (&field, &argument) in filled.iter().zip(arguments) {
                fields[field as usize] = argument;
            }
            Ok(Value::Record(heap.allocate(Record { record_type, generation, fields })))
        }
        (Role::Test, _) => Ok(instance.is_some().into()),
        (&Role::Get(field), Some(record)) => Ok(heap[record].fields[field as usize]),
        (&Role::Set(field), Some(record)) => {
            heap[record].fields[field as usize] = arguments[1];
            Ok(Value::Void)
        }
        (_, None) => {
            let wanted = code.symbols.name(code.record_types[record_type].name);
            let problem = format!("{} needs a record of type {wanted}, but got", name());
            Err(Upset::fails(Failure::Type, problem, Some(arguments[0])))
        }
    }
}
