//! Expressions, by their form.

use super::Resolver;
use super::broadcast::undotted;
use super::call::name_span;
use super::control::Jump;
use super::declarations::is_blank;
use super::globals::Meaning;
use super::scope::Hardness;
use crate::ir::Literal;
use crate::julia::macros::template::INCLUDED;
use crate::julia::macros::{MAYBE_VIEW, macro_name};
use crate::julia::shape;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Kind, Node};
use crate::number::Number;
use crate::source::Span;

impl<'a> Resolver<'a, '_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Node<'a> {
        let span = expr.span;
        match &expr.form {
            Form::Name(name) => self.name(expr, name),
            Form::Node(head, parts) => self.deeper(|this| this.compound(expr, *head, parts)),
            Form::Wide { type_name, digits } => {
                let arguments =
                    [self.base_value(type_name, None, span), self.literal(Literal::String(digits.clone()), span)];
                self.base_call("_wide", &arguments, span)
            }
            _ => self.plain_literal(expr).unwrap_or_else(|| self.nothing(span)),
        }
    }

    pub(super) fn plain_literal(&mut self, expr: &Expr) -> Option<Node<'a>> {
        let literal = match &expr.form {
            Form::Quoted(name) => Literal::Symbol(self.code.symbols.intern(name)),
            Form::Bool(truth) => Literal::Boolean(*truth),
            Form::Int(value) => Literal::Number(Number::Int(*value)),
            Form::Float(value) => Literal::Number(Number::Real(*value)),
            Form::Char(c) => Literal::Char(*c),
            Form::Text(text) => Literal::String(text.clone()),
            Form::Name(_) | Form::Wide { .. } | Form::Node(..) => return None,
        };
        Some(self.literal(literal, expr.span))
    }

    fn name(&mut self, expr: &Expr, name: &str) -> Node<'a> {
        if let Some(variable) = self.scopes.find(name) {
            return self.read(variable, expr.span);
        }
        if is_blank(name) {
            return self.refuse(expr.span, "a name of only underscores can be assigned, but not read");
        }
        if undotted(expr).is_some() {
            return self.dotted_function(expr);
        }
        match (self.index_bound(name, expr.span), self.global_of(expr)) {
            (None, Some(global)) => self.global_value(global, None, expr.span),
            (bound, _) => bound.unwrap_or_else(|| self.nothing(expr.span)),
        }
    }

    fn compound(&mut self, expr: &Expr, head: Head, parts: &[Expr]) -> Node<'a> {
        let span = expr.span;
        match (head, parts) {
            (Head::Call | Head::Dot, _) if let Some(fused) = self.fused(expr, None) => fused,
            (Head::Call, [callee, operands @ ..]) => self.call(callee, operands, None, span),
            (Head::Do, [call, block]) => self.do_block(call, block, span),
            (Head::Dot, [object, selector]) => self.dot(expr, object, selector),
            (Head::Ref, [array, indices @ ..]) => self.index_with("getindex", array, indices, span),
            (Head::Curly | Head::Where, _) => self.type_expression(expr),
            (Head::Function | Head::Assign, [signature, body]) if let Some(callee) = shape::defined_callee(expr) => {
                self.method_definition(callee, signature, body, span)
            }
            (Head::Function, [name]) => self.function_declaration(name, span),
            (Head::Function | Head::Arrow, [signature, body]) => self.anonymous_function(signature, body, span),
            (Head::Assign, [target, value]) => self.assignment(target, value, span),
            (Head::Update, [operator, target, value]) => self.update(operator, target, value, span),
            (Head::Const | Head::Global | Head::Local, items) => self.declaration(head, items, span),
            (Head::Typed, [value, ty]) => {
                let arguments = [self.expression(value), self.type_to_test(ty).0];
                self.primitive("%typeassert", &arguments, span)
            }
            (Head::Subtype | Head::Supertype, [left, right]) => self.subtype_test(head, left, right, span),
            (Head::Comparison, _) => self.comparison(parts, span),
            (Head::And | Head::Or, [first, second]) => {
                let (first, second) = (self.test(first), self.branch(second));
                self.short_circuit(head, first, second, span)
            }
            (Head::DotAnd | Head::DotOr, _) => self.dotted_logic(head, parts, span),
            (Head::Adjoint, _) => self.sugar("adjoint", parts, span),
            (Head::Interpolation, _) => self.sugar("string", parts, span),
            (Head::MacroCall, [name, operands @ ..]) => self.macro_call(expr, macro_name(name), operands),
            (Head::Block, statements) => self.block(statements, span),
            (Head::If, _) => self.conditional(parts, span),
            (Head::While, [test, body]) => self.while_loop(test, body, span),
            (Head::For, [iterations, body]) => self.for_loop(iterations.children(), body, span),
            (Head::Let, [bindings, body]) => self.let_block(bindings.children(), body, span),
            (Head::Try, _) => self.attempt(parts, span),
            (Head::Return, value) => self.return_statement(value.first(), span),
            (Head::Break | Head::Continue, _) => {
                let nothing = self.nothing(span);
                self.jump(if head == Head::Break { Jump::Break } else { Jump::Continue }, nothing, span)
            }
            (Head::Struct | Head::Abstract, _) => self.type_definition(expr),
            (Head::Primitive, _) => self.missing("a primitive type", span),
            (Head::Module, [_, _, body]) => self.module_definition(expr, body),
            (Head::Using | Head::Import, items) => self.imports(items, span),
            (Head::Export | Head::Public | Head::Macro, _) => self.nothing(span),
            (Head::Tuple, items) => self.tuple(items, span),
            (Head::Vect, items) => self.vector(items, span),
            (Head::Hcat | Head::Vcat | Head::Ncat | Head::TypedHcat | Head::TypedVcat | Head::TypedNcat, _) => {
                self.concatenation(head, parts, span)
            }
            (Head::Generator, [value, clauses @ ..]) => self.generator(value, clauses, span),
            (Head::Flatten, _) => self.sugar("_Flatten", parts, span),
            (Head::Comprehension, _) => self.sugar("collect", parts, span),
            (Head::TypedComprehension, _) => self.sugar("_typed_collect", parts, span),
            (Head::Quote, _) => self.quotation(expr),
            (Head::Splat, _) => self.refuse(span, "`...` belongs in a call, a tuple or an array"),
            (Head::Dollar, _) => self.refuse(span, "`$` belongs in a string or in quoted code"),
            _ => self.refuse(span, "this is not an expression"),
        }
    }

    /// A form that stands for a call of a function of Base with its parts.
    fn sugar(&mut self, function: &str, parts: &[Expr], span: Span) -> Node<'a> {
        let arguments = self.arguments(parts);
        self.implied_call(function, arguments, span)
    }

    fn index_with(&mut self, function: &str, array: &Expr, indices: &[Expr], span: Span) -> Node<'a> {
        let arguments = self.indexing(array, indices);
        self.spelt_call(function, arguments, span)
    }

    fn dot(&mut self, whole: &Expr, object: &Expr, selector: &Expr) -> Node<'a> {
        match (&selector.form, self.global_of(whole)) {
            (_, Some(global)) => self.global_value(global, None, name_span(whole)),
            (Form::Quoted(field), _) => {
                let object = self.expression(object);
                self.load_field(object, field, whole.span)
            }
            (Form::Node(Head::Tuple, operands), _) => self.broadcast(object, operands, None, whole.span),
            _ => self.refuse(selector.span, "this does not name a field"),
        }
    }

    fn do_block(&mut self, call: &Expr, block: &Expr, span: Span) -> Node<'a> {
        match call.parts() {
            Some((Head::Call, [callee, operands @ ..])) => self.call(callee, operands, Some(block), span),
            Some((Head::Dot, [callee, operands])) => self.broadcast(callee, operands.children(), Some(block), span),
            _ => {
                let whole = Expr::node(Head::Do, vec![call.clone(), block.clone()], span);
                self.unknown_macro(call.children().first().map_or("", macro_name), &whole)
            }
        }
    }

    fn subtype_test(&mut self, head: Head, left: &Expr, right: &Expr, span: Span) -> Node<'a> {
        let mut steps = Vec::new();
        let (left, right) = (self.type_to_test(left).0, self.type_to_test(right).0);
        let sides = if head == Head::Subtype { [left, right] } else { [right, self.hold(left, &mut steps)] };
        let test = self.primitive("%subtype", &sides, span);
        self.after(steps, test)
    }

    fn macro_call(&mut self, call: &Expr, name: &str, operands: &[Expr]) -> Node<'a> {
        match (name, operands) {
            (INCLUDED, statements) => self.in_module(self.module, |this| {
                this.expression(&Expr::node(Head::Block, statements.to_vec(), call.span))
            }),
            ("@inbounds", [body]) if self.in_library() => {
                let was_trusted = std::mem::replace(&mut self.is_trusted, true);
                let body = self.expression(body);
                self.is_trusted = was_trusted;
                body
            }
            ("@view" | MAYBE_VIEW, [indexed]) => match indexed.arguments_of(Head::Ref) {
                Some([array, indices @ ..]) => {
                    self.index_with(if name == "@view" { "view" } else { "_maybe_view" }, array, indices, indexed.span)
                }
                _ => self.refuse(indexed.span, "@view goes before an indexing such as `a[1:2]`"),
            },
            ("@goto", [label]) if let Some(label) = label.name() => self.goto(label, call.span),
            ("@label", [_]) => self.nothing(call.span),
            ("@threads", [.., turns]) => {
                self.assume(call.span, "the turns of this loop are taken to run one after the other".to_owned());
                self.scope(Hardness::Hard, turns)
            }
            ("@isdefined", [variable]) if variable.name().is_some() => self.is_defined(variable, call.span),
            _ => self.unknown_macro(name, call),
        }
    }

    /// Whether reading a name succeeds.
    pub(super) fn is_defined(&mut self, name: &Expr, span: Span) -> Node<'a> {
        let [yes, no] = [true, false].map(|truth| self.literal(Literal::Boolean(truth), span));
        let global = self.global_of(name).filter(|&global| self.globals[global].variable.is_none());
        if global.is_some_and(|global| self.meaning(global) != Meaning::Undefined) {
            return yes;
        }
        let read = |this: &mut Self| {
            let value = this.expression(name);
            this.sequence(&[value, yes], span)
        };
        let attempt = self.guard(read, |_, _| no);
        Kind::Try(self.arena.alloc(attempt)).at(span)
    }
}
