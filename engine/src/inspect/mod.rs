//! Read-only views of a [`Machine`](crate::Machine) and its [`Program`](crate::Program), for debuggers.
//!
//! No view changes the machine. Each gives plain data whose texts are not escaped for a terminal. Ids stay valid as
//! long as the program is the same. Views of the past are empty unless the machine records its history.

mod alarms;
mod blocks;
mod cfg;
mod chain;
mod change;
mod condition;
mod folded;
mod graph;
mod holder;
mod index;
mod julia_part;
mod listing;
mod names;
mod outline;
mod part;
mod place;
mod profile;
mod scope;
mod shapes;
mod signatures;
mod stack;
mod state;
mod store;
mod trace;
mod why;

pub use crate::lexeme::{Lexeme, lexemes};
pub use blocks::BlockView;
pub use chain::Link;
pub use change::Change;
pub use condition::Condition;
pub use folded::{Definition, Folded, FoldedFunction, Passage};
pub use graph::Graph;
pub use index::{AlarmIndex, StoreIndex, StoreRow};
pub use names::{LookupError, Variable};
pub use outline::{LineCoverage, Mention, Outline};
pub use place::Points;
pub use profile::FunctionProfile;
pub use scope::Local;
pub use signatures::{FunctionTypes, InferredType, Signature, Typed};
pub use stack::{Frame, Relation, StackFrame};
pub use state::StateView;
pub use store::{Binding, StoreEntry};
pub use why::Why;
