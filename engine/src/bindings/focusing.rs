//! The closure-focusing policy, and the binding invariants that it carries.
//!
//! Making a closure anodizes the bindings that it captures. Each point of each activation has a store of [`Serials`],
//! which holds on every real visit. An activation starts with what all its callers agree on, and a caller learns from
//! its callees' exits how the result is tied to the arguments.
//!
//! A frame's bindings never change, so what is known of them survives exceptions and re-entered continuations. What an
//! assigned variable holds is updated strongly, and forgotten wherever other code may run.

use std::collections::{BTreeSet, hash_map};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::activations::{Activations, Callees, Visit};
use super::budget::{Budget, Spent};
use super::serials::{Field, Name, Serial, Serials};
use super::variables::Variables;
use crate::ir::{
    Atom, Code, Destination, FunctionId, Liveness, Narrowing, Op, Operand, Point, Storage, Undefined, Var,
};
use crate::machine::Machine;
use crate::machine::state::KontId;

pub struct Focusing {
    stores: FxHashMap<Visit, Serials>,
}

struct Solver<'a> {
    code: &'a Code,
    activations: &'a Activations,
    variables: &'a Variables<'a>,
    budget: &'a mut Budget,
    stores: FxHashMap<Visit, Serials>,
    pending: BTreeSet<Visit>,
    /// The calls that have asked for each activation's exit.
    waiting: SecondaryMap<KontId, BTreeSet<Visit>>,
    liveness: FxHashMap<FunctionId, Liveness>,
}

impl Focusing {
    pub fn solve(
        code: &Code,
        activations: &Activations,
        variables: &Variables,
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        let (stores, pending, waiting, liveness) = Default::default();
        let mut solver = Solver { code, activations, variables, budget, stores, pending, waiting, liveness };
        for &kont in &activations.entered_blindly {
            for clause in &code.functions[activations.function(kont)].clauses {
                solver.flow((kont, code.blocks[clause.block].start), Serials::default())?;
            }
        }
        for &kont in &activations.captured {
            solver.stores.insert((kont, code.functions[activations.function(kont)].exit), Serials::default());
        }
        while let Some(visit) = solver.pending.pop_last() {
            solver.step(visit)?;
        }
        Ok(Self { stores: solver.stores })
    }

    /// What holds at a point in all its activations. `None` if nothing is known.
    pub fn at(&self, point: Point, activations: &Activations, machine: &Machine) -> Option<Serials> {
        let konts = activations.states_at(point).iter().map(|&state| machine.tables.states.all[state].kont);
        let mut stores = konts.collect::<BTreeSet<_>>().into_iter().map(|kont| self.stores.get(&(kont, point)));
        let first = stores.next()??.clone();
        stores.try_fold(first, |all, one| Some(all.meet(one?)))
    }
}

impl Solver<'_> {
    fn step(&mut self, visit @ (kont, point): Visit) -> Result<(), Spent> {
        let (code, mut store) = (self.code, self.stores[&visit].clone());
        let instruction = &code.instructions[point];
        match &instruction.op {
            Op::Bind { var, value } => {
                let value = store.value(value.atom, code);
                self.bind(&mut store, *var, value);
            }
            Op::Assign { place, value } => {
                let value = store.value(value.atom, code);
                self.write(&mut store, *place, value);
            }
            Op::Declare { cells } => store.keep_names(|name| !matches!(name, Name::Var(var) if cells.contains(&var))),
            Op::Check { var, source, undefined } => {
                let value = if let Undefined::Fails = undefined { store.value(*source, code) } else { store.fresh() };
                self.bind(&mut store, *var, value);
            }
            Op::Closure { place, function, captures } => {
                let closure = store.fresh();
                for (&var, &atom) in code.functions[*function].captures.iter().zip(captures) {
                    let binding = store.binding(atom);
                    store.set_field(closure, Field::Captured(var), binding);
                }
                self.write(&mut store, *place, closure);
            }
            Op::Call { callee, arguments, result } => {
                let Some(value) = self.call(visit, &mut store, *callee, arguments)? else { return Ok(()) };
                match *result {
                    Destination::Var(place) => self.write(&mut store, place, value),
                    Destination::Discard => {}
                    Destination::Return => return self.leave(kont, store, value),
                }
            }
            Op::Branch { target, .. } | Op::Jump { target } => {
                let (mut there, block) = (store.clone(), &code.blocks[target.block]);
                self.narrow(&mut there, &target.narrowings);
                let values: Vec<_> = target.arguments.iter().map(|argument| there.value(argument.atom, code)).collect();
                block.parameters.iter().zip(values).for_each(|(&var, value)| self.bind(&mut there, var, value));
                self.flow((kont, block.start), there)?;
            }
            Op::Return { value } => {
                let value = store.value(value.atom, code);
                return self.leave(kont, store, value);
            }
            Op::Exit => self.pending.extend(&self.waiting[kont]),
        }
        if instruction.op.falls_through() {
            self.narrow(&mut store, &instruction.narrowings);
            self.flow((kont, point.next()), store)?;
        }
        Ok(())
    }

    /// Gives the serial of a call's result, unless no callee has returned yet.
    fn call(
        &mut self,
        visit: Visit,
        store: &mut Serials,
        callee: Operand,
        arguments: &[Operand],
    ) -> Result<Option<Serial>, Spent> {
        let Some(Callees { closures, plain_primitive, control }) = self.activations.callees(visit) else {
            return Ok(None);
        };
        if closures.is_empty() && !control {
            return Ok(Some(store.fresh()));
        }
        let mut given = vec![(Name::Own, store.value(callee.atom, self.code))];
        given
            .extend(arguments.iter().enumerate().map(|(at, it)| (Name::Argument(at), store.value(it.atom, self.code))));
        let mut exit = (*plain_primitive || *control).then(Serials::default);
        for &kont in closures {
            self.enter(kont, store.clone(), &given)?;
            self.waiting[kont].insert(visit);
            if let Some(one) = self.stores.get(&(kont, self.code.functions[self.activations.function(kont)].exit)) {
                self.budget.spend(one.size())?;
                exit = Some(exit.map_or_else(|| one.clone(), |all| all.meet(one)));
            }
        }
        self.forget_assigned(store);
        Ok(exit.map(|exit| store.import(&exit, given.into_iter())))
    }

    fn enter(&mut self, kont: KontId, mut store: Serials, given: &[(Name, Serial)]) -> Result<(), Spent> {
        let (code, arguments) = (self.code, &given[1..]);
        let clauses = &code.functions[self.activations.function(kont)].clauses;
        let Some(clause) = clauses.iter().find(|clause| clause.accepts(arguments.len())) else { return Ok(()) };
        let block = &code.blocks[clause.block];
        self.budget.spend(store.size())?;
        store.keep_names(|name| matches!(name, Name::Var(var) if code.vars[var].storage == Storage::Global));
        store.forget_unless_led_to(given.iter().map(|&(_, serial)| serial));
        given.iter().for_each(|&(name, serial)| store.bind(name, serial));
        for (&parameter, &(_, value)) in block.parameters[..clause.required].iter().zip(arguments) {
            self.bind(&mut store, parameter, value);
        }
        self.flow((kont, block.start), store)
    }

    fn leave(&mut self, kont: KontId, mut store: Serials, result: Serial) -> Result<(), Spent> {
        store.keep_names(|name| !matches!(name, Name::Var(_)));
        self.forget_assigned(&mut store);
        store.bind(Name::Result, result);
        self.flow((kont, self.code.functions[self.activations.function(kont)].exit), store)
    }

    /// Weakens the store of a visit to what also holds in `store`. Dead temporaries are collected on the way.
    fn flow(&mut self, visit @ (_, point): Visit, mut store: Serials) -> Result<(), Spent> {
        if self.activations.callees(visit).is_none() {
            return Ok(());
        }
        self.budget.spend(store.size())?;
        let (code, function) = (self.code, self.code.instructions[point].function);
        let live = self.liveness.entry(function).or_insert_with(|| Liveness::of(code, function)).before(point);
        let is_lasting = |var: Var| !code.vars[var].narrowed && self.variables.users_home(var).is_some();
        store.keep_names(
            |name| !matches!(name, Name::Var(var) if !is_lasting(var) && live.binary_search(&var).is_err()),
        );
        match self.stores.entry(visit) {
            hash_map::Entry::Vacant(entry) => _ = entry.insert(store.meet(&store)),
            hash_map::Entry::Occupied(mut entry) => {
                let weaker = entry.get().meet(&store);
                if entry.insert(weaker) == *entry.get() {
                    return Ok(());
                }
            }
        }
        self.pending.insert(visit);
        Ok(())
    }

    fn forget_assigned(&self, store: &mut Serials) {
        let is_assigned = |var| !self.variables.is_settled(var);
        let is_global = |var: Var| self.code.vars[var].storage == Storage::Global;
        store.forget_contents(is_assigned);
        store.keep_names(|name| !matches!(name, Name::Var(var) if is_global(var) && is_assigned(var)));
    }

    fn narrow(&self, store: &mut Serials, narrowings: &[Narrowing]) {
        for narrowing in narrowings {
            let value = store.value(narrowing.source, self.code);
            store.bind(Name::Var(narrowing.var), value);
        }
    }

    fn bind(&self, store: &mut Serials, var: Var, value: Serial) {
        let mut binding = value;
        if self.code.vars[var].storage == Storage::Cell {
            binding = store.fresh();
            store.set_field(binding, Field::Contents(var), value);
        }
        store.bind(Name::Var(var), binding);
    }

    /// The strong update. Another serial may stand for the same cell, so the variable's other cells are forgotten.
    fn write(&self, store: &mut Serials, place: Atom, value: Serial) {
        let Some(var) = place.var() else { return };
        if self.code.vars[var].storage != Storage::Cell {
            return self.bind(store, var, value);
        }
        let cell = store.binding(place);
        store.forget_contents(|other| other == var);
        store.set_field(cell, Field::Contents(var), value);
    }
}
