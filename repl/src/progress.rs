//! Long work at a terminal: a line of progress on standard error, and Ctrl-C.

use std::ops::ControlFlow;
use std::sync::Once;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use absdb_sessions::{Monitor, Progress};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

/// Work that is over sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(300);
/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED_STATUS: i32 = 130;

static PRESSED: AtomicBool = AtomicBool::new(false);
/// Whether Ctrl-C is to be noted rather than end the process.
static CAUGHT: AtomicBool = AtomicBool::new(false);

/// Does `work` with a monitor that shows its progress and lets Ctrl-C interrupt it.
pub fn watch<T>(work: impl FnOnce(Monitor<'_>) -> T) -> T {
    let mut bar = None;
    let result = catching_ctrl_c(|| {
        PRESSED.store(false, Relaxed);
        work(&mut |progress| {
            if progress.elapsed >= PATIENCE {
                bar.get_or_insert_with(spinner).set_message(describe(progress));
            }
            if take_ctrl_c() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    });
    bar.inspect(ProgressBar::finish_and_clear);
    result
}

/// Does `work`, during which Ctrl-C does not end the process but is left for [`take_ctrl_c`].
pub fn catching_ctrl_c<T>(work: impl FnOnce() -> T) -> T {
    static HANDLER: Once = Once::new();
    // If no handler can be set, Ctrl-C keeps its usual meaning.
    HANDLER.call_once(|| _ = ctrlc::set_handler(on_ctrl_c));
    let was_caught = CAUGHT.swap(true, Relaxed);
    let result = work();
    CAUGHT.store(was_caught, Relaxed);
    result
}

/// Whether Ctrl-C was pressed since the last call.
pub fn take_ctrl_c() -> bool {
    PRESSED.swap(false, Relaxed)
}

fn on_ctrl_c() {
    if !CAUGHT.load(Relaxed) {
        std::process::exit(INTERRUPTED_STATUS);
    }
    PRESSED.store(true, Relaxed);
}

/// It draws nothing unless standard error is a terminal.
fn spinner() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{spinner} {wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

fn describe(progress: &Progress) -> String {
    let [steps, states, frontier] = [progress.steps, progress.states, progress.frontier].map(HumanCount);
    let (memory, seconds) = (progress.memory, progress.elapsed.as_secs());
    format!("{seconds} s, step {steps}, {states} states, {frontier} waiting, {memory} MiB")
}
