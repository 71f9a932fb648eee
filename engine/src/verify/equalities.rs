//! Holds the equalities that environment analysis claims against a real run.

use cranelift_entity::SecondaryMap;

use super::Miss;
use crate::bindings::{Claim, Claims};
use crate::concrete::{Scene, Value};
use crate::ir::{Atom, Code, Point, Var};

pub struct Equalities<'a> {
    claims: &'a Claims,
    /// What was last put in each variable, in whichever of its bindings.
    latest: SecondaryMap<Var, Option<Value>>,
    pub checked: u64,
}

impl<'a> Equalities<'a> {
    pub fn new(claims: &'a Claims) -> Self {
        Self { claims, latest: SecondaryMap::new(), checked: 0 }
    }

    #[inline]
    pub fn bound(&mut self, var: Var, value: Value) {
        self.latest[var] = Some(value);
    }

    /// The first claim about a point that is false now.
    #[inline]
    pub fn check(&mut self, point: Point, scene: &Scene, code: &Code) -> Option<Miss> {
        let claims = &self.claims.before[point];
        self.checked += claims.len() as u64;
        claims.iter().find(|&&claim| !self.holds(claim, scene, code)).map(|&claim| miss(claim, point, scene, code))
    }

    /// An instruction that reads an undefined variable fails, so nothing is claimed of one.
    fn holds(&self, claim: Claim, scene: &Scene, code: &Code) -> bool {
        let are_same = |one, other| one == other || scene.heap.eqv(one, other);
        let value = scene.contents(subject(claim), code);
        match (claim, value) {
            (_, Value::Undefined) => true,
            (Claim::Equal(_, other), _) => are_same(value, scene.contents(other, code)),
            (Claim::Latest(_, home), _) => self.latest[home].is_some_and(|latest| are_same(value, latest)),
            (Claim::Calls(_, function), Value::Closure(closure)) => scene.heap[closure].function == function,
            (Claim::Captures { index, here, .. }, Value::Closure(closure)) => {
                scene.heap[closure].captures.get(index).is_some_and(|&held| are_same(held, scene.home(here, code)))
            }
            _ => false,
        }
    }
}

fn subject(claim: Claim) -> Atom {
    let (Claim::Equal(atom, _) | Claim::Calls(atom, _) | Claim::Captures { callee: atom, .. } | Claim::Latest(atom, _)) =
        claim;
    atom
}

#[cold]
fn miss(claim: Claim, point: Point, scene: &Scene, code: &Code) -> Miss {
    let name = |atom: Atom| atom.var().and_then(|var| code.var_name(var)).unwrap_or("the callee");
    let predicted = match claim {
        Claim::Equal(_, other) => format!("the value of {}", name(other)),
        Claim::Calls(_, function) => format!("a closure of {}", code.function_name(function)),
        Claim::Captures { here, .. } => format!("a closure over the same {}", name(here)),
        Claim::Latest(..) => "the value of its latest binding".to_owned(),
    };
    let actual = scene.heap.brief(scene.contents(subject(claim), code), code);
    let at = code.sources.position(code.instructions[point].span);
    Miss { at, subject: name(subject(claim)).to_owned(), actual, predicted }
}
