//! The window on a session, or one picture in a file.

use absdb_sessions::{Error, Reply, Session};
use absdb_viewer::{Format, Picture, Subject, Window};
use serde_json::json;

use super::{Arguments, Tab, Theme};
use crate::cli::Options;
use crate::console::Console;
use crate::exit::{Fatal, Status};
use crate::progress;
use crate::text::{self, Page};

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let (files, subject) = (&arguments.program.files, subject(arguments));
    if let Some(path) = &arguments.output {
        return write(path, files, &subject, options);
    }
    let mut window = Window::new(subject);
    window.runs_at_once = !is_session(files);
    window.show(&mut Console::open(files, options)?.session, "--output FILE.png, .svg or .dot needs no window")?;
    Ok(Status::Done)
}

/// `:view`. Its answer is where the window left the machine.
pub fn open(session: &mut Session, function: Option<String>) -> Result<Reply, Error> {
    let mut window = Window::new(Subject::default());
    window.subject.function = function;
    window.is_dismissed = progress::take_ctrl_c;
    let fallback = "`absdb view FILE --output PICTURE.png` needs no window; FILE may be a session from :save";
    progress::catching_ctrl_c(|| window.show(session, fallback))?;
    Ok(session.stop().into())
}

fn write(path: &str, files: &[String], subject: &Subject, options: &Options) -> Result<Status, Fatal> {
    let format = Format::of_path(path)?;
    let is_saved = is_session(files);
    let mut machine = if is_saved {
        Console::open(files, options)?.session.machine().clone()
    } else {
        options.setup(files)?.machine()?
    };
    // A mistake in the request should not wait for the analysis.
    subject.check(machine.program())?;
    if subject.tab == absdb_viewer::Tab::States && !is_saved {
        machine.record_history();
    }
    // A saved session's graphs are drawn where it was left.
    let is_ready = is_saved && subject.tab != absdb_viewer::Tab::Trees;
    let cutoff =
        if is_ready { None } else { progress::watch(|monitor| options.limits().solve(&mut machine, monitor)).err() };
    let picture = Picture::of(&machine, subject, format)?;
    picture.save(path)?;
    let mut page = Page::default();
    if options.json {
        let (title, notes, complete) = (&picture.title, &picture.notes, machine.is_done());
        text::print_json(
            &json!({ "format": 1, "complete": complete, "output": path, "title": title, "notes": notes }),
        )?;
    } else {
        page.lines(&format!("wrote {path}: {}", picture.title));
        std::mem::take(&mut page).print()?;
        picture.notes.iter().for_each(|note| Page::of_note(note).eprint());
    }
    let Some(cutoff) = cutoff else { return Ok(Status::Done) };
    page.cutoff(cutoff, &options.limits());
    page.eprint();
    Ok(Status::Incomplete)
}

fn is_session(files: &[String]) -> bool {
    matches!(files, [path] if Session::is_saved_at(path))
}

fn subject(arguments: &Arguments) -> Subject {
    let mut subject = Subject::default();
    subject.tab = match arguments.tab {
        Tab::Trees => absdb_viewer::Tab::Trees,
        Tab::Calls => absdb_viewer::Tab::Calls,
        Tab::States => absdb_viewer::Tab::States,
    };
    subject.function.clone_from(&arguments.function);
    subject.line = arguments.line;
    subject.nodes = arguments.nodes.map(usize::from);
    subject.dark = arguments.theme.map(|theme| theme == Theme::Dark);
    subject
}
