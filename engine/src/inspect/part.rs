//! Parts of a value: what a condition asks about, and what a chain follows.

use super::{LookupError, julia_part};
use crate::Machine;
use crate::domain::{Group, ObjectId, Value};
use crate::ir::{Code, Kinds, Literal};
use crate::machine::object::{Object, Shape};
use crate::scheme::reader::Reader;
use crate::source::{Symbols, closest};

/// Once a value has a part, every larger value has it too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Some value of one of these kinds.
    Kinds(Kinds),
    /// Every value of this kind, as opposed to a few literals.
    All(Kinds),
    Literal(Literal),
    /// A symbol, by its name.
    Symbol(String),
    Object(ObjectId),
    /// Some value of a Julia type, by its spelling.
    Type(String),
}

const GROUPS_OF_KINDS: [(&str, Kinds); 4] =
    [("number", Kinds::NUMBER), ("boolean", Kinds::BOOLEAN), ("list", Kinds::LIST), ("eof-object", Kinds::EOF)];

impl Part {
    /// Reads the name of a kind, or a literal. A symbol is quoted.
    pub fn parse(text: &str, code: &Code) -> Result<Self, LookupError> {
        if code.features.julia {
            return julia_part::parse(text, code);
        }
        let named = Kinds::all().iter().filter(|kind| kind.names().any(|name| name == text)).collect::<Kinds>();
        let kinds = GROUPS_OF_KINDS.iter().find(|(name, _)| *name == text).map_or(named, |(_, kinds)| *kinds);
        if !kinds.is_empty() {
            return Ok(Self::Kinds(kinds));
        }
        let (arena, mut symbols) = (bumpalo::Bump::new(), Symbols::default());
        let quoted = text.strip_prefix('\'');
        let mut reader = Reader::new(quoted.unwrap_or(text), 0, &arena, &mut symbols, false);
        let read = reader.next().ok().flatten().filter(|_| matches!(reader.next(), Ok(None)));
        match read.and_then(|syntax| syntax.datum.literal()) {
            Some(Literal::Symbol(symbol)) if quoted.is_some() => Ok(Self::Symbol(symbols.name(symbol).to_owned())),
            Some(Literal::Symbol(_)) | None => {
                let names: Vec<_> = GROUPS_OF_KINDS.iter().map(|(name, _)| *name).chain(Kinds::all().names()).collect();
                let help = match closest(text, names.iter().copied()) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None if read.is_some_and(|syntax| syntax.symbol().is_some()) => {
                        format!("the symbol is '{text}, and the kinds are {}", names.join(", "))
                    }
                    None => format!("write a constant such as 3, \"text\" or 'name, or one of: {}", names.join(", ")),
                };
                Err(LookupError::new(format!("`{text}` is neither a kind nor a constant")).help(help))
            }
            Some(literal) if literal.kind().intersects(Kinds::UNIT) => Ok(Self::Kinds(literal.kind())),
            Some(literal) => Ok(Self::Literal(literal)),
        }
    }

    /// Something that `value` has and `older` lacks: of a new kind if there is one, and a literal if it can be.
    pub fn new_in(machine: &Machine, value: Value, older: Value) -> Option<Self> {
        let values = &machine.tables.values;
        let new_kinds = values.kinds(value) - values.kinds(older);
        let mut parts = Self::all_in(machine, value).into_iter().filter(|part| !part.is_in(machine, older)).peekable();
        let first = parts.peek().cloned();
        parts.find(|part| new_kinds.intersects(part.kinds(machine))).or(first)
    }

    /// The smallest parts that make up a value.
    pub fn all_in(machine: &Machine, value: Value) -> Vec<Self> {
        let values = &machine.tables.values;
        let kinds = values.kinds(value) - Kinds::EXACT_COMPLEX;
        let literals = values.literals(value).into_iter().cloned().map(Self::Literal);
        let units = (kinds & Kinds::UNIT).iter().map(Self::Kinds);
        let objects = Group::ALL.into_iter().flat_map(|group| values.objects(value, group)).map(Self::Object);
        literals.chain(units).chain((kinds & values.vague(value)).iter().map(Self::All)).chain(objects).collect()
    }

    pub fn is_in(&self, machine: &Machine, value: Value) -> bool {
        let (values, code) = (&machine.tables.values, &machine.tables.code);
        let is_vague = || values.vague(value).intersects(self.kinds(machine));
        match self {
            Self::Kinds(kinds) => values.may_be(value, *kinds),
            Self::All(_) => is_vague(),
            Self::Literal(Literal::Number(number)) if !values.admits(value, number) => false,
            Self::Literal(literal) => is_vague() || values.literals(value).contains(&literal),
            Self::Symbol(name) => {
                let is_it =
                    |literal: &&Literal| matches!(literal, Literal::Symbol(it) if code.symbols.name(*it) == name);
                is_vague() || values.literals(value).iter().any(is_it)
            }
            Self::Type(spelling) => {
                let fits = |ty| julia_part::answers_to(&code.types, ty, spelling);
                machine.tables.is_any(value) || machine.tables.known_types(value).into_iter().any(fits)
            }
            Self::Object(object) => {
                values.objects(value, machine.tables.objects.get(*object).group()).binary_search(object).is_ok()
            }
        }
    }

    pub fn kinds(&self, machine: &Machine) -> Kinds {
        match self {
            Self::Kinds(kinds) | Self::All(kinds) => *kinds,
            Self::Literal(literal) => literal.kind(),
            Self::Symbol(_) => Kinds::SYMBOL,
            Self::Type(_) => Kinds::RECORD | Kinds::VECTOR | Kinds::PROCEDURE,
            Self::Object(object) => machine.tables.objects.get(*object).group().kind(),
        }
    }

    pub fn describe(&self, machine: &Machine) -> String {
        let code = &machine.tables.code;
        match self {
            _ if code.features.julia => julia_part::describe(self, machine),
            Self::Type(spelling) => spelling.clone(),
            Self::Kinds(Kinds::ANY) | Self::All(Kinds::ANY) => "a value from unknown code".to_owned(),
            Self::Kinds(kinds) | Self::All(kinds) => kinds.wanted(),
            Self::Literal(literal @ Literal::Symbol(_)) => format!("'{}", literal.written(&code.symbols)),
            Self::Literal(literal) => literal.written(&code.symbols),
            Self::Symbol(name) => format!("'{name}"),
            Self::Object(object) => match machine.tables.objects.get(*object) {
                Object::Data { shape: Shape::Record { record_type, .. }, .. } => {
                    format!("a record of type {}", code.symbols.name(code.record_types[record_type].name))
                }
                Object::Data { .. } | Object::Frame { .. } | Object::Fault(_) => self.kinds(machine).wanted(),
                _ => format!("procedure {}", machine.procedure_name(*object)),
            },
        }
    }
}
