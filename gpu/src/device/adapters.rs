//! Finding adapters, and opening devices on them.

use wgpu::{Backends, DeviceType, InstanceDescriptor, InstanceFlags};

use super::Device;
use crate::{Adapter, Adapters, Error};

const HOW_TO_GET_ONE: &str = "no graphics adapter was found: install your card's Vulkan driver, or for a software one \
                              Mesa's (on Debian and Ubuntu, mesa-vulkan-drivers)";

/// The adapters of this computer, the likely fastest first.
pub fn list() -> Result<Vec<Adapter>, Error> {
    Ok(found()?.iter().enumerate().map(describe).collect())
}

/// One logical device for each choice.
pub fn open(choice: Adapters) -> Result<Vec<Device>, Error> {
    let found = found()?;
    let open = |number: usize| {
        let absent =
            || Error::Invalid(format!("there is no adapter {number}; `--adapter list` shows those that there are"));
        let adapter = found.get(number).ok_or_else(absent)?;
        Device::new(adapter, describe((number, adapter)))
    };
    choice.numbers().map(open).collect()
}

fn found() -> Result<Vec<wgpu::Adapter>, Error> {
    // OpenGL lacks much that the kernels need. The kernels' own dispatch sizes are in range, and checking each would
    // double the dispatches.
    let mut descriptor = InstanceDescriptor::new_without_display_handle();
    (descriptor.backends, descriptor.flags) = (Backends::PRIMARY, InstanceFlags::empty());
    let descriptor = descriptor.with_env();
    let backends = descriptor.backends & Backends::PRIMARY;
    let mut adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
    if adapters.is_empty() { Err(Error::NoAdapter(HOW_TO_GET_ONE.to_owned())) } else { Ok(adapters) }
}

fn describe((number, adapter): (usize, &wgpu::Adapter)) -> Adapter {
    let info = adapter.get_info();
    Adapter {
        number,
        backend: format!("{:?}", info.backend),
        software: info.device_type == DeviceType::Cpu,
        name: info.name,
    }
}
