//! The panes. The source is one of a kind; each of the others is a list, and its file says only what its rows are.

mod alarms;
mod answer;
mod blocks;
mod document;
mod frontier;
mod list;
mod source;
mod source_line;
mod stack;
mod store;

use absdb_engine::Position;
use ratatui::text::{Line, Span};

pub use answer::Answer;
pub use list::{ListState, Row, Rows};
pub use source::Source;

use crate::scene::View;
use crate::status::Hint;
use crate::theme::CONTEXT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Source,
    Frontier,
    Store,
    Blocks,
    Stack,
    Alarms,
    /// The last `:why` chain, or the text of the last command that had much to say.
    Answer,
}

#[derive(Clone, Copy)]
pub enum Motion {
    By(isize),
    Pages(isize),
    First,
    Last,
    Left,
    Right,
}

/// What Enter acts on. Numbers and names are those that commands take.
pub enum Target {
    Variable { name: String, part: Option<String> },
    Alarm(usize),
    State(usize),
    Step(u64),
    Block(String),
}

/// What a pane wants on its border.
pub struct Trim {
    pub caption: String,
    pub footer: Line<'static>,
    /// How many rows it has, and the first of them that is in view.
    pub rows: usize,
    pub top: usize,
}

impl Pane {
    pub const ALL: [Self; 7] =
        [Self::Source, Self::Frontier, Self::Store, Self::Blocks, Self::Stack, Self::Alarms, Self::Answer];

    /// The digit that goes to it.
    pub fn number(self) -> usize {
        self as usize + 1
    }

    /// `None` while the pane is closed.
    pub fn title(self, view: View<'_>) -> Option<&'static str> {
        Some(match self {
            Self::Source => "Source",
            Self::Frontier => "Frontier",
            Self::Store => "Store",
            Self::Blocks => "Blocks",
            Self::Stack => "Stack",
            Self::Alarms => "Alarms",
            Self::Answer => view.scene.answer.as_ref()?.title(),
        })
    }

    /// `None` for the source.
    pub fn rows<'a>(self, view: View<'a>) -> Option<Box<dyn Rows + 'a>> {
        Some(match self {
            Self::Source => return None,
            Self::Frontier => Box::new(frontier::Frontier(view)),
            Self::Store => Box::new(store::Store(view)),
            Self::Blocks => Box::new(blocks::Blocks::of(view)),
            Self::Stack => Box::new(stack::Stack(view)),
            Self::Alarms => Box::new(alarms::Alarms(view)),
            Self::Answer => Box::new(view.scene.answer.as_ref()?.rows(view)),
        })
    }

    pub fn hints(self, view: View<'_>) -> &'static [Hint] {
        match self {
            Self::Source => &[("B", "break"), ("Enter", "why"), ("/", "search")],
            Self::Frontier => &[("Enter", "run this next")],
            Self::Store => &[("Enter", "why"), ("/", "search"), ("w", "watch")],
            Self::Blocks => &[("Enter", "unfold or why")],
            Self::Stack => &[("Enter", "why")],
            Self::Alarms => &[("Enter", "why"), ("A", "break on alarms")],
            Self::Answer => view.scene.answer.as_ref().map_or(&[], Answer::hints),
        }
    }
}

impl Motion {
    /// Where this leads from row `from` of `rows`, with `page` of them in view.
    fn apply(self, from: usize, rows: usize, page: usize) -> usize {
        let to = match self {
            Self::By(count) => from.saturating_add_signed(count),
            Self::Pages(count) => from.saturating_add_signed(count * page.max(1) as isize),
            Self::First => 0,
            Self::Last => rows,
            Self::Left | Self::Right => from,
        };
        to.min(rows.saturating_sub(1))
    }
}

impl Target {
    fn variable(name: &str, binder: &Position) -> Self {
        Self::Variable { name: format!("{name}@{binder}"), part: None }
    }
}

/// What follows the name of a function to say which of its contexts is meant.
fn context(context: &str) -> Span<'static> {
    Span::styled(if context.is_empty() { String::new() } else { format!(" [{context}]") }, CONTEXT)
}

/// The first row in view, once `row` is in view with a little room around it. A far row goes near the middle.
fn revealing(row: usize, top: usize, height: usize) -> usize {
    let margin = (height.saturating_sub(1) / 3).min(3);
    let nearest = top.min(row.saturating_sub(margin)).max((row + margin + 1).saturating_sub(height));
    if nearest.abs_diff(top) > height { row.saturating_sub(height / 3) } else { nearest }
}
