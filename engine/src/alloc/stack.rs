//! `stack:K`: the last K calls that have not returned.

use super::{Allocator, Call, Context, Mark};

pub struct Stack(pub usize);

impl Allocator for Stack {
    fn enter(&self, call: &Call) -> Context {
        call.context.push(Mark::Call(call.site)).take(self.0)
    }
}
