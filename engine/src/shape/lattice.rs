//! The canonical form of a heap, and the join and widening of two.
//!
//! A tidy heap has one node of each name, no node that nothing reaches, and no edge between two summary nodes.

use rustc_hash::FxHashSet;

use super::heap::{Heap, TooLarge};
use super::object::{Object, Origin};
use super::sets::{Count, Slot, Slots, Variables};
use crate::ir::Point;

/// The sites whose objects are no longer counted.
pub type Lost = FxHashSet<Point>;

/// With more nodes than this, all that the activation has made and no variable points to becomes one summary node.
pub const CROWDED: usize = 40;

impl Heap {
    /// Forgets the variables that are not live. Returns whether a node lost one.
    pub fn keep(&mut self, live: &Variables) -> bool {
        self.scalars.retain(|variable| live.contains(variable));
        let changed = self.select(|object| !object.variables.is_within(live));
        for slot in changed {
            self[slot].variables.retain(|variable| live.contains(variable));
        }
        !changed.is_empty()
    }

    pub fn tidy(&mut self, lost: &mut Lost) {
        self.collect_garbage();
        while let Some((kept, other)) = self.pair_to_merge() {
            self.merge(kept, other, lost);
        }
        if self.slots().len() > CROWDED {
            self.condense(lost);
        }
        for slot in self.select(|object| object.generation > Count::ZERO) {
            self.settle(slot);
        }
    }

    /// Makes it stand for the real heaps of another too. Its own nodes keep their slots. It is left untidy.
    pub fn join(&mut self, mut other: Self) -> Result<(), TooLarge> {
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
        self.scalars.extend(other.scalars.iter());
        Ok(())
    }

    /// Joins another heap in, and gives up counting where a generation grows past `patience`. Returns whether it grew.
    pub fn widen(&mut self, other: Self, patience: Count, lost: &mut Lost) -> Result<bool, TooLarge> {
        let before = self.clone();
        self.join(other)?;
        for slot in before.slots() {
            if self[slot].generation > before[slot].generation.max(patience) {
                self[slot].generation = Count::UNBOUNDED;
            }
        }
        self.tidy(lost);
        Ok(*self != before)
    }

    fn look_at_paths_of(&mut self, other: &Self) -> Result<(), TooLarge> {
        for path in other.objects().filter_map(|object| object.origin.path()).filter(|path| !path.is_deep) {
            self.context(path)?;
        }
        Ok(())
    }

    /// The caller may still hold any context node that has been written to.
    fn collect_garbage(&mut self) {
        let reached = self.closure(self.select(|it| !it.variables.is_empty() || (it.is_context() && it.is_written())));
        let completes_a_path = |slot: Slot| {
            let origin = &self[slot].origin;
            origin.path().is_some_and(|path| !path.is_deep) && reached.any(|other| self[other].origin == *origin)
        };
        self.remove((self.slots() - reached).filter(|slot| !completes_a_path(slot)));
    }

    fn pair_to_merge(&self) -> Option<(Slot, Slot)> {
        let are_connected_summaries = |one: Slot, other: Slot| {
            let (a, b) = (&self[one], &self[other]);
            let holds_kin = |mixed: &Object, kin: &Object| {
                let Origin::Mixed(births) = &mixed.origin else { return false };
                kin.origin.births().iter().any(|birth| births.contains(birth))
            };
            let is_edge = || a.targets().contains(other) || b.targets().contains(one);
            a.is_summary() && b.is_summary() && (is_edge() || holds_kin(a, b) || holds_kin(b, a))
        };
        self.slots().into_iter().find_map(|later| {
            let mut earlier = self.slots().into_iter().take_while(|&slot| slot < later);
            let partner =
                earlier.find(|&it| self[it].has_name_of(&self[later]) || are_connected_summaries(it, later))?;
            // A node that is already mixed keeps its slot, so that a heap which has not grown is seen to be the same.
            let is_mixed = |slot: Slot| matches!(self[slot].origin, Origin::Mixed(_));
            Some(if is_mixed(later) && !is_mixed(partner) { (later, partner) } else { (partner, later) })
        })
    }

    fn merge(&mut self, kept: Slot, other: Slot, lost: &mut Lost) {
        let absorbed = self.entry(other).object.clone();
        if self[kept].origin != absorbed.origin {
            let sites = [&self[kept], &absorbed].into_iter().filter_map(|object| object.origin.site());
            lost.extend(sites.filter(|site| site.is_counted).map(|site| site.at));
        }
        self[kept].absorb(&absorbed);
        self.remove(Slots::one(other));
        self.redirect(other, Slots::one(kept));
    }

    fn condense(&mut self, lost: &mut Lost) {
        let unnamed = self.select(|object| object.variables.is_empty() && !object.is_context());
        let is_mixed = |&slot: &Slot| matches!(self[slot].origin, Origin::Mixed(_));
        let Some(kept) = unnamed.into_iter().find(is_mixed).or(unnamed.into_iter().next()) else { return };
        for other in unnamed - Slots::one(kept) {
            self.merge(kept, other, lost);
        }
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
