//! Holds a solved store against the semantics, by running each reached state once.
//!
//! That is what makes a result sound whatever the encoder and the device did. It also finds the failures and the
//! callers, which the matrices do not hold.

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoder::{Encoder, policy};
use super::layout::Layout;
use super::mirror::Mirror;
use super::token::Spot;
use crate::domain::{Group, ObjectSet, Value};
use crate::ir::Op;
use crate::machine::address::{Addr, Place};
use crate::machine::object::{Field, Object};
use crate::machine::semantics::{Memory, Step};
use crate::machine::store::{Cause, Operand, Source, Store};
use crate::machine::tables::{Sieve, Tables};
use crate::machine::{Machine, StateId};
use crate::source::Span;

struct Audit<'a> {
    layout: &'a mut Layout,
    mirror: &'a Mirror,
    /// The machine's own, which gets the frames.
    store: &'a mut Store,
    successors: Vec<StateId>,
    /// The running state adds something to the store.
    adds: bool,
    loaded: FxHashMap<(ObjectSet, Field), Value>,
    /// The stores that are known to add nothing.
    stored: FxHashSet<(ObjectSet, Field, Value)>,
}

/// Returns the states that would add something. For a return that would, it gives the calls.
pub fn unsettled(encoder: &mut Encoder, machine: &mut Machine, mirror: &Mirror, reached: &[bool]) -> Vec<Spot> {
    let (code, tables) = (machine.tables.code.clone(), &mut machine.tables);
    let is_exit = |spot: &Spot| matches!(code.instructions[spot.point].op, Op::Exit);
    let spots = encoder.layout.spots.iter().filter(|(_, node)| reached[**node as usize]);
    let (exits, others): (Vec<Spot>, Vec<Spot>) = spots.map(|(spot, _)| *spot).partition(is_exit);
    let (successors, loaded, stored) = Default::default();
    let (layout, store) = (&mut encoder.layout, &mut machine.store);
    let mut audit = Audit { layout, mirror, store, successors, adds: false, loaded, stored };
    let mut unsettled = Vec::new();
    for spot in others.into_iter().chain(exits) {
        let state = spot.state(tables);
        Step::run(&code, policy(&*encoder.allocator), tables, &mut audit, state);
        if audit.was_settled(tables, reached) {
            continue;
        }
        if is_exit(&spot) {
            let frames = audit.store.get(tables.states.frames(tables.states.all[state].kont));
            for frame in tables.objects_in(frames, Group::Control) {
                unsettled.extend(if let Object::Frame { state, .. } = frame {
                    Some(Spot::of(tables, state))
                } else {
                    None
                });
            }
        } else {
            unsettled.push(spot);
        }
    }
    unsettled
}

impl Audit<'_> {
    fn was_settled(&mut self, tables: &Tables, reached: &[bool]) -> bool {
        let node = |state| self.layout.spots.get(&Spot::of(tables, state));
        let stays = self.successors.drain(..).all(|state| node(state).is_some_and(|&node| reached[node as usize]));
        !std::mem::take(&mut self.adds) && stays
    }

    fn lacks(&mut self, tables: &mut Tables, address: Addr, value: Value) -> bool {
        let held = self.read(tables, address);
        tables.values.join(held, value) != held
    }
}

impl Memory for Audit<'_> {
    fn read(&mut self, tables: &mut Tables, address: Addr) -> Value {
        match tables.addresses.place(address) {
            Place::Frames(_) => self.store.get(address),
            _ => self.mirror.get(self.layout.row(tables, address)),
        }
    }

    fn join(&mut self, tables: &mut Tables, to: Addr, value: Value, made: Span) {
        match tables.addresses.place(to) {
            Place::Frames(_) => _ = self.store.join(&mut tables.values, to, value, Cause::Made(made)),
            _ => self.adds |= self.lacks(tables, to, value),
        }
    }

    fn flow(&mut self, tables: &mut Tables, from: Addr, to: Addr, sieve: Sieve) {
        let value = self.read(tables, from);
        let value = tables.sift(value, sieve);
        self.adds |= self.lacks(tables, to, value);
    }

    fn load(&mut self, tables: &mut Tables, objects: Value, field: Field, to: Addr) {
        let objects = tables.values.object_set(objects, field.group());
        let value = self.loaded.get(&(objects, field)).copied().unwrap_or_else(|| {
            let all = tables.fields_of(objects, field).into_iter().fold(Value::NOTHING, |all, address| {
                let value = self.read(tables, address);
                tables.values.join(all, value)
            });
            self.loaded.insert((objects, field), all);
            all
        });
        self.adds |= self.lacks(tables, to, value);
    }

    fn store(&mut self, tables: &mut Tables, from: Operand, objects: Value, field: Field) {
        let value = match from.source {
            Source::Address(address) | Source::Class(address, _) => self.read(tables, address),
            Source::Value(value) => value,
        };
        let objects = tables.values.object_set(objects, field.group());
        if self.stored.contains(&(objects, field, value)) {
            return;
        }
        if tables.fields_of(objects, field).into_iter().any(|to| self.lacks(tables, to, value)) {
            self.adds = true;
        } else {
            self.stored.insert((objects, field, value));
        }
    }

    fn goto(&mut self, state: StateId) {
        self.successors.push(state);
    }
}
