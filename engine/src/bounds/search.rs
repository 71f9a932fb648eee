//! The backward walk. A goal holds at a node if it holds along every way there.
//!
//! A goal that comes round to where it started, and is no stronger, holds by induction. All that was proved while a
//! goal was assumed so is forgotten if that goal then fails.

use rustc_hash::FxHashMap;

use super::Prover;
use super::goal::{Claim, Goal, Summand};
use super::place::{Frame, Place, Site, Step};
use super::rewriting::{Image, Progress};
use crate::flow::cfg::{Cfg, Stage, Way};
use crate::flow::graph::Node;
use crate::ir::{Atom, Code, Narrowing, Op, Storage, Undefined, Var};

/// The budget of one question. Passing a node costs 1, and starting a walk costs more.
const MAX_WORK: u32 = 16_000;
const WALK: u32 = 32;
/// How many walks may wait for one.
const MAX_DEPTH: u32 = 120;
/// How many different goals may be under way at one node.
const MAX_ROUNDS: usize = 3;

#[derive(Default)]
pub struct Search {
    meetings: FxHashMap<(Frame, Node), Meeting>,
    /// Where each goal that is held was added, in order.
    trail: Vec<(Frame, Node)>,
    work: u32,
    depth: u32,
}

/// The goals that have come to a node where ways meet.
#[derive(Default)]
struct Meeting {
    /// Those that are proved or under way.
    held: Vec<Goal>,
    under_way: Vec<Goal>,
    failed: Vec<Goal>,
}

impl Prover<'_> {
    /// Whether a goal holds whenever an instruction starts. Each such question has a budget of its own, and takes over
    /// what earlier ones have proved and failed to prove.
    pub(super) fn proves(&mut self, site: Site, goal: Goal) -> bool {
        self.search.work = 0;
        self.holds_before(site, Progress::Open(goal))
    }

    pub(super) fn holds_before(&mut self, site: Site, goal: Progress) -> bool {
        let cfg = self.activations.cfg(site.frame);
        cfg.node(site.point).is_some_and(|node| self.holds_at(site.frame, &cfg, node, goal))
    }

    /// Whether a goal holds once control has passed a node.
    pub(super) fn holds_at(&mut self, frame: Frame, cfg: &Cfg, node: Node, goal: Progress) -> bool {
        match goal.and_then(|goal| self.examined(goal)) {
            Progress::Open(goal) if self.search.depth < MAX_DEPTH => {
                self.search.work += WALK;
                self.search.depth += 1;
                let holds = self.walk(frame, cfg, node, goal);
                self.search.depth -= 1;
                holds
            }
            settled => matches!(settled, Progress::Proved),
        }
    }

    /// Goes straight back as far as the next place where ways meet, or where the function starts.
    fn walk(&mut self, frame: Frame, cfg: &Cfg, mut node: Node, mut goal: Goal) -> bool {
        while self.search.work < MAX_WORK {
            self.search.work += 1;
            let progress = match (cfg.stage(node), cfg.graph.predecessors(node)) {
                (Stage::At(_), [_]) => Progress::Open(goal),
                (Stage::At(_) | Stage::Clause(_), _) => return self.holds_by_induction(frame, cfg, node, goal),
                (Stage::Along(point, way), _) => self.before_edge(Site { frame, point }, way, goal),
                (Stage::Entry, _) => Progress::Lost,
            };
            match progress {
                Progress::Open(earlier) => (node, goal) = (cfg.graph.predecessors(node)[0], earlier),
                settled => return matches!(settled, Progress::Proved),
            }
        }
        false
    }

    fn holds_by_induction(&mut self, frame: Frame, cfg: &Cfg, node: Node, mut goal: Goal) -> bool {
        let edges = cfg.graph.predecessors(node);
        let binds = |&edge: &Node, var| match cfg.stage(edge) {
            Stage::Along(_, Way::Jump(block)) => self.code.blocks[block].parameters.contains(&var),
            _ => false,
        };
        goal.given = goal.given.filter(|(name, _)| name.is_result || edges.iter().any(|edge| binds(edge, name.var)));
        let (key, mark) = ((frame, node), self.search.trail.len());
        if let Some(Meeting { held, under_way, failed }) = self.search.meetings.get(&key) {
            if held.iter().any(|held| self.implies(held, &goal)) {
                return true;
            }
            // A goal that comes round harder than it set out would do so for ever.
            if under_way.len() >= MAX_ROUNDS
                || under_way.iter().chain(failed).any(|other| goal.is_no_easier_than(other))
            {
                return false;
            }
        }
        let meeting = self.search.meetings.entry(key).or_default();
        meeting.held.push(goal.clone());
        meeting.under_way.push(goal.clone());
        self.search.trail.push(key);
        let holds = match cfg.stage(node) {
            Stage::Clause(block) => self.holds_on_entry(frame, block, &goal),
            _ => edges.iter().all(|&edge| self.holds_at(frame, cfg, edge, Progress::Open(goal.clone()))),
        };
        let Search { meetings, trail, work, .. } = &mut self.search;
        meetings.entry(key).or_default().under_way.pop();
        if !holds {
            for key in trail.drain(mark..) {
                meetings.entry(key).or_default().held.pop();
            }
            meetings.entry(key).or_default().failed.extend((*work < MAX_WORK).then_some(goal));
        }
        holds
    }

    /// `held` must speak of all the runs that `goal` does, so it may have no term and no assumption of its own.
    fn implies(&self, held: &Goal, goal: &Goal) -> bool {
        let is_shared = |own: &Summand| goal.sum.summand(own.term).is_some_and(|it| it.is_integer || !own.is_integer);
        held.claim == goal.claim
            && held.given.is_none_or(|given| goal.given == Some(given))
            && held.sum.summands.iter().all(is_shared)
            && match goal.claim {
                Claim::Natural => self.ranges.is_natural(&goal.sum.minus(&held.sum.clone().assumed())),
                Claim::NonZero | Claim::Absurd => held.sum == goal.sum,
            }
    }

    fn before_edge(&mut self, site: Site, way: Way, goal: Goal) -> Progress {
        let (code, instruction) = (self.code, &self.code.instructions[site.point]);
        let is_taken = match (&instruction.op, way) {
            (&Op::Branch { test, when, .. }, Way::Next | Way::Jump(_)) => {
                self.activations.may_have_truth(site, test, when == (way != Way::Next))
            }
            (Op::Call { .. }, Way::Next | Way::Return) => self.activations.action(site).returns,
            _ => self.activations.states_at(site).next().is_some(),
        };
        let parameter = |block, place: &Place| {
            let name = place.name().filter(|name| name.frame == Some(site.frame))?;
            code.blocks[block].parameters.iter().position(|&var| var == name.var)
        };
        let progress = match (way, instruction.op.target()) {
            _ if !is_taken => Progress::Proved,
            (Way::Jump(block), Some(target)) => {
                let passed = |place: &Place| Some(site.place(target.arguments[parameter(block, place)?].atom));
                let progress = self.rewritten(goal, |place| Image::of_copy(place, |_| passed(place)));
                progress.and_then(|goal| self.before_narrowings(site, &target.narrowings, goal))
            }
            (Way::Catch(block), _) => {
                let progress = self.forgetting(goal, |place| parameter(block, place).is_some());
                return progress.and_then(|goal| self.before_changes(site, goal));
            }
            _ => self.before_narrowings(site, &instruction.narrowings, goal),
        };
        progress.and_then(|goal| self.before_instruction(site, way, goal))
    }

    fn before_narrowings(&mut self, site: Site, narrowings: &[Narrowing], goal: Goal) -> Progress {
        narrowings.iter().rfold(Progress::Open(goal), |progress, &Narrowing { var, source, .. }| {
            progress.and_then(|goal| self.before_binding(site, var, goal, |place| copy_of(site, source, place)))
        })
    }

    fn before_instruction(&mut self, site: Site, way: Way, goal: Goal) -> Progress {
        let (code, op) = (self.code, &self.code.instructions[site.point].op);
        match (op, op.result()) {
            (Op::Call { .. }, _) => self.before_call(site, goal),
            (&Op::Branch { test, when, .. }, _) => {
                let given = self.testable(&site.place(test.atom)).map(|name| (name, when == (way != Way::Next)));
                Progress::Open(Goal { given, ..goal })
            }
            (Op::Return { value }, _) => {
                self.rewritten(goal, |it| if it.is_of_result() { copy_of(site, value.atom, it) } else { Image::Same })
            }
            (Op::Declare { cells }, _) => {
                self.forgetting(goal, |place| reads(code, place).any(|it| cells.contains(&it)))
            }
            (Op::Bind { value, .. } | Op::Assign { value, .. }, Some(var)) => {
                self.before_binding(site, var, goal, |place| copy_of(site, value.atom, place))
            }
            (&Op::Check { source, undefined: Undefined::Fails, .. }, Some(var)) => {
                self.before_binding(site, var, goal, |place| copy_of(site, source, place))
            }
            (Op::Closure { function, captures, .. }, Some(var)) => {
                self.before_binding(site, var, goal, |place| match &place.steps[..] {
                    [Step::Captured(made, index), rest @ ..] if made == function => {
                        Image::Other(site.place(captures[*index]).along(rest))
                    }
                    _ => Image::Unknown,
                })
            }
            (_, Some(var)) => self.before_binding(site, var, goal, |_| Image::Unknown),
            (_, None) => Progress::Open(goal),
        }
    }

    /// `image` gets the places that start at the variable. A cell may go by other names too, which are then lost.
    pub(super) fn before_binding(
        &mut self,
        site: Site,
        var: Var,
        goal: Goal,
        image: impl Fn(&Place) -> Image,
    ) -> Progress {
        let (code, bound) = (self.code, site.name(self.code, var));
        let is_read = |term| reads(code, self.ranges.place(term)).any(|it| it == var);
        if goal.given.is_none_or(|(name, _)| name.var != var) && !goal.sum.terms().any(is_read) {
            return Progress::Open(goal);
        }
        let has_alias = |place: &Place| {
            place.names().any(|name| name.var == var && name != bound && !name.is_result)
                || place.captured(code).any(|captured| captured == var)
        };
        self.rewritten(goal, |place| {
            if code.vars[var].storage != Storage::Plain && has_alias(place) {
                Image::Unknown
            } else if place.name() == Some(bound) {
                image(place)
            } else {
                Image::Same
            }
        })
    }
}

fn copy_of(site: Site, source: Atom, place: &Place) -> Image {
    Image::Other(site.place(source).along(&place.steps))
}

fn reads(code: &Code, place: &Place) -> impl Iterator<Item = Var> {
    place.names().map(|name| name.var).chain(place.captured(code))
}
