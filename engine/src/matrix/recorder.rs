//! A [`Memory`] that stores nothing, and writes down what the semantics do as [`Effect`]s.

use rustc_hash::FxHashSet;

use super::gate::Gate;
use super::layout::Layout;
use super::rules::{Effect, Matrices, Row, Rule};
use super::token::Spot;
use crate::domain::{Group, Value};
use crate::machine::StateId;
use crate::machine::address::{Addr, Place};
use crate::machine::object::{Field, Object};
use crate::machine::semantics::Memory;
use crate::machine::state::Activation;
use crate::machine::store::Operand;
use crate::machine::tables::{Sieve, Tables};
use crate::source::Span;

pub struct Recorder<'a> {
    layout: &'a mut Layout,
    /// What the semantics are told that each row holds.
    answer: &'a dyn Fn(Row) -> Value,
    /// `apply` reads the same list once for each callee.
    accesses: FxHashSet<(Value, Rule)>,
    pub record: Record,
}

/// What one run of a state did.
#[derive(Default)]
pub struct Record {
    pub reads: Vec<Row>,
    pub effects: Vec<Effect>,
    pub successors: Vec<StateId>,
}

impl<'a> Recorder<'a> {
    pub fn new(layout: &'a mut Layout, answer: &'a dyn Fn(Row) -> Value) -> Self {
        Self { layout, answer, accesses: FxHashSet::default(), record: Record::default() }
    }

    fn additions(&mut self, tables: &mut Tables, to: Addr, value: Value) -> impl Iterator<Item = Effect> + use<> {
        let row = self.layout.row(tables, to);
        self.layout.words(tables, value).into_iter().map(move |(word, bits)| Effect::Add { row, word, bits })
    }

    /// Puts the objects in a row of their own, and a load or a store on that.
    fn access(&mut self, tables: &mut Tables, objects: Value, field: Field, rule: Rule) {
        let objects = tables.values.of_set(tables.values.object_set(objects, field.group()));
        if !objects.is_nothing() && self.accesses.insert((objects, rule)) {
            let (row, words) = (self.layout.objects_row(rule), self.layout.words(tables, objects));
            self.record.effects.extend(words.into_iter().map(|(word, bits)| Effect::Add { row, word, bits }));
            self.record.effects.push(Effect::Watch(row, rule));
        }
    }

    /// A frame is no value here, but the rules by which the callee returns to it.
    fn await_return(&mut self, tables: &Tables, callee: Activation, frames: Value) {
        for frame in tables.objects_in(frames, Group::Control) {
            let Object::Frame { state, resumes: true } = frame else { continue };
            let Some(&landing) = self.layout.landings.get(&Spot::of(tables, state)) else { continue };
            let (result, returned) = (self.layout.result_row(callee), self.layout.returned_row(callee));
            let effects = &mut self.record.effects;
            effects.extend(landing.result.map(|to| Effect::Watch(result, Rule::Flow { to })));
            effects.push(Effect::Watch(returned, Rule::Test { node: landing.resume, sieve: Matrices::WHOLE }));
        }
    }
}

impl Memory for Recorder<'_> {
    fn read(&mut self, tables: &mut Tables, address: Addr) -> Value {
        let row = self.layout.row(tables, address);
        self.record.reads.push(row);
        (self.answer)(row)
    }

    fn join(&mut self, tables: &mut Tables, to: Addr, value: Value, _: Span) {
        if let Place::Frames(kont) = tables.addresses.place(to) {
            return self.await_return(tables, tables.states.activation(kont), value);
        }
        let additions = self.additions(tables, to, value);
        self.record.effects.extend(additions);
    }

    fn seed(&mut self, tables: &mut Tables, to: Addr, value: Value, _: Span) {
        let additions = self.additions(tables, to, value);
        self.layout.always(additions);
    }

    fn flow(&mut self, tables: &mut Tables, from: Addr, to: Addr, sieve: Sieve) {
        let (from, to) = (self.layout.row(tables, from), self.layout.row(tables, to));
        let rule = match sieve {
            Sieve::All => Rule::Flow { to },
            _ => Rule::Narrow { to, sieve: self.layout.sieve(Gate::Sift(sieve)) },
        };
        self.record.effects.push(Effect::Watch(from, rule));
    }

    fn load(&mut self, tables: &mut Tables, objects: Value, field: Field, to: Addr) {
        let rule = Rule::Load { to: self.layout.row(tables, to), selector: self.layout.selector(field) };
        self.access(tables, objects, field, rule);
    }

    fn store(&mut self, tables: &mut Tables, from: Operand, objects: Value, field: Field) {
        let rule = Rule::Store { from: self.layout.operand_row(tables, from), selector: self.layout.selector(field) };
        self.access(tables, objects, field, rule);
    }

    fn goto(&mut self, state: StateId) {
        self.record.successors.push(state);
    }
}
