//! Commands that change the settings. Only the allocator can change within a run.

use absdb_engine::{AllocSpec, Domain, Kont, Settings};

use super::moving::restart_under;
use crate::session::Turn;
use crate::timeline::{Choice, Timeline};
use crate::{Comparison, Error, Reply, setup};

pub(super) fn alloc(turn: &mut Turn<'_>, spec: &Option<AllocSpec>) -> Result<Reply, Error> {
    let Some(spec) = spec else { return Ok(in_force(turn, "alloc", &turn.machine().settings().alloc)) };
    if turn.session.timeline.has_leapt() {
        return restart_with(turn, |settings| settings.alloc.clone_from(spec));
    }
    turn.session.timeline.choose(Choice::Swap(spec.clone()))?;
    let machine = turn.machine();
    let note = match machine.steps() {
        0 => format!("the allocator is now {spec}"),
        _ if machine.is_done() => {
            format!("the allocator is now {spec}, but a swap changes nothing at the fixpoint; :restart to apply it")
        }
        step => format!("the allocator is {spec} from step {step} on; what is known so far stays"),
    };
    Ok(Reply::Settings { settings: machine.settings().clone(), note })
}

pub(super) fn kont(turn: &mut Turn<'_>, kont: &Option<Kont>) -> Result<Reply, Error> {
    let Some(kont) = kont else { return Ok(in_force(turn, "kont", &turn.machine().settings().kont)) };
    restart_with(turn, |settings| settings.kont.clone_from(kont))
}

pub(super) fn domain(turn: &mut Turn<'_>, domain: &Option<Domain>) -> Result<Reply, Error> {
    let Some(domain) = domain else { return Ok(in_force(turn, "domain", &turn.machine().settings().domain)) };
    restart_with(turn, |settings| settings.domain.clone_from(domain))
}

pub(super) fn compare(turn: &mut Turn<'_>, specs: &[AllocSpec]) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let (machine, limits) = (turn.session.machine(), turn.meter.limits());
    let comparison = Comparison::of(machine.program(), machine.settings(), specs, limits, turn.meter.monitor())?;
    Ok(Reply::Comparison { comparison })
}

/// A search that is cut off is not applied, since a replay could not stop it at the same trial.
pub(super) fn refine(turn: &mut Turn<'_>, budget: &Option<u64>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    let mut best = setup::start(turn.session.program(), turn.machine().settings())?;
    let (refinement, cutoff) = turn.meter.refine(&mut best, *budget)?;
    let alloc = refinement.alloc.clone();
    let unapplied = |cutoff| match refinement.removed.len() {
        0 => Error::from(cutoff),
        removed => Error::from(cutoff).help(format!("the best so far is {alloc}, which removes {removed}")),
    };
    cutoff.map_or(Ok(()), Err).map_err(unapplied)?;
    let mut timeline = Timeline::new(best.program(), best.settings())?;
    timeline.advance(&mut turn.meter, None, |_| None::<()>).map_err(unapplied)?;
    turn.session.switch_to(timeline);
    Ok(Reply::Refined { alloc, refinement: Box::new(refinement), stop: Box::new(turn.session.stop()) })
}

fn restart_with(turn: &mut Turn<'_>, change: impl FnOnce(&mut Settings)) -> Result<Reply, Error> {
    let mut settings = turn.settings();
    change(&mut settings);
    restart_under(turn.session, &settings)
}

fn in_force(turn: &Turn<'_>, name: &str, value: &dyn std::fmt::Display) -> Reply {
    let note = format!("{name} is {value}; :help {name} lists the choices");
    Reply::Settings { settings: turn.machine().settings().clone(), note }
}
