//! The abstract values of constants.
//!
//! Each pair and vector of a small quoted datum is an object of its own. In a large one, those that are as deep and as
//! far along their lists share an object, so the keys of a table still stay apart from its values.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::heap::MAX_TUPLE;
use super::{Memory, Step};
use crate::domain::Value;
use crate::ir::{Constant, ConstantId, Kinds};
use crate::machine::address::Addr;
use crate::machine::object::{Object, Shape};
use crate::machine::state::{ContextId, EnvId};
use crate::source::Span;

/// The most pairs and vectors that a quoted datum may have and not be summarised.
const MAX_EXACT: usize = 32;
/// How many levels of nesting, and how many elements of an inner list, a summary tells apart.
const SUMMARY_DETAIL: u32 = 3;

/// Where in a datum a part stands.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Role {
    depth: u32,
    index: u32,
}

struct Datum {
    root: ConstantId,
    summarised: bool,
    /// The parts whose fields are still to be filled.
    pending: Vec<(ConstantId, Role, Addr)>,
    seen: FxHashSet<(ConstantId, Role)>,
}

impl Role {
    fn element(self) -> Self {
        Self { depth: (self.depth + 1).min(SUMMARY_DETAIL), index: 0 }
    }

    fn tail(self) -> Self {
        Self { index: if self.depth == 0 { 0 } else { (self.index + 1).min(SUMMARY_DETAIL) }, ..self }
    }
}

impl<M: Memory> Step<'_, M> {
    #[inline]
    pub(super) fn constant(&mut self, constant: ConstantId, span: Span) -> Value {
        if self.tables.constants[constant].is_nothing() {
            self.tables.constants[constant] = self.quote(constant, span);
        }
        self.tables.constants[constant]
    }

    fn quote(&mut self, root: ConstantId, span: Span) -> Value {
        let mut datum =
            Datum { root, summarised: self.is_large(root), pending: Vec::new(), seen: FxHashSet::default() };
        let value = self.part(&mut datum, root, Role::default());
        while let Some((constant, role, fields)) = datum.pending.pop() {
            let mut fill = |step: &mut Self, index: u32, part, role| {
                let value = step.part(&mut datum, part, role);
                step.memory.seed(step.tables, fields.offset(index), value, span);
            };
            match &self.code.constants[constant] {
                Constant::Pair(car, cdr) => {
                    fill(self, 0, *car, role.element());
                    fill(self, 1, *cdr, role.tail());
                }
                Constant::Vector(elements) if elements.len() <= MAX_TUPLE => {
                    elements.iter().zip(0..).for_each(|(&element, index)| fill(self, index, element, role.element()));
                }
                Constant::Vector(elements) => {
                    elements.iter().for_each(|&element| fill(self, 0, element, role.element()));
                    let length = self.integer(elements.len());
                    self.memory.seed(self.tables, fields.offset(1), length, span);
                }
                _ => {}
            }
        }
        value
    }

    fn part(&mut self, datum: &mut Datum, constant: ConstantId, role: Role) -> Value {
        let shape = match &self.code.constants[constant] {
            Constant::Literal(literal) => return self.tables.values.of_literal(literal),
            Constant::Bytevector(bytes) => {
                let any = self.tables.values.of_kinds(Kinds::BYTEVECTOR);
                return self.tables.values.with_length(any, bytes.len());
            }
            Constant::Primitive(primitive) => return self.tables.object(Object::Primitive(*primitive)).1,
            Constant::RecordProcedure(procedure) => return self.tables.object(Object::RecordProcedure(*procedure)).1,
            Constant::Type(ty) => return self.tables.object(Object::Type(*ty)).1,
            Constant::Instance(ty) => return self.tables.object(Object::Singleton(*ty)).1,
            Constant::Undefined => return self.tables.values.of_kinds(Kinds::UNASSIGNED),
            Constant::Library(function) => {
                let closure = Object::Closure { function: *function, env: EnvId::EMPTY, context: ContextId::ROOT };
                return self.tables.object(closure).1;
            }
            Constant::Pair(..) => Shape::Pair,
            Constant::Vector(elements) if elements.len() <= MAX_TUPLE => Shape::Tuple(elements.len() as u32),
            Constant::Vector(_) => Shape::Vector,
        };
        let (identity, role) = if datum.summarised { (datum.root, role) } else { (constant, Role::default()) };
        let roles = (SUMMARY_DETAIL + 1).pow(2);
        // Counting down keeps these apart from the objects that the same instruction allocates.
        let part = !(identity.index() as u32 * roles + role.depth * (SUMMARY_DETAIL + 1) + role.index);
        let (fields, value) =
            self.tables.object(Object::Data { shape, site: self.state.point, part, context: ContextId::ROOT });
        if datum.seen.insert((constant, role)) {
            datum.pending.push((constant, role, fields));
        } else if shape == Shape::Pair {
            self.memory.seed(self.tables, fields.offset(2), value, self.instruction.span);
        }
        value
    }

    /// A circular datum counts as large.
    fn is_large(&self, root: ConstantId) -> bool {
        let (mut pending, mut count) = (smallvec::SmallVec::<[ConstantId; 16]>::from_slice(&[root]), 0);
        while let Some(constant) = pending.pop().filter(|_| count <= MAX_EXACT) {
            match &self.code.constants[constant] {
                Constant::Pair(car, cdr) => pending.extend([*car, *cdr]),
                Constant::Vector(elements) => pending.extend_from_slice(elements),
                _ => continue,
            }
            count += 1;
        }
        count > MAX_EXACT
    }
}
