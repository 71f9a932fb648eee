//! What tests and successful calls contribute to a goal.
//!
//! A fact that shares a term with a goal turns it into one about the fact's other term.

use super::Prover;
use super::goal::{End, Goal, Side, Term};
use crate::comparisons::{self, Fact};
use crate::ir::{Point, Relation};
use crate::primitives::{self, Hazard};

impl Prover<'_> {
    /// Whether a goal holds where a branch has found its test to have this truth.
    pub(super) fn follows_from_test(&mut self, branch: Point, truth: bool, goal: Goal) -> bool {
        let Some(call) = branch.previous() else { return false };
        let facts = comparisons::facts(self.code, branch, truth);
        let cfg = self.cfg(self.code.instructions[branch].function);
        if facts.is_empty() || cfg.node(branch).is_none_or(|node| cfg.graph.predecessors(node).len() != 1) {
            return false;
        }
        let narrowings = &self.code.instructions[call].narrowings;
        let source = |var| narrowings.iter().find(|it| it.var == var).map(|it| it.source);
        let Some(goal) = goal.before_copies(self.code, source).filter(|&goal| self.survives(call, goal)) else {
            return false;
        };
        facts.into_iter().any(|fact| self.follows_from_comparison(call, fact, goal))
    }

    /// Whether a goal holds because a call has got past its own checks.
    pub(super) fn follows_from_success(&mut self, call: Point, goal: Goal) -> bool {
        let is_checked = !goal.is_apart && !self.code.instructions[call].is_safe;
        let Some((primitive, arguments)) = self.primitive(call).filter(|_| is_checked).zip(self.arguments(call)) else {
            return false;
        };
        let sizes = primitives::row(primitive).hazards.iter().filter(|it| matches!(it, Hazard::Within(..)));
        let hazards = sizes.copied().chain([Hazard::Index]);
        let facts: Vec<_> = hazards.filter_map(|it| self.requirements(primitive, it, &arguments)).flatten().collect();
        facts.into_iter().any(|fact| self.follows_from_order(call, fact, goal))
    }

    fn follows_from_comparison(&mut self, call: Point, fact: Fact, goal: Goal) -> bool {
        let right = fact.right.map_or(Some(Side::ZERO), |right| Side::value(self.code, right));
        let Some((left, right)) = Side::value(self.code, fact.left).zip(right) else { return false };
        if goal.is_apart {
            let is_same = |fact: Goal| fact.terms() == goal.terms() && fact.slack() == goal.slack();
            return matches!(fact.relation, Relation::Less | Relation::Greater | Relation::Unequal)
                && (is_same(Goal::apart(left, right)) || is_same(Goal::apart(right, left)));
        }
        let mut follows = |fact| self.follows_from_order(call, fact, goal);
        match fact.relation {
            Relation::Less => follows(Goal::less(left, right)),
            Relation::AtMost => follows(Goal::at_most(left, right)),
            Relation::Equal => follows(Goal::at_most(left, right)) || follows(Goal::at_most(right, left)),
            Relation::AtLeast => follows(Goal::at_most(right, left)),
            Relation::Greater => follows(Goal::less(right, left)),
            Relation::Unequal => [(left, right), (right, left)].into_iter().any(|(own, other)| {
                End::BOTH.into_iter().any(|end| self.follows_from_gap(call, (own, other), end, goal))
            }),
        }
    }

    /// `fact` holds if both its sides are exact integers.
    fn follows_from_order(&mut self, point: Point, fact: Goal, goal: Goal) -> bool {
        End::BOTH.into_iter().any(|end| {
            let own = goal.side(end);
            let Some(shared) = self.in_terms_of(own, fact.side(end)) else { return false };
            (shared.is_integer || self.ranges.is_integer(own))
                && self.holds_before(point, goal.with(end, fact.side(end.other()).plus(own.offset - shared.offset)))
        })
    }

    /// A fact's side as the term of `own` plus a constant, if it is that.
    fn in_terms_of(&self, own: Side, side: Side) -> Option<Side> {
        let root = |side: Side| match side.term {
            Term::Zero => Term::Zero,
            Term::Value(var) => Term::Value(self.links.root(self.code, var)),
            Term::Length(var) => Term::Length(self.links.root(self.code, var)),
        };
        let is_same = |side: &Side| root(*side) == root(own);
        Some(side).filter(is_same).or_else(|| self.unfolded(side).filter(is_same))
    }

    /// A counter that has not passed its limit, and is not at it, is short of it.
    fn follows_from_gap(&mut self, point: Point, (counter, limit): (Side, Side), end: End, goal: Goal) -> bool {
        let own = goal.side(end);
        let Some(counter) = self.in_terms_of(own, counter) else { return false };
        let short = limit.plus(own.offset - counter.offset + if end == End::Low { -1 } else { 1 });
        self.ranges.is_integer(own)
            && self.holds_before(point, goal.with(end, short))
            && self.holds_before(point, Goal::stands_in(end, counter.as_integer(), limit.as_integer()))
    }
}
