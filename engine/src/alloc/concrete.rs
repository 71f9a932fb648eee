//! `concrete`: a fresh context for every call and every round of a loop. The analysis need not end.

use super::{Allocator, Call, Context, Function, Mark, Placement, Slot};

pub struct Fresh;

impl Allocator for Fresh {
    fn enter(&self, call: &Call) -> Context {
        self.repeat(call.callee, call.serial, call.context)
    }

    fn repeat(&self, _: Function, serial: u32, _: &Context) -> Context {
        Context::from_iter([Mark::Serial(serial)])
    }

    fn place(&self, _: Function, _: Slot) -> Placement {
        Placement::ByContext
    }
}
