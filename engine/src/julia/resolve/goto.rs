//! Blocks, with `@label` and `@goto`.
//!
//! A label splits its block in two. A jump to it leaves the first part, or repeats the second. So a jump may lead out of
//! any block, but not into one, and one that would is left as unknown code.

use super::Resolver;
use super::control::Barrier;
use super::unknown::within;
use super::usage::RegionSort;
use crate::julia::macros::macro_name;
use crate::julia::syntax::{Expr, Head};
use crate::julia::tree::{Kind, Label, Node};
use crate::source::Span;

/// Finding where to split a block takes time in the square of its labels.
const MAX_LABELS: usize = 64;

/// A label that the present code can jump to.
#[derive(Clone)]
pub struct Landing {
    name: String,
    label: Label,
    /// How many barriers enclose it.
    barriers: usize,
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn block(&mut self, statements: &[Expr], span: Span) -> Node<'a> {
        let Some((place, name)) = split(statements) else {
            let mut steps: Vec<_> = statements.iter().map(|statement| self.expression(statement)).collect();
            let last = steps.pop().unwrap_or_else(|| self.nothing(span));
            return self.after(steps, last);
        };
        let (before, after, at) = (&statements[..place], &statements[place + 1..], statements[place].span);
        let first = self.with_landing(name, at, |this| this.block(before, span));
        let is_repeated = after.iter().flat_map(jumps).any(|target| target == name);
        let second = if is_repeated { self.repeated(name, after, at) } else { self.block(after, span) };
        self.sequence(&[first, second], span)
    }

    pub(super) fn goto(&mut self, name: &str, span: Span) -> Node<'a> {
        let activation = self.activation_mut();
        let Some(landing) = activation.landings.iter().rfind(|landing| landing.name == name) else {
            return self.missing("a @goto into a block or a loop", span);
        };
        if activation.barriers[landing.barriers..].iter().any(|barrier| matches!(barrier, Barrier::Finally { .. })) {
            return self.refuse(span, "@goto cannot leave a `try` that has a `finally`");
        }
        Kind::Leave(landing.label).at(span)
    }

    /// Code that a jump to `name` leaves.
    fn with_landing(&mut self, name: &str, span: Span, code: impl FnOnce(&mut Self) -> Node<'a>) -> Node<'a> {
        let (label, activation) = (self.new_label(), self.activation_mut());
        activation.landings.push(Landing { name: name.to_owned(), label, barriers: activation.barriers.len() });
        let code = self.deeper(code);
        self.activation_mut().landings.pop();
        self.labelled(label, code, span)
    }

    /// Statements that a jump to `name` starts again.
    fn repeated(&mut self, name: &str, statements: &[Expr], span: Span) -> Node<'a> {
        let (value, done) = (self.hidden_variable(), self.new_label());
        self.timeline.begin(RegionSort::Loop);
        let turn = self.with_landing(name, span, |this| {
            let last = this.block(statements, span);
            this.sequence(&[this.set(value, last, span), Kind::Leave(done).at(span)], span)
        });
        let repeated = self.end_loop(&[], &[turn], span);
        let steps = [self.labelled(done, repeated, span), Kind::Read(value).at(span)];
        self.scoped(&[value], self.sequence(&steps, span), span)
    }
}

pub fn is_label(statement: &Expr) -> bool {
    operand_of("@label", statement).is_some()
}

/// The place and the name of a label that no jump to another of the block's labels passes.
fn split(statements: &[Expr]) -> Option<(usize, &str)> {
    let label = |(place, statement)| Some((place, operand_of("@label", statement)?));
    let labels: Vec<_> = statements.iter().enumerate().filter_map(label).collect();
    if labels.is_empty() || labels.len() > MAX_LABELS {
        return None;
    }
    let mut stretches = Vec::new();
    for (from, statement) in statements.iter().enumerate() {
        let targets = jumps(statement).filter_map(|target| labels.iter().find(|(_, name)| *name == target));
        stretches.extend(targets.map(|&(to, _)| from.min(to) + 1..from.max(to)));
    }
    labels.into_iter().find(|(place, _)| !stretches.iter().any(|stretch| stretch.contains(place)))
}

fn jumps(statement: &Expr) -> impl Iterator<Item = &str> {
    within(statement).filter_map(|inner| operand_of("@goto", inner))
}

fn operand_of<'e>(name: &str, expr: &'e Expr) -> Option<&'e str> {
    let [callee, operand] = expr.arguments_of(Head::MacroCall)? else { return None };
    operand.name().filter(|_| macro_name(callee) == name)
}
