//! What only a numeric domain adds to a step.

use super::{Memory, Step};
use crate::domain::{Interval, Value};
use crate::ir::{self, Comparison, Kinds, Op, PrimitiveId, Relation};
use crate::machine::address::Addr;
use crate::machine::state::Env;
use crate::machine::tables::Sieve;
use crate::primitives::{self, Operation, Rule};

impl<M: Memory> Step<'_, M> {
    /// The state reads the other side, so it runs again and lays a wider flow whenever that grows.
    pub(super) fn comparison_sieve(
        &mut self,
        env: &Env,
        Comparison { relation, other, is_denial }: Comparison,
    ) -> Sieve {
        let operand = other.map(|atom| self.operand_in(env, ir::Operand { atom, span: self.instruction.span }));
        let other = match operand {
            Some(operand) => self.value(operand),
            None => self.integer(0),
        };
        if let (Some(widening), Some(n)) = (&mut self.tables.widening, self.tables.values.sole_integer(other)) {
            widening.note(self.instruction.function, relation, n);
        }
        Sieve::Compared { relation, other, is_denial }
    }

    /// What a call gives if it multiplies a variable by itself, which two separate values cannot show.
    pub(super) fn square(&mut self, primitive: PrimitiveId, values: &[Value]) -> Option<Value> {
        let Op::Call { callee, arguments, .. } = &self.instruction.op else { return None };
        let is_square = self.tables.values.is_numeric()
            && primitives::rule(primitive) == Some(Rule::Fold(Operation::Multiply))
            && self.code.primitive(callee.atom) == Some(primitive)
            && matches!(arguments[..], [a, b] if a.atom == b.atom);
        let square = is_square.then(|| primitives::find("square"))??;
        Some(self.tables.values.apply(square, &values[..1], false).value)
    }

    /// Lets the length that a vector keeps at `from` flow on. It was made only if that was not negative.
    pub(super) fn copy_length(&mut self, from: Addr, to: Addr) {
        let sieve = if self.tables.values.is_numeric() {
            Sieve::Compared { relation: Relation::AtLeast, other: self.integer(0), is_denial: false }
        } else {
            Sieve::All
        };
        self.memory.flow(self.tables, from, to, sieve);
    }

    /// The length of a proper list.
    pub(super) fn list_length(&mut self, list: Value) -> Value {
        let may_be_empty = self.tables.values.may_be(list, Kinds::NULL);
        self.tables.values.of_bounds(if may_be_empty { Interval::NATURAL } else { Interval::POSITIVE })
    }
}
