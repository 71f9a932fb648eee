//! Analysing an expression that mentions local variables.
//!
//! The expression is written into a copy of the program just before a form, where those variables are in scope and
//! narrowed as they are there. So its value covers every visit to that form, not only the present one. The form keeps
//! its value, so the copy makes all the visits that the program does.

use absdb_engine::{Alarm, Failure, Language, Position, Program, Source};

use crate::session::Turn;
use crate::{Error, Reply};

const RESULT: &str = "absdb-probe-result";

/// Analyses the code that was typed last in `extended`, before the first of `forms` that can take it.
pub(super) fn analyse(turn: &mut Turn<'_>, extended: &Program, forms: &[Position]) -> Result<Reply, Error> {
    for at in forms {
        if let Some(reply) = analyse_at(turn, extended, at)? {
            return Ok(reply);
        }
    }
    let help = "a variable by itself can be shown anywhere; or :step and try again";
    Err(Error::new("an expression over local variables cannot be analysed at this form").help(help))
}

/// The text before the form at `at`, the form, and the text after it.
pub(super) fn split_at_form<'a>(text: &'a str, at: &Position) -> Option<(&'a str, &'a str, &'a str)> {
    let line_start: usize = text.split_inclusive('\n').take(at.line as usize - 1).map(str::len).sum();
    let (column_start, _) = text[line_start..].char_indices().nth(at.column as usize - 1)?;
    let (before, rest) = text.split_at(line_start + column_start);
    let (form, after) = rest.split_at_checked(at.length as usize)?;
    Some((before, form, after))
}

/// `None` if no expression can stand before the form.
fn analyse_at(turn: &mut Turn<'_>, extended: &Program, at: &Position) -> Result<Option<Reply>, Error> {
    let Some(typed) = extended.input().typed.last() else { return Ok(None) };
    let Some(program) = with_probe(turn, typed.text(), at) else { return Ok(None) };
    let report = turn.solved(&program)?.report();
    // A macro may have copied the probe, and then no one copy has the whole value.
    let mut results = report.variables.into_iter().filter(|variable| variable.name == RESULT);
    let (Some(result), None) = (results.next(), results.next()) else { return Ok(None) };

    let lines = at.line + 1..=at.line + typed.text().lines().count() as u32;
    let is_inside = |alarm: &Alarm| alarm.at.path == at.path && lines.contains(&alarm.at.line);
    let mut alarms: Vec<Alarm> = report.alarms.into_iter().filter(is_inside).collect();
    if let Some(alarm) = alarms.iter().find(|alarm| alarm.kind == Failure::Unbound) {
        return Err(Error::new(format!("at {at}, {}", alarm.message)).help(":state shows what is in scope"));
    }
    let file = extended.paths().position(|path| path == typed.path()).unwrap_or_default();
    for alarm in &mut alarms {
        (alarm.at.file, alarm.at.path, alarm.at.line) = (file, typed.path().into(), alarm.at.line - at.line);
        alarm.culprit = None;
    }
    Ok(Some(Reply::Value { value: result.value, complete: true, alarms, at: Some(at.clone()) }))
}

/// The program with `expression` on lines of its own before the form at `at`.
fn with_probe(turn: &mut Turn<'_>, expression: &str, at: &Position) -> Option<Program> {
    let mut input = turn.session.program().input().clone();
    let mut sources = input.files.iter_mut().chain(&mut input.included).chain(&mut input.typed);
    let source = sources.find(|source| *source.path() == *at.path)?;
    let (before, form, after) = split_at_form(source.text(), at)?;
    // The test goes both ways, so that the program goes on even if the expression fails.
    let text = match input.language {
        Language::Julia => {
            format!(
                "{before}(if Base.rand(Base.Bool); let var\"{RESULT}\" = begin\n{expression}\nend end end; {form}){after}"
            )
        }
        _ => {
            let (before, backquote) = before.strip_suffix('`').map_or((before, ""), |before| (before, "`"));
            let probe = format!("(if absdb-probe-test (let (({RESULT}\n{expression}\n)) #f))");
            format!("{before}(begin {probe} {backquote}{form}){after}")
        }
    };
    *source = Source::new(source.path(), &text);
    turn.disk.program(input).ok()
}
