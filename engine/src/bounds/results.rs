//! Goals past a call that enters no function: what it copies, loads, makes and measures.

use super::Prover;
use super::activations::Action;
use super::goal::Goal;
use super::place::{Place, Site, Step};
use super::rewriting::{Image, Progress};
use crate::flow::operation::Operation;
use crate::ir::{Code, PrimitiveId};
use crate::machine::object::Field;
use crate::primitives::{self, Builtin, Meaning, Rule};

/// How the result of a call comes from its arguments, each of which is given by its place.
pub enum Origin {
    /// It is found by these steps from one.
    Part(usize, Vec<Step>),
    /// It is a new object, whose fields hold some.
    Object(Vec<(Field, usize)>),
    /// It is a new sequence, and its length is found by these steps from one.
    Sequence(usize, &'static [Step]),
    Other,
}

impl Origin {
    /// What is found by some steps from the result, in terms of the arguments. `None` if this does not say.
    pub fn image(&self, code: &Code, site: Site, steps: &[Step]) -> Option<Place> {
        let argument = |place: usize| Some(site.place(site.arguments(code).get(place)?.atom));
        match (self, steps) {
            (Self::Part(place, first), _) => Some(argument(*place)?.along(first).along(steps)),
            (Self::Object(fields), [Step::Field(wanted), rest @ ..]) => {
                let &(_, place) = fields.iter().find(|(field, _)| field == wanted)?;
                Some(argument(place)?.along(rest))
            }
            (Self::Sequence(place, steps), [Step::Length]) => Some(argument(*place)?.along(steps)),
            _ => None,
        }
    }
}

impl Prover<'_> {
    pub(super) fn before_operation(&mut self, site: Site, action: &Action, goal: Goal) -> Progress {
        let (code, truth) = (self.code, goal.given.filter(|(name, _)| name.is_result).map(|(_, truth)| truth));
        let is_needed = truth.is_some() || goal.sum.terms().any(|term| self.ranges.place(term).is_of_result());
        if !is_needed {
            return self.before_effects(site, action, None, goal);
        }
        let origin = self.origin(site, action);
        let image = |place: &Place| {
            let source = place.is_of_result().then(|| origin.image(code, site, &place.steps)).flatten();
            source.map_or(Image::Same, Image::Other)
        };
        let progress = self.rewritten(goal, image);
        if self.holds_of_counting(site, action, &progress) {
            return Progress::Proved;
        }
        let progress = match action.primitive {
            Some(primitive) => progress.and_then(|goal| self.before_arithmetic(site, primitive, goal)),
            None => progress,
        };
        let progress = progress.and_then(|goal| self.forgetting(goal, Place::is_of_result));
        progress.and_then(|goal| self.before_effects(site, action, truth, goal))
    }

    /// For a goal that no longer speaks of the result, which may be known to have had some truth.
    fn before_effects(&mut self, site: Site, action: &Action, truth: Option<bool>, goal: Goal) -> Progress {
        let Some(primitive) = action.primitive else { return self.before_changes(site, goal) };
        let progress = self.before_push(site, primitive, goal).and_then(|goal| self.before_changes(site, goal));
        progress.and_then(|goal| self.with_facts(site, primitive, truth, goal))
    }

    pub(super) fn origin(&mut self, site: Site, action: &Action) -> Origin {
        let mut operations =
            action.operations.iter().filter(|it| !matches!(it, Operation::Store { .. } | Operation::Transfer { .. }));
        let sole = operations.next().filter(|_| operations.next().is_none());
        // A Scheme procedure that only stores gives no operand, so it must not hide behind another.
        let sole = sole.filter(|_| action.primitive.is_some() || action.operations.len() == 1);
        let by_primitive = action.primitive.and_then(|primitive| self.origin_by_primitive(site, primitive, action));
        by_primitive.unwrap_or_else(|| match sole {
            Some(&Operation::Copy(place)) => Origin::Part(place, Vec::new()),
            Some(Operation::Load { object, path }) if !path.contains(&Field::Element(None)) => {
                Origin::Part(*object, path.iter().copied().map(Step::Field).collect())
            }
            Some(Operation::Allocate(fields)) => Origin::Object(fields.clone()),
            _ => Origin::Other,
        })
    }

    fn origin_by_primitive(&mut self, site: Site, primitive: PrimitiveId, action: &Action) -> Option<Origin> {
        let row = primitives::row(primitive);
        Some(match (row.meaning, primitives::rule(primitive)) {
            (Meaning::VectorLength | Meaning::Builtin(Builtin::VectorLength), _) | (_, Some(Rule::Length)) => {
                Origin::Part(0, vec![Step::Length])
            }
            _ if row.name == "%byte_count" => Origin::Part(0, vec![Step::Length]),
            (Meaning::MakeVector | Meaning::BlankVector, _) | (_, Some(Rule::Make)) => Origin::Sequence(0, &[]),
            (_, Some(Rule::Slice)) if self.arguments(site).len() == 1 => Origin::Sequence(0, &[Step::Length]),
            (Meaning::Builtin(Builtin::VectorResize), _) => Origin::Other,
            (Meaning::VectorRef | Meaning::Builtin(Builtin::VectorGet), _) => {
                Origin::Part(0, vec![Step::Element(site.place(self.arguments(site).get(1)?.atom).bare_name()?)])
            }
            (Meaning::Builtin(Builtin::GetField), _) => {
                let is_of_members = |it: &Operation| matches!(it, Operation::Load { path, .. } if matches!(path[..], [Field::Member(_)]));
                let key = self.argument(site, 1).filter(|_| action.operations.iter().all(is_of_members))?;
                let member = u32::try_from(self.ranges.only(&key)? - 1).ok()?;
                Origin::Part(0, vec![Step::Field(Field::Member(member))])
            }
            _ => return None,
        })
    }

    /// A vector is one longer once something is pushed onto it.
    fn before_push(&mut self, site: Site, primitive: PrimitiveId, goal: Goal) -> Progress {
        let pushes = matches!(primitives::row(primitive).meaning, Meaning::Builtin(Builtin::VectorPush));
        let length = pushes.then(|| self.length_of_argument(site, 0)).flatten();
        let summand = length.and_then(|length| goal.sum.summand(length.terms().next()?));
        match summand.filter(|summand| summand.factor > 0) {
            Some(summand) => self.examined(goal.about(goal.sum.offset(summand.factor.into()))),
            None => Progress::Open(goal),
        }
    }
}
