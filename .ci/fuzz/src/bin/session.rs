//! The session reader, and the replay of what it accepts. A replay touches no other file.
#![no_main]

use std::ops::ControlFlow;
use std::time::Duration;

use absdb_sessions::{Limits, Replay};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    std::fs::write(&file, bytes).expect("it can be written to");
    let mut limits = Limits::default();
    limits.timeout = Some(Duration::from_secs(1));
    if let Ok(mut replay) = Replay::open(&file.path().to_string_lossy(), limits) {
        while let Ok(Some(_)) = replay.advance(&mut |_| ControlFlow::Continue(())) {}
    }
});
