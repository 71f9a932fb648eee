//! What a program's text spells out: literals, quoted data and record types.

use std::fmt::Write;
use std::rc::Rc;

use cranelift_entity::entity_impl;

use super::{FunctionId, Kinds};
use crate::number::Number;
use crate::source::{Span, Symbol, Symbols};
use crate::types::TypeId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstantId(u32);
entity_impl!(ConstantId, "constant");

/// A row of the table of primitives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PrimitiveId(u32);
entity_impl!(PrimitiveId, "primitive");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordTypeId(u32);
entity_impl!(RecordTypeId, "type");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordProcedureId(u32);
entity_impl!(RecordProcedureId, "method");

/// A constant operand. Quoted data may share parts and have cycles.
#[derive(Clone)]
pub enum Constant {
    Literal(Literal),
    Pair(ConstantId, ConstantId),
    Vector(Box<[ConstantId]>),
    Bytevector(Box<[u8]>),
    Primitive(PrimitiveId),
    /// An instance of a library procedure.
    Library(FunctionId),
    RecordProcedure(RecordProcedureId),
    /// A Julia type, or a parameter of one.
    Type(TypeId),
    /// The one value of a Julia type, such as a generic function.
    Instance(TypeId),
    /// What a Julia local holds until it is assigned.
    Undefined,
}

/// A value without parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Void,
    Null,
    Boolean(bool),
    Char(char),
    Symbol(Symbol),
    String(Rc<str>),
    Number(Number),
}

#[derive(Clone)]
pub struct RecordType {
    pub name: Symbol,
    pub fields: Box<[Symbol]>,
    /// Whether the definition can run more than once, making a new type each time.
    pub generative: bool,
    pub in_library: bool,
}

#[derive(Clone)]
pub struct RecordProcedure {
    pub name: Symbol,
    pub span: Span,
    pub record_type: RecordTypeId,
    pub role: Role,
}

#[derive(Clone)]
pub enum Role {
    /// Fills these fields from its arguments.
    Construct(Box<[u32]>),
    Test,
    Get(u32),
    Set(u32),
}

impl Role {
    pub fn arity(&self) -> usize {
        match self {
            Self::Construct(fields) => fields.len(),
            Self::Test | Self::Get(_) => 1,
            Self::Set(_) => 2,
        }
    }
}

pub const CHARACTER_NAMES: [(&str, char); 13] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
    ("nul", '\0'),
    ("linefeed", '\n'),
    ("page", '\x0c'),
    ("rubout", '\x7f'),
];

pub const STRING_ESCAPES: [(char, char); 5] = [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('r', '\r')];

impl Literal {
    pub fn kind(&self) -> Kinds {
        match self {
            Self::Void => Kinds::VOID,
            Self::Null => Kinds::NULL,
            Self::Boolean(true) => Kinds::TRUE,
            Self::Boolean(false) => Kinds::FALSE,
            Self::Char(_) => Kinds::CHAR,
            Self::Symbol(_) => Kinds::SYMBOL,
            Self::String(_) => Kinds::STRING,
            Self::Number(number) => Self::kind_of_number(number),
        }
    }

    pub fn kind_of_number(number: &Number) -> Kinds {
        match number {
            Number::Int(_) | Number::Big(_) => Kinds::INTEGER,
            Number::Ratio(_) => Kinds::RATIONAL,
            Number::Real(_) => Kinds::REAL,
            Number::Complex(_) => Kinds::COMPLEX,
        }
    }

    /// The literal as `write` prints it.
    pub fn written(&self, symbols: &Symbols) -> String {
        match self {
            Self::Void => "#<unspecified>".into(),
            Self::Null => "()".into(),
            Self::Boolean(truth) => if *truth { "#t" } else { "#f" }.into(),
            Self::Number(number) => number.to_string(),
            Self::String(text) => delimited(text, '"'),
            Self::Char(c) => match CHARACTER_NAMES[..9].iter().find(|(_, named)| named == c) {
                Some((name, _)) => format!("#\\{name}"),
                None if c.is_control() || c.is_whitespace() => format!("#\\x{:x}", u32::from(*c)),
                None => format!("#\\{c}"),
            },
            Self::Symbol(symbol) => {
                let name = symbols.name(*symbol);
                let awkward =
                    name.contains(|c: char| c.is_whitespace() || c.is_control() || "()[]\"';`,|\\".contains(c));
                let misleading = matches!(name, "" | ".") || name.starts_with('#') || Number::parse(name, 10).is_some();
                if awkward || misleading { delimited(name, '|') } else { name.to_owned() }
            }
        }
    }
}

fn delimited(text: &str, delimiter: char) -> String {
    let mut out = String::from(delimiter);
    for c in text.chars() {
        match STRING_ESCAPES.iter().find(|(_, meant)| *meant == c) {
            Some((letter, _)) => out.extend(['\\', *letter]),
            None if c == delimiter || c == '\\' => out.extend(['\\', c]),
            None if c.is_control() => _ = write!(out, "\\x{:x};", u32::from(c)),
            None => out.push(c),
        }
    }
    out.push(delimiter);
    out
}
