//! Every solver can be stepped, rewound and questioned, and looking never changes a result.

mod common;

use absdb_engine::Solver;
use absdb_sessions::{Reply, Session};
use common::{PROGRAM, enter, program};

const LOOKS: [&str; 11] = [
    ":state",
    ":where",
    ":frontier",
    ":store",
    ":blocks",
    ":calls",
    ":alarms",
    ":profile",
    ":report",
    ":list",
    ":print total",
];

/// Small enough for a store in each state.
const SMALL_PROGRAM: &str = r#"
(define (same x) x)
(define total (same 1))
(define items (map same (list "two")))
(+ total (car (if (read) items (list 3))))
"#;

fn each_solver(test: impl Fn(Session, u64)) {
    for (name, _) in Solver::choices() {
        let (_folder, mut setup) = program(if name.starts_with("naive") { SMALL_PROGRAM } else { PROGRAM });
        setup.settings.solver = name.parse().unwrap();
        let mut bare = setup.machine().unwrap();
        assert!(bare.run(u64::MAX));
        test(Session::new(setup).unwrap(), bare.digest());
    }
}

#[test]
fn looking_and_going_back_change_nothing() {
    each_solver(|mut session, final_digest| {
        while !session.machine().is_done() {
            let (step, digest) = (session.machine().steps(), session.machine().digest());
            LOOKS.iter().for_each(|line| _ = enter(&mut session, line));
            enter(&mut session, ":step");
            assert!(session.machine().steps() > step);
            enter(&mut session, &format!(":goto {step}"));
            assert_eq!(session.machine().digest(), digest);
            enter(&mut session, &format!(":step {}", 1 + step / 8));
        }
        assert_eq!(session.machine().digest(), final_digest);
    });
}

#[test]
fn every_kind_that_a_variable_holds_has_a_chain_from_its_origin() {
    each_solver(|mut session, _| {
        enter(&mut session, ":continue");
        let variables = session.machine().report().variables;
        assert!(variables.iter().any(|variable| variable.value.kinds.len() > 1));
        for variable in variables {
            for kind in &variable.value.kinds {
                let question = format!(":why {}@{} has {kind}", variable.name, variable.at);
                let Reply::Why { at, why, .. } = enter(&mut session, &question) else { panic!("{question}") };
                assert_eq!(at, variable.at);
                assert!(why[0].text.contains(" is made "), "{question}: {why:?}");
                assert!(why.is_sorted_by_key(|link| link.step), "{question}: {why:?}");
                let last = why.iter().rfind(|link| !link.merge).unwrap();
                assert!(last.text.contains(&format!("to {} at", variable.name)), "{question}: {why:?}");
            }
        }
    });
}
