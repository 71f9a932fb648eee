//! Dynamic CSR beside plain CSR. The stream of batches is that of the iterative test in Gilray's thesis.

use std::rc::Rc;

use fastrand::Rng;

use super::{Entry, Matrix};
use crate::benchmark::medians;
use crate::device::{self, Device};
use crate::{Adapters, Clock, Error, SparseTimes};

const ROWS: u32 = 1 << 16;
const ENTRIES: usize = 1 << 20;
/// So many batches are streamed in, each of this share of the entries.
const BATCHES: usize = 50;
const BATCH_SHARE: usize = 500;
/// In each run, the three kinds of SpMV take so many turns.
const TURNS: usize = 10;
/// SpMM squares a matrix of this share of the entries.
const SQUARED_SHARE: usize = 8;

type Distribution = fn(&mut Rng) -> u32;

/// How the rows of new entries are drawn.
const SHAPES: [(&str, Distribution); 2] = [
    ("uniform", |random| random.u32(..ROWS)),
    // Scattered, so that the long rows are not neighbours.
    ("power law", |random| ((random.f64().powi(3) * f64::from(ROWS)) as u32).wrapping_mul(40503) % ROWS),
];

pub fn measure(choice: Adapters, runs: u16, clock: Clock) -> Result<Vec<SparseTimes>, Error> {
    let devices: Vec<_> = device::open(choice)?.into_iter().map(Rc::new).collect();
    SHAPES.into_iter().map(|shape| race(&devices, shape, runs, clock)).collect()
}

fn race(
    devices: &[Rc<Device>],
    (shape, row): (&'static str, Distribution),
    runs: u16,
    clock: Clock,
) -> Result<SparseTimes, Error> {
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
    let settle = || devices.iter().try_for_each(|device| device.wait());
    let time = |work: &mut dyn FnMut() -> Result<(), Error>| {
        settle()?;
        clock.time(|| work().and_then(|()| settle())).map(|((), time)| time)
    };
    let small = loaded(&start[..ENTRIES / SQUARED_SHARE])?;
    // Kernels are compiled when they are first run, and that must not count.
    small.times(&small)?;
    let (mut updates, mut products) = (Vec::new(), Vec::new());
    for _ in 0..runs {
        let (mut dynamic, mut rebuilt) = (loaded(&start)?, loaded(&start)?);
        let insert = time(&mut || batches.iter().try_for_each(|batch| dynamic.insert(batch)))?;
        let rebuild = time(&mut || batches.iter().try_for_each(|batch| rebuilt.rebuild_with(batch)))?;
        rebuilt.defragment()?;
        let contestants = [dynamic.times_vector(&x)?, rebuilt.times_vector(&x)?, rebuilt.plainly_times_vector(&x)?];
        contestants.iter().try_for_each(|product| product.run().map(drop))?;
        for _ in 0..TURNS {
            let [fragmented, defragmented, plain] = contestants.each_ref().map(|product| time(&mut || product.start()));
            products.push([fragmented?, defragmented?, plain?]);
        }
        let defragment = time(&mut || dynamic.defragment())?;
        let square = time(&mut || small.times(&small).map(drop))?;
        updates.push([insert / BATCHES as f64, rebuild / BATCHES as f64, defragment, square]);
    }
    let [insert_ms, rebuild_ms, defragment_ms, square_ms] = medians(&updates);
    let [fragmented_ms, defragmented_ms, plain_ms] = medians(&products);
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
