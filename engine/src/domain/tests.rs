//! The laws that the solvers rely on, for every domain.

use cranelift_entity::EntityRef;

use super::{Domain, Group, ObjectId, Value, Values};
use crate::ir::{Kinds, Literal};
use crate::number::Number;
use crate::primitives;
use crate::source::Symbol;

/// Some small values, and the joins of some pairs of them.
fn samples(domain: Domain) -> (Values, Vec<Value>) {
    let mut values = Values::new(domain, true);
    let numbers = ["0", "1", "-3", "4", "1/4", "0.0", "2.5", "-4.0", "+inf.0", "1+2i"];
    let numbers = numbers.map(|text| Literal::Number(Number::parse(text, 10).expect("a number")));
    let others = [Literal::Char('a'), Literal::String("ab".into()), Literal::Symbol(Symbol::new(0)), Literal::Null];
    let mut all: Vec<_> = numbers.iter().chain(&others).map(|literal| values.of_literal(literal)).collect();
    all.extend([Kinds::INTEGER, Kinds::REAL, Kinds::FALSE, Kinds::ANY].map(|kinds| values.of_kinds(kinds)));
    all.extend([Group::Pair, Group::Closure].map(|group| values.of_object(group, ObjectId::new(100 * group as usize))));
    for index in 0..all.len() {
        all.push(values.join(all[index], all[index * 7 % 11]));
    }
    (values, all)
}

fn domains() -> impl Iterator<Item = Domain> {
    Domain::choices().into_iter().map(|(name, _)| name.parse().expect("a listed domain"))
}

fn is_within(values: &mut Values, small: Value, large: Value) -> bool {
    values.join(small, large) == large
}

/// Those whose fixpoint does not depend on the order of steps. The laws of the others are in `integers::tests`.
fn finite_domains() -> impl Iterator<Item = Domain> {
    domains().filter(|domain| !domain.is_numeric())
}

#[test]
fn join_is_commutative_and_associative() {
    for (mut values, all) in domains().map(samples) {
        // Which parts of a full disjunction are merged depends on which came first.
        let merges_parts = values.domain.to_string() == "set:2:interval";
        for (&a, &b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            let ab = values.join(a, b);
            assert_eq!(ab, values.join(b, a));
            assert!(is_within(&mut values, a, ab));
            for &c in all.iter().filter(|_| !merges_parts) {
                let bc = values.join(b, c);
                assert_eq!(values.join(ab, c), values.join(a, bc));
            }
        }
    }
}

#[test]
fn restriction_is_monotone() {
    for (mut values, all) in domains().map(samples) {
        for (&a, &b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            let ab = values.join(a, b);
            for kinds in [Kinds::NUMBER, !Kinds::INTEGER, Kinds::PAIR, !Kinds::FALSE] {
                let [small, large] = [a, ab].map(|value| values.restrict(value, kinds));
                assert!(is_within(&mut values, small, large));
            }
            for is in [true, false] {
                let one = Literal::Number(Number::Int(1));
                let [small, large] = [a, ab].map(|value| values.restrict_to_literal(value, &one, is));
                assert!(is_within(&mut values, small, large));
            }
        }
    }
}

/// Were it not so, the result would depend on the order in which a solver finds values.
#[test]
fn every_primitive_is_monotone() {
    for (mut values, all) in finite_domains().map(samples) {
        for (id, row) in primitives::all() {
            for count in (1..=2).filter(|&count| row.accepts(count)) {
                let mut fitting = |index| {
                    let mut fitting: Vec<_> = all.iter().map(|&it| values.restrict(it, row.parameter(index))).collect();
                    fitting.retain(|value| !value.is_nothing());
                    fitting.sort_by_key(|value| value.index());
                    fitting.dedup();
                    fitting
                };
                let (firsts, seconds) = (fitting(0), fitting(count - 1));
                let cases: Vec<_> = firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| [a, b])).collect();
                for (index, small) in cases.iter().enumerate() {
                    let other = cases[index * 13 % cases.len()];
                    let large = [0, 1].map(|place| values.join(small[place], other[place]));
                    let [less, more] = [small, &large].map(|arguments| values.apply(id, &arguments[..count], false));
                    let shown = small.map(|value| format!("{:?} {:?}", values.kinds(value), values.literals(value)));
                    assert!(is_within(&mut values, less.value, more.value), "{} on {shown:?}", row.name);
                    let fails_too =
                        |hazard: &primitives::Hazard| more.hazards.iter().any(|it| it.failure() == hazard.failure());
                    assert!(less.hazards.iter().all(fails_too), "{} fails on {shown:?}", row.name);
                }
            }
        }
    }
}
