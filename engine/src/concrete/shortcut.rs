//! The commonest calls of primitives, answered inside the interpreter's loop.
//!
//! A shortcut either gives what the primitive's real meaning gives, or declines. It never fails.

use super::heap::Heap;
use super::value::Value::{self, Int, Pair, Real};
use crate::ir::Kinds;
use crate::primitives::{Meaning, Primitive};

#[derive(Clone, Copy)]
pub(super) enum Shortcut {
    None,
    Is(Kinds),
    Car,
    Cdr,
    Cadr,
    Cddr,
    Cons,
    Eqv,
    VectorRef,
    VectorLength,
    Zero,
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Modulo,
    Equal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Unequal,
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
    BitAnd,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
}

impl Shortcut {
    pub fn of(row: &Primitive) -> Self {
        match (row.name, row.meaning) {
            (_, Meaning::Test { yes, no }) if yes == no.complement() => Self::Is(yes),
            ("car", _) => Self::Car,
            ("cdr", _) => Self::Cdr,
            ("cadr", _) => Self::Cadr,
            ("cddr", _) => Self::Cddr,
            ("cons", _) => Self::Cons,
            ("eq?" | "eqv?", _) => Self::Eqv,
            ("vector-ref", _) => Self::VectorRef,
            ("vector-length", _) => Self::VectorLength,
            ("zero?", _) => Self::Zero,
            ("+", _) => Self::Add,
            ("-", _) => Self::Subtract,
            ("*", _) => Self::Multiply,
            ("/", _) => Self::Divide,
            ("quotient" | "%div_int", _) => Self::Quotient,
            ("remainder" | "%rem_int", _) => Self::Remainder,
            ("modulo" | "%mod_int", _) => Self::Modulo,
            ("=", _) => Self::Equal,
            ("<", _) => Self::Less,
            (">", _) => Self::Greater,
            ("<=", _) => Self::AtMost,
            (">=", _) => Self::AtLeast,
            ("%ne_int", _) => Self::Unequal,
            ("%add_int", _) => Self::WrappingAdd,
            ("%sub_int", _) => Self::WrappingSubtract,
            ("%mul_int", _) => Self::WrappingMultiply,
            ("%and_int", _) => Self::BitAnd,
            ("%add_float", _) => Self::FloatAdd,
            ("%sub_float", _) => Self::FloatSubtract,
            ("%mul_float", _) => Self::FloatMultiply,
            ("%div_float", _) => Self::FloatDivide,
            _ => Self::None,
        }
    }

    pub fn on(self, arguments: &[Value], heap: &mut Heap) -> Option<Value> {
        match *arguments {
            [a] => self.on_one(a, heap),
            [a, b] => self.on_two(a, b, heap),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn on_one(self, a: Value, heap: &Heap) -> Option<Value> {
        let pair = |value| if let Pair(pair) = value { Some(heap[pair]) } else { None };
        Some(match (self, a) {
            (Self::Is(kinds), _) => kinds.contains(heap.kind(a)).into(),
            (Self::Car, _) => pair(a)?.car,
            (Self::Cdr, _) => pair(a)?.cdr,
            (Self::Cadr, _) => pair(pair(a)?.cdr)?.car,
            (Self::Cddr, _) => pair(pair(a)?.cdr)?.cdr,
            (Self::Zero, Int(n)) => (n == 0).into(),
            (Self::VectorLength, Value::Vector(items)) => heap[items].len().into(),
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn on_two(self, a: Value, b: Value, heap: &mut Heap) -> Option<Value> {
        Some(match (self, a, b) {
            (Self::Cons, ..) => heap.cons(a, b),
            (Self::Eqv, ..) => heap.eqv(a, b).into(),
            (Self::VectorRef, Value::Vector(items), Int(index)) => *heap[items].get(usize::try_from(index).ok()?)?,
            (Self::Add, Int(a), Int(b)) => Int(a.checked_add(b)?),
            (Self::Subtract, Int(a), Int(b)) => Int(a.checked_sub(b)?),
            (Self::Multiply, Int(a), Int(b)) => Int(a.checked_mul(b)?),
            (Self::Quotient, Int(a), Int(b)) => Int(a.checked_div(b)?),
            (Self::Remainder, Int(a), Int(b)) => Int(a.checked_rem(b)?),
            (Self::Modulo, Int(a), Int(b @ 1..)) => Int(a.rem_euclid(b)),
            (Self::Unequal, Int(a), Int(b)) => (a != b).into(),
            (Self::WrappingAdd, Int(a), Int(b)) => Int(a.wrapping_add(b)),
            (Self::WrappingSubtract, Int(a), Int(b)) => Int(a.wrapping_sub(b)),
            (Self::WrappingMultiply, Int(a), Int(b)) => Int(a.wrapping_mul(b)),
            (Self::BitAnd, Int(a), Int(b)) => Int(a & b),
            (Self::Add | Self::FloatAdd, Real(a), Real(b)) => Real(a + b),
            (Self::Subtract | Self::FloatSubtract, Real(a), Real(b)) => Real(a - b),
            (Self::Multiply | Self::FloatMultiply, Real(a), Real(b)) => Real(a * b),
            (Self::Divide | Self::FloatDivide, Real(a), Real(b)) => Real(a / b),
            (_, Int(a), Int(b)) => self.compare(a, b)?.into(),
            (_, Real(a), Real(b)) => self.compare(a, b)?.into(),
            _ => return None,
        })
    }

    #[inline(always)]
    fn compare<T: PartialOrd>(self, a: T, b: T) -> Option<bool> {
        match self {
            Self::Equal => Some(a == b),
            Self::Less => Some(a < b),
            Self::Greater => Some(a > b),
            Self::AtMost => Some(a <= b),
            Self::AtLeast => Some(a >= b),
            _ => None,
        }
    }
}
