//! Abstract objects, and where their fields are.

use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::address::{Addr, Addresses, Place};
use super::fault::FaultId;
use super::state::{ContextId, EnvId, KontId, StateId};
use crate::domain::{Group, ObjectId, Value, Values};
use crate::ir::{FunctionId, Point, PrimitiveId, RecordProcedureId, RecordTypeId, World};
use crate::types::TypeId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Object {
    /// `part` tells apart the objects that one instruction makes.
    Data {
        shape: Shape,
        site: Point,
        part: u32,
        context: ContextId,
    },
    Closure {
        function: FunctionId,
        env: EnvId,
        context: ContextId,
    },
    Primitive(PrimitiveId),
    RecordProcedure(RecordProcedureId),
    /// A Julia type, as a value.
    Type(TypeId),
    /// The one value of a Julia type.
    Singleton(TypeId),
    /// Which of a Julia program's methods are defined.
    World(World),
    /// Returns its argument from an activation.
    Continuation(KontId),
    /// A state that waits for a callee. One that has failed, and so called a handler, never `resumes`.
    Frame {
        state: StateId,
        resumes: bool,
    },
    Fault(FaultId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Its fields are the car, the cdr, and a mark that is set once the cdr may lead round in a circle.
    Pair,
    /// A short vector of known length, with a field for each element.
    Tuple(u32),
    /// Any other vector. Its fields are all its elements, and its length.
    Vector,
    Record {
        record_type: RecordTypeId,
        fields: u32,
    },
    /// A Julia struct, tuple or named tuple.
    Instance {
        ty: TypeId,
        fields: u32,
    },
    /// A Julia vector, or a tuple whose length is unknown or great. Its fields are those of a [`Self::Vector`].
    Array(TypeId),
    /// Multiple values. If `repeats`, the last stands for one or more.
    Values {
        count: u32,
        repeats: bool,
    },
}

/// Which fields of an object to read or write.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Field {
    Car,
    Cdr,
    Relinked,
    /// The element of a vector at a known index, or at any.
    Element(Option<u32>),
    /// A field of the records of one type.
    Slot(RecordTypeId, u32),
    /// The field at this place, from 0, of a Julia struct or tuple.
    Member(u32),
}

#[derive(Clone, Default)]
pub struct Objects {
    /// With the address of each one's first field, and the value that holds it alone.
    all: IndexMap<Object, (Addr, Value), FxBuildHasher>,
}

impl Shape {
    pub fn fields(self) -> u32 {
        match self {
            Self::Pair => 3,
            Self::Vector | Self::Array(_) => 2,
            Self::Instance { fields, .. } => fields,
            Self::Tuple(count) | Self::Record { fields: count, .. } | Self::Values { count, .. } => count,
        }
    }

    /// How many of the fields, from the first, hold what the program put there.
    pub fn contents(self) -> u32 {
        self.fields() - u32::from(matches!(self, Self::Pair | Self::Vector | Self::Array(_)))
    }
}

impl Object {
    pub fn shape(self) -> Option<Shape> {
        if let Self::Data { shape, .. } = self { Some(shape) } else { None }
    }

    pub fn is_quoted_at(self, point: Point) -> bool {
        // The parts of quoted data count down from the top.
        matches!(self, Self::Data { site, part, .. } if site == point && part > u32::MAX / 2)
    }

    pub fn record_type(self) -> Option<RecordTypeId> {
        if let Some(Shape::Record { record_type, .. }) = self.shape() { Some(record_type) } else { None }
    }

    pub fn group(self) -> Group {
        match self {
            Self::Data { shape: Shape::Pair, .. } => Group::Pair,
            Self::Data { shape: Shape::Tuple(_) | Shape::Vector | Shape::Array(_), .. } => Group::Vector,
            Self::Data { shape: Shape::Record { .. } | Shape::Instance { .. }, .. } => Group::Record,
            Self::Data { shape: Shape::Values { .. }, .. } => Group::Values,
            Self::Closure { .. } => Group::Closure,
            Self::Primitive(_) | Self::RecordProcedure(_) | Self::Continuation(_) => Group::Operator,
            Self::Type(_) | Self::Singleton(_) => Group::Operator,
            Self::Frame { .. } | Self::Fault(_) | Self::World(_) => Group::Control,
        }
    }
}

impl Field {
    pub fn group(self) -> Group {
        match self {
            Self::Car | Self::Cdr | Self::Relinked => Group::Pair,
            Self::Element(_) => Group::Vector,
            Self::Slot(..) | Self::Member(_) => Group::Record,
        }
    }
}

impl Objects {
    /// Returns the address of the object's first field, and the value that holds the object alone.
    pub fn intern(&mut self, object: Object, addresses: &mut Addresses, values: &mut Values) -> (Addr, Value) {
        let entry = self.all.entry(object);
        let id = ObjectId::new(entry.index());
        *entry.or_insert_with(|| {
            let fields = (0..object.shape().map_or(0, Shape::fields)).map(|index| Place::Field(id, index));
            (addresses.fresh(fields), values.of_object(object.group(), id))
        })
    }

    pub fn get(&self, id: ObjectId) -> Object {
        *self.all.get_index(id.index()).expect("ids come from this table").0
    }

    pub fn all(&self) -> impl Iterator<Item = (ObjectId, Object)> {
        self.all.keys().enumerate().map(|(index, &object)| (ObjectId::new(index), object))
    }

    pub fn value(&self, id: ObjectId) -> Value {
        self.all[id.index()].1
    }

    /// The address of a field, by its index in the object's [`Shape`].
    pub fn field(&self, id: ObjectId, index: u32) -> Addr {
        self.all[id.index()].0.offset(index)
    }

    /// The addresses of all that the program has put in the object.
    pub fn contents(&self, id: ObjectId) -> impl Iterator<Item = Addr> + use<> {
        let first = self.field(id, 0);
        (0..self.get(id).shape().map_or(0, Shape::contents)).map(move |index| first.offset(index))
    }

    /// The addresses that `field` picks in an object of its group. There are none if the object has no such field.
    pub fn select(&self, id: ObjectId, field: Field) -> impl Iterator<Item = Addr> + use<> {
        let indices = match (field, self.get(id).shape()) {
            (Field::Car, _) | (Field::Element(_), Some(Shape::Vector | Shape::Array(_))) => 0..1,
            (Field::Cdr, _) => 1..2,
            (Field::Relinked, _) => 2..3,
            (Field::Element(None), Some(Shape::Tuple(length))) => 0..length,
            (Field::Element(Some(index)), Some(Shape::Tuple(length))) if index < length => index..index + 1,
            (Field::Slot(wanted, index), Some(Shape::Record { record_type, .. })) if record_type == wanted => {
                index..index + 1
            }
            (Field::Member(index), Some(Shape::Instance { fields, .. })) if index < fields => index..index + 1,
            _ => 0..0,
        };
        let first = self.field(id, 0);
        indices.map(move |index| first.offset(index))
    }
}
