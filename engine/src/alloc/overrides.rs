//! `A,NAME=B`: some functions have an allocator of their own.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Allocator, Call, Context, Function, Placement, Return, Site, Slot, Split};

pub struct Overrides {
    pub default: Rc<dyn Allocator>,
    /// Functions with the same specification share one allocator.
    pub own: FxHashMap<Function, Rc<dyn Allocator>>,
}

impl Overrides {
    fn of(&self, function: Function) -> &Rc<dyn Allocator> {
        self.own.get(&function).unwrap_or(&self.default)
    }
}

impl Allocator for Overrides {
    fn enter(&self, call: &Call) -> Context {
        self.of(call.callee).enter(call)
    }

    fn leave(&self, function: Function, site: Site, context: &Context) -> Context {
        self.of(function).leave(function, site, context)
    }

    /// A callee's context never leaks into a caller that has another allocator.
    fn resume(&self, returned: &Return) -> Context {
        let (caller, callee) = (self.of(returned.caller), self.of(returned.callee));
        if Rc::ptr_eq(caller, callee) { caller.resume(returned) } else { returned.caller_context.clone() }
    }

    fn repeat(&self, function: Function, serial: u32, context: &Context) -> Context {
        self.of(function).repeat(function, serial, context)
    }

    fn place(&self, function: Function, what: Slot) -> Placement {
        self.of(function).place(function, what)
    }

    fn split(&self, callee: Function, index: usize) -> Split {
        self.of(callee).split(callee, index)
    }

    fn reads_environment(&self) -> bool {
        self.own.values().chain([&self.default]).any(|allocator| allocator.reads_environment())
    }
}
