//! What Julia's ranges and `enumerate` give.
//!
//! Base's code cannot show it to a linear proof: an empty range moves its own end, and one with a step stops only
//! because that divides its length. So these few facts are stated here, of Base's own methods.

use super::Prover;
use super::activations::Action;
use super::goal::{Claim, Goal, Sum, Summand};
use super::place::{Place, Site, Step};
use super::rewriting::Progress;
use crate::domain::Value;
use crate::flow::operation::Operation;
use crate::ir::{Atom, Code, Constant, Kinds, Op, Origin};
use crate::machine::object::Field;

const RANGES: &[&str] = &["UnitRange", "OneTo", "StepRange"];
const FIRST: Step = Step::Field(Field::Member(0));

impl Prover<'_> {
    /// For a call that enters functions.
    pub(super) fn holds_of_items(&mut self, site: Site, action: &Action, goal: &Goal) -> bool {
        let (code, states) = (self.code, &self.activations.machine.tables.states);
        let Some(callee) = site.callee(code) else { return false };
        let is_of_base = code.features.julia
            && goal.claim == Claim::Natural
            && action.operations.is_empty()
            && action.entered.iter().all(|&kont| code.functions[states.function(kont)].in_library);
        let Some(result) = goal.sum.summands.iter().find(|it| is_of_base && self.ranges.place(it.term).is_of_result())
        else {
            return false;
        };
        let bound = function_name(code, callee).and_then(|name| self.bound_of_item(site, &name, *result, goal));
        bound.is_some_and(|bound| self.holds_with(site, goal, *result, &bound))
    }

    /// For a call that may make a `OneTo`, whose items run from 1 to its one field.
    pub(super) fn holds_of_counting(&mut self, site: Site, action: &Action, progress: &Progress) -> bool {
        let (Progress::Open(goal), [Operation::Allocate(fields)]) = (progress, &action.operations[..]) else {
            return false;
        };
        let is_item = |summand: &&Summand| {
            let place = self.ranges.place(summand.term);
            place.is_of_result() && place.steps[..] == [Step::Item]
        };
        // Only a range has items, and the other ranges have more fields.
        let (Some(&item), &[(_, stop)]) = (goal.sum.summands.iter().find(is_item), &fields[..]) else { return false };
        let bound = self.argument(site, stop).filter(|stop| is_integer(stop) && goal.claim == Claim::Natural);
        bound.is_some_and(|stop| self.holds_with(site, goal, item, &if item.factor > 0 { Sum::of(1) } else { stop }))
    }

    /// What may be put for a part of the result of one of Base's functions.
    fn bound_of_item(&mut self, site: Site, function: &str, result: Summand, goal: &Goal) -> Option<Sum> {
        let (arguments, steps) = (self.arguments(site), self.ranges.place(result.term).steps.clone());
        let (first, needs_lower) = (site.place(arguments.first()?.atom), result.factor > 0);
        let has_item = goal.sum.terms().any(|term| self.ranges.place(term).steps.contains(&Step::Item));
        let is_in_order = !self.links.may_forge_states;
        let place = match (function, &steps[..], arguments.len()) {
            ("iterate", [FIRST], _) if is_in_order && !has_item && self.is_of(&first, RANGES) => {
                first.along(&[Step::Item])
            }
            ("rand", [], 1) if !has_item && self.is_of(&first, RANGES) => first.along(&[Step::Item]),
            ("reverse", [Step::Item], 1) if self.is_of(&first, RANGES) => first.along(&[Step::Item]),
            ("iterate", [FIRST, FIRST], _) if is_in_order && self.is_of(&first, &["Enumerate"]) => {
                if needs_lower {
                    return Some(Sum::of(1));
                }
                let counted = first.along(&[FIRST]);
                self.is_vector(&counted).then(|| counted.along(&[Step::Length]))?
            }
            (":", [Step::Item], count @ (2 | 3)) => {
                let operands = (0..count).map(|place| self.argument(site, place).filter(is_integer));
                let operands: Vec<_> = operands.collect::<Option<_>>()?;
                let rises = count == 2 || self.ranges.is_natural(&operands[1]);
                let is_known = rises || self.ranges.is_natural(&operands[1].times(-1));
                return is_known.then(|| operands[if rises == needs_lower { 0 } else { count - 1 }].clone());
            }
            _ => return None,
        };
        self.sum(&place).map(|bound| if result.is_integer { bound.assumed() } else { bound })
    }

    /// Whether all that a place holds is of one of these types of Base.
    fn is_of(&self, place: &Place, names: &[&str]) -> bool {
        let (tables, types) = (&self.activations.machine.tables, &self.code.types);
        let is_named =
            |ty| types.head(ty).map(|it| types.decl(it)).is_some_and(|it| it.in_library && names.contains(&&*it.name));
        self.holds_only(place, Kinds::RECORD, |value| tables.known_types(value).into_iter().all(is_named))
    }

    fn is_vector(&self, place: &Place) -> bool {
        let (tables, types) = (&self.activations.machine.tables, &self.code.types);
        self.holds_only(place, Kinds::VECTOR, |value| {
            tables.known_types(value).into_iter().all(|ty| types.element(ty).is_some())
        })
    }

    fn holds_only(&self, place: &Place, kinds: Kinds, test: impl Fn(Value) -> bool) -> bool {
        let values = &self.activations.machine.tables.values;
        let held = self.ranges.held(&self.activations, place.root, &place.steps);
        held.is_some_and(|held| held.into_iter().all(|value| kinds.contains(values.kinds(value)) && test(value)))
    }
}

/// Whether the user's code names a function that takes the state of an iterator. A `for` loop names none.
pub fn may_forge_states(code: &Code) -> bool {
    let own = code.functions.values().filter(|function| code.features.julia && !function.in_library);
    own.flat_map(|function| function.points()).map(|point| &code.instructions[point]).any(|instruction| {
        let is_of_a_loop = matches!(instruction.op, Op::Call { .. }) && instruction.origin != Origin::Application;
        let mut named =
            instruction.op.operands().skip(is_of_a_loop.into()).filter_map(|it| function_name(code, it.atom));
        named.any(|name| matches!(&*name, "iterate" | "rest" | "Iterators_rest" | "Iterators.rest"))
    })
}

fn function_name(code: &Code, atom: Atom) -> Option<String> {
    let Atom::Constant(constant) = atom else { return None };
    if let Constant::Instance(ty) = code.constants[constant] { Some(code.types.callee_name(ty)) } else { None }
}

fn is_integer(sum: &Sum) -> bool {
    sum.summands.iter().all(|summand| summand.is_integer)
}
