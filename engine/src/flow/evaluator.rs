//! What the machine says about variables and calls, over all contexts, and what it would say of narrower operands.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::calls::Calls;
use crate::domain::{Group, Value, Values};
use crate::ir::{Atom, Kinds, Op, Point, Var};
use crate::machine::address::Place;
use crate::machine::object::Object;
use crate::machine::replay::{Replay, Replayer};
use crate::machine::state::KontId;
use crate::machine::{Machine, StateId};

/// The most objects or literals of one kind that are put to a test one by one.
const MAX_PARTS: usize = 16;

/// An instruction's operands, each with all that it is known to be within, if that is known.
pub type Operands = SmallVec<[(Atom, Option<Value>); 4]>;

pub struct Evaluator {
    replayer: Replayer,
    /// What each variable holds at each of its addresses, until that has been joined.
    held: SecondaryMap<Var, SmallVec<[Value; 1]>>,
    /// What each activation that returns may return.
    results: FxHashMap<KontId, Value>,
}

/// What comes of a call.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// It never returns.
    Stops,
    Gives(Value),
    /// No more is known than the machine says.
    Unchanged,
}

impl Evaluator {
    pub fn new(machine: &Machine) -> Self {
        let (mut replayer, tables) = (Replayer::of(machine), &machine.tables);
        let mut held = SecondaryMap::<Var, SmallVec<[Value; 1]>>::with_capacity(tables.code.vars.len());
        machine.var_values().for_each(|(var, value)| held[var].push(value));
        let exits = tables.states.all.values().filter(|state| tables.code.function_at(state.point).exit == state.point);
        let mut results: FxHashMap<_, _> = exits.map(|exit| (exit.kont, Value::NOTHING)).collect();
        for (address, place) in tables.addresses.all() {
            if let Place::Result(kont, _) = place
                && let Some(result) = results.get_mut(&kont)
            {
                *result = replayer.machine.tables.values.join(*result, machine.store.get(address));
            }
        }
        Self { replayer, held, results }
    }

    /// A copy of the machine that knows the values made here too.
    pub fn machine(&self) -> &Machine {
        &self.replayer.machine
    }

    pub fn values(&mut self) -> &mut Values {
        &mut self.replayer.machine.tables.values
    }

    pub fn held(&mut self, atom: Atom) -> Value {
        let tables = &mut self.replayer.machine.tables;
        match atom {
            Atom::Constant(constant) => tables.constants[constant],
            Atom::Local(var) | Atom::Captured(var, _) | Atom::Global(var) => {
                let all = self.held[var].drain(..).fold(Value::NOTHING, |all, more| tables.values.join(all, more));
                self.held[var].push(all);
                all
            }
        }
    }

    /// What an atom holds, given that it is also within `known`.
    pub fn held_within(&mut self, atom: Atom, known: Option<Value>) -> Value {
        let held = self.held(atom);
        known.map_or(held, |known| self.meet(held, known))
    }

    /// Joins two bounds, where none stands for anything.
    pub fn join(&mut self, a: Option<Value>, b: Option<Value>) -> Option<Value> {
        Some(self.values().join(a?, b?))
    }

    /// A part of `value` that has all that it shares with `other`.
    pub fn meet(&mut self, value: Value, other: Value) -> Value {
        let values = self.values();
        let mut value = values.restrict(value, values.kinds(other).possible());
        let other = values.restrict(other, values.kinds(value).possible());
        match values.join(value, other) {
            both if both == value => return other,
            both if both == other => return value,
            _ => {}
        }
        for group in Group::ALL {
            if !values.vague(other).intersects(group.kind()) && values.kinds(value).intersects(group.kind()) {
                let shared: FxHashSet<_> = values.objects(other, group).into_iter().collect();
                value = values.retain(value, group, |object| shared.contains(&object));
            }
        }
        value
    }

    /// Whether two values may be one object.
    pub fn may_alias(&mut self, a: Value, b: Value, group: Group) -> bool {
        let values = self.values();
        (values.vague(a) | values.vague(b)).intersects(group.kind())
            || values.new_objects(a, b, group) != values.object_set(a, group)
    }

    /// A value in pieces that a test may tell apart. One from unknown code stays whole.
    pub fn parts(&mut self, value: Value) -> Vec<Value> {
        let tables = &mut self.replayer.machine.tables;
        let kinds = tables.values.kinds(value);
        if kinds.contains(Kinds::ANY) {
            return vec![value];
        }
        let mut parts = Vec::new();
        for kind in kinds.iter() {
            let part = tables.values.restrict(value, kind);
            let literals: Vec<_> = tables.values.literals(part).into_iter().cloned().collect();
            let mut pieces: Vec<_> = literals.iter().map(|literal| tables.values.of_literal(literal)).collect();
            // Tests tell pairs apart only by identity, which says nothing of an abstract one.
            for group in Group::ALL.into_iter().filter(|&group| group != Group::Pair) {
                pieces.extend(tables.values.objects(part, group).into_iter().map(|id| tables.objects.value(id)));
            }
            let is_covered = tables.values.vague(part).is_empty() && (1..=MAX_PARTS).contains(&pieces.len());
            parts.extend(if is_covered { pieces } else { vec![part] });
        }
        parts
    }

    pub fn replay(&mut self, state: StateId, operands: &Operands) -> Replay {
        let mut given = SmallVec::<[_; 4]>::new();
        for &(atom, known) in operands {
            let Machine { tables, store, .. } = self.machine();
            if let Some(address) = tables.address(tables.states.env(tables.states.all[state].env), atom) {
                let held = store.get(address);
                given.push((address, known.map_or(held, |known| self.meet(held, known))));
            }
        }
        self.replayer.replay(state, &given)
    }

    /// What a call that is not a tail call gives, over all its states.
    pub fn call(&mut self, calls: &Calls, point: Point, operands: &Operands) -> Outcome {
        let (mut result, mut returns) = (Value::NOTHING, false);
        for &state in calls.states_at(point) {
            let replay = self.replay(state, operands);
            if replay.strays {
                return Outcome::Unchanged;
            }
            let returned = replay.entered.iter().filter_map(|kont| self.results.get(kont).copied());
            for more in returned.chain(replay.goes_on.then_some(replay.result)) {
                (result, returns) = (self.replayer.machine.tables.values.join(result, more), true);
            }
        }
        if returns { Outcome::Gives(result) } else { Outcome::Stops }
    }

    /// What an instruction writes to a cell or a global, if that can be told from all else that is there.
    pub fn assigned(&mut self, calls: &Calls, point: Point) -> Option<Value> {
        match calls.code().instructions[point].op {
            Op::Assign { value, .. } => Some(self.held(value.atom)),
            Op::Closure { place, function: made, .. } => {
                let held = self.held(place);
                let tables = &mut self.replayer.machine.tables;
                let closures = tables.values.of_set(tables.values.object_set(held, Group::Closure));
                let is_made =
                    |id| matches!(tables.objects.get(id), Object::Closure { function, .. } if function == made);
                Some(tables.values.retain(closures, Group::Closure, is_made))
            }
            _ => match self.call(calls, point, &Operands::new()) {
                Outcome::Stops => Some(Value::NOTHING),
                Outcome::Gives(value) => Some(value),
                Outcome::Unchanged => None,
            },
        }
    }
}
