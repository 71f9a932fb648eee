//! Environment analysis: what it proves and refuses, and that rewritten programs do what the originals do.

mod generator;

use absdb_engine::{Argument, Machine, MemoryHost, Optimization, Outcome, Settings};
use fastrand::Rng;

fn solved(text: &str, alloc: &str) -> Machine {
    let mut settings = Settings::default();
    settings.alloc = alloc.parse().unwrap();
    let mut machine = Machine::new(&generator::load(text), &settings).unwrap();
    machine.run(100_000);
    machine
}

/// What a program prints, and how it ends. `None` if it goes on for long.
fn behaviour(text: &str) -> Option<(String, String)> {
    let mut host = MemoryHost::default().with_patience(4);
    let ending = match generator::load(text).run(&mut host) {
        Outcome::Stopped => return None,
        Outcome::Failed { kind, .. } => kind.to_string(),
        Outcome::Finished(value) if value.contains("#<") => "something without a notation".to_owned(),
        other => format!("{other:?}"),
    };
    Some((String::from_utf8_lossy(host.output()).into_owned(), ending))
}

/// Optimizes a program, and requires that all claims hold in its run and that the result behaves as it does.
fn checked(text: &str, alloc: &str, budget: Option<u64>) -> Option<Optimization> {
    let machine = solved(text, alloc);
    let optimization = machine.optimize(budget)?;
    let verdict = machine.verify(&mut MemoryHost::default().with_patience(4))?;
    assert_eq!(verdict.miss, None, "under {alloc}\n{text}");
    if let Some((before, after)) = behaviour(text).zip(behaviour(&optimization.program)) {
        assert_eq!(before, after, "under {alloc}\n{text}\nbecame\n{}", optimization.program);
    }
    Some(optimization)
}

fn optimized(text: &str) -> Optimization {
    checked(text, "0cfa", None).unwrap()
}

fn obstacles(text: &str) -> Vec<String> {
    optimized(text).unproved.into_iter().filter_map(|obstacle| obstacle.variable).collect()
}

fn globals(text: &str) -> Vec<String> {
    optimized(text).globalize.into_iter().map(|global| global.name).collect()
}

#[test]
fn a_program_with_nothing_to_rewrite_comes_back_as_it_is() {
    let text = "; depth\n(define (depth n) (if (= n 0) 0 (+ n (depth (- n 1)))))\n\t(display (depth 3))";
    assert_eq!(optimized(text).program, text);
}

#[test]
fn recency_follows_a_closure_through_the_heap() {
    let facts = optimized("(define (f x) ((car (list (lambda () x))))) (write (f 1)) (write (f 2))");
    assert_eq!((facts.inline[0].by, facts.inline[0].kept), (Argument::Recency, None));
}

#[test]
fn focusing_tells_apart_bindings_that_are_live_together() {
    let text = "(define (f x) (define (call g) (g)) (if (= x 0) 0 (+ (f (- x 1)) (call (lambda () x))))) (f 3)";
    let facts = optimized(text);
    assert_eq!((facts.inline[0].by, facts.inline[0].kept), (Argument::Focusing, None));
}

#[test]
fn a_stand_in_is_found_through_calls_and_among_globals() {
    let facts = optimized("(define (wrap a) (lambda () a)) (define (f b) ((wrap b))) (define c 3) (f 1) ((wrap c))");
    let stand_ins: Vec<_> = facts.rematerialize.iter().map(|fact| (&*fact.substitution["a"], fact.kept)).collect();
    assert_eq!(stand_ins, [("b", None), ("c", None)]);
}

#[test]
fn an_assignment_updates_an_anodized_binding_strongly() {
    let facts = optimized("(define slot #f) (define (f x) (set! slot (lambda () x)) (slot)) (f 1) (f 2)");
    assert_eq!(facts.inline[0].by, Argument::Focusing);
    let later = "(define slot #f) (define old #f) (define (swap!) (if old (set! slot old) (set! old slot)))
        (define (f x) (set! slot (lambda () x)) (swap!) (slot)) (f 1) (f 2)";
    assert_eq!(obstacles(later), ["x"]);
}

#[test]
fn equal_values_in_different_cells_are_not_one_binding() {
    let text = "(define (f x g) (if g (begin (g) x) (f x (lambda () (set! x 9))))) (f 1 #f)";
    assert_eq!(obstacles(text), ["x"]);
}

#[test]
fn a_loop_makes_a_new_binding_each_round() {
    assert_eq!(obstacles("(do ((i 0 (+ i 1)) (g #f (lambda () i))) ((= i 3)) (if g (write (g))))"), ["i"]);
}

#[test]
fn a_reentered_continuation_binds_again() {
    let text = "(define k #f) (define old #f)
        (let ((x (call/cc (lambda (c) (set! k c) 1))))
          (if old (write (old)) (begin (set! old (lambda () x)) (k 2))))";
    assert_eq!(obstacles(text), ["x"]);
}

#[test]
fn continuations_and_handlers_keep_bindings_alive() {
    let continuation = "(define k #f) (define n 0)
        (define (f x) (call/cc (lambda (c) (if (not k) (set! k c)))) (write x))
        (f 1) (f 2) (set! n (+ n 1)) (if (< n 2) (k 0))";
    assert!(!globals(continuation).contains(&"x".to_owned()));
    let handler = "(define (f x) (if (= x 0) (raise-continuable 0)
        (with-exception-handler (lambda (e) x) (lambda () (f 0))))) (f 7)";
    assert!(!globals(handler).contains(&"x".to_owned()));
}

#[test]
fn no_name_is_captured() {
    for shadowed in ["x", "list", "if"] {
        let text = format!(
            "(define (f x) (let ((g (lambda () (if x (list x) 0)))) (let (({shadowed} vector)) (g)))) (write (f 1))"
        );
        assert!(optimized(&text).inline[0].kept.is_some(), "{shadowed}");
    }
    let stand_in = "(define (f y) (let ((g (let ((z y)) (lambda (y) (list y z))))) (g 0))) (write (f 1))";
    assert!(optimized(stand_in).rematerialize[0].kept.is_some());
    assert!(optimized("(define f-x 1) (define (f x) (+ x f-x)) (f 2)").program.contains("(set! f-x-2 x)"));
}

#[test]
fn effects_literals_and_macros_see_no_difference() {
    optimized("(define (f x) ((begin (write 'first) (lambda () x)))) (f 1)");
    optimized("(define (f x) (define (g) (cons x '(1))) (eq? (cdr (g)) (cdr (g)))) (f 1)");
    optimized(
        "(define-syntax show (syntax-rules () ((_ e) (list 'e e)))) (define (f x) (show ((car x)))) (f (list (lambda () 1)))",
    );
    optimized("(define (f x) (define (early) (g)) (define y (early)) (define (g) x) y) (f 1)");
}

#[test]
fn nothing_is_proved_beside_eval() {
    let facts = optimized("(define (f x) (let ((g (lambda () x))) (g))) (eval '(f 1) (interaction-environment))");
    assert!(facts.inline.is_empty() && facts.globalize.is_empty());
}

#[test]
fn an_undefined_name_may_repeat_its_operands() {
    let text = "(define (make x) (lambda () x)) (define all '()) (repeat 3 (set! all (cons (make (read)) all)))";
    assert!(globals(text).is_empty());
    assert_eq!(globals("(define (f x) x) (f 1) (elsewhere 1 (lambda () 2))"), ["x"]);
}

#[test]
fn a_private_global_does_not_stand_in() {
    let text =
        "(define-library (inner) (export pass) (import (scheme base)) (begin (define y 1) (define (pass f) (f y))))
        (import (scheme base) (inner)) (define y 2) (pass (lambda (z) (list ((let ((w z)) (lambda () w))) y)))
        (define (wrap v) (lambda () v)) (define g (pass wrap)) (pass (lambda (ignored) (g)))";
    optimized(text);
    let text = "(define-syntax hide (syntax-rules () ((_ name) (begin (define y (list 1)) (define name (wrap y))))))
        (define (wrap v) (lambda () v)) (define y 2) (hide g) (g)";
    assert!(optimized(text).rematerialize[0].kept.is_some());
}

#[test]
fn past_the_budget_the_answer_is_not_proved() {
    let facts = checked("(define (f y) ((let ((z y)) (lambda () z)))) (f 1) (f 2)", "0cfa", Some(3)).unwrap();
    assert!(!facts.within_budget && facts.rematerialize.is_empty() && facts.globalize.is_empty());
    assert_eq!(facts.unproved[0].variable.as_deref(), Some("z"));
}

#[test]
fn generated_programs_behave_as_before() {
    let facts = generator::seeds(150).filter_map(|seed| checked(&generator::text(seed), "0cfa", None));
    let applied = facts.flat_map(|facts| facts.inline).filter(|fact| fact.kept.is_none());
    assert!(applied.count() > 10);
}

/// An expression of a program in which one lambda's closures, over many bindings, go by every route to every call.
fn tangle(random: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 6] = ["x", "y", "(g)", "(g)", "(if (procedure? slot) (slot) 0)", "((wrap y))"];
    const FORMS: [&str; 18] = [
        "(list @ @)",
        "(begin @ @)",
        "(if (odd? (tick)) @ @)",
        "(again x y g)",
        "(again y x g)",
        "(again (tick) y MINE)",
        "(let ((y x)) @)",
        "(let ((y (tick))) @)",
        "(let ((g MINE)) @)",
        "(let ((g (car (list g)))) @)",
        "(begin (set! slot g) @)",
        "(begin (set! y (tick)) @)",
        "(let ((h (lambda (g) @))) (list (h g) (h MINE)))",
        "(let loop ((i 0) (y y) (g g)) (if (< i 2) (begin (write @) (loop (+ i 1) (tick) MINE)) @))",
        "(let ((y (call/cc (lambda (c) (set! k c) y)))) @)",
        "(if (and k (< (tick) 40)) (k (tick)) @)",
        "(guard (e (#t @)) (list @ (if (odd? (tick)) (raise 0) 1)))",
        "(with-exception-handler (lambda (e) @) (lambda () (list (raise-continuable 0) @)))",
    ];
    let choices: &[&str] = if depth == 0 { &LEAVES } else { &FORMS };
    let mut parts = choices[random.usize(..choices.len())].split('@');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| {
        let depth = random.u32(..depth).max(random.u32(..depth));
        text + &tangle(random, depth) + part
    })
}

fn tangled_program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mine = ["(wrap x)", "(wrap y)", "(own)"][random.usize(..3)];
    let own = ["x", "y", "(begin (set! x (tick)) x)"][random.usize(..3)];
    let body = [4, 3].map(|depth| tangle(&mut random, depth)).join(" ").replace("MINE", mine);
    format!(
        "(define clock 0) (define slot #f) (define k #f)
(define (tick) (set! clock (+ clock 1)) clock)
(define (wrap z) (lambda () z))
(define (again a b c) (if (< (tick) 30) (f a b c) 0))
(define (f x y given)
  (define (own) (lambda () {own}))
  (let ((g (if given given {mine}))) (list {body})))
(let () (write (f 'a 'b #f)) (write (f 'c 'd #f)))\n"
    )
}

#[test]
fn tangled_closures_behave_as_before_under_any_allocator() {
    let (mut proved, mut unproved) = (0, 0);
    for seed in generator::seeds(300) {
        let alloc = ["0cfa", "0cfa", "1cfa", "uni", "cpa"][seed as usize % 5];
        let Some(facts) = checked(&tangled_program(seed), alloc, None) else { continue };
        proved += facts.inline.iter().chain(&facts.rematerialize).filter(|fact| fact.by > Argument::Scope).count();
        unproved += facts.unproved.len();
    }
    assert!(proved.min(unproved) > 30, "too one-sided: {proved} proved and {unproved} not");
}
