//! Laws of the allocators, and the search for them. What each one tells apart is in `programs/allocators`.

mod generator;

#[path = "../examples/allocator.rs"]
mod example;

use absdb_engine::{AllocSpec, Kont, Machine, MemoryHost, Refinement, Settings};

/// Each feeds what it makes back into itself, so an allocator that lets contexts nest never ends.
const UNBOUNDED: [&str; 5] = [
    "(define (wrap f) (wrap (lambda () f))) (wrap car)",
    "(define (nest v) (nest (vector v (cons v v)))) (nest 0)",
    "((lambda (f) (f f)) (lambda (f) ((lambda (g) (g g)) (lambda (h) (f (lambda (x) (h x)))))))",
    "(define (grow . all) (apply grow all all)) (grow)",
    "(let again ((k #f)) (again (call/cc (lambda (next) (if k (k next) next)))))",
];

fn solved(text: &str, alloc: &str, kont: Kont) -> Machine {
    let mut settings = Settings::default();
    (settings.alloc, settings.kont) = (alloc.parse().unwrap(), kont);
    let mut machine = Machine::new(&generator::load(text), &settings).unwrap();
    assert!(machine.run(1_000_000), "{alloc} reaches no fixpoint on\n{text}");
    machine
}

fn refined(text: &str, alloc: &str) -> Refinement {
    solved(text, alloc, Kont::P4f).refine(None, &mut |_| true)
}

#[test]
fn every_allocator_but_concrete_ends() {
    for (spelling, _) in AllocSpec::choices().into_iter().filter(|(spelling, _)| *spelling != "concrete") {
        let alloc = spelling.replace("SEED", "7").replace('K', "2");
        for text in UNBOUNDED {
            solved(text, &alloc, Kont::Aac);
            solved(text, &format!("object:2+{alloc}"), Kont::P4f);
        }
    }
}

#[test]
fn p4f_finds_what_aac_does_with_no_more_states() {
    let mut saved = 0;
    for (seed, alloc) in generator::seeds(60).flat_map(|seed| [(seed, "0cfa"), (seed, "1cfa")]) {
        let [p4f, aac] = [Kont::P4f, Kont::Aac].map(|kont| solved(&generator::text(seed), alloc, kont).report());
        assert_eq!((&p4f.result, &p4f.variables), (&aac.result, &aac.variables), "seed {seed} under {alloc}");
        saved += aac.stats.states.checked_sub(p4f.stats.states).expect("P4F has more states");
    }
    assert!(saved > 0);
}

#[test]
fn refinement_raises_just_the_functions_that_need_it() {
    for (text, expected) in [
        ("(define (id x) x) (define (twice n) (* 2 n)) (id 'a) (twice (twice (id 1)))", "0cfa,id=stack:1"),
        // One call passes both types.
        (
            "(define (f x) (let ((text? (string? x))) (if (eq? text? #t) 0 (- x)))) (f (if (read) 1 \"a\"))",
            "0cfa,f=cpa",
        ),
        // The values have one type, and merge behind a wrapper.
        ("(define (id x) x) (define (via y) (id y)) (via 0) (/ 1 (via 2))", "0cfa,id=stack:2,via=stack:1"),
        // The flows merge in the heap.
        ("(define (new) (vector 0)) (vector-set! (new) 0 'a) (- (vector-ref (new) 0))", "0cfa,new=stack:1"),
        // No value is at fault: the alarm is in a branch that is never taken.
        ("(define (id x) x) (id #t) (when (id #f) (error \"never\"))", "0cfa,id=stack:1"),
        // Two functions share a name, and one has none.
        ("(define (f x) x) (let ((f (lambda (y) y))) (f 'a) (- (f 1))) (f 1) (f 2)", "0cfa,f@1:27=stack:1"),
        ("((lambda (f) (f 'a) (- (f 1))) (lambda (y) y))", "0cfa,lambda@1:32=stack:1"),
    ] {
        let refinement = refined(text, "0cfa");
        assert_eq!(refinement.alloc.to_string(), expected, "{text}");
        assert!(refinement.finished && !refinement.removed.is_empty() && refinement.remaining.is_empty(), "{text}");
    }
}

#[test]
fn refinement_builds_on_the_allocator_in_force_and_leaves_true_alarms() {
    let text = "(define (id x) x) (define (f y) y) (id 0) (/ 1 (id 2)) (f 'a) (- (f 1))\n(car (read))";
    let refinement = refined(text, "0cfa,f=cpa,id=arg0");
    assert_eq!(refinement.alloc.to_string(), "0cfa,f=cpa,id=arg0+stack:1");
    assert_eq!(refinement.remaining.iter().map(|alarm| alarm.at.line).collect::<Vec<_>>(), [2]);
}

#[test]
fn refinement_stops_at_its_budget_or_when_told_to() {
    let start = solved("(define (id x) x) (id 'a) (- (id 1))", "0cfa", Kont::P4f);
    for (budget, may_go_on, spent) in [(Some(0), true, 0), (Some(3), true, 3), (None, false, 0)] {
        let refinement = start.clone().refine(budget, &mut |_| may_go_on);
        assert_eq!((refinement.finished, refinement.spent, refinement.remaining.len()), (false, spent, 1));
    }
}

#[test]
fn a_refined_allocator_reads_back_and_is_sound() {
    let mut removed = 0;
    for seed in generator::seeds(40) {
        let text = generator::text(seed);
        let mut machine = solved(&text, "0cfa", Kont::P4f);
        let before = machine.alarms().len();
        let refinement = machine.refine(Some(50_000), &mut |_| true);
        assert_eq!(refinement.removed.len() + refinement.remaining.len(), before, "seed {seed}");
        assert_eq!(solved(&text, &refinement.alloc.to_string(), Kont::P4f).digest(), machine.digest(), "seed {seed}");
        let verdict = machine.verify(&mut MemoryHost::default().with_patience(4)).unwrap();
        if let Some(miss) = &verdict.miss {
            panic!("seed {seed} under {}\n{text}\n{}: {miss}", refinement.alloc, miss.at);
        }
        removed += refinement.removed.len();
    }
    assert!(removed > 0);
}

#[test]
fn the_manual_shows_the_example_and_it_works() {
    let code = include_str!("../examples/allocator.rs");
    assert!(code.lines().count() < 40);
    assert!(include_str!("../../docs/allocators.md").contains(&format!("```rust\n{code}```")));
    example::main().unwrap();
}
