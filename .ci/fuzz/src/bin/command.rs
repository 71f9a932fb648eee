//! The command parser, and a session that carries out what it accepts.
#![no_main]

use std::ops::ControlFlow;

use absdb_sessions::{Command, Session, Setup};

libfuzzer_sys::fuzz_target!(|script: &str| {
    let mut session = Session::new(Setup::default()).expect("an empty session starts");
    session.limits.max_steps = Some(absdb_fuzz::STEPS);
    for line in [":example lookup"].into_iter().chain(script.lines()) {
        let Ok(command) = line.parse::<Command>() else { continue };
        // A session is saved as its commands' text.
        let text = command.to_string();
        assert_eq!(text.parse::<Command>().map(|again| again.to_string()).ok(), Some(text));
        if stays_in_memory(&command) {
            _ = session.execute(&command, &mut |_| ControlFlow::Continue(()));
        }
    }
});

/// The fuzzer must not choose files to read or write, as a command or as code could, nor open a device.
fn stays_in_memory(command: &Command) -> bool {
    let text = command.to_string();
    let is_external = [":load", ":save", ":replay", ":graph", ":gpu"].iter().any(|name| text.starts_with(name));
    !is_external && !["include", "load", "import"].iter().any(|word| text.contains(word))
}
