//! Commands that look at the machine. None of them changes it.

use super::bindings::finished_copy;
use super::gpu;
use crate::session::Turn;
use crate::{Error, Reply};

/// The most states that `:frontier` lists, and the most variables that `:store` does.
const MAX_STATES: usize = 40;
const MAX_VARIABLES: usize = 200;

pub(super) fn state(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let machine = turn.machine();
    Ok(match turn.session.focus() {
        Some(state) => Reply::State { state: Box::new(machine.state(state)), locals: machine.locals(state) },
        None => Reply::done("no state is waiting at the fixpoint; :back or :goto returns to one"),
    })
}

pub(super) fn stack(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    Ok(Reply::Stack { stack: turn.session.focus().map(|state| turn.machine().stack(state)).unwrap_or_default() })
}

pub(super) fn frontier(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let machine = turn.machine();
    let states = machine.frontier();
    let frontier = states.iter().take(MAX_STATES).map(|&state| machine.state(state)).collect();
    Ok(Reply::Frontier { frontier, more: states.len().saturating_sub(MAX_STATES) })
}

pub(super) fn store(turn: &mut Turn<'_>, name: &Option<String>) -> Result<Reply, Error> {
    let machine = turn.machine();
    let only = name.as_ref().map(|name| machine.program().variable(name)).transpose()?;
    let variables = machine.variables(only.as_ref());
    let mut store: Vec<_> = variables.iter().take(MAX_VARIABLES).flat_map(|variable| machine.store(variable)).collect();
    let anodized = machine.anodized();
    store.iter_mut().for_each(|entry| entry.anodized = anodized.contains(&entry.at));
    Ok(Reply::Store { store, more: variables.len().saturating_sub(MAX_VARIABLES) })
}

pub(super) fn blocks(turn: &mut Turn<'_>, function: &Option<String>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let blocks = match (function, turn.session.focus()) {
        (None, Some(state)) => turn.machine().blocks_at(state),
        _ => turn.machine().blocks(function.as_deref().unwrap_or("top-level"))?,
    };
    Ok(Reply::Blocks { blocks })
}

pub(super) fn types(turn: &mut Turn<'_>, function: &Option<String>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    Ok(Reply::Types { functions: turn.machine().types(function.as_deref())?, complete: turn.machine().is_done() })
}

pub(super) fn flow(turn: &mut Turn<'_>, function: &Option<String>) -> Result<Reply, Error> {
    let flow = finished_copy(turn)?.flow(function.as_deref())?;
    Ok(Reply::Flow { flow: Box::new(flow.ok_or_else(|| Error::new("flow analysis needs the fixpoint"))?) })
}

pub(super) fn calls(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    Ok(Reply::Calls { calls: turn.machine().report().calls })
}

pub(super) fn alarms(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    Ok(Reply::Alarms { alarms: turn.machine().alarms(), complete: turn.machine().is_done() })
}

pub(super) fn why(turn: &mut Turn<'_>, subject: &str) -> Result<Reply, Error> {
    let retraced = turn.session.timeline.has_leapt().then(|| gpu::retraced(turn)).transpose()?;
    let machine = retraced.as_ref().unwrap_or(turn.machine());
    let (name, rest) = subject.split_once(char::is_whitespace).unwrap_or((subject, ""));
    let rest = rest.trim_start();
    let why = match (name, rest.parse(), machine.program().variable(name)) {
        ("alarm", Ok(number), _) => machine.why_alarm(number)?,
        ("alarm", _, Err(_)) if rest.is_empty() => machine.why_alarm(1)?,
        ("alarm", _, Err(_)) => {
            return Err(Error::new(format!("`{rest}` is not the number of an alarm")).help(":alarms numbers them"));
        }
        (_, _, variable) => {
            let part = rest.strip_prefix("has ").unwrap_or(rest).trim_start();
            machine.why(&variable?, Some(part).filter(|part| !part.is_empty()))?
        }
    };
    Ok(Reply::Why { at: why.at, subject: why.subject, value: why.value, why: why.links })
}

pub(super) fn profile(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    Ok(Reply::Profile { profile: turn.machine().profile() })
}

pub(super) fn report(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    Ok(Reply::Report { report: Box::new(turn.machine().report()) })
}
