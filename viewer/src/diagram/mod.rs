//! A picture's content: labelled nodes and edges, with no places and no colours.
//!
//! The window and every file format draw the same [`Diagram`]. All its text is printable.

pub mod calls;
mod neighbourhood;
pub mod states;
pub mod trees;

use absdb_engine::{Position, StateId};

use crate::layout::Flow;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagram {
    pub title: String,
    pub flow: Flow,
    /// In the order of their keys.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Edges that are too many to lay out. Each is drawn only while the user points at the node that it leaves.
    pub latent: Vec<Edge>,
    /// What is left out or not known, or why there are no nodes.
    pub notes: Vec<String>,
    /// Whether a higher limit would show more.
    pub is_cut: bool,
}

/// What a node stands for. It stays the same while the machine moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// By its place in the alias forest.
    Object(usize),
    /// By its place among the folded functions.
    Function(usize),
    State(StateId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub key: Key,
    pub look: Look,
    pub title: String,
    /// The small print under the title.
    pub lines: Vec<String>,
    /// The forms that it stands for, the chief one first.
    pub places: Vec<Position>,
    /// Sentences about it, for when it is chosen.
    pub facts: Vec<String>,
    /// It is not live at the chosen line.
    pub is_faded: bool,
    /// The machine is here.
    pub is_current: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    Allocation,
    Variables,
    Phi,
    Summary,
    Context,
    Function,
    Library,
    State,
    Waiting,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub link: Link,
    pub label: String,
    pub is_faded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Link {
    Becomes,
    Strong,
    Weak,
    Next,
    Resume,
    Call,
    Return,
}

impl Diagram {
    /// A diagram with no nodes, and the reason.
    pub fn empty(title: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { title: title.into(), notes: vec![reason.into()], ..Self::default() }
    }

    pub fn find(&self, key: Key) -> Option<usize> {
        self.nodes.binary_search_by_key(&key, |node| node.key).ok()
    }

    /// The nodes that are the same object as one, earlier or later.
    pub fn lineage(&self, node: usize) -> Vec<usize> {
        let mut parents = vec![None; self.nodes.len()];
        for edge in self.edges.iter().filter(|edge| edge.link == Link::Becomes) {
            parents[edge.to] = Some(edge.from);
        }
        let ancestry = |node| std::iter::successors(Some(node), |&node| parents[node]).take(parents.len());
        let descendants = (0..parents.len()).filter(|&other| ancestry(other).skip(1).any(|it| it == node));
        ancestry(node).skip(1).chain(descendants).collect()
    }
}

impl Node {
    pub fn new(key: Key, look: Look, title: String) -> Self {
        let (lines, places, facts) = Default::default();
        Self { key, look, title, lines, places, facts, is_faded: false, is_current: false }
    }

    /// All that is written in it.
    pub fn text(&self, separator: &str) -> String {
        self.lines.iter().fold(self.title.clone(), |text, line| text + separator + line)
    }
}

impl Look {
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Allocation => "new object",
            Self::Variables => "after a change",
            Self::Phi => "φ: paths meet",
            Self::Summary => "summary: many objects",
            Self::Context => "γ: the caller's",
            Self::Function => "function",
            Self::Library => "library",
            Self::State => "state",
            Self::Waiting => "not yet stepped",
        }
    }
}

impl Link {
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Becomes => "becomes",
            Self::Strong => "strong field",
            Self::Weak => "weak field",
            Self::Next => "step",
            Self::Resume => "after the call",
            Self::Call => "call",
            Self::Return => "return or throw",
        }
    }
}
