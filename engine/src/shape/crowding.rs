//! How a heap with too many nodes gives up precision.
//!
//! Naming objects by sets of variables can take exponentially many nodes, and calls bring in ever more sites and paths.
//! So a variable can be made *loose*: it then points to nodes as a field does, and names none. And nodes without a name
//! can be pooled. Neither is ever undone within one function, so its fixpoint is still reached.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::heap::Heap;
use super::language::Variable;
use super::object::{Object, Origin, Path};
use super::sets::{Count, NODE_LIMIT, Slot, Slots};

/// Past this many nodes, a heap gives up whatever saves several of them.
pub const CROWDED: usize = 32;
const SEVERAL: usize = 4;
/// Past this many, it gives up whatever it can.
pub const OVERFULL: usize = NODE_LIMIT / 2;

/// What the analysis of one function has given up.
#[derive(Clone, Default)]
pub struct Losses {
    /// The origins whose objects are no longer told apart from others, once no variable names them.
    pub origins: BTreeSet<Origin>,
    pub was_crowded: bool,
}

impl Heap {
    /// Takes the one measure that saves most. Returns whether there was need and room for one.
    pub fn relieve(&mut self, losses: &mut Losses) -> bool {
        let worthwhile = match self.slots().len() {
            ..=CROWDED => return false,
            size if size <= OVERFULL => SEVERAL,
            _ => 1,
        };
        let made = self.select(|object| object.variables.is_empty() && !object.is_context());
        let given = self.slots().filter(|slot| self[slot].is_context() && self.pool_for(slot).is_some());
        let (named, variable) = self.most_ambiguous();
        let saved_by_made = made.len().saturating_sub(1);
        let most = named.max(saved_by_made).max(given.len());
        if most < worthwhile {
            return false;
        }
        if most == given.len() {
            losses.origins.extend(given.into_iter().map(|slot| self[slot].origin.clone()));
        } else if most == saved_by_made {
            losses.origins.extend(made.into_iter().map(|slot| self[slot].origin.clone()));
            let pool = made.into_iter().map(|slot| self[slot].origin.clone()).reduce(|all, one| all.join(&one));
            pool.into_iter().for_each(|pool| made.into_iter().for_each(|slot| self.rename(slot, pool.clone())));
        } else if let Some(variable) = variable {
            self.loosen(variable);
        }
        losses.was_crowded = true;
        true
    }

    /// Renames the nodes whose origins have been given up, so that they will be merged.
    pub fn pool(&mut self, losses: &Losses) {
        for slot in self.select(|object| object.variables.is_empty() && losses.origins.contains(&object.origin)) {
            if let Some(pool) = self.pool_for(slot) {
                self.rename(slot, pool);
            }
        }
    }

    pub fn loosen(&mut self, variable: Variable) {
        let nodes = self.named(variable);
        for slot in nodes {
            self[slot].variables.retain(|other| other != variable);
        }
        self.loose.insert(variable, nodes);
    }

    /// A coarser origin for a node. The nodes of one path can only go together, or the rest would no longer cover it.
    fn pool_for(&self, slot: Slot) -> Option<Origin> {
        let origin = &self[slot].origin;
        match *origin {
            Origin::Made { birth, .. } => Some(Origin::Mixed(Rc::new([birth]))),
            Origin::Context(path) if path.fields().next().is_some() => {
                let is_named = |object: &Object| object.origin == *origin && !object.variables.is_empty();
                let can_go = self[slot].variables.is_empty() && (path.is_deep || !self.objects().any(is_named));
                can_go.then(|| Origin::Context(Path::of(path.root).deep()))
            }
            _ => None,
        }
    }

    fn rename(&mut self, slot: Slot, pool: Origin) {
        let object = &mut self[slot];
        (object.origin, object.generation) = (pool, Count::UNBOUNDED);
    }

    /// The variable that names the most nodes, and how many.
    fn most_ambiguous(&self) -> (usize, Option<Variable>) {
        let mut nodes = BTreeMap::<Variable, Slots>::new();
        for slot in self.slots() {
            self[slot].variables.iter().for_each(|variable| *nodes.entry(variable).or_default() |= Slots::one(slot));
        }
        nodes.into_iter().map(|(variable, nodes)| (nodes.len(), Some(variable))).max().unwrap_or_default()
    }
}
