//! A function's extended basic blocks, each with its summary: what the live variables hold at its head.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::cfg::Cfg;
use super::listing::Listing;
use super::scope::reported_binder;
use super::{Local, LookupError};
use crate::ir::{BlockId, FunctionId, Liveness, Point};
use crate::machine::state::EnvId;
use crate::{BlockFlow, FlowReport, LineFlow, Machine, Position, StateId};

/// One extended basic block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BlockView {
    /// Its name in the IR, such as `block3`.
    pub id: String,
    /// Its first form.
    pub at: Position,
    /// Its immediate dominator. The first block of a function has none.
    pub idom: Option<String>,
    /// The blocks that it may jump to.
    pub successors: Vec<String>,
    /// Whether any state has come to it.
    pub reached: bool,
    /// Whether the next step is in it.
    pub current: bool,
    /// Its parameters and the other variables that are live at its head, over all contexts.
    pub summary: Vec<Local>,
    /// Its instructions.
    pub instructions: Vec<String>,
    /// At the fixpoint, what flow analysis says of the lines that begin in it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<LineFlow>,
}

impl BlockView {
    fn take_in(&mut self, BlockFlow { at, mut summary, known, .. }: BlockFlow) {
        for local in &mut self.summary {
            summary.remove(&local.name);
            if let Some(value) = known.get(&local.name) {
                local.value = value.clone();
            }
        }
        self.summary.extend(summary.into_iter().map(|(name, value)| Local { name, at: at.clone(), value }));
    }
}

impl Machine {
    /// The blocks of the functions that have this name. The top level is called `top-level`.
    pub fn blocks(&self, function: &str) -> Result<Vec<BlockView>, LookupError> {
        let functions = self.program().functions(Some(function))?;
        Ok(self.annotated_blocks(functions))
    }

    /// Flow analysis of the functions that have this name, or of all. There is none before the fixpoint.
    pub fn flow(&self, function: Option<&str>) -> Result<Option<FlowReport>, LookupError> {
        Ok(self.flow_of(self.program().functions(function)?))
    }

    /// The blocks of the function that a state is in.
    pub fn blocks_at(&self, state: StateId) -> Vec<BlockView> {
        self.annotated_blocks(vec![self.function_of(state)])
    }

    /// At the fixpoint, summaries are narrowed to what flow analysis knows at each head.
    fn annotated_blocks(&self, functions: Vec<FunctionId>) -> Vec<BlockView> {
        let mut views: Vec<_> = functions.iter().flat_map(|&function| self.blocks_of(function)).collect();
        let places: FxHashMap<String, usize> = views.iter().map(|view| view.id.clone()).zip(0..).collect();
        for function in self.flow_of(functions).into_iter().flat_map(|report| report.functions) {
            for block in function.blocks {
                places.get(&block.id).inspect(|&&place| views[place].take_in(block));
            }
            for line in function.lines {
                places.get(&line.block).inspect(|&&place| views[place].lines.push(line));
            }
        }
        views
    }

    pub(super) fn blocks_of(&self, function: FunctionId) -> Vec<BlockView> {
        let (code, states) = (&*self.tables.code, &self.tables.states);
        let (cfg, liveness) = (Cfg::of(code, function), Liveness::of(code, function));
        let (blocks, dominators) = (cfg.blocks(), cfg.dominators());
        let mut envs: FxHashMap<Point, Vec<EnvId>> =
            blocks.iter().map(|&block| (code.blocks[block].start, Vec::new())).collect();
        for state in states.all.values().filter(|state| code.instructions[state.point].function == function) {
            envs.entry(state.point).and_modify(|envs| envs.push(state.env));
        }
        let next = self.next_state().map(|state| self.state_of(state).point);
        let view = |block: BlockId| {
            let (start, parameters) = (code.blocks[block].start, &code.blocks[block].parameters);
            let (live, mut held) = (liveness.before(start), BTreeMap::new());
            // In order of age, so that a narrowed view replaces the wider one.
            let mut vars: Vec<_> = live.iter().chain(parameters).copied().collect();
            vars.sort_unstable();
            for (binder, var) in vars.into_iter().filter_map(|var| Some((reported_binder(code, var)?, var))) {
                let addresses: Vec<_> = if live.contains(&var) {
                    envs[&start].iter().map(|&env| states.env(env).address(var)).collect()
                } else {
                    self.bindings(|other| other == var).map(|(.., address)| address).collect()
                };
                held.insert((code.binders[binder].span, binder), addresses);
            }
            let local = |((_, binder), addresses): (_, Vec<_>)| {
                self.local(binder, addresses.into_iter().map(|address| self.store.get(address)))
            };
            BlockView {
                id: block.to_string(),
                at: self.position(self.shown_span_at(start)),
                idom: dominators.get(&block).map(BlockId::to_string),
                successors: cfg.successors(block).iter().map(BlockId::to_string).collect(),
                reached: states.reached(start),
                current: cfg.points(block).any(|point| Some(point) == next),
                summary: held.into_iter().filter_map(local).collect(),
                instructions: cfg.points(block).map(|point| Listing(code).instruction(point)).collect(),
                lines: Vec::new(),
            }
        };
        blocks.into_iter().map(view).collect()
    }
}
