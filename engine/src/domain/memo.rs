//! A cache for an operation on two numbers. It forgets freely, which changes no result.

use super::Value;

const FEWEST_SLOTS: usize = 64;
/// The same operands recur soon or not at all, so a larger cache would only miss the processor's own.
const MOST_SLOTS: usize = 1 << 14;

/// Direct-mapped. It grows as it is used, so that a small analysis touches little memory.
#[derive(Clone)]
pub struct Memo {
    slots: Vec<([u32; 2], Value)>,
    insertions: usize,
}

impl Memo {
    /// The operation must give nothing for `[0, 0]`, since empty slots say so.
    pub fn new() -> Self {
        Self { slots: vec![Default::default(); FEWEST_SLOTS], insertions: 0 }
    }

    #[inline]
    pub fn get(&self, key: [u32; 2]) -> Option<Value> {
        let (held, result) = self.slots[self.slot(key)];
        (held == key).then_some(result)
    }

    pub fn insert(&mut self, key: [u32; 2], result: Value) -> Value {
        self.insertions += 1;
        if self.insertions > self.slots.len() && self.slots.len() < MOST_SLOTS {
            self.slots = vec![Default::default(); self.slots.len() * 4];
        }
        let slot = self.slot(key);
        self.slots[slot] = (key, result);
        result
    }

    fn slot(&self, [a, b]: [u32; 2]) -> usize {
        let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> (64 - self.slots.len().trailing_zeros())) as usize
    }
}
