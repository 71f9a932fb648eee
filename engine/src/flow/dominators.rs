//! The dominator tree of a graph and its dominance frontiers, by the algorithm of Cooper, Harvey and Kennedy.
//!
//! Nodes that the root does not lead to are no part of the tree.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use smallvec::SmallVec;

use super::graph::{Graph, Node};

pub struct Dominators {
    order: Vec<Node>,
    /// Each node's place in `order`.
    rank: SecondaryMap<Node, u32>,
    parent: SecondaryMap<Node, PackedOption<Node>>,
    subtree: SecondaryMap<Node, Range<u32>>,
    frontier: SecondaryMap<Node, SmallVec<[Node; 2]>>,
}

impl Dominators {
    pub fn of(graph: &Graph) -> Self {
        let mut tree = Self {
            order: graph.reverse_postorder(),
            rank: SecondaryMap::with_capacity(graph.size()),
            parent: SecondaryMap::with_capacity(graph.size()),
            subtree: SecondaryMap::with_capacity(graph.size()),
            frontier: SecondaryMap::with_capacity(graph.size()),
        };
        for (&node, rank) in tree.order.iter().zip(0..) {
            tree.rank[node] = rank;
        }
        while tree.improve_parents(graph) {}
        tree.number_subtrees();
        tree.find_frontiers(graph);
        tree
    }

    /// The nodes in reverse postorder, in which each comes after its dominators.
    pub fn order(&self) -> &[Node] {
        &self.order
    }

    /// A node's place in [`Self::order`].
    pub fn rank(&self, node: Node) -> u32 {
        self.rank[node]
    }

    /// The immediate dominator. The root has none.
    pub fn parent(&self, node: Node) -> Option<Node> {
        self.parent[node].expand()
    }

    /// The numbers, in a preorder of the tree, of the nodes that `node` dominates. Its own is the first.
    pub fn subtree(&self, node: Node) -> Range<u32> {
        self.subtree[node].clone()
    }

    /// Whether every path to `node` passes `above`. A node dominates itself. It takes constant time.
    pub fn dominates(&self, above: Node, node: Node) -> bool {
        self.subtree[above].contains(&self.subtree[node].start)
    }

    /// The nodes that `node` does not strictly dominate, although it dominates a predecessor.
    pub fn frontier(&self, node: Node) -> &[Node] {
        &self.frontier[node]
    }

    fn is_in_tree(&self, node: Node) -> bool {
        node == Node::ROOT || self.parent[node].is_some()
    }

    fn improve_parents(&mut self, graph: &Graph) -> bool {
        let mut changed = false;
        for &node in &self.order[1..] {
            let mut placed: SmallVec<[Node; 4]> =
                graph.predecessors(node).iter().copied().filter(|&from| self.is_in_tree(from)).collect();
            // With the latest first, many predecessors along one chain cost one climb in all.
            placed.sort_unstable_by_key(|&from| std::cmp::Reverse(self.rank[from]));
            let parent = placed.into_iter().reduce(|a, b| self.common_ancestor(a, b));
            changed |= parent != self.parent(node);
            self.parent[node] = parent.into();
        }
        changed
    }

    fn common_ancestor(&self, mut a: Node, mut b: Node) -> Node {
        while a != b {
            let later = if self.rank[a] > self.rank[b] { &mut a } else { &mut b };
            *later = self.parent(*later).unwrap_or(Node::ROOT);
        }
        a
    }

    fn number_subtrees(&mut self) {
        let mut size = SecondaryMap::with_default(1);
        for &node in self.order.iter().rev() {
            if let Some(parent) = self.parent(node) {
                size[parent] += size[node];
            }
        }
        // A subtree grows as its children are placed, and they come later in the order.
        let mut next_free = SecondaryMap::<Node, u32>::new();
        for &node in &self.order {
            let start = self.parent(node).map_or(0, |parent| {
                next_free[parent] += size[node];
                next_free[parent] - size[node]
            });
            self.subtree[node] = start..start + size[node];
            next_free[node] = start + 1;
        }
    }

    fn find_frontiers(&mut self, graph: &Graph) {
        for &merge in &self.order {
            for &from in graph.predecessors(merge) {
                let mut runner = Some(from).filter(|&from| self.is_in_tree(from));
                while let Some(node) = runner
                    && runner != self.parent(merge)
                    && self.frontier[node].last() != Some(&merge)
                {
                    self.frontier[node].push(merge);
                    runner = self.parent(node);
                }
            }
        }
    }
}
