//! The REPL at a terminal: line editing, history, completion and highlighting.

mod complete;
mod highlight;

use std::borrow::Cow;
use std::path::PathBuf;
use std::{fs, io};

use absdb_sessions::Command;
use rustyline::completion::{Completer, Pair};
use rustyline::config::{Behavior, ColorMode, CompletionType, Config};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Editor, Helper};

pub use self::complete::candidates;
use crate::console::{self, Console};
use crate::text::{self, FAINT, PROMPT, Page};

const HISTORY_LINES: usize = 2000;

/// Reads and does commands until the user leaves.
pub fn interact(console: &mut Console) -> io::Result<()> {
    let mut editor = editor().map_err(io::Error::other)?;
    // History is a convenience: the REPL works without a place to keep it.
    let history = history_file();
    history.iter().for_each(|path| _ = editor.load_history(path));
    greet(console)?;

    let mut repeatable = String::new();
    loop {
        editor.set_helper(Some(Assistant { program: console.session.program().clone() }));
        let mut entry = match editor.readline(PROMPT) {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(io::Error::other(error)),
        };
        if entry.trim().is_empty() {
            entry.clone_from(&repeatable);
        } else {
            _ = editor.add_history_entry(&entry);
            history.iter().for_each(|path| _ = editor.append_history(path));
            let repeats = matches!(entry.parse(), Ok(Command::Step(_) | Command::Next | Command::Back(_)));
            repeatable = if repeats { entry.clone() } else { String::new() };
        }
        if console.script(entry.as_bytes())?.is_break() {
            return Ok(());
        }
    }
}

fn editor() -> rustyline::Result<Editor<Assistant, FileHistory>> {
    let colours = if text::has_colour(&io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder().completion_type(CompletionType::List).color_mode(colours);
    Editor::with_config(config.behavior(Behavior::PreferTerm).max_history_size(HISTORY_LINES)?.build())
}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("absdb");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

fn greet(console: &Console) -> io::Result<()> {
    if console.json {
        return Ok(());
    }
    let mut page = Page::default();
    let is_empty = console.session.program().paths().next().is_none();
    let language = console.session.program().language();
    let advice =
        if is_empty { format!(":load a file or type some {language}") } else { ":step or :continue to analyse".into() };
    page.line(FAINT, format!("absdb {}: {advice}, :help for more, Ctrl-D to leave", env!("CARGO_PKG_VERSION")));
    if !is_empty {
        page.stop(&console.session.stop(), &console.session);
    }
    page.print()
}

/// What the line editor knows about absdb.
struct Assistant {
    program: absdb_engine::Program,
}

impl Helper for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(candidates(&line[..cursor], &self.program))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let is_unfinished = console::is_unfinished(context.input(), self.program.language());
        Ok(if is_unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Highlighter for Assistant {
    fn highlight<'a>(&self, line: &'a str, cursor: usize) -> Cow<'a, str> {
        highlight::coloured(line, cursor, self.program.language()).into()
    }

    fn highlight_char(&self, _: &str, _: usize, _: CmdKind) -> bool {
        true
    }
}
