//! Variables: where each lives, and whether a read may come before its definition.
//!
//! Code in one form of a body can only run before a later form's definition if it is not within a procedure, or if
//! some form from the one to the other can call one.

use super::access::Access;
use super::control::LabelId;
use super::{Lowerer, Sink};
use crate::ir::{Atom, Binder, BinderId, FunctionId, Op, Operand, Storage, Undefined, Var, VarInfo};
use crate::scheme::tree::{Class, Expr, Kind, Variable, VariableId};
use crate::source::Span;

/// What a variable of the tree has become.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub home: Option<Var>,
    /// The narrower name that it goes by at present.
    pub view: Option<Var>,
    pub binder: Option<BinderId>,
    pub loop_head: Option<LabelId>,
    readiness: Readiness,
}

#[derive(Clone, Copy, Default)]
enum Readiness {
    #[default]
    Undeclared,
    /// One of the open bodies defines it, in a form that is not lowered yet.
    Awaited {
        body: u32,
        form: u32,
    },
    Defined,
}

/// A body, or a top level, that is being lowered.
pub struct OpenBody {
    function: FunctionId,
    /// The first form, from the present one on, that can run code.
    next_active: usize,
}

impl<'a> Lowerer<'a, '_> {
    /// Lowers the forms of a body or an entry, numbered from `first`.
    pub(super) fn forms(&mut self, forms: &[Expr<'a>], first: usize, span: Span, sink: Sink) {
        let (body, outside) = (self.bodies.len(), self.renames.snapshot());
        self.bodies.push(OpenBody { function: self.frame.function, next_active: first });
        let has_definitions = forms.iter().any(|form| matches!(form.kind, Kind::Define(..)));
        for (index, form) in forms.iter().enumerate() {
            if has_definitions && self.bodies[body].next_active <= first + index {
                let quiet = forms[index..].iter().take_while(|form| !self.runs_code(form)).count();
                self.bodies[body].next_active = first + index + quiet;
            }
            self.lower(form, if index + 1 == forms.len() { sink } else { Sink::Discard });
            // Top-level procedures stay free of captured variables.
            if body == 0 && self.code.functions[self.frame.function].let_depth == 0 {
                self.restore(outside);
            }
        }
        if forms.is_empty() {
            self.lower(&Kind::Void.at(span), sink);
        }
        self.bodies.pop();
    }

    /// Notes where the next body to open defines its variables, and makes cells for those that are needed sooner.
    pub(super) fn await_definitions(&mut self, forms: &[Expr<'a>], first: usize) {
        let (mut cells, mut span) = (Vec::new(), None);
        for (index, form) in forms.iter().enumerate() {
            let Kind::Define(id, _) = form.kind else { continue };
            let awaited = Readiness::Awaited { body: self.bodies.len() as u32, form: (first + index) as u32 };
            match (self.tree.variables[id], self.layout.slots[id].readiness) {
                (Variable { class: Class::Local { .. }, early: true, .. }, _) => {
                    cells.push(self.bind(id));
                    span.get_or_insert(form.span);
                }
                (Variable { class: Class::Global(_), .. }, Readiness::Undeclared) => {}
                _ => continue,
            }
            self.layout.slots[id].readiness = awaited;
        }
        if let Some(span) = span {
            self.emit(Op::Declare { cells: cells.into() }, span);
        }
    }

    pub(super) fn define(&mut self, id: VariableId, value: &Expr<'a>, span: Span) {
        let sink = match self.tree.variables[id] {
            Variable { class: Class::Local { .. }, early: false, .. } => Sink::Bind(self.bind(id)),
            _ => Sink::Write(self.place(id)),
        };
        self.let_depth += 1;
        self.store(value, span, sink);
        self.let_depth -= 1;
        self.layout.slots[id].readiness = Readiness::Defined;
        if let Sink::Write(_) = sink {
            self.notes.drop_fleeting();
        }
    }

    pub(super) fn assign(&mut self, id: VariableId, value: &Expr<'a>, span: Span) {
        let place = self.place(id);
        if self.undefined(id).is_none() {
            self.store(value, span, Sink::Write(place));
        } else {
            let value = self.operand(value);
            self.reference(id, span, None);
            self.emit(Op::Assign { place, value }, span);
        }
        self.notes.drop_fleeting();
    }

    /// Reads a variable. `arguments` is how many it is called with, if it is the operator of a call.
    pub(super) fn reference(&mut self, id: VariableId, span: Span, arguments: Option<usize>) -> Operand {
        let id = self.tree.resolve(id);
        let var = match (
            self.tree.variables[id].class,
            self.layout.slots[id].view.or_else(|| self.notes.name(Access::of(id))),
        ) {
            (Class::Primitive(_) | Class::Library(_), _) => {
                return Operand { atom: Atom::Constant(self.library_constant(id, arguments)), span };
            }
            (_, Some(view)) => view,
            (_, None) => match self.undefined(id) {
                None => self.home(id),
                Some(undefined) => self.check(id, undefined, span),
            },
        };
        self.read.insert(var);
        Operand { atom: self.atom(var), span }
    }

    /// The name that a variable goes by at present, if it has a value and keeps it.
    pub(super) fn stable_name(&self, id: VariableId) -> Option<Var> {
        let slot = &self.layout.slots[id];
        slot.view.or(slot.home.filter(|_| self.is_stable(id) && !self.may_be_undefined(id)))
    }

    /// Whether a variable keeps the first value that it is given.
    pub(super) fn is_stable(&self, id: VariableId) -> bool {
        let variable = &self.tree.variables[id];
        !variable.assigned
            && match variable.class {
                Class::Local { .. } => !(variable.early && self.tree.reenters),
                Class::Global(_) => variable.definitions == 1 && !self.tree.reenters && !self.tree.evaluates,
                Class::Primitive(_) | Class::Library(_) => true,
                Class::State => false,
            }
    }

    /// Makes the home of a local variable, in the present function.
    pub(super) fn bind(&mut self, id: VariableId) -> Var {
        let variable = &self.tree.variables[id];
        let storage = if variable.assigned || variable.early { Storage::Cell } else { Storage::Plain };
        let binder = self.binder(id);
        let var = self.new_var(Some(binder), storage, false);
        self.layout.slots[id].home = Some(var);
        var
    }

    pub(super) fn home(&mut self, id: VariableId) -> Var {
        if let Some(home) = self.layout.slots[id].home {
            return home;
        }
        let (binder, slot) = (Some(self.binder(id)), self.layout.globals);
        let owner = FunctionId::from_u32(0);
        let home = self.code.vars.push(VarInfo { binder, storage: Storage::Global, narrowed: false, owner, slot });
        self.layout.globals += 1;
        self.layout.slots[id].home = Some(home);
        home
    }

    pub(super) fn place(&mut self, id: VariableId) -> Atom {
        let home = self.home(id);
        self.atom(home)
    }

    pub(super) fn atom(&mut self, var: Var) -> Atom {
        if self.code.vars[var].storage == Storage::Global { Atom::Global(var) } else { self.local_atom(var) }
    }

    pub(super) fn temporary(&mut self) -> Var {
        self.new_var(None, Storage::Plain, false)
    }

    /// A narrower name for `var`.
    pub(super) fn view_of(&mut self, var: Var) -> Var {
        let view = self.new_var(self.code.vars[var].binder, Storage::Plain, true);
        self.excluded[view] = self.excluded[var];
        view
    }

    /// One place in the text has one binder, however many times a macro copies it.
    pub(super) fn binder(&mut self, id: VariableId) -> BinderId {
        if let Some(binder) = self.layout.slots[id].binder {
            return binder;
        }
        let Variable { name, span, class, reported, .. } = self.tree.variables[id];
        let scope = if let Class::Local { scope } = class { Some(scope) } else { None };
        let mut new = || self.code.binders.push(Binder { name, span, scope, reported, loop_head: None });
        let may_be_copied = reported && self.tree.repeats_text && scope.is_some();
        let binder = if may_be_copied { *self.layout.binders.entry(span).or_insert_with(new) } else { new() };
        self.layout.slots[id].binder = Some(binder);
        binder
    }

    fn new_var(&mut self, binder: Option<BinderId>, storage: Storage, narrowed: bool) -> Var {
        let var = self.code.vars.push(VarInfo { binder, storage, narrowed, owner: self.frame.function, slot: 0 });
        self.frame.vars.push(var);
        var
    }

    fn check(&mut self, id: VariableId, undefined: Undefined, span: Span) -> Var {
        let home = self.home(id);
        let (var, source) = (self.view_of(home), self.atom(home));
        self.emit(Op::Check { var, source, undefined }, span);
        match undefined {
            Undefined::Fails if self.is_stable(id) => self.rename(id, var),
            Undefined::Unknown => self.layout.has_unknown_code = true,
            _ => {}
        }
        var
    }

    pub(super) fn may_be_undefined(&self, id: VariableId) -> bool {
        match (self.tree.variables[id], self.layout.slots[id].readiness) {
            (Variable { class: Class::Global(Some(_)), assigned: true, definitions: 0, .. }, _) => false,
            (_, Readiness::Awaited { body, form }) => self
                .bodies
                .get(body as usize)
                .is_none_or(|body| body.function == self.frame.function || body.next_active <= form as usize),
            (Variable { class: Class::Global(_), .. }, Readiness::Undeclared) => true,
            _ => false,
        }
    }

    /// What a read of the variable here does if its definition has not run, unless it must have.
    fn undefined(&mut self, id: VariableId) -> Option<Undefined> {
        self.may_be_undefined(id).then(|| match self.tree.variables[id].class {
            Class::Global(Some(standard)) => {
                let is_direct = self.bodies.first().is_some_and(|top| top.function == self.frame.function);
                let may_be_set = self.tree.variables[id].assigned || self.tree.reenters || self.tree.evaluates;
                let always = is_direct && !may_be_set;
                Undefined::Standard { procedure: self.library_constant(self.tree.resolve(standard), None), always }
            }
            _ if self.tree.is_unknown(id) => Undefined::Unknown,
            _ => Undefined::Fails,
        })
    }
}
