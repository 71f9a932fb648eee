//! Identity, structural equality, and hashes that agree with them. All of them end on cyclic data.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::{SmallVec, smallvec};

use super::heap::{Heap, PairId, VectorId};
use super::value::Value;
use crate::number::Number;

/// How many pairs and vectors `equal?` compares before it starts to watch for cycles.
const UNWATCHED_STEPS: usize = 100_000;

/// How many parts of a structure go into its hash.
const HASHED_PARTS: usize = 64;

/// An object that the printer and `equal?` look into, and so one that can be part of a cycle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Pair(PairId),
    Vector(VectorId),
}

impl Node {
    pub fn of(value: Value) -> Option<Self> {
        match value {
            Value::Pair(pair) => Some(Self::Pair(pair)),
            Value::Vector(items) | Value::Values(items) => Some(Self::Vector(items)),
            _ => None,
        }
    }
}

impl Heap {
    #[inline]
    pub fn eqv(&self, a: Value, b: Value) -> bool {
        match (a, b) {
            (Value::Real(a), Value::Real(b)) => Number::Real(a) == Number::Real(b),
            (Value::Number(a), Value::Number(b)) => self[a] == self[b],
            (Value::Text(a), Value::Text(b)) => self[a] == self[b],
            (Value::Library { definition: a, .. }, Value::Library { definition: b, .. }) => a == b,
            _ => a == b,
        }
    }

    pub fn equal(&self, a: Value, b: Value) -> bool {
        let mut pending: SmallVec<[_; 8]> = smallvec![(a, b)];
        let (mut classes, mut steps) = (Classes::default(), 0);
        while let Some((a, b)) = pending.pop() {
            if self.eqv(a, b) {
                continue;
            }
            steps += 1;
            if steps > UNWATCHED_STEPS
                && let (Some(a), Some(b)) = (Node::of(a), Node::of(b))
                && !classes.merge(a, b)
            {
                continue;
            }
            match (a, b) {
                (Value::Pair(a), Value::Pair(b)) => {
                    pending.extend([(self[a].cdr, self[b].cdr), (self[a].car, self[b].car)]);
                }
                (Value::Vector(a), Value::Vector(b)) if self[a].len() == self[b].len() => {
                    steps += self[a].len();
                    pending.extend(self[a].iter().copied().zip(self[b].iter().copied()));
                }
                (Value::String(a), Value::String(b)) if self[a] == self[b] => {}
                (Value::Bytevector(a), Value::Bytevector(b)) if self[a] == self[b] => {}
                _ => return false,
            }
        }
        true
    }

    /// A non-negative integer that is the same for values that are `eqv?`.
    pub fn identity_hash(&self, value: Value) -> i64 {
        let mut state = FxHasher::default();
        self.hash_identity(value, &mut state);
        (state.finish() >> 33) as i64
    }

    /// A non-negative integer that is the same for values that are `equal?`.
    pub fn hash(&self, value: Value) -> i64 {
        let mut state = FxHasher::default();
        let mut pending: SmallVec<[_; 8]> = smallvec![value];
        for _ in 0..HASHED_PARTS {
            match pending.pop() {
                None => break,
                Some(Value::Pair(pair)) => pending.extend([self[pair].cdr, self[pair].car]),
                Some(Value::Vector(items)) => pending.extend(self[items].iter().copied().take(HASHED_PARTS)),
                Some(Value::String(text)) => self[text].hash(&mut state),
                Some(Value::Bytevector(bytes)) => self[bytes].hash(&mut state),
                Some(other) => self.hash_identity(other, &mut state),
            }
        }
        (state.finish() >> 33) as i64
    }

    fn hash_identity(&self, value: Value, state: &mut FxHasher) {
        std::mem::discriminant(&value).hash(state);
        match value {
            Value::Boolean(truth) => truth.hash(state),
            Value::Int(n) => n.hash(state),
            Value::Real(x) => Number::Real(x).hash(state),
            Value::Number(number) => self[number].hash(state),
            Value::Char(c) => c.hash(state),
            Value::Symbol(symbol) => self.symbols.name(symbol).hash(state),
            Value::Pair(id) => id.hash(state),
            Value::String(id) => id.hash(state),
            Value::Text(text) => self[text].hash(state),
            Value::Vector(id) => id.hash(state),
            Value::Bytevector(id) => id.hash(state),
            Value::Record(id) => id.hash(state),
            Value::Closure(id) => id.hash(state),
            _ => {}
        }
    }
}

/// Union-find over the nodes that `equal?` has taken to be equal.
#[derive(Default)]
struct Classes {
    parents: FxHashMap<Node, Node>,
}

impl Classes {
    /// Puts two nodes in one class, and tells whether they were apart.
    fn merge(&mut self, a: Node, b: Node) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            self.parents.insert(a, b);
        }
        a != b
    }

    fn root(&mut self, mut node: Node) -> Node {
        while let Some(&parent) = self.parents.get(&node) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(node, grandparent);
            }
            node = parent;
        }
        node
    }
}
