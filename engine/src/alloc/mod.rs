//! Allocators: which calls the analysis tells apart.
//!
//! An allocator picks the [`Context`] in which a function runs, and each binding and object gets an address in that
//! context. Every choice is sound, so an allocator can be replaced in the middle of a run. The analysis ends as long as
//! the allocator makes finitely many contexts, whatever contexts it is handed.
//!
//! An allocator from outside this crate is named with [`AllocSpec::custom`].

mod arguments;
mod closure;
mod concrete;
mod context;
mod environment;
mod history;
mod monovariant;
mod object;
mod overrides;
mod product;
mod random;
mod spec;
mod splitting;
mod stack;
mod store;
mod styles;
#[cfg(test)]
mod tests;

pub(crate) use context::ClassOf;
pub use context::{Class, Context, Function, Mark, Site};
pub(crate) use spec::pieces;
pub use spec::{AllocSpec, SettingError};

/// A style of polyvariance. Each method must depend on its arguments alone, since going back runs steps again.
pub trait Allocator {
    /// The context in which the callee runs. It is not asked for primitives or library procedures.
    fn enter(&self, call: &Call) -> Context;

    /// The context once `function` has returned at `site`.
    fn leave(&self, _function: Function, _site: Site, context: &Context) -> Context {
        context.clone()
    }

    /// The context in which the caller goes on.
    fn resume(&self, returned: &Return) -> Context {
        returned.caller_context.clone()
    }

    /// The context of the next round of a loop in `function`, or of a library procedure that it calls. `serial` is
    /// unique to the state that asks.
    fn repeat(&self, _function: Function, _serial: u32, context: &Context) -> Context {
        context.clone()
    }

    /// How the things that `function` makes get their addresses.
    fn place(&self, _function: Function, what: Slot) -> Placement {
        what.usual_placement()
    }

    /// How the argument at `index` is taken apart. [`Self::enter`] is asked once for each combination of parts, and
    /// each context receives only its own.
    fn split(&self, _callee: Function, _index: usize) -> Split {
        Split::No
    }

    /// Whether [`Call::captured`] is wanted.
    fn reads_environment(&self) -> bool {
        false
    }
}

/// A call of one of the program's functions.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Call<'a> {
    /// The application.
    pub site: Site,
    /// The function that is called.
    pub callee: Function,
    /// How many right-hand sides of `let` and `define` enclose the callee.
    pub let_depth: u32,
    /// The caller's context.
    pub context: &'a Context,
    /// The context in which the closure was made, if closures are placed by context.
    pub closure_context: &'a Context,
    /// The part of each argument that this call is for.
    pub arguments: &'a [Argument],
    /// For each captured variable, the latest call in the context of its address.
    pub captured: &'a [Site],
    /// A number unique to the calling state.
    pub serial: u32,
}

/// A return to one caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Return<'a> {
    /// The function that waits.
    pub caller: Function,
    /// The function that returns.
    pub callee: Function,
    /// The caller's context when it made the call.
    pub caller_context: &'a Context,
    /// What [`Allocator::leave`] gave.
    pub callee_context: &'a Context,
}

/// One part of an argument, as [`Allocator::split`] asked for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Argument {
    /// All of it.
    Unsplit,
    /// Its values of one type.
    Type(Class),
    /// One abstract object.
    Object {
        /// Where the object was made.
        site: Site,
        /// The context in which it was made.
        context: Context,
    },
}

/// How an argument is taken apart, from coarsest to finest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Split {
    /// Not at all.
    No,
    /// One part for each type.
    ByType,
    /// One part for each object, and for each type among the other values.
    ByObject,
}

/// Something that needs an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slot {
    /// A binding.
    Variable,
    /// A pair, vector or record.
    Object,
    /// A closure.
    Closure,
}

/// How many addresses something gets, from fewest to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Placement {
    /// One, which it shares with all others that are placed so.
    Shared,
    /// One of its own.
    Monovariant,
    /// One in each context.
    ByContext,
}

impl Slot {
    /// A closure is already told apart by the addresses that it captures.
    pub(crate) fn usual_placement(self) -> Placement {
        if self == Self::Closure { Placement::Monovariant } else { Placement::ByContext }
    }
}
