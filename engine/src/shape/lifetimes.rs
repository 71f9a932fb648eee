//! Whether the objects of a site outlive the call that makes them, and how many of them can be live at once.
//!
//! Along a stack of calls, each activation holds some of a site's objects while it waits. So the most that are live is
//! the greatest sum along a path of the call graph. Failing that, it is at most the number that are ever made.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use serde::Serialize;

use super::analysis::Analysis;
use super::effects::Effects;
use super::heap::Heap;
use super::language::{Op, Variable};
use super::object::{Object, Origin};
use super::sets::{Count, Slots};
use super::solver::{Callees, Summary};
use crate::ir::{FunctionId, Point};

/// How an object can outlive the call that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Route {
    /// It is the result, or is within it.
    Result,
    /// It is stored in an object that the function was given or has captured.
    Caller,
    /// It is stored in a global, is thrown, or is handed to code that is not followed.
    Global,
    /// The function passed a limit, so nothing is known.
    Unknown,
}

pub struct Lifetime {
    pub site: Point,
    /// Empty if it does not escape.
    pub routes: Vec<Route>,
    pub cells: Count,
    /// The most objects that one run of the site leaves.
    pub each: Count,
}

/// How often each function may be entered in one run of the program.
pub struct Runs(SecondaryMap<FunctionId, Count>);

impl Analysis<'_> {
    pub fn runs(&self) -> Runs {
        let mut runs = Runs(SecondaryMap::new());
        for group in self.groups.iter().rev() {
            for &id in group {
                let by_callers: Count = self[id].callers.iter().map(|&point| self.runs_of(point, &runs)).sum();
                let may_repeat = self.survey.code.features.continuations || self.is_recursive(group);
                runs.0[id] = if may_repeat { Count::UNBOUNDED } else { by_callers.max(Count::ONE) };
            }
        }
        runs
    }

    /// The sites of one of the user's functions, in order.
    pub fn lifetimes(&self, id: FunctionId, runs: &Runs) -> Vec<Lifetime> {
        let Some(solution) = &self[id].solution else {
            let unknown =
                |site| Lifetime { site, routes: vec![Route::Unknown], cells: Count::UNBOUNDED, each: Count::UNBOUNDED };
            return self.possible_sites(id).into_iter().map(unknown).collect();
        };
        let lifetime = |(&site, &each): (&Point, &Count)| {
            let routes = routes(&solution.summary, site);
            let live =
                if self.lost.contains(&site) { Count::UNBOUNDED } else { self.most_live(site, routes.is_empty()) };
            Lifetime { site, routes, each, cells: live.min(self.runs_of(site, runs) * each) }
        };
        solution.findings.yields.iter().map(lifetime).collect()
    }

    fn runs_of(&self, point: Point, runs: &Runs) -> Count {
        let id = self.survey.code.instructions[point].function;
        let lowered = &self[id].lowered;
        if lowered.plan.steps[lowered.steps[&point]].is_in_loop { Count::UNBOUNDED } else { runs.0[id] }
    }

    fn possible_sites(&self, id: FunctionId) -> Vec<Point> {
        let lowered = &self[id].lowered;
        let delegated = lowered.enters.iter().filter(|(_, callee)| self.effects(callee.function).allocates);
        let mut sites: Vec<_> = delegated.map(|&(point, _)| point).collect();
        for step in &lowered.plan.steps {
            Op::walk(&step.ops, &mut |op| sites.extend(Effects::of(op).allocates.then_some(step.point)));
        }
        sites.sort_unstable();
        sites.dedup();
        sites
    }

    /// Climbs the call graph from the site's function, with the most objects that are live under each group.
    fn most_live(&self, site: Point, stays_inside: bool) -> Count {
        let owner = self[self.survey.code.instructions[site].function].group;
        let (mut pending, mut total) = (BTreeMap::from([(owner, Count::ZERO)]), Count::ZERO);
        while let Some((group, under)) = pending.pop_first() {
            let members = self.groups[group].iter().map(|&member| &self[member]);
            let peaks = members.clone().filter_map(|member| member.solution.as_ref()?.findings.peaks.get(&site));
            let most = peaks.copied().fold(under, Count::max);
            let mut callers = members.flat_map(|member| &member.callers).peekable();
            if callers.peek().is_none() || stays_inside || most == Count::UNBOUNDED {
                total = total + most;
            }
            for &call in callers {
                let calling_group = self[self.survey.code.instructions[call].function].group;
                if calling_group == group && self.held_at(call, site) > Count::ZERO {
                    return Count::UNBOUNDED;
                } else if calling_group != group && !stays_inside && most != Count::UNBOUNDED {
                    let known = pending.entry(calling_group).or_default();
                    *known = (*known).max(most + self.held_at(call, site));
                }
            }
        }
        total
    }

    /// How many objects of a site an activation has made and holds while it waits for a call.
    fn held_at(&self, call: Point, site: Point) -> Count {
        let function = &self[self.survey.code.instructions[call].function];
        let Some(solution) = &function.solution else { return Count::ZERO };
        match solution.findings.peaks.get(&site) {
            None => Count::ZERO,
            Some(&peak) if call == site => peak,
            Some(_) => self.heap_before(call).map_or(Count::ZERO, |heap| heap.population(site)),
        }
    }
}

fn routes(summary: &Summary, site: Point) -> Vec<Route> {
    let is_from_site = |object: &Object| match &object.origin {
        Origin::Made { site: made, .. } => made.at == site && made.is_counted,
        other => other.births().contains(&site),
    };
    let roots = |heap: &Heap, route| {
        let is_global = |object: &Object| object.origin.path().is_some_and(|path| path.is_global());
        match route {
            Route::Result => heap.named(Variable::RESULT),
            Route::Caller => heap.select(|object| object.is_context() && !is_global(object)),
            _ => heap.select(is_global),
        }
    };
    let leads_there = |heap: &Heap, route| {
        let made = heap.select(is_from_site);
        !made.is_empty() && (heap.closure(roots(heap, route)) & made) != Slots::NONE
    };
    let all = [Route::Result, Route::Caller, Route::Global];
    all.into_iter().filter(|&route| summary.heaps().any(|heap| leads_there(heap, route))).collect()
}
