//! A panic on a real terminal. The test runs itself again, in a pseudo-terminal, to have one.

use std::process::Command;

use crate::terminal::Terminal;

const IS_CHILD: &str = "ABSDB_TEST_PANICS";
/// Only a hang waits this long.
const PATIENCE_MS: u64 = 120_000;

#[test]
fn a_panic_restores_the_terminal_before_its_message() -> Result<(), rexpect::error::Error> {
    if std::env::var_os(IS_CHILD).is_some() {
        let _terminal = Terminal::take()?;
        panic!("on purpose");
    }
    let script =
        r#"modes=$(stty -g); "$0" --nocapture a_panic_restores; [ "$modes" = "$(stty -g)" ] && echo 'modes kept'"#;
    let mut command = Command::new("sh");
    command.args(["-c", script]).arg(std::env::current_exe()?).env(IS_CHILD, "1").env("RUST_BACKTRACE", "0");
    let mut terminal = rexpect::session::spawn_command(command, Some(PATIENCE_MS))?;
    for expected in ["\x1b[?1049h", "\x1b[?1049l", "on purpose", "modes kept"] {
        terminal.exp_string(expected)?;
    }
    Ok(())
}
