//! Which kinds of exception may leave each function, and from each of its points onward.
//!
//! An exception climbs the call graph until it comes to an instruction that catches. In Scheme a handler runs under the
//! instruction that failed, so what a handler raises or passes on is taken to get past every handler above.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Solved;
use super::calls::{Calls, Passing};
use super::cfg::Stage;
use super::dominators::Dominators;
use super::graph::Node;
use super::operation::{self, Operation};
use super::problem::{Facts, Problem};
use super::sparse::{Side, SparseMap};
use crate::domain::Group;
use crate::ir::{FunctionId, Point};
use crate::machine::fault::Reason;
use crate::machine::object::Object;
use crate::primitives::Failure;
use crate::types::TypeId;

/// The exceptions with which each instruction may end its function.
pub struct Thrown(FxHashMap<Point, FxHashSet<Exception>>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Exception {
    pub kind: Failure,
    /// Only Julia's have one.
    pub ty: Option<TypeId>,
    is_from_handler: bool,
}

impl Thrown {
    /// `failures` are all that may happen, caught or not.
    pub fn of(calls: &Calls, failures: impl Iterator<Item = (Point, Reason)>) -> Self {
        let (code, mut thrown) = (calls.code(), FxHashMap::<Point, FxHashSet<Exception>>::default());
        let fresh = |(point, reason): (Point, Reason)| {
            let ty = code.features.julia.then(|| reason.exception());
            (point, Exception { kind: reason.failure(), ty, is_from_handler: false })
        };
        let mut pending: Vec<_> = failures.chain(passed_on(calls)).map(fresh).collect();
        let mut leaving = FxHashSet::default();
        while let Some((point, exception)) = pending.pop() {
            let function = code.instructions[point].function;
            if code.catches[point].is_some() || (!exception.is_from_handler && installs_handler(calls, point)) {
                continue;
            }
            thrown.entry(point).or_default().insert(exception);
            if leaving.insert((function, exception)) {
                for &caller in calls.callers(function) {
                    let is_from_handler = exception.is_from_handler || calls_handler(calls, caller, function);
                    pending.push((caller, Exception { is_from_handler, ..exception }));
                }
            }
        }
        Self(thrown)
    }

    pub fn at(&self, point: Point) -> impl Iterator<Item = Exception> {
        self.0.get(&point).into_iter().flatten().copied()
    }

    /// For each node, the kinds that may end the function there or later.
    pub fn onward(&self, solved: &Solved, nodes: &[Node]) -> Vec<Vec<Failure>> {
        let graph = solved.cfg.graph.reversed();
        let tree = Dominators::of(&graph);
        let map = SparseMap::solve(&mut Onward { thrown: self, solved }, &graph, &tree);
        let mut kinds = map.select(&tree, Side::Out, nodes, |_, &may_throw| may_throw);
        kinds.iter_mut().for_each(|kinds| kinds.sort_unstable());
        kinds
    }
}

struct Onward<'a> {
    thrown: &'a Thrown,
    solved: &'a Solved,
}

impl Problem for Onward<'_> {
    type Name = Failure;
    type Fact = bool;

    fn join(&mut self, a: &bool, b: &bool) -> bool {
        *a || *b
    }

    fn transfer(&mut self, node: Node, facts: &mut impl Facts<Self>) -> bool {
        if let Stage::At(point) = self.solved.cfg.stage(node)
            && self.solved.is_reached(node)
        {
            self.thrown.at(point).for_each(|exception| facts.set(exception.kind, true));
        }
        true
    }
}

/// The instructions that throw again what has failed elsewhere, or has been caught.
fn passed_on(calls: &Calls) -> Vec<(Point, Reason)> {
    let (machine, code) = (calls.machine, calls.code());
    let mut found = Vec::new();
    for point in calls.points().into_iter().filter(|&point| calls.operations(point).contains(&Operation::Raise)) {
        let instruction = &code.instructions[point];
        let operands =
            calls.states_at(point).iter().flat_map(|&state| instruction.op.operands().map(move |it| (state, it.atom)));
        for object in
            operands.flat_map(|(state, atom)| machine.tables.objects_in(machine.peek(state, atom), Group::Control))
        {
            let Object::Fault(id) = object else { continue };
            let fault = machine.tables.faults.get(id);
            let origin = machine.tables.states.all[fault.state].point;
            let is_first_raise = !code.features.julia && code.instructions[origin].function == instruction.function;
            found.extend((!is_first_raise && !fault.reason.is_premise()).then_some((point, fault.reason)));
        }
    }
    found
}

/// A handler sets a handler only to put back the one that was outside it.
fn installs_handler(calls: &Calls, point: Point) -> bool {
    let function = calls.code().instructions[point].function;
    operation::sets_handler(calls.code(), point)
        && !calls.callers(function).iter().any(|&caller| calls_handler(calls, caller, function))
}

fn calls_handler(calls: &Calls, point: Point, function: FunctionId) -> bool {
    let call = calls.at(point);
    call.operations.contains(&Operation::Raise)
        || call.enters.iter().any(|callee| callee.function == function && callee.passing == Passing::Failure)
}
