//! The sets of integers that one analysis has met. They are interned, and each operation on them is worked out once.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Factor, IntegerDomain, Interval, Product};
use crate::ir::Relation;
use crate::number::Number;
use crate::primitives::Operation;

/// A set of integers that is not empty. The default has them all.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct IntegerSet(u32);

#[derive(Clone)]
pub struct Integers {
    /// With the bounds of each.
    all: IndexMap<Rc<Product>, Interval, FxBuildHasher>,
    answers: FxHashMap<Question, Option<IntegerSet>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Constant(i64),
    Within(IntegerSet, Option<i64>, Option<i64>),
    Join(IntegerSet, IntegerSet),
    Narrow(IntegerSet, Relation, IntegerSet),
    Transfer(IntegerSet, Operation, IntegerSet),
    Wrap(IntegerSet),
}

impl IntegerSet {
    pub const ALL: Self = Self(0);
}

impl Integers {
    pub fn new(factors: &[Factor]) -> Self {
        let mut integers = Self { all: IndexMap::default(), answers: FxHashMap::default() };
        integers.intern(Product::top(factors));
        integers
    }

    pub fn get(&self, set: IntegerSet) -> &Product {
        self.all.get_index(set.0 as usize).expect("ids come from this table").0
    }

    pub fn bounds(&self, set: IntegerSet) -> Interval {
        self.all[set.0 as usize]
    }

    /// Whether the set may have this exact integer. Of one beyond 64 bits, only the bounds can say.
    pub fn has(&self, set: IntegerSet, number: &Number) -> bool {
        match number {
            Number::Int(n) => set == IntegerSet::ALL || self.get(set).contains(*n),
            big => self.bounds(set).covers(Interval::beyond(big.real() < 0.0)),
        }
    }

    pub fn constant(&mut self, n: i64) -> IntegerSet {
        self.answer(Question::Constant(n), IntegerSet::ALL, |top, _| top.holding(&[n])).unwrap_or_default()
    }

    pub fn between(&mut self, bounds: Interval) -> IntegerSet {
        self.within(IntegerSet::ALL, bounds).unwrap_or_default()
    }

    pub fn within(&mut self, set: IntegerSet, bounds: Interval) -> Option<IntegerSet> {
        if bounds.covers(self.bounds(set)) {
            return Some(set);
        }
        self.answer(Question::Within(set, bounds.low(), bounds.high()), set, |it, _| it.within(bounds))
    }

    pub fn join(&mut self, a: IntegerSet, b: IntegerSet) -> IntegerSet {
        match (a, b) {
            _ if a == b => a,
            (IntegerSet::ALL, _) | (_, IntegerSet::ALL) => IntegerSet::ALL,
            _ => self.answer(Question::Join(a, b), a, |it, table| Some(it.join(table.get(b)))).unwrap_or_default(),
        }
    }

    /// The union of some sets, if there are any.
    pub fn join_all(&mut self, sets: impl IntoIterator<Item = Option<IntegerSet>>) -> Option<IntegerSet> {
        sets.into_iter().flatten().reduce(|a, b| self.join(a, b))
    }

    pub fn widen(&mut self, set: IntegerSet, older: IntegerSet, limits: Interval) -> IntegerSet {
        self.intern(self.get(set).widen(self.get(older), limits))
    }

    /// The members of `a` that relate so to some member of `b`.
    pub fn narrow(&mut self, a: IntegerSet, relation: Relation, b: IntegerSet) -> Option<IntegerSet> {
        if b == IntegerSet::ALL {
            return Some(a);
        }
        self.answer(Question::Narrow(a, relation, b), a, |it, table| it.narrow(relation, table.get(b)))
    }

    pub fn transfer(&mut self, a: IntegerSet, operation: Operation, b: IntegerSet) -> Option<IntegerSet> {
        self.answer(Question::Transfer(a, operation, b), a, |it, table| it.transfer(operation, table.get(b)))
    }

    /// An operation on 64-bit integers, whose result is wrapped to 64 bits.
    pub fn wrapping(&mut self, a: IntegerSet, operation: Operation, b: IntegerSet) -> Option<IntegerSet> {
        let exact = self.transfer(a, operation, b)?;
        let [short_a, short_b] = [a, b].map(|set| self.bounds(set).within(Interval::INT64).unwrap_or(Interval::INT64));
        if Interval::INT64.covers(short_a.transfer(operation, &short_b)?) {
            return Some(exact);
        }
        self.wrapping_each(a, operation, b).or_else(|| self.wrap(exact))
    }

    /// For operands whose members are named one by one.
    fn wrapping_each(&mut self, a: IntegerSet, operation: Operation, b: IntegerSet) -> Option<IntegerSet> {
        let (firsts, seconds) = self.get(a).members().zip(self.get(b).members())?;
        let results = firsts.iter().flat_map(|&x| seconds.iter().map(move |&y| operation.evaluate(x, y)));
        let results: Vec<_> = results.collect::<Option<_>>()?;
        let sets: Vec<_> = results.into_iter().map(|result| Some(self.constant(result as i64))).collect();
        self.join_all(sets)
    }

    pub fn wrap(&mut self, set: IntegerSet) -> Option<IntegerSet> {
        self.answer(Question::Wrap(set), set, |it, _| it.wrap())
    }

    /// `work` gets a copy of `subject`.
    fn answer(
        &mut self,
        question: Question,
        subject: IntegerSet,
        work: impl FnOnce(Product, &Self) -> Option<Product>,
    ) -> Option<IntegerSet> {
        if let Some(&known) = self.answers.get(&question) {
            return known;
        }
        let answer = work(self.get(subject).clone(), self).map(|product| self.intern(product));
        self.answers.insert(question, answer);
        answer
    }

    fn intern(&mut self, product: Product) -> IntegerSet {
        let index = self.all.get_index_of(&product).unwrap_or_else(|| {
            let bounds = product.bounds();
            self.all.insert_full(Rc::new(product), bounds).0
        });
        IntegerSet(index as u32)
    }
}
