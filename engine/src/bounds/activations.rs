//! The machine's states, by the activation that they belong to.
//!
//! A proof looks only at the states of one continuation address at a time. So it sees a function of the library as one
//! call of the user's has specialised it.

use std::rc::Rc;

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::place::{Frame, Site};
use crate::domain::Group;
use crate::flow::calls::Calls;
use crate::flow::cfg::Cfg;
use crate::flow::operation::{self, Operation};
use crate::ir::{Body, FunctionId, Kinds, Op, Operand, Point, PrimitiveId};
use crate::machine::object::Object;
use crate::machine::state::KontId;
use crate::machine::{Machine, StateId};
use crate::primitives::{self, Builtin, Meaning};

pub struct Activations<'a> {
    pub machine: &'a Machine,
    pub calls: Calls<'a>,
    /// The states of each, sorted by their points.
    states: SecondaryMap<KontId, Vec<(Point, StateId)>>,
    /// The activations that may return to each state.
    entered: SecondaryMap<StateId, SmallVec<[KontId; 1]>>,
    frames: IndexSet<(KontId, Option<Site>), FxBuildHasher>,
    actions: FxHashMap<(KontId, Point), Rc<Action>>,
    graphs: SecondaryMap<FunctionId, Option<Rc<Cfg>>>,
}

/// What one activation does at a call.
#[derive(Default)]
pub struct Action {
    /// The one primitive that it runs, if that is all that it does.
    pub primitive: Option<PrimitiveId>,
    /// What it does on the spot.
    pub operations: SmallVec<[Operation; 1]>,
    pub entered: SmallVec<[KontId; 1]>,
    /// Whatever it calls gets the call's own arguments.
    pub is_direct: bool,
    /// It calls Julia methods with keywords, and does nothing else. The operands start with the callee and those.
    pub has_keywords: bool,
    pub returns: bool,
}

impl<'a> Activations<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let (states, entered, frames, actions, graphs) = Default::default();
        let mut all = Self { machine, calls: Calls::new(machine), states, entered, frames, actions, graphs };
        for (id, state) in &machine.tables.states.all {
            all.states[state.kont].push((state.point, id));
        }
        for kont in machine.tables.states.konts() {
            all.states[kont].sort_unstable();
            let waiting: Vec<_> = all.waiting(kont).collect();
            waiting.into_iter().for_each(|state| all.entered[state].push(kont));
        }
        all
    }

    pub fn frame(&mut self, kont: KontId, call: Option<Site>) -> Frame {
        Frame::new(self.frames.insert_full((kont, call)).0)
    }

    pub fn kont(&self, frame: Frame) -> KontId {
        self.frames[frame.index()].0
    }

    /// The call through which the proof has come into a frame.
    pub fn call_of(&self, frame: Frame) -> Option<Site> {
        self.frames[frame.index()].1
    }

    pub fn function(&self, frame: Frame) -> FunctionId {
        self.machine.tables.states.function(self.kont(frame))
    }

    pub fn site_of(&mut self, state: StateId) -> Site {
        let state = self.machine.tables.states.all[state];
        Site { frame: self.frame(state.kont, None), point: state.point }
    }

    /// An instruction, in each activation that reaches it.
    pub fn sites_at(&mut self, point: Point) -> Vec<Site> {
        self.calls.states_at(point).to_vec().into_iter().map(|state| self.site_of(state)).collect()
    }

    /// The states that an activation may return to.
    pub fn waiting(&self, kont: KontId) -> impl Iterator<Item = StateId> + use<'a> {
        let (tables, store) = (&self.machine.tables, &self.machine.store);
        let frames = tables.objects_in(store.get(tables.states.frames(kont)), Group::Control);
        frames.filter_map(|it| if let Object::Frame { state, resumes: true } = it { Some(state) } else { None })
    }

    pub fn states_of(&self, frame: Frame) -> impl Iterator<Item = StateId> {
        self.states[self.kont(frame)].iter().map(|&(_, state)| state)
    }

    pub fn states_at(&self, site: Site) -> impl Iterator<Item = StateId> {
        let all = &self.states[self.kont(site.frame)];
        let later = &all[all.partition_point(|&(point, _)| point < site.point)..];
        later.iter().take_while(move |&&(point, _)| point == site.point).map(|&(_, state)| state)
    }

    pub fn may_have_truth(&self, site: Site, test: Operand, truth: bool) -> bool {
        let kinds = if truth { !Kinds::FALSE } else { Kinds::FALSE };
        self.states_at(site).any(|state| self.machine.tables.values.may_be(self.machine.peek(state, test.atom), kinds))
    }

    pub fn cfg(&mut self, frame: Frame) -> Rc<Cfg> {
        let function = self.function(frame);
        self.graphs[function].get_or_insert_with(|| Rc::new(Cfg::of(&self.calls, function))).clone()
    }

    pub fn action(&mut self, site: Site) -> Rc<Action> {
        let key = (self.kont(site.frame), site.point);
        if let Some(known) = self.actions.get(&key) {
            return known.clone();
        }
        let action = Rc::new(self.find_action(site));
        self.actions.insert(key, action.clone());
        action
    }

    fn find_action(&self, site: Site) -> Action {
        let (code, typing) = (&self.machine.tables.code, &self.machine.tables.typing);
        let (mut action, mut run) = (Action::default(), SmallVec::<[_; 2]>::new());
        for state in self.states_at(site) {
            action.returns |= self.machine.tables.states.progress[state].returned;
            action.entered.extend_from_slice(&self.entered[state]);
            run.extend(primitives_run(self.machine, state));
            operation::perform(self.machine, state, &mut |operation| {
                if !action.operations.contains(&operation) {
                    action.operations.push(operation);
                }
            });
        }
        action.entered.sort_unstable();
        action.entered.dedup();
        action.is_direct = !action.operations.iter().any(Operation::passes_control);
        run.dedup();
        let invokes = |it: PrimitiveId| matches!(primitives::row(it).meaning, Meaning::Builtin(Builtin::Invoke));
        let is_clause = |&method| matches!(code.methods.all[method].body, Body::Clause { .. });
        action.has_keywords = action.operations[..] == [Operation::Spread { writes: false }]
            && site.callee(code).and_then(|callee| code.primitive(callee)).is_some_and(invokes)
            && self.states_at(site).all(|state| typing.dispatched[state].iter().all(is_clause));
        action.primitive = if action.is_direct && run.len() == 1 { run[0] } else { None };
        action
    }
}

/// The primitive that a state calls by name, and for each method that it takes, the primitive that this is.
pub fn primitives_run(machine: &Machine, state: StateId) -> impl Iterator<Item = Option<PrimitiveId>> {
    let (tables, code) = (&machine.tables, &machine.tables.code);
    let named = match &code.instructions[tables.states.all[state].point].op {
        Op::Call { callee, .. } => code.primitive(callee.atom),
        _ => None,
    };
    let bodies = tables.typing.dispatched[state].iter().map(|&method| &code.methods.all[method].body);
    let taken = bodies.map(|body| if let Body::Primitive(primitive) = *body { Some(primitive) } else { None });
    named.map(Some).into_iter().chain(taken)
}
