//! The places that one function reads or writes: cells, globals, and fields that it reaches by a fixed path.
//!
//! A place is *tracked* if knowing the order of events could say more about it than the machine's store does. Leaving
//! one out is always sound.

use cranelift_entity::{PrimaryMap, entity_impl};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::calls::Calls;
use super::cfg::{Cfg, Stage, Way};
use super::moves::{self, Move, Moves};
use super::operation::Operation;
use crate::ir::{Code, Op, Point, Storage, Var};
use crate::machine::object::Field;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathId(u32);
entity_impl!(PathId, "path");

/// What a fact can be about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Var(Var),
    Path(PathId),
}

/// One field of whatever `holder` holds.
pub struct Path {
    pub holder: Name,
    pub field: Field,
    /// The operands through which the function reaches it. There are none for an inner step of `cadr` and its kin.
    pub through: SmallVec<[Var; 2]>,
    /// The first instruction that comes to it.
    pub first: Point,
    is_inner: bool,
    accesses: u32,
}

/// How an instruction reaches a place.
#[derive(Clone, Copy)]
pub struct Access {
    pub path: PathId,
    /// The operand is a copy from this place, so the path holds only while the place still has that value.
    pub via: Option<(Name, Var)>,
    pub is_load: bool,
}

#[derive(Default)]
pub struct Places {
    pub paths: PrimaryMap<PathId, Path>,
    /// The tracked places, each with the tracked paths that go on from it.
    tracked: IndexMap<Name, Vec<PathId>, FxBuildHasher>,
    by_step: FxHashMap<(Name, Field), PathId>,
    /// The first name of the value that a plain variable holds, if that is another.
    originals: FxHashMap<Var, Var>,
    /// The place from which an original was read.
    sources: FxHashMap<Var, Name>,
    accesses: FxHashMap<Point, Access>,
    /// For a variable that jumps bind, where they lead.
    heads: FxHashMap<Var, Point>,
}

impl Name {
    pub fn path(self) -> Option<PathId> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }
}

impl Places {
    /// `may_change` says whether a cell or a global can be given more than one value.
    pub fn of(calls: &Calls, cfg: &Cfg, may_change: &dyn Fn(Var) -> bool) -> Self {
        let (code, mut places) = (calls.code(), Self::default());
        for &node in cfg.dominators.order() {
            let stage = cfg.stage(node);
            let moves = Moves::of(code, stage);
            match stage {
                Stage::At(point) => places.find_access(calls, point),
                Stage::Along(_, Way::Jump(block)) => {
                    places.heads.extend(moves.all().map(|it| (it.var, code.blocks[block].start)));
                }
                _ => {}
            }
            for var in moves::mentions(code, stage).into_iter().filter(|&var| is_place(code, var) && may_change(var)) {
                places.tracked.entry(Name::Var(var)).or_default();
            }
            // What a merge binds may be another value on each edge.
            let is_merged = cfg.graph.successors(node).iter().any(|&next| cfg.graph.predecessors(next).len() > 1);
            moves.all().for_each(|it| places.follow(code, stage, it, is_merged));
        }
        places.track_paths(code);
        places
    }

    pub fn tracked(&self) -> impl Iterator<Item = Name> {
        self.tracked.keys().copied()
    }

    pub fn is_tracked(&self, name: Name) -> bool {
        self.tracked.contains_key(&name)
    }

    /// The tracked paths that go on from a place, however far.
    pub fn beyond(&self, name: Name) -> Vec<PathId> {
        let (mut found, mut next) = (self.tracked.get(&name).cloned().unwrap_or_default(), 0);
        while let Some(&path) = found.get(next) {
            found.extend(&self.tracked[&Name::Path(path)]);
            next += 1;
        }
        found
    }

    /// The tracked place that an instruction is sure to load or store.
    pub fn access(&self, point: Point) -> Option<Access> {
        self.accesses.get(&point).copied().filter(|access| self.is_tracked(Name::Path(access.path)))
    }

    pub fn original(&self, var: Var) -> Var {
        self.originals.get(&var).copied().unwrap_or(var)
    }

    /// The tracked place that a plain variable's value was read from.
    pub fn source(&self, var: Var) -> Option<Name> {
        self.sources.get(&self.original(var)).copied().filter(|&place| self.is_tracked(place))
    }

    pub fn head(&self, var: Var) -> Option<Point> {
        self.heads.get(&var).copied()
    }

    fn follow(&mut self, code: &Code, stage: Stage, step: Move, is_merged: bool) {
        if is_place(code, step.var) {
            return;
        }
        match (step.source_var(), stage) {
            (Some(source), _) if is_merged && !is_place(code, source) && code.vars[step.var].narrowed => {
                let original = self.original(source);
                let agreed = self.originals.entry(step.var).or_insert(original);
                *agreed = if *agreed == original { original } else { step.var };
            }
            _ if is_merged => _ = self.originals.insert(step.var, step.var),
            (Some(source), _) if is_place(code, source) => _ = self.sources.insert(step.var, Name::Var(source)),
            (Some(source), _) => _ = self.originals.insert(step.var, self.original(source)),
            (None, Stage::Along(point, Way::Next)) => {
                self.sources.extend(self.loaded(point).map(|path| (step.var, Name::Path(path))));
            }
            (None, _) => {}
        }
    }

    fn loaded(&self, point: Point) -> Option<PathId> {
        self.accesses.get(&point).filter(|access| access.is_load).map(|access| access.path)
    }

    fn find_access(&mut self, calls: &Calls, point: Point) {
        let (code, operation) = (calls.code(), calls.sole_operation(point));
        let (object, fields, is_load) = match &operation {
            Some(Operation::Load { object, path }) => (*object, path.as_slice(), true),
            Some(Operation::Store { object, field, .. }) => (*object, std::slice::from_ref(field), false),
            _ => return,
        };
        let Op::Call { arguments, .. } = &code.instructions[point].op else { return };
        let Some(operand) = arguments[object].atom.var().filter(|_| fields.iter().all(|field| is_one(*field))) else {
            return;
        };
        // A variable of the source is a root in its own right, and so outlasts the place that it was read from.
        let original = self.original(operand);
        let is_fleeting = code.vars[original].binder.is_none() || code.vars[original].narrowed;
        let via = self.sources.get(&original).filter(|_| is_fleeting).map(|&place| (place, original));
        let mut holder = via.map_or(Name::Var(original), |(place, _)| place);
        for (depth, &field) in fields.iter().enumerate() {
            let new = || Path { holder, field, through: SmallVec::new(), first: point, is_inner: false, accesses: 0 };
            let path = *self.by_step.entry((holder, field)).or_insert_with(|| self.paths.push(new()));
            self.paths[path].through.push(operand);
            self.paths[path].is_inner |= depth > 0;
            if depth + 1 == fields.len() {
                self.paths[path].accesses += 1;
                self.accesses.insert(point, Access { path, via, is_load });
            }
            holder = Name::Path(path);
        }
    }

    /// A path is worth tracking if the function comes to it twice. All that leads to it must be tracked too.
    fn track_paths(&mut self, code: &Code) {
        for (id, path) in self.paths.iter_mut().rev() {
            if path.is_inner {
                path.through.clear();
            }
            if path.accesses < 2 && !self.tracked.contains_key(&Name::Path(id)) {
                continue;
            }
            self.tracked.entry(Name::Path(id)).or_default();
            if !matches!(path.holder, Name::Var(var) if !is_place(code, var)) {
                self.tracked.entry(path.holder).or_default().push(id);
            }
        }
    }
}

/// Whether a variable is a cell or a global.
pub fn is_place(code: &Code, var: Var) -> bool {
    code.vars[var].storage != Storage::Plain
}

/// Whether a field is one and the same on every access.
fn is_one(field: Field) -> bool {
    field != Field::Element(None)
}
