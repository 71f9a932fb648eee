//! What primitives do to exact integers and to lengths, beyond the kinds that their rows give.
//!
//! A primitive without a rule may give any integer. A rule speaks only of calls that succeed.

use std::sync::LazyLock;

use cranelift_entity::SecondaryMap;

use super::MAX_JULIA_LENGTH;
use crate::ir::{PrimitiveId, Relation};

/// An operation on two unbounded integers. Every integer primitive of either language is made of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// `a + b`.
    Add,
    /// `a - b`.
    Subtract,
    /// `a * b`.
    Multiply,
    /// `a / b`, rounded towards zero. Like the next three, it has no result where `b` is zero.
    Quotient,
    /// What is left by `Quotient`. It has the sign of `a`.
    Remainder,
    /// `a / b`, rounded down.
    FloorQuotient,
    /// What is left by `FloorQuotient`. It has the sign of `b`.
    Modulo,
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// Bitwise and, in two's complement.
    And,
    /// Bitwise or.
    Or,
    /// Bitwise exclusive or.
    Xor,
    /// `a` times 2 to the power `b`, rounded down.
    Shift,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// Combines the arguments from left to right. A lone argument of `-` is negated.
    Fold(Operation),
    /// As `Fold`, on 64 bits.
    Wrapping(Operation),
    /// Adds a constant.
    Offset(i64),
    /// Gives an integer back as it is.
    Same,
    Not,
    Magnitude,
    WrappingMagnitude,
    WrappingShiftRight,
    Square,
    Power,
    /// Gives something from zero up to its argument, which is left out.
    Below,
    /// Gives a number that is not negative.
    Natural,
    Between(i64, i64),
    /// Whether each argument relates so to the next.
    Compare(Relation),
    CompareWithZero(Relation),
    /// Whether halving leaves this.
    Parity(i64),
    /// The length of a string or a bytevector.
    Length,
    /// Reads or writes a string or a bytevector, at the index that is its second argument.
    Element,
    /// Takes a sequence, and perhaps a start and an end, and gives that part of it.
    Slice,
    /// Gives a sequence as long as its first argument says.
    Make,
    /// Gives a sequence of its arguments.
    Gather,
    Append,
}

const RULES: &[(Rule, &[&str])] = {
    use Operation::*;
    use Rule::*;
    &[
        (Fold(Add), &["+"]),
        (Fold(Subtract), &["-"]),
        (Fold(Multiply), &["*"]),
        (Fold(Quotient), &["quotient", "truncate-quotient"]),
        (Fold(Remainder), &["remainder", "truncate-remainder"]),
        (Fold(FloorQuotient), &["floor-quotient"]),
        (Fold(Modulo), &["modulo", "floor-remainder"]),
        (Fold(Min), &["min", "%min_int"]),
        (Fold(Max), &["max", "%max_int"]),
        (Fold(And), &["bitwise-and", "%and_int"]),
        (Fold(Or), &["bitwise-ior", "bitwise-or", "%or_int"]),
        (Fold(Xor), &["bitwise-xor", "%xor_int"]),
        (Fold(Shift), &["arithmetic-shift"]),
        (Wrapping(Add), &["%add_int"]),
        (Wrapping(Subtract), &["%sub_int", "%neg_int"]),
        (Wrapping(Multiply), &["%mul_int"]),
        (Wrapping(Quotient), &["%div_int"]),
        (Wrapping(Remainder), &["%rem_int"]),
        (Wrapping(FloorQuotient), &["%fld_int"]),
        (Wrapping(Modulo), &["%mod_int"]),
        (Wrapping(Shift), &["%shl_int"]),
        (WrappingShiftRight, &["%shr_int"]),
        (WrappingMagnitude, &["%abs_int"]),
        (Offset(1), &["add1", "1+"]),
        (Offset(-1), &["sub1", "1-", "-1+"]),
        (Same, &["floor", "ceiling", "round", "truncate", "numerator", "real-part"]),
        (Same, &["exact", "inexact->exact", "%to_integer"]),
        (Not, &["bitwise-not", "%not_int"]),
        (Magnitude, &["abs", "magnitude"]),
        (Square, &["square"]),
        (Power, &["expt"]),
        (Below, &["random"]),
        (Natural, &["gcd", "lcm", "sqrt", "%integer-sqrt", "%count_ones", "%bit_length"]),
        (Between(0, MAX_JULIA_LENGTH), &["%byte_count", "%char_count", "%last_index"]),
        (Between(0, 9), &["digit-value"]),
        (Between(0, 255), &["read-u8", "peek-u8", "%byte_at"]),
        (Between(0, char::MAX as i64), &["char->integer"]),
        (Compare(Relation::Less), &["<"]),
        (Compare(Relation::AtMost), &["<="]),
        (Compare(Relation::Equal), &["="]),
        (Compare(Relation::Unequal), &["%ne_int", "%ne_float"]),
        (Compare(Relation::AtLeast), &[">="]),
        (Compare(Relation::Greater), &[">"]),
        (CompareWithZero(Relation::Less), &["negative?"]),
        (CompareWithZero(Relation::Equal), &["zero?"]),
        (CompareWithZero(Relation::Greater), &["positive?"]),
        (Parity(0), &["even?"]),
        (Parity(1), &["odd?"]),
        (Length, &["string-length", "bytevector-length"]),
        (Element, &["string-ref", "string-set!", "bytevector-u8-ref", "bytevector-u8-set!"]),
        (Slice, &["substring", "string-copy", "bytevector-copy"]),
        (Make, &["make-string", "make-bytevector"]),
        (Gather, &["string", "bytevector"]),
        (Append, &["string-append", "bytevector-append"]),
    ]
};

pub fn rule(primitive: PrimitiveId) -> Option<Rule> {
    static BY_ID: LazyLock<SecondaryMap<PrimitiveId, Option<Rule>>> = LazyLock::new(|| {
        let mut by_id = SecondaryMap::new();
        for &(rule, names) in RULES {
            names.iter().filter_map(|name| super::find(name)).for_each(|id| by_id[id] = Some(rule));
        }
        by_id
    });
    BY_ID[primitive]
}

impl Operation {
    /// Every operation.
    pub const ALL: &[Self] = {
        use Operation::*;
        &[Add, Subtract, Multiply, Quotient, Remainder, FloorQuotient, Modulo, Min, Max, And, Or, Xor, Shift]
    };

    /// The real result. There is none for a division by zero, and none is given for a shift left by more than 64.
    pub fn evaluate(self, a: i64, b: i64) -> Option<i128> {
        let (a, b) = (i128::from(a), i128::from(b));
        Some(match self {
            Self::Quotient | Self::Remainder | Self::FloorQuotient | Self::Modulo if b == 0 => return None,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Quotient => a / b,
            Self::Remainder => a % b,
            Self::FloorQuotient => num_integer::div_floor(a, b),
            Self::Modulo => num_integer::mod_floor(a, b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shift if b < 0 => a >> (-b).min(64),
            Self::Shift => (b <= 64).then(|| a << b)?,
        })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_rule_names_a_primitive() {
        for name in super::RULES.iter().flat_map(|(_, names)| *names) {
            assert!(crate::primitives::find(name).is_some(), "{name}");
        }
    }
}
