//! The sparse map: a solver for flow problems that keeps a fact only where it is defined.
//!
//! A look-up finds the nearest definition up the dominator tree. When a node first defines a name, a summary of that
//! name is placed at each head on the node's iterated dominance frontier, and is the join over the edges that control
//! has taken to it. Nothing has to be known in advance about where names are read or defined. Reads are remembered, so
//! a fact that grows wakes only the nodes that have seen it.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::ops::Range;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::dominators::Dominators;
use super::graph::{Graph, Node};
use super::problem::{Facts, Problem};
use super::spine::{DefinitionId, Spine};

/// How often a summary grows before it is widened.
const PATIENCE: u8 = 8;

/// The solution of a problem. Questions about it take the tree that it was solved on.
pub struct SparseMap<N, F> {
    names: IndexSet<N, FxBuildHasher>,
    spine: Spine,
    definitions: PrimaryMap<DefinitionId, Definition<F>>,
    summaries: SecondaryMap<Node, Vec<DefinitionId>>,
    reached: EntitySet<Node>,
    passed: EntitySet<Node>,
}

struct Definition<F> {
    /// A summary has none until control comes to its head.
    fact: Option<F>,
    growths: u8,
}

/// Each node is two places in the tree: on the way in, where its summaries stand, and on the way out.
#[derive(Clone, Copy)]
pub enum Side {
    In,
    Out,
}

impl Side {
    /// The places that this side of a node dominates. Its own is the first.
    fn scope(self, tree: &Dominators, node: Node) -> Range<u32> {
        let subtree = tree.subtree(node);
        2 * subtree.start + self as u32..2 * subtree.end
    }
}

impl<N: Copy + Eq + Hash, F: Clone + Default> SparseMap<N, F> {
    pub fn solve(problem: &mut impl Problem<Name = N, Fact = F>, graph: &Graph, tree: &Dominators) -> Self {
        let map = Self {
            names: IndexSet::default(),
            spine: Spine::default(),
            definitions: PrimaryMap::new(),
            summaries: SecondaryMap::new(),
            reached: EntitySet::with_capacity(graph.size()),
            passed: EntitySet::with_capacity(graph.size()),
        };
        let (readers, agenda, work) = Default::default();
        let mut solver = Solver { graph, tree, map, readers, agenda, work };
        solver.wake(Node::ROOT).must_run = true;
        while let Some(rank) = solver.agenda.pop_first() {
            solver.visit(problem, tree.order()[rank as usize]);
        }
        solver.map
    }

    pub fn is_reached(&self, node: Node) -> bool {
        self.reached.contains(node)
    }

    pub fn is_passed(&self, node: Node) -> bool {
        self.passed.contains(node)
    }

    /// What holds of a name on one side of a node that is reached.
    pub fn get(&self, tree: &Dominators, side: Side, node: Node, name: N) -> F {
        let name = self.names.get_index_of(&name);
        name.map(|name| self.look_up(name as u32, side.scope(tree, node).start)).unwrap_or_default()
    }

    /// The names that have a summary at a node.
    pub fn summarised(&self, node: Node) -> impl Iterator<Item = N> {
        self.summaries[node].iter().map(|&summary| self.names[self.spine.name(summary) as usize])
    }

    /// For each of `nodes`, the names whose fact there has been defined and is `wanted`. It takes time in proportion to
    /// the definitions and the answer, not to names times nodes.
    pub fn select(&self, tree: &Dominators, side: Side, nodes: &[Node], wanted: impl Fn(N, &F) -> bool) -> Vec<Vec<N>> {
        let places: BTreeSet<_> = nodes.iter().map(|&node| side.scope(tree, node).start).zip(0..).collect();
        let mut selected = vec![Vec::new(); nodes.len()];
        for (id, definition) in &self.definitions {
            let name = self.names[self.spine.name(id) as usize];
            if !definition.fact.as_ref().is_some_and(|fact| wanted(name, fact)) {
                continue;
            }
            for part in self.spine.reach(id) {
                for &(_, index) in places.range((part.start, 0_usize)..(part.end, 0)) {
                    selected[index].push(name);
                }
            }
        }
        selected
    }

    fn look_up(&self, name: u32, place: u32) -> F {
        self.spine.nearest(name, place).and_then(|nearest| self.definitions[nearest].fact.clone()).unwrap_or_default()
    }
}

struct Solver<'a, P: Problem> {
    graph: &'a Graph,
    tree: &'a Dominators,
    map: SparseMap<P::Name, P::Fact>,
    /// By name and by the place where it was read.
    readers: BTreeSet<(u32, u32, Reader)>,
    /// The ranks of the nodes that have work.
    agenda: BTreeSet<u32>,
    work: SecondaryMap<Node, Work>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reader {
    Transfer(Node),
    Summary { head: Node, summary: DefinitionId },
}

#[derive(Clone, Default)]
struct Work {
    must_run: bool,
    /// The node's summaries that have something to take in, each with the place that it comes from.
    arrivals: Vec<(DefinitionId, u32)>,
    /// The names that the node has ever defined.
    defined: Vec<u32>,
}

/// One run of one node.
struct Run<'s, 'a, P: Problem> {
    solver: &'s mut Solver<'a, P>,
    node: Node,
    defined: IndexMap<u32, P::Fact, FxBuildHasher>,
}

impl<P: Problem> Solver<'_, P> {
    fn visit(&mut self, problem: &mut P, node: Node) {
        self.summarise(problem, node);
        let is_new = self.map.reached.insert(node);
        if !std::mem::take(&mut self.work[node].must_run) && !is_new {
            return;
        }
        let mut run = Run { solver: self, node, defined: IndexMap::default() };
        if !problem.transfer(node, &mut run) {
            return;
        }
        let mut defined = run.defined;
        // A name that the node used to define, and now leaves alone, must still get past that definition.
        for name in std::mem::take(&mut self.work[node].defined) {
            defined.entry(name).or_insert_with(|| self.read_before(node, name));
        }
        self.work[node].defined = defined.keys().copied().collect();
        for (name, fact) in defined {
            self.define(problem, node, name, fact);
        }
        if self.map.passed.insert(node) {
            self.graph.successors(node).iter().for_each(|&next| self.take_edge(node, next));
        }
    }

    fn take_edge(&mut self, from: Node, to: Node) {
        let place = Side::Out.scope(self.tree, from).start;
        let arrivals: Vec<_> = self.map.summaries[to].iter().map(|&summary| (summary, place)).collect();
        self.wake(to).arrivals.extend(arrivals);
    }

    fn summarise(&mut self, problem: &mut P, head: Node) {
        let mut arrivals = std::mem::take(&mut self.work[head].arrivals);
        arrivals.sort_unstable();
        for together in arrivals.chunk_by(|a, b| a.0 == b.0) {
            let summary = together[0].0;
            let (name, mut fact) = (self.map.spine.name(summary), self.map.definitions[summary].fact.clone());
            for &(_, place) in together {
                let more = self.read(name, place, Reader::Summary { head, summary });
                fact = Some(fact.map(|fact| problem.join(&fact, &more)).unwrap_or(more));
            }
            let Definition { fact: old, growths } = &mut self.map.definitions[summary];
            if fact != *old {
                *growths = growths.saturating_add(1);
                *old = if *growths > PATIENCE { fact.map(|fact| problem.widen(fact)) } else { fact };
                self.wake_readers(summary);
            }
        }
    }

    fn define(&mut self, problem: &mut P, node: Node, name: u32, fact: P::Fact) {
        let scope = Side::Out.scope(self.tree, node);
        let Some(definition) = self.map.spine.at(name, scope.start) else {
            let definition = self.insert(name, scope, Some(fact));
            self.wake_readers(definition);
            return self.place_summaries(problem, node, name);
        };
        let old = &mut self.map.definitions[definition].fact;
        let new = old.as_ref().map(|old| problem.join(old, &fact));
        if new != *old {
            *old = new;
            self.wake_readers(definition);
        }
    }

    /// The frontier of a head that has its summary has been dealt with, so each head is visited once for each name.
    fn place_summaries(&mut self, problem: &P, node: Node, name: u32) {
        let mut heads = self.tree.frontier(node).to_vec();
        while let Some(head) = heads.pop() {
            let scope = Side::In.scope(self.tree, head);
            if !problem.outlives(self.map.names[name as usize], head) || self.map.spine.at(name, scope.start).is_some()
            {
                continue;
            }
            // What has come to the head so far is what came from above.
            let so_far = self.map.is_reached(head).then(|| self.map.look_up(name, scope.start));
            let summary = self.insert(name, scope, so_far);
            self.map.summaries[head].push(summary);
            for &from in self.graph.predecessors(head) {
                if self.map.is_passed(from) {
                    let place = Side::Out.scope(self.tree, from).start;
                    self.wake(head).arrivals.push((summary, place));
                }
            }
            heads.extend(self.tree.frontier(head));
        }
    }

    fn insert(&mut self, name: u32, scope: Range<u32>, fact: Option<P::Fact>) -> DefinitionId {
        self.map.definitions.push(Definition { fact, growths: 0 });
        self.map.spine.insert(name, scope)
    }

    fn read_before(&mut self, node: Node, name: u32) -> P::Fact {
        self.read(name, Side::In.scope(self.tree, node).start, Reader::Transfer(node))
    }

    fn read(&mut self, name: u32, place: u32, reader: Reader) -> P::Fact {
        self.readers.insert((name, place, reader));
        self.map.look_up(name, place)
    }

    fn wake_readers(&mut self, definition: DefinitionId) {
        let (name, least) = (self.map.spine.name(definition), Reader::Transfer(Node::ROOT));
        for part in self.map.spine.reach(definition) {
            let readers: Vec<_> =
                self.readers.range((name, part.start, least)..(name, part.end, least)).copied().collect();
            for (_, place, reader) in readers {
                match reader {
                    Reader::Transfer(node) => self.wake(node).must_run = true,
                    Reader::Summary { head, summary } => self.wake(head).arrivals.push((summary, place)),
                }
            }
        }
    }

    fn wake(&mut self, node: Node) -> &mut Work {
        self.agenda.insert(self.tree.rank(node));
        &mut self.work[node]
    }

    fn number(&mut self, name: P::Name) -> u32 {
        self.map.names.insert_full(name).0 as u32
    }
}

impl<P: Problem> Facts<P> for Run<'_, '_, P> {
    fn get(&mut self, name: P::Name) -> P::Fact {
        let name = self.solver.number(name);
        self.defined.get(&name).cloned().unwrap_or_else(|| self.solver.read_before(self.node, name))
    }

    fn set(&mut self, name: P::Name, fact: P::Fact) {
        self.defined.insert(self.solver.number(name), fact);
    }
}
