//! What a user can choose about an analysis, and the names of the choices.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::alloc::{AllocSpec, SettingError};
use crate::domain::Domain;
use crate::source::Language;

/// The choices that define an analysis.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// Which calls are told apart.
    pub alloc: AllocSpec,
    /// Which returns are told apart.
    pub kont: Kont,
    /// What is remembered about scalars.
    pub domain: Domain,
    /// How the fixpoint is reached.
    pub solver: Solver,
}

/// How continuations get their addresses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kont {
    /// By the callee's entry configuration. Every return goes to just the calls that it belongs to.
    #[default]
    P4f,
    /// By the configurations of both callee and caller. As precise as `P4f`, with more states.
    Aac,
    /// By the callee alone.
    Mono,
}

/// How the fixpoint is reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// A store for each state: the most precise, and exponential.
    Naive,
    /// `Naive`, with abstract garbage collection.
    NaiveGc,
    /// One store, and every state runs again in each round.
    Widened,
    /// Only successors run again, and only under a newer store.
    Frontier,
    /// `Frontier`, with logs of writes in place of whole stores.
    Deltas,
    /// `Deltas`, with the values of a variable moved together.
    Lazy,
    /// `Lazy`, with straight-line code run in one step.
    Compiled,
    /// One store updated in place, and standing flows.
    #[default]
    Fast,
    /// 0-CFA as matrices, on one thread. The crate `absdb-gpu` solves them whole; a machine that steps uses `Fast`.
    Matrix,
    /// `Matrix`, on a graphics card.
    Gpu,
}

impl Settings {
    /// The only analysis that the matrix solvers do: `0cfa` and `kinds`.
    pub fn for_matrices(solver: Solver) -> Self {
        Self { domain: Domain::Kinds, solver, ..Self::default() }
    }
}

impl Solver {
    /// Whether it is `Matrix` or `Gpu`.
    pub fn uses_matrices(self) -> bool {
        matches!(self, Self::Matrix | Self::Gpu)
    }

    pub(super) fn accept(self, language: Language) -> Result<(), SettingError> {
        if self.uses_matrices() && language != Language::Scheme {
            let message = format!("the solvers gpu and matrix work only on Scheme, and this program is in {language}");
            return Err(SettingError::new(message, 0..0, Vec::new()));
        }
        Ok(())
    }
}

/// Gives a setting its names: for parsing, printing, serde and help.
macro_rules! named {
    ($setting:ident, $noun:literal, $($variant:ident $name:literal $purpose:literal,)*) => {
        impl $setting {
            /// The name of each choice, and what it is good for.
            pub fn choices() -> Vec<(&'static str, &'static str)> {
                vec![$(($name, $purpose)),*]
            }
        }

        impl fmt::Display for $setting {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name),* })
            }
        }

        impl FromStr for $setting {
            type Err = SettingError;

            fn from_str(text: &str) -> Result<Self, SettingError> {
                match text {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(SettingError::new(
                        format!("there is no {} called `{text}`", $noun),
                        0..text.len(),
                        vec![$($name.to_owned()),*],
                    )),
                }
            }
        }

        impl Serialize for $setting {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $setting {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
            }
        }
    };
}

named! {
    Kont, "continuation allocator",
    P4f "p4f" "exact returns at no extra cost",
    Aac "aac" "exact returns with more states, to compare with",
    Mono "mono" "one address for each function, so returns merge",
}

named! {
    Solver, "solver",
    Naive "naive" "a store for each state: the most precise, and exponential",
    NaiveGc "naive-gc" "naive, with abstract garbage collection",
    Widened "widened" "one store, and every state runs again in each round",
    Frontier "frontier" "only successors run again, and only under a newer store",
    Deltas "deltas" "frontier, with logs of writes in place of whole stores",
    Lazy "lazy" "deltas, with the values of a variable moved together",
    Compiled "compiled" "lazy, with straight-line code run in one step",
    Fast "fast" "one store updated in place, and standing flows",
    Matrix "matrix" "0cfa and kinds as sparse matrices, on one thread",
    Gpu "gpu" "matrix, on a graphics card",
}
