//! Scheme's reader, expander and lowering, and the analysis of what they accept.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| absdb_fuzz::analyse("fuzz.scm", bytes));
