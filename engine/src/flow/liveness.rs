//! Which variables one function may still read, and so which of its stores are dead. It is a backward problem.
//!
//! A narrower name or a φ is no read in itself: its source is live only if it is. A global, or a cell that other code
//! can see, is *shared*. It counts as read wherever other code may run. That is one fact for all of them, so a call
//! costs the same however many there are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Analysis;
use super::calls::{Calls, Effects};
use super::cfg::{Cfg, Stage, Way};
use super::dominators::Dominators;
use super::graph::Node;
use super::moves::{self, Move, Moves, Source};
use super::operation::Operation;
use super::problem::{Facts, Problem};
use super::reaching::reported;
use super::sparse::{Side, SparseMap};
use crate::ir::{Atom, Code, Op, Point, Storage, Var};

/// The most shared variables that are remembered to be overwritten before other code runs.
const MAX_OVERWRITTEN: usize = 32;

pub struct Liveness {
    tree: Dominators,
    map: SparseMap<Subject, Reading>,
    followed: FxHashSet<Var>,
    shared: FxHashSet<Var>,
    /// Those of `shared` that are not globals, in order.
    shared_cells: Vec<Var>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    /// A variable, as far as the function itself reads it.
    Own(Var),
    /// The shared variables, as far as other code may read them.
    Shared,
}

#[derive(Clone, Default, PartialEq)]
enum Reading {
    #[default]
    Never,
    /// It may be read, except for the variables that every path overwrites first.
    Except(Vec<Var>),
}

impl Reading {
    const ALL: Self = Self::Except(Vec::new());

    fn covers(&self, var: Var) -> bool {
        matches!(self, Self::Except(overwritten) if !overwritten.contains(&var))
    }
}

struct LivenessProblem<'a> {
    calls: &'a Calls<'a>,
    cfg: &'a Cfg,
    followed: FxHashSet<Var>,
    shared: FxHashSet<Var>,
    /// A node that dominates all that binds a variable. Above it the variable is dead.
    scopes: FxHashMap<Var, Node>,
    opened: FxHashMap<Node, Vec<Var>>,
}

impl Liveness {
    pub fn of(analysis: &Analysis, cfg: &Cfg) -> Self {
        let (mut problem, graph) = (LivenessProblem::new(analysis, cfg), cfg.graph.reversed());
        let tree = Dominators::of(&graph);
        let map = SparseMap::solve(&mut problem, &graph, &tree);
        let LivenessProblem { followed, shared, .. } = problem;
        let is_cell = |var: &Var| analysis.calls.code().vars[*var].storage == Storage::Cell;
        let mut shared_cells: Vec<_> = shared.iter().copied().filter(is_cell).collect();
        shared_cells.sort_unstable();
        Self { tree, map, followed, shared, shared_cells }
    }

    /// For each node, the locals that are live just before it, and some globals. One may come twice.
    pub fn before(&self, nodes: &[Node]) -> Vec<Vec<Var>> {
        let selected = self.map.select(&self.tree, Side::Out, nodes, |_, reading| *reading != Reading::Never);
        let live = |(&node, subjects): (&Node, Vec<Subject>)| {
            let own = subjects.into_iter().filter_map(|it| if let Subject::Own(var) = it { Some(var) } else { None });
            let others = self.map.get(&self.tree, Side::Out, node, Subject::Shared);
            own.chain(self.shared_cells.iter().copied().filter(|&cell| others.covers(cell))).collect()
        };
        nodes.iter().zip(selected).map(live).collect()
    }

    pub fn is_dead_before(&self, node: Node, var: Var) -> bool {
        self.followed.contains(&var) && !self.is_live(Side::Out, node, var)
    }

    /// The graph is reversed, so the way out of a node is the moment before it.
    fn is_live(&self, side: Side, node: Node, var: Var) -> bool {
        let is_read = |subject| self.map.get(&self.tree, side, node, subject).covers(var);
        is_read(Subject::Own(var)) || (self.shared.contains(&var) && is_read(Subject::Shared))
    }

    /// The moves of an edge that give a variable a value, and whether nothing reads it. Parameters do not count.
    pub fn stores(&self, code: &Code, cfg: &Cfg, edge: Node) -> Vec<(Move, bool)> {
        let stage = cfg.stage(edge);
        let moves = Moves::of(code, stage);
        let is_loop = matches!(stage, Stage::Along(_, Way::Jump(block)) if code.blocks[block].loop_form.is_some());
        let is_store = |step: &Move| {
            self.followed.contains(&step.var)
                && matches!(step.source, Source::Atom(_) | Source::Result)
                && !step.renames(code, stage)
                && !step.is_undefined(code)
        };
        let is_narrowed = |var| moves.narrowed_after.iter().any(|narrowing| narrowing.source.var() == Some(var));
        let is_dead = |step: &Move| !self.is_live(Side::In, edge, step.var) && !is_narrowed(step.var);
        moves.all().filter(|_| !is_loop).filter(is_store).map(|step| (step, is_dead(&step))).collect()
    }
}

impl<'a> LivenessProblem<'a> {
    fn new(analysis: &'a Analysis, cfg: &'a Cfg) -> Self {
        let (calls, code) = (&analysis.calls, analysis.calls.code());
        let mut mentioned: Vec<_> = cfg.graph.nodes().flat_map(|node| moves::mentions(code, cfg.stage(node))).collect();
        mentioned.retain(|&var| reported(code, var).is_some());
        mentioned.sort_unstable();
        mentioned.dedup();
        let (mut globals, locals): (Vec<_>, Vec<_>) =
            mentioned.into_iter().partition(|&var| code.vars[var].storage == Storage::Global);
        let is_here = |point: &&Point| code.instructions[**point].function == cfg.function;
        globals.retain(|&var| analysis.assignments.all(var).iter().filter(is_here).nth(1).is_some());

        let points = || code.functions[cfg.function].points();
        let may_reenter =
            !code.features.julia && points().any(|point| analysis.writes().disturbance(calls, point).is_some());
        let closures = points().map(|point| &code.instructions[point].op).filter(|op| matches!(op, Op::Closure { .. }));
        let captured: FxHashSet<_> = closures.flat_map(moves::reads).filter_map(Atom::var).collect();
        let is_shared = |var: &Var| {
            let info = code.vars[*var];
            info.storage == Storage::Cell && (may_reenter || info.owner != cfg.function || captured.contains(var))
        };
        let shared = locals.iter().copied().filter(is_shared).chain(globals.iter().copied()).collect();
        let (followed, scopes) = (locals.into_iter().chain(globals).collect(), scopes(code, cfg));
        let mut opened = FxHashMap::<Node, Vec<Var>>::default();
        scopes.iter().for_each(|(&var, &node)| opened.entry(node).or_default().push(var));
        Self { calls, cfg, followed, shared, scopes, opened }
    }

    fn lets_others_run(&self, point: Point) -> bool {
        let call = self.calls.at(point);
        matches!(self.calls.code().instructions[point].op, Op::Exit)
            || !call.enters.is_empty()
            || (call.effects.contains(Effects::RAISES) && self.calls.code().features.handlers)
            || call.operations.iter().any(|operation| matches!(operation, Operation::Unknown | Operation::Resume))
    }

    fn read(&self, var: Option<Var>, facts: &mut impl Facts<Self>) {
        if let Some(var) = var.filter(|var| self.followed.contains(var)) {
            facts.set(Subject::Own(var), Reading::ALL);
        }
    }

    /// Goes backward through a definition. Before a cell is made, other code may still hold an older one.
    fn define(&self, step: Move, facts: &mut impl Facts<Self>) {
        facts.set(Subject::Own(step.var), Reading::Never);
        if self.shared.contains(&step.var)
            && let Reading::Except(mut overwritten) = facts.get(Subject::Shared)
        {
            overwritten.retain(|&var| var != step.var);
            if step.overwrites {
                overwritten.insert(0, step.var);
                overwritten.truncate(MAX_OVERWRITTEN);
            }
            facts.set(Subject::Shared, Reading::Except(overwritten));
        }
    }

    /// Goes backward through moves that happen at once.
    fn undo(&self, stage: Stage, steps: &[Move], facts: &mut impl Facts<Self>) {
        let is_followed = |step: &&Move| self.followed.contains(&step.var);
        let is_read = |step: &&Move| {
            !is_followed(step)
                || !step.renames(self.calls.code(), stage)
                || facts.get(Subject::Own(step.var)).covers(step.var)
        };
        let sources: Vec<_> = steps.iter().filter(is_read).map(|step| step.source_var()).collect();
        steps.iter().filter(is_followed).for_each(|&step| self.define(step, facts));
        sources.into_iter().for_each(|source| self.read(source, facts));
    }
}

impl Problem for LivenessProblem<'_> {
    type Name = Subject;
    type Fact = Reading;

    fn join(&mut self, a: &Reading, b: &Reading) -> Reading {
        match (a, b) {
            (Reading::Never, other) | (other, Reading::Never) => other.clone(),
            (Reading::Except(a), Reading::Except(b)) => {
                Reading::Except(a.iter().copied().filter(|var| b.contains(var)).collect())
            }
        }
    }

    fn outlives(&self, subject: Subject, head: Node) -> bool {
        let Subject::Own(var) = subject else { return true };
        self.scopes.get(&var).is_none_or(|&scope| self.cfg.dominators.dominates(scope, head))
    }

    fn transfer(&mut self, node: Node, facts: &mut impl Facts<Self>) -> bool {
        let (code, stage) = (self.calls.code(), self.cfg.stage(node));
        if let Stage::At(point) = stage {
            let op = &code.instructions[point].op;
            // A closure takes a cell itself, and reads it only when it is called.
            let is_read = |var: &Var| !matches!(op, Op::Closure { .. }) || code.vars[*var].storage == Storage::Plain;
            moves::reads(op).into_iter().for_each(|atom| self.read(atom.var().filter(is_read), facts));
            if !self.shared.is_empty() && self.lets_others_run(point) {
                facts.set(Subject::Shared, Reading::ALL);
            }
        }
        let moves = Moves::of(code, stage);
        moves.narrowed_after.iter().rev().for_each(|narrowing| self.undo(stage, &[narrowing.into()], facts));
        self.undo(stage, &moves.moves, facts);
        moves.narrowed_before.iter().rev().for_each(|narrowing| self.undo(stage, &[narrowing.into()], facts));
        self.opened.get(&node).into_iter().flatten().for_each(|&var| facts.set(Subject::Own(var), Reading::Never));
        true
    }
}

/// For each plain variable of the source, the edge that binds it, or else the node above all that do.
fn scopes(code: &Code, cfg: &Cfg) -> FxHashMap<Var, Node> {
    let mut scopes = FxHashMap::default();
    for node in cfg.graph.nodes() {
        for Move { var, .. } in Moves::of(code, cfg.stage(node)).all() {
            if code.vars[var].storage == Storage::Plain && reported(code, var).is_some() {
                let above = cfg.graph.successors(node).first().and_then(|&head| cfg.dominators.parent(head));
                scopes.entry(var).and_modify(|scope| *scope = above.unwrap_or(Node::ROOT)).or_insert(node);
            }
        }
    }
    scopes.retain(|_, scope| *scope != Node::ROOT);
    scopes
}
