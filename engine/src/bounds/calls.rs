//! Goals across functions: past a call, into a callee for its result, and out to the callers for a parameter.

use super::Prover;
use super::activations::Action;
use super::goal::{Claim, Goal};
use super::place::{Frame, Name, Place, Site, Step};
use super::rewriting::{Image, Progress};
use crate::flow::calls::Effects;
use crate::flow::cfg::{Stage, Way};
use crate::ir::{Atom, BlockId, Clause, Code, FunctionId, Op, Operand, Storage};
use crate::machine::object::Field;

/// How many calls deep a proof may go into callees.
const MAX_FRAMES: usize = 8;
/// The most instructions that a function may have, if a proof is to go into it only to see what its answer shows.
const MAX_PREDICATE: usize = 48;

/// A call, and the clause that it has entered with its own arguments.
pub struct Entrance<'a> {
    code: &'a Code,
    call: Site,
    callee: Atom,
    arguments: &'a [Operand],
    frame: Frame,
    function: FunctionId,
    clause: Clause,
    /// The callee's free variables are those of the caller's scope.
    shares_scope: bool,
}

impl Entrance<'_> {
    /// What a place of the callee's is to the caller.
    pub fn outside(&self, place: &Place) -> Image {
        let Self { code, call, callee, arguments, frame, function, clause, shares_scope } = *self;
        let Some(Name { var, .. }) = place.name().filter(|name| name.frame == Some(frame)) else { return Image::Same };

        let argument = |index: usize, steps| arguments.get(index).map(|it| call.place(it.atom).along(steps));
        let parameter = code.blocks[clause.block].parameters.iter().position(|&it| it == var);
        let source = match (parameter, &place.steps[..]) {
            (Some(index), steps) if index < clause.required => argument(index, steps),
            (Some(index), [Step::Field(Field::Member(member)), rest @ ..]) if clause.variadic => {
                argument(index + *member as usize, rest).filter(|_| index == clause.required)
            }
            _ if code.vars[var].owner == function => None,
            (_, steps) if shares_scope => Some(Place::of(call.name(code, var)).along(steps)),
            (_, steps) => {
                let index = code.functions[function].captures.iter().position(|&it| it == var);
                index.map(|index| call.place(callee).along(&[Step::Captured(function, index)]).along(steps))
            }
        };
        source.map_or(Image::Unknown, Image::Other)
    }
}

impl<'a> Prover<'a> {
    pub(super) fn before_call(&mut self, site: Site, goal: Goal) -> Progress {
        let progress = match self.code.instructions[site.point].op.result() {
            Some(var) => {
                let result = Place::of(Name { is_result: true, ..site.name(self.code, var) });
                self.before_binding(site, var, goal, |place| Image::Other(result.clone().along(&place.steps)))
            }
            None => Progress::Open(goal),
        };
        let action = self.activations.action(site);
        progress.and_then(|goal| {
            if action.entered.is_empty() {
                self.before_operation(site, &action, goal)
            } else if self.holds_of_items(site, &action, &goal) || self.holds_in_callees(site, &action, &goal) {
                Progress::Proved
            } else {
                self.before_anything(site, goal)
            }
        })
    }

    /// What is left of a goal before a call, if nothing is known of its result.
    pub(super) fn before_anything(&mut self, site: Site, goal: Goal) -> Progress {
        self.forgetting(goal, Place::is_of_result).and_then(|goal| self.before_changes(site, goal))
    }

    /// Whether a goal holds whenever a clause of a function starts.
    pub(super) fn holds_on_entry(&mut self, frame: Frame, block: BlockId, goal: &Goal) -> bool {
        let (code, function) = (self.code, self.activations.function(frame));
        let Some(&clause) = code.functions[function].clauses.iter().find(|it| it.block == block) else { return false };
        if self.activations.states_at(Site { frame, point: code.blocks[block].start }).next().is_none() {
            return true;
        }
        if let Some(call) = self.activations.call_of(frame) {
            return self.holds_at_caller(call, frame, clause, goal);
        }
        if self.is_lasting(function, goal) && (self.holds_where_made(frame, goal) || self.holds_where_defined(goal)) {
            return true;
        }
        let (machine, kont) = (self.activations.machine, self.activations.kont(frame));
        let callers: Vec<_> = machine.callers(kont).collect();
        // A handler is called by a failure, which never resumes, and not with that instruction's arguments.
        let is_only_called =
            !code.entries.contains(&function) && self.activations.waiting(kont).count() == callers.len();
        is_only_called
            && !callers.is_empty()
            && callers.into_iter().all(|caller| {
                let call = self.activations.site_of(caller);
                (goal.claim != Claim::Absurd || code.function_at(call.point).in_library)
                    && self.holds_at_caller(call, frame, clause, goal)
            })
    }

    /// There is none if the callee gets other arguments than the call's.
    pub(super) fn entrance(&mut self, call: Site, frame: Frame, clause: Clause) -> Option<Entrance<'a>> {
        let (code, action, function) = (self.code, self.activations.action(call), self.activations.function(frame));
        let (callee, arguments) = match call.arguments(code) {
            [callee, _, arguments @ ..] if action.has_keywords => (callee.atom, arguments),
            arguments => (call.callee(code).filter(|_| action.is_direct)?, arguments),
        };
        let shares_scope = self.names_closure(callee, function);
        Some(Entrance { code, call, callee, arguments, frame, function, clause, shares_scope })
    }

    fn holds_at_caller(&mut self, call: Site, frame: Frame, clause: Clause, goal: &Goal) -> bool {
        let Some(entrance) = self.entrance(call, frame, clause) else { return false };
        let progress = self.rewritten(goal.clone(), |place| entrance.outside(place));
        self.holds_before(call, progress)
    }

    /// Whether a call names the one closure of a function that its own scope has, and so sees what that has captured.
    fn names_closure(&self, callee: Atom, function: FunctionId) -> bool {
        let maker = callee.var().and_then(|var| self.writes.definition(self.code, self.links.origin(var)));
        maker.is_some_and(|maker| match &self.code.instructions[maker].op {
            Op::Closure { function: made, captures, .. } => {
                let own = self.code.functions[function].captures.iter().map(|&var| Some(var));
                *made == function && own.eq(captures.iter().map(|atom| atom.var()))
            }
            _ => false,
        })
    }

    /// Whether a goal is about what was there before a function was called, and never changes.
    fn is_lasting(&mut self, function: FunctionId, goal: &Goal) -> bool {
        let is_own = |name: &Name| name.frame.is_some() && self.code.vars[name.var].owner == function;
        goal.claim != Claim::Absurd
            && !self.names_in(goal).iter().any(is_own)
            && goal.sum.terms().all(|term| self.is_fixed(term))
    }

    /// For a lasting goal about what a closure has captured.
    fn holds_where_made(&mut self, frame: Frame, goal: &Goal) -> bool {
        let (code, function, names) = (self.code, self.activations.function(frame), self.names_in(goal));
        let index = |name: Name| {
            let position = code.functions[function].captures.iter().position(|&it| it == name.var);
            position.filter(|_| code.vars[name.var].storage == Storage::Plain)
        };
        if !names.iter().any(|&it| index(it).is_some())
            || !names.iter().all(|&it| index(it).is_some() || it.frame.is_none())
        {
            return false;
        }
        self.links.makers[function].clone().into_iter().all(|maker| {
            let Op::Closure { captures, .. } = &code.instructions[maker].op else { return false };
            self.activations.sites_at(maker).into_iter().all(|site| {
                let source = |name| index(name).map(|index| site.place(captures[index]));
                let progress = self.rewritten(goal.clone(), |place| Image::of_copy(place, source));
                self.holds_before(site, progress)
            })
        })
    }

    /// For a lasting goal about variables that one function defines: it holds if it does after the last of them.
    fn holds_where_defined(&mut self, goal: &Goal) -> bool {
        let code = self.code;
        let definition =
            |Name { var, .. }| self.writes.definition(code, var).filter(|_| code.vars[var].storage != Storage::Plain);
        let Some(points) = self.names_in(goal).into_iter().map(definition).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let Some(&last) = points.iter().max() else { return false };
        points.iter().all(|&point| code.instructions[point].function == code.instructions[last].function)
            && self.activations.sites_at(last).into_iter().all(|site| {
                let cfg = self.activations.cfg(site.frame);
                let source = |name: Name| Some(Place::of(site.name(code, name.var)));
                let is_defining = |edge: &_| cfg.stage(*edge) == Stage::Along(last, Way::Next);
                let edge = cfg.node(last).and_then(|node| cfg.graph.successors(node).iter().copied().find(is_defining));
                let progress = self.rewritten(goal.clone(), |place| Image::of_copy(place, source));
                edge.is_some_and(|edge| self.holds_at(site.frame, &cfg, edge, progress))
            })
    }

    /// Follows a goal from the exit of each callee back to its start, and on from the call.
    fn holds_in_callees(&mut self, site: Site, action: &Action, goal: &Goal) -> bool {
        let (code, states) = (self.code, &self.activations.machine.tables.states);
        let frames = std::iter::successors(Some(site.frame), |&it| Some(self.activations.call_of(it)?.frame));
        let under_way: Vec<_> = frames.map(|frame| self.activations.kont(frame)).collect();
        let needs_result = goal.sum.terms().any(|term| self.ranges.place(term).is_of_result());
        let is_worth_it = needs_result || self.may_learn_from_answer(site, goal);
        let can_follow = |kont: &_| {
            let function = states.function(*kont);
            // A continuation returns from a function without passing any of its returns.
            !under_way.contains(kont)
                && (needs_result || code.functions[function].points().count() <= MAX_PREDICATE)
                && !(code.features.continuations
                    && self.activations.calls.effects(function).contains(Effects::CAPTURES))
        };
        is_worth_it
            && under_way.len() < MAX_FRAMES
            && (action.operations.is_empty() || action.has_keywords)
            && action.entered.iter().all(can_follow)
            && action.entered.iter().all(|&kont| {
                let frame = self.activations.frame(kont, Some(site));
                let exit = Site { frame, point: code.functions[states.function(kont)].exit };
                let never_returns = self.activations.cfg(frame).node(exit.point).is_none();
                never_returns || self.holds_before(exit, Progress::Open(goal.clone()))
            })
    }

    fn names_in(&self, goal: &Goal) -> Vec<Name> {
        goal.sum.terms().flat_map(|term| self.ranges.place(term).names()).collect()
    }
}
