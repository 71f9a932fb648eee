//! The kinds of failure, which name alarms in reports, in flags and in comments.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The ways in which a program can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Failure {
    /// An argument is not of the kind that is needed.
    Type,
    /// A procedure gets the wrong number of arguments.
    Arity,
    /// Something other than a procedure is called.
    NotCallable,
    /// A variable is read where it has no definition.
    Unbound,
    /// An index or a size is out of range.
    Bounds,
    /// A division by zero.
    Division,
    /// An exception is raised.
    Raise,
    /// No method fits a call, or none of those that do is the most specific.
    Method,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Failure {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Type,
        Self::Arity,
        Self::NotCallable,
        Self::Unbound,
        Self::Bounds,
        Self::Division,
        Self::Raise,
        Self::Method,
    ];
}
