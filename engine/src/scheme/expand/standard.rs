//! The names that every top level starts with. A definition of the prelude is expanded once, and only if it is used.

use super::keyword::Keyword;
use super::names::{Binding, Namespace, Viewpoint};
use super::{Expander, Result};
use crate::ir::Origin;
use crate::primitives;
use crate::scheme::prelude::{self, Definition, Sort};
use crate::scheme::reader::Reader;
use crate::scheme::syntax::Syntax;
use crate::scheme::tree::{Class, Expr, Kind, VariableId};
use crate::source::{Error, Span, Symbol};

const PRELUDE: Viewpoint = Viewpoint { namespace: Namespace::PRELUDE, depth: 0 };

/// Every name that a Scheme program can use without defining it: syntax, procedures and constants.
pub fn standard_names() -> impl Iterator<Item = &'static str> {
    let primitives = primitives::all().map(|(_, row)| row.name);
    Keyword::NAMES.iter().copied().chain(primitives).chain(prelude::names()).filter(|name| !is_private(name))
}

fn is_private(name: &str) -> bool {
    name.starts_with('%')
}

impl<'a> Expander<'a, '_> {
    /// A procedure of the prelude, expanded along with all that it needs.
    pub fn library_procedure(mut self, name: &str) -> Result<VariableId> {
        let procedure = self.standard_variable(name)?;
        self.expand_wanted()?;
        Ok(procedure)
    }

    /// A standard procedure, whatever the program has done to its name.
    pub(super) fn standard(&mut self, name: &str, span: Span) -> Result<Expr<'a>> {
        Ok(Kind::Variable(self.standard_variable(name)?).at(span))
    }

    /// A name that has its standard meaning everywhere.
    pub(super) fn standard_name(&mut self, name: &str) -> Symbol {
        let symbol = self.code.symbols.intern(name);
        self.alias(symbol, PRELUDE)
    }

    /// Notes that the present top level will define a name. From now on, that hides any macro of the prelude.
    pub(super) fn announce_name(&mut self, name: &Syntax) {
        let Some(symbol) = name.symbol() else { return };
        let is_free = self.own_binding(symbol).is_none() && Keyword::named(self.name(symbol)).is_none();
        if is_free && let Ok(id) = self.global(symbol, name.span) {
            self.variable(id).awaited = true;
        }
    }

    /// Gives a name its meaning at a top level that has not met it before.
    pub(super) fn first_sight(&mut self, namespace: Namespace, symbol: Symbol) -> Result<Binding> {
        let standard = if namespace == Namespace::PRELUDE || !is_private(self.name(symbol)) {
            self.standard_binding(symbol)?
        } else {
            None
        };
        let mut global = |standard| Binding::Variable(self.tree.add(symbol, Span::default(), Class::Global(standard)));
        let binding = match standard {
            Some(Binding::Variable(id)) if namespace != Namespace::PRELUDE => global(Some(id)),
            Some(binding) => binding,
            None => global(None),
        };
        self.environment.globals.insert((namespace, symbol), binding);
        Ok(binding)
    }

    /// Counts a mention of a variable, and asks for the prelude's definition of it if that may be what is meant.
    pub(super) fn mention(&mut self, id: VariableId) {
        let variable = self.variable(id);
        variable.early |= variable.awaited;
        variable.mentions += 1;
        let is_defined = variable.definitions > 0 && !variable.awaited;
        match (variable.mentions, variable.class) {
            (_, Class::Global(Some(standard))) if !is_defined => self.mention(standard),
            (1, Class::Library(_) | Class::State) => self.environment.wanted.push(id),
            _ => {}
        }
    }

    /// Notes the program's mention of a standard procedure that undoes what the text shows about its variables.
    /// A procedure that mentions a name which the program will define is taken to mean that definition.
    pub(super) fn note_reach(&mut self, id: VariableId) {
        let variable = &self.tree.variables[id];
        let is_standard = match variable.class {
            Class::Global(Some(_)) if variable.awaited => self.here().depth == 0,
            Class::Global(Some(_)) | Class::Library(_) => variable.definitions == 0,
            _ => false,
        };
        if is_standard {
            let name = self.code.symbols.name(variable.name);
            self.tree.reenters |= name.starts_with("call/") || name.ends_with("-continuation");
            self.tree.evaluates |= matches!(name, "eval" | "load");
        }
    }

    /// Expands the definitions that have been asked for, and returns the variables among them that need a first value.
    pub(super) fn expand_wanted(&mut self) -> Result<Vec<(VariableId, Expr<'a>)>> {
        let outer = (self.namespace, self.origin);
        (self.namespace, self.origin) = (Namespace::PRELUDE, Origin::Other);
        let mut state = Vec::new();
        while let Some(id) = self.environment.wanted.pop() {
            let variable = self.tree.variables[id];
            let definition = prelude::find(self.name(variable.name));
            let Some(definition) = definition.filter(|_| !matches!(variable.class, Class::Library(Some(_)))) else {
                continue;
            };
            let (operands, span) = self.read_definition(definition)?;
            if definition.sort == Sort::RecordProcedure {
                self.library_record(operands, span)?;
                continue;
            }
            let (_, value) = self.parse_definition(operands, span)?;
            let value = self.defined_value(id, value, span)?;
            match definition.sort {
                Sort::State => state.push((id, value)),
                _ => self.variable(id).class = Class::Library(Some(self.arena.alloc(value))),
            }
        }
        (self.namespace, self.origin) = outer;
        Ok(state)
    }

    fn standard_variable(&mut self, name: &str) -> Result<VariableId> {
        let symbol = self.code.symbols.intern(name);
        let Binding::Variable(id) = self.lookup_from(symbol, PRELUDE)? else {
            return Err(Error::unplaced(format!("`{name}` is not a standard procedure")));
        };
        self.mention(id);
        Ok(id)
    }

    fn standard_binding(&mut self, symbol: Symbol) -> Result<Option<Binding>> {
        let name = self.code.symbols.name(symbol);
        if let Some(keyword) = Keyword::named(name) {
            return Ok(Some(Binding::Keyword(keyword)));
        }
        if let Some(&known) = self.environment.globals.get(&(Namespace::PRELUDE, symbol)) {
            return Ok(Some(known));
        }
        let mut variable = |class| Binding::Variable(self.tree.add(symbol, Span::default(), class));
        let binding = match primitives::find(name) {
            Some(primitive) => variable(Class::Primitive(primitive)),
            None => match prelude::find(name) {
                None => return Ok(None),
                Some(Definition { sort: Sort::Value | Sort::RecordProcedure, .. }) => variable(Class::Library(None)),
                Some(Definition { sort: Sort::State, .. }) => variable(Class::State),
                Some(definition @ Definition { sort: Sort::Macro, .. }) => {
                    let (operands, _) = self.read_definition(definition)?;
                    self.syntax_rules(&operands[1], PRELUDE)?
                }
            },
        };
        self.environment.globals.insert((Namespace::PRELUDE, symbol), binding);
        Ok(Some(binding))
    }

    /// The operands and the place of a definition's form.
    fn read_definition(&mut self, definition: Definition) -> Result<(&'a [Syntax<'a>], Span)> {
        let text = &prelude::TEXT[definition.offset..];
        let form = Reader::new(text, definition.offset as u32, self.arena, &mut self.code.symbols, false).next()?;
        let parts = form.and_then(|form| Some((form.list()?.get(1..)?, form.span)));
        parts.ok_or_else(|| Error::unplaced("the prelude's index points at no definition".into()))
    }
}
