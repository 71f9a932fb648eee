//! The global store, which only grows, and the log of how it grew.

use std::hash::BuildHasher;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxBuildHasher;

use super::address::Addr;
use super::history::{Fact, History};
use super::state::StateId;
use crate::domain::{Value, Values};
use crate::source::Span;
use crate::types::TypeId;

/// A value as a state gets it: from the store, or ready made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operand {
    pub source: Source,
    /// The expression that gave it.
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Address(Addr),
    /// What an address holds of one Julia type.
    Class(Addr, TypeId),
    Value(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Copied(Addr),
    /// The expression here made it.
    Made(Span),
}

#[derive(Clone)]
pub struct Store {
    values: SecondaryMap<Addr, Value>,
    /// Kept only if a debugger has asked for it.
    pub history: Option<History>,
    /// The step that is under way, and the state that takes it.
    pub now: (u64, StateId),
    /// A hash of every growth so far.
    pub digest: u64,
}

impl Source {
    pub fn address(self) -> Option<Addr> {
        if let Self::Address(address) | Self::Class(address, _) = self { Some(address) } else { None }
    }
}

impl Store {
    pub fn new(capacity: usize) -> Self {
        Self { values: SecondaryMap::with_capacity(capacity), history: None, now: (0, StateId::from_u32(0)), digest: 0 }
    }

    pub fn get(&self, address: Addr) -> Value {
        self.values[address]
    }

    /// All that is at an operand's address, whatever its type.
    pub fn value(&self, operand: Operand) -> Value {
        match operand.source {
            Source::Address(address) | Source::Class(address, _) => self.get(address),
            Source::Value(value) => value,
        }
    }

    pub fn snapshot(&self) -> SecondaryMap<Addr, Value> {
        self.values.clone()
    }

    /// Notes a standing flow, which is a way for values to take even if it never adds anything.
    #[inline]
    pub fn log_flow(&mut self, from: Addr, address: Addr) {
        if let Some(history) = &mut self.history {
            let ((step, state), before) = (self.now, self.values[address]);
            let (value, cause) = (Value::NOTHING, Cause::Copied(from));
            history.log(Fact { step, state, address, value, before, grew: false, cause });
        }
    }

    /// Notes that the running state leads to `next`.
    #[inline]
    pub fn log_transition(&mut self, next: StateId) {
        if let Some(history) = &mut self.history {
            history.transitions.push((self.now.1, next));
        }
    }

    /// Returns whether the address grew.
    #[inline]
    pub fn join(&mut self, values: &mut Values, address: Addr, value: Value, cause: Cause) -> bool {
        let before = self.values[address];
        let after = values.join(before, value);
        if let Some(history) = &mut self.history
            && (after != before || matches!(cause, Cause::Made(_)))
        {
            let (step, state) = self.now;
            history.log(Fact { step, state, address, value, before, grew: after != before, cause });
        }
        if after == before {
            return false;
        }
        self.values[address] = after;
        self.digest = FxBuildHasher.hash_one((self.digest, address, after));
        true
    }
}
