//! Code typed at the prompt. A definition joins the program; an expression is analysed in a copy of it.

use absdb_engine::inspect::Local;
use absdb_engine::{Program, Source};

use super::moving::travel;
use super::probe;
use crate::session::Turn;
use crate::{Error, Reply, setup};

pub(super) fn enter(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    if absdb_engine::is_definition(text) {
        define(turn, text)
    } else if !turn.machine().is_done() && is_global(turn, text) {
        analyse(turn, text)
    } else {
        print(turn, text)
    }
}

pub(super) fn print(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    if absdb_engine::is_definition(text) {
        return Err(Error::new(":print takes an expression").help("type a definition by itself"));
    }
    let machine = turn.machine();
    let local = locals(turn).into_iter().find(|local| local.name == text).map(|local| local.value);
    let value = match (local, machine.program().variable(text)) {
        (Some(value), _) => value,
        (None, Ok(variable)) => machine.value_of(&variable),
        (None, Err(error)) if machine.program().variable_names().iter().any(|name| name == text) => {
            return Err(error.into());
        }
        (None, Err(_)) => return analyse(turn, text),
    };
    Ok(Reply::Value { value, complete: machine.is_done(), alarms: Vec::new(), at: None })
}

/// Extends the program, and brings its run to where the old one was.
fn define(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    let program = extended(turn, text)?;
    let machine = turn.machine();
    let step = if machine.is_done() && machine.steps() > 0 { u64::MAX } else { machine.steps() };
    let timeline = turn.session.timeline.retold(&program)?;
    turn.session.switch_to(timeline);
    let stop = travel(turn, step)?;
    Ok(if step == 0 { Reply::done("added to the program") } else { stop.noting("added to the program".into()) })
}

fn analyse(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    let program = extended(turn, text)?;
    let words: Vec<_> = text.split(|c: char| c.is_whitespace() || "()[]`,@".contains(c)).collect();
    if let Some(state) = turn.session.focus()
        && locals(turn).iter().any(|local| words.contains(&local.name.as_str()))
    {
        let at = turn.machine().state(state).user_at;
        let value = probe::value_at(turn, text, &at)?;
        return Ok(Reply::Value { value, complete: true, alarms: Vec::new(), at: Some(at) });
    }
    let entry = program.input().typed.len();
    let mut scratch = setup::start(&program, turn.machine().settings())?;
    turn.meter.solve(&mut scratch)?;
    Ok(Reply::Value { value: scratch.result(entry), complete: true, alarms: scratch.alarms_under(entry), at: None })
}

/// The program with `text` after it.
fn extended(turn: &mut Turn<'_>, text: &str) -> Result<Program, Error> {
    let mut input = turn.session.program().input().clone();
    input.typed.push(Source::new(&format!("<typed {}>", input.typed.len() + 1), text));
    turn.disk.program(input)
}

/// Whether a name means a global variable here.
fn is_global(turn: &Turn<'_>, name: &str) -> bool {
    let program = turn.session.program();
    locals(turn).iter().all(|local| local.name != name)
        && program.variable(name).is_ok_and(|variable| program.has_global(&variable))
}

fn locals(turn: &Turn<'_>) -> Vec<Local> {
    turn.session.focus().map(|state| turn.machine().locals(state)).unwrap_or_default()
}
