//! Widening: what keeps the integers at an address from growing for ever.
//!
//! Values go round a cycle only through a φ, a parameter, a result, a cell or a field, so those are widened, and a
//! narrowed name never is. A bound that grows moves to the next threshold. At first that may be any constant of the
//! program. Then it is only a *landmark* of the function that writes: a constant that it has compared something with.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::address::{Addr, Place};
use super::state::StateId;
use super::tables::Tables;
use crate::domain::{Interval, Value};
use crate::ir::{Code, Constant, FunctionId, Literal, Relation, Storage, Var};
use crate::number::Number;
use crate::primitives::MAX_JULIA_LENGTH;

/// How many times an address is widened to any constant of the program.
const TO_CONSTANTS: u8 = 6;
/// How many times it is widened to any finite bound.
const TO_LANDMARKS: u8 = 24;
/// After this many growths it holds every integer, whatever the domain's own widening does.
const MAX_GROWTHS: u8 = 200;

#[derive(Clone)]
pub struct Widening {
    /// The variables that a cycle can pass through.
    cuts: Rc<EntitySet<Var>>,
    /// Each integer constant of the program, and the one before it, which is the last index if it is a size.
    constants: Rc<BTreeSet<i64>>,
    /// In Julia, the last thresholds: as far as lengths go, and well short of wrapping.
    sizes: &'static [i64],
    landmarks: BTreeSet<(FunctionId, i64)>,
    all_landmarks: FxHashSet<i64>,
    counts: SecondaryMap<Addr, Counts>,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    growths: u8,
    widenings: u8,
}

impl Widening {
    pub fn new(code: &Code) -> Self {
        let mut cuts = EntitySet::with_capacity(code.vars.len());
        cuts.extend(code.vars.iter().filter(|(_, info)| info.storage != Storage::Plain).map(|(var, _)| var));
        for block in code.blocks.values() {
            cuts.extend(block.parameters.iter().copied().filter(|&var| !code.vars[var].narrowed));
        }
        for (point, instruction) in &code.instructions {
            let block = instruction.op.target().map(|target| &code.blocks[target.block]);
            cuts.extend(
                block.filter(|block| block.start <= point).into_iter().flat_map(|it| it.parameters.iter().copied()),
            );
        }
        let integers = code.constants.values().filter_map(|constant| match constant {
            Constant::Literal(Literal::Number(Number::Int(n))) => Some(*n),
            _ => None,
        });
        let constants = integers.chain([0, 1]).flat_map(|n| [n.saturating_sub(1), n]).collect();
        let sizes: &[i64] = if code.features.julia { &[-4 * MAX_JULIA_LENGTH, 4 * MAX_JULIA_LENGTH] } else { &[] };
        let (landmarks, all_landmarks, counts) = Default::default();
        Self { cuts: Rc::new(cuts), constants: Rc::new(constants), sizes, landmarks, all_landmarks, counts }
    }

    /// Notes that a function has found something to relate so to `n`. A counter stops on either side of that edge.
    pub fn note(&mut self, function: FunctionId, relation: Relation, n: i64) {
        let (below, above) = match relation {
            Relation::Less | Relation::AtLeast => (1, 0),
            Relation::AtMost | Relation::Greater => (0, 1),
            Relation::Equal | Relation::Unequal => (0, 0),
        };
        for landmark in [n.saturating_sub(below), n.saturating_add(above)] {
            self.landmarks.insert((function, landmark));
            self.all_landmarks.insert(landmark);
        }
    }

    /// The thresholds for an address whose bounds have grown, or `None` if it has grown too often.
    fn limits(&mut self, address: Addr, writer: FunctionId, older: Interval, newer: Interval) -> Option<Interval> {
        // What merely follows a counter gets that counter's landmarks, and need go no further.
        let must_move =
            |old: Option<i64>, new: Option<i64>| new.filter(|n| old != new && !self.all_landmarks.contains(n));
        let (low, high) = (must_move(older.low(), newer.low()), must_move(older.high(), newer.high()));
        let counts = &mut self.counts[address];
        counts.growths = counts.growths.saturating_add(1);
        counts.widenings = counts.widenings.saturating_add(u8::from(low.or(high).is_some()));
        let Counts { growths, widenings } = *counts;
        let low = low.map_or(newer.low(), |low| self.ends(writer, widenings, i64::MIN..=low).max());
        let high = high.map_or(newer.high(), |high| self.ends(writer, widenings, high..=i64::MAX).min());
        Interval::new(low, high).filter(|_| growths <= MAX_GROWTHS)
    }

    /// The first and the last threshold of each sort within a range.
    fn ends(&self, writer: FunctionId, widenings: u8, range: RangeInclusive<i64>) -> impl Iterator<Item = i64> {
        let mut landmarks = self.landmarks.range((writer, *range.start())..=(writer, *range.end())).map(|(_, n)| n);
        let mut constants = self.constants.range(range.clone());
        let landmarks = [landmarks.next(), landmarks.next_back()].map(|it| it.filter(|_| widenings <= TO_LANDMARKS));
        let constants = [constants.next(), constants.next_back()].map(|it| it.filter(|_| widenings <= TO_CONSTANTS));
        let sizes = self.sizes.iter().filter(move |size| range.contains(size));
        landmarks.into_iter().chain(constants).flatten().chain(sizes).copied()
    }

    fn is_cut(&self, place: Place) -> bool {
        match place {
            Place::Variable(var, _) => self.cuts.contains(var),
            other => other != Place::Hub,
        }
    }
}

impl Tables {
    /// What to add to an address that holds `before`, when `state` writes `value` to it.
    #[inline]
    pub fn widened(&mut self, address: Addr, before: Value, value: Value, state: StateId) -> Value {
        if self.widening.is_none() { value } else { self.widen_measures(address, before, value, state) }
    }

    fn widen_measures(&mut self, address: Addr, before: Value, value: Value, state: StateId) -> Value {
        let values = &mut self.values;
        let Some(widening) = self.widening.as_mut().filter(|_| !values.measured(before).is_empty()) else {
            return value;
        };
        let joined = values.join(before, value);
        let is_constant = || values.sole_integer(value).is_some_and(|n| widening.constants.contains(&n));
        if joined == before || !widening.is_cut(self.addresses.place(address)) || is_constant() {
            return value;
        }
        let writer = self.code.instructions[self.states.all[state].point].function;
        let more = values.widening(before, joined, |older, newer| widening.limits(address, writer, older, newer));
        values.join(value, more)
    }
}
