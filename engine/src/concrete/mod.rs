//! The real interpreter. It runs the IR that the analysis reads, and so is the standard that the analysis is held to.
//!
//! A run never uses the native stack for the program's calls, and reaches the outside only through its [`Host`].

mod call;
mod constants;
mod control;
mod equality;
mod fault;
mod fold;
mod heap;
mod host;
mod interpreter;
mod julia;
mod meanings;
mod port;
mod print;
mod records;
mod run;
mod scene;
mod shortcut;
mod stack;
mod value;

pub(crate) use fold::fold;
pub(crate) use heap::{CellId, Heap};
pub use host::{Host, MemoryHost};
pub(crate) use run::run;
pub(crate) use scene::Scene;
pub(crate) use value::Value;

use crate::ir::{Code, MethodId, Point, Var};
use crate::primitives::Failure;
use crate::source::Position;
use crate::types::TypeId;

/// How a real run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It reached the end. This is the last form's value as `write` prints it, cut short if it is very long.
    Finished(String),
    /// It called `exit`, with this status.
    Exited(i32),
    /// An error went uncaught.
    #[non_exhaustive]
    Failed {
        /// Where. A failure inside a library procedure is placed at the user's call.
        at: Position,
        /// Which kind of failure.
        kind: Failure,
        /// What went wrong, in one line.
        message: String,
        /// The likely fix.
        help: Option<String>,
    },
    /// The host interrupted it.
    Stopped,
}

/// Watches a real run. The interpreter is compiled for each observer, so `()` costs nothing.
pub(crate) trait Observer {
    /// The instruction at `point` is about to run.
    fn reached(&mut self, _point: Point, _scene: &Scene, _code: &Code) {}

    /// A variable was bound or assigned.
    fn bound(&mut self, _var: Var, _value: Value, _heap: &Heap, _code: &Code) {}

    /// The instruction at `point` is about to call `callee`, which may not be a procedure.
    fn called(&mut self, _point: Point, _callee: Value, _heap: &Heap, _code: &Code) {}

    /// Dispatch has chosen a method for the call at `point`.
    fn dispatched(&mut self, _point: Point, _method: MethodId, _code: &Code) {}

    /// The type that the analysis infers for the items of an iterator, under the user's call at `site`.
    fn item_type(&mut self, _site: Point, _iterator: TypeId) -> Option<TypeId> {
        None
    }

    /// Under the user's call at `point`, a port has failed in a way that reports take for granted it does not.
    fn broke_premise(&mut self, _point: Point) {}

    /// Garbage has just been freed.
    fn collected(&mut self, _heap: &Heap) {}

    /// The last form gave `value`.
    fn finished(&mut self, _value: Value, _heap: &Heap, _code: &Code) {}

    /// The program has ended. What runs after this only puts its error into words.
    fn is_over(&mut self) {}

    /// An error went uncaught. Running out of memory is not reported here.
    fn failed(&mut self, _point: Point, _failure: Failure, _message: &str) {}
}

impl Observer for () {}
