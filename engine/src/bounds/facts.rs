//! What tests and successful calls contribute to a goal.
//!
//! A fact is a sum that is not negative, so a goal holds if it does with a multiple of that taken away. Any fact may
//! be used so. Which are worth trying is a guess, made from how their terms were defined.

use super::Prover;
use super::goal::{Claim, Goal, Sum};
use super::place::{Name, Root, Site, Step};
use super::ranges::Term;
use super::rewriting::{Image, MAX_FACTOR, Progress};
use crate::comparisons;
use crate::ir::{Clause, PrimitiveId, Relation};
use crate::primitives::{self, Builtin, Equivalence, Hazard, Meaning, Rule};

/// How many definitions deep a guess looks.
const MAX_UNFOLDING: usize = 8;

impl Prover<'_> {
    /// The goal is about the moment before a call of a primitive, whose result may be known to have some truth.
    pub(super) fn with_facts(
        &mut self,
        site: Site,
        primitive: PrimitiveId,
        truth: Option<bool>,
        goal: Goal,
    ) -> Progress {
        let Some(truth) = truth else {
            return if self.follows_from_success(site, primitive, &goal) {
                Progress::Proved
            } else {
                Progress::Open(goal)
            };
        };
        if primitives::row(primitive).name == "not" {
            let negated = self.testable(&site.place(self.arguments(site)[0].atom));
            return Progress::Open(Goal { given: negated.map(|name| (name, !truth)), ..goal });
        }
        let Some(rule) = self.comparison(site, primitive) else { return Progress::Open(goal) };
        let operands: Vec<_> = self.arguments(site).iter().map(|operand| operand.atom).collect();
        let follows = comparisons::shown_by(rule, &operands, truth).into_iter().any(|fact| {
            let right = fact.right.map_or(Some(Sum::of(0)), |right| self.sum(&site.place(right)));
            let difference = self.sum(&site.place(fact.left)).zip(right).map(|(left, right)| left.minus(&right));
            difference.is_some_and(|difference| self.follows_from_comparison(site, &difference, fact.relation, &goal))
        });
        match goal.claim {
            _ if follows => Progress::Proved,
            // What the library raises is guarded by the test just before it.
            Claim::Absurd => Progress::Lost,
            _ => Progress::Open(goal),
        }
    }

    /// Whether the goal is given the answer of a call whose arguments have to do with it.
    pub(super) fn may_learn_from_answer(&mut self, site: Site, goal: &Goal) -> bool {
        if !goal.given.is_some_and(|(name, _)| name.is_result) {
            return false;
        }
        let own = self.unfolded(&goal.sum, MAX_UNFOLDING);
        goal.claim == Claim::Absurd
            || (0..self.arguments(site).len()).any(|place| {
                let argument = self.argument(site, place).map(|it| self.unfolded(&it, MAX_UNFOLDING));
                let root = |term| self.ranges.place(term).root;
                argument.is_some_and(|it| it.terms().any(|term| own.terms().any(|own| root(own) == root(term))))
            })
    }

    /// Of exact integers, sameness is equality.
    fn comparison(&mut self, site: Site, primitive: PrimitiveId) -> Option<Rule> {
        let is_integer = |sum: Sum| sum.summands.iter().all(|it| it.is_integer);
        match primitives::row(primitive).meaning {
            Meaning::Same(Equivalence::Eqv | Equivalence::Equal) | Meaning::Builtin(Builtin::Identical) => (0..2)
                .all(|place| self.argument(site, place).is_some_and(is_integer))
                .then_some(Rule::Compare(Relation::Equal)),
            _ => primitives::rule(primitive).filter(|it| matches!(it, Rule::Compare(_) | Rule::CompareWithZero(_))),
        }
    }

    /// Whether a goal holds because a call has got past its own checks.
    fn follows_from_success(&mut self, site: Site, primitive: PrimitiveId, goal: &Goal) -> bool {
        let row = primitives::row(primitive);
        let has_checks = !row.hazards.is_empty() || !row.meaning.is_scalar();
        if !has_checks || goal.claim != Claim::Natural || self.code.instructions[site.point].is_safe {
            return false;
        }
        let sizes = row.hazards.iter().filter(|it| matches!(it, Hazard::Within(..)));
        let hazards = sizes.copied().chain([Hazard::Index]);
        let facts: Vec<_> = hazards.filter_map(|it| self.requirements(site, primitive, it)).flatten().collect();
        // Most calls have nothing to do with the goal, so only a fact that leaves it fewer terms is tried.
        let own = (!facts.is_empty()).then(|| self.unfolded(&goal.sum, MAX_UNFOLDING));
        own.is_some_and(|own| {
            facts.into_iter().any(|fact| {
                let known = self.unfolded(&fact, MAX_UNFOLDING);
                own.minus(&known).summands.len() < own.summands.len() && self.follows_from_order(site, &fact, goal)
            })
        })
    }

    /// `difference` relates so to zero.
    fn follows_from_comparison(&mut self, site: Site, difference: &Sum, relation: Relation, goal: &Goal) -> bool {
        let [up, down] = [1, -1].map(|sign| difference.times(sign));
        if goal.claim == Claim::NonZero {
            let own = self.by_first_names(&goal.sum);
            return matches!(relation, Relation::Less | Relation::Greater | Relation::Unequal)
                && [up, down].iter().any(|fact| self.by_first_names(fact) == own);
        }
        match relation {
            Relation::Less => self.follows_from_order(site, &down.offset(-1), goal),
            Relation::AtMost => self.follows_from_order(site, &down, goal),
            Relation::Equal => [up, down].iter().any(|fact| self.follows_from_order(site, fact, goal)),
            Relation::AtLeast => self.follows_from_order(site, &up, goal),
            Relation::Greater => self.follows_from_order(site, &up.offset(-1), goal),
            // A counter that has not passed its limit, and is not at it, is short of it.
            Relation::Unequal => [up, down].into_iter().any(|gap| {
                self.follows_from_order(site, &gap.offset(-1), goal)
                    && self.holds_before(site, Progress::Open(Goal::natural(gap)))
            }),
        }
    }

    /// `fact` is not negative if its terms are exact integers.
    fn follows_from_order(&mut self, site: Site, fact: &Sum, goal: &Goal) -> bool {
        self.multiple_to_try(fact, goal).is_some_and(|multiple| {
            let rest = Goal::natural(goal.sum.clone().plus(-multiple, fact));
            self.holds_before(site, Progress::Open(rest))
        })
    }

    /// One that may make a term cancel.
    fn multiple_to_try(&mut self, fact: &Sum, goal: &Goal) -> Option<i64> {
        let cancelling = |own: &Sum, fact: &Sum| {
            let pairs = fact.summands.iter().filter_map(|it| Some((own.summand(it.term)?.factor, it.factor)));
            pairs.filter(|(own, known)| own * known > 0).map(|(own, known)| (own / known).max(1)).min()
        };
        if let Some(multiple) = cancelling(&goal.sum, fact) {
            return Some(multiple);
        }
        let [own, known] = [&goal.sum, fact].map(|sum| self.unfolded(sum, MAX_UNFOLDING));
        // A test that one number is large enough may be what shows that a vector is long enough.
        let is_lower_bound = |sum: &Sum| matches!(sum.summands[..], [only] if only.factor > 0);
        let is_of_length = own.terms().all(|term| self.ranges.place(term).steps.last() == Some(&Step::Length));
        let may_bear = goal.claim == Claim::Absurd || (is_lower_bound(&own) && is_lower_bound(&known) && is_of_length);
        cancelling(&own, &known).or(may_bear.then_some(1))
    }

    /// The same sum, in which the views of one variable are one term.
    fn by_first_names(&mut self, sum: &Sum) -> Sum {
        sum.summands.iter().fold(Sum::of(sum.constant), |all, summand| {
            let mut place = self.ranges.place(summand.term).clone();
            if let Root::Name(name) = &mut place.root {
                name.var = self.links.first_name(self.code, name.var);
            }
            all.plus(summand.factor, &Sum::of_term(self.ranges.term(&self.activations, &place), true))
        })
    }

    /// A guess at what a sum is in terms of what it was made from.
    fn unfolded(&mut self, sum: &Sum, depth: usize) -> Sum {
        sum.summands.iter().fold(Sum::of(0), |all, summand| {
            let known = self.unfoldings.get(&summand.term).cloned().unwrap_or_else(|| {
                let earlier = (depth > 0).then(|| self.made_from(summand.term)).flatten();
                let found = earlier.map(|earlier| self.unfolded(&earlier, depth - 1));
                let is_small = |sum: &Sum| {
                    sum.summands.len() <= MAX_UNFOLDING && sum.summands.iter().all(|it| it.factor.abs() <= MAX_FACTOR)
                };
                let found = found.filter(is_small).unwrap_or(Sum::of_term(summand.term, true));
                self.unfoldings.entry(summand.term).or_insert(found).clone()
            });
            all.plus(summand.factor, &known)
        })
    }

    /// One step of unfolding: to the origin of a copy, to the argument for a parameter, or through a definition.
    fn made_from(&mut self, term: Term) -> Option<Sum> {
        let (code, mut place) = (self.code, self.ranges.place(term).clone());
        let origin = |name: Name| Name::of(code, self.links.origin(name.var), name.frame);
        place.root = Root::Name(origin(place.name()?));
        for step in &mut place.steps {
            if let Step::Element(index) = step {
                *index = origin(*index);
            }
        }
        if place != *self.ranges.place(term) {
            return self.sum(&place);
        }
        let Name { var, frame, .. } = place.name()?;
        let (frame, function) = (frame?, self.activations.function(frame?));
        let Some(point) = self.writes.definition(code, var).filter(|&it| code.instructions[it].function == function)
        else {
            let binds = |clause: &&Clause| code.blocks[clause.block].parameters.contains(&var);
            let clause = *code.functions[function].clauses.iter().find(binds)?;
            let entrance = self.entrance(self.activations.call_of(frame)?, frame, clause)?;
            let Image::Other(argument) = entrance.outside(&place) else { return None };
            return self.sum(&argument);
        };
        let site = Site { frame, point };
        let action = self.activations.action(site);
        match self.origin(site, &action).image(code, site, &place.steps) {
            Some(source) => self.sum(&source),
            None => self.linear_result(site, action.primitive.filter(|_| place.steps.is_empty())?),
        }
    }
}
