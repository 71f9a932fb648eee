//! What each name means at the present point of the program.
//!
//! Hygiene works by renaming. Each use of a macro replaces the names in its template with fresh aliases. An alias
//! that the expansion does not bind means what its original meant where the macro was defined. Scopes nest, and a
//! macro is used only within the scope that defines it, so that place is just a namespace and a depth.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::keyword::Keyword;
use super::library::Libraries;
use super::rules::Macro;
use super::{Expander, Result};
use crate::scheme::syntax::Syntax;
use crate::scheme::tree::{Class, Variable, VariableId};
use crate::source::{Error, Span, Symbol};

/// All that the expander remembers from one top-level form to the next.
#[derive(Default)]
pub struct Environment<'a> {
    pub(super) macros: PrimaryMap<MacroId, Macro<'a>>,
    pub(super) libraries: Libraries,
    /// How many namespaces have been made for libraries.
    pub(super) namespaces: u32,
    /// The prelude's definitions that are mentioned and not yet expanded.
    pub(super) wanted: Vec<VariableId>,
    pub(super) globals: FxHashMap<(Namespace, Symbol), Binding>,
    names: SecondaryMap<Symbol, Name>,
    /// The bindings of all open scopes, the innermost last.
    locals: Vec<Local>,
    depth: u32,
}

/// A top level: the program's, the prelude's or a library's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Namespace(pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MacroId(u32);
entity_impl!(MacroId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    Variable(VariableId),
    Keyword(Keyword),
    Macro(MacroId),
    /// A macro whose transformer the expander cannot run. The variable has its name and no definition.
    UnknownMacro(VariableId),
    /// Whatever a name means at another top level. Looking a name up never gives this.
    Import(Namespace, Symbol),
}

/// A place from which names are looked up.
#[derive(Clone, Copy)]
pub struct Viewpoint {
    pub namespace: Namespace,
    /// Scopes deeper than this are out of sight.
    pub depth: u32,
}

#[derive(Clone, Copy, Default)]
struct Name {
    /// The innermost of the locals that bind it.
    local: Option<u32>,
    alias_of: Option<(Symbol, Viewpoint)>,
    /// For an alias, its definition at a top level.
    global: Option<Binding>,
}

struct Local {
    symbol: Symbol,
    depth: u32,
    binding: Binding,
    shadows: Option<u32>,
}

impl Namespace {
    pub const PROGRAM: Self = Self(0);
    pub const PRELUDE: Self = Self(1);
}

impl Environment<'_> {
    pub fn reserve(&mut self, names: usize) {
        self.globals.reserve(names);
        self.names.resize(names);
    }

    pub(super) fn enter_scope(&mut self) {
        self.depth += 1;
    }

    /// Closes every scope deeper than `depth`.
    pub(super) fn leave_scopes(&mut self, depth: u32) {
        while let Some(local) = self.locals.pop_if(|local| local.depth > depth) {
            self.names[local.symbol].local = local.shadows;
        }
        self.depth = depth;
    }
}

impl<'a> Expander<'a, '_> {
    pub(super) fn here(&self) -> Viewpoint {
        Viewpoint { namespace: self.namespace, depth: self.environment.depth }
    }

    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.environment.depth;
        self.environment.enter_scope();
        let result = inside(self);
        self.environment.leave_scopes(outer);
        result
    }

    pub(super) fn alias(&mut self, original: Symbol, seen_from: Viewpoint) -> Symbol {
        let alias = self.code.symbols.twin(original);
        self.environment.names[alias].alias_of = Some((original, seen_from));
        self.tree.spellings[alias] = Some(self.tree.spelling(original));
        alias
    }

    /// Whether the prelude wrote this name, rather than the program.
    pub(super) fn is_from_prelude(&self, symbol: Symbol) -> bool {
        let namespace = self.environment.names[symbol].alias_of.map_or(self.namespace, |(_, from)| from.namespace);
        namespace == Namespace::PRELUDE
    }

    pub(super) fn lookup(&mut self, symbol: Symbol) -> Result<Binding> {
        self.lookup_from(symbol, self.here())
    }

    /// What a datum means, if it is a name.
    pub(super) fn meaning(&mut self, syntax: &Syntax) -> Result<Option<Binding>> {
        syntax.symbol().map(|symbol| self.lookup(symbol)).transpose()
    }

    /// Old programs define a global `else`, and still mean the keyword by it.
    pub(super) fn is_keyword(&mut self, syntax: &Syntax, keyword: Keyword) -> Result<bool> {
        Ok(match self.meaning(syntax)? {
            Some(binding @ Binding::Variable(id)) if keyword == Keyword::Else => {
                self.is_free(binding) && self.name(self.tree.variables[id].name) == "else"
            }
            meaning => meaning == Some(Binding::Keyword(keyword)),
        })
    }

    /// Whether a name with this meaning matches a macro's literal by its spelling alone.
    fn is_free(&self, binding: Binding) -> bool {
        match binding {
            Binding::Variable(id) => !matches!(self.tree.variables[id].class, Class::Local { .. }),
            other => other == Binding::Keyword(Keyword::Else),
        }
    }

    /// Whether a name means here what `literal` means from `viewpoint`.
    pub(super) fn means_the_same(&mut self, symbol: Symbol, literal: Symbol, viewpoint: Viewpoint) -> Result<bool> {
        let (here, there) = (self.lookup(symbol)?, self.lookup_from(literal, viewpoint)?);
        Ok(here == there
            || (self.is_free(here) && self.is_free(there) && self.tree.spelling(symbol) == self.tree.spelling(literal)))
    }

    /// The binding that the innermost scope itself has for a name.
    pub(super) fn own_binding(&self, symbol: Symbol) -> Option<Binding> {
        let (environment, name) = (&*self.environment, self.environment.names[symbol]);
        match (environment.depth, name.alias_of) {
            (0, None) => environment.globals.get(&(self.namespace, symbol)).copied(),
            (0, Some(_)) => name.global,
            (depth, _) => {
                Some(&environment.locals[name.local? as usize]).filter(|it| it.depth == depth).map(|it| it.binding)
            }
        }
    }

    /// Binds a name in the innermost scope.
    pub(super) fn bind(&mut self, symbol: Symbol, binding: Binding) {
        let Environment { names, locals, globals, depth, .. } = self.environment;
        match (*depth, &mut names[symbol]) {
            (0, Name { alias_of: None, .. }) => _ = globals.insert((self.namespace, symbol), binding),
            (0, alias) => alias.global = Some(binding),
            (depth, name) => {
                let shadows = name.local.replace(locals.len() as u32);
                locals.push(Local { symbol, depth, binding, shadows });
            }
        }
    }

    /// Binds a name to a new local variable, visible within `scope`.
    pub(super) fn bind_local(&mut self, name: &Syntax, scope: Span) -> Result<VariableId> {
        let symbol = self.identifier(name)?;
        if self.own_binding(symbol).is_some() {
            let message = format!("`{}` is bound twice here", self.name(symbol));
            return Err(Error::new(name.span, message).help("rename one of them"));
        }
        let id = self.tree.add(symbol, name.span, Class::Local { scope });
        self.tree.variables[id].reported = !self.is_from_prelude(symbol);
        self.bind(symbol, Binding::Variable(id));
        Ok(id)
    }

    /// The global that a definition of this name at the present top level writes to.
    pub(super) fn global(&mut self, symbol: Symbol, span: Span) -> Result<VariableId> {
        if self.environment.names[symbol].alias_of.is_none() {
            self.lookup(symbol)?;
        }
        if let Some(Binding::Variable(id)) = self.own_binding(symbol) {
            return Ok(id);
        }
        let id = self.tree.add(symbol, span, Class::Global(None));
        self.bind(symbol, Binding::Variable(id));
        Ok(id)
    }

    /// A local variable that no name refers to.
    pub(super) fn temporary(&mut self, name: &str, span: Span) -> VariableId {
        let name = self.code.symbols.intern(name);
        self.tree.add(name, span, Class::Local { scope: span })
    }

    pub(super) fn variable(&mut self, id: VariableId) -> &mut Variable<'a> {
        &mut self.tree.variables[id]
    }

    pub(super) fn lookup_from(&mut self, mut symbol: Symbol, mut viewpoint: Viewpoint) -> Result<Binding> {
        loop {
            let name = self.environment.names[symbol];
            let mut next = name.local.filter(|_| viewpoint.depth > 0);
            while let Some(local) = next.map(|index| &self.environment.locals[index as usize]) {
                if local.depth <= viewpoint.depth {
                    return Ok(local.binding);
                }
                next = local.shadows;
            }
            let binding = match name {
                Name { global: Some(binding), .. } => binding,
                Name { alias_of: Some(original), .. } => {
                    (symbol, viewpoint) = original;
                    continue;
                }
                _ => match self.environment.globals.get(&(viewpoint.namespace, symbol)) {
                    Some(&binding) => binding,
                    None => self.first_sight(viewpoint.namespace, symbol)?,
                },
            };
            let Binding::Import(namespace, exported) = binding else { return Ok(binding) };
            (symbol, viewpoint) = (exported, Viewpoint { namespace, depth: 0 });
        }
    }
}
