//! The order in which the `fast` solver runs states.
//!
//! Urgent states form a stack, so stepping follows a path. Others are swept in the order in which they were found,
//! round and round. Values mostly flow that way too, so one sweep carries a batch of them a long way. Work that is
//! cheapest when the values have settled is postponed until nothing else is left.

use std::collections::BTreeSet;

use crate::machine::state::StateId;

/// Between steps, the stack is empty only if all else is.
#[derive(Clone, Default)]
pub struct Agenda {
    stack: Vec<Turn>,
    swept: BTreeSet<StateId>,
    /// The state that the sweep has got to.
    cursor: Option<StateId>,
    postponed: BTreeSet<StateId>,
}

#[derive(Clone, Copy)]
pub struct Turn {
    pub state: StateId,
    pub was_postponed: bool,
}

impl Agenda {
    pub fn next(&self) -> Option<StateId> {
        self.stack.last().map(|turn| turn.state)
    }

    pub fn len(&self) -> usize {
        self.stack.len() + self.swept.len() + self.postponed.len()
    }

    /// The waiting states, in the order in which they would run if no more came.
    pub fn iter(&self) -> impl Iterator<Item = StateId> {
        self.stack.iter().rev().map(|turn| turn.state).chain(self.sweep()).chain(self.postponed.iter().copied())
    }

    pub fn hurry(&mut self, state: StateId) {
        self.stack.push(Turn { state, was_postponed: false });
    }

    pub fn defer(&mut self, state: StateId) {
        self.swept.insert(state);
    }

    pub fn postpone(&mut self, state: StateId) {
        self.postponed.insert(state);
    }

    pub fn pop(&mut self) -> Option<Turn> {
        self.stack.pop()
    }

    /// Restores the invariant after a step.
    pub fn refill(&mut self) {
        if !self.stack.is_empty() {
            return;
        }
        let next = self.sweep().next();
        self.cursor = next;
        if let Some(state) = next {
            self.swept.remove(&state);
            self.hurry(state);
        } else {
            let postponed = std::mem::take(&mut self.postponed).into_iter().rev();
            self.stack.extend(postponed.map(|state| Turn { state, was_postponed: true }));
        }
    }

    /// Makes a waiting state the next one, with all the work that it waits to do.
    pub fn promote(&mut self, state: StateId) {
        let turns: Vec<_> = self.stack.extract_if(.., |turn| turn.state == state).collect();
        let was_postponed = self.postponed.remove(&state) || turns.iter().any(|turn| turn.was_postponed);
        self.swept.remove(&state);
        self.stack.push(Turn { state, was_postponed });
    }

    fn sweep(&self) -> impl Iterator<Item = StateId> + use<'_> {
        let cursor = self.cursor.unwrap_or(StateId::from_u32(0));
        let from_the_start = std::iter::once_with(move || self.swept.range(..cursor)).flatten();
        self.swept.range(cursor..).chain(from_the_start).copied()
    }
}
