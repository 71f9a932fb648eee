//! The abstract stack. It is a graph: an activation may have several callers, and may be among its own.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::machine::state::KontId;
use crate::{Machine, Position, StateId};

/// One frame of the abstract stack.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StackFrame {
    /// The state on top, or the call that waits.
    #[serde(skip)]
    pub state: StateId,
    /// Where that state is.
    pub at: Position,
    /// The function that it is in.
    pub function: String,
    /// Its context.
    pub context: String,
    /// Whether it is in a library procedure.
    pub in_library: bool,
    /// How many frames lie above it, on the way by which it was first found.
    pub depth: usize,
    /// The indices of the frames that it may return to. Several make a fork.
    pub callers: Vec<usize>,
    /// Whether it may lie below itself.
    pub recursive: bool,
}

/// One abstract activation of a function.
#[derive(Clone, Debug)]
pub struct Frame {
    kont: KontId,
    /// The activations that it is known to wait for.
    callees: FxHashSet<KontId>,
}

/// How a state stands to a [`Frame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// It runs in that activation.
    Same,
    /// That activation may be waiting for it.
    Callee,
    /// Neither.
    Outside,
}

impl Machine {
    /// A state, and then the calls that may wait for it: depth first, the latest caller first, each once.
    pub fn stack(&self, top: StateId) -> Vec<StackFrame> {
        let callers = |state| self.callers(self.state_of(state).kont);
        let (mut found, mut index_of, mut pending) = (Vec::new(), FxHashMap::default(), vec![(top, 0)]);
        while let Some((state, depth)) = pending.pop() {
            index_of.entry(state).or_insert_with(|| {
                pending.extend(callers(state).map(|caller| (caller, depth + 1)));
                found.push((state, depth));
                found.len() - 1
            });
        }
        let frame = |(index, (state, depth))| {
            let mut callers: Vec<usize> = callers(state).map(|caller| index_of[&caller]).collect();
            callers.sort_unstable();
            callers.dedup();
            StackFrame {
                state,
                at: self.position(self.shown_span(state)),
                function: self.title(self.function_of(state)),
                context: self.context_text(self.state_of(state).context),
                in_library: self.in_library(state),
                depth,
                recursive: callers.contains(&index),
                callers,
            }
        };
        let mut frames: Vec<StackFrame> = found.into_iter().enumerate().map(frame).collect();
        let edges = frames.iter().enumerate().flat_map(|(from, frame)| frame.callers.iter().map(move |&to| (from, to)));
        let cycles = kosaraju_scc(&DiGraph::<(), (), usize>::from_edges(edges));
        for node in cycles.into_iter().filter(|cycle| cycle.len() > 1).flatten() {
            frames[node.index()].recursive = true;
        }
        frames
    }

    /// The activation that a state runs in.
    pub fn frame_of(&self, state: StateId) -> Frame {
        Frame { kont: self.state_of(state).kont, callees: FxHashSet::default() }
    }

    /// How a state stands to an activation. The frame remembers the answer, so it serves for one run forward.
    pub fn relation(&self, state: StateId, frame: &mut Frame) -> Relation {
        let own = self.state_of(state).kont;
        if own == frame.kont {
            return Relation::Same;
        }
        let (mut pending, mut seen) = (VecDeque::from([own]), FxHashSet::default());
        while let Some(kont) = pending.pop_front() {
            if kont == frame.kont || frame.callees.contains(&kont) {
                frame.callees.insert(own);
                return Relation::Callee;
            }
            let callers = self.callers(kont).map(|caller| self.state_of(caller).kont);
            pending.extend(callers.filter(|&caller| seen.insert(caller)));
        }
        Relation::Outside
    }
}
