//! What `eq?`, `eqv?` and `equal?` may answer.

use super::{Value, Values};
use crate::ir::{Kinds, Literal, Relation};
use crate::number::Number;
use crate::primitives::Equivalence;

/// The kinds whose values a domain may name one by one.
const NAMED: Kinds = Kinds::ANY_REAL.union(Kinds::CHAR).union(Kinds::STRING).union(Kinds::SYMBOL);

impl Values {
    pub fn compare(&mut self, equivalence: Equivalence, a: Value, b: Value) -> Kinds {
        let mut answers = Kinds::empty();
        answers.set(Kinds::TRUE, self.may_be_same(a, b));
        answers.set(Kinds::FALSE, !self.must_be_same(equivalence, a, b));
        answers
    }

    /// Objects of one kind always may be: implementations share constants, and one address stands for many objects.
    fn may_be_same(&mut self, a: Value, b: Value) -> bool {
        let mut common = self.kinds(a).possible() & self.kinds(b).possible();
        if let (true, Some(x), Some(y)) = (self.is_numeric(), self.integers(a), self.integers(b)) {
            common.set(Kinds::INTEGER, self.integers.narrow(x, Relation::Equal, y).is_some());
        }
        common.intersects(!NAMED | self.vague(a) | self.vague(b))
            || self.literals(a).iter().any(|literal| self.literals(b).contains(literal))
    }

    fn must_be_same(&self, equivalence: Equivalence, a: Value, b: Value) -> bool {
        if a != b {
            return false;
        }
        match self.enumerate(a).as_deref() {
            Some([Literal::String(_)]) => equivalence == Equivalence::Equal,
            Some([Literal::Number(Number::Int(n))]) if n.unsigned_abs() < 1 << 24 => true,
            Some([Literal::Number(_)]) => equivalence != Equivalence::Eq,
            Some([_]) => true,
            _ => false,
        }
    }
}
