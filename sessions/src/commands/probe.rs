//! Analysing an expression that mentions local variables.
//!
//! The expression is written into a copy of the program just before the current form, where those variables are in
//! scope and narrowed as they are there. So its value covers every visit to that form, not only the present one.

use absdb_engine::{Failure, Position, Source, ValueReport};

use crate::session::Turn;
use crate::{Error, setup};

const RESULT: &str = "absdb-probe-result";

/// The value that `expression` would have if it stood at `at`.
pub(super) fn value_at(turn: &mut Turn<'_>, expression: &str, at: &Position) -> Result<ValueReport, Error> {
    let misplaced = || {
        let help = "a variable by itself can be shown anywhere; or :step and try again";
        Error::new(format!("an expression over local variables cannot be analysed at {at}")).help(help)
    };
    // The test is of an unbound name, so it goes both ways, and the program goes on even if the expression fails.
    let probe = format!("(begin (if absdb-probe-test (let (({RESULT}\n{expression}\n)) #f)) ");
    let lines = at.line + 1..=at.line + expression.lines().count() as u32;

    let mut input = turn.session.program().input().clone();
    let mut sources = input.files.iter_mut().chain(&mut input.included).chain(&mut input.typed);
    let source = sources.find(|source| *source.path() == *at.path).ok_or_else(misplaced)?;
    *source = wrapped(source, at, &probe).ok_or_else(misplaced)?;
    let program = turn.disk.program(input).map_err(|_| misplaced())?;

    let mut scratch = setup::start(&program, turn.machine().settings())?;
    turn.meter.solve(&mut scratch)?;
    let report = scratch.report();
    let mut inside = report.alarms.iter().filter(|alarm| alarm.at.file == at.file && lines.contains(&alarm.at.line));
    if let Some(alarm) = inside.find(|alarm| alarm.kind == Failure::Unbound) {
        return Err(Error::new(format!("at {at}, {}", alarm.message)).help(":state shows what is in scope"));
    }
    // A macro may have copied the probe, and then no one copy has the whole value.
    let mut results = report.variables.into_iter().filter(|variable| variable.name == RESULT);
    match (results.next(), results.next()) {
        (Some(result), None) => Ok(result.value),
        _ => Err(misplaced()),
    }
}

/// `source` with `opening` before the form at `at`, and a closing bracket after it.
fn wrapped(source: &Source, at: &Position, opening: &str) -> Option<Source> {
    let text = source.text();
    let line_start: usize = text.split_inclusive('\n').take(at.line as usize - 1).map(str::len).sum();
    let (column_start, _) = text[line_start..].char_indices().nth(at.column as usize - 1)?;
    let (before, rest) = text.split_at(line_start + column_start);
    let (form, after) = rest.split_at_checked(at.length as usize)?;
    Some(Source::new(source.path(), &format!("{before}{opening}{form}){after}")))
}
