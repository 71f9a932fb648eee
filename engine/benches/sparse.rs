//! The sparse map's time and memory beside the dense solver's, as a function grows.
//!
//! `cargo bench -p absdb-engine --bench sparse` prints a table. The solvers know nothing of the rest of the engine and
//! are private to it, so their files are compiled in here.
#![allow(missing_docs)]

#[path = "../src/flow/dense.rs"]
pub mod dense;
#[path = "../src/flow/dominators.rs"]
pub mod dominators;
#[path = "../src/flow/graph.rs"]
pub mod graph;
#[path = "../src/flow/problem.rs"]
pub mod problem;
#[path = "../src/flow/sparse.rs"]
pub mod sparse;
#[path = "../src/flow/spine.rs"]
pub mod spine;

use cpu_time::ProcessTime;
use cranelift_entity::SecondaryMap;
use fastrand::Rng;
use peak_alloc::PeakAlloc;

use dominators::Dominators;
use graph::{Graph, Node};
use problem::{Facts, Problem};
use sparse::{Side, SparseMap};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const SIZES: [usize; 5] = [625, 1_250, 2_500, 5_000, 10_000];
/// How deeply branches and loops are nested.
const DEPTH: u32 = 4;
/// The CPU time that is shown is the least of this many runs.
const RUNS: usize = 3;

/// A function with as many variables as blocks. Each block assigns one variable from two others.
struct Function {
    graph: Graph,
    assignments: SecondaryMap<Node, Assignment>,
    variables: u16,
    random: Rng,
}

#[derive(Clone, Copy, Default)]
struct Assignment {
    target: u16,
    sources: [u16; 2],
    kinds: u8,
}

impl Function {
    fn with_blocks(size: usize) -> Self {
        let (graph, assignments) = Default::default();
        let mut function = Self { graph, assignments, variables: size as u16, random: Rng::with_seed(1) };
        let mut last = function.block(&[]);
        while function.graph.size() < size {
            last = function.statement(last, DEPTH);
        }
        function
    }

    /// Adds a block, a branch, a loop, or a loop with two ways in. Gives the block that it ends in.
    fn statement(&mut self, from: Node, depth: u32) -> Node {
        let head = self.block(&[from]);
        match self.random.u8(..8) {
            _ if depth == 0 => head,
            0..3 => {
                let arms = [self.statement(head, depth - 1), self.statement(head, depth - 1)];
                self.block(&arms)
            }
            3..5 => {
                let body = self.statement(head, depth - 1);
                self.graph.add_edge(body, head);
                self.block(&[head])
            }
            5 => {
                let first_half = self.statement(head, depth - 1);
                let middle = self.block(&[first_half, from]);
                self.graph.add_edge(middle, head);
                middle
            }
            _ => head,
        }
    }

    fn block(&mut self, predecessors: &[Node]) -> Node {
        let node = self.graph.add_node();
        predecessors.iter().for_each(|&from| self.graph.add_edge(from, node));
        let [target, left, right] = [(); 3].map(|()| self.random.u16(..self.variables));
        self.assignments[node] = Assignment { target, sources: [left, right], kinds: 1 << self.random.u8(..8) };
        node
    }
}

/// A fact is the set of kinds that a variable may hold.
impl Problem for Function {
    type Name = u16;
    type Fact = u8;

    fn join(&mut self, a: &u8, b: &u8) -> u8 {
        a | b
    }

    fn transfer(&mut self, node: Node, facts: &mut impl Facts<Self>) -> bool {
        let Assignment { target, sources: [left, right], kinds } = self.assignments[node];
        let result = facts.get(left) | facts.get(right) | kinds;
        facts.set(target, result);
        true
    }
}

/// What each block's operands hold.
type Answer = SecondaryMap<Node, [u8; 2]>;

fn solve_sparsely(function: &mut Function, graph: &Graph) -> Answer {
    let tree = Dominators::of(graph);
    let (map, mut answer) = (SparseMap::solve(function, graph, &tree), Answer::new());
    for node in graph.nodes() {
        answer[node] = function.assignments[node].sources.map(|name| map.get(&tree, Side::In, node, name));
    }
    answer
}

fn solve_densely(function: &mut Function, graph: &Graph) -> Answer {
    let (assignments, mut answer) = (function.assignments.clone(), Answer::new());
    dense::solve(function, graph, |node, state| answer[node] = assignments[node].sources.map(|name| state.get(name)));
    answer
}

struct Cost {
    milliseconds: f64,
    mebibytes: f64,
    answer: Answer,
}

fn measure(size: usize, solve: fn(&mut Function, &Graph) -> Answer) -> Cost {
    let mut function = Function::with_blocks(size);
    let graph = function.graph.clone();
    let run = |_| {
        HEAP.reset_peak_usage();
        let (before, started) = (HEAP.current_usage(), ProcessTime::now());
        let answer = solve(&mut function, &graph);
        let milliseconds = started.elapsed().as_secs_f64() * 1e3;
        Cost { milliseconds, mebibytes: (HEAP.peak_usage() - before) as f64 / f64::from(1 << 20), answer }
    };
    (0..RUNS).map(run).min_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds)).expect("there is a run")
}

fn main() {
    println!("| Variables and blocks | Sparse, ms | Dense, ms | Sparse, MiB | Dense, MiB |\n|--:|--:|--:|--:|--:|");
    for size in SIZES {
        let (sparse, dense) = (measure(size, solve_sparsely), measure(size, solve_densely));
        assert!(sparse.answer == dense.answer, "the solvers disagree at size {size}");
        println!(
            "| {size} | {:.1} | {:.1} | {:.2} | {:.1} |",
            sparse.milliseconds, dense.milliseconds, sparse.mebibytes, dense.mebibytes
        );
    }
}
