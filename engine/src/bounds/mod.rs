//! Proofs that an index fits its vector, or that a divisor is not zero, where no range can show it.
//!
//! A domain knows each value alone, and `i < length(v)` relates two. So once the fixpoint is reached, each fault that
//! is left becomes a few inequalities, and each is followed backward over the edges that the machine reached until
//! tests, definitions and ranges settle it. Whatever is not proved within a budget stays an alarm.

mod calls;
mod changes;
mod definitions;
mod facts;
mod goal;
mod ranges;
mod search;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::comparisons::Writes;
use crate::flow::calls::Calls;
use crate::ir::{Atom, Code, FunctionId, Op, Point, PrimitiveId};
use crate::machine::Machine;
use crate::machine::fault::{Fault, Reason};
use crate::primitives::{self, Builtin, Hazard, Meaning, Operator, Rule};
use goal::{Goal, Side};

/// Rules out faults of one finished machine.
pub struct Prover<'a> {
    code: &'a Code,
    calls: Calls<'a>,
    writes: Writes,
    ranges: ranges::Ranges<'a>,
    links: calls::Links,
    changes: changes::Changes,
    graphs: SecondaryMap<FunctionId, Option<std::rc::Rc<crate::flow::cfg::Cfg>>>,
    search: search::Search,
    verdicts: FxHashMap<(Point, PrimitiveId, Hazard), bool>,
}

impl<'a> Prover<'a> {
    /// There is none before the fixpoint, or for a domain that knows no ranges.
    pub fn new(machine: &'a Machine) -> Option<Self> {
        let code = &*machine.tables.code;
        (machine.is_done() && machine.settings().domain.has_ranges()).then(|| Self {
            code,
            calls: Calls::new(machine),
            writes: Writes::of(code),
            ranges: ranges::Ranges::new(machine),
            links: calls::Links::new(code),
            changes: changes::Changes::new(machine),
            graphs: SecondaryMap::new(),
            search: search::Search::default(),
            verdicts: FxHashMap::default(),
        })
    }

    /// Whether no run can have this fault.
    pub fn rules_out(&mut self, fault: Fault) -> bool {
        let Reason::Hazard { primitive, hazard, .. } = fault.reason else { return false };
        let point = self.calls.machine.tables.states.all[fault.state].point;
        if let Some(&known) = self.verdicts.get(&(point, primitive, hazard)) {
            return known;
        }
        let arguments = self.arguments(point).filter(|_| !self.passes_control(point));
        let verdict = arguments.is_some_and(|arguments| self.is_safe(point, primitive, hazard, &arguments));
        self.verdicts.insert((point, primitive, hazard), verdict);
        verdict
    }

    fn is_safe(&mut self, point: Point, primitive: PrimitiveId, hazard: Hazard, arguments: &[Atom]) -> bool {
        let divisors = match hazard {
            Hazard::Zero => &arguments[1..],
            Hazard::ExactZero
                if matches!(primitives::row(primitive).meaning, Meaning::Arithmetic(Operator::Divide)) =>
            {
                &arguments[usize::from(arguments.len() > 1)..]
            }
            _ => {
                let goals = self.requirements(primitive, hazard, arguments);
                return goals.is_some_and(|goals| goals.into_iter().all(|goal| self.proves(point, goal)));
            }
        };
        divisors.iter().all(|&divisor| {
            let Some(divisor) = Side::value(self.code, divisor) else { return false };
            let ways =
                [Goal::apart(divisor, Side::ZERO), Goal::less(Side::ZERO, divisor), Goal::less(divisor, Side::ZERO)];
            ways.into_iter().any(|goal| self.proves(point, goal))
        })
    }

    /// All that a primitive needs of its arguments so as to avoid a hazard. It is therefore known once it has returned.
    fn requirements(&self, primitive: PrimitiveId, hazard: Hazard, arguments: &[Atom]) -> Option<SmallVec<[Goal; 3]>> {
        let integer = |place: usize| Some(Side::value(self.code, *arguments.get(place)?)?.as_integer());
        let length = || Side::length(self.code, *arguments.first()?);
        let from_one =
            |place| Some(smallvec![Goal::at_most(integer(place)?, length()?), Goal::less(Side::ZERO, integer(place)?)]);
        match (hazard, primitives::row(primitive).meaning, primitives::rule(primitive)) {
            (Hazard::Index, Meaning::VectorRef | Meaning::VectorSet, _) | (Hazard::Index, _, Some(Rule::Element)) => {
                Some(smallvec![Goal::less(integer(1)?, length()?), Goal::at_most(Side::ZERO, integer(1)?)])
            }
            (Hazard::Index, Meaning::Builtin(Builtin::VectorGet), _) => from_one(1),
            (Hazard::Index, Meaning::Builtin(Builtin::VectorSet), _) => from_one(2),
            (Hazard::Index, ..) if matches!(primitives::row(primitive).name, "%char_at" | "%byte_at") => from_one(1),
            (Hazard::Index, _, Some(Rule::Slice)) => {
                let ends = (1..arguments.len()).map(integer);
                let chain: Vec<_> =
                    [Some(Side::ZERO)].into_iter().chain(ends).chain([length()]).collect::<Option<_>>()?;
                Some(chain.windows(2).map(|pair| Goal::at_most(pair[0], pair[1])).collect())
            }
            (Hazard::Within(place, low, high), ..) => {
                let from_below = Goal::at_most(Side::constant(low), integer(place)?);
                let from_above = (high < i64::MAX).then_some(Goal::at_most(integer(place)?, Side::constant(high)));
                Some([from_below].into_iter().chain(from_above).collect())
            }
            _ => None,
        }
    }

    fn arguments(&self, point: Point) -> Option<SmallVec<[Atom; 4]>> {
        let Op::Call { arguments, .. } = &self.code.instructions[point].op else { return None };
        Some(arguments.iter().map(|operand| operand.atom).collect())
    }
}
