//! Programs about one place, such as a variable or a field. They test it, change it in roundabout ways, and read it
//! again, to catch an analysis that trusts a test for too long.
//!
//! A template's holes are the upper-case words of [`RULES`], and `READ`, `WRITE` and `FRESH`, which the place gives.

use fastrand::Rng;

use super::template::{Grammar, Rule};

/// How to make a holder of a value, how to read the place in `it`, and some ways to write to it.
const PLACES: [(&str, &str, &[&str]); 9] = [
    ("VALUE", "it", &["(set! it VALUE)"]),
    ("(cons VALUE 0)", "(car it)", &["(set-car! it VALUE)", "(apply set-car! (list (same it) VALUE))"]),
    ("(cons 0 VALUE)", "(cdr it)", &["(set-cdr! (same it) VALUE)", "(for-each set-cdr! (list it) (list VALUE))"]),
    (
        "(list 0 VALUE)",
        "(cadr it)",
        &["(set-car! (cdr it) VALUE)", "(set-cdr! it (list VALUE))", "(list-set! it 1 VALUE)"],
    ),
    ("(list 0 VALUE)", "(second-of it)", &["(set-car! (cdr it) VALUE)", "(set! second-of (lambda (x) VALUE))"]),
    ("(vector VALUE VALUE)", "(vector-ref it 0)", &["(vector-set! it index VALUE)", "(vector-fill! it VALUE)"]),
    (
        "(vector VALUE VALUE)",
        "(vector-ref it index)",
        &["(vector-copy! it 0 (vector VALUE))", "(set! index (- 1 index))"],
    ),
    ("(make-node VALUE)", "(node-left it)", &["(set-node-left! it VALUE)", "((same set-node-left!) it VALUE)"]),
    ("(box VALUE)", "(unbox it)", &["(set-box! it VALUE)"]),
];

const PREAMBLE: &str = "\
(define-record-type node (make-node left) node? (left node-left set-node-left!))
(define fuel 3)
(define (fuel?) (set! fuel (- fuel 1)) (>= fuel 0))
(define later list)
(define index 0)
(define (same x) x)
(define (second-of x) (cadr x))
(define (leaf? x) (not (pair? x)))
(define (small? x) (or (null? x) (and (number? x) (eqv? x 1))))
(define (both? a b) (and (number? a) b))
";

const HELPERS: &str = "(define (change) WRITE #t) (define (current) READ) (define (ready?) TEST) \
    (define (stale?) (and TEST (change)))";

const RULES: [Rule; 6] = [
    (
        "PROGRAM",
        &[],
        &[
            "(define it FRESH) HELPERS\nSTEP\nSTEP",
            "(let ((it FRESH)) HELPERS\nSTEP\nSTEP)",
            "(define (main it) HELPERS\nSTEP\nSTEP)\n(main FRESH) (main FRESH)",
            "(do ((it FRESH FRESH) (n 0 (+ n 1))) ((= n 2)) (let () HELPERS\nSTEP\nSTEP))",
        ],
    ),
    (
        "VALUE",
        &["1", "2", "'a", "'b", "'()", "#f", "(list 1)", "(make-node 1)", "(same 1)", "(same 'a)", "(same #f)"],
        &[],
    ),
    (
        "TEST",
        &["READ", "(pair? READ)", "(number? READ)", "(eq? READ 'a)", "(node? READ)", "(leaf? READ)", "(small? READ)"],
        &[],
    ),
    (
        "GUARD",
        &[
            "TEST",
            "(not TEST)",
            "(ready?)",
            "(stale?)",
            "(symbol? (current))",
            "(both? READ (change))",
            "(memq READ '(a b))",
        ],
        &[
            "(and GUARD GUARD)",
            "(or GUARD GUARD)",
            "(not GUARD)",
            "(and GUARD (begin STEP #t))",
            "(if GUARD GUARD GUARD)",
        ],
    ),
    ("USE", &["(let ((seen READ)) seen)", "(same READ)", "(same (current))", "(if TEST (same 'yes) (same 'no))"], &[]),
    (
        "STEP",
        &["USE", "USE", "(begin WRITE USE)", "(begin (change) USE)", "(begin (when (fuel?) (later)) USE)"],
        &[
            "(if GUARD STEP STEP)",
            "(if GUARD STEP STEP)",
            "(begin (when GUARD STEP) STEP)",
            "(begin (unless GUARD WRITE) STEP)",
            "(cond (GUARD STEP) (GUARD STEP) (else STEP))",
            "(case READ ((a 1) STEP) ((() #f) STEP) (else STEP))",
            "(let ((old READ)) STEP (if (number? old) USE USE))",
            "(list USE STEP USE)",
            "(when (number? READ) (+ READ (begin STEP 1)) USE)",
            "(do ((n 0 (+ n 1))) ((= n 2) USE) STEP STEP)",
            "(let again () (when (and GUARD (fuel?)) STEP (again)))",
            "(let ((f (lambda () STEP))) STEP (f))",
            "(begin (set! later (lambda () STEP)) STEP)",
            "(begin (call/cc (lambda (k) (set! later k))) STEP)",
            "(begin (for-each (lambda (x) STEP) '(1 2)) USE)",
            "(dynamic-wind change (lambda () STEP) (lambda () STEP))",
            "(begin (guard (problem (#t STEP)) (+ READ 1) STEP) USE)",
            "(with-exception-handler (lambda (c) WRITE) (lambda () (when GUARD (raise-continuable 0) USE)))",
            "(begin (force (delay STEP)) USE)",
        ],
    ),
];

pub fn text(random: &mut Rng) -> String {
    let (fresh, read, writes) = PLACES[random.usize(..PLACES.len())];
    // Which ways of writing a program lacks decides what the analysis may assume.
    let write = match random.u8(..8) {
        0 => "#f",
        1 => "(set! it FRESH)",
        _ => writes[random.usize(..writes.len())],
    };
    let fixed = [("FRESH", fresh), ("READ", read), ("WRITE", write), ("HELPERS", HELPERS)];
    PREAMBLE.to_owned() + &Grammar { rules: &RULES, fixed: &fixed }.expand("PROGRAM", 5, random)
}
