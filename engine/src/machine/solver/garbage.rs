//! Abstract garbage collection: the addresses that a state can still get at.

use rustc_hash::FxHashSet;

use crate::domain::{Group, Value};
use crate::ir::{Atom, Op, Storage};
use crate::machine::address::{Addr, Place};
use crate::machine::object::Object;
use crate::machine::state::{Env, KontId, StateId};
use crate::machine::tables::Tables;

pub fn reachable(tables: &mut Tables, state: StateId, held: &dyn Fn(Addr) -> [Value; 2]) -> FxHashSet<Addr> {
    let globals = tables.code.vars.iter().filter(|(_, info)| info.storage == Storage::Global);
    let mut pending: Vec<_> =
        globals.filter_map(|(var, _)| tables.address(&Env::default(), Atom::Global(var))).collect();
    pending.extend([Addr::ESCAPED, Addr::CLOSED_PORTS]);
    add_roots(tables, state, &mut pending);
    let (mut live, mut objects) = (FxHashSet::default(), FxHashSet::default());
    while let Some(address) = pending.pop() {
        if !live.insert(address) {
            continue;
        }
        let groups = held(address).into_iter().flat_map(|value| Group::ALL.map(|group| (value, group)));
        let found: Vec<_> = groups.flat_map(|(value, group)| tables.values.objects(value, group)).collect();
        for id in found.into_iter().filter(|&id| objects.insert(id)) {
            match tables.objects.get(id) {
                Object::Data { shape, .. } => {
                    pending.extend((0..shape.fields()).map(|index| tables.objects.field(id, index)))
                }
                Object::Closure { function, env, .. } => {
                    let env = tables.states.env(env);
                    pending.extend(tables.code.functions[function].captures.iter().map(|&var| env.address(var)));
                }
                Object::Frame { state, .. } => add_roots(tables, state, &mut pending),
                Object::Continuation(kont) => pending.extend(stack(tables, kont)),
                Object::Primitive(_) | Object::RecordProcedure(_) | Object::Fault(_) => {}
                Object::Type(_) | Object::Singleton(_) | Object::World(_) => {}
            }
        }
    }
    live
}

fn add_roots(tables: &mut Tables, state: StateId, roots: &mut Vec<Addr>) {
    let state = tables.states.all[state];
    let env = tables.states.env(state.env).clone();
    roots.extend(tables.states.live(&tables.code, state.point).iter().map(|&var| env.address(var)));
    roots.extend(stack(tables, state.kont));
    if let Op::Exit = tables.code.instructions[state.point].op {
        roots.push(tables.states.result(state.kont, state.context, &mut tables.addresses));
    }
}

fn stack(tables: &mut Tables, kont: KontId) -> impl Iterator<Item = Addr> + use<> {
    let world = tables.code.methods.has_worlds().then(|| tables.addresses.of(Place::World(kont)));
    [tables.states.frames(kont), tables.states.handler(kont)].into_iter().chain(world)
}
