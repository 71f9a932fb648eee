//! `random:SEED`: every choice is arbitrary, and the same each time that it is asked for. It tests the claim that any
//! allocator is sound.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::{Allocator, Call, Context, Function, Mark, Placement, Return, Slot, Split};

const CONTEXTS: u64 = 3;

pub struct Random(pub u64);

impl Random {
    fn roll(&self, sides: u64, question: impl Hash) -> u64 {
        FxBuildHasher.hash_one((self.0, question)) % sides
    }

    fn context(&self, question: impl Hash) -> Context {
        Context::from_iter([Mark::Serial(self.roll(CONTEXTS, question) as u32)])
    }
}

impl Allocator for Random {
    fn enter(&self, call: &Call) -> Context {
        self.context((call.site, call.callee, call.context, call.arguments))
    }

    fn resume(&self, returned: &Return) -> Context {
        let restore = self.roll(2, (returned.caller, returned.callee)) == 0;
        if restore { returned.caller_context } else { returned.callee_context }.clone()
    }

    fn repeat(&self, function: Function, _: u32, context: &Context) -> Context {
        self.context((function, context))
    }

    fn place(&self, function: Function, what: Slot) -> Placement {
        if self.roll(4, (function, what)) == 0 { Placement::Monovariant } else { Placement::ByContext }
    }

    fn split(&self, callee: Function, index: usize) -> Split {
        match self.roll(8, (callee, index)) {
            0 => Split::ByType,
            1 => Split::ByObject,
            _ => Split::No,
        }
    }
}
