//! Which calls may change a place: by assigning a variable, by writing to a field, or in Julia by resizing a vector.
//!
//! A state counts as making a change if that may happen at it or anywhere under it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Prover;
use super::activations::{Activations, primitives_run};
use super::goal::{Claim, Goal};
use super::place::{Name, Place, Site, Step};
use super::ranges::Term;
use super::rewriting::Progress;
use crate::domain::{Group, ObjectId, Value};
use crate::flow::operation::{self, Operation};
use crate::ir::{Op, Var};
use crate::machine::StateId;
use crate::machine::object::Field;
use crate::machine::state::State;
use crate::primitives::{self, Builtin, Meaning};
use crate::types::Sort;

type States = Rc<FxHashSet<StateId>>;

#[derive(Default)]
pub struct Changes {
    writes: Option<Rc<[Write]>>,
    makers: FxHashMap<Change, States>,
    /// The changes that bear on each term.
    of_terms: FxHashMap<Term, Rc<[(Change, States)]>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Change {
    Variable(Var),
    /// To a part of these objects, or for `None` of any.
    Part(Part, Option<Vec<ObjectId>>),
    /// Unknown code runs, or a continuation is captured, after which any code may.
    Anything,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Field(Field),
    /// The length, by a push.
    Growth,
    /// The length, either way.
    Size,
}

struct Write {
    state: StateId,
    change: Change,
}

impl Prover<'_> {
    /// Does without the terms that an instruction may change, other than by binding its result.
    pub(super) fn before_changes(&mut self, site: Site, goal: Goal) -> Progress {
        let mut changed = Vec::new();
        for summand in &goal.sum.summands {
            let is_harmless = |change: &Change| {
                matches!(change, Change::Part(Part::Growth, _)) && summand.factor > 0 && goal.claim == Claim::Natural
            };
            let changes = self.changes_to(summand.term);
            let mut harmful = changes.iter().filter(|(change, _)| !is_harmless(change));
            if harmful.any(|(_, makers)| self.activations.states_at(site).any(|state| makers.contains(&state))) {
                changed.push(self.ranges.place(summand.term).clone());
            }
        }
        if changed.is_empty() { Progress::Open(goal) } else { self.forgetting(goal, |place| changed.contains(place)) }
    }

    /// Whether a term stays the same from when it has a value.
    pub(super) fn is_fixed(&mut self, term: Term) -> bool {
        let place = self.ranges.place(term);
        let mut vars = place.names().map(|name| name.var).chain(place.captured(self.code));
        let are_fixed = vars.all(|var| self.writes.is_fixed(self.code, var));
        drop(vars);
        are_fixed && self.changes_to(term).is_empty()
    }

    /// Those that some state makes, each with these states.
    fn changes_to(&mut self, term: Term) -> Rc<[(Change, States)]> {
        if let Some(known) = self.changes.of_terms.get(&term) {
            return known.clone();
        }
        let mut changes = self.possible_changes(&self.ranges.place(term).clone());
        changes.extend((!changes.is_empty()).then_some(Change::Anything));
        let made = changes.into_iter().map(|change| (change.clone(), self.makers(change)));
        let made: Rc<[_]> = made.filter(|(_, makers)| !makers.is_empty()).collect();
        self.changes.of_terms.insert(term, made.clone());
        made
    }

    fn possible_changes(&self, place: &Place) -> Vec<Change> {
        let (code, tables) = (self.code, &self.activations.machine.tables);
        let is_private = |name: &Name| {
            name.frame.is_some_and(|frame| self.writes.outlasts_calls(code, name.var, self.activations.function(frame)))
        };
        let vars = place.names().filter(|name| !is_private(name)).map(|name| name.var).chain(place.captured(code));
        let mut changes: Vec<_> = vars.filter(|&var| !self.writes.is_fixed(code, var)).map(Change::Variable).collect();
        for (index, &step) in place.steps.iter().enumerate() {
            let parts = match step {
                Step::Length if code.features.julia => vec![Part::Growth, Part::Size],
                Step::Element(_) | Step::Field(Field::Element(_)) => vec![Part::Field(Field::Element(None))],
                Step::Field(field) => vec![Part::Field(field)],
                Step::Length | Step::Captured(..) | Step::Item => continue,
            };
            let held = self.ranges.held(&self.activations, place.root, &place.steps[..index]);
            let mut objects = held.and_then(|held| self.objects(&held, parts[0]));
            if let (Some(objects), Step::Field(Field::Member(_))) = (&mut objects, step) {
                objects.retain(|&object| {
                    code.types.sort(tables.type_of(object)).is_none_or(|it| it == Sort::MutableStruct)
                });
            }
            if objects.as_ref().is_none_or(|objects| !objects.is_empty()) {
                changes.extend(parts.into_iter().map(|part| Change::Part(part, objects.clone())));
            }
        }
        changes
    }

    fn makers(&mut self, change: Change) -> States {
        if let Some(known) = self.changes.makers.get(&change) {
            return known.clone();
        }
        let makers = if let Change::Variable(var) = change {
            // The walk sees an assignment itself, so only the calls that lead to one count.
            let assigning = self.writes.sites(var).iter().flat_map(|&point| self.activations.calls.states_at(point));
            let konts = assigning.map(|&state| self.activations.machine.tables.states.all[state].kont);
            with_callers(&self.activations, konts.flat_map(|kont| self.activations.waiting(kont)).collect())
        } else {
            let writes = self.changes.writes.clone().unwrap_or_else(|| self.all_writes().into());
            self.changes.writes = Some(writes.clone());
            let overlapping = writes.iter().filter(|write| write.change.overlaps(&change));
            with_callers(&self.activations, overlapping.map(|write| write.state).collect())
        };
        self.changes.makers.entry(change).or_insert(Rc::new(makers)).clone()
    }

    fn all_writes(&self) -> Vec<Write> {
        let (machine, mut writes) = (self.activations.machine, Vec::new());
        for (state, &State { point, .. }) in &machine.tables.states.all {
            let Op::Call { arguments, .. } = &self.code.instructions[point].op else { continue };
            let to_part = |part, place: usize| {
                Change::Part(part, self.objects(&[machine.peek(state, arguments[place].atom)], part))
            };
            let (mut changes, mut is_direct) = (Vec::new(), true);
            operation::perform(machine, state, &mut |operation| {
                is_direct &= !operation.passes_control();
                changes.extend(match operation {
                    Operation::Store { object, field: Field::Element(_), .. }
                    | Operation::Transfer { target: object, .. } => {
                        Some(to_part(Part::Field(Field::Element(None)), object))
                    }
                    Operation::Store { object, field, .. } => Some(to_part(Part::Field(field), object)),
                    Operation::Unknown | Operation::Capture | Operation::Spread { writes: true } => {
                        Some(Change::Anything)
                    }
                    _ => None,
                });
            });
            for primitive in primitives_run(machine, state).flatten() {
                let part = match primitives::row(primitive).meaning {
                    Meaning::Builtin(Builtin::VectorPush) => Part::Growth,
                    Meaning::Builtin(Builtin::VectorResize) => Part::Size,
                    _ => continue,
                };
                changes.push(if is_direct { to_part(part, 0) } else { Change::Part(part, None) });
            }
            writes.extend(changes.into_iter().map(|change| Write { state, change }));
        }
        writes
    }

    /// The objects among some values that have a part, in order, if they are known.
    fn objects(&self, held: &[Value], part: Part) -> Option<Vec<ObjectId>> {
        let group = if let Part::Field(field) = part { field.group() } else { Group::Vector };
        let values = &self.activations.machine.tables.values;
        let mut objects: Vec<_> = held.iter().flat_map(|&value| values.objects(value, group)).collect();
        objects.sort_unstable();
        objects.dedup();
        self.ranges.are_known(held).then_some(objects)
    }
}

impl Change {
    fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Part(part, Some(own)), Self::Part(other_part, Some(others))) => {
                part == other_part && own.iter().any(|object| others.binary_search(object).is_ok())
            }
            (Self::Part(part, _), Self::Part(other_part, _)) => part == other_part,
            _ => self == other,
        }
    }
}

/// Some states, and all those that wait for them.
fn with_callers(activations: &Activations, mut pending: Vec<StateId>) -> FxHashSet<StateId> {
    let (mut states, mut konts) = (FxHashSet::default(), FxHashSet::default());
    while let Some(state) = pending.pop() {
        let kont = activations.machine.tables.states.all[state].kont;
        if states.insert(state) && konts.insert(kont) {
            pending.extend(activations.waiting(kont));
        }
    }
    states
}
