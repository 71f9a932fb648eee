//! Reading, assigning and narrowing variables.
//!
//! A read that may come before any assignment is checked. A plain variable then holds a value of its own, so the
//! machine sees exactly on which paths that happens. A cell or a global holds nothing, and the report asks the call graph.

use super::names::{Binding, View};
use super::{Emitter, Sink};
use crate::ir::{self, Atom, Destination, Filter, FunctionId, Literal, Op, Operand, Storage, Undefined, Var, VarInfo};
use crate::julia::constants::Key;
use crate::julia::tree::{Class, Kind, Node, VariableId};
use crate::source::Span;

impl<'a> Emitter<'a, '_> {
    pub(super) fn open_scope(&mut self, variables: &[VariableId], span: Span) {
        let tree = self.tree;
        let in_cells = variables.iter().filter(|&&variable| tree.variables[variable].storage == Storage::Cell);
        let cells: Box<[Var]> = in_cells.map(|&variable| self.home(variable)).collect();
        if !cells.is_empty() {
            self.push(Op::Declare { cells }, span);
        }
    }

    /// The parameter of a block that gives a variable its first value.
    pub(super) fn parameter(&mut self, variable: VariableId) -> Var {
        if self.tree.variables[variable].storage == Storage::Plain {
            let var = self.version(variable);
            self.names.fix(variable, Some(Atom::Local(var)));
            return var;
        }
        self.names.fix(variable, None);
        self.home(variable)
    }

    /// Gives the value that is assigned, if that is `wanted`.
    pub(super) fn assign(&mut self, variable: VariableId, value: &Node<'a>, span: Span, wanted: bool) -> Operand {
        let (info, value) = (&self.tree.variables[variable], self.all_but_last(value));
        let is_plain = info.storage == Storage::Plain;
        let assigned =
            if is_plain { self.new_value(variable, value, span) } else { self.write(variable, value, span, wanted) };
        let value = is_plain.then_some(assigned.atom);
        if info.class == Class::Temporary {
            self.names.fix(variable, value);
        } else {
            self.forget_parts(variable);
            self.names.set(variable, Binding { value, view: None, is_assigned: true });
        }
        assigned
    }

    /// A silent variable is only another name for its value.
    fn new_value(&mut self, variable: VariableId, value: &Node<'a>, span: Span) -> Operand {
        if self.tree.variables[variable].is_silent && !makes_its_value(value) {
            let operand = self.operand(value);
            return self.settled(operand);
        }
        let atom = Atom::Local(self.version(variable));
        self.store(value, atom, span);
        Operand { atom, span }
    }

    fn write(&mut self, variable: VariableId, value: &Node<'a>, span: Span, wanted: bool) -> Operand {
        let place = self.place(variable);
        if !wanted {
            self.store(value, place, span);
            return Operand { atom: place, span };
        }
        let operand = self.operand(value);
        let operand = self.settled(operand);
        self.deliver(operand, span, Sink::Place(place));
        operand
    }

    fn store(&mut self, value: &Node<'a>, place: Atom, span: Span) {
        if makes_its_value(value) {
            return self.lower(value, Sink::Place(place));
        }
        let operand = self.operand(value);
        self.deliver(operand, span, Sink::Place(place));
    }

    pub(super) fn read_variable(&mut self, variable: VariableId, span: Span) -> Atom {
        let (info, binding) = (&self.tree.variables[variable], self.names.get(variable));
        let is_inner = !self.frame.is_entry && info.storage == Storage::Global
            || self.homes[variable].is_some_and(|cell| !self.owns(cell) && info.storage == Storage::Cell);
        let is_sure = binding.is_assigned || (is_inner && info.is_ready_for_functions);
        match (info.class, self.view(variable)) {
            (Class::Constant(constant), _) if is_sure => Atom::Constant(constant),
            (_, Some(view)) => self.reach(Atom::Local(view)),
            _ if is_sure => self.present_name(variable),
            _ => self.check(variable, span),
        }
    }

    pub(super) fn read_part(&mut self, part: VariableId, access: &Node<'a>) -> Atom {
        let known = self.view(part).map(|view| self.reach(Atom::Local(view)));
        let atom = known.unwrap_or_else(|| self.operand(access).atom);
        self.latest_part = atom.var().map(|var| (part, var));
        atom
    }

    /// What a variable goes by, for a read that needs no check.
    pub(super) fn present_name(&mut self, variable: VariableId) -> Atom {
        let atom = self.unread_name(variable);
        self.reach(atom)
    }

    /// As [`Self::present_name`], but nothing is kept alive by asking.
    pub(super) fn unread_name(&mut self, variable: VariableId) -> Atom {
        match (self.view(variable), self.names.get(variable).value) {
            (Some(view), _) => Atom::Local(view),
            (None, Some(value)) => value,
            _ if self.tree.variables[variable].storage == Storage::Plain => self.constant(Key::Undefined),
            _ => self.place(variable),
        }
    }

    /// Gives a variable that has just been tested a name for the values that pass a filter.
    pub(super) fn narrow(&mut self, variable: VariableId, filter: Filter) -> Option<ir::Narrowing> {
        let info = &self.tree.variables[variable];
        let source = match (info.class, self.latest_part) {
            (Class::Part, Some((part, value))) if part == variable => value,
            (Class::Part | Class::Constant(_), _) => return None,
            _ if self.names.get(variable).is_assigned || info.is_ready_for_functions => {
                self.unread_name(variable).var()?
            }
            _ => return None,
        };
        let var = self.new_view(variable);
        self.frame.sources.push((var, source));
        let source = self.locate(source);
        self.set_view(variable, var);
        Some(ir::Narrowing { var, source, filter })
    }

    pub(super) fn set_view(&mut self, variable: VariableId, var: Var) {
        let epoch = self.tree.variables[variable].is_volatile.then(|| self.names.epoch());
        self.names.set(variable, Binding { view: Some(View { var, epoch }), ..self.names.get(variable) });
    }

    /// Drops what tests have shown about a variable that may have been assigned since.
    pub(super) fn forget(&mut self, variable: VariableId) {
        self.names.set(variable, Binding { view: None, ..self.names.get(variable) });
        self.forget_parts(variable);
    }

    /// The narrower name that holds here. That of anything that can change does not hold in an inner function.
    pub(super) fn view(&self, variable: VariableId) -> Option<Var> {
        let (info, view) = (&self.tree.variables[variable], self.names.get(variable).view?.var);
        (self.owns(view) || (info.storage == Storage::Plain && info.class != Class::Part)).then_some(view)
    }

    /// How the present function gets at a value, which from now on counts as read.
    pub(super) fn reach(&mut self, atom: Atom) -> Atom {
        let Some(var) = atom.var() else { return atom };
        self.read.insert(var);
        self.locate(var)
    }

    pub(super) fn locate(&mut self, var: Var) -> Atom {
        if self.code.vars[var].storage == Storage::Global {
            return Atom::Global(var);
        }
        if self.owns(var) {
            return Atom::Local(var);
        }
        self.read.insert(var);
        Atom::Captured(var, self.frame.captures.insert_full(var).0 as u32)
    }

    pub(super) fn temporary(&mut self) -> Var {
        self.new_var(VarInfo {
            binder: None,
            storage: Storage::Plain,
            narrowed: false,
            owner: self.frame.function,
            slot: 0,
        })
    }

    /// A new name for a plain variable.
    pub(super) fn version(&mut self, variable: VariableId) -> Var {
        let var = self.temporary();
        self.code.vars[var].binder = self.tree.variables[variable].binder;
        var
    }

    pub(super) fn new_view(&mut self, variable: VariableId) -> Var {
        let var = self.version(variable);
        self.code.vars[var].narrowed = true;
        self.optional.insert(var);
        var
    }

    fn forget_parts(&mut self, variable: VariableId) {
        self.tree.variables[variable].parts.iter().for_each(|&part| self.names.set(part, Binding::default()));
    }

    fn owns(&self, var: Var) -> bool {
        self.code.vars[var].owner == self.frame.function
    }

    fn place(&mut self, variable: VariableId) -> Atom {
        let home = self.home(variable);
        self.locate(home)
    }

    /// The first to ask for a cell must be the function that makes it.
    pub(super) fn home(&mut self, variable: VariableId) -> Var {
        if let Some(home) = self.homes[variable] {
            return home;
        }
        let info = &self.tree.variables[variable];
        let cell = VarInfo {
            binder: info.binder,
            storage: info.storage,
            narrowed: false,
            owner: self.frame.function,
            slot: 0,
        };
        let home = if info.storage == Storage::Global {
            self.globals += 1;
            self.code.vars.push(VarInfo { owner: FunctionId::from_u32(0), slot: self.globals - 1, ..cell })
        } else {
            self.new_var(cell)
        };
        if info.is_skippable {
            self.code.skippable.insert(home);
        }
        self.homes[variable] = Some(home);
        home
    }

    fn new_var(&mut self, info: VarInfo) -> Var {
        let var = self.code.vars.push(info);
        self.frame.vars.push(var);
        var
    }

    /// Reads a variable that may have no value. If that succeeds it has one from then on.
    fn check(&mut self, variable: VariableId, span: Span) -> Atom {
        let (info, source) = (&self.tree.variables[variable], self.present_name(variable));
        let var = self.new_view(variable);
        self.read.insert(var);
        if info.storage == Storage::Plain {
            let name = info.binder.map_or(Literal::Void, |binder| Literal::Symbol(self.code.binders[binder].name));
            let [callee, name] = [Key::primitive("%defined"), Key::Literal(name)].map(|key| self.constant(key));
            let [callee, source, name] = [callee, source, name].map(|atom| Operand { atom, span });
            let result = Destination::Var(Atom::Local(var));
            self.push(Op::Call { callee, arguments: [source, name].into(), result }, span);
            self.set_view(variable, var);
        } else {
            self.push(Op::Check { var, source, undefined: info.undefined }, span);
        }
        if matches!(info.undefined, Undefined::Fails) {
            self.names.set(variable, Binding { is_assigned: true, ..self.names.get(variable) });
        }
        Atom::Local(var)
    }
}

/// Whether one instruction makes a node's value, and can put it in its place.
fn makes_its_value(node: &Node) -> bool {
    matches!(node.kind, Kind::Call(_) | Kind::Closure(_))
}
