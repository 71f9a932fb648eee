//! Holds the facts of flow analysis against a real run, at each instruction of the user's code.
//!
//! The instruction must not be unreachable. Each variable that it reads must be live, and within what is shown and what
//! is proved of it there. Its latest definition must be among those that reach there, and be no dead store.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Miss;
use super::prediction::Prediction;
use crate::concrete::{self, Scene};
use crate::domain::Value;
use crate::flow::analysis::{Analysis, Solved};
use crate::flow::cfg::{Stage, Way};
use crate::flow::graph::Node;
use crate::flow::liveness::Liveness;
use crate::flow::moves;
use crate::flow::places::is_place;
use crate::flow::reaching::{Reaching, reported};
use crate::ir::{Atom, BinderId, Code, FunctionId, Kinds, Op, Point, Var};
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
    /// The latest definition of each plain variable, by the depth of its activation.
    definitions: FxHashMap<(usize, BinderId), Span>,
    /// The instruction that ran last.
    previous: Option<Point>,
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
    /// What has happened if control comes from each jump, and if it comes in any other way.
    by_jump: FxHashMap<Point, Arrival>,
    otherwise: Option<Arrival>,
    reads: Vec<Read>,
}

/// The cells that an edge makes, the place that it assigns, and the plain variables that it defines.
struct Arrival {
    made: Vec<Var>,
    assigned: Option<(Atom, Point)>,
    defined: Vec<(BinderId, Span)>,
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
        let (claims, predictions, dead_stores, writers, definitions) = Default::default();
        let analysis = Analysis::of(machine)?;
        Some(Self { analysis, claims, predictions, dead_stores, writers, definitions, previous: None, checked: 0 })
    }

    /// `running` is the code of the run, in which a closure may have other captures, but no point has moved.
    pub fn check(&mut self, point: Point, scene: &Scene, running: &Code) -> Option<Miss> {
        let code = self.analysis.calls.code();
        let previous = self.previous.replace(point);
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
        if let Some(arrival) = previous.and_then(|from| claim.by_jump.get(&from)).or(claim.otherwise.as_ref()) {
            self.note_writes(arrival, scene, running);
        }
        self.checked += claim.reads.len() as u64;
        let (read, wrong) = claim.reads.iter().find_map(|read| Some((read, self.fault_in(read, scene, running)?)))?;
        miss(read.atom.var().and_then(|var| code.var_name(var)).unwrap_or("an operand"), wrong)
    }

    /// Whether some top level is said to be able to end with this kind of exception.
    pub fn may_throw(&mut self, kind: Failure) -> bool {
        let (machine, code) = (self.analysis.calls.machine, self.analysis.calls.code());
        let (blames, _) = Machine::sift_blames(&mut self.analysis, machine.blames(|_| true));
        let thrown = machine.thrown(&self.analysis, &blames);
        code.entries
            .iter()
            .flat_map(|&entry| code.functions[entry].points())
            .any(|point| thrown.at(point).any(|it| it.kind == kind))
    }

    fn note_writes(&mut self, arrival: &Arrival, scene: &Scene, running: &Code) {
        self.definitions.extend(arrival.defined.iter().map(|&(variable, span)| ((scene.depth(), variable), span)));
        for home in arrival.made.iter().filter_map(|&cell| Home::of(Atom::Local(cell), scene, running)) {
            self.writers.remove(&home);
        }
        self.writers
            .extend(arrival.assigned.and_then(|(place, writer)| Some((Home::of(place, scene, running)?, writer))));
    }

    /// What really happened and what was predicted, if they differ.
    fn fault_in(&self, read: &Read, scene: &Scene, running: &Code) -> Option<(String, String)> {
        let (code, value) = (self.analysis.calls.code(), scene.contents(read.atom, running));
        if matches!(value, concrete::Value::Undefined) || scene.heap.kind(value) == Kinds::UNASSIGNED {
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
        let (definitions, (span, is_dead)) = (read.definitions.as_ref()?, self.latest(read.atom, scene, running)?);
        let predicted = match definitions.binary_search(&span) {
            Err(_) => "that this does not reach here",
            Ok(_) if is_dead => "that this is a dead store",
            Ok(_) => return None,
        };
        Some((format!("last assigned at {}", code.sources.position(span)), predicted.into()))
    }

    /// Where a variable really got its value, and whether that is said to be a dead store. For a plain variable, the
    /// check of liveness covers that.
    fn latest(&self, atom: Atom, scene: &Scene, running: &Code) -> Option<(Span, bool)> {
        let code = self.analysis.calls.code();
        if let Some(home) = Home::of(atom, scene, running) {
            let writer = self.writers.get(&home)?;
            return Some((code.instructions[*writer].span, self.dead_stores.contains(writer)));
        }
        // A continuation brings back frames with older definitions, at other depths.
        let is_followed = code.features.julia || !(code.features.continuations || code.features.handlers);
        let Atom::Local(var) = atom else { return None };
        let span = self.definitions.get(&(scene.depth(), code.vars[var].binder?)).filter(|_| is_followed)?;
        Some((*span, false))
    }

    fn add_claims(&mut self, function: FunctionId) {
        let (code, solved) = (self.analysis.calls.code(), self.analysis.solve(function));
        let (reaching, liveness) =
            (Reaching::of(&mut self.analysis, &solved), Liveness::of(&self.analysis, &solved.cfg));
        for point in code.functions[function].points() {
            let Some(node) = solved.node(point) else {
                self.claims[point] = Claim::Unreachable;
                continue;
            };
            let mut claim = Reached::default();
            for &edge in solved.cfg.graph.predecessors(node) {
                let arrival = self.arrival(&solved, &liveness, edge);
                match solved.cfg.stage(edge) {
                    Stage::Along(from, Way::Jump(_)) => claim.by_jump.extend([(from, arrival)]),
                    _ => claim.otherwise = Some(arrival),
                }
            }
            let op = &code.instructions[point].op;
            for atom in moves::reads(op).into_iter().filter(|_| !matches!(op, Op::Closure { .. })) {
                claim.reads.extend(self.read(&solved, &reaching, &liveness, node, atom));
            }
            self.claims[point] = Claim::Reached(claim.into());
        }
    }

    fn arrival(&mut self, solved: &Solved, liveness: &Liveness, edge: Node) -> Arrival {
        let (code, stage) = (self.analysis.calls.code(), solved.cfg.stage(edge));
        let (mut made, mut defined) = (Vec::new(), Vec::new());
        for step in moves::Moves::of(code, stage).moves.into_iter().filter(|step| !step.overwrites) {
            if is_place(code, step.var) {
                made.push(step.var);
            } else if !step.renames(code, stage) {
                defined.extend(reported(code, step.var).map(|variable| (variable, step.span(code, stage))));
            }
        }
        let assigned = moves::assignment(code, stage);
        if liveness.stores(code, &solved.cfg, edge).iter().any(|&(step, is_dead)| is_dead && step.overwrites) {
            self.dead_stores.extend(assigned.map(|(_, writer)| writer));
        }
        Arrival { made, assigned, defined }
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
        // A plain name may be older than its variable's latest value, as in `a, b = b, a`.
        let is_latest = |&variable: &BinderId| {
            let latest = reaching.before(solved, node, variable).version;
            latest.map(|latest| solved.places.original(latest)) == Some(solved.places.original(var))
        };
        let variable = variable.filter(|variable| is_place(code, var) || is_latest(variable));
        let shown = variable.map(|variable| reaching.value(&mut self.analysis, solved, node, variable));
        let machine = self.analysis.machine();
        let predict = |value| {
            self.predictions.entry(value).or_insert_with(|| Prediction::new(machine, vec![value]).into()).clone()
        };
        let bounds: Vec<_> = solved.bound(node, atom).into_iter().chain(shown).map(predict).collect();
        let definitions = variable.map(|it| reaching.before(solved, node, it).definitions);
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

#[cfg(test)]
mod tests {
    use crate::bindings::Claims;
    use crate::{Input, Machine, MemoryHost, Program, Settings, Source};

    /// The miss when a program in which `X` is `y` is held to the facts of the one in which it is `x`. The machine's
    /// store is the same for both, so only flow analysis can be wrong.
    fn miss_if_facts_are_borrowed(text: &str) -> String {
        let [claimed, real] = ["x", "y"].map(|name| {
            let input = Input::new(vec![Source::new("test.scm", &text.replace('X', name))]);
            let program = Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into())).unwrap();
            let mut machine = Machine::new(&program, &Settings::default()).unwrap();
            assert!(machine.run(u64::MAX));
            machine
        });
        assert_eq!(real.verify(&mut MemoryHost::default()).unwrap().miss, None);
        crate::verify::verify(&claimed, &Claims::of(&real), &mut MemoryHost::default()).miss.unwrap().to_string()
    }

    #[test]
    fn catches_a_stale_value() {
        let miss = miss_if_facts_are_borrowed("(define x 1) (define y 1) (set! x 'a) (set! y 'a) (set! X 1) (list x)");
        assert_eq!(miss, "x was a, but the analysis predicted 1 here");
    }
}
