//! One part of the solver on one device: its rows of the store, its nodes, and the rules on those rows.

use std::ops::Range;
use std::rc::Rc;

use wgpu::{Buffer, BufferUsages, ComputePipeline};

use super::room::{MAIL, QUEUES, Room};
use super::syntax::{Message, Syntax};
use crate::Error;
use crate::device::Access::{Read, Uniform, Write};
use crate::device::commands::Stamps;
use crate::device::sparse::part::{Batch, CSR_SOURCE, GRID_SOURCE, Part, STALLED};
use crate::device::{Commands, Device, Module};
use crate::propagator::{Family, STAGES};

const SOURCE: &[&str] =
    &[GRID_SOURCE, CSR_SOURCE, include_str!("facts.wgsl"), include_str!("rounds.wgsl"), include_str!("rules.wgsl")];
const KERNELS: Module = Module {
    name: "kernels",
    source: SOURCE,
    bindings: &[
        (0, Write),
        (1, Write),
        (2, Write),
        (3, Write),
        (4, Uniform),
        (5, Write),
        (6, Read),
        (7, Write),
        (8, Write),
    ],
};
/// No other kernel may have the plans bound, since it is dispatched from them.
const PLANNERS: Module =
    Module { name: "planners", source: SOURCE, bindings: &[(0, Write), (4, Uniform), (5, Write), (9, Write)] };

/// The words of `Work` in `facts.wgsl`.
const ROUNDS: usize = 0;
const OVERFLOWED: usize = 1;
const REACHED: usize = 2;
const REACH_END: usize = 4;
const CHANGED: usize = 5;
const FRESH: usize = 7;
const DELIVERING: usize = 9;
const COUNTS: usize = 10;
const REGIONS: usize = COUNTS + QUEUES;
pub const LISTS: usize = REGIONS + 2 * QUEUES;

pub struct Shard {
    pub rules: Part,
    number: u32,
    room: Room,
    /// Those that had anything to do, up to the last status.
    rounds: u32,
    queues: Buffer,
    shape: Buffer,
    work: Buffer,
    syntax: Buffer,
    store: Buffer,
    pending: Buffer,
    plans: Buffer,
}

/// All that the host reads back after a submission.
pub struct Status {
    /// Those that had anything to do.
    pub rounds: u32,
    pub has_work: bool,
    /// A queue was too small. The counts say what each one needed.
    pub overflowed: bool,
    pub is_stalled: bool,
    pub counts: [u32; QUEUES],
}

/// The stages of a round, each with its planner, if it has one, and its kernels. The first call compiles them.
pub fn round(device: &Device, parts: u32) -> Vec<(Option<ComputePipeline>, Vec<ComputePipeline>)> {
    let kernel = |name| device.kernel(&KERNELS, name, Some(("PARTS", parts)));
    let planner = |name| Some(device.kernel(&PLANNERS, name, None));
    let mut stages =
        vec![(planner("plan_visit"), vec![kernel("visit")]), (planner("plan_commit"), vec![kernel("commit")])];
    let mut plan_rules = planner("plan_rules");
    stages.extend(Family::ALL.map(|family| (plan_rules.take(), vec![kernel(family.name())])));
    stages.push((None, ["count", "allocate", "place"].map(kernel).into()));
    stages
}

impl Shard {
    pub fn new(device: &Rc<Device>, number: u32, room: Room) -> Result<Self, Error> {
        let mut work = [0; LISTS];
        work[FRESH] = MAIL as u32 + 1;
        for queue in 0..QUEUES {
            work[REGIONS + 2 * queue..][..2].copy_from_slice(&[room.start_of(queue) as u32, room.queues[queue]]);
        }
        let lists = room.store_words() + u64::from(room.nodes);
        Ok(Self {
            rules: Part::new(device, room.rows * Family::COUNT as u32, room.entries)?,
            queues: device.buffer(4 * room.start_of(QUEUES), &[])?,
            shape: device.buffer_for(BufferUsages::UNIFORM | BufferUsages::COPY_DST, 0)?,
            work: device.buffer(LISTS as u64 + lists, &work)?,
            syntax: device.buffer(0, &[])?,
            store: device.buffer(room.store_words(), &[])?,
            pending: device.buffer(lists, &[])?,
            plans: device.buffer_for(BufferUsages::STORAGE | BufferUsages::INDIRECT, 0)?,
            number,
            rounds: 0,
            room,
        })
    }

    pub fn load(&mut self, syntax: &Syntax, width: u32) -> Result<(), Error> {
        self.syntax = self.device().buffer_of(&syntax.words)?;
        let sizes = [self.number, self.room.stride, width, self.room.store_words() as u32];
        self.device().write(&self.shape, 0, &[&sizes[..], &syntax.tables].concat());
        Ok(())
    }

    /// Has effects on rows and nodes of this part. Its own mail must have been taken.
    pub fn deliver(&self, messages: &[Message]) -> Result<(), Error> {
        let device = self.device();
        for messages in messages.chunks(self.room.queues[MAIL] as usize) {
            device.write(&self.queues, 4 * self.room.start_of(MAIL), messages.as_flattened());
            device.write(&self.work, DELIVERING as u64, &[messages.len() as u32]);
            let mut commands = Commands::new(device);
            commands.bind(&self.bindings());
            commands.run(&device.kernel(&KERNELS, "deliver", Some(("PARTS", self.room.parts))), messages.len() as u64);
            commands.submit()?;
        }
        Ok(())
    }

    /// Submits stages, which go on from round to round, and does not wait for them.
    pub fn start(&self, stages: Range<usize>, is_timed: bool) -> Result<Stamps, Error> {
        let device = self.device();
        let round = round(device, self.room.parts);
        let for_planners = device.bind(&PLANNERS, &[&self.rules.header, &self.shape, &self.work, &self.plans]);
        let for_kernels = self.bindings();
        let mut commands = Commands::new(device).timed(if is_timed { stages.len() as u32 + 1 } else { 0 });
        commands.stamp();
        for stage in stages.map(|stage| stage % STAGES) {
            let (planner, kernels) = &round[stage];
            if let Some(planner) = planner {
                commands.bind(&for_planners);
                commands.run(planner, 1);
                commands.bind(&for_kernels);
            }
            kernels.iter().for_each(|kernel| commands.run_planned(kernel, &self.plans, stage as u64));
            commands.stamp();
        }
        commands.submit()
    }

    /// Waits for what was submitted.
    pub fn finish(&mut self) -> Result<Status, Error> {
        let words =
            self.device().read(&[(&self.work, 0..REGIONS as u64), (&self.rules.header, STALLED..STALLED + 1)])?;
        let counts: [u32; QUEUES] = std::array::from_fn(|queue| words[COUNTS + queue]);
        Ok(Status {
            rounds: words[ROUNDS] - std::mem::replace(&mut self.rounds, words[ROUNDS]),
            has_work: words[REACHED] > words[REACH_END] || words[CHANGED] > 0 || counts[words[FRESH] as usize] > 0,
            overflowed: words[OVERFLOWED] != 0,
            is_stalled: words[REGIONS] != 0,
            counts,
        })
    }

    /// Finishes an insertion that has stalled. Returns whether the rules still fit a binding.
    pub fn resume(&mut self) -> Result<bool, Error> {
        self.rules.resume(&Batch { buffer: self.queues.clone(), count: self.room.queues[MAIL + 1] })
    }

    pub fn take_mail(&self, count: u32) -> Result<Vec<Message>, Error> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let start = 4 * self.room.start_of(MAIL);
        let words = self.device().read(&[(&self.queues, start..start + 4 * u64::from(count))])?;
        self.device().write(&self.work, (COUNTS + MAIL) as u64, &[0]);
        Ok(words.as_chunks().0.to_vec())
    }

    /// A word for each of its nodes.
    pub fn reached(&self) -> Result<Vec<u32>, Error> {
        let start = self.room.store_words();
        self.device().read(&[(&self.pending, start..start + u64::from(self.room.nodes))])
    }

    /// Whole rows, by their numbers in this part.
    pub fn rows(&self, rows: impl Iterator<Item = u32>) -> Result<Vec<u32>, Error> {
        let stride = u64::from(self.room.stride);
        let mut spans = Vec::<(_, Range<u64>)>::new();
        for start in rows.map(|row| u64::from(row) * stride) {
            match spans.last_mut() {
                Some((_, span)) if span.end == start => span.end += stride,
                _ => spans.push((&self.store, start..start + stride)),
            }
        }
        if spans.is_empty() { Ok(Vec::new()) } else { self.device().read(&spans) }
    }

    pub fn device(&self) -> &Device {
        &self.rules.device
    }

    fn bindings(&self) -> wgpu::BindGroup {
        self.rules.bind(&KERNELS, &[&self.queues, &self.shape, &self.work, &self.syntax, &self.store, &self.pending])
    }
}
