//! What the comparisons of numbers in a program show, for both languages.
//!
//! Only numeric domains can use that, so the front ends leave it out of the IR, and [`narrowed`] puts it into a copy.

mod rename;
mod writes;

use smallvec::SmallVec;

pub use rename::narrowed;
pub use writes::Writes;

use crate::ir::{Atom, Body, Code, Constant, Destination, Method, Op, Point, PrimitiveId, Query, Relation, Storage};
use crate::primitives::{self, Rule};
use crate::types::TypeId;

/// That one operand of a comparison relates so to another. `None` stands for zero.
#[derive(Clone, Copy)]
pub struct Fact {
    pub left: Atom,
    pub relation: Relation,
    pub right: Option<Atom>,
    /// It is known only because its opposite is false, which it also is of a NaN.
    pub is_denial: bool,
}

/// What is known of the operands of the call just before a branch, if its test has this truth.
fn facts(code: &Code, branch: Point, truth: bool) -> SmallVec<[Fact; 2]> {
    tested(code, branch).map(|(rule, operands)| shown_by(rule, &operands, truth)).unwrap_or_default()
}

/// What is known of the operands of a primitive with this rule, if its result has this truth.
pub fn shown_by(rule: Rule, operands: &[Atom], truth: bool) -> SmallVec<[Fact; 2]> {
    let fact = |left, relation: Relation, right| Fact {
        left,
        relation: if truth { relation } else { relation.opposite() },
        right,
        is_denial: !truth,
    };
    match (rule, operands) {
        (Rule::CompareWithZero(relation), &[only]) => [fact(only, relation, None)][..].into(),
        (Rule::Compare(relation), chain) if truth || chain.len() == 2 => {
            chain.windows(2).map(|pair| fact(pair[0], relation, Some(pair[1]))).collect()
        }
        _ => SmallVec::new(),
    }
}

/// The primitive that a call runs if its arguments are exact integers.
fn primitive_on_integers(code: &Code, callee: Atom, arguments: usize) -> Option<PrimitiveId> {
    let Atom::Constant(constant) = callee else { return None };
    let Constant::Instance(function) = code.constants[constant] else { return code.primitive(callee) };
    let types = std::iter::once(function).chain(std::iter::repeat_n(TypeId::INT, arguments)).collect();
    // A method of Base that wins in the last world has won in every one.
    let resolution = code.dispatch(&Query { types, repeats: false, keywords: None, world: code.methods.last_world() });
    let [chosen] = &resolution.matches[..] else { return None };
    match code.methods.all[chosen.method] {
        Method { body: Body::Primitive(primitive), in_library: true, .. } => Some(primitive),
        _ => None,
    }
}

/// The rule and the operands of the call whose result a branch tests, if nothing comes between the two.
fn tested(code: &Code, branch: Point) -> Option<(Rule, SmallVec<[Atom; 3]>)> {
    let Op::Branch { test, .. } = &code.instructions[branch].op else { return None };
    let call = branch.previous()?;
    let Op::Call { callee, arguments, result: Destination::Var(result @ Atom::Local(var)) } =
        &code.instructions[call].op
    else {
        return None;
    };
    if *result != test.atom || code.vars[*var].storage != Storage::Plain {
        return None;
    }
    let rule = primitives::rule(primitive_on_integers(code, callee.atom, arguments.len())?)?;
    Some((rule, arguments.iter().map(|operand| operand.atom).collect()))
}
