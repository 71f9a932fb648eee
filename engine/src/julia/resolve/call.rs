//! Calls: operators, keyword arguments, splats and `do`.

use super::Resolver;
use super::broadcast::undotted;
use super::globals::Meaning;
use crate::ir::{Literal, Origin};
use crate::julia::base;
use crate::julia::macros::template::{CORE, is_hidden};
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Call, Effect, Node};
use crate::source::Span;

/// The functions of Base, and the primitives, that never return.
const NEVER_RETURNING: [&str; 6] = ["throw", "error", "rethrow", "exit", "unreachable", "_assert_failed"];

#[derive(Clone, Default)]
pub struct Arguments<'a> {
    pub positional: Vec<Argument<'a>>,
    /// A named tuple.
    pub keywords: Option<Node<'a>>,
}

#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub value: Node<'a>,
    pub is_splat: bool,
}

impl<'a> Arguments<'a> {
    /// The arguments, if they are all positional and none is a splat.
    pub fn plain(&self) -> Option<Vec<Node<'a>>> {
        self.count().filter(|_| self.keywords.is_none()).map(|_| self.positional.iter().map(|it| it.value).collect())
    }

    /// How many positional ones there are, unless that depends on a splat.
    pub fn count(&self) -> Option<usize> {
        self.positional.iter().all(|argument| !argument.is_splat).then_some(self.positional.len())
    }

    pub fn prepend(&mut self, value: Node<'a>) {
        self.insert(0, value);
    }

    pub fn insert(&mut self, place: usize, value: Node<'a>) {
        self.positional.insert(place, Argument { value, is_splat: false });
    }
}

impl<'a> Resolver<'a, '_> {
    /// `callee(operands…)`, with a `do` block as one more argument before the others.
    pub(super) fn call(&mut self, callee: &Expr, operands: &[Expr], block: Option<&Expr>, span: Span) -> Node<'a> {
        if let Some(operator) = undotted(callee) {
            return self.broadcast(&operator, operands, block, span);
        }
        if let Some(special) = block.is_none().then(|| self.special_call(callee, operands, span)).flatten() {
            return special;
        }
        let is_splat = |operand: &Expr| operand.arguments_of(Head::Splat).is_some();
        let count = operands.iter().filter(|operand| !is_keyword(operand)).count() + usize::from(block.is_some());
        let function = self.callee(callee, Some(count).filter(|_| !operands.iter().any(is_splat)));
        let block = block.map(|block| self.expression(block));
        let mut arguments = self.arguments(operands);
        block.into_iter().for_each(|block| arguments.prepend(block));
        let origin = if callee.name().is_some_and(is_hidden) { Origin::Other } else { Origin::Application };
        let call = self.call_with(function, arguments, origin, span);
        if self.never_returns(callee) { self.never_returning(call) } else { call }
    }

    /// What is called, with so many arguments if that is known.
    pub(super) fn callee(&mut self, callee: &Expr, arguments: Option<usize>) -> Node<'a> {
        match self.global_of(callee) {
            Some(global) if self.indexing.is_none() || !matches!(callee.name(), Some("begin" | "end")) => {
                self.global_value(global, arguments, name_span(callee))
            }
            _ => self.expression(callee),
        }
    }

    /// A call of a function of Base that the source spells in some other way.
    pub(super) fn spelt_call(&mut self, name: &str, arguments: Arguments<'a>, span: Span) -> Node<'a> {
        let function = self.base_value(name, arguments.count(), span);
        self.call_with(function, arguments, Origin::Application, span)
    }

    pub(super) fn arguments(&mut self, operands: &[Expr]) -> Arguments<'a> {
        self.arguments_with(operands, Self::expression)
    }

    /// `value` resolves each positional one.
    pub(super) fn arguments_with(
        &mut self,
        operands: &[Expr],
        mut value: impl FnMut(&mut Self, &Expr) -> Node<'a>,
    ) -> Arguments<'a> {
        let mut arguments = Arguments::default();
        for operand in operands.iter().filter(|operand| !is_keyword(operand)) {
            let splatted = operand.arguments_of(Head::Splat).and_then(<[_]>::first);
            arguments
                .positional
                .push(Argument { value: value(self, splatted.unwrap_or(operand)), is_splat: splatted.is_some() });
        }
        let before = operands.iter().filter(|operand| operand.arguments_of(Head::Kw).is_some());
        let after = operands.iter().filter_map(|operand| operand.arguments_of(Head::Parameters)).flatten();
        let keywords: Vec<_> = before.chain(after).collect();
        arguments.keywords = keywords.first().map(|first| self.keywords(&keywords, first.span));
        arguments
    }

    pub(super) fn call_with(
        &mut self,
        function: Node<'a>,
        mut arguments: Arguments<'a>,
        origin: Origin,
        span: Span,
    ) -> Node<'a> {
        if let Some(values) = arguments.plain() {
            return self.apply(function, &values, origin, span);
        }
        let (mut steps, mut function) = (Vec::new(), function);
        if arguments.keywords.is_some() {
            function = self.hold(function, &mut steps);
            arguments.positional.iter_mut().for_each(|argument| argument.value = self.hold(argument.value, &mut steps));
        }
        let mut items = vec![function, arguments.keywords.unwrap_or_else(|| self.nothing(span))];
        let has_splat = arguments.count().is_none();
        for run in arguments.positional.chunk_by(|one, next| !one.is_splat && !next.is_splat) {
            let values: Vec<_> = run.iter().map(|argument| argument.value).collect();
            match run[0].is_splat {
                true => items.push(self.base_call("_splat", &values, values[0].span)),
                false if has_splat => items.push(self.primitive("%tuple", &values, span)),
                false => items.extend(values),
            }
        }
        let call = self.primitive_call(if has_splat { "%splat" } else { "%invoke" }, &items, span);
        let call = self.call_node(Call { origin, ..call }, span);
        self.after(steps, call)
    }

    /// The named tuple for items such as `a = 1`, `a`, `x.a`, `more...` and `name => 1`.
    pub(super) fn keywords(&mut self, items: &[&Expr], span: Span) -> Node<'a> {
        let mut fields: Vec<(&str, Node<'a>)> = Vec::new();
        let (mut names, mut merged) = (rustc_hash::FxHashSet::default(), None);
        for item in items {
            let Some((name, value)) = named_item(item) else {
                let so_far = merged.unwrap_or_else(|| self.named_tuple(&fields, span));
                let more = self.further_keywords(item);
                merged = Some(self.base_call("_keywords", &[so_far, more], item.span));
                continue;
            };
            if !names.insert(name) {
                self.refuse(item.span, format!("the name {name} is given more than once"));
            }
            let value = self.expression(value);
            match merged {
                Some(so_far) => {
                    let name = self.symbol(name, item.span);
                    merged = Some(self.primitive("%with_field", &[so_far, name, value], item.span));
                }
                None => fields.push((name, value)),
            }
        }
        merged.unwrap_or_else(|| self.named_tuple(&fields, span))
    }

    pub(super) fn named_tuple(&mut self, fields: &[(&str, Node<'a>)], span: Span) -> Node<'a> {
        let values: Vec<_> = fields.iter().map(|&(_, value)| value).collect();
        let mut arguments = vec![self.primitive("%tuple", &values, span)];
        arguments.extend(fields.iter().map(|(name, _)| self.symbol(name, span)));
        self.safe_primitive("%named_tuple", &arguments, span)
    }

    /// `a < b <= c` evaluates `b` once, and `c` only if need be.
    pub(super) fn comparison(&mut self, parts: &[Expr], span: Span) -> Node<'a> {
        let (mut left, mut links) = (self.expression(&parts[0]), Vec::new());
        let pairs = parts[1..].as_chunks().0;
        let is_dotted = pairs.iter().any(|[operator, _]| undotted(operator).is_some());
        for (index, [operator, right]) in pairs.iter().enumerate() {
            let right = self.expression(right);
            let (right, again) =
                if right.is_simple() || index + 1 == pairs.len() { (right, right) } else { self.remembered(right) };
            links.push(self.operation(operator, left, right, Span { start: left.span.start, end: right.span.end }));
            left = again;
        }
        let joined = links.into_iter().rev().reduce(|later, link| match is_dotted {
            true => self.operation(&Expr::named(".&", span), link, later, span),
            false => self.short_circuit(Head::And, link, later, span),
        });
        joined.unwrap_or(left)
    }

    /// A binary operator, dotted or not, on operands that are resolved already.
    pub(super) fn operation(&mut self, operator: &Expr, left: Node<'a>, right: Node<'a>, span: Span) -> Node<'a> {
        let Some(plain) = undotted(operator) else {
            let function = self.callee(operator, Some(2));
            return self.apply(function, &[left, right], Origin::Application, span);
        };
        let (function, broadcast) = (self.callee(&plain, Some(2)), self.base_value("broadcast", Some(3), span));
        self.apply(broadcast, &[function, left, right], Origin::Application, span)
    }

    /// The calls that are not just a function applied to its arguments.
    fn special_call(&mut self, callee: &Expr, operands: &[Expr], span: Span) -> Option<Node<'a>> {
        if let Some(made) = self.instantiation(callee, operands, span) {
            return Some(made);
        }
        let is_plain = |operand: &Expr| !is_keyword(operand) && operand.arguments_of(Head::Splat).is_none();
        let name = self.base_name(callee).filter(|_| operands.iter().all(is_plain))?;
        match (&*name, operands) {
            ("+" | "*", [first, others @ ..])
                if others.len() > 1 && !self.defined_names.contains(&name) || is_infix(callee, operands) =>
            {
                let start = self.expression(first);
                Some(others.iter().fold(start, |left, right| {
                    let value = self.expression(right);
                    self.operation(callee, left, value, Span { end: right.span.end, ..span })
                }))
            }
            ("^", [_, Expr { form: Form::Int(..0), .. }]) => {
                let arguments = self.arguments(operands);
                Some(self.spelt_call("_literal_pow", arguments, span))
            }
            ("isa", [value, ty]) => {
                let (function, arguments) =
                    (self.callee(callee, Some(2)), [self.expression(value), self.type_to_test(ty).0]);
                Some(self.call_node(
                    Call { effect: Effect::Quiet, ..self.plain_call(function, &arguments, Origin::Application) },
                    span,
                ))
            }
            ("rethrow", [] | [_]) => {
                let Some(caught) = self.activation_mut().caught else {
                    return operands.is_empty().then(|| self.missing("`rethrow()` outside its `catch` block", span));
                };
                let is_caught = |name: &Expr| {
                    name.name().and_then(|name| self.scopes.find(name)).is_some_and(|it| self.usages[it].is_exception)
                };
                operands.iter().all(is_caught).then(|| self.rethrow(caught, span))
            }
            ("isdefined" | "getfield" | "getproperty" | "getglobal", [_, Expr { form: Form::Quoted(field), .. }]) => {
                let member = Expr::node(Head::Dot, operands.to_vec(), span);
                let meaning = self.meaning_of(&member)?;
                if &*name != "isdefined" {
                    return Some(self.expression(&member));
                }
                let is_known = meaning != Meaning::Missing || base::is_exported_by_julia(field);
                is_known.then(|| self.is_defined(&member, span))
            }
            // `@__FILE__` is the path as it was given too, so the usual test for the main file works.
            ("abspath", [path]) if path.name() == Some("PROGRAM_FILE") => {
                let main = Literal::String(self.code.sources.paths().next()?.into());
                Some(self.literal(main, span))
            }
            _ => None,
        }
    }

    fn never_returns(&mut self, callee: &Expr) -> bool {
        let is_primitive = callee.name().is_some_and(|name| name.starts_with(CORE)) || self.in_library();
        let Some(global) = self.global_of(callee).map(|global| &self.globals[global]) else { return false };
        let is_standard = is_primitive || global.module == super::modules::ModuleId::BASE;
        is_standard && NEVER_RETURNING.contains(&&*global.name) && !self.defined_names.contains(&global.name)
    }

    fn further_keywords(&mut self, item: &Expr) -> Node<'a> {
        match item.parts() {
            Some((Head::Splat, [more])) => self.expression(more),
            Some((Head::Call, [operator, _, _])) if operator.name() == Some("=>") => {
                let pair = self.expression(item);
                self.primitive("%tuple", &[pair], item.span)
            }
            _ => self.refuse(item.span, "this is not a name with a value"),
        }
    }
}

pub fn is_keyword(operand: &Expr) -> bool {
    matches!(operand.parts(), Some((Head::Kw | Head::Parameters, _)))
}

/// Whether a call is a chain such as `a + b + c`.
fn is_infix(callee: &Expr, operands: &[Expr]) -> bool {
    operands.len() > 2 && operands[0].span.start < callee.span.start
}

/// Where the last name of a path is.
pub fn name_span(path: &Expr) -> Span {
    path.children().last().unwrap_or(path).span
}

/// The name and the value of `a = 1`, `a` or `x.a`.
fn named_item(item: &Expr) -> Option<(&str, &Expr)> {
    match item.parts() {
        None => Some((item.name()?, item)),
        Some((Head::Kw | Head::Assign, [name, value])) => Some((name.name()?, value)),
        Some((Head::Dot, [_, Expr { form: Form::Quoted(name), .. }])) => Some((name, item)),
        _ => None,
    }
}
