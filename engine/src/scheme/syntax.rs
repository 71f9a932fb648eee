//! Data as the reader finds them, each with its place in the source. They live in an arena and never change.

use bumpalo::Bump;

use crate::ir::Literal;
use crate::number::Number;
use crate::source::{Span, Symbol};

#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub datum: Datum<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Datum<'a> {
    Boolean(bool),
    Char(char),
    Int(i64),
    Real(f64),
    /// Any other number, as text that [`Number::parse`] accepts.
    Number(&'a str),
    String(&'a str),
    Symbol(Symbol),
    /// `#:name`: a symbol that evaluates to itself.
    Keyword(Symbol),
    /// A proper list, which may be empty.
    List(&'a [Syntax<'a>]),
    /// An improper list: at least one element, and last the tail, which is not a list.
    Dotted(&'a [Syntax<'a>]),
    Vector(&'a [Syntax<'a>]),
    Bytevector(&'a [u8]),
    /// `#0=datum`. The number is the label's offset in the source, so no two labels share one.
    Labelled(u32, &'a Syntax<'a>),
    /// `#0#`: the [`Datum::Labelled`] with this number, which starts earlier in the same outermost datum.
    Reference(u32),
}

impl<'a> Syntax<'a> {
    pub fn symbol(&self) -> Option<Symbol> {
        match self.datum {
            Datum::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&'a [Self]> {
        match self.datum {
            Datum::List(items) => Some(items),
            _ => None,
        }
    }

    /// The elements before the dot, and what follows it. Anything but a list is all tail.
    pub fn split_tail(&self) -> (&'a [Self], Option<Self>) {
        match self.datum {
            Datum::List(items) => (items, None),
            Datum::Dotted([items @ .., tail]) => (items, Some(*tail)),
            _ => (&[], Some(*self)),
        }
    }
}

impl<'a> Datum<'a> {
    /// The list of `items` that ends in `tail`.
    pub fn with_tail(items: &[Syntax<'a>], tail: Syntax<'a>, arena: &'a Bump) -> Self {
        let join = |rest: &[Syntax<'a>]| -> &'a [Syntax<'a>] {
            let item = |at: usize| if at < items.len() { items[at] } else { rest[at - items.len()] };
            arena.alloc_slice_fill_with(items.len() + rest.len(), item)
        };
        match tail.datum {
            datum if items.is_empty() => datum,
            Self::List(rest) => Self::List(join(rest)),
            Self::Dotted(rest) => Self::Dotted(join(rest)),
            _ => Self::Dotted(join(&[tail])),
        }
    }

    /// The value of a datum without parts.
    pub fn literal(self) -> Option<Literal> {
        Some(match self {
            Self::Boolean(truth) => Literal::Boolean(truth),
            Self::Char(c) => Literal::Char(c),
            Self::Int(n) => Literal::Number(Number::Int(n)),
            Self::Real(x) => Literal::Number(Number::Real(x)),
            Self::Number(text) => Literal::Number(Number::parse(text, 10)?),
            Self::String(text) => Literal::String(text.into()),
            Self::Symbol(symbol) | Self::Keyword(symbol) => Literal::Symbol(symbol),
            Self::List([]) => Literal::Null,
            _ => return None,
        })
    }
}
