//! Commands that solve the matrices. They take no step: the session leaps to the fixpoint that they find.

use absdb_engine::{Machine, Settings, Solver};

use super::GpuMode;
use crate::matrices::MatrixRun;
use crate::session::Turn;
use crate::timeline::Timeline;
use crate::{Error, MatrixSummary, Reply};

/// How far `:gpu step` has got.
#[derive(Default)]
pub(crate) struct Rounds {
    done: u64,
    /// A failure loses it, and the next command makes it again.
    run: Option<MatrixRun>,
}

pub(super) fn gpu(turn: &mut Turn<'_>, mode: &GpuMode) -> Result<Reply, Error> {
    turn.session.require_program()?;
    if *mode == GpuMode::Step {
        return step(turn);
    }
    let run = start(turn)?;
    let summary = finish(turn, run)?;
    Ok(Reply::Matrices { round: None, summary: Box::new(summary), report: Box::new(turn.machine().report()) })
}

/// Whether `:continue` is a job for the matrices: the session's solver is theirs, and nothing calls for steps.
pub(super) fn can_resume(turn: &Turn<'_>) -> bool {
    let (machine, solver) = (turn.machine(), turn.session.setup.settings.solver);
    solver.uses_matrices()
        && *machine.settings() == Settings::for_matrices(solver)
        && (machine.steps() == 0 && !machine.is_done())
        && turn.session.breakpoints().next().is_none()
}

pub(super) fn resume(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let run = start(turn)?;
    let summary = finish(turn, run)?;
    let fallback = summary.venue.fallback.as_ref().map(|reason| format!("{reason}\n")).unwrap_or_default();
    Ok(turn.session.stop().noting(format!("{fallback}{}\n{}", summary.venue.heading(), summary.agreement())))
}

/// A machine that has stepped to the fixpoint that the session has leapt to, and so has a history.
pub(super) fn retraced(turn: &mut Turn<'_>) -> Result<Machine, Error> {
    let mut machine = turn.session.timeline.start().clone();
    turn.meter.solve(&mut machine)?;
    Ok(machine)
}

fn step(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    if turn.session.timeline.has_leapt() {
        return Ok(Reply::done("the matrices are at their fixpoint; after :restart, :gpu step begins again"));
    }
    // The limit is for each command, and this one adds just one round.
    turn.meter.lift_step_limit();
    let mut run = match turn.session.rounds.run.take() {
        Some(run) => run,
        None => start(turn)?,
    };
    run.advance_to(turn.session.rounds.done, &mut turn.meter)?;
    let round = Box::new(run.run.step()?);
    if round.solved {
        let summary = Box::new(finish(turn, run)?);
        return Ok(Reply::Matrices { round: Some(round), summary, report: Box::new(turn.machine().report()) });
    }
    let venue = run.venue.clone();
    turn.session.rounds = Rounds { done: round.number, run: Some(run) };
    Ok(Reply::Round { venue, round })
}

fn start(turn: &Turn<'_>) -> Result<MatrixRun, Error> {
    MatrixRun::new(turn.session.program(), turn.session.setup.settings.solver, &turn.meter)
}

fn finish(turn: &mut Turn<'_>, run: MatrixRun) -> Result<MatrixSummary, Error> {
    let (machine, summary) = run.finish(&mut turn.meter)?;
    let solver = Some(turn.session.setup.settings.solver).filter(|solver| solver.uses_matrices());
    let mut timeline = Timeline::new(machine.program(), &Settings::for_matrices(solver.unwrap_or(Solver::Fast)))?;
    timeline.leap(machine);
    turn.session.switch_to(timeline);
    Ok(summary)
}
