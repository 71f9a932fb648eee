//! Inequalities between two terms, each with a constant added.

use cranelift_entity::packed_option::ReservedValue;

use crate::ir::{Atom, Code, Constant, Literal, Var};
use crate::number::Number;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    Zero,
    /// What a variable holds.
    Value(Var),
    /// The length of what it holds. That of a Julia string counts bytes.
    Length(Var),
}

#[derive(Clone, Copy)]
pub struct Side {
    pub term: Term,
    pub offset: i128,
    /// Whether it may be taken for an exact integer. If not, a goal claims that it is one.
    pub is_integer: bool,
}

/// That `low` is at most `high`, where both are exact integers; or that two numbers of any kind differ.
#[derive(Clone, Copy)]
pub struct Goal {
    pub low: Side,
    pub high: Side,
    pub is_apart: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Low,
    High,
}

/// Stands for what a tail call gives, which has no name.
pub fn tail_result() -> Var {
    Var::reserved_value()
}

impl Term {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Zero => None,
            Self::Value(var) | Self::Length(var) => Some(var),
        }
    }
}

impl Side {
    pub const ZERO: Self = Self::constant(0);

    pub const fn constant(n: i64) -> Self {
        Self { term: Term::Zero, offset: n as i128, is_integer: true }
    }

    pub fn of(term: Term) -> Self {
        Self { term, offset: 0, is_integer: !matches!(term, Term::Value(_)) }
    }

    /// There is none for a constant that is no exact integer.
    pub fn value(code: &Code, atom: Atom) -> Option<Self> {
        let Atom::Constant(constant) = atom else { return atom.var().map(Term::Value).map(Self::of) };
        match code.constants[constant] {
            Constant::Literal(Literal::Number(Number::Int(n))) => Some(Self::constant(n)),
            _ => None,
        }
    }

    pub fn length(code: &Code, atom: Atom) -> Option<Self> {
        let Atom::Constant(constant) = atom else { return atom.var().map(Term::Length).map(Self::of) };
        let length = match &code.constants[constant] {
            Constant::Literal(Literal::String(text)) if code.features.julia => text.len(),
            Constant::Literal(Literal::String(text)) => text.chars().count(),
            Constant::Vector(elements) => elements.len(),
            Constant::Bytevector(bytes) => bytes.len(),
            _ => return None,
        };
        Some(Self::constant(length as i64))
    }

    pub fn as_integer(self) -> Self {
        Self { is_integer: true, ..self }
    }

    pub fn plus(self, offset: i128) -> Self {
        Self { offset: self.offset + offset, ..self }
    }

    /// The same side, where its variable is a copy of `source`.
    pub fn copied_from(self, code: &Code, source: Atom) -> Option<Self> {
        let side =
            if let Term::Length(_) = self.term { Self::length(code, source) } else { Self::value(code, source) }?;
        Some(Self { is_integer: side.is_integer || self.is_integer, ..side.plus(self.offset) })
    }
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Low, Self::High];

    pub fn other(self) -> Self {
        if self == Self::Low { Self::High } else { Self::Low }
    }
}

impl Goal {
    pub fn at_most(low: Side, high: Side) -> Self {
        Self { low, high, is_apart: false }
    }

    pub fn less(low: Side, high: Side) -> Self {
        Self::at_most(low.plus(1), high)
    }

    pub fn apart(low: Side, high: Side) -> Self {
        Self { low, high, is_apart: true }
    }

    /// That `side` can stand in for `own` at one end of a goal: it is at least as hard to prove.
    pub fn stands_in(end: End, own: Side, side: Side) -> Self {
        if end == End::Low { Self::at_most(own, side) } else { Self::at_most(side, own) }
    }

    pub fn side(self, end: End) -> Side {
        if end == End::Low { self.low } else { self.high }
    }

    pub fn with(self, end: End, side: Side) -> Self {
        if end == End::Low { Self { low: side, ..self } } else { Self { high: side, ..self } }
    }

    /// Puts `side` in place of the term at one end, and keeps that end's offset.
    pub fn with_term(self, end: End, side: Side) -> Self {
        self.with(end, side.plus(self.side(end).offset))
    }

    /// How far the low term may lie above the high one.
    pub fn slack(self) -> i128 {
        self.high.offset - self.low.offset
    }

    pub fn terms(self) -> [Term; 2] {
        [self.low.term, self.high.term]
    }

    pub fn vars(self) -> impl Iterator<Item = Var> {
        self.terms().into_iter().filter_map(Term::var)
    }

    /// The same goal before some variables became copies. `source` says of what, for each that did.
    pub fn before_copies(self, code: &Code, source: impl Fn(Var) -> Option<Atom>) -> Option<Self> {
        let before = |side: Side| side.term.var().and_then(&source).map_or(Some(side), |it| side.copied_from(code, it));
        Some(Self { low: before(self.low)?, high: before(self.high)?, ..self })
    }
}
