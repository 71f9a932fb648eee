//! Julia's exceptions.
//!
//! An activation's handlers are the frames, of its callers or theirs, that wait inside a `try`. An exception goes straight
//! to the catch block of each, and is uncaught where the root's `false` is among them.

use super::Argument;
use crate::domain::{Group, Value};
use crate::ir::Kinds;
use crate::machine::fault::{Fault, FaultId, Reason};
use crate::machine::object::{Object, Shape};
use crate::machine::semantics::{Memory, Step};
use crate::machine::state::{ContextId, StateId};
use crate::machine::store::Operand;
use crate::primitives::Misuse;
use crate::types::{Truth, TypeId};

impl<M: Memory> Step<'_, M> {
    /// What unknown code throws is no alarm, since an assumption covers it.
    pub(super) fn throw_exception(&mut self, exception: Argument) {
        if self.code.unknown_code == Some(self.instruction.function) {
            return self.unwind(exception.operand, None);
        }
        for class in self.split_by_type(exception) {
            let fault = self.tables.faults.intern(Fault { state: self.id, reason: Reason::Thrown(class.ty) });
            self.tables.faults.fate(fault).payload.get_or_insert(class.operand);
            self.unwind(class.operand, Some(fault));
        }
    }

    /// Only those origins go on whose exceptions have got this far.
    pub(super) fn rethrow(&mut self, exception: Argument, origin: Argument) {
        let origins = self.value(origin.operand);
        let fault = |object| if let Object::Fault(fault) = object { Some(fault) } else { None };
        let faults: Vec<_> = self.tables.objects_in(origins, Group::Control).filter_map(fault).collect();
        for class in self.split_by_type(exception) {
            self.unwind(class.operand, None);
            for &fault in &faults {
                if self.code.types.equal(self.tables.faults.get(fault).reason.exception(), class.ty) != Truth::No {
                    self.unwind(class.operand, Some(fault));
                }
            }
        }
    }

    /// Throws the exception for a failure that the machine has found.
    pub(in crate::machine::semantics) fn throw_fault(&mut self, reason: Reason) {
        let (shape, site) =
            (Shape::Instance { ty: reason.exception(), fields: 1 }, self.code.functions[self.code.entries[0]].exit);
        let (message, exception) = self.tables.object(Object::Data { shape, site, part: 0, context: ContextId::ROOT });
        let text = self.tables.values.of_kinds(Kinds::STRING);
        self.join(message, text);
        let fault = self.tables.faults.intern(Fault { state: self.id, reason });
        self.unwind(self.made(exception), Some(fault));
    }

    /// The part of a branch's test that is a boolean.
    pub(in crate::machine::semantics) fn boolean(&mut self, test: Operand) -> Value {
        let value = self.value(test);
        if !Kinds::BOOLEAN.contains(self.tables.values.kinds(value)) {
            for actual in self.tables.known_types(value).into_iter().filter(|&ty| ty != TypeId::BOOL) {
                self.misuse(Misuse::NotBoolean { actual }, test.into());
            }
        }
        let boolean = self.tables.values.restrict(value, Kinds::BOOLEAN);
        self.tables.states.progress[self.id].passed |= !boolean.is_nothing();
        boolean
    }

    fn unwind(&mut self, exception: Operand, fault: Option<FaultId>) {
        let handlers = self.handler();
        let handlers = self.value(handlers);
        let frames: Vec<_> = self.tables.objects_in(handlers, Group::Control).collect();
        let origin = match fault {
            Some(fault) => {
                self.tables.faults.fate(fault).handled |= !frames.is_empty();
                if self.tables.values.may_be(handlers, Kinds::FALSE) {
                    self.tables.faults.leave_uncaught(fault);
                }
                self.tables.object(Object::Fault(fault)).1
            }
            None => self.tables.values.of_kinds(Kinds::VOID),
        };
        for frame in frames {
            if let Object::Frame { state, .. } = frame {
                self.catch(state, [exception, self.made(origin)]);
            }
        }
    }

    fn catch(&mut self, waiting: StateId, arguments: [Operand; 2]) {
        let from = self.tables.states.all[waiting];
        let Some(block) = self.code.catches[from.point].expand().map(|block| &self.code.blocks[block]) else { return };
        let mut env = self.tables.states.env(from.env).clone();
        for (&parameter, argument) in block.parameters.iter().zip(arguments) {
            let address = self.bind(&mut env, parameter, from.context);
            self.copy(argument, address);
        }
        self.goto(block.start, env, from);
    }
}
