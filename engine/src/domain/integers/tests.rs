//! One suite for every domain of integers and for their products: the laws of a join, that widening ends, and that
//! each transfer function covers what really happens.
//!
//! A set is grown at random together with some of its members, and each operation is done to both. `ABSDB_SEEDS` says
//! how many seeds to try.

#[path = "../../../examples/parity.rs"]
#[expect(dead_code, reason = "only its domains are used")]
#[expect(clippy::field_reassign_with_default, reason = "outside this crate there is no other way")]
mod example;

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{IntegerDomain, IntegerSet, Integers, Interval};
use crate::concrete;
use crate::domain::{Domain, Value, Values};
use crate::ir::{Kinds, Literal, Relation};
use crate::number::Number;
use crate::primitives::{self, Operation};
use example::{Hasty, Parity};

const RELATIONS: [Relation; 6] = {
    use Relation::*;
    [Less, AtMost, Equal, Unequal, AtLeast, Greater]
};
const SAMPLES: usize = 16;

/// A set, and some of its members.
#[derive(Clone)]
struct Sample {
    set: IntegerSet,
    members: Vec<BigInt>,
}

struct Trial {
    domain: Domain,
    table: Integers,
    random: Rng,
    samples: Vec<Sample>,
}

/// Those in which a join is the least upper bound. The others choose which parts to merge.
fn lattices() -> Vec<Domain> {
    let named = ["sign", "interval", "set:1", "set:3", "interval+set:3", "sign+interval", "sign+set:2"];
    let named = named.map(|name| name.parse::<Domain>().unwrap());
    named.into_iter().chain([Domain::Kinds, named[1], named[4]].map(Domain::with::<Parity>)).collect()
}

fn domains() -> Vec<Domain> {
    let named = ["set:2:interval", "set:4:interval+sign", "set:2:sign"].map(|name| name.parse::<Domain>().unwrap());
    lattices().into_iter().chain(named).chain([named[0].with_set_of::<Parity>(2)]).collect()
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("ABSDB_SEEDS").map_or(2, |count| count.parse().expect("ABSDB_SEEDS is a number"))
}

fn trials(domains: Vec<Domain>) -> impl Iterator<Item = Trial> {
    domains.into_iter().flat_map(|domain| seeds().map(move |seed| Trial::new(domain, seed)))
}

/// Most are small, and the others lie where 64 bits run out.
fn any_integer(random: &mut Rng) -> i64 {
    match random.u8(..10) {
        0 => i64::MAX - random.i64(0..2),
        1 => i64::MIN + random.i64(0..2),
        2 => random.i64(..) >> random.u8(..64),
        3 => random.i64(-70..70),
        _ => random.i64(-4..7),
    }
}

/// It is written apart from [`Operation::evaluate`], which the domains use.
fn real_result(a: &BigInt, operation: Operation, b: &BigInt) -> Option<BigInt> {
    let divisor = (!b.is_zero()).then_some(b);
    Some(match operation {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        Operation::Quotient => a / divisor?,
        Operation::Remainder => a % divisor?,
        Operation::FloorQuotient => a.div_floor(divisor?),
        Operation::Modulo => a.mod_floor(divisor?),
        Operation::Min => a.min(b).clone(),
        Operation::Max => a.max(b).clone(),
        Operation::And => a & b,
        Operation::Or => a | b,
        Operation::Xor => a ^ b,
        Operation::Shift if b.is_negative() => a >> b.abs().to_u32().unwrap_or(u32::MAX),
        Operation::Shift => a << b.to_u8()?,
    })
}

fn wrapped(n: &BigInt) -> BigInt {
    BigInt::from((n & BigInt::from(u64::MAX)).to_u64().unwrap().cast_signed())
}

fn relates(a: &BigInt, relation: Relation, b: &BigInt) -> bool {
    match relation {
        Relation::Less => a < b,
        Relation::AtMost => a <= b,
        Relation::Equal => a == b,
        Relation::Unequal => a != b,
        Relation::AtLeast => a >= b,
        Relation::Greater => a > b,
    }
}

fn pairs<'a>(a: &'a Sample, b: &'a Sample) -> impl Iterator<Item = (&'a BigInt, &'a BigInt)> {
    a.members.iter().flat_map(|x| b.members.iter().map(move |y| (x, y)))
}

impl Trial {
    fn new(domain: Domain, seed: u64) -> Self {
        let (table, random) = (Integers::new(domain.factors()), Rng::with_seed(seed));
        let mut trial = Self { domain, table, random, samples: Vec::new() };
        while trial.samples.len() < SAMPLES {
            let sample = trial.any_sample();
            trial.samples.extend(sample);
        }
        trial
    }

    fn any_sample(&mut self) -> Option<Sample> {
        let [m, n] = [(); 2].map(|()| any_integer(&mut self.random));
        let earlier = [(); 2].map(|()| self.random.choice(&self.samples).cloned());
        let (set, mut members): (_, Vec<BigInt>) = match (self.random.u8(..7), earlier) {
            (0, _) => {
                let (low, high) = (self.random.bool().then_some(m.min(n)), self.random.bool().then_some(m.max(n)));
                let beyond =
                    [(low, -1), (high, 1)].map(|(bound, sign)| bound.is_none().then(|| BigInt::from(sign) << 70));
                let members = [m, n, m.midpoint(n)].map(BigInt::from).into_iter().chain(beyond.into_iter().flatten());
                (self.table.between(Interval::new(low, high)?), members.collect())
            }
            (1..=3, [Some(a), Some(b)]) => (self.table.join(a.set, b.set), [a.members, b.members].concat()),
            (4, [Some(a), Some(b)]) => {
                let operation = *self.random.choice(Operation::ALL)?;
                let members = pairs(&a, &b).filter_map(|(x, y)| real_result(x, operation, y)).collect();
                (self.table.transfer(a.set, operation, b.set)?, members)
            }
            _ => (self.table.constant(n), vec![n.into()]),
        };
        self.random.shuffle(&mut members);
        members.truncate(5);
        Some(Sample { set, members })
    }

    fn each_pair(&mut self, mut check: impl FnMut(&mut Self, &Sample, &Sample)) {
        let samples = self.samples.clone();
        samples.iter().for_each(|a| samples.iter().for_each(|b| check(self, a, b)));
    }

    fn has(&self, set: Option<IntegerSet>, n: &BigInt) -> bool {
        let bounds = n.to_i64().map_or(Interval::beyond(n.is_negative()), Interval::of);
        set.is_some_and(|set| {
            self.table.bounds(set).covers(bounds) && n.to_i64().is_none_or(|n| self.table.get(set).contains(n))
        })
    }

    #[track_caller]
    fn expect(&self, set: Option<IntegerSet>, n: &BigInt, operation: impl std::fmt::Debug, operands: [&Sample; 2]) {
        let shown = |set| self.table.get(set);
        let (domain, operands) = (self.domain, operands.map(|it| shown(it.set)));
        assert!(self.has(set, n), "{domain}: {operation:?} of {operands:?} is {:?}, which lacks {n}", set.map(shown));
    }

    fn check_transfers(&mut self) {
        self.each_pair(|trial, a, b| {
            for &operation in Operation::ALL {
                let (exact, short) =
                    (trial.table.transfer(a.set, operation, b.set), trial.table.wrapping(a.set, operation, b.set));
                for (x, y) in pairs(a, b) {
                    let Some(result) = real_result(x, operation, y) else { continue };
                    trial.expect(exact, &result, operation, [a, b]);
                    if wrapped(x) == *x && wrapped(y) == *y {
                        trial.expect(short, &wrapped(&result), ("wrapping", operation), [a, b]);
                    }
                }
            }
        });
    }
}

#[test]
fn a_join_covers_and_absorbs_its_operands() {
    for mut trial in trials(domains()) {
        trial.each_pair(|trial, a, b| {
            let both = trial.table.join(a.set, b.set);
            a.members.iter().chain(&b.members).for_each(|n| trial.expect(Some(both), n, "the join", [a, b]));
            for operand in [a.set, b.set] {
                assert!(trial.table.join(both, operand) == both, "{}: {:?}", trial.domain, trial.table.get(both));
            }
        });
    }
}

#[test]
fn a_join_is_commutative_and_associative() {
    for mut trial in trials(lattices()) {
        trial.each_pair(|Trial { domain, table, samples, .. }, a, b| {
            let ab = table.join(a.set, b.set);
            assert!(ab == table.join(b.set, a.set), "{domain}: {:?}", table.get(ab));
            for c in samples {
                let bc = table.join(b.set, c.set);
                assert!(table.join(ab, c.set) == table.join(a.set, bc), "{domain}: {:?}", table.get(ab));
            }
        });
    }
}

#[test]
fn transfer_functions_cover_the_real_results() {
    trials(domains()).for_each(|mut trial| trial.check_transfers());
}

#[test]
#[should_panic(expected = "Quotient of")]
fn the_suite_finds_a_wrong_transfer_function() {
    Trial::new(Domain::Kinds.with::<Hasty>(), 0).check_transfers();
}

#[test]
fn narrowing_keeps_the_members_that_pass() {
    for mut trial in trials(domains()) {
        trial.each_pair(|trial, a, b| {
            for relation in RELATIONS {
                let narrowed = trial.table.narrow(a.set, relation, b.set);
                let passing = pairs(a, b).filter(|(x, y)| relates(x, relation, y));
                passing.for_each(|(x, _)| trial.expect(narrowed, x, relation, [a, b]));
            }
        });
    }
}

/// An opponent keeps adding an integer that the set lacks: one next to the last that it added, if it can.
#[test]
fn widening_covers_and_ends() {
    const THRESHOLDS: [i64; 5] = [-10, -1, 0, 9, 100];
    for mut trial in trials(domains()) {
        for Sample { mut set, mut members } in trial.samples.clone() {
            let (mut last, mut growths) = (any_integer(&mut trial.random), 0);
            loop {
                let near = [1, -1, 2, -2].map(|step| last.saturating_add(step));
                let mut candidates = near.into_iter().chain((0..50).map(|_| any_integer(&mut trial.random)));
                let Some(new) = candidates.find(|&n| !trial.table.get(set).contains(n)) else { break };
                let added = trial.table.constant(new);
                let joined = trial.table.join(set, added);
                let bounds = trial.table.bounds(joined);
                let low = THRESHOLDS.into_iter().rfind(|&n| Some(n) <= bounds.low());
                let high = THRESHOLDS.into_iter().find(|&n| bounds.high().is_some_and(|high| high <= n));
                set = trial.table.widen(joined, set, Interval::new(low, high).unwrap());
                members.push(new.into());
                (last, growths) = (new, growths + 1);
                let shown = trial.table.get(set);
                assert!(members.iter().all(|n| trial.has(Some(set), n)), "{}: {shown:?} of {members:?}", trial.domain);
                assert!(growths < 60, "{}: {shown:?} still grows", trial.domain);
            }
        }
    }
}

#[test]
fn factors_sharpen_each_other() {
    let mut table = Integers::new("interval+set:3".parse::<Domain>().unwrap().factors());
    let few = [1, 2, 5].map(|n| Some(table.constant(n)));
    let few = table.join_all(few).unwrap();
    let clipped = table.within(few, Interval::new(Some(0), Some(3)).unwrap()).unwrap();
    assert_eq!(table.get(clipped).get(), Interval::new(Some(1), Some(2)));
    assert_eq!(table.get(clipped).members().unwrap()[..], [1, 2]);
    let short = table.between(Interval::new(Some(0), Some(2)).unwrap());
    assert_eq!(table.get(short).members().unwrap()[..], [0, 1, 2]);
}

/// A real number, and a value that has it among others.
fn any_argument(values: &mut Values, random: &mut Rng) -> (Literal, Value) {
    let small = |random: &mut Rng| random.i64(-9..10);
    let n = if random.bool() { small(random) } else { any_integer(random) };
    let [below, above] = [(); 2].map(|()| (random.u8(..4) > 0).then(|| random.i64(0..4)));
    let bounds = Interval::new(below.map(|by| n.saturating_sub(by)), above.map(|by| n.saturating_add(by))).unwrap();
    let Some(fractions) =
        (random.u8(..4) == 0).then_some(["0.0", "-0.0", "0.5", "2.0", "-3.0", "1/3", "-5/2", "+nan.0"])
    else {
        return (Literal::Number(Number::Int(n)), values.of_bounds(bounds));
    };
    let literals = [(); 5].map(|()| Literal::Number(Number::parse(random.choice(fractions).unwrap(), 10).unwrap()));
    let each: Vec<_> = literals.iter().map(|literal| values.of_literal(literal)).collect();
    (literals[0].clone(), each.into_iter().reduce(|a, b| values.join(a, b)).unwrap())
}

#[test]
fn every_primitive_on_numbers_covers_its_real_result() {
    for (domain, seed) in domains().into_iter().flat_map(|domain| seeds().map(move |seed| (domain, seed))) {
        let (mut values, mut random) = (Values::new(domain, true), Rng::with_seed(seed));
        for (id, row) in primitives::all().filter(|(_, row)| row.pure) {
            for count in (1..=3).cycle().take(18).filter(|&count| row.accepts(count)) {
                let (real, held): (Vec<_>, Vec<_>) = (0..count).map(|_| any_argument(&mut values, &mut random)).unzip();
                if real.iter().enumerate().any(|(place, literal)| !row.parameter(place).contains(literal.kind())) {
                    continue;
                }
                let held: Vec<_> = (0..count).map(|place| values.restrict(held[place], row.parameter(place))).collect();
                let outcome = values.apply(id, &held, false);
                let is_covered = match concrete::fold(id, &real.iter().collect::<Vec<_>>()) {
                    Some(Ok(result)) => is_among(&values, &result, outcome.value),
                    Some(Err(failure)) => outcome.hazards.iter().any(|hazard| hazard.failure() == failure),
                    None => true,
                };
                assert!(is_covered, "{domain}: {} of {real:?}", row.name);
            }
        }
    }
}

fn is_among(values: &Values, literal: &Literal, value: Value) -> bool {
    let is_admitted = if let Literal::Number(number) = literal { values.admits(value, number) } else { true };
    let whole = values.vague(value) | (values.kinds(value) & Kinds::UNIT);
    (whole.contains(literal.kind()) && is_admitted) || values.literals(value).contains(&literal)
}
