//! Making tuples and named tuples. Their types follow from their elements', so each case makes an object of its own.

use std::rc::Rc;

use super::Argument;
use crate::domain::Value;
use crate::machine::object::Shape;
use crate::machine::semantics::{Memory, Step};
use crate::machine::store::Operand;
use crate::primitives::{Builtin, Misuse};
use crate::types::{DeclId, Parameter, Type, TypeId, Vararg};

/// The most elements of a tuple that get an address and a type each.
pub const MAX_ELEMENTS: usize = 16;

impl<M: Memory> Step<'_, M> {
    pub(super) fn make_tuples(&mut self, arguments: &[Argument], repeats: bool) {
        for case in self.cases(arguments, repeats) {
            let tuple = self.tuple(&case, case.last().copied().filter(|_| repeats));
            self.give(tuple.operand);
        }
    }

    /// A tuple of `elements`, each of one type, and of `rest` any number of times.
    pub(super) fn tuple(&mut self, elements: &[Argument], rest: Option<Argument>) -> Argument {
        let types = &self.code.types;
        let all = || elements.iter().chain(&rest);
        let element_types: Vec<_> = all().map(|element| types.runtime_type(element.ty)).collect();
        if rest.is_none() && elements.len() <= MAX_ELEMENTS {
            return self.construct(types.tuple(&element_types, None), elements.iter().map(|element| element.operand));
        }
        let is_uniform = element_types.iter().all(|&ty| ty == element_types[0]);
        let element = if is_uniform { element_types[0] } else { TypeId::UNKNOWN };
        let surely = &[element][..elements.len().min(1)];
        let ty = self.widened(types.tuple(surely, Some(Vararg { element, count: Some(TypeId::UNKNOWN) })));
        let count = self.integer(elements.len());
        let length = if rest.is_some() { self.any_length() } else { self.made(count) };
        let tuple = self.sequence(ty, all().map(|element| element.operand), length);
        Argument { ty, ..self.made(tuple).into() }
    }

    /// An object with one address for all its elements, and one for its length.
    pub(super) fn sequence(
        &mut self,
        ty: TypeId,
        elements: impl IntoIterator<Item = Operand>,
        length: Operand,
    ) -> Value {
        let (fields, object) = self.instance(Shape::Array(ty));
        elements.into_iter().for_each(|element| self.copy(element, fields));
        self.copy(length, fields.offset(1));
        object
    }

    pub(super) fn named_tuple(&mut self, builtin: Builtin, arguments: &[Argument]) {
        let (keys, added) =
            arguments[1..].split_at(if builtin == Builtin::WithField { 1 } else { arguments.len() - 1 });
        let names: Option<Vec<_>> = keys.iter().map(|&key| self.sole_name(key)).collect();
        for case in self.cases(&[&arguments[..1], added].concat(), false) {
            let (base, added) = (self.value(case[0].operand), case.get(1).copied());
            if self.tables.is_any(base) {
                self.guess(&case);
                continue;
            }
            let types = &self.code.types;
            let Some(fields) = names.as_ref().and_then(|names| builtin.rearrange(types, case[0].ty, names)) else {
                self.vague_named_tuple(case[0], added);
                continue;
            };
            let old = types.fields(case[0].ty).unwrap_or_default();
            let added_type = added.map_or(TypeId::UNKNOWN, |added| types.runtime_type(added.ty));
            let elements: Vec<_> = fields.iter().map(|(_, place)| place.map_or(added_type, |at| old[at].ty)).collect();
            let ty = types.named_tuple(fields.iter().map(|(name, _)| name.clone()).collect(), &elements);
            for object in self.tables.julia_objects(base) {
                let field = |at: usize| self.held_at(self.tables.objects.field(object, at as u32));
                let operands: Vec<_> =
                    fields.iter().filter_map(|(_, place)| place.map(field).or(added.map(|it| it.operand))).collect();
                let made = self.construct(ty, operands.into_iter());
                self.give(made.operand);
            }
        }
    }

    /// A named tuple whose names are not known holds all its elements at one address.
    fn vague_named_tuple(&mut self, base: Argument, added: Option<Argument>) {
        let types = &self.code.types;
        if !matches!(types.head(base.ty), Some(DeclId::TUPLE | DeclId::NAMED_TUPLE) | None) {
            return self.misuse(Misuse::NoInstances { ty: base.ty }, base);
        }
        let value = self.value(base.operand);
        let fields =
            self.tables.julia_objects(value).into_iter().flat_map(|object| self.tables.objects.contents(object));
        let elements: Vec<_> = fields.map(|field| self.held_at(field)).chain(added.map(|it| it.operand)).collect();
        let length = self.any_length();
        let made = self.sequence(types.named(DeclId::NAMED_TUPLE, &[TypeId::UNKNOWN; 2]), elements, length);
        self.give_value(made);
    }

    fn sole_name(&mut self, key: Argument) -> Option<Rc<str>> {
        let [only] = self.terms(key)[..] else { return None };
        if let Type::Value(Parameter::Symbol(name)) = self.code.types.get(only) { Some(name) } else { None }
    }
}
