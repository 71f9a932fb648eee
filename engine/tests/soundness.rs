//! Generated programs, each analysed and then held against its real run.

mod generator;

use absdb_engine::{AllocSpec, Domain, Kont, Machine, MemoryHost, Outcome, Settings, Solver, Verdict};
use fastrand::Rng;

/// Some allocators have no fixpoint, or a distant one. After this many steps `0cfa` finishes the analysis.
const STEPS: u64 = 20_000;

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

/// Analyses the program of a seed, lets `steer` interfere, and requires that there is no miss.
fn verified(seed: u64, settings: &Settings, steer: impl FnOnce(&mut Machine)) -> Verdict {
    let text = generator::text(seed);
    let mut machine = Machine::new(&generator::load(&text), settings).unwrap();
    steer(&mut machine);
    if !machine.run(STEPS) {
        machine.set_allocator(&AllocSpec::default()).unwrap();
        machine.run(u64::MAX);
    }
    let verdict = machine.verify(&mut MemoryHost::default().with_patience(4)).unwrap();
    if let Some(miss) = &verdict.miss {
        panic!("seed {seed} under {settings:?}\n{text}\n{}: {miss}", miss.at);
    }
    verdict
}

#[test]
fn the_default_analysis_misses_nothing() {
    let verdicts: Vec<_> = generator::seeds(300).map(|seed| verified(seed, &Settings::default(), |_| ())).collect();
    let count = |is: fn(&Outcome) -> bool| verdicts.iter().filter(|verdict| is(&verdict.outcome)).count();
    let finished = count(|outcome| matches!(outcome, Outcome::Finished(_)));
    let failed = count(|outcome| matches!(outcome, Outcome::Failed { .. }));
    assert!(finished.min(failed) > verdicts.len() / 10, "too one-sided: {finished} finish and {failed} fail");
}

#[test]
fn no_settings_miss_anything() {
    for seed in generator::seeds(150) {
        let (mut random, mut settings) = (Rng::with_seed(seed), Settings::default());
        settings.alloc = any_allocator(&mut random);
        settings.kont = any_choice(Kont::choices(), &mut random);
        settings.domain = any_choice(Domain::choices(), &mut random);
        verified(seed, &settings, |_| ());
    }
}

#[test]
fn swapping_allocators_at_random_steps_misses_nothing() {
    for seed in generator::seeds(150) {
        let (mut random, mut settings) = (Rng::with_seed(seed), Settings::default());
        settings.kont = any_choice(Kont::choices(), &mut random);
        settings.solver = if random.u8(..8) == 0 { Solver::Lazy } else { Solver::Fast };
        verified(seed, &settings, |machine| {
            for _ in 0..random.u8(1..12) {
                machine.set_allocator(&any_allocator(&mut random)).unwrap();
                machine.pick(random.usize(..3));
                machine.run(random.u64(..120));
            }
        });
    }
}
