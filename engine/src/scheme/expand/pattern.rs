//! The left side of a macro's rule: compiling it, and matching a form against it.

use std::ops::Range;

use super::names::Viewpoint;
use super::rules::RuleScope;
use super::{Expander, Result};
use crate::scheme::syntax::{Datum, Syntax};
use crate::source::{Error, Span, Symbol};

pub enum Pattern<'a> {
    Wildcard,
    Variable(usize),
    Literal(Symbol),
    Constant(Datum<'a>),
    Sequence(&'a Sequence<'a>),
}

pub struct Sequence<'a> {
    is_vector: bool,
    before: &'a [Pattern<'a>],
    /// The pattern before the ellipsis, and the slots of its variables.
    repeated: Option<(Pattern<'a>, Range<usize>)>,
    after: &'a [Pattern<'a>],
    tail: Option<Pattern<'a>>,
}

/// What a pattern variable stands for.
#[derive(Clone, Copy)]
pub enum Capture<'a> {
    One(Syntax<'a>),
    /// What a variable just before an ellipsis matched, without a copy.
    Run(&'a [Syntax<'a>]),
    Many(&'a [Capture<'a>]),
}

impl Capture<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Run(items) => items.len(),
            Self::Many(captures) => captures.len(),
        }
    }

    pub fn nth(self, index: usize) -> Self {
        match self {
            Self::One(_) => self,
            Self::Run(items) => Self::One(items[index]),
            Self::Many(captures) => captures[index],
        }
    }
}

impl<'a> Expander<'a, '_> {
    /// Compiles the pattern for a list or a vector that `depth` ellipses follow.
    pub(super) fn sequence_pattern(
        &mut self,
        items: &'a [Syntax<'a>],
        tail: Option<&Syntax<'a>>,
        is_vector: bool,
        depth: usize,
        scope: &mut RuleScope,
    ) -> Result<Pattern<'a>> {
        let repeat = items.iter().skip(1).position(|item| self.is_ellipsis(item, scope));
        let before =
            self.each(&items[..repeat.unwrap_or(items.len())], |this, item| this.pattern(item, depth, scope))?;
        let (mut repeated, mut after) = (None, &[][..]);
        if let Some(at) = repeat {
            let first_slot = scope.slots;
            repeated = Some((self.pattern(&items[at], depth + 1, scope)?, first_slot..scope.slots));
            after = self.each(&items[at + 2..], |this, item| this.pattern(item, depth, scope))?;
        }
        let tail = tail.map(|tail| self.pattern(tail, depth, scope)).transpose()?;
        Ok(Pattern::Sequence(self.arena.alloc(Sequence { is_vector, before, repeated, after, tail })))
    }

    /// Matches the elements and the tail of a list or a vector, filling the slots of the pattern's variables.
    pub(super) fn match_sequence(
        &mut self,
        pattern: &Pattern<'a>,
        (items, tail): (&'a [Syntax<'a>], Option<Syntax<'a>>),
        span: Span,
        viewpoint: Viewpoint,
        slots: &mut [Capture<'a>],
    ) -> Result<bool> {
        let Pattern::Sequence(Sequence { before, repeated, after, tail: tail_pattern, .. }) = pattern else {
            return Ok(false);
        };
        let Some(spare) = items.len().checked_sub(before.len() + after.len()) else { return Ok(false) };
        let (front, rest) = items.split_at(before.len());
        let (middle, rest) = rest.split_at(if repeated.is_some() { spare } else { 0 });
        let (back, rest) = rest.split_at(after.len());
        if tail_pattern.is_none() && (tail.is_some() || !rest.is_empty()) {
            return Ok(false);
        }
        for (pattern, item) in before.iter().zip(front).chain(after.iter().zip(back)) {
            if !self.matches(pattern, item, viewpoint, slots)? {
                return Ok(false);
            }
        }
        if let Some(pattern) = tail_pattern {
            let remainder = match (rest.first(), tail) {
                (None, Some(tail)) => tail,
                (first, _) => Syntax {
                    datum: tail.map_or(Datum::List(rest), |tail| Datum::with_tail(rest, tail, self.arena)),
                    span: first.map_or(span, |first| first.span),
                },
            };
            self.spend(if tail.is_some() { rest.len() } else { 0 }, span)?;
            if !self.matches(pattern, &remainder, viewpoint, slots)? {
                return Ok(false);
            }
        }
        match repeated {
            None => {}
            Some((Pattern::Variable(slot), _)) => slots[*slot] = Capture::Run(middle),
            Some((pattern, range)) => {
                let mut columns = vec![Vec::new(); range.len()];
                for item in middle {
                    if !self.matches(pattern, item, viewpoint, slots)? {
                        return Ok(false);
                    }
                    columns.iter_mut().zip(&slots[range.clone()]).for_each(|(column, &found)| column.push(found));
                }
                for (slot, column) in range.clone().zip(columns) {
                    slots[slot] = Capture::Many(self.arena.alloc_slice_copy(&column));
                }
            }
        }
        Ok(true)
    }

    fn pattern(&mut self, syntax: &Syntax<'a>, depth: usize, scope: &mut RuleScope) -> Result<Pattern<'a>> {
        self.spend(1, syntax.span)?;
        scope.nested(syntax.span, |scope| match syntax.datum {
            Datum::Symbol(symbol) if scope.literals.contains(&symbol) => Ok(Pattern::Literal(symbol)),
            Datum::Symbol(_) if self.is_ellipsis(syntax, scope) => {
                Err(Error::new(syntax.span, "an ellipsis must follow a pattern, and a list can have only one"))
            }
            Datum::Symbol(symbol) if self.name(symbol) == "_" => Ok(Pattern::Wildcard),
            Datum::Symbol(symbol) => {
                let slot = scope.new_slot();
                match scope.variables.insert(symbol, (slot, depth)) {
                    None => Ok(Pattern::Variable(slot)),
                    Some(_) => {
                        Err(Error::new(syntax.span, format!("`{}` is in this pattern twice", self.name(symbol))))
                    }
                }
            }
            Datum::List(items) => self.sequence_pattern(items, None, false, depth, scope),
            Datum::Dotted([items @ .., tail]) => self.sequence_pattern(items, Some(tail), false, depth, scope),
            Datum::Vector(items) => self.sequence_pattern(items, None, true, depth, scope),
            constant => Ok(Pattern::Constant(constant)),
        })
    }

    fn matches(
        &mut self,
        pattern: &Pattern<'a>,
        syntax: &Syntax<'a>,
        viewpoint: Viewpoint,
        slots: &mut [Capture<'a>],
    ) -> Result<bool> {
        self.spend(1, syntax.span)?;
        match (pattern, syntax.datum) {
            (Pattern::Wildcard, _) => Ok(true),
            (Pattern::Variable(slot), _) => {
                slots[*slot] = Capture::One(*syntax);
                Ok(true)
            }
            (Pattern::Literal(literal), Datum::Symbol(symbol)) => self.means_the_same(symbol, *literal, viewpoint),
            (Pattern::Constant(Datum::Bytevector(wanted)), Datum::Bytevector(found)) => Ok(*wanted == found),
            (Pattern::Constant(wanted), found) => Ok(wanted.literal().is_some_and(|it| Some(it) == found.literal())),
            (Pattern::Sequence(Sequence { is_vector: true, .. }), Datum::Vector(items)) => {
                self.match_sequence(pattern, (items, None), syntax.span, viewpoint, slots)
            }
            (Pattern::Sequence(Sequence { is_vector: false, .. }), _) => {
                self.match_sequence(pattern, syntax.split_tail(), syntax.span, viewpoint, slots)
            }
            _ => Ok(false),
        }
    }
}
