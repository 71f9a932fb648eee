//! The coarsest view of a value: which kinds of thing it may be.

use bitflags::bitflags;

use crate::types::TypeId;

bitflags! {
    /// A set of kinds. Some are finer than the kinds that reports name.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Kinds: u32 {
        const TRUE = 1;
        const FALSE = 1 << 1;
        const INTEGER = 1 << 2;
        const RATIONAL = 1 << 3;
        const REAL = 1 << 4;
        const COMPLEX = 1 << 5;
        /// What other implementations keep exact. It never appears without `COMPLEX`.
        const EXACT_COMPLEX = 1 << 6;
        const CHAR = 1 << 7;
        const STRING = 1 << 8;
        const SYMBOL = 1 << 9;
        const NULL = 1 << 10;
        const PAIR = 1 << 11;
        const VECTOR = 1 << 12;
        const BYTEVECTOR = 1 << 13;
        const PROCEDURE = 1 << 14;
        const RECORD = 1 << 15;
        const TEXT_IN = 1 << 16;
        const TEXT_OUT = 1 << 17;
        const BYTES_IN = 1 << 18;
        const BYTES_OUT = 1 << 19;
        const EOF = 1 << 20;
        const VOID = 1 << 21;
        /// No values or several, on their way to `call-with-values`.
        const VALUES = 1 << 22;
        /// The machine's own: a stack frame, or the origin of an exception.
        const CONTROL = 1 << 23;
        /// From unknown code, and so possibly of any kind.
        const ANY = 1 << 24;
    }
}

impl Kinds {
    pub const BOOLEAN: Self = Self::TRUE.union(Self::FALSE);
    pub const EXACT_REAL: Self = Self::INTEGER.union(Self::RATIONAL);
    pub const ANY_REAL: Self = Self::EXACT_REAL.union(Self::REAL);
    pub const ANY_COMPLEX: Self = Self::COMPLEX.union(Self::EXACT_COMPLEX);
    pub const NUMBER: Self = Self::ANY_REAL.union(Self::ANY_COMPLEX);
    pub const LIST: Self = Self::PAIR.union(Self::NULL);
    pub const INPUT: Self = Self::TEXT_IN.union(Self::BYTES_IN);
    pub const OUTPUT: Self = Self::TEXT_OUT.union(Self::BYTES_OUT);
    pub const PORT: Self = Self::INPUT.union(Self::OUTPUT);
    /// The kinds that have one value each.
    pub const UNIT: Self = Self::BOOLEAN.union(Self::NULL).union(Self::EOF).union(Self::VOID);
    /// What `read` can give, besides pairs and vectors.
    pub const SIMPLE_DATUM: Self = Self::BOOLEAN
        .union(Self::NUMBER)
        .union(Self::CHAR)
        .union(Self::STRING)
        .union(Self::SYMBOL)
        .union(Self::NULL)
        .union(Self::BYTEVECTOR);

    const REPORTED: [(Self, &'static str); 19] = [
        (Self::ANY, "any"),
        (Self::TRUE, "true"),
        (Self::FALSE, "false"),
        (Self::INTEGER, "integer"),
        (Self::RATIONAL, "rational"),
        (Self::REAL, "real"),
        (Self::ANY_COMPLEX, "complex"),
        (Self::CHAR, "char"),
        (Self::STRING, "string"),
        (Self::SYMBOL, "symbol"),
        (Self::NULL, "null"),
        (Self::PAIR, "pair"),
        (Self::VECTOR, "vector"),
        (Self::BYTEVECTOR, "bytevector"),
        (Self::PROCEDURE, "procedure"),
        (Self::RECORD, "record"),
        (Self::PORT, "port"),
        (Self::EOF, "eof"),
        (Self::VOID.union(Self::VALUES), "void"),
    ];

    const SPOKEN: [(Self, &'static str); 15] = [
        (Self::NUMBER, "number"),
        (Self::ANY_REAL, "real number"),
        (Self::BOOLEAN, "boolean"),
        (Self::LIST, "list"),
        (Self::PORT, "port"),
        (Self::INPUT, "input port"),
        (Self::OUTPUT, "output port"),
        (Self::TEXT_IN, "textual input port"),
        (Self::TEXT_OUT, "textual output port"),
        (Self::BYTES_IN, "binary input port"),
        (Self::BYTES_OUT, "binary output port"),
        (Self::VALUES, "multiple values"),
        (Self::TRUE, "#t"),
        (Self::FALSE, "#f"),
        (Self::NULL, "()"),
    ];

    /// Julia's `#undef`.
    pub const UNASSIGNED: Self = Self::EOF;
    /// The Julia types whose values are the machine's scalars.
    pub const SCALAR_TYPES: [(Self, TypeId); 7] = [
        (Self::VOID, TypeId::NOTHING),
        (Self::BOOLEAN, TypeId::BOOL),
        (Self::INTEGER, TypeId::INT),
        (Self::REAL, TypeId::FLOAT),
        (Self::CHAR, TypeId::CHAR),
        (Self::STRING, TypeId::STRING),
        (Self::SYMBOL, TypeId::SYMBOL),
    ];

    /// The kinds of the values of a Julia type, if they are scalars.
    pub fn of_type(ty: TypeId) -> Option<Self> {
        Self::SCALAR_TYPES.into_iter().find(|(_, scalar)| *scalar == ty).map(|(kinds, _)| kinds)
    }

    /// The kinds that a value of these kinds may turn out to have: unknown code can give anything.
    pub fn possible(self) -> Self {
        if self.contains(Self::ANY) { self | !Self::CONTROL } else { self }
    }

    /// The names that reports give these kinds.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::REPORTED.into_iter().filter(move |(kinds, _)| self.intersects(*kinds)).map(|(_, name)| name)
    }

    /// The fewest everyday words that cover exactly these kinds.
    pub fn words(mut self) -> Vec<&'static str> {
        if self.contains(Self::COMPLEX) {
            self |= Self::EXACT_COMPLEX;
        }
        let mut words = Vec::new();
        for (kinds, word) in Self::SPOKEN {
            if self.contains(kinds) {
                self -= kinds;
                words.push(word);
            }
        }
        self.names().chain(words).collect()
    }

    /// How a message names the kinds that a primitive wants: "a pair", "an integer".
    pub fn wanted(self) -> String {
        let words = if self == Self::INTEGER | Self::REAL { vec!["integer"] } else { self.words() };
        let article = |word: &str| match word.as_bytes() {
            b"complex" => "a complex number".to_owned(),
            b"rational" => "a fraction".to_owned(),
            b"real" => "an inexact number".to_owned(),
            b"void" => "an unspecified value".to_owned(),
            [b'a' | b'e' | b'i' | b'o' | b'u', ..] => format!("an {word}"),
            [b'#' | b'(', ..] => word.to_owned(),
            _ => format!("a {word}"),
        };
        words.into_iter().map(article).collect::<Vec<_>>().join(" or ")
    }
}
