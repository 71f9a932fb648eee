//! The values of a real run, and the objects that they name.
//!
//! A [`Value`] is two words and is copied freely. An exact integer that fits 64 bits is always [`Value::Int`], and an
//! inexact real always [`Value::Real`].

use smallvec::SmallVec;

use super::heap::{
    BytevectorId, CellId, ClosureId, FaultId, InstanceId, NumberId, PairId, PortId, RecordId, StringId, TextId,
    VectorId,
};
use super::stack::Continuation;
use crate::ir::{FunctionId, PrimitiveId, RecordProcedureId, RecordTypeId};
use crate::source::Symbol;
use crate::types::TypeId;

/// `==` compares representations. [`super::Heap::eqv`] is the language's identity.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Value {
    /// What a variable holds until its definition has run. No program ever sees it.
    Undefined,
    Void,
    Null,
    Eof,
    Boolean(bool),
    Int(i64),
    Real(f64),
    Char(char),
    Symbol(Symbol),
    Number(NumberId),
    Pair(PairId),
    String(StringId),
    /// A string of Julia: UTF-8, and never changed.
    Text(TextId),
    Vector(VectorId),
    Bytevector(BytevectorId),
    Record(RecordId),
    Port(PortId),
    Primitive(PrimitiveId),
    Closure(ClosureId),
    /// An instance of a library procedure. All instances of one procedure have the same `definition`.
    Library {
        function: FunctionId,
        definition: u32,
    },
    RecordProcedure(RecordProcedureId, Generation),
    Continuation(Continuation),
    /// No values, or several.
    Values(VectorId),
    /// A Julia struct, tuple or named tuple, unless its type has just one value.
    Instance(InstanceId),
    /// A Julia vector.
    Array(InstanceId),
    /// The one value of a Julia type.
    Singleton(TypeId),
    Type(TypeId),
    Fault(FaultId),
    /// The home of an assigned variable. Only frames and closures hold one.
    Cell(CellId),
}

/// Tells apart the types that one `define-record-type` makes when it runs more than once.
pub(crate) type Generation = u32;

#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub car: Value,
    pub cdr: Value,
}

pub(crate) struct Closure {
    pub function: FunctionId,
    pub captures: SmallVec<[Value; 3]>,
}

pub(crate) struct Record {
    pub record_type: RecordTypeId,
    pub generation: Generation,
    pub fields: SmallVec<[Value; 3]>,
}

impl Value {
    pub const FALSE: Self = Self::Boolean(false);

    pub fn is_true(self) -> bool {
        !matches!(self, Self::Boolean(false))
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Boolean(truth)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Int(count as i64)
    }
}

impl From<u8> for Value {
    fn from(byte: u8) -> Self {
        Self::Int(byte.into())
    }
}

impl From<char> for Value {
    fn from(c: char) -> Self {
        Self::Char(c)
    }
}
