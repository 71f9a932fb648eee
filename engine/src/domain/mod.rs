//! Abstract values, and what primitives do to the scalars in them.
//!
//! To add a domain of integers, implement [`IntegerDomain`] and hand it to [`Domain::with`]. The example `parity` does.
//!
//! Under `kinds` and `const` every operation here is monotone. That is why all solvers then reach the same fixpoint, in
//! whatever order they work.

mod arithmetic;
mod choice;
mod equivalence;
mod hazards;
mod integers;
mod measures;
mod memo;
mod numeric;
mod set;
mod transfer;
mod value;

pub use choice::{Domain, Factors};
pub(crate) use hazards::Risk;
pub use integers::{Constant, IntegerDomain, Interval, Product, Sign};
pub(crate) use measures::SEQUENCES;
pub(crate) use value::{Group, ObjectId, ObjectSet, Value, Values};

pub use crate::primitives::Operation;

#[cfg(test)]
mod tests;
