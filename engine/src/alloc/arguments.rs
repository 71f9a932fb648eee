//! `cpa` and `arg0`: the types of the arguments.

use super::{Allocator, Argument, Call, Context, Function, Mark, Split};

/// Looks at this many arguments, from the left.
pub struct ArgumentTypes(pub usize);

impl Allocator for ArgumentTypes {
    fn enter(&self, call: &Call) -> Context {
        call.arguments.iter().take(self.0).filter_map(mark).collect()
    }

    fn split(&self, _: Function, index: usize) -> Split {
        if index < self.0 { Split::ByType } else { Split::No }
    }
}

/// In a product another factor may ask for single objects. Their site then stands for their type.
pub fn mark(argument: &Argument) -> Option<Mark> {
    match argument {
        Argument::Unsplit => None,
        Argument::Type(class) => Some(Mark::Type(*class)),
        Argument::Object { site, .. } => Some(Mark::Object(*site)),
    }
}
