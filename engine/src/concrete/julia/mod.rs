//! What a real run does for Julia alone: dispatch, exceptions and the builtins.
//!
//! A Julia run makes no tail calls, so every waiting frame is at the call that it waits for.

mod builtins;
mod call;
mod exception;
mod values;

use super::value::Value;
use crate::types::TypeId;
pub(super) use call::LastDispatch;

/// A struct, a tuple or a named tuple with its fields, or a vector with its elements.
pub(crate) struct Instance {
    pub ty: TypeId,
    pub items: Vec<Value>,
}

impl Value {
    /// Julia's `#undef`, which has a kind of its own so that the analysis can follow it.
    pub const UNASSIGNED: Self = Self::Eof;
}
