//! The real binary's panes in a pseudo-terminal: one session with the prompt, and a terminal that is always restored.
#![cfg(unix)]

use std::process::Command;

use rexpect::error::Error;
use rexpect::session::{PtySession, spawn_command};
use tempfile::TempDir;

/// Only a hang waits this long.
const PATIENCE_MS: u64 = 120_000;
const PANES_BEGIN: &str = "\x1b[?1049h";
const PANES_END: &str = "\x1b[?1049l";
const PROMPT_BEGINS: &str = "absdb> ";

/// Runs a script on an 80×24 terminal, and then says how it ended and whether the terminal's modes are as they were.
fn shell(home: &TempDir, script: &str) -> Result<PtySession, Error> {
    let script = format!(
        "stty rows 24 cols 80; modes=$(stty -g); {script}\n\
         echo \"status $?\"; [ \"$modes\" = \"$(stty -g)\" ] && echo 'modes kept'"
    );
    let mut command = Command::new("sh");
    command.args(["-c", &script]).env("ABSDB", env!("CARGO_BIN_EXE_absdb")).env("TERM", "xterm");
    command.env("HOME", home.path()).env_remove("XDG_STATE_HOME").env("NO_COLOR", "1");
    spawn_command(command, Some(PATIENCE_MS))
}

/// Only cells that change are sent, so `answer` should be one word that is new to its place on the screen.
fn press(terminal: &mut PtySession, keys: &str, answer: &str) -> Result<String, Error> {
    terminal.send(keys)?;
    terminal.flush()?;
    terminal.exp_string(answer)
}

fn expect_end(terminal: &mut PtySession, status: u8) -> Result<(), Error> {
    terminal.exp_string(&format!("status {status}\r\nmodes kept")).map(drop)
}

#[test]
fn the_panes_and_the_prompt_are_one_session() -> Result<(), Error> {
    let home = TempDir::new()?;
    let script = r#""$ABSDB" ../examples/merged.scm && "$ABSDB" replay ~/saved.ron"#;
    let mut terminal = shell(&home, script)?;
    terminal.exp_string(PROMPT_BEGINS)?;
    press(&mut terminal, ":goto 2 \r", "step 2")?;
    terminal.exp_string(PROMPT_BEGINS)?;
    press(&mut terminal, ":tui\r", "PAUSED")?;
    press(&mut terminal, ":breaks\r", "no")?;
    press(&mut terminal, ":run\r", "the run ended")?;
    terminal.exp_string("press Enter")?;
    press(&mut terminal, "\r", "PAUSED")?;
    press(&mut terminal, "ssbq", PANES_END)?;
    terminal.exp_string("step 3 ")?;
    terminal.exp_string(PROMPT_BEGINS)?;
    press(&mut terminal, ":save ~/saved.ron\r", "at step 3")?;
    terminal.exp_string(PROMPT_BEGINS)?;
    press(&mut terminal, "\x04", "replayed 6 commands as recorded")?;
    expect_end(&mut terminal, 0)
}

#[test]
fn a_key_interrupts_a_long_run() -> Result<(), Error> {
    let home = TempDir::new()?;
    let mut terminal = shell(&home, r#""$ABSDB" tui --alloc concrete tests/programs/endless.scm"#)?;
    terminal.exp_string("START")?;
    press(&mut terminal, "c", "MiB")?;
    press(&mut terminal, "x", "incomplete")?;
    press(&mut terminal, ">", PROMPT_BEGINS)?;
    press(&mut terminal, ":tui\r", "INTERRUPTED")?;
    press(&mut terminal, ":quit\r", PANES_END)?;
    expect_end(&mut terminal, 0)
}

#[test]
fn a_signal_leaves_the_terminal_as_it_was() -> Result<(), Error> {
    for (signal, status) in [("HUP", 129), ("INT", 130), ("TERM", 143)] {
        let home = TempDir::new()?;
        let mut terminal = shell(&home, r#"sh -c 'echo "process $$"; exec "$ABSDB" tui ../examples/merged.scm'"#)?;
        terminal.exp_string("process ")?;
        let process = terminal.read_line()?;
        terminal.exp_string(PANES_BEGIN)?;
        terminal.exp_string("START")?;
        assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {process}")]).status()?.success());
        terminal.exp_string(PANES_END)?;
        expect_end(&mut terminal, status)?;
    }
    Ok(())
}

#[test]
fn a_tiny_terminal_gets_a_message_and_a_faulty_program_no_panes() -> Result<(), Error> {
    let home = TempDir::new()?;
    let mut terminal = shell(&home, r#"stty rows 3 cols 20; "$ABSDB" tui ../examples/merged.scm"#)?;
    terminal.exp_string("leaves")?;
    press(&mut terminal, "sq", PANES_END)?;
    expect_end(&mut terminal, 0)?;

    let mut terminal = shell(&home, r#""$ABSDB" tui missing.scm"#)?;
    assert!(!terminal.exp_string("missing.scm")?.contains(PANES_BEGIN));
    expect_end(&mut terminal, 2)
}
