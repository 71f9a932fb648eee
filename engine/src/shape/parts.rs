//! The fields of objects, as the source knows them and as heaps do.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::language::Field;
use super::survey::Survey;
use crate::ir::{RecordTypeId, Var};
use crate::types::{DeclId, Sort};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Car,
    Cdr,
    Slot(RecordTypeId, u32),
    /// A field of a Julia struct or tuple, by its place.
    Member(Family, u32),
    /// What a closure has captured.
    Capture(Var),
    /// What the cell of a variable holds.
    Contents(Var),
    Global(Var),
}

/// The declaration of a Julia object's type, unless widening has lost it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Family(pub Option<DeclId>);

pub type Families = IndexSet<Family, FxBuildHasher>;

/// The parts that have been asked for. A field's number is its place here.
pub type Parts = IndexSet<Part, FxBuildHasher>;

impl Survey<'_> {
    pub fn field(&self, part: Part) -> Field {
        let id = self.parts.borrow_mut().insert_full(part).0 as u32;
        match part {
            Part::Capture(_) => Field::Fixed(id),
            Part::Member(family, _) if !self.is_mutable(family) => Field::Fixed(id),
            Part::Global(var) if self.is_set_by_top_level_alone(var) => Field::Fixed(id),
            Part::Global(_) => Field::Global(id),
            _ => Field::Mutable(id),
        }
    }

    pub fn field_name(&self, field: Field) -> String {
        let id = match field {
            Field::Mutable(id) | Field::Fixed(id) | Field::Global(id) => id,
            Field::Element => return "[]".into(),
            Field::Any => return "*".into(),
        };
        let code = self.code;
        match self.parts.borrow()[id as usize] {
            Part::Car => "car".into(),
            Part::Cdr => "cdr".into(),
            Part::Slot(record, index) => code.symbols.name(code.record_types[record].fields[index as usize]).into(),
            Part::Member(Family(decl), index) => {
                let name = |decl| Some(code.types.decl(decl).fields.get(index as usize)?.name.to_string());
                decl.and_then(name).unwrap_or_else(|| (index + 1).to_string())
            }
            Part::Capture(var) | Part::Global(var) => code.var_name(var).unwrap_or("captured").into(),
            Part::Contents(_) => "value".into(),
        }
    }

    /// Whether it leads from a variable's cell to its value.
    pub fn is_contents(&self, field: Field) -> bool {
        matches!(field, Field::Mutable(id) if matches!(self.parts.borrow()[id as usize], Part::Contents(_)))
    }

    pub fn is_mutable(&self, family: Family) -> bool {
        family.0.is_none_or(|decl| self.code.types.decl(decl).sort == Sort::MutableStruct)
    }
}
