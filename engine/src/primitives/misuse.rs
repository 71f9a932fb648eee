//! The ways in which a Julia builtin refuses its arguments, and the exception for each.

use super::Failure;
use crate::types::{Parameter, Type, TypeId, Types};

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
            Self::NoField { .. } | Self::Immutable { .. } => TypeId::ERROR_EXCEPTION,
            Self::OutOfBounds { .. } => TypeId::BOUNDS_ERROR,
            Self::UndefinedReference => TypeId::UNDEF_REF_ERROR,
            Self::UndefinedVariable { .. } => TypeId::UNDEF_VAR_ERROR,
        }
    }

    pub fn failure(self) -> Failure {
        match self {
            Self::NoField { .. } | Self::Immutable { .. } => Failure::Type,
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
                format!("expected {}, got a value of type {}", text(wanted), text(actual))
            }
            Self::NotBoolean { actual } => format!("non-boolean ({}) used in boolean context", text(actual)),
            Self::NotAType { actual } => format!("expected a type, got a value of type {}", text(actual)),
            Self::WrongParameters { head } => format!("the parameters do not fit {}", text(head)),
            Self::NoInstances { ty } => format!("{} has no such fields to fill", text(ty)),
            Self::NoField { owner, key } => format!("type {} has no field {}", text(owner), name(key)),
            Self::OutOfBounds { owner, key } => format!("attempt to access {} at index [{}]", text(owner), name(key)),
            Self::Immutable { owner, key } => format!("field {} of type {} cannot be changed", name(key), text(owner)),
            Self::UndefinedReference => "access to undefined reference".to_owned(),
            Self::UndefinedVariable { name: variable } => format!("`{}` not defined", name(variable)),
        }
    }
}

impl Failure {
    /// The kind of failure that throwing a Julia value of this type is.
    pub(crate) fn of_exception(exception: TypeId) -> Self {
        match exception {
            TypeId::BOUNDS_ERROR | TypeId::STRING_INDEX_ERROR => Self::Bounds,
            TypeId::DIVIDE_ERROR => Self::Division,
            TypeId::METHOD_ERROR => Self::Method,
            TypeId::TYPE_ERROR => Self::Type,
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
