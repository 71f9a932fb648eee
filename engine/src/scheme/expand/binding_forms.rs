//! The `let` family and `do`.

use super::keyword::{Form, Keyword};
use super::{Expander, Result};
use crate::scheme::syntax::Syntax;
use crate::scheme::tree::{Arm, Expr, Kind, LambdaClause, Loop, Outcome, VariableId};
use crate::source::Span;

type Forms<'a> = &'a [Syntax<'a>];
type Bindings<'a> = &'a [(VariableId, Expr<'a>)];

impl<'a> Expander<'a, '_> {
    pub(super) fn plain_let(&mut self, form: Form<'a>, bindings: &Syntax<'a>, body: Forms<'a>) -> Result<Expr<'a>> {
        let bindings = self.binding_list(form, bindings)?;
        let values = self.each(bindings, |this, binding| this.expression(&binding[1]))?;
        self.scoped(|this| {
            let bindings = this.bind_all(bindings, values, form.span)?;
            Ok(Kind::Let(bindings, this.arena.alloc(this.body(body, form.span)?)).at(form.span))
        })
    }

    pub(super) fn sequential_let(
        &mut self,
        form: Form<'a>,
        bindings: &Syntax<'a>,
        body: Forms<'a>,
    ) -> Result<Expr<'a>> {
        let bindings = self.binding_list(form, bindings)?;
        self.scoped(|this| {
            let mut forms = Vec::with_capacity(bindings.len() + 1);
            for binding in bindings {
                let value = this.expression(&binding[1])?;
                this.environment.enter_scope();
                let id = this.bind_local(&binding[0], form.span)?;
                forms.push(this.definition(id, value, binding[0].span));
            }
            forms.push(this.body(body, form.span)?);
            Ok(this.in_order(&forms, form.span))
        })
    }

    pub(super) fn recursive_let(&mut self, form: Form<'a>, bindings: &Syntax<'a>, body: Forms<'a>) -> Result<Expr<'a>> {
        let bindings = self.binding_list(form, bindings)?;
        self.scoped(|this| {
            let variables = this.each(bindings, |this, binding| this.bind_local(&binding[0], form.span))?;
            variables.iter().for_each(|&id| this.variable(id).awaited = true);
            let mut forms = Vec::with_capacity(bindings.len() + 1);
            for (&id, binding) in variables.iter().zip(bindings) {
                let value = this.expression(&binding[1])?;
                forms.push(this.definition(id, value, binding[0].span));
            }
            forms.push(this.body(body, form.span)?);
            Ok(this.in_order(&forms, form.span))
        })
    }

    pub(super) fn let_syntax(&mut self, form: Form<'a>, bindings: &Syntax<'a>, body: Forms<'a>) -> Result<Expr<'a>> {
        let (bindings, outside) = (self.binding_list(form, bindings)?, self.here());
        self.scoped(|this| {
            let viewpoint = if form.keyword == Keyword::LetrecSyntax { this.here() } else { outside };
            for binding in bindings {
                this.define_syntax(&binding[0], &binding[1], viewpoint)?;
            }
            this.body(body, form.span)
        })
    }

    pub(super) fn named_let(
        &mut self,
        form: Form<'a>,
        name: &Syntax<'a>,
        bindings: &Syntax<'a>,
        body: Forms<'a>,
    ) -> Result<Expr<'a>> {
        let (bindings, span) = (self.binding_list(form, bindings)?, form.span);
        let values = self.each(bindings, |this, binding| this.expression(&binding[1]))?;
        let (name, bindings, body) = self.scoped(|this| {
            let name = this.bind_local(name, span)?;
            this.environment.enter_scope();
            Ok((name, this.bind_all(bindings, values, span)?, this.body(body, span)?))
        })?;
        if only_tail_called(name, self.variable(name).mentions, bindings.len(), &body) {
            return Ok(Kind::Loop(self.arena.alloc(Loop { name, bindings, body })).at(span));
        }
        self.variable(name).early = true;
        let parameters = self.arena.alloc_slice_fill_iter(bindings.iter().map(|&(id, _)| id));
        let procedure = self.procedure(LambdaClause { parameters, variadic: false, body }, span);
        let call: Vec<_> = [Kind::Variable(name).at(span)].iter().chain(values).copied().collect();
        let forms = [self.definition(name, procedure, span), self.implicit_call(&call, span)];
        Ok(self.in_order(&forms, span))
    }

    pub(super) fn do_loop(
        &mut self,
        form: Form<'a>,
        bindings: &Syntax<'a>,
        exit: &Syntax<'a>,
        commands: Forms<'a>,
    ) -> Result<Expr<'a>> {
        let (specifications, span) = (self.binding_list(form, bindings)?, form.span);
        let Some([test, results @ ..]) = exit.list() else { return Err(form.malformed_at(exit.span)) };
        let values = self.each(specifications, |this, specification| this.expression(&specification[1]))?;
        self.scoped(|this| {
            let (name, bindings) = (this.temporary("do", span), this.bind_all(specifications, values, span)?);
            let done = Arm { test: this.expression(test)?, outcome: Outcome::Body(this.sequence(results, exit.span)?) };
            let commands = if commands.is_empty() { Kind::Void.at(span) } else { this.body(commands, span)? };
            let mut again = vec![Kind::Variable(name).at(span)];
            for (specification, &(id, _)) in specifications.iter().zip(bindings) {
                again.push(match specification.get(2) {
                    Some(step) => this.expression(step)?,
                    None => Kind::Variable(id).at(specification[0].span),
                });
            }
            let round = this.in_order(&[commands, this.implicit_call(&again, span)], span);
            Ok(Kind::Loop(this.arena.alloc(Loop { name, bindings, body: this.choice(&[done], round, span) })).at(span))
        })
    }

    /// The parts of each binding: a name, a value and, in `do`, perhaps a step.
    fn binding_list(&mut self, form: Form<'a>, bindings: &Syntax<'a>) -> Result<&'a [Forms<'a>]> {
        let items = bindings.list().ok_or_else(|| form.malformed_at(bindings.span))?;
        self.spend(items.len(), bindings.span)?;
        self.each(items, |_, binding| match binding.list() {
            Some(parts @ [_, _]) => Ok(parts),
            Some(parts @ [_, _, _]) if form.keyword == Keyword::Do => Ok(parts),
            _ => Err(form.keyword.error(binding.span, "malformed binding in")),
        })
    }

    fn bind_all(&mut self, bindings: &[Forms<'a>], values: &[Expr<'a>], scope: Span) -> Result<Bindings<'a>> {
        let bound = self.arena.alloc_slice_try_fill_with(bindings.len(), |index| {
            self.bind_local(&bindings[index][0], scope).map(|id| (id, self.named(values[index], id)))
        });
        Ok(bound?)
    }
}

/// Whether all `mentions` of `name` are calls with `arity` operands in tail position of `body`.
fn only_tail_called(name: VariableId, mut mentions: u32, arity: usize, body: &Expr) -> bool {
    let mut tails = vec![body];
    while mentions > 0
        && let Some(tail) = tails.pop()
    {
        match tail.kind {
            Kind::Call([operator, operands @ ..], _)
                if operator.variable() == Some(name) && operands.len() == arity =>
            {
                mentions -= 1;
            }
            Kind::Cond(arms, otherwise) => {
                tails.push(otherwise);
                tails.extend(arms.iter().filter_map(|arm| match &arm.outcome {
                    Outcome::Test => None,
                    Outcome::Body(body) | Outcome::With(_, body) => Some(body),
                }));
            }
            Kind::And([.., last]) | Kind::Body([.., last]) | Kind::Let(_, last) => tails.push(last),
            Kind::Loop(inner) => tails.push(&inner.body),
            _ => {}
        }
    }
    mentions == 0
}
