//! What Julia's calls do on the spot: the methods that dispatch takes, and the builtins that those stand for.

use std::ops::Range;

use smallvec::smallvec;

use super::operation::{Operation, Site};
use crate::ir::{Atom, Body, Constant, Destination, Literal, Op};
use crate::machine::object::{Field, Shape};
use crate::machine::semantics::MAX_ELEMENTS;
use crate::number::Number;
use crate::primitives::{self, Builtin, Meaning};
use crate::types::TypeId;

impl Site<'_> {
    pub(super) fn dispatch(&mut self, callee: Atom) {
        let (tables, code) = (&self.machine.tables, &self.machine.tables.code);
        if tables.typing.guessing[self.state] {
            (self.found)(Operation::Unknown);
        }
        let taken = tables.typing.dispatched[self.state].iter().map(|&method| &code.methods.all[method].body);
        let primitive = |body: &Body| if let Body::Primitive(primitive) = *body { Some(primitive) } else { None };
        let primitives: Vec<_> =
            code.primitive(callee).into_iter().chain(taken.clone().filter_map(primitive)).collect();
        let builtins = || {
            let meanings = primitives.iter().map(|&primitive| primitives::row(primitive).meaning);
            meanings.filter_map(|meaning| if let Meaning::Builtin(builtin) = meaning { Some(builtin) } else { None })
        };
        // The methods that these two take get other arguments than the call's.
        if builtins().any(|builtin| matches!(builtin, Builtin::Invoke | Builtin::Splat)) {
            if builtins().any(|builtin| matches!(builtin, Builtin::Throw | Builtin::Rethrow)) {
                (self.found)(Operation::Raise);
            }
            return (self.found)(Operation::Spread { writes: builtins().any(writes) });
        }
        if taken.into_iter().any(|body| matches!(body, Body::Construct(_))) {
            let allocation = self.allocation(0, member);
            (self.found)(allocation);
        }
        primitives.into_iter().for_each(|primitive| self.primitive(primitive));
    }

    pub(super) fn builtin(&mut self, builtin: Builtin) {
        let element = |_| Field::Element(None);
        let operation = match builtin {
            Builtin::TypeAssert | Builtin::Defined | Builtin::VectorResize | Builtin::VectorUndefine => {
                Operation::Copy(0)
            }
            Builtin::Second => Operation::Copy(1),
            Builtin::Tuple if self.arguments.len() <= MAX_ELEMENTS => self.allocation(0, member),
            Builtin::New => self.allocation(1, member),
            Builtin::Tuple | Builtin::Vect => self.allocation(0, element),
            Builtin::VectorOf => self.allocation(1, element),
            Builtin::Vector => Operation::Allocate(Vec::new()),
            Builtin::UnknownOf => Operation::Build,
            Builtin::NamedTuple | Builtin::WithField | Builtin::WithoutField => Operation::Spread { writes: false },
            Builtin::GetField | Builtin::VectorGet => {
                return self.for_each_field(|field| Operation::Load { object: 0, path: smallvec![field] });
            }
            Builtin::SetField => {
                self.for_each_field(|field| Operation::Store { object: 0, field, value: 2 });
                return self.gives(2);
            }
            Builtin::VectorSet | Builtin::VectorPush => {
                self.gives(0);
                Operation::Store { object: 0, field: Field::Element(None), value: 1 }
            }
            Builtin::VectorMove => {
                self.gives(0);
                Operation::Transfer { target: 0, source: 2 }
            }
            Builtin::Throw | Builtin::Rethrow => Operation::Raise,
            _ => Operation::Compute,
        };
        (self.found)(operation);
    }

    fn allocation(&self, first: usize, field: impl Fn(usize) -> Field) -> Operation {
        Operation::Allocate((first..self.arguments.len()).map(|index| (field(index - first), index)).collect())
    }

    fn gives(&mut self, operand: usize) {
        let point = self.machine.tables.states.all[self.state].point;
        if !matches!(self.machine.tables.code.instructions[point].op, Op::Call { result: Destination::Discard, .. }) {
            (self.found)(Operation::Copy(operand));
        }
    }

    /// Each field that the second operand may pick in the first.
    fn for_each_field(&mut self, operation: impl Fn(Field) -> Operation) {
        let tables = &self.machine.tables;
        for object in tables.julia_objects(self.value(0)) {
            match tables.objects.get(object).shape() {
                Some(Shape::Instance { ty, fields }) => {
                    let places = self.places(ty).unwrap_or(0..fields as usize);
                    places.for_each(|place| (self.found)(operation(member(place))));
                }
                Some(_) => (self.found)(operation(Field::Element(None))),
                None => {}
            }
        }
    }

    /// The places of the fields of a type that the second operand picks, if it is a constant.
    fn places(&self, owner: TypeId) -> Option<Range<usize>> {
        let code = &self.machine.tables.code;
        let Atom::Constant(key) = self.arguments[1].atom else { return None };
        let fields = code.types.fields(owner)?;
        let place = match code.constants[key] {
            Constant::Literal(Literal::Symbol(name)) => {
                fields.iter().position(|it| *it.name == *code.symbols.name(name))
            }
            Constant::Literal(Literal::Number(Number::Int(place))) => usize::try_from(place).ok()?.checked_sub(1),
            _ => return None,
        };
        Some(place.filter(|&place| place < fields.len()).map_or(0..0, |place| place..place + 1))
    }
}

fn member(place: usize) -> Field {
    Field::Member(place as u32)
}

fn writes(builtin: Builtin) -> bool {
    matches!(builtin, Builtin::SetField | Builtin::VectorSet | Builtin::VectorPush | Builtin::VectorMove)
}
