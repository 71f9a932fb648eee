//! Dynamic CSR beside plain CSR. The contestants take turns, and each figure is a median.

use std::rc::Rc;
use std::time::Instant;

use fastrand::Rng;

use super::{Entry, Matrix};
use crate::device::{self, Device};
use crate::{Adapters, Error, SparseFigures, SparseTimes};

const ROWS: u32 = 1 << 16;
const ENTRIES: usize = 1 << 20;
/// So many batches are streamed in, each of this share of the entries.
const BATCHES: usize = 50;
const BATCH_SHARE: usize = 500;
const PRODUCTS: u32 = 5;
/// SpMM squares a matrix of this share of the entries.
const SQUARED_SHARE: usize = 8;

type Distribution = fn(&mut Rng) -> u32;

/// How the rows of new entries are drawn.
const SHAPES: [(&str, Distribution); 2] = [
    ("uniform", |random| random.u32(..ROWS)),
    // Scattered, so that the long rows are not neighbours.
    ("power law", |random| ((random.f64().powi(3) * f64::from(ROWS)) as u32).wrapping_mul(40503) % ROWS),
];

pub fn measure(choice: Adapters, runs: u16) -> Result<SparseFigures, Error> {
    let devices: Vec<_> = device::open(choice)?.into_iter().map(Rc::new).collect();
    let matrices = SHAPES.into_iter().map(|(name, row)| race(&devices, name, row, runs)).collect::<Result<_, _>>()?;
    Ok(SparseFigures { adapters: devices.iter().map(|device| device.adapter.clone()).collect(), matrices })
}

fn race(devices: &[Rc<Device>], shape: &'static str, row: Distribution, runs: u16) -> Result<SparseTimes, Error> {
    let mut random = Rng::with_seed(1);
    let mut draw = |count| Vec::from_iter((0..count).map(|_| (row(&mut random), random.u32(..ROWS), random.f32())));
    let start: Vec<Entry> = draw(ENTRIES);
    let batches = Vec::from_iter((0..BATCHES).map(|_| draw(ENTRIES / BATCH_SHARE)));
    let x = Vec::from_iter((0..ROWS).map(|_| random.f32()));
    let loaded = |entries: &[Entry]| {
        let mut matrix = Matrix::new(devices, ROWS, ROWS)?;
        matrix.insert(entries)?;
        matrix.defragment().map(|()| matrix)
    };
    let mut samples: [Vec<f64>; 7] = Default::default();
    // The first run compiles the kernels, and does not count.
    for run in 0..=runs {
        let (mut dynamic, mut rebuilt, small) =
            (loaded(&start)?, loaded(&start)?, loaded(&start[..ENTRIES / SQUARED_SHARE])?);
        let settle = || devices.iter().try_for_each(|device| device.wait());
        let time = |times: u32, work: &mut dyn FnMut() -> Result<(), Error>| {
            settle()?;
            let start = Instant::now();
            work().and_then(|()| settle()).map(|()| start.elapsed().as_secs_f64() * 1000.0 / f64::from(times))
        };
        let insert = time(BATCHES as u32, &mut || batches.iter().try_for_each(|batch| dynamic.insert(batch)))?;
        let rebuild = time(BATCHES as u32, &mut || batches.iter().try_for_each(|batch| rebuilt.rebuild_with(batch)))?;
        let products = [dynamic.times_vector(&x)?, rebuilt.times_vector(&x)?, rebuilt.plainly_times_vector(&x)?];
        let [fragmented, defragmented, plain] = products
            .map(|product| product.run(1).and_then(|_| time(PRODUCTS, &mut || product.run(PRODUCTS).map(drop))));
        let defragment = time(1, &mut || dynamic.defragment())?;
        let square = time(1, &mut || small.times(&small).map(drop))?;
        let times = [insert, rebuild, defragment, fragmented?, defragmented?, plain?, square];
        samples.iter_mut().zip(times).filter(|_| run > 0).for_each(|(samples, time)| samples.push(time));
    }
    let [insert_ms, rebuild_ms, defragment_ms, fragmented_ms, defragmented_ms, plain_ms, square_ms] =
        samples.map(median);
    Ok(SparseTimes {
        shape,
        rows: ROWS,
        entries: ENTRIES,
        batch: ENTRIES / BATCH_SHARE,
        insert_ms,
        rebuild_ms,
        defragment_ms,
        fragmented_ms,
        defragmented_ms,
        plain_ms,
        square_ms,
    })
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples.get(samples.len() / 2).copied().unwrap_or_default()
}
