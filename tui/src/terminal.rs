//! The real terminal: taking it over, and giving it back on every way out.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::Once;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use absdb_sessions::Error;
use crossterm::event::{self, Event, KeyEventKind, MouseEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

/// What the panes need of a terminal.
pub(crate) trait Screen {
    fn area(&self) -> io::Result<Rect>;

    fn show(&mut self, picture: &Buffer, cursor: Option<Position>) -> io::Result<()>;

    /// The next event, if one comes within `patience`.
    fn event(&mut self, patience: Duration) -> io::Result<Option<Event>>;

    /// Does `work` with the terminal in its ordinary state, and leaves what it printed in view until Enter is pressed.
    fn lend(&mut self, work: &mut dyn FnMut() -> io::Result<()>) -> io::Result<()>;

    /// Stops the process, as Ctrl-Z does elsewhere, until the shell resumes it.
    fn suspend(&mut self) -> io::Result<()>;
}

pub(crate) struct Terminal(ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>);

/// Whether the terminal is in our modes, and so has to be restored.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Fails unless standard input and output are a terminal that can show the panes.
pub fn require_terminal() -> Result<(), Error> {
    let obstacle = if !io::stdin().is_terminal() {
        "standard input is not one"
    } else if !io::stdout().is_terminal() {
        "standard output is not one"
    } else if std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
        "TERM=dumb says that this one cannot move its cursor"
    } else {
        return Ok(());
    };
    let error = Error::new(format!("the TUI needs a terminal, and {obstacle}"));
    Err(error.help("`absdb analyze` and the REPL's other commands work without one"))
}

impl Terminal {
    pub fn take() -> io::Result<Self> {
        static PANIC_HOOK: Once = Once::new();
        PANIC_HOOK.call_once(restore_on_panic);
        #[cfg(unix)]
        crate::signals::watch()?;
        let terminal = Self(blank()?);
        enter()?;
        Ok(terminal)
    }

    fn retake(&mut self) -> io::Result<()> {
        self.0 = blank()?;
        enter()
    }
}

impl Screen for Terminal {
    fn area(&self) -> io::Result<Rect> {
        self.0.size().map(Rect::from)
    }

    fn show(&mut self, picture: &Buffer, cursor: Option<Position>) -> io::Result<()> {
        self.0.draw(|frame| {
            crate::draw::copy(picture, frame.buffer_mut());
            cursor.into_iter().for_each(|cursor| frame.set_cursor_position(cursor));
        })?;
        Ok(())
    }

    fn event(&mut self, patience: Duration) -> io::Result<Option<Event>> {
        let start = Instant::now();
        while event::poll(patience.saturating_sub(start.elapsed()))? {
            match event::read()? {
                Event::Key(key) if key.kind == KeyEventKind::Release => {}
                Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => {}
                event => return Ok(Some(event)),
            }
        }
        Ok(None)
    }

    fn lend(&mut self, work: &mut dyn FnMut() -> io::Result<()>) -> io::Result<()> {
        restore();
        work()?;
        write!(io::stdout(), "press Enter to go back to the panes ")?;
        io::stdout().flush()?;
        io::BufRead::skip_until(&mut io::stdin().lock(), b'\n')?;
        self.retake()
    }

    fn suspend(&mut self) -> io::Result<()> {
        restore();
        #[cfg(unix)]
        crate::signals::suspend()?;
        self.retake()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

#[cfg(unix)]
pub(crate) fn is_taken() -> bool {
    IS_TAKEN.load(SeqCst)
}

/// Gives the terminal back. If that fails, there is nowhere left to say so.
pub(crate) fn restore() {
    if IS_TAKEN.swap(false, SeqCst) {
        _ = execute!(io::stdout(), event::DisableMouseCapture, event::DisableBracketedPaste);
        _ = execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show);
        _ = terminal::disable_raw_mode();
    }
}

/// A terminal that takes the screen to be empty.
fn blank() -> io::Result<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>> {
    ratatui::Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))
}

fn enter() -> io::Result<()> {
    IS_TAKEN.store(true, SeqCst);
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), terminal::EnterAlternateScreen, terminal::Clear(terminal::ClearType::All))?;
    // A terminal that lacks these is still of use.
    _ = execute!(io::stdout(), event::EnableMouseCapture, event::EnableBracketedPaste);
    Ok(())
}

/// Restoring on unwinding would be too late: the message would vanish with the alternate screen.
fn restore_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        restore();
        report(panic);
    }));
}
