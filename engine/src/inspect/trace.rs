//! Following a part of a value back through the history, along the way by which it first arrived.
//!
//! Each hop goes to an earlier fact, so a chain has no cycle and no detour through a place that already had the part.

use rustc_hash::FxHashMap;

use super::part::Part;
use crate::Machine;
use crate::domain::Value;
use crate::ir::{Kinds, Op};
use crate::machine::address::Addr;
use crate::machine::fault::Reason;
use crate::machine::store::{Cause, Fact, Operand, Source};
use crate::report::alarms::Blame;

pub struct Tracer<'a> {
    machine: &'a Machine,
    /// The indices in the history of each address's facts, ascending.
    facts: FxHashMap<Addr, Vec<usize>>,
}

/// The arrival of a part at one address.
pub struct Hop<'a> {
    pub fact: &'a Fact,
    pub part: Part,
    /// A growth of the same address that came from somewhere else, and what it brought. If there is one, flows merge.
    pub rival: Option<(&'a Fact, Option<Part>)>,
}

impl<'a> Tracer<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let mut facts = FxHashMap::<Addr, Vec<usize>>::default();
        for (index, fact) in machine.history().iter().enumerate() {
            facts.entry(fact.address).or_default().push(index);
        }
        Self { machine, facts }
    }

    /// The way of `part` to whichever of the addresses had it first, from its origin onward.
    pub fn chain(&self, addresses: &[Addr], mut part: Part) -> Vec<Hop<'a>> {
        let history = self.machine.history();
        let mut next = addresses.iter().filter_map(|&address| self.arrival(address, &part, history.len())).min();
        let mut hops = Vec::new();
        while let Some(index) = next.take() {
            let fact = &history[index];
            if let Cause::Copied(source) = fact.cause {
                next = self.arrival(source, &part, index);
                // The part came about here, when a join lost track of single literals.
                if let Some(brought) = self.brought(index).filter(|_| next.is_none()) {
                    next = self.arrival(source, &brought, index);
                    part = brought;
                }
            }
            hops.push(Hop { fact, part: part.clone(), rival: self.rival(index) });
        }
        hops.reverse();
        hops
    }

    /// What the addresses gained last.
    pub fn newest(&self, addresses: &[Addr]) -> Option<Part> {
        let facts = addresses.iter().flat_map(|&address| self.facts_of(address)).map(|&at| &self.machine.history()[at]);
        let mut facts: Vec<&Fact> = facts.collect();
        facts.sort_by_key(|fact| fact.step);
        let fact = facts.into_iter().rfind(|fact| Part::new_in(self.machine, fact.after, fact.before).is_some())?;
        Part::new_in(self.machine, fact.after, fact.before)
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
        let operand = reason.culprit().or(blame.fate.payload)?;
        let mut parts = Part::all_in(machine, machine.store.value(operand));
        parts.retain(|part| match (reason, part) {
            (Reason::WrongKind { wanted, .. }, _) => !wanted.contains(part.kinds(machine)),
            (Reason::NotCallable { .. }, _) => part.kinds(machine) != Kinds::PROCEDURE,
            (Reason::WrongRecord { procedure, .. }, Part::Object(object)) => {
                tables.objects.get(*object).record_type() != Some(tables.code.record_procedures[procedure].record_type)
            }
            _ => true,
        });
        Some((operand, parts))
    }

    /// The first fact before `end` by which an address had a part.
    fn arrival(&self, address: Addr, part: &Part, end: usize) -> Option<usize> {
        let (facts, history) = (self.facts_of(address), self.machine.history());
        let first = facts.partition_point(|&index| !part.is_in(self.machine, history[index].after));
        facts.get(first).copied().filter(|&index| index < end)
    }

    fn rival(&self, index: usize) -> Option<(&'a Fact, Option<Part>)> {
        let history = self.machine.history();
        let own = &history[index];
        let other = *self.facts_of(own.address).iter().find(|&&other| history[other].cause != own.cause)?;
        Some((&history[other], self.brought(other)))
    }

    /// Something that a fact added, as its source had it.
    fn brought(&self, index: usize) -> Option<Part> {
        let fact = &self.machine.history()[index];
        let offered = match fact.cause {
            Cause::Copied(source) => Part::new_in(self.machine, self.held(source, index), fact.before),
            Cause::Made(_) => None,
        };
        let offered = offered.filter(|part| part.is_in(self.machine, fact.after));
        offered.or_else(|| Part::new_in(self.machine, fact.after, fact.before))
    }

    /// What an address held just before the fact at `end`.
    fn held(&self, address: Addr, end: usize) -> Value {
        let facts = self.facts_of(address);
        let earlier = &facts[..facts.partition_point(|&index| index < end)];
        earlier.last().map_or(Value::NOTHING, |&index| self.machine.history()[index].after)
    }

    fn facts_of(&self, address: Addr) -> &[usize] {
        self.facts.get(&address).map_or(&[], Vec::as_slice)
    }
}
