//! The variables that the running instruction can see.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::heap::Heap;
use super::stack::{Frame, Stack};
use super::value::Value;
use crate::ir::{Atom, Code, ConstantId, Point, Storage, Var};

pub(crate) struct Scene<'a> {
    pub heap: &'a Heap,
    pub(super) stack: &'a Stack,
    pub(super) globals: &'a SecondaryMap<Var, Value>,
    pub(super) constants: &'a PrimaryMap<ConstantId, Value>,
}

/// One activation, running or waiting.
pub(crate) struct Activation<'a> {
    frame: &'a Frame,
    slots: &'a [Value],
}

impl Activation<'_> {
    pub fn point(&self) -> Point {
        self.frame.point
    }

    pub fn handler(&self) -> Value {
        self.frame.handler
    }

    /// What is stored for a variable that it owns or has captured: its value, or the cell that holds it.
    pub fn home(&self, var: Var, heap: &Heap, code: &Code) -> Value {
        let captured = code.function_at(self.frame.point).captures.iter().position(|&it| it == var);
        match captured.zip(self.frame.closure) {
            Some((index, closure)) => heap[closure].captures[index],
            None => self.slots[code.vars[var].slot as usize],
        }
    }
}

impl Scene<'_> {
    /// How many activations wait, other than those that a continuation has frozen.
    pub fn depth(&self) -> usize {
        self.stack.depth()
    }

    /// How many functions had been entered before the running one.
    pub fn activation(&self) -> u32 {
        self.stack.current.activation
    }

    /// The running activation, and then those that wait.
    pub fn frames(&self) -> impl Iterator<Item = Activation<'_>> {
        self.stack.frames(self.heap).map(|(frame, slots)| Activation { frame, slots })
    }

    pub fn globals(&self) -> impl Iterator<Item = Value> {
        self.globals.values().copied()
    }

    pub fn constants(&self) -> &[Value] {
        self.constants.values().as_slice()
    }

    /// The value of a variable that the running function can see.
    pub fn variable(&self, var: Var, code: &Code) -> Value {
        let captured = code.function_at(self.stack.current.point).captures.iter().position(|&it| it == var);
        let own = if code.vars[var].storage == Storage::Global { Atom::Global(var) } else { Atom::Local(var) };
        self.contents(captured.map_or(own, |index| Atom::Captured(var, index as u32)), code)
    }

    /// What is stored for an atom: its value, or the cell that holds it.
    #[inline(always)]
    pub fn home(&self, atom: Atom, code: &Code) -> Value {
        match atom {
            Atom::Local(var) => self.stack.get(code.vars[var].slot),
            Atom::Captured(_, index) => {
                self.stack.current.closure.map_or(Value::Undefined, |it| self.heap[it].captures[index as usize])
            }
            Atom::Global(var) => self.globals[var],
            Atom::Constant(constant) => self.constants[constant],
        }
    }

    #[inline(always)]
    pub fn contents(&self, atom: Atom, code: &Code) -> Value {
        match self.home(atom, code) {
            Value::Cell(cell) => self.heap[cell],
            value => value,
        }
    }
}
