//! What a call does on the spot, without entering a function.

use super::call::Lowering;
use crate::flow::operation::Operation;
use crate::ir::Kinds;
use crate::machine::object;
use crate::machine::semantics::MAX_ELEMENTS;
use crate::primitives::{Control, Meaning};
use crate::shape::followed::{Holds, buffers};
use crate::shape::language::{Ending, Field, Mask, Op, Opaque, Operand, Variable};
use crate::shape::parts::{Families, Family, Part};
use crate::shape::sets::Count;
use crate::types::DeclId;

/// How many pairs at the front of a list that one call builds are told apart.
const PAIRS_TOLD_APART: usize = 4;

impl Lowering<'_, '_> {
    /// Offers each thing that an operation may come to.
    pub fn operation(&mut self, operation: &Operation) {
        match *operation {
            Operation::Raise | Operation::Resume | Operation::Escape => self.offer(|this| this.escape(operation)),
            Operation::Unknown => self.offer(|this| this.opaque(Opaque::unknown())),
            Operation::Spread { writes } => self.offer(|this| this.spread(writes)),
            _ if self.ending == Ending::Unwinds => {}
            Operation::Compute | Operation::Capture => self.offer(Self::compute),
            Operation::Copy(index) => self.offer(|this| this.argument(index)),
            Operation::Allocate(ref fields) => self.allocate(fields),
            Operation::Build => self.offer(Self::build),
            Operation::Load { object, ref path } => self.load(object, path),
            Operation::Store { object, field, value } => self.store(object, field, value),
            Operation::Transfer { target, source } => self.offer(|this| this.transfer(target, source)),
        }
    }

    /// The further arguments of a Scheme procedure, or what `list` gives.
    pub fn list(&mut self, items: &[Operand]) -> Operand {
        let survey = self.builder.survey;
        let (front, rest) = items.split_at(items.len().min(PAIRS_TOLD_APART));
        let tail = (!rest.is_empty()).then(|| self.many(Holds::OBJECT, true, Count::of(rest.len()), rest));
        let (car, cdr) = (survey.field(Part::Car), survey.field(Part::Cdr));
        front.iter().rfold(tail, |tail, &item| Some(self.builder.allocate(true, [(car, item), (cdr, tail)])))
    }

    /// The further arguments of a Julia method.
    pub fn tuple(&mut self, items: &[Operand]) -> Operand {
        let survey = self.builder.survey;
        let field = |place| match items.len() {
            ..=MAX_ELEMENTS => survey.field(Part::Member(Family(Some(DeclId::TUPLE)), place)),
            _ => Field::Element,
        };
        let fields = (0..).map(field).zip(items.iter().copied());
        items.iter().any(Option::is_some).then(|| self.builder.allocate(false, fields))
    }

    /// `family` matters only to a Julia object.
    fn field(&self, field: object::Field, family: Family) -> Field {
        self.builder.survey.field(match field {
            object::Field::Car => Part::Car,
            object::Field::Cdr | object::Field::Relinked => Part::Cdr,
            object::Field::Element(_) => return Field::Element,
            object::Field::Slot(record_type, index) => Part::Slot(record_type, index),
            object::Field::Member(place) => Part::Member(family, place),
        })
    }

    /// The fields that one of the machine's may be, in the objects of an operand.
    fn fields(&self, object: usize, field: object::Field) -> Vec<Field> {
        let object::Field::Member(place) = field else { return vec![self.field(field, Family(None))] };
        let families = self.builder.survey.families_with(self.arguments[object].atom, place);
        families.into_iter().map(|family| self.field(field, family)).collect()
    }

    fn allocate(&mut self, fields: &[(object::Field, usize)]) {
        let survey = self.builder.survey;
        let families = match survey.code.features.julia {
            true => survey.families_made_at(self.builder.point),
            false => Families::from_iter([Family(None)]),
        };
        if survey.code.features.julia && self.holds.is_none_or(|holds| holds.scalars) {
            self.offer(|_| None);
        }
        for family in families {
            self.offer(|this| {
                let filled = |&(field, index)| (this.field(field, family), this.argument(index));
                let fields: Vec<_> = fields.iter().map(filled).collect();
                Some(this.builder.allocate(survey.is_mutable(family), fields))
            });
        }
    }

    /// Only the first field of a path can be a member.
    fn load(&mut self, object: usize, path: &[object::Field]) {
        let (Some(holds), Some((&first, further))) = (self.holds, path.split_first()) else {
            return self.offer(|_| None);
        };
        let fields = self.fields(object, first);
        if fields.is_empty() && holds.scalars {
            self.offer(|_| None);
        }
        for first in fields {
            self.offer(|this| {
                let (mut from, mut field) = (this.argument(object)?, first);
                for &next in further {
                    from = this.builder.load(from, field, Holds::OBJECT);
                    field = this.field(next, Family(None));
                }
                Some(this.builder.load(from, field, holds))
            });
        }
    }

    /// In Julia, a write to a struct gives the value, and one to a vector gives the vector.
    fn store(&mut self, object: usize, field: object::Field, value: usize) {
        for field in self.fields(object, field) {
            self.offer(|this| {
                let (into, value) = (this.argument(object)?, this.argument(value));
                // An element is never updated strongly, so storing a scalar there changes nothing.
                if value.is_some() || field != Field::Element {
                    this.builder.ops.push(Op::Store { into, field, value });
                }
                let result = if field == Field::Element { Some(into) } else { value };
                result.filter(|_| this.builder.survey.code.features.julia)
            });
        }
    }

    fn transfer(&mut self, target: usize, source: usize) -> Operand {
        let into = self.argument(target)?;
        if let Some(from) = self.argument(source) {
            self.builder.ops.push(Op::Transfer { into, from });
        }
        Some(into)
    }

    fn spread(&mut self, writes: bool) -> Operand {
        if matches!(self.meaning(), Some(Meaning::Control(Control::WithHandler))) {
            self.escape(&Operation::Escape);
        }
        let writes = if writes { Mask::OBJECTS } else { Mask::NONE };
        // The machine has no objects for strings, so it cannot say whether a primitive makes one here.
        let is_site = self.entered.is_empty() && !self.builder.survey.code.features.julia;
        self.opaque(Opaque { writes, enters: self.entered.clone(), is_site, ..Opaque::default() })
    }

    /// What is raised where nothing can catch it ends the program.
    fn escape(&mut self, operation: &Operation) -> Operand {
        if *operation != Operation::Raise || self.builder.survey.code.features.handlers {
            let operands = self.all_arguments().into_iter().flatten().collect();
            self.builder.ops.push(Op::Escape(operands));
        }
        None
    }

    /// A string or a bytevector that a primitive gives is new. The current handler comes from the world.
    fn compute(&mut self) -> Operand {
        let (holds, code) = (self.holds?, self.builder.survey.code);
        let gives = match self.meaning() {
            Some(Meaning::Control(Control::Handler)) => {
                return self.opaque(Opaque { sees_world: true, ..Opaque::default() });
            }
            Some(Meaning::Gives(kinds) | Meaning::Walk { gives: kinds, .. }) => kinds,
            Some(_) => Kinds::empty(),
            None => Kinds::all(),
        };
        if !holds.buffers || !gives.intersects(buffers(code)) {
            None
        } else if buffers(code).contains(gives) {
            Some(self.builder.allocate(true, []))
        } else {
            Some(self.many(holds, true, Count::ONE, &[]))
        }
    }

    fn build(&mut self) -> Operand {
        let (items, holds) = (self.all_arguments(), self.holds.unwrap_or(Holds::ANYTHING));
        match self.meaning() {
            Some(Meaning::List) => self.list(&items),
            Some(Meaning::Values) => Some(self.many(Holds::OBJECT, false, Count::ONE, &items)),
            _ => Some(self.many(holds, true, Count::UNBOUNDED, &items)),
        }
    }

    fn many(&mut self, holds: Holds, is_counted: bool, count: Count, contents: &[Operand]) -> Variable {
        let (to, site) = (self.builder.temporary(holds), self.builder.site(is_counted));
        self.builder.ops.push(Op::Many { to, site, count, contents: contents.iter().flatten().copied().collect() });
        to.variable
    }
}
