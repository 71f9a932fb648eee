//! Indexing, tuples, array literals, generators and comprehensions.

use std::mem::discriminant;

use super::Resolver;
use super::call::{Arguments, is_keyword};
use crate::ir::Origin;
use crate::julia::constants::Key;
use crate::julia::macros::template::At;
use crate::julia::shape::{MethodSyntax, Parameter};
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Kind, Node, VariableId};
use crate::source::Span;

/// The index that is being resolved.
#[derive(Clone, Copy)]
pub struct Indexing {
    /// What will hold the array, if anything asks for its `begin` or `end`.
    array: Option<VariableId>,
    /// Which index it is, from 1, unless it is the only one.
    dimension: Option<i64>,
}

impl<'a> Resolver<'a, '_> {
    /// The arguments for `array[indices…]`: the array, then the indices.
    pub(super) fn indexing(&mut self, array: &Expr, indices: &[Expr]) -> Arguments<'a> {
        let array = self.expression(array);
        let (outer, mut place) = (self.indexing.replace(Indexing { array: None, dimension: None }), 0);
        let mut arguments = self.arguments_with(indices, |this, index| {
            place += 1;
            this.indexing.iter_mut().for_each(|indexing| indexing.dimension = (indices.len() > 1).then_some(place));
            this.expression(index)
        });
        let holder = std::mem::replace(&mut self.indexing, outer).and_then(|indexing| indexing.array);
        arguments.prepend(holder.map_or(array, |holder| self.set(holder, array, array.span)));
        arguments
    }

    /// As [`Self::indexing`], with all the arguments evaluated by `steps`.
    pub(super) fn held_indexing(&mut self, array: &Expr, indices: &[Expr], steps: &mut Vec<Node<'a>>) -> Arguments<'a> {
        let mut arguments = self.indexing(array, indices);
        let values = arguments.positional.iter_mut().map(|argument| &mut argument.value).chain(&mut arguments.keywords);
        values.for_each(|value| *value = self.hold(*value, steps));
        arguments
    }

    /// `begin` or `end` within an index.
    pub(super) fn index_bound(&mut self, name: &str, span: Span) -> Option<Node<'a>> {
        let function = match name {
            "begin" => "firstindex",
            "end" => "lastindex",
            _ => return None,
        };
        let indexing = self.indexing?;
        let array = indexing.array.unwrap_or_else(|| self.temporary());
        self.indexing = Some(Indexing { array: Some(array), ..indexing });
        let mut arguments = vec![Kind::Read(array).at(span)];
        arguments.extend(indexing.dimension.map(|dimension| self.integer(dimension, span)));
        Some(self.base_call(function, &arguments, span))
    }

    pub(super) fn tuple(&mut self, items: &[Expr], span: Span) -> Node<'a> {
        if !items.iter().any(|item| is_keyword(item) || item.arguments_of(Head::Assign).is_some()) {
            let (tuple, arguments) = (self.constant(Key::primitive("%tuple"), span), self.arguments(items));
            return match arguments.plain() {
                Some(values) => self.primitive("%tuple", &values, span),
                None => self.call_with(tuple, arguments, Origin::Other, span),
            };
        }
        let fields =
            items.iter().flat_map(|item| item.arguments_of(Head::Parameters).unwrap_or(std::slice::from_ref(item)));
        self.keywords(&fields.collect::<Vec<_>>(), span)
    }

    /// Literals of one type need no promotion, and those of integers among floats are promoted here.
    pub(super) fn vector(&mut self, items: &[Expr], span: Span) -> Node<'a> {
        let promoted = as_floats(items);
        let items = promoted.as_deref().unwrap_or(items);
        let arguments = self.arguments(items);
        let is_literal = |item: &Expr| {
            matches!(item.form, Form::Int(_) | Form::Float(_) | Form::Bool(_) | Form::Char(_) | Form::Text(_))
        };
        let is_uniform = items.first().is_some_and(is_literal)
            && items.iter().all(|it| discriminant(&it.form) == discriminant(&items[0].form));
        match arguments.plain() {
            Some(values) if is_uniform => self.safe_primitive("%vect", &values, span),
            _ => self.implied_call("_vect", arguments, span),
        }
    }

    /// `[a b]`, `[a; b]`, `[a b; c d]` and `[a;; b]`, with or without a type before them.
    pub(super) fn concatenation(&mut self, head: Head, parts: &[Expr], span: Span) -> Node<'a> {
        let is_typed = matches!(head, Head::TypedHcat | Head::TypedVcat | Head::TypedNcat);
        let (ty, mut items) = parts.split_at(usize::from(is_typed));
        let has_rows = items.iter().any(|item| matches!(item.parts(), Some((Head::Row | Head::Nrow, _))));
        let has_splat = || items.iter().flat_map(Expr::children).any(|item| item.arguments_of(Head::Splat).is_some());
        let function = match head {
            Head::Hcat | Head::TypedHcat => "hcat",
            Head::Vcat | Head::TypedVcat if !has_rows => "vcat",
            Head::Vcat | Head::TypedVcat if !has_splat() => "hvcat",
            _ => {
                let at = At(span);
                let is_vertical = matches!(head, Head::Vcat | Head::TypedVcat);
                let dimension = if is_vertical { None } else { items.split_off_first() };
                let array = joined(dimension.unwrap_or(&at.leaf(Form::Int(1))), items, at);
                let array = if let [ty] = ty { at.call("_typed_collect", [ty.clone(), array]) } else { array };
                return self.expression(&array);
            }
        };
        let ty = ty.first().map(|ty| self.expression(ty));
        let (mut arguments, mut lengths) = (Arguments::default(), Vec::new());
        for item in items {
            let row = self.arguments(item.arguments_of(Head::Row).unwrap_or(std::slice::from_ref(item)));
            if has_rows {
                lengths.push(self.integer(row.positional.len() as i64, span));
            }
            arguments.positional.extend(row.positional);
        }
        let lengths = has_rows.then(|| self.primitive("%tuple", &lengths, span));
        lengths.into_iter().chain(ty).for_each(|first| arguments.prepend(first));
        self.implied_call(&format!("{}{function}", if is_typed { "_typed_" } else { "" }), arguments, span)
    }

    /// `value for target in iterable, …`, with or without an `if`.
    pub(super) fn generator(&mut self, value: &Expr, clauses: &[Expr], span: Span) -> Node<'a> {
        let (condition, iterations) = match clauses.first().and_then(|first| first.arguments_of(Head::Filter)) {
            Some([condition, iterations @ ..]) => (Some(condition), iterations),
            _ => (None, clauses),
        };
        let sides: Option<Vec<_>> = iterations.iter().map(|iteration| iteration.arguments_of(Head::Assign)).collect();
        let Some(sides) = sides else { return self.refuse(span, "an iteration has the form `name in collection`") };
        let target = match &sides[..] {
            [only] => only[0].clone(),
            _ => Expr::node(Head::Tuple, sides.iter().map(|sides| sides[0].clone()).collect(), span),
        };
        let parameter =
            Parameter { target: Some(&target), declared: None, default: None, is_splat: false, span: target.span };
        let tested = condition.and_then(|condition| self.under_type_tests(value, condition, &target));
        let value = tested.as_ref().unwrap_or(value);
        let mut function = |body: &Expr, span| self.closure(&MethodSyntax::anonymous(vec![parameter], body, span));
        let is_identity = value.name().is_some() && value.form == target.form;
        let map = (!is_identity).then(|| function(value, span));
        let keep = condition.map(|condition| function(condition, Span { start: condition.span.start, ..span }));
        let map = map.unwrap_or_else(|| self.base_value("identity", None, span));
        let iterables: Vec<_> = sides.iter().map(|sides| self.expression(&sides[1])).collect();
        let items = if let [only] = iterables[..] { only } else { self.base_call("product", &iterables, span) };
        let items = keep.map_or(items, |keep| self.base_call("_Filter", &[keep, items], span));
        self.base_call("Generator", &[map, items], span)
    }

    /// A generator's value under those tests of its `if` that only ask for an item's type. They have passed by then, and
    /// asking again narrows the item.
    fn under_type_tests(&mut self, value: &Expr, mut condition: &Expr, target: &Expr) -> Option<Expr> {
        let (at, mut value, mut is_tested) = (At(value.span), value.clone(), false);
        loop {
            let (first, rest) = condition.arguments_of(Head::And).map_or((condition, None), |it| (&it[0], it.get(1)));
            if self.is_type_test_of(first, target) {
                value = at.node(Head::If, [first.clone(), value, at.primitive("unreachable", [])]);
                is_tested = true;
            }
            let Some(rest) = rest else { return is_tested.then_some(value) };
            condition = rest;
        }
    }

    pub(super) fn implied_call(&mut self, name: &str, arguments: Arguments<'a>, span: Span) -> Node<'a> {
        let function = self.base_value(name, arguments.count(), span);
        self.call_with(function, arguments, Origin::Other, span)
    }
}

/// The items as floats, if all are literal numbers and one is a float.
fn as_floats(items: &[Expr]) -> Option<Vec<Expr>> {
    let promoted = |item: &Expr| match item.form {
        Form::Int(value) => Some(At(item.span).leaf(Form::Float(value as f64))),
        Form::Float(_) => Some(item.clone()),
        _ => None,
    };
    items.iter().find(|item| matches!(item.form, Form::Float(_)))?;
    items.iter().map(promoted).collect()
}

/// The call that joins items along a dimension, once each row among them is joined along its own.
fn joined(dimension: &Expr, items: &[Expr], at: At) -> Expr {
    let pieces = items.iter().map(|item| match item.parts() {
        Some((Head::Row, row)) => at.call("hcat", row.iter().cloned()),
        Some((Head::Nrow, [dimension, row @ ..])) => joined(dimension, row, at),
        _ => item.clone(),
    });
    match dimension.form {
        Form::Int(1) => at.call("vcat", pieces),
        Form::Int(2) => at.call("hcat", pieces),
        _ => at.call("cat", pieces.chain([at.node(Head::Kw, [at.name("dims"), dimension.clone()])])),
    }
}
