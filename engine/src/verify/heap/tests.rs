//! Each check must be able to fail. Two programs that differ in one variable have the same IR otherwise, so a run of one
//! can be held to the facts of the other.

use super::*;
use crate::concrete::{self, Observer};
use crate::{Input, MemoryHost, Program, Settings, Source};

struct Checker<'a>(HeapFacts<'a>, Option<Miss>);

impl Observer for Checker<'_> {
    fn reached(&mut self, point: Point, scene: &Scene, _: &Code) {
        self.1 = self.1.take().or_else(|| self.0.check(point, scene));
    }

    fn bound(&mut self, _: Var, value: Value, heap: &Heap, _: &Code) {
        self.0.bound(value, heap);
    }
}

/// The miss when the program in which `X` is `real` is held to the facts of the one in which it is `claimed`.
fn miss(text: &str, real: &str, claimed: &str) -> String {
    let load = |name| {
        let input = Input::new(vec![Source::new("test.scm", &text.replace('X', name))]);
        Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into())).unwrap()
    };
    let miss_under = |name| {
        let mut machine = Machine::new(&load(name), &Settings::default()).unwrap();
        assert!(machine.run(u64::MAX));
        let mut checker = Checker(HeapFacts::new(&machine), None);
        concrete::run(&load(real), &mut MemoryHost::default(), &mut checker);
        checker.1
    };
    assert_eq!(miss_under(real), None);
    miss_under(claimed).unwrap().to_string()
}

#[test]
fn catches_a_missed_alias() {
    let text = "(define (f) (let* ((a (vector)) (p (cons a (vector))) (c (X p))) (list a c))) (f)";
    assert_eq!(miss(text, "car", "cdr"), "a was the same object as c, but the analysis predicted that it never is");
}

#[test]
fn catches_a_wrong_must_alias() {
    let text = "(define (f) (let* ((a (vector)) (b (vector)) (c X)) (list a b c))) (f)";
    assert_eq!(miss(text, "b", "a"), "a was not c, but the analysis predicted that it must be");
}

#[test]
fn catches_a_wrong_site() {
    let text = "(define (f) (let* ((a (vector)) (b (vector)) (p (cons a b)) (c (X p))) (list c))) (f)";
    let expected = "c was an object made at 1:23, held by c, but the analysis predicted no such object";
    assert_eq!(miss(text, "car", "cdr"), expected);
}

#[test]
fn catches_an_escape() {
    let text = "(define (f) (let ((p (cons (vector) (vector)))) (X p))) (define g (f)) (list g)";
    let expected = "an object made here was live after its call, but the analysis predicted that none escapes";
    assert_eq!(miss(text, "car", "cdr"), expected);
}

#[test]
fn catches_too_few_cells() {
    let text = "(define (f b) (do ((i 0 (+ i 1)) (a b (cons i X))) ((= i 5) a))) (f #f)";
    let expected = "the number of live objects made here was 2, but the analysis predicted at most 1";
    assert_eq!(miss(text, "a", "b"), expected);
}
