//! The way in: a finished machine, what all its functions share, and the values of one function at a time.

use std::cell::OnceCell;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::cfg::Cfg;
use super::evaluator::{Evaluator, Operands};
use super::graph::Node;
use super::moves;
use super::overwrites::{Overwriter, Sources};
use super::places::{Name, PathId, Places};
use super::relevance::Relevance;
use super::sparse::{Side, SparseMap};
use super::values::{Known, ValueFlow};
use super::writes::{Assignments, Writes};
use crate::domain::Value;
use crate::ir::{Atom, FunctionId, Op, Point, Var};
use crate::machine::fault::{Fault, Reason};
use crate::machine::state::KontId;
use crate::machine::{Machine, StateId};

pub struct Analysis<'a> {
    pub calls: Calls<'a>,
    pub assignments: Assignments,
    /// What has been needed of each function to judge its faults.
    judged: FxHashMap<FunctionId, (Relevance, Option<Solved>)>,
    /// These cost a pass over the whole machine, which most programs' alarms do not need.
    costly: OnceCell<(Evaluator, Overwriter)>,
}

/// One function's graph, with the values along it.
pub struct Solved {
    pub cfg: Cfg,
    pub places: Places,
    /// None if nothing is tracked, so that no more is known than the machine says.
    values: Option<SparseMap<Name, Known>>,
}

impl<'a> Analysis<'a> {
    /// There is none before the fixpoint.
    pub fn of(machine: &'a Machine) -> Option<Self> {
        let calls = machine.is_done().then(|| Calls::new(machine))?;
        Some(Self {
            assignments: Assignments::of(&calls),
            calls,
            judged: FxHashMap::default(),
            costly: OnceCell::new(),
        })
    }

    pub fn solve(&mut self, function: FunctionId) -> Solved {
        self.solve_for(function, &self.relevance(function))
    }

    /// Whether a fault cannot happen on behalf of a state of the user's. It solves no function that it need not.
    pub fn refutes(&mut self, user: StateId, fault: Fault) -> bool {
        let instruction = &self.calls.code().instructions[self.calls.machine.tables.states.all[user].point];
        let function = instruction.function;
        let (relevance, mut solved) = self.judged.remove(&function).unwrap_or_else(|| (self.relevance(function), None));
        let is_refuted = relevance.bears_on(&instruction.op) && {
            let solved = solved.get_or_insert_with(|| self.solve_for(function, &relevance));
            self.refutes_by(solved, user, fault)
        };
        self.judged.insert(function, (relevance, solved));
        is_refuted
    }

    fn relevance(&self, function: FunctionId) -> Relevance {
        Relevance::of(&self.calls, function, &|var| self.may_change(var))
    }

    fn solve_for(&mut self, function: FunctionId, relevance: &Relevance) -> Solved {
        let cfg = Cfg::of(&self.calls, function);
        let places = Places::of(&self.calls, &cfg, &|var| self.may_change(var));
        let values = places.tracked().next().map(|_| {
            let (calls, assignments, evaluator, overwriter) = self.parts();
            let overwrites = overwriter.overwrites(Sources { calls, assignments, evaluator }, function, &places);
            let mut problem = ValueFlow { calls, cfg: &cfg, places: &places, relevance, overwrites, evaluator };
            SparseMap::solve(&mut problem, &cfg.graph, &cfg.dominators)
        });
        Solved { cfg, places, values }
    }

    fn refutes_by(&mut self, solved: &Solved, user: StateId, fault: Fault) -> bool {
        let (machine, code) = (self.calls.machine, self.calls.code());
        let point = machine.tables.states.all[user].point;
        let Some(node) = solved.cfg.node(point) else { return false };
        let op = &code.instructions[point].op;
        if !solved.is_reached(node) {
            return true;
        }
        if let Op::Check { source, .. } = op {
            let is_set = source.var().is_some_and(|var| solved.known(Side::In, node, Name::Var(var)).is_set);
            return is_set && fault.reason == Reason::TooEarly;
        }
        let operands: Operands = moves::reads(op).into_iter().map(|atom| (atom, solved.bound(node, atom))).collect();
        if operands.iter().all(|(_, known)| known.is_none()) {
            return false;
        }
        let replay = self.evaluator().replay(user, &operands);
        if fault.state != user {
            let above = activations_above(machine, fault.state);
            return !replay.strays && !replay.entered.iter().any(|kont| above.contains(*kont));
        }
        // What a program raises of its own accord is no failure that a replay sees.
        let failure = fault.reason.failure();
        !replay.failures.contains(&failure)
            && self.evaluator().replay(user, &Operands::new()).failures.contains(&failure)
    }

    pub fn evaluator(&mut self) -> &mut Evaluator {
        self.parts().2
    }

    pub fn writes(&self) -> &Writes {
        &self.costly().1.writes
    }

    /// A copy of the machine that knows every value in a solution.
    pub fn machine(&self) -> &Machine {
        self.costly().0.machine()
    }

    fn may_change(&self, var: Var) -> bool {
        self.assignments.may_change(self.calls.machine, var)
    }

    fn costly(&self) -> &(Evaluator, Overwriter) {
        self.costly.get_or_init(|| (Evaluator::new(self.calls.machine), Overwriter::new(&self.calls)))
    }

    fn parts(&mut self) -> (&Calls<'a>, &Assignments, &mut Evaluator, &mut Overwriter) {
        self.costly();
        let (evaluator, overwriter) = self.costly.get_mut().expect("it has just been made");
        (&self.calls, &self.assignments, evaluator, overwriter)
    }
}

/// The activations of the library that a state of the library may run in or under.
fn activations_above(machine: &Machine, state: StateId) -> EntitySet<KontId> {
    let (mut above, mut pending) = (EntitySet::new(), vec![state]);
    while let Some(id) = pending.pop() {
        let state = machine.tables.states.all[id];
        if machine.tables.code.function_at(state.point).in_library && above.insert(state.kont) {
            pending.extend(machine.callers(state.kont));
        }
    }
    above
}

impl Solved {
    /// The node of an instruction that some run may come to.
    pub fn node(&self, point: Point) -> Option<Node> {
        self.cfg.node(point).filter(|&node| self.is_reached(node))
    }

    pub fn is_reached(&self, node: Node) -> bool {
        self.values.as_ref().is_none_or(|values| values.is_reached(node))
    }

    pub fn is_passed(&self, node: Node) -> bool {
        self.values.as_ref().is_none_or(|values| values.is_passed(node))
    }

    pub fn known(&self, side: Side, node: Node, name: Name) -> Known {
        self.values.as_ref().map(|values| values.get(&self.cfg.dominators, side, node, name)).unwrap_or_default()
    }

    /// All that an operand of the instruction at `node` may be, if more is known than the machine says.
    pub fn bound(&self, node: Node, atom: Atom) -> Option<Value> {
        self.known(Side::In, node, Name::Var(atom.var()?)).value
    }

    /// For each node, the paths that have a bound there.
    pub fn bounded_paths(&self, nodes: &[Node]) -> Vec<Vec<PathId>> {
        let Some(values) = &self.values else { return vec![Vec::new(); nodes.len()] };
        let is_wanted = |name: Name, known: &Known| name.path().is_some() && known.value.is_some();
        let names = values.select(&self.cfg.dominators, Side::In, nodes, is_wanted);
        names.into_iter().map(|names| names.into_iter().filter_map(Name::path).collect()).collect()
    }

    /// The paths that have a summary at a node.
    pub fn merged_paths(&self, head: Node) -> Vec<PathId> {
        self.values.iter().flat_map(|values| values.summarised(head)).filter_map(Name::path).collect()
    }
}
