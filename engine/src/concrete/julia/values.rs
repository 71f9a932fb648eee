//! Julia's view of real values: their types, their identity, and their text in messages.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::Instance;
use crate::concrete::fault::{Answer, Upset};
use crate::concrete::heap::Heap;
use crate::concrete::value::Value;
use crate::ir::Code;
use crate::primitives::Misuse;
use crate::types::{DeclId, Parameter, Sort, Truth, Type, TypeId, Types};

/// The deepest type that a run may make, and the one with the most terms. All that walks a type relies on these.
const MAX_TYPE_DEPTH: u32 = 64;
const MAX_TYPE_SIZE: u32 = 1 << 20;
/// How many parts of an immutable object go into its hash.
const HASHED_PARTS: usize = 64;

impl Heap {
    /// The type by which a value is dispatched on.
    #[inline]
    pub fn type_of(&self, value: Value, code: &Code) -> TypeId {
        match value {
            Value::Int(_) | Value::Number(_) => TypeId::INT,
            Value::Real(_) => TypeId::FLOAT,
            Value::Boolean(_) => TypeId::BOOL,
            Value::Char(_) => TypeId::CHAR,
            Value::Text(_) => TypeId::STRING,
            Value::Symbol(_) => TypeId::SYMBOL,
            Value::Void => TypeId::NOTHING,
            Value::Instance(id) | Value::Array(id) => self[id].ty,
            Value::Singleton(ty) => ty,
            Value::Type(ty) => code.types.singleton(ty),
            Value::Closure(closure) => code.methods.closure_types[self[closure].function],
            // Only Base sees the others, such as ports, and it hands them straight to primitives.
            _ => TypeId::ANY,
        }
    }

    /// The fields of a struct or a tuple, or the elements of a vector.
    pub fn items(&self, value: Value) -> &[Value] {
        if let Value::Instance(id) | Value::Array(id) = value { &self[id].items } else { &[] }
    }

    /// A Julia value as a message shows it.
    pub fn julia_brief(&self, value: Value, code: &Code) -> String {
        match (self.as_literal(value), value) {
            (Some(literal), _) => literal.in_julia(&self.symbols),
            (_, Value::Type(ty)) => code.types.text(ty),
            (_, Value::UNASSIGNED) => "#undef".to_owned(),
            _ => format!("a value of type {}", code.types.text(self.type_of(value, code))),
        }
    }

    pub(super) fn instance(&mut self, ty: TypeId, items: Vec<Value>, types: &Types) -> Answer {
        if items.is_empty() && types.is_singleton(ty) {
            return Ok(Value::Singleton(ty));
        }
        Ok(Value::Instance(self.allocate(Instance { ty: affordable(ty, types)?, items })))
    }

    pub(super) fn array(&mut self, element: TypeId, items: Vec<Value>, types: &Types) -> Answer {
        Ok(Value::Array(self.allocate(Instance { ty: affordable(types.vector(element), types)?, items })))
    }

    pub(super) fn tuple(&mut self, items: Vec<Value>, code: &Code) -> Answer {
        let ty = code.types.tuple(&self.runtime_types(&items, code), None);
        self.instance(ty, items, &code.types)
    }

    pub(super) fn runtime_types(&self, values: &[Value], code: &Code) -> Vec<TypeId> {
        let of = |&value: &Value| match (value, self.type_of(value, code)) {
            (Value::Type(_), singleton) => code.types.runtime_type(singleton),
            (_, ty) => ty,
        };
        values.iter().map(of).collect()
    }

    /// A value as a parameter of a type.
    pub(super) fn term(&self, value: Value, code: &Code) -> Answer<TypeId> {
        let name =
            |value| if let Value::Symbol(symbol) = value { Some(self.symbols.name(symbol).into()) } else { None };
        let is_tuple = || code.types.head(self.type_of(value, code)) == Some(DeclId::TUPLE);
        let parameter = match value {
            Value::Type(ty) => return Ok(ty),
            Value::Int(n) => Some(Parameter::Int(n)),
            Value::Boolean(truth) => Some(Parameter::Bool(truth)),
            Value::Char(c) => Some(Parameter::Char(c)),
            _ if is_tuple() => self.items(value).iter().copied().map(name).collect::<Option<_>>().map(Parameter::Names),
            _ => name(value).map(Parameter::Symbol),
        };
        let refusal = || Upset::misuse(Misuse::NotAType { actual: self.type_of(value, code) }, code);
        parameter.map(|parameter| code.types.intern(Type::Value(parameter))).ok_or_else(refusal)
    }

    /// The value that a parameter of a type is.
    pub(super) fn value_of_term(&mut self, term: TypeId, code: &Code) -> Answer {
        let Type::Value(parameter) = code.types.get(term) else {
            return Ok(Value::Type(affordable(term, &code.types)?));
        };
        Ok(match parameter {
            Parameter::Int(n) => Value::Int(n),
            Parameter::Bool(truth) => Value::Boolean(truth),
            Parameter::Char(c) => Value::Char(c),
            Parameter::Symbol(name) => Value::Symbol(self.symbols.intern(&name)),
            Parameter::Names(names) => {
                let names = names.iter().map(|name| Value::Symbol(self.symbols.intern(name))).collect();
                return self.tuple(names, code);
            }
        })
    }

    /// Julia's `===`. Immutable objects cannot form a cycle without a mutable one, where it stops.
    pub(super) fn identical(&self, a: Value, b: Value, types: &Types) -> bool {
        let mut pending = smallvec::SmallVec::<[_; 4]>::from_slice(&[(a, b)]);
        while let Some(pair) = pending.pop() {
            match pair {
                (a, b) if self.eqv(a, b) => {}
                (Value::Type(a), Value::Type(b)) if types.equal(a, b) == Truth::Yes => {}
                (Value::Instance(a), Value::Instance(b))
                    if self[a].ty == self[b].ty && is_immutable(self[a].ty, types) =>
                {
                    pending.extend(self[a].items.iter().copied().zip(self[b].items.iter().copied()));
                }
                _ => return false,
            }
        }
        true
    }

    /// An integer that is the same for identical values.
    pub(super) fn object_id(&self, value: Value, types: &Types) -> i64 {
        let (mut state, mut pending) = (FxHasher::default(), vec![value]);
        for _ in 0..HASHED_PARTS {
            match pending.pop() {
                None => break,
                Some(Value::Instance(id)) if is_immutable(self[id].ty, types) => {
                    pending.extend(self[id].items.iter().take(HASHED_PARTS));
                }
                Some(Value::Instance(id) | Value::Array(id)) => id.hash(&mut state),
                Some(Value::Type(ty) | Value::Singleton(ty)) => types.head(ty).hash(&mut state),
                Some(other) => self.identity_hash(other).hash(&mut state),
            }
        }
        (state.finish() >> 1) as i64
    }
}

fn is_immutable(ty: TypeId, types: &Types) -> bool {
    types.sort(ty) != Some(Sort::MutableStruct)
}

fn affordable(ty: TypeId, types: &Types) -> Answer<TypeId> {
    let is_too_large = types.depth(ty) > MAX_TYPE_DEPTH || types.size(ty) > MAX_TYPE_SIZE;
    if is_too_large { Err(Box::new(Upset::Exhausted("a type would be too large"))) } else { Ok(ty) }
}
