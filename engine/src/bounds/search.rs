//! The backward walk. A goal holds at a node if it holds along every way there.
//!
//! A goal that comes round to where it started, and is no stronger, holds by induction. All that was proved while a
//! goal was assumed so is forgotten if that goal then fails.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Prover;
use super::goal::{Goal, Term};
use crate::flow::cfg::{Cfg, Stage, Way};
use crate::flow::graph::Node;
use crate::ir::{FunctionId, Narrowing, Op, Point, Undefined};

/// How many nodes the proof of one goal may pass, and how many other goals may wait for one.
const MAX_STEPS: u32 = 20_000;
const MAX_DEPTH: u32 = 120;

#[derive(Default)]
pub struct Search {
    /// The goals that are proved or under way, in order, each with its slack.
    held: IndexMap<Key, i128, FxBuildHasher>,
    /// The most slack with which each has failed.
    failed: FxHashMap<Key, i128>,
    steps: u32,
    depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    function: FunctionId,
    node: Node,
    terms: [Term; 2],
    flags: [bool; 3],
}

/// What is left of a goal on the far side of something.
pub enum Progress {
    Proved,
    Lost,
    Open(Goal),
}

impl Progress {
    pub fn settled(is_proved: bool) -> Self {
        if is_proved { Self::Proved } else { Self::Lost }
    }

    pub fn of(goal: Option<Goal>) -> Self {
        goal.map_or(Self::Lost, Self::Open)
    }

    pub fn and_then(self, further: impl FnOnce(Goal) -> Self) -> Self {
        if let Self::Open(goal) = self { further(goal) } else { self }
    }
}

impl Prover<'_> {
    /// Whether a goal holds whenever an instruction starts. Each such question has a budget of its own.
    pub(super) fn proves(&mut self, point: Point, goal: Goal) -> bool {
        self.search = Search::default();
        self.holds_before(point, goal)
    }

    pub(super) fn holds_before(&mut self, point: Point, goal: Goal) -> bool {
        let cfg = self.cfg(self.code.instructions[point].function);
        cfg.node(point).is_none_or(|node| self.holds_at(&cfg, node, goal))
    }

    /// Whether a goal holds once control has passed a node.
    pub(super) fn holds_at(&mut self, cfg: &Cfg, node: Node, goal: Goal) -> bool {
        if self.ranges.settle(goal) {
            return true;
        }
        let (search, slack) = (&mut self.search, goal.slack());
        let flags = [goal.low.is_integer, goal.high.is_integer, goal.is_apart];
        let key = Key { function: cfg.function, node, terms: goal.terms(), flags };
        if let Some(&held) = search.held.get(&key) {
            return held == slack || (held < slack && !goal.is_apart);
        }
        if search.depth >= MAX_DEPTH || search.failed.get(&key).is_some_and(|&failed| slack <= failed) {
            return false;
        }
        let (mark, _) = search.held.insert_full(key, slack);
        search.depth += 1;
        let holds = self.walk(cfg, node, goal);
        self.search.depth -= 1;
        if !holds {
            self.search.held.truncate(mark);
            self.search.failed.insert(key, slack);
        }
        holds
    }

    pub(super) fn cfg(&mut self, function: FunctionId) -> Rc<Cfg> {
        self.graphs[function].get_or_insert_with(|| Rc::new(Cfg::of(&self.calls, function))).clone()
    }

    /// Goes straight back as far as the next place where ways meet, or where the function starts.
    fn walk(&mut self, cfg: &Cfg, start: Node, mut goal: Goal) -> bool {
        let mut node = start;
        while self.search.steps < MAX_STEPS {
            self.search.steps += 1;
            let before = cfg.graph.predecessors(node);
            let progress = match cfg.stage(node) {
                Stage::At(_) if before.len() == 1 => Progress::Open(goal),
                Stage::At(_) | Stage::Clause(_) if node != start => return self.holds_at(cfg, node, goal),
                Stage::At(_) => return before.iter().all(|&edge| self.holds_at(cfg, edge, goal)),
                Stage::Clause(block) => return self.holds_on_entry(cfg.function, block, goal),
                Stage::Along(point, way) => self.before_edge(point, way, goal),
                Stage::Entry => Progress::Lost,
            };
            match progress.and_then(|goal| self.tried(Some(goal))) {
                Progress::Open(earlier) => (node, goal) = (before[0], earlier),
                settled => return matches!(settled, Progress::Proved),
            }
        }
        false
    }

    fn before_edge(&mut self, point: Point, way: Way, goal: Goal) -> Progress {
        let (code, instruction) = (self.code, &self.code.instructions[point]);
        let progress = match (way, instruction.op.target()) {
            (Way::Jump(block), Some(target)) => {
                let passed =
                    |var| code.blocks[block].parameters.iter().zip(&target.arguments).find(|(it, _)| **it == var);
                let goal = goal.before_copies(code, |var| passed(var).map(|(_, argument)| argument.atom));
                self.tried(goal).and_then(|goal| self.before_narrowings(&target.narrowings, goal))
            }
            (Way::Catch(block), _) => {
                let is_caught = goal.vars().any(|var| code.blocks[block].parameters.contains(&var));
                return Progress::of((!is_caught && self.survives(point, goal)).then_some(goal));
            }
            _ => self.before_narrowings(&instruction.narrowings, goal),
        };
        progress.and_then(|goal| match &instruction.op {
            Op::Branch { when, .. } if self.follows_from_test(point, *when == (way != Way::Next), goal) => {
                Progress::Proved
            }
            Op::Call { .. } => self.before_call(point, goal),
            other => self.before_binding(other, goal),
        })
    }

    fn before_narrowings(&self, narrowings: &[Narrowing], goal: Goal) -> Progress {
        narrowings.iter().rfold(Progress::Open(goal), |progress, &Narrowing { var, source, .. }| {
            progress.and_then(|goal| self.tried(goal.before_copies(self.code, |it| (it == var).then_some(source))))
        })
    }

    fn before_binding(&self, op: &Op, goal: Goal) -> Progress {
        let (bound, source) = match op {
            Op::Bind { value, .. } | Op::Assign { value, .. } => (op.result(), value.atom),
            Op::Return { value } => (Some(super::goal::tail_result()), value.atom),
            Op::Check { source, undefined: Undefined::Fails, .. } => (op.result(), *source),
            Op::Declare { cells } => return Progress::of(goal.vars().all(|var| !cells.contains(&var)).then_some(goal)),
            _ => return Progress::of(goal.vars().all(|var| op.result() != Some(var)).then_some(goal)),
        };
        Progress::of(goal.before_copies(self.code, |var| (Some(var) == bound).then_some(source)))
    }

    /// A name may have a narrower range than what it is a copy of, so each is tried.
    fn tried(&self, goal: Option<Goal>) -> Progress {
        let Some(mut goal) = goal else { return Progress::Lost };
        for side in [&mut goal.low, &mut goal.high] {
            side.is_integer = self.ranges.is_integer(*side);
        }
        if self.ranges.settle(goal) { Progress::Proved } else { Progress::Open(goal) }
    }
}
