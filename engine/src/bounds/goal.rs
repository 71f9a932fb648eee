//! Linear sums of integers, and what is to be proved of them.

use smallvec::{SmallVec, smallvec};

use super::place::Name;
use super::ranges::Term;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Summand {
    pub term: Term,
    pub factor: i64,
    /// Whether the term may be taken for an exact integer. If not, a goal claims that it is one.
    pub is_integer: bool,
}

/// The summands are sorted, and have different terms. One with the factor zero is kept only for its claim.
#[derive(Clone, PartialEq, Eq)]
pub struct Sum {
    pub summands: SmallVec<[Summand; 3]>,
    pub constant: i128,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// The sum is an exact integer, and is not negative.
    Natural,
    /// The sum is not zero, whatever kinds of number its terms are.
    NonZero,
    /// Control never gets here. The sum is -1.
    Absurd,
}

/// A claim about the runs in which each term of a sum has a value. It says nothing of the others.
#[derive(Clone)]
pub struct Goal {
    pub sum: Sum,
    pub claim: Claim,
    /// It need only hold where this variable has this truth, because a branch on it comes later.
    pub given: Option<(Name, bool)>,
}

impl Summand {
    fn is_idle(self) -> bool {
        self.factor == 0 && self.is_integer
    }
}

impl Sum {
    pub fn of(constant: i128) -> Self {
        Self { summands: SmallVec::new(), constant }
    }

    pub fn of_term(term: Term, is_integer: bool) -> Self {
        Self { summands: smallvec![Summand { term, factor: 1, is_integer }], constant: 0 }
    }

    /// Its value, if it has no terms.
    pub fn fixed(&self) -> Option<i128> {
        self.summands.is_empty().then_some(self.constant)
    }

    pub fn summand(&self, term: Term) -> Option<Summand> {
        self.summands.iter().copied().find(|summand| summand.term == term)
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.summands.iter().map(|summand| summand.term)
    }

    pub fn offset(&self, by: i128) -> Self {
        Self { summands: self.summands.clone(), constant: self.constant + by }
    }

    /// The same sum, where all its terms are taken for exact integers.
    pub fn assumed(mut self) -> Self {
        self.summands.iter_mut().for_each(|summand| summand.is_integer = true);
        self.summands.retain(|summand| !summand.is_idle());
        self
    }

    pub fn times(&self, factor: i64) -> Self {
        Self::of(0).plus(factor, self)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.clone().plus(-1, other)
    }

    /// Adds a multiple of another sum.
    pub fn plus(mut self, factor: i64, other: &Self) -> Self {
        self.constant += i128::from(factor) * other.constant;
        for summand in &other.summands {
            let more = Summand { factor: factor * summand.factor, ..*summand };
            match self.summands.binary_search_by_key(&more.term, |own| own.term) {
                Ok(index) => {
                    self.summands[index].factor += more.factor;
                    self.summands[index].is_integer |= more.is_integer;
                    if self.summands[index].is_idle() {
                        self.summands.remove(index);
                    }
                }
                Err(_) if more.is_idle() => {}
                Err(index) => self.summands.insert(index, more),
            }
        }
        self
    }

    pub fn without(&self, term: Term) -> Self {
        let summands = self.summands.iter().copied().filter(|summand| summand.term != term).collect();
        Self { summands, constant: self.constant }
    }

    /// The smallest sum that is negative for just the same integers.
    pub fn reduced(mut self) -> Self {
        let divisor = self.summands.iter().fold(0, |divisor, summand| num_integer::gcd(divisor, summand.factor));
        if divisor > 1 {
            self.summands.iter_mut().for_each(|summand| summand.factor /= divisor);
            self.constant = self.constant.div_euclid(divisor.into());
        }
        self
    }
}

impl Goal {
    pub fn natural(sum: Sum) -> Self {
        Self { sum, claim: Claim::Natural, given: None }
    }

    pub fn non_zero(sum: Sum) -> Self {
        Self { sum, claim: Claim::NonZero, given: None }
    }

    pub fn absurd() -> Self {
        Self { sum: Sum::of(-1), claim: Claim::Absurd, given: None }
    }

    pub fn about(&self, sum: Sum) -> Self {
        Self { sum, claim: self.claim, given: self.given }
    }

    /// The goal with a sum in place of one of its terms.
    pub fn with(&self, summand: Summand, value: &Sum) -> Self {
        self.about(self.sum.without(summand.term).plus(summand.factor, value))
    }

    /// Whether it differs from another in nothing but a constant that is no greater.
    pub fn is_no_easier_than(&self, other: &Self) -> bool {
        (self.claim, self.given, &self.sum.summands) == (other.claim, other.given, &other.sum.summands)
            && self.sum.constant <= other.sum.constant
    }
}
