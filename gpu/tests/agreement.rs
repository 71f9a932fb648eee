//! The solver for one thread against `fast`. The crate's own tests hold the kernels to that thread, round for round.

#[path = "../../engine/tests/generator/mod.rs"]
mod generator;

use std::fs;

use absdb_engine::{Input, Machine, Program, Settings, Solver, Source};
use absdb_gpu::{Error, HostWork, Place, Run, agree};

fn assert_agrees(program: &Program, text: &str) -> HostWork {
    let mut run = Run::new(program, Place::Thread).unwrap();
    run.solve().unwrap_or_else(|error| panic!("{error}\n{text}"));
    let host = run.figures().unwrap().host;
    let found = run.finish().unwrap().report();
    let mut fast = Machine::new(program, &Settings::for_matrices(Solver::Fast)).unwrap();
    fast.run(u64::MAX);
    let wanted = fast.report();
    assert!(found.complete);
    assert_eq!(found.variables, wanted.variables, "{text}");
    assert_eq!(found.calls, wanted.calls, "{text}");
    assert_eq!(found.alarms, wanted.alarms, "{text}");
    assert_eq!(found.assumptions, wanted.assumptions, "{text}");
    assert_eq!((found.result, found.stats.states), (wanted.result, wanted.stats.states), "{text}");
    host
}

fn load(path: &str, text: &str, open: bool) -> Option<Program> {
    let mut input = Input::new(vec![Source::new(path, text)]);
    (input.language, input.open) = (absdb_engine::Language::of_path(path), open);
    Program::load(input, &mut |path| fs::read(path)).ok()
}

#[test]
fn generated_programs_agree() {
    for text in generator::seeds(40).map(generator::text) {
        assert_agrees(&generator::load(&text), &text);
    }
}

#[test]
fn the_annotated_programs_agree_whether_closed_or_open() {
    let folders = ["../engine/tests/programs/analysis", "../examples"].map(|path| fs::read_dir(path).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path().display().to_string());
    let paths = Vec::from_iter(paths.filter(|path| path.ends_with(".scm")));
    assert!(!paths.is_empty());
    for path in paths {
        for open in [false, true] {
            assert_agrees(&load(&path, &fs::read_to_string(&path).unwrap(), open).unwrap(), &path);
        }
    }
}

/// The host makes good whatever the rules leave out, so agreement alone would not show a rule that is missing.
#[test]
fn the_common_forms_need_nothing_of_the_host() {
    let text = "
        (define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
        (define (compose f g) (lambda (x) (f (g x))))
        (define count 0)
        (define (tick! n) (set! count (+ count n 0.5)) count)
        (define cells (vector (cons 1 '()) (make-point 'a \"b\")))
        (define (open cell) (cond ((pair? cell) (car cell)) ((point? cell) (set-point-x! cell #\\c) (point-x cell))))
        (vector-set! cells 0 (list (lambda () 2)))
        (set-car! (list 1 2) (length '(1 2)))
        (map (compose open (lambda (i) (vector-ref cells i))) '(0 1))
        ((compose tick! tick!) 1)";
    let host = assert_agrees(&generator::load(text), text);
    assert_eq!((host.passes, host.links, host.states), (1, 0, 0));
}

#[test]
fn apply_gets_its_edges_from_the_host() {
    let text = "(define (second a b) b) (define found (apply second (list 1 'two)))";
    assert!(assert_agrees(&generator::load(text), text).edges > 0);
}

#[test]
fn a_finer_analysis_does_not_agree() {
    let program = generator::load("(define (same x) x) (define a (same 1)) (same 'b)");
    let matrix = Run::new(&program, Place::Thread).unwrap().finish().unwrap().report();
    let agrees = ["0cfa", "1cfa"].map(|alloc| {
        let mut settings = Settings::for_matrices(Solver::Fast);
        settings.alloc = alloc.parse().unwrap();
        let mut fast = Machine::new(&program, &settings).unwrap();
        fast.run(u64::MAX);
        agree(&matrix, &fast.report())
    });
    assert_eq!(agrees, [true, false]);
}

#[test]
fn julia_is_refused() {
    let outcome = Run::new(&load("one.jl", "x = 1", false).unwrap(), Place::Thread);
    assert!(matches!(outcome, Err(Error::Invalid(reason)) if reason.contains("only on Scheme")));
}
