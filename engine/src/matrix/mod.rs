//! 0-CFA as matrices: the encoding that `absdb-gpu` solves, and the way back from its solution to a [`Machine`].
//!
//! A solver applies the rules of [`Encoding::matrices`] until they add nothing, and calls [`Encoding::resolve`]. That may
//! extend the matrices, and then the solver goes on. This module serves the `absdb-gpu` of the same version alone.

mod audit;
mod calls;
mod encoder;
mod gate;
mod host;
mod layout;
mod mirror;
mod operations;
mod recorder;
mod rules;
mod token;

use std::collections::BTreeMap;
use std::time::Duration;

use cranelift_entity::EntityRef;
use serde::Serialize;

pub use rules::{Clause, Column, Effect, Entry, Matrices, Node, Row, Rule, Selector, Sieve, Site, Table, Word};

use crate::alloc::SettingError;
use crate::ir::{Kinds, Op};
use crate::machine::address::{Addr, Place};
use crate::machine::store::Cause;
use crate::machine::{Machine, Settings, Solver};
use crate::program::Program;
use crate::report::value::Summary;
use crate::source::Position;
use encoder::Encoder;
use host::Host;
use layout::Layout;
use mirror::Mirror;

/// A program on its way through a matrix solver.
pub struct Encoding {
    encoder: Encoder,
    /// It takes no step. The host runs states in its tables, and it gets the store at the end.
    machine: Machine,
    mirror: Mirror,
    host: Host,
}

/// Gets rows of the store, one after another, each as wide as the matrices were before the call that it is given to.
pub type Fetch<'a, E> = &'a mut dyn FnMut(&[Row]) -> Result<Vec<u32>, E>;

/// What the host makes of settled facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They are the fixpoint of the semantics.
    Solved,
    /// The matrices have a new root.
    Extended,
    /// They are not closed under the rules, so the solver is at fault.
    Inconsistent,
}

/// How much of an analysis was not done by the matrices alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HostWork {
    /// How often the host looked at settled facts, the last check included.
    pub passes: usize,
    /// The calls and callees that it encoded late. The solver then ran them.
    pub links: usize,
    /// The states that it ran itself.
    pub states: usize,
    /// The rules, values and reached nodes that those gave the solver.
    pub edges: usize,
}

/// What a variable of the source has gained.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Gain {
    /// Its name.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// What is new, in words.
    pub added: String,
}

impl Encoding {
    /// Encodes a program, which must be in Scheme.
    pub fn new(program: &Program) -> Result<Self, SettingError> {
        let machine = Machine::new(program, &Settings::for_matrices(Solver::Matrix))?;
        let code = machine.program().code();
        let encoder = Encoder::new(code.clone(), machine.settings().alloc.build(code)?);
        let mut encoding = Self { encoder, machine, mirror: Mirror::default(), host: Host::default() };
        encoding.share_constants();
        Ok(encoding)
    }

    /// The matrices so far.
    pub fn matrices(&self) -> &Matrices {
        &self.encoder.layout.matrices
    }

    /// What the host has done so far.
    pub fn host_work(&self) -> HostWork {
        let Host { passes, links, forms, effects, .. } = &self.host;
        HostWork { passes: *passes, links: *links, states: forms.len(), edges: effects.len() }
    }

    /// The user's forms that are reached with these nodes, in order.
    pub fn forms(&self, nodes: &[bool]) -> Vec<Position> {
        let code = &self.machine.tables.code;
        let spots = self.encoder.layout.spots.iter().filter(|(_, node)| nodes.get(**node as usize) == Some(&true));
        let instructions = spots.map(|(spot, _)| &code.instructions[spot.point]);
        let spans = instructions.filter(|it| !matches!(it.op, Op::Exit)).map(|instruction| instruction.span);
        let mut spans: Vec<_> = spans.filter(|&span| !code.sources.in_library(span)).collect();
        spans.sort_unstable();
        spans.dedup();
        spans.into_iter().map(|span| code.sources.position(span)).collect()
    }

    /// What the variables hold in the store `after` and not in `before`. Both are all the rows of the matrices.
    pub fn gains(&self, before: &[u32], after: &[u32]) -> Vec<Gain> {
        let (code, width) = (self.machine.tables.code.clone(), self.matrices().words.len());
        let (layout, mut machine, mut mirror) = (&self.encoder.layout, self.machine.clone(), Mirror::default());
        let mut rows = BTreeMap::<_, Vec<usize>>::new();
        for (var, info) in &code.vars {
            if let Some(binder) = info.binder.map(|binder| code.binders[binder]).filter(|binder| binder.reported) {
                let row = layout.variable_row(var).map(|row| row as usize * width);
                rows.entry((binder.span, code.symbols.name(binder.name))).or_default().extend(row);
            }
        }
        let mut gains = Vec::new();
        for ((span, name), starts) in rows {
            let word = |store: &[u32], word| starts.iter().fold(0, |bits, start| bits | store[start + word]);
            let new: Vec<_> = (0..width).map(|index| word(after, index) & !word(before, index)).collect();
            mirror.set(layout, &mut machine.tables, 0, &new);
            if !mirror.get(0).is_nothing() {
                let added = outline(&Summary::of(&machine, [mirror.get(0)]));
                gains.push(Gain { name: name.to_owned(), at: code.sources.position(span), added });
            }
        }
        gains
    }

    /// The machine at its fixpoint, once the verdict is [`Verdict::Solved`]. The rest is for its statistics.
    pub fn into_machine(mut self, solver: Solver, rounds: u64, time: Duration) -> Machine {
        fill_store(&mut self.machine, &mut self.encoder.layout, &self.mirror);
        self.machine.mark_solved(solver, rounds, time);
        self.machine
    }
}

/// Words for a value that do not look into its pairs and vectors, whose fields the machine does not have yet.
fn outline(value: &Summary) -> String {
    let flat = value.clone().within(!(Kinds::PAIR | Kinds::VECTOR));
    let compounds = (value.kinds() - flat.kinds()).words().into_iter().map(str::to_owned);
    Vec::from_iter((!flat.kinds().is_empty()).then(|| flat.text()).into_iter().chain(compounds)).join(" or ")
}

fn fill_store(machine: &mut Machine, layout: &mut Layout, mirror: &Mirror) {
    let Machine { tables, store, .. } = machine;
    for address in (0..tables.addresses.count()).map(Addr::new) {
        if !matches!(tables.addresses.place(address), Place::Frames(_)) {
            let value = mirror.get(layout.row(tables, address));
            store.join(&mut tables.values, address, value, Cause::Copied(address));
        }
    }
}
