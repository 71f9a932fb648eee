//! Narrower names for variables, from what tests and successful calls show.
//!
//! A variable that keeps its value gets a narrower name wherever more is known about it. The renames in force form
//! a path in a tree, so a snapshot is one node, and moving to another costs the distance between them.

use smallvec::SmallVec;

use super::Lowerer;
use super::access::Access;
use super::knowledge::Knowledge;
use super::notes::Note;
use super::summary::Callee;
use crate::ir::{Filter, Kinds, Narrowing, Role, Var};
use crate::scheme::tree::{Class, Expr, VariableId};

/// How many narrowed variables one join carries on, and how many arguments one call narrows.
const MAX_CARRIED: usize = 16;

#[derive(Default)]
pub struct Renames {
    /// A node comes after its parent.
    nodes: Vec<Rename>,
    present: Snapshot,
}

/// The latest rename on a path, counting from 1, or 0 for none.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Snapshot(u32);

#[derive(Clone, Copy)]
struct Rename {
    variable: VariableId,
    old: Option<Var>,
    new: Var,
    parent: Snapshot,
}

/// A variable that stays narrow across a join.
pub struct Carried {
    pub parameter: Var,
    /// Its name on each edge.
    pub views: Vec<Var>,
}

impl Renames {
    pub fn snapshot(&self) -> Snapshot {
        self.present
    }

    fn node(&self, snapshot: Snapshot) -> Rename {
        self.nodes[snapshot.0 as usize - 1]
    }

    fn common_ancestor(&self, mut one: Snapshot, mut other: Snapshot) -> Snapshot {
        while one != other {
            (one, other) = (one.min(other), self.node(one.max(other)).parent);
        }
        one
    }

    /// The renames from `start` back to `ancestor`.
    fn path(&self, mut start: Snapshot, ancestor: Snapshot) -> impl Iterator<Item = Rename> {
        std::iter::from_fn(move || (start != ancestor).then(|| self.node(start)).inspect(|node| start = node.parent))
    }
}

impl<'a> Lowerer<'a, '_> {
    /// Takes in what is known from here on. Returns the narrowings that bind the new names.
    pub(super) fn learn(&mut self, knowledge: &[Knowledge]) -> SmallVec<[Narrowing; 2]> {
        let mut narrowings = SmallVec::new();
        for &Knowledge(access, filter) in knowledge {
            match filter {
                _ if access.is_variable() => narrowings.extend(self.narrow(access.variable, filter)),
                Filter::Is(_, false) | Filter::Record(_, false) => {}
                _ => self.notes.add(access, Note::Passes(filter), self.is_constant(access)),
            }
        }
        narrowings
    }

    /// Gives a variable a narrower name, unless that would say nothing new.
    fn narrow(&mut self, id: VariableId, filter: Filter) -> Option<Narrowing> {
        let (stable, access) = (self.stable_name(id), Access::of(id));
        let home = || self.layout.slots[id].home.filter(|_| !self.may_be_undefined(id));
        let var = stable.or_else(|| self.notes.name(access)).or_else(home)?;
        if matches!(filter, Filter::Kinds(kinds) if (kinds | self.excluded[var]).is_all()) {
            return None;
        }
        let narrowing = self.narrowing(var, filter);
        match stable {
            Some(_) => self.rename(id, narrowing.var),
            None => self.notes.add(access, Note::Holds(narrowing.var), false),
        }
        Some(narrowing)
    }

    pub(super) fn narrowing(&mut self, source: Var, filter: Filter) -> Narrowing {
        let var = self.view_of(source);
        if let Filter::Kinds(kinds) = filter {
            self.excluded[var] |= !kinds;
        }
        Narrowing { var, source: self.atom(source), filter }
    }

    /// Makes narrowings hold once control gets past the latest instruction.
    pub(super) fn add_narrowings(&mut self, narrowings: impl IntoIterator<Item = Narrowing>) {
        let mut narrowings = narrowings.into_iter().peekable();
        if let (Some(_), Some(latest)) = (narrowings.peek(), self.pending.last_mut()) {
            latest.narrowings = latest.narrowings.iter().copied().chain(narrowings).collect();
        }
    }

    /// A call that has returned had arguments of the right kinds. Saying so leaves one alarm for one fault.
    pub(super) fn narrow_arguments(&mut self, callee: &Callee, operands: &[Expr<'a>]) {
        for (index, operand) in operands.iter().enumerate() {
            let Some(filter) = self.demand(callee, index, operands.len()) else { continue };
            let Some(access) = self.access(operand) else { continue };
            let is_global = !matches!(self.tree.variables[access.variable].class, Class::Local { .. });
            let may_be_stale =
                || !self.is_constant(access) && operands[index + 1..].iter().any(|later| self.runs_code(later));
            if (access.is_variable() && is_global) || may_be_stale() {
                continue;
            }
            let narrowings = self.learn(&[Knowledge(access, filter)]);
            self.add_narrowings(narrowings);
        }
    }

    /// What a callee needs of one of its `count` arguments.
    fn demand(&self, callee: &Callee, index: usize, count: usize) -> Option<Filter> {
        match callee {
            Callee::Primitive(row) if row.accepts(count) && count <= MAX_CARRIED => {
                Some(row.parameter(index)).filter(|kinds| !kinds.is_all()).map(Filter::Kinds)
            }
            Callee::Record(procedure) if index == 0 => {
                let procedure = &self.code.record_procedures[*procedure];
                matches!(procedure.role, Role::Get(_) | Role::Set(_))
                    .then_some(Filter::Record(procedure.record_type, true))
            }
            _ => None,
        }
    }

    pub(super) fn rename(&mut self, variable: VariableId, new: Var) {
        let old = self.layout.slots[variable].view.replace(new);
        self.renames.nodes.push(Rename { variable, old, new, parent: self.renames.present });
        self.renames.present = Snapshot(self.renames.nodes.len() as u32);
    }

    pub(super) fn restore(&mut self, snapshot: Snapshot) {
        let (renames, slots) = (&mut self.renames, &mut self.layout.slots);
        let ancestor = renames.common_ancestor(renames.present, snapshot);
        renames.path(renames.present, ancestor).for_each(|undone| slots[undone.variable].view = undone.old);
        let redone: SmallVec<[_; 4]> = renames.path(snapshot, ancestor).collect();
        redone.iter().rev().for_each(|rename| slots[rename.variable].view = Some(rename.new));
        renames.present = snapshot;
    }

    /// Goes on with what all of these snapshots agree on, and with a new name for what each narrows in its own way.
    pub(super) fn merge(&mut self, edges: &[Snapshot]) -> Vec<Carried> {
        let Some(&first) = edges.first() else { return Vec::new() };
        let ancestors = edges.windows(2).map(|pair| self.renames.common_ancestor(pair[0], pair[1]));
        let ancestor = ancestors.min().unwrap_or(first);
        self.restore(ancestor);
        let mut candidates: Vec<(VariableId, Option<Var>, Vec<Var>)> = Vec::new();
        for Rename { variable, .. } in self.renames.path(first, ancestor) {
            if candidates.len() < MAX_CARRIED && candidates.iter().all(|(known, ..)| *known != variable) {
                candidates.push((variable, self.layout.slots[variable].view, Vec::new()));
            }
        }
        for &edge in edges {
            if candidates.is_empty() {
                break;
            }
            self.restore(edge);
            candidates.retain_mut(|(variable, shared, views)| {
                let own = self.layout.slots[*variable].view.filter(|&view| Some(view) != *shared);
                views.extend(own);
                own.is_some()
            });
        }
        self.restore(ancestor);
        let carry = |(variable, _, views): (_, _, Vec<Var>)| {
            let parameter = self.view_of(views[0]);
            self.excluded[parameter] = views.iter().fold(Kinds::all(), |kinds, &view| kinds & self.excluded[view]);
            self.rename(variable, parameter);
            Carried { parameter, views }
        };
        candidates.into_iter().map(carry).collect()
    }
}
