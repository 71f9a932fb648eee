//! What shape analysis claims, in the terms of the IR, so that a real run can be held to it.

use rustc_hash::FxHashMap;

use super::aliases::{Aliases, Facts};
use super::analysis::Analysis;
use super::language::Variable;
use super::lifetimes::Lifetime;
use super::sets::Variables;
use crate::flow::calls::{Effects, Passing};
use crate::ir::{FunctionId, Point, Var};
use crate::machine::Machine;

pub struct Claims<'a> {
    analysis: Analysis<'a>,
    lifetimes: FxHashMap<Point, Lifetime>,
    aliases: FxHashMap<FunctionId, Aliases>,
}

impl<'a> Claims<'a> {
    /// The machine must be at its fixpoint.
    pub fn of(machine: &'a Machine) -> Self {
        let analysis = Analysis::new(machine);
        let runs = analysis.runs();
        let functions = analysis.survey.code.user_functions().filter(|&id| analysis[id].is_reached());
        let lifetimes = functions.flat_map(|id| analysis.lifetimes(id, &runs)).map(|it| (it.site, it)).collect();
        Self { analysis, lifetimes, aliases: FxHashMap::default() }
    }

    /// `None` if the instruction is said to leave no object behind.
    pub fn lifetime(&self, site: Point) -> Option<&Lifetime> {
        self.lifetimes.get(&site)
    }

    /// Whether unknown code may run at or under an instruction. What that makes belongs to no site.
    pub fn runs_unknown_code(&self, point: Point) -> bool {
        self.analysis.survey.calls.at(point).effects.contains(Effects::UNKNOWN)
    }

    /// `None` if nothing is claimed there, because of a limit.
    pub fn before(&mut self, point: Point) -> Option<Facts> {
        let (analysis, id) = (&self.analysis, self.function(point));
        self.aliases.entry(id).or_insert_with(|| Aliases::new(analysis, id)).before(analysis, point).ok()?
    }

    /// Whether control is said never to get to an instruction.
    pub fn rules_out(&self, point: Point) -> bool {
        self.analysis[self.function(point)].solution.is_some() && self.analysis.heap_before(point).is_none()
    }

    /// The locals whose objects an activation holds on to, before an instruction or while it waits there for a call.
    pub fn live(&self, point: Point, is_waiting: bool) -> Vec<Var> {
        let lowered = &self.analysis[self.function(point)].lowered;
        let Some(step) = lowered.steps.get(&point).map(|&index| &lowered.plan.steps[index]) else { return Vec::new() };
        let mut live = Variables::default();
        if is_waiting {
            for next in step.successors.iter().map(|&next| &lowered.plan.steps[next]) {
                live.extend(next.live_after.iter().filter(|&variable| !next.defines.contains(variable)));
            }
        } else {
            live.extend(step.live_after.iter());
        }
        let captured = self.analysis.survey.code.function_at(point).captures.iter().copied();
        let locals = live.iter().filter_map(Variable::var).filter(|&var| !self.analysis.survey.is_private(var));
        locals.chain(captured.filter(|_| live.contains(Variable::CALLEE))).collect()
    }

    /// How an instruction enters a function. `None` if the call is taken for a jump to the start of a loop.
    pub fn passing(&self, point: Point, function: FunctionId) -> Option<Passing> {
        let enters = &self.analysis[self.function(point)].lowered.enters;
        let here = enters[enters.partition_point(|&(at, _)| at < point)..].iter().take_while(|&&(at, _)| at == point);
        let ways = here.map(|&(_, callee)| callee).filter(|callee| callee.function == function);
        ways.map(|callee| callee.passing).max_by_key(|&passing| passing == Passing::Failure)
    }

    fn function(&self, point: Point) -> FunctionId {
        self.analysis.survey.code.instructions[point].function
    }
}
