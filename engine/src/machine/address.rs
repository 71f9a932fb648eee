//! Addresses, and what each one stands for.

use cranelift_entity::{EntityRef, entity_impl};
use rustc_hash::FxHashMap;

use super::state::{ContextId, KontId, StateId};
use crate::domain::ObjectId;
use crate::ir::{MethodId, PrimitiveId, Var};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Addr(u32);
entity_impl!(Addr, "a");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Variable(Var, ContextId),
    /// Every variable, under the univariant allocator.
    Shared,
    Field(ObjectId, u32),
    Result(KontId, ContextId),
    Frames(KontId),
    Handler(KontId),
    /// The worlds in which an activation of a Julia function may run.
    World(KontId),
    /// All that unknown code has been given.
    Escaped,
    /// The kinds of port that the program closes.
    ClosedPorts,
    /// A value that one state needs on the way to its result.
    Scratch(StateId, Scratch),
    /// One field of many objects, which the fast solver reads or writes through a single address.
    Hub,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scratch {
    /// What `cadr` and its kin have reached after so many steps.
    Path(PrimitiveId, u32),
    /// The list that `apply` spreads, without so many elements.
    Tail(u32),
    /// The element at this index of that list.
    Element(u32),
    /// Every tail of a list, every element of it, and whether it may be circular.
    Tails(Walker),
    Elements(Walker),
    Relinked(Walker),
    /// A result, where it is one value and not several.
    Single,
    /// All that `apply` may find when it is itself applied, or a splat past the arguments that it tells apart.
    Pool,
    /// The part of an argument of unknown type that a method's parameter, at this index, admits.
    Admitted(MethodId, u32),
    /// Holds something once it is settled that an iterator never gives an item.
    NoItems,
}

/// Who walks a list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Walker {
    Primitive,
    /// `apply`, from this index on.
    Apply(u32),
}

/// The fixed addresses come first, then the monovariant address of each variable, then the rest as they are needed.
#[derive(Clone)]
pub struct Addresses {
    variables: usize,
    later: Vec<Place>,
    by_place: FxHashMap<Place, Addr>,
}

const FIXED: [Place; 3] = [Place::Shared, Place::Escaped, Place::ClosedPorts];

impl Addr {
    pub const SHARED: Self = Self(0);
    pub const ESCAPED: Self = Self(1);
    pub const CLOSED_PORTS: Self = Self(2);

    pub fn monovariant(var: Var) -> Self {
        Self::new(FIXED.len() + var.index())
    }

    pub fn offset(self, by: u32) -> Self {
        Self(self.0 + by)
    }
}

impl Addresses {
    pub fn new(variables: usize) -> Self {
        Self { variables, later: Vec::with_capacity(variables), by_place: FxHashMap::default() }
    }

    pub fn count(&self) -> usize {
        FIXED.len() + self.variables + self.later.len()
    }

    /// Makes consecutive addresses and returns the first.
    pub fn fresh(&mut self, places: impl IntoIterator<Item = Place>) -> Addr {
        let first = Addr::new(self.count());
        self.later.extend(places);
        first
    }

    /// The address of a variable, a result or a scratch value, made on first use.
    #[inline]
    pub fn of(&mut self, place: Place) -> Addr {
        if let Place::Variable(var, ContextId::ROOT) = place {
            return Addr::monovariant(var);
        }
        let next = Addr::new(self.count());
        *self.by_place.entry(place).or_insert_with(|| {
            self.later.push(place);
            next
        })
    }

    /// The address of a variable in a context, if it has one yet.
    pub fn find(&self, var: Var, context: ContextId) -> Option<Addr> {
        let later = || self.by_place.get(&Place::Variable(var, context)).copied();
        if context == ContextId::ROOT { Some(Addr::monovariant(var)) } else { later() }
    }

    pub fn place(&self, address: Addr) -> Place {
        match address.index().checked_sub(FIXED.len()) {
            None => FIXED[address.index()],
            Some(index) if index < self.variables => Place::Variable(Var::new(index), ContextId::ROOT),
            Some(index) => self.later[index - self.variables],
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (Addr, Place)> {
        (0..self.count()).map(Addr::new).map(|address| (address, self.place(address)))
    }
}
