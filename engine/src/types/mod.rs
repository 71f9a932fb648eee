//! Julia's types: their terms, subtyping, and which signature is the more specific.
//!
//! A real run and an analysis share one table, so equal ids mean equal types in both. The table grows as either goes
//! on. An id therefore depends on what was asked before, and nothing may be ordered by it.
//!
//! The analysis widens a type by putting [`Type::Unknown`] in it. Questions about such a type may be answered "maybe".

mod builtin;
mod construct;
mod print;
mod role;
mod specificity;
mod subtype;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use print::ALIASES;
pub use role::Role;
pub use subtype::{Bindings, Truth};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

/// What one `struct`, `abstract type` or function declares.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DeclId(u32);
entity_impl!(DeclId, "decl");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeVar(u32);
entity_impl!(TypeVar, "T");

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Type {
    /// A declared type with all its parameters.
    Named(DeclId, Rc<[TypeId]>),
    /// Made by [`Types::tuple`].
    Tuple(Rc<[TypeId]>, Option<Vararg>),
    /// Made by [`Types::union`]. With no members it is the bottom type.
    Union(Rc<[TypeId]>),
    Var(TypeVar),
    Where(Bounded, TypeId),
    Value(Parameter),
    /// One type or parameter, and the analysis does not know which.
    Unknown,
}

/// The further elements of a tuple: any number of them, unless `count` says how many.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Vararg {
    pub element: TypeId,
    pub count: Option<TypeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Bounded {
    pub var: TypeVar,
    pub lower: TypeId,
    pub upper: TypeId,
}

/// A parameter that is not a type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Parameter {
    Int(i64),
    Bool(bool),
    Char(char),
    Symbol(Rc<str>),
    /// The names of a named tuple.
    Names(Rc<[Rc<str>]>),
}

#[derive(Clone)]
pub struct Decl {
    pub name: Rc<str>,
    /// What is printed before the name: nothing, or a path such as `Main.Shapes.`.
    pub path: Box<str>,
    pub sort: Sort,
    pub parameters: Vec<Bounded>,
    /// This and the fields' types are terms over the parameters.
    pub supertype: TypeId,
    pub fields: Vec<Field>,
    pub in_library: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Abstract,
    /// The machine has its own form for the values.
    Primitive,
    Struct,
    MutableStruct,
    /// The type of one generic function.
    Function,
    /// The type of the closures of one local function.
    Closure,
}

#[derive(Clone)]
pub struct Field {
    pub name: Rc<str>,
    pub ty: TypeId,
    pub is_const: bool,
}

/// The table of types. The default is empty, for programs that have none.
#[derive(Clone, Default)]
pub struct Types(RefCell<Table>);

#[derive(Clone, Default)]
struct Table {
    terms: IndexMap<Type, Traits, FxBuildHasher>,
    decls: PrimaryMap<DeclId, Rc<Decl>>,
    vars: PrimaryMap<TypeVar, Rc<str>>,
    subtypes: FxHashMap<(TypeId, TypeId), Truth>,
    fields: FxHashMap<TypeId, Option<Rc<[Field]>>>,
}

#[derive(Clone, Copy, Default)]
struct Traits {
    depth: u32,
    size: u32,
    has_unknown: bool,
    has_vars: bool,
}

impl Parameter {
    pub fn type_of(&self) -> TypeId {
        match self {
            Self::Int(_) => TypeId::INT,
            Self::Bool(_) => TypeId::BOOL,
            Self::Char(_) => TypeId::CHAR,
            Self::Symbol(_) => TypeId::SYMBOL,
            Self::Names(_) => TypeId::TUPLE,
        }
    }
}

impl Type {
    /// The terms directly inside this one.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Named(_, parts) | Self::Union(parts) => parts.to_vec(),
            Self::Tuple(fixed, rest) => {
                let further = rest.iter().flat_map(|rest| [Some(rest.element), rest.count]).flatten();
                fixed.iter().copied().chain(further).collect()
            }
            Self::Where(bounded, body) => vec![bounded.lower, bounded.upper, *body],
            Self::Var(_) | Self::Value(_) | Self::Unknown => Vec::new(),
        }
    }
}

impl Types {
    pub fn intern(&self, term: Type) -> TypeId {
        let terms = &mut self.0.borrow_mut().terms;
        TypeId::new(terms.get_index_of(&term).unwrap_or_else(|| {
            let mut traits = Traits {
                depth: 0,
                size: 1,
                has_unknown: term == Type::Unknown,
                has_vars: matches!(term, Type::Var(_)),
            };
            for part in term.parts().into_iter().map(|part| terms[part.index()]) {
                traits.depth = traits.depth.max(part.depth + 1);
                traits.size = traits.size.saturating_add(part.size);
                traits.has_unknown |= part.has_unknown;
                traits.has_vars |= part.has_vars;
            }
            terms.insert_full(term, traits).0
        }))
    }

    pub fn get(&self, id: TypeId) -> Type {
        self.0.borrow().terms.get_index(id.index()).expect("ids come from this table").0.clone()
    }

    /// A variable that may be any type.
    pub fn variable(&self, name: &str) -> Bounded {
        Bounded { var: self.0.borrow_mut().vars.push(name.into()), lower: TypeId::BOTTOM, upper: TypeId::ANY }
    }

    /// Declares a type directly under `Any`, with no fields. [`Self::complete`] gives it the rest, which may mention it.
    pub fn declare(&self, name: &str, sort: Sort, parameters: Vec<Bounded>, in_library: bool) -> DeclId {
        let supertype = if matches!(sort, Sort::Function | Sort::Closure) { TypeId::FUNCTION } else { TypeId::ANY };
        let (name, path) = (name.into(), Box::default());
        let decl = Decl { name, path, sort, parameters, supertype, fields: Vec::new(), in_library };
        self.0.borrow_mut().decls.push(Rc::new(decl))
    }

    /// `supertype` must be a declared abstract type that is not itself below `id`.
    pub fn complete(&self, id: DeclId, supertype: TypeId, fields: Vec<Field>) {
        let table = &mut *self.0.borrow_mut();
        let decl = Rc::make_mut(&mut table.decls[id]);
        (decl.supertype, decl.fields) = (supertype, fields);
        if !table.subtypes.is_empty() || !table.fields.is_empty() {
            (table.subtypes, table.fields) = Default::default();
        }
    }

    pub fn qualify(&self, id: DeclId, path: &str) {
        Rc::make_mut(&mut self.0.borrow_mut().decls[id]).path = path.into();
    }

    /// The names of all declared types.
    pub fn names(&self) -> Vec<Rc<str>> {
        self.0.borrow().decls.values().map(|decl| decl.name.clone()).collect()
    }

    pub fn decl(&self, id: DeclId) -> Rc<Decl> {
        self.0.borrow().decls[id].clone()
    }

    /// The declaration that a type is an instance of, under any `where`s.
    pub fn head(&self, ty: TypeId) -> Option<DeclId> {
        match self.get(ty) {
            Type::Named(decl, _) => Some(decl),
            Type::Tuple(..) => Some(DeclId::TUPLE),
            Type::Where(_, body) => self.head(body),
            _ => None,
        }
    }

    pub fn sort(&self, ty: TypeId) -> Option<Sort> {
        self.head(ty).map(|decl| self.0.borrow().decls[decl].sort)
    }

    /// How deeply other terms nest in this one.
    pub fn depth(&self, ty: TypeId) -> u32 {
        self.traits(ty).depth
    }

    /// How many terms it has when it is written out.
    pub fn size(&self, ty: TypeId) -> u32 {
        self.traits(ty).size
    }

    pub fn has_unknown(&self, ty: TypeId) -> bool {
        self.traits(ty).has_unknown
    }

    fn traits(&self, ty: TypeId) -> Traits {
        self.0.borrow().terms[ty.index()]
    }

    fn var_name(&self, var: TypeVar) -> Rc<str> {
        self.0.borrow().vars[var].clone()
    }
}
