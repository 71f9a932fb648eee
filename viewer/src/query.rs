//! What is to be drawn: as a caller asks for it, and as the window keeps it.

use std::collections::BTreeSet;

use absdb_engine::inspect::Definition;
use absdb_engine::{Program, StateId};
use absdb_sessions::Error;

/// The most nodes that a picture can be asked to have.
pub const MAX_NODES: usize = 1000;

/// One of the three pictures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tab {
    /// The alias forest of one function.
    #[default]
    Trees,
    /// Which function calls which.
    Calls,
    /// The machine's states, folded by function.
    States,
}

/// What to show, in a file or in a window as it opens.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Subject {
    /// Which picture.
    pub tab: Tab,
    /// The function, as `NAME` or `NAME@LINE:COLUMN`. Of several with one name, the one around `line`, or the first.
    pub function: Option<String>,
    /// The line before which the heap is shown. Without a function, it chooses the one around it in the first file.
    pub line: Option<u32>,
    /// The most nodes to draw, up to [`MAX_NODES`].
    pub nodes: Option<usize>,
    /// Whether to use the dark theme. A window follows the desktop unless told, and a file is light.
    pub dark: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Query {
    pub tab: Tab,
    pub function: Option<Definition>,
    /// A line of the function's file.
    pub line: Option<u32>,
    pub nodes: Option<usize>,
    /// Whether the trees leave out what is not live at the line.
    pub live_only: bool,
    /// Whether the graphs have a node for each library procedure.
    pub library: bool,
    /// The functions whose states are shown, if that is not just the chosen one.
    pub unfolded: Option<BTreeSet<usize>>,
    /// The state around which a large state graph is cut out.
    pub anchor: Option<StateId>,
}

impl Tab {
    pub(crate) const ALL: [Self; 3] = [Self::Trees, Self::Calls, Self::States];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Trees => "Alias trees",
            Self::Calls => "Calls",
            Self::States => "States",
        }
    }
}

impl Subject {
    /// Fails if the program has no such function or line.
    pub fn check(&self, program: &Program) -> Result<(), Error> {
        self.query(program).map(drop)
    }

    pub(crate) fn query(&self, program: &Program) -> Result<Query, Error> {
        let candidates = program.definitions_of(self.function.as_deref())?;
        let function = match (self.line, &self.function) {
            (None, None) => None,
            (None, Some(_)) => candidates.first(),
            (Some(line), None) => {
                let found = function_at(&candidates, 0, line, program);
                Some(found.ok_or_else(|| Error::new(format!("the program has no line {line}")))?)
            }
            (Some(line), Some(name)) => {
                let found = candidates.iter().find(|it| has_line(it, it.at.file, line));
                Some(found.ok_or_else(|| Error::new(format!("line {line} is not in `{name}`")))?)
            }
        };
        Ok(Query { tab: self.tab, function: function.cloned(), line: self.line, nodes: self.nodes, ..Query::default() })
    }
}

impl Query {
    pub fn limit(&self) -> usize {
        let readable = if self.tab == Tab::Calls { 40 } else { 80 };
        self.nodes.unwrap_or(readable).clamp(1, MAX_NODES)
    }

    /// Returns whether the function is another than before.
    pub fn choose(&mut self, function: &Definition, line: Option<u32>) -> bool {
        self.line = line;
        let is_new = self.function.as_ref() != Some(function);
        if is_new {
            (self.function, self.unfolded, self.anchor) = (Some(function.clone()), None, None);
        }
        is_new
    }
}

pub(crate) fn has_line(function: &Definition, file: usize, line: u32) -> bool {
    function.at.file == file && (function.at.line..=function.last_line).contains(&line)
}

/// The innermost function that a line belongs to. One that starts in the middle of the line does not count.
pub(crate) fn function_at<'a>(
    all: &'a [Definition],
    file: usize,
    line: u32,
    program: &Program,
) -> Option<&'a Definition> {
    let indent = program.line(file, line)?.chars().take_while(|character| character.is_whitespace()).count() as u32;
    let is_around = |it: &&Definition| has_line(it, file, line) && (it.at.line, it.at.column) <= (line, indent + 1);
    let innermost = all.iter().filter(is_around).max_by_key(|it| (!it.is_top_level, it.at.line, it.at.column));
    innermost.or_else(|| all.iter().find(|it| it.is_top_level))
}
