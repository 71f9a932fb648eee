//! Which definitions of each variable of the source may be the latest, at each point of one function.
//!
//! In the IR such a variable goes by many names. This gathers them again, and so also tells what it holds at a point.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, Solved};
use super::cfg::{Stage, Way};
use super::graph::Node;
use super::moves::{self, Move, Moves};
use super::places::{Name, is_place};
use super::problem::{Facts, Problem};
use super::sparse::{Side, SparseMap};
use crate::domain::Value;
use crate::ir::{Atom, BinderId, Code, Op, Point, Storage, Var};
use crate::source::Span;

/// Sorted, each once.
type Definitions = Rc<[Span]>;

#[derive(Clone, Default, PartialEq)]
pub struct Reach {
    pub definitions: Definitions,
    /// What a plain variable holds.
    value: Value,
    /// The name in the IR that a plain variable was last defined under, if that is the same on all paths.
    pub version: Option<Var>,
}

pub struct Reaching {
    /// The variables that the function mentions, each with its cell or global, or failing that one of its names.
    pub variables: BTreeMap<BinderId, Var>,
    map: SparseMap<BinderId, Reach>,
}

struct ReachingProblem<'s, 'a> {
    analysis: &'s mut Analysis<'a>,
    solved: &'s Solved,
    variables: BTreeMap<BinderId, Var>,
    /// Where each variable is bound, if that is at one node. It is out of scope wherever that does not dominate.
    scopes: FxHashMap<BinderId, Option<Node>>,
    /// The assignments that may run under each call.
    under: FxHashMap<Point, Vec<(BinderId, Definitions)>>,
}

impl Reaching {
    pub fn of(analysis: &mut Analysis, solved: &Solved) -> Self {
        let mut problem = ReachingProblem::new(analysis, solved);
        let map = SparseMap::solve(&mut problem, &solved.cfg.graph, &solved.cfg.dominators);
        Self { variables: problem.variables, map }
    }

    pub fn before(&self, solved: &Solved, node: Node, variable: BinderId) -> Reach {
        self.map.get(&solved.cfg.dominators, Side::In, node, variable)
    }

    /// What a variable may hold on the way into a node.
    pub fn value(&self, analysis: &mut Analysis, solved: &Solved, node: Node, variable: BinderId) -> Value {
        let var = self.variables[&variable];
        if !is_place(analysis.calls.code(), var) {
            return self.before(solved, node, variable).value;
        }
        analysis.evaluator().held_within(Atom::Local(var), solved.known(Side::In, node, Name::Var(var)).value)
    }

    /// The variables whose definitions may differ between the paths that merge at a node.
    pub fn merged(&self, head: Node) -> impl Iterator<Item = BinderId> {
        self.map.summarised(head)
    }
}

impl<'s, 'a> ReachingProblem<'s, 'a> {
    fn new(analysis: &'s mut Analysis<'a>, solved: &'s Solved) -> Self {
        let (variables, scopes, under) = Default::default();
        let mut problem = Self { analysis, solved, variables, scopes, under };
        problem.find_variables();
        problem.find_assignments_under_calls();
        problem
    }

    fn find_variables(&mut self) {
        let (code, cfg) = (self.analysis.calls.code(), &self.solved.cfg);
        let mut copied = FxHashSet::default();
        for node in cfg.graph.nodes() {
            let stage = cfg.stage(node);
            let moves = Moves::of(code, stage);
            for step in moves.all().filter(|step| !step.overwrites && !code.vars[step.var].narrowed) {
                if let Some(variable) = reported(code, step.var) {
                    self.scopes.entry(variable).and_modify(|scope| *scope = None).or_insert(Some(node));
                }
            }
            for var in moves::mentions(code, stage) {
                let Some(variable) = reported(code, var) else { continue };
                let home = self.variables.entry(variable).or_insert(var);
                // A closure may capture a narrower name and narrow it again. The one that it captures is the home.
                let is_own_view = code.vars[var].narrowed && code.vars[var].owner == cfg.function;
                if code.vars[*home].narrowed && !is_own_view {
                    *home = var;
                }
                // A macro can make several variables of one binder in the text. They cannot be told apart by name.
                if !code.features.julia && *home != var && !code.vars[var].narrowed {
                    copied.insert(variable);
                }
            }
        }
        self.variables.retain(|variable, _| !copied.contains(variable));
    }

    fn find_assignments_under_calls(&mut self) {
        let Analysis { calls, assignments, .. } = &*self.analysis;
        let (code, writes, function) = (calls.code(), self.analysis.writes(), self.solved.cfg.function);
        let callees = writes.callees(calls, function);
        let points = || code.functions[function].points();
        let disturbed: Vec<_> = points().filter(|&point| writes.disturbance(calls, point).is_some()).collect();
        let check =
            |point: Point| if let Op::Check { source, .. } = code.instructions[point].op { source.var() } else { None };
        let checked: FxHashSet<_> = points().filter_map(check).collect();
        for (&variable, &var) in self.variables.iter().filter(|(_, var)| is_place(code, **var)) {
            let seeds = assignments.remote(code, var).map(|point| (point, spans(code, &[point])));
            for (point, definitions) in callees.under(&writes.gather(code, seeds, union)) {
                self.under.entry(point).or_default().push((variable, definitions.clone()));
            }
            if self.solved.places.is_tracked(Name::Var(var)) || checked.contains(&var) {
                let all = spans(code, assignments.all(var));
                disturbed.iter().for_each(|&point| self.under.entry(point).or_default().push((variable, all.clone())));
            }
        }
    }

    /// Any definition of a global or of a captured variable may be the latest when the function is called.
    fn enter(&mut self, facts: &mut impl Facts<Self>) {
        let (code, function) = (self.analysis.calls.code(), self.solved.cfg.function);
        let is_outer = |var: Var| match code.vars[var].storage {
            Storage::Global => function != code.entries[0],
            _ => code.vars[var].owner != function,
        };
        for (&variable, &var) in self.variables.iter().filter(|(_, var)| is_outer(**var)) {
            let mut definitions = spans(code, self.analysis.assignments.all(var));
            if code.vars[var].storage != Storage::Global {
                definitions = union(&definitions, &[code.binders[variable].span].into());
            }
            let value = self.analysis.evaluator().held(Atom::Local(var));
            facts.set(variable, Reach { definitions, value, version: (!is_place(code, var)).then_some(var) });
        }
    }

    fn apply(&mut self, node: Node, step: Move, facts: &mut impl Facts<Self>) {
        let (code, stage) = (self.analysis.calls.code(), self.solved.cfg.stage(node));
        let Some((&variable, &home)) = reported(code, step.var).and_then(|it| self.variables.get_key_value(&it)) else {
            return;
        };
        let definitions = match step.renames(code, stage) {
            _ if step.is_undefined(code) => return facts.set(variable, Reach::default()),
            true if is_place(code, home) => return,
            true => facts.get(variable).definitions,
            false => [step.span(code, stage)].into(),
        };
        let known = self.solved.known(Side::Out, node, Name::Var(step.var)).value;
        let value = self.analysis.evaluator().held_within(Atom::Local(step.var), known);
        let version = if code.vars[step.var].narrowed { facts.get(variable).version } else { Some(step.var) };
        facts.set(variable, Reach { definitions, value, version: version.filter(|_| !is_place(code, home)) });
    }
}

impl Problem for ReachingProblem<'_, '_> {
    type Name = BinderId;
    type Fact = Reach;

    fn join(&mut self, a: &Reach, b: &Reach) -> Reach {
        let value = self.analysis.evaluator().values().join(a.value, b.value);
        let version = a.version.filter(|_| a.version == b.version);
        Reach { definitions: union(&a.definitions, &b.definitions), value, version }
    }

    fn outlives(&self, variable: BinderId, head: Node) -> bool {
        let scope =
            self.scopes.get(&variable).copied().flatten().filter(|_| !self.analysis.calls.code().features.julia);
        scope.is_none_or(|scope| self.solved.cfg.dominators.dominates(scope, head))
    }

    fn transfer(&mut self, node: Node, facts: &mut impl Facts<Self>) -> bool {
        let stage = self.solved.cfg.stage(node);
        match stage {
            _ if !self.solved.is_passed(node) => return false,
            Stage::Entry => self.enter(facts),
            Stage::Along(point, Way::Next | Way::Catch(_)) => {
                for (variable, more) in self.under.get(&point).into_iter().flatten() {
                    let reach = facts.get(*variable);
                    facts.set(*variable, Reach { definitions: union(&reach.definitions, more), ..reach });
                }
            }
            _ => {}
        }
        Moves::of(self.analysis.calls.code(), stage).all().for_each(|step| self.apply(node, step, facts));
        true
    }
}

/// The variable of the user's source that `var` is a name for.
pub fn reported(code: &Code, var: Var) -> Option<BinderId> {
    code.vars[var].binder.filter(|&binder| code.binders[binder].reported)
}

fn spans(code: &Code, points: &[Point]) -> Definitions {
    sorted(points.iter().map(|&point| code.instructions[point].span).collect())
}

fn union(a: &Definitions, b: &Definitions) -> Definitions {
    if a == b { a.clone() } else { sorted([&**a, &**b].concat()) }
}

fn sorted(mut spans: Vec<Span>) -> Definitions {
    spans.sort();
    spans.dedup();
    spans.into()
}
