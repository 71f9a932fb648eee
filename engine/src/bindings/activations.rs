//! The machine's call graph, between activations, and the points that can run only once.
//!
//! Any continuation that is captured is taken to be re-entered, and unknown code is taken to capture its own.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::domain::Group;
use crate::ir::{Code, FunctionId, Kinds, Op, Point};
use crate::machine::object::Object;
use crate::machine::state::KontId;
use crate::machine::{Machine, StateId};
use crate::primitives::{self, Control, Meaning};

/// A point in one abstract activation.
pub type Visit = (KontId, Point);

pub struct Activations {
    /// An entry for each visit that the machine has made.
    visits: FxHashMap<Visit, Callees>,
    states: SecondaryMap<Point, Vec<StateId>>,
    functions: Vec<FunctionId>,
    /// Those that are entered other than by a plain call: roots, handlers, and the callees of `apply` and its kin.
    pub entered_blindly: BTreeSet<KontId>,
    /// Those that a continuation can return from.
    pub captured: BTreeSet<KontId>,
    /// The first call in each function that can return twice.
    first_reentry: SecondaryMap<FunctionId, Option<Point>>,
    once: EntitySet<Point>,
}

/// What one visit to a call may call.
#[derive(Default)]
pub struct Callees {
    /// The activations that get the call's own arguments.
    pub closures: Vec<KontId>,
    /// A primitive that runs no other code.
    pub plain_primitive: bool,
    /// A primitive that does, a continuation, or unknown code.
    pub control: bool,
}

impl Activations {
    pub fn of(machine: &Machine) -> Self {
        let states = &machine.tables.states;
        let mut this = Self {
            visits: FxHashMap::default(),
            states: SecondaryMap::new(),
            functions: states.konts().map(|kont| states.function(kont)).collect(),
            entered_blindly: machine.roots.iter().map(|&(_, kont)| kont).collect(),
            captured: BTreeSet::new(),
            first_reentry: SecondaryMap::new(),
            once: EntitySet::new(),
        };
        states.all.keys().for_each(|state| this.note_state(machine, state));
        let callers = this.link(machine);
        this.find_reentries(machine);
        this.find_single_runs(&machine.tables.code, &callers);
        this
    }

    /// `None` if the machine never makes this visit.
    pub fn callees(&self, visit: Visit) -> Option<&Callees> {
        self.visits.get(&visit)
    }

    pub fn states_at(&self, point: Point) -> &[StateId] {
        &self.states[point]
    }

    pub fn function(&self, kont: KontId) -> FunctionId {
        self.functions[kont.index()]
    }

    /// Whether no real run gets to a point twice.
    pub fn runs_once(&self, point: Point) -> bool {
        self.once.contains(point)
    }

    /// Whether a call in this function can return twice.
    pub fn is_reentered(&self, function: FunctionId) -> bool {
        self.first_reentry[function].is_some()
    }

    fn note_state(&mut self, machine: &Machine, id: StateId) {
        let (tables, state) = (&machine.tables, machine.tables.states.all[id]);
        self.states[state.point].push(id);
        if Some(self.function(state.kont)) == tables.code.unknown_code {
            self.captured.insert(state.kont);
        }
        let callees = self.visits.entry((state.kont, state.point)).or_default();
        let Op::Call { callee, .. } = tables.code.instructions[state.point].op else { return };
        let value = machine.peek(id, callee.atom);
        callees.control |= tables.values.vague(value).contains(Kinds::PROCEDURE);
        let named = tables.code.primitive(callee.atom).map(Object::Primitive);
        for operator in tables.objects_in(value, Group::Operator).chain(named) {
            match operator {
                Object::Primitive(primitive) => match primitives::row(primitive).meaning {
                    Meaning::Control(control) => {
                        callees.control = true;
                        self.captured.extend((control == Control::Continuation).then_some(state.kont));
                    }
                    _ => callees.plain_primitive = true,
                },
                Object::RecordProcedure(_) => callees.plain_primitive = true,
                _ => callees.control = true,
            }
        }
    }

    /// Turns the frames that wait for each activation into edges. Returns the points that call each function.
    fn link(&mut self, machine: &Machine) -> SecondaryMap<FunctionId, BTreeSet<Point>> {
        let (tables, mut callers) = (&machine.tables, SecondaryMap::<_, BTreeSet<_>>::new());
        for kont in tables.states.konts() {
            for frame in tables.objects_in(machine.store.get(tables.states.frames(kont)), Group::Control) {
                let Object::Frame { state, resumes } = frame else { continue };
                let caller = tables.states.all[state];
                callers[self.function(kont)].insert(caller.point);
                let callees = self.visits.entry((caller.kont, caller.point)).or_default();
                if !resumes || callees.control {
                    self.entered_blindly.insert(kont);
                } else if callees.closures.last() != Some(&kont) {
                    callees.closures.push(kont);
                }
            }
        }
        callers
    }

    fn find_reentries(&mut self, machine: &Machine) {
        let (mut pending, mut seen) = (Vec::from_iter(self.captured.iter().copied()), self.captured.clone());
        while let Some(kont) = pending.pop() {
            for caller in machine.callers(kont).map(|caller| machine.tables.states.all[caller]) {
                let function = self.function(caller.kont);
                let first = &mut self.first_reentry[function];
                *first = Some(first.map_or(caller.point, |first| first.min(caller.point)));
                pending.extend(seen.insert(caller.kont).then_some(caller.kont));
            }
        }
    }

    /// A function runs once if it is an entry, or if its only caller is a point that runs once.
    fn find_single_runs(&mut self, code: &Code, callers: &SecondaryMap<FunctionId, BTreeSet<Point>>) {
        let mut only_called_from = SecondaryMap::<Point, Vec<FunctionId>>::new();
        for (function, points) in callers.iter().filter(|(_, points)| points.len() == 1) {
            points.iter().for_each(|&point| only_called_from[point].push(function));
        }
        let mut pending = code.entries.clone();
        while let Some(function) = pending.pop() {
            // Going backward, this is the earliest point that a later jump leads to.
            let mut loop_head = code.functions[function].exit;
            for point in code.functions[function].points().rev() {
                if let Some(target) = code.instructions[point].op.target() {
                    loop_head = loop_head.min(code.blocks[target.block].start);
                }
                if point < loop_head && self.first_reentry[function].is_none_or(|first| point <= first) {
                    self.once.insert(point);
                    pending.append(&mut only_called_from[point]);
                }
            }
        }
    }
}
