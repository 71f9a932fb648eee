//! Unknown code and unknown values, in Julia.
//!
//! A package may add a method to any function of Base. So a call of Base on a value from unknown code is itself unknown
//! code. Such code keeps to the declared types of fields and elements, and changes nothing that is immutable.

use super::dispatch::Invocation;
use super::{Argument, Arguments};
use crate::domain::{ObjectId, Value};
use crate::ir::{Body, Kinds, Match, Method, MethodId};
use crate::machine::address::Addr;
use crate::machine::object::{Object, Shape};
use crate::machine::semantics::call::Link;
use crate::machine::semantics::{Memory, Step};
use crate::types::{Bindings, DeclId, Sort, TypeId};

/// An unknown value of a declared type is made of objects down to this depth, and below that of `any`.
const MAX_DEPTH: u32 = 4;

impl<M: Memory> Step<'_, M> {
    /// Takes this call to be unknown code.
    pub(super) fn guess<'a>(&mut self, arguments: impl IntoIterator<Item = &'a Argument>) {
        self.tables.typing.guessing[self.id] = true;
        self.call_unknown(&Vec::from_iter(arguments.into_iter().map(|argument| argument.operand)), Link::PLAIN);
    }

    pub(super) fn guess_if_any(&mut self, subject: Argument, others: &[Argument]) {
        let value = self.value(subject.operand);
        if self.tables.is_any(value) {
            self.guess(others.iter().chain([&subject]));
        }
    }

    /// Every value of a type.
    pub(super) fn unknown_of(&mut self, ty: TypeId) -> Value {
        self.unknown_within(ty, 0)
    }

    /// Lets unknown code read an object, and write to it what its type admits.
    pub(in crate::machine::semantics) fn expose_instance(&mut self, object: ObjectId) {
        let (types, ty) = (&self.code.types, self.tables.type_of(object));
        let fields = types.fields(ty).unwrap_or_default();
        for (index, address) in self.tables.objects.contents(object).enumerate() {
            self.copy(self.held_at(address), Addr::ESCAPED);
            let writable =
                fields.get(index).filter(|field| !field.is_const).map(|field| field.ty).or(types.element(ty));
            if let Some(admitted) = writable.filter(|_| types.sort(ty) == Some(Sort::MutableStruct)) {
                let any = self.tables.values.of_kinds(Kinds::ANY);
                let written = self.tables.within_type(any, admitted, true);
                self.join(address, written);
            }
        }
        if types.element(ty).is_some() {
            let length = self.any_length();
            self.copy(length, self.tables.objects.field(object, 1));
        }
    }

    /// Calls, with unknown arguments, the methods of what has escaped, and those that the program adds to Base.
    pub(in crate::machine::semantics) fn call_escaped_methods(&mut self, escaped: Value) {
        let (any, escaped) = (Argument::from(self.made_of(Kinds::ANY)), self.tables.values.known_part(escaped));
        for (id, method) in &self.code.methods.all {
            let signature = self.code.types.signature(method.signature);
            let Some(callee) = self.escaped_callee(method, signature.parameter(0).unwrap_or(TypeId::ANY), escaped)
            else {
                continue;
            };
            let may_get = |index| {
                let declared = signature.parameter(index).unwrap_or(TypeId::ANY);
                self.code.types.is_of_base(declared) || !self.tables.within_type(escaped, declared, true).is_nothing()
            };
            if (1..signature.required()).all(may_get) {
                self.call_with_unknowns(id, callee, any, (signature.required() - 1, signature.is_variadic()));
            }
        }
    }

    /// What unknown code may call a method on, if anything.
    fn escaped_callee(&mut self, method: &Method, declared: TypeId, escaped: Value) -> Option<Argument> {
        let is_closure = self.code.types.sort(declared) == Some(Sort::Closure);
        if self.code.types.is_of_base(declared) && !is_closure {
            return (!method.in_library).then(|| self.made_of(Kinds::ANY).into());
        }
        let callees = self.tables.within_type(escaped, declared, true);
        (!callees.is_nothing()).then(|| self.made(callees).into())
    }

    fn call_with_unknowns(
        &mut self,
        method: MethodId,
        callee: Argument,
        any: Argument,
        (required, variadic): (usize, bool),
    ) {
        let vars = self.code.types.signature(self.code.methods.all[method].signature).variables();
        let bindings: Bindings = vars.into_iter().map(|var| (var, TypeId::UNKNOWN)).collect();
        let (chosen, arguments) = (Match { method, bindings, is_sure: false }, Arguments::from_elem(any, required + 1));
        let call = Invocation { callee, keywords: Some(any), arguments: &arguments[1..], repeats: false };
        self.take_method(&chosen, call);
        if variadic && matches!(self.code.methods.all[method].body, Body::Clause { .. }) {
            self.take_method(&chosen, Invocation { arguments: &arguments, repeats: true, ..call });
        }
    }

    fn unknown_within(&mut self, ty: TypeId, depth: u32) -> Value {
        let types = &self.code.types;
        types.members(ty).into_iter().fold(Value::NOTHING, |all, member| {
            let one = match (Kinds::of_type(member), types.instance(member)) {
                (Some(kinds), _) => self.tables.values.of_kinds(kinds),
                (_, Some(instance)) => self.tables.object(Object::Type(instance)).1,
                _ => self.unknown_object(member, depth).unwrap_or_else(|| self.tables.values.of_kinds(Kinds::ANY)),
            };
            self.tables.values.join(all, one)
        })
    }

    /// Base's own structs keep invariants that their types do not state, so only these are made up: the user's structs,
    /// tuples, vectors, and types with one value.
    fn unknown_object(&mut self, ty: TypeId, depth: u32) -> Option<Value> {
        let types = &self.code.types;
        let fields =
            types.fields(ty).filter(|_| types.is_concrete(ty) && !types.has_unknown(ty) && depth < MAX_DEPTH)?;
        if let Some(element) = types.element(ty) {
            let (elements, length) = (self.unknown_within(element, depth + 1), self.any_length());
            return Some(self.sequence(ty, [self.made(elements)], length));
        }
        let is_tuple = matches!(types.head(ty), Some(DeclId::TUPLE | DeclId::NAMED_TUPLE));
        if types.sort(ty) == Some(Sort::Closure)
            || (self.code.types.is_of_base(ty) && !is_tuple && !types.is_singleton(ty))
        {
            return None;
        }
        let (first, object) = self.instance(Shape::Instance { ty, fields: fields.len() as u32 });
        for (field, index) in fields.iter().zip(0..) {
            let value = self.unknown_within(field.ty, depth + 1);
            self.join(first.offset(index), value);
        }
        Some(object)
    }
}
