//! Bodies and top-level forms. A first pass finds and binds the definitions, so that the second, which expands
//! their values, sees them all.

use smallvec::SmallVec;

use super::expression::Formals;
use super::keyword::{Form, Keyword};
use super::names::Binding;
use super::{Expander, Result};
use crate::scheme::syntax::{Datum, Syntax};
use crate::scheme::tree::{Class, Expr, Kind, LambdaClause, VariableId};
use crate::source::{Error, Span};

/// A form after the first pass.
pub enum Pending<'a> {
    Expression(&'a Syntax<'a>),
    Definition(VariableId, Value<'a>, Span),
    Expanded(Expr<'a>),
}

/// What a definition gives its variable.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Expression(&'a Syntax<'a>),
    /// What `(define header body ...)` defines.
    Procedure(&'a Syntax<'a>, &'a [Syntax<'a>]),
    Expanded(Expr<'a>),
}

/// The first pass over one body.
pub struct Scan<'a> {
    /// The form that the body belongs to, or `None` at a top level.
    pub scope: Option<Span>,
    pub pending: SmallVec<[Pending<'a>; 4]>,
}

impl<'a> Expander<'a, '_> {
    pub(super) fn body(&mut self, forms: &'a [Syntax<'a>], scope: Span) -> Result<Expr<'a>> {
        if forms.is_empty() {
            return Err(Error::new(scope, "this form has no body").help("add an expression, or check the brackets"));
        }
        let mut expanded = SmallVec::<[Expr; 8]>::new();
        self.scoped(|this| this.definitions(forms, Some(scope), &mut expanded))?;
        Ok(self.in_order(&expanded, scope))
    }

    /// Expands forms among which there may be definitions.
    pub(super) fn definitions(
        &mut self,
        forms: &'a [Syntax<'a>],
        scope: Option<Span>,
        expanded: &mut impl Extend<Expr<'a>>,
    ) -> Result<()> {
        let mut scan = Scan { scope, pending: SmallVec::new() };
        self.scan_all(forms, &mut scan)?;
        for pending in scan.pending {
            expanded.extend([match pending {
                Pending::Expression(syntax) => self.expression(syntax)?,
                Pending::Expanded(expr) => expr,
                Pending::Definition(id, value, span) => {
                    let value = self.defined_value(id, value, span)?;
                    self.definition(id, value, span)
                }
            }]);
        }
        Ok(())
    }

    /// Notes which globals these top-level forms plainly define, for the sake of the forms that come before.
    pub(super) fn announce(&mut self, forms: &'a [Syntax<'a>]) {
        let mut lists = vec![forms];
        while let Some(forms) = lists.pop() {
            for form in forms {
                let Some([head, rest @ ..]) = form.list() else { continue };
                match head.symbol().map_or("", |head| self.name(head)) {
                    "begin" => lists.push(rest),
                    "define" => rest.first().into_iter().for_each(|target| self.announce_name(innermost_head(target))),
                    "define-values" => {
                        let (names, rest) = rest.first().map(Syntax::split_tail).unwrap_or_default();
                        names.iter().chain(&rest).for_each(|name| self.announce_name(name));
                    }
                    "define-record-type" => {
                        let fields = rest.iter().skip(3).filter_map(|field| field.list()?.get(1..)).flatten();
                        let procedures = rest.iter().skip(1).take(2).map(innermost_head).chain(fields);
                        procedures.for_each(|name| self.announce_name(name));
                    }
                    // An error in it is reported when it is expanded.
                    "cond-expand" => lists.extend(self.cond_expand(Form {
                        keyword: Keyword::CondExpand,
                        operands: rest,
                        span: form.span,
                    })),
                    _ => {}
                }
            }
        }
    }

    /// The name that `(define . operands)` defines, and its value.
    pub(super) fn parse_definition(
        &self,
        operands: &'a [Syntax<'a>],
        span: Span,
    ) -> Result<(&'a Syntax<'a>, Value<'a>)> {
        match operands {
            [name] if name.symbol().is_some() => Ok((name, Value::Expanded(Kind::Void.at(span)))),
            [name, value] if name.symbol().is_some() => Ok((name, Value::Expression(value))),
            [header, body @ ..] if !header.split_tail().0.is_empty() => {
                Ok((innermost_head(header), Value::Procedure(header, body)))
            }
            _ => Err(Keyword::Define.error(span, "malformed")),
        }
    }

    pub(super) fn defined_value(&mut self, id: VariableId, value: Value<'a>, span: Span) -> Result<Expr<'a>> {
        let value = match value {
            Value::Expression(syntax) => self.expression(syntax)?,
            Value::Expanded(expr) => expr,
            Value::Procedure(header, body) => {
                // The body of a global procedure can only run once that is defined.
                let variable = self.variable(id);
                variable.awaited &= !matches!(variable.class, Class::Global(_));
                self.deeper(span, |this| this.defined_procedure(header, body, span))?
            }
        };
        Ok(self.named(value, id))
    }

    /// The form that gives a variable its value. In a body, defining a variable again assigns it.
    pub(super) fn definition(&mut self, id: VariableId, value: Expr<'a>, span: Span) -> Expr<'a> {
        let value = &*self.arena.alloc(self.named(value, id));
        let variable = self.variable(id);
        variable.value = Some(value);
        let is_repeat = !std::mem::take(&mut variable.awaited) && variable.definitions > 1;
        if is_repeat && matches!(variable.class, Class::Local { .. }) {
            variable.assigned = true;
            return Kind::Set(id, value).at(span);
        }
        Kind::Define(id, value).at(span)
    }

    /// Binds the name of a definition, unless an earlier one in the same scope has.
    pub(super) fn declare(&mut self, name: &Syntax, scope: Option<Span>) -> Result<VariableId> {
        let symbol = self.identifier(name)?;
        let id = match (scope, self.own_binding(symbol)) {
            (None, _) => self.global(symbol, name.span)?,
            (Some(_), Some(Binding::Variable(id))) => id,
            (Some(scope), _) => self.bind_local(name, scope)?,
        };
        let reported = !self.is_from_prelude(symbol);
        let variable = self.variable(id);
        variable.definitions += 1;
        if variable.definitions == 1 {
            (variable.span, variable.reported, variable.awaited) = (name.span, reported, true);
        }
        Ok(id)
    }

    /// The forms that `begin`, `cond-expand` or `include` stands for.
    pub(super) fn spliced(&mut self, form: Form<'a>) -> Result<&'a [Syntax<'a>]> {
        match form.keyword {
            Keyword::CondExpand => self.cond_expand(form),
            Keyword::Include | Keyword::IncludeFolded => self.include(form),
            _ => Ok(form.operands),
        }
    }

    fn scan_all(&mut self, forms: &'a [Syntax<'a>], scan: &mut Scan<'a>) -> Result<()> {
        forms.iter().try_for_each(|form| self.deeper(form.span, |this| this.scan(form, scan)))
    }

    fn scan(&mut self, syntax: &'a Syntax<'a>, scan: &mut Scan<'a>) -> Result<()> {
        let head = match syntax.split_tail().0 {
            [head, ..] => self.meaning(head)?,
            [] => None,
        };
        match (head, syntax.list()) {
            (Some(Binding::Macro(id)), _) => {
                let expansion = self.apply_macro(id, syntax)?;
                return self.scan_all(std::slice::from_ref(expansion), scan);
            }
            (Some(Binding::Keyword(keyword)), Some([_, operands @ ..])) => {
                return self.scan_form(syntax, Form { keyword, operands, span: syntax.span }, scan);
            }
            (Some(Binding::Variable(operator)), Some([_, operands @ ..])) if scan.scope.is_none() => {
                if let Some(forms) = self.loaded(operator, operands)? {
                    self.announce(forms);
                    return self.scan_all(forms, scan);
                }
                if self.is_foreign_declaration(operator, syntax.span)? {
                    return Ok(());
                }
            }
            _ => {}
        }
        scan.pending.push(Pending::Expression(syntax));
        Ok(())
    }

    fn scan_form(&mut self, syntax: &'a Syntax<'a>, form: Form<'a>, scan: &mut Scan<'a>) -> Result<()> {
        use Keyword as K;
        match (form.keyword, form.operands) {
            (K::Begin | K::CondExpand | K::Include | K::IncludeFolded, _) => {
                let forms = self.spliced(form)?;
                self.scan_all(forms, scan)?;
            }
            (K::Define, operands) => {
                let (name, value) = self.parse_definition(operands, form.span)?;
                scan.pending.push(Pending::Definition(self.declare(name, scan.scope)?, value, form.span));
            }
            (K::DefineValues, [formals, value]) => self.define_values(formals.split_tail(), value, form.span, scan)?,
            (K::DefineRecordType, _) => self.define_record_type(form, scan)?,
            (K::DefineSyntax, [name, transformer]) if name.symbol().is_some() => {
                self.define_syntax(name, transformer, self.here())?;
            }
            (K::DefineSyntax | K::DefineMacro, [header, _, ..]) => self.define_unknown_macro(innermost_head(header))?,
            (K::DefineValues | K::DefineSyntax | K::DefineMacro, _) => return Err(form.malformed()),
            (K::Import, sets) if scan.scope.is_none() => self.import(sets, &mut scan.pending)?,
            (K::DefineLibrary, _) if scan.scope.is_none() => self.define_library(form, &mut scan.pending)?,
            _ => scan.pending.push(Pending::Expression(syntax)),
        }
        Ok(())
    }

    /// Keeps the values in a temporary, and gives each variable the result of a procedure that picks its own.
    fn define_values(
        &mut self,
        formals: Formals<'a>,
        value: &'a Syntax<'a>,
        span: Span,
        scan: &mut Scan<'a>,
    ) -> Result<()> {
        let (names, rest) = formals;
        let (values, count) = (self.temporary("values", span), names.len() + usize::from(rest.is_some()));
        scan.pending.push(Pending::Definition(values, Value::Expression(value), span));
        let parameters = &*self.arena.alloc_slice_fill_with(count, |_| self.temporary("value", span));
        for (name, &parameter) in names.iter().chain(&rest).zip(parameters) {
            self.spend(count, span)?;
            let body = Kind::Variable(parameter).at(name.span);
            let pick = self.procedure(LambdaClause { parameters, variadic: rest.is_some(), body }, span);
            let call = [self.standard("%apply-values", span)?, pick, Kind::Variable(values).at(value.span)];
            let picked = Value::Expanded(self.implicit_call(&call, span));
            scan.pending.push(Pending::Definition(self.declare(name, scan.scope)?, picked, span));
        }
        Ok(())
    }

    /// A header such as `((f a) b)` defines a procedure that returns a procedure.
    fn defined_procedure(&mut self, header: &Syntax<'a>, body: &'a [Syntax<'a>], span: Span) -> Result<Expr<'a>> {
        let (mut header, mut body) = (*header, body);
        loop {
            let (items, rest) = header.split_tail();
            let (head, formals) = (items[0], &items[1..]);
            if head.symbol().is_some() {
                return self.lambda((formals, rest), body, span);
            }
            let at = |datum| Syntax { datum, span: header.span };
            let formals = rest.map_or(Datum::List(formals), |rest| Datum::with_tail(formals, rest, self.arena));
            let start = [at(Datum::Symbol(self.standard_name("lambda"))), at(formals)];
            body = self.arena.alloc([at(Datum::with_tail(&start, at(Datum::List(body)), self.arena))]);
            header = head;
        }
    }
}

fn innermost_head<'a>(mut syntax: &'a Syntax<'a>) -> &'a Syntax<'a> {
    while let [head, ..] = syntax.split_tail().0 {
        syntax = head;
    }
    syntax
}
