//! Putting a goal in terms of what held a moment earlier. What cannot be followed counts by its range.

use super::Prover;
use super::goal::{Claim, Goal, Sum};
use super::place::{Name, Place, Root, Step};
use crate::ir::{Code, Constant, ConstantId, Kinds, Literal, Storage};
use crate::number::Number;

/// A goal that outgrows any of these is given up.
const MAX_TERMS: usize = 5;
const MAX_PATH: usize = 6;
pub const MAX_FACTOR: i64 = 64;
const MAX_CONSTANT: i128 = 1 << 80;

/// What is left of a goal on the far side of something.
pub enum Progress {
    Proved,
    Lost,
    Open(Goal),
}

/// What a place was a moment earlier.
pub enum Image {
    Same,
    Other(Place),
    Unknown,
}

impl Progress {
    pub fn and_then(self, further: impl FnOnce(Goal) -> Self) -> Self {
        if let Self::Open(goal) = self { further(goal) } else { self }
    }
}

impl Image {
    /// The image of a place, where `source` says what some names are copies of.
    pub fn of_copy(place: &Place, source: impl FnOnce(Name) -> Option<Place>) -> Self {
        place.name().and_then(source).map_or(Self::Same, |source| Self::Other(source.along(&place.steps)))
    }
}

impl Prover<'_> {
    /// There is none for a constant that is no exact integer.
    pub(super) fn sum(&mut self, place: &Place) -> Option<Sum> {
        if let Root::Constant(constant) = place.root {
            return integer_in(self.code, constant, &place.steps).map(Sum::of);
        }
        let term = self.ranges.term(&self.activations, Some(place).filter(|it| it.steps.len() <= MAX_PATH)?);
        Some(Sum::of_term(term, Kinds::INTEGER.contains(self.ranges.kinds(term))))
    }

    /// Settles a goal if the ranges can, and otherwise puts it in its simplest form.
    pub(super) fn examined(&self, goal: Goal) -> Progress {
        let Goal { sum, claim, given } = goal;
        let is_proved = match claim {
            Claim::Natural => self.ranges.is_natural(&sum),
            Claim::NonZero => [1, -1].into_iter().any(|sign| self.ranges.is_natural(&sum.times(sign).offset(-1))),
            Claim::Absurd => return Progress::Open(Goal { sum, claim, given }),
        };
        if is_proved {
            return Progress::Proved;
        }
        let sum = if claim == Claim::Natural { sum.reduced() } else { sum };
        let is_small = (1..=MAX_TERMS).contains(&sum.summands.len())
            && sum.constant.abs() <= MAX_CONSTANT
            && sum.summands.iter().all(|summand| summand.factor.abs() <= MAX_FACTOR);
        let may_be_integers =
            || sum.summands.iter().all(|it| it.is_integer || self.ranges.kinds(it.term).contains(Kinds::INTEGER));
        if is_small && (claim == Claim::NonZero || may_be_integers()) {
            Progress::Open(Goal { sum, claim, given })
        } else {
            Progress::Lost
        }
    }

    /// Replaces all the places of a goal at once.
    pub(super) fn rewritten(&mut self, goal: Goal, image: impl Fn(&Place) -> Image) -> Progress {
        let given = goal.given.map(|(name, truth)| (name, image(&Place::of(name)), truth));
        let given = match given {
            Some((name, Image::Same, truth)) => Some((name, truth)),
            Some((_, Image::Other(source), truth)) if self.truth(&source) == Some(!truth) => return Progress::Proved,
            Some((_, Image::Other(source), truth)) => self.testable(&source).map(|name| (name, truth)),
            _ => None,
        };
        // Most instructions have nothing to do with a goal.
        let stays = |term| matches!(image_with_indices(self.ranges.place(term), &image), Image::Same);
        if goal.sum.terms().all(stays) {
            return Progress::Open(Goal { given, ..goal });
        }
        let mut sum = Sum::of(goal.sum.constant);
        for &summand in &goal.sum.summands {
            let value = match image_with_indices(self.ranges.place(summand.term), &image) {
                Image::Same => {
                    sum = sum.plus(summand.factor, &Sum::of_term(summand.term, summand.is_integer));
                    continue;
                }
                Image::Other(place) if self.is_part_of_nothing(&place) => return Progress::Proved,
                Image::Other(place) => self.sum(&place),
                Image::Unknown => None,
            };

            sum = match (value, self.ranges.least(summand)) {
                (Some(value), _) if summand.is_integer => sum.plus(summand.factor, &value.assumed()),
                (Some(value), _) => sum.plus(summand.factor, &value),
                (None, Some(least)) if goal.claim == Claim::Natural => sum.offset(least),
                (None, _) => return Progress::Lost,
            };
        }
        self.examined(Goal { sum, given, ..goal })
    }

    /// Does without the places that are `lost`.
    pub(super) fn forgetting(&mut self, goal: Goal, lost: impl Fn(&Place) -> bool) -> Progress {
        self.rewritten(goal, |place| if lost(place) { Image::Unknown } else { Image::Same })
    }

    /// The name at a place, if it keeps its truth.
    pub(super) fn testable(&self, place: &Place) -> Option<Name> {
        place.bare_name().filter(|name| name.is_result || self.code.vars[name.var].storage == Storage::Plain)
    }

    fn truth(&self, place: &Place) -> Option<bool> {
        let Root::Constant(constant) = place.root else { return None };
        let is_false = matches!(self.code.constants[constant], Constant::Literal(Literal::Boolean(false)));
        place.steps.is_empty().then_some(!is_false)
    }

    /// Such a place has no value, so no goal speaks of the runs that get here. Julia's iterators end that way.
    fn is_part_of_nothing(&self, place: &Place) -> bool {
        let Root::Constant(constant) = place.root else { return false };
        !place.steps.is_empty() && matches!(self.code.constants[constant], Constant::Literal(Literal::Void))
    }
}

/// An index can only be followed to another name.
fn image_with_indices(place: &Place, image: &impl Fn(&Place) -> Image) -> Image {
    let mut moved = None;
    for (position, step) in place.steps.iter().enumerate() {
        let Step::Element(index) = *step else { continue };
        let index = match image(&Place::of(index)) {
            Image::Same => continue,
            Image::Other(source) => source.bare_name(),
            Image::Unknown => None,
        };
        let Some(index) = index else { return Image::Unknown };
        moved.get_or_insert_with(|| place.clone()).steps[position] = Step::Element(index);
    }
    match (image(moved.as_ref().unwrap_or(place)), moved) {
        (Image::Same, Some(moved)) => Image::Other(moved),
        (other, _) => other,
    }
}

fn integer_in(code: &Code, constant: ConstantId, steps: &[Step]) -> Option<i128> {
    let length = match (&code.constants[constant], steps) {
        (&Constant::Literal(Literal::Number(Number::Int(n))), []) => return Some(n.into()),
        (Constant::Literal(Literal::String(text)), [Step::Length]) if code.features.julia => text.len(),
        (Constant::Literal(Literal::String(text)), [Step::Length]) => text.chars().count(),
        (Constant::Vector(elements), [Step::Length]) => elements.len(),
        (Constant::Bytevector(bytes), [Step::Length]) => bytes.len(),
        _ => return None,
    };
    Some(length as i128)
}
