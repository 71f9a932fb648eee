//! Super-β inlining and rematerialization: may a copy of the one lambda that a call calls stand in for its closure?
//!
//! It may if each free variable has, at the call, the binding that the closure holds, or another variable there has
//! the same value and neither changes. Cheap arguments go first, and closure focusing gets the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::serials::{Field, Serials};
use super::variables::atom_in;
use super::{Analysis, Argument};
use crate::domain::Group;
use crate::ir::{Atom, BinderId, FunctionId, Kinds, Op, Operand, Origin, Point, Storage, Var};
use crate::machine::object::Object;
use crate::source::Span;

/// How many variables around a call are tried as stand-ins, besides those that its function has anyway.
const STAND_INS: usize = 8;

/// A call that has one target.
pub struct Call {
    pub point: Point,
    pub callee: Operand,
    pub lambda: FunctionId,
    pub free: Vec<Free>,
    /// What stands in the way, other than a variable.
    pub doubt: Option<&'static str>,
}

/// A free variable of the lambda.
pub struct Free {
    pub binder: BinderId,
    /// The variable that is the same at the call, which may be itself, and why.
    pub proof: Option<(Var, Argument)>,
}

/// What a call may call.
#[derive(Default)]
struct Targets {
    functions: BTreeSet<FunctionId>,
    other_procedures: bool,
    non_procedures: bool,
}

impl Call {
    pub fn is_proved(&self) -> bool {
        self.doubt.is_none() && self.free.iter().all(|free| free.proof.is_some())
    }
}

const MAY_FAIL: &str = "the operator may not be a procedure";

impl Analysis<'_> {
    /// The calls that have one target, and how many calls may call a closure that has free variables.
    pub(super) fn prove_calls(&mut self) -> (Vec<Call>, usize) {
        let (mut calls, mut closure_calls) = (Vec::new(), 0);
        for points in self.applications().into_values() {
            let targets = self.targets(&points);
            let has_free = |&function: &FunctionId| {
                !self.code.functions[function].in_library
                    && self.variables.free_in(function).is_none_or(|free| !free.is_empty())
            };
            closure_calls += usize::from(targets.functions.iter().any(has_free));
            if let [point] = points[..] {
                calls.extend(self.argue_cheaply(point, &targets));
            }
        }
        calls.iter().for_each(|call| self.widen_for(call));
        for call in calls.iter_mut().filter(|call| !call.is_proved()) {
            self.focus();
            self.argue_by_focusing(call);
        }
        (calls, closure_calls)
    }

    /// The calls that the source spells out. A macro may have made several of one.
    fn applications(&self) -> BTreeMap<Span, Vec<Point>> {
        let mut applications = BTreeMap::<_, Vec<_>>::new();
        for (point, instruction) in &self.code.instructions {
            let is_users = !self.code.functions[instruction.function].in_library;
            if is_users && instruction.origin == Origin::Application && matches!(instruction.op, Op::Call { .. }) {
                applications.entry(instruction.span).or_default().push(point);
            }
        }
        applications
    }

    fn targets(&self, points: &[Point]) -> Targets {
        let (tables, mut targets) = (&self.machine.tables, Targets::default());
        for &point in points {
            let Op::Call { callee, .. } = self.code.instructions[point].op else { continue };
            for value in self.activations.states_at(point).iter().map(|&state| self.machine.peek(state, callee.atom)) {
                targets.non_procedures |= tables.values.may_be(value, !Kinds::PROCEDURE);
                targets.other_procedures |= tables.values.vague(value).contains(Kinds::PROCEDURE)
                    || tables.objects_in(value, Group::Operator).next().is_some();
                for closure in tables.objects_in(value, Group::Closure) {
                    if let Object::Closure { function, .. } = closure {
                        targets.functions.insert(function);
                    }
                }
            }
        }
        targets
    }

    /// `None` if the call has several targets, or if the lambda is evident and has nothing to prove.
    fn argue_cheaply(&mut self, point: Point, targets: &Targets) -> Option<Call> {
        let code = self.code;
        let Op::Call { callee, .. } = code.instructions[point].op else { return None };
        let lambda =
            *targets.functions.first().filter(|_| targets.functions.len() == 1 && !targets.other_procedures)?;
        let function = &code.functions[lambda];
        if function.in_library || code.sources.in_library(function.span) || function.span == callee.span {
            return None;
        }
        let free = self.variables.free_in(lambda)?;
        let operator = callee.atom.var().and_then(|var| self.variables.users_home(var));
        let by_name = operator.filter(|&home| self.variables.defined_as(lambda) == Some(home));
        if by_name.is_some() && free.is_empty() {
            return None;
        }
        let by_scope = by_name.is_some_and(|home| self.variables.is_settled(home)) && self.veto.is_none();
        let mut argue = |binder| {
            let home = self.variables.home(binder).filter(|&home| self.variables.is_visible(home, point))?;
            Some((home, if by_scope { Argument::Scope } else { self.anodizes(home, Some(point))? }))
        };
        let free = free.into_iter().map(|binder| Free { binder, proof: argue(binder) }).collect();
        let doubt = self.veto.or(targets.non_procedures.then_some(MAY_FAIL));
        Some(Call { point, callee, lambda, free, doubt })
    }

    /// Has the closure, and those around the call, capture all that a proof may compare.
    fn widen_for(&mut self, call: &Call) {
        if self.veto.is_some() {
            return;
        }
        let variables = &self.variables;
        let mut needs_stand_in = false;
        for home in call.free.iter().filter_map(|free| variables.home(free.binder)) {
            let lambda = &self.code.functions[call.lambda];
            if lambda.captures.iter().any(|&var| self.code.vars[var].binder == self.code.vars[home].binder) {
                variables.widen(&mut self.widened, home, lambda.first);
            }
            if variables.is_visible(home, call.point) {
                variables.widen(&mut self.widened, home, call.point);
            } else {
                needs_stand_in = true;
            }
        }
        if needs_stand_in {
            let around = variables.visible(call.point).take(STAND_INS);
            around.for_each(|home| variables.widen(&mut self.widened, home, call.point));
        }
    }

    fn argue_by_focusing(&self, call: &mut Call) {
        let Some(mut store) = self.store_at(call.point) else { return };
        let closure = store.value(call.callee.atom, self.code);
        // Only a closure has free variables.
        if call.doubt == Some(MAY_FAIL) && store.captures(closure).next().is_some() {
            call.doubt = None;
        }
        let in_reach = self.atoms_in_reach(&store, call.point);
        for free in call.free.iter_mut().filter(|free| free.proof.is_none()) {
            let Some(home) = self.variables.home(free.binder) else { continue };
            let Some(held) = store.known_field(closure, Field::Captured(home)) else { continue };
            let is_value = |var: Var| self.code.vars[var].storage != Storage::Cell && self.variables.is_settled(var);
            let fits = |&&(var, _): &&(Var, Atom)| var == home || (is_value(var) && is_value(home));
            let equal = in_reach.iter().filter(fits).filter(|&&(_, atom)| store.binding(atom) == held);
            free.proof = equal.map(|&(var, _)| (var, Argument::Focusing)).max_by_key(|&(var, _)| (var == home, var));
        }
    }

    pub(super) fn store_at(&self, point: Point) -> Option<Serials> {
        self.focusing.as_ref()?.at(point, &self.activations, self.machine)
    }

    /// The user's variables that have a serial in the store of a point, and can be seen from there.
    pub(super) fn atoms_in_reach(&self, store: &Serials, point: Point) -> Vec<(Var, Atom)> {
        let function = self.code.instructions[point].function;
        let homes = store.variables().filter(|&var| self.variables.users_home(var) == Some(var));
        let is_seen =
            |&var: &Var| self.code.vars[var].storage == Storage::Global || self.variables.is_visible(var, point);
        homes.filter(is_seen).filter_map(|var| Some((var, atom_in(&self.widened, function, var)?))).collect()
    }
}
