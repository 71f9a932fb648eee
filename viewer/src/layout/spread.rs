//! Moves slots along their layers, keeping their order and their distance, so that edges are short and straight.
//!
//! Each layer in turn takes the nearest places to its neighbours' that fit, which is an isotonic regression.

use super::layers::{Layers, Slot};

const BOX_GAP: f32 = 20.0;
const EDGE_GAP: f32 = 12.0;
/// Sweeps that heed only the layer just placed. They carry a move through the whole depth at once.
const COARSE_SWEEPS: usize = 4;
const FINE_SWEEPS: usize = 40;
/// An edge that is slanted by less than this pulls hardest, which snaps it straight.
const SNAP: f32 = 2.0;
const NEARLY_UPRIGHT: f32 = 12.0;

/// Slots that touch, and so move as one.
struct Block {
    count: usize,
    weight: f32,
    /// The sum of where each wants the row to start, times its weight.
    moment: f32,
}

pub fn spread(layers: &mut Layers) {
    let count = layers.rows.len();
    for sweep in 0..COARSE_SWEEPS + FINE_SWEEPS {
        let is_downward = sweep % 2 == 0;
        for layer in (0..count).map(|step| if is_downward { step } else { count - 1 - step }) {
            let side = (sweep < COARSE_SWEEPS).then_some(is_downward);
            let wishes: Vec<_> =
                layers.rows[layer].iter().map(|&index| wish(layers, &layers.slots[index], side)).collect();
            place_row(layers, layer, &wishes);
        }
    }
    for layer in 0..count {
        let wishes: Vec<_> = layers.rows[layer].iter().map(|&index| upright(layers, &layers.slots[index])).collect();
        place_row(layers, layer, &wishes);
    }
    let left = layers.slots.iter().map(|slot| slot.x - slot.size.x / 2.0).fold(f32::INFINITY, f32::min);
    layers.slots.iter_mut().for_each(|slot| slot.x -= left);
}

/// Where a slot would be, and how much that matters. `only_above` chooses one side's neighbours.
fn wish(layers: &Layers, slot: &Slot, only_above: Option<bool>) -> (f32, f32) {
    let above = slot.above.iter().filter(|_| only_above != Some(false));
    let below = slot.below.iter().filter(|_| only_above != Some(true));
    let inertia = 1e-3;
    let (mut moment, mut weight) = (slot.x * inertia, inertia);
    for &(other, pull) in above.chain(below) {
        let x = layers.slots[other].x;
        let slant = if only_above.is_some() { 1.0 } else { (x - slot.x).abs().max(SNAP) };
        moment += x * pull.weight() / slant;
        weight += pull.weight() / slant;
    }
    (moment / weight, weight)
}

/// A slot that is nearly under a neighbour would be exactly so.
fn upright(layers: &Layers, slot: &Slot) -> (f32, f32) {
    let above = slot.above.iter().map(|&(other, pull)| (layers.slots[other].x, pull.weight()));
    let near = above.filter(|(x, _)| (x - slot.x).abs() < NEARLY_UPRIGHT);
    near.max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or((slot.x, 0.1))
}

fn place_row(layers: &mut Layers, layer: usize, wishes: &[(f32, f32)]) {
    let row = &layers.rows[layer];
    let mut offsets = vec![0.0];
    for pair in row.windows(2) {
        let gap = if pair.iter().all(|&index| index < layers.boxes) { BOX_GAP } else { EDGE_GAP };
        let widths = layers.slots[pair[0]].size.x + layers.slots[pair[1]].size.x;
        offsets.push(offsets[offsets.len() - 1] + widths / 2.0 + gap);
    }
    let mut blocks = Vec::<Block>::new();
    for (&(x, weight), offset) in wishes.iter().zip(&offsets) {
        let mut block = Block { count: 1, weight, moment: (x - offset) * weight };
        while let Some(left) = blocks.pop_if(|left| left.start() > block.start()) {
            block.count += left.count;
            block.weight += left.weight;
            block.moment += left.moment;
        }
        blocks.push(block);
    }
    let starts = blocks.iter().flat_map(|block| std::iter::repeat_n(block.start(), block.count));
    for ((&index, offset), start) in row.iter().zip(offsets).zip(starts) {
        layers.slots[index].x = start + offset;
    }
}

impl Block {
    fn start(&self) -> f32 {
        self.moment / self.weight
    }
}
