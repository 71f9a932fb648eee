//! The variables of one function about which the order of events could say more than the machine does.
//!
//! It is read off the instructions, without a graph, so that most functions need no solving and most instructions no
//! facts. Leaving a variable out is always sound.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Calls;
use super::cfg::{Stage, Way};
use super::moves::{self, Move, Moves, Source};
use super::operation::Operation;
use super::places::is_place;
use crate::ir::{Atom, BinderId, Code, FunctionId, Op, Point, Var};
use crate::machine::object::Field;

#[derive(Default)]
pub struct Relevance {
    /// The places that the function comes to twice, and all that it computes from them.
    vars: FxHashSet<Var>,
    /// It writes to such a place.
    writes: bool,
    /// It branches on such a variable.
    branches: bool,
}

/// A place, roughly. The fields of all temporaries count as one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Variable(Var),
    Field(Option<BinderId>, Field),
}

#[derive(Default)]
struct Visits {
    count: usize,
    is_written: bool,
    /// The variables that hold what is there.
    holders: Vec<Var>,
}

impl Relevance {
    /// `may_change` says whether a cell or a global can be given more than one value.
    pub fn of(calls: &Calls, function: FunctionId, may_change: &dyn Fn(Var) -> bool) -> Self {
        let code = calls.code();
        let points = code.functions[function].points().filter(|&point| !calls.states_at(point).is_empty());
        let (points, mut relevance) = (Vec::from_iter(points), Self::default());
        for visits in visits(calls, &points, may_change).into_values().filter(|visits| visits.count > 1) {
            relevance.vars.extend(visits.holders);
            relevance.writes |= visits.is_written;
        }
        let mut known = 0;
        while relevance.vars.len() > known {
            known = relevance.vars.len();
            points.iter().for_each(|&point| relevance.spread(code, point));
        }
        relevance
    }

    pub fn contains(&self, var: Var) -> bool {
        self.vars.contains(&var)
    }

    /// Whether an instruction may turn out to have narrower operands, or to be unreachable.
    pub fn bears_on(&self, op: &Op) -> bool {
        (self.writes && self.branches) || self.is_read_by(op)
    }

    fn is_read_by(&self, op: &Op) -> bool {
        moves::reads(op).into_iter().filter_map(Atom::var).any(|var| self.contains(var))
    }

    fn spread(&mut self, code: &Code, point: Point) {
        let op = &code.instructions[point].op;
        let is_read = self.is_read_by(op);
        self.branches |= is_read && matches!(op, Op::Branch { .. });
        let ways = op.target().map(|target| Way::Jump(target.block)).into_iter().chain([Way::Next]);
        for way in ways {
            for Move { var, source, .. } in Moves::of(code, Stage::Along(point, way)).all() {
                let is_relevant = match source {
                    // Which constant a choice gives depends on the edges that are taken.
                    Source::Atom(Atom::Constant(_)) => {
                        self.branches && matches!(way, Way::Jump(block) if code.blocks[block].loop_form.is_none())
                    }
                    Source::Atom(atom) => atom.var().is_some_and(|source| self.contains(source)),
                    Source::Result => is_read && matches!(op, Op::Call { .. }),
                    Source::Outside | Source::Nothing => false,
                };
                self.vars.extend(is_relevant.then_some(var));
            }
        }
    }
}

fn visits(calls: &Calls, points: &[Point], may_change: &dyn Fn(Var) -> bool) -> FxHashMap<Subject, Visits> {
    let (code, mut all) = (calls.code(), FxHashMap::<Subject, Visits>::default());
    let mut visit = |subject, is_write: bool, holder: Option<Var>| {
        let visits = all.entry(subject).or_default();
        visits.count += 1;
        visits.is_written |= is_write;
        visits.holders.extend(holder);
    };
    let is_changing = |var: &Var| is_place(code, *var) && may_change(*var);
    for &point in points {
        let instruction = &code.instructions[point];
        let op = &instruction.op;
        let narrowings = instruction.narrowings.iter().chain(op.target().into_iter().flat_map(|it| &it.narrowings));
        let checked = if let Op::Check { source, .. } = op { Some(*source) } else { None };
        let read = op.operands().map(|it| it.atom).chain(narrowings.map(|it| it.source)).chain(checked);
        for var in read.filter_map(Atom::var).filter(is_changing) {
            visit(Subject::Variable(var), false, Some(var));
        }
        if let Some(var) = op.result().filter(is_changing) {
            visit(Subject::Variable(var), true, Some(var));
        }
        let Op::Call { arguments, .. } = op else { continue };
        let owner = |object: usize| code.vars[arguments[object].atom.var()?].binder;
        match calls.sole_operation(point) {
            Some(Operation::Load { object, path }) => {
                path.last()
                    .into_iter()
                    .for_each(|&field| visit(Subject::Field(owner(object), field), false, op.result()));
            }
            Some(Operation::Store { object, field, .. }) => {
                visit(Subject::Field(owner(object), field), true, None);
            }
            _ => {}
        }
    }
    // An element at an index that varies is no one place.
    all.retain(|subject, _| !matches!(subject, Subject::Field(_, Field::Element(None))));
    all
}
