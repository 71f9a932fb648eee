//! Dynamic CSR against a plain map. The values are small whole numbers, so every order of summing gives the same.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{Entry, Matrix};
use crate::Error;
use crate::device::tests::devices;

type Map = BTreeMap<(u32, u32), f32>;

fn seeds(usual: u64) -> impl Iterator<Item = Rng> {
    let count = std::env::var("ABSDB_SEEDS").map_or(usual, |count| count.parse().expect("ABSDB_SEEDS is a number"));
    (0..count).map(Rng::with_seed)
}

fn map_of(entries: impl IntoIterator<Item = Entry>) -> Map {
    let mut map = Map::new();
    for (row, column, value) in entries {
        *map.entry((row, column)).or_default() += value;
    }
    map
}

/// Up to `most` entries, which fall on the rows evenly, or mostly on a few.
fn batch(random: &mut Rng, matrix: &Matrix, most: usize) -> Vec<Entry> {
    let skew = [1, 3, 12][random.usize(..3)];
    let entry = |random: &mut Rng| {
        let row = (random.f64().powi(skew) * f64::from(matrix.rows)) as u32;
        (row, random.u32(..matrix.columns), f32::from(random.u8(1..4)))
    };
    let count = random.usize(..=most) >> random.u32(..6);
    (0..count).map(|_| entry(random)).collect()
}

fn assert_holds(matrix: &Matrix, entries: &[Entry], random: &mut Rng) {
    let held = matrix.entries().unwrap();
    assert_eq!((held.len(), map_of(held)), (entries.len(), map_of(entries.iter().copied())));
    let x = Vec::from_iter((0..matrix.columns).map(|_| f32::from(random.u8(..4))));
    let mut y = vec![0.0; matrix.rows as usize];
    for &(row, column, value) in entries {
        y[row as usize] += value * x[column as usize];
    }
    assert_eq!(matrix.times_vector(&x).unwrap().run().unwrap(), y);
    assert_eq!(matrix.plainly_times_vector(&x).unwrap().run().unwrap(), y);
}

/// How many segments the first row has.
fn segments(matrix: &Matrix) -> usize {
    let part = &matrix.parts[0];
    let words = part.device.read(&[(&part.segments, 0..16 * u64::from(part.rows))]).unwrap();
    words.chunks(2 * part.rows as usize).filter(|level| level[1] != 0).count()
}

#[test]
fn any_history_of_insertions_gives_what_a_map_has() {
    // The small bindings split most matrices as they grow.
    let choices = [devices(1, u64::MAX), devices(2, 1 << 15)];
    let (mut fragmented, mut split) = (0, 0);
    for mut random in seeds(8) {
        let devices = &choices[random.usize(..2)];
        let mut matrix = Matrix::new(devices, random.u32(40..3000), random.u32(1..500)).unwrap();
        let mut entries = Vec::new();
        for _ in 0..12 {
            let more = batch(&mut random, &matrix, 7000);
            entries.extend(&more);
            match random.u8(..8) {
                0 => matrix.rebuild_with(&more).unwrap(),
                1 => matrix.insert(&more).and_then(|()| matrix.defragment()).unwrap(),
                _ => matrix.insert(&more).unwrap(),
            }
            fragmented += usize::from(segments(&matrix) > 1);
            if random.u8(..4) == 0 {
                assert_holds(&matrix, &entries, &mut random);
            }
        }
        assert_holds(&matrix, &entries, &mut random);
        split += usize::from(matrix.parts.len() > devices.len());
    }
    assert!(fragmented > 0 && split > 0, "{fragmented} were fragmented, and {split} split");
}

#[test]
fn a_row_that_runs_out_of_segments_is_defragmented() {
    // So many rows make a pool that does not fill up first.
    let mut matrix = Matrix::new(&devices(1, u64::MAX), 50_000, 9).unwrap();
    let (mut entries, mut counts) = (Vec::new(), Vec::new());
    for _ in 0..10 {
        let more = Vec::from_iter((0..entries.len() as u32 * 3 / 2 + 4).map(|index| (0, index % 9, 1.0)));
        matrix.insert(&more).unwrap();
        entries.extend(more);
        counts.push(segments(&matrix));
    }
    assert_eq!(counts, [1, 2, 3, 4, 5, 6, 7, 8, 1, 2]);
    assert_holds(&matrix, &entries, &mut Rng::with_seed(0));
    matrix.defragment().unwrap();
    assert_eq!(segments(&matrix), 1);
}

#[test]
fn a_batch_that_overflows_the_pool_is_all_kept() {
    let mut matrix = Matrix::new(&devices(1, u64::MAX), 3, 1000).unwrap();
    let entries = Vec::from_iter((0..100_000).map(|index| (index % 7 / 5, index % 1000, 1.0)));
    matrix.insert(&entries).unwrap();
    assert_holds(&matrix, &entries, &mut Rng::with_seed(0));
}

#[test]
fn a_row_that_is_larger_than_a_binding_is_an_error() {
    let mut matrix = Matrix::new(&devices(1, 1 << 10), 4, 4).unwrap();
    assert_eq!(matrix.insert(&[(1, 1, 1.0); 300]), Err(Error::OutOfMemory));
}

#[test]
fn a_product_of_matrices_is_that_of_maps() {
    let choices = [devices(1, u64::MAX), devices(2, 1 << 13)];
    for (mut random, devices) in seeds(6).zip(choices.iter().cycle()) {
        let [rows, inner, columns] = [(); 3].map(|()| random.u32(20..150));
        let [(left, a), (right, b)] = [(rows, inner), (inner, columns)].map(|(rows, columns)| {
            let (mut matrix, mut entries) = (Matrix::new(devices, rows, columns).unwrap(), Vec::new());
            for _ in 0..4 {
                let more = batch(&mut random, &matrix, 600);
                matrix.insert(&more).unwrap();
                entries.extend(more);
            }
            (matrix, map_of(entries))
        });
        let terms = a.iter().flat_map(|(&(row, middle), x)| {
            b.range((middle, 0)..(middle + 1, 0)).map(move |(&(_, column), y)| (row, column, x * y))
        });
        assert_eq!(map_of(left.times(&right).unwrap().entries().unwrap()), map_of(terms));
    }
}
