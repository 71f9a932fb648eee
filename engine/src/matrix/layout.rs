//! Which row an address is, which column an object, and which node a state.
//!
//! The encoder and the machine each number things in their own [`Tables`]. So the keys here hold no such number, and
//! either may ask.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::gate::{Class, Gate};
use super::rules::{self, Column, Effect, Matrices, Node, Row, Rule, Selector, Table, Word};
use super::token::{Spot, Token};
use crate::domain::{Group, Value};
use crate::ir::{Kinds, Point, Var};
use crate::machine::address::{Addr, Place, Scratch};
use crate::machine::object::{Field, Object, Shape};
use crate::machine::state::Activation;
use crate::machine::store::{Operand, Source};
use crate::machine::tables::{Sieve, Tables};

/// Where the result of a call goes, and the node that goes on from there.
#[derive(Clone, Copy)]
pub struct Landing {
    pub result: Option<Row>,
    pub resume: Node,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// A variable, or one of the fixed addresses.
    Fixed(Addr),
    Result(Activation),
    Returned(Activation),
    Handler(Activation),
    Scratch(Point, Scratch),
    Constant(Vec<(u32, u32)>),
    /// The objects that the host has given to a load or a store.
    Objects(Rule),
}

pub struct Layout {
    pub matrices: Matrices,
    pub spots: IndexMap<Spot, Node, FxBuildHasher>,
    pub columns: IndexMap<Token, u32, FxBuildHasher>,
    /// By column.
    pub objects: Vec<Option<Token>>,
    pub landings: FxHashMap<Spot, Landing>,
    /// The effects that will be those of the next root.
    unconditional: Vec<Effect>,
    rows: FxHashMap<Key, Row>,
    /// With one object of the class, and the free columns of its latest word.
    classes: IndexMap<Class, (Token, Range<u32>), FxBuildHasher>,
    gates: IndexSet<Gate, FxBuildHasher>,
    tables: FxHashMap<Table, u32>,
    selectors: FxHashMap<Selector, u32>,
}

impl Layout {
    pub fn new() -> Self {
        let matrices =
            Matrices { words: vec![Word::default()], columns: vec![Column::default(); 32], ..Matrices::default() };
        let (spots, columns, landings, unconditional, rows, classes, gates, tables, selectors) = Default::default();
        let objects = vec![None; 32];
        let mut layout = Self {
            matrices,
            spots,
            columns,
            objects,
            landings,
            unconditional,
            rows,
            classes,
            gates,
            tables,
            selectors,
        };
        layout.table(Table::default());
        layout.sieve(Gate::Sift(Sieve::All));
        layout
    }

    pub fn new_node(&mut self) -> Node {
        self.matrices.nodes.push(Vec::new());
        self.matrices.nodes.len() as Node - 1
    }

    pub fn node(&mut self, spot: Spot) -> Node {
        self.spots.get(&spot).copied().unwrap_or_else(|| {
            let node = self.new_node();
            self.spots.insert(spot, node);
            node
        })
    }

    pub fn on(&mut self, node: Node, effects: impl IntoIterator<Item = Effect>) {
        self.matrices.nodes[node as usize].extend(effects);
    }

    pub fn always(&mut self, effects: impl IntoIterator<Item = Effect>) {
        self.unconditional.extend(effects);
    }

    pub fn new_rows(&mut self, count: u32) -> Row {
        self.matrices.rows += count;
        self.matrices.rows - count
    }

    /// The frames of an activation are not in the store. Their row says only whether it has returned.
    pub fn row(&mut self, tables: &Tables, address: Addr) -> Row {
        self.keyed(match tables.addresses.place(address) {
            Place::Field(object, index) => {
                let column = self.column(tables, tables.objects.get(object));
                return self.matrices.columns[column as usize].fields.start + index;
            }
            Place::Result(kont, _) => Key::Result(tables.states.activation(kont)),
            Place::Frames(kont) => Key::Returned(tables.states.activation(kont)),
            Place::Handler(kont) => Key::Handler(tables.states.activation(kont)),
            Place::Scratch(state, purpose) => Key::Scratch(tables.states.all[state].point, purpose),
            _ => Key::Fixed(address),
        })
    }

    pub fn variable_row(&self, var: Var) -> Option<Row> {
        self.rows.get(&Key::Fixed(Addr::monovariant(var))).copied()
    }

    pub fn result_row(&mut self, activation: Activation) -> Row {
        self.keyed(Key::Result(activation))
    }

    pub fn returned_row(&mut self, activation: Activation) -> Row {
        self.keyed(Key::Returned(activation))
    }

    pub fn handler_row(&mut self, activation: Activation) -> Row {
        self.keyed(Key::Handler(activation))
    }

    pub fn scratch_row(&mut self, point: Point, purpose: Scratch) -> Row {
        self.keyed(Key::Scratch(point, purpose))
    }

    pub fn objects_row(&mut self, access: Rule) -> Row {
        self.keyed(Key::Objects(access))
    }

    /// A constant has a row that holds it from the start.
    pub fn operand_row(&mut self, tables: &mut Tables, operand: Operand) -> Row {
        match operand.source {
            Source::Address(address) | Source::Class(address, _) => self.row(tables, address),
            Source::Value(value) => {
                let words = self.words(tables, value);
                self.constant_row(words)
            }
        }
    }

    pub fn constant_row(&mut self, words: Vec<(u32, u32)>) -> Row {
        let next = self.matrices.rows;
        let row = self.keyed(Key::Constant(words.clone()));
        if row == next {
            self.always(words.into_iter().map(|(word, bits)| Effect::Add { row, word, bits }));
        }
        row
    }

    /// A value as bits, each lot with the index of its word.
    pub fn words(&mut self, tables: &mut Tables, value: Value) -> Vec<(u32, u32)> {
        let kinds = whole_kinds(tables, value);
        let mut words = Vec::from_iter((!kinds.is_empty()).then_some((0, kinds.bits())));
        for object in Group::ALL.into_iter().flat_map(|group| tables.objects_in(value, group)) {
            let column = self.column(tables, object);
            words.push((column / 32, 1 << (column % 32)));
        }
        words.sort_unstable();
        words.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, bit)| bit).sum())).collect()
    }

    pub fn column(&mut self, tables: &Tables, object: Object) -> u32 {
        let token = Token::of(tables, object);
        if let Some(&column) = self.columns.get(&token) {
            return column;
        }
        let entry = self.classes.entry(Class::of(object));
        let class = entry.index() as u32;
        let (_, free) = entry.or_insert((token, 0..0));
        let column = free.next().unwrap_or_else(|| {
            let first = self.objects.len();
            self.matrices.words.push(Word { kind: object.group().kind().bits(), class });
            self.matrices.columns.resize(first + 32, Column::default());
            self.objects.resize(first + 32, None);
            *free = first as u32 + 1..first as u32 + 32;
            first as u32
        });
        let first = self.new_rows(object.shape().map_or(0, Shape::fields));
        self.matrices.columns[column as usize].fields = first..first + object.shape().map_or(0, Shape::contents);
        self.objects[column as usize] = Some(token);
        self.columns.insert(token, column);
        column
    }

    pub fn table(&mut self, table: Table) -> u32 {
        *self.tables.entry(table).or_insert_with(|| {
            self.matrices.tables.push(table);
            self.matrices.tables.len() as u32 - 1
        })
    }

    pub fn sieve(&mut self, gate: Gate) -> u32 {
        self.gates.insert_full(gate).0 as u32
    }

    pub fn selector(&mut self, field: Field) -> u32 {
        let of_its_kind = Gate::kinds(field.group().kind());
        let (objects, offset) = match field {
            Field::Car => (of_its_kind, Some(0)),
            Field::Cdr => (of_its_kind, Some(1)),
            Field::Relinked => (of_its_kind, Some(2)),
            Field::Slot(record_type, index) => (Gate::record(record_type, true), Some(index)),
            // Under `kinds` no index is known.
            _ => (of_its_kind, None),
        };
        let selector = Selector { sieve: self.sieve(objects), offset };
        *self.selectors.entry(selector).or_insert_with(|| {
            self.matrices.selectors.push(selector);
            self.matrices.selectors.len() as u32 - 1
        })
    }

    /// Makes the matrices whole again: fills in the sieves, and gives what is unconditional a root.
    pub fn publish(&mut self, tables: &mut Tables) {
        for index in self.matrices.sieves.len()..self.gates.len() {
            let gate = self.gates[index];
            let table = self.table(tabulate(tables, |tables, kind| {
                let passed = gate.apply(tables, kind);
                whole_kinds(tables, passed).bits()
            }));
            self.matrices.sieves.push(rules::Sieve { table, classes: Vec::new() });
        }
        for (sieve, gate) in self.matrices.sieves.iter_mut().zip(&self.gates) {
            for (sample, _) in self.classes[sieve.classes.len()..].values() {
                let sample = sample.object(tables);
                let (_, sample) = tables.object(sample);
                sieve.classes.push(!gate.apply(tables, sample).is_nothing());
            }
        }
        if !self.unconditional.is_empty() {
            self.matrices.roots.push(self.matrices.nodes.len() as Node);
            self.matrices.nodes.push(std::mem::take(&mut self.unconditional));
        }
    }

    fn keyed(&mut self, key: Key) -> Row {
        *self.rows.entry(key).or_insert_with(|| {
            self.matrices.rows += 1;
            self.matrices.rows - 1
        })
    }
}

/// The table of a function, found by trying it on each kind alone.
pub fn tabulate(tables: &mut Tables, mut function: impl FnMut(&mut Tables, Value) -> u32) -> Table {
    std::array::from_fn(|bit| {
        Kinds::from_bits(1 << bit).map_or(0, |kind| {
            let value = tables.values.of_kinds(kind);
            function(tables, value)
        })
    })
}

/// The kinds that a value has apart from its objects.
pub fn whole_kinds(tables: &mut Tables, mut value: Value) -> Kinds {
    for group in Group::ALL {
        if tables.values.has_more(tables.values.object_set(value, group), 0) {
            value = tables.values.retain(value, group, |_| false);
        }
    }
    tables.values.kinds(value)
}
