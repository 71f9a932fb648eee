//! Commands that read the program, and show it as it was written or lowered.

use absdb_engine::{AllocSpec, Source};

use super::FilePath;
use crate::session::Turn;
use crate::timeline::Timeline;
use crate::{Error, ListedLine, Reply, Request, Session, Setup, examples};

/// How many lines `:list` shows before and after the one that it is about.
const LINES_BEFORE: u32 = 5;
const LINES_AFTER: u32 = 9;

pub(super) fn load(turn: &mut Turn<'_>, files: &[FilePath]) -> Result<Reply, Error> {
    if let Some(path) = super::saved_session(files) {
        let (session, mut notes) = Session::open(path, turn.meter.limits(), turn.meter.monitor())?;
        *turn.session = session;
        notes.insert(0, format!("opened {path}"));
        return Ok(turn.session.stop().noting(notes.join("\n")));
    }
    let files = files.iter().map(|file| file.0.clone()).collect();
    let note = start_on(turn, Setup { files, ..turn.session.setup.clone() })?;
    Ok(turn.session.stop().noting(note))
}

pub(super) fn example(turn: &mut Turn<'_>, name: &Option<String>) -> Result<Reply, Error> {
    let Some(name) = name else { return Ok(Reply::done(Vec::from_iter(examples::names()).join("\n"))) };
    let path = examples::path(name, turn.language())?;
    let mut note = start_on(turn, Setup { files: vec![path.clone()], language: None, ..turn.session.setup.clone() })?;
    note.extend(examples::introduction(&path).flat_map(|line| ["\n", line]));
    Ok(turn.session.stop().noting(note))
}

/// Leaves the present program for another, and says so.
fn start_on(turn: &mut Turn<'_>, setup: Setup) -> Result<String, Error> {
    let (timeline, remark) = read(turn, &setup, Vec::new())?;
    let note = format!("loaded {}{remark}", setup.files.join(", "));
    turn.session.setup = setup;
    turn.session.breakpoints = Default::default();
    turn.session.switch_to(timeline);
    Ok(note)
}

pub(super) fn reload(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    let setup = turn.session.setup.clone();
    if setup.files.is_empty() {
        return Err(Error::new("no file has been loaded").help(":load one"));
    }
    let typed = turn.session.program().input().typed.clone();
    let (timeline, remark) = read(turn, &setup, typed)?;
    turn.session.switch_to(timeline);
    let mut note = format!("reloaded {}{remark}", setup.files.join(", "));
    for breakpoint in turn.session.breakpoints() {
        note.extend(breakpoint.problem.iter().map(|why| format!("\nbreakpoint {} is idle: {why}", breakpoint.number)));
    }
    Ok(turn.session.stop().noting(note))
}

pub(super) fn list(turn: &mut Turn<'_>, place: &Option<String>) -> Result<Reply, Error> {
    let session = &*turn.session;
    session.require_program()?;
    let program = session.program();
    let current = session.focus().map(|state| session.machine().state(state).user_at).map(|at| (at.file, at.line));
    let current = current.filter(|&(file, line)| program.line(file, line).is_some());
    let (file, middle) = match place.as_deref().map(|place| (place, place.parse())) {
        None => current.unwrap_or((0, 1)),
        Some((_, Ok(line))) if program.line(0, line).is_some() => (0, line),
        Some((place, _)) => program.locate(place).map(|points| (points.at().file, points.at().line))?,
    };
    let is_marked = |line| session.breakpoints().flat_map(|set| &set.at).any(|at| (at.file, at.line) == (file, line));
    let first = middle.saturating_sub(LINES_BEFORE).max(1);
    let listed = |line| {
        let text = program.line(file, line)?.to_owned();
        Some(ListedLine { line, text, current: current == Some((file, line)), breakpoint: is_marked(line) })
    };
    let mut lines: Vec<_> = (first..=first + LINES_BEFORE + LINES_AFTER).map_while(listed).collect();
    lines.pop_if(|last| last.text.is_empty());
    Ok(Reply::Listing { path: program.paths().nth(file).unwrap_or_default().to_owned(), lines })
}

pub(super) fn ir(turn: &mut Turn<'_>, function: &Option<String>) -> Result<Reply, Error> {
    turn.session.require_program()?;
    Ok(Reply::Ir { ir: turn.session.program().ir(function.as_deref())? })
}

pub(super) fn run(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    for_real(turn, Request::Run)
}

pub(super) fn verify(turn: &mut Turn<'_>) -> Result<Reply, Error> {
    for_real(turn, Request::Verify)
}

fn for_real(turn: &mut Turn<'_>, request: Request) -> Result<Reply, Error> {
    turn.session.require_program()?;
    if turn.disk.is_replaying() {
        return Ok(Reply::done("a replay does not run the program"));
    }
    Ok(Reply::Request { request })
}

/// The start of a run of the files as they are now, under the settings in force, and a remark if the allocator had
/// to change: it was the default of another language, or named functions that the files do not have.
fn read(turn: &mut Turn<'_>, setup: &Setup, typed: Vec<Source>) -> Result<(Timeline, String), Error> {
    let mut input = setup.input(&mut turn.disk)?;
    input.typed = typed;
    let program = turn.disk.program(input)?;
    let mut settings = turn.settings();
    let (language, default) = (program.language(), AllocSpec::default_for(program.language()));
    let is_default = settings.alloc == AllocSpec::default_for(turn.language()) && !setup.exact_alloc;
    if is_default && settings.alloc != default {
        let remark = format!("\nthe allocator is now {default}, the default for {language}");
        settings.alloc = default;
        return Ok((Timeline::new(&program, &settings)?, remark));
    }
    let (old, new) = (settings.alloc.clone(), settings.alloc.restricted_to(&program));
    let remark = (new != old)
        .then(|| format!("\nthe allocator is now {new}, since {old} names a function that this program lacks"));
    settings.alloc = new;
    Ok((Timeline::new(&program, &settings)?, remark.unwrap_or_default()))
}
