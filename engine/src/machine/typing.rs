//! Abstract values as Julia sees them: divided by type.
//!
//! Each abstract object has one type, so a value is a disjoint union of *classes*, one for each type among its members.
//! A value that may come from unknown code is one class, of unknown type. Types are widened as they are made, so that
//! an analysis meets finitely many.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::object::{Object, Shape};
use super::state::StateId;
use super::tables::Tables;
use crate::domain::{Group, ObjectId, Value};
use crate::ir::{Code, Kinds, MethodId, Point, Query};
use crate::types::{DeclId, Type, TypeId};

/// The groups that hold Julia's objects.
pub const GROUPS: [Group; 4] = [Group::Record, Group::Vector, Group::Closure, Group::Operator];
/// What only Base sees, and hands to primitives: streams, buffers and raw fractions. Its type is `Any`.
const OPAQUE: Kinds = Kinds::PORT.union(Kinds::BYTEVECTOR).union(Kinds::RATIONAL);
/// A type up to this deep is kept even if it holds an earlier type of the same place.
const FREE_DEPTH: u32 = 2;
const MAX_DEPTH: u32 = 10;
const MAX_SIZE: u32 = 256;
/// The most types that one place makes for one call of the user's, before their parameters are given up.
const MAX_TYPES: usize = 64;

/// What the machine has learnt of a Julia program, besides the store.
#[derive(Clone, Default)]
pub struct Typing {
    classes: SecondaryMap<Value, Option<Rc<[TypeId]>>>,
    /// The types that each instruction has made, for each call of the user's.
    made: FxHashMap<(Point, Point), Vec<TypeId>>,
    /// The methods that each state has taken.
    pub dispatched: SecondaryMap<StateId, SmallVec<[MethodId; 2]>>,
    /// The calls that may find no method.
    pub mismatches: IndexSet<Query, FxBuildHasher>,
    /// The types of the items of an iterator, by the user's call and the iterator's type.
    pub items: IndexMap<(Point, TypeId), IndexSet<TypeId, FxBuildHasher>, FxBuildHasher>,
    /// The states that wait to learn the type of an iterator's items.
    pub inferring: IndexSet<StateId, FxBuildHasher>,
    /// The states whose call is taken for unknown code, because the callee or an argument may be anything.
    pub guessing: SecondaryMap<StateId, bool>,
    /// Those of them that needed a type of which nothing is known.
    pub lost: IndexSet<StateId, FxBuildHasher>,
}

impl Object {
    /// The type by which Julia dispatches on it.
    pub fn julia_type(self, code: &Code) -> TypeId {
        match self {
            Self::Data { shape: Shape::Instance { ty, .. } | Shape::Array(ty), .. } | Self::Singleton(ty) => ty,
            Self::Type(ty) => code.types.singleton(ty),
            Self::Closure { function, .. } => code.methods.closure_types[function],
            _ => TypeId::ANY,
        }
    }
}

impl Tables {
    pub fn type_of(&self, object: ObjectId) -> TypeId {
        self.objects.get(object).julia_type(&self.code)
    }

    /// Julia's objects in a value, in a fixed order.
    pub fn julia_objects(&self, value: Value) -> SmallVec<[ObjectId; 8]> {
        GROUPS.into_iter().flat_map(|group| self.values.objects(value, group)).collect()
    }

    pub fn is_any(&self, value: Value) -> bool {
        self.values.kinds(value).contains(Kinds::ANY)
    }

    /// The types of a value's classes.
    pub fn classes(&mut self, value: Value) -> Rc<[TypeId]> {
        if self.typing.classes[value].is_none() {
            self.typing.classes[value] =
                Some(if self.is_any(value) { [TypeId::UNKNOWN].into() } else { self.known_types(value).into() });
        }
        self.typing.classes[value].clone().unwrap_or_default()
    }

    /// The types of what a value is known to hold, unknown code aside.
    pub fn known_types(&self, value: Value) -> Vec<TypeId> {
        let kinds = self.values.kinds(value);
        let scalars = Kinds::SCALAR_TYPES.into_iter().filter(|(kind, _)| kinds.intersects(*kind)).map(|(_, ty)| ty);
        let objects = self.julia_objects(value).into_iter().map(|object| self.type_of(object));
        let opaque = kinds.intersects(OPAQUE).then_some(TypeId::ANY);
        scalars.chain(objects).chain(opaque).collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect()
    }

    /// One class of a value. That of the unknown type is all of it.
    pub fn of_class(&mut self, value: Value, ty: TypeId) -> Value {
        if ty == TypeId::UNKNOWN || *self.classes(value) == [ty] {
            return value;
        }
        let known = self.without_any(value);
        self.keep_types(known, |own| own == ty)
    }

    /// The part of a value that may be of a type, or may not be.
    pub fn within_type(&mut self, value: Value, ty: TypeId, is: bool) -> Value {
        let code = self.code.clone();
        let fits = |own| code.types.subtype(own, ty).may_be(is);
        if !self.is_any(value) {
            return if self.classes(value).iter().copied().all(fits) { value } else { self.keep_types(value, fits) };
        }
        let scalars: Option<Kinds> = code.types.members(ty).into_iter().map(Kinds::of_type).collect();
        match scalars {
            Some(kinds) if is => self.values.restrict(value, kinds),
            _ => self.keep_types(value, fits),
        }
    }

    /// The type that the instruction at `point` makes in the place of `ty`, for the user's call at `site`.
    pub fn widen(&mut self, point: Point, site: Point, ty: TypeId) -> TypeId {
        let types = &self.code.types;
        let made = self.typing.made.entry((point, site)).or_default();
        if types.depth(ty) == 0 || made.contains(&ty) {
            return ty;
        }
        let is_huge = types.depth(ty) > MAX_DEPTH || types.size(ty) > MAX_SIZE;
        let is_own = |term| made.contains(&term);
        let must_go = |part| match types.get(part) {
            _ if made.len() >= MAX_TYPES => part != TypeId::ONE || types.head(ty) != Some(DeclId::ARRAY),
            Type::Value(_) => false,
            _ if is_huge => types.depth(part) > FREE_DEPTH || types.size(part) > MAX_SIZE,
            _ => types.depth(ty) > FREE_DEPTH && types.mentions(part, &is_own),
        };
        let widened = match types.get(ty) {
            Type::Where(..) if is_huge || made.len() >= MAX_TYPES => TypeId::UNKNOWN,
            Type::Where(..) => ty,
            _ => types.map_parts(ty, |part| if must_go(part) { TypeId::UNKNOWN } else { part }),
        };
        if !made.contains(&widened) {
            made.push(widened);
        }
        widened
    }

    fn without_any(&mut self, value: Value) -> Value {
        if self.is_any(value) { self.values.known_part(value) } else { value }
    }

    fn keep_types(&mut self, value: Value, keep: impl Fn(TypeId) -> bool) -> Value {
        let dropped = Kinds::SCALAR_TYPES.into_iter().filter(|(_, ty)| !keep(*ty)).map(|(kinds, _)| kinds);
        let opaque = if keep(TypeId::ANY) { Kinds::empty() } else { OPAQUE };
        let mut kept = self.values.restrict(value, !(dropped.collect::<Kinds>() | opaque));
        for group in GROUPS {
            let (objects, code) = (&self.objects, &self.code);
            if self.values.kinds(kept).contains(group.kind()) {
                kept = self.values.retain(kept, group, |id| keep(objects.get(id).julia_type(code)));
            }
        }
        kept
    }
}
