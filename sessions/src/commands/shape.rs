//! Shape analysis. It needs the fixpoint, so a copy of the machine goes on to it.

use super::bindings::finished_copy;
use crate::session::Turn;
use crate::{Error, Reply};

pub(super) fn shape(turn: &mut Turn<'_>, function: &Option<String>) -> Result<Reply, Error> {
    let shape = Box::new(finished_copy(turn)?.shapes(function.as_deref())?);
    Ok(Reply::Shape { shape, in_detail: function.is_some() })
}
