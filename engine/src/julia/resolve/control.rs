//! Choices, `let`, `try`, and the jumps that leave loops and functions.
//!
//! The code of a `finally` is resolved once for each way to get to it, so the analysis keeps those ways apart.

use super::Resolver;
use super::declarations::declared_target;
use super::goto::Landing;
use super::scope::Hardness;
use super::usage::{RegionSort, Time};
use crate::ir::Literal;
use crate::julia::shape;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Kind, Label, Node, Try, VariableId};
use crate::source::Span;

/// How many `finally`s may be inside one another's own code. Each multiplies the code within it.
const MAX_NESTED_CLEANUPS: usize = 4;

/// The top level, or a function.
#[derive(Clone, Default)]
pub struct Activation<'a> {
    /// When its closure is made, and within how many regions.
    pub made: Time,
    pub regions: usize,
    /// The variable that its closure goes straight into.
    pub holder: Option<VariableId>,
    /// It is a method of a generic function, and so no closure.
    pub is_generic: bool,
    /// The type that its result is converted to.
    pub result: Option<Node<'a>>,
    /// What encloses the present code, the innermost last.
    pub barriers: Vec<Barrier>,
    pub landings: Vec<Landing>,
    /// The exception and the origin of the innermost `catch`.
    pub caught: Option<[VariableId; 2]>,
    /// At the top level, where `return` leads.
    pub end_of_statement: Option<Label>,
    /// How many `finally`s the present code is the code of.
    pub cleanups: usize,
}

#[derive(Clone)]
pub enum Barrier {
    Loop {
        exit: Label,
        next: Label,
    },
    /// Holds the value of the `try` or of a `return`, and has a label for each jump that has been held up.
    Finally {
        value: VariableId,
        held_up: Vec<(Jump, Label)>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Return,
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn activation_mut(&mut self) -> &mut Activation<'a> {
        self.activations.last_mut().expect("the top level is always there")
    }

    /// A `return` at the top level ends only its statement. So does a `throw`, as far as definitions are concerned.
    pub(super) fn top_level_statement(&mut self, statement: impl FnOnce(&mut Self) -> Node<'a>) -> Node<'a> {
        let outer = self.activation_mut().end_of_statement.take();
        let node = statement(self);
        match (std::mem::replace(&mut self.activation_mut().end_of_statement, outer), node.kind) {
            (Some(label), _) => self.labelled(label, node, node.span),
            (None, Kind::Return(&call)) => call,
            (None, _) => node,
        }
    }

    /// `[test, then, test, then, …, else?]`.
    pub(super) fn conditional(&mut self, parts: &[Expr], span: Span) -> Node<'a> {
        let (arms, otherwise) = parts.as_chunks();
        let is_settled = arms.iter().all(|[test, _]| matches!(test.form, Form::Bool(_)));
        let arm = if is_settled { Self::expression } else { Self::branch };
        let arms: Vec<_> = arms.iter().map(|[test, then]| (self.test(test), arm(self, then))).collect();
        let otherwise = otherwise.first().map(|last| arm(self, last)).unwrap_or_else(|| self.nothing(span));
        Kind::If(self.arena.alloc_slice_copy(&arms), self.arena.alloc(otherwise)).at(span)
    }

    /// `first && second` or `first || second`.
    pub(super) fn short_circuit(&mut self, head: Head, first: Node<'a>, second: Node<'a>, span: Span) -> Node<'a> {
        let settled = self.literal(Literal::Boolean(head == Head::Or), first.span);
        if head == Head::Or {
            self.choice(first, settled, second, span)
        } else {
            self.choice(first, second, settled, span)
        }
    }

    /// Each binding is a scope, which its own value is outside of unless that is a function.
    pub(super) fn let_block(&mut self, bindings: &[Expr], body: &Expr, span: Span) -> Node<'a> {
        let Some((binding, others)) = bindings.split_first() else { return self.scope(Hardness::Hard, body) };
        let is_function = shape::defined_callee(binding).is_some();
        let value = match binding.parts() {
            Some((Head::Assign, [_, value])) if !is_function => Some(self.expression(value)),
            None if binding.name().is_some() => None,
            Some((Head::Typed, _)) => None,
            _ if is_function => None,
            _ => return self.refuse(binding.span, "a binding of `let` is a name or an assignment"),
        };
        self.open_scope(Hardness::Hard, span);
        self.declare_targets(declared_target(binding));
        let first = match value {
            Some(value) => self.assign(declared_target(binding), value, binding.span),
            None if is_function => self.expression(binding),
            None => self.nothing(binding.span),
        };
        let rest = self.deeper(|this| this.let_block(others, body, span));
        self.close_scope(self.sequence(&[first, rest], span))
    }

    pub(super) fn return_statement(&mut self, value: Option<&Expr>, span: Span) -> Node<'a> {
        let value = value.map(|value| self.expression(value)).unwrap_or_else(|| self.nothing(span));
        let value = self.activation_mut().result.map_or(value, |ty| self.converted(ty, value, span));
        self.jump(Jump::Return, value, span)
    }

    pub(super) fn can_take(&mut self, jump: Jump) -> bool {
        jump == Jump::Return
            || self.activation_mut().barriers.iter().any(|barrier| matches!(barrier, Barrier::Loop { .. }))
    }

    /// Only a `return` has a use for `value`.
    pub(super) fn jump(&mut self, jump: Jump, value: Node<'a>, span: Span) -> Node<'a> {
        if !self.can_take(jump) {
            return self.refuse(span, "`break` and `continue` belong inside a loop");
        }
        let (fresh, is_top_level) = (self.new_label(), self.activations.len() == 1);
        let activation = self.activation_mut();
        let stops = |barrier: &&mut Barrier| jump != Jump::Return || matches!(barrier, Barrier::Finally { .. });
        let (label, holder) = match activation.barriers.iter_mut().rfind(stops) {
            Some(&mut Barrier::Loop { exit, next }) => (if jump == Jump::Break { exit } else { next }, None),
            Some(Barrier::Finally { value, held_up }) => {
                let known = held_up.iter().find(|(earlier, _)| *earlier == jump).map(|&(_, label)| label);
                held_up.extend(known.is_none().then_some((jump, fresh)));
                (known.unwrap_or(fresh), Some(*value))
            }
            None if is_top_level => (*activation.end_of_statement.get_or_insert(fresh), None),
            None => return Kind::Return(self.arena.alloc(value)).at(span),
        };
        let value = holder.map_or(value, |holder| self.set(holder, value, span));
        self.sequence(&[value, Kind::Leave(label).at(span)], span)
    }

    pub(super) fn attempt(&mut self, parts: &[Expr], span: Span) -> Node<'a> {
        let [body, name, handler, cleanup, otherwise] = parts else {
            return self.refuse(span, "this `try` is incomplete");
        };
        let guarded = |this: &mut Self| match present(handler) {
            Some(handler) => this.catching(body, present(name), handler, present(otherwise), span),
            None => this.scope(Hardness::Soft, body),
        };
        match present(cleanup) {
            Some(cleanup) => self.with_cleanup(guarded, cleanup, span),
            None => guarded(self),
        }
    }

    /// `rethrow()` within a `catch`.
    pub(super) fn rethrow(&mut self, caught: [VariableId; 2], span: Span) -> Node<'a> {
        let [exception, origin] = caught.map(|variable| Kind::Read(variable).at(span));
        let call = self.primitive("%rethrow", &[exception, origin], span);
        self.never_returning(call)
    }

    /// The variables that `body` assigns are found while it is resolved.
    pub(super) fn guard(
        &mut self,
        body: impl FnOnce(&mut Self) -> Node<'a>,
        handler: impl FnOnce(&mut Self, [VariableId; 2]) -> Node<'a>,
    ) -> Try<'a> {
        self.timeline.begin(RegionSort::Try);
        let body = body(self);
        let assigned = self.arena.alloc_slice_copy(&self.timeline.end());
        let caught = [self.temporary(), self.temporary()];
        Try { body, assigned, caught, handler: handler(self, caught), otherwise: None }
    }

    fn catching(
        &mut self,
        body: &Expr,
        name: Option<&Expr>,
        handler: &Expr,
        otherwise: Option<&Expr>,
        span: Span,
    ) -> Node<'a> {
        let attempt = self.guard(
            |this| this.scope(Hardness::Soft, body),
            |this, caught| {
                let outer = this.activation_mut().caught.replace(caught);
                this.open_scope(
                    Hardness::Soft,
                    name.map_or(handler.span, |name| Span { start: name.span.start, ..handler.span }),
                );
                name.into_iter().for_each(|name| this.declare_targets(name));
                let steps = name.map(|name| this.assign(name, Kind::Read(caught[0]).at(name.span), name.span));
                if let Some(variable) = name.and_then(|name| this.scopes.find(name.name()?)) {
                    this.usages[variable].is_exception = true;
                }
                let code = this.scope_body(handler);
                this.activation_mut().caught = outer;
                this.close_scope(this.after(steps.into_iter().collect(), code))
            },
        );
        let otherwise = otherwise.map(|block| self.scope(Hardness::Soft, block));
        Kind::Try(self.arena.alloc(Try { otherwise, ..attempt })).at(span)
    }

    fn with_cleanup(&mut self, guarded: impl FnOnce(&mut Self) -> Node<'a>, cleanup: &Expr, span: Span) -> Node<'a> {
        let (value, done, mut jumps) = (self.hidden_variable(), self.new_label(), Vec::new());
        let attempt = self.guard(
            |this| {
                this.activation_mut().barriers.push(Barrier::Finally { value, held_up: Vec::new() });
                let body = guarded(this);
                if let Some(Barrier::Finally { held_up, .. }) = this.activation_mut().barriers.pop() {
                    jumps = held_up;
                }
                body
            },
            |this, caught| {
                let steps = [this.cleanup(cleanup), this.rethrow(caught, cleanup.span)];
                this.sequence(&steps, span)
            },
        );
        let (attempt, result) = (Kind::Try(self.arena.alloc(attempt)).at(span), Kind::Read(value).at(span));
        let steps = [self.set(value, attempt, span), self.cleanup(cleanup), Kind::Leave(done).at(cleanup.span)];
        let mut code = self.sequence(&steps, span);
        for (jump, label) in jumps {
            let steps =
                [self.labelled(label, code, span), self.cleanup(cleanup), self.jump(jump, result, cleanup.span)];
            code = self.sequence(&steps, span);
        }
        self.scoped(&[value], self.sequence(&[self.labelled(done, code, span), result], span), span)
    }

    fn cleanup(&mut self, block: &Expr) -> Node<'a> {
        if self.activations.iter().map(|activation| activation.cleanups).sum::<usize>() == MAX_NESTED_CLEANUPS {
            return self
                .refuse(block.span, format!("`finally` blocks nest past the limit of {MAX_NESTED_CLEANUPS} levels"));
        }
        self.activation_mut().cleanups += 1;
        let code = self.scope(Hardness::Soft, block);
        self.activation_mut().cleanups -= 1;
        code
    }
}

fn present(part: &Expr) -> Option<&Expr> {
    (part.form != Form::Bool(false)).then_some(part)
}
