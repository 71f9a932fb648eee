//! All that the machine has numbered so far. It is the same whichever solver runs.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::address::{Addr, Addresses};
use super::fault::Faults;
use super::object::{Field, Object, Objects};
use super::state::{Env, StateId, States};
use super::typing::Typing;
use super::widening::Widening;
use crate::alloc::ClassOf;
use crate::domain::{Domain, Group, ObjectId, ObjectSet, Value, Values};
use crate::ir::{Atom, Code, Constant, ConstantId, Filter, Kinds, Relation, Var};
use crate::types::TypeId;

#[derive(Clone)]
pub struct Tables {
    pub code: Rc<Code>,
    pub values: Values,
    pub addresses: Addresses,
    pub objects: Objects,
    pub states: States,
    pub faults: Faults,
    /// The value of each constant that has been reached.
    pub constants: SecondaryMap<ConstantId, Value>,
    /// The variables that have been bound to the shared address.
    pub shared: SecondaryMap<Var, bool>,
    /// The states that call `eval`.
    pub evals: Vec<StateId>,
    pub typing: Typing,
    /// Only a numeric domain needs it.
    pub widening: Option<Widening>,
}

/// Which values a flow lets through.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sieve {
    All,
    Test(Filter),
    /// What a [`Filter::Compares`] is, once the other side has a value.
    Compared {
        relation: Relation,
        other: Value,
        is_denial: bool,
    },
    /// What an allocator that splits calls by type sees as one type.
    Class(ClassOf),
    Object(ObjectId),
}

impl Sieve {
    /// Lets through what a Julia field or element of this type may hold.
    pub fn of_type(ty: TypeId) -> Self {
        if matches!(ty, TypeId::ANY | TypeId::UNKNOWN) { Self::All } else { Self::Test(Filter::Isa(ty, true)) }
    }
}

impl Tables {
    pub fn new(code: Rc<Code>, domain: Domain) -> Self {
        Self {
            values: Values::for_program(domain, code.features),
            addresses: Addresses::new(code.vars.len()),
            objects: Objects::default(),
            states: States::new(&code),
            faults: Faults::default(),
            constants: SecondaryMap::with_capacity(code.constants.len()),
            shared: SecondaryMap::new(),
            evals: Vec::new(),
            typing: Typing::default(),
            widening: domain.is_numeric().then(|| Widening::new(&code)),
            code,
        }
    }

    /// Returns the address of the object's first field, and the value that holds the object alone.
    pub fn object(&mut self, object: Object) -> (Addr, Value) {
        self.objects.intern(object, &mut self.addresses, &mut self.values)
    }

    /// The objects of one group in a value.
    pub fn objects_in(&self, value: Value, group: Group) -> impl Iterator<Item = Object> {
        self.values.objects(value, group).into_iter().map(|id| self.objects.get(id))
    }

    /// The addresses of one field of each object in a value.
    pub fn fields(&self, objects: Value, field: Field) -> SmallVec<[Addr; 8]> {
        self.fields_of(self.values.object_set(objects, field.group()), field)
    }

    pub fn fields_of(&self, objects: ObjectSet, field: Field) -> SmallVec<[Addr; 8]> {
        let mut fields = SmallVec::new();
        for object in self.values.members(objects) {
            self.objects.select(object, field).for_each(|address| fields.push(address));
        }
        fields
    }

    /// The address of a variable in the root context.
    pub fn usual_address(&self, var: Var) -> Addr {
        if self.shared[var] { Addr::SHARED } else { Addr::monovariant(var) }
    }

    /// The address of a variable. A constant has none.
    #[inline]
    pub fn address(&self, env: &Env, atom: Atom) -> Option<Addr> {
        match atom {
            Atom::Local(var) | Atom::Captured(var, _) => Some(env.address(var)),
            Atom::Global(var) => Some(self.usual_address(var)),
            Atom::Constant(_) => None,
        }
    }

    #[inline]
    pub fn sift(&mut self, value: Value, sieve: Sieve) -> Value {
        if sieve == Sieve::All || value.is_nothing() { value } else { self.sift_some(value, sieve) }
    }

    fn sift_some(&mut self, value: Value, sieve: Sieve) -> Value {
        let (values, objects) = (&mut self.values, &self.objects);
        match sieve {
            Sieve::All | Sieve::Test(Filter::Compares(_)) => value,
            Sieve::Compared { relation, other, is_denial } => values.compared(value, relation, other, is_denial),
            Sieve::Test(Filter::Kinds(kinds)) => values.restrict(value, kinds),
            Sieve::Test(Filter::Is(constant, is)) => match &self.code.constants[constant] {
                Constant::Literal(literal) => values.restrict_to_literal(value, literal, is),
                _ => value,
            },
            Sieve::Test(Filter::Record(record_type, false)) if self.code.record_types[record_type].generative => value,
            Sieve::Test(Filter::Record(record_type, is)) => {
                let candidates = if is { values.restrict(value, Kinds::RECORD) } else { value };
                values
                    .retain(candidates, Group::Record, |id| (objects.get(id).record_type() == Some(record_type)) == is)
            }
            Sieve::Test(Filter::Isa(ty, is)) => self.within_type(value, ty, is),
            Sieve::Class(ClassOf::Type(ty)) => self.of_class(value, ty),
            Sieve::Class(ClassOf::Kinds(kinds)) => {
                let held = values.restrict(value, kinds | Kinds::ANY);
                let others = values.retain(held, Group::Closure, |_| false);
                values.retain(others, Group::Record, |_| false)
            }
            Sieve::Class(ClassOf::Lambda(wanted)) => {
                let closures = values.of_set(values.object_set(value, Group::Closure));
                let is_wanted = |id| matches!(objects.get(id), Object::Closure { function, .. } if function == wanted);
                values.retain(closures, Group::Closure, is_wanted)
            }
            Sieve::Class(ClassOf::Record(wanted)) => {
                let records = values.of_set(values.object_set(value, Group::Record));
                values.retain(records, Group::Record, |id| objects.get(id).record_type() == Some(wanted))
            }
            Sieve::Object(id) => objects.value(id),
        }
    }
}
