//! Which of the machine's values are objects, whose identity is followed, and which are scalars.
//!
//! An object is whatever can be changed, or can lead to something that can. So a procedure that captures nothing is a
//! scalar, and so is a Julia range or a tuple of numbers.

use cranelift_entity::EntitySet;

use crate::domain::{Group, ObjectId, Value};
use crate::ir::{Code, Kinds};
use crate::machine::Machine;
use crate::machine::object::Object;
use crate::types::Sort;

/// The kinds of value that have fields.
pub const COMPOUND: Kinds = Kinds::PAIR.union(Kinds::VECTOR).union(Kinds::RECORD).union(Kinds::VALUES);

/// What a variable or a result may be.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Holds {
    pub objects: bool,
    pub scalars: bool,
    /// Among the objects are [`buffers`].
    pub buffers: bool,
    /// Some of the objects may hold objects.
    pub nests: bool,
}

pub struct Followed<'a> {
    machine: &'a Machine,
    objects: EntitySet<ObjectId>,
    /// The Julia objects among them that hold only scalars.
    flat: EntitySet<ObjectId>,
}

impl Holds {
    pub const ANYTHING: Self = Self { objects: true, scalars: true, buffers: true, nests: true };
    pub const OBJECT: Self = Self { scalars: false, ..Self::ANYTHING };

    pub fn join(self, other: Self) -> Self {
        Self {
            objects: self.objects || other.objects,
            scalars: self.scalars || other.scalars,
            buffers: self.buffers || other.buffers,
            nests: self.nests || other.nests,
        }
    }
}

/// The kinds of value that have no fields, and yet can be changed.
pub fn buffers(code: &Code) -> Kinds {
    if code.features.julia { Kinds::empty() } else { Kinds::STRING | Kinds::BYTEVECTOR }
}

/// Whether it is data that a program can change.
pub fn is_changeable(object: Object, code: &Code) -> bool {
    let is_mutable = || code.types.sort(object.julia_type(code)).is_none_or(|sort| sort == Sort::MutableStruct);
    object.shape().is_some() && (!code.features.julia || is_mutable())
}

impl<'a> Followed<'a> {
    pub fn of(machine: &'a Machine) -> Self {
        let (code, objects) = (&machine.tables.code, &machine.tables.objects);
        let mut followed = Self { machine, objects: EntitySet::new(), flat: EntitySet::new() };
        let mut undecided = Vec::new();
        for (id, object) in objects.all() {
            match object {
                Object::Closure { function, .. } if code.functions[function].captures.is_empty() => {}
                Object::Data { .. } if !is_changeable(object, code) => undecided.push(id),
                Object::Closure { .. } | Object::Data { .. } => _ = followed.objects.insert(id),
                _ => {}
            }
        }
        loop {
            let (holders, rest): (Vec<_>, _) = undecided.into_iter().partition(|&id| followed.holds_objects(id));
            if holders.is_empty() {
                break;
            }
            followed.objects.extend(holders);
            undecided = rest;
        }
        let changeable = objects.all().filter(|&(_, object)| code.features.julia && is_changeable(object, code));
        let flat: Vec<_> = changeable.map(|(id, _)| id).filter(|&id| !followed.holds_objects(id)).collect();
        followed.flat.extend(flat);
        followed
    }

    fn holds_objects(&self, object: ObjectId) -> bool {
        let mut contents = self.machine.tables.objects.contents(object);
        contents.any(|field| self.classify(self.machine.store.get(field)).objects)
    }

    pub fn contains(&self, object: ObjectId) -> bool {
        self.objects.contains(object)
    }

    pub fn classify(&self, value: Value) -> Holds {
        let (code, values) = (&self.machine.tables.code, &self.machine.tables.values);
        if values.vague(value).intersects(Kinds::ANY | Kinds::PROCEDURE) {
            return Holds::ANYTHING;
        }
        // In Scheme the kind says enough, which spares a walk over large sets.
        let (by_kind, groups): (_, &[Group]) = match code.features.julia {
            false => (COMPOUND | buffers(code), &[Group::Closure, Group::Operator]),
            true => (Kinds::empty(), &[Group::Closure, Group::Operator, Group::Record, Group::Vector]),
        };
        let kinds = values.kinds(value);
        let others = kinds - COMPOUND - Kinds::PROCEDURE - by_kind;
        let mut holds = Holds {
            objects: kinds.intersects(by_kind),
            scalars: !others.is_empty(),
            buffers: kinds.intersects(buffers(code)),
            nests: kinds.intersects(by_kind),
        };
        for object in groups.iter().flat_map(|&group| values.objects(value, group)) {
            holds.objects |= self.contains(object);
            holds.scalars |= !self.contains(object);
            holds.nests |= self.contains(object) && !self.flat.contains(object);
        }
        holds
    }
}
