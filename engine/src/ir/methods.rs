//! Julia's methods, filed by what they are called on.
//!
//! A *world* is a stretch of the top level in which no method is defined after code that may call it has run.

use std::cell::RefCell;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::dispatch::{Query, Resolution};
use super::{FunctionId, Point, PrimitiveId, Var};
use crate::source::Span;
use crate::types::{DeclId, TypeId, TypeVar, Types};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MethodId(u32);
entity_impl!(MethodId, "method");

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct World(u32);
entity_impl!(World, "world");

#[derive(Clone)]
pub struct Method {
    /// `Tuple{callee, arguments…}`, under its `where`s.
    pub signature: TypeId,
    /// A part of the signature stands for a type that only a run could tell. It neither replaces a method nor is replaced.
    pub is_vague: bool,
    pub keywords: Option<Keywords>,
    pub body: Body,
    pub span: Span,
    /// The first world that sees it. It replaces an earlier method of the same signature.
    pub world: World,
    /// If its definition may be passed over, the global that has a value once it has run.
    pub guard: Option<Var>,
    pub in_library: bool,
}

#[derive(Clone)]
pub struct Keywords {
    pub names: Box<[Rc<str>]>,
    pub accepts_others: bool,
}

#[derive(Clone)]
pub enum Body {
    /// The block's parameters are the positional arguments, with any further ones as a tuple; then the keywords as a
    /// named tuple or `nothing`, if the method has any; then the callee, if it is taken; then the `statics`.
    /// The clause's own `required` and `variadic` count the positional ones alone.
    Clause { function: FunctionId, clause: usize, takes_callee: bool, statics: Box<[TypeVar]> },
    /// Hands the arguments to a primitive, at the call site.
    Primitive(PrimitiveId),
    /// Makes an object whose fields are the arguments, at the call site. Its type is a term over the signature's variables.
    Construct(TypeId),
}

/// The methods that are called on the values of one declared type, or on that type itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Table {
    Values(DeclId),
    Constructors(DeclId),
}

#[derive(Clone, Default)]
pub struct Methods {
    pub all: PrimaryMap<MethodId, Method>,
    /// The type of each local function's closures.
    pub closure_types: SecondaryMap<FunctionId, TypeId>,
    tables: FxHashMap<Table, Vec<MethodId>>,
    /// Where each world but the first begins.
    worlds: Vec<Point>,
    pub(super) resolved: RefCell<FxHashMap<Query, Rc<Resolution>>>,
}

impl Methods {
    /// The supertypes of the callee's type need not be declared yet.
    pub fn add(&mut self, types: &Types, method: Method) -> MethodId {
        let callee = types.signature(method.signature).parameter(0).unwrap_or(TypeId::ANY);
        let id = self.all.push(method);
        for table in tables_for(types, callee) {
            self.tables.entry(table).or_default().push(id);
        }
        id
    }

    /// Starts a world at a point of an entry function. Points must come in order.
    pub fn begin_world(&mut self, point: Point) -> World {
        self.worlds.push(point);
        self.last_world()
    }

    pub fn has_worlds(&self) -> bool {
        !self.worlds.is_empty()
    }

    pub fn last_world(&self) -> World {
        World(self.worlds.len() as u32)
    }

    /// The world at a point of an entry function.
    pub fn world_at(&self, point: Point) -> World {
        World(self.worlds.partition_point(|&start| start <= point) as u32)
    }

    /// Every method that may apply to a callee of this type, in the order of definition.
    pub fn of(&self, types: &Types, callee: TypeId) -> Vec<MethodId> {
        let ancestors = |ty| {
            let above = |&ty: &TypeId| (ty != TypeId::ANY).then(|| types.supertype(ty));
            std::iter::successors(Some(ty), above).map(|ty| types.head(ty).unwrap_or(DeclId::ANY))
        };
        let tables: Vec<_> = match types.instance(callee) {
            _ if callee == TypeId::UNKNOWN => self.tables.keys().copied().collect(),
            Some(TypeId::UNKNOWN) => {
                self.tables.keys().copied().filter(|it| matches!(it, Table::Constructors(_))).collect()
            }
            Some(ty) => ancestors(ty).map(Table::Constructors).collect(),
            None => ancestors(callee).map(Table::Values).collect(),
        };
        let mut methods: Vec<_> = tables.iter().filter_map(|table| self.tables.get(table)).flatten().copied().collect();
        methods.sort_unstable();
        methods.dedup();
        methods
    }
}

/// The tables for the methods that declare this type for their callee.
fn tables_for(types: &Types, callee: TypeId) -> Vec<Table> {
    let heads = |ty| types.members(ty).into_iter().map(|member| types.head(member).unwrap_or(DeclId::ANY));
    let tables = |member| match types.head(member) {
        Some(DeclId::TYPE) => heads(types.constructed(member)).map(Table::Constructors).collect(),
        head => vec![Table::Values(head.unwrap_or(DeclId::ANY))],
    };
    types.members(callee).into_iter().flat_map(tables).collect()
}
