//! Commands that ask the environment analysis. It needs the fixpoint, so a copy of the machine goes on to it.

use absdb_engine::{Language, Machine};

use crate::session::Turn;
use crate::{Error, Reply};

pub(super) fn optimize(turn: &mut Turn<'_>, budget: &Option<u64>) -> Result<Reply, Error> {
    require_scheme(turn, ":optimize")?;
    let optimization = finished_copy(turn)?.optimize(*budget);
    let optimization = optimization.ok_or_else(|| Error::new("nothing is proved before the fixpoint"))?;
    Ok(Reply::Optimization { optimize: Box::new(optimization) })
}

pub(super) fn same(turn: &mut Turn<'_>, names: &str) -> Result<Reply, Error> {
    turn.session.require_program()?;
    require_scheme(turn, ":same")?;
    let [one, other] = names.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(Error::new(":same needs two variables").help("as in `:same x y`, or `:same f.x x`"));
    };
    let no_point =
        || Error::new("there is no current point at the fixpoint").help(":break LINE and :reverse go to one");
    let state = turn.session.focus().ok_or_else(no_point)?;
    let same = finished_copy(turn)?.same(state, [one, other]).map_err(Error::new)?;
    Ok(Reply::Same { names: [one, other].map(str::to_owned), same })
}

fn require_scheme(turn: &Turn<'_>, command: &str) -> Result<(), Error> {
    match turn.language() {
        Language::Scheme => Ok(()),
        other => Err(Error::new(format!("{command} works only on Scheme, and this program is in {other}"))),
    }
}

pub(super) fn finished_copy(turn: &mut Turn<'_>) -> Result<Machine, Error> {
    turn.session.require_program()?;
    let mut machine = turn.machine().clone();
    turn.meter.solve(&mut machine)?;
    Ok(machine)
}
