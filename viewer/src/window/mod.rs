//! The window on the desktop. If it cannot be opened, that is an error like any other, and the process lives on.

mod actions;
mod app;
mod camera;
mod canvas;
mod details;
mod driver;
mod heaps;
mod search;
mod source;
mod style;
#[cfg(test)]
mod tests;
mod toolbar;

use std::cell::{Cell, OnceCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use absdb_sessions::{Error, Session};
use eframe::egui_wgpu::WgpuError;
use egui::{Context, ViewportBuilder, ViewportCommand};

use self::app::App;
use crate::Subject;
use crate::text::printable;

const SIZE: [f32; 2] = [1280.0, 800.0];
const LEAST_SIZE: [f32; 2] = [820.0, 480.0];
/// How often the host is asked whether to close the window.
const POLL: Duration = Duration::from_millis(100);

thread_local! {
    /// winit connects to the display only once in a process, and would give a second try a less telling error.
    static NO_DISPLAY: OnceCell<String> = const { OnceCell::new() };
}

/// How to open the window.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Window {
    /// What it shows first. With no function, that is the one that the machine is in, or one with a heap worth seeing.
    pub subject: Subject,
    /// Whether it starts with a `:continue`.
    pub runs_at_once: bool,
    /// Asked from another thread now and then. The window closes when it says so, as after Ctrl-C at the terminal.
    pub is_dismissed: fn() -> bool,
}

impl Window {
    /// A window that leaves the machine where it is, and stays until its user closes it.
    pub fn new(subject: Subject) -> Self {
        Self { subject, runs_at_once: false, is_dismissed: || false }
    }

    /// Shows a session until the window is closed. Call it on the main thread, any number of times.
    ///
    /// `fallback` tells the user how to get a picture without a window, if none can be opened.
    pub fn show(&self, session: &mut Session, fallback: &str) -> Result<(), Error> {
        let title = format!("{} - absdb", printable(session.program().paths().next().unwrap_or_default()));
        let app = App::new(session, self)?;
        let outcome = NO_DISPLAY.with(|it| it.get().cloned()).map_or_else(|| self.run(app, &title), Err);
        outcome.map_err(|reason| Error::new(format!("cannot open a window: {reason}")).help(fallback))
    }

    fn run(&self, app: App<'_>, title: &str) -> Result<(), String> {
        let viewport =
            ViewportBuilder::default().with_title(title).with_inner_size(SIZE).with_min_inner_size(LEAST_SIZE);
        let options = eframe::NativeOptions { viewport, ..eframe::NativeOptions::default() };
        let (context, is_dismissed) = (Context::default(), self.is_dismissed);
        let (_open, closed) = mpsc::channel::<()>();
        let watched = context.clone();
        std::thread::spawn(move || {
            while closed.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if is_dismissed() {
                    watched.send_viewport_cmd(ViewportCommand::Close);
                }
            }
        });
        let outcome = catching_early_panic(|opened| {
            let create: eframe::AppCreator<'_> = Box::new(|creation| {
                opened();
                style::install(&creation.egui_ctx, self.subject.dark);
                Ok(Box::new(app))
            });
            eframe::run_native_ext("absdb", options, Some(context), create)
        });
        let no_display = match outcome {
            Ok(Ok(())) => return Ok(()),
            Ok(Err(eframe::Error::Wgpu(WgpuError::RequestAdapterError(_) | WgpuError::CreateSurfaceError(_)))) => {
                return Err(
                    "no graphics driver works here; on Debian, mesa-vulkan-drivers has one for any computer".into()
                );
            }
            Ok(Err(eframe::Error::WinitEventLoop(error))) => display_problem(&error.to_string()),
            Ok(Err(error)) => return Err(error.to_string()),
            Err(message) => display_problem(&message),
        };
        Err(NO_DISPLAY.with(|it| it.get_or_init(|| no_display).clone()))
    }
}

/// winit panics if it cannot load certain libraries. This gives the message of a panic that comes before `work` has
/// said that the window is open; a later one is a bug, and goes its usual way.
fn catching_early_panic<T>(work: impl FnOnce(&dyn Fn()) -> T) -> Result<T, String> {
    let usual_hook = Cell::new(Some(panic::take_hook()));
    panic::set_hook(Box::new(|_| {}));
    let restore = || usual_hook.take().map(panic::set_hook).is_some();
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&|| _ = restore())));
    let was_early = restore();
    outcome.map_err(|payload| {
        if !was_early {
            panic::resume_unwind(payload);
        }
        let literal = payload.downcast_ref::<&str>().map(|&text| text.to_owned());
        literal.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default()
    })
}

/// Puts winit's complaint in the user's terms.
fn display_problem(complaint: &str) -> String {
    let mut words = complaint.split(|character: char| character.is_whitespace() || "():".contains(character));
    let named = words.find(|word| word.starts_with("lib") && word.contains(".so"));
    let unnamed = complaint.contains("xlib's shared libraries").then_some("libX11, libXcursor, libXi or libX11-xcb");
    if let Some(library) = named.or(unnamed) {
        let packages = "libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1";
        return format!("the system library {library} is missing; on Debian, X11 needs the packages {packages}");
    }
    let variable = |name| Some((name, std::env::var(name).ok().filter(|value| !value.is_empty())?));
    // It starts with a place in winit's own source.
    let cause = complaint.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(complaint, |it| it.1);
    match variable("WAYLAND_DISPLAY").or_else(|| variable("DISPLAY")) {
        Some((name, value)) => format!("the display {name}={value} cannot be used ({cause})"),
        None if cause.contains("DISPLAY") => {
            "there is no display, as neither DISPLAY nor WAYLAND_DISPLAY is set".into()
        }
        None => cause.to_owned(),
    }
}
