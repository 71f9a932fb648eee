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
///
/// Catching Ctrl-C takes a thread, so that waits until the work has lasted from one report to the next.
pub fn watch<T>(work: impl FnOnce(Monitor<'_>) -> T) -> T {
    let (mut bar, mut is_first) = (None, true);
    let was_caught = CAUGHT.swap(true, Relaxed);
    PRESSED.store(false, Relaxed);
    let result = work(&mut |progress| {
        if !std::mem::take(&mut is_first) {
            set_handler();
        }
        if progress.elapsed >= PATIENCE {
            draw(bar.get_or_insert_with(new_bar), progress);
        }
        if take_ctrl_c() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    CAUGHT.store(was_caught, Relaxed);
    bar.inspect(ProgressBar::finish_and_clear);
    result
}

/// Does `work`, during which Ctrl-C does not end the process but is left for [`take_ctrl_c`].
pub fn catching_ctrl_c<T>(work: impl FnOnce() -> T) -> T {
    set_handler();
    let was_caught = CAUGHT.swap(true, Relaxed);
    let result = work();
    CAUGHT.store(was_caught, Relaxed);
    result
}

/// Whether Ctrl-C was pressed since the last call.
pub fn take_ctrl_c() -> bool {
    PRESSED.swap(false, Relaxed)
}

fn set_handler() {
    static HANDLER: Once = Once::new();
    // If no handler can be set, Ctrl-C keeps its usual meaning.
    HANDLER.call_once(|| _ = ctrlc::set_handler(on_ctrl_c));
}

fn on_ctrl_c() {
    if !CAUGHT.load(Relaxed) {
        std::process::exit(INTERRUPTED_STATUS);
    }
    PRESSED.store(true, Relaxed);
}

/// It draws nothing unless standard error is a terminal.
fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {bar:12} {wide_msg}");
    let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

/// Nobody knows how much work is left, so the bar is the share of the states found so far that are not waiting.
fn draw(bar: &ProgressBar, progress: &Progress) {
    let [steps, states, frontier] = [progress.steps, progress.states, progress.frontier].map(HumanCount);
    let (memory, seconds) = (progress.memory, progress.elapsed.as_secs());
    bar.set_length(progress.states);
    bar.set_position(progress.states.saturating_sub(progress.frontier));
    bar.set_message(format!("{seconds} s, {states} states, {frontier} waiting, {memory} MiB, step {steps}"));
}
