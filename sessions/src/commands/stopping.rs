//! Commands that set and clear breakpoints.

use crate::session::Turn;
use crate::{Error, Reason, Reply, Session};

pub(super) fn set(turn: &mut Turn<'_>, request: &str) -> Result<Reply, Error> {
    if request.starts_with("alarm if ") {
        return Err(Error::new(":break alarm takes no condition").help("break on the alarm's line instead"));
    }
    add(turn.session, if request == "alarm" { Reason::Alarm } else { Reason::Breakpoint }, request)
}

pub(super) fn watch(turn: &mut Turn<'_>, variable: &str) -> Result<Reply, Error> {
    add(turn.session, Reason::Watch, variable)
}

pub(super) fn list(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    Ok(Reply::Breakpoints { breakpoints: turn.session.breakpoints().cloned().collect() })
}

pub(super) fn delete(turn: &mut Turn<'_>, number: &Option<usize>) -> Result<Reply, Error> {
    match (number, turn.session.breakpoints.remove(*number)) {
        (Some(number), 0) => Err(Error::new(format!("there is no breakpoint {number}")).help(":breaks lists them")),
        (Some(number), _) => Ok(Reply::done(format!("deleted breakpoint {number}"))),
        (None, 0) => Ok(Reply::done("there were no breakpoints")),
        (None, _) => Ok(Reply::done("deleted every breakpoint")),
    }
}

fn add(session: &mut Session, kind: Reason, request: &str) -> Result<Reply, Error> {
    session.require_program()?;
    let breakpoint = session.breakpoints.add(kind, request, session.timeline.now().machine.program())?;
    Ok(Reply::BreakpointSet { breakpoint })
}
