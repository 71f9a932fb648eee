//! The states and calls found so far, grouped by function, for pictures that fold a function into one node.
//!
//! All that the library does for a call of the user's counts towards the procedure that the user called.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::LookupError;
use crate::ir::{Code, Destination, FunctionId, Op, Point};
use crate::source::Span;
use crate::{Machine, Position, Program, StateId};

/// One of the user's functions, and the lines that it takes up.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// Its name.
    pub name: String,
    /// Where it starts.
    pub at: Position,
    /// The line on which it ends.
    pub last_line: u32,
    /// Whether it is the top level, rather than a function that can be called.
    pub is_top_level: bool,
}

/// A machine's graphs, by function. A function keeps its place in `functions` as the machine goes on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Folded {
    /// The functions that have been reached.
    pub functions: Vec<FoldedFunction>,
    /// For a caller and a callee, the user's calls that lead from one to the other. A function that the library calls
    /// back is a callee of the user's function.
    pub calls: BTreeMap<(usize, usize), Vec<Position>>,
    /// The ways from state to state, except those within the library. They need the machine's history.
    pub transitions: Vec<(StateId, StateId, Passage)>,
    owners: SecondaryMap<StateId, usize>,
}

/// One of the user's functions, or a procedure of the library with all that it calls there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoldedFunction {
    /// Its name.
    pub name: String,
    /// Where it is defined, unless it is in the library.
    pub at: Option<Position>,
    /// Its states, in the order in which they were found. There is at least one.
    pub states: Vec<StateId>,
    /// How many contexts they have.
    pub contexts: usize,
}

/// How one state leads to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Passage {
    /// Within one call.
    Next,
    /// Into a callee.
    Call,
    /// Out of a call, by a return, an exception or a continuation.
    Return,
    /// From a call to the state at which its callee has returned.
    Resume,
}

impl Folded {
    /// The place in [`Self::functions`] of the function that a state counts towards.
    pub fn owner(&self, state: StateId) -> usize {
        self.owners[state]
    }
}

impl Program {
    /// The user's functions that answer to a name, or all of them, in the order of the source.
    pub fn definitions_of(&self, name: Option<&str>) -> Result<Vec<Definition>, LookupError> {
        let code = self.code();
        let written = self.functions(name)?.into_iter().filter(|&id| Some(id) != code.open_entry);
        let mut definitions: Vec<_> = written.map(|id| definition(code, id)).collect();
        definitions.dedup();
        Ok(definitions)
    }
}

impl Machine {
    /// The user's function that a state is in, or on whose behalf it runs.
    pub fn definition_around(&self, state: StateId) -> Definition {
        definition(&self.tables.code, self.function_of(self.user_state(state)))
    }

    /// Groups the states found so far. It takes time in proportion to them and their transitions.
    pub fn folded(&self) -> Folded {
        let mut folded = self.states_by_function();
        folded.calls = self.calls_between(&folded);
        folded.transitions = self.passages();
        folded
    }

    fn states_by_function(&self) -> Folded {
        let mut owners = SecondaryMap::new();
        let mut functions = IndexMap::<_, Vec<StateId>>::new();
        let mut owner_of_kont = FxHashMap::default();
        for (id, state) in &self.tables.states.all {
            let function = self.function_of(id);
            let owner = *owner_of_kont.entry((state.kont, function)).or_insert_with(|| {
                let first_caller = self.callers(state.kont).min().filter(|&caller| caller < id);
                match first_caller {
                    Some(caller) if self.in_library(id) && self.in_library(caller) => owners[caller],
                    _ => {
                        let span = (!self.in_library(id)).then(|| self.tables.code.functions[function].span);
                        let entry = functions.entry((self.title(function), span));
                        let place = entry.index();
                        entry.or_default();
                        place
                    }
                }
            });
            owners[id] = owner;
            functions[owner].push(id);
        }
        let functions = functions.into_iter().map(|((name, span), states)| {
            let contexts: FxHashSet<_> = states.iter().map(|&id| self.state_of(id).context).collect();
            FoldedFunction { name, at: span.map(|span| self.position(span)), states, contexts: contexts.len() }
        });
        Folded { functions: functions.collect(), owners, ..Folded::default() }
    }

    fn calls_between(&self, folded: &Folded) -> BTreeMap<(usize, usize), Vec<Position>> {
        let mut sites = BTreeMap::<_, BTreeSet<Span>>::new();
        let mut entered = FxHashSet::default();
        for (entry, state) in self.tables.states.all.iter().filter(|(_, state)| entered.insert(state.kont)) {
            let callers =
                self.callers(state.kont).filter(|&caller| !self.in_library(entry) || !self.in_library(caller));
            for caller in callers.flat_map(|caller| self.user_states(caller)) {
                sites.entry((folded.owner(caller), folded.owner(entry))).or_default().insert(self.span_of(caller));
            }
        }
        let positions = |spans: BTreeSet<Span>| spans.into_iter().map(|span| self.position(span)).collect();
        sites.into_iter().map(|(ends, spans)| (ends, positions(spans))).collect()
    }

    fn passages(&self) -> Vec<(StateId, StateId, Passage)> {
        let mut waiting = FxHashMap::<_, Vec<StateId>>::default();
        for callee in self.tables.states.konts() {
            for caller in self.callers(callee).filter(|&caller| !self.in_library(caller)) {
                waiting.entry((callee, self.state_of(caller).kont, self.point_after(caller))).or_default().push(caller);
            }
        }
        let mut passages = Vec::new();
        for &(from, to) in self.store.history.iter().flat_map(|history| history.transitions.iter()) {
            if self.in_library(from) && self.in_library(to) {
                continue;
            }
            let (source, target, passage) = (self.state_of(from), self.state_of(to), self.passage(from, to));
            passages.push((from, to, passage));
            if passage == Passage::Return {
                let callers = waiting.get(&(source.kont, target.kont, target.point));
                passages.extend(callers.into_iter().flatten().map(|&caller| (caller, to, Passage::Resume)));
            }
        }
        passages.sort_unstable();
        passages.dedup_by_key(|&mut (from, to, _)| (from, to));
        passages
    }

    fn passage(&self, from: StateId, to: StateId) -> Passage {
        let (code, source, target) = (&self.tables.code, self.state_of(from), self.state_of(to));
        let is_entry =
            code.function_at(target.point).clauses.iter().any(|it| code.blocks[it.block].start == target.point);
        match self.op_of(from) {
            Op::Exit => Passage::Return,
            Op::Call { .. } if is_entry => Passage::Call,
            _ if source.kont == target.kont => Passage::Next,
            _ => Passage::Return,
        }
    }

    fn point_after(&self, call: StateId) -> Point {
        let point = self.state_of(call).point;
        match self.op_of(call) {
            Op::Call { result: Destination::Return, .. } => self.tables.code.function_at(point).exit,
            _ => Point::new(point.index() + 1),
        }
    }
}

fn definition(code: &Code, id: FunctionId) -> Definition {
    let span = code.functions[id].span;
    let at = code.sources.position(span);
    let last_line = at.line + code.sources.text(span).trim_end().matches('\n').count() as u32;
    Definition { name: code.function_name(id), at, last_line, is_top_level: code.entries.contains(&id) }
}
