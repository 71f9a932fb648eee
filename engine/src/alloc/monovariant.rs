//! `0cfa` and `uni`: the allocators with one context.

use super::{Allocator, Call, Context, Function, Placement, Slot};

/// One address for each variable.
pub struct Monovariant;

/// One address for all variables.
pub struct Univariant;

impl Allocator for Monovariant {
    fn enter(&self, _: &Call) -> Context {
        Context::default()
    }
}

impl Allocator for Univariant {
    fn enter(&self, _: &Call) -> Context {
        Context::default()
    }

    fn place(&self, _: Function, what: Slot) -> Placement {
        if what == Slot::Variable { Placement::Shared } else { Placement::Monovariant }
    }
}
