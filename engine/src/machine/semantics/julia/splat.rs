//! Calls whose arguments come from tuples and vectors.
//!
//! A tuple gives its elements one by one. A vector of unknown length gives none, a few, or "several", for which one
//! operand stands: the *pool*. Whatever follows several goes into the pool too.

use super::dispatch::Invocation;
use super::tuples::MAX_ELEMENTS;
use super::{Argument, Arguments};
use crate::domain::Group;
use crate::machine::address::Scratch;
use crate::machine::semantics::{Memory, Step};
use crate::machine::store::Operand;

/// The counts of a vector's elements that are told apart from "several".
const KEPT_APART: usize = 3;
/// With more lists of arguments than this, all go into the pool.
const MAX_LISTS: usize = 64;

#[derive(Clone, Default)]
struct List {
    arguments: Arguments,
    /// The last argument is the pool, one or more times.
    repeats: bool,
}

impl<M: Memory> Step<'_, M> {
    /// The call's arguments are the pieces.
    pub(super) fn splat(&mut self, call: Invocation) {
        let mut lists = vec![List::default()];
        for (index, &piece) in call.arguments.iter().enumerate() {
            self.guess_if_any(piece, &[call.arguments, &[call.callee]].concat());
            let tails = self.spread_piece(piece, index);
            if lists.len() * tails.len() > MAX_LISTS {
                let parts: Vec<_> = lists.iter().chain(&tails).flat_map(|list| &list.arguments).copied().collect();
                let pool = self.pool(&parts);
                lists = self.any_count(pool);
                continue;
            }
            let pairs: Vec<_> = lists.iter().flat_map(|list| tails.iter().map(move |tail| (list, tail))).collect();
            lists = pairs.into_iter().map(|(list, tail)| self.append(list, tail)).collect();
        }
        for list in lists {
            self.invoke(Invocation { arguments: &list.arguments, repeats: list.repeats, ..call });
        }
    }

    /// Each list of arguments that a piece may give.
    fn spread_piece(&mut self, piece: Argument, index: usize) -> Vec<List> {
        let (held, span, mut lists) = (self.value(piece.operand), piece.operand.span, Vec::new());
        let at = |step: &Self, address| Argument::from(Operand { span, ..step.held_at(address) });
        for tuple in self.tables.values.objects(held, Group::Record) {
            let arguments = self.tables.objects.contents(tuple).map(|field| at(self, field)).collect();
            lists.push(List { arguments, repeats: false });
        }
        let mut counts = Vec::new();
        let elements = self.scratch(Scratch::Element(index as u32));
        for vector in self.tables.values.objects(held, Group::Vector) {
            self.copy(self.held_at(self.tables.objects.field(vector, 0)), elements);
            let length = self.memory.read(self.tables, self.tables.objects.field(vector, 1));
            let count = self.tables.values.sole_integer(length).and_then(|count| usize::try_from(count).ok());
            counts.push(count.filter(|&count| count <= MAX_ELEMENTS));
        }
        counts.sort_unstable();
        counts.dedup();
        for count in counts {
            match count {
                Some(count) => {
                    lists.push(List { arguments: Arguments::from_elem(at(self, elements), count), repeats: false })
                }
                None => lists.extend(self.any_count(at(self, elements))),
            }
        }
        lists
    }

    fn any_count(&mut self, element: Argument) -> Vec<List> {
        let few = |count| List { arguments: Arguments::from_elem(element, count), repeats: false };
        let mut several = List { repeats: true, ..few(KEPT_APART) };
        several.arguments.push(self.pool(&[element]));
        (0..=KEPT_APART).map(few).chain([several]).collect()
    }

    fn append(&mut self, list: &List, tail: &List) -> List {
        if list.repeats {
            self.pool(&tail.arguments);
            return list.clone();
        }
        List { arguments: list.arguments.iter().chain(&tail.arguments).copied().collect(), repeats: tail.repeats }
    }

    /// Adds to the pool, and gives it.
    fn pool(&mut self, arguments: &[Argument]) -> Argument {
        let pool = self.scratch(Scratch::Pool);
        arguments.iter().for_each(|argument| self.copy(argument.operand, pool));
        self.held_at(pool).into()
    }
}
