//! A dynamic CSR that fits the bindings of one device.
//!
//! Entries of the same row and column pile up, and stand for their sum.

use std::rc::Rc;

use wgpu::{BindGroup, Buffer, ComputePipeline};

use crate::Error;
use crate::device::Access::{Read, Write};
use crate::device::{Commands, Device, Module};

pub const GRID_SOURCE: &str = include_str!("../grid.wgsl");
pub const CSR_SOURCE: &str = include_str!("csr.wgsl");
const BINS_SOURCE: &[&str] = &[GRID_SOURCE, CSR_SOURCE, include_str!("bins.wgsl")];

const INSERTION: Module = Module {
    name: "insertion",
    source: &[GRID_SOURCE, CSR_SOURCE],
    bindings: &[(0, Write), (1, Write), (2, Write), (3, Write)],
};
/// The last binding is the output: a pool, or a list.
const PACKING: Module = Module {
    name: "packing",
    source: BINS_SOURCE,
    bindings: &[(0, Write), (1, Write), (2, Write), (4, Write), (5, Write)],
};
const UNPACKING: Module = Module {
    name: "unpacking",
    source: BINS_SOURCE,
    bindings: &[(0, Write), (1, Write), (2, Write), (4, Write), (3, Write)],
};
const MULTIPLICATION: Module = Module {
    name: "multiplication",
    source: BINS_SOURCE,
    bindings: &[(0, Write), (1, Write), (2, Write), (4, Write), (6, Read), (7, Write), (8, Read)],
};

const SEGMENTS: u64 = 8;
const BINS: u32 = 3;

/// The words of `Csr` in `csr.wgsl` that the host looks at.
const NEXT: u64 = 0;
pub const STALLED: u64 = 1;
const FIRST: u64 = 2;
const ROOM: u64 = 5;

pub struct Part {
    pub device: Rc<Device>,
    pub rows: u32,
    pub header: Buffer,
    pub segments: Buffer,
    pub entries: Buffer,
}

/// The rows that have entries, by size. It is good until the next insertion.
pub struct Bins {
    buffer: Buffer,
    counts: [u32; BINS as usize],
    pub entries: u32,
}

/// Entries on the device, four words each: row, column, value, and one for the kernels' own use.
pub struct Batch {
    pub buffer: Buffer,
    pub count: u32,
}

/// A product with a vector, ready to be run any number of times.
pub struct Multiplication {
    device: Rc<Device>,
    buffers: BindGroup,
    kernels: Vec<(ComputePipeline, u64)>,
    result: Buffer,
    rows: u32,
}

impl Part {
    /// The most rows that a part can have, given the words of a binding.
    pub fn max_rows(binding: u64) -> u64 {
        binding / (2 * SEGMENTS)
    }

    /// An empty matrix, whose pool starts with room for about so many entries.
    pub fn new(device: &Rc<Device>, rows: u32, room: u64) -> Result<Self, Error> {
        let room = room.min(device.binding / 2);
        Ok(Self {
            device: device.clone(),
            rows,
            header: device.buffer(ROOM + 1 + u64::from(rows), &[0, 0, 0, 0, rows, room as u32])?,
            segments: device.buffer(2 * SEGMENTS * u64::from(rows), &[])?,
            entries: device.buffer(2 * room, &[])?,
        })
    }

    /// Returns whether the entries fit a binding. If not, the part is of no further use.
    pub fn insert(&mut self, batch: &Batch) -> Result<bool, Error> {
        self.run_insertion(&["count", "allocate", "place"], batch, true)?;
        let is_stalled = self.device.read(&[(&self.header, STALLED..STALLED + 1)])? != [0];
        if is_stalled { self.resume(batch) } else { Ok(true) }
    }

    /// Inserts as plain CSR must: by moving every row.
    pub fn rebuild_with(&mut self, batch: &Batch) -> Result<bool, Error> {
        self.run_insertion(&["count"], batch, true)?;
        let fits = self.repack(1)?;
        self.run_insertion(&["place"], batch, false)?;
        self.device.wait().map(|()| fits)
    }

    /// Finishes an insertion that has stalled. The header still says where its entries are in the batch's buffer.
    pub fn resume(&mut self, batch: &Batch) -> Result<bool, Error> {
        let fits = self.defragment()?;
        if fits {
            self.run_insertion(&["place"], batch, false)?;
        }
        Ok(fits)
    }

    /// Leaves each row one full segment, in a pool with room to grow. Returns whether the entries fit a binding.
    pub fn defragment(&mut self) -> Result<bool, Error> {
        self.repack(4)
    }

    pub fn bins(&self) -> Result<Bins, Error> {
        let (device, buffer) = (&*self.device, self.device.buffer(4 + 4 * u64::from(BINS * self.rows), &[])?);
        let mut commands = Commands::new(device);
        commands.bind(&self.bind(&PACKING, &[&buffer, &device.buffer(0, &[])?]));
        commands.run(&device.kernel(&PACKING, "sort_into_bins", None), self.rows.into());
        commands.submit()?;
        let words = device.read(&[(&buffer, 0..4)])?;
        Ok(Bins { buffer, counts: [words[0], words[1], words[2]], entries: words[3] })
    }

    /// All the entries, still on the device.
    pub fn unpack(&self) -> Result<Batch, Error> {
        let bins = self.bins()?;
        let batch = Batch { buffer: self.device.buffer(4 * u64::from(bins.entries), &[])?, count: bins.entries };
        let mut commands = Commands::new(&self.device);
        commands.bind(&self.bind(&UNPACKING, &[&bins.buffer, &batch.buffer]));
        self.by_bins(&bins, &UNPACKING, "unpack").for_each(|(kernel, threads)| commands.run(&kernel, threads));
        commands.submit().map(|_| batch)
    }

    pub fn multiplication(&self, x: &[f32]) -> Result<Multiplication, Error> {
        self.prepare("multiply", x, &self.entries, &[])
    }

    /// The same product from a plain CSR of these entries, which is made on the host.
    pub fn plain_multiplication(&self, x: &[f32]) -> Result<Multiplication, Error> {
        let mut entries = self.unpack()?.read(&self.device)?;
        entries.sort_by_key(|entry| entry[0]);
        let offsets = (0..=self.rows).map(|row| entries.partition_point(|entry| entry[0] < row) as u32);
        let pool = Vec::from_iter(entries.iter().flat_map(|entry| [entry[1], entry[2]]));
        self.prepare("multiply_plain", x, &self.device.buffer_of(&pool)?, &Vec::from_iter(offsets))
    }

    /// The matrix's own three buffers, and then others.
    pub(in crate::device) fn bind(&self, module: &Module, others: &[&Buffer]) -> BindGroup {
        self.device.bind(module, &[&[&self.header, &self.segments, &self.entries], others].concat())
    }

    fn prepare(
        &self,
        kernel: &'static str,
        x: &[f32],
        pool: &Buffer,
        offsets: &[u32],
    ) -> Result<Multiplication, Error> {
        let (device, bins) = (self.device.clone(), self.bins()?);
        let (x, offsets) = (device.buffer_of(bytemuck::cast_slice(x))?, device.buffer_of(offsets)?);
        let result = device.buffer(self.rows.into(), &[])?;
        let buffers =
            device.bind(&MULTIPLICATION, &[&self.header, &self.segments, pool, &bins.buffer, &x, &result, &offsets]);
        let kernels = self.by_bins(&bins, &MULTIPLICATION, kernel).collect();
        Ok(Multiplication { device, buffers, kernels, result, rows: self.rows })
    }

    fn run_insertion(&self, kernels: &[&'static str], batch: &Batch, is_new: bool) -> Result<(), Error> {
        if is_new {
            self.device.write(&self.header, FIRST, &[0, batch.count]);
        }
        let mut commands = Commands::new(&self.device);
        commands.bind(&self.bind(&INSERTION, &[&batch.buffer]));
        for kernel in kernels {
            commands.run(&self.device.kernel(&INSERTION, kernel, None), batch.count.into());
        }
        commands.submit().map(drop)
    }

    /// Packs the rows into a new pool, `growth` times as large as they need.
    fn repack(&mut self, growth: u64) -> Result<bool, Error> {
        let (device, bins) = (self.device.clone(), self.bins()?);
        let needed = u64::from(bins.entries);
        if 4 * needed > device.binding {
            return Ok(false);
        }
        let room = (growth * needed).min(device.binding / 2);
        let pool = device.buffer(2 * room, &[])?;
        let mut commands = Commands::new(&device);
        commands.bind(&self.bind(&PACKING, &[&bins.buffer, &pool]));
        self.by_bins(&bins, &PACKING, "pack").for_each(|(kernel, threads)| commands.run(&kernel, threads));
        for (bin, count) in (0..).zip(bins.counts).filter(|&(_, count)| count > 0) {
            commands.run(&device.kernel(&PACKING, "relink", Some(("BIN", bin))), count.into());
        }
        commands.submit()?;
        self.entries = pool;
        device.write(&self.header, NEXT, &[bins.entries, 0]);
        device.write(&self.header, ROOM, &[room as u32]);
        Ok(true)
    }

    /// The kernel for each bin that has rows, with its number of threads.
    fn by_bins(
        &self,
        bins: &Bins,
        module: &Module,
        entry: &'static str,
    ) -> impl Iterator<Item = (ComputePipeline, u64)> {
        let used = (0..).zip(bins.counts).filter(|&(_, count)| count > 0);
        used.map(move |(bin, count)| {
            (self.device.kernel(module, entry, Some(("BIN", bin))), u64::from(count) << (3 * bin))
        })
    }
}

impl Batch {
    pub fn new(device: &Device, entries: &[[u32; 4]]) -> Result<Self, Error> {
        Ok(Self { buffer: device.buffer_of(entries.as_flattened())?, count: entries.len() as u32 })
    }

    pub fn read(&self, device: &Device) -> Result<Vec<[u32; 4]>, Error> {
        Ok(device.read(&[(&self.buffer, 0..4 * u64::from(self.count))])?.as_chunks().0.to_vec())
    }
}

impl Multiplication {
    /// It does not wait for the device.
    pub fn start(&self) -> Result<(), Error> {
        let mut commands = Commands::new(&self.device);
        commands.bind(&self.buffers);
        self.kernels.iter().for_each(|(kernel, threads)| commands.run(kernel, *threads));
        commands.submit().map(drop)
    }

    pub fn result(&self) -> Result<Vec<f32>, Error> {
        Ok(self.device.read(&[(&self.result, 0..self.rows.into())])?.into_iter().map(f32::from_bits).collect())
    }
}
