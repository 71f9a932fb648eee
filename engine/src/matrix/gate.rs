//! The functions on values that become sieves.

use crate::domain::{Group, Value};
use crate::ir::{Filter, Kinds, RecordTypeId};
use crate::machine::object::{Object, Shape};
use crate::machine::tables::{Sieve, Tables};

/// Each distributes over union, and treats all the objects of a [`Class`] alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gate {
    Sift(Sieve),
    /// Gives `any` for an object of these kinds that comes from unknown code.
    Unknown(Kinds),
    /// Keeps the vectors that may have an element.
    Indexable,
}

/// All that a [`Gate`] can see of an object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Class {
    group: Group,
    record_type: Option<RecordTypeId>,
    is_empty: bool,
}

impl Gate {
    pub fn kinds(kinds: Kinds) -> Self {
        Self::Sift(Sieve::Test(Filter::Kinds(kinds)))
    }

    pub fn record(record_type: RecordTypeId, is: bool) -> Self {
        Self::Sift(Sieve::Test(Filter::Record(record_type, is)))
    }

    pub fn apply(self, tables: &mut Tables, value: Value) -> Value {
        match self {
            Self::Sift(sieve) => tables.sift(value, sieve),
            Self::Unknown(kinds) if tables.values.vague(value).intersects(kinds) => tables.values.of_kinds(Kinds::ANY),
            Self::Unknown(_) => Value::NOTHING,
            Self::Indexable => {
                let vectors = tables.values.restrict(value, Kinds::VECTOR);
                tables.values.retain(vectors, Group::Vector, |id| !Class::of(tables.objects.get(id)).is_empty)
            }
        }
    }
}

impl Class {
    pub fn of(object: Object) -> Self {
        let is_empty = object.shape() == Some(Shape::Tuple(0));
        Self { group: object.group(), record_type: object.record_type(), is_empty }
    }
}
