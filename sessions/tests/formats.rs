//! Sessions of every format open for good. Never write a fixture again.
//!
//! Nothing here depends on the order of steps, so these tests hold however the engine changes.

use std::ops::ControlFlow;

use absdb_sessions::{Limits, Session};

#[test]
fn format_1_opens_whole() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.ron");
    let (session, notes) = Session::open(path, Limits::default(), &mut |_| ControlFlow::Continue(())).unwrap();
    assert!(notes.len() <= 1 && notes.iter().all(|note| note.contains("replayed all the same")), "{notes:?}");
    assert!(notes.iter().all(|note| !note.contains("edited")), "{notes:?}");

    let requests: Vec<_> = session.breakpoints().map(|breakpoint| breakpoint.request.as_str()).collect();
    assert_eq!(requests, ["same if x has string", "label"]);
    assert_eq!(session.program().paths().collect::<Vec<_>>(), ["main.scm", "same.scm", "<typed 1>"]);

    let report = session.machine().report();
    assert!(report.complete && report.alarms.is_empty());
    assert_eq!(report.settings.alloc.to_string(), "1cfa");
    let value = |name| report.variables.iter().find(|variable| variable.name == name).unwrap().value.constants.clone();
    assert_eq!(value("label"), Some(vec!["\"reloaded\"".to_owned()]));
    assert_eq!(value("typed"), Some(vec!["42".to_owned()]));
}
