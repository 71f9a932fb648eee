//! A check that cannot fail is worthless, so these hand it wrong analyses.
//!
//! Two programs that differ in one primitive have the same IR otherwise. The analysis of one is therefore the analysis
//! of the other under a wrong transfer function for that primitive.

use super::*;
use crate::{Input, MemoryHost, Program, Settings, Source};

fn load(text: &str) -> Program {
    let input = Input::new(vec![Source::new("test.scm", text)]);
    Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into())).unwrap()
}

fn solved(text: &str) -> Machine {
    let mut machine = Machine::new(&load(text), &Settings::default()).unwrap();
    assert!(machine.run(u64::MAX));
    machine
}

/// The miss when the analysis gives the primitive `real` the meaning of `wrong`. The program applies it, so that the
/// targets of its calls stay the same.
fn miss_if_confused(text: &str, real: &str, wrong: &str) -> String {
    let width = real.len().max(wrong.len());
    let [real, wrong] = [real, wrong].map(|name| text.replace("OP", &format!("{name:width$}")));
    assert_eq!(solved(&real).verify(&mut MemoryHost::default()).unwrap().miss, None);
    let miss = verify(&solved(&wrong), &Claims::of(&solved(&real)), &mut MemoryHost::default()).miss.unwrap();
    format!("{}: {miss}", miss.at)
}

/// The miss when a program in which `X` is `b` is held to the equalities of the one in which it is `a`.
fn miss_if_claims_are_borrowed(text: &str) -> String {
    let [claimed, real] = ["a", "b"].map(|name| solved(&text.replace('X', name)));
    let claims = Claims { before: Claims::of(&claimed).before, ..Claims::of(&real) };
    verify(&real, &claims, &mut MemoryHost::default()).miss.unwrap().to_string()
}

#[test]
fn catches_a_wrong_binding_invariant() {
    let miss = miss_if_claims_are_borrowed("(define (f a b) (let ((c X)) (list c))) (f 1 2)");
    assert_eq!(miss, "a was 1, but the analysis predicted the value of c");
}

#[test]
fn catches_a_closure_over_another_binding() {
    let miss = miss_if_claims_are_borrowed("(define (wrap c) (lambda () c)) (define (f a b) ((wrap X))) (f 1 2)");
    assert!(miss.ends_with("predicted a closure over the same a"), "{miss}");
}

#[test]
fn only_the_failures_of_ports_that_premises_cover_end_the_check() {
    let broken_premise = |text: &str| {
        let verdict =
            solved(&format!("(define p (open-input-string \"a\"))\n{text}")).verify(&mut MemoryHost::default());
        assert_eq!(verdict.as_ref().unwrap().miss, None, "{text}");
        verdict.unwrap().broken_premise.map(|at| at.line)
    };
    assert_eq!(broken_premise("(call-with-port p read)\n(read-char p)"), Some(3));
    assert_eq!(broken_premise("(for-each close-port (list p))\n(guard (e (#t 0)) (read-char p))"), Some(3));
    assert_eq!(broken_premise("(close-port (current-output-port))\n(newline)"), Some(3));
    assert_eq!(broken_premise("(get-output-string (current-output-port))"), Some(2));
    assert_eq!(broken_premise("(close-port p)\n(read-char p)"), None);
    assert!(solved("(call-with-port (open-input-string \"\") read)").report().premises[1].contains("call-with-port"));
}

#[test]
fn catches_a_wrong_constant() {
    let miss = miss_if_confused("(define x (apply OP '(5 3)))", "-", "+");
    assert_eq!(miss, "1:9: x was 2, but the analysis predicted 8");
}

#[test]
fn catches_a_wrong_kind() {
    let miss = miss_if_confused("(define x (apply OP (list (random 1))))", "inexact", "exact");
    assert_eq!(miss, "1:9: x was 0.0, but the analysis predicted integer");
}

#[test]
fn catches_a_wrong_result() {
    let miss = miss_if_confused("(apply OP '(1))", "number?", "symbol?");
    assert_eq!(miss, "1:1: the result was #t, but the analysis predicted #f");
}

#[test]
fn catches_a_wrong_callee() {
    let miss = miss_if_confused("(OP 1)", "number?", "symbol?");
    assert_eq!(miss, "1:1: the callee was builtin:number?, but the analysis predicted builtin:symbol?");
}

#[test]
fn catches_a_missed_error() {
    let miss = miss_if_confused("(apply OP '(1 0))", "/", "*");
    assert!(miss.starts_with("1:1: the outcome was an error") && miss.ends_with("no division alarm here"), "{miss}");
}

#[test]
fn catches_an_alarm_that_is_wrongly_certain() {
    let miss = miss_if_confused("(apply OP '(1 0))", "*", "/");
    assert_eq!(miss, "1:1: the call was a success, but the analysis predicted that it always fails");
}

#[test]
fn measures_tightness() {
    let machine = solved("(define (same x) x) (define a (same 1)) (define b (same 'b))");
    let tightness = machine.verify(&mut MemoryHost::default()).unwrap().tightness;
    assert_eq!((tightness.variables, tightness.calls), (Share { exact: 2, seen: 4 }, Share { exact: 2, seen: 2 }));
}

#[test]
fn gives_no_verdict_before_the_fixpoint() {
    let machine = Machine::new(&load("(display 1)"), &Settings::default()).unwrap();
    let mut host = MemoryHost::default();
    assert!(machine.verify(&mut host).is_none() && host.output().is_empty());
}
