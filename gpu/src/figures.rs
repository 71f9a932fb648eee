//! What a run has measured.

use absdb_engine::Position;
use absdb_engine::matrix::{Gain, HostWork};
use serde::{Serialize, Serializer};

/// The size of a [`Run`](crate::Run) so far. Nothing here depends on the clock.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// The rows of the store.
    pub rows: u32,
    /// Its columns: 32 for kinds, and the rest for objects.
    pub columns: usize,
    /// The length of the reachability vector.
    pub nodes: usize,
    /// The entries of the static matrix from nodes to their effects.
    pub static_entries: usize,
    /// The entries of the dynamic matrix from rows to their rules.
    pub dynamic_entries: u64,
    /// How many parts the rows are split into.
    pub parts: usize,
    /// The rounds that had anything to do.
    pub rounds: u64,
    /// How often rounds were sent to the devices.
    pub submissions: u64,
    /// How often the dynamic matrix was defragmented.
    pub defragmentations: u64,
    /// How often the solver started again with larger buffers.
    pub regrowths: u64,
    /// What the host did.
    pub host: HostWork,
}

/// Where the time of a [`Run`](crate::Run) has gone. It serialises as fields that all end in `_ms`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Times {
    /// To encode the program.
    pub encode_ms: f64,
    /// To open the devices and compile the kernels.
    pub open_ms: f64,
    /// To allocate the matrices and run the rounds.
    pub rounds_ms: f64,
    /// In the host's passes.
    pub host_ms: f64,
    /// The share of `rounds_ms` in each kernel. There are none if they were not timed, or the device has no clock.
    #[serde(flatten, serialize_with = "as_fields")]
    pub kernels: Vec<KernelTime>,
}

/// The time in one kernel, over all rounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KernelTime {
    /// The kernel.
    pub name: &'static str,
    /// By the device's clock.
    pub time_ms: f64,
}

/// What one round added.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Round {
    /// Its number, from 1.
    pub number: u64,
    /// The bits of the store.
    pub bits: u64,
    /// The entries of the dynamic matrix.
    pub entries: u64,
    /// The nodes.
    pub nodes: usize,
    /// The user's forms at those nodes.
    pub reached: Vec<Position>,
    /// The user's variables among those bits.
    pub gains: Vec<Gain>,
    /// Whether the matrices then settled, and the host extended them.
    pub extended: bool,
    /// Whether this is the fixpoint.
    pub solved: bool,
}

fn as_fields<S: Serializer>(kernels: &[KernelTime], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(kernels.iter().map(|kernel| (format!("{}_ms", kernel.name), kernel.time_ms)))
}
