//! The forms that choose. Each becomes one flat list of arms, however many clauses it has.

use super::keyword::{Form, Keyword};
use super::{Expander, Result};
use crate::scheme::syntax::{Datum, Syntax};
use crate::scheme::tree::{Arm, Class, Expr, Kind, Outcome};
use crate::source::{Error, Span};

impl<'a> Expander<'a, '_> {
    /// `if`, `when`, `unless`, `and` and `or`.
    pub(super) fn conditional(&mut self, form: Form<'a>) -> Result<Expr<'a>> {
        let (span, void) = (form.span, Kind::Void.at(form.span));
        let (test, consequent, alternative) = match (form.keyword, form.operands) {
            (Keyword::If, [test, consequent, alternative @ ..]) if alternative.len() <= 1 => {
                (self.expression(test)?, self.expression(consequent)?, self.sequence(alternative, span)?)
            }
            (Keyword::When, [test, body @ ..]) => (self.expression(test)?, self.branch(body, span)?, void),
            (Keyword::Unless, [test, body @ ..]) => (self.expression(test)?, void, self.branch(body, span)?),
            (Keyword::And, []) => return Ok(self.constant(Datum::Boolean(true), span)),
            (Keyword::And, [only]) => return self.expression(only),
            (Keyword::And, tests) => return Ok(Kind::And(self.expressions(tests)?).at(span)),
            (Keyword::Or, tests) => {
                let tests = self.expressions(tests)?;
                return Ok(self.any_of(tests, span));
            }
            _ => return Err(form.malformed()),
        };
        Ok(self.choice(&[Arm { test, outcome: Outcome::Body(consequent) }], alternative, span))
    }

    pub(super) fn cond(&mut self, form: Form<'a>, clauses: &'a [Syntax<'a>]) -> Result<Expr<'a>> {
        let (clauses, fallback) = self.split_else(form, clauses)?;
        let arms = self.each(clauses, |this, clause| {
            let (test, body) = this.clause(form, clause)?;
            let test = this.expression(test)?;
            let outcome = match this.receiver(body)? {
                Some(receiver) => {
                    let value = this.temporary("value", test.span);
                    Outcome::With(
                        value,
                        this.implicit_call(&[receiver, Kind::Variable(value).at(test.span)], clause.span),
                    )
                }
                None if body.is_empty() => Outcome::Test,
                None => Outcome::Body(this.branch(body, clause.span)?),
            };
            Ok(Arm { test, outcome })
        })?;
        let otherwise = self.branch(fallback, form.span)?;
        Ok(self.choice(arms, otherwise, form.span))
    }

    pub(super) fn case(&mut self, form: Form<'a>, key: &'a Syntax<'a>, clauses: &'a [Syntax<'a>]) -> Result<Expr<'a>> {
        let value = self.expression(key)?;
        // Testing a variable itself, rather than a copy, narrows it within each clause.
        let tested = value.variable().filter(|&id| matches!(self.tree.variables[id].class, Class::Local { .. }));
        let holder = tested.unwrap_or_else(|| self.temporary("key", key.span));
        let (key, same) = (Kind::Variable(holder).at(key.span), self.standard("eqv?", form.span)?);
        let outcome = |this: &mut Self, body, span| match this.receiver(body)? {
            Some(receiver) => Ok(this.implicit_call(&[receiver, key], span)),
            None => this.branch(body, span),
        };
        let (clauses, fallback) = self.split_else(form, clauses)?;
        let arms = self.each(clauses, |this, clause| {
            let (data, body) = this.clause(form, clause)?;
            let tests = this.each(data.list().ok_or_else(|| form.malformed_at(data.span))?, |this, datum| {
                let datum = this.quote(datum)?;
                Ok(this.implicit_call(&[same, key, datum], datum.span))
            })?;
            Ok(Arm { test: this.any_of(tests, data.span), outcome: Outcome::Body(outcome(this, body, clause.span)?) })
        })?;
        let otherwise = outcome(self, fallback, form.span)?;
        let choice = self.choice(arms, otherwise, form.span);
        if tested.is_some() {
            return Ok(choice);
        }
        Ok(Kind::Let(self.arena.alloc([(holder, value)]), self.arena.alloc(choice)).at(form.span))
    }

    pub(super) fn choice(&self, arms: &[Arm<'a>], otherwise: Expr<'a>, span: Span) -> Expr<'a> {
        if arms.is_empty() {
            return otherwise;
        }
        Kind::Cond(self.arena.alloc_slice_copy(arms), self.arena.alloc(otherwise)).at(span)
    }

    fn any_of(&self, tests: &[Expr<'a>], span: Span) -> Expr<'a> {
        let Some((last, earlier)) = tests.split_last() else { return self.constant(Datum::Boolean(false), span) };
        let arms: Vec<_> = earlier.iter().map(|&test| Arm { test, outcome: Outcome::Test }).collect();
        self.choice(&arms, *last, span)
    }

    /// The forms of a clause. Many systems allow definitions among them.
    fn branch(&mut self, forms: &'a [Syntax<'a>], span: Span) -> Result<Expr<'a>> {
        if forms.len() > 1 { self.body(forms, span) } else { self.sequence(forms, span) }
    }

    /// The procedure after a clause's `=>`, if it has one.
    fn receiver(&mut self, body: &'a [Syntax<'a>]) -> Result<Option<Expr<'a>>> {
        match body {
            [arrow, receiver] if self.is_keyword(arrow, Keyword::Arrow)? => self.expression(receiver).map(Some),
            _ => Ok(None),
        }
    }

    fn clause(&mut self, form: Form<'a>, clause: &Syntax<'a>) -> Result<(&'a Syntax<'a>, &'a [Syntax<'a>])> {
        match clause.list() {
            Some([head, ..]) if self.is_keyword(head, Keyword::Else)? => {
                Err(Error::new(clause.span, "the `else` clause must come last").help("check the brackets after it"))
            }
            Some([head, body @ ..]) => Ok((head, body)),
            _ => Err(form.malformed_at(clause.span)),
        }
    }

    /// The clauses with tests, and the forms of the `else` clause.
    fn split_else(&mut self, form: Form, clauses: &'a [Syntax<'a>]) -> Result<(&'a [Syntax<'a>], &'a [Syntax<'a>])> {
        self.spend(clauses.len(), form.span)?;
        if let [earlier @ .., last] = clauses
            && let Some([head, body @ ..]) = last.list()
            && self.is_keyword(head, Keyword::Else)?
        {
            return Ok((earlier, body));
        }
        Ok((clauses, &[]))
    }
}
