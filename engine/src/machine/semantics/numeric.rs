//! What only a numeric domain adds to a step.

use super::{Memory, Step};
use crate::domain::{Interval, Value};
use crate::ir::{self, Atom, Comparison, Constant, Kinds, Literal, Op, PrimitiveId, Relation};
use crate::machine::state::Env;
use crate::machine::tables::Sieve;
use crate::number::Number;
use crate::primitives::{self, MAX_JULIA_LENGTH};

impl<M: Memory> Step<'_, M> {
    /// The state reads the other side, so it runs again and lays a wider flow whenever that grows.
    pub(super) fn comparison_sieve(&mut self, env: &Env, comparison: Comparison) -> Sieve {
        let Comparison { relation, other, is_denial, is_64_bits } = comparison;
        let operand = other.map(|atom| self.operand_in(env, ir::Operand { atom, span: self.instruction.span }));
        let mut other = match operand {
            Some(operand) => self.value(operand),
            None => self.integer(0),
        };
        if let (Some(widening), Some(n)) = (&mut self.tables.widening, self.tables.values.sole_integer(other)) {
            widening.note(self.instruction.function, relation, n);
        }
        // What is less than any 64-bit integer can be raised by one without wrapping.
        if is_64_bits && matches!(relation, Relation::Less | Relation::Greater) {
            let sieve = self.sieve_of(Interval::INT64);
            other = self.tables.sift(other, sieve);
        }
        Sieve::Compared { relation, other, is_denial }
    }

    /// What a call gives if it multiplies a variable by itself, or raises it to the power 2. Only the text shows that.
    pub(super) fn square(&mut self, primitive: PrimitiveId, values: &[Value]) -> Option<Value> {
        let Op::Call { callee, arguments, .. } = &self.instruction.op else { return None };
        let ([a, b], true) = (&arguments[..], self.tables.values.is_numeric()) else { return None };
        let is_two = |id| matches!(self.code.constants[id], Constant::Literal(Literal::Number(Number::Int(2))));
        let is_named = self.code.primitive(callee.atom) == Some(primitive);
        let is_float = || values.first().is_some_and(|&first| self.tables.values.kinds(first) == Kinds::REAL);
        let is_square = match (primitives::row(primitive).name, b.atom) {
            ("*", _) => a.atom == b.atom && is_named,
            ("%mul_float", _) => a.atom == b.atom && is_float(),
            ("expt", Atom::Constant(power)) => is_two(power) && is_named,
            ("%pow_float", Atom::Constant(power)) => is_two(power) && is_float(),
            _ => false,
        };
        let square = is_square.then(|| primitives::find("square"))??;
        Some(self.tables.values.apply(square, &values[..1], false).value)
    }

    /// Lets through what a vector's length can be. Its field may hold more, such as a size that was refused.
    pub(super) fn length_sieve(&mut self) -> Sieve {
        self.sieve_of(self.possible_lengths(0))
    }

    /// The length of a vector of which no more is known than that it has `least` elements.
    pub(super) fn length_from(&mut self, least: i64) -> Value {
        self.tables.values.of_bounds(self.possible_lengths(least))
    }

    fn possible_lengths(&self, least: i64) -> Interval {
        Interval::new(Some(least), self.code.features.julia.then_some(MAX_JULIA_LENGTH)).unwrap_or(Interval::NATURAL)
    }

    fn sieve_of(&mut self, bounds: Interval) -> Sieve {
        if !self.tables.values.is_numeric() {
            return Sieve::All;
        }
        Sieve::Compared { relation: Relation::Equal, other: self.tables.values.of_bounds(bounds), is_denial: false }
    }
}
