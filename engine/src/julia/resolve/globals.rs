//! What the names of a module mean. A type, an alias or an import is worked out when it is first needed.

use std::rc::Rc;

use cranelift_entity::entity_impl;

use super::Resolver;
use super::declarations::{Declaration, Sort};
use super::modules::{ModuleId, ModuleSort, is_standard_module};
use crate::ir::{ConstantId, Storage};
use crate::julia::base;
use crate::julia::constants::Key;
use crate::julia::macros::template::{BASE, CORE, THIS_MODULE};
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Class, Kind, Node, Variable, VariableId};
use crate::primitives;
use crate::source::Span;
use crate::types::{self, TypeId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct GlobalId(u32);
entity_impl!(GlobalId, "global");

pub struct Global {
    pub name: Rc<str>,
    pub module: ModuleId,
    /// What holds it at run time. The constants of Base need nothing.
    pub variable: Option<VariableId>,
    pub state: State,
    pub is_const: bool,
}

#[derive(Clone)]
pub enum State {
    Known(Meaning),
    /// A type's definition.
    Type(Rc<Expr>),
    /// The only assignment to a variable, which may make it another name for a type, a function or a module.
    Alias(Rc<Expr>),
    Import(Rc<[Expr]>),
    /// An import that has been followed.
    Same(GlobalId),
    /// Base defines it.
    Library,
}

/// What is known of a global before the program runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Variable,
    /// A generic function, by its type.
    Function(TypeId),
    Type(TypeId),
    Constant(ConstantId),
    Module(ModuleId),
    /// It belongs to code that absdb lacks.
    Missing,
    /// Nothing that can be seen defines it.
    Undefined,
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn add_global(
        &mut self,
        module: ModuleId,
        name: &Rc<str>,
        variable: Option<VariableId>,
        state: State,
    ) -> GlobalId {
        let global = self.globals.push(Global { name: name.clone(), module, variable, state, is_const: false });
        self.modules[module].names.insert(name.clone(), global);
        global
    }

    pub(super) fn global_variable(&mut self, name: &Rc<str>, span: Span) -> VariableId {
        let binder = Some(self.binder(name, span, None));
        self.tree.variables.push(Variable { binder, ..Variable::new(Class::Ordinary, Storage::Global) })
    }

    /// The variable of a global that the present module itself defines.
    pub(super) fn own_global(&self, name: &str) -> Option<VariableId> {
        let global = &self.globals[*self.modules[self.module].names.get(name)?];
        global
            .variable
            .filter(|_| global.module == self.module && !matches!(global.state, State::Known(Meaning::Undefined)))
    }

    pub(super) fn declare_type(&mut self, name: &Expr, definition: &Expr) {
        let Form::Name(text) = &name.form else { return };
        let earlier = self.modules[self.module].names.get(text).map(|&global| &self.globals[global].state);
        if let Some(State::Type(earlier)) = earlier {
            if self.code.sources.text(earlier.span) != self.code.sources.text(definition.span) {
                self.refuse(name.span, format!("the type {text} cannot be redefined"));
            }
            return;
        }
        let variable = self.global_variable(text, name.span);
        self.add_global(self.module, text, Some(variable), State::Type(Rc::new(definition.clone())));
    }

    pub(super) fn declare_global(&mut self, Declaration { name, sort, declared }: Declaration) {
        let Form::Name(text) = &name.form else { return };
        let global = match (self.modules[self.module].names.get(text).copied(), sort) {
            (Some(_), Sort::Function) => return,
            (None, Sort::Function) if self.is_type_of_base(text) => return,
            (None, _) => {
                let state = match sort {
                    Sort::Function => State::Known(Meaning::Function(self.new_function(text, false))),
                    Sort::Assigned(Some(assignment)) if may_be_alias(assignment) => {
                        State::Alias(Rc::new(assignment.clone()))
                    }
                    _ => State::Known(Meaning::Variable),
                };
                let variable = self.global_variable(text, name.span);
                if let State::Known(Meaning::Function(ty)) = state {
                    self.tree.variables[variable].class =
                        Class::Constant(self.constants.id(self.code, Key::Instance(ty)));
                }
                self.add_global(self.module, text, Some(variable), state)
            }
            (Some(global), _) => {
                if let State::Alias(_) = self.globals[global].state {
                    self.globals[global].state = State::Known(Meaning::Variable);
                }
                global
            }
        };
        if let (Some(declared), Some(variable)) = (declared, self.globals[global].variable) {
            self.usages[variable].declared = Some(Rc::new(declared.clone()));
        }
    }

    pub(super) fn new_function(&mut self, name: &str, in_library: bool) -> TypeId {
        let types = &self.code.types;
        types.named(types.declare(name, types::Sort::Function, Vec::new(), in_library), &[])
    }

    /// The global that a name or a path through modules stands for, unless it is anything else.
    pub(super) fn global_of(&mut self, expr: &Expr) -> Option<GlobalId> {
        match &expr.form {
            Form::Name(name) if self.scopes.find(name).is_some() => None,
            Form::Name(name) => Some(match (name.strip_prefix(BASE), name.strip_prefix(CORE)) {
                (Some(name), _) => self.base_global(name),
                (_, Some(name)) => self.primitive_global(name),
                _ => self.member(self.module, name, expr.span),
            }),
            Form::Node(Head::Dot, parts) => {
                let [path, Expr { form: Form::Quoted(name), span }] = &parts[..] else { return None };
                let outer = self.deeper(|this| this.global_of(path))?;
                let module = self.as_module(outer)?;
                Some(self.member(module, name, *span))
            }
            _ => None,
        }
    }

    pub(super) fn meaning_of(&mut self, expr: &Expr) -> Option<Meaning> {
        self.global_of(expr).map(|global| self.meaning(global))
    }

    /// The name that Base has for what an expression stands for.
    pub(super) fn base_name(&mut self, expr: &Expr) -> Option<Rc<str>> {
        let global = self.global_of(expr).map(|global| &self.globals[global])?;
        (global.module == ModuleId::BASE).then(|| global.name.clone())
    }

    pub(super) fn as_module(&mut self, global: GlobalId) -> Option<ModuleId> {
        match self.meaning(global) {
            Meaning::Module(module) => Some(module),
            _ => None,
        }
    }

    /// What a name means in a module.
    pub(super) fn member(&mut self, module: ModuleId, name: &str, span: Span) -> GlobalId {
        match (self.modules[module].sort, self.modules[module].names.get(name)) {
            (ModuleSort::Core, _) if self.in_library() => self.primitive_global(name),
            (ModuleSort::Base | ModuleSort::Core, _) => self.base_global(name),
            (_, Some(&global)) => self.followed(global),
            (sort, None) => {
                let found = match sort {
                    ModuleSort::Program => self.inherited(module, name, span),
                    ModuleSort::Standard => self.standard_member(module, name),
                    _ => None,
                };
                let global = found.unwrap_or_else(|| {
                    let meaning = if sort == ModuleSort::Program { Meaning::Undefined } else { Meaning::Missing };
                    self.add_global(module, &name.into(), None, State::Known(meaning))
                });
                self.modules[module].names.insert(name.into(), global);
                global
            }
        }
    }

    pub(super) fn meaning(&mut self, global: GlobalId) -> Meaning {
        let Global { state, module, .. } = &mut self.globals[global];
        if let State::Known(meaning) = *state {
            return meaning;
        }
        // What is defined by way of itself is left for run time.
        let (state, module) = (std::mem::replace(state, State::Known(Meaning::Variable)), *module);
        let meaning = self.in_module(module, |this| match state {
            State::Type(definition) => Meaning::Type(this.evaluate_definition(&definition, global)),
            State::Alias(assignment) => this.alias(&assignment).unwrap_or(Meaning::Variable),
            State::Library => this.library_meaning(global),
            State::Known(_) | State::Import(_) | State::Same(_) => Meaning::Variable,
        });
        self.globals[global].state = State::Known(meaning);
        meaning
    }

    /// The value of a global. `arguments` is how many it is called with, if it is only called and that is known.
    pub(super) fn global_value(&mut self, global: GlobalId, arguments: Option<usize>, span: Span) -> Node<'a> {
        match (self.meaning(global), self.globals[global].variable) {
            (Meaning::Missing | Meaning::Undefined, _) => self.unknown_name(global, span),
            (_, Some(variable)) => self.read(variable, span),
            (Meaning::Function(ty), _) => {
                self.mention_function(ty, arguments);
                self.constant(Key::Instance(ty), span)
            }
            (Meaning::Type(ty), _) => self.type_value(ty, span),
            (Meaning::Constant(constant), _) => {
                self.mention_constant(constant);
                Kind::Constant(constant).at(span)
            }
            (Meaning::Module(module), _) => {
                self.missing(&format!("the module {} as a value", self.modules[module].name), span)
            }
            (Meaning::Variable, _) => self.unknown_name(global, span),
        }
    }

    pub(super) fn base_value(&mut self, name: &str, arguments: Option<usize>, span: Span) -> Node<'a> {
        let global = self.base_global(name);
        self.global_value(global, arguments, span)
    }

    pub(super) fn base_global(&mut self, name: &str) -> GlobalId {
        let known = self.modules[ModuleId::BASE].names.get(name).copied();
        known.unwrap_or_else(|| self.add_global(ModuleId::BASE, &name.into(), None, State::Library))
    }

    /// What `name = value` or `name{T} = value` makes the name stand for.
    pub(super) fn alias(&mut self, assignment: &Expr) -> Option<Meaning> {
        let [target, value] = assignment.children() else { return None };
        match (target.arguments_of(Head::Curly), self.meaning_of(value)) {
            (Some([_, variables @ ..]), _) => self.static_type(&quantified(value, variables)).map(Meaning::Type),
            (_, Some(meaning @ (Meaning::Function(_) | Meaning::Module(_)))) => Some(meaning),
            _ => self.static_type(value).map(Meaning::Type),
        }
    }

    fn primitive_global(&mut self, name: &str) -> GlobalId {
        if let Some(&global) = self.modules[ModuleId::CORE].names.get(name) {
            return global;
        }
        let primitive = primitives::find(&format!("%{name}")).or_else(|| primitives::find(name));
        let meaning = primitive
            .map_or(Meaning::Missing, |it| Meaning::Constant(self.constants.id(self.code, Key::Primitive(it))));
        self.add_global(ModuleId::CORE, &name.into(), None, State::Known(meaning))
    }

    /// A method with the name of one of Base's types is one more constructor, even without an import.
    fn is_type_of_base(&mut self, name: &str) -> bool {
        base::is_exported_by_julia(name) && name.starts_with(char::is_uppercase) && {
            let global = self.base_global(name);
            matches!(self.meaning(global), Meaning::Type(_))
        }
    }

    /// What a module of the program gets from those that it uses, from Base, or from its own name.
    fn inherited(&mut self, module: ModuleId, name: &str, span: Span) -> Option<GlobalId> {
        // Taking the paths out ends the search if it comes back here.
        let paths = std::mem::take(&mut self.modules[module].used);
        let used: Vec<_> = paths.iter().filter_map(|path| self.module_at(module, path)).collect();
        let source = used.into_iter().find(|&used| self.modules[used].exports(name) == Some(true));
        let found = source.map(|source| self.deeper(|this| this.member(source, name, span)));
        self.modules[module].used = paths;
        if found.is_none() && (*self.modules[module].name == *name || name == THIS_MODULE) {
            return Some(self.add_global(module, &name.into(), None, State::Known(Meaning::Module(module))));
        }
        let is_everywhere =
            base::is_exported_by_julia(name) || matches!(name, "Base" | "Core" | "Main" | "eval" | "include");
        found.or_else(|| is_everywhere.then(|| self.base_global(name)))
    }

    fn standard_member(&mut self, module: ModuleId, name: &str) -> Option<GlobalId> {
        let flat = format!("{}_{name}", self.modules[module].name);
        let own = if self.modules[module].exports(name) == Some(true) || &*self.modules[module].name != "Iterators" {
            name
        } else {
            ""
        };
        [&flat, own].into_iter().find(|name| !base::definitions(name).is_empty()).map(|name| self.base_global(name))
    }

    /// The global that an import stands for, or any other global itself.
    fn followed(&mut self, global: GlobalId) -> GlobalId {
        let path = match &self.globals[global].state {
            State::Same(other) => return *other,
            State::Import(path) => path.clone(),
            _ => return global,
        };
        self.globals[global].state = State::Known(Meaning::Undefined);
        let module = self.globals[global].module;
        self.globals[global].state = match &path[..] {
            [root] => State::Known(Meaning::Module(self.package(root.name().unwrap_or_default()))),
            [steps @ .., last] => match self.deeper(|this| this.module_at(module, steps)) {
                Some(outer) => {
                    State::Same(self.deeper(|this| this.member(outer, last.name().unwrap_or_default(), last.span)))
                }
                None => State::Known(Meaning::Missing),
            },
            [] => State::Known(Meaning::Undefined),
        };
        match self.globals[global].state {
            State::Same(other) if other != global => other,
            State::Same(_) => {
                self.globals[global].state = State::Known(Meaning::Undefined);
                global
            }
            _ => global,
        }
    }

    /// The modules that Base has names for. Its own inner ones are all Base again.
    pub(super) fn module_of_base(&mut self, name: &str) -> Option<ModuleId> {
        if matches!(name, "Broadcast" | "Math" | "Sort") {
            return Some(ModuleId::BASE);
        }
        let is_module = matches!(name, "Base" | "Core" | "Main" | "Meta" | "Libc");
        (is_module || is_standard_module(name)).then(|| self.package(name))
    }
}

/// `value where {variables…}`.
pub fn quantified(value: &Expr, variables: &[Expr]) -> Expr {
    Expr::node(Head::Where, std::iter::once(value).chain(variables).cloned().collect(), value.span)
}

fn may_be_alias(assignment: &Expr) -> bool {
    let [target, value] = assignment.children() else { return false };
    let is_typeof = matches!(value.arguments_of(Head::Call), Some([callee, _]) if callee.name() == Some("typeof"));
    target.arguments_of(Head::Typed).is_none()
        && (is_typeof
            || matches!(
                value.form,
                Form::Name(_) | Form::Int(_) | Form::Node(Head::Curly | Head::Where | Head::Dot, _)
            ))
}
