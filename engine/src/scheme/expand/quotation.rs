//! `quote` and `quasiquote`.

use super::keyword::Keyword;
use super::names::Binding;
use super::{Expander, Result};
use crate::scheme::syntax::{Datum, Syntax};
use crate::scheme::tree::{Expr, Kind};
use crate::source::Span;

/// Up to this many elements of a quasiquoted list get a `cons` each, so that the analysis tells them apart.
const SEPARATE_PAIRS: usize = 32;

enum Element<'a> {
    Constant,
    Computed(Expr<'a>),
    Spliced(Expr<'a>),
}

impl<'a> Expander<'a, '_> {
    pub(super) fn quote(&mut self, datum: &'a Syntax<'a>) -> Result<Expr<'a>> {
        // A macro can build a datum that shares its parts, and is far larger than the work that went into it.
        if self.latest_macro.is_some() {
            self.for_each_part(datum, |_, _| Ok(()))?;
        }
        Ok(Kind::Quote(datum).at(datum.span))
    }

    pub(super) fn quasiquote(&mut self, datum: &'a Syntax<'a>) -> Result<Expr<'a>> {
        Ok(self.quasi(datum, 0)?.unwrap_or(Kind::Quote(datum).at(datum.span)))
    }

    /// Visits a datum and all within it, in the order of the text.
    pub(super) fn for_each_part(
        &mut self,
        datum: &'a Syntax<'a>,
        mut visit: impl FnMut(&mut Self, &'a Syntax<'a>) -> Result<()>,
    ) -> Result<()> {
        let mut parts = vec![datum];
        while let Some(part) = parts.pop() {
            self.spend(1, datum.span)?;
            visit(self, part)?;
            match part.datum {
                Datum::List(items) | Datum::Dotted(items) | Datum::Vector(items) => parts.extend(items.iter().rev()),
                Datum::Labelled(_, inner) => parts.push(inner),
                _ => {}
            }
        }
        Ok(())
    }

    /// The code that builds a datum within `level` further quasiquotes, or `None` if it is constant.
    fn quasi(&mut self, datum: &'a Syntax<'a>, level: usize) -> Result<Option<Expr<'a>>> {
        let span = datum.span;
        self.deeper(span, |this| match (this.quasi_mark(datum.list().unwrap_or_default())?, datum.datum) {
            (Some(Keyword::Unquote), Datum::List([_, inner])) if level == 0 => this.expression(inner).map(Some),
            (Some(Keyword::UnquoteSplicing), _) if level == 0 => Err(Keyword::UnquoteSplicing.error(span, "misplaced")),
            (Some(Keyword::Quasiquote), Datum::List(items)) => this.quasi_list(items, None, level + 1, span),
            (Some(_), Datum::List(items)) => this.quasi_list(items, None, level - 1, span),
            // `(a . ,b)` reads as `(a unquote b)`.
            (_, Datum::List(items)) if items.len() > 2 && this.quasi_mark(&items[items.len() - 2..])?.is_some() => {
                let (items, tail) = items.split_at(items.len() - 2);
                this.quasi_list(items, Some(this.arena.alloc(Syntax { datum: Datum::List(tail), span })), level, span)
            }
            (_, Datum::List(items)) => this.quasi_list(items, None, level, span),
            (_, Datum::Dotted([items @ .., tail])) => this.quasi_list(items, Some(tail), level, span),
            (_, Datum::Vector(items)) => match this.quasi_list(items, None, level, span)? {
                Some(list) => this.build("list->vector", &[list], span).map(Some),
                None => Ok(None),
            },
            _ => Ok(None),
        })
    }

    /// Which of the three marks a list is the long form of.
    fn quasi_mark(&mut self, items: &[Syntax]) -> Result<Option<Keyword>> {
        let [head, _] = items else { return Ok(None) };
        Ok(match self.meaning(head)? {
            Some(Binding::Keyword(mark @ (Keyword::Quasiquote | Keyword::Unquote | Keyword::UnquoteSplicing))) => {
                Some(mark)
            }
            _ => None,
        })
    }

    fn quasi_list(
        &mut self,
        items: &'a [Syntax<'a>],
        tail: Option<&'a Syntax<'a>>,
        level: usize,
        span: Span,
    ) -> Result<Option<Expr<'a>>> {
        let mut elements = self.each(items, |this, item| match item.list() {
            Some(parts @ [_, list]) if level == 0 && this.quasi_mark(parts)? == Some(Keyword::UnquoteSplicing) => {
                this.expression(list).map(Element::Spliced)
            }
            _ => Ok(this.quasi(item, level)?.map_or(Element::Constant, Element::Computed)),
        })?;
        let mut list = match tail.map(|tail| self.quasi(tail, level)).transpose()?.flatten() {
            Some(computed) => computed,
            None => {
                let Some(last) = elements.iter().rposition(|it| !matches!(it, Element::Constant)) else {
                    return Ok(None);
                };
                let rest = &items[last + 1..];
                elements = &elements[..=last];
                self.constant(tail.map_or(Datum::List(rest), |tail| Datum::with_tail(rest, *tail, self.arena)), span)
            }
        };
        let (mut run, is_short) = (Vec::new(), elements.len() <= SEPARATE_PAIRS);
        for (element, item) in elements.iter().zip(items).rev() {
            let head = match *element {
                Element::Constant => Kind::Quote(item).at(item.span),
                Element::Computed(head) => head,
                Element::Spliced(front) => {
                    list = self.prepend(&mut run, list, span)?;
                    let is_last = matches!(list.kind, Kind::Quote(Syntax { datum: Datum::List([]), .. }));
                    list = if is_last { front } else { self.build("append", &[front, list], item.span)? };
                    continue;
                }
            };
            if is_short { list = self.build("cons", &[head, list], span)? } else { run.push(head) }
        }
        self.prepend(&mut run, list, span).map(Some)
    }

    /// Puts the elements of `run`, which come last first, before `list`.
    fn prepend(&mut self, run: &mut Vec<Expr<'a>>, list: Expr<'a>, span: Span) -> Result<Expr<'a>> {
        if run.is_empty() {
            return Ok(list);
        }
        run.reverse();
        let front = self.build("list", &std::mem::take(run), span)?;
        self.build("append", &[front, list], span)
    }

    fn build(&mut self, procedure: &str, operands: &[Expr<'a>], span: Span) -> Result<Expr<'a>> {
        let operator = self.standard(procedure, span)?;
        Ok(self.implicit_call(&[&[operator], operands].concat(), span))
    }
}
