//! Local scopes. A scope's variables are those that it declares, and those that it assigns and no scope around it has.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Resolver;
use super::declarations::{self, Declaration, Sort};
use super::goto::is_label;
use crate::ir::{Binder, BinderId, Storage};
use crate::julia::macros::template::{INCLUDED, is_hidden};
use crate::julia::shape;
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Class, Kind, Node, Variable, VariableId};
use crate::source::Span;

#[derive(Default)]
pub struct Scopes {
    /// The innermost meaning of each name.
    names: FxHashMap<Rc<str>, Binding>,
    open: Vec<Scope>,
    /// At the prompt, a loop or a `try` at the top level assigns a global if there is one.
    pub is_interactive: bool,
}

/// What a name means, with the number of scopes that were open when it came to.
type Binding = (Local, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Local {
    Variable(VariableId),
    Global,
}

struct Scope {
    span: Span,
    is_soft: bool,
    variables: Vec<VariableId>,
    /// The names that it binds, and what they meant before.
    hidden: Vec<(Rc<str>, Option<Binding>)>,
}

/// Whether a scope is that of a loop or a `try`, rather than of a function or a `let`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hardness {
    Soft,
    Hard,
}

impl Scopes {
    pub fn find(&self, name: &str) -> Option<VariableId> {
        if let Some(&(Local::Variable(variable), _)) = self.names.get(name) { Some(variable) } else { None }
    }

    pub fn is_global(&self) -> bool {
        self.open.is_empty()
    }

    /// What the innermost scope itself has made of a name.
    fn own(&self, name: &str) -> Option<Local> {
        self.names.get(name).filter(|&&(_, depth)| depth == self.open.len()).map(|&(local, _)| local)
    }

    pub fn own_variable(&self, name: &str) -> Option<VariableId> {
        self.find(name).filter(|_| self.own(name).is_some())
    }

    fn bind(&mut self, name: &Rc<str>, local: Local) {
        let before = self.names.insert(name.clone(), (local, self.open.len()));
        self.open.last_mut().into_iter().for_each(|scope| scope.hidden.push((name.clone(), before)));
    }
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn open_scope(&mut self, hardness: Hardness, span: Span) {
        let is_soft = hardness == Hardness::Soft && self.scopes.open.last().is_none_or(|outer| outer.is_soft);
        self.scopes.open.push(Scope { span, is_soft, variables: Vec::new(), hidden: Vec::new() });
    }

    /// Ends the innermost scope, which `body` is the code of.
    pub(super) fn close_scope(&mut self, body: Node<'a>) -> Node<'a> {
        let Some(scope) = self.scopes.open.pop() else { return body };
        for (name, before) in scope.hidden.into_iter().rev() {
            match before {
                Some(before) => self.scopes.names.insert(name, before),
                None => self.scopes.names.remove(&name),
            };
        }
        self.limit_merges(&scope.variables);
        self.scoped(&scope.variables, body, scope.span)
    }

    /// A block that is a scope of its own.
    pub(super) fn scope(&mut self, hardness: Hardness, block: &Expr) -> Node<'a> {
        self.open_scope(hardness, block.span);
        let body = self.scope_body(block);
        self.close_scope(body)
    }

    /// The code of the innermost scope.
    pub(super) fn scope_body(&mut self, block: &Expr) -> Node<'a> {
        self.declare_assigned(std::iter::once(block));
        self.body(std::slice::from_ref(block), block.span)
    }

    pub(super) fn declare_assigned<'e>(&mut self, code: impl DoubleEndedIterator<Item = &'e Expr>) {
        let found = declarations::of(code);
        for &Declaration { name, sort, .. } in &found {
            let Form::Name(text) = &name.form else { continue };
            match (sort, self.scopes.own(text)) {
                (Sort::Local, None) => _ = self.declare_local(name),
                (Sort::Global, None) => self.scopes.bind(text, Local::Global),
                (Sort::Local, Some(Local::Global)) | (Sort::Global, Some(Local::Variable(_))) => {
                    self.refuse(name.span, format!("{text} is declared both local and global"));
                }
                _ => {}
            }
        }
        for Declaration { name, declared, .. } in found {
            let Some(text) = name.name() else { continue };
            if !self.scopes.names.contains_key(text) && !self.assigns_global_softly(text) {
                self.declare_local(name);
            }
            if let (Some(declared), Some(variable)) = (declared, self.scopes.find(text)) {
                self.usages[variable].declared = Some(Rc::new(declared.clone()));
            }
        }
    }

    /// Gives the innermost scope a new variable for each name that an assignment to `target` binds.
    pub(super) fn declare_targets(&mut self, target: &Expr) {
        let mut found = Vec::new();
        declarations::targets(target, Sort::Local, &mut found);
        for Declaration { name, declared, .. } in found {
            let variable = self.declare_local(name);
            self.usages[variable].declared = declared.cloned().map(Rc::new);
        }
    }

    /// A variable of the innermost scope that a block's parameter binds.
    pub(super) fn declare_parameter(&mut self, name: &Expr) -> VariableId {
        if let Some(text) = name.name().filter(|text| self.scopes.own(text).is_some()) {
            self.refuse(name.span, format!("{text} names more than one parameter"));
        }
        let variable = self.new_local(name);
        self.note_assignment(variable);
        variable
    }

    /// Statements that run one after the other whenever their scope is entered, unless one of them jumps.
    pub(super) fn body(&mut self, statements: &[Expr], span: Span) -> Node<'a> {
        let (mut steps, mut pending): (_, Vec<&Expr>) = (Vec::new(), statements.iter().rev().collect());
        while let Some(statement) = pending.pop() {
            match statement.parts() {
                Some((Head::Block, inner @ [_, ..])) if !inner.iter().any(is_label) => {
                    pending.extend(inner.iter().rev())
                }
                Some((Head::MacroCall, [name, inner @ ..]))
                    if name.name() == Some(INCLUDED) && self.scopes.is_global() =>
                {
                    pending.extend(inner.iter().rev());
                }
                _ if self.scopes.is_global() => steps.push(self.top_level_statement(|this| this.statement(statement))),
                _ => steps.push(self.statement(statement)),
            }
        }
        let last = steps.pop().unwrap_or_else(|| self.nothing(span));
        self.after(steps, last)
    }

    pub(super) fn binder(&mut self, name: &Rc<str>, span: Span, scope: Option<Span>) -> BinderId {
        let reported = !self.in_library() && !is_hidden(name);
        let mut new = || {
            let name = self.code.symbols.intern(name);
            self.code.binders.push(Binder { name, span, scope, reported, loop_head: None })
        };
        if reported { *self.binders.entry((span, name.clone())).or_insert_with(new) } else { new() }
    }

    /// Lists a mention of a variable, other than the one that binds it.
    pub(super) fn note_mention(&mut self, variable: VariableId, span: Span) {
        if let Some(binder) = self.tree.variables[variable].binder
            && self.code.binders[binder].reported
            && self.code.binders[binder].span != span
            && self.code.sources.text(span) == self.code.symbols.name(self.code.binders[binder].name)
        {
            self.code.uses.push((binder, span));
        }
    }

    pub(super) fn read(&mut self, variable: VariableId, span: Span) -> Node<'a> {
        self.note_mention(variable, span);
        self.note_read(variable);
        Kind::Read(variable).at(span)
    }

    /// A statement of a [`Self::body`]. Code after it can count on what it assigns outright.
    fn statement(&mut self, statement: &Expr) -> Node<'a> {
        let item = match statement.parts() {
            Some((Head::Const | Head::Local | Head::Global, [item])) => item,
            _ => statement,
        };
        let mut found = Vec::new();
        match item.parts() {
            Some((Head::Assign | Head::Function, _)) => {
                declarations::targets(declarations::declared_target(item), Sort::Local, &mut found)
            }
            Some((Head::Struct | Head::Abstract, _)) => {
                shape::TypeSyntax::new(item)
                    .into_iter()
                    .for_each(|it| declarations::targets(it.name, Sort::Local, &mut found));
            }
            _ => {}
        }
        let assigned: Vec<_> = found.iter().filter_map(|it| self.variable_of_this_scope(it.name.name()?)).collect();
        let makes_closure = shape::method_definition(item).is_some()
            || matches!(item.children(), [name, value] if name.name().is_some() && value.arguments_of(Head::Arrow).is_some());
        self.timeline.next_holder = assigned.first().copied().filter(|_| makes_closure && !self.scopes.is_global());
        let began = self.timeline.tick();
        let node = self.expression(statement);
        assigned.into_iter().for_each(|variable| self.note_settled(variable, began));
        node
    }

    fn variable_of_this_scope(&self, name: &str) -> Option<VariableId> {
        if self.scopes.is_global() { self.own_global(name) } else { self.scopes.own_variable(name) }
    }

    fn assigns_global_softly(&self, name: &str) -> bool {
        let is_soft = self.scopes.open.last().is_some_and(|scope| scope.is_soft);
        self.scopes.is_interactive && is_soft && self.own_global(name).is_some()
    }

    fn declare_local(&mut self, name: &Expr) -> VariableId {
        let variable = self.new_local(name);
        self.scopes.open.last_mut().into_iter().for_each(|scope| scope.variables.push(variable));
        variable
    }

    fn new_local(&mut self, name: &Expr) -> VariableId {
        let Form::Name(text) = &name.form else { return self.hidden_variable() };
        let binder = self.binder(text, name.span, self.scopes.open.last().map(|scope| scope.span));
        let is_silent = !self.code.binders[binder].reported;
        let variable = Variable { binder: Some(binder), is_silent, ..Variable::new(Class::Ordinary, Storage::Plain) };
        let variable = self.tree.variables.push(variable);
        self.note_declaration(variable);
        self.scopes.bind(text, Local::Variable(variable));
        variable
    }
}
