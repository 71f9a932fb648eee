//! The part of the transition relation that only Julia needs: dispatch, exceptions and the builtins.
//!
//! A call is taken apart into *cases*, one for each combination of its arguments' types, and dispatch is exact on each.

mod builtins;
mod dispatch;
mod exceptions;
mod fields;
mod methods;
mod reflection;
mod splat;
mod tuples;
mod unknown;
mod vectors;

use smallvec::{SmallVec, smallvec};

pub(crate) use tuples::MAX_ELEMENTS;

use super::{Memory, Step};
use crate::alloc::Slot;
use crate::domain::Value;
use crate::ir::{self, Atom, ConstantId};
use crate::machine::address::Addr;
use crate::machine::object::{Object, Shape};
use crate::machine::store::{Operand, Source};
use crate::machine::tables::Sieve;
use crate::types::TypeId;

/// The most cases that a call is taken apart into. Past it, the most varied arguments are left whole.
const MAX_CASES: usize = 256;

/// An operand of a call.
#[derive(Clone, Copy)]
struct Argument {
    operand: Operand,
    /// Within a case, the type of all that the operand holds.
    ty: TypeId,
    /// A field's name or place is taken from the program's text, so that it is known whatever the domain.
    constant: Option<ConstantId>,
}

type Arguments = SmallVec<[Argument; 4]>;

impl From<Operand> for Argument {
    fn from(operand: Operand) -> Self {
        Self { operand, ty: TypeId::UNKNOWN, constant: None }
    }
}

impl<M: Memory> Step<'_, M> {
    pub(super) fn julia_application(&mut self, callee: ir::Operand, arguments: &[ir::Operand]) {
        let arguments: Arguments = arguments.iter().map(|&argument| self.argument(argument)).collect();
        let callee = self.argument(callee);
        self.invoke(dispatch::Invocation { callee, keywords: None, arguments: &arguments, repeats: false });
    }

    fn argument(&mut self, operand: ir::Operand) -> Argument {
        let constant = if let Atom::Constant(constant) = operand.atom { Some(constant) } else { None };
        Argument { constant, ..self.operand(operand).into() }
    }

    /// One part of an argument for each of its types.
    fn split_by_type(&mut self, argument: Argument) -> Arguments {
        let value = self.value(argument.operand);
        let part = |step: &mut Self, ty| {
            let source = match argument.operand.source {
                Source::Address(address) if ty != TypeId::UNKNOWN => Source::Class(address, ty),
                Source::Value(value) => Source::Value(step.tables.of_class(value, ty)),
                already_split => already_split,
            };
            Argument { operand: Operand { source, ..argument.operand }, ty, ..argument }
        };
        self.tables.classes(value).iter().map(|&ty| part(self, ty)).collect()
    }

    /// If `repeats`, the last argument stands for several, which may differ in type, so it is not taken apart.
    fn cases(&mut self, arguments: &[Argument], repeats: bool) -> SmallVec<[Arguments; 1]> {
        let mut choices: SmallVec<[Arguments; 4]> = arguments.iter().map(|&it| self.split_by_type(it)).collect();
        let whole = |index: usize| smallvec![Argument { ty: TypeId::UNKNOWN, ..arguments[index] }];
        if repeats && choices.last().is_some_and(|last| last.len() > 1) {
            choices[arguments.len() - 1] = whole(arguments.len() - 1);
        }
        combinations(choices, whole)
    }

    fn widened(&mut self, ty: TypeId) -> TypeId {
        self.tables.widen(self.state.point, self.user_call().0.0, ty)
    }

    /// Returns the address of the object's first field, and the value that holds it alone.
    fn instance(&mut self, shape: Shape) -> (Addr, Value) {
        let context = self.context_for(Slot::Object);
        self.tables.object(match shape {
            Shape::Instance { ty, fields: 0 } if self.code.types.is_singleton(ty) => Object::Singleton(ty),
            _ => Object::Data { shape, site: self.state.point, part: 0, context },
        })
    }

    /// Makes an object of a type that has just been put together, and so may need widening.
    fn construct(&mut self, ty: TypeId, fields: impl ExactSizeIterator<Item = Operand>) -> Argument {
        let ty = self.widened(ty);
        let (first, object) = self.instance(Shape::Instance { ty, fields: fields.len() as u32 });
        fields.zip(0..).for_each(|(field, index)| self.copy(field, first.offset(index)));
        Argument { ty, ..self.made(object).into() }
    }

    fn give_value(&mut self, value: Value) {
        if !value.is_nothing() {
            self.give(self.made(value));
        }
    }

    /// Gives the part of each operand that passes a sieve. With no operands the result is nothing, yet the run goes on.
    fn give_parts(&mut self, operands: impl IntoIterator<Item = Operand>, sieve: Sieve) {
        let landing = self.landing();
        if let Some(to) = landing.address {
            operands.into_iter().for_each(|operand| self.memory.copy(self.tables, operand, to, sieve));
        }
        self.arrive(landing);
    }
}

/// Every way to pick one of each list of choices. While there are too many, the longest list is made `coarse`.
fn combinations<T: Copy>(
    mut choices: SmallVec<[SmallVec<[T; 4]>; 4]>,
    coarse: impl Fn(usize) -> SmallVec<[T; 4]>,
) -> SmallVec<[SmallVec<[T; 4]>; 1]> {
    let count =
        |choices: &[SmallVec<[T; 4]>]| choices.iter().fold(1_usize, |count, one| count.saturating_mul(one.len()));
    if count(&choices) > MAX_CASES {
        let mut shortest_first: Vec<_> = (0..choices.len()).collect();
        shortest_first.sort_by_key(|&index| choices[index].len());
        let mut kept = 1;
        for index in shortest_first {
            if kept * choices[index].len() > MAX_CASES {
                choices[index] = coarse(index);
            }
            kept *= choices[index].len();
        }
    }
    let pick = |mut rest: usize| {
        let next = |choice: &SmallVec<[T; 4]>| {
            let picked = choice[rest % choice.len()];
            rest /= choice.len();
            picked
        };
        choices.iter().map(next).collect()
    };
    (0..count(&choices)).map(pick).collect()
}
