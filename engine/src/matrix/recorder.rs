//! A [`Memory`] that stores nothing, and writes down what the semantics do as [`Effect`]s.

use super::gate::Gate;
use super::layout::{Layout, Spot};
use super::rules::{Effect, Matrices, Row, Rule};
use crate::domain::{Group, Value};
use crate::machine::StateId;
use crate::machine::address::{Addr, Place};
use crate::machine::object::Object;
use crate::machine::semantics::Memory;
use crate::machine::state::Activation;
use crate::machine::tables::{Sieve, Tables};
use crate::source::Span;

pub struct Recorder<'a> {
    layout: &'a mut Layout,
    /// What the semantics are told that each row holds.
    answer: &'a dyn Fn(Row) -> Value,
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
        Self { layout, answer, record: Record::default() }
    }

    fn additions(&mut self, tables: &mut Tables, to: Addr, value: Value) -> impl Iterator<Item = Effect> + use<> {
        let row = self.layout.row(tables, to);
        self.layout.words(tables, value).into_iter().map(move |(word, bits)| Effect::Add { row, word, bits })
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

    fn goto(&mut self, state: StateId) {
        self.record.successors.push(state);
    }
}
