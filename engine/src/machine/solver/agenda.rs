//! The order in which the `fast` solver runs states.
//!
//! Urgent states form a stack, so stepping follows a path. The rest are swept in the order in which they were found,
//! round and round. Values mostly flow that way too, so one sweep carries a batch of them a long way.

use std::collections::BTreeSet;

use crate::machine::state::StateId;

/// Between steps, the stack is empty only if the sweep is.
#[derive(Clone, Default)]
pub struct Agenda {
    stack: Vec<StateId>,
    swept: BTreeSet<StateId>,
    /// The state that the sweep has got to.
    cursor: Option<StateId>,
}

impl Agenda {
    pub fn next(&self) -> Option<StateId> {
        self.stack.last().copied()
    }

    pub fn len(&self) -> usize {
        self.stack.len() + self.swept.len()
    }

    /// The waiting states, in the order in which they would run if no more came.
    pub fn iter(&self) -> impl Iterator<Item = StateId> {
        self.stack.iter().rev().copied().chain(self.sweep())
    }

    pub fn hurry(&mut self, state: StateId) {
        self.stack.push(state);
    }

    pub fn defer(&mut self, state: StateId) {
        self.swept.insert(state);
    }

    pub fn pop(&mut self) -> Option<StateId> {
        self.stack.pop()
    }

    /// Moves the sweep on, if nothing is urgent.
    pub fn refill(&mut self) {
        if self.stack.is_empty() {
            let next = self.sweep().next();
            self.cursor = next;
            self.stack.extend(self.cursor.and_then(|next| self.swept.take(&next)));
        }
    }

    /// Makes a waiting state the next one.
    pub fn promote(&mut self, state: StateId) {
        self.swept.remove(&state);
        self.stack.retain(|&other| other != state);
        self.stack.push(state);
    }

    fn sweep(&self) -> impl Iterator<Item = StateId> + use<'_> {
        let cursor = self.cursor.unwrap_or(StateId::from_u32(0));
        let from_the_start = std::iter::once_with(move || self.swept.range(..cursor)).flatten();
        self.swept.range(cursor..).chain(from_the_start).copied()
    }
}
