//! Calls of primitives: the checks that their rows ask for, and the dispatch on their meaning.

use smallvec::SmallVec;

use super::call::Arguments;
use super::{Memory, Step};
use crate::domain::{Group, Value};
use crate::ir::{Filter, Kinds, PrimitiveId};
use crate::machine::address::{Addr, Scratch, Walker};
use crate::machine::fault::Reason;
use crate::machine::object::{Field, Object, Shape};
use crate::machine::store::Operand;
use crate::machine::tables::Sieve;
use crate::primitives::{self, Hazard, Meaning, Operator, Primitive};

impl<M: Memory> Step<'_, M> {
    pub(super) fn primitive(&mut self, primitive: PrimitiveId, arguments: Arguments) {
        let (row, operands) = (primitives::row(primitive), arguments.operands);
        if !row.accepts(operands.len()) {
            let (_, callee) = self.tables.object(Object::Primitive(primitive));
            return self.fail_arity(self.tables.values.objects(callee, Group::Operator)[0], arguments);
        }
        let Some(values) = self.checked(primitive, operands) else { return };
        let mut scalar = Value::NOTHING;
        if !row.hazards.is_empty() || row.meaning.is_scalar() {
            let outcome = self.tables.values.apply(primitive, &values, arguments.repeats);
            for hazard in outcome.hazards {
                self.fail(Reason::Hazard { primitive, hazard, culprit: culprit(row, hazard, operands) });
            }
            self.check_port_is_open(primitive, operands, &values);
            scalar = self.square(primitive, &values).unwrap_or(outcome.value);
            if scalar.is_nothing() {
                return;
            }
        }
        let result = match row.meaning {
            Meaning::Control(control) => return self.control(control, arguments),
            Meaning::Path => return self.path(primitive, values[0], operands[0]),
            Meaning::VectorRef | Meaning::VectorSet => return self.index(primitive, operands, values[0], values[1]),
            Meaning::VectorLength => return self.vector_length(values[0]),
            Meaning::Walk { elements, gives } => {
                return self.consume(primitive, operands[0], values[0], elements, gives);
            }
            Meaning::Cons => self.allocate(Shape::Pair, 0, operands),
            Meaning::List => self.list(arguments, 0),
            Meaning::Vector => self.vector(arguments),
            Meaning::MakeVector => {
                let fill = operands.get(1).copied().unwrap_or_else(|| self.made_of(Kinds::VOID));
                self.make_vector(operands[0], Some(fill))
            }
            Meaning::BlankVector => self.make_vector(operands[0], None),
            Meaning::SetCar => self.store(operands[1], values[0], Field::Car),
            Meaning::SetCdr => self.set_cdr(operands[1], values[0]),
            Meaning::Read => self.datum(),
            Meaning::Close => self.close(operands[0]),
            Meaning::Identity => operands[0],
            Meaning::Values if operands.len() == 1 => operands[0],
            Meaning::Values => {
                self.allocate(Shape::Values { count: operands.len() as u32, repeats: arguments.repeats }, 0, operands)
            }
            _ => self.made(scalar),
        };
        self.give(result);
    }

    /// The value of something inside an argument, which ought to be of the `wanted` kinds.
    pub(super) fn expect_part(&mut self, primitive: PrimitiveId, part: Operand, wanted: Kinds) -> Value {
        self.expect(primitive, part, wanted, true)
    }

    #[inline]
    fn expect(&mut self, primitive: PrimitiveId, culprit: Operand, wanted: Kinds, is_part: bool) -> Value {
        let value = self.value(culprit);
        if wanted.contains(self.tables.values.kinds(value)) {
            return value;
        }
        self.fail(Reason::WrongKind { primitive, culprit, wanted, is_part });
        self.tables.values.restrict(value, wanted)
    }

    /// The part of each argument that is of the right kind, or `None` if an argument has no such part.
    /// Arguments that the primitive merely passes on are not read, so their growth does not run this state again.
    fn checked(&mut self, primitive: PrimitiveId, operands: &[Operand]) -> Option<SmallVec<[Value; 4]>> {
        let row = primitives::row(primitive);
        let (mut values, mut passes) = (SmallVec::<[Value; 4]>::new(), true);
        for (index, &operand) in operands.iter().enumerate() {
            if row.looks_at(index) {
                values.push(self.expect(primitive, operand, row.parameter(index), false));
                passes &= !values[index].is_nothing();
            } else {
                values.push(Value::NOTHING);
            }
        }
        passes.then_some(values)
    }

    fn consume(&mut self, primitive: PrimitiveId, list: Operand, lists: Value, elements: Kinds, gives: Kinds) {
        let (tails, may_end) = self.walk(primitive, list, Walker::Primitive);
        if !elements.is_all() {
            let heads = self.heads(tails, Scratch::Elements(Walker::Primitive));
            self.expect_part(primitive, heads, elements);
        }
        if may_end {
            let least = i64::from(!self.tables.values.may_be(lists, Kinds::NULL));
            let result =
                if gives == Kinds::INTEGER { self.length_from(least) } else { self.tables.values.of_kinds(gives) };
            self.give(self.made(result));
        }
    }

    /// The library closes a port only when it is done with it.
    fn close(&mut self, port: Operand) -> Operand {
        if !self.code.function_at(self.state.point).in_library {
            self.memory.copy(self.tables, port, Addr::CLOSED_PORTS, Sieve::Test(Filter::Kinds(Kinds::PORT)));
        }
        self.made_of(Kinds::VOID)
    }

    fn check_port_is_open(&mut self, primitive: PrimitiveId, operands: &[Operand], values: &[Value]) {
        let row = primitives::row(primitive);
        if !row.hazards.contains(&Hazard::Port) || matches!(row.meaning, Meaning::Close) {
            return;
        }
        for (&operand, &value) in operands.iter().zip(values) {
            let ports = self.tables.values.kinds(value) & Kinds::PORT;
            if !ports.is_empty() {
                let closed = self.memory.read(self.tables, Addr::CLOSED_PORTS);
                if self.tables.values.may_be(closed, ports) {
                    self.fail(Reason::Hazard { primitive, hazard: Hazard::Port, culprit: Some(operand) });
                }
            }
        }
    }
}

/// The argument that a hazard is about.
fn culprit(row: &Primitive, hazard: Hazard, operands: &[Operand]) -> Option<Operand> {
    match hazard {
        Hazard::Within(place, ..) => operands.get(place).copied(),
        Hazard::ExactZero if matches!(row.meaning, Meaning::Arithmetic(Operator::Power)) => operands.first().copied(),
        Hazard::Zero | Hazard::ExactZero | Hazard::Overflow if operands.len() <= 2 => operands.last().copied(),
        _ if operands.len() == 1 => Some(operands[0]),
        _ => None,
    }
}
