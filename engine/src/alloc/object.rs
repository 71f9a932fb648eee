//! `object:K`: where the first argument was made, where its maker's first argument was made, and so on.

use super::{Allocator, Argument, Call, Context, Function, Mark, Placement, Slot, Split};

pub struct Receiver(pub usize);

impl Allocator for Receiver {
    fn enter(&self, call: &Call) -> Context {
        match call.arguments.first() {
            Some(Argument::Object { site, context }) => context.push(Mark::Object(*site)).take(self.0),
            // A function without a receiver works for its caller's.
            _ => call.context.take(self.0),
        }
    }

    /// A closure can be a receiver too, so it must remember who made it.
    fn place(&self, _: Function, _: Slot) -> Placement {
        Placement::ByContext
    }

    fn split(&self, _: Function, index: usize) -> Split {
        if index == 0 { Split::ByObject } else { Split::No }
    }
}
