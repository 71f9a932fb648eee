//! What cells, globals and fields hold at each point of one function, and what follows for its other variables.
//!
//! The machine's store has one value for all of a place's life. Here a write replaces what was there, a test narrows
//! it, and a call adds only what its callees may write. A fact is a bound on top of the machine's, so the default says
//! nothing, and only the instructions whose operands have a bound are run again.

use smallvec::SmallVec;

use super::calls::Calls;
use super::cfg::{Cfg, Stage, Way};
use super::evaluator::{Evaluator, Operands, Outcome};
use super::graph::Node;
use super::moves::{self, Move, Moves, Source};
use super::operation::Operation;
use super::overwrites::Overwrites;
use super::places::{Name, PathId, Places, is_place};
use super::problem::{Facts, Problem};
use super::relevance::Relevance;
use crate::domain::Value;
use crate::ir::{Atom, Kinds, Narrowing, Op, Point, Undefined, Var};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Known {
    /// All that it may be, if more is known than the machine says.
    pub value: Option<Value>,
    /// A place holds the very value of this plain variable, so what is learned of the one is true of the other.
    same: Option<Var>,
    /// A cell or a global has been given a value.
    pub is_set: bool,
}

pub struct ValueFlow<'a> {
    pub calls: &'a Calls<'a>,
    pub cfg: &'a Cfg,
    pub places: &'a Places,
    pub relevance: &'a Relevance,
    pub overwrites: Overwrites,
    pub evaluator: &'a mut Evaluator,
}

impl Problem for ValueFlow<'_> {
    type Name = Name;
    type Fact = Known;

    fn join(&mut self, a: &Known, b: &Known) -> Known {
        let same = a.same.filter(|_| a.same == b.same);
        Known { value: self.evaluator.join(a.value, b.value), same, is_set: a.is_set && b.is_set }
    }

    /// The machine's own value has been widened already.
    fn widen(&mut self, fact: Known) -> Known {
        Known { value: None, ..fact }
    }

    fn outlives(&self, name: Name, head: Node) -> bool {
        match name {
            Name::Var(var) if !is_place(self.calls.code(), var) => {
                self.places.head(var).is_some_and(|point| self.cfg.node(point) == Some(head))
            }
            _ => true,
        }
    }

    fn transfer(&mut self, node: Node, facts: &mut impl Facts<Self>) -> bool {
        let stage @ Stage::Along(point, way) = self.cfg.stage(node) else { return true };
        let mut edge = Edge { flow: self, facts, point, way };
        edge.take(&Moves::of(edge.flow.calls.code(), stage)).is_some()
    }
}

/// One run of one edge. A method that gives `None` has found that control cannot take it.
struct Edge<'e, 'a, F> {
    flow: &'e mut ValueFlow<'a>,
    facts: &'e mut F,
    point: Point,
    way: Way,
}

impl<'a, F: Facts<ValueFlow<'a>>> Edge<'_, 'a, F> {
    fn take(&mut self, moves: &Moves) -> Option<()> {
        let (calls, point) = (self.flow.calls, self.point);
        let result = match (&calls.code().instructions[point].op, self.way) {
            (_, Way::Return) => return Some(()),
            (_, Way::Catch(_)) => {
                self.overwrite();
                None
            }
            (&Op::Branch { test, when, .. }, way) => {
                self.branch(test.atom, when == matches!(way, Way::Jump(_)))?;
                None
            }
            (&Op::Check { var, source, undefined }, _) => {
                self.check(var, source, undefined)?;
                return moves.narrowed_after.iter().try_for_each(|narrowing| self.narrow(narrowing));
            }
            (op @ Op::Call { .. }, _) => self.call(op)?,
            (op @ Op::Closure { .. }, _) if self.tracks_result(op) => self.flow.evaluator.assigned(calls, point),
            _ => None,
        };
        moves.narrowed_before.iter().try_for_each(|narrowing| self.narrow(narrowing))?;
        let values: SmallVec<[_; 4]> = moves.moves.iter().map(|step| self.moved(*step, result)).collect();
        moves.moves.iter().zip(values).for_each(|(step, value)| self.put(*step, value));
        moves.narrowed_after.iter().try_for_each(|narrowing| self.narrow(narrowing))
    }

    fn moved(&mut self, step: Move, result: Option<Value>) -> Option<Value> {
        match step.source {
            Source::Atom(atom) => {
                let is_merged_constant =
                    atom.var().is_none() && self.way != Way::Next && self.flow.relevance.contains(step.var);
                let known = self.bound(atom);
                let is_wanted = known.is_some() || is_merged_constant || self.tracks(step.var);
                is_wanted.then(|| self.flow.evaluator.held_within(atom, known))
            }
            Source::Result => result,
            Source::Outside => None,
            Source::Nothing => Some(Value::NOTHING),
        }
    }

    fn put(&mut self, step: Move, value: Option<Value>) {
        if self.tracks(step.var) {
            self.replace(Name::Var(step.var), Known { value, same: None, is_set: step.source != Source::Nothing });
        } else if !is_place(self.flow.calls.code(), step.var) {
            self.bind(step.var, value);
            if let Some(place) = step.source_var().filter(|&source| self.way == Way::Next && self.tracks(source)) {
                self.link(Name::Var(place), step.var, value);
            }
        }
    }

    /// A variable that only this edge binds needs no definition to have the default.
    fn bind(&mut self, var: Var, value: Option<Value>) {
        if self.flow.relevance.contains(var) && (value.is_some() || self.way != Way::Next) {
            self.facts.set(Name::Var(var), Known { value, ..Known::default() });
        }
    }

    /// Notes that a plain variable has just been read from a place, and is within `value`.
    fn link(&mut self, place: Name, var: Var, value: Option<Value>) {
        let known = self.facts.get(place);
        self.facts.set(place, Known { value: value.or(known.value), same: Some(var), ..known });
    }

    fn replace(&mut self, place: Name, known: Known) {
        self.facts.set(place, known);
        for path in self.flow.places.beyond(place) {
            self.facts.set(Name::Path(path), Known::default());
        }
    }

    fn check(&mut self, var: Var, source: Atom, undefined: Undefined) -> Option<()> {
        let Some(place) = source.var().filter(|&place| self.tracks(place)).map(Name::Var) else { return Some(()) };
        let known = self.facts.get(place);
        if known.is_set || matches!(undefined, Undefined::Fails) {
            (known.value != Some(Value::NOTHING)).then_some(())?;
            self.bind(var, known.value);
            self.facts.set(place, Known { same: Some(var), is_set: true, ..known });
        }
        Some(())
    }

    fn narrow(&mut self, &Narrowing { var, source, .. }: &Narrowing) -> Option<()> {
        let (known, place) = (self.bound(source), self.place_of(source));
        if known.is_none() && place.is_none() {
            self.bind(var, None);
            return Some(());
        }
        let value = self.flow.evaluator.held_within(Atom::Local(var), known);
        (!value.is_nothing() || known.is_none_or(Value::is_nothing)).then_some(())?;
        self.bind(var, known.and(Some(value)));
        match place {
            Some(place) if source.var().map(Name::Var) == Some(place) => self.link(place, var, Some(value)),
            Some(place) => self.learn(place, value),
            None => {}
        }
        Some(())
    }

    /// Gives the bound on the call's result.
    fn call(&mut self, op: &Op) -> Option<Option<Value>> {
        let (calls, point) = (self.flow.calls, self.point);
        let operands = self.operands(op);
        let mut result = None;
        if operands.iter().any(|(_, known)| known.is_some()) || self.tracks_result(op) {
            match self.flow.evaluator.call(calls, point, &operands) {
                Outcome::Stops => return None,
                Outcome::Gives(value) => result = Some(value),
                Outcome::Unchanged => {}
            }
        }
        // A store can cut the very path that led to its object, so that is checked afterwards.
        self.overwrite();
        let access = self.flow.places.access(point);
        let access = access.filter(|it| it.via.is_none_or(|(place, var)| self.facts.get(place).same == Some(var)));
        match access {
            Some(access) if access.is_load => return Some(self.load(access.path, op.result(), result)),
            Some(access) => self.store(access.path, &operands),
            None => {}
        }
        Some(result)
    }

    fn load(&mut self, path: PathId, var: Option<Var>, result: Option<Value>) -> Option<Value> {
        let value = match (self.facts.get(Name::Path(path)).value, result) {
            (Some(known), Some(result)) => Some(self.flow.evaluator.meet(result, known)),
            (known, result) => known.or(result),
        };
        if let Some(var) = var.filter(|&var| !is_place(self.flow.calls.code(), var)) {
            self.link(Name::Path(path), var, value);
        }
        value
    }

    fn store(&mut self, path: PathId, operands: &Operands) {
        if let Some(Operation::Store { value, .. }) = self.flow.calls.sole_operation(self.point) {
            // The callee is the first operand.
            let (atom, known) = operands[value + 1];
            let value = Some(self.flow.evaluator.held_within(atom, known));
            self.replace(Name::Path(path), Known { value, ..Known::default() });
        }
    }

    /// Adds all that may be written at or under the instruction.
    fn overwrite(&mut self) {
        let places = self.flow.overwrites.get(&self.point).into_iter().flatten();
        for (place, written) in places.map(|(place, written)| (*place, *written)).collect::<Vec<_>>() {
            let known = self.facts.get(place);
            let value = self.flow.evaluator.join(known.value, written);
            self.replace(place, Known { value, same: None, ..known });
        }
    }

    fn branch(&mut self, test: Atom, truth: bool) -> Option<()> {
        let kinds = if truth { !Kinds::FALSE } else { Kinds::FALSE };
        let known = self.bound(test);
        let value = self.flow.evaluator.held_within(test, known);
        let value = self.flow.evaluator.values().restrict(value, kinds);
        (!value.is_nothing() || known.is_none()).then_some(())?;
        if let Some(place) = self.place_of(test) {
            self.learn(place, value);
        }
        self.tested_by(test).map_or(Some(()), |call| self.sift_operands(call, kinds))
    }

    /// The call that has given the test its value, if it is the instruction before.
    fn tested_by(&self, test: Atom) -> Option<Point> {
        let (cfg, code) = (self.flow.cfg, self.flow.calls.code());
        let [edge] = *cfg.graph.predecessors(cfg.node(self.point)?) else { return None };
        let Stage::Along(call, Way::Next) = cfg.stage(edge) else { return None };
        let (op, var) = (&code.instructions[call].op, test.var().filter(|&var| !is_place(code, var))?);
        (matches!(op, Op::Call { .. }) && op.result() == Some(var)).then_some(call)
    }

    /// Keeps, of each place that a call was given, the parts for which it may give one of these kinds.
    fn sift_operands(&mut self, call: Point, kinds: Kinds) -> Option<()> {
        let calls = self.flow.calls;
        // What an operand holds now must be what the call was given.
        let mut operands = self.operands(&calls.code().instructions[call].op);
        let is_steady = |flow: &ValueFlow, atom: Atom| {
            atom.var().zip(flow.overwrites.get(&call)).is_none_or(|(var, all)| !all.contains_key(&Name::Var(var)))
        };
        for index in 1..operands.len() {
            let (atom, known) = operands[index];
            let Some(place) = self.place_of(atom).filter(|_| is_steady(self.flow, atom)) else { continue };
            let evaluator = &mut *self.flow.evaluator;
            let (whole, mut kept) = (evaluator.held_within(atom, known), Value::NOTHING);
            for part in evaluator.parts(whole) {
                operands[index].1 = Some(part);
                let passes = match evaluator.call(calls, call, &operands) {
                    Outcome::Stops => false,
                    Outcome::Gives(result) => evaluator.values().may_be(result, kinds),
                    Outcome::Unchanged => true,
                };
                kept = if passes { evaluator.values().join(kept, part) } else { kept };
            }
            operands[index].1 = known;
            (!kept.is_nothing() || whole.is_nothing()).then_some(())?;
            if kept != whole {
                self.learn(place, kept);
            }
        }
        Some(())
    }

    fn learn(&mut self, place: Name, value: Value) {
        let known = self.facts.get(place);
        let value = known.value.map_or(value, |known| self.flow.evaluator.meet(value, known));
        self.facts.set(place, Known { value: Some(value), ..known });
    }

    /// The tracked place that an atom is, or that still holds the atom's very value.
    fn place_of(&mut self, atom: Atom) -> Option<Name> {
        let (var, places) = (atom.var()?, self.flow.places);
        if self.tracks(var) {
            return Some(Name::Var(var));
        }
        places.source(var).filter(|&place| self.facts.get(place).same == Some(places.original(var)))
    }

    fn operands(&mut self, op: &Op) -> Operands {
        moves::reads(op).into_iter().map(|atom| (atom, self.bound(atom))).collect()
    }

    fn bound(&mut self, atom: Atom) -> Option<Value> {
        let is_followed = |var| self.flow.relevance.contains(var) && !is_place(self.flow.calls.code(), var);
        let var = atom.var().filter(|&var| is_followed(var) || self.tracks(var))?;
        self.facts.get(Name::Var(var)).value
    }

    fn tracks(&self, var: Var) -> bool {
        self.flow.places.is_tracked(Name::Var(var))
    }

    fn tracks_result(&self, op: &Op) -> bool {
        op.result().is_some_and(|var| self.tracks(var))
    }
}
