//! Making structs, and reading and writing what objects hold. Every write is weak.

use smallvec::SmallVec;

use super::Argument;
use crate::domain::ObjectId;
use crate::ir::{Filter, Kinds, PrimitiveId};
use crate::machine::address::Addr;
use crate::machine::object::Shape;
use crate::machine::semantics::{Memory, Step};
use crate::machine::tables::Sieve;
use crate::primitives::{self, Misuse, Selection};
use crate::types::{DeclId, Sort, TypeId};

impl<M: Memory> Step<'_, M> {
    pub(super) fn new_instance(&mut self, ty: Argument, given: &[Argument], repeats: bool) {
        let mut wanted = vec![Vec::new(); given.len()];
        for term in self.terms(ty) {
            if term == TypeId::UNKNOWN {
                self.tables.typing.lost.insert(self.id);
                self.guess(given);
                continue;
            }
            let Some(fields) = self.code.types.fields_to_fill(term, given.len()) else {
                self.misuse(Misuse::NoInstances { ty: term }, ty);
                continue;
            };
            let (first, object) = self.instance(Shape::Instance { ty: term, fields: fields.len() as u32 });
            for (index, field) in fields.iter().enumerate() {
                let to = first.offset(index as u32);
                if let Some(value) = given.get(index).or(given.last().filter(|_| repeats)) {
                    self.memory.copy(self.tables, value.operand, to, Sieve::of_type(field.ty));
                }
                match wanted.get_mut(index) {
                    Some(wanted) => wanted.push(field.ty),
                    None => self.leave_out(field.ty, to),
                }
            }
            self.give_value(object);
        }
        given.iter().zip(wanted).for_each(|(&value, wanted)| self.expect_type(value, &wanted));
    }

    pub(super) fn get_field(&mut self, primitive: PrimitiveId, object: Argument, key: Argument) {
        let mut places = self.selected(object, key, true);
        places.extend(self.indexed(primitive, object, key).into_iter().map(|sequence| (sequence, 0)));
        let address = |(object, index): (ObjectId, usize)| self.tables.objects.field(object, index as u32);
        let addresses: SmallVec<[Addr; 4]> = places.into_iter().map(address).collect();
        if addresses.iter().any(|&address| self.may_be_unassigned(address)) {
            self.misuse(Misuse::UndefinedReference, object);
        }
        if !addresses.is_empty() {
            let operands: SmallVec<[_; 4]> = addresses.into_iter().map(|address| self.held_at(address)).collect();
            self.give_parts(operands, Sieve::Test(Filter::Kinds(!Kinds::UNASSIGNED)));
        }
        self.guess_if_any(object, &[]);
    }

    pub(super) fn set_field(&mut self, object: Argument, key: Argument, value: Argument) {
        let (types, mut wanted) = (&self.code.types, Vec::new());
        for (target, index) in self.selected(object, key, true) {
            let owner = self.tables.type_of(target);
            let field = types.fields(owner).and_then(|fields| fields.get(index).cloned());
            let Some(field) = field.filter(|field| !field.is_const && types.sort(owner) == Some(Sort::MutableStruct))
            else {
                let key = self.terms(key)[0];
                self.misuse(Misuse::Immutable { owner, key }, object);
                continue;
            };
            let to = self.tables.objects.field(target, index as u32);
            self.memory.copy(self.tables, value.operand, to, Sieve::of_type(field.ty));
            wanted.push(field.ty);
        }
        self.expect_type(value, &wanted);
        if !wanted.is_empty() {
            self.give(value.operand);
        }
        self.guess_if_any(object, &[value]);
    }

    pub(super) fn is_assigned(&mut self, object: Argument, key: Argument) {
        let keys = self.terms(key);
        let mut answers = Kinds::empty();
        for class in self.split_by_type(object) {
            let is_sequence = self.code.types.element(class.ty).is_some();
            let may_miss = |&key: &TypeId| {
                primitives::select(&self.code.types, class.ty, key).is_none_or(|it| it.misuse.is_some())
            };
            answers |= match keys.iter().any(may_miss) {
                true if is_sequence || self.code.types.has_unknown(class.ty) => Kinds::BOOLEAN,
                true => Kinds::FALSE,
                false => Kinds::empty(),
            };
        }
        for (object, index) in self.selected(object, key, false) {
            let is_doubtful = self.may_be_unassigned(self.tables.objects.field(object, index as u32));
            answers |= if is_doubtful { Kinds::BOOLEAN } else { Kinds::TRUE };
        }
        let answers = self.tables.values.of_kinds(answers);
        self.give_value(answers);
    }

    /// The fields that a key may pick in the objects that have an address for each. If `fails`, a miss is a failure.
    fn selected(&mut self, object: Argument, key: Argument, fails: bool) -> SmallVec<[(ObjectId, usize); 4]> {
        let (types, held, mut found) = (&self.code.types, self.value(object.operand), SmallVec::new());
        let (objects, keys) = (self.tables.julia_objects(held), self.terms(key));
        let key_value = self.value(key.operand);
        let is_named = self.tables.values.kinds(key_value).contains(Kinds::SYMBOL);
        let may_be_placed = self.tables.values.may_be(key_value, Kinds::INTEGER);
        for (owner, &key) in
            self.tables.known_types(held).into_iter().flat_map(|ty| keys.iter().map(move |key| (ty, key)))
        {
            let is_sequence = types.element(owner).is_some()
                || (types.head(owner) == Some(DeclId::TUPLE) && types.fields(owner).is_none());
            let selection = primitives::select(types, owner, key).filter(|_| !is_sequence || is_named);
            let Some(Selection { fields, misuse }) = selection else { continue };
            for &object in objects.iter().filter(|&&object| self.tables.type_of(object) == owner) {
                found.extend(fields.clone().map(|index| (object, index)));
            }
            let by_name = (key == TypeId::UNKNOWN && is_named).then_some(Misuse::NoField { owner, key });
            let misuse = misuse.filter(|_| key != TypeId::UNKNOWN || may_be_placed);
            misuse.into_iter().chain(by_name).filter(|_| fails).for_each(|misuse| self.misuse(misuse, object));
        }
        found
    }

    /// Julia leaves arbitrary bits in a scalar field that `new` does not fill.
    fn leave_out(&mut self, ty: TypeId, field: Addr) {
        let bits = Kinds::INTEGER | Kinds::REAL | Kinds::BOOLEAN | Kinds::CHAR;
        let kinds = match Kinds::of_type(ty) {
            Some(kinds) if bits.contains(kinds) => kinds,
            _ if ty == TypeId::UNKNOWN => bits | Kinds::UNASSIGNED,
            _ => Kinds::UNASSIGNED,
        };
        let value = self.tables.values.of_kinds(kinds);
        self.join(field, value);
    }

    fn may_be_unassigned(&mut self, address: Addr) -> bool {
        let value = self.memory.read(self.tables, address);
        self.tables.values.kinds(value).contains(Kinds::UNASSIGNED)
    }
}
