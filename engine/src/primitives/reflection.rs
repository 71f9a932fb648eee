//! The builtins whose answer follows from types alone. A real run and an analysis share this one meaning.
//!
//! An argument comes as a *term*: a type or a parameter as itself, and the subject of `typeof`, `isa` and their kin as
//! the type that it is dispatched on by. Whatever the analysis does not know is [`TypeId::UNKNOWN`].

use std::ops::Range;
use std::rc::Rc;

use super::{Builtin, Misuse};
use crate::types::{DeclId, Parameter, Sort, Truth, Type, TypeId, Types};

/// What a builtin gives. `None` is any value of that kind.
pub(crate) enum Reflection {
    Type(TypeId),
    /// One of these, where the key is unknown.
    Types(Vec<TypeId>),
    Truth(Truth),
    Count(Option<usize>),
    Text(Option<String>),
    Name(Option<Rc<str>>),
}

/// The fields that a key may pick, and how it may fail to pick one.
pub(crate) struct Selection {
    pub fields: Range<usize>,
    pub misuse: Option<Misuse>,
}

impl Builtin {
    /// Whether the first argument may be any value, and comes as its type.
    pub fn looks_at_value(self) -> bool {
        matches!(self, Self::TypeOf | Self::Isa | Self::NameOf | Self::FieldTypeOf | Self::Fields | Self::HasField)
    }

    /// The answer, unless the builtin surely fails, and how it may fail.
    pub fn reflect(self, types: &Types, terms: &[TypeId]) -> (Option<Reflection>, Option<Misuse>) {
        let (first, second) = (terms[0], terms.get(1).copied().unwrap_or_default());
        let known = (first != TypeId::UNKNOWN).then_some(first);
        let is = |holds: bool| Reflection::Truth(known.map_or(Truth::Maybe, |_| holds.into()));
        let answer = match self {
            Self::TypeOf => Reflection::Type(types.runtime_type(first)),
            Self::Isa | Self::Subtype if let Type::Value(parameter) = types.get(second) => {
                return (None, Some(Misuse::NotAType { actual: parameter.type_of() }));
            }
            Self::Isa | Self::Subtype => Reflection::Truth(types.subtype(first, second)),
            Self::ApplyType => return apply(types, first, &terms[1..]),
            Self::TypeJoin => Reflection::Type(types.join(first, second)),
            Self::SubtractType => {
                let removed = types.members(second);
                let others: Vec<_> = types.members(first).into_iter().filter(|it| !removed.contains(it)).collect();
                Reflection::Type(if second == TypeId::UNKNOWN { second } else { types.union(&others) })
            }
            Self::Supertype => Reflection::Type(types.supertype(first)),
            Self::TypeName => Reflection::Text((!types.has_unknown(first)).then(|| types.text(first))),
            Self::NameOf => {
                let decl = types.head(types.instance(first).unwrap_or(first));
                Reflection::Name(
                    known.and(decl).map(|decl| types.decl(decl).name.clone()).or(known.map(|_| "Union".into())),
                )
            }
            Self::IsConcrete if types.has_unknown(first) => Reflection::Truth(Truth::Maybe),
            Self::IsConcrete => is(types.is_concrete(first)),
            Self::IsAbstract => is(types.sort(first) == Some(Sort::Abstract)),
            Self::IsMutable => is(types.sort(first) == Some(Sort::MutableStruct)),
            Self::FieldCount | Self::Fields => {
                let is_open = known.is_none() || matches!(types.head(first), Some(DeclId::TUPLE | DeclId::NAMED_TUPLE));
                let count = types.fields(first).map(|fields| fields.len());
                Reflection::Count(count.or((!is_open || !types.has_unknown(first)).then_some(0)))
            }
            Self::HasField => Reflection::Truth(match select(types, first, second) {
                Some(Selection { misuse: None, .. }) => Truth::Yes,
                Some(Selection { fields, .. }) if fields.is_empty() => Truth::No,
                _ => Truth::Maybe,
            }),
            _ => return self.describe_field(types, first, second),
        };
        (Some(answer), None)
    }

    /// The names in the named tuple that a builtin makes from a value of type `base` and the names `given`. With each
    /// comes the place in that value of its element, or `None` for the one that [`Self::WithField`] adds.
    pub fn rearrange(self, types: &Types, base: TypeId, given: &[Rc<str>]) -> Option<Vec<(Rc<str>, Option<usize>)>> {
        let old = types.fields(base)?;
        let mut fields: Vec<_> =
            old.iter().enumerate().map(|(place, field)| (field.name.clone(), Some(place))).collect();
        match (self, given.first().map(|name| fields.iter().position(|(other, _)| other == name))) {
            (Self::NamedTuple, _) if given.len() == old.len() => {
                fields.iter_mut().zip(given).for_each(|(it, name)| it.0 = name.clone())
            }
            (Self::WithField, Some(Some(place))) => fields[place].1 = None,
            (Self::WithField, Some(None)) => fields.push((given[0].clone(), None)),
            (Self::WithoutField, Some(place)) => _ = place.map(|place| fields.remove(place)),
            _ => return None,
        }
        Some(fields)
    }

    fn describe_field(self, types: &Types, owner: TypeId, key: TypeId) -> (Option<Reflection>, Option<Misuse>) {
        let (all, selection) = (types.fields(owner).unwrap_or_default(), select(types, owner, key));
        let Some(Selection { fields, misuse }) = selection else {
            let answer = match self {
                Self::FieldName => Reflection::Name(None),
                Self::FieldIsConst => Reflection::Truth(Truth::Maybe),
                _ => Reflection::Type(TypeId::UNKNOWN),
            };
            return (Some(answer), Some(missing(types, owner, key)));
        };
        let answer = match (&all[fields], self) {
            ([], _) => None,
            ([only], Self::FieldName) => Some(Reflection::Name(Some(only.name.clone()))),
            (_, Self::FieldName) => Some(Reflection::Name(None)),
            ([only], Self::FieldIsConst) => Some(Reflection::Truth(only.is_const.into())),
            (_, Self::FieldIsConst) => Some(Reflection::Truth(Truth::Maybe)),
            ([only], _) => Some(Reflection::Type(only.ty)),
            (several, _) => Some(Reflection::Types(several.iter().map(|field| field.ty).collect())),
        };
        (answer, misuse)
    }
}

/// `None` if the analysis does not know which fields the owner has.
pub(crate) fn select(types: &Types, owner: TypeId, key: TypeId) -> Option<Selection> {
    let fields = types.fields(owner).or_else(|| (!types.has_unknown(owner)).then(Rc::default))?;
    let place = match types.get(key) {
        Type::Unknown => return Some(Selection { fields: 0..fields.len(), misuse: Some(missing(types, owner, key)) }),
        Type::Value(Parameter::Symbol(name)) => fields.iter().position(|field| field.name == name),
        Type::Value(Parameter::Int(place)) => usize::try_from(place).ok().and_then(|place| place.checked_sub(1)),
        _ => None,
    };
    Some(match place.filter(|&place| place < fields.len()) {
        Some(place) => Selection { fields: place..place + 1, misuse: None },
        None => Selection { fields: 0..0, misuse: Some(missing(types, owner, key)) },
    })
}

/// The failure of a key that picks no field.
pub(crate) fn missing(types: &Types, owner: TypeId, key: TypeId) -> Misuse {
    match types.get(key) {
        Type::Value(Parameter::Symbol(_)) => Misuse::NoField { owner, key },
        _ => Misuse::OutOfBounds { owner, key },
    }
}

fn apply(types: &Types, head: TypeId, parameters: &[TypeId]) -> (Option<Reflection>, Option<Misuse>) {
    let applied = types.apply(head, parameters);
    let is_bounded = |decl| types.decl(decl).parameters.iter().any(|bounded| bounded.upper != TypeId::ANY);
    let is_doubtful = parameters.contains(&TypeId::UNKNOWN) && types.head(head).is_some_and(is_bounded);
    (applied.map(Reflection::Type), (applied.is_none() || is_doubtful).then_some(Misuse::WrongParameters { head }))
}
