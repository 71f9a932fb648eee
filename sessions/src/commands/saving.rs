//! Commands that write files or end the session.

use absdb_engine::inspect::Graph;

use super::{FilePath, GraphKind};
use crate::disk::FileKind;
use crate::record::SESSION_FILE;
use crate::session::Turn;
use crate::{Error, Reply, Request};

const DOT_FILE: FileKind = FileKind { name: "a DOT graph", opening: b"digraph" };

pub(super) fn graph(
    turn: &mut Turn<'_>,
    kind: &GraphKind,
    FilePath(path): &FilePath,
    function: &Option<String>,
) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let graph = match (kind, function) {
        (GraphKind::Cfg, function) => Graph::Cfg(function.as_deref()),
        (_, Some(_)) => return Err(Error::new("only `cfg` takes a function").help("put a path with spaces in quotes")),
        (GraphKind::States, None) => Graph::States,
        (GraphKind::Calls, None) => Graph::Calls,
    };
    if turn.disk.is_replaying() {
        return Ok(Reply::done(format!("a replay does not write {path}")));
    }
    turn.disk.write(path, &DOT_FILE, &turn.machine().dot(graph)?)?;
    Ok(Reply::done(format!("wrote {path}")))
}

pub(super) fn tui(_: &mut Turn<'_>) -> Result<Reply, Error> {
    Ok(Reply::Request { request: Request::Tui })
}

pub(super) fn view(turn: &mut Turn<'_>, function: &Option<String>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    Ok(Reply::Request { request: Request::View(function.clone()) })
}

pub(super) fn save(turn: &mut Turn<'_>, FilePath(path): &FilePath) -> Result<Reply, Error> {
    turn.disk.write(path, &SESSION_FILE, &turn.session.record.to_ron()?)?;
    Ok(Reply::done(format!("saved {path} at step {}", turn.machine().steps())))
}

pub(super) fn replay(_: &mut Turn<'_>, FilePath(path): &FilePath) -> Result<Reply, Error> {
    Ok(Reply::Request { request: Request::Replay(path.clone()) })
}

pub(super) fn quit(_: &mut Turn<'_>) -> Result<Reply, Error> {
    Ok(Reply::Request { request: Request::Quit })
}
