//! Holds a finished analysis against a real run of the same program.
//!
//! Every value that the run binds, in the library and in temporaries too, every procedure that it calls, its result and
//! its uncaught error must have been predicted, and it must not get past a certain alarm. Every equality that
//! environment analysis claims must hold.

mod equalities;
mod facts;
mod heap;
mod prediction;
#[cfg(test)]
mod tests;
mod tightness;
mod witness;

use serde::Serialize;

pub use tightness::{Share, Tightness};

use crate::bindings::Claims;
use crate::concrete::{self, Host, Outcome};
use crate::machine::Machine;
use crate::source::Position;
use witness::Witness;

/// How an analysis fared against a real run. It serialises to the JSON of `absdb verify`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The first thing that the run did and the analysis had not predicted.
    pub miss: Option<Miss>,
    /// Where a port failed against the report's premises. What the run did after that was not checked.
    pub broken_premise: Option<Position>,
    /// How the run ended.
    #[serde(skip)]
    pub outcome: Outcome,
    /// How many bindings and assignments were checked.
    pub bindings: u64,
    /// How many calls were checked.
    pub calls: u64,
    /// How many times an equality that environment analysis claims was checked.
    pub equalities: u64,
    /// How many reads of a variable were checked against what flow analysis says of it there.
    pub flow_facts: u64,
    /// How many times the real heap was checked against what shape analysis says of it.
    pub heaps: u64,
    /// The number of instructions after which the heap was no longer checked, if the run was longer than that.
    pub heaps_until: Option<u32>,
    /// How much of what was predicted really happened.
    pub tightness: Tightness,
}

/// Something that really happened and was not predicted. It shows a fault in absdb, not in the program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// Where. What happens inside a library procedure is placed at the user's call.
    pub at: Position,
    /// What is at fault: a variable's name, `the result`, `the callee` and so on.
    pub subject: String,
    /// What it really was.
    pub actual: String,
    /// What the analysis had predicted.
    pub predicted: String,
}

impl std::fmt::Display for Miss {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} was {}, but the analysis predicted {}", self.subject, self.actual, self.predicted)
    }
}

impl Machine {
    /// Runs the program for real and checks all that it does. There is no verdict, and no run, before the fixpoint.
    pub fn verify(&self, host: &mut dyn Host) -> Option<Verdict> {
        self.is_done().then(|| verify(self, &Claims::of(self), host))
    }
}

fn verify(machine: &Machine, claims: &Claims, host: &mut dyn Host) -> Verdict {
    let mut witness = Witness::new(machine, claims);
    let outcome = concrete::run(&claims.program, host, &mut witness);
    witness.verdict(outcome)
}
