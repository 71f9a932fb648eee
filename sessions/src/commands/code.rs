//! Code typed at the prompt. A definition joins the program; an expression is analysed in a copy of it.

use absdb_engine::inspect::Local;
use absdb_engine::{Alarm, Failure, Program, Source};

use super::moving::travel;
use super::probe;
use crate::session::Turn;
use crate::{Error, Reply};

pub(super) fn enter(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    match &turn.language().definitions(text)[..] {
        [.., true] => define(turn, text),
        forms if forms.contains(&true) => define_and_analyse(turn, text),
        _ if !turn.machine().is_done() && is_global(turn, text) => analyse(turn, text),
        _ => print(turn, text),
    }
}

pub(super) fn print(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    if turn.language().definitions(text).last() == Some(&true) {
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
    let step = if machine.is_done() && machine.stats().steps > 0 { u64::MAX } else { machine.steps() };
    let timeline = turn.session.timeline.retold(&program)?;
    turn.session.switch_to(timeline);
    let stop = travel(turn, step)?;
    Ok(if step == 0 { Reply::done("added to the program") } else { stop.noting("added to the program".into()) })
}

/// For definitions that are followed by an expression. A move that is cut off matters more than the value.
fn define_and_analyse(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    let program = extended(turn, text)?;
    let value = last_value(turn, &program)?;
    let moved = define(turn, text)?;
    Ok(if turn.session.stop().cutoff.is_some() { moved } else { value })
}

fn analyse(turn: &mut Turn<'_>, text: &str) -> Result<Reply, Error> {
    let program = extended(turn, text)?;
    let words = turn.language().names(text);
    match turn.session.focus().and_then(|state| turn.machine().forms_that_see(state, &words)) {
        Some(forms) => probe::analyse(turn, &program, &forms),
        None => last_value(turn, &program),
    }
}

/// The value of the code that was typed last, and the alarms under it.
fn last_value(turn: &mut Turn<'_>, program: &Program) -> Result<Reply, Error> {
    let (entry, scratch) = (program.input().typed.len(), turn.solved(program)?);
    let alarms = scratch.alarms_under(entry);
    if let Some(name) = alarms.iter().find_map(|alarm| local_out_of_scope(program, alarm)) {
        let help = format!("`{name}` by itself shows all that it holds; for an expression, stop where it is in scope");
        return Err(Error::new(format!("`{name}` is a local variable, and is not in scope here")).help(help));
    }
    Ok(Reply::Value { value: scratch.result(entry), complete: true, alarms, at: None })
}

/// The undefined name that an alarm in the last typed code is about, if the program has it only as a local variable.
fn local_out_of_scope<'a>(program: &'a Program, alarm: &Alarm) -> Option<&'a str> {
    let typed = program.input().typed.last()?;
    let is_about_typed_name = alarm.kind == Failure::Unbound && *alarm.at.path == *typed.path();
    let (_, name, _) = probe::split_at_form(typed.text(), &alarm.at).filter(|_| is_about_typed_name)?;
    program.variable(name).is_ok_and(|variable| !program.has_global(&variable)).then_some(name)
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
