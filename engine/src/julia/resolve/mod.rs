//! Syntax to the [`Tree`]: names get their meanings, types are evaluated, and sugar is spelt out.
//!
//! The program comes first, in the order of its text, and then as much of Base as it may reach. Nodes are made in the
//! order in which they run, because that order decides which variables need cells.

mod arrays;
mod assignment;
mod branches;
mod broadcast;
mod call;
mod control;
mod declarations;
mod definition;
mod expression;
mod globals;
mod goto;
mod library;
mod loops;
mod method;
mod modules;
mod nodes;
mod scope;
mod structs;
mod test;
mod types;
mod unknown;
mod usage;

use std::rc::Rc;

use bumpalo::Bump;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::Constants;
use super::files::Entry;
use super::tree::{Label, Node, Tree, VariableId};
use crate::ir::{BinderId, Code};
use crate::source::{Error, Span, with_stack};
use arrays::Indexing;
use branches::Branches;
use control::Activation;
use definition::Exposed;
use globals::{Global, GlobalId};
use library::Library;
use modules::{Module, ModuleId};
use scope::Scopes;
use structs::Constructing;
use test::Parts;
use unknown::Unknowns;
use usage::{Timeline, Usage};

/// With `is_open`, the tree also has an entry that calls every method of the program.
pub fn resolve<'a>(
    arena: &'a Bump,
    entries: &[Entry],
    is_open: bool,
    code: &mut Code,
    constants: &mut Constants,
) -> Result<Tree<'a>, Error> {
    let mut resolver = Resolver::new(arena, code, constants);
    resolver.program(entries, is_open);
    resolver.error.map_or(Ok(resolver.tree), Err)
}

struct Resolver<'a, 'c> {
    arena: &'a Bump,
    code: &'c mut Code,
    constants: &'c mut Constants,
    tree: Tree<'a>,
    modules: PrimaryMap<ModuleId, Module>,
    globals: PrimaryMap<GlobalId, Global>,
    library: Library<'a>,
    /// The module that the present code is in.
    module: ModuleId,
    scopes: Scopes,
    /// The top level, and the functions around the present code.
    activations: Vec<Activation<'a>>,
    usages: SecondaryMap<VariableId, Usage>,
    timeline: Timeline,
    /// One place in the text has one binder, however many times it is resolved.
    binders: FxHashMap<(Span, Rc<str>), BinderId>,
    labels: PrimaryMap<Label, ()>,
    parts: Parts,
    unknowns: Unknowns,
    /// The last names of all that the program defines methods for.
    defined_names: FxHashSet<Rc<str>>,
    /// The program's methods, for code that the analysis cannot see to call.
    exposed: Vec<Exposed>,
    /// What `begin` and `end` refer to.
    indexing: Option<Indexing>,
    /// The struct that `new` makes.
    constructing: Option<Constructing>,
    branches: Branches,
    /// Within Base's `@inbounds`.
    is_trusted: bool,
    depth: usize,
    error: Option<Error>,
}

impl<'a, 'c> Resolver<'a, 'c> {
    fn new(arena: &'a Bump, code: &'c mut Code, constants: &'c mut Constants) -> Self {
        Self {
            arena,
            code,
            constants,
            tree: Tree::default(),
            modules: Module::standard(),
            globals: PrimaryMap::new(),
            library: Library::default(),
            module: ModuleId::MAIN,
            scopes: Scopes::default(),
            activations: vec![Activation::default()],
            usages: SecondaryMap::new(),
            timeline: Timeline::default(),
            binders: FxHashMap::default(),
            labels: PrimaryMap::new(),
            parts: Parts::default(),
            unknowns: Unknowns::default(),
            defined_names: FxHashSet::default(),
            exposed: Vec::new(),
            indexing: None,
            constructing: None,
            branches: Branches::default(),
            is_trusted: false,
            depth: 0,
            error: None,
        }
    }

    fn program(&mut self, entries: &[Entry], is_open: bool) {
        self.declare_module(ModuleId::MAIN, &entries.iter().flat_map(|entry| &entry.statements).collect::<Vec<_>>());
        for entry in entries {
            self.scopes.is_interactive = entry.is_typed;
            let body = self.body(&entry.statements, entry.span);
            self.tree.entries.push(Node { span: entry.span, ..body });
        }
        let span = entries[0].span;
        let has_unknown_code = self.settle_unknown_names(is_open);
        self.guard_methods();
        self.qualify_types();
        let extensions = if has_unknown_code { self.escape_extensions() } else { Vec::new() };
        self.tree.open_entry = is_open.then(|| self.open_entry(span));
        let mut steps = self.finish_library();
        steps.extend(extensions);
        self.tree.entries[0] = self.after(steps, self.tree.entries[0]);
        self.settle_variables();
        self.settle_parts(has_unknown_code || is_open);
        self.code.uses.sort_unstable_by_key(|&(binder, span)| (span, binder));
        self.code.uses.dedup();
    }

    fn in_library(&self) -> bool {
        self.module == ModuleId::BASE
    }

    /// Notes the first error. Resolving goes on with a stand-in, and its result is dropped.
    fn refuse(&mut self, span: Span, message: impl Into<String>) -> Node<'a> {
        self.error.get_or_insert_with(|| Error::new(span, message));
        self.nothing(span)
    }

    fn deeper<T>(&mut self, level: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = with_stack(self.depth, || level(self));
        self.depth -= 1;
        result
    }
}
