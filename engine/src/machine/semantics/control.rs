//! Failures, exception handlers, and the other primitives that steer control.
//!
//! The current handler belongs to the continuation: it flows from each caller's activation to its callee's, and is
//! `#f` at the root. A failure is uncaught where `#f` gets to it.

use super::call::{Arguments, Link};
use super::{Memory, Step};
use crate::domain::{Group, Value};
use crate::ir::Kinds;
use crate::machine::fault::{Fault, Reason};
use crate::machine::object::Object;
use crate::machine::store::Operand;
use crate::primitives::Control;

impl<M: Memory> Step<'_, M> {
    pub(super) fn control(&mut self, control: Control, arguments: Arguments) {
        let operands = arguments.operands;
        match control {
            Control::Apply => self.apply(arguments),
            Control::ApplyValues => self.apply_values(operands[0], operands[1]),
            Control::Continuation => {
                let (_, continuation) = self.tables.object(Object::Continuation(self.state.kont));
                self.give(self.made(continuation));
            }
            Control::Handler => {
                let handler = self.handler();
                self.give(handler);
            }
            Control::WithHandler => {
                self.call(operands[1], Arguments::exactly(&[]), Link { handler: Some(operands[0]), resumes: true });
            }
            Control::Fault => {
                let fault = self.fault(Reason::Raise);
                self.give(self.made(fault));
            }
            Control::Signal => self.signal([operands[0], operands[1], operands[2]], true),
            Control::Eval => self.eval(operands[0]),
            Control::Escape(kinds) => {
                self.escape(operands, kinds);
                let void = self.made_of(Kinds::VOID);
                self.give(void);
            }
            Control::CallEscaped => self.call_escaped(),
        }
    }

    /// Notes that this state may fail, and calls the handlers that it would.
    pub(super) fn fail(&mut self, reason: Reason) {
        if self.instruction.is_safe || self.memory.intercepts(reason) {
            return;
        }
        if self.code.features.handlers && self.code.features.julia {
            self.throw_fault(reason);
        } else if self.code.features.handlers {
            let fault = self.fault(reason);
            let (fault, continuable) = (self.made(fault), self.made_of(Kinds::FALSE));
            self.signal([fault, fault, continuable], false);
        } else {
            let fault = self.tables.faults.intern(Fault { state: self.id, reason });
            self.tables.faults.leave_uncaught(fault);
        }
    }

    pub(super) fn handler(&mut self) -> Operand {
        if self.code.catches[self.state.point].is_some() {
            let (_, frame) = self.tables.object(Object::Frame { state: self.id, resumes: true });
            self.made(frame)
        } else if self.code.features.handlers {
            self.held_at(self.tables.states.handler(self.state.kont))
        } else {
            self.made_of(Kinds::FALSE)
        }
    }

    fn fault(&mut self, reason: Reason) -> Value {
        let fault = self.tables.faults.intern(Fault { state: self.id, reason });
        self.tables.object(Object::Fault(fault)).1
    }

    /// Calls the current handler with what is raised, where it came from, and whether the handler may return.
    fn signal(&mut self, arguments @ [payload, origin, _]: [Operand; 3], resumes: bool) {
        let handler = self.handler();
        let (handler, origin) = (self.value(handler), self.value(origin));
        let handlers = self.tables.values.objects(handler, Group::Closure);
        for origin in self.tables.values.objects(origin, Group::Control) {
            let Object::Fault(fault) = self.tables.objects.get(origin) else { continue };
            let fate = self.tables.faults.fate(fault);
            fate.handled |= !handlers.is_empty();
            fate.payload.get_or_insert(payload);
            if self.tables.values.may_be(handler, Kinds::FALSE) {
                self.tables.faults.leave_uncaught(fault);
            }
        }
        // Only the library installs handlers, and each of them takes these three arguments.
        for handler in handlers {
            if let Object::Closure { function, .. } = self.tables.objects.get(handler) {
                let clause = self.code.functions[function].clauses[0];
                self.enter(handler, clause, Arguments::exactly(&arguments), Link { handler: None, resumes });
            }
        }
    }
}
