//! Shape analysis: which variables may be one object, which objects outlive their call, and how many are live at once.
//!
//! It reads a finished machine and never steps it. Each function is reduced to a small language of heap operations and
//! analysed once, whoever calls it. Its heaps are kept in an alias forest along its dominator tree.

mod aliases;
mod analysis;
mod claims;
mod contraction;
mod crowding;
mod effects;
mod followed;
mod forest;
mod heap;
mod language;
mod lattice;
mod lifetimes;
mod lower;
mod object;
mod parts;
mod report;
mod sets;
mod solver;
mod survey;
#[cfg(test)]
mod tests;
mod transfer;
mod view;

pub(crate) use aliases::{Alias, Facts, Held};
pub(crate) use claims::Claims;
pub use lifetimes::Route;
pub(crate) use object::Origin;
pub use report::{FunctionShape, LineShape, NodeKind, ObjectShape, Shapes, SiteShape};
pub use view::{AliasForest, FieldEdge, ForestNode};
