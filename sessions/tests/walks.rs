//! Time travel is exact: any walk ends where a straight run with the same choices does, and survives a save.

mod common;

use std::fs;
use std::ops::ControlFlow;

use absdb_engine::Machine;
use absdb_sessions::{Cutoff, Limits, Reason, Reply, Session, Setup};
use common::{PROGRAM, enter, patiently, program};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

const ALLOCATORS: [&str; 5] = ["0cfa", "1cfa", "call:2", "cpa", "object:1"];

#[derive(Clone, Debug)]
enum Move {
    Step(u64),
    Back(u64),
    Goto(u64),
    Choose(Choice),
    Other(&'static str),
}

#[derive(Clone, Debug)]
enum Choice {
    Swap(&'static str),
    Pick(usize),
}

fn any_move() -> impl Strategy<Value = Move> {
    let others = [":step 3", ":back 2", ":next", ":finish", ":continue", ":reverse", ":store", ":print (same 1)"];
    prop_oneof![
        (0..40u64).prop_map(Move::Step),
        (0..40u64).prop_map(Move::Back),
        (0..300u64).prop_map(Move::Goto),
        prop::sample::select(&ALLOCATORS[..]).prop_map(|name| Move::Choose(Choice::Swap(name))),
        (0..3usize).prop_map(|index| Move::Choose(Choice::Pick(index))),
        prop::sample::select(others.to_vec()).prop_map(Move::Other),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::with_cases(96) })]

    #[test]
    fn a_walk_ends_where_a_straight_run_does(moves in prop::collection::vec(any_move(), 1..30)) {
        let (folder, setup) = program(PROGRAM);
        let mut session = Session::new(setup.clone()).unwrap();
        let mut choices = Vec::new();
        for next in moves {
            let before = session.machine().steps();
            let (line, target) = match &next {
                Move::Step(count) => (format!(":step {count} library"), Some(before + count)),
                Move::Back(count) => (format!(":back {count} library"), Some(before.saturating_sub(*count))),
                Move::Goto(step) => (format!(":goto {step}"), Some(*step)),
                Move::Choose(Choice::Swap(name)) => (format!(":alloc {name}"), Some(before)),
                Move::Choose(Choice::Pick(index)) => (format!(":pick {}", index + 1), Some(before)),
                Move::Other(line) => (line.to_string(), None),
            };
            let is_possible = !matches!(next, Move::Choose(Choice::Pick(index)) if index >= session.machine().frontier().len());
            prop_assert_eq!(session.execute(&line.parse().unwrap(), &mut patiently).is_ok(), is_possible);
            if let (Move::Choose(choice), true) = (next, is_possible) {
                choices.retain(|(step, _)| *step <= before);
                choices.push((before, choice));
            }
            let expected = straight_run(&setup, &choices, target.unwrap_or(session.machine().steps()));
            prop_assert_eq!(facts(session.machine()), facts(&expected), "after {}", line);
        }
        prop_assert_eq!(facts(saved_and_opened(&mut session, &folder).machine()), facts(session.machine()));
    }
}

#[test]
fn going_back_over_many_checkpoints_is_exact() {
    let (_folder, mut setup) = program("(define (up n) (up (+ n 1))) (up 0)");
    setup.settings.alloc = "concrete".parse().unwrap();
    let mut session = Session::new(setup.clone()).unwrap();
    enter(&mut session, ":goto 60000");
    for step in (1..12).rev().step_by(2).map(|index| index * 5000).chain([42_000, 41_999, 3, 60_000, 61_000]) {
        enter(&mut session, &format!(":goto {step}"));
        assert_eq!(facts(session.machine()), facts(&straight_run(&setup, &[], step)));
    }
}

#[test]
fn an_interrupted_run_opens_at_its_step() {
    let (folder, mut setup) = program("(define (up n) (up (+ n 1))) (up 0)");
    setup.settings.alloc = "concrete".parse().unwrap();
    let mut session = Session::new(setup).unwrap();
    let reply = session.execute(&":continue".parse().unwrap(), &mut |progress| {
        if progress.steps > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert!(matches!(reply, Ok(Reply::Moved { stop, .. }) if stop.reason == Reason::Interrupt));

    let opened = saved_and_opened(&mut session, &folder);
    assert_eq!(facts(opened.machine()), facts(session.machine()));
    assert_eq!(opened.stop().cutoff, Some(Cutoff::Interrupt));
}

#[test]
fn a_session_holds_every_version_of_every_file() {
    let (folder, setup) = program("(include \"part.scm\")\n(define awkward \"\\\"# \t\u{1b} λ\")");
    let part = folder.path().join("part.scm");
    fs::write(&part, "(define a 1)").unwrap();
    let mut session = Session::new(setup).unwrap();
    enter(&mut session, ":continue");
    fs::write(&part, "(define a (list 1 2))").unwrap();
    for line in [":reload", "(define b\n  (car a))", ":continue"] {
        enter(&mut session, line);
    }
    fs::remove_file(part).unwrap();

    let opened = saved_and_opened(&mut session, &folder);
    assert_eq!(opened.program().input().included[0].text(), "(define a (list 1 2))");
    assert_eq!(facts(opened.machine()), facts(session.machine()));
}

/// Opens a saved copy of `session` when the program's file is gone.
fn saved_and_opened(session: &mut Session, folder: &TempDir) -> Session {
    let path = folder.path().join("saved.ron").display().to_string();
    enter(session, &format!(":save \"{path}\""));
    fs::remove_file(folder.path().join("program.scm")).unwrap();
    let (opened, notes) = Session::open(&path, Limits::default(), &mut patiently).unwrap();
    assert_eq!(notes, [""; 0]);
    opened
}

/// The oracle: a bare machine that only ever goes forward.
fn straight_run(setup: &Setup, choices: &[(u64, Choice)], end: u64) -> Machine {
    let mut machine = setup.machine().unwrap();
    for (step, choice) in choices.iter().filter(|(step, _)| *step <= end) {
        machine.run(step - machine.steps());
        match choice {
            Choice::Swap(name) => machine.set_allocator(&name.parse().unwrap()).unwrap(),
            Choice::Pick(index) => assert!(machine.pick(*index)),
        }
    }
    machine.run(end - machine.steps());
    machine
}

fn facts(machine: &Machine) -> impl PartialEq + std::fmt::Debug + use<> {
    let values: Vec<_> = machine.report().variables.into_iter().map(|variable| variable.value.text).collect();
    (machine.steps(), machine.digest(), machine.frontier(), machine.settings().alloc.to_string(), values)
}
