//! Expressions that only read: a variable, or a part of what it holds, such as `(cadr x)` or `(left tree)`.
//!
//! Two equal accesses give the same value, unless the variable is assigned or the part is written in between.

use rustc_hash::FxHashSet;

use super::Lowerer;
use super::summary::Callee;
use crate::ir::{Code, Literal, RecordTypeId, Role};
use crate::number::Number;
use crate::primitives::{self, Meaning};
use crate::scheme::tree::{Class, Expr, Kind, Tree, VariableId};
use crate::source::Span;

const MAX_STEPS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Access {
    pub variable: VariableId,
    steps: [Option<Step>; MAX_STEPS],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Car,
    Cdr,
    Field(RecordTypeId, u32),
    Element(u32),
    /// At an index that a variable holds, and keeps.
    ElementAt(VariableId),
}

/// Which parts of objects the program may write to, anywhere.
#[derive(Default)]
pub struct Writes {
    cars: bool,
    cdrs: bool,
    elements: bool,
    fields: FxHashSet<(RecordTypeId, u32)>,
}

impl Access {
    pub fn of(variable: VariableId) -> Self {
        Self { variable, steps: [None; MAX_STEPS] }
    }

    pub fn is_variable(self) -> bool {
        self.steps[0].is_none()
    }

    /// The access that this one is a part of.
    pub fn parent(mut self) -> Option<Self> {
        *self.steps.iter_mut().rfind(|step| step.is_some())? = None;
        Some(self)
    }

    /// This access in a procedure's body, as its caller would write it.
    pub fn outside(self, parameters: &[VariableId], arguments: &[Option<Self>]) -> Option<Self> {
        if self.steps().any(|step| matches!(step, Step::ElementAt(index) if parameters.contains(&index))) {
            return None;
        }
        match parameters.iter().position(|&parameter| parameter == self.variable) {
            Some(place) => self.steps().try_fold(arguments[place]?, Self::then),
            None => Some(self),
        }
    }

    fn then(mut self, step: Step) -> Option<Self> {
        *self.steps.iter_mut().find(|step| step.is_none())? = Some(step);
        Some(self)
    }

    fn steps(self) -> impl Iterator<Item = Step> {
        self.steps.into_iter().flatten()
    }
}

impl Writes {
    /// `None` if there is code that cannot be seen, which may write to anything.
    pub fn of(tree: &Tree, code: &Code) -> Option<Self> {
        if tree.evaluates || tree.is_open {
            return None;
        }
        let mut writes = Self::default();
        for (id, variable) in &tree.variables {
            match variable.class {
                Class::Primitive(primitive) if variable.mentions > 0 => {
                    let meaning = primitives::row(primitive).meaning;
                    writes.cars |= matches!(meaning, Meaning::SetCar);
                    writes.cdrs |= matches!(meaning, Meaning::SetCdr);
                    writes.elements |= matches!(meaning, Meaning::VectorSet);
                }
                _ if tree.is_unknown(id) && variable.span != Span::default() => return None,
                _ => {}
            }
        }
        for procedure in code.record_procedures.values() {
            if let Role::Set(field) = procedure.role {
                writes.fields.insert((procedure.record_type, field));
            }
        }
        Some(writes)
    }

    fn reach(&self, step: Step) -> bool {
        match step {
            Step::Car => self.cars,
            Step::Cdr => self.cdrs,
            Step::Element(_) | Step::ElementAt(_) => self.elements,
            Step::Field(record_type, field) => self.fields.contains(&(record_type, field)),
        }
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn access(&mut self, expr: &Expr<'a>) -> Option<Access> {
        self.access_within(expr, MAX_STEPS)
    }

    /// What a call of these items reads, if that is all that it does.
    pub(super) fn call_access(&mut self, items: &[Expr<'a>]) -> Option<Access> {
        self.call_access_within(items, MAX_STEPS)
    }

    /// Whether an access gives the same value whatever runs in between.
    pub(super) fn is_constant(&self, access: Access) -> bool {
        let is_written = |step| self.writes.as_ref().is_none_or(|writes| writes.reach(step));
        self.is_stable(access.variable) && !access.steps().any(is_written)
    }

    fn access_within(&mut self, expr: &Expr<'a>, levels: usize) -> Option<Access> {
        match expr.kind {
            Kind::Variable(id) => Some(Access::of(id)),
            Kind::Call(items, _) => self.call_access_within(items, levels.checked_sub(1)?),
            _ => None,
        }
    }

    fn call_access_within(&mut self, items: &[Expr<'a>], levels: usize) -> Option<Access> {
        match (self.callee(&items[0]), &items[1..]) {
            (Callee::Primitive(row), [pair]) if matches!(row.meaning, Meaning::Path) => {
                let mut steps = row.path().map(|takes_car| if takes_car { Step::Car } else { Step::Cdr });
                steps.try_fold(self.access_within(pair, levels)?, Access::then)
            }
            (Callee::Primitive(row), [vector, index]) if matches!(row.meaning, Meaning::VectorRef) => {
                self.access_within(vector, levels)?.then(self.element(index)?)
            }
            (Callee::Record(procedure), [record]) => {
                let procedure = &self.code.record_procedures[procedure];
                let Role::Get(field) = procedure.role else { return None };
                let step = Step::Field(procedure.record_type, field);
                self.access_within(record, levels)?.then(step)
            }
            (Callee::Small(summary), [operand]) if summary.parameters.len() == 1 => {
                summary.reads?.outside(summary.parameters, &[Some(self.access_within(operand, levels)?)])
            }
            (Callee::Small(summary), []) if summary.parameters.is_empty() => summary.reads,
            _ => None,
        }
    }

    fn element(&self, index: &Expr) -> Option<Step> {
        match index.kind {
            Kind::Variable(id) => self.is_stable(id).then_some(Step::ElementAt(id)),
            Kind::Quote(datum) => match datum.datum.literal()? {
                Literal::Number(Number::Int(index)) => u32::try_from(index).ok().map(Step::Element),
                _ => None,
            },
            _ => None,
        }
    }
}
