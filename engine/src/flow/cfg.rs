//! One function's control-flow graph, over the instructions and edges that a finished machine reached.
//!
//! Every edge of the IR is a node too, because things happen on edges: a result is bound, a name is narrowed, the
//! parameters of a block get their values. So paths merge only at the head of a block and at the function's exit.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::calls::{Calls, Effects};
use super::dominators::Dominators;
use super::graph::{Graph, Node};
use crate::ir::{BlockId, FunctionId, Kinds, Op, Point};
use crate::machine::StateId;

/// What a node stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    /// The root: the function is called.
    Entry,
    /// The parameters of one clause are bound.
    Clause(BlockId),
    /// An instruction reads its operands.
    At(Point),
    /// Control leaves an instruction.
    Along(Point, Way),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    /// To the next instruction, with the result bound and the instruction's narrowings applied.
    Next,
    /// To the instruction's target.
    Jump(BlockId),
    /// To the function's exit, from a return or a tail call.
    Return,
    /// To the block that catches a failure at or under the instruction.
    Catch(BlockId),
}

pub struct Cfg {
    pub function: FunctionId,
    pub graph: Graph,
    pub dominators: Dominators,
    stages: PrimaryMap<Node, Stage>,
    nodes: FxHashMap<Point, Node>,
}

impl Cfg {
    pub fn of(calls: &Calls, function: FunctionId) -> Self {
        let (code, states) = (calls.code(), &calls.machine.tables.states);
        let (mut graph, mut stages, mut nodes) = (Graph::default(), PrimaryMap::new(), FxHashMap::default());
        let mut add = |graph: &mut Graph, stage| {
            stages.push(stage);
            graph.add_node()
        };
        let root = add(&mut graph, Stage::Entry);
        let clauses =
            code.functions[function].clauses.iter().map(|clause| (clause.block, code.blocks[clause.block].start));
        let entered = clauses.filter(|&(_, start)| states.reached(start));
        let mut pending: Vec<_> = entered.map(|(block, start)| (root, Stage::Clause(block), start)).collect();
        while let Some((from, edge, point)) = pending.pop() {
            let edge = add(&mut graph, edge);
            let to = *nodes.entry(point).or_insert_with(|| {
                let node = add(&mut graph, Stage::At(point));
                pending.extend(ways(calls, point).into_iter().map(|(way, to)| (node, Stage::Along(point, way), to)));
                node
            });
            graph.add_edge(from, edge);
            graph.add_edge(edge, to);
        }
        Self { function, dominators: Dominators::of(&graph), graph, stages, nodes }
    }

    pub fn stage(&self, node: Node) -> Stage {
        self.stages[node]
    }

    /// The node of an instruction, if it is reached.
    pub fn node(&self, point: Point) -> Option<Node> {
        self.nodes.get(&point).copied()
    }
}

/// The ways in which some state leaves an instruction, and where each leads.
fn ways(calls: &Calls, point: Point) -> SmallVec<[(Way, Point); 2]> {
    let (code, states) = (calls.code(), &calls.machine.tables.states);
    let (op, here) = (&code.instructions[point].op, calls.states_at(point));
    let mut ways = SmallVec::<[(Way, Point); 2]>::new();
    if let Some(target) = op.target().filter(|_| here.iter().any(|&state| may_jump(calls, state, op))) {
        ways.push((Way::Jump(target.block), code.blocks[target.block].start));
    }
    if op.falls_through() {
        ways.push((Way::Next, point.next()));
    } else if here.iter().any(|&state| states.progress[state].returned) {
        ways.push((Way::Return, code.function_at(point).exit));
    }
    if let Some(catch) = code.catches[point].expand().filter(|_| calls.at(point).effects.contains(Effects::RAISES)) {
        ways.push((Way::Catch(catch), code.blocks[catch].start));
    }
    ways.retain(|(_, to)| states.reached(*to));
    ways
}

fn may_jump(calls: &Calls, state: StateId, op: &Op) -> bool {
    let Op::Branch { test, when, .. } = *op else { return true };
    let jumps_on = if when { !Kinds::FALSE } else { Kinds::FALSE };
    calls.machine.tables.values.may_be(calls.machine.peek(state, test.atom), jumps_on)
}
