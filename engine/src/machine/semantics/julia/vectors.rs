//! Julia's vectors. Each has one address for all its elements, and one for every length that it ever has.

use smallvec::SmallVec;

use super::Argument;
use crate::domain::{Group, IntegerDomain, Interval, ObjectId, Risk};
use crate::ir::{Constant, Kinds, Literal, PrimitiveId};
use crate::machine::address::Scratch;
use crate::machine::fault::Reason;
use crate::machine::object::Object;
use crate::machine::semantics::{Memory, Step};
use crate::machine::store::Operand;
use crate::machine::tables::Sieve;
use crate::number::Number;
use crate::primitives::{Builtin, Hazard, Misuse};
use crate::types::{DeclId, TypeId};

impl<M: Memory> Step<'_, M> {
    pub(super) fn make_vectors(&mut self, builtin: Builtin, arguments: &[Argument], repeats: bool) {
        let (element_types, elements) = match builtin {
            Builtin::Vect => {
                let classes = self.split_by_type(arguments[0]);
                (classes.iter().map(|class| self.code.types.runtime_type(class.ty)).collect(), arguments)
            }
            Builtin::VectorOf => (self.terms(arguments[0]), &arguments[1..]),
            _ => (self.terms(arguments[0]), &[][..]),
        };
        let length = match builtin {
            Builtin::Vector => self.length_asked(arguments[1]),
            _ if repeats => self.any_length(),
            _ => {
                let count = self.integer(elements.len());
                self.made(count)
            }
        };
        for element in element_types {
            let ty = self.widened(self.code.types.vector(element));
            let vector = self.sequence(ty, elements.iter().map(|element| element.operand), length);
            self.give_value(vector);
        }
    }

    pub(super) fn count_elements(&mut self, vector: Argument) {
        let held = self.value(vector.operand);
        let vectors = self.tables.values.objects(held, Group::Vector);
        let lengths: SmallVec<[_; 4]> =
            vectors.iter().map(|&it| self.held_at(self.tables.objects.field(it, 1))).collect();
        if !lengths.is_empty() {
            let sieve = self.length_sieve();
            self.give_parts(lengths, sieve);
        }
        self.guess_if_any(vector, &[]);
    }

    pub(super) fn change_vectors(&mut self, primitive: PrimitiveId, builtin: Builtin, arguments: &[Argument]) {
        let (vector, second, held) = (arguments[0], arguments[1], self.value(arguments[0].operand));
        let all = self.tables.values.objects(held, Group::Vector);
        let (vectors, element, length) = match builtin {
            Builtin::VectorSet => (self.indexed(primitive, vector, arguments[2]), Some(second.operand), None),
            Builtin::VectorUndefine => {
                (self.indexed(primitive, vector, second), Some(self.made_of(Kinds::UNASSIGNED)), None)
            }
            Builtin::VectorPush => (all, Some(second.operand), Some(self.any_length())),
            _ => (all, None, Some(self.length_asked(second))),
        };
        for &target in &vectors {
            element.inspect(|&element| self.add_element(target, element));
            length.inspect(|&length| self.copy(length, self.tables.objects.field(target, 1)));
        }
        if !vectors.is_empty() {
            self.give(vector.operand);
        }
        self.guess_if_any(vector, &arguments[1..]);
    }

    pub(super) fn move_elements(&mut self, target: Argument, source: Argument) {
        let [targets, sources] = [target, source].map(|vectors| {
            let held = self.value(vectors.operand);
            self.tables.values.objects(held, Group::Vector)
        });
        for (&into, &from) in targets.iter().flat_map(|into| sources.iter().map(move |from| (into, from))) {
            self.add_element(into, self.held_at(self.tables.objects.field(from, 0)));
        }
        self.give(target.operand);
    }

    /// The objects with one address for their elements that a key may fit. It fails where it may not.
    pub(super) fn indexed(
        &mut self,
        primitive: PrimitiveId,
        object: Argument,
        key: Argument,
    ) -> SmallVec<[ObjectId; 8]> {
        let (held, keys) = (self.value(object.operand), self.value(key.operand));
        let mut sequences = self.tables.values.objects(held, Group::Vector);
        let index = match key.constant.map(|constant| &self.code.constants[constant]) {
            Some(&Constant::Literal(Literal::Number(Number::Int(index)))) => Some(Interval::of(index)),
            _ => self.tables.values.bounds(keys),
        };
        sequences.retain(|&mut sequence| {
            let owner = self.tables.type_of(sequence);
            let has_names = self.code.types.head(owner) == Some(DeclId::NAMED_TUPLE);
            if self.tables.values.may_be(keys, Kinds::SYMBOL) && self.code.types.element(owner).is_none() {
                self.misuse(Misuse::NoField { owner, key: TypeId::UNKNOWN }, object);
            }
            let length = self.memory.read(self.tables, self.tables.objects.field(sequence, 1));
            let Some((index, length)) = index.zip(self.tables.values.bounds(length)) else {
                return has_names && !keys.is_nothing();
            };
            let risk = Risk::of_index(index, length, 1);
            if risk.may_fail {
                self.fail(Reason::Hazard { primitive, hazard: Hazard::Index, culprit: Some(key.operand) });
            }
            risk.may_pass
        });
        sequences
    }

    /// Gives the type of each first item. Where there is none, the fallback must wait until nothing else can happen,
    /// since an item may yet turn up: the machine then says so at a scratch address.
    pub(super) fn item_type(&mut self, next: Argument, iterator: Argument, fallback: Argument) {
        let (held, mut found) = (self.value(next.operand), Vec::new());
        for step in self.tables.julia_objects(held) {
            let Some(first) = self.tables.objects.contents(step).next() else { continue };
            let item = self.memory.read(self.tables, first);
            found.extend(self.tables.classes(item).iter().map(|&class| self.code.types.runtime_type(class)));
        }
        found.extend(self.tables.is_any(held).then_some(TypeId::UNKNOWN));
        let given_up = self.scratch(Scratch::NoItems);
        if !self.memory.read(self.tables, given_up).is_nothing() {
            self.give(fallback.operand);
        } else if found.is_empty() && !held.is_nothing() {
            self.tables.typing.inferring.insert(self.id);
        } else {
            self.tables.typing.inferring.shift_remove(&self.id);
        }
        for class in self.split_by_type(iterator) {
            let key = (self.user_call().0.0, class.ty);
            self.tables.typing.items.entry(key).or_default().extend(&found);
        }
        for ty in found {
            let (_, ty) = self.tables.object(Object::Type(ty));
            self.give_value(ty);
        }
    }

    fn add_element(&mut self, vector: ObjectId, element: Operand) {
        let admits = self.code.types.element(self.tables.type_of(vector)).map_or(Sieve::All, Sieve::of_type);
        self.memory.copy(self.tables, element, self.tables.objects.field(vector, 0), admits);
    }

    /// A negative length gives an empty vector.
    fn length_asked(&mut self, length: Argument) -> Operand {
        let value = self.value(length.operand);
        let length = match self.tables.values.bounds(value) {
            Some(asked) if asked.within(Interval::NATURAL) != Some(asked) => {
                self.tables.values.of_bounds(asked.within(Interval::NATURAL).unwrap_or(Interval::of(0)))
            }
            _ => return length.operand,
        };
        self.made(length)
    }

    pub(super) fn any_length(&mut self) -> Operand {
        let length = self.length_from(0);
        self.made(length)
    }
}
