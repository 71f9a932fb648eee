//! Graphics adapters, and the choice among them.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use crate::{Error, device};

/// The most devices that one matrix is spread over.
const MAX_DEVICES: usize = 8;

/// A graphics card, or a program that stands in for one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Adapter {
    /// Its place in [`Adapter::all`].
    pub number: usize,
    /// What its driver calls it.
    pub name: String,
    /// `Vulkan`, `Metal` or `Dx12`.
    pub backend: String,
    /// Whether it runs on the CPU.
    pub software: bool,
}

/// The adapters to open a device on, written as their numbers with commas between. One may come twice.
///
/// The default is adapter 0, which is the likely fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Adapters([Option<u8>; MAX_DEVICES]);

impl Adapter {
    /// Those of this computer. If there is none, the error says how to get one.
    pub fn all() -> Result<Vec<Self>, Error> {
        device::list()
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let software = if self.software { ", a software adapter" } else { "" };
        write!(f, "{} through {}{software}", self.name, self.backend)
    }
}

impl Adapters {
    pub(crate) fn numbers(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().flatten().map(usize::from)
    }
}

impl Default for Adapters {
    fn default() -> Self {
        Self(std::array::from_fn(|index| (index == 0).then_some(0)))
    }
}

impl FromStr for Adapters {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers: Result<Vec<u8>, _> = text.split(',').map(|number| number.trim().parse()).collect();
        match numbers {
            Ok(numbers) if numbers.len() <= MAX_DEVICES => Ok(Self(std::array::from_fn(|at| numbers.get(at).copied()))),
            _ => Err(Error::Invalid(format!("expected up to {MAX_DEVICES} numbers of adapters, such as 0 or 0,1"))),
        }
    }
}

impl fmt::Display for Adapters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.numbers().map(|number| number.to_string())).join(","))
    }
}
