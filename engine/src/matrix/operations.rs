//! The encoding of primitives, from their rows in the table.
//!
//! A scalar primitive becomes a table over kinds, which is filled by asking the domain. One that allocates is recorded.
//! One that reaches into objects becomes loads and stores. The rest are left to the host.

use super::encoder::Encoder;
use super::gate::Gate;
use super::layout::{tabulate, whole_kinds};
use super::rules::{Effect, Node, Row, Rule};
use super::token::Spot;
use crate::domain::Value;
use crate::ir::{Kinds, PrimitiveId};
use crate::machine::address::{Scratch, Walker};
use crate::machine::object::{Field, Object};
use crate::machine::store::Source;
use crate::machine::tables::Tables;
use crate::primitives::{self, Control, Meaning};

impl Encoder {
    pub(super) fn primitive(&mut self, at: Node, spot: Spot, primitive: PrimitiveId) {
        let (row, operands) = (primitives::row(primitive), self.operands(spot));
        let arguments = &operands[1..];
        if !row.accepts(arguments.len()) {
            return;
        }
        let Some(at) = self.check_arguments(at, spot, primitive, arguments) else { return };
        match row.meaning {
            Meaning::Path => self.path(at, spot, primitive, arguments[0]),
            Meaning::Walk { elements, gives } => self.walk(at, spot, arguments[0], elements, gives),
            Meaning::SetCar => self.assign_field(at, spot, arguments[0], Field::Car, arguments[1]),
            Meaning::SetCdr => {
                let relinks = self.test(at, arguments[1], Gate::kinds(Kinds::PAIR));
                let mark = self.layout.constant_row(vec![(0, Kinds::TRUE.bits())]);
                self.store(relinks, arguments[0], Field::Relinked, mark);
                self.assign_field(at, spot, arguments[0], Field::Cdr, arguments[1]);
            }
            Meaning::VectorRef | Meaning::VectorSet => {
                let at = self.test(at, arguments[0], Gate::Indexable);
                match arguments.get(2) {
                    Some(&element) => self.assign_field(at, spot, arguments[0], Field::Element(None), element),
                    None => self.give_field(at, spot, arguments[0], Field::Element(None)),
                }
            }
            Meaning::Control(Control::WithHandler) if self.code.features.handlers => {
                let ask = self.site(at, spot, arguments[1], vec![arguments[0]]);
                self.deferred.push((ask, spot));
            }
            // With no handlers, all that it does is raise an alarm.
            Meaning::Control(Control::Signal) if !self.code.features.handlers => {}
            _ if is_uniform(primitive, arguments.len()) => self.uniform(at, spot, primitive, arguments),
            Meaning::Arithmetic(_) => self.scalar(at, spot, primitive, arguments),
            meaning if meaning.is_scalar() && arguments.len() <= 2 => self.scalar(at, spot, primitive, arguments),
            _ => {
                self.landing(spot);
                self.deferred.push((at, spot));
            }
        }
    }

    pub(super) fn give_field(&mut self, at: Node, spot: Spot, objects: Row, field: Field) {
        if let Some(to) = self.give(at, spot) {
            self.load(at, objects, field, to);
        }
    }

    pub(super) fn assign_field(&mut self, at: Node, spot: Spot, objects: Row, field: Field, from: Row) {
        self.store(at, objects, field, from);
        self.defer_if_unknown(at, spot, objects, field.group().kind());
        self.give_kinds(at, spot, Kinds::VOID);
    }

    /// The node at which each argument that the primitive looks at has a value that it accepts, if that can be.
    fn check_arguments(&mut self, mut at: Node, spot: Spot, primitive: PrimitiveId, rows: &[Row]) -> Option<Node> {
        let definition = primitives::row(primitive);
        for (index, (operand, &row)) in self.raw_operands(spot)[1..].iter().zip(rows).enumerate() {
            let wanted = definition.parameter(index);
            match operand.source {
                Source::Value(value) if self.tables.values.may_be(value, wanted) => {}
                Source::Value(_) => return None,
                Source::Address(_) if definition.looks_at(index) => at = self.test(at, row, Gate::kinds(wanted)),
                Source::Address(_) | Source::Class(_, _) => {}
            }
        }
        Some(at)
    }

    fn uniform(&mut self, at: Node, spot: Spot, primitive: PrimitiveId, arguments: &[Row]) {
        let definition = primitives::row(primitive);
        let accepted: Kinds = (0..arguments.len()).map(|index| definition.parameter(index)).collect();
        let (sample, call) = (self.tables.values.of_kinds(accepted), self.call_of(Object::Primitive(primitive)));
        self.record(at, spot, call, &|row| if arguments.contains(&row) { sample } else { Value::NOTHING });
    }

    /// More than two arguments are combined from the left.
    fn scalar(&mut self, at: Node, spot: Spot, primitive: PrimitiveId, arguments: &[Row]) {
        let Some(result) = self.give(at, spot) else { return };
        let table = self.scalar_table(primitive, arguments.len().min(2));
        let (mut left, rest) = (arguments[0], &arguments[1..]);
        if rest.is_empty() {
            self.layout.on(at, [Effect::Watch(left, Rule::Map { to: result, table })]);
        }
        for (index, &other) in rest.iter().enumerate() {
            let to = if index + 1 == rest.len() { result } else { self.layout.new_rows(1) };
            self.layout.on(at, [Effect::Watch(left, Rule::Combine { other, to, table })]);
            left = to;
        }
    }

    /// For one argument, the result for each kind. For two, the table to use for each kind of the first.
    fn scalar_table(&mut self, primitive: PrimitiveId, count: usize) -> u32 {
        *self.scalar_tables.entry((primitive, count)).or_insert_with(|| {
            let table = tabulate(&mut self.tables, |tables, first| match count {
                1 => apply(tables, primitive, [first]),
                _ => self.layout.table(tabulate(tables, |tables, second| apply(tables, primitive, [first, second]))),
            });
            self.layout.table(table)
        })
    }

    fn path(&mut self, mut at: Node, spot: Spot, primitive: PrimitiveId, mut pairs: Row) {
        let steps = primitives::row(primitive).path();
        let last = steps.len() - 1;
        for (depth, takes_car) in steps.enumerate() {
            let field = if takes_car { Field::Car } else { Field::Cdr };
            if depth == last {
                return self.give_field(at, spot, pairs, field);
            }
            let part = self.layout.scratch_row(spot.point, Scratch::Path(primitive, depth as u32));
            self.load(at, pairs, field, part);
            (at, pairs) = (self.test(at, part, Gate::kinds(Kinds::PAIR)), part);
        }
    }

    fn walk(&mut self, at: Node, spot: Spot, list: Row, elements: Kinds, gives: Kinds) {
        let [tails, relinked, heads] = [Scratch::Tails, Scratch::Relinked, Scratch::Elements]
            .map(|purpose| self.layout.scratch_row(spot.point, purpose(Walker::Primitive)));
        self.layout.on(at, [Effect::Watch(list, Rule::Flow { to: tails })]);
        self.load(at, tails, Field::Cdr, tails);
        self.load(at, tails, Field::Relinked, relinked);
        if !elements.is_all() {
            self.load(at, tails, Field::Car, heads);
        }
        let ends = self.test(at, tails, Gate::kinds(Kinds::NULL));
        self.give_kinds(ends, spot, gives);
    }

    fn load(&mut self, at: Node, objects: Row, field: Field, to: Row) {
        let selector = self.layout.selector(field);
        self.layout.on(at, [Effect::Watch(objects, Rule::Load { to, selector })]);
        if self.code.unknown_code.is_some() {
            let sieve = self.layout.sieve(Gate::Unknown(field.group().kind()));
            self.layout.on(at, [Effect::Watch(objects, Rule::Narrow { to, sieve })]);
        }
    }

    fn store(&mut self, at: Node, objects: Row, field: Field, from: Row) {
        let selector = self.layout.selector(field);
        self.layout.on(at, [Effect::Watch(objects, Rule::Store { from, selector })]);
    }
}

/// Whether a primitive has the same effects on all the arguments that it accepts.
fn is_uniform(primitive: PrimitiveId, count: usize) -> bool {
    use Meaning::{BlankVector, Close, Cons, Identity, List, MakeVector, Read, Values, Vector, VectorLength};
    let row = primitives::row(primitive);
    // The domain works out a pure call on `#t` and its kin.
    let may_fold = row.pure && (0..count).all(|index| row.parameter(index).intersects(Kinds::UNIT));
    match row.meaning {
        meaning if meaning.is_scalar() && count == 0 => true,
        Meaning::Gives(_) => !may_fold,
        Meaning::Control(control) => {
            matches!(control, Control::Continuation | Control::Handler | Control::Fault | Control::Escape(_))
        }
        Cons | List | Vector | MakeVector | BlankVector | VectorLength | Read | Close | Values | Identity => true,
        _ => false,
    }
}

/// The kinds that a scalar primitive gives.
fn apply<const N: usize>(tables: &mut Tables, primitive: PrimitiveId, mut arguments: [Value; N]) -> u32 {
    for (index, argument) in arguments.iter_mut().enumerate() {
        *argument = tables.values.restrict(*argument, primitives::row(primitive).parameter(index));
    }
    if arguments.contains(&Value::NOTHING) {
        return 0;
    }
    let result = tables.values.apply(primitive, &arguments, false).value;
    whole_kinds(tables, result).bits()
}
