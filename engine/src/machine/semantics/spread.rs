//! Calls whose arguments come from a list or from multiple values, and walks along lists.

use smallvec::SmallVec;

use super::call::{Arguments, Link};
use super::{Memory, Step};
use crate::domain::{Group, ObjectId};
use crate::ir::{Filter, Kinds, PrimitiveId};
use crate::machine::address::{Scratch, Walker};
use crate::machine::fault::Reason;
use crate::machine::object::{Field, Object, Shape};
use crate::machine::store::Operand;
use crate::machine::tables::Sieve;
use crate::primitives;

/// A procedure that takes any number of arguments has at least this many of them told apart.
const KEPT_APART: usize = 3;

type Operands = SmallVec<[Operand; 6]>;

impl<M: Memory> Step<'_, M> {
    pub(super) fn apply(&mut self, arguments: Arguments) {
        let apply = primitives::find("apply").expect("the table has it");
        let [callee, leading @ .., list] = arguments.operands else { return };
        if arguments.spread {
            return self.apply_applied(apply, arguments.operands);
        }
        let value = self.callable(*callee);
        if self.tables.values.vague(value).contains(Kinds::PROCEDURE) {
            self.call_unknown(&arguments.operands[1..], Link::PLAIN);
        }
        for callee in self.procedures(value) {
            self.spread(apply, callee, leading, *list);
        }
    }

    pub(super) fn apply_values(&mut self, callee: Operand, result: Operand) {
        let value = self.value(result);
        if self.tables.values.may_be(value, !Kinds::VALUES) {
            let single = self.scratch(Scratch::Single);
            self.memory.copy(self.tables, result, single, Sieve::Test(Filter::Kinds(!Kinds::VALUES)));
            self.call(callee, Arguments::exactly(&[self.held_at(single)]), Link::PLAIN);
        }
        if self.tables.values.vague(value).contains(Kinds::VALUES) {
            let any = self.made_of(Kinds::ANY);
            self.call(callee, Arguments::exactly(&[]), Link::PLAIN);
            self.call_repeating(callee, &[any]);
        }
        for values in self.tables.values.objects(value, Group::Values) {
            let operands: Operands = self.tables.objects.contents(values).map(|field| self.held_at(field)).collect();
            match self.tables.objects.get(values).shape() {
                Some(Shape::Values { repeats: true, .. }) => self.call_repeating(callee, &operands),
                _ => self.call(callee, Arguments::exactly(&operands), Link::PLAIN),
            }
        }
    }

    /// Walks a list. Returns an operand for all its elements, and whether it may come to a proper end.
    pub(super) fn walk(&mut self, primitive: PrimitiveId, list: Operand, walker: Walker) -> (Operand, bool) {
        let address = self.scratch(Scratch::Tails(walker));
        self.copy(list, address);
        let tails = Operand { span: list.span, ..self.held_at(address) };
        let value = self.expect_part(primitive, tails, Kinds::LIST);
        self.load(value, Field::Cdr, address);
        let relinked = self.scratch(Scratch::Relinked(walker));
        self.load(value, Field::Relinked, relinked);
        if !self.memory.read(self.tables, relinked).is_nothing() {
            self.fail(Reason::CircularList { primitive });
        }
        (tails, self.tables.values.may_be(value, Kinds::NULL))
    }

    /// An operand for the first element of each of the lists in `tails`.
    pub(super) fn heads(&mut self, tails: Operand, purpose: Scratch) -> Operand {
        let (pairs, address) = (self.value(tails), self.scratch(purpose));
        self.load(pairs, Field::Car, address);
        Operand { span: tails.span, ..self.held_at(address) }
    }

    /// Calls `callee` once for each length that the list may have, up to the most that it tells apart.
    fn spread(&mut self, apply: PrimitiveId, callee: ObjectId, leading: &[Operand], list: Operand) {
        let mut operands = Operands::from_slice(leading);
        let mut tail = list;
        for index in 0.. {
            let value = self.expect_part(apply, tail, Kinds::LIST);
            if self.tables.values.may_be(value, Kinds::NULL) {
                self.call_object(callee, Arguments { operands: &operands, repeats: false, spread: true }, Link::PLAIN);
            }
            if !self.tables.values.may_be(value, Kinds::PAIR) {
                return;
            }
            if operands.len() >= self.arguments_told_apart(callee) {
                let (tails, _) = self.walk(apply, tail, Walker::Apply(index));
                operands.push(self.heads(tails, Scratch::Elements(Walker::Apply(index))));
                return self.call_object(
                    callee,
                    Arguments { operands: &operands, repeats: true, spread: true },
                    Link::PLAIN,
                );
            }
            operands.push(self.heads(tail, Scratch::Element(index)));
            let rest = self.scratch(Scratch::Tail(index + 1));
            self.load(value, Field::Cdr, rest);
            tail = Operand { span: list.span, ..self.held_at(rest) };
        }
    }

    /// `(apply apply …)` can nest without bound, so all that it may find in its lists is merged.
    fn apply_applied(&mut self, apply: PrimitiveId, operands: &[Operand]) {
        let address = self.scratch(Scratch::Pool);
        let pool = self.held_at(address);
        operands.iter().for_each(|&operand| self.copy(operand, address));
        let lists = self.expect_part(apply, pool, Kinds::LIST);
        self.load(lists, Field::Car, address);
        self.load(lists, Field::Cdr, address);
        let value = self.callable(pool);
        if self.tables.values.vague(value).contains(Kinds::PROCEDURE) {
            self.call_unknown(&[pool], Link::PLAIN);
        }
        for callee in self.procedures(value) {
            if self.tables.objects.get(callee) != Object::Primitive(apply) {
                self.call_object(callee, Arguments { spread: true, ..Arguments::exactly(&[]) }, Link::PLAIN);
                self.repeat_last(callee, &[pool]);
            }
        }
    }

    /// Calls with the last operand given once, twice and so on.
    fn call_repeating(&mut self, callee: Operand, operands: &[Operand]) {
        let value = self.callable(callee);
        if self.tables.values.vague(value).contains(Kinds::PROCEDURE) {
            self.call_unknown(operands, Link::PLAIN);
        }
        for callee in self.procedures(value) {
            self.repeat_last(callee, operands);
        }
    }

    fn repeat_last(&mut self, callee: ObjectId, operands: &[Operand]) {
        let mut operands = Operands::from_slice(operands);
        while let Some(&last) = operands.last() {
            let repeats = operands.len() > self.arguments_told_apart(callee);
            self.call_object(callee, Arguments { operands: &operands, repeats, spread: true }, Link::PLAIN);
            if repeats {
                return;
            }
            operands.push(last);
        }
    }

    /// Past this many arguments, `callee` treats all further ones alike.
    fn arguments_told_apart(&self, callee: ObjectId) -> usize {
        let count = |named: usize, variadic| if variadic { KEPT_APART.max(named + 1) } else { named };
        match self.tables.objects.get(callee) {
            Object::Closure { function, .. } => {
                let clauses = self.code.functions[function].clauses.iter();
                clauses.map(|clause| count(clause.required, clause.variadic)).max().unwrap_or(0)
            }
            Object::Primitive(primitive) => {
                let row = primitives::row(primitive);
                count(row.parameters.len(), row.rest.is_some())
            }
            Object::RecordProcedure(procedure) => self.code.record_procedures[procedure].role.arity(),
            _ => 1,
        }
    }
}
