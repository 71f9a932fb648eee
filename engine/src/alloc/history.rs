//! `call:K`, `call-return:K` and `return:K`: the last K events on the way here, whether or not their calls have ended.

use super::{Allocator, Call, Context, Function, Mark, Return, Site};

pub struct History {
    pub length: usize,
    pub calls: bool,
    pub returns: bool,
}

impl History {
    fn after(&self, context: &Context, event: Option<Mark>) -> Context {
        event.into_iter().chain(context.marks().iter().copied()).take(self.length).collect()
    }
}

impl Allocator for History {
    fn enter(&self, call: &Call) -> Context {
        self.after(call.context, self.calls.then_some(Mark::Call(call.site)))
    }

    fn leave(&self, _: Function, site: Site, context: &Context) -> Context {
        self.after(context, self.returns.then_some(Mark::Return(site)))
    }

    fn resume(&self, returned: &Return) -> Context {
        returned.callee_context.clone()
    }
}
