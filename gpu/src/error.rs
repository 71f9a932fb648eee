//! Why a solver or a matrix operation failed.

use std::fmt;

/// A failure. Whatever it happened to is of no further use, but a new start may succeed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The program cannot be encoded, or an argument does not fit. It says why.
    Invalid(String),
    /// There is no device to run on. It says why.
    NoAdapter(String),
    /// The matrices do not fit in the memory of the device, or of the host.
    OutOfMemory,
    /// The device was lost, or its driver refused the work. It has the driver's words.
    Device(String),
    /// The result failed the check against the semantics.
    Inconsistent,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(reason) | Self::NoAdapter(reason) => f.write_str(reason),
            Self::OutOfMemory => f.write_str("there is not enough memory for the matrices"),
            Self::Device(cause) => write!(f, "the device failed: {cause}"),
            Self::Inconsistent => f.write_str("the matrices settled on something that is not a fixpoint"),
        }
    }
}

impl std::error::Error for Error {}
