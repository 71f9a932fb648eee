//! Turns a goal about what a primitive gives into goals about its arguments.

use smallvec::SmallVec;

use super::Prover;
use super::goal::{End, Goal, Side, Term};
use super::search::Progress;
use crate::domain::{IntegerDomain, Interval};
use crate::ir::{Atom, Op, Point, PrimitiveId, Storage, Var};
use crate::primitives::{self, Builtin, Meaning, Operation, Rule};

type Sides = SmallVec<[Side; 3]>;

impl Prover<'_> {
    /// The term at one end of the goal is about the result of the call at `point`.
    pub(super) fn before_primitive(&mut self, point: Point, primitive: PrimitiveId, end: End, goal: Goal) -> Progress {
        let Some(arguments) = self.arguments(point) else { return Progress::Lost };
        let (meaning, rule) = (primitives::row(primitive).meaning, primitives::rule(primitive));
        let copy = |place: usize| goal.side(end).copied_from(self.code, arguments[place]).map(|it| goal.with(end, it));
        let same = match (goal.side(end).term, meaning, rule) {
            (_, Meaning::Builtin(Builtin::Second), _) => return Progress::of(copy(1)),
            (
                _,
                Meaning::Builtin(Builtin::TypeAssert | Builtin::Defined | Builtin::VectorSet | Builtin::VectorMove),
                _,
            ) => {
                return Progress::of(copy(0));
            }
            // A size below zero gives an empty vector.
            (Term::Length(_), Meaning::Builtin(Builtin::Vector | Builtin::VectorResize), _) => {
                let size = Side::value(self.code, arguments[1]).map(Side::as_integer);
                size.filter(|&size| end == End::High || self.holds_before(point, Goal::at_most(Side::ZERO, size)))
            }
            (Term::Value(_), ..) if !goal.is_apart && counts_bytes(primitive, end) => {
                Side::length(self.code, arguments[0])
            }
            (Term::Length(_), Meaning::MakeVector | Meaning::BlankVector, _)
            | (Term::Length(_), _, Some(Rule::Make)) => Side::value(self.code, arguments[0]).map(Side::as_integer),
            (Term::Length(_), _, Some(Rule::Slice)) if arguments.len() == 1 => Side::length(self.code, arguments[0]),
            (Term::Value(_), Meaning::VectorLength | Meaning::Builtin(Builtin::VectorLength), _)
            | (Term::Value(_), _, Some(Rule::Length)) => {
                Side::length(self.code, arguments[0]).filter(|_| !goal.is_apart)
            }
            (Term::Value(_), _, Some(rule)) if !goal.is_apart => {
                return Progress::settled(self.holds_of_arithmetic(point, rule, &arguments, end, goal));
            }
            _ => None,
        };
        Progress::of(same.map(|side| goal.with_term(end, side)))
    }

    fn holds_of_arithmetic(&mut self, point: Point, rule: Rule, arguments: &[Atom], end: End, goal: Goal) -> bool {
        let Some(mut sides) = self.sides(arguments).filter(|sides| !self.may_wrap(rule, sides, end)) else {
            return false;
        };
        let is_integer = self.ranges.is_integer(goal.side(end));
        let operation = match rule {
            Rule::Fold(operation) | Rule::Wrapping(operation) => operation,
            Rule::Offset(by) => {
                sides.push(Side::constant(by));
                Operation::Add
            }
            Rule::Below if end == End::Low => return self.holds_before(point, goal.with_term(end, sides[0].plus(-1))),
            _ => return false,
        };
        let holds_of = |prover: &mut Self, side: Side| prover.holds_before(point, goal.with_term(end, side));
        let is_natural = |prover: &mut Self, side: Side| prover.holds_before(point, Goal::at_most(Side::ZERO, side));
        match (operation, end, &sides[..]) {
            (Operation::Add, ..) => self.holds_of_sum(point, &sides, &[], end, goal),
            (Operation::Subtract, _, [first, rest @ ..]) if !rest.is_empty() => {
                self.holds_of_sum(point, &[*first], rest, end, goal)
            }
            (Operation::Min, End::High, _) | (Operation::Max, End::Low, _) => {
                sides.iter().all(|&it| holds_of(self, it))
            }
            _ if !is_integer => false,
            (Operation::Min | Operation::Max, ..) => sides.iter().any(|&side| holds_of(self, side)),
            (Operation::Modulo | Operation::Remainder, End::Low, &[_, divisor]) => {
                holds_of(self, divisor.plus(-1)) && is_natural(self, divisor)
            }
            (Operation::Modulo, End::High, &[_, divisor]) => holds_of(self, Side::ZERO) && is_natural(self, divisor),
            (Operation::Quotient | Operation::FloorQuotient, _, &[dividend, divisor]) => {
                let is_half = divisor.term == Term::Zero && divisor.offset == 2;
                (is_half && self.holds_of_mean(point, arguments[0], end, goal))
                    || (holds_of(self, if end == End::Low { dividend } else { Side::ZERO })
                        && is_natural(self, dividend)
                        && is_natural(self, divisor))
            }
            _ => false,
        }
    }

    /// One summand stays a term, and the others count by their ranges. Against a constant, so does one subtrahend.
    fn holds_of_sum(&mut self, point: Point, added: &[Side], taken: &[Side], end: End, goal: Goal) -> bool {
        let (own, other) = (goal.side(end), goal.side(end.other()));
        let moved = taken.iter().position(|side| side.term != Term::Zero).filter(|_| other.term == Term::Zero);
        let choices =
            (0..added.len()).flat_map(|kept| [None].into_iter().chain(moved.map(Some)).map(move |it| (kept, it)));
        choices.into_iter().any(|(kept, moved)| {
            let rest = self.total(added, Some(kept), end).zip(self.total(taken, moved, end.other()));
            let Some((more, less)) = rest else { return false };
            let is_integer = added[kept].is_integer || (own.is_integer && moved.is_none());
            let goal = goal.with_term(end, Side { is_integer, ..added[kept].plus(more - less) });
            self.holds_before(point, moved.map_or(goal, |index| goal.with_term(end.other(), taken[index])))
        })
    }

    /// The worst that all the sides but one may add up to.
    fn total(&self, sides: &[Side], except: Option<usize>, end: End) -> Option<i128> {
        let counted = sides.iter().enumerate().filter(|(index, _)| Some(*index) != except);
        counted.map(|(_, &side)| self.ranges.extreme(side, end).filter(|_| self.ranges.is_integer(side))).sum()
    }

    /// Half of the sum of two integers lies between them.
    fn holds_of_mean(&mut self, point: Point, dividend: Atom, end: End, goal: Goal) -> bool {
        let is_sum = |op: &Op| matches!(dividend, Atom::Local(var) if op.result() == Some(var));
        let Some(sum) = point.previous().filter(|&sum| is_sum(&self.code.instructions[sum].op)) else { return false };
        let Some(rule) = self.primitive(sum).and_then(primitives::rule) else { return false };
        let sides = self.arguments(sum).and_then(|arguments| self.sides(&arguments)).unwrap_or_default();
        dividend
            .var()
            .is_some_and(|var| self.writes.definition(self.code, var) == Some(sum) && goal.vars().all(|it| it != var))
            && matches!(rule, Rule::Fold(Operation::Add) | Rule::Wrapping(Operation::Add))
            && sides.len() == 2
            && !self.may_wrap(rule, &sides, end)
            && sides.into_iter().all(|side| self.holds_before(sum, goal.with_term(end, side)))
    }

    /// Whether wrapping may take a result to the wrong side of the true one: up at the low end, or down at the high.
    fn may_wrap(&self, rule: Rule, sides: &[Side], end: End) -> bool {
        let Rule::Wrapping(operation) = rule else { return false };
        let bounds =
            |side: &Side| self.ranges.bounds(side.term).plus(Interval::of(side.offset as i64)).within(Interval::INT64);
        let [a, b] = sides else { return true };
        let exact = bounds(a).zip(bounds(b)).and_then(|(a, b)| a.transfer(operation, &b));
        exact.and_then(|exact| if end == End::Low { exact.low() } else { exact.high() }).is_none()
    }

    /// The same number as a variable plus a constant, if that is how it was made.
    pub(super) fn unfolded(&self, side: Side) -> Option<Side> {
        let Term::Value(var) = side.term else { return None };
        let is_plain = |var: &Var| self.code.vars[*var].storage == Storage::Plain;
        let point = self.writes.definition(self.code, Some(self.links.root(self.code, var)).filter(is_plain)?)?;
        let (rule, sides) = (primitives::rule(self.primitive(point)?)?, self.sides(&self.arguments(point)?)?);
        let (base, offset) = match (rule, &sides[..]) {
            (Rule::Offset(by), &[base]) => (base, by.into()),
            (Rule::Fold(Operation::Add) | Rule::Wrapping(Operation::Add), &[a, b]) if a.term == Term::Zero => {
                (b, a.offset)
            }
            (Rule::Fold(Operation::Add) | Rule::Wrapping(Operation::Add), &[a, b]) if b.term == Term::Zero => {
                (a, b.offset)
            }
            (Rule::Fold(Operation::Subtract) | Rule::Wrapping(Operation::Subtract), &[a, b])
                if b.term == Term::Zero =>
            {
                (a, -b.offset)
            }
            _ => return None,
        };
        let is_exact = End::BOTH.into_iter().all(|end| !self.may_wrap(rule, &sides, end));
        (is_exact && base.term.var().as_ref().is_some_and(is_plain)).then(|| base.plus(offset + side.offset))
    }

    fn sides(&self, arguments: &[Atom]) -> Option<Sides> {
        arguments.iter().map(|&atom| Side::value(self.code, atom)).collect()
    }
}

/// Whether the number of bytes in a Julia string can stand in for what a primitive gives, at one end of a goal.
fn counts_bytes(primitive: PrimitiveId, end: End) -> bool {
    matches!((primitives::row(primitive).name, end), ("%byte_count", _) | ("%char_count" | "%last_index", End::Low))
}
