//! Ways to make the nodes that the source does not spell out.

use super::Resolver;
use crate::ir::{Literal, Origin, Storage};
use crate::julia::constants::Key;
use crate::julia::tree::{Call, Class, Effect, Kind, Label, Node, Variable, VariableId};
use crate::number::Number;
use crate::source::Span;
use crate::types::TypeId;

/// The primitives, of those that the front end calls, that may run the program's code or write to a field.
const ACTIVE_PRIMITIVES: [&str; 4] = ["%invoke", "%splat", "%setfield", "%eval"];

impl<'a> Resolver<'a, '_> {
    pub(super) fn constant(&mut self, key: Key, span: Span) -> Node<'a> {
        Kind::Constant(self.constants.id(self.code, key)).at(span)
    }

    pub(super) fn literal(&mut self, literal: Literal, span: Span) -> Node<'a> {
        self.constant(Key::Literal(literal), span)
    }

    pub(super) fn nothing(&mut self, span: Span) -> Node<'a> {
        self.constant(Key::NOTHING, span)
    }

    pub(super) fn integer(&mut self, value: i64, span: Span) -> Node<'a> {
        self.literal(Literal::Number(Number::Int(value)), span)
    }

    pub(super) fn symbol(&mut self, name: &str, span: Span) -> Node<'a> {
        let symbol = self.code.symbols.intern(name);
        self.literal(Literal::Symbol(symbol), span)
    }

    /// A type that is only tested against. One that may be called or converted to is a [`Self::type_value`].
    pub(super) fn tested_type(&mut self, ty: TypeId, span: Span) -> Node<'a> {
        self.constant(Key::Type(ty), span)
    }

    pub(super) fn type_value(&mut self, ty: TypeId, span: Span) -> Node<'a> {
        self.mention_type(ty);
        self.tested_type(ty, span)
    }

    pub(super) fn call_node(&mut self, call: Call<'a>, span: Span) -> Node<'a> {
        Kind::Call(self.arena.alloc(Call { is_safe: call.is_safe || self.is_trusted, ..call })).at(span)
    }

    pub(super) fn plain_call(&self, callee: Node<'a>, arguments: &[Node<'a>], origin: Origin) -> Call<'a> {
        let item = |index: usize| index.checked_sub(1).map_or(callee, |index| arguments[index]);
        let items = self.arena.alloc_slice_fill_with(arguments.len() + 1, item);
        Call { items, origin, is_safe: false, effect: Effect::Any }
    }

    pub(super) fn apply(&mut self, callee: Node<'a>, arguments: &[Node<'a>], origin: Origin, span: Span) -> Node<'a> {
        self.call_node(self.plain_call(callee, arguments, origin), span)
    }

    pub(super) fn base_call(&mut self, name: &str, arguments: &[Node<'a>], span: Span) -> Node<'a> {
        let callee = self.base_value(name, Some(arguments.len()), span);
        self.apply(callee, arguments, Origin::Other, span)
    }

    pub(super) fn primitive_call(&mut self, name: &str, arguments: &[Node<'a>], span: Span) -> Call<'a> {
        let callee = self.constant(Key::primitive(name), span);
        let effect = if ACTIVE_PRIMITIVES.contains(&name) { Effect::Any } else { Effect::Quiet };
        Call { effect, ..self.plain_call(callee, arguments, Origin::Other) }
    }

    pub(super) fn primitive(&mut self, name: &str, arguments: &[Node<'a>], span: Span) -> Node<'a> {
        let call = self.primitive_call(name, arguments, span);
        self.call_node(call, span)
    }

    /// A call of a primitive that cannot fail.
    pub(super) fn safe_primitive(&mut self, name: &str, arguments: &[Node<'a>], span: Span) -> Node<'a> {
        let call = self.primitive_call(name, arguments, span);
        self.call_node(Call { is_safe: true, ..call }, span)
    }

    /// `value` as a `ty`, for a variable, a result or a field that declares one. `ty` must be simple.
    pub(super) fn converted(&mut self, ty: Node<'a>, value: Node<'a>, span: Span) -> Node<'a> {
        let converted = self.base_call("convert", &[ty, value], span);
        if self.in_library() { converted } else { self.primitive("%typeassert", &[converted, ty], span) }
    }

    /// Marks a call that never returns, so that what would follow it does not count as a way to get anywhere.
    pub(super) fn never_returning(&self, call: Node<'a>) -> Node<'a> {
        Kind::Return(self.arena.alloc(call)).at(call.span)
    }

    /// `last`, once the steps have run.
    pub(super) fn after(&self, mut steps: Vec<Node<'a>>, last: Node<'a>) -> Node<'a> {
        if steps.is_empty() {
            return last;
        }
        steps.push(last);
        self.sequence(&steps, last.span)
    }

    pub(super) fn sequence(&self, steps: &[Node<'a>], span: Span) -> Node<'a> {
        Kind::Sequence(self.arena.alloc_slice_copy(steps)).at(span)
    }

    pub(super) fn choice(&self, test: Node<'a>, then: Node<'a>, otherwise: Node<'a>, span: Span) -> Node<'a> {
        Kind::If(self.arena.alloc_slice_copy(&[(test, then)]), self.arena.alloc(otherwise)).at(span)
    }

    pub(super) fn set(&self, variable: VariableId, value: Node<'a>, span: Span) -> Node<'a> {
        Kind::Set(variable, self.arena.alloc(value)).at(span)
    }

    pub(super) fn scoped(&self, variables: &[VariableId], body: Node<'a>, span: Span) -> Node<'a> {
        if variables.is_empty() {
            return body;
        }
        Kind::Scope(self.arena.alloc_slice_copy(variables), self.arena.alloc(body)).at(span)
    }

    pub(super) fn new_label(&mut self) -> Label {
        self.labels.push(())
    }

    pub(super) fn labelled(&self, label: Label, body: Node<'a>, span: Span) -> Node<'a> {
        Kind::Labelled(label, self.arena.alloc(body)).at(span)
    }

    pub(super) fn temporary(&mut self) -> VariableId {
        self.tree.variables.push(Variable::new(Class::Temporary, Storage::Plain))
    }

    /// A variable without a name, which no function captures and no handler reads.
    pub(super) fn hidden_variable(&mut self) -> VariableId {
        self.tree.variables.push(Variable::new(Class::Ordinary, Storage::Plain))
    }

    /// A node that evaluates `value`, and a simple one that gives the same value from then on.
    pub(super) fn remembered(&mut self, value: Node<'a>) -> (Node<'a>, Node<'a>) {
        if let Kind::Constant(_) = value.kind {
            return (value, value);
        }
        let temporary = self.temporary();
        (self.set(temporary, value, value.span), Kind::Read(temporary).at(value.span))
    }

    /// Adds the evaluation of `value` to the steps, and gives a simple node for its result.
    pub(super) fn hold(&mut self, value: Node<'a>, steps: &mut Vec<Node<'a>>) -> Node<'a> {
        let (first, again) = self.remembered(value);
        steps.push(first);
        again
    }
}
