//! Dotted calls, operators and assignments. Each dot is a `broadcast` of its own: they are not fused.

use super::Resolver;
use super::call::is_keyword;
use crate::julia::macros::template::At;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::Node;
use crate::source::Span;

/// The `+` of `.+`.
pub fn undotted(operator: &Expr) -> Option<Expr> {
    let plain = operator.name()?.strip_prefix('.').filter(|plain| !plain.is_empty() && !plain.starts_with('.'))?;
    Some(Expr::named(plain, operator.span))
}

impl<'a> Resolver<'a, '_> {
    /// `callee.(operands…)`.
    pub(super) fn broadcast(&mut self, callee: &Expr, operands: &[Expr], block: Option<&Expr>, span: Span) -> Node<'a> {
        let (keywords, positional): (Vec<&Expr>, Vec<&Expr>) = operands.iter().partition(|operand| is_keyword(operand));
        let has_splat = positional.iter().any(|operand| operand.arguments_of(Head::Splat).is_some());
        let function = match (&keywords[..], operands) {
            ([], [_, Expr { form: Form::Int(..0), .. }]) if self.base_name(callee).as_deref() == Some("^") => {
                self.base_value("_literal_pow", Some(2), callee.span)
            }
            ([], _) => {
                self.callee(callee, Some(positional.len() + usize::from(block.is_some())).filter(|_| !has_splat))
            }
            _ => self.expression(&passing_on(callee, &keywords, At(span))),
        };
        let block = block.map(|block| self.expression(block));
        let mut arguments = match keywords.is_empty() {
            true => self.arguments(operands),
            false => self.arguments(&positional.into_iter().cloned().collect::<Vec<_>>()),
        };
        block.into_iter().chain([function]).for_each(|first| arguments.prepend(first));
        self.spelt_call("broadcast", arguments, span)
    }

    /// `.+` as a value.
    pub(super) fn dotted_function(&mut self, operator: &Expr) -> Node<'a> {
        self.expression(&passing_on(operator, &[], At(operator.span)))
    }

    /// `first .&& second` or `first .|| second`.
    pub(super) fn dotted_logic(&mut self, head: Head, operands: &[Expr], span: Span) -> Node<'a> {
        let at = At(span);
        let names = || [at.name("#first"), at.name("#second")];
        let logic = at.node(if head == Head::DotAnd { Head::And } else { Head::Or }, names());
        self.broadcast(&at.node(Head::Arrow, [at.node(Head::Tuple, names()), logic]), operands, None, span)
    }

    /// `target .= value`, or with an `operator` such as `.+`, `target .+= value`.
    pub(super) fn dotted_assignment(
        &mut self,
        operator: Option<&Expr>,
        target: &Expr,
        value: &Expr,
        span: Span,
    ) -> Node<'a> {
        let mut steps = Vec::new();
        let Some([array, indices @ ..]) = target.arguments_of(Head::Ref) else {
            let destination = self.expression(target);
            let (destination, value) = (self.hold(destination, &mut steps), self.expression(value));
            let value = operator.map_or(value, |operator| self.operation(operator, destination, value, span));
            let call = self.base_call("_broadcast_into!", &[destination, value], span);
            return self.after(steps, call);
        };
        let (mut place, mut value) = (self.held_indexing(array, indices, &mut steps), self.expression(value));
        if let Some(operator) = operator {
            let old = self.spelt_call("getindex", place.clone(), target.span);
            value = self.operation(operator, old, value, span);
        }
        place.insert(1, value);
        let call = self.spelt_call("_broadcast_assign!", place, span);
        self.after(steps, call)
    }
}

/// `(items...) -> callee(items...; keywords…)`.
fn passing_on(callee: &Expr, keywords: &[&Expr], at: At) -> Expr {
    let items = || at.node(Head::Splat, [at.name("#items")]);
    let call = at.apply(callee.clone(), keywords.iter().copied().cloned().chain([items()]));
    at.node(Head::Arrow, [at.node(Head::Tuple, [items()]), call])
}
