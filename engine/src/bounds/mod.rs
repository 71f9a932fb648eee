//! Proofs that an index fits its vector, or that a divisor is not zero, where no range can show it.
//!
//! A domain knows each value alone, and `i < length(v)` relates two. So once the fixpoint is reached, each fault that
//! is left becomes a few linear inequalities. Each is followed backward over the states that the machine reached, into
//! callees and out to callers, until tests, definitions and ranges settle it. Whatever is not proved within a budget
//! stays an alarm.

mod activations;
mod arithmetic;
mod calls;
mod changes;
mod facts;
mod goal;
mod items;
mod links;
mod place;
mod ranges;
mod results;
mod rewriting;
mod search;

use rustc_hash::FxHashMap;

use crate::comparisons::Writes;
use crate::ir::{Code, Operand, PrimitiveId};
use crate::machine::Machine;
use crate::machine::fault::{Fault, Reason};
use crate::primitives::{self, Builtin, Hazard, Meaning, Operator, Rule};
use activations::Activations;
use goal::{Goal, Sum};
use place::{Site, Step};

/// Rules out faults of one finished machine.
pub struct Prover<'a> {
    code: &'a Code,
    activations: Activations<'a>,
    writes: Writes,
    links: links::Links,
    ranges: ranges::Ranges<'a>,
    changes: changes::Changes,
    search: search::Search,
    /// What each term is guessed to be made from.
    unfoldings: FxHashMap<ranges::Term, Sum>,
    /// By the hazard, or for `None` by whether control gets there at all.
    verdicts: FxHashMap<(Site, Option<(PrimitiveId, Hazard)>), bool>,
}

impl<'a> Prover<'a> {
    /// There is none before the fixpoint, or for a domain that knows no ranges.
    pub fn new(machine: &'a Machine) -> Option<Self> {
        let code = &*machine.tables.code;
        (machine.is_done() && machine.settings().domain.has_ranges()).then(|| Self {
            code,
            activations: Activations::new(machine),
            writes: Writes::of(code),
            links: links::Links::new(code),
            ranges: ranges::Ranges::new(machine),
            changes: changes::Changes::default(),
            search: search::Search::default(),
            unfoldings: FxHashMap::default(),
            verdicts: FxHashMap::default(),
        })
    }

    /// Whether a fault is of a sort that may be ruled out. What the library raises, it raises after a test of its own.
    pub fn takes(machine: &Machine, fault: Fault) -> bool {
        let function = machine.tables.code.function_at(machine.tables.states.all[fault.state].point);
        match fault.reason {
            Reason::Hazard { .. } => true,
            Reason::Raise | Reason::Thrown(_) => function.in_library,
            _ => false,
        }
    }

    /// Whether no run can have a fault that the prover [takes](Self::takes).
    pub fn rules_out(&mut self, fault: Fault) -> bool {
        let site = self.activations.site_of(fault.state);
        let hazard = match fault.reason {
            Reason::Hazard { primitive, hazard, .. } => Some((primitive, hazard)),
            _ => None,
        };
        if let Some(&known) = self.verdicts.get(&(site, hazard)) {
            return known;
        }
        let verdict = match hazard {
            Some((primitive, hazard)) => {
                self.activations.action(site).is_direct && self.avoids(site, primitive, hazard)
            }
            None => self.proves(site, Goal::absurd()),
        };
        self.verdicts.insert((site, hazard), verdict);
        verdict
    }

    fn avoids(&mut self, site: Site, primitive: PrimitiveId, hazard: Hazard) -> bool {
        let count = self.arguments(site).len();
        let divides = matches!(primitives::row(primitive).meaning, Meaning::Arithmetic(Operator::Divide));
        let mut divisors = match hazard {
            Hazard::Zero => 1..count,
            Hazard::ExactZero if divides => usize::from(count > 1)..count,
            Hazard::Overflow => return self.argument(site, 1).is_some_and(|it| self.proves(site, Goal::natural(it))),
            _ => {
                let sums = self.requirements(site, primitive, hazard);
                return sums.is_some_and(|sums| sums.into_iter().all(|sum| self.proves(site, Goal::natural(sum))));
            }
        };
        divisors.all(|place| {
            let Some(divisor) = self.argument(site, place) else { return false };
            let signed = [1, -1].map(|sign| Goal::natural(divisor.times(sign).offset(-1)));
            self.proves(site, Goal::non_zero(divisor)) || signed.into_iter().any(|goal| self.proves(site, goal))
        })
    }

    /// The sums that must not be negative if a primitive is to avoid a hazard. That is known once it has returned.
    fn requirements(&mut self, site: Site, primitive: PrimitiveId, hazard: Hazard) -> Option<Vec<Sum>> {
        let row = primitives::row(primitive);
        let (place, first) = match (hazard, row.meaning, primitives::rule(primitive)) {
            (Hazard::Index, Meaning::VectorRef | Meaning::VectorSet, _) => (1, 0),
            (Hazard::Index, _, Some(Rule::Element)) => (1, 0),
            (Hazard::Index, Meaning::Builtin(Builtin::VectorGet), _) => (1, 1),
            (Hazard::Index, Meaning::Builtin(Builtin::VectorSet), _) => (2, 1),
            (Hazard::Index, ..) if matches!(row.name, "%char_at" | "%byte_at") => (1, 1),
            (Hazard::Index, _, Some(Rule::Slice)) => {
                let mut chain = vec![Sum::of(0)];
                for place in 1..self.arguments(site).len() {
                    chain.push(self.argument(site, place)?.assumed());
                }
                chain.push(self.length_of_argument(site, 0)?);
                return Some(chain.windows(2).map(|pair| pair[1].minus(&pair[0])).collect());
            }
            (Hazard::Within(place, low, high), ..) => {
                let size = self.argument(site, place)?.assumed();
                let room = (high < i64::MAX).then(|| Sum::of(high.into()).minus(&size));
                return Some([size.offset(-i128::from(low))].into_iter().chain(room).collect());
            }
            _ => return None,
        };
        let offset = self.argument(site, place)?.assumed().offset(-first);
        Some(vec![self.length_of_argument(site, 0)?.minus(&offset).offset(-1), offset])
    }

    fn argument(&mut self, site: Site, place: usize) -> Option<Sum> {
        self.sum(&site.place(self.arguments(site).get(place)?.atom))
    }

    fn length_of_argument(&mut self, site: Site, place: usize) -> Option<Sum> {
        self.sum(&site.place(self.arguments(site).get(place)?.atom).along(&[Step::Length]))
    }

    fn arguments(&self, site: Site) -> &'a [Operand] {
        site.arguments(self.code)
    }
}
