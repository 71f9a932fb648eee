//! What stands in for the `device` module in a build without wgpu.

use absdb_engine::matrix::Matrices;

use crate::propagator::Propagator;
use crate::{Adapter, Adapters, Clock, Error, SparseTimes};

pub fn list() -> Result<Vec<Adapter>, Error> {
    Err(absent())
}

pub fn propagator(_: Adapters, _: &Matrices, _: bool) -> Result<(Box<dyn Propagator>, Vec<Adapter>), Error> {
    Err(absent())
}

pub fn measure(_: Adapters, _: u16, _: Clock) -> Result<Vec<SparseTimes>, Error> {
    Err(absent())
}

fn absent() -> Error {
    Error::NoAdapter(
        "this build has no graphics support: build absdb with its `gpu` feature, as is the default".to_owned(),
    )
}
