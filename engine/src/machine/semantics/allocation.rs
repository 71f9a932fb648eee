//! Where the semantics ask the allocator: for addresses, and for the contexts of calls, returns and loops.

use smallvec::{SmallVec, smallvec};

use super::{Memory, Step};
use crate::alloc::{self, Argument, Class, ClassOf, Context, Placement, Site, Slot, Split};
use crate::domain::{Group, Value};
use crate::ir::{Atom, FunctionId, Kinds, Storage, Var};
use crate::machine::address::{Addr, Place, Scratch};
use crate::machine::object::Object;
use crate::machine::state::{ContextId, Env, EnvId, State};
use crate::machine::store::Operand;
use crate::machine::tables::Sieve;

/// The most contexts that one call is split into. Past it, the most varied arguments are left whole.
const MAX_SPLITS: usize = 32;

/// A context for the callee, and the part of each argument that goes there. No sieves means all of each.
pub struct Entry {
    pub context: ContextId,
    pub sieves: Vec<Sieve>,
}

type Parts = Vec<(Argument, Sieve)>;

impl<M: Memory> Step<'_, M> {
    #[inline]
    pub(super) fn bind(&mut self, env: &mut Env, var: Var, context: ContextId) -> Addr {
        let address = if self.policy.monovariant { Addr::monovariant(var) } else { self.place(var, context) };
        env.bind(var, address);
        address
    }

    /// Binds another name for `source`. It keeps the context of the original, so it merges nothing new.
    #[inline]
    pub(super) fn bind_view(&mut self, env: &mut Env, var: Var, source: Operand) -> Addr {
        let context = match source.source.address() {
            Some(address) => match self.tables.addresses.place(address) {
                Place::Variable(_, context) => context,
                _ => ContextId::ROOT,
            },
            None => self.state.context,
        };
        let address = self.tables.addresses.of(Place::Variable(var, context));
        env.bind(var, address);
        address
    }

    /// Binds a plain variable, or finds a cell or a global.
    pub(super) fn write(&mut self, env: &mut Env, place: Atom, context: ContextId) -> Addr {
        match place {
            Atom::Local(var) if self.code.vars[var].storage == Storage::Plain => self.bind(env, var, context),
            _ => self.tables.address(env, place).expect("only variables are written to"),
        }
    }

    pub(super) fn scratch(&mut self, purpose: Scratch) -> Addr {
        self.tables.addresses.of(Place::Scratch(self.id, purpose))
    }

    /// The context for an object or a closure that this state makes.
    pub(super) fn context_for(&self, slot: Slot) -> ContextId {
        let by_context = !self.in_root() && self.placement(self.instruction.function, slot) == Placement::ByContext;
        if by_context { self.state.context } else { ContextId::ROOT }
    }

    /// The context for another round of a loop, or for a library procedure.
    pub(super) fn repeated_context(&mut self) -> ContextId {
        if self.in_root() {
            return ContextId::ROOT;
        }
        if self.is_in_base(self.instruction.function) {
            return self.state.context;
        }
        let now = self.tables.states.context(self.state.context);
        let next = self.policy.allocator.repeat(self.function(), self.id.as_u32(), now);
        self.tables.states.intern_context(next)
    }

    /// The context once this state has returned. The library's returns are no part of a history.
    pub(super) fn leaving_context(&mut self) -> ContextId {
        if self.in_root() || self.code.function_at(self.state.point).in_library {
            return self.state.context;
        }
        let now = self.tables.states.context(self.state.context);
        let next = self.policy.allocator.leave(self.function(), Site(self.state.point), now);
        self.tables.states.intern_context(next)
    }

    /// The context in which `caller` goes on, now that this state exits to it.
    pub(super) fn resuming_context(&mut self, caller: State) -> ContextId {
        let in_library = |point| self.code.function_at(point).in_library;
        if (self.in_root() && caller.context == ContextId::ROOT)
            || in_library(caller.point)
            || in_library(self.state.point)
        {
            return caller.context;
        }
        let next = self.policy.allocator.resume(&alloc::Return {
            caller: alloc::Function(self.code.instructions[caller.point].function),
            callee: self.function(),
            caller_context: self.tables.states.context(caller.context),
            callee_context: self.tables.states.context(self.state.context),
        });
        self.tables.states.intern_context(next)
    }

    /// The contexts in which this state calls a closure.
    pub(super) fn entries(
        &mut self,
        (function, env, made_in): (FunctionId, EnvId, ContextId),
        arguments: &[Operand],
    ) -> SmallVec<[Entry; 1]> {
        // All unknown code shares what it is given, so telling its runs apart would only cost.
        if self.code.unknown_code == Some(function) {
            return smallvec![Entry { context: ContextId::ROOT, sieves: Vec::new() }];
        }
        if self.in_root() || self.code.functions[function].in_library {
            return smallvec![Entry { context: self.repeated_context(), sieves: Vec::new() }];
        }
        let parts = self.split(function, arguments);
        let captured = self.captured_sites(function, env);
        let (site, marks) = self.user_call();
        let caller: Context = marks.iter().copied().collect();
        let combinations = (0..parts.iter().map(Vec::len).product()).map(|mut rest: usize| {
            let pick = |parts: &Parts| {
                let part = parts[rest % parts.len()].clone();
                rest /= parts.len();
                part
            };
            let (arguments, sieves): (Vec<_>, _) = parts.iter().map(pick).unzip();
            let context = self.policy.allocator.enter(&alloc::Call {
                site,
                callee: alloc::Function(function),
                let_depth: self.code.functions[function].let_depth,
                context: &caller,
                closure_context: self.tables.states.context(made_in),
                arguments: &arguments,
                captured: &captured,
                serial: self.id.as_u32(),
            });
            Entry { context: self.tables.states.intern_context(context), sieves }
        });
        combinations.collect()
    }

    /// Whether the context of a call may depend on what its arguments hold.
    pub(super) fn splits_any(&self, function: FunctionId, arguments: usize) -> bool {
        (0..arguments).any(|index| self.policy.allocator.split(alloc::Function(function), index) != Split::No)
    }

    fn split(&mut self, function: FunctionId, arguments: &[Operand]) -> Vec<Parts> {
        let whole = || vec![(Argument::Unsplit, Sieve::All)];
        let mut parts = Vec::with_capacity(arguments.len());
        for (index, &argument) in arguments.iter().enumerate() {
            parts.push(match self.policy.allocator.split(alloc::Function(function), index) {
                Split::No => whole(),
                split => {
                    let value = self.value(argument);
                    let by_object = split == Split::ByObject;
                    if self.code.features.julia {
                        self.julia_parts(value, by_object)
                    } else {
                        self.parts(value, by_object)
                    }
                }
            });
        }
        while parts.iter().fold(1_usize, |count, one| count.saturating_mul(one.len())) > MAX_SPLITS {
            parts.iter_mut().max_by_key(|one| one.len()).into_iter().for_each(|widest| *widest = whole());
        }
        parts
    }

    fn parts(&self, value: Value, by_object: bool) -> Parts {
        let (values, mut parts) = (&self.tables.values, Parts::new());
        let mut classes = Vec::new();
        let mut rest = values.kinds(value);
        let by_kind: &[Group] = if by_object { &[Group::Pair, Group::Vector] } else { &[] };
        for &group in [Group::Closure, Group::Record].iter().chain(by_kind) {
            rest -= group.kind() - values.vague(value);
            for id in values.objects(value, group) {
                let (site, context, class) = match self.tables.objects.get(id) {
                    Object::Closure { function, context, .. } => {
                        (self.code.functions[function].first, context, Some(ClassOf::Lambda(function)))
                    }
                    data @ Object::Data { site, context, .. } => {
                        (site, context, data.record_type().map(ClassOf::Record))
                    }
                    _ => continue,
                };
                if by_object {
                    let context = self.tables.states.context(context).clone();
                    parts.push((Argument::Object { site: Site(site), context }, Sieve::Object(id)));
                } else {
                    classes.extend(class);
                }
            }
        }
        if values.has_more(values.object_set(value, Group::Operator), 0) {
            rest |= Kinds::PROCEDURE;
        }
        let together = |kind| [Kinds::BOOLEAN, Kinds::ANY_COMPLEX].into_iter().find(|both| both.contains(kind));
        classes.extend(rest.iter().map(|kind| ClassOf::Kinds(together(kind).unwrap_or(kind))));
        classes.sort_unstable();
        classes.dedup();
        parts.extend(classes.into_iter().map(|class| (Argument::Type(Class(class)), Sieve::Class(class))));
        parts
    }

    fn julia_parts(&mut self, value: Value, by_object: bool) -> Parts {
        let (mut classes, mut parts) = (self.tables.classes(value).to_vec(), Parts::new());
        for id in self.tables.julia_objects(value).into_iter().filter(|_| by_object && !self.tables.is_any(value)) {
            let (site, context) = match self.tables.objects.get(id) {
                Object::Closure { function, context, .. } => (self.code.functions[function].first, context),
                Object::Data { site, context, .. } => (site, context),
                _ => continue,
            };
            let context = self.tables.states.context(context);
            let (site, marks) = context.of_user().unwrap_or((Site(site), context.marks()));
            parts.push((Argument::Object { site, context: marks.iter().copied().collect() }, Sieve::Object(id)));
            classes.retain(|&ty| ty != self.tables.type_of(id));
        }
        parts.extend(
            classes.into_iter().map(ClassOf::Type).map(|class| (Argument::Type(Class(class)), Sieve::Class(class))),
        );
        parts
    }

    fn captured_sites(&self, function: FunctionId, env: EnvId) -> Vec<Site> {
        if !self.policy.allocator.reads_environment() {
            return Vec::new();
        }
        let site = |&var: &Var| match self.tables.addresses.place(self.tables.states.env(env).address(var)) {
            Place::Variable(_, context) => self.tables.states.context(context).latest_call(),
            _ => None,
        };
        self.code.functions[function].captures.iter().filter_map(site).collect()
    }

    fn place(&mut self, var: Var, context: ContextId) -> Addr {
        let info = self.code.vars[var];
        match self.placement(info.owner, Slot::Variable) {
            Placement::ByContext => self.tables.addresses.of(Place::Variable(var, context)),
            Placement::Shared if info.binder.is_some_and(|binder| self.code.binders[binder].reported) => {
                self.tables.shared[var] = true;
                Addr::SHARED
            }
            Placement::Shared | Placement::Monovariant => Addr::monovariant(var),
        }
    }

    fn placement(&self, function: FunctionId, slot: Slot) -> Placement {
        if self.is_in_base(function) {
            slot.usual_placement()
        } else {
            self.policy.allocator.place(alloc::Function(function), slot)
        }
    }

    /// Julia's Base has contexts of its own, in which the allocator has no say.
    fn is_in_base(&self, function: FunctionId) -> bool {
        self.code.features.julia && self.code.functions[function].in_library
    }

    fn function(&self) -> alloc::Function {
        alloc::Function(self.instruction.function)
    }
}
