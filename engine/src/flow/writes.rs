//! What may be written under a call, by the time that control comes back from it.
//!
//! Each question is answered for all functions at once, by carrying the writes of one place up the call graph. Its
//! cycles are merged beforehand, so that a write visits each function above it once.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::calls::Calls;
use super::cfg::{Stage, Way};
use super::moves;
use super::operation::Operation;
use crate::ir::{Atom, Code, FunctionId, Op, Point, Storage, Var};
use crate::machine::Machine;
use crate::machine::object::Field;

/// Some functions that call one another. Callees are numbered before their callers.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Component(usize);

/// For each component that has any, all that is at or under it.
pub type Gathered<T> = FxHashMap<Component, T>;

pub struct Assignments {
    /// The instructions that write to each cell and global. It does not count those that make a cell.
    writers: FxHashMap<Var, Vec<Point>>,
    /// The cells that are made without a value.
    declared: FxHashSet<Var>,
}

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
        let (code, mut all) = (calls.code(), Self { writers: FxHashMap::default(), declared: FxHashSet::default() });
        for point in calls.points() {
            if let Some(var) = written(code, point).and_then(Atom::var) {
                all.writers.entry(var).or_default().push(point);
            } else if let Op::Declare { cells } = &code.instructions[point].op {
                all.declared.extend(cells);
            }
        }
        all
    }

    pub fn all(&self, var: Var) -> &[Point] {
        self.writers.get(&var).map_or(&[], Vec::as_slice)
    }

    /// Whether a cell or a global gets its value at more than one place, or may be left without one.
    pub fn may_change(&self, machine: &Machine, var: Var) -> bool {
        let code = &machine.tables.code;
        let is_global = code.vars[var].storage == Storage::Global;
        let has_eval = is_global && !machine.tables.evals.is_empty();
        let is_made_empty = is_global || self.declared.contains(&var);
        has_eval || code.skippable.contains(var) || self.all(var).len() > usize::from(is_made_empty)
    }

    /// Those that another function can see happen. An owner writes only to the cell of its own activation.
    pub fn remote<'a>(&'a self, code: &'a Code, var: Var) -> impl Iterator<Item = Point> + 'a {
        self.all(var).iter().copied().filter(|&point| !matches!(written(code, point), Some(Atom::Local(_))))
    }
}

fn written(code: &Code, point: Point) -> Option<Atom> {
    moves::assignment(code, Stage::Along(point, Way::Next)).map(|(place, _)| place)
}

impl Writes {
    pub fn of(calls: &Calls) -> Self {
        let code = calls.code();
        let mut graph = DiGraphMap::<FunctionId, (), FxBuildHasher>::default();
        let (mut fields, mut disturbed) = (Vec::new(), Vec::new());
        for point in calls.points() {
            let caller = graph.add_node(code.instructions[point].function);
            for callee in calls.returning(point) {
                graph.add_edge(caller, callee, ());
            }
            for operation in calls.operations(point) {
                fields.extend(FieldWrite::of(code, point, &operation));
                disturbed.extend(Disturbance::of(&operation).map(|disturbance| (point, disturbance)));
            }
        }
        let cycles = petgraph::algo::kosaraju_scc(&graph);
        let mut components = SecondaryMap::new();
        for (index, cycle) in cycles.iter().enumerate() {
            cycle.iter().for_each(|&function| components[function] = Component(index));
        }
        let mut callers = vec![Vec::new(); cycles.len()];
        for (caller, callee, ()) in graph.all_edges() {
            let (caller, callee) = (components[caller], components[callee]);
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
