//! The part of a large graph that lies nearest to some nodes. What is cut off is counted, and said.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::{Diagram, Edge, Key, Link, Node};

const EDGES_PER_NODE: usize = 4;

/// An edge between nodes that may not be drawn.
pub struct Tie {
    pub from: Key,
    pub to: Key,
    pub link: Link,
    pub label: String,
    pub is_faded: bool,
}

/// A whole graph, without the labels of its nodes, which cost too much to make for all.
#[derive(Default)]
pub struct Skeleton {
    neighbours: BTreeMap<Key, BTreeSet<Key>>,
    ties: Vec<Tie>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    Onward,
    Backward,
    Any,
}

impl Tie {
    pub fn new(from: Key, to: Key, link: Link) -> Self {
        Self { from, to, link, label: String::new(), is_faded: false }
    }

    /// There is none unless both ends are drawn.
    pub fn edge_in(self, diagram: &Diagram) -> Option<Edge> {
        let (from, to) = (diagram.find(self.from)?, diagram.find(self.to)?);
        Some(Edge { from, to, link: self.link, label: self.label, is_faded: self.is_faded })
    }
}

impl Skeleton {
    pub fn add_node(&mut self, key: Key) {
        self.neighbours.entry(key).or_default();
    }

    pub fn has_node(&self, key: Key) -> bool {
        self.neighbours.contains_key(&key)
    }

    /// Adds its ends too.
    pub fn add_tie(&mut self, tie: Tie) {
        self.neighbours.entry(tie.from).or_default().insert(tie.to);
        self.neighbours.entry(tie.to).or_default().insert(tie.from);
        self.ties.push(tie);
    }

    /// Draws at most `limit` nodes. If all fit, the result does not depend on `centre`.
    pub fn around(mut self, centre: &[Key], limit: usize, describe: impl Fn(Key) -> Node) -> Diagram {
        let nearness = self.nearest(centre, limit);
        let mut diagram = Diagram::default();
        for &key in nearness.keys() {
            let mut node = describe(key);
            let hidden = self.neighbours[&key].iter().filter(|other| !nearness.contains_key(other)).count();
            node.lines.extend((hidden > 0).then(|| format!("+{hidden} not shown")));
            diagram.nodes.push(node);
        }
        if nearness.len() < self.neighbours.len() {
            diagram.notes.push(format!(
                "Only the nearest {} of {} nodes are shown.",
                nearness.len(),
                self.neighbours.len()
            ));
        }
        self.ties.retain(|tie| nearness.contains_key(&tie.from) && nearness.contains_key(&tie.to));
        let most = limit * EDGES_PER_NODE;
        if self.ties.len() > most {
            diagram.notes.push(format!("Only {most} of the {} edges between them are shown.", self.ties.len()));
            self.ties.sort_by_key(|tie| {
                (tie.link != Link::Becomes, tie.is_faded, nearness[&tie.from].min(nearness[&tie.to]))
            });
            self.ties.truncate(most);
        }
        diagram.edges = self.ties.into_iter().filter_map(|tie| tie.edge_in(&diagram)).collect();
        diagram.is_cut = !diagram.notes.is_empty();
        diagram
    }

    /// Nodes with their places in a breadth-first search. What the centre leads to and what leads to it come first,
    /// then all that is joined to those, and then the rest.
    fn nearest(&self, centre: &[Key], limit: usize) -> BTreeMap<Key, usize> {
        let directed: BTreeSet<_> = self.ties.iter().map(|tie| (tie.from, tie.to)).collect();
        let (mut found, mut seen) = (BTreeMap::new(), BTreeSet::new());
        let centre = || centre.iter().copied().filter(|&key| self.has_node(key));
        let mut pending: VecDeque<_> = centre().flat_map(|key| [(key, Way::Onward), (key, Way::Backward)]).collect();
        let mut restarts = centre().chain(self.neighbours.keys().copied()).map(|key| (key, Way::Any));
        while found.len() < limit
            && let Some((key, way)) = pending.pop_front().or_else(|| restarts.next())
        {
            if seen.insert((key, way)) {
                let place = found.len();
                found.entry(key).or_insert(place);
                let leads_on = |&&next: &&Key| match way {
                    Way::Onward => directed.contains(&(key, next)),
                    Way::Backward => directed.contains(&(next, key)),
                    Way::Any => true,
                };
                pending.extend(self.neighbours[&key].iter().filter(leads_on).map(|&next| (next, way)));
            }
        }
        found
    }
}
