//! One node of a heap: where its objects come from, the variables that point to them, and their fields.
//!
//! A node stands for the objects that *exactly* its variables point to. So one that has a variable stands for at most
//! one object, and two that share a variable never both exist.
//!
//! What the caller gave is seen as a tree in which nothing is shared, with a context (γ) node for each access path.
//! Two such nodes may really be one object. A read therefore also gets what was written through the others, unless the
//! field has been written since.

use std::rc::Rc;

use smallvec::SmallVec;

use super::language::{Field, Mask, Root, Site};
use super::sets::{Count, Slots, Variables};
use crate::ir::Point;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub origin: Origin,
    pub variables: Variables,
    /// The most objects of the same origin that are younger and live.
    pub generation: Count,
    /// Sorted by field, and without those that say no more than [`Object::blank_link`].
    pub links: SmallVec<[Link; 2]>,
    pub blur: Blur,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// Made at or under the instruction `birth` of this activation.
    Made { birth: Point, site: Site },
    /// Made at or under one of these instructions, and not counted.
    Mixed(Rc<[Point]>),
    /// What this path led to when the function was entered.
    Context(Path),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    pub root: Root,
    fields: [Option<Field>; 3],
    /// It stands for all that can be reached from there too.
    pub is_deep: bool,
}

/// What a variable or a field may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value {
    pub nodes: Slots,
    pub may_be_scalar: bool,
}

/// One field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub field: Field,
    /// What has been written to it through this node.
    pub value: Value,
    /// It may still hold what the caller put there.
    pub is_initial: bool,
    /// The node's blur, and writes through other context nodes, may have come later.
    pub is_exposed: bool,
}

/// Weak edges: any of some fields may hold any of some nodes, or a scalar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blur {
    pub fields: Mask,
    pub nodes: Slots,
}

impl Value {
    pub const SCALAR: Self = Self { nodes: Slots::NONE, may_be_scalar: true };

    pub fn of(nodes: Slots) -> Self {
        Self { nodes, may_be_scalar: false }
    }

    pub fn join(self, other: Self) -> Self {
        Self { nodes: self.nodes | other.nodes, may_be_scalar: self.may_be_scalar || other.may_be_scalar }
    }
}

impl Blur {
    pub fn at(self, field: Field) -> Value {
        if self.fields.covers(field) { Value::of(self.nodes).join(Value::SCALAR) } else { Value::default() }
    }
}

impl Path {
    pub fn of(root: Root) -> Self {
        Self { root, fields: [None; 3], is_deep: false }
    }

    pub fn fields(self) -> impl Iterator<Item = Field> {
        self.fields.into_iter().flatten()
    }

    pub fn is_global(self) -> bool {
        self.root == Root::World
    }

    /// How many fields lead from the root to what the source calls a variable.
    fn stem(self) -> usize {
        usize::from(!matches!(self.root, Root::Parameter(_)))
    }

    /// A path is followed for two fields past its variable, unless one repeats or is not a single place.
    pub fn then(mut self, field: Field) -> Self {
        let length = self.fields().count();
        if self.is_deep || length == self.stem() + 2 || field == Field::Any || self.fields().any(|seen| seen == field) {
            return self.deep();
        }
        self.fields[length] = Some(field);
        if field.is_single() { self } else { self.deep() }
    }

    /// A path that covers this one and all that it leads to.
    pub fn deep(mut self) -> Self {
        self.fields[1..].fill(None);
        Self { is_deep: true, ..self }
    }
}

impl Origin {
    pub fn path(&self) -> Option<Path> {
        if let Self::Context(path) = self { Some(*path) } else { None }
    }

    pub fn site(&self) -> Option<Site> {
        if let Self::Made { site, .. } = self { Some(*site) } else { None }
    }

    pub fn births(&self) -> &[Point] {
        match self {
            Self::Made { birth, .. } => std::slice::from_ref(birth),
            Self::Mixed(births) => births,
            Self::Context(_) => &[],
        }
    }

    pub fn join(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        let mut births = [self.births(), other.births()].concat();
        births.sort_unstable();
        births.dedup();
        Self::Mixed(births.into())
    }
}

impl Object {
    pub fn new(origin: Origin) -> Self {
        let generation = match origin {
            Origin::Mixed(_) | Origin::Context(Path { is_deep: true, .. }) => Count::UNBOUNDED,
            _ => Count::ZERO,
        };
        Self { origin, variables: Variables::default(), generation, links: SmallVec::new(), blur: Blur::default() }
    }

    pub fn is_context(&self) -> bool {
        matches!(self.origin, Origin::Context(_))
    }

    pub fn is_world(&self) -> bool {
        self.origin == Origin::Context(Path::of(Root::World))
    }

    /// Whether it may be the same object as another context node.
    pub fn may_be_shared(&self) -> bool {
        self.is_context() && !self.is_world()
    }

    /// Whether it stands for at most one object.
    pub fn is_singular(&self) -> bool {
        !self.variables.is_empty() || self.generation == Count::ZERO
    }

    /// Whether it stands for any number of objects that the activation has made.
    pub fn is_summary(&self) -> bool {
        self.variables.is_empty() && self.generation == Count::UNBOUNDED && !self.is_context()
    }

    pub fn is_written(&self) -> bool {
        !self.links.is_empty() || self.blur != Blur::default()
    }

    /// Whether two nodes cannot both exist in one real heap.
    pub fn excludes(&self, other: &Self) -> bool {
        let are_youngest = self.generation == Count::ZERO && other.generation == Count::ZERO;
        self.variables.meets(&other.variables) || (are_youngest && self.origin == other.origin)
    }

    /// Whether two nodes must be one node.
    pub fn has_name_of(&self, other: &Self) -> bool {
        let are_mixed = matches!((&self.origin, &other.origin), (Origin::Mixed(_), Origin::Mixed(_)));
        self.variables == other.variables && (self.origin == other.origin || (are_mixed && !self.variables.is_empty()))
    }

    /// A field that nothing has been written to.
    pub fn blank_link(&self, field: Field) -> Link {
        let value = if self.is_context() { Value::default() } else { Value::SCALAR };
        Link { field, value, is_initial: self.is_context(), is_exposed: true }
    }

    pub fn link(&self, field: Field) -> Link {
        self.links.iter().find(|link| link.field == field).copied().unwrap_or_else(|| self.blank_link(field))
    }

    pub fn set_link(&mut self, link: Link) {
        let is_blank = link == self.blank_link(link.field);
        match (self.links.binary_search_by_key(&link.field, |link| link.field), is_blank) {
            (Ok(place), true) => _ = self.links.remove(place),
            (Ok(place), false) => self.links[place] = link,
            (Err(place), false) => self.links.insert(place, link),
            (Err(_), true) => {}
        }
    }

    /// A strong update.
    pub fn replace(&mut self, field: Field, value: Value) {
        self.set_link(Link { field, value, is_initial: false, is_exposed: false });
    }

    /// A weak update.
    pub fn add(&mut self, field: Field, value: Value) {
        let link = self.link(field);
        self.set_link(Link { value: link.value.join(value), ..link });
    }

    pub fn add_blur(&mut self, blur: Blur) {
        self.blur = Blur { fields: self.blur.fields.union(blur.fields), nodes: self.blur.nodes | blur.nodes };
        self.expose(|field| blur.fields.covers(field));
    }

    pub fn expose(&mut self, is_overtaken: impl Fn(Field) -> bool) {
        for link in self.links.clone().into_iter().filter(|link| is_overtaken(link.field)) {
            self.set_link(Link { is_exposed: true, ..link });
        }
    }

    /// All that has been written to a field through this node.
    pub fn written(&self, field: Field) -> Value {
        let links = self.links.iter().filter(|link| link.field == field || field == Field::Any);
        links.map(|link| link.value).fold(self.blur.at(field), Value::join)
    }

    pub fn targets(&self) -> Slots {
        self.links.iter().fold(self.blur.nodes, |all, link| all | link.value.nodes)
    }

    pub fn retarget(&mut self, rename: impl Fn(Slots) -> Slots) {
        self.blur.nodes = rename(self.blur.nodes);
        for mut link in self.links.clone() {
            link.value.nodes = rename(link.value.nodes);
            self.set_link(link);
        }
    }

    /// Makes it stand for another node's objects too.
    pub fn absorb(&mut self, other: &Self) {
        let fields: SmallVec<[Field; 4]> = self.links.iter().chain(&other.links).map(|link| link.field).collect();
        for field in fields {
            let (one, other) = (self.link(field), other.link(field));
            self.set_link(Link {
                field,
                value: one.value.join(other.value),
                is_initial: one.is_initial || other.is_initial,
                is_exposed: one.is_exposed || other.is_exposed,
            });
        }
        self.blur =
            Blur { fields: self.blur.fields.union(other.blur.fields), nodes: self.blur.nodes | other.blur.nodes };
        self.origin = self.origin.join(&other.origin);
        self.generation = self.generation.max(other.generation).max(Self::new(self.origin.clone()).generation);
    }
}
