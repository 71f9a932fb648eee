//! Finding the variables and functions that a user names.

use std::fmt;
use std::rc::Rc;

use serde::Serialize;

use crate::ir::{BinderId, Code, FunctionId};
use crate::source::closest;
use crate::{Position, Program};

/// Why a name, a place or a condition means nothing in this program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LookupError {
    /// What is wrong.
    pub message: String,
    /// The likely fix.
    pub help: Option<String>,
}

/// One variable of the source, or several that share a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable(pub(super) Rc<[BinderId]>);

impl Program {
    /// The variables that answer to `NAME`, `NAME@LINE` or `NAME@POSITION`.
    pub fn variable(&self, text: &str) -> Result<Variable, LookupError> {
        let code = self.code();
        let named = |name: &str| -> Vec<BinderId> {
            reported(code).filter(|&binder| binder_name(code, binder) == name).collect()
        };
        let (mut found, mut name) = (named(text), text);
        if let Some((before, place)) = text.rsplit_once('@').filter(|_| found.is_empty()) {
            (found, name) = (named(before), before);
            let at = |binder: BinderId| code.sources.position(code.binders[binder].span);
            let all: Vec<String> = found.iter().map(|&binder| format!("{name}@{}", at(binder))).collect();
            found.retain(|&binder| place == at(binder).to_string() || place.parse() == Ok(at(binder).line));
            if found.is_empty() && !all.is_empty() {
                let help = format!("there is {}", all[..all.len().min(8)].join(", "));
                return Err(LookupError::new(format!("no `{name}` is bound at {place}")).help(help));
            }
        }
        if found.is_empty() {
            return Err(LookupError::unknown("variable", name, &self.variable_names()));
        }
        if found.iter().all(|&binder| code.binders[binder].loop_head.is_some()) {
            let error = LookupError::new(format!("`{name}` names a loop, so no value is ever bound to it"));
            return Err(error.help(format!(":break {name} stops at its head")));
        }
        found.sort_by_key(|&binder| code.binders[binder].span);
        Ok(Variable(found.into()))
    }

    pub(super) fn variable_name(&self, variable: &Variable) -> &str {
        binder_name(self.code(), variable.0[0])
    }

    /// Whether one of the variables is a global.
    pub fn has_global(&self, variable: &Variable) -> bool {
        variable.0.iter().any(|&binder| self.code().binders[binder].scope.is_none())
    }

    /// The names of the variables that the source binds, sorted, each once.
    pub fn variable_names(&self) -> Vec<String> {
        let code = self.code();
        let names: std::collections::BTreeSet<&str> = reported(code).map(|binder| binder_name(code, binder)).collect();
        names.into_iter().map(str::to_owned).collect()
    }

    /// The names of the functions that the source defines, sorted, each once.
    pub fn function_names(&self) -> Vec<String> {
        self.code().function_names()
    }

    /// Where each named function, record procedure or default constructor is defined, and that name.
    pub fn function_places(&self) -> Vec<(Position, String)> {
        let code = self.code();
        let named =
            code.user_functions().filter(|&id| code.functions[id].name.is_some() && !code.entries.contains(&id));
        let functions = named.map(|id| (code.functions[id].span, code.function_name(id)));
        let of_records = code.record_procedures.values().map(|it| (it.span, code.symbols.name(it.name).to_owned()));
        let methods = code.methods.all.values().filter(|it| it.in_library && !code.sources.in_library(it.span));
        let constructors = methods.filter_map(|method| {
            let constructed = code.types.constructed(code.types.signature(method.signature).parameter(0)?);
            Some((method.span, code.types.decl(code.types.head(constructed)?).name.to_string()))
        });
        functions
            .chain(of_records)
            .chain(constructors)
            .map(|(span, name)| (code.sources.position(span), name))
            .collect()
    }

    /// The user's functions that answer to a name, or all of them.
    pub(super) fn functions(&self, name: Option<&str>) -> Result<Vec<FunctionId>, LookupError> {
        let code = self.code();
        let mut found = name.map_or_else(|| code.user_functions().collect(), |name| code.functions_called(name));
        found.sort_by_key(|&function| code.functions[function].span.start);
        match name {
            Some(name) if found.is_empty() => Err(LookupError::unknown("function", name, &self.function_names())),
            _ => Ok(found),
        }
    }
}

impl LookupError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    fn unknown(what: &str, name: &str, known: &[String]) -> Self {
        let help = closest(name, known.iter().map(String::as_str)).map(|meant| format!("did you mean `{meant}`?"));
        Self { message: format!("the program has no {what} `{name}`"), help }
    }
}

impl fmt::Display for LookupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}

impl std::error::Error for LookupError {}

/// The variables that the user's source binds.
pub(super) fn reported(code: &Code) -> impl Iterator<Item = BinderId> {
    code.binders.iter().filter(|(_, binder)| binder.reported).map(|(id, _)| id)
}

pub(super) fn binder_name(code: &Code, binder: BinderId) -> &str {
    code.symbols.name(code.binders[binder].name)
}
