//! One function's extended basic blocks, the jumps between them, and their dominators.

use petgraph::algo::dominators;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Code, FunctionId, Point};

pub struct Cfg<'a> {
    code: &'a Code,
    /// `None` stands for the call, and leads to the first block of each clause.
    graph: DiGraphMap<Option<BlockId>, ()>,
    /// The blocks that are jumped to, by their first point. In Julia, the block before one may also run on into it.
    heads: FxHashMap<Point, BlockId>,
}

impl<'a> Cfg<'a> {
    pub fn of(code: &'a Code, function: FunctionId) -> Self {
        let targets = code.functions[function].points().filter_map(|point| code.instructions[point].op.target());
        let heads = targets.map(|target| (code.blocks[target.block].start, target.block)).collect();
        let mut cfg = Self { code, graph: DiGraphMap::new(), heads };
        cfg.graph.add_node(None);
        let mut pending: Vec<_> = code.functions[function].clauses.iter().map(|clause| (None, clause.block)).collect();
        while let Some((from, block)) = pending.pop() {
            if !cfg.graph.contains_node(Some(block)) {
                pending.extend(cfg.successors(block).into_iter().map(|next| (Some(block), next)));
            }
            cfg.graph.add_edge(from, Some(block), ());
        }
        cfg
    }

    /// The blocks, in the order of the source.
    pub fn blocks(&self) -> Vec<BlockId> {
        let mut blocks: Vec<BlockId> = self.graph.nodes().flatten().collect();
        blocks.sort_by_key(|&block| self.code.blocks[block].start);
        blocks
    }

    pub fn points(&self, block: BlockId) -> impl Iterator<Item = Point> {
        let next = |&point: &Point| self.after(point).filter(|next| !self.heads.contains_key(next));
        std::iter::successors(Some(self.code.blocks[block].start), next)
    }

    fn after(&self, point: Point) -> Option<Point> {
        self.code.instructions[point].op.falls_through().then(|| point.next())
    }

    /// The blocks that `block` may jump, run on or throw to, each once.
    pub fn successors(&self, block: BlockId) -> Vec<BlockId> {
        let targets = self.points(block).filter_map(|point| self.code.instructions[point].op.target());
        let catches = self.points(block).filter_map(|point| self.code.catches[point].expand());
        let next = self.points(block).last().and_then(|last| self.heads.get(&self.after(last)?).copied());
        targets
            .map(|target| target.block)
            .chain(next)
            .chain(catches)
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .collect()
    }

    /// The immediate dominator of each block that has one.
    pub fn dominators(&self) -> FxHashMap<BlockId, BlockId> {
        let dominators = dominators::simple_fast(&self.graph, None);
        let with_dominator = |block| Some((block, dominators.immediate_dominator(Some(block))??));
        self.graph.nodes().flatten().filter_map(with_dominator).collect()
    }
}
