//! Julia's exceptions: making one for a failure, and unwinding to the block that catches it.

use crate::concrete::Observer;
use crate::concrete::fault::{Answer, Category, Upset};
use crate::concrete::interpreter::Interpreter;
use crate::concrete::value::Value;
use crate::ir::Code;
use crate::primitives::Failure;

impl<O: Observer> Interpreter<'_, O> {
    /// The program throws `object` here.
    pub(super) fn thrown(&mut self, object: Value, code: &Code) -> Box<Upset> {
        let failure = Failure::of_exception(self.heap.type_of(object, code));
        Box::new(Upset::Thrown { object, fault: self.fault(failure, Category::Other, String::new()) })
    }

    /// Throws the exception for a failure that the machine has found.
    pub(in crate::concrete) fn throw_fault(&mut self, fault: Value, code: &Code) -> Answer<()> {
        let Value::Fault(id) = fault else { unreachable!("the interpreter has just made it") };
        let ty =
            if let Category::Exception(ty) = self.heap[id].category { ty } else { self.heap[id].failure.exception() };
        let message = self.heap[id].message.clone();
        let message = self.heap.text(&message);
        let object = self.heap.instance(ty, vec![message], &code.types)?;
        self.unwind(object, fault, code)
    }

    pub(in crate::concrete) fn unwind(&mut self, object: Value, fault: Value, code: &Code) -> Answer<()> {
        loop {
            if let Some(catch) = code.catches[self.stack.current.point].expand() {
                self.arguments = vec![object, fault];
                return self.enter_block(catch, code);
            }
            if !self.stack.pop(&self.heap) {
                return Err(Box::new(Upset::Uncaught { object, fault }));
            }
        }
    }
}
