//! Commands that move the machine. All of them follow its one order of steps, and differ only in where they stop.

use absdb_engine::inspect::{Change, Relation};
use absdb_engine::{Settings, StateId};

use super::{Stride, gpu};
use crate::session::Turn;
use crate::timeline::{Choice, Moment, Timeline};
use crate::{Cutoff, Error, Reason, Reply, Session, Stop};

/// A move of up to this many steps lists what they all added to variables, and a longer one what its last changed.
const SHORT_MOVE: u64 = 64;

pub(super) fn step(turn: &mut Turn<'_>, stride: &Stride) -> Result<Reply, Error> {
    let mut left = stride.count;
    if left == 0 {
        return Ok(turn.session.arrive(Halt::Arrived).into());
    }
    run(turn, |moment| {
        left -= u64::from(stride.library || !moment.in_library());
        left == 0
    })
}

pub(super) fn next(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    let line = turn.machine().next_state().map(|state| turn.machine().line_of(state));
    leave(turn, |moment, state, relation| match relation {
        Relation::Same => Some(moment.machine.line_of(state)) != line,
        other => other == Relation::Outside,
    })
}

pub(super) fn finish(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    leave(turn, |_, _, relation| relation == Relation::Outside)
}

pub(super) fn resume(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    if gpu::can_resume(turn) {
        return gpu::resume(turn);
    }
    let session = &mut *turn.session;
    // No step leads to the very first state, so a breakpoint on it would otherwise never fire.
    if session.halt == Halt::Arrived
        && session.machine().steps() == 0
        && !session.timeline.has_leapt()
        && let Some(fired) = session.breakpoints.firing(session.timeline.now())
    {
        return Ok(session.arrive(Halt::Fired(fired)).into());
    }
    run(turn, |_| false)
}

pub(super) fn back(turn: &mut Turn<'_>, stride: &Stride) -> Result<Reply, Error> {
    let target = match stride.count.checked_sub(1) {
        Some(skipped) if !stride.library => turn.session.timeline.steps_outside_library().nth_back(skipped as usize),
        _ => turn.machine().steps().checked_sub(stride.count),
    };
    goto(turn, &target.unwrap_or(0))
}

pub(super) fn reverse(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    let Session { timeline, breakpoints, .. } = &mut *turn.session;
    let now = timeline.now().step();
    let counts_hits = breakpoints.counts_hits();
    let mut latest = None;
    let mut fires = |moment: &Moment| {
        let found = breakpoints.firing(moment).map(|fired| (moment.step(), fired));
        latest = latest.into_iter().chain(found).max_by_key(|&(step, _)| step);
        found.is_some()
    };
    if counts_hits && now > 0 {
        timeline.revisit(0, now - 1, &mut turn.meter, |moment| _ = fires(moment))?;
    } else {
        timeline.search_back(&mut turn.meter, fires)?;
    }
    timeline.jump(latest.map_or(0, |(step, _)| step), &mut turn.meter)?;
    Ok(turn.session.arrive(latest.map_or(Halt::Arrived, |(_, fired)| Halt::Fired(fired))).into())
}

pub(super) fn goto(turn: &mut Turn<'_>, step: &u64) -> Result<Reply, Error> {
    turn.session.require_program()?;
    Ok(travel(turn, *step)?.into())
}

pub(super) fn restart(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    let settings = turn.settings();
    restart_under(turn.session, &settings)
}

pub(super) fn pick(turn: &mut Turn<'_>, number: &usize) -> Result<Reply, Error> {
    let index = number.checked_sub(1).ok_or_else(|| Error::new("the frontier is numbered from 1"))?;
    turn.session.timeline.choose(Choice::Pick(index))?;
    turn.session.breakpoints.forget_hits();
    Ok(turn.session.arrive(Halt::Arrived).into())
}

pub(super) fn restart_under(session: &mut Session, settings: &Settings) -> Result<Reply, Error> {
    session.switch_to(Timeline::new(session.program(), settings)?);
    let Settings { alloc, kont, domain, .. } = settings;
    Ok(session.stop().noting(format!("restarted with alloc {alloc}, kont {kont}, domain {domain}")))
}

/// Goes to `step`, or to the fixpoint if that comes first, heeding no breakpoint.
pub(super) fn travel(turn: &mut Turn<'_>, step: u64) -> Result<Stop, Cutoff> {
    let timeline = &mut turn.session.timeline;
    if timeline.has_leapt() {
        timeline.jump(0, &mut turn.meter)?;
    }
    let now = timeline.now().step();
    let mut halt = Halt::Arrived;
    if timeline.can_jump_to(step) && turn.fence.is_none_or(|(fence, _)| step <= fence.max(now)) {
        timeline.jump(step, &mut turn.meter)?;
    } else if step > now
        && let Err(cutoff) =
            timeline.advance(&mut turn.meter, turn.fence, |moment| (moment.step() == step).then_some(()))
    {
        halt = Halt::CutOff(cutoff);
    }
    Ok(turn.session.arrive(halt))
}

/// Runs until `is_out` holds of a state in the user's code, given how that state stands to the present call.
fn leave(turn: &mut Turn<'_>, is_out: impl Fn(&Moment, StateId, Relation) -> bool) -> Result<Reply, Error> {
    let mut frame = turn.machine().next_state().map(|state| turn.machine().frame_of(state));
    run(turn, |moment| {
        let here = moment.machine.next_state().filter(|_| !moment.in_library());
        here.zip(frame.as_mut())
            .is_some_and(|(state, frame)| is_out(moment, state, moment.machine.relation(state, frame)))
    })
}

/// Runs forward until `has_arrived` or a breakpoint fires.
fn run(turn: &mut Turn<'_>, mut has_arrived: impl FnMut(&Moment) -> bool) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let Session { timeline, breakpoints, .. } = &mut *turn.session;
    let start = timeline.now().step();
    if breakpoints.counts_hits() && !breakpoints.has_counted_to(start) {
        timeline.revisit(0, start, &mut turn.meter, |moment| _ = breakpoints.firing(moment))?;
    }
    let (mut changes, mut forms) = (Vec::<Change>::new(), 0);
    let halt = timeline.advance(&mut turn.meter, turn.fence, |moment| {
        if moment.step() - start <= SHORT_MOVE {
            changes.extend(moment.machine.changes());
            forms += u64::from(!moment.in_library());
        }
        let fired = breakpoints.firing(moment).map(Halt::Fired);
        has_arrived(moment).then_some(Halt::Arrived).or(fired)
    });
    let is_short = timeline.now().step() - start <= SHORT_MOVE;
    let mut stop = turn.session.arrive(halt.map_or_else(Halt::CutOff, |halt| halt.unwrap_or(Halt::Arrived)));
    if is_short && stop.reason == Reason::Step {
        changes.retain(|change| change.variable || forms <= 1);
        stop.changes = changes;
    }
    Ok(stop.into())
}

/// How a move ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    Arrived,
    /// At the breakpoint with this number and kind.
    Fired((usize, Reason)),
    CutOff(Cutoff),
}

impl Session {
    /// Where the machine is, and why.
    pub fn stop(&self) -> Stop {
        let now = self.timeline.now();
        let machine = &now.machine;
        let (reason, breakpoint, cutoff) = match self.halt {
            Halt::Fired((number, reason)) => (reason, Some(number), None),
            Halt::CutOff(Cutoff::Interrupt) => (Reason::Interrupt, None, Some(Cutoff::Interrupt)),
            Halt::CutOff(cutoff) => (Reason::Limit, None, Some(cutoff)),
            Halt::Arrived if now.step() == 0 && !self.timeline.has_leapt() => (Reason::Start, None, None),
            Halt::Arrived if machine.is_done() => (Reason::Fixpoint, None, None),
            Halt::Arrived => (Reason::Step, None, None),
        };
        let alarm = now.alarmed.then(|| machine.new_alarm()).flatten();
        let at = match &alarm {
            Some(alarm) if reason == Reason::Alarm => Some(alarm.at.clone()),
            _ => self.focus().map(|state| machine.state(state).user_at),
        };
        let next = machine.next_state().map(|state| machine.state(state));
        let watches = self.breakpoints.watches_firing(machine);
        Stop { reason, at, next, changes: machine.changes(), breakpoint, watches, alarm, cutoff }
    }

    fn arrive(&mut self, halt: Halt) -> Stop {
        self.halt = halt;
        self.stop()
    }
}

impl Stop {
    pub(super) fn noting(self, note: String) -> Reply {
        Reply::Moved { stop: Box::new(self), note: Some(note) }
    }
}

impl From<Stop> for Reply {
    fn from(stop: Stop) -> Self {
        Self::Moved { stop: Box::new(stop), note: None }
    }
}
