//! The `fast` solver: one store updated in place, and standing flows.
//!
//! A state that has run leaves flows behind: from address to address, or from an address to the state itself if it
//! must look at the value. Each flow is on exactly one list. It sleeps on its source until that grows, and is then
//! pending on its owner until the owner takes a step. So a source that grows again meanwhile costs nothing.

use std::ops::Range;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::agenda::{Agenda, Turn};
use crate::domain::{ObjectSet, Value};
use crate::ir::{Code, Kinds};
use crate::machine::address::{Addr, Place};
use crate::machine::object::Field;
use crate::machine::semantics::{Memory, News, Policy, Step};
use crate::machine::state::StateId;
use crate::machine::store::{Cause, Operand, Store};
use crate::machine::tables::{Sieve, Tables};
use crate::source::Span;

/// An address's first few growths are followed up at once, which is what a person who steps expects. Later ones
/// wait their turn, so that large values travel in batches.
const EAGER_GROWTHS: u8 = 3;
/// Up to this many of a state's flows are searched rather than hashed.
const SEARCHED_FLOWS: usize = 8;
/// The fields of more objects than this are reached through a hub that all states share.
const DIRECT_OBJECTS: u32 = 4;
/// A state that reaches into more objects than this runs again only once the flows have settled. By then most such
/// states have the same new objects, and so share their hubs.
const MANY_OBJECTS: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
struct FlowId(u32);
entity_impl!(FlowId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Route {
    owner: StateId,
    from: Addr,
    /// If none, the owner runs again.
    to: PackedOption<Addr>,
    sieve: Sieve,
}

#[derive(Clone, Copy)]
struct Flow {
    route: Route,
    next: PackedOption<FlowId>,
    /// What [`Memory::read_news`] last saw at the source.
    seen: Value,
}

#[derive(Clone, Copy, Default)]
struct Sleepers {
    first: PackedOption<FlowId>,
    /// The flow of the latest state to read the address. A call of many primitives reads each argument many times.
    latest_read: PackedOption<FlowId>,
    growths: u8,
}

#[derive(Clone, Default)]
struct Visit {
    reached: bool,
    visited: bool,
    has_many_objects: bool,
    pending: PackedOption<FlowId>,
    /// The flows of its first run, if they are few. All its others are in [`Fast::routes`].
    first_flows: Range<u32>,
}

/// One state's traffic with one field of many objects.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Access {
    Load(Addr),
    Store(Operand),
}

#[derive(Clone)]
pub struct Fast {
    pub agenda: Agenda,
    flows: PrimaryMap<FlowId, Flow>,
    routes: FxHashMap<Route, FlowId>,
    sleepers: SecondaryMap<Addr, Sleepers>,
    visits: SecondaryMap<StateId, Visit>,
    /// The objects that each access has dealt with.
    covered: FxHashMap<(StateId, Access, Field), Value>,
    /// By objects, field, and whether it is for loading.
    hubs: FxHashMap<(ObjectSet, Field, bool), Addr>,
}

/// The solver as one running state sees it.
struct Run<'a> {
    fast: &'a mut Fast,
    store: &'a mut Store,
    state: StateId,
    is_first: bool,
}

impl Fast {
    pub fn new(code: &Code) -> Self {
        let points = code.instructions.len();
        Self {
            agenda: Agenda::default(),
            flows: PrimaryMap::with_capacity(3 * points),
            routes: FxHashMap::default(),
            sleepers: SecondaryMap::with_capacity(2 * points),
            visits: SecondaryMap::with_capacity(points),
            covered: FxHashMap::default(),
            hubs: FxHashMap::default(),
        }
    }

    pub fn start(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.visits[state].reached, true) {
            self.agenda.hurry(state);
        }
    }

    pub fn has_visited(&self, state: StateId) -> bool {
        self.visits[state].visited
    }

    /// Runs the next state until it has nothing new to see, or that can wait.
    pub fn step(&mut self, code: &Code, policy: Policy, tables: &mut Tables, store: &mut Store) {
        let Some(Turn { state, was_postponed }) = self.agenda.pop() else { return };
        let is_first = !std::mem::replace(&mut self.visits[state].visited, true);
        let mut run = Run { fast: self, store, state, is_first };
        if is_first {
            let start = run.fast.flows.len();
            Step::run(code, policy, tables, &mut run, state);
            run.finish_first(start);
        }
        let mut is_due = was_postponed;
        while run.pass_on_pending(tables) || is_due {
            if !std::mem::take(&mut is_due) && run.fast.visits[state].has_many_objects {
                run.fast.agenda.postpone(state);
                break;
            }
            Step::run(code, policy, tables, &mut run, state);
        }
        self.agenda.refill();
    }
}

impl Run<'_> {
    fn finish_first(&mut self, start: usize) {
        let (end, fast) = (self.fast.flows.len(), &mut *self.fast);
        if end - start <= SEARCHED_FLOWS {
            fast.visits[self.state].first_flows = start as u32..end as u32;
        } else {
            fast.routes.extend((start..end).map(FlowId::new).map(|id| (fast.flows[id].route, id)));
        }
        self.is_first = false;
    }

    /// Carries what is new along this state's flows. Returns whether the state must run again.
    fn pass_on_pending(&mut self, tables: &mut Tables) -> bool {
        let mut run_again = false;
        while let Some(id) = self.fast.visits[self.state].pending.expand() {
            let Flow { route, next, .. } = self.fast.flows[id];
            self.fast.visits[self.state].pending = next;
            self.sleep(id);
            run_again |= route.to.is_none();
            self.carry(tables, route);
        }
        run_again
    }

    #[inline]
    fn carry(&mut self, tables: &mut Tables, route: Route) {
        if let Some(to) = route.to.expand() {
            let value = tables.sift(self.store.get(route.from), route.sieve);
            self.grow(tables, to, value, Cause::Copied(route.from));
        }
    }

    #[inline]
    fn grow(&mut self, tables: &mut Tables, address: Addr, value: Value, cause: Cause) {
        let value = tables.widened(address, self.store.get(address), value, self.state);
        if !self.store.join(&mut tables.values, address, value, cause) {
            return;
        }
        let sleepers = &mut self.fast.sleepers[address];
        sleepers.growths = sleepers.growths.saturating_add(1);
        let mut next = std::mem::take(&mut sleepers.first);
        let eager = sleepers.growths <= EAGER_GROWTHS || tables.values.kinds(value) == Kinds::CONTROL;
        while let Some(id) = next.expand() {
            let flow = &mut self.fast.flows[id];
            let owner = flow.route.owner;
            let others = std::mem::replace(&mut self.fast.visits[owner].pending, id.into());
            next = std::mem::replace(&mut flow.next, others);
            if others.is_none() && owner != self.state {
                if eager { self.fast.agenda.hurry(owner) } else { self.fast.agenda.defer(owner) }
            }
        }
    }

    fn sleep(&mut self, id: FlowId) {
        let flow = &mut self.fast.flows[id];
        flow.next = std::mem::replace(&mut self.fast.sleepers[flow.route.from].first, id.into());
    }

    /// The flow that runs this state again when an address grows.
    #[inline]
    fn watch(&mut self, tables: &mut Tables, address: Addr) -> FlowId {
        let latest = self.fast.sleepers[address].latest_read.expand();
        latest.filter(|&id| self.fast.flows[id].route.owner == self.state).unwrap_or_else(|| {
            let id = self.stand(tables, address, None, Sieve::All);
            self.fast.sleepers[address].latest_read = id.into();
            id
        })
    }

    /// Finds this state's flow along a route, or lays it.
    #[inline]
    fn stand(&mut self, tables: &mut Tables, from: Addr, to: Option<Addr>, sieve: Sieve) -> FlowId {
        let route = Route { owner: self.state, from, to: to.into(), sieve };
        if !self.is_first {
            let fast = &mut *self.fast;
            let mut first_flows = fast.visits[self.state].first_flows.clone().map(FlowId);
            let known = first_flows.find(|&id| fast.flows[id].route == route);
            let id = known.unwrap_or_else(|| *fast.routes.entry(route).or_insert(fast.flows.next_key()));
            if fast.flows.is_valid(id) {
                return id;
            }
        }
        self.lay(tables, route)
    }

    #[inline]
    fn lay(&mut self, tables: &mut Tables, route: Route) -> FlowId {
        let id = self.fast.flows.push(Flow { route, next: None.into(), seen: Value::NOTHING });
        self.sleep(id);
        self.carry(tables, route);
        route.to.expand().inspect(|&to| self.store.log_flow(route.from, to));
        id
    }

    /// Lays a flow that cannot be there yet.
    fn connect(&mut self, tables: &mut Tables, from: Addr, to: Addr) {
        self.lay(tables, Route { owner: self.state, from, to: to.into(), sieve: Sieve::All });
    }

    /// The addresses through which an access reaches the objects that it has not dealt with.
    fn new_ends(&mut self, tables: &mut Tables, objects: Value, field: Field, access: Access) -> SmallVec<[Addr; 8]> {
        let all = tables.values.object_set(objects, field.group());
        if !tables.values.has_more(all, DIRECT_OBJECTS) {
            return tables.fields_of(all, field);
        }
        self.fast.visits[self.state].has_many_objects |= tables.values.has_more(all, MANY_OBJECTS);
        let covered = self.fast.covered.insert((self.state, access, field), objects).unwrap_or_default();
        let new = tables.values.new_objects(objects, covered, field.group());
        self.ends(tables, new, field, matches!(access, Access::Load(_)))
    }

    /// The hub of a large set is joined to those of its halves, so sets that are alike share most of their flows.
    fn ends(&mut self, tables: &mut Tables, objects: ObjectSet, field: Field, loads: bool) -> SmallVec<[Addr; 8]> {
        if !tables.values.has_more(objects, DIRECT_OBJECTS) {
            return tables.fields_of(objects, field);
        }
        if let Some(&hub) = self.fast.hubs.get(&(objects, field, loads)) {
            return smallvec![hub];
        }
        let hub = tables.addresses.fresh([Place::Hub]);
        self.fast.hubs.insert((objects, field, loads), hub);
        let ends = match tables.values.halves(objects) {
            Some(halves) => halves.into_iter().flat_map(|half| self.ends(tables, half, field, loads)).collect(),
            None => tables.fields_of(objects, field),
        };
        for end in ends {
            if loads { self.connect(tables, end, hub) } else { self.connect(tables, hub, end) }
        }
        smallvec![hub]
    }
}

impl Memory for Run<'_> {
    #[inline]
    fn read(&mut self, tables: &mut Tables, address: Addr) -> Value {
        self.watch(tables, address);
        self.store.get(address)
    }

    fn read_news(&mut self, tables: &mut Tables, address: Addr) -> News {
        let id = self.watch(tables, address);
        let all = self.store.get(address);
        News { all, seen: std::mem::replace(&mut self.fast.flows[id].seen, all) }
    }

    #[inline]
    fn join(&mut self, tables: &mut Tables, to: Addr, value: Value, made: Span) {
        self.grow(tables, to, value, Cause::Made(made));
    }

    #[inline]
    fn flow(&mut self, tables: &mut Tables, from: Addr, to: Addr, sieve: Sieve) {
        self.stand(tables, from, Some(to), sieve);
    }

    fn load(&mut self, tables: &mut Tables, objects: Value, field: Field, to: Addr) {
        for from in self.new_ends(tables, objects, field, Access::Load(to)) {
            self.flow(tables, from, to, Sieve::All);
        }
    }

    fn store(&mut self, tables: &mut Tables, from: Operand, objects: Value, field: Field) {
        for to in self.new_ends(tables, objects, field, Access::Store(from)) {
            self.copy(tables, from, to, Sieve::All);
        }
    }

    fn goto(&mut self, state: StateId) {
        self.store.log_transition(state);
        self.fast.start(state);
    }
}
