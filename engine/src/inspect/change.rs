//! What the last step added to the store.

use indexmap::IndexMap;
use serde::Serialize;

use super::Variable;
use super::part::Part;
use crate::ir::Op;
use crate::machine::address::{Addr, Place};
use crate::machine::history::Fact;
use crate::machine::state::ContextId;
use crate::report::value::Summary;
use crate::source::Span;
use crate::{Machine, Position, StateId, ValueReport};

/// A call goes by at most this many characters of its text.
const MAX_CALL_CHARS: usize = 32;
/// An exit may return to thousands of calls. This many changes that are not to variables are told.
const MAX_OTHER_CHANGES: usize = 8;

/// What one step added to one address.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// A variable's name, the text of a call, or words for a field or a function's result.
    pub name: String,
    /// Whether it is a variable of the source.
    pub variable: bool,
    /// Where the variable is bound, or else the form that made the change.
    pub at: Position,
    /// The context of the binding.
    pub context: String,
    /// What is new, in words.
    pub added: String,
    /// All that the address holds now.
    pub value: ValueReport,
}

impl Machine {
    /// What the last step added to the user's variables, to the values of their calls, and to older objects.
    pub fn changes(&self) -> Vec<Change> {
        let mut first_growths = IndexMap::<Addr, &Fact>::new();
        for fact in Vec::from_iter(self.latest_growths()).into_iter().rev() {
            first_growths.entry(fact.address).or_insert(fact);
        }
        let (mut changes, mut others) = (Vec::new(), 0);
        for fact in first_growths.into_values() {
            if let Some((span, name)) = self.changed_variable(fact) {
                changes.push(self.change(fact, span, name, true));
            } else if others < MAX_OTHER_CHANGES
                && let Some((span, name)) = self.changed_holder(fact)
            {
                changes.push(self.change(fact, span, name, false));
                others += 1;
            }
        }
        changes.dedup();
        changes
    }

    /// Whether the last step added to a variable.
    pub fn grew(&self, variable: &Variable) -> bool {
        let is_watched = |var| self.is_binding_of(var, Some(variable));
        self.latest_growths().any(|fact| match self.place_of(fact.address) {
            Place::Variable(var, _) => is_watched(var),
            Place::Shared => self.tables.shared.iter().any(|(var, &shared)| shared && is_watched(var)),
            _ => false,
        })
    }

    /// All that has come to any address, oldest first.
    pub(super) fn facts(&self) -> impl DoubleEndedIterator<Item = &Fact> {
        self.store.history.iter().flat_map(|history| history.facts.iter())
    }

    /// The growths of the last step, newest first.
    pub(super) fn latest_growths(&self) -> impl Iterator<Item = &Fact> {
        self.facts().rev().take_while(|fact| fact.step == self.steps()).filter(|fact| fact.grew)
    }

    fn changed_variable(&self, fact: &Fact) -> Option<(Span, String)> {
        match self.place_of(fact.address) {
            Place::Shared => Some((self.user_span(fact.state), "every variable".to_owned())),
            _ => self.binder_at(fact.address),
        }
    }

    fn changed_holder(&self, fact: &Fact) -> Option<(Span, String)> {
        let is_exit = matches!(self.op_of(fact.state), Op::Exit);
        let actor = if is_exit { self.receiver(fact.state, fact.address)? } else { fact.state };
        let name = match (self.place_of(fact.address), self.op_of(actor)) {
            _ if self.in_library(actor) => return None,
            (Place::Variable(var, _), op @ Op::Call { .. }) if op.result() == Some(var) => self.short_text(actor),
            (Place::Field(..), _) if fact.before.is_nothing() => return None,
            _ => self.holder(fact.address)?,
        };
        Some((self.span_of(actor), name))
    }

    fn change(&self, fact: &Fact, span: Span, name: String, variable: bool) -> Change {
        let context = match self.place_of(fact.address) {
            Place::Variable(_, context) | Place::Result(_, context) => context,
            _ => ContextId::ROOT,
        };
        let value = Summary::of(self, [self.store.get(fact.address)]);
        let new_kinds = value.kinds() - self.tables.values.kinds(fact.before);
        let added = match Part::new_in(self, fact.value, fact.before) {
            Some(part) if new_kinds.is_empty() => part.describe(self),
            _ => value.clone().within(new_kinds).text(),
        };
        let (at, context) = (self.position(span), self.context_text(context));
        Change { name, variable, at, context, added, value: value.report() }
    }

    fn short_text(&self, state: StateId) -> String {
        let text = self.tables.code.sources.text(self.span_of(state));
        let shown: String = text.chars().take_while(|&character| character != '\n').take(MAX_CALL_CHARS).collect();
        if shown.len() < text.len() { format!("{} …)", shown.trim_end()) } else { shown }
    }
}
