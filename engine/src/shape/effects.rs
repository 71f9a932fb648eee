//! The little that is known of code which is not followed.

use super::language::{Field, Mask, Op, Opaque, Target, Variable};

/// What may happen at or under an operation or a function.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Effects {
    /// The fields that may be written.
    pub writes: Mask,
    /// It may get at globals, constants, or what has been thrown.
    pub sees_world: bool,
    /// It makes objects that the user's instruction which runs it answers for.
    pub allocates: bool,
    /// It may get objects from a function of the user's.
    pub calls_back: bool,
}

impl Effects {
    /// Those of the functions that it enters are left out.
    pub fn of(op: &Op) -> Self {
        let none = Self::default();
        match *op {
            Op::New { site, .. } | Op::Many { site, .. } => Self { allocates: site.is_counted, ..none },
            Op::Load { from, .. } => Self { sees_world: from == Variable::WORLD, ..none },
            Op::Store { into, field, .. } => {
                Self { writes: field.mask().within(Mask::CHANGEABLE), sees_world: into == Variable::WORLD, ..none }
            }
            Op::Transfer { .. } => Self { writes: Field::Element.mask(), ..none },
            Op::Escape(_) => Self { writes: Mask::ESCAPED, sees_world: true, ..none },
            Op::Opaque(ref call) => Self::of_opaque(call),
            Op::Receive { .. } | Op::Move(_) | Op::Enter(_) | Op::Choice(_) => none,
        }
    }

    pub fn of_opaque(call: &Opaque) -> Self {
        Self { writes: call.writes, sees_world: call.sees_world, allocates: call.is_site, calls_back: false }
    }

    /// Whether a call can leave behind only one object, its result, and answers for that itself.
    pub fn leaves_one_object(self, result: Option<Target>) -> bool {
        result.is_some_and(|result| result.is_flat) && self.allocates && self.writes == Mask::NONE && !self.calls_back
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            writes: self.writes.union(other.writes),
            sees_world: self.sees_world || other.sees_world,
            allocates: self.allocates || other.allocates,
            calls_back: self.calls_back || other.calls_back,
        }
    }
}
