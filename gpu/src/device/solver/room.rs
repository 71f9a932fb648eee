//! How large each part's buffers are, and how they grow.

use absdb_engine::matrix::Matrices;

use super::shard::LISTS;
use crate::Error;
use crate::device::sparse::MAX_PARTS;
use crate::device::sparse::part::Part;
use crate::propagator::Family;

/// The queues are the tasks of each family, the mail, and two for new rules.
pub const QUEUES: usize = Family::COUNT + 3;
pub const MAIL: usize = Family::COUNT;

/// All but `parts` are for each part.
#[derive(Clone, Copy, Default)]
pub struct Room {
    pub parts: u32,
    pub rows: u32,
    pub stride: u32,
    pub nodes: u32,
    pub queues: [u32; QUEUES],
    /// For rules, to begin with.
    pub entries: u64,
}

impl Room {
    /// A guess at what a program will need. Outgrowing it costs a new start, so it is generous.
    pub fn for_start(matrices: &Matrices, parts: u32, binding: u64) -> Self {
        let effects: u64 = matrices.nodes.iter().map(|effects| effects.len() as u64).sum();
        let words = u64::from(matrices.rows) * matrices.words.len() as u64;
        let (few, many) = (effects + words / 16 + 4096, effects + words / 4 + 16384);
        let mail = if parts == 1 { 64 } else { 4 * many };
        let queues = [2 * many, many, few, few, few, mail, many, many];
        let queues = queues.map(|room| (room / u64::from(parts)).clamp(1, binding / 4 / QUEUES as u64) as u32);
        Self { parts, queues, entries: 4 * many / u64::from(parts), ..Self::default() }
    }

    pub fn holds(&self, matrices: &Matrices) -> bool {
        matrices.rows <= self.rows * self.parts
            && matrices.words.len() <= self.stride as usize
            && matrices.nodes.len() <= (self.nodes * self.parts) as usize
    }

    /// Makes room for the matrices and what the host may add to them, in as many parts as that takes.
    pub fn fit(&mut self, matrices: &Matrices, binding: u64) -> Result<(), Error> {
        let width = matrices.words.len() as u32;
        self.stride = width + width / 8 + 4;
        while self.parts as usize <= MAX_PARTS {
            self.rows = (matrices.rows + matrices.rows / 4 + 2048).div_ceil(self.parts);
            self.nodes = (2 * matrices.nodes.len() as u32 + 8192).div_ceil(self.parts);
            if self.fits(binding) {
                return Ok(());
            }
            self.split();
        }
        Err(Error::OutOfMemory)
    }

    pub fn split(&mut self) {
        if self.parts == 1 {
            self.queues[MAIL] = self.queues[0];
        }
        self.parts *= 2;
        self.queues = self.queues.map(|room| room.div_ceil(2));
    }

    /// Grows the queues that were asked to hold more than they could.
    pub fn outgrow(&mut self, counts: [u32; QUEUES]) {
        for (room, count) in self.queues.iter_mut().zip(counts) {
            *room = (*room).max(count.saturating_mul(3));
        }
        let fresh = self.queues[MAIL + 1].max(self.queues[MAIL + 2]);
        self.queues[MAIL + 1..].fill(fresh);
    }

    pub fn store_words(&self) -> u64 {
        u64::from(self.rows) * u64::from(self.stride)
    }

    /// In items of four words.
    pub fn start_of(&self, queue: usize) -> u64 {
        self.queues[..queue].iter().copied().map(u64::from).sum()
    }

    fn fits(&self, binding: u64) -> bool {
        LISTS as u64 + self.store_words() + u64::from(self.nodes) <= binding
            && 4 * self.start_of(QUEUES) <= binding
            && u64::from(self.rows) * Family::COUNT as u64 <= Part::max_rows(binding)
    }
}
