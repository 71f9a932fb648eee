//! Flow analysis of one function at a time, over a finished machine.
//!
//! Everything here rests on the machine's reachable instructions and its call graph, so it holds only at the fixpoint.

pub(crate) mod analysis;
mod builtins;
pub(crate) mod calls;
pub(crate) mod cfg;
#[cfg(test)]
mod dense;
pub(crate) mod dominators;
mod evaluator;
pub(crate) mod graph;
pub(crate) mod liveness;
pub(crate) mod moves;
pub(crate) mod operation;
mod overwrites;
pub(crate) mod places;
pub(crate) mod problem;
pub(crate) mod reaching;
mod relevance;
pub(crate) mod sparse;
mod spine;
#[cfg(test)]
mod tests;
pub(crate) mod thrown;
mod values;
mod writes;
