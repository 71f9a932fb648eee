//! `split`: polymorphic splitting. A function remembers as many calls as there are `let` bindings around it.

use super::{Allocator, Call, Context, Mark};

pub struct Splitting;

impl Allocator for Splitting {
    fn enter(&self, call: &Call) -> Context {
        call.context.push(Mark::Call(call.site)).take(call.let_depth as usize)
    }
}
