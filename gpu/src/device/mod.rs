//! A logical device, and the little that the rest needs of wgpu: buffers of words, kernels, and reading back.
//!
//! A failure of the device is kept and comes back as an [`Error`] from the next call that waits for it.

mod adapters;
mod commands;
mod solver;
mod sparse;

use std::cell::RefCell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use absdb_engine::matrix::Matrices;
use rustc_hash::FxHashMap;
use wgpu::{BindGroup, Buffer, BufferUsages, ComputePipeline, Features};

pub use adapters::list;
use adapters::open;
use commands::Commands;
use solver::{Room, Shards};
pub use sparse::measure;

use crate::propagator::Propagator;
use crate::{Adapter, Adapters, Error};

const WORD: u64 = 4;
/// A buffer has a multiple of this many words.
const GRAIN: u64 = 4;
/// Kernels index with 32 bits, and some drivers count bytes with 31.
const MAX_BINDING_WORDS: u64 = (1 << 29) - 1;
const TIMING: Features = Features::TIMESTAMP_QUERY.union(Features::TIMESTAMP_QUERY_INSIDE_PASSES);

pub struct Device {
    pub adapter: Adapter,
    /// The most words that a kernel can see of one buffer.
    pub binding: u64,
    raw: wgpu::Device,
    queue: wgpu::Queue,
    failure: Arc<OnceLock<Error>>,
    modules: RefCell<FxHashMap<&'static str, Compiled>>,
}

/// WGSL text, and the buffers that the kernels which are taken from it use.
struct Module {
    name: &'static str,
    source: &'static [&'static str],
    bindings: &'static [(u32, Access)],
}

#[derive(Clone, Copy)]
enum Access {
    Uniform,
    Read,
    Write,
}

struct Compiled {
    shader: wgpu::ShaderModule,
    layout: wgpu::BindGroupLayout,
    /// By entry point.
    kernels: FxHashMap<(&'static str, Option<Constant>), ComputePipeline>,
}

/// The name of an `override` in WGSL, and its value.
type Constant = (&'static str, u32);

/// The solver on a device for each choice, and their adapters.
pub fn propagator(
    choice: Adapters,
    matrices: &Matrices,
    is_timed: bool,
) -> Result<(Box<dyn Propagator>, Vec<Adapter>), Error> {
    let devices: Vec<_> = open(choice)?.into_iter().map(Rc::new).collect();
    let adapters = devices.iter().map(|device| device.adapter.clone()).collect();
    let room = Room::for_start(matrices, devices.len() as u32, least_binding(&devices));
    Ok((Box::new(Shards::new(devices, room, is_timed)), adapters))
}

fn least_binding(devices: &[Rc<Device>]) -> u64 {
    devices.iter().map(|device| device.binding).min().unwrap_or_default()
}

impl Device {
    fn new(source: &wgpu::Adapter, adapter: Adapter) -> Result<Self, Error> {
        let limits = source.limits();
        let words = (limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / WORD).min(MAX_BINDING_WORDS);
        // A buffer's size is rounded up, and must still fit.
        let binding = words - words % GRAIN;
        let descriptor = wgpu::DeviceDescriptor {
            required_features: source.features() & TIMING,
            required_limits: limits,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let opened = pollster::block_on(source.request_device(&descriptor));
        let (raw, queue) = opened.map_err(|error| Error::Device(error.to_string()))?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        raw.on_uncaptured_error(Arc::new(move |error| {
            let is_memory = matches!(error, wgpu::Error::OutOfMemory { .. });
            _ = on_error.set(if is_memory { Error::OutOfMemory } else { Error::Device(error.to_string()) });
        }));
        raw.set_device_lost_callback(move |_, words| {
            _ = on_loss.set(Error::Device(format!("it was lost. {words}").trim_end_matches(['.', ' ']).to_owned()));
        });
        Ok(Self { adapter, binding, raw, queue, failure, modules: RefCell::default() })
    }

    /// A buffer of zeros that starts with `start`.
    fn buffer(&self, words: u64, start: &[u32]) -> Result<Buffer, Error> {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let buffer = self.buffer_for(usage, words)?;
        self.write(&buffer, 0, start);
        Ok(buffer)
    }

    fn buffer_of(&self, words: &[u32]) -> Result<Buffer, Error> {
        self.buffer(words.len() as u64, words)
    }

    fn buffer_for(&self, usage: BufferUsages, words: u64) -> Result<Buffer, Error> {
        if usage.contains(BufferUsages::STORAGE) && words > self.binding {
            return Err(Error::OutOfMemory);
        }
        // A binding must have room for a header and one element, even if there is none.
        let size = words.max(64).next_multiple_of(GRAIN) * WORD;
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        let buffer = self.raw.create_buffer(&descriptor);
        self.check().map(|()| buffer)
    }

    /// It takes effect before the next submission.
    fn write(&self, buffer: &Buffer, at: u64, words: &[u32]) {
        if !words.is_empty() {
            self.queue.write_buffer(buffer, at * WORD, bytemuck::cast_slice(words));
        }
    }

    /// Waits for all that has been submitted, and gives these spans of words, one after another.
    fn read(&self, spans: &[(&Buffer, Range<u64>)]) -> Result<Vec<u32>, Error> {
        let total: u64 = spans.iter().map(|(_, span)| span.end - span.start).sum();
        let staging = self.buffer_for(BufferUsages::MAP_READ | BufferUsages::COPY_DST, total)?;
        let mut encoder = self.raw.create_command_encoder(&Default::default());
        let mut at = 0;
        for (buffer, span) in spans.iter().filter(|(_, span)| !span.is_empty()) {
            let length = span.end - span.start;
            encoder.copy_buffer_to_buffer(buffer, span.start * WORD, &staging, at * WORD, length * WORD);
            at += length;
        }
        self.queue.submit([encoder.finish()]);
        let failure = self.failure.clone();
        staging.map_async(wgpu::MapMode::Read, .., move |outcome| {
            _ = outcome.map_err(|error| failure.set(Error::Device(error.to_string())));
        });
        self.wait()?;
        let bytes = staging.get_mapped_range(..).map_err(|error| Error::Device(error.to_string()))?;
        Ok(bytemuck::cast_slice(&bytes)[..total as usize].to_vec())
    }

    fn wait(&self) -> Result<(), Error> {
        // wgpu panics if the driver loses the device during this very call.
        let outcome = catch_unwind(AssertUnwindSafe(|| self.raw.poll(wgpu::PollType::wait_indefinitely())));
        self.check()?;
        match outcome {
            Ok(Ok(_)) => Ok(()),
            Ok(Err(error)) => Err(Error::Device(error.to_string())),
            Err(_) => Err(Error::Device("it was lost".to_owned())),
        }
    }

    fn check(&self) -> Result<(), Error> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    /// The buffers are in the order of the module's bindings.
    fn bind(&self, module: &Module, buffers: &[&Buffer]) -> BindGroup {
        let bindings = module.bindings.iter().zip(buffers);
        let entries =
            bindings.map(|(&(binding, _), it)| wgpu::BindGroupEntry { binding, resource: it.as_entire_binding() });
        let layout = self.with_compiled(module, |compiled| compiled.layout.clone());
        self.raw.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &Vec::from_iter(entries),
        })
    }

    /// A kernel is compiled when it is first asked for. One with a constant is compiled for each value of it.
    fn kernel(&self, module: &Module, entry: &'static str, constant: Option<Constant>) -> ComputePipeline {
        self.with_compiled(module, |Compiled { shader, layout, kernels }| {
            let compile = || {
                let layout =
                    wgpu::PipelineLayoutDescriptor { bind_group_layouts: &[Some(layout)], ..Default::default() };
                let constants = constant.map(|(name, value)| (name, f64::from(value)));
                self.raw.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label: Some(entry),
                    layout: Some(&self.raw.create_pipeline_layout(&layout)),
                    module: shader,
                    entry_point: Some(entry),
                    compilation_options: wgpu::PipelineCompilationOptions {
                        constants: constants.as_slice(),
                        zero_initialize_workgroup_memory: false,
                    },
                    cache: None,
                })
            };
            kernels.entry((entry, constant)).or_insert_with(compile).clone()
        })
    }

    fn with_compiled<T>(&self, module: &Module, action: impl FnOnce(&mut Compiled) -> T) -> T {
        action(self.modules.borrow_mut().entry(module.name).or_insert_with(|| {
            let (label, source) = (Some(module.name), wgpu::ShaderSource::Wgsl(module.source.concat().into()));
            let entries = Vec::from_iter(module.bindings.iter().map(|&(binding, access)| access.entry(binding)));
            Compiled {
                shader: self.raw.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
                layout: self
                    .raw
                    .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries }),
                kernels: FxHashMap::default(),
            }
        }))
    }
}

impl Access {
    fn entry(self, binding: u32) -> wgpu::BindGroupLayoutEntry {
        let ty = match self {
            Self::Uniform => wgpu::BufferBindingType::Uniform,
            Self::Read => wgpu::BufferBindingType::Storage { read_only: true },
            Self::Write => wgpu::BufferBindingType::Storage { read_only: false },
        };
        let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        wgpu::BindGroupLayoutEntry { binding, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None }
    }
}

#[cfg(test)]
mod tests;
