//! `closure:K`: a closure runs in the context in which it was made.
//!
//! Where a `lambda` stands is the same for all its closures, so what is remembered is the call of the function that
//! made it, then the call of the function that made that one, and so on.

use rustc_hash::FxHashSet;

use super::{Allocator, Call, Context, Function, Mark, Placement, Slot};
use crate::ir::Code;

pub struct Creation {
    length: usize,
    makers: FxHashSet<Function>,
}

impl Creation {
    pub fn new(length: usize, code: &Code) -> Self {
        Self { length, makers: code.functions.values().filter_map(|function| function.parent.map(Function)).collect() }
    }
}

impl Allocator for Creation {
    fn enter(&self, call: &Call) -> Context {
        let own = self.makers.contains(&call.callee).then_some(Mark::Call(call.site));
        own.into_iter().chain(call.closure_context.marks().iter().copied()).take(self.length).collect()
    }

    fn place(&self, _: Function, _: Slot) -> Placement {
        Placement::ByContext
    }
}
