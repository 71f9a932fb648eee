//! Generated programs, each analysed and then held against its real run.

mod generator;

use absdb_engine::{AllocSpec, Domain, Kont, Machine, MemoryHost, Outcome, Program, Settings};
use fastrand::Rng;

/// Some allocators have no fixpoint, or a distant one. After this many steps, `0cfa` takes over.
const OWN_STEPS: u64 = 3_000;
/// Even then, the contexts that have been made can multiply. Past this many steps more, a program is not verified.
const FURTHER_STEPS: u64 = 15_000;

fn any_allocator(random: &mut Rng) -> AllocSpec {
    let styles = AllocSpec::choices();
    let factors = if random.u8(..4) == 0 { 2 } else { 1 };
    let factor = |_| {
        let (style, _) = styles[random.usize(..styles.len())];
        style.replace("SEED", &random.u16(..).to_string()).replace('K', &random.u8(1..3).to_string())
    };
    let spec = (0..factors).map(factor).collect::<Vec<_>>().join("+");
    let own = if random.u8(..4) == 0 { ",same=call:2" } else { "" };
    format!("{spec}{own}").parse().unwrap()
}

fn any_choice<T: std::str::FromStr<Err: std::fmt::Debug>>(choices: Vec<(&str, &str)>, random: &mut Rng) -> T {
    random.choice(choices).unwrap().0.parse().unwrap()
}

/// Analyses the program of each seed as `start` says, requires that there is no miss, and gives the runs' outcomes.
fn verify_each(usual: u64, start: impl Fn(&Program, &mut Rng) -> Machine) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    for seed in generator::seeds(usual) {
        let text = generator::text(seed);
        let mut machine = start(&generator::load(&text), &mut Rng::with_seed(seed));
        let settings = machine.settings().clone();
        if !machine.run(OWN_STEPS) {
            machine.set_allocator(&AllocSpec::default()).unwrap();
            machine.run(FURTHER_STEPS);
        }
        let Some(verdict) = machine.verify(&mut MemoryHost::default().with_patience(4)) else { continue };
        if let Some(miss) = verdict.miss {
            panic!("seed {seed} under {settings:?}\n{text}\n{}: {miss}", miss.at);
        }
        outcomes.push(verdict.outcome);
    }
    let tried = generator::seeds(usual).count();
    assert!(outcomes.len() * 10 >= tried * 8, "only {} of {tried} analyses reached a fixpoint", outcomes.len());
    println!("{} of {tried} analyses reached a fixpoint", outcomes.len());
    outcomes
}

#[test]
fn the_default_analysis_misses_nothing() {
    let outcomes = verify_each(300, |program, _| {
        let mut machine = Machine::new(program, &Settings::default()).unwrap();
        machine.run(u64::MAX);
        machine
    });
    let finished = outcomes.iter().filter(|outcome| matches!(outcome, Outcome::Finished(_))).count();
    let failed = outcomes.iter().filter(|outcome| matches!(outcome, Outcome::Failed { .. })).count();
    assert!(finished.min(failed) > outcomes.len() / 10, "too one-sided: {finished} finish and {failed} fail");
}

#[test]
fn ranges_and_sets_miss_nothing() {
    verify_each(150, |program, _| {
        let mut settings = Settings::default();
        settings.domain = "interval+set:3".parse().unwrap();
        let mut machine = Machine::new(program, &settings).unwrap();
        assert!(machine.run(1_000_000), "widening does not end");
        machine
    });
}

#[test]
fn no_settings_miss_anything() {
    verify_each(150, |program, random| {
        let mut settings = Settings::default();
        settings.alloc = any_allocator(random);
        settings.kont = any_choice(Kont::choices(), random);
        settings.domain = any_choice(Domain::choices(), random);
        Machine::new(program, &settings).unwrap()
    });
}

#[test]
fn swapping_allocators_at_random_steps_misses_nothing() {
    verify_each(150, |program, random| {
        let mut settings = Settings::default();
        settings.kont = any_choice(Kont::choices(), random);
        let mut machine = Machine::new(program, &settings).unwrap();
        for _ in 0..random.u8(1..12) {
            machine.set_allocator(&any_allocator(random)).unwrap();
            machine.pick(random.usize(..3));
            machine.run(random.u64(..120));
        }
        machine
    });
}
