//! What the panes show, worked out when it is first drawn and kept until the machine moves.

use std::cell::OnceCell;
use std::collections::HashSet;

use absdb_engine::inspect::{AlarmIndex, BlockView, Change, Local, Outline, StackFrame, StoreIndex};
use absdb_engine::{Assumption, Machine, Position, StateId};
use absdb_sessions::{Session, Stop};

use crate::panes::Answer;

pub struct Scene {
    pub outline: Outline,
    pub stop: Stop,
    /// That of the machine which all this is about.
    pub digest: u64,
    pub answer: Option<Answer>,
    /// The blocks whose instructions are shown.
    pub unfolded: HashSet<String>,
    /// What the store's rows are narrowed by.
    search: String,
    /// The function that the user has moved to in the source, if they have since the last step.
    browsed: Option<String>,
    cache: Cache,
}

#[derive(Default)]
struct Cache {
    frontier: OnceCell<Vec<StateId>>,
    store: OnceCell<StoreIndex>,
    found: OnceCell<StoreIndex>,
    alarms: OnceCell<AlarmIndex>,
    assumptions: OnceCell<Vec<Assumption>>,
    stack: OnceCell<Vec<StackFrame>>,
    locals: OnceCell<Vec<Local>>,
    blocks: OnceCell<Vec<BlockView>>,
}

/// A session and its scene: all that a pane reads.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub session: &'a Session,
    pub scene: &'a Scene,
}

impl Scene {
    pub fn of(session: &Session) -> Self {
        Self {
            outline: Outline::of(session.program()),
            stop: session.stop(),
            digest: session.machine().digest(),
            answer: None,
            unfolded: HashSet::new(),
            search: String::new(),
            browsed: None,
            cache: Cache::default(),
        }
    }

    /// Forgets what held before the machine came to `stop`.
    pub fn arrive(&mut self, session: &Session, stop: Stop) {
        (self.stop, self.digest, self.cache) = (stop, session.machine().digest(), Cache::default());
    }

    pub fn search(&self) -> &str {
        &self.search
    }

    pub fn set_search(&mut self, search: &str) {
        (self.search, self.cache.found) = (search.to_owned(), OnceCell::new());
    }

    /// Makes the blocks those of this function. Returns whether that may be a change.
    pub fn browse(&mut self, function: String) -> bool {
        let is_new = self.browsed.as_ref() != Some(&function);
        if is_new {
            (self.browsed, self.cache.blocks) = (Some(function), OnceCell::new());
        }
        is_new
    }

    /// Makes the blocks those of the function that the machine is in.
    pub fn stop_browsing(&mut self) {
        (self.browsed, self.cache.blocks) = (None, OnceCell::new());
    }
}

impl<'a> View<'a> {
    pub fn machine(self) -> &'a Machine {
        self.session.machine()
    }

    pub fn frontier(self) -> &'a [StateId] {
        self.scene.cache.frontier.get_or_init(|| self.machine().frontier())
    }

    pub fn store(self) -> &'a StoreIndex {
        self.scene.cache.store.get_or_init(|| StoreIndex::of(self.machine(), ""))
    }

    /// The part of the store that the search finds.
    pub fn found(self) -> &'a StoreIndex {
        match self.scene.search() {
            "" => self.store(),
            search => self.scene.cache.found.get_or_init(|| StoreIndex::of(self.machine(), search)),
        }
    }

    pub fn alarms(self) -> &'a AlarmIndex {
        self.scene.cache.alarms.get_or_init(|| AlarmIndex::of(self.machine()))
    }

    pub fn assumptions(self) -> &'a [Assumption] {
        self.scene.cache.assumptions.get_or_init(|| self.machine().assumptions())
    }

    pub fn stack(self) -> &'a [StackFrame] {
        let stack = || self.session.focus().map(|state| self.machine().stack(state)).unwrap_or_default();
        self.scene.cache.stack.get_or_init(stack)
    }

    pub fn locals(self) -> &'a [Local] {
        let locals = || self.session.focus().map(|state| self.machine().locals(state)).unwrap_or_default();
        self.scene.cache.locals.get_or_init(locals)
    }

    pub fn blocks(self) -> &'a [BlockView] {
        self.scene.cache.blocks.get_or_init(|| match (&self.scene.browsed, self.session.focus()) {
            (Some(function), _) => self.machine().blocks(function).unwrap_or_default(),
            (None, state) => state.map(|state| self.machine().blocks_at(state)).unwrap_or_default(),
        })
    }

    /// The name of the function that the blocks are of.
    pub fn function(self) -> String {
        let current = || self.session.focus().map(|state| self.machine().state(state).function);
        self.scene.browsed.clone().or_else(current).unwrap_or_default()
    }

    /// What the variable that is bound at a place holds over all contexts, if anything.
    pub fn value_of(self, binder: &Position) -> Option<String> {
        let (machine, store) = (self.machine(), self.store());
        Some(store.row(machine, store.find(machine, binder)?)?.value.text)
    }

    /// What the last move added to the variable that is bound at a place.
    pub fn changes_to(self, binder: &Position) -> impl Iterator<Item = &'a Change> {
        self.scene.stop.changes.iter().filter(move |change| change.at == *binder)
    }

    /// What goes after a statement that more steps could make false.
    pub fn so_far(self) -> &'static str {
        if self.machine().is_done() { "" } else { " so far" }
    }
}
