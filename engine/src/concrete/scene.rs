//! The variables that the running instruction can see.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::heap::Heap;
use super::stack::Stack;
use super::value::Value;
use crate::ir::{Atom, Code, ConstantId, Var};

pub(crate) struct Scene<'a> {
    pub heap: &'a Heap,
    pub(super) stack: &'a Stack,
    pub(super) globals: &'a SecondaryMap<Var, Value>,
    pub(super) constants: &'a PrimaryMap<ConstantId, Value>,
}

impl Scene<'_> {
    /// How many activations wait, other than those that a continuation has frozen.
    pub fn depth(&self) -> usize {
        self.stack.depth()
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
