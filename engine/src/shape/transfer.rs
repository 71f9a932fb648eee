//! What assignment, allocation, reading and writing do to a heap. Each may leave it untidy.

use smallvec::SmallVec;

use super::heap::{Heap, TooLarge};
use super::language::{Field, Mask, Operand, Target, Variable};
use super::object::{Blur, Link, Object, Origin, Value};
use super::sets::{Count, Slot, Slots, Variables};

/// A variable that would split more nodes than this is made loose instead.
const MOST_SPLITS: usize = 8;

impl Heap {
    pub fn assign(&mut self, moves: &[(Target, Operand)]) {
        let moved = |before: &Variables| -> Variables {
            let stays = |&variable: &Variable| moves.iter().all(|(to, _)| to.variable != variable);
            let arrivals = moves.iter().filter(|(_, from)| from.is_some_and(|from| before.contains(from)));
            before.iter().filter(stays).chain(arrivals.map(|(to, _)| to.variable)).collect()
        };
        let loosened = |(to, from): &(Target, Operand)| Some((to.variable, *self.loose.get(from.as_ref()?)?));
        let loosened: Vec<_> = moves.iter().filter_map(loosened).collect();
        moves.iter().for_each(|(to, _)| _ = self.loose.remove(&to.variable));
        self.loose.extend(loosened);
        for slot in self.select(|object| !object.variables.is_empty()) {
            let variables = moved(&self[slot].variables);
            if variables != self[slot].variables {
                self[slot].variables = variables;
            }
        }
        self.scalars = moved(&self.scalars);
        self.scalars.extend(moves.iter().filter(|(_, from)| from.is_none()).map(|(to, _)| to.variable));
        self.scalars.retain(|variable| !moves.iter().any(|(to, _)| to.variable == variable && to.is_object));
    }

    /// Accounts for objects of an origin that are about to be made.
    pub fn age(&mut self, origin: &Origin, by: Count) {
        let most = (self.census(origin) + by).others();
        for slot in self.select(|object| object.origin == *origin) {
            self[slot].generation = most.min(self[slot].generation + by);
        }
    }

    pub fn allocate(&mut self, to: Variable, origin: Origin, fields: &[(Field, Variable)]) -> Result<(), TooLarge> {
        self.age(&origin, Count::ONE);
        let mut object = Object::new(origin);
        object.variables.insert(to);
        for &(field, variable) in fields {
            let value = self.value(Some(variable))?;
            if field.is_single() { object.replace(field, value) } else { object.add(field, value) }
        }
        self.insert(object).map(drop)
    }

    /// Makes a node for several objects, whose fields may hold one another and `contents`.
    pub fn allocate_many(&mut self, origin: Origin, count: Count, contents: Slots) -> Result<Slot, TooLarge> {
        self.age(&origin, count);
        let slot = self.insert(Object { generation: count.others(), ..Object::new(origin) })?;
        let own = if count > Count::ONE { Slots::one(slot) } else { Slots::NONE };
        self[slot].blur = Blur { fields: Mask::ALL, nodes: contents | own };
        Ok(slot)
    }

    /// Points a variable to one of some nodes. Where a node may exist although it is not the one, it is split in two.
    /// That is also how an object is taken out of a summary node.
    pub fn bind(&mut self, to: Target, value: Value, may_be_passed_over: Slots) -> Result<(), TooLarge> {
        if value.may_be_scalar && !to.is_object {
            self.scalars.insert(to.variable);
        }
        let to_split = value.nodes.filter(|slot| may_be_passed_over.contains(slot) || !self[slot].is_singular());
        if to_split.len() > MOST_SPLITS {
            self.loose.insert(to.variable, value.nodes);
            return Ok(());
        }
        for slot in value.nodes {
            let mut named = slot;
            if to_split.contains(slot) {
                named = self.insert_entry(self.entry(slot).clone())?;
                self.redirect(slot, Slots::one(slot) | Slots::one(named));
            }
            self[named].variables.insert(to.variable);
        }
        Ok(())
    }

    /// Points a variable to any one of some nodes.
    pub fn bind_any(&mut self, to: Target, value: Value) -> Result<(), TooLarge> {
        self.bind(to, value, value.nodes.filter(|slot| self.has_rival(slot, value, to)))
    }

    pub fn load(&mut self, to: Target, from: Variable, field: Field) -> Result<(), TooLarge> {
        let mut found = SmallVec::<[(Slot, Value); 4]>::new();
        for source in self.value(Some(from))?.nodes {
            found.push((source, self.follow(source, field)?));
        }
        let mut all = found.iter().map(|&(_, value)| value).reduce(Value::join).unwrap_or(Value::SCALAR);
        let may_read_scalar = field.is_in_scalars() && self.scalars.contains(from) && !to.is_object;
        all.may_be_scalar |= may_read_scalar;
        let may_be_passed_over = all.nodes.filter(|slot| {
            let can_coexist = |source| !self.compatible(Slots::one(source), slot).is_empty();
            may_read_scalar
                || found.iter().any(|&(source, value)| can_coexist(source) && self.has_rival(slot, value, to))
        });
        self.bind(to, all, may_be_passed_over)?;
        if field.is_single() && !self.is_loose(from) {
            let loaded = self.named(to.variable);
            for source in self.value(Some(from))?.nodes {
                self.confine(source, field, loaded);
            }
        }
        Ok(())
    }

    pub fn store(&mut self, into: Variable, field: Field, value: Operand) -> Result<(), TooLarge> {
        let (sources, value) = (self.value(Some(into))?.nodes, self.value(value)?);
        if field == Field::Any {
            self.blur(sources, Blur { fields: Mask::OBJECTS, nodes: value.nodes });
            return Ok(());
        }
        let is_strong = field.is_single() && (!self.is_loose(into) || self.is_one_object(sources));
        self.expose_others(sources, |other| other == field);
        for source in sources {
            let value = Value { nodes: self.compatible(value.nodes, source), ..value };
            if is_strong { self[source].replace(field, value) } else { self[source].add(field, value) }
        }
        Ok(())
    }

    pub fn transfer(&mut self, into: Variable, from: Variable) -> Result<(), TooLarge> {
        let mut value = Value::default();
        for source in self.named(from) {
            value = value.join(self.follow(source, Field::Element)?);
        }
        for target in self.named(into) {
            self[target].add(Field::Element, value);
        }
        Ok(())
    }

    pub fn blur(&mut self, sources: Slots, blur: Blur) {
        self.expose_others(sources, |field| blur.fields.covers(field));
        for source in sources {
            let own = if self[source].is_world() { Mask::WORLD } else { Mask::OBJECTS };
            if blur.fields.within(own) != Mask::NONE {
                self[source].add_blur(Blur { fields: blur.fields.within(own), ..blur });
            }
        }
    }

    /// A write through a context node may be a write to any other.
    pub fn expose_others(&mut self, written: Slots, is_overtaken: impl Fn(Field) -> bool) {
        if written.any(|slot| self[slot].may_be_shared()) {
            let is_sheltered = |link: &Link| !link.is_exposed && is_overtaken(link.field);
            for other in self.select(|object| object.may_be_shared() && object.links.iter().any(is_sheltered)) {
                self[other].expose(&is_overtaken);
            }
        }
    }

    /// What a field of a node may hold.
    pub fn follow(&mut self, source: Slot, field: Field) -> Result<Value, TooLarge> {
        let link = self[source].link(field);
        let mut value = link.value.join(self.weak_edges(source, field));
        if let Some(path) = self[source].origin.path().filter(|_| link.is_initial) {
            value.nodes |= self.context(path.then(field))?;
        }
        Ok(Value { nodes: self.compatible(value.nodes, source), ..value })
    }

    /// What a field may hold because of writes that were not surely to it.
    pub fn weak_edges(&self, source: Slot, field: Field) -> Value {
        let object = &self[source];
        if !object.link(field).is_exposed {
            return Value::default();
        }
        let own = if field == Field::Any { object.written(field) } else { object.blur.at(field) };
        if !object.may_be_shared() {
            return own;
        }
        let others = self.select(|other| other.is_written() && other.may_be_shared()) - Slots::one(source);
        self.compatible(others, source).into_iter().map(|other| self[other].written(field)).fold(own, Value::join)
    }

    /// Some nodes and all that they lead to, in the caller's heap too. The world is no value, and is left out.
    pub fn reach(&mut self, from: Slots) -> Result<Slots, TooLarge> {
        let shared = self.select(Object::may_be_shared);
        let weak = shared.into_iter().fold(Slots::NONE, |all, slot| all | self[slot].targets());
        let (mut reached, mut frontier) = (from, from);
        while !frontier.is_empty() {
            let mut next = Slots::NONE;
            for slot in frontier {
                next |= self[slot].targets();
                if let Some(path) = self[slot].origin.path() {
                    next |= self.context(path.deep())? | weak;
                }
            }
            frontier = next - reached;
            reached |= frontier;
        }
        Ok(reached.filter(|slot| !self[slot].is_world()))
    }

    /// Whether a value may be something else while a node exists.
    fn has_rival(&self, slot: Slot, value: Value, to: Target) -> bool {
        (value.may_be_scalar && !to.is_object) || !(self.compatible(value.nodes, slot) - Slots::one(slot)).is_empty()
    }

    /// A field that has just been read holds what was read, unless that may have come by a weak edge.
    fn confine(&mut self, source: Slot, field: Field, loaded: Slots) {
        let mut link = self[source].link(field);
        if !(link.value.nodes - loaded).is_empty() && self.weak_edges(source, field) == Value::default() {
            link.value.nodes = link.value.nodes & loaded;
            self[source].set_link(link);
        }
    }
}
