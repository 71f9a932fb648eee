//! Domains from outside the crate: the manual's example works, and `verify` finds each sort of mistake in one.

#[path = "../examples/parity.rs"]
mod example;

use absdb_engine::domain::{IntegerDomain, Interval, Operation, Product};
use absdb_engine::{Domain, Input, Machine, MemoryHost, Program, Settings, Source};
use example::Parity;

const NONE: u8 = 0;
const JOIN: u8 = 1;
const TRANSFER: u8 = 2;
const WRAP: u8 = 3;
const NARROWING: u8 = 4;
const REDUCTION: u8 = 5;

/// Parity, with a mistake in one method.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Flawed<const FLAW: u8>(Parity);

impl<const FLAW: u8> IntegerDomain for Flawed<FLAW> {
    const NAME: &'static str = "flawed";

    fn top() -> Self {
        Self(Parity::top())
    }

    fn of(n: i64) -> Self {
        Self(Parity::of(n))
    }

    fn contains(&self, n: i64) -> bool {
        self.0.contains(n)
    }

    fn join(&self, other: &Self) -> Self {
        if FLAW == JOIN { self.clone() } else { Self(self.0.join(&other.0)) }
    }

    fn transfer(&self, operation: Operation, other: &Self) -> Option<Self> {
        let operation = if FLAW == TRANSFER && operation == Operation::Multiply { Operation::Add } else { operation };
        self.0.transfer(operation, &other.0).map(Self)
    }

    fn wrap(&self) -> Self {
        if FLAW == WRAP { Self::of(1) } else { self.clone() }
    }

    fn within(&self, bounds: Interval) -> Option<Self> {
        Some(bounds.high().filter(|_| FLAW == NARROWING).map_or(self.clone(), Self::of))
    }

    fn reduce(product: &mut Product) -> Option<()> {
        let raises = FLAW == REDUCTION && product.get::<Self>()? == Self::of(0);
        product.refine(|it: &Interval| Interval::new(it.low().map(|low| low + i64::from(raises)), it.high()))
    }
}

const SCHEME: (&str, &str) = (
    "sums.scm",
    "(let ((n (length (iota 3)))) (when (< n 5) (display n)))
     (do ((i 0 (+ i 1)) (even 0 (+ even 2))) ((> i 20)) (display (* even 3)))",
);
const JULIA: (&str, &str) = ("wraps.jl", "doubled = (typemax(Int) - length(readline())) * 2");

fn miss<const FLAW: u8>((path, text): (&str, &str)) -> Option<String> {
    let program = Program::load(Input::new(vec![Source::new(path, text)]), &mut |path| std::fs::read(path)).unwrap();
    let mut settings = Settings::default();
    settings.domain = Domain::Kinds.with::<Interval>().with::<Flawed<FLAW>>();
    let mut machine = Machine::new(&program, &settings).unwrap();
    assert!(machine.run(100_000));
    machine.verify(&mut MemoryHost::default()).unwrap().miss.map(|miss| miss.to_string())
}

#[test]
fn verify_finds_each_sort_of_mistake() {
    assert_eq!([miss::<NONE>(SCHEME), miss::<NONE>(JULIA)], [None, None]);
    let misses = [
        miss::<JOIN>(SCHEME),
        miss::<TRANSFER>(SCHEME),
        miss::<WRAP>(JULIA),
        miss::<NARROWING>(SCHEME),
        miss::<REDUCTION>(SCHEME),
    ];
    assert!(misses.iter().all(Option::is_some), "{misses:#?}");
}

#[test]
fn the_manual_shows_the_example_and_what_it_prints() {
    let (manual, code) = (include_str!("../../docs/custom-domains.md"), include_str!("../examples/parity.rs"));
    let (listing, transcript) = (manual.split("```rust\n").nth(1).unwrap(), example::transcript().unwrap());
    assert!(code.contains(listing.split("```").next().unwrap()));
    assert!(manual.contains(&transcript), "{transcript}");
    example::main().unwrap();
}
