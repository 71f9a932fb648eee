//! States and their parts: environments, contexts and continuations. All are interned.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::address::{Addr, Addresses, Place};
use crate::alloc::Context;
use crate::ir::{Code, FunctionId, Liveness, Point, Var};

/// A state of the abstract machine.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);
entity_impl!(StateId, "s");

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct EnvId(u32);
entity_impl!(EnvId, "env");

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContextId(u32);
entity_impl!(ContextId, "context");

/// A continuation address: one abstract activation of a function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KontId(u32);
entity_impl!(KontId, "k");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct State {
    pub point: Point,
    pub env: EnvId,
    pub context: ContextId,
    pub kont: KontId,
}

/// A state without its continuation.
pub type Configuration = (Point, EnvId, ContextId);

/// What tells one continuation address from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Activation {
    pub function: FunctionId,
    pub entry: Option<Configuration>,
    pub caller: Option<Configuration>,
}

/// The addresses of the variables that are not at their monovariant address, sorted. Under `0cfa` it is always empty.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Env(Vec<(Var, Addr)>);

/// What the states at a call or a check have been seen to do.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// Its own operation has succeeded.
    pub passed: bool,
    /// Control has come back from it.
    pub returned: bool,
}

#[derive(Clone)]
pub struct States {
    pub all: PrimaryMap<StateId, State>,
    pub progress: SecondaryMap<StateId, Progress>,
    /// The first state at each point. A monovariant analysis has no others, and so hashes none.
    first_at: SecondaryMap<Point, PackedOption<StateId>>,
    others: FxHashMap<State, StateId>,
    envs: IndexSet<Env, FxBuildHasher>,
    contexts: IndexSet<Context, FxBuildHasher>,
    /// With the first of each one's addresses.
    konts: IndexMap<Activation, Addr, FxBuildHasher>,
    liveness: SecondaryMap<FunctionId, Option<std::rc::Rc<Liveness>>>,
}

impl ContextId {
    pub const ROOT: Self = Self(0);
}

impl EnvId {
    pub const EMPTY: Self = Self(0);
}

impl State {
    pub fn configuration(self) -> Configuration {
        (self.point, self.env, self.context)
    }
}

impl Env {
    pub fn address(&self, var: Var) -> Addr {
        self.find(var).map_or(Addr::monovariant(var), |index| self.0[index].1)
    }

    pub fn bind(&mut self, var: Var, address: Addr) {
        match (self.find(var), address == Addr::monovariant(var)) {
            (Ok(index), true) => _ = self.0.remove(index),
            (Ok(index), false) => self.0[index].1 = address,
            (Err(index), false) => self.0.insert(index, (var, address)),
            (Err(_), true) => {}
        }
    }

    fn find(&self, var: Var) -> Result<usize, usize> {
        self.0.binary_search_by_key(&var, |(bound, _)| *bound)
    }
}

impl States {
    pub fn new(code: &Code) -> Self {
        let points = code.instructions.len();
        Self {
            all: PrimaryMap::with_capacity(points),
            progress: SecondaryMap::with_capacity(points),
            first_at: SecondaryMap::with_capacity(points),
            others: FxHashMap::default(),
            envs: IndexSet::from_iter([Env::default()]),
            contexts: IndexSet::from_iter([Context::default()]),
            konts: IndexMap::with_capacity_and_hasher(code.functions.len(), FxBuildHasher),
            liveness: SecondaryMap::new(),
        }
    }

    pub fn intern(&mut self, state: State) -> StateId {
        match self.first_at[state.point].expand() {
            Some(first) if self.all[first] == state => first,
            Some(_) => *self.others.entry(state).or_insert_with(|| self.all.push(state)),
            None => {
                let first = self.all.push(state);
                self.first_at[state.point] = first.into();
                first
            }
        }
    }

    pub fn reached(&self, point: Point) -> bool {
        self.first_at[point].is_some()
    }

    pub fn env(&self, env: EnvId) -> &Env {
        &self.envs[env.index()]
    }

    pub fn intern_env(&mut self, env: Env) -> EnvId {
        if env.0.is_empty() { EnvId::EMPTY } else { EnvId::new(self.envs.insert_full(env).0) }
    }

    /// Interns an environment without the variables that are dead at `point`.
    pub fn intern_env_at(&mut self, code: &Code, point: Point, mut env: Env) -> EnvId {
        if !env.0.is_empty() {
            let live = self.live(code, point);
            env.0.retain(|(var, _)| live.binary_search(var).is_ok());
        }
        self.intern_env(env)
    }

    pub fn live(&mut self, code: &Code, point: Point) -> &[Var] {
        let function = code.instructions[point].function;
        self.liveness[function].get_or_insert_with(|| Liveness::of(code, function).into()).before(point)
    }

    pub fn context(&self, context: ContextId) -> &Context {
        &self.contexts[context.index()]
    }

    pub fn intern_context(&mut self, context: Context) -> ContextId {
        ContextId::new(self.contexts.insert_full(context).0)
    }

    pub fn intern_kont(&mut self, activation: Activation, addresses: &mut Addresses) -> KontId {
        let entry = self.konts.entry(activation);
        let kont = KontId::new(entry.index());
        entry.or_insert_with(|| {
            addresses.fresh([Place::Frames(kont), Place::Handler(kont), Place::Result(kont, ContextId::ROOT)])
        });
        kont
    }

    pub fn konts(&self) -> impl Iterator<Item = KontId> + use<> {
        (0..self.konts.len()).map(KontId::new)
    }

    pub fn function(&self, kont: KontId) -> FunctionId {
        self.activation(kont).function
    }

    pub fn activation(&self, kont: KontId) -> Activation {
        *self.konts.get_index(kont.index()).expect("ids come from this table").0
    }

    /// Where the frames of an activation's callers are kept.
    pub fn frames(&self, kont: KontId) -> Addr {
        self.konts[kont.index()]
    }

    /// Where the exception handlers that an activation may run under are kept.
    pub fn handler(&self, kont: KontId) -> Addr {
        self.frames(kont).offset(1)
    }

    /// Where an activation puts what it returns in `context`.
    pub fn result(&self, kont: KontId, context: ContextId, addresses: &mut Addresses) -> Addr {
        if context == ContextId::ROOT {
            self.frames(kont).offset(2)
        } else {
            addresses.of(Place::Result(kont, context))
        }
    }
}
