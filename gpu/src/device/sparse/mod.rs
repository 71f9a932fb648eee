//! Dynamic CSR: a sparse matrix that takes new entries in place, on one device or several.
//!
//! A matrix is split by rows, modulo the number of its parts. There is a part for each device, and they double
//! whenever one outgrows a binding.

mod benchmark;
pub(super) mod part;
mod product;

use std::rc::Rc;

pub use benchmark::measure;
use part::{Batch, Multiplication, Part};
use product::Factors;

use super::{Device, least_binding};
use crate::Error;

/// Past this many parts, a matrix is taken not to fit.
pub(super) const MAX_PARTS: usize = 256;

/// A row, a column and a value.
pub type Entry = (u32, u32, f32);

pub struct Matrix {
    devices: Vec<Rc<Device>>,
    rows: u32,
    columns: u32,
    parts: Vec<Part>,
    /// How many entries each part has.
    sizes: Vec<u64>,
}

/// A product with a vector, ready to be run any number of times.
pub struct Product {
    rows: u32,
    parts: Vec<Multiplication>,
}

impl Matrix {
    pub fn new(devices: &[Rc<Device>], rows: u32, columns: u32) -> Result<Self, Error> {
        let most_rows = Part::max_rows(least_binding(devices));
        let each = u64::from(rows).div_ceil(most_rows * devices.len() as u64).max(1);
        Self::in_parts(devices, rows, columns, each as usize * devices.len())
    }

    /// The entries must lie within the matrix.
    pub fn insert(&mut self, entries: &[Entry]) -> Result<(), Error> {
        self.add(entries, Part::insert)
    }

    /// Inserts as plain CSR must: by moving every row.
    pub fn rebuild_with(&mut self, entries: &[Entry]) -> Result<(), Error> {
        self.add(entries, Part::rebuild_with)
    }

    pub fn defragment(&mut self) -> Result<(), Error> {
        self.parts.iter_mut().try_for_each(|part| fitted(part.defragment()))
    }

    /// In no order, and a place may come more than once.
    pub fn entries(&self) -> Result<Vec<Entry>, Error> {
        let mut entries = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            entries.extend(self.read(index, &part.unpack()?)?);
        }
        Ok(entries)
    }

    /// SpMV. `x` has a value for each column.
    pub fn times_vector(&self, x: &[f32]) -> Result<Product, Error> {
        let parts = self.parts.iter().map(|part| part.multiplication(x)).collect::<Result<_, _>>()?;
        Ok(Product { rows: self.rows, parts })
    }

    /// The same from a plain CSR of these entries.
    pub fn plainly_times_vector(&self, x: &[f32]) -> Result<Product, Error> {
        let parts = self.parts.iter().map(|part| part.plain_multiplication(x)).collect::<Result<_, _>>()?;
        Ok(Product { rows: self.rows, parts })
    }

    /// SpMM. `right` has a row for each column of this matrix.
    pub fn times(&self, right: &Self) -> Result<Self, Error> {
        let mut product = Self::in_parts(&self.devices, self.rows, right.columns, self.parts.len())?;
        for (index, part) in self.parts.iter().enumerate() {
            let left = part.unpack()?;
            for (number, other) in (0..).zip(&right.parts) {
                let copy =
                    (!Rc::ptr_eq(&part.device, &other.device)).then(|| copy_to(&part.device, other)).transpose()?;
                let (place, columns) = ((number, right.parts.len() as u32), right.columns);
                let factors = Factors {
                    left: &left,
                    rows: part.rows,
                    right: copy.as_ref().unwrap_or(other),
                    part: place,
                    columns,
                };
                for batch in factors.multiply()? {
                    if product.parts.len() == self.parts.len() && product.has_room(index, batch.count.into()) {
                        product.sizes[index] += u64::from(batch.count);
                        fitted(product.parts[index].insert(&batch))?;
                    } else {
                        product.insert(&self.read(index, &batch)?)?;
                    }
                }
            }
        }
        Ok(product)
    }

    fn in_parts(devices: &[Rc<Device>], rows: u32, columns: u32, count: usize) -> Result<Self, Error> {
        if count > MAX_PARTS {
            return Err(Error::OutOfMemory);
        }
        let each = rows.div_ceil(count as u32);
        let parts = devices.iter().cycle().take(count).map(|device| Part::new(device, each, 4 * u64::from(each)));
        Ok(Self {
            devices: devices.to_vec(),
            rows,
            columns,
            parts: parts.collect::<Result<_, _>>()?,
            sizes: vec![0; count],
        })
    }

    fn add(&mut self, entries: &[Entry], insert: fn(&mut Part, &Batch) -> Result<bool, Error>) -> Result<(), Error> {
        let count = self.parts.len();
        let mut batches = vec![Vec::new(); count];
        for &(row, column, value) in entries {
            batches[row as usize % count].push([row / count as u32, column, value.to_bits(), 0]);
        }
        if !batches.iter().enumerate().all(|(index, batch)| self.has_room(index, batch.len() as u64)) {
            let mut finer = Self::in_parts(&self.devices, self.rows, self.columns, 2 * count)?;
            finer.add(&[&self.entries()?, entries].concat(), insert)?;
            *self = finer;
            return Ok(());
        }
        for ((part, size), batch) in self.parts.iter_mut().zip(&mut self.sizes).zip(batches) {
            *size += batch.len() as u64;
            let batch = Batch::new(&part.device, &batch)?;
            fitted(insert(part, &batch))?;
        }
        Ok(())
    }

    /// A part's entries must fit one binding as a [`Batch`].
    fn has_room(&self, part: usize, more: u64) -> bool {
        4 * (self.sizes[part] + more) <= self.parts[part].device.binding
    }

    /// Entries that have the rows of one part, in the terms of the whole.
    fn read(&self, part: usize, batch: &Batch) -> Result<Vec<Entry>, Error> {
        let count = self.parts.len() as u32;
        let entry = |[row, column, value, _]: [u32; 4]| (row * count + part as u32, column, f32::from_bits(value));
        Ok(batch.read(&self.parts[part].device)?.into_iter().map(entry).collect())
    }
}

impl Product {
    /// Sets all devices to multiply, and does not wait for them.
    pub fn start(&self) -> Result<(), Error> {
        self.parts.iter().try_for_each(Multiplication::start)
    }

    /// Multiplies, and gives the result.
    pub fn run(&self) -> Result<Vec<f32>, Error> {
        self.start()?;
        let results: Vec<_> = self.parts.iter().map(Multiplication::result).collect::<Result<_, _>>()?;
        Ok((0..self.rows as usize).map(|row| results[row % results.len()][row / results.len()]).collect())
    }
}

fn fitted(outcome: Result<bool, Error>) -> Result<(), Error> {
    if outcome? { Ok(()) } else { Err(Error::OutOfMemory) }
}

fn copy_to(device: &Rc<Device>, part: &Part) -> Result<Part, Error> {
    let entries = part.unpack()?.read(&part.device)?;
    let mut copy = Part::new(device, part.rows, entries.len() as u64)?;
    fitted(copy.insert(&Batch::new(device, &entries)?)).map(|()| copy)
}

#[cfg(test)]
mod tests;
