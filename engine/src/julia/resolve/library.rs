//! The part of Base that a program may reach.
//!
//! A method is resolved only if its function is mentioned, with a fitting number of arguments or as a value, and each of
//! its parameters has a *live* type under it: one that is builtin or that resolved code mentions as a value. Until then
//! it waits on the types that it lacks.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::globals::{GlobalId, Meaning};
use super::modules::ModuleId;
use crate::ir::{Constant, ConstantId};
use crate::julia::base::{self, Item, Sort};
use crate::julia::constants::Key;
use crate::julia::shape;
use crate::julia::syntax::{Expr, Head};
use crate::julia::tree::{DefinitionId, Kind, Node, VariableId};
use crate::types::{self, DeclId, Type, TypeId};

/// The numbers of arguments that a function is called with, as bits. The last stands for all greater ones too.
#[derive(Clone, Copy, Default)]
struct Counts(u16);

#[derive(Default)]
pub struct Library<'a> {
    called_with: FxHashMap<TypeId, Counts>,
    mentioned: FxHashSet<TypeId>,
    live: FxHashSet<DeclId>,
    live_names: FxHashSet<Rc<str>>,
    waiting: FxHashMap<&'static str, Vec<&'static Item>>,
    /// The offsets of the methods that are resolved or about to be.
    taken: FxHashSet<u32>,
    work: Vec<Work>,
    /// The assignments that give Base's globals their first values.
    initialisers: Vec<Node<'a>>,
}

enum Work {
    Method(&'static Item),
    /// The constructors within a struct, or its default ones.
    Struct(&'static Item, DeclId),
    Initialise(VariableId, Expr),
}

impl Counts {
    const MOST: usize = 15;

    fn between(least: usize, most: usize) -> Self {
        Self((u16::MAX << least.min(Self::MOST)) & (u16::MAX >> (Self::MOST - most.min(Self::MOST))))
    }

    fn fit(self, item: &Item) -> bool {
        self.0 & Self::between(item.least.into(), item.most.map_or(Self::MOST, usize::from)).0 != 0
    }
}

impl<'a> Resolver<'a, '_> {
    /// Resolves all that the program has come to need. Returns what must run before it.
    pub(super) fn finish_library(&mut self) -> Vec<Node<'a>> {
        self.module = ModuleId::BASE;
        for decl in (0..=DeclId::ARRAY.as_u32()).map(DeclId::from_u32) {
            self.make_live(decl);
        }
        self.tree.describe_error = self.sole_method("_show_error");
        self.tree.unknown_code = self.sole_method("_unknown_code");
        self.do_work();
        let mut initialisers = std::mem::take(&mut self.library.initialisers);
        initialisers.sort_by_key(|initialiser| initialiser.span);
        initialisers
    }

    pub(super) fn library_meaning(&mut self, global: GlobalId) -> Meaning {
        let name = self.globals[global].name.clone();
        let items = base::definitions(&name);
        let declaration = items.iter().find(|item| matches!(item.sort, Sort::Type | Sort::Const));
        match declaration {
            Some(item) if item.sort == Sort::Type => Meaning::Type(self.evaluate_definition(&item.expr(), global)),
            Some(item) => self.library_variable(global, item),
            None if &*name == "nothing" => Meaning::Constant(self.constants.id(self.code, Key::NOTHING)),
            None if name.starts_with(char::is_uppercase)
                && let Some(ty) = self.code.types.builtin(&name) =>
            {
                Meaning::Type(ty)
            }
            None if items.is_empty() => self.module_of_base(&name).map_or(Meaning::Missing, Meaning::Module),
            None => Meaning::Function(self.new_function(&name, true)),
        }
    }

    /// `arguments` is how many it is called with, unless that may be any number.
    pub(super) fn mention_function(&mut self, function: TypeId, arguments: Option<usize>) {
        let counts = arguments.map_or(Counts(u16::MAX), |count| Counts::between(count, count));
        let known = self.library.called_with.entry(function).or_default();
        let before = std::mem::replace(known, Counts(known.0 | counts.0));
        let Some(decl) = self.code.types.head(function).filter(|_| counts.0 & !before.0 != 0) else { return };
        let decl = self.code.types.decl(decl);
        if decl.in_library && decl.sort == types::Sort::Function {
            let methods = base::definitions(&decl.name).iter().filter(|item| item.sort == Sort::Method);
            methods.filter(|item| counts.fit(item) && !before.fit(item)).for_each(|item| self.consider(item));
        }
    }

    pub(super) fn mention_constant(&mut self, constant: ConstantId) {
        if let Constant::Instance(ty) = self.code.constants[constant] {
            self.mention_type(ty);
        }
    }

    /// Every declared type within a type that is a value can have instances made.
    pub(super) fn mention_type(&mut self, ty: TypeId) {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            if !self.library.mentioned.insert(ty) {
                continue;
            }
            let term = self.code.types.get(ty);
            if let Type::Named(decl, _) = term
                && self.make_live(decl)
            {
                let decl = self.code.types.decl(decl);
                pending.extend(decl.fields.iter().map(|field| field.ty).chain([decl.supertype]));
            }
            match term {
                // A bound is only tested against.
                Type::Where(_, body) => pending.push(body),
                _ => pending.extend(term.parts()),
            }
        }
    }

    /// Returns whether that is news.
    fn make_live(&mut self, id: DeclId) -> bool {
        if !self.library.live.insert(id) {
            return false;
        }
        let decl = self.code.types.decl(id);
        if decl.in_library && decl.sort != types::Sort::Function {
            self.library.live_names.insert(decl.name.clone());
            self.library.waiting.remove(&*decl.name).into_iter().flatten().for_each(|item| self.consider(item));
            for item in base::definitions(&decl.name) {
                match item.sort {
                    Sort::Type if decl.sort != types::Sort::Abstract => self.library.work.push(Work::Struct(item, id)),
                    Sort::Method | Sort::CallMethod => self.consider(item),
                    _ => {}
                }
            }
        }
        true
    }

    fn consider(&mut self, item: &'static Item) {
        let Library { live_names, waiting, taken, work, .. } = &mut self.library;
        if taken.contains(&item.offset) {
            return;
        }
        match item
            .heads()
            .find(|heads| heads.clone().next().is_some() && !heads.clone().any(|it| live_names.contains(it)))
        {
            Some(lacking) => lacking.for_each(|head| waiting.entry(head).or_default().push(item)),
            None => {
                taken.insert(item.offset);
                work.push(Work::Method(item));
            }
        }
    }

    fn do_work(&mut self) {
        while let Some(work) = self.library.work.pop() {
            match work {
                Work::Method(item) => _ = self.library_method(item),
                Work::Struct(item, decl) => {
                    let definition = self.expanded(item);
                    let constructors = self.constructors(&definition, decl);
                    self.tree.library.extend(constructors);
                }
                Work::Initialise(variable, assignment) => {
                    let value = self.expression(&assignment.children()[1]);
                    self.library.initialisers.push(self.set(variable, value, assignment.span));
                }
            }
        }
    }

    /// A function that the machine itself calls.
    fn sole_method(&mut self, name: &str) -> Option<DefinitionId> {
        let item = base::definitions(name).first()?;
        self.library.taken.insert(item.offset);
        self.library_method(item)
    }

    fn library_method(&mut self, item: &Item) -> Option<DefinitionId> {
        let expr = self.expanded(item);
        let (signature, body) = shape::method_definition(&expr)?;
        let definition = self.generic_method(signature, body, expr.span, &mut Vec::new())?;
        self.tree.library.push(definition);
        Some(definition)
    }

    /// A constant that is a literal, a type, a function or the one value of its type needs no variable.
    fn library_variable(&mut self, global: GlobalId, item: &Item) -> Meaning {
        let mut assignment = self.expanded(item);
        if let Some((Head::Const, [inner])) = assignment.parts() {
            assignment = inner.clone();
        }
        let [_, value] = assignment.children() else { return Meaning::Missing };
        if let Some(meaning) = self.library_constant(value).or_else(|| self.alias(&assignment)) {
            return meaning;
        }
        let variable = self.global_variable(&self.globals[global].name.clone(), assignment.span);
        self.tree.variables[variable].is_ready_for_functions = true;
        (self.globals[global].variable, self.globals[global].is_const) = (Some(variable), true);
        self.library.work.push(Work::Initialise(variable, assignment));
        Meaning::Variable
    }

    fn library_constant(&mut self, value: &Expr) -> Option<Meaning> {
        if let Some(Node { kind: Kind::Constant(constant), .. }) = self.plain_literal(value) {
            return Some(Meaning::Constant(constant));
        }
        let [callee] = value.arguments_of(Head::Call)? else { return None };
        let ty = self.static_type(callee).filter(|&ty| self.code.types.is_singleton(ty))?;
        Some(Meaning::Constant(self.constants.id(self.code, Key::Instance(ty))))
    }

    fn expanded(&mut self, item: &Item) -> Expr {
        let mut expr = item.expr();
        let mut expander =
            crate::julia::macros::Expander { sources: &self.code.sources, defined: &mut FxHashSet::default() };
        self.error = self.error.take().or(expander.expand(&mut expr).err());
        expr
    }
}
