//! Which calls may change a term: by assigning its variable, or in Julia by resizing its vector.

use std::rc::Rc;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::Prover;
use super::goal::{Goal, Term, tail_result};
use crate::domain::{Group, ObjectId};
use crate::flow::calls::{Effects, Passing};
use crate::ir::{Body, FunctionId, Kinds, Op, Point, PrimitiveId};
use crate::machine::{Machine, StateId};
use crate::primitives::{self, Builtin, Meaning};

pub struct Changes {
    /// The instructions that may change the length of a vector, and which vectors, if that is known.
    resizings: Vec<(Point, Option<Vec<ObjectId>>)>,
    /// Whether there is Julia code that the analysis cannot see, which may resize anything.
    has_unknown_code: bool,
    changers: FxHashMap<Term, Rc<Changers>>,
}

/// The instructions that change a term, and the functions under which one may run.
struct Changers {
    points: Vec<Point>,
    functions: EntitySet<FunctionId>,
}

impl Changes {
    pub fn new(machine: &Machine) -> Self {
        let (tables, mut resizings) = (&machine.tables, Vec::new());
        for (id, state) in tables.states.all.iter().filter(|_| tables.code.features.julia) {
            let Op::Call { callee, arguments, .. } = &tables.code.instructions[state.point].op else { continue };
            let run: Vec<_> = dispatched(machine, id).flatten().chain(tables.code.primitive(callee.atom)).collect();
            let runs = |builtins: [Builtin; 2]| {
                run.iter()
                    .any(|&it| matches!(primitives::row(it).meaning, Meaning::Builtin(it) if builtins.contains(&it)))
            };
            if runs([Builtin::VectorResize, Builtin::VectorPush]) {
                let first = arguments.first().filter(|_| !runs([Builtin::Invoke, Builtin::Splat]));
                let held = first.map(|vector| machine.peek(id, vector.atom));
                let known = held.filter(|&held| !tables.values.vague(held).contains(Kinds::VECTOR));
                resizings.push((state.point, known.map(|held| tables.values.objects(held, Group::Vector).to_vec())));
            }
        }
        Self {
            resizings,
            has_unknown_code: tables.typing.guessing.values().any(|&it| it),
            changers: FxHashMap::default(),
        }
    }
}

/// For each method that a state has taken, the primitive that it is.
pub fn dispatched(machine: &Machine, state: StateId) -> impl Iterator<Item = Option<PrimitiveId>> {
    let methods = machine.tables.typing.dispatched[state].iter().map(|&id| &machine.tables.code.methods.all[id]);
    methods.map(|method| if let Body::Primitive(primitive) = method.body { Some(primitive) } else { None })
}

impl Prover<'_> {
    /// Whether an instruction leaves the terms of a goal as they are, apart from binding its result.
    pub(super) fn survives(&mut self, point: Point, goal: Goal) -> bool {
        goal.terms().into_iter().all(|term| !self.may_change(point, term))
    }

    /// Whether a term stays the same from when it has a value.
    pub(super) fn is_fixed(&mut self, term: Term) -> bool {
        let Some(var) = term.var() else { return true };
        let may_be_resized = self.code.features.julia && term == Term::Length(var);
        (var == tail_result() || self.writes.is_fixed(self.code, var))
            && !(may_be_resized && (self.changes.has_unknown_code || !self.changers(term).points.is_empty()))
    }

    fn may_change(&mut self, point: Point, term: Term) -> bool {
        if self.is_fixed(term) {
            return false;
        }
        let (call, changers) = (self.call(point), self.changers(term));
        let enters = || call.enters.iter().filter(|callee| callee.passing != Passing::Failure);
        call.effects.intersects(Effects::CAPTURES | Effects::UNKNOWN)
            || changers.points.contains(&point)
            || enters().any(|callee| changers.functions.contains(callee.function))
    }

    fn changers(&mut self, term: Term) -> Rc<Changers> {
        if let Some(known) = self.changes.changers.get(&term) {
            return known.clone();
        }
        let points = self.resizings(term);
        let assigned = term.var().filter(|&var| var != tail_result() && !self.writes.is_fixed(self.code, var));
        let function = |point: &Point| self.code.instructions[*point].function;
        let writers = points.iter().chain(assigned.map_or(&[][..], |var| self.writes.sites(var)));
        let (mut functions, mut pending) = (EntitySet::new(), Vec::from_iter(writers.map(function)));
        while let Some(changer) = pending.pop() {
            if functions.insert(changer) {
                pending.extend(self.calls.callers(changer).iter().map(function));
            }
        }
        self.changes.changers.entry(term).or_insert(Rc::new(Changers { points, functions })).clone()
    }

    fn resizings(&self, term: Term) -> Vec<Point> {
        let Term::Length(var) = term else { return Vec::new() };
        let own = (var != tail_result()).then(|| self.ranges.vectors(var)).flatten();
        let overlaps = |resized: &Option<Vec<ObjectId>>| {
            own.as_ref().zip(resized.as_ref()).is_none_or(|(own, resized)| own.iter().any(|it| resized.contains(it)))
        };
        self.changes.resizings.iter().filter(|(_, resized)| overlaps(resized)).map(|(point, _)| *point).collect()
    }
}
