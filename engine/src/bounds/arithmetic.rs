//! Turns a goal about the integer that a primitive gives into goals about its arguments.
//!
//! A term with a positive factor may be replaced by anything that is no greater, and one with a negative factor by
//! anything that is no less.

use super::Prover;
use super::goal::{Claim, Goal, Sum, Summand};
use super::place::{Site, Step};
use super::rewriting::{MAX_FACTOR, Progress};
use crate::ir::PrimitiveId;
use crate::primitives::{self, Builtin, Meaning, Operation, Rule};

impl Prover<'_> {
    /// A goal that is left open may still speak of the result.
    pub(super) fn before_arithmetic(&mut self, site: Site, primitive: PrimitiveId, goal: Goal) -> Progress {
        let of_result = |steps: &[Step]| {
            let is_it = |summand: &Summand| {
                let place = self.ranges.place(summand.term);
                place.is_of_result() && place.steps[..] == *steps
            };
            goal.sum.summands.iter().copied().find(is_it)
        };
        let (value, length) = (of_result(&[]), of_result(&[Step::Length]));
        if let Some(result) = value
            && let Some(exact) = self.exact_result(site, primitive, result, goal.claim)
        {
            return self.examined(goal.with(result, &exact));
        }
        let is_proved = goal.claim == Claim::Natural
            && (value.is_some_and(|result| self.holds_of_bound(site, primitive, result, &goal) == Some(true))
                || length.is_some_and(|length| self.holds_of_new_length(site, primitive, length, &goal) == Some(true)));
        if is_proved { Progress::Proved } else { Progress::Open(goal) }
    }

    /// What a primitive gives, if that is a linear sum of its arguments and nothing wraps.
    pub(super) fn linear_result(&mut self, site: Site, primitive: PrimitiveId) -> Option<Sum> {
        let (rule, operands) = (primitives::rule(primitive)?, self.operands(site)?);
        let small = |sum: &Sum| sum.fixed().filter(|n| (1..=MAX_FACTOR.into()).contains(&n.abs())).map(|n| n as i64);
        let added = |first: Sum, sign, rest: &[Sum]| rest.iter().fold(first, |all, one| all.plus(sign, one));
        match (rule, operation(rule), &operands[..]) {
            (Rule::Offset(by), _, [only]) => Some(only.offset(by.into())),
            (Rule::Same, _, [only]) if only.summands.iter().all(|it| it.is_integer) => Some(only.clone()),
            (_, Some(Operation::Add), _) => Some(added(Sum::of(0), 1, &operands)),
            (_, Some(Operation::Subtract), [only]) => Some(only.times(-1)),
            (_, Some(Operation::Subtract), [first, rest @ ..]) => Some(added(first.clone(), -1, rest)),
            (_, Some(Operation::Multiply), [a, b]) => small(a).map(|a| b.times(a)).or(small(b).map(|b| a.times(b))),
            _ => None,
        }
    }

    /// Whether a goal holds before a call once `value` is put for a term.
    pub(super) fn holds_with(&mut self, site: Site, goal: &Goal, summand: Summand, value: &Sum) -> bool {
        let progress = self.examined(goal.with(summand, value)).and_then(|goal| self.before_anything(site, goal));
        self.holds_before(site, progress)
    }

    fn exact_result(&mut self, site: Site, primitive: PrimitiveId, result: Summand, claim: Claim) -> Option<Sum> {
        let sum = self.linear_result(site, primitive)?;
        let doubtful: Vec<_> = sum.summands.iter().filter(|it| !it.is_integer).collect();
        let must_not_rise = claim == Claim::NonZero || result.factor < 0;
        let must_not_fall = claim == Claim::NonZero || result.factor > 0;
        let wraps = matches!(primitives::rule(primitive), Some(Rule::Wrapping(_)));
        if (claim == Claim::NonZero && !doubtful.is_empty())
            || (wraps && must_not_rise && !self.is_never_negative(site, sum.offset(-i128::from(i64::MIN))))
            || (wraps && must_not_fall && !self.is_never_negative(site, Sum::of(i64::MAX.into()).minus(&sum)))
        {
            return None;
        }
        // If a sum is an exact integer, and so are all its summands but one, then so is that.
        let is_implied = result.is_integer && matches!(doubtful[..], [only] if only.factor.abs() == 1);
        let repeats = self.operands(site)?.iter().filter(|it| it.summands.iter().any(|it| !it.is_integer)).count() > 1;
        Some(if is_implied && !repeats { sum.assumed() } else { sum })
    }

    /// For a sum of the operands of a primitive that wraps, each of which fits in 64 bits.
    fn is_never_negative(&mut self, site: Site, sum: Sum) -> bool {
        let least = |&summand: &Summand| {
            let limit = if summand.factor > 0 { i64::MIN } else { i64::MAX };
            self.ranges.least(summand).unwrap_or(i128::from(limit) * i128::from(summand.factor))
        };
        sum.constant + sum.summands.iter().map(least).sum::<i128>() >= 0
            || self.holds_before(site, Progress::Open(Goal::natural(sum)))
    }

    fn holds_of_bound(&mut self, site: Site, primitive: PrimitiveId, result: Summand, goal: &Goal) -> Option<bool> {
        let needs_lower = result.factor > 0;
        let holds = |prover: &mut Self, bound: &Sum| prover.holds_with(site, goal, result, bound);
        let is_natural =
            |prover: &mut Self, sum: &Sum| prover.holds_before(site, Progress::Open(Goal::natural(sum.clone())));
        if !needs_lower && matches!(primitives::row(primitive).name, "%char_count" | "%last_index") {
            let bytes = self.length_of_argument(site, 0)?;
            return Some(holds(self, &bytes));
        }
        let (rule, operands, zero) = (primitives::rule(primitive)?, self.operands(site)?, Sum::of(0));
        Some(match (rule, operation(rule), needs_lower, &operands[..]) {
            (_, Some(Operation::Min), true, _) | (_, Some(Operation::Max), false, _) => {
                operands.iter().all(|operand| holds(self, operand))
            }
            _ if !result.is_integer => false,
            (_, Some(Operation::Min | Operation::Max), ..) => operands.iter().any(|operand| holds(self, operand)),
            (Rule::Below, _, false, [limit]) => holds(self, &limit.offset(-1)),
            (_, Some(Operation::Modulo | Operation::Remainder), false, [_, divisor]) => {
                holds(self, &divisor.offset(-1)) && is_natural(self, divisor)
            }
            (_, Some(Operation::Modulo), true, [_, divisor]) => holds(self, &zero) && is_natural(self, divisor),
            (_, Some(Operation::Remainder), true, [dividend, _]) => holds(self, &zero) && is_natural(self, dividend),
            (Rule::WrappingShiftRight, _, _, [dividend, by]) => {
                let by = by.fixed().filter(|by| (0..=MAX_FACTOR.ilog2().into()).contains(by))?;
                self.holds_of_floor(site, goal, result, dividend, 1 << by)
            }
            (_, Some(rounding @ (Operation::Quotient | Operation::FloorQuotient)), _, [dividend, divisor]) => {
                match divisor.fixed().filter(|divisor| (1..=MAX_FACTOR.into()).contains(divisor)) {
                    // Rounding towards zero gives no less than rounding down, and the same unless it is negative.
                    Some(divisor) => {
                        self.holds_of_floor(site, goal, result, dividend, divisor as i64)
                            && (needs_lower || rounding == Operation::FloorQuotient || is_natural(self, dividend))
                    }
                    None => {
                        holds(self, if needs_lower { &zero } else { dividend })
                            && is_natural(self, dividend)
                            && is_natural(self, divisor)
                    }
                }
            }
            _ => false,
        })
    }

    /// `divisor` times the quotient falls short of the dividend by less than `divisor`. So the goal is multiplied
    /// through, and as it is about integers, it then has that much to spare.
    fn holds_of_floor(&mut self, site: Site, goal: &Goal, quotient: Summand, dividend: &Sum, divisor: i64) -> bool {
        let spare = i128::from(divisor) - 1;
        let rest = goal.sum.without(quotient.term).times(divisor).offset(spare);
        let multiple = if quotient.factor > 0 { dividend.offset(-spare) } else { dividend.clone() };
        self.holds_with(site, &goal.about(rest), quotient, &multiple)
    }

    /// Julia's builtins make an empty vector of a size below zero.
    fn holds_of_new_length(
        &mut self,
        site: Site,
        primitive: PrimitiveId,
        length: Summand,
        goal: &Goal,
    ) -> Option<bool> {
        let count = self.arguments(site).len() as i128;
        let size = match primitives::row(primitive).meaning {
            Meaning::Builtin(Builtin::Vector | Builtin::VectorResize) => self.argument(site, 1)?.assumed(),
            Meaning::Builtin(Builtin::Vect) => Sum::of(count),
            Meaning::Builtin(Builtin::VectorOf) => Sum::of(count - 1),
            _ => return None,
        };
        let is_exact = length.factor > 0 || self.holds_before(site, Progress::Open(Goal::natural(size.clone())));
        Some(is_exact && self.holds_with(site, goal, length, &size))
    }

    fn operands(&mut self, site: Site) -> Option<Vec<Sum>> {
        (0..self.arguments(site).len()).map(|place| self.argument(site, place)).collect()
    }
}

fn operation(rule: Rule) -> Option<Operation> {
    if let Rule::Fold(operation) | Rule::Wrapping(operation) = rule { Some(operation) } else { None }
}
