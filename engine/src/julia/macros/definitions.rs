//! `@enum` and `@kwdef`, which stand for a struct and some methods, and `@NamedTuple`.

use rustc_hash::FxHashSet;

use super::take;
use super::template::At;
use crate::julia::shape::{self, Parameter};
use crate::julia::syntax::{Expr, Form, Head};
use crate::source::Error;

/// A struct with the one field `value`, a constant for each member, and the methods that Base's `Enum` asks for.
pub fn enumeration(declared: &Expr, members: &[Expr], at: At) -> Result<Expr, Error> {
    let (name, width) = match declared.arguments_of(Head::Typed) {
        Some([name, width]) => (name, width.clone()),
        _ => (declared, at.base("Int32")),
    };
    let members = numbered(members.first().and_then(|first| first.arguments_of(Head::Block)).unwrap_or(members))?;
    if members.is_empty() || name.name().is_none() {
        return Err(Error::new(at.0, "@enum needs the name of a type, and at least one member"));
    }
    let (x, number) = (|| at.name("#x"), |value: i64| at.leaf(Form::Int(value)));
    let make = |value: Expr| at.primitive("new", [name.clone(), value]);
    let header = at.node(Head::Subtype, [name.clone(), at.node(Head::Curly, [at.base("Enum"), width])]);
    let body = at.block([at.typed(at.name("value"), at.base("Int64")), at.node(Head::Function, [name.clone()])]);
    let mut statements = vec![at.node(Head::Struct, [at.absent(), header, body])];

    let constant =
        |&(member, value): &(&Expr, i64)| at.node(Head::Const, [at.assign(member.clone(), make(number(value)))]);
    statements.extend(members.iter().map(constant));

    let mut names: Vec<Expr> = Vec::new();
    for (member, _) in &members {
        let symbol = at.leaf(Form::Quoted(member.name().unwrap_or_default().into()));
        names.extend([at.call("===", [x(), (*member).clone()]), symbol]);
    }
    // The last member needs no test.
    names.remove(names.len() - 2);
    statements.push(at.assign(at.call("_enum_name", [at.typed(x(), name.clone())]), at.node(Head::If, names)));

    let of_type = at.node(Head::Typed, [at.node(Head::Curly, [at.base("Type"), name.clone()])]);
    let instances = at.node(Head::Tuple, members.iter().map(|(member, _)| (*member).clone()));
    statements.extend([at.assign(at.call("_enum_instances", [of_type]), instances), at.nothing()]);
    Ok(at.block(statements))
}

/// The members of an enumeration, each with its value.
fn numbered(members: &[Expr]) -> Result<Vec<(&Expr, i64)>, Error> {
    let (mut numbered, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
    for member in members {
        let (name, value) = match member.arguments_of(Head::Assign) {
            Some([name, value]) => (name, integer(value)),
            _ => (member, Some(next)),
        };
        let Some(value) = value.filter(|_| name.name().is_some()) else {
            return Err(Error::new(member.span, "a member of an @enum is a name, or `name = integer`"));
        };
        if !seen.insert(value) {
            return Err(Error::new(member.span, "the values of an @enum must differ"));
        }
        numbered.push((name, value));
        next = value.wrapping_add(1);
    }
    Ok(numbered)
}

fn integer(expr: &Expr) -> Option<i64> {
    match &expr.form {
        Form::Int(value) => Some(*value),
        Form::Wide { digits, .. } => digits.parse().ok(),
        Form::Node(Head::Call, parts) => match &parts[..] {
            [operator, Expr { form: Form::Int(a), .. }, Expr { form: Form::Int(b), .. }] => match operator.name()? {
                "<<" => a.checked_shl(u32::try_from(*b).ok()?),
                "^" => a.checked_pow(u32::try_from(*b).ok()?),
                _ => None,
            },
            _ => None,
        },
        _ => None,
    }
}

/// The struct without its defaults, and constructors that take its fields as keywords.
pub fn with_keywords(mut definition: Expr, at: At) -> Result<Expr, Error> {
    let Form::Node(Head::Struct, parts) = &mut definition.form else {
        return Err(Error::new(at.0, "@kwdef goes before a struct"));
    };
    let (mut keywords, mut fields) = (Vec::new(), Vec::new());
    if let Form::Node(_, members) = &mut parts[2].form {
        for member in members {
            let Some((name, default)) = remove_default(member) else { continue };
            // The field is a name of its own, and not a mention of the keyword.
            fields.push(Expr { span: at.0, ..name.clone() });
            keywords.push(match default {
                Some(default) => At(name.span).node(Head::Kw, [name, default]),
                None => name,
            });
        }
    }
    let header = parts[1].arguments_of(Head::Subtype).map_or(&parts[1], |sides| &sides[0]).clone();
    let signature = |callee: &Expr| at.apply(callee.clone(), [at.node(Head::Parameters, keywords.clone())]);
    let name = header.children().first().unwrap_or(&header);
    let mut statements = vec![definition];
    if !fields.is_empty() {
        statements.push(at.assign(signature(name), at.apply(name.clone(), fields.clone())));
        if let Some([_, variables @ ..]) = header.arguments_of(Head::Curly) {
            let names = variables.iter().map(|variable| shape::type_variable(variable).0.clone());
            let applied = at.node(Head::Curly, std::iter::once(name.clone()).chain(names));
            let bounded = at.node(Head::Where, std::iter::once(signature(&applied)).chain(variables.iter().cloned()));
            statements.push(at.assign(bounded, at.apply(applied, fields)));
        }
    }
    statements.push(at.nothing());
    Ok(at.block(statements))
}

/// `NamedTuple{names, Tuple{types…}}`, for fields in braces or in a block.
pub fn named_tuple_type(fields: &Expr, at: At) -> Result<Expr, Error> {
    let Some((Head::Braces | Head::Block, fields)) = fields.parts() else {
        return Err(Error::new(at.0, "@NamedTuple takes its fields in braces"));
    };
    let (mut names, mut types) = (Vec::new(), vec![at.base("Tuple")]);
    for field in fields.iter().map(Parameter::new) {
        let name = field.name().ok_or_else(|| Error::new(field.span, "a field is a name, with or without a type"))?;
        names.push(at.leaf(Form::Quoted(name.into())));
        types.push(field.declared.cloned().unwrap_or_else(|| at.base("Any")));
    }
    Ok(at.node(Head::Curly, [at.base("NamedTuple"), at.node(Head::Tuple, names), at.node(Head::Curly, types)]))
}

/// For a field, gives its name and takes out its default.
fn remove_default(member: &mut Expr) -> Option<(Expr, Option<Expr>)> {
    let member = match member {
        Expr { form: Form::Node(Head::Const, inner), .. } => inner.first_mut()?,
        member => member,
    };
    let field = member.arguments_of(Head::Assign).map_or(&*member, |sides| &sides[0]);
    let name = field.arguments_of(Head::Typed).map_or(field, |sides| &sides[0]).clone();
    name.name()?;
    let Form::Node(Head::Assign, sides) = &mut member.form else { return Some((name, None)) };
    let default = take(&mut sides[1]);
    *member = take(&mut sides[0]);
    Some((name, Some(default)))
}
