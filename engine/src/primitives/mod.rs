//! The primitives, as data.
//!
//! A row says what a primitive takes, what it gives, how it can fail, and what it allocates, reads and writes. The
//! real meaning of a primitive must stay within its row.

mod misuse;
mod reflection;
mod rules;
mod table;
mod table_builtins;
mod table_numbers;
mod table_scalars;
mod table_text;

use std::sync::LazyLock;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

pub(crate) use misuse::Misuse;
pub(crate) use reflection::{Reflection, Selection, missing, select};
pub(crate) use table_builtins::Builtin;

pub use crate::source::Failure;
pub use rules::Operation;
pub(crate) use rules::{Rule, rule};

use crate::ir::{Kinds, PrimitiveId};

#[derive(Clone, Copy)]
pub(crate) struct Primitive {
    pub name: &'static str,
    /// The kinds of the required arguments, and then of the optional ones.
    pub parameters: &'static [Kinds],
    pub required: usize,
    /// The kinds of any further arguments.
    pub rest: Option<Kinds>,
    pub meaning: Meaning,
    /// How a call can fail even though its arguments are of the right kinds.
    pub hazards: &'static [Hazard],
    /// Whether a call on literals may be worked out ahead of time.
    pub pure: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    /// Gives a value of these kinds, none of which has parts that the analysis tracks.
    Gives(Kinds),
    /// Can be true of a value of the kinds `yes`, and false of one of the kinds `no`.
    Test {
        yes: Kinds,
        no: Kinds,
    },
    Same(Equivalence),
    /// Combines numbers two at a time.
    Arithmetic(Operator),
    /// The result for an integer, a rational, a real, an inexact complex and an exact complex first argument.
    Map([Kinds; 5]),
    /// As `Map`, where implementations differ on the exactness of the result. Every argument counts.
    Approximate([Kinds; 5]),
    Rectangular,
    /// Follows the `a`s and `d`s of the name, from right to left.
    Path,
    Cons,
    SetCar,
    SetCdr,
    List,
    /// Walks a proper list whose elements are of these kinds.
    Walk {
        elements: Kinds,
        gives: Kinds,
    },
    Vector,
    MakeVector,
    /// A vector whose elements the library will write before anything reads them.
    BlankVector,
    VectorLength,
    VectorRef,
    VectorSet,
    /// Gives a fresh datum of any shape, or the end of file.
    Read,
    /// Closes a port.
    Close,
    Values,
    /// Gives its first argument.
    Identity,
    Control(Control),
    Builtin(Builtin),
}

/// The primitives that call, return or raise in their own way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Control {
    Apply,
    ApplyValues,
    Continuation,
    Handler,
    WithHandler,
    Fault,
    Signal,
    Eval,
    /// Hands the arguments that are of these kinds to unknown code.
    Escape(Kinds),
    CallEscaped,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equivalence {
    Eq,
    Eqv,
    Equal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Multiply,
    Divide,
    /// Picks one of its operands, or combines integers into an integer. Inexactness is contagious.
    Select,
    /// As `Select`, where an exact zero operand may make the result an exact zero.
    Integral,
    Power,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Hazard {
    /// An index or a range may not fit a string or a bytevector.
    Index,
    /// An index into a string of UTF-8 may be inside a character.
    Boundary,
    /// The argument at this place, if given, must be an integer within these bounds.
    Within(usize, i64, i64),
    /// A divisor may be an exact zero.
    ExactZero,
    /// The second argument may be any zero.
    Zero,
    /// The least `Int64` may be divided by -1.
    Overflow,
    /// An inexact argument may not be a whole number.
    Fraction,
    /// An inexact argument may be infinite, NaN or complex.
    NotFinite,
    /// Some values of the right kind are wrong all the same, for this reason.
    Value(&'static str),
    /// A file may be missing or out of reach.
    File,
    /// The text of a port that is given may be malformed.
    Malformed,
    /// A port may be closed or broken. Reports state that none is, as a premise.
    Port,
}

/// The most elements that a vector, string or bytevector may have.
pub(crate) const MAX_LENGTH: i64 = 1 << 31;
/// No address space holds a longer vector or string of Julia's. So adding a little to a length never wraps.
pub(crate) const MAX_JULIA_LENGTH: i64 = 1 << 56;

const TABLES: [&[Primitive]; 5] =
    [table::ROWS, table_numbers::ROWS, table_text::ROWS, table_scalars::ROWS, table_builtins::ROWS];

pub(crate) fn all() -> impl Iterator<Item = (PrimitiveId, &'static Primitive)> {
    TABLES.into_iter().flatten().enumerate().map(|(index, row)| (PrimitiveId::new(index), row))
}

pub(crate) fn find(name: &str) -> Option<PrimitiveId> {
    static BY_NAME: LazyLock<FxHashMap<&str, PrimitiveId>> = LazyLock::new(|| {
        let mut by_name = FxHashMap::default();
        by_name.reserve(TABLES.iter().map(|table| table.len()).sum());
        by_name.extend(all().map(|(id, row)| (row.name, id)));
        by_name
    });
    BY_NAME.get(name).copied()
}

pub(crate) fn row(id: PrimitiveId) -> &'static Primitive {
    let mut index = id.index();
    for table in TABLES {
        match table.get(index) {
            Some(row) => return row,
            None => index -= table.len(),
        }
    }
    unreachable!("an id names a row")
}

impl Meaning {
    /// Whether the domain alone says what the primitive gives.
    pub fn is_scalar(self) -> bool {
        use Meaning::{Approximate, Arithmetic, Gives, Map, Rectangular, Same, Test};
        matches!(self, Gives(_) | Test { .. } | Same(_) | Arithmetic(_) | Map(_) | Approximate(_) | Rectangular)
    }
}

impl Primitive {
    pub fn accepts(&self, count: usize) -> bool {
        count >= self.required && (self.rest.is_some() || count <= self.parameters.len())
    }

    /// The kinds that the argument at `index` must have.
    pub fn parameter(&self, index: usize) -> Kinds {
        self.parameters.get(index).copied().or(self.rest).unwrap_or_default()
    }

    /// Whether the value of the argument at `index` matters, or it is merely passed on.
    pub fn looks_at(&self, index: usize) -> bool {
        !self.parameter(index).is_all() || self.pure || matches!(self.meaning, Meaning::Test { .. } | Meaning::Same(_))
    }

    /// For `car`, `cadr` and their kin: whether each step takes the car, in the order in which they are taken.
    pub fn path(&self) -> impl ExactSizeIterator<Item = bool> + use<> {
        self.name.as_bytes()[1..self.name.len() - 1].iter().rev().map(|&letter| letter == b'a')
    }

    /// Whether a call may run other code, or write to a pair or a vector.
    pub fn has_effects(&self) -> bool {
        matches!(self.meaning, Meaning::Control(_) | Meaning::SetCar | Meaning::SetCdr | Meaning::VectorSet)
    }

    const fn new(name: &'static str, parameters: &'static [Kinds], meaning: Meaning) -> Self {
        Self { name, parameters, required: parameters.len(), rest: None, meaning, hazards: &[], pure: false }
    }

    /// Makes the last `count` parameters optional.
    const fn optional(mut self, count: usize) -> Self {
        self.required -= count;
        self
    }

    const fn rest(mut self, kinds: Kinds) -> Self {
        self.rest = Some(kinds);
        self
    }

    const fn unless(mut self, hazards: &'static [Hazard]) -> Self {
        self.hazards = hazards;
        self
    }

    const fn pure(mut self) -> Self {
        self.pure = true;
        self
    }
}

impl Hazard {
    pub fn failure(self) -> Failure {
        match self {
            Self::Index | Self::Boundary | Self::Within(..) => Failure::Bounds,
            Self::ExactZero | Self::Zero | Self::Overflow => Failure::Division,
            Self::Fraction | Self::NotFinite | Self::Value(_) => Failure::Type,
            Self::File | Self::Malformed | Self::Port => Failure::Raise,
        }
    }
}

const ALL: Kinds = Kinds::all();

const fn gives(name: &'static str, parameters: &'static [Kinds], result: Kinds) -> Primitive {
    Primitive::new(name, parameters, Meaning::Gives(result))
}

/// A predicate that is true of exactly the values of some kinds.
const fn is(name: &'static str, kinds: Kinds) -> Primitive {
    Primitive::new(name, &[ALL], Meaning::Test { yes: kinds, no: kinds.complement() })
}

/// A predicate that is true of all values of the kinds `always`, and of some of the kinds `sometimes`.
const fn may_be(name: &'static str, always: Kinds, sometimes: Kinds) -> Primitive {
    Primitive::new(name, &[ALL], Meaning::Test { yes: always.union(sometimes), no: always.complement() }).pure()
}
