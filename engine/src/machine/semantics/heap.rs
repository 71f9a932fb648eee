//! Making, reading and writing pairs, vectors and records. Every write is weak: it adds to what a field holds.

use super::call::Arguments;
use super::{Memory, Step};
use crate::alloc::Slot;
use crate::domain::{Group, IntegerDomain, Interval, Risk, Value};
use crate::ir::{Filter, Kinds, Literal, PrimitiveId, RecordProcedureId, Role};
use crate::machine::address::{Addr, Scratch};
use crate::machine::fault::Reason;
use crate::machine::object::{Field, Object, Shape};
use crate::machine::store::{Operand, Source};
use crate::machine::tables::Sieve;
use crate::number::Number;
use crate::primitives::{self, Hazard};

/// The most elements of a list or a vector that get an address each.
pub const MAX_TUPLE: usize = 32;

impl<M: Memory> Step<'_, M> {
    /// Makes an object whose first fields hold `contents`.
    pub(super) fn allocate(&mut self, shape: Shape, part: usize, contents: &[Operand]) -> Operand {
        let (fields, object) = self.object(shape, part);
        for (&operand, index) in contents.iter().zip(0..) {
            self.copy(operand, fields.offset(index));
        }
        object
    }

    /// Makes a list of the arguments from index `from` on.
    pub(super) fn list(&mut self, arguments: Arguments, from: usize) -> Operand {
        let mut list = self.made_of(Kinds::NULL);
        for (index, &element) in arguments.operands.iter().enumerate().skip(from).rev() {
            let part = index.min(from + MAX_TUPLE);
            list = self.allocate(Shape::Pair, part, &[element, list]);
            if arguments.repeats && index + 1 == arguments.operands.len() {
                self.allocate(Shape::Pair, part, &[element, list]);
            }
        }
        list
    }

    pub(super) fn vector(&mut self, Arguments { operands, repeats, .. }: Arguments) -> Operand {
        if !repeats && operands.len() <= MAX_TUPLE {
            return self.allocate(Shape::Tuple(operands.len() as u32), 0, operands);
        }
        let length = if repeats { self.tables.values.of_kinds(Kinds::INTEGER) } else { self.integer(operands.len()) };
        let (fields, vector) = self.object(Shape::Vector, 0);
        operands.iter().for_each(|&element| self.copy(element, fields));
        self.join(fields.offset(1), length);
        vector
    }

    /// Only a literal length gives a tuple. One that came from the store might grow, and the shape cannot.
    pub(super) fn make_vector(&mut self, length: Operand, fill: Option<Operand>) -> Operand {
        let literal =
            if let Source::Value(value) = length.source { self.tables.values.sole_integer(value) } else { None };
        if let Some(length) = literal.filter(|&length| length <= MAX_TUPLE as i64) {
            let contents: Vec<_> = (0..length).filter_map(|_| fill).collect();
            return self.allocate(Shape::Tuple(length as u32), 0, &contents);
        }
        let (fields, vector) = self.object(Shape::Vector, 0);
        fill.into_iter().for_each(|fill| self.copy(fill, fields));
        self.memory.copy(self.tables, length, fields.offset(1), Sieve::Test(Filter::Kinds(Kinds::INTEGER)));
        vector
    }

    /// What `read` gives: one pair and one vector stand for all that it makes here.
    pub(super) fn datum(&mut self) -> Operand {
        let [(pair_fields, pair), (vector_fields, vector)] =
            [Shape::Pair, Shape::Vector].map(|shape| self.object(shape, 0));
        let [pair, vector] = [pair, vector].map(|object| self.value(object));
        let values = &mut self.tables.values;
        let [simple, end, length] =
            [Kinds::SIMPLE_DATUM, Kinds::EOF, Kinds::INTEGER].map(|kinds| values.of_kinds(kinds));
        let datum = [pair, vector].into_iter().fold(simple, |all, more| values.join(all, more));
        let result = values.join(datum, end);
        // Datum labels can make it circular, so the mark of a relinked pair is filled too.
        for field in [pair_fields, pair_fields.offset(1), pair_fields.offset(2), vector_fields] {
            self.join(field, datum);
        }
        self.join(vector_fields.offset(1), length);
        self.made(result)
    }

    pub(super) fn path(&mut self, primitive: PrimitiveId, mut pairs: Value, argument: Operand) {
        let steps = primitives::row(primitive).path();
        let last = steps.len() - 1;
        for (depth, takes_car) in steps.enumerate() {
            let field = if takes_car { Field::Car } else { Field::Cdr };
            if depth == last {
                return self.give_field(pairs, field);
            }
            let address = self.scratch(Scratch::Path(primitive, depth as u32));
            self.load(pairs, field, address);
            pairs = self.expect_part(primitive, Operand { span: argument.span, ..self.held_at(address) }, Kinds::PAIR);
            if pairs.is_nothing() {
                return;
            }
        }
    }

    pub(super) fn set_cdr(&mut self, tail: Operand, pairs: Value) -> Operand {
        let value = self.value(tail);
        if self.tables.values.may_be(value, Kinds::PAIR) {
            let mark = self.made_of(Kinds::TRUE);
            self.memory.store(self.tables, mark, pairs, Field::Relinked);
        }
        self.store(tail, pairs, Field::Cdr)
    }

    /// `vector-ref`, or with a third operand `vector-set!`.
    pub(super) fn index(&mut self, primitive: PrimitiveId, operands: &[Operand], vectors: Value, index: Value) {
        let Risk { may_fail, may_pass: may_fit } = self.index_risk(vectors, index);
        let index = self.tables.values.sole_integer(index);
        if may_fail {
            self.fail(Reason::Hazard { primitive, hazard: Hazard::Index, culprit: Some(operands[1]) });
        }
        let field = Field::Element(index.map(|index| u32::try_from(index).unwrap_or(u32::MAX)));
        match operands.get(2) {
            Some(&element) if may_fit => {
                let void = self.store(element, vectors, field);
                self.give(void);
            }
            None if may_fit => self.give_field(vectors, field),
            _ => {}
        }
    }

    /// Whether an index may miss or may fit some of the vectors.
    fn index_risk(&mut self, vectors: Value, index: Value) -> Risk {
        let index = self.tables.values.bounds(index).unwrap_or(Interval::ALL);
        let unknown = self.tables.values.vague(vectors).contains(Kinds::VECTOR);
        let mut risk = Risk { may_fail: unknown, may_pass: unknown };
        for vector in self.tables.values.objects(vectors, Group::Vector) {
            let length = match self.tables.objects.get(vector).shape() {
                Some(Shape::Tuple(length)) => Some(Interval::of(length.into())),
                _ if index == Interval::ALL => Some(Interval::ALL),
                _ => {
                    let length = self.memory.read(self.tables, self.tables.objects.field(vector, 1));
                    self.tables.values.bounds(length)
                }
            };
            risk = length.map_or(risk, |length| risk.or(Risk::of_index(index, length, 0)));
        }
        risk
    }

    pub(super) fn vector_length(&mut self, vectors: Value) {
        let landing = self.landing();
        if let Some(to) = landing.address {
            if self.tables.values.vague(vectors).contains(Kinds::VECTOR) {
                let length = self.length_from(0);
                self.join(to, length);
            }
            for vector in self.tables.values.objects(vectors, Group::Vector) {
                if let Some(Shape::Tuple(length)) = self.tables.objects.get(vector).shape() {
                    let length = self.integer(length as usize);
                    self.join(to, length);
                } else {
                    let sieve = self.length_sieve();
                    self.memory.flow(self.tables, self.tables.objects.field(vector, 1), to, sieve);
                }
            }
        }
        self.arrive(landing);
    }

    pub(super) fn record_procedure(&mut self, procedure: RecordProcedureId, operands: &[Operand]) {
        let definition = &self.code.record_procedures[procedure];
        let record_type = definition.record_type;
        let result = match &definition.role {
            Role::Construct(filled) => {
                let mut contents = vec![self.made_of(Kinds::VOID); self.code.record_types[record_type].fields.len()];
                filled.iter().zip(operands).for_each(|(&field, &operand)| contents[field as usize] = operand);
                self.allocate(Shape::Record { record_type, fields: contents.len() as u32 }, 0, &contents)
            }
            role => {
                let value = self.value(operands[0]);
                let [records, others] =
                    [true, false].map(|is| self.tables.sift(value, Sieve::Test(Filter::Record(record_type, is))));
                if !others.is_nothing() && !matches!(role, Role::Test) {
                    self.fail(Reason::WrongRecord { procedure, culprit: operands[0] });
                }
                match *role {
                    Role::Get(_) | Role::Set(_) if records.is_nothing() => return,
                    Role::Get(field) => return self.give_field(records, Field::Slot(record_type, field)),
                    Role::Set(field) => self.store(operands[1], records, Field::Slot(record_type, field)),
                    _ if value.is_nothing() => return,
                    _ if others.is_nothing() => self.made_of(Kinds::TRUE),
                    _ if records.is_nothing() => self.made_of(Kinds::FALSE),
                    _ => self.made_of(Kinds::BOOLEAN),
                }
            }
        };
        self.give(result);
    }

    pub(super) fn load(&mut self, objects: Value, field: Field, to: Addr) {
        if self.tables.values.vague(objects).contains(field.group().kind()) {
            let any = self.made_of(Kinds::ANY);
            self.copy(any, to);
        }
        self.memory.load(self.tables, objects, field, to);
    }

    /// Returns the result of an assignment.
    pub(super) fn store(&mut self, from: Operand, objects: Value, field: Field) -> Operand {
        if self.tables.values.vague(objects).contains(field.group().kind()) {
            self.escape(&[from], Kinds::all());
            self.expose_escaped_objects();
        }
        self.memory.store(self.tables, from, objects, field);
        self.made_of(Kinds::VOID)
    }

    pub(super) fn integer(&mut self, n: usize) -> Value {
        self.tables.values.of_literal(&Literal::Number(Number::Int(n as i64)))
    }

    fn give_field(&mut self, objects: Value, field: Field) {
        let landing = self.landing();
        if let Some(to) = landing.address {
            self.load(objects, field, to);
        }
        self.arrive(landing);
    }

    fn object(&mut self, shape: Shape, part: usize) -> (Addr, Operand) {
        let context = self.context_for(Slot::Object);
        let (fields, value) =
            self.tables.object(Object::Data { shape, site: self.state.point, part: part as u32, context });
        (fields, self.made(value))
    }
}
