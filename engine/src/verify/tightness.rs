//! How much of what an analysis predicted really happened. Predicting everything would be sound, and useless.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::ir::{Code, Var};
use crate::report::Report;
use crate::source::Position;

/// The precision of an analysis, as far as one run can show it. Other input may take the program further.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tightness {
    /// The variables that the run bound. One is exact if it took every kind of value that was predicted.
    pub variables: Share,
    /// The applications that the run reached. One is exact if it called every procedure that was predicted.
    pub calls: Share,
}

/// How many things were predicted exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Share {
    /// Those predicted exactly.
    pub exact: usize,
    /// All that the run showed.
    pub seen: usize,
}

impl Tightness {
    pub(super) fn new(
        report: &Report,
        code: &Code,
        kinds: impl Iterator<Item = (Var, String)>,
        targets: &BTreeMap<Position, BTreeSet<String>>,
    ) -> Self {
        let mut by_binder = BTreeMap::<_, BTreeSet<String>>::new();
        for (var, kind) in kinds {
            if let Some(binder) = code.vars[var].binder.map(|id| code.binders[id]).filter(|binder| binder.reported) {
                by_binder
                    .entry((code.sources.position(binder.span), code.symbols.name(binder.name)))
                    .or_default()
                    .insert(kind);
            }
        }
        let variables = report.variables.iter().filter_map(|variable| {
            let seen = by_binder.get(&(variable.at.clone(), &variable.name))?;
            // A run cannot tell a promise from a record.
            let mut predicted =
                variable.value.kinds.iter().map(|&kind| if kind == "promise" { "record" } else { kind });
            Some(predicted.all(|kind| seen.contains(kind)))
        });
        let calls = report.calls.iter().filter_map(|call| {
            let seen = targets.get(&call.at)?;
            Some(call.targets.iter().all(|target| seen.contains(target)))
        });
        Self { variables: Share::of(variables), calls: Share::of(calls) }
    }
}

impl Share {
    fn of(exactness: impl Iterator<Item = bool>) -> Self {
        let add = |share: Self, exact| Self { exact: share.exact + usize::from(exact), seen: share.seen + 1 };
        exactness.fold(Self::default(), add)
    }
}
