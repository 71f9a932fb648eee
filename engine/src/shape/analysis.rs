//! The shape analysis of a whole program: each function once, callees first.
//!
//! A small group of functions that call one another is iterated until its summaries stand. In a larger or slower one,
//! the calls within the group are not followed.

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::crowding::Losses;
use super::effects::Effects;
use super::forest::{Forest, Memory};
use super::language::{Mask, Op};
use super::lower::{Lowered, lower};
use super::solver::{Callees, Solution, Summary, solve};
use super::survey::Survey;
use crate::flow::calls::Passing;
use crate::ir::{FunctionId, Point};
use crate::machine::Machine;

/// The most functions in a recursive group that is iterated, and the most rounds that it gets.
const MOST_MEMBERS: usize = 4;
const MOST_ROUNDS: usize = 8;

pub struct Analysis<'a, M = Forest> {
    pub survey: Survey<'a>,
    /// One for each function of the program. One that is not reached has no steps.
    functions: Vec<Function<M>>,
    /// The groups of functions that call one another, callees first.
    pub groups: Vec<Vec<FunctionId>>,
    /// The sites whose objects could not be counted wherever they went.
    pub lost: FxHashSet<Point>,
}

pub struct Function<M> {
    pub lowered: Lowered,
    /// `None` if it passed a limit.
    pub solution: Option<Solution<M>>,
    pub group: usize,
    /// The instructions that enter it.
    pub callers: Vec<Point>,
    summary: Option<Summary>,
    effects: Effects,
}

impl<M> std::ops::Index<FunctionId> for Analysis<'_, M> {
    type Output = Function<M>;

    fn index(&self, function: FunctionId) -> &Function<M> {
        &self.functions[function.index()]
    }
}

impl<M> Callees for Analysis<'_, M> {
    fn summary(&self, function: FunctionId) -> Option<&Summary> {
        self[function].summary.as_ref()
    }

    fn effects(&self, function: FunctionId) -> Effects {
        let (code, own) = (self.survey.code, self[function].effects);
        if code.functions[function].in_library && code.unknown_code != Some(function) {
            return own;
        }
        Effects { allocates: false, calls_back: self.survey.result_of(function).objects, ..own }
    }

    fn is_in_library(&self, point: Point) -> bool {
        self.survey.code.function_at(point).in_library
    }
}

impl<M> Function<M> {
    fn new(survey: &Survey, id: FunctionId) -> Self {
        let definition = &survey.code.functions[id];
        let is_entered =
            |clause: &crate::ir::Clause| !survey.calls.states_at(survey.code.blocks[clause.block].start).is_empty();
        let lowered = if definition.clauses.iter().any(is_entered) { lower(survey, id) } else { Lowered::default() };
        let mut effects = Effects::default();
        for ops in lowered.plan.steps.iter().flat_map(|step| step.unwinding.iter().chain([&step.ops])) {
            Op::walk(ops, &mut |op| effects = effects.union(Effects::of(op)));
        }
        Self { lowered, solution: None, group: 0, callers: Vec::new(), summary: None, effects }
    }

    pub fn is_reached(&self) -> bool {
        !self.lowered.plan.steps.is_empty()
    }
}

impl<'a, M: Memory> Analysis<'a, M> {
    /// The machine must be at its fixpoint.
    pub fn new(machine: &'a Machine) -> Self {
        let survey = Survey::new(machine);
        let functions = survey.code.functions.keys().map(|id| Function::new(&survey, id)).collect();
        let mut analysis = Self { survey, functions, groups: Vec::new(), lost: FxHashSet::default() };
        analysis.find_groups();
        for group in analysis.groups.clone() {
            analysis.gather_effects(&group);
            analysis.solve_group(&group);
        }
        analysis.note_losses();
        analysis
    }

    pub fn is_recursive(&self, group: &[FunctionId]) -> bool {
        group.len() > 1 || self[group[0]].lowered.enters.iter().any(|(_, callee)| callee.function == group[0])
    }

    fn find_groups(&mut self) {
        let mut graph = DiGraph::<(), ()>::new();
        self.functions.iter().for_each(|_| _ = graph.add_node(()));
        for caller in 0..self.functions.len() {
            for (point, callee) in self.functions[caller].lowered.enters.clone() {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.function.index()), ());
                self.functions[callee.function.index()].callers.push(point);
            }
        }
        let groups = kosaraju_scc(&graph)
            .into_iter()
            .map(|group| group.iter().map(|node| FunctionId::new(node.index())).collect::<Vec<_>>());
        self.groups = groups.filter(|group| self[group[0]].is_reached()).collect();
        for (index, group) in self.groups.iter().enumerate() {
            group.iter().for_each(|member| self.functions[member.index()].group = index);
        }
    }

    /// A handler that a failure calls never returns, so what it writes is no effect of the call that failed.
    fn gather_effects(&mut self, group: &[FunctionId]) {
        let mut pending = group.to_vec();
        while let Some(id) = pending.pop() {
            let function = &self[id];
            let callees = function.lowered.enters.iter().filter(|(_, callee)| callee.passing != Passing::Failure);
            let effects =
                callees.map(|(_, callee)| self.effects(callee.function)).fold(function.effects, Effects::union);
            if effects != function.effects {
                let callers = function.callers.iter().map(|&point| self.survey.code.instructions[point].function);
                pending.extend(callers.filter(|&caller| self[caller].group == function.group));
                self.functions[id.index()].effects = effects;
            }
        }
    }

    /// Starts from summaries that never return. Gives up, and returns false, if they do not settle.
    fn iterate(&mut self, group: &[FunctionId]) -> bool {
        group.iter().for_each(|id| self.functions[id.index()].summary = Some(Summary::default()));
        for _ in 0..MOST_ROUNDS {
            let mut has_grown = false;
            for &id in group {
                let losses = self[id].solution.as_ref().map(|it| it.findings.losses.clone()).unwrap_or_default();
                let Ok(mut solution) = solve::<M>(&self[id].lowered.plan, self, losses) else { return false };
                let function = &mut self.functions[id.index()];
                let summary = function.summary.get_or_insert_default();
                let Ok(grew) = summary.widen(&solution.summary, &mut solution.findings.losses) else { return false };
                function.solution = Some(solution);
                has_grown |= grew;
            }
            if !has_grown {
                return true;
            }
        }
        false
    }

    fn solve_group(&mut self, group: &[FunctionId]) {
        let is_recursive = self.is_recursive(group);
        let is_solved =
            is_recursive && ((group.len() <= MOST_MEMBERS && self.iterate(group)) || self.prove_pure(group));
        if !is_solved {
            self.solve_once(group, |_| true);
        }
        // What a function writes to objects of its own is no effect on its callers.
        for id in group {
            let function = &mut self.functions[id.index()];
            if let Some(summary) = &function.summary {
                function.effects.writes = function.effects.writes.within(summary.writes());
            }
        }
    }

    /// Supposes that the members write nothing of their callers'. If that leads to no such write, it holds by induction.
    fn prove_pure(&mut self, group: &[FunctionId]) -> bool {
        let suppose = |id: &FunctionId| std::mem::take(&mut self.functions[id.index()].effects.writes);
        let writes: Vec<_> = group.iter().map(suppose).collect();
        let is_pure = |summary: Option<&Summary>| summary.is_some_and(|summary| summary.writes() == Mask::NONE);
        let is_proved = self.solve_once(group, is_pure);
        if !is_proved {
            group.iter().zip(writes).for_each(|(id, writes)| self.functions[id.index()].effects.writes = writes);
        }
        is_proved
    }

    /// Each member sees the summaries of those before it, and does not follow the others. Returns false as soon as a
    /// summary is not `acceptable`.
    fn solve_once(&mut self, group: &[FunctionId], acceptable: impl Fn(Option<&Summary>) -> bool) -> bool {
        group.iter().for_each(|id| self.functions[id.index()].summary = None);
        group.iter().rev().all(|&id| {
            let solution = solve::<M>(&self[id].lowered.plan, self, Losses::default()).ok();
            let function = &mut self.functions[id.index()];
            function.summary = solution.as_ref().map(|solution| solution.summary.clone());
            function.solution = solution;
            acceptable(function.summary.as_ref())
        })
    }

    /// What a function leaves behind is lost where a caller does not follow it.
    fn note_losses(&mut self) {
        let mut unfollowed = SecondaryMap::<FunctionId, bool>::new();
        for (id, function) in self.survey.code.functions.keys().zip(&self.functions) {
            // Its code may run again, among the objects that it has left behind.
            unfollowed[id] |= self.survey.may_capture(id);
            let enters = function.lowered.enters.iter().map(|(_, callee)| callee);
            for callee in enters.filter(|callee| function.solution.is_none() || callee.passing == Passing::Failure) {
                unfollowed[callee.function] = true;
            }
            if let Some(Solution { findings, .. }) = &function.solution {
                findings.unfollowed.iter().for_each(|&callee| unfollowed[callee] = true);
                let pooled = findings.losses.origins.iter().filter_map(|origin| origin.site());
                self.lost.extend(pooled.filter(|site| site.is_counted).map(|site| site.at));
                self.lost.extend(&findings.uncounted);
            }
        }
        let summaries = self.functions.iter().enumerate().filter(|(index, _)| unfollowed[FunctionId::new(*index)]);
        for heap in summaries.filter_map(|(_, function)| function.summary.as_ref()).flat_map(Summary::heaps) {
            let sites = heap.objects().filter_map(|object| object.origin.site());
            self.lost.extend(sites.filter(|site| site.is_counted).map(|site| site.at));
        }
    }
}
