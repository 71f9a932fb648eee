//! The ways in which a Julia builtin refuses its arguments, and the exception for each.

use super::Failure;
use crate::types::{DeclId, Parameter, Sort, Type, TypeId, Types};

/// A `key` is a field's name or place, as a parameter of a type would be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Misuse {
    WrongType { actual: TypeId, wanted: TypeId },
    NotBoolean { actual: TypeId },
    NotAType { actual: TypeId },
    WrongParameters { head: TypeId },
    NoInstances { ty: TypeId },
    NoField { owner: TypeId, key: TypeId },
    OutOfBounds { owner: TypeId, key: TypeId },
    Immutable { owner: TypeId, key: TypeId },
    UndefinedReference,
    UndefinedVariable { name: TypeId },
}

impl Misuse {
    pub fn exception(self) -> TypeId {
        match self {
            Self::WrongType { .. } | Self::NotBoolean { .. } | Self::NotAType { .. } => TypeId::TYPE_ERROR,
            Self::WrongParameters { .. } | Self::NoInstances { .. } => TypeId::TYPE_ERROR,
            Self::NoField { .. } => TypeId::FIELD_ERROR,
            Self::Immutable { .. } => TypeId::ERROR_EXCEPTION,
            Self::OutOfBounds { .. } => TypeId::BOUNDS_ERROR,
            Self::UndefinedReference => TypeId::UNDEF_REF_ERROR,
            Self::UndefinedVariable { .. } => TypeId::UNDEF_VAR_ERROR,
        }
    }

    pub fn failure(self) -> Failure {
        match self {
            Self::Immutable { .. } => Failure::Type,
            _ => Failure::of_exception(self.exception()),
        }
    }

    /// The exception's message.
    pub fn text(self, types: &Types) -> String {
        let text = |ty| types.text(ty);
        let name = |key| match types.get(key) {
            Type::Value(Parameter::Symbol(name)) => name.to_string(),
            Type::Unknown => "…".to_owned(),
            _ => text(key),
        };
        match self {
            Self::WrongType { actual, wanted } => {
                format!("in typeassert, expected {}, got a value of type {}", text(wanted), text(actual))
            }
            Self::NotBoolean { actual } => format!("non-boolean ({}) used in boolean context", text(actual)),
            Self::NotAType { actual } => {
                let is_bits = actual == TypeId::FLOAT
                    || types.head(actual) == Some(DeclId::TUPLE)
                    || types.sort(actual) == Some(Sort::Struct);
                let limit = if is_bits { ", which absdb does not take as a parameter either" } else { "" };
                format!("expected a type, got a value of type {}{limit}", text(actual))
            }
            Self::WrongParameters { head } => format!("the parameters do not fit {}", text(head)),
            Self::NoInstances { ty } => format!("{} has no such fields to fill", text(ty)),
            Self::NoField { owner, key } => {
                format!("type {} has no field `{}`{}", text(owner), name(key), available_fields(owner, types))
            }
            Self::OutOfBounds { owner, key } => format!("attempt to access {} at index [{}]", text(owner), name(key)),
            Self::Immutable { owner, key } if types.sort(owner) == Some(Sort::MutableStruct) => {
                format!("setfield!: const field .{} of type {} cannot be changed", name(key), text(owner))
            }
            Self::Immutable { owner, .. } => {
                format!("setfield!: immutable struct of type {} cannot be changed", text(owner))
            }
            Self::UndefinedReference => "access to undefined reference".to_owned(),
            Self::UndefinedVariable { name: variable } => format!("`{}` not defined in local scope", name(variable)),
        }
    }
}

/// The end of a `FieldError`'s message.
fn available_fields(owner: TypeId, types: &Types) -> String {
    let fields = types.fields(owner).unwrap_or_default();
    let names: Vec<_> = fields.iter().filter(|it| !it.name.is_empty()).map(|it| format!("`{}`", it.name)).collect();
    if names.is_empty() { String::new() } else { format!(", available fields: {}", names.join(", ")) }
}

impl Failure {
    /// The kind of failure that throwing a Julia value of this type is.
    pub(crate) fn of_exception(exception: TypeId) -> Self {
        match exception {
            TypeId::BOUNDS_ERROR | TypeId::STRING_INDEX_ERROR => Self::Bounds,
            TypeId::DIVIDE_ERROR => Self::Division,
            TypeId::METHOD_ERROR => Self::Method,
            TypeId::TYPE_ERROR | TypeId::FIELD_ERROR => Self::Type,
            TypeId::UNDEF_VAR_ERROR | TypeId::UNDEF_REF_ERROR => Self::Unbound,
            _ => Self::Raise,
        }
    }

    /// The Julia exception for a primitive's failure of this kind.
    pub(crate) fn exception(self) -> TypeId {
        match self {
            Self::Bounds => TypeId::BOUNDS_ERROR,
            Self::Division => TypeId::DIVIDE_ERROR,
            Self::Method | Self::Arity | Self::NotCallable => TypeId::METHOD_ERROR,
            Self::Type => TypeId::TYPE_ERROR,
            Self::Unbound => TypeId::UNDEF_VAR_ERROR,
            Self::Raise => TypeId::ERROR_EXCEPTION,
        }
    }
}
