//! Sets of small numbers, as hash-consed Patricia trees with 64-bit leaves.
//!
//! Equal sets have equal ids and similar sets share their nodes. So an operation costs what its operands differ by,
//! and adding one member to a large set takes logarithmic space.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Self = Self(0);

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }
}

#[derive(Clone)]
pub struct Sets {
    nodes: IndexSet<Node, FxBuildHasher>,
}

/// Covers the `1 << level` words from `first` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    first: u32,
    level: u32,
    /// At level 0 the members, and above it the two halves, neither of them empty.
    content: u64,
}

impl Node {
    fn halves(self) -> [Set; 2] {
        [Set(self.content as u32), Set((self.content >> 32) as u32)]
    }

    /// Which half `inner` lies in, if it lies strictly within this node.
    fn half_with(self, inner: Self) -> Option<usize> {
        let within = self.level > inner.level && (inner.first ^ self.first) >> self.level == 0;
        within.then(|| (inner.first >> (self.level - 1) & 1) as usize)
    }

    fn coincides(self, other: Self) -> bool {
        (self.first, self.level) == (other.first, other.level)
    }
}

impl Default for Sets {
    fn default() -> Self {
        Self { nodes: IndexSet::from_iter([Node { first: 0, level: 0, content: 0 }]) }
    }
}

impl Sets {
    pub fn single(&mut self, member: u32) -> Set {
        self.intern(Node { first: member / 64, level: 0, content: 1 << (member % 64) })
    }

    #[inline]
    pub fn union(&mut self, a: Set, b: Set) -> Set {
        match (a, b) {
            (Set::EMPTY, only) | (only, Set::EMPTY) => only,
            _ if a == b => a,
            _ => self.merge(a, b),
        }
    }

    fn merge(&mut self, a: Set, b: Set) -> Set {
        let (x, y) = (self.node(a), self.node(b));
        if x.coincides(y) {
            let content = if x.level == 0 {
                x.content | y.content
            } else {
                let ([a0, a1], [b0, b1]) = (x.halves(), y.halves());
                pack([self.union(a0, b0), self.union(a1, b1)])
            };
            return if content == y.content { b } else { self.with_content(a, content) };
        }
        if let Some(side) = x.half_with(y) {
            let mut halves = x.halves();
            halves[side] = self.union(halves[side], b);
            return self.with_halves(a, halves);
        }
        if y.half_with(x).is_some() {
            return self.union(b, a);
        }
        let level = 32 - (x.first ^ y.first).leading_zeros();
        let halves = if x.first < y.first { [a, b] } else { [b, a] };
        self.intern(Node { first: x.first >> level << level, level, content: pack(halves) })
    }

    pub fn difference(&mut self, a: Set, b: Set) -> Set {
        if a == b {
            return Set::EMPTY;
        }
        if a.is_empty() || b.is_empty() {
            return a;
        }
        let (x, y) = (self.node(a), self.node(b));
        let mut halves = x.halves();
        if x.coincides(y) && x.level == 0 {
            return self.with_content(a, x.content & !y.content);
        } else if x.coincides(y) {
            halves = [0, 1].map(|side| self.difference(halves[side], y.halves()[side]));
        } else if let Some(side) = x.half_with(y) {
            halves[side] = self.difference(halves[side], b);
        } else {
            return y.half_with(x).map_or(a, |side| self.difference(a, y.halves()[side]));
        }
        self.with_halves(a, halves)
    }

    /// The members that `keep` is true of.
    pub fn retain(&mut self, set: Set, keep: &mut impl FnMut(u32) -> bool) -> Set {
        let node = self.node(set);
        if node.level > 0 {
            let halves = node.halves().map(|half| self.retain(half, keep));
            return self.with_halves(set, halves);
        }
        let kept = bits(node.content).filter(|bit| keep(node.first * 64 + bit)).fold(0, |word, bit| word | 1 << bit);
        self.with_content(set, kept)
    }

    /// Visits the members in increasing order.
    pub fn for_each(&self, set: Set, visit: &mut impl FnMut(u32)) {
        let node = self.node(set);
        if node.level == 0 {
            bits(node.content).for_each(|bit| visit(node.first * 64 + bit));
        } else {
            node.halves().into_iter().for_each(|half| self.for_each(half, visit));
        }
    }

    /// The member of a set that has just one.
    pub fn only(&self, set: Set) -> Option<u32> {
        let node = self.node(set);
        (node.level == 0 && node.content.is_power_of_two()).then(|| node.first * 64 + node.content.trailing_zeros())
    }

    /// The lower and the upper members of a set that takes more than one leaf.
    pub fn halves(&self, set: Set) -> Option<[Set; 2]> {
        Some(self.node(set)).filter(|node| node.level > 0).map(Node::halves)
    }

    /// Whether the set has more than `count` members. It costs at most `count` leaves.
    pub fn exceeds(&self, set: Set, count: u32) -> bool {
        self.spend(set, count).is_none()
    }

    fn spend(&self, set: Set, budget: u32) -> Option<u32> {
        let node = self.node(set);
        if node.level == 0 {
            return budget.checked_sub(node.content.count_ones());
        }
        node.halves().into_iter().try_fold(budget, |left, half| self.spend(half, left))
    }

    fn node(&self, set: Set) -> Node {
        self.nodes[set.0 as usize]
    }

    fn intern(&mut self, node: Node) -> Set {
        Set(self.nodes.insert_full(node).0 as u32)
    }

    fn with_content(&mut self, set: Set, content: u64) -> Set {
        match self.node(set) {
            node if node.content == content => set,
            _ if content == 0 => Set::EMPTY,
            node => self.intern(Node { content, ..node }),
        }
    }

    fn with_halves(&mut self, set: Set, halves: [Set; 2]) -> Set {
        match halves {
            [Set::EMPTY, only] | [only, Set::EMPTY] => only,
            _ => self.with_content(set, pack(halves)),
        }
    }
}

fn pack([low, high]: [Set; 2]) -> u64 {
    u64::from(low.0) | u64::from(high.0) << 32
}

fn bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(lowest)
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_ordinary_sets_and_keeps_one_id_for_each() {
        let mut seed = 1_u64;
        let mut below = |limit: usize| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as usize % limit
        };
        let mut sets = Sets::default();
        let mut made = vec![(Set::EMPTY, BTreeSet::new())];
        for _ in 0..3000 {
            let [(a, plain_a), (b, plain_b)] = [(); 2].map(|()| made[below(made.len())].clone());
            let range = 2 << below(14);
            let member = below(range) as u32;
            let (set, plain) = match below(6) {
                0 => (sets.single(member), BTreeSet::from([member])),
                1 => (sets.difference(a, b), &plain_a - &plain_b),
                2 => (sets.retain(a, &mut |m| m % 3 != 0), plain_a.into_iter().filter(|m| m % 3 != 0).collect()),
                _ => (sets.union(a, b), &plain_a | &plain_b),
            };
            let mut members = Vec::new();
            sets.for_each(set, &mut |member| members.push(member));
            assert_eq!(members, Vec::from_iter(plain.iter().copied()));
            assert_eq!(sets.exceeds(set, 3), plain.len() > 3);
            assert!(made.iter().all(|(other, other_plain)| (*other == set) == (*other_plain == plain)));
            made.push((set, plain));
        }
    }
}
