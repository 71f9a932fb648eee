//! `store`: the call, and an outline of the store that this path alone would have built.
//!
//! The outline is the set of all calls on the path, which says what has been bound, and of the types that they passed.
//! It only grows along a path, and there are finitely many, though exponentially many.

use std::collections::BTreeSet;

use super::{Allocator, Call, Context, Function, Mark, Return, Split, arguments};

pub struct PathStore;

impl Allocator for PathStore {
    fn enter(&self, call: &Call) -> Context {
        let earlier = call.context.marks().iter().copied().filter(|mark| matches!(mark, Mark::Call(_) | Mark::Type(_)));
        let outline: BTreeSet<Mark> = earlier.chain(call.arguments.iter().filter_map(arguments::mark)).collect();
        std::iter::once(Mark::Call(call.site)).chain(outline).collect()
    }

    fn resume(&self, returned: &Return) -> Context {
        returned.callee_context.clone()
    }

    fn split(&self, _: Function, _: usize) -> Split {
        Split::ByType
    }
}
