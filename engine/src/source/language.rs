//! The languages that absdb reads.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A language that absdb reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Language {
    /// R7RS-small, with common extensions.
    #[default]
    Scheme,
    /// Julia 1.11, with the most used parts of Base.
    Julia,
}

impl Language {
    /// The language that a file's name stands for: Julia for `.jl`, and Scheme for all else.
    pub fn of_path(path: &str) -> Self {
        let is_julia = path.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("jl"));
        if is_julia { Self::Julia } else { Self::Scheme }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scheme => "Scheme",
            Self::Julia => "Julia",
        })
    }
}
