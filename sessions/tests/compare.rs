//! Comparisons in which a run does not end.

use std::ops::ControlFlow;

use absdb_engine::{Input, Program, Settings, Source};
use absdb_sessions::{Comparison, Cutoff, Limits, Monitor};

/// `concrete` comes first, and counts for ever.
fn compare(limits: Limits, monitor: Monitor<'_>) -> Comparison {
    let text = "(define (id x) x) (id 'a) (let up ((n (- (id 1)))) (up (+ n 1)))";
    let program =
        Program::load(Input::new(vec![Source::new("up.scm", text)]), &mut |path| std::fs::read(path)).unwrap();
    let allocators = ["concrete", "0cfa", "1cfa"].map(|spec| spec.parse().unwrap());
    Comparison::of(&program, &Settings::default(), &allocators, limits, monitor).unwrap()
}

fn cutoffs(comparison: &Comparison) -> Vec<Option<Cutoff>> {
    comparison.runs.iter().map(|run| run.cutoff).collect()
}

#[test]
fn a_run_that_is_cut_off_is_left_out_of_the_differences() {
    let mut limits = Limits::default();
    limits.max_steps = Some(1000);
    let comparison = compare(limits, &mut |_| ControlFlow::Continue(()));
    assert_eq!(cutoffs(&comparison), [Some(Cutoff::Steps), None, None]);
    assert_eq!(comparison.runs[0].stats.steps, 1000);
    let alarms: Vec<_> = comparison.runs.iter().map(|run| Some(run.precision?.alarms)).collect();
    assert_eq!(alarms, [None, Some(1), Some(0)]);
    assert_eq!(comparison.alarms[0].verdicts, [None, Some("possible"), Some("absent")]);
}

#[test]
fn the_others_finish_while_the_first_blows_up() {
    let mut limits = Limits::default();
    limits.max_steps = Some(u64::MAX);
    let comparison = compare(limits, &mut |progress| {
        if progress.steps > 50_000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(cutoffs(&comparison), [Some(Cutoff::Interrupt), None, None]);
}

#[test]
fn the_memory_limit_ends_every_run_that_it_must() {
    let mut limits = Limits::default();
    limits.max_memory = 0;
    assert_eq!(cutoffs(&compare(limits, &mut |_| ControlFlow::Continue(()))), [Some(Cutoff::Memory); 3]);
}
