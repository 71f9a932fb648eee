//! The solvers against each other, on generated programs and on the annotated ones. The slow ones are `fast`'s oracle.

mod generator;

use std::collections::BTreeSet;
use std::fs;

use absdb_engine::{Domain, Machine, MemoryHost, Program, Report, Settings, Solver, Throw, ValueReport};

/// `naive` is exponential. What it has found by this step is still a lower bound.
const NAIVE_STEPS: u64 = 2_000;
/// The programs with more states than this would take the lower rungs too long.
const MAX_STATES: usize = 1_000;

/// One program under one allocator and domain.
struct Case<'a> {
    text: &'a str,
    program: &'a Program,
    settings: Settings,
}

/// Solvers are compared on what the machine finds. Flow analysis withdraws alarms only from one that finishes.
struct Found {
    report: Report,
    ruled_out: Vec<Throw>,
}

impl Case<'_> {
    /// A solver that finishes must also cover a real run.
    fn report(&self, solver: Solver) -> Found {
        let mut settings = self.settings.clone();
        settings.solver = solver;
        let mut machine = Machine::new(self.program, &settings).unwrap();
        machine.run(if matches!(solver, Solver::Naive | Solver::NaiveGc) { NAIVE_STEPS } else { u64::MAX });
        if let Some(miss) = machine.verify(&mut MemoryHost::default().with_patience(4)).and_then(|it| it.miss) {
            panic!("{settings:?}\n{}\n{}: {miss}", self.text, miss.at);
        }
        let functions = machine.flow(None).unwrap().into_iter().flat_map(|flow| flow.functions);
        Found { report: machine.report(), ruled_out: functions.flat_map(|function| function.ruled_out).collect() }
    }

    fn assert_equal(&self, one: &Found, other: &Found) {
        self.assert_within(one, other);
        self.assert_within(other, one);
        let (one, other) = (&one.report, &other.report);
        let context = format!("{:?} and {}\n{}", one.settings, other.settings.solver, self.text);
        assert_eq!(one.variables, other.variables, "{context}");
        assert_eq!(one.alarms, other.alarms, "{context}");
    }

    fn assert_within(&self, precise: &Found, coarse: &Found) {
        let (extra, precise, coarse) = (excess(precise, coarse), &precise.report, &coarse.report);
        assert!(extra.is_empty(), "{:?} adds {extra:?} to {}\n{}", precise.settings, coarse.settings.solver, self.text);
    }

    /// Returns whether the program was small enough.
    fn climb_the_ladder(&self) -> bool {
        let fast = self.report(Solver::Fast);
        if fast.report.stats.states > MAX_STATES {
            return false;
        }
        let [widened, frontier, deltas, lazy, compiled] =
            [Solver::Widened, Solver::Frontier, Solver::Deltas, Solver::Lazy, Solver::Compiled]
                .map(|it| self.report(it));
        self.assert_equal(&fast, &widened);
        self.assert_equal(&deltas, &frontier);
        self.assert_equal(&lazy, &deltas);
        self.assert_within(&frontier, &widened);
        self.assert_within(&compiled, &widened);
        let [naive, collected] = [Solver::Naive, Solver::NaiveGc].map(|solver| self.report(solver));
        for other in [&frontier, &compiled] {
            self.assert_within(&naive, other);
            self.assert_within(&collected, other);
        }
        if naive.report.complete {
            self.assert_within(&collected, &naive);
        }
        true
    }
}

/// The variables, calls and alarms in which `one` allows something that `other` does not.
fn excess(one: &Found, other: &Found) -> Vec<String> {
    let variables =
        one.report.variables.iter().zip(&other.report.variables).filter(|(a, b)| !covers(&b.value, &a.value));
    let variables =
        variables.map(|(variable, _)| format!("{} {} is {}", variable.at, variable.name, variable.value.text));
    let events = |Found { report, ruled_out }: &Found| -> BTreeSet<String> {
        let calls =
            report.calls.iter().flat_map(|call| call.targets.iter().map(|to| format!("{} calls {to}", call.at)));
        let alarms = report.alarms.iter().map(|alarm| (&alarm.at, alarm.kind));
        let failures = alarms.chain(ruled_out.iter().map(|alarm| (&alarm.at, alarm.kind)));
        calls.chain(failures.map(|(at, kind)| format!("{at} fails: {kind}"))).collect()
    };
    variables.chain(&events(one) - &events(other)).collect()
}

fn covers(large: &ValueReport, small: &ValueReport) -> bool {
    let has_constants = match (&large.constants, &small.constants) {
        (Some(large), Some(small)) => small.iter().all(|constant| large.contains(constant)),
        (Some(_), None) => small.kinds.is_empty(),
        (None, _) => true,
    };
    large.kinds.contains(&"any") || (has_constants && small.kinds.iter().all(|kind| large.kinds.contains(kind)))
}

/// Tries one of six settings, by number.
fn climb(text: &str, number: u64) -> bool {
    let mut settings = Settings::default();
    settings.alloc = ["0cfa", "call:1", "call:2"][number as usize % 3].parse().unwrap();
    settings.domain = if number.is_multiple_of(2) { Domain::Const } else { Domain::Kinds };
    Case { text, program: &generator::load(text), settings }.climb_the_ladder()
}

#[test]
fn the_ladder_holds_on_generated_programs() {
    let compared: Vec<bool> = generator::seeds(24).map(|seed| climb(&generator::text(seed), seed)).collect();
    assert!(compared.iter().filter(|&&was| was).count() > compared.len() / 3, "too few programs are small enough");
}

#[test]
fn the_ladder_holds_on_the_annotated_programs() {
    let folders = ["tests/programs/analysis", "../examples"].into_iter().flat_map(|path| fs::read_dir(path).unwrap());
    let paths =
        folders.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|it| it == "scm"));
    for text in paths.map(|path| fs::read_to_string(path).unwrap()) {
        (0..6).for_each(|number| _ = climb(&text, number));
    }
}

#[test]
fn a_store_for_each_state_does_not_see_later_assignments() {
    let text = "(define x 1) (define early x) (set! x 'late)";
    let case = Case { text, program: &generator::load(text), settings: Settings::default() };
    let [naive, fast] = [Solver::Naive, Solver::Fast].map(|solver| case.report(solver));
    assert_eq!(excess(&fast, &naive), ["1:22 early is 1 or 'late"]);
}

#[test]
fn garbage_collection_forgets_a_finished_call() {
    let text = "(define (same x) x) (same 1) (define word (same 'a))";
    let case = Case { text, program: &generator::load(text), settings: Settings::default() };
    let word =
        |solver| case.report(solver).report.variables.into_iter().find(|it| it.name == "word").unwrap().value.kinds;
    assert_eq!(word(Solver::Naive), ["integer", "symbol"]);
    assert_eq!(word(Solver::NaiveGc), ["symbol"]);
}
