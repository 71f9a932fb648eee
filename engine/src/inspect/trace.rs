//! The shortest way by which a part of a value came to an address: a search backward through the history.
//!
//! A way is shorter if it has fewer of the places that a user knows by name, and then if it has fewer addresses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::part::Part;
use crate::Machine;
use crate::domain::Value;
use crate::ir::{Kinds, Literal, Op};
use crate::machine::address::{Addr, Place};
use crate::machine::fault::Reason;
use crate::machine::history::Fact;
use crate::machine::store::{Cause, Operand, Source};
use crate::number::Number;
use crate::primitives::Hazard;
use crate::report::alarms::Blame;

/// Of this many parts that are to blame for an alarm, the one with the shortest way is told.
const MAX_SUSPECTS: usize = 16;

pub struct Tracer<'a> {
    machine: &'a Machine,
    /// What came to each address, oldest first.
    facts: SecondaryMap<Addr, Vec<&'a Fact>>,
}

/// One part's way to an address.
pub struct Way<'a> {
    pub part: Part,
    /// The first makes the part, and each of the others carries it on.
    pub facts: Vec<&'a Fact>,
    length: Length,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Length {
    named: u32,
    addresses: u32,
}

impl<'a> Tracer<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let mut facts = SecondaryMap::<Addr, Vec<&Fact>>::new();
        for fact in machine.facts() {
            facts[fact.address].push(fact);
        }
        Self { machine, facts }
    }

    /// The shortest way of any of the parts to any of the addresses.
    ///
    /// A join can turn a few literals into their whole kind. A part that came about like that was made nowhere, so
    /// the way is then that of another value of its kind.
    pub fn shortest(&self, addresses: &[Addr], parts: &[Part]) -> Option<Way<'a>> {
        let parts = || parts.iter().take(MAX_SUSPECTS);
        let length = |way: &Way| way.length;
        let exact = parts().filter_map(|part| self.search(addresses, part.clone())).min_by_key(length);
        exact.or_else(|| {
            let held = parts().filter(|part| self.holds(addresses, part));
            held.filter_map(|part| self.search(addresses, Part::Kinds(part.kinds(self.machine)))).min_by_key(length)
        })
    }

    /// What the addresses gained last.
    pub fn newest(&self, addresses: &[Addr]) -> Option<Part> {
        let growths = addresses.iter().flat_map(|&address| &self.facts[address]).filter(|fact| fact.grew);
        let mut growths: Vec<_> = growths.collect();
        growths.sort_by_key(|fact| fact.step);
        // A growth shows nothing new if the address already held a value from unknown code.
        growths.into_iter().rev().find_map(|fact| Part::new_in(self.machine, fact.value, fact.before))
    }

    /// A flow from elsewhere that brings something else to the same address, and that thing. One that brings another
    /// kind of value is preferred, and then the earliest.
    pub fn rival(&self, own: &Fact, part: &Part) -> Option<(&'a Fact, Part)> {
        let (machine, kinds) = (self.machine, part.kinds(self.machine));
        let others = || self.facts[own.address].iter().copied().filter(|other| other.grew && other.cause != own.cause);
        let of_another_kind = others().find_map(|other| {
            let is_other = |brought: &Part| !kinds.contains(brought.kinds(machine));
            let has_any = !kinds.contains(machine.tables.values.kinds(other.value));
            Some((other, has_any.then(|| Part::all_in(machine, other.value).into_iter().find(is_other))??))
        });
        let ours = if let Cause::Copied(source) = own.cause { machine.store.get(source) } else { own.value };
        let differs = |other: &Fact| {
            let older = if part.is_in(machine, other.value) { ours } else { Value::NOTHING };
            Part::new_in(machine, other.value, older)
        };
        of_another_kind.or_else(|| others().find_map(|other| Some((other, differs(other)?))))
    }

    /// The operand that a fault is about, and the parts of it that are to blame.
    pub fn suspects(&self, blame: &Blame) -> Option<(Operand, Vec<Part>)> {
        let (machine, reason) = (self.machine, blame.fault.reason);
        let tables = &machine.tables;
        if let Reason::Arity { callee, .. } = reason {
            let state = machine.state_of(blame.fault.state);
            let Op::Call { callee: operand, .. } = tables.code.instructions[state.point].op else { return None };
            let source = Source::Address(tables.address(tables.states.env(state.env), operand.atom)?);
            return Some((Operand { source, span: operand.span }, vec![Part::Object(callee)]));
        }
        let operand =
            reason.culprit().or(blame.fate.payload.filter(|_| matches!(reason, Reason::Raise | Reason::Thrown(_))))?;
        let value = machine.store.value(operand);
        let each_kind = |kinds: Kinds| (tables.values.kinds(value) & kinds).iter().map(Part::Kinds).collect();
        let zero = Part::Literal(Literal::Number(Number::Int(0)));
        let mut parts: Vec<Part> = match reason {
            Reason::WrongKind { wanted, .. } => each_kind(!wanted),
            Reason::NotCallable { .. } => each_kind(!Kinds::PROCEDURE),
            Reason::Hazard { hazard: Hazard::Zero | Hazard::ExactZero, .. } if zero.is_in(machine, value) => vec![zero],
            Reason::WrongRecord { procedure, .. } => {
                let wanted = Some(tables.code.record_procedures[procedure].record_type);
                let fits =
                    |part: &Part| matches!(part, Part::Object(it) if tables.objects.get(*it).record_type() == wanted);
                Part::all_in(machine, value).into_iter().filter(|part| !fits(part)).collect()
            }
            _ => Part::all_in(machine, value),
        };
        // A Julia call fails in one of its cases, so the operand's other types are not to blame.
        if let Source::Class(_, ty) = operand.source {
            parts.retain(|part| match part {
                Part::Object(object) => tables.type_of(*object) == ty,
                scalar => Kinds::of_type(ty).is_some_and(|kinds| kinds.intersects(scalar.kinds(machine))),
            });
        }
        Some((operand, parts))
    }

    fn holds(&self, addresses: &[Addr], part: &Part) -> bool {
        addresses.iter().any(|&address| part.is_in(self.machine, self.machine.store.get(address)))
    }

    /// Dijkstra's search, from the addresses back to the first fact that makes the part.
    fn search(&self, addresses: &[Addr], part: Part) -> Option<Way<'a>> {
        let addresses: Vec<Addr> = addresses.iter().copied().filter(|&end| self.holds(&[end], &part)).collect();
        let mut queue: BinaryHeap<_> = addresses.iter().map(|&end| Reverse((Length::default(), 0, end))).collect();
        // For each address that is found, how far it is from the end, and the fact that leads on from it.
        let mut found: FxHashMap<Addr, (Length, Option<&Fact>)> =
            addresses.iter().map(|&end| (end, (Length::default(), None))).collect();
        let mut answers = FxHashMap::default();
        let mut has_part = |value| *answers.entry(value).or_insert_with(|| part.is_in(self.machine, value));
        while let Some(Reverse((length, _, address))) = queue.pop() {
            if length > found[&address].0 {
                continue;
            }
            let further =
                Length { named: length.named + u32::from(self.is_named(address)), addresses: length.addresses + 1 };
            // Of the facts about one flow, one that brought the part has the truest step.
            let facts = self.facts[address].iter().copied();
            let bringers: Vec<&Fact> = facts.clone().filter(|fact| has_part(fact.value)).collect();
            let others = facts.filter(|fact| match fact.cause {
                Cause::Copied(source) => !fact.grew && has_part(self.machine.store.get(source)),
                Cause::Made(_) => false,
            });
            for fact in bringers.into_iter().chain(others) {
                let Cause::Copied(source) = fact.cause else {
                    let facts = std::iter::successors(Some(fact), |fact| found[&fact.address].1).collect();
                    return Some(Way { part: part.clone(), facts, length });
                };
                if found.get(&source).is_none_or(|(known, _)| further < *known) {
                    found.insert(source, (further, Some(fact)));
                    queue.push(Reverse((further, fact.step, source)));
                }
            }
        }
        None
    }

    fn is_named(&self, address: Addr) -> bool {
        let tables = &self.machine.tables;
        match tables.addresses.place(address) {
            Place::Variable(var, _) => self.machine.is_binding_of(var, None),
            Place::Result(kont, _) => !tables.code.functions[tables.states.function(kont)].in_library,
            Place::Field(..) | Place::Shared | Place::Escaped => true,
            _ => false,
        }
    }
}
