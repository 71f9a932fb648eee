//! What tests and successful calls show about variables.
//!
//! A variable that keeps its value gets a narrower name wherever more is known about it. The renames in force form
//! a path in a tree, so a snapshot is one node, and moving to another costs the distance between them.

use super::Lowerer;
use crate::ir::{Filter, Kinds, Literal, Narrowing, Role, Var};
use crate::number::Number;
use crate::primitives::Meaning;
use crate::scheme::tree::{Class, Expr, Kind, VariableId};

/// How many narrowed variables one join carries on.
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

/// That a variable's value passes a filter.
#[derive(Clone, Copy)]
pub struct Knowledge(VariableId, Filter);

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
    /// What it shows if the truth of `test` is `truth`.
    pub(super) fn knowledge(&mut self, test: &Expr<'a>, truth: bool) -> Option<Knowledge> {
        let either = |yes, no| Filter::Kinds(if truth { yes } else { no });
        match test.kind {
            Kind::Variable(id) => Some(Knowledge(id, either(!Kinds::FALSE, Kinds::FALSE))),
            Kind::Call([operator, subject], _) => {
                let subject = subject.variable()?;
                if let Some(Meaning::Test { yes, no }) = self.row(operator).map(|row| row.meaning) {
                    return Some(Knowledge(subject, either(yes, no)));
                }
                let record_type =
                    self.record_operator(operator).filter(|it| matches!(it.role, Role::Test))?.record_type;
                // A record from another run of the same definition fails the test too.
                let is_telling = truth || !self.code.record_types[record_type].generative;
                is_telling.then_some(Knowledge(subject, Filter::Record(record_type, truth)))
            }
            Kind::Call([operator, left, right], _) if matches!(self.row(operator)?.meaning, Meaning::Same(_)) => {
                let ((Kind::Variable(subject), Kind::Quote(datum)) | (Kind::Quote(datum), Kind::Variable(subject))) =
                    (left.kind, right.kind)
                else {
                    return None;
                };
                // Equal numbers of other sorts need not be `eq?`, and equal strings need not be `eqv?`.
                let is_telling = match datum.datum.literal()? {
                    Literal::String(_) => false,
                    Literal::Number(Number::Int(n)) => truth || i32::try_from(n).is_ok(),
                    Literal::Number(_) => truth,
                    _ => true,
                };
                is_telling.then(|| Knowledge(subject, Filter::Is(self.datum(datum), truth)))
            }
            _ => None,
        }
    }

    /// Gives a variable a narrower name, unless it may change or that would say nothing new.
    pub(super) fn narrow(&mut self, Knowledge(id, filter): Knowledge) -> Option<Narrowing> {
        let var = self.stable_name(id)?;
        if matches!(filter, Filter::Kinds(kinds) if (kinds | self.excluded[var]).is_all()) {
            return None;
        }
        let narrowing = self.narrowing(var, filter);
        self.rename(id, narrowing.var);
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
    pub(super) fn narrow_arguments(&mut self, operator: &Expr, operands: &[Expr]) {
        let row = self.row(operator).filter(|row| row.accepts(operands.len()));
        let accessor = self.record_operator(operator).filter(|it| matches!(it.role, Role::Get(_) | Role::Set(_)));
        let record = accessor.map(|accessor| Filter::Record(accessor.record_type, true));
        let mut narrowings = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let filter = row.map(|row| Filter::Kinds(row.parameter(index))).or(record.filter(|_| index == 0));
            if let (Some(filter), Some(id)) = (filter, operand.variable())
                && matches!(self.tree.variables[id].class, Class::Local { .. })
            {
                narrowings.extend(self.narrow(Knowledge(id, filter)));
            }
        }
        self.add_narrowings(narrowings);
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
        let redone: smallvec::SmallVec<[_; 4]> = renames.path(snapshot, ancestor).collect();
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
