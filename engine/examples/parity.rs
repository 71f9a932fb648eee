//! A domain from outside the crate: whether an integer is even or odd. A second one has a mistake, which `verify` finds.

use std::error::Error;

use absdb_engine::domain::{IntegerDomain, Interval, Operation, Product};
use absdb_engine::{Domain, Input, Machine, MemoryHost, Program, Settings, Source};

/// What is left by halving, if that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Parity(Option<i64>);

const EVEN: Parity = Parity(Some(0));

impl IntegerDomain for Parity {
    const NAME: &'static str = "parity";

    fn top() -> Self {
        Self(None)
    }

    fn of(n: i64) -> Self {
        Self(Some(n & 1))
    }

    fn contains(&self, n: i64) -> bool {
        self.0.is_none_or(|rest| rest == n & 1)
    }

    fn join(&self, other: &Self) -> Self {
        if self == other { *self } else { Self::top() }
    }

    fn transfer(&self, operation: Operation, other: &Self) -> Option<Self> {
        Some(match (operation, self.0, other.0) {
            (Operation::Add | Operation::Subtract, Some(a), Some(b)) => Self::of(a + b),
            (Operation::Multiply, Some(0), _) | (Operation::Multiply, _, Some(0)) => EVEN,
            (Operation::Multiply, _, Some(1)) | (Operation::Modulo | Operation::Remainder, _, Some(0)) => *self,
            _ => Self::top(),
        })
    }

    /// Wrapping to 64 bits keeps the last bit.
    fn wrap(&self) -> Self {
        *self
    }

    /// A bound of the wrong parity moves in by one.
    fn reduce(product: &mut Product) -> Option<()> {
        let parity = product.get::<Self>()?;
        let moved = |bound: i64, by| if parity.contains(bound) { bound } else { bound.saturating_add(by) };
        product.refine(|it: &Interval| Interval::new(it.low().map(|n| moved(n, 1)), it.high().map(|n| moved(n, -1))))
    }

    fn adjective(&self) -> Option<String> {
        self.0.map(|rest| if rest == 0 { "even" } else { "odd" }.to_owned())
    }
}

/// The same, but it takes a quotient to have the parity of its dividend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Hasty(Parity);

impl IntegerDomain for Hasty {
    const NAME: &'static str = "hasty";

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
        Self(self.0.join(&other.0))
    }

    fn transfer(&self, operation: Operation, other: &Self) -> Option<Self> {
        if operation == Operation::Quotient { Some(*self) } else { self.0.transfer(operation, &other.0).map(Self) }
    }

    fn adjective(&self) -> Option<String> {
        self.0.adjective()
    }
}

const PROGRAM: &str = "(define (halves limit)
  (do ((i 0 (+ i 2))) ((> i limit))
    (let ((inside i) (half (quotient i 2)))
      (/ half (- inside 51)))))
(halves 99)";

/// What the analysis says of `inside`, how many alarms it has, and what a real run shows it to have missed.
fn try_out(domain: Domain) -> Result<String, Box<dyn Error>> {
    let program = Program::load(Input::new(vec![Source::new("halves.scm", PROGRAM)]), &mut |path| std::fs::read(path))?;
    let mut settings = Settings::default();
    settings.domain = domain;
    let mut machine = Machine::new(&program, &settings)?;
    machine.run(u64::MAX);

    let report = machine.report();
    let inside = report.variables.iter().find(|variable| variable.name == "inside").ok_or("no such variable")?;
    let verdict = machine.verify(&mut MemoryHost::default()).ok_or("no fixpoint")?;
    let miss = verdict.miss.map_or("none".to_owned(), |miss| format!("{}: {miss}", miss.at));
    Ok(format!("{domain}\n  inside: {}\n  alarms: {}\n  miss: {miss}\n", inside.value.text, report.alarms.len()))
}

pub(crate) fn transcript() -> Result<String, Box<dyn Error>> {
    let interval: Domain = "interval".parse()?;
    [interval, interval.with::<Parity>(), interval.with::<Hasty>()].into_iter().map(try_out).collect()
}

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", transcript()?);
    Ok(())
}
