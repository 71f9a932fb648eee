//! What environment analysis answers, in the terms of the source.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::inlining::Call;
use super::rewrite::Rewritten;
use super::{Analysis, Proofs};
use crate::ir::BinderId;
use crate::source::Position;

/// The rewrites that are proved safe. It serialises to the JSON of `absdb optimize`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimization {
    format: u32,
    /// Whether the budget lasted. If it did not, less is proved, and all of that still holds.
    pub within_budget: bool,
    /// The calls whose lambda can be put in their place as it is.
    pub inline: Vec<Inlining>,
    /// The calls whose lambda can be put in their place with other free variables.
    pub rematerialize: Vec<Inlining>,
    /// The parameters that can be globals.
    pub globalize: Vec<Global>,
    /// The other calls that have one target.
    pub unproved: Vec<Obstacle>,
    /// The calls of closures that have free variables.
    pub closure_calls: CallCounts,
    /// The program's files as one text, with the rewrites applied.
    #[serde(skip)]
    pub program: String,
}

/// A call that a copy of its target can stand in for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Inlining {
    /// The call.
    pub at: Position,
    /// Its target.
    pub lambda: Position,
    /// The free variables that the copy replaces, each with its stand-in.
    pub substitution: BTreeMap<String, String>,
    /// The strongest argument that a free variable needed.
    pub by: Argument,
    /// Why the rewritten program keeps the call as it is, if it does.
    pub kept: Option<&'static str>,
}

/// A parameter of which only the latest binding is ever in use.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Global {
    /// Its name.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// Why that is so.
    pub by: Argument,
    /// Why the rewritten program keeps the parameter as it is, if it does.
    pub kept: Option<&'static str>,
}

/// A call that has one target, which is not proved safe to inline.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Obstacle {
    /// The call.
    pub at: Position,
    /// Its target.
    pub lambda: Position,
    /// The first free variable that stands in the way, if one does.
    pub variable: Option<String>,
    /// The obstacle in words.
    pub reason: String,
}

/// How many calls may call a closure that has free local variables, and how far each got.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct CallCounts {
    /// All that are reached.
    pub reached: usize,
    /// Those that have one target.
    pub single_target: usize,
    /// Those that can be inlined or rematerialized.
    pub proved: usize,
    /// Those of them for which scope is argument enough.
    pub by_scope: usize,
}

/// How bindings are proved to be the same, cheapest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Argument {
    /// There are no free variables but globals.
    Closed,
    /// The procedure is called by the name that defines it.
    Scope,
    /// The variable is bound once in a whole run.
    Once,
    /// Whenever the variable is bound, its older bindings are garbage.
    Recency,
    /// A binding invariant says so.
    Focusing,
}

/// Whether two variables hold the very same value at a point, in every real run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sameness {
    /// The point.
    pub at: Position,
    /// The proof, or `None` if there is none. That does not mean that they differ.
    pub by: Option<Argument>,
    /// Whether the budget lasted.
    pub within_budget: bool,
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Closed => "no free variables",
            Self::Scope => "called by its own name",
            Self::Once => "bound once",
            Self::Recency => "recency",
            Self::Focusing => "closure focusing",
        })
    }
}

impl Optimization {
    pub(super) fn new(analysis: &Analysis, proofs: &Proofs, rewritten: Rewritten) -> Self {
        let (proved, unproved): (Vec<&Call>, Vec<&Call>) = proofs.calls.iter().partition(|call| call.is_proved());
        let inlinings =
            proved.iter().map(|call| analysis.inlining(call, rewritten.kept_calls.get(&call.point).copied()));
        let inlinings: Vec<_> = inlinings.collect();
        let closure_calls = CallCounts {
            reached: proofs.closure_calls,
            single_target: proofs.calls.iter().filter(|call| !call.free.is_empty()).count(),
            proved: inlinings.iter().filter(|it| it.by != Argument::Closed).count(),
            by_scope: inlinings.iter().filter(|it| it.by == Argument::Scope).count(),
        };
        let (inline, rematerialize) = inlinings.into_iter().partition(|it| it.substitution.is_empty());
        let code = analysis.code;
        let global = |&(home, by): &(_, Argument)| {
            let binder = code.vars[home].binder?;
            let (at, kept) = (code.sources.position(code.binders[binder].span), rewritten.kept_parameters.get(&home));
            Some(Global { name: analysis.name(binder).to_owned(), at, by, kept: kept.copied() })
        };
        let mut globalize: Vec<Global> = proofs.globals.iter().filter_map(global).collect();
        globalize.sort_by(|a, b| a.at.cmp(&b.at));
        Self {
            format: 1,
            within_budget: analysis.is_within_budget(),
            inline,
            rematerialize,
            globalize,
            unproved: unproved.into_iter().map(|call| analysis.obstacle(call)).collect(),
            closure_calls,
            program: rewritten.text,
        }
    }
}

impl Analysis<'_> {
    pub(super) fn name(&self, binder: BinderId) -> &str {
        self.code.symbols.name(self.code.binders[binder].name)
    }

    /// The free variables of a call's lambda that others stand in for, and those others.
    pub(super) fn substitution(&self, call: &Call) -> BTreeMap<BinderId, BinderId> {
        let pairs = call.free.iter().filter_map(|free| Some((free.binder, self.code.vars[free.proof?.0].binder?)));
        pairs.filter(|(free, stand_in)| free != stand_in).collect()
    }

    fn inlining(&self, call: &Call, kept: Option<&'static str>) -> Inlining {
        let (at, lambda) = self.positions(call);
        let names = |(free, stand_in)| (self.name(free).to_owned(), self.name(stand_in).to_owned());
        let by = call.free.iter().filter_map(|free| Some(free.proof?.1)).max().unwrap_or(Argument::Closed);
        Inlining { at, lambda, substitution: self.substitution(call).into_iter().map(names).collect(), by, kept }
    }

    fn obstacle(&self, call: &Call) -> Obstacle {
        let (at, lambda) = self.positions(call);
        let binder = call.free.iter().find(|free| free.proof.is_none() && self.veto.is_none()).map(|free| free.binder);
        let is_visible =
            |binder| self.variables.home(binder).is_some_and(|it| self.variables.is_visible(it, call.point));
        let reason = match binder.map(|binder| (self.name(binder), is_visible(binder))) {
            Some((name, _)) if !self.is_within_budget() => format!("the budget ran out before {name} was settled"),
            Some((name, true)) => format!("the closure may hold another binding of {name}"),
            Some((name, false)) => format!("{name} is not bound at the call, and nothing there is proved to equal it"),
            None => call.doubt.unwrap_or_default().to_owned(),
        };
        Obstacle { at, lambda, variable: binder.map(|binder| self.name(binder).to_owned()), reason }
    }

    fn positions(&self, call: &Call) -> (Position, Position) {
        let (code, sources) = (self.code, &self.code.sources);
        (sources.position(code.instructions[call.point].span), sources.position(code.functions[call.lambda].span))
    }
}
