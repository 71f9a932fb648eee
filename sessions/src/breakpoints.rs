//! Where a run stops.
//!
//! Whether a breakpoint fires is a function of the moment alone, so it fires at the same steps forwards and
//! backwards. To that end a hit count counts from the start of the run, not from when the breakpoint was set.

use std::ops::RangeInclusive;

use absdb_engine::inspect::{Condition, Points, Variable};
use absdb_engine::{Machine, Position, Program};
use serde::Serialize;

use crate::timeline::Moment;
use crate::{Error, Reason};

/// A reason to stop, set by `:break` or `:watch`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Breakpoint {
    /// Its number, from 1. Numbers are not used again.
    pub number: usize,
    /// What a stop at it is called: [`Reason::Breakpoint`], [`Reason::Watch`] or [`Reason::Alarm`].
    pub kind: Reason,
    /// The place and condition, or the variable, as they were given.
    pub request: String,
    /// Where the place was found.
    pub at: Option<Position>,
    /// Why it cannot fire since the program changed. It is looked for again at the next change.
    pub problem: Option<String>,
}

#[derive(Default)]
pub(crate) struct Breakpoints {
    entries: Vec<(Breakpoint, Option<Trigger>)>,
    numbered: usize,
    /// The step up to which hits have been counted.
    counted_to: Option<u64>,
    /// Whether one fired at that step.
    fired: bool,
}

enum Trigger {
    Place { points: Points, condition: Option<Condition>, wanted: Option<RangeInclusive<u64>>, hits: u64 },
    Watch(Variable),
    Alarm,
}

impl Breakpoints {
    pub fn iter(&self) -> impl Iterator<Item = &Breakpoint> {
        self.entries.iter().map(|(breakpoint, _)| breakpoint)
    }

    pub fn add(&mut self, kind: Reason, request: &str, program: &Program) -> Result<Breakpoint, Error> {
        let trigger = Trigger::resolve(kind, request, program)?;
        self.numbered += 1;
        let breakpoint =
            Breakpoint { number: self.numbered, kind, request: request.to_owned(), at: trigger.at(), problem: None };
        self.entries.push((breakpoint.clone(), Some(trigger)));
        self.forget_hits();
        Ok(breakpoint)
    }

    /// Removes one breakpoint, or all, and says how many went.
    pub fn remove(&mut self, number: Option<usize>) -> usize {
        let before = self.entries.len();
        self.entries.retain(|(breakpoint, _)| number.is_some_and(|number| number != breakpoint.number));
        before - self.entries.len()
    }

    /// Finds every breakpoint again in a program that may have changed.
    pub fn resolve(&mut self, program: &Program) {
        for (breakpoint, trigger) in &mut self.entries {
            let found = Trigger::resolve(breakpoint.kind, &breakpoint.request, program);
            breakpoint.problem = found.as_ref().err().map(|error| error.message.clone());
            *trigger = found.ok();
            breakpoint.at = trigger.as_ref().and_then(Trigger::at);
        }
        self.forget_hits();
    }

    /// The numbers of the watches whose variables grew in the last step.
    pub fn watches_firing(&self, machine: &Machine) -> Vec<usize> {
        let fires =
            |trigger: &Option<Trigger>| matches!(trigger, Some(Trigger::Watch(variable)) if machine.grew(variable));
        self.entries.iter().filter(|(_, trigger)| fires(trigger)).map(|(breakpoint, _)| breakpoint.number).collect()
    }

    /// Whether [`Self::firing`] must be shown every moment in order, from the start of the run.
    pub fn counts_hits(&self) -> bool {
        self.entries.iter().any(|(_, trigger)| matches!(trigger, Some(Trigger::Place { wanted: Some(_), .. })))
    }

    pub fn has_counted_to(&self, step: u64) -> bool {
        self.counted_to == Some(step)
    }

    pub fn has_fired_at(&self, step: u64) -> bool {
        self.fired && self.has_counted_to(step)
    }

    pub fn forget_hits(&mut self) {
        self.counted_to = None;
    }

    /// The number and kind of the first breakpoint that fires at `moment`.
    pub fn firing(&mut self, moment: &Moment) -> Option<(usize, Reason)> {
        self.counted_to = Some(moment.step());
        let mut first = None;
        for (breakpoint, trigger) in &mut self.entries {
            if trigger.as_mut().is_some_and(|trigger| trigger.fires(moment)) {
                first.get_or_insert((breakpoint.number, breakpoint.kind));
            }
        }
        self.fired = first.is_some();
        first
    }
}

impl Trigger {
    fn resolve(kind: Reason, request: &str, program: &Program) -> Result<Self, Error> {
        match kind {
            Reason::Alarm => return Ok(Self::Alarm),
            Reason::Watch => return Ok(Self::Watch(program.variable(request)?)),
            _ => {}
        }
        if request.ends_with(" if") {
            return Err(Error::new("a condition must follow `if`").help("such as `x has string` or `hits = 3`"));
        }
        let (place, clauses) = request.split_once(" if ").unwrap_or((request, ""));
        let points = program.locate(place.trim())?;
        let (mut wanted, mut others) = (None::<RangeInclusive<u64>>, Vec::new());
        for clause in clauses.split(" and ").map(str::trim).filter(|clause| !clause.is_empty()) {
            match (hit_range(clause)?, &wanted) {
                (None, _) => others.push(clause),
                (Some(new), None) => wanted = Some(new),
                (Some(new), Some(old)) => wanted = Some(*new.start().max(old.start())..=*new.end().min(old.end())),
            }
        }
        let condition = (!others.is_empty()).then(|| program.condition(&others.join(" and "), &points)).transpose()?;
        Ok(Self::Place { points, condition, wanted, hits: 0 })
    }

    fn at(&self) -> Option<Position> {
        if let Self::Place { points, .. } = self { Some(points.at().clone()) } else { None }
    }

    fn fires(&mut self, moment: &Moment) -> bool {
        let machine = &moment.machine;
        match self {
            Self::Alarm => moment.alarmed && machine.new_alarm().is_some(),
            Self::Watch(variable) => machine.grew(variable),
            Self::Place { points, condition, wanted, hits } => {
                let is_hit = machine.next_state().is_some_and(|state| {
                    machine.is_at(state, points) && condition.as_ref().is_none_or(|test| machine.holds(state, test))
                });
                *hits = if moment.step() == 0 { 0 } else { *hits } + u64::from(is_hit);
                is_hit && wanted.as_ref().is_none_or(|wanted| wanted.contains(hits))
            }
        }
    }
}

/// The hits that a clause such as `hits >= 3` or `hit 3` stops at, or `None` if it is about something else.
fn hit_range(clause: &str) -> Result<Option<RangeInclusive<u64>>, Error> {
    let rest = clause.strip_prefix("hits").or_else(|| clause.strip_prefix("hit")).unwrap_or("other").trim_start();
    let number = rest.trim_start_matches(['=', '<', '>']);
    let comparison = &rest[..rest.len() - number.len()];
    if comparison.is_empty() && number.starts_with(|first: char| !first.is_ascii_digit()) {
        return Ok(None);
    }
    Ok(Some(match (comparison, number.trim().parse::<u64>()) {
        ("" | "=" | "==", Ok(count @ 1..)) => count..=count,
        (">=", Ok(count)) => count..=u64::MAX,
        (">", Ok(count)) => count.saturating_add(1)..=u64::MAX,
        ("<=", Ok(count @ 1..)) => 1..=count,
        ("<", Ok(count @ 2..)) => 1..=count - 1,
        _ => {
            let help = "hits count from 1; write `hits = 3`, or use <, <=, > or >=";
            return Err(Error::new(format!("`{clause}` is not a hit count that can be met")).help(help));
        }
    }))
}
