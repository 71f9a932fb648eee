//! Parts of a value in Julia's terms: types and literals.

use super::LookupError;
use super::part::Part;
use crate::Machine;
use crate::ir::{Code, Kinds, Literal};
use crate::julia::base;
use crate::julia::syntax::{self, Form};
use crate::machine::object::Object;
use crate::number::Number;
use crate::source::closest;
use crate::types::{ALIASES, TypeId, Types};

/// Reads a literal, or a type as Julia prints it, perhaps without its parameters.
pub fn parse(text: &str, code: &Code) -> Result<Part, LookupError> {
    let statements = syntax::parse(text, 0).unwrap_or_default();
    let form = if let [only] = &statements[..] { Some(&only.form) } else { None };
    Ok(match form {
        Some(Form::Int(value)) => Part::Literal(Literal::Number(Number::Int(*value))),
        Some(Form::Float(value)) => Part::Literal(Literal::Number(Number::Real(*value))),
        Some(Form::Char(value)) => Part::Literal(Literal::Char(*value)),
        Some(Form::Text(value)) => Part::Literal(Literal::String(value.clone())),
        Some(Form::Bool(value)) => Part::Kinds(Literal::Boolean(*value).kind()),
        Some(Form::Quoted(name)) => Part::Symbol(name.to_string()),
        Some(Form::Name(name)) if &**name == "nothing" => Part::Kinds(Kinds::VOID),
        _ => return parse_type(text, &code.types),
    })
}

fn parse_type(text: &str, types: &Types) -> Result<Part, LookupError> {
    let words = text.split_inclusive(['{', ',', '}']).map(str::trim);
    let spelling: String = words.map(spelt_in_full).collect();
    let spelling = ALIASES.iter().fold(spelling, |text, (full, alias)| text.replace(full, alias));
    let (head, known) = (head_of(&spelling), types.names());
    match Kinds::SCALAR_TYPES.into_iter().find(|&(_, ty)| types.text(ty) == spelling) {
        Some((kinds, _)) => Ok(Part::Kinds(kinds)),
        None if spelling == "Any" => Ok(Part::Kinds(Kinds::ANY)),
        None if known.iter().any(|name| &**name == head) => Ok(Part::Type(spelling)),
        None if head.starts_with(char::is_uppercase) && base::is_exported_by_julia(head) => Ok(Part::Type(spelling)),
        None => {
            let help = match closest(head, known.iter().map(|name| &**name).chain(["Vector"])) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "write a constant such as 3, \"text\" or :name, or a type such as Nothing or Vector".to_owned(),
            };
            Err(LookupError::new(format!("`{text}` is neither a type nor a constant")).help(help))
        }
    }
}

/// One word of a type and the mark after it, as Julia prints them.
fn spelt_in_full(word: &str) -> String {
    let (name, mark) = word.split_at(word.trim_end_matches(['{', ',', '}']).len());
    format!("{}{mark}{}", if name == "Int" { "Int64" } else { name }, if mark == "," { " " } else { "" })
}

fn head_of(spelling: &str) -> &str {
    spelling.split('{').next().unwrap_or_default()
}

/// Whether `ty` or one of its supertypes is spelt so, with its parameters or without.
pub fn answers_to(types: &Types, ty: TypeId, spelling: &str) -> bool {
    let mut lineage = std::iter::successors(Some(ty), |&ty| (ty != TypeId::ANY).then(|| types.supertype(ty)));
    lineage.any(|ty| {
        let (text, declared) = (types.text(ty), types.head(ty).map(|head| types.decl(head).name.clone()));
        text == spelling || head_of(&text) == spelling || declared.as_deref() == Some(spelling)
    })
}

pub fn describe(part: &Part, machine: &Machine) -> String {
    let (code, types) = (&machine.tables.code, &machine.tables.code.types);
    match part {
        Part::Kinds(kinds) | Part::All(kinds) => match *kinds {
            Kinds::ANY => "a value from unknown code".to_owned(),
            Kinds::VOID => "nothing".to_owned(),
            Kinds::TRUE => "true".to_owned(),
            Kinds::FALSE => "false".to_owned(),
            _ => match Kinds::SCALAR_TYPES.into_iter().find(|(scalar, _)| scalar.intersects(*kinds)) {
                Some((_, ty)) => with_article(&types.text(ty)),
                None => "an object".to_owned(),
            },
        },
        Part::Literal(literal) => literal.in_julia(&code.symbols),
        Part::Symbol(name) => format!(":{name}"),
        Part::Type(spelling) => with_article(spelling),
        Part::Object(object) => match (machine.tables.objects.get(*object), machine.tables.type_of(*object)) {
            (Object::Type(ty), _) => format!("the type {}", types.text(ty)),
            (Object::Closure { function, .. }, _) => format!("the function {}", machine.title(function)),
            (_, ty) if answers_to(types, ty, "Function") => format!("the function {}", types.callee_name(ty)),
            (_, ty) => with_article(&types.text(ty)),
        },
    }
}

fn with_article(name: &str) -> String {
    format!("{} {name}", if name.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" })
}
