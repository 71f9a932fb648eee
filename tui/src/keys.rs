//! The table of keys. A row is all that registers one: `?` is drawn from it.

use absdb_sessions::{Command, Stride};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use self::Action::*;
use crate::Departure;
use crate::panes::{Motion, Pane};

#[derive(Clone, Copy)]
pub enum Action {
    Move(fn() -> Command),
    Play,
    ChangeSpeed(isize),
    ToggleBreakpoint,
    ToggleWatch,
    ToggleAlarmBreak,
    PickAllocator,
    Go(Motion),
    GoToCurrent,
    ChangeFile(isize),
    Search,
    Open,
    Close,
    Focus(Pane),
    CycleFocus(isize),
    Zoom,
    TypeCommand,
    Help,
    Suspend,
    Interrupt,
    Leave(Departure),
}

/// Some keys, by the names that [`name`] gives them, and what they are for.
pub struct Binding {
    pub keys: &'static [(&'static str, Action)],
    pub purpose: &'static str,
}

const fn bind(keys: &'static [(&'static str, Action)], purpose: &'static str) -> Binding {
    Binding { keys, purpose }
}

pub const GROUPS: [(&str, &[Binding]); 4] =
    [("Move", MOVING), ("Stop and tune", STOPPING), ("Look", LOOKING), ("Session", SESSION)];

const MOVING: &[Binding] = &[
    bind(&[("s", Move(|| Command::Step(Stride::default())))], "step"),
    bind(&[("b", Move(|| Command::Back(Stride::default())))], "back one step"),
    bind(&[("n", Move(|| Command::Next))], "next line, over calls"),
    bind(&[("f", Move(|| Command::Finish))], "finish this call"),
    bind(&[("c", Move(|| Command::Continue))], "continue"),
    bind(&[("r", Move(|| Command::Reverse))], "reverse"),
    bind(&[("R", Move(|| Command::Restart))], "restart"),
    bind(&[("Space", Play), ("p", Play)], "play or pause"),
    bind(&[("+", ChangeSpeed(1)), ("=", ChangeSpeed(1)), ("-", ChangeSpeed(-1))], "play faster, slower"),
];

const STOPPING: &[Binding] = &[
    bind(&[("B", ToggleBreakpoint)], "break on this line"),
    bind(&[("w", ToggleWatch)], "watch this variable"),
    bind(&[("A", ToggleAlarmBreak)], "break on each alarm"),
    bind(&[("a", PickAllocator)], "swap the allocator"),
];

const LOOKING: &[Binding] = &[
    bind(&[("Enter", Open)], "why, travel or pick"),
    bind(&[("Esc", Close)], "close, or clear search"),
    bind(&[("Tab", CycleFocus(1)), ("S-Tab", CycleFocus(-1))], "next, previous pane"),
    bind(
        &[("↑", Go(Motion::By(-1))), ("↓", Go(Motion::By(1))), ("k", Go(Motion::By(-1))), ("j", Go(Motion::By(1)))],
        "up, down",
    ),
    bind(
        &[("←", Go(Motion::Left)), ("→", Go(Motion::Right)), ("h", Go(Motion::Left)), ("l", Go(Motion::Right))],
        "by word, or sideways",
    ),
    bind(&[("PgUp", Go(Motion::Pages(-1))), ("PgDn", Go(Motion::Pages(1)))], "by page"),
    bind(
        &[("Home", Go(Motion::First)), ("End", Go(Motion::Last)), ("g", Go(Motion::First)), ("G", Go(Motion::Last))],
        "first, last",
    ),
    bind(&[(".", GoToCurrent)], "the current form"),
    bind(&[("[", ChangeFile(-1)), ("]", ChangeFile(1))], "previous, next file"),
    bind(&[("/", Search)], "search source or store"),
    bind(&[("z", Zoom)], "zoom this pane"),
];

const SESSION: &[Binding] = &[
    bind(&[(":", TypeCommand)], "any REPL command"),
    bind(&[(">", Leave(Departure::Prompt))], "go to the REPL's prompt"),
    bind(&[("?", Help)], "these keys"),
    bind(&[("Ctrl-Z", Suspend)], "suspend"),
    bind(&[("Ctrl-C", Interrupt)], "pause, or else leave"),
    bind(&[("q", Leave(Departure::Back))], "leave"),
];

/// What a key does. A digit goes to the pane with that number.
pub fn action(key: KeyEvent) -> Option<Action> {
    let name = name(key);
    let mut bound = GROUPS.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.keys);
    let numbered = Pane::ALL.into_iter().find(|pane| pane.number().to_string() == name);
    bound.find(|(key, _)| *key == name).map(|&(_, action)| action).or(numbered.map(Focus))
}

/// A key as the user is told of it. It is empty for a key that has no use here.
pub fn name(key: KeyEvent) -> String {
    let held = key.modifiers - KeyModifiers::SHIFT;
    let name = match key.code {
        KeyCode::Char(letter) if held == KeyModifiers::CONTROL => return format!("Ctrl-{}", letter.to_uppercase()),
        _ if held == KeyModifiers::ALT => "",
        KeyCode::Char(' ') => "Space",
        KeyCode::Char(character) => return character.to_string(),
        KeyCode::Enter => "Enter",
        KeyCode::Esc => "Esc",
        KeyCode::Tab => "Tab",
        KeyCode::BackTab => "S-Tab",
        KeyCode::Up => "↑",
        KeyCode::Down => "↓",
        KeyCode::Left => "←",
        KeyCode::Right => "→",
        KeyCode::PageUp => "PgUp",
        KeyCode::PageDown => "PgDn",
        KeyCode::Home => "Home",
        KeyCode::End => "End",
        _ => "",
    };
    name.to_owned()
}
