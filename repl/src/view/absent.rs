//! The viewer, in a build that has none.

use absdb_sessions::{Error, Reply, Session};

use super::Arguments;
use crate::cli::Options;
use crate::exit::{Fatal, Status};

pub fn main(_: &Arguments, _: &Options) -> Result<Status, Fatal> {
    Err(absence().into())
}

pub fn open(_: &mut Session, _: Option<String>) -> Result<Reply, Error> {
    Err(absence())
}

fn absence() -> Error {
    Error::new("this absdb was built without the viewer")
        .help("build it with `cargo install --path repl --features viewer`; :graph writes DOT without it")
}
