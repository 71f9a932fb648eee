//! The log that a debugger asks for: how values came to addresses, and each move from state to state.
//!
//! It is written and never read by the machine, so it changes no result. Copies share all but their last few entries,
//! which keeps checkpoints cheap.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;

use super::address::Addr;
use super::state::StateId;
use super::store::Cause;
use crate::domain::Value;

const CHUNK: usize = 1024;

#[derive(Clone, Default)]
pub struct History {
    pub facts: Log<Fact>,
    pub transitions: Log<(StateId, StateId)>,
    /// The step at which each address got its first value.
    pub first_steps: SecondaryMap<Addr, u64>,
}

/// The arrival of a value at an address, or the laying of a flow to it.
///
/// What is made at an address or laid to it is kept even if it adds nothing, since it may be a shorter way there.
#[derive(Clone, Copy)]
pub struct Fact {
    /// The step that found it, counting from 1.
    pub step: u64,
    pub state: StateId,
    pub address: Addr,
    pub value: Value,
    /// What the address held until then.
    pub before: Value,
    pub grew: bool,
    pub cause: Cause,
}

#[derive(Clone)]
pub struct Log<T> {
    full: Vec<Rc<Vec<T>>>,
    last: Vec<T>,
}

impl History {
    pub fn log(&mut self, fact: Fact) {
        if fact.grew && fact.before.is_nothing() {
            self.first_steps[fact.address] = fact.step;
        }
        self.facts.push(fact);
    }
}

impl<T> Default for Log<T> {
    fn default() -> Self {
        Self { full: Vec::new(), last: Vec::new() }
    }
}

impl<T> Log<T> {
    pub fn push(&mut self, entry: T) {
        if self.last.len() == CHUNK {
            self.full.push(Rc::new(std::mem::replace(&mut self.last, Vec::with_capacity(CHUNK))));
        }
        self.last.push(entry);
    }

    /// From the oldest entry on.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.full.iter().flat_map(|chunk| chunk.iter()).chain(&self.last)
    }
}
