//! The heap at one step: a graph of nodes, and the questions that it answers.
//!
//! Invariant: if a heap has a node for a path that is not deep, then the object at that path is one of its nodes for
//! that path. Paths without a node have not been looked at.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::forest::NodeId;
use super::language::{Operand, Root, Variable};
use super::object::{Object, Origin, Path, Value};
use super::sets::{Count, NODE_LIMIT, Slot, Slots, Variables};
use crate::ir::Point;

#[derive(Clone, Default)]
pub struct Heap {
    entries: Vec<Option<Entry>>,
    present: Slots,
    /// The variables that may hold a scalar.
    pub scalars: Variables,
    /// The variables that name no node, with the nodes that each may point to.
    pub loose: BTreeMap<Variable, Slots>,
}

#[derive(Clone)]
pub struct Entry {
    pub object: Rc<Object>,
    /// The node of the forest that it was when last recorded, or that it was split from.
    pub lineage: Option<NodeId>,
}

/// A heap has passed [`NODE_LIMIT`], or a function's fixpoint takes too long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl std::ops::Index<Slot> for Heap {
    type Output = Object;

    fn index(&self, slot: Slot) -> &Object {
        &self.entry(slot).object
    }
}

impl std::ops::IndexMut<Slot> for Heap {
    fn index_mut(&mut self, slot: Slot) -> &mut Object {
        Rc::make_mut(&mut self.entry_mut(slot).object)
    }
}

impl PartialEq for Heap {
    fn eq(&self, other: &Self) -> bool {
        let are_alike = self.present == other.present && self.scalars == other.scalars && self.loose == other.loose;
        are_alike && !self.present.any(|slot| self.entry(slot).object != other.entry(slot).object)
    }
}

impl Heap {
    pub fn slots(&self) -> Slots {
        self.present
    }

    /// A copy that can outlast the forest's nodes.
    pub fn without_lineage(&self) -> Self {
        let mut heap = self.clone();
        heap.entries.iter_mut().flatten().for_each(|entry| entry.lineage = None);
        heap
    }

    pub fn without_nodes(&self) -> Self {
        Self { scalars: self.scalars.clone(), loose: self.loose.clone(), ..Self::default() }
    }

    pub fn objects(&self) -> impl Iterator<Item = &Object> {
        self.entries.iter().flatten().map(|entry| &*entry.object)
    }

    pub fn select(&self, test: impl Fn(&Object) -> bool) -> Slots {
        self.present.filter(|slot| test(&self[slot]))
    }

    pub fn entry(&self, slot: Slot) -> &Entry {
        self.entries[slot].as_ref().expect("edges lead to nodes that are present")
    }

    pub fn entry_mut(&mut self, slot: Slot) -> &mut Entry {
        self.entries[slot].as_mut().expect("edges lead to nodes that are present")
    }

    pub fn put(&mut self, slot: Slot, entry: Entry) {
        self.entries.resize(self.entries.len().max(slot + 1), None);
        self.entries[slot] = Some(entry);
        self.present |= Slots::one(slot);
    }

    pub fn insert_entry(&mut self, entry: Entry) -> Result<Slot, TooLarge> {
        let slot = (0..NODE_LIMIT).find(|&slot| !self.present.contains(slot)).ok_or(TooLarge)?;
        self.put(slot, entry);
        Ok(slot)
    }

    pub fn insert(&mut self, object: Object) -> Result<Slot, TooLarge> {
        self.insert_entry(Entry { object: Rc::new(object), lineage: None })
    }

    /// Takes out nodes that no edge of the others leads to.
    pub fn remove(&mut self, slots: Slots) {
        slots.into_iter().for_each(|slot| self.entries[slot] = None);
        self.present = self.present - slots;
    }

    /// Replaces `old` by `new` in every edge that leads to it.
    pub fn redirect(&mut self, old: Slot, new: Slots) {
        let replaced = |nodes: Slots| if nodes.contains(old) { (nodes - Slots::one(old)) | new } else { nodes };
        for source in self.select(|object| object.targets().contains(old)) {
            self[source].retarget(replaced);
        }
        self.loose.values_mut().for_each(|nodes| *nodes = replaced(*nodes));
    }

    /// The nodes that a variable points to.
    pub fn named(&self, variable: Variable) -> Slots {
        self.loose.get(&variable).copied().unwrap_or_else(|| self.select(|object| object.variables.contains(variable)))
    }

    /// The nodes that any variable points to.
    pub fn held(&self) -> Slots {
        self.loose.values().fold(self.select(|object| !object.variables.is_empty()), |all, &nodes| all | nodes)
    }

    /// Whether a variable may fail to point to one of its nodes although that exists.
    pub fn is_loose(&self, variable: Variable) -> bool {
        self.loose.contains_key(&variable)
    }

    pub fn value(&mut self, operand: Operand) -> Result<Value, TooLarge> {
        Ok(match operand {
            None => Value::SCALAR,
            Some(Variable::WORLD) => Value::of(self.context(Path::of(Root::World))?),
            Some(variable) => Value { nodes: self.named(variable), may_be_scalar: self.scalars.contains(variable) },
        })
    }

    /// The nodes for a path of the caller's heap, made when first asked for.
    pub fn context(&mut self, path: Path) -> Result<Slots, TooLarge> {
        let origin = Origin::Context(path);
        let known = self.select(|object| object.origin == origin && (!path.is_deep || object.variables.is_empty()));
        if known.is_empty() { self.insert(Object::new(origin)).map(Slots::one) } else { Ok(known) }
    }

    /// Some nodes, and all that their edges lead to.
    pub fn closure(&self, roots: Slots) -> Slots {
        let (mut reached, mut frontier) = (roots, roots);
        while !frontier.is_empty() && reached != self.present {
            frontier = frontier.into_iter().fold(Slots::NONE, |all, slot| all | self[slot].targets()) - reached;
            reached |= frontier;
        }
        reached
    }

    /// Those of some nodes that can exist together with another.
    pub fn compatible(&self, nodes: Slots, with: Slot) -> Slots {
        nodes.filter(|slot| slot == with || !self[slot].excludes(&self[with]))
    }

    /// Whether some nodes stand for at most one object in all.
    pub fn is_one_object(&self, nodes: Slots) -> bool {
        !nodes.any(|slot| !self[slot].is_singular() || self.compatible(nodes, slot) != Slots::one(slot))
    }

    /// The most objects that the nodes of one origin stand for together.
    pub fn census(&self, origin: &Origin) -> Count {
        let nodes = self.select(|object| object.origin == *origin);
        let with_younger = |slot: Slot| self[slot].generation + Count::ONE;
        let by_age = nodes.into_iter().map(with_younger).max().unwrap_or_default();
        if by_age <= Count::ONE {
            return by_age;
        }
        by_age.min(self.count_by_names(nodes))
    }

    /// The most objects of a site that the heap stands for.
    pub fn population(&self, at: Point) -> Count {
        let by_origin: Count = self.origins_of(at).map(|origin| self.census(origin)).sum();
        by_origin.min(self.count_by_names(self.made_at(at)))
    }

    /// The origins of the objects that a site answers for, each once.
    pub fn origins_of(&self, at: Point) -> impl Iterator<Item = &Origin> {
        let nodes = self.made_at(at);
        let is_first = move |&slot: &Slot| !nodes.any(|other| other < slot && self[other].origin == self[slot].origin);
        nodes.into_iter().filter(is_first).map(|slot| &self[slot].origin)
    }

    fn made_at(&self, at: Point) -> Slots {
        self.select(|object| object.origin.site().is_some_and(|site| site.at == at && site.is_counted))
    }

    /// The most objects that some nodes stand for, going by the variables of those that have any.
    fn count_by_names(&self, nodes: Slots) -> Count {
        let unnamed = nodes.filter(|slot| self[slot].variables.is_empty());
        match unnamed.into_iter().map(|slot| self[slot].generation + Count::ONE).sum() {
            Count::UNBOUNDED => Count::UNBOUNDED,
            count => count + self.variables_to_cover(nodes - unnamed),
        }
    }

    /// A number of variables that between them point to all of some nodes. Each points to one object at most.
    fn variables_to_cover(&self, mut left: Slots) -> Count {
        let mut count = Count::ZERO;
        while let Some(first) = left.into_iter().next() {
            let covers = self[first].variables.iter().map(|variable| self.named(variable) & left);
            left = left - covers.max_by_key(|covered| covered.len()).unwrap_or(Slots::one(first));
            count = count + Count::ONE;
        }
        count
    }
}
