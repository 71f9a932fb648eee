//! Dotted calls, operators and assignments.
//!
//! Each dot is a `broadcast` of its own, which gives the same values as fusing them would. Only a call without operands,
//! such as `rand.()`, needs fusing to be made once for each element.

use super::Resolver;
use super::call::is_keyword;
use super::unknown::within;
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

    /// One `broadcast` for all the dots of an expression, if it needs that. It also goes `over` a destination.
    pub(super) fn fused(&mut self, expr: &Expr, over: Option<Node<'a>>) -> Option<Node<'a>> {
        let mut pending = vec![dotted_call(expr)?.1];
        while !pending.last()?.is_empty() {
            let operands = pending.pop()?;
            pending.extend(operands.iter().filter_map(dotted_call).map(|(_, inner)| inner));
        }
        let (at, mut leaves) = (At(expr.span), Vec::new());
        let body = without_dots(expr, &mut leaves);
        let parameters = over.map(|_| at.name("_")).into_iter().chain((0..leaves.len()).map(|it| leaf_name(it, at)));
        let function = self.expression(&at.node(Head::Arrow, [at.node(Head::Tuple, parameters), body]));
        let mut arguments = self.arguments(&leaves);
        over.into_iter().chain([function]).for_each(|first| arguments.prepend(first));
        Some(self.spelt_call("broadcast", arguments, expr.span))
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
            let destination = self.hold(destination, &mut steps);
            let value = self.fused(value, Some(destination)).unwrap_or_else(|| self.expression(value));
            let value = operator.map_or(value, |operator| self.operation(operator, destination, value, span));
            let call = self.base_call("_broadcast_into!", &[destination, value], span);
            return self.after(steps, call);
        };
        let mut place = self.held_indexing(array, indices, &mut steps);
        let is_bare = |inner: &Expr| dotted_call(inner).is_some_and(|(_, operands)| operands.is_empty());
        let part = within(value).any(is_bare).then(|| self.spelt_call("getindex", place.clone(), target.span));
        let mut value = self.fused(value, part).unwrap_or_else(|| self.expression(value));
        if let Some(operator) = operator {
            let old = self.spelt_call("getindex", place.clone(), target.span);
            value = self.operation(operator, old, value, span);
        }
        place.insert(1, value);
        let call = self.spelt_call("_broadcast_assign!", place, span);
        self.after(steps, call)
    }
}

/// The callee and the operands of `f.(…)` or `a .+ b`, if all of them are plain.
fn dotted_call(expr: &Expr) -> Option<(Expr, &[Expr])> {
    let (callee, operands) = match expr.parts()? {
        (Head::Call, [operator, operands @ ..]) => (undotted(operator)?, operands),
        (Head::Dot, [callee, operands]) if callee.name().is_some() => {
            (callee.clone(), operands.arguments_of(Head::Tuple)?)
        }
        _ => return None,
    };
    operands.iter().all(|it| !is_keyword(it) && it.arguments_of(Head::Splat).is_none()).then_some((callee, operands))
}

/// The plain calls for dotted ones. What they are applied to is moved to `leaves`, and gets a name.
fn without_dots(expr: &Expr, leaves: &mut Vec<Expr>) -> Expr {
    let at = At(expr.span);
    let Some((callee, operands)) = dotted_call(expr) else {
        leaves.push(expr.clone());
        return leaf_name(leaves.len() - 1, at);
    };
    at.apply(callee, operands.iter().map(|operand| without_dots(operand, leaves)))
}

fn leaf_name(place: usize, at: At) -> Expr {
    at.name(&format!("#leaf{place}"))
}

/// `(items...) -> callee(items...; keywords…)`.
fn passing_on(callee: &Expr, keywords: &[&Expr], at: At) -> Expr {
    let items = || at.node(Head::Splat, [at.name("#items")]);
    let call = at.apply(callee.clone(), keywords.iter().copied().cloned().chain([items()]));
    at.node(Head::Arrow, [at.node(Head::Tuple, [items()]), call])
}
