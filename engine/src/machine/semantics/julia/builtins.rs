//! Which meaning each builtin has, and the meanings of those that only test or pass on values.

use smallvec::SmallVec;

use super::Argument;
use super::dispatch::Invocation;
use crate::domain::Value;
use crate::ir::{Filter, Kinds, PrimitiveId};
use crate::machine::fault::Reason;
use crate::machine::semantics::call::Arguments;
use crate::machine::semantics::{Memory, Step};
use crate::machine::tables::Sieve;
use crate::primitives::{self, Builtin, Equivalence, Meaning, Misuse};
use crate::types::{Sort, Truth, TypeId};

impl<M: Memory> Step<'_, M> {
    /// If `repeats`, the last argument stands for one or more.
    pub(super) fn julia_primitive(&mut self, primitive: PrimitiveId, arguments: &[Argument], repeats: bool) {
        let row = primitives::row(primitive);
        let (Meaning::Builtin(builtin), true) = (row.meaning, row.accepts(arguments.len())) else {
            let operands: SmallVec<[_; 4]> = arguments.iter().map(|argument| argument.operand).collect();
            return self.primitive(primitive, Arguments { repeats, ..Arguments::exactly(&operands) });
        };
        let call = |callee, keywords, arguments| Invocation { callee, keywords, arguments, repeats };
        match (builtin, arguments) {
            (Builtin::Second, &[_, second]) => self.give(second.operand),
            (Builtin::Identical, &[a, b]) => self.identical(a, b),
            (Builtin::ObjectId, _) => {
                let id = self.made_of(Kinds::INTEGER);
                self.give(id);
            }
            (Builtin::TypeAssert, &[value, ty]) => self.assert_type(value, ty),
            (Builtin::Defined, &[value, name]) => self.defined(value, name),
            (Builtin::Tuple, _) => self.make_tuples(arguments, repeats),
            (Builtin::NamedTuple | Builtin::WithField | Builtin::WithoutField, _) => {
                self.named_tuple(builtin, arguments)
            }
            (Builtin::New, &[ty, ref fields @ ..]) => self.new_instance(ty, fields, repeats),
            (Builtin::GetField | Builtin::VectorGet, &[object, key]) => self.get_field(primitive, object, key),
            (Builtin::SetField, &[object, key, value]) => self.set_field(object, key, value),
            (Builtin::IsAssigned, &[object, key]) => self.is_assigned(object, key),
            (Builtin::Vector | Builtin::VectorOf | Builtin::Vect, _) => self.make_vectors(builtin, arguments, repeats),
            (Builtin::VectorLength, &[vector]) => self.count_elements(vector),
            (Builtin::VectorSet | Builtin::VectorPush | Builtin::VectorResize | Builtin::VectorUndefine, _) => {
                self.change_vectors(primitive, builtin, arguments);
            }
            (Builtin::VectorMove, &[target, _, source, ..]) => self.move_elements(target, source),
            (Builtin::ItemType, &[next, iterator, fallback]) => self.item_type(next, iterator, fallback),
            (Builtin::Invoke, &[callee, keywords, ref rest @ ..]) => self.invoke(call(callee, Some(keywords), rest)),
            (Builtin::Splat, &[callee, keywords, ref pieces @ ..]) => self.splat(call(callee, Some(keywords), pieces)),
            (Builtin::Applicable, &[callee, ref rest @ ..]) => self.applicable(call(callee, None, rest)),
            (Builtin::Throw, &[exception]) => self.throw_exception(exception),
            (Builtin::Rethrow, &[exception, origin]) => self.rethrow(exception, origin),
            (Builtin::UnknownOf, &[ty]) => {
                for ty in self.terms(ty) {
                    let value = self.unknown_of(ty);
                    self.give_value(value);
                }
            }
            _ => self.reflect(builtin, arguments),
        }
    }

    pub(super) fn misuse(&mut self, misuse: Misuse, culprit: Argument) {
        self.fail(Reason::Misuse { misuse, culprit: culprit.operand });
    }

    /// Fails for each type of a value that surely fits none of the `wanted` types, or that may be anything.
    pub(super) fn expect_type(&mut self, value: Argument, wanted: &[TypeId]) {
        for class in self.split_by_type(value) {
            let types = &self.code.types;
            let fits = |&ty: &TypeId| {
                types.subtype(class.ty, ty) >= if types.has_unknown(ty) { Truth::Maybe } else { Truth::Yes }
            };
            if let (false, Some(&wanted)) = (wanted.iter().any(fits), wanted.first()) {
                self.misuse(Misuse::WrongType { actual: class.ty, wanted }, value);
            }
        }
    }

    fn assert_type(&mut self, value: Argument, ty: Argument) {
        let (wanted, held) = (self.terms(ty), self.value(value.operand));
        self.expect_type(value, &wanted);
        for ty in wanted {
            if !self.tables.within_type(held, ty, true).is_nothing() {
                self.give_parts([value.operand], Sieve::Test(Filter::Isa(ty, true)));
            }
        }
    }

    fn defined(&mut self, value: Argument, name: Argument) {
        let held = self.value(value.operand);
        let kinds = self.tables.values.kinds(held);
        if kinds.contains(Kinds::UNASSIGNED) {
            let name = self.terms(name).first().copied().unwrap_or(TypeId::UNKNOWN);
            self.misuse(Misuse::UndefinedVariable { name }, value);
        }
        if kinds.intersects(!Kinds::UNASSIGNED) {
            self.give_parts([value.operand], Sieve::Test(Filter::Kinds(!Kinds::UNASSIGNED)));
        }
    }

    fn identical(&mut self, a: Argument, b: Argument) {
        let mut answers = Kinds::empty();
        for case in self.cases(&[a, b], false) {
            let values = [case[0], case[1]].map(|argument| self.value(argument.operand));
            answers |= self.may_be_identical([case[0].ty, case[1].ty], values);
        }
        let answers = self.tables.values.of_kinds(answers);
        self.give_value(answers);
    }

    /// The answers of `===` on two values, each of one type.
    fn may_be_identical(&mut self, [x, y]: [TypeId; 2], [a, b]: [Value; 2]) -> Kinds {
        let types = &self.code.types;
        let shares_an_object =
            || self.tables.julia_objects(a).iter().any(|it| self.tables.julia_objects(b).contains(it));
        match types.equal(x, y) {
            Truth::No => Kinds::FALSE,
            Truth::Maybe => Kinds::BOOLEAN,
            _ if types.is_singleton(x) || types.instance(x).is_some() => Kinds::TRUE,
            _ if Kinds::of_type(x).is_some() => self.tables.values.compare(Equivalence::Equal, a, b),
            _ if types.sort(x) == Some(Sort::MutableStruct)
                && self.code.open_entry.is_none()
                && !shares_an_object() =>
            {
                Kinds::FALSE
            }
            _ => Kinds::BOOLEAN,
        }
    }
}
