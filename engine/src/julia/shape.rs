//! The parts of definitions, as far as their syntax alone tells.

use super::syntax::{Expr, Head};
use crate::source::{Error, Span};

/// A method as it is written: `f(x) = …`, `function f(x) … end` or `x -> …`.
pub struct MethodSyntax<'e> {
    /// `None` for an anonymous function.
    pub callee: Option<&'e Expr>,
    pub parameters: Vec<Parameter<'e>>,
    pub keywords: Vec<Parameter<'e>>,
    /// Those of its `where`s, the outermost first.
    pub variables: Vec<&'e Expr>,
    pub result: Option<&'e Expr>,
    pub body: &'e Expr,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Parameter<'e> {
    /// A name or a tuple to destructure, unless only a type is given.
    pub target: Option<&'e Expr>,
    pub declared: Option<&'e Expr>,
    pub default: Option<&'e Expr>,
    pub is_splat: bool,
    pub span: Span,
}

/// The head of a `struct` or an `abstract type`.
pub struct TypeSyntax<'e> {
    pub name: &'e Expr,
    pub variables: &'e [Expr],
    pub supertype: Option<&'e Expr>,
    /// A struct's fields and inner constructors.
    pub members: &'e [Expr],
}

impl<'e> MethodSyntax<'e> {
    pub fn new(signature: &'e Expr, body: &'e Expr, span: Span) -> Result<Self, Error> {
        let mut method = Self::anonymous(Vec::new(), body, span);
        let mut signature = signature;
        let declared = loop {
            match signature.parts() {
                Some((Head::Where, [inner, variables @ ..])) => {
                    (signature, _) = (inner, method.variables.extend(variables))
                }
                Some((Head::Typed, [inner, result])) => (signature, method.result) = (inner, Some(result)),
                Some((Head::Call, [callee, declared @ ..])) => {
                    method.callee = Some(callee);
                    break declared;
                }
                Some((Head::Tuple, declared)) => break declared,
                _ => return Err(Error::new(signature.span, "this is not the signature of a function")),
            }
        };
        for parameter in declared {
            match parameter.arguments_of(Head::Parameters) {
                Some(keywords) => method.keywords.extend(keywords.iter().map(Parameter::new)),
                None => method.parameters.push(Parameter::new(parameter)),
            }
        }
        method.check()?;
        Ok(method)
    }

    pub fn anonymous(parameters: Vec<Parameter<'e>>, body: &'e Expr, span: Span) -> Self {
        Self { callee: None, parameters, keywords: Vec::new(), variables: Vec::new(), result: None, body, span }
    }

    /// How many parameters come before the first optional one.
    pub fn first_optional(&self) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.default.is_some())
    }

    fn check(&self) -> Result<(), Error> {
        let refuse =
            |parameter: Option<&Parameter>, message| parameter.map_or(Ok(()), |it| Err(Error::new(it.span, message)));
        for list in [&self.parameters, &self.keywords] {
            refuse(list.iter().rev().skip(1).find(|it| it.is_variadic()), "only the last parameter may have `...`")?;
        }
        let defaulted = self.parameters.iter().find(|it| it.is_splat && it.default.is_some());
        refuse(defaulted, "absdb does not support a default for a parameter with `...`")?;
        let after_optional = &self.parameters[self.first_optional().unwrap_or(self.parameters.len())..];
        let required = after_optional.iter().find(|it| it.default.is_none() && !it.is_variadic());
        refuse(required, "optional parameters must come last")?;
        let is_target = |target: &Expr| target.name().is_some() || target.arguments_of(Head::Tuple).is_some();
        refuse(self.parameters.iter().find(|it| !it.target.is_none_or(is_target)), "this is not a valid parameter")?;
        refuse(self.keywords.iter().find(|it| it.name().is_none()), "a keyword parameter needs a name")
    }
}

impl<'e> Parameter<'e> {
    pub fn new(whole: &'e Expr) -> Self {
        let mut parameter =
            Self { target: Some(whole), declared: None, default: None, is_splat: false, span: whole.span };
        while let Some(parts) = parameter.target.and_then(Expr::parts) {
            match parts {
                (Head::Kw | Head::Assign, [inner, default]) => {
                    (parameter.target, parameter.default) = (Some(inner), Some(default))
                }
                (Head::Splat, [inner]) => (parameter.target, parameter.is_splat) = (Some(inner), true),
                (Head::Typed, [inner @ .., declared]) => {
                    (parameter.target, parameter.declared) = (inner.first(), Some(declared))
                }
                _ => break,
            }
        }
        parameter
    }

    pub fn name(&self) -> Option<&'e str> {
        self.target?.name()
    }

    pub fn is_variadic(&self) -> bool {
        self.is_splat || self.declared.and_then(vararg).is_some()
    }
}

impl<'e> TypeSyntax<'e> {
    pub fn new(definition: &'e Expr) -> Option<Self> {
        let (header, members) = match definition.parts()? {
            (Head::Struct, [_, header, body]) => (header, body.children()),
            (Head::Abstract, [header]) => (header, &[][..]),
            _ => return None,
        };
        let (applied, supertype) = match header.arguments_of(Head::Subtype) {
            Some([applied, supertype]) => (applied, Some(supertype)),
            _ => (header, None),
        };
        let (name, variables) =
            applied.arguments_of(Head::Curly).and_then(<[_]>::split_first).unwrap_or((applied, &[]));
        name.name().map(|_| Self { name, variables, supertype, members })
    }
}

/// The signature and the body, if this defines a method of something that it names.
pub fn method_definition(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match expr.parts()? {
        (Head::Function | Head::Assign, [signature, body]) if callee_of(signature).is_some() => Some((signature, body)),
        _ => None,
    }
}

/// What `function f end` or a method's definition adds to.
pub fn defined_callee(expr: &Expr) -> Option<&Expr> {
    match expr.parts()? {
        (Head::Function, [name]) => Some(name),
        (Head::Function | Head::Assign, [signature, _]) => callee_of(signature),
        _ => None,
    }
}

fn callee_of(mut signature: &Expr) -> Option<&Expr> {
    loop {
        match signature.parts()? {
            (Head::Where, [inner, ..]) | (Head::Typed, [inner, _]) => signature = inner,
            (Head::Call, [callee, ..]) => return Some(callee),
            _ => return None,
        }
    }
}

/// The name of a variable of a `where` or a type, with its lower and its upper bound.
pub fn type_variable(declared: &Expr) -> (&Expr, Option<&Expr>, Option<&Expr>) {
    match declared.parts() {
        Some((Head::Subtype, [name, upper])) => (name, None, Some(upper)),
        Some((Head::Supertype, [name, lower])) => (name, Some(lower), None),
        Some((Head::Comparison, [upper, sign, name, _, lower])) if sign.name() == Some(">:") => {
            (name, Some(lower), Some(upper))
        }
        Some((Head::Comparison, [lower, _, name, _, upper])) => (name, Some(lower), Some(upper)),
        _ => (declared, None, None),
    }
}

/// The parameters of `Vararg{…}`.
pub fn vararg(expr: &Expr) -> Option<&[Expr]> {
    let (head, parameters) = expr.arguments_of(Head::Curly).and_then(<[_]>::split_first).unwrap_or((expr, &[]));
    (head.name() == Some("Vararg")).then_some(parameters)
}
