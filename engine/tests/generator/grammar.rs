//! The templates that programs are grown from.
//!
//! `{int}` is a hole for an expression of a sort, and `{int x$:list}` one within which `x$` is a list. `{!int}` is a
//! variable to assign. `$` makes a name unique. The sort `same` is the template's own, `other` is one random sort
//! throughout the template, and `any` is a new random sort each time.

type Templates = &'static [&'static str];

pub const PREAMBLE: &str = "\
(define spare 0)
(define fuel 3)
(define (fuel?) (set! fuel (- fuel 1)) (>= fuel 0))
(define (same x) x)
(define (call f x) (f x))
(define (constantly x) (lambda ignored x))
(define-record-type node (make-node left right) node? (left node-left set-node-left!) (right node-right))
";

/// The words of the features that a program may be made to lack.
pub const FEATURES: [Templates; 5] = [
    &["guard", "with-exception-handler"],
    &["call/cc", "guard"],
    &["string-set!"],
    &["eval", "undefined"],
    &["(raise ", "(error ", "undefined", "(assert "],
];

/// Each sort, with its leaves and its compounds.
pub const SORTS: [(&str, Templates, Templates); 10] = [
    ("int", &["0", "1", "2", "-3", "7", "(random 3)"], INTEGERS),
    ("number", &["1", "0", "1/2", "2.5", "-1.0", "0.0", "1+2i", "100000000000000000000"], NUMBERS),
    ("test", &["#t", "#f", "(= (random 2) 0)"], TESTS),
    ("symbol", &["'a", "'b", "'c"], &["(string->symbol {text})", "(car '(a b))"]),
    ("text", &["\"\"", "\"ab\"", "(string #\\c #\\d)"], TEXTS),
    ("list", &["'()", "'(1 2)", "(list 'a \"b\" 3.0)", "'((a . 1) (b . #(2)))", "(list 1)"], LISTS),
    ("vector", &["(vector 1 'a)", "(make-vector 3 0)", "(vector (list 1) 2.0)"], VECTORS),
    ("node", &["(make-node 1 2)", "(make-node '() 'a)"], &["(make-node {any} {any})"]),
    ("procedure", &["same", "list", "pair?", "vector", "values", "(lambda (x) 1)"], PROCEDURES),
    ("mixture", &["'()", "#f", "#\\a", "(if #f #f)", "spare", "(bytevector 1 2)"], MIXTURES),
];

const INTEGERS: Templates = &[
    "(+ {int} {int})",
    "(- {int} {int} 1)",
    "(* {int} 2)",
    "(quotient {int} {int})",
    "(modulo {int} 3)",
    "(length {list})",
    "(vector-length {vector})",
    "(string-length {text})",
    "(apply + {int} (map (lambda (x$) {int x$:any}) {list}))",
    "(apply max (list {int} {int}))",
    "(let-values (((q$ r$) (floor/ {int} 2))) (+ q$ r$))",
];

const NUMBERS: Templates = &[
    "(+ {number} {number})",
    "(* {number} {int})",
    "(/ {number} {number})",
    "(- {number})",
    "(sqrt {number})",
    "(expt {number} 2)",
    "(inexact {number})",
    "(round (real-part {number}))",
    "(+ {int})",
];

const TESTS: Templates = &[
    "(not {any})",
    "(< {int} {int})",
    "(= {number} {number})",
    "(eq? {other} {other})",
    "(eqv? {other} {other})",
    "(equal? {other} {other})",
    "(eq? {!other} {!other})",
    "(null? {list})",
    "(list? {any})",
    "(pair? {!other})",
    "(number? {!any})",
    "(integer? {!number})",
    "(procedure? {!mixture})",
    "(node? {!mixture})",
    "(eq? {!symbol} 'a)",
    "(eqv? {!int} 1)",
    "(zero? {!int})",
    "(and {test} {test})",
    "(or {test} {test})",
    "(string=? {text} {text})",
];

const TEXTS: Templates = &[
    "(string-append {text} {text})",
    "(number->string {number})",
    "(symbol->string {symbol})",
    "(let ((s$ (string-append \"x\" {text}))) (string-set! s$ 0 #\\y) s$)",
    "(let ((p$ (open-output-string))) (write {any} p$) (get-output-string p$))",
    "(list->string (reverse (string->list {text})))",
];

const LISTS: Templates = &[
    "(cons {any} {list})",
    "(list {any} {any})",
    "(cdr (cons {any} {list}))",
    "(cdr {list})",
    "(append {list} {list})",
    "(apply append (list {list} {list} {list}))",
    "(reverse {list})",
    "(map {procedure} {list})",
    "(map cons {list} {list})",
    "(apply map list (list {list} {list}))",
    "(filter {procedure} {list})",
    "`(,{any} ,@{list} end)",
    "(vector->list {vector})",
    "((lambda (first$ . rest$) rest$) {any} {any} {any})",
    "(apply list {any} {list})",
    "(apply apply list (list {any} {list}))",
    "(call-with-values (lambda () (apply values {list})) list)",
    "(let ((l$ (list {any} {any}))) (set-cdr! l$ {list}) l$)",
    "(sort (list {int} {int} {int}) <)",
    "(fold cons '() {list})",
];

const VECTORS: Templates = &[
    "(vector {any} {any})",
    "(make-vector (+ 2 (modulo {int} 3)) {any})",
    "(list->vector (cons 1 (cons {any} {list})))",
    "(apply vector 1 2 {list})",
    "(vector-map {procedure} {vector})",
    "(vector-append {vector} {vector})",
    "(let ((v$ {vector})) (vector-fill! v$ {any}) v$)",
];

const PROCEDURES: Templates = &[
    "(lambda (x$) {any x$:any})",
    "(lambda (x$) {mixture x$:mixture})",
    "(lambda (x$ . more$) {any x$:any more$:list})",
    "(lambda all$ {any all$:list})",
    "(case-lambda (() {any}) ((x$) {any x$:any}) ((x$ . more$) more$))",
    "(constantly {any})",
    "(let ((last$ {any})) (lambda (x$) (let ((old$ last$)) (set! last$ x$) old$)))",
    "(let ((f$ {procedure}) (g$ {procedure})) (lambda (x$) (f$ (g$ x$))))",
    "(lambda (x$) (if (pair? x$) (car x$) {any x$:mixture}))",
];

const MIXTURES: Templates = &[
    "(if {test} {any} {any})",
    "({procedure} {any})",
    "(call {procedure} {any})",
    "(apply {procedure} {list})",
    "(car {list})",
    "(cadr {list})",
    "(cons {any} {any})",
    "(vector-ref {vector} 1)",
    "(vector-ref {vector} {int})",
    "(node-left {node})",
    "(node-right {node})",
    "(memv {any} {list})",
    "(assq {symbol} (list (cons 'a {any}) (cons {symbol} {any})))",
    "(and {any} {any})",
    "(or {mixture} {any})",
    "(when {test} {any})",
    "(read (open-input-string \"(a #(1) . 2.0)\"))",
    "(guard (e$ (#t e$)) {any})",
    "(guard (e$ ((error-object? e$) (error-object-irritants e$))) (error \"wrong\" {any}))",
    "(with-exception-handler {procedure} (lambda () (raise-continuable {any})))",
    "(let ((t$ (make-hash-table))) (hash-table-set! t$ {symbol} {any}) (hash-table-ref/default t$ 'a {any}))",
    "((eval '(lambda (f x) (f x)) (interaction-environment)) {procedure} {any})",
    "(eval '(begin (set! spare (list spare)) same) (interaction-environment))",
];

pub const OF_EVERY_SORT: Templates = &[
    // Binding and calling.
    "(let ((x$ {other})) {same x$:other})",
    "(let ((x$ {other}) (y$ {same})) {same x$:other y$:same})",
    "(let* ((x$ {mixture}) (y$ {other x$:mixture})) {same x$:mixture y$:other})",
    "((lambda (x$) {same x$:other}) {other})",
    "(same {same})",
    "((constantly {same}) {any})",
    "(let () (define (f$ x$) {same x$:other}) (f$ {other}) (f$ {other}))",
    "(let () (define (f$) y$) (define x$ (if {test} {same} (if {test} {same} (f$)))) (define y$ {same x$:same}) (f$))",
    "(letrec ((f$ (lambda (n$) (if (> n$ 0) (g$ (- n$ 1)) {same}))) (g$ (lambda (n$) (same (f$ n$))))) (f$ 2))",
    "(apply (lambda (x$ y$ . z$) {same x$:other z$:list}) {other} 1 {list})",
    "(call-with-values (lambda () (values {other} {same})) (lambda (x$ y$) {same x$:other y$:same}))",
    "(let () (define-values (x$ . y$) (values {same} {any})) {same x$:same y$:list})",
    // Tests and loops.
    "(if {test} {same} {same})",
    "(if {test} {same} {same})",
    "(let ((x$ {mixture})) (cond ((pair? x$) {same x$:mixture}) ((number? x$) {same x$:number}) (else {same x$:any})))",
    "(let ((x$ {mixture})) (if (or (not x$) (node? x$)) {same x$:any} {same x$:mixture}))",
    "(let ((x$ {mixture})) (if (and (symbol? x$) (begin (set! x$ {any}) x$)) {same x$:any} {same x$:mixture}))",
    "(let ((x$ {any})) (case x$ ((a 1) {same x$:mixture}) ((b () #f) {same x$:mixture}) (else {same x$:mixture})))",
    "(cond ({mixture} => (lambda (x$) {same x$:mixture})) (else {same}))",
    "(do ((i$ 0 (+ i$ 1)) (x$ {same} {same i$:int x$:same})) ((>= i$ 2) x$))",
    "(do ((n$ 0 (+ n$ 1)) (x$ {same} y$) (y$ {same} x$)) ((= n$ 3) x$))",
    "(let next$ ((l$ {list}) (x$ {same})) (if (pair? l$) (next$ (cdr l$) {same l$:list x$:same}) x$))",
    // Assignment.
    "(begin (set! {!other} {other}) {same})",
    "(begin (set! {!same} {same}) {same})",
    "(let ((x$ {any})) (call (lambda (y$) (set! x$ y$)) {same}) x$)",
    "(let ((p$ (cons {any} {any}))) (set-car! (same p$) {same}) (car p$))",
    "(let ((v$ {vector})) (vector-set! v$ 1 {same}) (vector-ref v$ 1))",
    "(let ((n$ {node})) (set-node-left! n$ {same}) (node-left n$))",
    "(let ((b$ (box {any}))) (set-box! b$ {same}) (unbox b$))",
    "(let ((p$ (make-parameter {same}))) (parameterize ((p$ {same})) {any} (p$)))",
    "(fluid-let (({!other} {other})) {same})",
    "(force (delay {same}))",
    // Control.
    "(call/cc (lambda (k$) (if {test} (k$ {same}) {same})))",
    "(call/cc (lambda (k$) (for-each (lambda (x$) (k$ {same x$:any})) {list}) {same}))",
    "(let* ((k$ #f) (x$ (call/cc (lambda (c$) (set! k$ c$) {any})))) (if (fuel?) (k$ {any}) {same x$:any}))",
    "(begin (call/cc (lambda (k$) (set! spare k$))) {same})",
    "(begin (when (and (procedure? spare) (fuel?)) (spare {any})) {same})",
    "(dynamic-wind (lambda () {any}) (lambda () {same}) (lambda () {any}))",
    "(guard (e$ ((symbol? e$) {same e$:symbol}) ((error-object? e$) {same e$:mixture})) {same})",
    "(guard (e$ ({test e$:mixture} {same e$:mixture})) {any} (raise {any}))",
    "(call/cc (lambda (k$) (with-exception-handler (lambda (e$) (k$ {same e$:mixture})) (lambda () {same}))))",
    "(with-exception-handler (lambda (e$) {same e$:mixture}) (lambda () {any} (raise-continuable {any})))",
    "(if {test} {same} (if {test} {same} (error \"wrong\" {any})))",
    "(if (or {test} {test} {test}) {same} (undefined {any}))",
];
