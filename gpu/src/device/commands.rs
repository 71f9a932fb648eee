//! One submission: dispatches in order, each of which sees what those before it wrote.

use std::time::Duration;

use wgpu::{BindGroup, Buffer, BufferUsages, CommandEncoder, ComputePass, ComputePipeline, QuerySet};

use super::{Device, TIMING, WORD};
use crate::Error;

/// The threads of a workgroup, and the most workgroups in one dimension. `grid.wgsl` has the same.
pub const GROUP: u32 = 64;
const GRID: u32 = 32768;

pub struct Commands<'a> {
    device: &'a Device,
    encoder: CommandEncoder,
    pass: ComputePass<'static>,
    /// With how many stamps have been taken.
    clock: Option<(QuerySet, u32)>,
}

/// The device's clock at each stamp of a submission.
pub struct Stamps(Option<(Buffer, u32)>);

impl<'a> Commands<'a> {
    pub fn new(device: &'a Device) -> Self {
        let mut encoder = device.raw.create_command_encoder(&Default::default());
        let pass = encoder.begin_compute_pass(&Default::default()).forget_lifetime();
        Self { device, encoder, pass, clock: None }
    }

    /// Makes room for so many stamps, if the device has a clock.
    pub fn timed(mut self, count: u32) -> Self {
        let (raw, ty) = (&self.device.raw, wgpu::QueryType::Timestamp);
        let has_clock = count > 0 && raw.features().contains(TIMING);
        self.clock = has_clock.then(|| (raw.create_query_set(&wgpu::QuerySetDescriptor { label: None, ty, count }), 0));
        self
    }

    pub fn stamp(&mut self) {
        if let Some((stamps, taken)) = &mut self.clock {
            self.pass.write_timestamp(stamps, *taken);
            *taken += 1;
        }
    }

    pub fn bind(&mut self, buffers: &BindGroup) {
        self.pass.set_bind_group(0, buffers, &[]);
    }

    pub fn run(&mut self, kernel: &ComputePipeline, threads: u64) {
        let groups = threads.div_ceil(GROUP.into()) as u32;
        if groups > 0 {
            self.pass.set_pipeline(kernel);
            self.pass.dispatch_workgroups(groups.min(GRID), groups.div_ceil(GRID), 1);
        }
    }

    /// Runs as many workgroups as an earlier kernel has written in this slot of `plans`.
    pub fn run_planned(&mut self, kernel: &ComputePipeline, plans: &Buffer, slot: u64) {
        self.pass.set_pipeline(kernel);
        self.pass.dispatch_workgroups_indirect(plans, slot * 4 * WORD);
    }

    pub fn submit(self) -> Result<Stamps, Error> {
        let Self { device, mut encoder, pass, clock } = self;
        drop(pass);
        let mut stamps = None;
        if let Some((queries, taken)) = clock {
            let buffer =
                device.buffer_for(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC, 2 * u64::from(taken))?;
            encoder.resolve_query_set(&queries, 0..taken, &buffer, 0);
            stamps = Some((buffer, taken));
        }
        device.queue.submit([encoder.finish()]);
        device.check().map(|()| Stamps(stamps))
    }
}

impl Stamps {
    /// The time from each stamp to the next.
    pub fn intervals(self, device: &Device) -> Result<Vec<Duration>, Error> {
        let Some((buffer, count)) = self.0 else { return Ok(Vec::new()) };
        let words = device.read(&[(&buffer, 0..2 * u64::from(count))])?;
        let ticks = Vec::from_iter(words.chunks(2).map(|halves| u64::from(halves[0]) | u64::from(halves[1]) << 32));
        let period = f64::from(device.queue.get_timestamp_period());
        let interval = |pair: &[u64]| Duration::from_nanos((pair[1].saturating_sub(pair[0]) as f64 * period) as u64);
        Ok(ticks.windows(2).map(interval).collect())
    }
}
