//! When each variable is assigned and captured, and what follows from that.
//!
//! A local needs a cell if a handler or a closure could otherwise see an old value of it. A closure that is made after
//! the last assignment just keeps the value. Time here is the order of resolving, which is the order of running, except
//! that a loop goes round.

use std::rc::Rc;

use cranelift_entity::EntitySet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Resolver;
use crate::ir::Storage;
use crate::julia::syntax::Expr;
use crate::julia::tree::{DefinitionId, VariableId};
use crate::types::TypeId;

/// How many variables of one scope may need φs. The others get cells, so that no join has a parameter for each.
const MAX_MERGED: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(u32);

#[derive(Clone, Default)]
pub struct Usage {
    /// How many activations and regions enclose its scope. Both are 0 for a global.
    activations: usize,
    regions: usize,
    /// How many places assign it.
    pub assignments: u32,
    first_assigned: Option<Time>,
    last_assigned: Time,
    /// From when on it is sure to have a value.
    settled: Option<Time>,
    /// The earliest that a closure over it may be made.
    captured: Option<Time>,
    /// The earliest that a closure which reads it may be called.
    read_by_closure: Option<Time>,
    /// The first read by its own function.
    read: Option<Time>,
    pub is_read: bool,
    /// It holds what a `catch` has caught, as far as has been seen.
    pub is_exception: bool,
    /// The type that each assignment converts to.
    pub declared: Option<Rc<Expr>>,
    /// For a variable of a method's `where`, its upper bound.
    pub bound: Option<TypeId>,
    /// For a local function, its methods so far and when its closure is made.
    pub function: Option<(DefinitionId, Time)>,
}

#[derive(Default)]
pub struct Timeline {
    now: Time,
    /// The loops and `try` bodies around the present code.
    regions: Vec<Region>,
    /// The variable that the next closure goes straight into. Nothing can call it before that variable is read.
    pub next_holder: Option<VariableId>,
    /// What the closure in each such variable reads.
    reads_by_holder: FxHashMap<VariableId, Vec<VariableId>>,
}

struct Region {
    sort: RegionSort,
    began: Time,
    assigned: IndexSet<VariableId, FxBuildHasher>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RegionSort {
    Loop,
    Try,
}

impl Timeline {
    pub fn tick(&mut self) -> Time {
        self.now.0 += 1;
        self.now
    }

    pub fn regions(&self) -> usize {
        self.regions.len()
    }

    pub fn begin(&mut self, sort: RegionSort) {
        let began = self.tick();
        self.regions.push(Region { sort, began, assigned: IndexSet::default() });
    }

    /// Ends the innermost region, and gives the outer variables that it assigns.
    pub fn end(&mut self) -> Vec<VariableId> {
        self.regions.pop().into_iter().flat_map(|region| region.assigned).collect()
    }
}

impl Resolver<'_, '_> {
    pub(super) fn note_declaration(&mut self, variable: VariableId) {
        let (activations, regions) = (self.activations.len(), self.timeline.regions.len());
        self.usages[variable] = Usage { activations, regions, ..Usage::default() };
    }

    pub(super) fn note_read(&mut self, variable: VariableId) {
        let now = self.timeline.tick();
        self.usages[variable].is_read = true;
        let Some(level) = self.note_capture(variable) else {
            return lower_to(&mut self.usages[variable].read, now);
        };
        match self.activations[level].holder {
            Some(holder) => self.timeline.reads_by_holder.entry(holder).or_default().push(variable),
            None => lower_to(&mut self.usages[variable].read_by_closure, self.activations[level].made),
        }
    }

    pub(super) fn note_assignment(&mut self, variable: VariableId) {
        let now = self.timeline.tick();
        let is_from_inside = self.usages[variable].activations.max(1) < self.activations.len();
        self.note_capture(variable);
        let (usage, info) = (&mut self.usages[variable], &mut self.tree.variables[variable]);
        (usage.assignments, usage.last_assigned) = (usage.assignments + 1, now);
        usage.is_exception = false;
        let mut needs_cell = is_from_inside;
        if is_from_inside {
            info.is_volatile = true;
        } else {
            usage.first_assigned.get_or_insert(now);
            for region in self.timeline.regions[usage.regions..].iter_mut().rev() {
                if !region.assigned.insert(variable) {
                    break;
                }
                needs_cell |= region.sort == RegionSort::Try;
            }
        }
        if needs_cell && info.storage == Storage::Plain {
            info.storage = Storage::Cell;
        }
    }

    /// A statement that began at `began` has assigned the variable, and no later code in its scope can run without it.
    pub(super) fn note_settled(&mut self, variable: VariableId, began: Time) {
        let (now, usage) = (self.timeline.tick(), &mut self.usages[variable]);
        if usage.first_assigned > Some(began) {
            usage.settled = Some(now);
        }
    }

    pub(super) fn limit_merges(&mut self, variables: &[VariableId]) {
        let may_merge = |usage: &Usage| usage.assignments > 1 || usage.settled.is_none();
        for &variable in variables.iter().filter(|&&variable| may_merge(&self.usages[variable])).skip(MAX_MERGED) {
            let storage = &mut self.tree.variables[variable].storage;
            *storage = if *storage == Storage::Plain { Storage::Cell } else { *storage };
        }
    }

    /// Decides what was left open until all the code had been seen.
    pub(super) fn settle_variables(&mut self) {
        self.follow_holders();
        for (variable, info) in &mut self.tree.variables {
            let usage = &self.usages[variable];
            if info.storage == Storage::Plain && usage.captured.is_some_and(|captured| captured < usage.last_assigned) {
                info.storage = Storage::Cell;
            }
            let is_local = usage.activations > 0;
            info.is_skippable = is_local || usage.settled.is_none();
            if info.storage == Storage::Cell {
                info.is_ready_for_functions =
                    usage.settled.is_some_and(|settled| usage.read_by_closure.is_none_or(|read| settled < read));
            }
        }
    }

    /// If the present function is not the variable's own, gives the level of the outermost one that is not.
    fn note_capture(&mut self, variable: VariableId) -> Option<usize> {
        let usage = &mut self.usages[variable];
        let level = usage.activations;
        let closure = self.activations.get(level).filter(|_| level > 0)?;
        let around = self.timeline.regions.get(usage.regions..closure.regions).unwrap_or_default();
        let outermost_loop = around.iter().find(|region| region.sort == RegionSort::Loop);
        lower_to(&mut usage.captured, outermost_loop.map_or(closure.made, |region| region.began.min(closure.made)));
        // A method of a generic function has no closure to keep it in.
        if closure.is_generic {
            self.tree.variables[variable].storage = Storage::Global;
        }
        Some(level)
    }

    /// A closure in a variable may be called once that is read, whether by its own function or by another closure.
    fn follow_holders(&mut self) {
        let reads = std::mem::take(&mut self.timeline.reads_by_holder);
        let first_read = |usage: &Usage| usage.read.into_iter().chain(usage.read_by_closure).min();
        let mut holders: Vec<_> =
            reads.keys().filter_map(|&holder| Some((first_read(&self.usages[holder])?, holder.as_u32()))).collect();
        holders.sort_unstable();
        let mut seen = EntitySet::new();
        for (time, holder) in holders {
            let mut pending = vec![VariableId::from_u32(holder)];
            while let Some(holder) = pending.pop() {
                if !seen.contains(holder) {
                    seen.insert(holder);
                    let read = reads.get(&holder).map_or(&[][..], Vec::as_slice);
                    read.iter().for_each(|&variable| lower_to(&mut self.usages[variable].read_by_closure, time));
                    pending.extend(read);
                }
            }
        }
    }
}

fn lower_to(earliest: &mut Option<Time>, time: Time) {
    *earliest = Some(earliest.map_or(time, |known| known.min(time)));
}
