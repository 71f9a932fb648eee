//! Expressions: variables, calls and procedures here, and the way to every other form.

use super::keyword::{Form, Keyword};
use super::names::{Binding, Namespace};
use super::{Expander, Result};
use crate::ir::Origin;
use crate::scheme::syntax::{Datum, Syntax};
use crate::scheme::tree::{Expr, Kind, Lambda, LambdaClause, VariableId};
use crate::source::{Error, Span, Symbol};

/// The names of a parameter list, and the one after its dot.
pub type Formals<'a> = (&'a [Syntax<'a>], Option<Syntax<'a>>);

impl<'a> Expander<'a, '_> {
    pub(super) fn expression(&mut self, syntax: &'a Syntax<'a>) -> Result<Expr<'a>> {
        let span = syntax.span;
        match syntax.datum {
            Datum::Symbol(symbol) => Ok(Kind::Variable(self.reference(symbol, span)?).at(span)),
            Datum::List([]) => Err(Error::new(span, "`()` is not an expression").help("write '() for the empty list")),
            Datum::List(items) | Datum::Dotted(items) => self.deeper(span, |this| this.combination(syntax, items)),
            Datum::Labelled(_, inner)
                if matches!(inner.datum, Datum::List(_) | Datum::Dotted(_) | Datum::Symbol(_)) =>
            {
                self.expression(inner)
            }
            Datum::Reference(_) => Err(Error::new(span, "a datum label can only be used within quoted data")),
            _ => self.quote(syntax),
        }
    }

    pub(super) fn expressions(&mut self, items: &'a [Syntax<'a>]) -> Result<&'a [Expr<'a>]> {
        self.each(items, Self::expression)
    }

    pub(super) fn sequence(&mut self, items: &'a [Syntax<'a>], span: Span) -> Result<Expr<'a>> {
        match items {
            [] => Ok(Kind::Void.at(span)),
            [only] => self.expression(only),
            _ => Ok(Kind::Body(self.expressions(items)?).at(span)),
        }
    }

    pub(super) fn lambda(&mut self, formals: Formals<'a>, body: &'a [Syntax<'a>], span: Span) -> Result<Expr<'a>> {
        let clause = self.lambda_clause(formals, body, span)?;
        Ok(self.procedure(clause, span))
    }

    pub(super) fn procedure(&self, clause: LambdaClause<'a>, span: Span) -> Expr<'a> {
        Kind::Lambda(self.arena.alloc(Lambda { name: None, clauses: self.arena.alloc([clause]) })).at(span)
    }

    /// Gives a procedure without a name that of the variable which it is bound to.
    pub(super) fn named(&self, value: Expr<'a>, variable: VariableId) -> Expr<'a> {
        let Kind::Lambda(&Lambda { name: None, clauses }) = value.kind else { return value };
        Kind::Lambda(self.arena.alloc(Lambda { name: Some(self.tree.variables[variable].name), clauses }))
            .at(value.span)
    }

    fn lambda_clause(&mut self, formals: Formals<'a>, body: &'a [Syntax<'a>], span: Span) -> Result<LambdaClause<'a>> {
        let (names, rest) = formals;
        self.scoped(|this| {
            let parameters =
                this.arena.alloc_slice_try_fill_with(names.len() + usize::from(rest.is_some()), |index| {
                    this.bind_local(
                        rest.as_ref().filter(|_| index == names.len()).unwrap_or_else(|| &names[index]),
                        span,
                    )
                })?;
            Ok(LambdaClause { parameters, variadic: rest.is_some(), body: this.body(body, span)? })
        })
    }

    fn reference(&mut self, symbol: Symbol, span: Span) -> Result<VariableId> {
        let id = match self.lookup(symbol)? {
            Binding::Variable(id) | Binding::UnknownMacro(id) => id,
            Binding::Keyword(keyword) => return Err(keyword.error(span, "misplaced")),
            _ => {
                let error = Error::new(span, format!("`{}` is a macro, not a variable", self.name(symbol)));
                return Err(error.help("a macro can only come first in a form"));
            }
        };
        self.mention(id);
        if !self.is_from_prelude(symbol) {
            self.tree.uses.push((id, span));
        }
        if self.namespace != Namespace::PRELUDE {
            self.note_reach(id);
        }
        if self.variable(id).span == Span::default() {
            self.variable(id).span = span;
        }
        Ok(id)
    }

    fn combination(&mut self, syntax: &'a Syntax<'a>, items: &'a [Syntax<'a>]) -> Result<Expr<'a>> {
        let (span, is_proper) = (syntax.span, syntax.list().is_some());
        self.spend(items.len(), span)?;
        match self.meaning(&items[0])? {
            Some(Binding::Macro(id)) => {
                let expansion = self.apply_macro(id, syntax)?;
                self.expression(expansion)
            }
            Some(Binding::Keyword(keyword)) if is_proper => self.form(Form { keyword, operands: &items[1..], span }),
            Some(Binding::Keyword(keyword)) => Err(keyword.error(span, "a dot makes this a malformed")),
            Some(Binding::UnknownMacro(name)) => self.unknown_macro(name, items, span),
            Some(Binding::Variable(name)) if self.seems_unknown(name) => self.unknown_call(name, syntax, items),
            _ => self.call(syntax),
        }
    }

    pub(super) fn call(&mut self, syntax: &'a Syntax<'a>) -> Result<Expr<'a>> {
        let Some(items) = syntax.list() else {
            return Err(Error::new(syntax.span, "a call cannot have a dot").help("`apply` passes a list as arguments"));
        };
        let origin = match (self.origin, items[0].symbol()) {
            (Origin::Application, Some(operator)) if self.is_from_prelude(operator) => Origin::Other,
            (origin, _) => origin,
        };
        Ok(Kind::Call(self.expressions(items)?, origin).at(syntax.span))
    }

    fn form(&mut self, form: Form<'a>) -> Result<Expr<'a>> {
        use Keyword as K;
        let span = form.span;
        match (form.keyword, form.operands) {
            (K::Quote, [datum]) => Ok(self.quote(datum)?.kind.at(span)),
            (K::Quasiquote, [datum]) => self.quasiquote(datum),
            (K::Lambda, [formals, body @ ..]) => self.lambda(formals.split_tail(), body, span),
            (K::CaseLambda, clauses) => {
                let clauses = self.each(clauses, |this, clause| match clause.list() {
                    Some([formals, body @ ..]) => this.lambda_clause(formals.split_tail(), body, clause.span),
                    _ => Err(form.malformed_at(clause.span)),
                })?;
                Ok(Kind::Lambda(self.arena.alloc(Lambda { name: None, clauses })).at(span))
            }
            (K::Set, [Syntax { datum: Datum::Symbol(name), span: at }, value]) => {
                let id = self.reference(*name, *at)?;
                self.assign(id, *at)?;
                Ok(Kind::Set(id, self.arena.alloc(self.expression(value)?)).at(span))
            }
            (K::Begin | K::CondExpand | K::Include | K::IncludeFolded, _) => {
                let forms = self.spliced(form)?;
                self.sequence(forms, span)
            }
            (K::If | K::When | K::Unless | K::And | K::Or, _) => self.conditional(form),
            (K::Cond, clauses) => self.cond(form, clauses),
            (K::Case, [key, clauses @ ..]) => self.case(form, key, clauses),
            (K::Let, [name, bindings, body @ ..]) if name.symbol().is_some() => {
                self.named_let(form, name, bindings, body)
            }
            (K::Let, [bindings, body @ ..]) => self.plain_let(form, bindings, body),
            (K::LetStar, [bindings, body @ ..]) => self.sequential_let(form, bindings, body),
            (K::Letrec, [bindings, body @ ..]) => self.recursive_let(form, bindings, body),
            (K::LetSyntax | K::LetrecSyntax, [bindings, body @ ..]) => self.let_syntax(form, bindings, body),
            (K::Do, [bindings, exit, commands @ ..]) => self.do_loop(form, bindings, exit, commands),
            (K::Features, []) => Ok(self.features(span)),
            (K::Trusted, [trusted]) => {
                let outer = std::mem::replace(&mut self.origin, Origin::Trusted);
                let trusted = self.expression(trusted);
                self.origin = outer;
                trusted
            }
            (K::SyntaxError, [Syntax { datum: Datum::String(message), .. }, details @ ..]) => {
                let details = details.iter().take(10).map(|detail| self.code.sources.text(detail.span));
                let words: Vec<_> = [*message].into_iter().chain(details).collect();
                Err(Error::new(self.latest_macro.map_or(span, |(_, used)| used), words.join(" ")))
            }
            (K::Define | K::DefineValues | K::DefineRecordType | K::DefineSyntax | K::DefineMacro, _) => {
                let error = Error::new(span, "a definition cannot stand where a value is needed");
                Err(error.help("move it to the start of a body, or check the brackets before it"))
            }
            (K::Import | K::DefineLibrary, _) => Err(Error::new(span, "this form belongs at the top level")),
            (K::Else | K::Arrow | K::Unquote | K::UnquoteSplicing | K::SyntaxRules, _) => {
                Err(form.keyword.error(span, "misplaced"))
            }
            _ => Err(form.malformed()),
        }
    }

    fn assign(&mut self, id: VariableId, span: Span) -> Result<()> {
        use crate::scheme::tree::Class::{Library, Primitive};
        if let Library(_) | Primitive(_) = self.variable(id).class {
            return Err(Error::new(
                span,
                "a standard procedure that is imported under another name cannot be assigned",
            ));
        }
        self.variable(id).assigned = true;
        Ok(())
    }
}
