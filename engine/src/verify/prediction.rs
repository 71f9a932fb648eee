//! An abstract value, laid out so that a real one is quickly looked up in it.

use rustc_hash::FxHashSet;

use crate::concrete::{self, Heap};
use crate::domain::{Group, Value};
use crate::ir::{Code, FunctionId, Kinds, Literal, PrimitiveId, RecordProcedureId, RecordTypeId};
use crate::machine::Machine;
use crate::machine::object::{Object, Shape};
use crate::number::Number;
use crate::report::value::Summary;
use crate::types::TypeId;

/// The union of some abstract values. What objects hold is left out: that is checked when it is read.
#[derive(Clone, Default)]
pub struct Prediction {
    values: Vec<Value>,
    /// The kinds of which every value is predicted.
    whole: Kinds,
    /// Those of `values` that have a range, a sign or a length.
    measured: Vec<Value>,
    literals: FxHashSet<Literal>,
    symbols: FxHashSet<String>,
    origins: FxHashSet<Origin>,
    /// The Julia types that are predicted and have unknown parts.
    widened: Vec<TypeId>,
}

/// As much about an object as both a real run and the analysis know.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Function(FunctionId),
    Primitive(PrimitiveId),
    RecordProcedure(RecordProcedureId),
    Continuation,
    Record(RecordTypeId),
    /// Of this length, or for `None` of any.
    Vector(Option<usize>),
    /// Any Julia object but a closure.
    Typed(TypeId),
}

impl Prediction {
    pub fn new(machine: &Machine, values: Vec<Value>) -> Self {
        let tables = &machine.tables;
        let mut all = Self::default();
        for &value in &values {
            let plain = Kinds::UNIT | Kinds::PAIR | Kinds::VALUES;
            let measured = tables.values.measured(value);
            all.measured.extend((!measured.is_empty()).then_some(value));
            all.whole |= (tables.values.vague(value) - measured) | (tables.values.kinds(value).possible() & plain);
            for literal in tables.values.literals(value) {
                match literal {
                    Literal::Symbol(symbol) => all.symbols.insert(tables.code.symbols.name(*symbol).to_owned()),
                    other => all.literals.insert(other.clone()),
                };
            }
            for group in [Group::Closure, Group::Operator, Group::Record, Group::Vector] {
                all.origins
                    .extend(tables.objects_in(value, group).filter_map(|it| Origin::of_abstract(it, &tables.code)));
            }
        }
        let typed =
            all.origins.iter().filter_map(|origin| if let Origin::Typed(ty) = origin { Some(*ty) } else { None });
        let widened = typed.filter(|&ty| tables.code.types.has_unknown(ty)).collect();
        Self { values, widened, ..all }
    }

    /// Whether `value`, which is of the kind `kind`, is among those predicted.
    #[inline]
    pub fn covers(&self, value: concrete::Value, kind: Kinds, heap: &Heap, machine: &Machine) -> bool {
        self.whole.contains(kind)
            || self.is_within_measures(value, kind, heap, machine)
            || self.names(value, heap, &machine.tables.code)
    }

    pub fn text(&self, machine: &Machine) -> String {
        Summary::of(machine, self.values.iter().copied()).text()
    }

    fn is_within_measures(&self, value: concrete::Value, kind: Kinds, heap: &Heap, machine: &Machine) -> bool {
        let values = &machine.tables.values;
        let mut candidates = self.measured.iter().copied().filter(|&one| values.vague(one).contains(kind));
        let has_length = |one, length: usize| {
            values.lengths(one).is_some_and(|lengths| values.table().has(lengths, &Number::Int(length as i64)))
        };
        candidates.any(|one| match value {
            concrete::Value::String(text) => has_length(one, heap[text].len()),
            concrete::Value::Bytevector(bytes) => has_length(one, heap[bytes].len()),
            _ => match heap.as_literal(value) {
                Some(Literal::Number(number)) => values.admits(one, &number),
                Some(Literal::String(text)) => has_length(one, text.chars().count()),
                _ => false,
            },
        })
    }

    fn names(&self, value: concrete::Value, heap: &Heap, code: &Code) -> bool {
        match (value, Origin::of(value, heap, code)) {
            (_, Some(Origin::Vector(_))) if self.origins.contains(&Origin::Vector(None)) => true,
            (_, Some(Origin::Typed(ty)))
                if self.widened.iter().any(|&wide| code.types.subtype(ty, wide).may_be(true)) =>
            {
                true
            }
            (_, Some(origin)) => self.origins.contains(&origin),
            (concrete::Value::Symbol(symbol), _) => self.symbols.contains(heap.symbols.name(symbol)),
            _ => heap.as_literal(value).is_some_and(|literal| self.literals.contains(&literal)),
        }
    }
}

impl Origin {
    pub fn of(value: concrete::Value, heap: &Heap, code: &Code) -> Option<Self> {
        use concrete::Value as Real;
        Some(match value {
            Real::Closure(closure) => Self::Function(heap[closure].function),
            Real::Library { function, .. } => Self::Function(function),
            Real::Primitive(primitive) => Self::Primitive(primitive),
            Real::RecordProcedure(procedure, _) => Self::RecordProcedure(procedure),
            Real::Continuation(_) => Self::Continuation,
            Real::Record(record) => Self::Record(heap[record].record_type),
            Real::Instance(_) | Real::Array(_) | Real::Singleton(_) | Real::Type(_) => {
                Self::Typed(heap.type_of(value, code))
            }
            Real::Vector(items) => Self::Vector(Some(heap[items].len())),
            _ => return None,
        })
    }

    fn of_abstract(object: Object, code: &Code) -> Option<Self> {
        Some(match object {
            Object::Closure { function, .. } => Self::Function(function),
            Object::Primitive(primitive) => Self::Primitive(primitive),
            Object::RecordProcedure(procedure) => Self::RecordProcedure(procedure),
            Object::Continuation(_) => Self::Continuation,
            _ if code.features.julia => Self::Typed(object.julia_type(code)),
            _ => match object.shape()? {
                Shape::Record { record_type, .. } => Self::Record(record_type),
                Shape::Tuple(length) => Self::Vector(Some(length as usize)),
                Shape::Vector => Self::Vector(None),
                _ => return None,
            },
        })
    }
}
