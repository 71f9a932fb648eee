//! Gives each box a layer, and each edge a slot in every layer between its ends.
//!
//! An edge between two boxes of one layer, or from a box to itself, hangs from a slot in the layer below.

use egui::Vec2;

use super::{Arrow, Pull};

pub struct Layers {
    /// The boxes, in their own order, and then the slots of edges.
    pub slots: Vec<Slot>,
    pub boxes: usize,
    /// The slots of each layer, from left to right.
    pub rows: Vec<Vec<usize>>,
    /// For each edge, its slots from one box to the other.
    pub paths: Vec<Vec<usize>>,
}

#[derive(Default)]
pub struct Slot {
    pub layer: usize,
    pub size: Vec2,
    /// Of its centre.
    pub x: f32,
    /// Its neighbours in the layers above and below, each with the pull of the edge.
    pub above: Vec<(usize, Pull)>,
    pub below: Vec<(usize, Pull)>,
}

impl Layers {
    pub fn new(boxes: &[Vec2], arrows: &[Arrow]) -> Self {
        let slots = boxes.iter().zip(ranks(boxes.len(), arrows));
        let slots = slots.map(|(&size, rank)| Slot { layer: 2 * rank, size, ..Slot::default() }).collect();
        let mut layers = Self { slots, boxes: boxes.len(), rows: Vec::new(), paths: Vec::new() };
        arrows.iter().for_each(|arrow| layers.add_path(arrow));
        layers.fill_rows();
        layers
    }

    fn add_path(&mut self, arrow: &Arrow) {
        let (from, to) = (self.slots[arrow.from].layer, self.slots[arrow.to].layer);
        let crossed: Vec<usize> = match from.cmp(&to) {
            std::cmp::Ordering::Less => (from + 1..to).collect(),
            std::cmp::Ordering::Greater => (to + 1..from).rev().collect(),
            std::cmp::Ordering::Equal => vec![from + 1],
        };
        // An edge against the flow must not bend those that go with it.
        let pull = if from < to { arrow.pull } else { Pull::Loose };
        let mut path = vec![arrow.from];
        for layer in crossed {
            let size = match path.len() {
                1 if from == to => arrow.label.max(super::route::TURN),
                1 => arrow.label,
                _ => Vec2::ZERO,
            };
            path.push(self.slots.len());
            self.slots.push(Slot { layer, size, ..Slot::default() });
        }
        path.push(arrow.to);
        for pair in path.windows(2) {
            let is_downward = self.slots[pair[0]].layer < self.slots[pair[1]].layer;
            let (upper, lower) = if is_downward { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
            self.slots[upper].below.push((lower, pull));
            self.slots[lower].above.push((upper, pull));
        }
        self.paths.push(path);
    }

    /// In depth-first order, in which the edges of a tree do not cross.
    fn fill_rows(&mut self) {
        self.rows = vec![Vec::new(); self.slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
        let mut is_placed = vec![false; self.slots.len()];
        let has_parent = |slot: &usize| self.slots[*slot].above.iter().any(|&(_, pull)| pull != Pull::Loose);
        let mut pending: Vec<_> = (0..self.boxes).rev().filter(|slot| !has_parent(slot)).collect();
        while let Some(index) = pending.pop() {
            let slot = &self.slots[index];
            if !std::mem::replace(&mut is_placed[index], true) {
                self.rows[slot.layer].push(index);
                let follows = |&&(next, pull): &&(usize, Pull)| pull != Pull::Loose || next >= self.boxes;
                pending.extend(slot.below.iter().rev().filter(follows).map(|&(next, _)| next));
            }
        }
    }
}

impl Pull {
    pub(super) fn weight(self) -> f32 {
        match self {
            Self::Loose => 1.0,
            Self::Firm => 2.0,
            Self::Spine => 12.0,
        }
    }
}

/// Puts each box below those that point to it, leaving out loose edges and those that close a cycle.
fn ranks(boxes: usize, arrows: &[Arrow]) -> Vec<usize> {
    let (mut successors, mut is_source) = (vec![Vec::new(); boxes], vec![true; boxes]);
    for pull in [Pull::Spine, Pull::Firm] {
        for arrow in arrows.iter().filter(|arrow| arrow.pull == pull && arrow.from != arrow.to) {
            successors[arrow.from].push(arrow.to);
            is_source[arrow.to] = false;
        }
    }
    let finished = postorder(&successors, (0..boxes).filter(|&index| is_source[index]).chain(0..boxes));
    let (mut ranks, mut is_ranked) = (vec![0; boxes], vec![false; boxes]);
    for &index in finished.iter().rev() {
        is_ranked[index] = true;
        for &next in successors[index].iter().filter(|&&next| !is_ranked[next]) {
            ranks[next] = ranks[next].max(ranks[index] + 1);
        }
    }
    for index in (0..boxes).filter(|&index| is_source[index]) {
        ranks[index] = successors[index].iter().map(|&next| ranks[next] - 1).min().unwrap_or(0);
    }
    ranks
}

fn postorder(successors: &[Vec<usize>], roots: impl Iterator<Item = usize>) -> Vec<usize> {
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; successors.len()]);
    for root in roots {
        let mut path = Vec::new();
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, successors[root].iter()));
        }
        while let Some((index, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|&&next| !is_seen[next]) {
                is_seen[next] = true;
                path.push((next, successors[next].iter()));
            } else {
                finished.push(*index);
                path.pop();
            }
        }
    }
    finished
}
