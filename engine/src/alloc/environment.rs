//! `env`: the call, and the environment that the callee closed over.
//!
//! A captured address stands for itself by its latest call alone. Whole addresses would nest without end.

use super::{Allocator, Call, Context, Mark};

pub struct Environment;

impl Allocator for Environment {
    fn enter(&self, call: &Call) -> Context {
        std::iter::once(Mark::Call(call.site)).chain(call.captured.iter().copied().map(Mark::Captured)).collect()
    }

    fn reads_environment(&self) -> bool {
        true
    }
}
