//! The sparse map against the dense solver, and the dominator tree against its definition, on random graphs.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::dense;
use super::dominators::Dominators;
use super::graph::{Graph, Node};
use super::problem::{Facts, Problem};
use super::sparse::{Side, SparseMap};

const NAMES: u8 = 6;

/// Edges go anywhere, so most of these graphs have a loop with several ways in.
fn random_graph(rng: &mut Rng) -> Graph {
    let mut graph = Graph::default();
    let nodes: Vec<_> = (0..rng.usize(2..40)).map(|_| graph.add_node()).collect();
    for (index, &node) in nodes.iter().enumerate().skip(1) {
        graph.add_edge(nodes[rng.usize(index.saturating_sub(3)..index)], node);
    }
    for _ in 0..rng.usize(..nodes.len()) {
        graph.add_edge(nodes[rng.usize(..nodes.len())], nodes[rng.usize(1..nodes.len())]);
    }
    graph
}

/// A fact is a set of bits. Some actions find out what they read or define only as facts grow.
#[derive(Clone, Copy)]
enum Action {
    Assign(u8, u16),
    Shift(u8, u8),
    /// Adds to the names that a fact's bits pick.
    Scatter(u8, u16),
    /// Reads the names that a fact's bits pick.
    Gather(u8, u8),
    /// Sets a name to nothing until a fact has one of these bits, and then leaves it alone.
    Mask(u8, u8, u16),
    /// Lets control pass once a fact has one of these bits.
    Guard(u8, u16),
}

struct Toy(FxHashMap<Node, Vec<Action>>);

impl Toy {
    fn random(rng: &mut Rng, graph: &Graph) -> Self {
        let action = |rng: &mut Rng| {
            let (a, b, bit) = (rng.u8(..NAMES), rng.u8(..NAMES), 1 << rng.u8(..16));
            match rng.u8(..16) {
                0..5 => Action::Assign(a, bit),
                5..9 => Action::Shift(a, b),
                9..11 => Action::Scatter(a, bit),
                11..13 => Action::Gather(a, b),
                13..15 => Action::Mask(a, b, rng.u16(..)),
                _ => Action::Guard(a, rng.u16(..)),
            }
        };
        Self(graph.nodes().map(|node| (node, (0..rng.u8(..3)).map(|_| action(rng)).collect())).collect())
    }
}

impl Problem for Toy {
    type Name = u8;
    type Fact = u16;

    fn join(&mut self, a: &u16, b: &u16) -> u16 {
        a | b
    }

    fn transfer(&mut self, node: Node, facts: &mut impl Facts<Self>) -> bool {
        let picked = |bits: u16| (0..NAMES).filter(move |name| bits >> name & 0x41 != 0);
        for &action in &self.0[&node] {
            match action {
                Action::Assign(name, bits) => facts.set(name, bits),
                Action::Shift(name, from) => {
                    let bits = facts.get(from);
                    facts.set(name, bits.rotate_left(1));
                }
                Action::Scatter(picker, bits) => {
                    for name in picked(facts.get(picker)) {
                        let old = facts.get(name);
                        facts.set(name, old | bits);
                    }
                }
                Action::Gather(name, picker) => {
                    let all = picked(facts.get(picker)).fold(0, |all, from| all | facts.get(from));
                    facts.set(name, all);
                }
                Action::Mask(name, test, bits) if facts.get(test) & bits == 0 => facts.set(name, 0),
                Action::Guard(test, bits) if facts.get(test) & bits == 0 => return false,
                Action::Mask(..) | Action::Guard(..) => {}
            }
        }
        true
    }
}

fn assert_solvers_agree(seed: u64, rng: &mut Rng, graph: &Graph) {
    let (mut toy, tree) = (Toy::random(rng, graph), Dominators::of(graph));
    let mut expected = FxHashMap::<Node, Vec<u16>>::default();
    dense::solve(&mut toy, graph, |node, state| {
        expected.insert(node, (0..NAMES).map(|name| state.get(name)).collect());
    });
    let map = SparseMap::solve(&mut toy, graph, &tree);
    let nodes: Vec<_> = graph.nodes().collect();
    for (&node, mut selected) in nodes.iter().zip(map.select(&tree, Side::In, &nodes, |_, &fact| fact != 0)) {
        let found = map.is_reached(node).then(|| (0..NAMES).map(|name| map.get(&tree, Side::In, node, name)).collect());
        assert!(found.as_ref() == expected.get(&node), "seed {seed}, at {node}");
        selected.sort_unstable();
        let filled = |facts: Vec<u16>| (0..NAMES).filter(|&name| facts[name as usize] != 0).collect::<Vec<_>>();
        assert!(found.map(filled).is_none_or(|names| names == selected), "seed {seed}, at {node}");
    }
}

#[test]
fn the_sparse_map_equals_the_dense_solver_in_both_directions() {
    let mut irreducible = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let graph = random_graph(rng);
        irreducible += usize::from(is_irreducible(&graph));
        assert_solvers_agree(seed, rng, &graph);
        let reversed = graph.reversed();
        assert_eq!(reversed.reverse_postorder().len(), graph.size(), "seed {seed}");
        assert_solvers_agree(seed, rng, &reversed);
    }
    assert!(irreducible > 500, "only {irreducible} graphs were irreducible");
}

fn is_irreducible(graph: &Graph) -> bool {
    let tree = Dominators::of(graph);
    let enters_midway = |from, to| tree.rank(to) <= tree.rank(from) && !tree.dominates(to, from);
    graph.nodes().any(|from| graph.successors(from).iter().any(|&to| enters_midway(from, to)))
}

#[test]
fn dominators_and_frontiers_meet_their_definitions() {
    for seed in 0..200 {
        let graph = random_graph(&mut Rng::with_seed(seed));
        let tree = Dominators::of(&graph);
        for above in graph.nodes() {
            let (mut avoiding, mut pending) = (FxHashSet::default(), vec![Node::ROOT]);
            while let Some(node) = pending.pop() {
                if node != above && avoiding.insert(node) {
                    pending.extend(graph.successors(node));
                }
            }
            for node in graph.nodes() {
                assert_eq!(tree.dominates(above, node), !avoiding.contains(&node), "seed {seed}");
                let is_on_frontier = graph.predecessors(node).iter().any(|from| !avoiding.contains(from))
                    && (node == above || avoiding.contains(&node));
                assert_eq!(tree.frontier(above).contains(&node), is_on_frontier, "seed {seed}");
            }
        }
    }
}
