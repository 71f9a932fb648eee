//! `--solver gpu`, `--solver matrix` and `--adapter` on the command line.

use absdb_engine::Machine;
use absdb_gpu::{Adapter, Adapters};
use absdb_sessions::{Error, Limits, MatrixSummary};
use serde_json::json;

use crate::exit::{Fatal, Status};
use crate::progress;
use crate::text::{self, PLAIN, Page, cell};

/// What `--adapter` asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AdapterFlag {
    List,
    Use(Adapters),
}

impl AdapterFlag {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text == "list" {
            return Ok(Self::List);
        }
        text.parse().map(Self::Use).map_err(|error| format!("{error}; `--adapter list` shows them"))
    }
}

pub fn list_adapters(json: bool) -> Result<Status, Fatal> {
    let adapters = Adapter::all().unwrap_or_else(|reason| {
        Page::of_warning(&reason.to_string()).eprint();
        Vec::new()
    });
    if json {
        text::print_json(&json!({ "format": 1, "adapters": adapters }))?;
    } else {
        let mut page = Page::default();
        page.table(0, adapters.iter().map(|adapter| [cell(PLAIN, adapter.number), cell(PLAIN, adapter)]));
        page.print()?;
    }
    Ok(Status::Done)
}

/// Replaces a new machine with its fixpoint, if its solver is one of the matrix solvers.
pub fn solve(machine: &mut Machine, limits: Limits) -> Result<Option<MatrixSummary>, Error> {
    let solver = machine.settings().solver;
    if !solver.uses_matrices() {
        return Ok(None);
    }
    let (solved, summary) = progress::watch(|monitor| limits.solve_by_matrices(machine.program(), solver, monitor))?;
    *machine = solved;
    let disagreement = (!summary.agrees).then(|| summary.agreement());
    for warning in summary.venue.fallback.as_deref().into_iter().chain(disagreement) {
        Page::of_warning(warning).eprint();
    }
    Ok(Some(summary))
}
