//! The product of two sparse matrices, one pair of their parts at a time.

use super::part::{Batch, CSR_SOURCE, GRID_SOURCE, Part};
use crate::Error;
use crate::device::Access::Write;
use crate::device::{Commands, Module};

const PRODUCT: Module = Module {
    name: "product",
    source: &[GRID_SOURCE, CSR_SOURCE, include_str!("product.wgsl")],
    bindings: &[(0, Write), (1, Write), (2, Write), (3, Write), (4, Write), (5, Write), (6, Write), (7, Write)],
};

/// The words of `Product` in `product.wgsl` that the host looks at.
const SLOTS: u64 = 7;
const SUMS: u64 = 10;

/// Some rows of a left factor, and one part of a right factor, on the same device.
pub struct Factors<'a> {
    pub left: &'a Batch,
    pub rows: u32,
    pub right: &'a Part,
    /// Which part that is, and of how many.
    pub part: (u32, u32),
    pub columns: u32,
}

impl Factors<'_> {
    /// The entries of the product, in as few batches as the device's bindings allow.
    pub fn multiply(&self) -> Result<Vec<Batch>, Error> {
        let (mut batches, mut slices) = (Vec::new(), vec![(0, 1)]);
        while let Some((slice, of)) = slices.pop() {
            match self.slice(slice, of)? {
                Some(batch) => batches.push(batch),
                None if of >= self.rows => return Err(Error::OutOfMemory),
                None => slices.extend([(slice, 2 * of), (slice + of, 2 * of)]),
            }
        }
        Ok(batches)
    }

    /// The rows that leave `slice` modulo `of`, if their tables fit.
    fn slice(&self, slice: u32, of: u32) -> Result<Option<Batch>, Error> {
        let device = &*self.right.device;
        let header = [self.left.count, self.rows, slice, of, self.part.0, self.part.1, self.columns];
        let product = device.buffer(SUMS + 1 + 2 * u64::from(self.rows), &header)?;
        let run = |[slots, tasks]: [u64; 2], kernels: &[(&'static str, u64)]| {
            let outputs =
                [device.buffer(3 * slots, &[])?, device.buffer(2 * tasks, &[])?, device.buffer(2 * slots, &[])?];
            let [slots, tasks, sums] = outputs;
            let mut commands = Commands::new(device);
            commands.bind(&self.right.bind(&PRODUCT, &[&self.left.buffer, &product, &slots, &tasks, &sums]));
            kernels.iter().for_each(|&(kernel, threads)| commands.run(&device.kernel(&PRODUCT, kernel, None), threads));
            commands.submit().map(|_| sums)
        };
        let entries = u64::from(self.left.count);
        run([0, 0], &[("measure", entries), ("reserve", self.rows.into())])?;
        let sizes = device.read(&[(&product, SLOTS..SLOTS + 2)])?;
        let (slots, tasks) = (u64::from(sizes[0]), u64::from(sizes[1]));
        if (3 * slots).max(2 * tasks) > device.binding {
            return Ok(None);
        }
        let buffer = run([slots, tasks], &[("schedule", entries), ("expand", tasks), ("collect", slots)])?;
        Ok(Some(Batch { buffer, count: device.read(&[(&product, SUMS..SUMS + 1)])?[0] }))
    }
}
