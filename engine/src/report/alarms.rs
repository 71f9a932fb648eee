//! From the faults of states to alarms in the user's code: one for each place and kind.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::definitions::Definitions;
use super::message;
use super::silence::Comments;
use crate::bounds::Prover;
use crate::domain::Group;
use crate::flow::analysis::Analysis;
use crate::ir::Op;
use crate::machine::fault::{Fate, Fault, Reason};
use crate::machine::object::Object;
use crate::machine::{Machine, StateId};
use crate::primitives::Failure;
use crate::source::{Position, Span};

/// A failure that may go uncaught.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Alarm {
    /// Where it happens. For a failure in a library procedure, that is the user's call.
    pub at: Position,
    /// How it fails.
    pub kind: Failure,
    /// It fails whenever it is reached. This is never claimed before the fixpoint.
    pub certain: bool,
    /// What goes wrong.
    pub message: String,
    /// The operand at fault, and all that it may be.
    #[serde(skip)]
    pub culprit: Option<(Position, String)>,
}

/// A fault, and the state in the user's code that it is placed at.
#[derive(Clone, Copy)]
pub(crate) struct Blame {
    pub fault: Fault,
    pub fate: Fate,
    pub user: StateId,
}

/// An alarm before it is put into words.
pub(crate) struct Site {
    pub span: Span,
    pub kind: Failure,
    pub certain: bool,
    pub blames: Vec<Blame>,
}

impl Machine {
    /// The alarms so far: the certain ones first, and then in the order of the source. Silenced ones are left out.
    pub fn alarms(&self) -> Vec<Alarm> {
        self.alarm_sites().iter().map(|site| self.alarm_at(site)).collect()
    }

    pub(crate) fn alarm_at(&self, &Site { span, kind, certain, ref blames }: &Site) -> Alarm {
        let (message, culprit) = message::compose(self, blames, certain);
        Alarm { at: self.tables.code.sources.position(span), kind, certain, message, culprit }
    }

    pub(crate) fn alarm_sites(&self) -> Vec<Site> {
        self.shown_and_silenced_sites().0
    }

    pub(super) fn shown_and_silenced_sites(&self) -> (Vec<Site>, Vec<Site>) {
        let (program, sources) = (self.program(), &self.tables.code.sources);
        let comments = Comments::of(program);
        self.all_sites().into_iter().partition(|site| {
            !program.input().ignored.contains(&site.kind) && !comments.silence(&sources.position(site.span), site.kind)
        })
    }

    fn all_sites(&self) -> Vec<Site> {
        let mut groups = BTreeMap::<(Span, Failure), Vec<Blame>>::new();
        let mut blames = self.blames(|fate| fate.uncaught);
        if !blames.is_empty()
            && let Some(mut analysis) = Analysis::of(self)
        {
            (blames, _) = Self::sift_blames(&mut analysis, blames);
        }
        for blame in blames {
            groups.entry((self.span_of(blame.user), blame.fault.reason.failure())).or_default().push(blame);
        }
        let survivable = (self.is_done() && !groups.is_empty()).then(|| self.survivable());
        let site = |((span, kind), blames): ((Span, Failure), Vec<Blame>)| {
            let certain = survivable.as_ref().is_some_and(|survivable| !survivable.contains(&span));
            Site { span, kind, certain, blames }
        };
        let mut sites: Vec<_> = groups.into_iter().map(site).collect();
        sites.sort_by_key(|site| !site.certain);
        sites
    }

    /// The faults with a `wanted` fate, once for each of the user's states that they may happen for, but without those
    /// that the call graph or a proof of bounds rules out.
    pub(crate) fn blames(&self, wanted: impl Fn(Fate) -> bool) -> Vec<Blame> {
        let (mut blames, mut definitions, mut prover) = (Vec::new(), None, None);
        for (fault, fate) in
            self.tables.faults.all().filter(|(fault, fate)| wanted(*fate) && !fault.reason.is_premise())
        {
            if fault.reason == Reason::TooEarly
                && self.tables.states.progress[fault.state].passed
                && !definitions.get_or_insert_with(|| Definitions::new(self)).may_be_too_early(fault.state)
            {
                continue;
            }
            if Prover::takes(self, fault)
                && prover.get_or_insert_with(|| Prover::new(self)).as_mut().is_some_and(|it| it.rules_out(fault))
            {
                continue;
            }
            blames.extend(self.user_states(fault.state).into_iter().map(|user| Blame { fault, fate, user }));
        }
        blames
    }

    /// Splits blames into those that stand and those that flow analysis rules out.
    pub(crate) fn sift_blames(analysis: &mut Analysis, blames: Vec<Blame>) -> (Vec<Blame>, Vec<Blame>) {
        blames.into_iter().partition(|blame| !analysis.refutes(blame.user, blame.fault))
    }

    /// The places where something other than a failure may happen: the operation returns, or control passes to the
    /// user's code, to a continuation or to a handler.
    fn survivable(&self) -> FxHashSet<Span> {
        let (code, states) = (&self.tables.code, &self.tables.states);
        let handled = self.tables.faults.all().filter(|(fault, fate)| fate.handled && !fault.reason.is_premise());
        let mut survivors: Vec<_> = handled.map(|(fault, _)| fault.state).collect();
        for (id, state) in &states.all {
            let progress = states.progress[id];
            let in_library = code.function_at(state.point).in_library;
            let survives = match &code.instructions[state.point].op {
                Op::Check { .. } | Op::Branch { .. } => progress.passed && !in_library,
                Op::Call { callee, .. } if in_library => {
                    let mut operators = self.tables.objects_in(self.peek(id, callee.atom), Group::Operator);
                    operators.any(|operator| matches!(operator, Object::Continuation(_)))
                }
                Op::Call { .. } => progress.returned,
                _ => false,
            };
            survivors.extend(survives.then_some(id));
        }
        for kont in states.konts().filter(|&kont| !code.functions[states.function(kont)].in_library) {
            survivors.extend(self.callers(kont));
        }
        let users = survivors.into_iter().flat_map(|state| self.user_states(state));
        users.map(|user| self.span_of(user)).collect()
    }
}
