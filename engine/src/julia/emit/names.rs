//! What each variable goes by at the present place in the code: the state from which SSA form is made.
//!
//! The changes in force form a path in a tree, so a snapshot is one node, and moving to another costs the distance
//! between them. A join therefore costs what its branches changed, however many variables there are.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::ir::{Atom, Var};
use crate::julia::tree::VariableId;

#[derive(Default)]
pub struct Names {
    present: SecondaryMap<VariableId, Binding>,
    /// A change comes after its parent.
    changes: Vec<Change>,
    now: Snapshot,
    epochs: u32,
    /// The variables whose scope has ended.
    closed: EntitySet<VariableId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Binding {
    /// For a plain variable, what was last assigned to it.
    pub value: Option<Atom>,
    pub view: Option<View>,
    /// Whether every way here has given it a value.
    pub is_assigned: bool,
}

/// A narrower name for what a variable holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct View {
    pub var: Var,
    /// If a call may change the variable, the only epoch in which the view holds.
    pub epoch: Option<Epoch>,
}

/// A stretch of code in which nothing runs that could change a variable behind the function's back.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Epoch(u32);

#[derive(Clone, Copy, Default)]
pub struct Snapshot {
    /// The latest change on the path, counting from 1, or 0 for none.
    change: u32,
    epoch: Epoch,
}

#[derive(Clone, Copy)]
struct Change {
    variable: VariableId,
    old: Binding,
    new: Binding,
    parent: u32,
}

/// How the edges into a join differ on one variable.
#[derive(Clone, Copy)]
pub struct Disagreement {
    first: Binding,
    pub values_differ: bool,
    pub views_differ: bool,
    pub is_always_viewed: bool,
    pub is_always_assigned: bool,
}

impl Disagreement {
    fn of(first: Binding) -> Self {
        let (is_always_viewed, is_always_assigned) = (first.view.is_some(), first.is_assigned);
        Self { first, values_differ: false, views_differ: false, is_always_viewed, is_always_assigned }
    }

    fn add(&mut self, other: Binding) {
        self.values_differ |= other.value != self.first.value;
        self.views_differ |= other.view != self.first.view;
        self.is_always_viewed &= other.view.is_some();
        self.is_always_assigned &= other.is_assigned;
    }
}

impl Names {
    /// A view that has expired is left out.
    pub fn get(&self, variable: VariableId) -> Binding {
        let binding = self.present[variable];
        Binding { view: binding.view.filter(|view| view.epoch.is_none_or(|it| it == self.now.epoch)), ..binding }
    }

    pub fn set(&mut self, variable: VariableId, new: Binding) {
        let old = std::mem::replace(&mut self.present[variable], new);
        if old != new {
            self.changes.push(Change { variable, old, new, parent: self.now.change });
            self.now.change = self.changes.len() as u32;
        }
    }

    /// Binds a variable for good, where that dominates all its reads. No join needs to look at it.
    pub fn fix(&mut self, variable: VariableId, value: Option<Atom>) {
        self.present[variable] = Binding { value, view: None, is_assigned: true };
    }

    pub fn close(&mut self, variables: &[VariableId]) {
        self.closed.extend(variables.iter().copied());
    }

    pub fn epoch(&self) -> Epoch {
        self.now.epoch
    }

    /// Begins a new epoch.
    pub fn expire(&mut self) {
        self.epochs += 1;
        self.now.epoch = Epoch(self.epochs);
    }

    pub fn snapshot(&self) -> Snapshot {
        self.now
    }

    pub fn restore(&mut self, snapshot: Snapshot) {
        self.travel(snapshot, |_, _| {});
    }

    /// The variables on which the snapshots may differ. Afterwards the last snapshot is in force.
    pub fn compare(&mut self, snapshots: &[Snapshot]) -> Vec<(VariableId, Disagreement)> {
        let Some((&first, others)) = snapshots.split_first() else { return Vec::new() };
        self.restore(first);
        let (mut found, mut touched) = (IndexMap::<_, _, FxBuildHasher>::default(), Vec::new());
        for &snapshot in others {
            self.travel(snapshot, |variable, before| {
                found.entry(variable).or_insert_with(|| Disagreement::of(before));
                touched.push(variable);
            });
            touched.drain(..).for_each(|variable| found[&variable].add(self.present[variable]));
        }
        found.into_iter().filter(|&(variable, _)| !self.closed.contains(variable)).collect()
    }

    /// Goes on after a join of these snapshots, the last of which is in force.
    pub fn merge_epochs(&mut self, snapshots: &[Snapshot]) {
        if snapshots.iter().any(|snapshot| snapshot.epoch != self.now.epoch) {
            self.expire();
        }
    }

    /// Moves to a snapshot, and shows `notice` each variable just before it changes.
    fn travel(&mut self, goal: Snapshot, mut notice: impl FnMut(VariableId, Binding)) {
        let (mut here, mut there, mut to_redo) = (self.now.change, goal.change, Vec::new());
        while here != there {
            let change = self.changes[here.max(there) as usize - 1];
            if here > there {
                notice(change.variable, std::mem::replace(&mut self.present[change.variable], change.old));
                here = change.parent;
            } else {
                to_redo.push(change);
                there = change.parent;
            }
        }
        for change in to_redo.into_iter().rev() {
            notice(change.variable, std::mem::replace(&mut self.present[change.variable], change.new));
        }
        self.now = goal;
    }
}
