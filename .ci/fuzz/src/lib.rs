//! What the fuzz targets share. Any input may be refused; none may cause a panic or a hang.

use std::io::ErrorKind;

use absdb_engine::{AllocSpec, Input, Machine, Program, Settings, Source};

/// Enough to reach most of a small program, and few enough to keep the fuzzer quick.
pub const STEPS: u64 = 500;

/// Loads a file that includes no other, analyses it and makes the report.
pub fn analyse(name: &str, bytes: &[u8]) {
    let Ok(source) = Source::decode(name, bytes) else { return };
    let Ok(program) = Program::load(Input::new(vec![source]), &mut |_| Err(ErrorKind::NotFound.into())) else { return };
    let mut settings = Settings::default();
    settings.alloc = AllocSpec::default_for(program.language());
    let mut machine = Machine::new(&program, &settings).expect("the default settings suit every program");
    machine.run(STEPS);
    machine.report();
}
