//! The recency policy: each new binding of a variable is anodized, and the one before it stops being so.
//!
//! Abstract garbage collection runs at every state that binds the variable. If nothing that can still be reached there
//! holds the older binding, then every binding in use is the anodized one. Reaching goes through the machine's store,
//! frames, handlers and captured continuations.

use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::activations::Activations;
use super::budget::{Budget, Spent};
use crate::domain::{Group, ObjectId, Value};
use crate::ir::{Atom, Destination, FunctionId, Liveness, Op, Point, Storage, Var};
use crate::machine::Machine;
use crate::machine::address::Addr;
use crate::machine::object::Object;
use crate::machine::state::{EnvId, KontId, State};

pub struct Recency<'m> {
    machine: &'m Machine,
    pub budget: Budget,
    /// All that has been reached from any root, each with the indices of the nodes that point to it.
    graph: IndexMap<Node, Vec<usize>, FxBuildHasher>,
    /// How many nodes the globals reach. They come first.
    always_reached: Option<usize>,
    closures: SecondaryMap<FunctionId, Vec<usize>>,
    /// The frames that will go on in each function, with their calls.
    frames: SecondaryMap<FunctionId, Vec<(Point, usize)>>,
    block_heads: EntitySet<Point>,
    liveness: SecondaryMap<FunctionId, Option<std::rc::Rc<Liveness>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Value(Value),
    Object(ObjectId),
}

impl<'m> Recency<'m> {
    pub fn new(machine: &'m Machine, budget: Budget) -> Self {
        let (graph, closures, frames, liveness) = Default::default();
        let mut block_heads = EntitySet::new();
        block_heads.extend(machine.tables.code.blocks.values().map(|block| block.start));
        Self { machine, budget, graph, always_reached: None, closures, frames, block_heads, liveness }
    }

    /// Whether all older bindings are garbage whenever the variable that is new at `bound` gets one. They are held by
    /// the closures and frames of `holders`, and by the owner's frames from `bound` on.
    ///
    /// A frame counts even after its last use of the variable, since operands may be evaluated in any order.
    pub fn is_sole(&mut self, bound: Point, holders: &BTreeSet<FunctionId>, activations: &Activations) -> bool {
        !activations.states_at(bound).is_empty() && matches!(self.reaches_older(bound, holders, activations), Ok(false))
    }

    fn reaches_older(
        &mut self,
        bound: Point,
        holders: &BTreeSet<FunctionId>,
        activations: &Activations,
    ) -> Result<bool, Spent> {
        self.budget.spend(1)?;
        let always_reached = self.explore_globals(activations)?;
        let mut roots = FxHashSet::default();
        let live = self.live_with_objects(bound);
        for &state in activations.states_at(bound) {
            let state = self.machine.tables.states.all[state];
            let values = self.held(state.env, &live).into_iter().chain(self.stack(state.kont));
            roots.extend(self.explore(values.collect())?);
        }
        let owner = self.machine.tables.code.instructions[bound].function;
        let own_frames = self.frames[owner].iter().filter(|&&(call, _)| bound <= call);
        let frames = holders.iter().flat_map(|&holder| &self.frames[holder]).chain(own_frames);
        let closures = holders.iter().flat_map(|&holder| &self.closures[holder]);
        let mut pending: Vec<usize> = frames.map(|(_, frame)| frame).chain(closures).copied().collect();
        let mut seen: FxHashSet<usize> = pending.iter().copied().collect();
        while let Some(node) = pending.pop() {
            if node < always_reached || roots.contains(&node) {
                return Ok(true);
            }
            self.budget.spend(1 + self.graph[node].len())?;
            pending.extend(self.graph[node].iter().filter(|&&pointer| seen.insert(pointer)));
        }
        Ok(false)
    }

    /// The live variables just after a binding, less the cells that are new and hold no object yet.
    /// The store cannot tell those from the variable's older cells.
    fn live_with_objects(&mut self, bound: Point) -> Vec<Var> {
        let (code, mut live) = (&self.machine.tables.code, self.live(bound));
        let is_block_head = self.block_heads.contains(bound);
        match bound.as_u32().checked_sub(1).map(|before| &code.instructions[Point::from_u32(before)].op) {
            _ if is_block_head => {}
            Some(Op::Declare { cells }) => live.retain(|var| !cells.contains(var)),
            Some(Op::Bind { var, value }) if value.atom.var().is_none() => live.retain(|other| other != var),
            _ => {}
        }
        live
    }

    fn explore_globals(&mut self, activations: &Activations) -> Result<usize, Spent> {
        if let Some(count) = self.always_reached {
            return Ok(count);
        }
        let (tables, store) = (&self.machine.tables, &self.machine.store);
        let globals = tables.code.vars.iter().filter(|(_, info)| info.storage == Storage::Global);
        let mut roots = self.held(EnvId::EMPTY, &globals.map(|(var, _)| var).collect::<Vec<_>>());
        roots.extend(tables.constants.values().copied().chain([store.get(Addr::ESCAPED)]));
        let unknown =
            activations.captured.iter().filter(|&&it| Some(activations.function(it)) == tables.code.unknown_code);
        roots.extend(unknown.flat_map(|&kont| self.stack(kont)));
        self.explore(roots)?;
        Ok(*self.always_reached.insert(self.graph.len()))
    }

    /// Adds all that some values reach to the graph, and returns their own nodes.
    fn explore(&mut self, roots: Vec<Value>) -> Result<Vec<usize>, Spent> {
        self.budget.spend(roots.len())?;
        let mut next = self.graph.len();
        let roots = roots.into_iter().map(|value| self.add(Node::Value(value))).collect();
        while let Some((&node, _)) = self.graph.get_index(next) {
            let parts = self.parts(node, next);
            self.budget.spend(1 + parts.len())?;
            for part in parts {
                let part = self.add(part);
                self.graph[part].push(next);
            }
            next += 1;
        }
        Ok(roots)
    }

    fn add(&mut self, node: Node) -> usize {
        let entry = self.graph.entry(node);
        let index = entry.index();
        entry.or_default();
        index
    }

    /// What the node at `index` points to. A closure or a frame is also listed under its function.
    fn parts(&mut self, node: Node, index: usize) -> Vec<Node> {
        let (tables, store) = (&self.machine.tables, &self.machine.store);
        let object = match node {
            Node::Object(object) => object,
            Node::Value(value) => {
                let objects = Group::ALL.into_iter().flat_map(|group| tables.values.objects(value, group));
                return objects.map(Node::Object).collect();
            }
        };
        let values = match tables.objects.get(object) {
            Object::Data { .. } => tables.objects.contents(object).map(|field| store.get(field)).collect(),
            Object::Closure { function, env, .. } => {
                self.closures[function].push(index);
                self.held(env, &tables.code.functions[function].captures)
            }
            Object::Continuation(kont) => self.stack(kont).to_vec(),
            Object::Frame { state, resumes } => {
                let state = tables.states.all[state];
                let mut values = self.stack(state.kont).to_vec();
                let call = &tables.code.instructions[state.point];
                if resumes && call.op.falls_through() {
                    self.frames[call.function].push((state.point, index));
                    values.extend(self.held_across(state));
                }
                values
            }
            Object::Primitive(_) | Object::RecordProcedure(_) | Object::Fault(_) => Vec::new(),
            Object::Type(_) | Object::Singleton(_) | Object::World(_) => Vec::new(),
        };
        values.into_iter().map(Node::Value).collect()
    }

    /// What a state that waits for a call will need afterwards, apart from the result.
    fn held_across(&mut self, state: State) -> Vec<Value> {
        let call = &self.machine.tables.code.instructions[state.point];
        let mut needed = self.live(state.point.next());
        needed.extend(call.narrowings.iter().filter_map(|narrowing| narrowing.source.var()));
        if let Op::Call { result: Destination::Var(place), .. } = call.op {
            needed.extend(place.var());
        }
        let bound_before = self.live(state.point);
        needed.retain(|var| bound_before.contains(var));
        self.held(state.env, &needed)
    }

    fn held(&self, env: EnvId, vars: &[Var]) -> Vec<Value> {
        let tables = &self.machine.tables;
        let atom = |var: Var| match tables.code.vars[var].storage {
            Storage::Global => Atom::Global(var),
            _ => Atom::Local(var),
        };
        let addresses = vars.iter().filter_map(|&var| tables.address(tables.states.env(env), atom(var)));
        addresses.map(|address| self.machine.store.get(address)).collect()
    }

    /// The frames that wait for an activation, and its handlers.
    fn stack(&self, kont: KontId) -> [Value; 2] {
        let states = &self.machine.tables.states;
        [states.frames(kont), states.handler(kont)].map(|address| self.machine.store.get(address))
    }

    fn live(&mut self, point: Point) -> Vec<Var> {
        let code = &self.machine.tables.code;
        let function = code.instructions[point].function;
        self.liveness[function].get_or_insert_with(|| Liveness::of(code, function).into()).before(point).to_vec()
    }
}
