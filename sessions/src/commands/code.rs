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
    } else if turn.machine().is_done() || locals(turn).iter().any(|local| local.name == text) {
        print(turn, text)
    } else {
        analyse(turn, text)
    }
}

pub(super) fn print(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    if absdb_engine::is_definition(text) {
        return Err(Error::new(":print takes an expression").help("type a definition by itself"));
    }
    let machine = turn.machine();
    let named = |variables: Vec<Local>| variables.into_iter().find(|variable| variable.name == text);
    match named(locals(turn)).or_else(|| named(machine.globals())) {
        Some(Local { value, .. }) => {
            Ok(Reply::Value { value, complete: machine.is_done(), alarms: Vec::new(), at: None })
        }
        None => analyse(turn, text),
    }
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
        let at = turn.machine().state(state).at;
        let value = probe::value_at(turn, text, &at)?;
        return Ok(Reply::Value { value, complete: true, alarms: Vec::new(), at: Some(at) });
    }
    let typed = &program.input().typed;
    let mut scratch = setup::start(&program, turn.machine().settings())?;
    turn.meter.solve(&mut scratch)?;
    let mut alarms = scratch.report().alarms;
    alarms.retain(|alarm| typed.last().is_some_and(|source| *alarm.at.path == *source.path()));
    Ok(Reply::Value { value: scratch.result(typed.len()), complete: true, alarms, at: None })
}

/// The program with `text` after it.
fn extended(turn: &mut Turn<'_>, text: &str) -> Result<Program, Error> {
    let mut input = turn.session.program().input().clone();
    input.typed.push(Source::new(&format!("<typed {}>", input.typed.len() + 1), text));
    turn.disk.program(input)
}

fn locals(turn: &Turn<'_>) -> Vec<Local> {
    turn.session.focus().map(|state| turn.machine().locals(state)).unwrap_or_default()
}
