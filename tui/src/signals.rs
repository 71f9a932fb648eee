//! Signals that end or stop the process. They are met on a thread of their own, so it does not matter what the
//! panes are doing at the time.

use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;
use signal_hook::low_level;

use crate::terminal;

/// From now on, restores the terminal before a signal ends the process.
pub fn watch() -> io::Result<()> {
    static IS_WATCHING: AtomicBool = AtomicBool::new(false);
    if !IS_WATCHING.swap(true, SeqCst) {
        let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
        std::thread::Builder::new().spawn(move || signals.forever().for_each(meet))?;
    }
    Ok(())
}

pub fn suspend() -> io::Result<()> {
    low_level::raise(SIGTSTP)
}

fn meet(signal: i32) {
    if signal == SIGINT && !terminal::is_taken() {
        return;
    }
    // The lock keeps another frame from being drawn on the restored screen.
    let _output = terminal::is_taken().then(|| io::stdout().lock());
    terminal::restore();
    _ = low_level::emulate_default_handler(signal);
}
