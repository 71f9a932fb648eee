//! What may be written under a call, by the time that control comes back from it.
//!
//! Each question is answered for all functions at once, by carrying the writes of one place up the call graph. Its
//! cycles are merged beforehand, so that a write visits each function above it once.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::cfg::{Stage, Way};
use super::moves;
use super::operation::Operation;
use crate::ir::{Atom, Code, FunctionId, Op, Point, Var};
use crate::machine::object::Field;

/// Some functions that call one another. Callees are numbered before their callers.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Component(usize);

/// For each component that has any, all that is at or under it.
pub type Gathered<T> = FxHashMap<Component, T>;

/// The instructions that write to each cell and global. It does not count those that make a cell.
pub struct Assignments(SecondaryMap<Var, Vec<Point>>);

pub struct FieldWrite {
    pub point: Point,
    /// The field, the object and the value, unless it may be any.
    pub parts: Option<(Field, Atom, Atom)>,
}

pub struct Writes {
    pub fields: Vec<FieldWrite>,
    components: SecondaryMap<FunctionId, Component>,
    callers: Vec<Vec<Component>>,
    disturbances: Gathered<Disturbance>,
}

/// Why a call may come back after more has been written than its callees account for. The later covers the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Disturbance {
    /// Its continuation is captured, so any part of the program may run before it returns, perhaps again.
    Reentry,
    UnknownCode,
}

/// The calls of one function, by the component that they may come back from.
pub struct Callees(FxHashMap<Component, Vec<Point>>);

impl Assignments {
    pub fn of(calls: &Calls) -> Self {
        let mut points = SecondaryMap::<Var, Vec<Point>>::new();
        for point in calls.code().instructions.keys() {
            if let Some(var) = written(calls.code(), point).and_then(Atom::var)
                && !calls.states_at(point).is_empty()
            {
                points[var].push(point);
            }
        }
        Self(points)
    }

    pub fn all(&self, var: Var) -> &[Point] {
        &self.0[var]
    }

    /// Those that another function can see happen. An owner writes only to the cell of its own activation.
    pub fn remote<'a>(&'a self, code: &'a Code, var: Var) -> impl Iterator<Item = Point> + 'a {
        self.0[var].iter().copied().filter(|&point| !matches!(written(code, point), Some(Atom::Local(_))))
    }
}

fn written(code: &Code, point: Point) -> Option<Atom> {
    moves::assignment(code, Stage::Along(point, Way::Next)).map(|(place, _)| place)
}

impl Writes {
    pub fn of(calls: &Calls) -> Self {
        let code = calls.code();
        let mut graph = DiGraph::<(), ()>::with_capacity(code.functions.len(), 0);
        let nodes: Vec<_> = code.functions.keys().map(|_| graph.add_node(())).collect();
        let (mut fields, mut disturbed) = (Vec::new(), Vec::new());
        for (point, instruction) in code.instructions.iter().filter(|(_, it)| matches!(it.op, Op::Call { .. })) {
            for callee in calls.returning(point) {
                graph.add_edge(nodes[instruction.function.index()], nodes[callee.index()], ());
            }
            for operation in calls.operations(point) {
                fields.extend(FieldWrite::of(code, point, &operation));
                disturbed.extend(Disturbance::of(&operation).map(|disturbance| (point, disturbance)));
            }
        }
        let cycles = petgraph::algo::kosaraju_scc(&graph);
        let mut components = SecondaryMap::new();
        for (index, cycle) in cycles.iter().enumerate() {
            cycle.iter().for_each(|node| components[FunctionId::new(node.index())] = Component(index));
        }
        let mut callers = vec![Vec::new(); cycles.len()];
        for edge in graph.raw_edges() {
            let [caller, callee] = [edge.source(), edge.target()].map(|node| components[FunctionId::new(node.index())]);
            callers[callee.0].extend((caller != callee).then_some(caller));
        }
        let mut writes = Self { fields, components, callers, disturbances: Gathered::default() };
        writes.disturbances = writes.gather(code, disturbed, |a, b| *a.max(b));
        writes
    }

    /// Carries what some instructions do up to every function that they may run under.
    pub fn gather<T: Clone>(
        &self,
        code: &Code,
        seeds: impl IntoIterator<Item = (Point, T)>,
        mut join: impl FnMut(&T, &T) -> T,
    ) -> Gathered<T> {
        let (mut pending, mut gathered) = (BTreeMap::<Component, T>::new(), Gathered::default());
        let mut add = |pending: &mut BTreeMap<_, T>, component, more: &T| {
            pending.entry(component).and_modify(|all| *all = join(all, more)).or_insert_with(|| more.clone());
        };
        for (point, seed) in seeds {
            add(&mut pending, self.components[code.instructions[point].function], &seed);
        }
        while let Some((component, all)) = pending.pop_first() {
            self.callers[component.0].iter().for_each(|&caller| add(&mut pending, caller, &all));
            gathered.insert(component, all);
        }
        gathered
    }

    pub fn callees(&self, calls: &Calls, function: FunctionId) -> Callees {
        let mut callees = FxHashMap::<_, Vec<Point>>::default();
        for point in calls.code().functions[function].points() {
            for callee in calls.returning(point) {
                let points = callees.entry(self.components[callee]).or_default();
                points.extend((points.last() != Some(&point)).then_some(point));
            }
        }
        Callees(callees)
    }

    pub fn disturbance(&self, calls: &Calls, point: Point) -> Option<Disturbance> {
        let under =
            calls.returning(point).filter_map(|callee| self.disturbances.get(&self.components[callee]).copied());
        under.chain(calls.operations(point).iter().filter_map(Disturbance::of)).max()
    }
}

impl Callees {
    /// Each call that has something under it, with that. A call comes once for each component that it enters.
    pub fn under<'a, T>(&self, gathered: &'a Gathered<T>) -> Vec<(Point, &'a T)> {
        let components: Vec<_> =
            if gathered.len() < self.0.len() { gathered.keys().collect() } else { self.0.keys().collect() };
        let shared = components.into_iter().filter_map(|component| self.0.get(component).zip(gathered.get(component)));
        shared.flat_map(|(points, found)| points.iter().map(move |&point| (point, found))).collect()
    }
}

impl FieldWrite {
    pub fn of(code: &Code, point: Point, operation: &Operation) -> Option<Self> {
        let Op::Call { arguments, .. } = &code.instructions[point].op else { return None };
        match *operation {
            Operation::Store { object, field, value } => {
                Some(Self { point, parts: Some((field, arguments[object].atom, arguments[value].atom)) })
            }
            Operation::Spread { writes: true } => Some(Self { point, parts: None }),
            _ => None,
        }
    }

    pub fn touches(&self, field: Field) -> bool {
        self.parts.is_none_or(|(written, ..)| match (written, field) {
            (Field::Element(None), Field::Element(_)) => true,
            _ => written == field,
        })
    }
}

impl Disturbance {
    fn of(operation: &Operation) -> Option<Self> {
        match operation {
            Operation::Capture => Some(Self::Reentry),
            Operation::Unknown => Some(Self::UnknownCode),
            _ => None,
        }
    }
}
