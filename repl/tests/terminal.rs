//! The real binary in a pseudo-terminal: line editing, Ctrl-C, history and colour.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use rexpect::error::Error;
use rexpect::session::{PtySession, spawn_command};
use tempfile::TempDir;

/// Only a hang waits this long.
const PATIENCE_MS: u64 = 60_000;

fn absdb(home: &Path, variables: &[(&str, &str)], arguments: &[&str]) -> Result<PtySession, Error> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_absdb"));
    command.args(arguments).env_clear().env("HOME", home).env("TERM", "xterm").envs(variables.iter().copied());
    let mut terminal = spawn_command(command, Some(PATIENCE_MS))?;
    terminal.exp_string("Ctrl-D to leave")?;
    Ok(terminal)
}

/// Types `keys` at the next prompt, and gives all that is printed up to `answer`.
fn ask(terminal: &mut PtySession, keys: &str, answer: &str) -> Result<String, Error> {
    // The editor turns on bracketed paste once it has the terminal.
    terminal.exp_string("\x1b[?2004h")?;
    terminal.send(keys)?;
    terminal.flush()?;
    terminal.exp_string(answer)
}

#[test]
fn a_session_at_the_keyboard() -> Result<(), Error> {
    let home = TempDir::new()?;
    let mut terminal = absdb(home.path(), &[], &["../examples/merged.scm"])?;
    assert!(ask(&mut terminal, ":ste\t\r", "step 1")?.contains("\x1b[1m"));
    ask(&mut terminal, "\r", "step 2")?;
    ask(&mut terminal, "(dropped\rline\x03", "")?;
    ask(&mut terminal, ":break sam\t\r", "merged.scm:1:")?;
    ask(&mut terminal, "(+ 40\r2)\r", "42")?;
    ask(&mut terminal, ":delete\r", "deleted")?;
    ask(&mut terminal, ":continue\r", "1 possible alarm")?;
    ask(&mut terminal, "\x04", "")?;
    terminal.exp_eof()?;

    let mut terminal = absdb(home.path(), &[("NO_COLOR", "1")], &["../examples/merged.scm"])?;
    assert!(!ask(&mut terminal, "\x1b[A\r", "1 possible alarm")?.contains("\x1b[1m"));
    Ok(())
}

#[test]
fn ctrl_c_stops_a_long_run_and_keeps_its_state() -> Result<(), Error> {
    let home = TempDir::new()?;
    let mut terminal = absdb(home.path(), &[], &["--alloc", "concrete", "tests/programs/endless.scm"])?;
    ask(&mut terminal, ":continue\r", "waiting")?;
    terminal.send_control('c')?;
    let (_, stop) = terminal.exp_regex(r"interrupted, step \d+\D")?;
    let step: u64 = stop.trim_matches(|character: char| !character.is_ascii_digit()).parse().unwrap();
    ask(&mut terminal, ":back library\r", &format!("step {}", step - 1))?;
    Ok(())
}
