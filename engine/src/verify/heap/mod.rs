//! Holds the facts of shape analysis against the real heap.
//!
//! Before an instruction of the user's, each live variable must hold an object that is listed for it, and the aliases
//! must be as claimed. A census of all that is live then checks escapes, cells and generations. Both cost more than the
//! instruction does, so they are made as often as a fixed allowance for each instruction pays for.

mod births;
mod census;
mod holders;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Miss;
use crate::concrete::{Heap, Scene, Value};
use crate::ir::{Code, Point, Var};
use crate::machine::Machine;
use crate::shape::{Claims, Facts};
use births::Births;

/// How many instructions of a run are followed.
pub const INSTRUCTIONS_FOLLOWED: u32 = 4_000_000;

/// How many values each kind of check may look at: at first, and more for each instruction.
const FIRST_ALLOWANCE: i64 = 500_000;
const ALLOWANCE: i64 = 1;

pub struct HeapFacts<'a> {
    code: &'a Code,
    claims: Claims<'a>,
    births: Births,
    facts: FxHashMap<Point, Option<Rc<Facts>>>,
    /// What [`Claims::live`] has said.
    live: FxHashMap<(Point, bool), Vec<Var>>,
    /// What is left of the allowances.
    for_holders: i64,
    for_census: i64,
    /// How many times the heap has been checked.
    pub checked: u64,
}

/// What is at fault, what really happened, and what was predicted.
struct Wrong(String, String, String);

impl<'a> HeapFacts<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        Self {
            code: machine.program().code(),
            claims: Claims::of(machine),
            births: Births::default(),
            facts: FxHashMap::default(),
            live: FxHashMap::default(),
            for_holders: FIRST_ALLOWANCE,
            for_census: FIRST_ALLOWANCE,
            checked: 0,
        }
    }

    /// Whether the run has gone on for longer than it is followed.
    pub fn is_spent(&self) -> bool {
        self.births.now() >= INSTRUCTIONS_FOLLOWED
    }

    #[inline]
    pub fn bound(&mut self, value: Value, heap: &Heap) {
        if !self.is_spent() {
            self.births.meet(value, heap, self.code);
        }
    }

    pub fn collected(&mut self, heap: &Heap) {
        self.births.forget_dead(heap);
    }

    #[inline]
    pub fn check(&mut self, point: Point, scene: &Scene) -> Option<Miss> {
        if self.is_spent() {
            return None;
        }
        self.births.advance(point, scene, &self.claims, self.code);
        self.for_holders += ALLOWANCE;
        self.for_census += ALLOWANCE;
        let is_users = self.code.instructions.is_valid(point) && !self.code.function_at(point).in_library;
        if !is_users || self.for_holders.max(self.for_census) <= 0 {
            return None;
        }
        let (at, Wrong(subject, actual, predicted)) = self.look(point, scene).err()?;
        Some(Miss { at: self.code.sources.position(self.code.instructions[at].span), subject, actual, predicted })
    }

    fn look(&mut self, point: Point, scene: &Scene) -> Result<(), (Point, Wrong)> {
        self.checked += 1;
        let census = (self.for_census > 0).then(|| self.census(scene));
        if let Some(census) = &census {
            self.for_census -= census.cost as i64;
            self.check_lifetimes(census)?;
        }
        let facts = self.facts.entry(point).or_insert_with(|| self.claims.before(point).map(Rc::new)).clone();
        match facts {
            Some(facts) => {
                self.for_holders -= (1 + facts.holders.len() + facts.objects.len() + facts.pairs.len()) as i64;
                self.check_holders(&facts, scene, census.as_ref()).map_err(|wrong| (point, wrong))
            }
            None if self.claims.rules_out(point) => {
                Err((point, Wrong("this form".into(), "reached".into(), "that no heap gets here".into())))
            }
            None => {
                self.for_holders -= 1;
                Ok(())
            }
        }
    }
}
