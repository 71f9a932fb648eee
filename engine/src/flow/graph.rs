//! Directed graphs with a root, whose nodes are numbers.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use smallvec::SmallVec;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);
entity_impl!(Node, "n");

#[derive(Clone, Default)]
struct Links {
    successors: SmallVec<[Node; 2]>,
    predecessors: SmallVec<[Node; 2]>,
}

/// The first node is the root. No edge leads to it.
#[derive(Clone, Default)]
pub struct Graph {
    links: PrimaryMap<Node, Links>,
}

impl Node {
    pub const ROOT: Self = Self(0);
}

impl Graph {
    pub fn add_node(&mut self) -> Node {
        self.links.push(Links::default())
    }

    pub fn add_edge(&mut self, from: Node, to: Node) {
        self.links[from].successors.push(to);
        self.links[to].predecessors.push(from);
    }

    pub fn size(&self) -> usize {
        self.links.len()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        (0..self.size()).map(Node::new)
    }

    pub fn successors(&self, node: Node) -> &[Node] {
        &self.links[node].successors
    }

    pub fn predecessors(&self, node: Node) -> &[Node] {
        &self.links[node].predecessors
    }

    /// The graph for a backward problem. Nodes keep their numbers, but the root now stands for the end: it leads to each
    /// node that led nowhere, and into each loop that has no way out.
    pub fn reversed(&self) -> Self {
        let mut reversed = Self { links: self.nodes().map(|_| Links::default()).collect() };
        for from in self.nodes().skip(1) {
            self.successors(from).iter().for_each(|&to| reversed.add_edge(to, from));
        }
        let (order, mut seen) = (self.reverse_postorder(), vec![false; self.size()]);
        let ends = order[1..].iter().filter(|&&node| self.successors(node).is_empty());
        for &end in ends.chain(order[1..].iter().rev()) {
            if !seen[end.index()] {
                reversed.add_edge(Node::ROOT, end);
            }
            let mut pending = vec![end];
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut seen[node.index()], true) {
                    pending.extend(reversed.successors(node));
                }
            }
        }
        reversed
    }

    /// The nodes that the root leads to. Each comes before its successors, except along an edge that closes a loop.
    pub fn reverse_postorder(&self) -> Vec<Node> {
        let (mut order, mut seen) = (Vec::with_capacity(self.size()), vec![false; self.size()]);
        let mut path = vec![(Node::ROOT, self.successors(Node::ROOT).iter())];
        while let Some((node, successors)) = path.last_mut() {
            match successors.rfind(|next| !std::mem::replace(&mut seen[next.index()], true)) {
                Some(&next) => path.push((next, self.successors(next).iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }
}
