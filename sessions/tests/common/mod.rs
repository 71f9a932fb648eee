//! What the tests of sessions share.

use std::fs;
use std::ops::ControlFlow;

use absdb_sessions::{Progress, Reply, Session, Setup};
use tempfile::TempDir;

/// It has forks, recursion, assignment, library calls and an alarm.
pub const PROGRAM: &str = r#"
(define (same x) x)
(define total 0)
(define (walk items)
  (cond ((null? items) total)
        ((number? (car items)) (set! total (+ total (same (car items)))) (walk (cdr items)))
        (else (same (walk (cdr items))))))
(define (twice f) (lambda (x) (f (f x))))
(walk (map (twice same) (list 1 "two" 'three (read))))
"#;

/// Writes a program to `program.scm` in a new folder.
pub fn program(text: &str) -> (TempDir, Setup) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("program.scm");
    fs::write(&path, text).unwrap();
    let mut setup = Setup::default();
    setup.files.push(path.display().to_string());
    (folder, setup)
}

pub fn patiently(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

pub fn enter(session: &mut Session, line: &str) -> Reply {
    session.execute(&line.parse().unwrap(), &mut patiently).unwrap_or_else(|error| panic!("{line}: {error}"))
}
