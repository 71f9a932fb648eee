//! The abstract meaning of the primitives that neither allocate, read nor write anything that the machine tracks.

use smallvec::SmallVec;

use super::arithmetic::map;
use super::{Value, Values};
use crate::concrete;
use crate::ir::{Kinds, Literal, PrimitiveId};
use crate::number::Number;
use crate::primitives::{self, Hazard, Meaning, Operator, Primitive, Rule};

/// A call with more combinations of literal arguments than this is not worked out case by case.
const MAX_CASES: usize = 16;

#[derive(Default)]
pub struct Outcome {
    /// Nothing, if the call always fails.
    pub value: Value,
    pub hazards: SmallVec<[Hazard; 2]>,
}

impl Values {
    /// Applies a primitive to arguments that are of the kinds that it takes, none of them empty.
    /// If `repeats`, the last argument stands for one or more.
    pub fn apply(&mut self, primitive: PrimitiveId, arguments: &[Value], repeats: bool) -> Outcome {
        let row = primitives::row(primitive);
        let rule = (self.is_numeric() && !repeats).then(|| primitives::rule(primitive)).flatten();
        let is_exact = matches!(rule, Some(Rule::Fold(_) | Rule::Wrapping(_) | Rule::Compare(_)))
            && arguments.iter().all(|&argument| self.kinds(argument) == Kinds::INTEGER);
        if row.pure
            && !repeats
            && !is_exact
            && let Some(outcome) = self.by_cases(primitive, arguments)
        {
            return outcome;
        }
        let (mut outcome, mut may_pass) = (Outcome::default(), true);
        for &hazard in row.hazards {
            let risk = self.risk(row, rule, hazard, arguments);
            may_pass &= risk.may_pass;
            outcome.hazards.extend(risk.may_fail.then_some(hazard));
        }
        if may_pass {
            outcome.value = match rule {
                Some(rule) => self.by_rule(row, rule, arguments),
                None => self.by_kinds(row, arguments, repeats),
            };
        }
        if self.is_numeric() {
            outcome.value = self.by_signs(row, arguments, outcome.value);
        }
        outcome
    }

    pub(super) fn by_kinds(&mut self, row: &Primitive, arguments: &[Value], repeats: bool) -> Value {
        let kinds = match row.meaning {
            Meaning::Gives(kinds) => kinds,
            Meaning::Test { yes, no } => {
                let answer = |kinds, answer| if self.may_be(arguments[0], kinds) { answer } else { Kinds::empty() };
                answer(yes, Kinds::TRUE) | answer(no, Kinds::FALSE)
            }
            Meaning::Same(equivalence) => self.compare(equivalence, arguments[0], arguments[1]),
            Meaning::Arithmetic(operator) => return self.arithmetic(operator, arguments, repeats),
            Meaning::Map(results) => map(&results, self.kinds(arguments[0])),
            Meaning::Approximate(results) => map(&results, arguments.iter().map(|&value| self.kinds(value)).collect()),
            Meaning::Rectangular => self.rectangular(arguments[0], arguments[1]),
            // The machine works out what the others give. That they give something is all there is to say here.
            _ => Kinds::VOID,
        };
        self.of_kinds(kinds)
    }

    /// Runs the primitive for real on each combination of literals, if that is all there is.
    fn by_cases(&mut self, primitive: PrimitiveId, arguments: &[Value]) -> Option<Outcome> {
        if arguments.iter().any(|&value| !self.vague(value).is_empty()) {
            return None;
        }
        let row = primitives::row(primitive);
        let choices: SmallVec<[_; 2]> = arguments.iter().map(|&value| self.enumerate(value)).collect::<Option<_>>()?;
        let cases = choices.iter().try_fold(1, |cases, one| Some(cases * one.len()).filter(|&all| all <= MAX_CASES))?;
        let mut outcome = Outcome::default();
        let mut results = SmallVec::<[(Literal, bool); 2]>::new();
        for mut case in 0..cases {
            let mut literals = SmallVec::<[&Literal; 4]>::new();
            for choice in &choices {
                literals.push(choice[case % choice.len()]);
                case /= choice.len();
            }
            match concrete::fold(primitive, &literals)? {
                Ok(result) if result.kind() == Kinds::COMPLEX => return None,
                Ok(result) => {
                    let portable = is_portable(row, &literals, &result);
                    results.push((result, portable));
                }
                Err(failure) => {
                    let mut fitting = row.hazards.iter().filter(|hazard| hazard.failure() == failure);
                    outcome.hazards.push(*fitting.next()?);
                }
            }
        }
        drop(choices);
        for (result, portable) in results {
            let value = if portable {
                self.of_literal(&result)
            } else {
                let all = self.by_kinds(row, arguments, false);
                let real = self.restrict(all, Kinds::ANY_REAL);
                if self.is_numeric() { self.by_signs(row, arguments, real) } else { real }
            };
            outcome.value = self.join(outcome.value, value);
        }
        Some(outcome)
    }
}

/// Whether every implementation gives this result with this exactness.
fn is_portable(row: &Primitive, arguments: &[&Literal], result: &Literal) -> bool {
    let all = |kinds: Kinds| arguments.iter().all(|argument| kinds.contains(argument.kind()));
    let has = |n| arguments.contains(&&Literal::Number(Number::Int(n)));
    let irrational = matches!(result, Literal::Number(n @ Number::Real(_)) if !n.is_integer());
    match row.meaning {
        Meaning::Approximate(_) => all(Kinds::REAL) || (irrational && all(Kinds::INTEGER | Kinds::REAL)),
        Meaning::Arithmetic(Operator::Power) if all(Kinds::EXACT_REAL) => arguments[1].kind() == Kinds::INTEGER,
        Meaning::Arithmetic(Operator::Power) => !has(0) && !has(1),
        Meaning::Arithmetic(Operator::Multiply | Operator::Divide | Operator::Integral) => {
            all(Kinds::EXACT_REAL) || !has(0)
        }
        _ => true,
    }
}
