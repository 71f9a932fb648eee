//! Orders each layer so that few edges cross, by sorting slots towards their neighbours.
//!
//! It keeps the best order that it has seen, so spines that start uncrossed stay so.

use super::Pull;
use super::layers::Layers;

const SWEEPS: usize = 12;

pub fn untangle(layers: &mut Layers) {
    let mut places = vec![0; layers.slots.len()];
    layers.rows.iter().for_each(|row| note_places(row, &mut places));
    let mut best = (crossings(layers, &places), layers.rows.clone());
    for sweep in 0..SWEEPS {
        let is_downward = sweep % 2 == 0;
        let count = layers.rows.len();
        for layer in (0..count).map(|step| if is_downward { step } else { count - 1 - step }) {
            sort_row(layers, layer, is_downward, &mut places);
        }
        let score = crossings(layers, &places);
        if score < best.0 {
            best = (score, layers.rows.clone());
        }
    }
    layers.rows = best.1;
}

/// A slot with no neighbour on the side that counts keeps its place.
fn sort_row(layers: &mut Layers, layer: usize, by_above: bool, places: &mut [usize]) {
    let centre = |index: usize| {
        let slot = &layers.slots[index];
        let neighbours = if by_above { &slot.above } else { &slot.below };
        let has_spine = neighbours.iter().any(|&(_, pull)| pull == Pull::Spine);
        let counted = neighbours.iter().filter(|&&(_, pull)| pull == Pull::Spine || !has_spine);
        let (sum, count) = counted.fold((0, 0), |(sum, count), &(other, _)| (sum + places[other], count + 1));
        (count > 0).then(|| sum as f32 / count as f32)
    };
    let row = &mut layers.rows[layer];
    let mut moving: Vec<_> = row.iter().filter_map(|&index| Some((centre(index)?, index))).collect();
    let vacant: Vec<_> = moving.iter().map(|&(_, index)| places[index]).collect();
    moving.sort_by(|one, other| one.0.total_cmp(&other.0));
    vacant.into_iter().zip(moving).for_each(|(place, (_, index))| row[place] = index);
    note_places(row, places);
}

fn note_places(row: &[usize], places: &mut [usize]) {
    row.iter().enumerate().for_each(|(place, &index)| places[index] = place);
}

/// Among spines, and among all edges.
fn crossings(layers: &Layers, places: &[usize]) -> (usize, usize) {
    let among = |counts: fn(Pull) -> bool| {
        let mut crossings = 0;
        for row in &layers.rows {
            let mut earlier = Vec::new();
            for &index in row {
                let ends = layers.slots[index].below.iter().filter(|&&(_, pull)| counts(pull));
                let mut ends: Vec<_> = ends.map(|&(lower, _)| places[lower]).collect();
                ends.sort_unstable();
                for end in ends {
                    let place = earlier.partition_point(|&other| other <= end);
                    crossings += earlier.len() - place;
                    earlier.insert(place, end);
                }
            }
        }
        crossings
    };
    (among(|pull| pull == Pull::Spine), among(|_| true))
}
