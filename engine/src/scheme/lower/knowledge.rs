//! What the truth of a test shows about variables and their parts.

use smallvec::SmallVec;

use super::Lowerer;
use super::access::Access;
use super::summary::{Callee, Summary};
use crate::ir::{Filter, Kinds, Literal, Role};
use crate::number::Number;
use crate::primitives::Meaning;
use crate::scheme::syntax::Syntax;
use crate::scheme::tree::{Arm, Expr, Kind, Outcome};

/// That what an access gives passes a filter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Knowledge(pub Access, pub Filter);

/// All that is known on one path, or `None` if there is no such path.
type Path = Option<SmallVec<[Knowledge; 1]>>;

/// What is known if an expression is true, and if it is false.
#[derive(Clone)]
pub struct Outcomes {
    yes: Path,
    no: Path,
}

impl Outcomes {
    pub fn given(&self, truth: bool) -> &[Knowledge] {
        if truth { &self.yes } else { &self.no }.as_deref().unwrap_or_default()
    }

    fn unknown() -> Self {
        Self { yes: Some(SmallVec::new()), no: Some(SmallVec::new()) }
    }

    fn always(truth: bool) -> Self {
        Self { yes: truth.then(SmallVec::new), no: (!truth).then(SmallVec::new) }
    }

    fn of(subject: Option<Access>, yes: Option<Filter>, no: Option<Filter>) -> Self {
        let path = |filter: Option<Filter>| {
            Some(subject.zip(filter).map(|(it, filter)| Knowledge(it, filter)).into_iter().collect())
        };
        Self { yes: path(yes), no: path(no) }
    }

    fn of_kinds(subject: Option<Access>, yes: Kinds, no: Kinds) -> Self {
        Self::of(subject, Some(Filter::Kinds(yes)), Some(Filter::Kinds(no)))
    }

    /// The outcomes of `(if self consequent alternative)`.
    fn choose(&self, consequent: &Self, alternative: &Self) -> Self {
        let path = |then, otherwise| either(both(&self.yes, then), both(&self.no, otherwise));
        Self { yes: path(&consequent.yes, &alternative.yes), no: path(&consequent.no, &alternative.no) }
    }
}

impl<'a> Lowerer<'a, '_> {
    /// What a test shows once it has been evaluated.
    pub(super) fn outcomes(&mut self, test: &Expr<'a>) -> Outcomes {
        if let Some(access) = self.access(test) {
            return Outcomes::of_kinds(Some(access), !Kinds::FALSE, Kinds::FALSE);
        }
        let Kind::Call([operator, operands @ ..], _) = test.kind else { return Outcomes::unknown() };
        match (self.callee(operator), operands) {
            (Callee::Primitive(row), _) => self.primitive_outcomes(row.meaning, operands),
            (Callee::Record(procedure), [subject]) => {
                let procedure = &self.code.record_procedures[procedure];
                let (record_type, is_test) = (procedure.record_type, matches!(procedure.role, Role::Test));
                // A record from another run of the same definition fails the test too.
                let no =
                    (!self.code.record_types[record_type].generative).then_some(Filter::Record(record_type, false));
                Outcomes::of(self.access(subject).filter(|_| is_test), Some(Filter::Record(record_type, true)), no)
            }
            (Callee::Small(summary), _) if summary.parameters.len() == operands.len() => {
                self.summary_outcomes(&summary, operands)
            }
            _ => Outcomes::unknown(),
        }
    }

    /// As [`Self::outcomes`], and also through the choices in a summarised procedure.
    pub(super) fn outcomes_within(&mut self, expr: &Expr<'a>) -> Outcomes {
        match expr.kind {
            Kind::Call([operator, operand], _) if self.row(operator).is_some_and(|row| row.name == "not") => {
                self.outcomes_within(operand).choose(&Outcomes::always(false), &Outcomes::always(true))
            }
            Kind::And(tests) => tests.iter().rfold(Outcomes::always(true), |later, test| {
                self.outcomes_within(test).choose(&later, &Outcomes::always(false))
            }),
            Kind::Cond(arms, otherwise) => {
                let otherwise = self.outcomes_within(otherwise);
                arms.iter().rfold(otherwise, |later, Arm { test, outcome }| {
                    let taken = match outcome {
                        Outcome::Test => Outcomes::always(true),
                        Outcome::Body(body) | Outcome::With(_, body) => self.outcomes_within(body),
                    };
                    self.outcomes_within(test).choose(&taken, &later)
                })
            }
            _ => expr.constant_truth().map_or_else(|| self.outcomes(expr), Outcomes::always),
        }
    }

    fn primitive_outcomes(&mut self, meaning: Meaning, operands: &[Expr<'a>]) -> Outcomes {
        match (meaning, operands) {
            (Meaning::Test { yes, no }, [subject]) => Outcomes::of_kinds(self.access(subject), yes, no),
            (
                Meaning::Same(_),
                [subject, Expr { kind: Kind::Quote(datum), .. }] | [Expr { kind: Kind::Quote(datum), .. }, subject],
            ) => self.comparison_outcomes(subject, datum),
            _ => Outcomes::unknown(),
        }
    }

    fn comparison_outcomes(&mut self, subject: &Expr<'a>, datum: &Syntax) -> Outcomes {
        let (Some(subject), Some(literal)) = (self.access(subject), datum.datum.literal()) else {
            return Outcomes::unknown();
        };
        // Equal numbers need not be `eq?` unless they are small, and equal strings need not be `eqv?`.
        let tells_apart = match literal {
            _ if literal.kind().intersects(Kinds::UNIT) => {
                return Outcomes::of_kinds(Some(subject), literal.kind(), !literal.kind());
            }
            Literal::String(_) => return Outcomes::of_kinds(Some(subject), Kinds::STRING, Kinds::all()),
            Literal::Number(Number::Int(n)) => i32::try_from(n).is_ok(),
            Literal::Number(_) => false,
            _ => true,
        };
        let constant = self.datum(datum);
        Outcomes::of(
            Some(subject),
            Some(Filter::Is(constant, true)),
            tells_apart.then_some(Filter::Is(constant, false)),
        )
    }

    fn summary_outcomes(&mut self, summary: &Summary<'a>, operands: &[Expr<'a>]) -> Outcomes {
        let arguments: SmallVec<[_; 2]> = operands.iter().map(|operand| self.access(operand)).collect();
        let only_reads = |(operand, access): (&Expr, &Option<_>)| access.is_some() || !self.runs_code(operand);
        let is_quiet = summary.is_quiet && operands.iter().zip(&arguments).all(only_reads);
        let outside = |&Knowledge(access, filter): &Knowledge| {
            let access = access.outside(summary.parameters, &arguments)?;
            (is_quiet || self.is_constant(access)).then_some(Knowledge(access, filter))
        };
        let path = |path: &Path| path.as_ref().map(|known| known.iter().filter_map(outside).collect());
        Outcomes { yes: path(&summary.outcomes.yes), no: path(&summary.outcomes.no) }
    }
}

/// One path followed by another.
fn both(first: &Path, second: &Path) -> Path {
    let mut all = first.clone()?;
    for &Knowledge(access, filter) in second.as_ref()? {
        match (kinds_of(&mut all, access), filter) {
            (Some(known), Filter::Kinds(kinds)) => *known &= kinds,
            _ => all.push(Knowledge(access, filter)),
        }
    }
    Some(all)
}

/// What is known whichever of two paths was taken.
fn either(one: Path, other: Path) -> Path {
    let (mut one, other) = match (one, other) {
        (Some(one), Some(other)) => (one, other),
        (one, other) => return one.or(other),
    };
    let shared = |knowledge @ Knowledge(access, filter)| match filter {
        Filter::Kinds(kinds) => Some(Knowledge(access, Filter::Kinds(kinds | *kinds_of(&mut one, access)?))),
        _ => one.contains(&knowledge).then_some(knowledge),
    };
    Some(other.into_iter().filter_map(shared).collect())
}

fn kinds_of(known: &mut [Knowledge], access: Access) -> Option<&mut Kinds> {
    known.iter_mut().find_map(|knowledge| match knowledge {
        Knowledge(subject, Filter::Kinds(kinds)) if *subject == access => Some(kinds),
        _ => None,
    })
}
