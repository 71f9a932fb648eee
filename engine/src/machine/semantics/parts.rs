//! Parts of a step, which the matrix encoding records one at a time.

use super::call::{Arguments, Link};
use super::{Memory, Step};
use crate::domain::ObjectId;
use crate::machine::store::Operand;

#[derive(Clone, Copy)]
pub enum Part {
    Whole,
    /// What a call does once it has this result.
    Give(Operand),
    /// What a call does if this is its callee.
    Call(ObjectId),
}

impl<M: Memory> Step<'_, M> {
    pub fn perform(&mut self, part: Part) {
        match part {
            Part::Whole => self.execute(),
            Part::Give(result) => self.give(result),
            Part::Call(callee) => {
                let operands = self.all_operands();
                self.call_object(callee, Arguments::exactly(&operands[1..]), Link::PLAIN);
            }
        }
    }

    /// The instruction's operands: for a call, the callee and then the arguments.
    pub fn all_operands(&mut self) -> Vec<Operand> {
        self.instruction.op.operands().map(|&operand| self.operand(operand)).collect()
    }
}
