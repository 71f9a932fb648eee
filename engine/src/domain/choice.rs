//! Which domains an analysis uses.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use super::integers::{Constant, Factor, IntegerDomain};
use crate::ir::Kinds;

/// How much the analysis remembers about numbers, characters, strings and symbols.
///
/// Other choices are parsed, as in `"interval+set:3".parse()`, or built with [`Domain::with`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Only their kinds.
    Kinds,
    /// One constant of each kind, and a few symbols.
    #[default]
    Const,
    /// As `Const`, but integers and lengths go by a reduced product of integer domains, and comparisons narrow them.
    Numeric(Factors),
}

/// The domains of a reduced product, in order. Each list is stored once for the process, so this is cheap to copy.
#[derive(Clone, Copy)]
pub struct Factors(&'static [Factor]);

impl Domain {
    /// The most parts that a `set:N` may have.
    pub(crate) const MAX_WIDTH: usize = 32;
    /// Programs use small sets of symbols as enumerations, so these are worth keeping.
    const SYMBOLS: usize = 8;

    /// The reduced product of this and another domain. Reports show its name, but only built-in ones can be parsed back.
    #[must_use]
    pub fn with<D: IntegerDomain>(self) -> Self {
        self.with_set_of::<D>(1)
    }

    /// As [`Self::with`], keeping up to `width` elements of the other domain apart. The width is held to 1 to 32.
    #[must_use]
    pub fn with_set_of<D: IntegerDomain>(self, width: usize) -> Self {
        let new = Factor::of::<D>(width.clamp(1, Self::MAX_WIDTH));
        let mut factors = if self == Self::Const { vec![Factor::of::<Constant>(1)] } else { self.factors().to_vec() };
        if !factors.iter().any(|factor| factor.is_same(&new)) {
            factors.push(new);
        }
        Self::Numeric(Factors::stored(factors))
    }

    pub(crate) fn is_numeric(self) -> bool {
        matches!(self, Self::Numeric(_))
    }

    /// Whether it knows more of integers than constants, so that reports give their range.
    pub(crate) fn has_ranges(self) -> bool {
        self.factors().iter().any(|factor| factor.name != Constant::NAME)
    }

    pub(super) fn factors(self) -> &'static [Factor] {
        if let Self::Numeric(Factors(factors)) = self { factors } else { &[] }
    }

    /// How many literals of one kind a value keeps before it stands for the whole kind.
    pub(super) fn capacity(self, kind: Kinds) -> usize {
        let sets = self.factors().iter().filter(|factor| factor.name == Constant::NAME);
        let width = sets.map(|factor| factor.width).max().unwrap_or(1);
        match self {
            Self::Kinds => 0,
            Self::Numeric(_) if kind == Kinds::INTEGER => usize::MAX,
            _ if kind == Kinds::SYMBOL => width.max(Self::SYMBOLS),
            _ => width,
        }
    }
}

impl Factors {
    fn stored(factors: Vec<Factor>) -> Self {
        static STORED: Mutex<Vec<Factors>> = Mutex::new(Vec::new());
        let mut stored = STORED.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |Self(known): &Self| {
            known.len() == factors.len() && known.iter().zip(&factors).all(|(one, other)| one.is_same(other))
        };
        stored.iter().copied().find(is_it).unwrap_or_else(|| {
            let new = Self(factors.leak());
            stored.push(new);
            new
        })
    }
}

impl PartialEq for Factors {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Factors {}

impl fmt::Debug for Factors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Domain::Numeric(*self).to_string().fmt(f)
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |&Factor { name, width, .. }: &Factor| match (name, width) {
            (Constant::NAME, _) if width > 1 || self.factors().len() == 1 => format!("set:{width}"),
            (_, 1) => name.to_owned(),
            _ => format!("set:{width}:{name}"),
        };
        match self {
            Self::Kinds => f.pad("kinds"),
            Self::Const => f.pad("const"),
            Self::Numeric(Factors(factors)) => f.pad(&factors.iter().map(spell).collect::<Vec<_>>().join("+")),
        }
    }
}
