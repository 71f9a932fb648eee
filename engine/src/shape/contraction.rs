//! What a call does to the caller's heap.
//!
//! A function is analysed once, and its summary is the heap with which it ends. At a call, each of its context nodes
//! is contracted to the nodes that the path leads to in the caller. Its weak edges are dropped, because the caller
//! knows which paths meet.

use std::rc::Rc;

use smallvec::SmallVec;

use super::effects::Effects;
use super::heap::{Heap, TooLarge};
use super::language::{Enter, Opaque, Root, Site, Target, Variable};
use super::object::{Blur, Object, Origin, Path, Value};
use super::sets::{Count, Slot, Slots};
use crate::ir::Point;

/// The call that a summary is applied at.
pub struct Caller<'a> {
    pub call: &'a Enter,
    pub birth: Point,
    /// The site that the caller knows each of the callee's by.
    pub site_of: &'a dyn Fn(Site) -> Site,
}

/// What each node of a summary is in the caller.
struct Images(Vec<Value>);

impl Images {
    fn of(&self, value: Value) -> Value {
        let scalar = Value { nodes: Slots::NONE, ..value };
        value.nodes.into_iter().map(|slot| self.0[slot]).fold(scalar, Value::join)
    }

    fn of_blur(&self, blur: Blur) -> Blur {
        Blur { nodes: self.of(Value::of(blur.nodes)).nodes, ..blur }
    }
}

impl Heap {
    /// Returns the origins of the objects that the call leaves behind, with how many there are of each.
    pub fn apply(&mut self, summary: &Heap, caller: &Caller) -> Result<Vec<(Origin, Count)>, TooLarge> {
        let mut images = Images(vec![Value::default(); summary.slots().into_iter().last().map_or(0, |last| last + 1)]);
        let given = summary.select(Object::is_context);
        for slot in given {
            if let Some(path) = summary[slot].origin.path() {
                images.0[slot] = self.find(path, caller.call)?;
            }
        }
        let born = self.adopt(summary, caller, &mut images)?;
        self.repeat_writes(summary, given, &images);
        if let Some(to) = caller.call.to {
            self.take_result(summary, caller.call, to, &images)?;
        }
        Ok(born)
    }

    pub fn apply_opaque(&mut self, call: &Opaque, effects: Effects, birth: Point) -> Result<(), TooLarge> {
        let (world, reached) = self.within_reach(call, effects)?;
        let made = self.allocate_many(Origin::Mixed(Rc::new([birth])), Count::UNBOUNDED, reached)?;
        let nodes = reached | Slots::one(made);
        self.blur(reached | world, Blur { fields: effects.writes, nodes });
        call.to.map_or(Ok(()), |to| self.bind_any(to, Value { nodes, may_be_scalar: true }))
    }

    /// For a call that writes nothing, and gives something that it can reach or else one new object without parts.
    pub fn apply_flat(&mut self, call: &Opaque, effects: Effects, origin: Origin) -> Result<(), TooLarge> {
        let (_, reached) = self.within_reach(call, effects)?;
        self.age(&origin, Count::ONE);
        let made = Slots::one(self.insert(Object::new(origin))?);
        call.to.map_or(Ok(()), |to| self.bind_result(to, Value { nodes: reached, may_be_scalar: true }, made))
    }

    /// The world, if code that is not followed sees it, and all else that it can get at.
    fn within_reach(&mut self, call: &Opaque, effects: Effects) -> Result<(Slots, Slots), TooLarge> {
        let world = if effects.sees_world { self.value(Some(Variable::WORLD))?.nodes } else { Slots::NONE };
        let inputs = call.inputs.iter().fold(world, |all, &input| all | self.named(input));
        let frame = if call.holds_frame { self.held() } else { Slots::NONE };
        Ok((world, self.reach(inputs | frame)?))
    }

    /// What one of the callee's paths leads to, before the call.
    fn find(&mut self, path: Path, call: &Enter) -> Result<Value, TooLarge> {
        let mut value = self.value(match path.root {
            Root::Parameter(index) => call.parameters.get(index as usize).copied().flatten(),
            Root::Callee => call.callee,
            Root::World => Some(Variable::WORLD),
        })?;
        for field in path.fields() {
            let sources = std::mem::take(&mut value);
            value.may_be_scalar = sources.may_be_scalar;
            for source in sources.nodes {
                value = value.join(self.follow(source, field)?);
            }
        }
        Ok(if path.is_deep { Value { nodes: self.reach(value.nodes)?, may_be_scalar: true } } else { value })
    }

    /// Adds the objects that the callee has made.
    fn adopt(
        &mut self,
        summary: &Heap,
        caller: &Caller,
        images: &mut Images,
    ) -> Result<Vec<(Origin, Count)>, TooLarge> {
        let made = summary.select(|object| !object.is_context());
        let birth = caller.birth;
        let origin_here = |origin: &Origin| match origin.site() {
            Some(site) => Origin::Made { birth, site: (caller.site_of)(site) },
            None => Origin::Mixed(Rc::new([birth])),
        };
        let mut origins: SmallVec<[&Origin; 4]> = made.into_iter().map(|slot| &summary[slot].origin).collect();
        origins.sort_unstable();
        origins.dedup();
        let born: Vec<_> = origins.into_iter().map(|origin| (origin_here(origin), summary.census(origin))).collect();
        born.iter().for_each(|(origin, count)| self.age(origin, *count));
        for slot in made {
            let mut object = Object::new(origin_here(&summary[slot].origin));
            // The callee does not know the order of objects that it made in different places.
            let counts = born.iter().filter(|(origin, _)| *origin == object.origin).map(|(_, count)| *count);
            let has_kin = counts.clone().count() > 1;
            object.generation = if has_kin { counts.sum::<Count>().others() } else { summary[slot].generation };
            images.0[slot] = Value::of(Slots::one(self.insert(object)?));
        }
        for slot in made {
            for image in images.0[slot].nodes {
                self[image].blur = images.of_blur(summary[slot].blur);
                for &(mut link) in &summary[slot].links {
                    link.value = images.of(link.value);
                    self[image].set_link(link);
                }
            }
        }
        Ok(born)
    }

    /// The order of the callee's writes is lost. So fields that it surely overwrote are emptied first, and then all
    /// that it wrote is added.
    fn repeat_writes(&mut self, summary: &Heap, given: Slots, images: &Images) {
        let writes = || given.into_iter().flat_map(|slot| summary[slot].links.iter().map(move |link| (slot, *link)));
        let is_strong = |heap: &Self, slot: Slot, field| {
            let same_path = given.filter(|other| summary[other].origin == summary[slot].origin);
            let is_sure =
                summary[slot].generation == Count::ZERO && !same_path.any(|it| summary[it].link(field).is_initial);
            is_sure && heap.is_one_object(images.0[slot].nodes)
        };
        for (slot, link) in writes() {
            if is_strong(self, slot, link.field) {
                images.0[slot].nodes.into_iter().for_each(|image| self[image].replace(link.field, Value::default()));
            }
        }
        for (slot, link) in writes() {
            let sources = images.0[slot].nodes;
            let is_last_word =
                is_strong(self, slot, link.field) && writes().filter(|it| it.1.field == link.field).count() == 1;
            self.expose_others(sources, |field| field == link.field);
            let value = images.of(link.value);
            for source in sources {
                if is_last_word { self[source].replace(link.field, value) } else { self[source].add(link.field, value) }
            }
        }
        for slot in given.filter(|slot| summary[slot].blur != Blur::default()) {
            self.blur(images.0[slot].nodes, images.of_blur(summary[slot].blur));
        }
    }

    fn take_result(&mut self, summary: &Heap, call: &Enter, to: Target, images: &Images) -> Result<(), TooLarge> {
        let returned = summary.named(Variable::RESULT);
        let made = returned.filter(|slot| !summary[slot].is_context());
        let given = Value { nodes: returned - made, may_be_scalar: summary.scalars.contains(Variable::RESULT) };
        if made.is_empty()
            && !given.may_be_scalar
            && let Some(index) = summary.sole_parameter(returned)
        {
            self.assign(&[(to, call.parameters.get(index).copied().flatten())]);
            return Ok(());
        }
        if made.is_empty() || summary.is_loose(Variable::RESULT) {
            return self.bind_any(to, images.of(Value { nodes: returned, ..given }));
        }
        self.bind_result(to, images.of(given), images.of(Value::of(made)).nodes)
    }

    /// What a callee has `made` exists only if it is the result. What it was `given` exists either way.
    fn bind_result(&mut self, to: Target, given: Value, made: Slots) -> Result<(), TooLarge> {
        self.bind(to, given, given.nodes)?;
        match self.loose.get_mut(&to.variable) {
            Some(nodes) => *nodes |= made,
            None => made.into_iter().for_each(|image| self[image].variables.insert(to.variable)),
        }
        Ok(())
    }

    fn sole_parameter(&self, nodes: Slots) -> Option<usize> {
        let origin = &self[nodes.into_iter().next()?].origin;
        let Root::Parameter(index) = origin.path()?.root else { return None };
        let is_sole =
            origin.path() == Some(Path::of(Root::Parameter(index))) && !nodes.any(|it| self[it].origin != *origin);
        is_sole.then_some(index as usize)
    }
}
