//! The canonical form of a heap, and the join and widening of two.
//!
//! A tidy heap has one node of each name, no node that nothing reaches, and no edge between two summary nodes.

use super::crowding::Losses;
use super::heap::{Heap, TooLarge};
use super::object::{Object, Origin};
use super::sets::{Count, Slot, Slots, Variables};

impl Heap {
    /// Forgets the variables that are not live. Returns whether a node lost one.
    pub fn keep(&mut self, live: &Variables) -> bool {
        let loose = self.loose.len();
        self.loose.retain(|&variable, _| live.contains(variable));
        self.scalars.retain(|variable| live.contains(variable));
        let changed = self.select(|object| !object.variables.is_within(live));
        for slot in changed {
            self[slot].variables.retain(|variable| live.contains(variable));
        }
        !changed.is_empty() || self.loose.len() < loose
    }

    pub fn tidy(&mut self, losses: &mut Losses) {
        self.tidy_around(Slots::NONE, losses);
    }

    /// Joins another heap in, and gives up counting where a generation grows past `patience`. Returns whether it grew.
    pub fn widen(&mut self, other: Self, patience: Count, losses: &mut Losses) -> Result<bool, TooLarge> {
        if *self == other {
            return Ok(false);
        }
        let before = self.clone();
        self.join(other)?;
        for slot in before.slots() {
            if self[slot].generation > before[slot].generation.max(patience) {
                self[slot].generation = Count::UNBOUNDED;
            }
        }
        self.tidy_around(before.slots(), losses);
        Ok(*self != before)
    }

    /// Where one of two nodes that merge is `old`, it keeps its slot. So a heap that has not grown is seen to be the same.
    fn tidy_around(&mut self, old: Slots, losses: &mut Losses) {
        self.collect_garbage();
        loop {
            self.pool(losses);
            if !self.merge_namesakes(old, losses) && !self.merge_summaries(old, losses) && !self.relieve(losses) {
                break;
            }
        }
        for slot in self.select(|object| object.generation > Count::ZERO) {
            self.settle(slot);
        }
    }

    /// Makes it stand for the real heaps of another too. Its own nodes keep their slots. It is left untidy.
    fn join(&mut self, mut other: Self) -> Result<(), TooLarge> {
        self.loose.keys().for_each(|&variable| other.loosen(variable));
        other.loose.keys().for_each(|&variable| self.loosen(variable));
        other.look_at_paths_of(self)?;
        self.look_at_paths_of(&other)?;
        let (mut images, mut added) = (Vec::new(), Slots::NONE);
        for slot in other.slots() {
            let namesake = (self.slots() - added).into_iter().find(|&own| self[own].has_name_of(&other[slot]));
            let image = namesake.map_or_else(|| self.insert_entry(other.entry(slot).clone()), Ok)?;
            added |= if namesake.is_none() { Slots::one(image) } else { Slots::NONE };
            images.resize(slot, 0);
            images.push(image);
        }
        let rename = |nodes: Slots| nodes.into_iter().map(|slot| images[slot]).collect();
        for slot in other.slots() {
            if other[slot].targets().any(|target| images[target] != target) {
                other[slot].retarget(rename);
            }
            let (image, object) = (images[slot], &other.entry(slot).object);
            if added.contains(image) {
                self.entry_mut(image).object = object.clone();
            } else if self.entry(image).object != *object {
                self[image].absorb(object);
            }
        }
        for (&variable, &nodes) in &other.loose {
            *self.loose.entry(variable).or_default() |= rename(nodes);
        }
        self.scalars.extend(other.scalars.iter());
        Ok(())
    }

    fn look_at_paths_of(&mut self, other: &Self) -> Result<(), TooLarge> {
        for path in other.objects().filter_map(|object| object.origin.path()).filter(|path| !path.is_deep) {
            self.context(path)?;
        }
        Ok(())
    }

    /// The caller may still hold any context node that has been written to.
    fn collect_garbage(&mut self) {
        let reached = self.closure(self.held() | self.select(|object| object.is_context() && object.is_written()));
        let completes_a_path = |slot: Slot| {
            let origin = &self[slot].origin;
            origin.path().is_some_and(|path| !path.is_deep) && reached.any(|other| self[other].origin == *origin)
        };
        let kept = reached | (self.slots() - reached).filter(completes_a_path);
        self.remove(self.slots() - kept);
    }

    fn merge_namesakes(&mut self, old: Slots, losses: &mut Losses) -> bool {
        self.merge_each(self.slots(), old, losses, |heap, one, other| heap[one].has_name_of(&heap[other]))
    }

    /// Summary nodes merge if an edge connects them, or if one is a pool that already takes in the other's births.
    fn merge_summaries(&mut self, old: Slots, losses: &mut Losses) -> bool {
        let leads_to = |heap: &Self, one: Slot, other: Slot| {
            let is_pool = |slot: Slot| matches!(heap[slot].origin, Origin::Mixed(_));
            let is_kin = || heap[other].origin.births().iter().any(|birth| heap[one].origin.births().contains(birth));
            heap[one].targets().contains(other) || (is_pool(one) && is_pool(other) && is_kin())
        };
        let belong_together = |heap: &Self, one, other| leads_to(heap, one, other) || leads_to(heap, other, one);
        self.merge_each(self.select(Object::is_summary), old, losses, belong_together)
    }

    /// Returns whether any two of the candidates were merged.
    fn merge_each(
        &mut self,
        candidates: Slots,
        old: Slots,
        losses: &mut Losses,
        belong_together: impl Fn(&Self, Slot, Slot) -> bool,
    ) -> bool {
        let mut kept = Slots::NONE;
        for slot in (candidates & old).into_iter().chain(candidates - old) {
            match kept.into_iter().find(|&partner| belong_together(self, partner, slot)) {
                Some(partner) => self.merge(partner, slot, losses),
                None => kept |= Slots::one(slot),
            }
        }
        kept != candidates
    }

    fn merge(&mut self, kept: Slot, other: Slot, losses: &mut Losses) {
        let absorbed = self.entry(other).object.clone();
        if self[kept].origin != absorbed.origin {
            let origins = [&self[kept].origin, &absorbed.origin].into_iter();
            losses.origins.extend(origins.filter(|origin| origin.site().is_some()).cloned());
        }
        self[kept].absorb(&absorbed);
        self.remove(Slots::one(other));
        self.redirect(other, Slots::one(kept));
    }

    /// No object has more younger ones than there are others. A deep path covers objects that nothing has written to.
    fn settle(&mut self, slot: Slot) {
        let object = &self[slot];
        if object.origin.site().is_some() {
            let others = self.census(&object.origin).others();
            if others < object.generation {
                self[slot].generation = others;
            }
        } else if object.is_context() && object.variables.is_empty() && object.links.iter().any(|it| !it.is_initial) {
            let blank = Object::new(object.origin.clone());
            self[slot].absorb(&blank);
        }
    }
}
