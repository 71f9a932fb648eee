//! The variables that a state can see, and what they hold there.
//!
//! An environment keeps only live variables. One that is in scope but dead is looked up in the state's context, or
//! failing that in all.

use std::collections::BTreeMap;

use serde::Serialize;

use super::names::binder_name;
use crate::domain::Value;
use crate::ir::{BinderId, Code, Liveness, Op, Point, Storage, Var};
use crate::report::value::Summary;
use crate::{Machine, Position, StateId, ValueReport};

/// How many of a function's first forms may stand in for its exit.
const MAX_FORMS: usize = 32;

/// A variable, and what it may hold at some place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Local {
    /// Its name.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// What it may hold.
    pub value: ValueReport,
}

/// How a variable of the source is seen from one point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sight {
    pub binder: BinderId,
    pub var: Var,
    pub live: bool,
}

impl Machine {
    /// The variables that a state's function binds or captures and that are in scope there, in the order of the source.
    /// For a state in the library they are those of the user's call.
    pub fn locals(&self, state: StateId) -> Vec<Local> {
        let state = self.user_state(state);
        let (code, function) = (&self.tables.code, self.function_of(state));
        let is_local = |sight: &Sight| {
            let info = code.vars[sight.var];
            info.storage != Storage::Global
                && (info.owner == function || code.functions[function].captures.contains(&sight.var))
        };
        let sights = sights(code, self.state_of(state).point).into_iter().filter(is_local);
        sights.filter_map(|sight| self.local(sight.binder, self.seen(state, sight))).collect()
    }

    /// The forms before which `names` mean what they do at a state, best first, or `None` if no name is of a local
    /// variable there. That is the state's own form. A state that returns has none, so it gets those of its function.
    /// In Julia it may be no expression, as the head of a loop is not, so the forms after it follow.
    pub fn forms_that_see(&self, state: StateId, names: &[&str]) -> Option<Vec<Position>> {
        let (code, state) = (&self.tables.code, self.user_state(state));
        let locals_named = |point| -> Vec<BinderId> {
            let is_local = |sight: &Sight| code.vars[sight.var].storage != Storage::Global;
            let binders = sights(code, point).into_iter().filter(is_local).map(|sight| sight.binder);
            binders.filter(|&binder| names.contains(&binder_name(code, binder))).collect()
        };
        let (function, here) = (&code.functions[self.function_of(state)], self.state_of(state).point);
        let wanted = Some(locals_named(here)).filter(|wanted| !wanted.is_empty())?;
        let own = (here != function.exit).then(|| self.position(self.shown_span(state)));
        if own.is_some() && !code.features.julia {
            return Some(Vec::from_iter(own));
        }
        let is_later = |point| here == function.exit || point > here;
        let span = |point: Point| code.instructions[point].span;
        let is_inside = |&point: &Point| (function.span.start..function.span.end).contains(&span(point).start);
        let points = function.points().filter(|&point| point != function.exit && is_later(point));
        let points = points.filter(is_inside).take(MAX_FORMS).filter(|&point| locals_named(point) == wanted);
        let mut forms: Vec<_> = own.into_iter().chain(points.map(|point| self.position(span(point)))).collect();
        forms.dedup();
        Some(forms)
    }

    /// The user's global variables that hold anything, in the order of the source.
    pub fn globals(&self) -> Vec<Local> {
        let code = &self.tables.code;
        let globals = code.vars.iter().filter(|(_, info)| info.storage == Storage::Global);
        let globals = globals.filter_map(|(var, _)| Some((reported_binder(code, var)?, var)));
        let mut globals: Vec<Local> = globals
            .filter_map(|(binder, var)| self.local(binder, [self.store.get(self.tables.usual_address(var))]))
            .collect();
        globals.sort_by(|a, b| a.at.cmp(&b.at));
        globals
    }

    /// `None` if the variable holds nothing.
    pub(super) fn local(&self, binder: BinderId, values: impl IntoIterator<Item = Value>) -> Option<Local> {
        let (code, value) = (&self.tables.code, Summary::of(self, values));
        (!value.kinds().is_empty()).then(|| Local {
            name: binder_name(code, binder).to_owned(),
            at: self.position(code.binders[binder].span),
            value: value.report(),
        })
    }

    pub(super) fn seen(&self, state: StateId, sight: Sight) -> Vec<Value> {
        let (state, addresses) = (self.state_of(state), &self.tables.addresses);
        if sight.live {
            return vec![self.store.get(self.tables.states.env(state.env).address(sight.var))];
        }
        if self.tables.shared[sight.var] || self.tables.code.vars[sight.var].storage == Storage::Global {
            return vec![self.store.get(self.tables.usual_address(sight.var))];
        }
        match addresses.find(sight.var, state.context).map(|address| self.store.get(address)) {
            Some(value) if !value.is_nothing() => vec![value],
            _ => self.bindings(|var| var == sight.var).map(|(_, _, address)| self.store.get(address)).collect(),
        }
    }
}

/// What each name in scope at a point stands for, in the order of the source.
pub(super) fn sights(code: &Code, point: Point) -> Vec<Sight> {
    let instruction = &code.instructions[point];
    let liveness = Liveness::of(code, instruction.function);
    // A closure is made at the start of its own form, but outside the scope of what that binds.
    let made = if let Op::Closure { function, .. } = instruction.op { Some(function) } else { None };
    let mut by_name = BTreeMap::new();
    for (var, info) in code.vars.iter().filter(|(_, info)| Some(info.owner) != made) {
        let Some(binder) = reported_binder(code, var) else { continue };
        let live = liveness.before(point).binary_search(&var).is_ok();
        let scope = code.binders[binder].scope;
        let in_scope = scope.is_none_or(|scope| (scope.start..scope.end).contains(&instruction.span.start));
        if live || (in_scope && !info.narrowed) {
            // An inner binding hides an outer one, and a narrowed view the wider one.
            let rank = (scope.is_some(), in_scope, code.binders[binder].span.start, live, var);
            let best = by_name.entry(binder_name(code, binder)).or_insert((rank, Sight { binder, var, live }));
            if rank > best.0 {
                *best = (rank, Sight { binder, var, live });
            }
        }
    }
    let mut sights: Vec<Sight> = by_name.into_values().map(|(_, sight)| sight).collect();
    sights.sort_by_key(|sight| code.binders[sight.binder].span);
    sights
}

/// The variable of the user's source that `var` is a name for.
pub(super) fn reported_binder(code: &Code, var: Var) -> Option<BinderId> {
    code.vars[var].binder.filter(|&binder| code.binders[binder].reported)
}
