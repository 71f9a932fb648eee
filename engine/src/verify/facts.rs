//! Holds the facts of flow analysis against a real run, at each instruction of the user's code.
//!
//! The instruction must not be unreachable. Each variable that it reads must be live, and within what is shown and what
//! is proved of it there. If that is a cell or a global, its latest assignment must reach there and be no dead store.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Miss;
use super::prediction::Prediction;
use crate::concrete::{self, Scene};
use crate::domain::Value;
use crate::flow::analysis::{Analysis, Solved};
use crate::flow::graph::Node;
use crate::flow::liveness::Liveness;
use crate::flow::moves;
use crate::flow::places::is_place;
use crate::flow::reaching::{Reaching, reported};
use crate::ir::{Atom, Code, FunctionId, Kinds, Op, Point, Var};
use crate::machine::Machine;
use crate::primitives::Failure;
use crate::source::Span;

pub struct FlowFacts<'a> {
    analysis: Analysis<'a>,
    /// Worked out for each function when the run first comes to it.
    claims: SecondaryMap<Point, Claim>,
    predictions: FxHashMap<Value, Rc<Prediction>>,
    dead_stores: FxHashSet<Point>,
    /// The instruction that last assigned each global and cell. One that is made afresh has no entry.
    writers: FxHashMap<Home, Point>,
    /// How many facts have been checked.
    pub checked: u64,
}

#[derive(Clone, Default)]
enum Claim {
    #[default]
    Pending,
    Unreachable,
    Reached(Rc<Reached>),
}

#[derive(Default)]
struct Reached {
    /// The cells that have been made on the way here, and the place that the instruction before has assigned.
    made: Vec<Var>,
    assigned: Option<(Atom, Point)>,
    reads: Vec<Read>,
}

struct Read {
    atom: Atom,
    bounds: Vec<Rc<Prediction>>,
    definitions: Option<Rc<[Span]>>,
    is_live: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Home {
    Global(Var),
    Cell(concrete::CellId),
}

impl<'a> FlowFacts<'a> {
    pub fn new(machine: &'a Machine) -> Option<Self> {
        let (claims, predictions, dead_stores, writers) = Default::default();
        Some(Self { analysis: Analysis::of(machine)?, claims, predictions, dead_stores, writers, checked: 0 })
    }

    /// `running` is the code of the run, in which a closure may have other captures, but no point has moved.
    pub fn check(&mut self, point: Point, scene: &Scene, running: &Code) -> Option<Miss> {
        let code = self.analysis.calls.code();
        let instruction = code.instructions.get(point).filter(|_| !code.function_at(point).in_library)?;
        if let Claim::Pending = self.claims[point] {
            self.add_claims(instruction.function);
        }
        let miss = |subject: &str, (actual, predicted)| {
            let at = code.sources.position(instruction.span);
            Some(Miss { at, subject: subject.to_owned(), actual, predicted })
        };
        let Claim::Reached(claim) = self.claims[point].clone() else {
            return miss("this form", ("reached".into(), "that it never is".into()));
        };
        self.note_writes(&claim, scene, running);
        self.checked += claim.reads.len() as u64;
        let (read, wrong) = claim.reads.iter().find_map(|read| Some((read, self.fault_in(read, scene, running)?)))?;
        miss(read.atom.var().and_then(|var| code.var_name(var)).unwrap_or("an operand"), wrong)
    }

    /// Whether some top level is said to be able to end with this kind of exception.
    pub fn may_throw(&mut self, kind: Failure) -> bool {
        let (machine, code) = (self.analysis.calls.machine, self.analysis.calls.code());
        let (blames, _) = machine.sift_blames(&mut self.analysis, machine.blames(|_| true));
        let thrown = machine.thrown(&self.analysis, &blames);
        code.entries
            .iter()
            .flat_map(|&entry| code.functions[entry].points())
            .any(|point| thrown.at(point).any(|it| it == kind))
    }

    fn note_writes(&mut self, claim: &Reached, scene: &Scene, running: &Code) {
        for home in claim.made.iter().filter_map(|&cell| Home::of(Atom::Local(cell), scene, running)) {
            self.writers.remove(&home);
        }
        self.writers
            .extend(claim.assigned.and_then(|(place, writer)| Some((Home::of(place, scene, running)?, writer))));
    }

    /// What really happened and what was predicted, if they differ.
    fn fault_in(&self, read: &Read, scene: &Scene, running: &Code) -> Option<(String, String)> {
        let (code, value) = (self.analysis.calls.code(), scene.contents(read.atom, running));
        if matches!(value, concrete::Value::Undefined) {
            return None;
        }
        let kind = scene.heap.kind(value);
        let machine = self.analysis.machine();
        let misses = |bound: &&Rc<Prediction>| !bound.covers(value, kind, scene.heap, machine);
        if let Some(bound) = read.bounds.iter().filter(|_| kind != Kinds::CONTROL).find(misses) {
            return Some((scene.heap.brief(value, running), format!("{} here", bound.text(machine))));
        }
        if !read.is_live {
            return Some(("read".into(), "that it is not live".into()));
        }
        let (definitions, writer) =
            (read.definitions.as_ref()?, self.writers.get(&Home::of(read.atom, scene, running)?)?);
        let span = code.instructions[*writer].span;
        let predicted = match definitions.binary_search(&span) {
            Err(_) => "that this does not reach here",
            Ok(_) if self.dead_stores.contains(writer) => "that this is a dead store",
            Ok(_) => return None,
        };
        Some((format!("last assigned at {}", code.sources.position(span)), predicted.into()))
    }

    fn add_claims(&mut self, function: FunctionId) {
        let (code, solved) = (self.analysis.calls.code(), self.analysis.solve(function));
        let (reaching, liveness) =
            (Reaching::of(&mut self.analysis, &solved), Liveness::of(&self.analysis, &solved.cfg));
        for point in code.functions[function].points() {
            let Some(node) = solved.cfg.node(point).filter(|&node| solved.is_reached(node)) else {
                self.claims[point] = Claim::Unreachable;
                continue;
            };
            let mut claim = self.arrival(&solved, &liveness, node);
            let op = &code.instructions[point].op;
            for atom in moves::reads(op).into_iter().filter(|_| !matches!(op, Op::Closure { .. })) {
                claim.reads.extend(self.read(&solved, &reaching, &liveness, node, atom));
            }
            self.claims[point] = Claim::Reached(claim.into());
        }
    }

    /// What has happened to cells and globals on the way to a node. Edges into one block all bind the same cells.
    fn arrival(&mut self, solved: &Solved, liveness: &Liveness, node: Node) -> Reached {
        let (code, edge) = (self.analysis.calls.code(), solved.cfg.graph.predecessors(node)[0]);
        let stage = solved.cfg.stage(edge);
        let made =
            moves::Moves::of(code, stage).moves.into_iter().filter(|it| !it.overwrites && is_place(code, it.var));
        let assigned = moves::assignment(code, stage);
        if liveness.stores(code, &solved.cfg, edge).iter().any(|&(step, is_dead)| is_dead && step.overwrites) {
            self.dead_stores.extend(assigned.map(|(_, writer)| writer));
        }
        Reached { made: made.map(|step| step.var).collect(), assigned, reads: Vec::new() }
    }

    fn read(
        &mut self,
        solved: &Solved,
        reaching: &Reaching,
        liveness: &Liveness,
        node: Node,
        atom: Atom,
    ) -> Option<Read> {
        let (code, var) = (self.analysis.calls.code(), atom.var()?);
        let variable = reported(code, var).filter(|variable| reaching.variables.contains_key(variable));
        // A narrower name may be older than the variable's latest value.
        let variable = variable.filter(|variable| is_place(code, var) || !is_place(code, reaching.variables[variable]));
        let shown = variable.map(|variable| reaching.value(&mut self.analysis, solved, node, variable));
        let machine = self.analysis.machine();
        let predict = |value| {
            self.predictions.entry(value).or_insert_with(|| Prediction::new(machine, vec![value]).into()).clone()
        };
        let bounds: Vec<_> = solved.bound(node, atom).into_iter().chain(shown).map(predict).collect();
        let definitions =
            variable.filter(|_| is_place(code, var)).map(|it| reaching.before(solved, node, it).definitions);
        (!bounds.is_empty()).then(|| Read { atom, bounds, definitions, is_live: !liveness.is_dead_before(node, var) })
    }
}

impl Home {
    fn of(atom: Atom, scene: &Scene, running: &Code) -> Option<Self> {
        match (atom, scene.home(atom, running)) {
            (Atom::Global(var), _) => Some(Self::Global(var)),
            (_, concrete::Value::Cell(cell)) => Some(Self::Cell(cell)),
            _ => None,
        }
    }
}
