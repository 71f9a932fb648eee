//! Calls, the primitives that move control, and the delivery of failures to the program's handler.
//!
//! Everything here is in tail position: a caller that wants the result has pushed its frame already.

use super::Observer;
use super::call::Call;
use super::fault::{Answer, Category, Complaint, Fault, Upset};
use super::heap::ClosureId;
use super::interpreter::Interpreter;
use super::meanings::Entry;
use super::print::Style;
use super::records;
use super::value::Value;
use crate::ir::{Code, FunctionId, Kinds};
use crate::primitives::{Control, Failure, Meaning, Primitive};
use crate::source::MAX_SOURCE_BYTES;

/// What a primitive without a shortcut counts for towards the next question to the host. Some take long.
const PRIMITIVE_WORK: u32 = 8;

/// What is left to do of a call.
enum Next {
    Return(Value),
    /// Call this, with [`Interpreter::arguments`].
    Call(Value),
}

impl<'h, O: Observer> Interpreter<'h, O> {
    /// Calls `callee` with [`Self::arguments`].
    #[inline(always)]
    pub fn apply(&mut self, mut callee: Value, code: &Code) -> Answer<()> {
        loop {
            let (function, closure) = match callee {
                Value::Closure(closure) => (self.heap[closure].function, Some(closure)),
                Value::Library { function, .. } => (function, None),
                _ => match self.apply_built_in(callee, code)? {
                    Next::Return(value) => return self.return_value(value, code),
                    Next::Call(next) => {
                        callee = next;
                        continue;
                    }
                },
            };
            return self.enter(function, closure, code);
        }
    }

    #[inline(always)]
    pub fn enter(&mut self, id: FunctionId, closure: Option<ClosureId>, code: &Code) -> Answer<()> {
        let function = &code.functions[id];
        let Some(clause) = function.clauses.iter().find(|clause| clause.accepts(self.arguments.len())) else {
            return Err(wrong_arity(id, self.arguments.len(), code));
        };
        if clause.variadic {
            let rest = self.heap.list(&self.arguments[clause.required..], Value::Null);
            self.arguments.truncate(clause.required);
            self.arguments.push(rest);
        }
        self.stack.reuse(closure, function.slots);
        self.enter_block(clause.block, code)
    }

    /// Remembers the current instruction as the place for failures, if the user wrote it.
    #[inline]
    pub fn note_call(&mut self, code: &Code) {
        if self.is_in_program(code) {
            self.stack.current.user_call = self.stack.current.point;
        }
    }

    /// Whether the current instruction is neither the library's nor made by `eval`.
    #[inline]
    fn is_in_program(&self, code: &Code) -> bool {
        let point = self.stack.current.point;
        point < self.first_evaluated && !code.function_at(point).in_library
    }

    /// The result of a primitive on [`Self::arguments`], unless it is one that moves control.
    #[inline(never)]
    pub fn compute(&mut self, entry: &Entry, code: &Code) -> Answer<Option<Value>> {
        self.tick(PRIMITIVE_WORK)?;
        if let (Meaning::Close, &[Value::Port(port)]) = (entry.row.meaning, &self.arguments[..]) {
            let is_in_program = self.is_in_program(code);
            self.heap[port].closed_by_program |= is_in_program;
        }
        let mut call = self.call(entry.row, code);
        call.check()?;
        entry.meaning.map(|meaning| meaning(&mut call)).transpose()
    }

    /// Raises a failure of the current instruction as an exception.
    pub fn deliver(&mut self, complaint: Complaint, code: &Code) -> Answer<()> {
        self.note_call(code);
        let Complaint { failure, category, problem, culprit } = complaint;
        let message = match culprit {
            Some(culprit) => format!("{problem} {}", self.heap.brief(culprit, code)),
            None => problem,
        };
        let is_closed = |value: &Value| matches!(*value, Value::Port(port) if self.heap[port].closed_by_program);
        if matches!(category, Category::Port) && !code.features.julia && !self.arguments.iter().any(is_closed) {
            self.observer.broke_premise(self.stack.current.user_call);
        }
        let fault = self.fault(failure, category, message);
        if code.features.julia {
            return self.throw_fault(fault, code);
        }
        self.arguments = vec![fault, fault, Value::FALSE];
        self.apply(self.handler()?, code)
    }

    #[inline(never)]
    fn apply_built_in(&mut self, callee: Value, code: &Code) -> Answer<Next> {
        self.tick(1)?;
        match callee {
            Value::Primitive(primitive) => {
                let entry = &self.primitives[primitive];
                match (self.compute(entry, code)?, entry.row.meaning) {
                    (None, Meaning::Control(control)) => self.control(control, code),
                    (result, _) => Ok(Next::Return(result.unwrap_or(Value::Void))),
                }
            }
            Value::RecordProcedure(procedure, generation) => {
                let procedure = &code.record_procedures[procedure];
                records::call(procedure, generation, &self.arguments, &mut self.heap, code).map(Next::Return)
            }
            Value::Continuation(continuation) => {
                self.stack.reinstate(continuation);
                Ok(Next::Return(self.heap.values(&self.arguments)))
            }
            _ => Err(Upset::fails(Failure::NotCallable, "a call needs a procedure, but got".into(), Some(callee))),
        }
    }

    fn control(&mut self, control: Control, code: &Code) -> Answer<Next> {
        Ok(match control {
            Control::Apply => {
                let (callee, list) = (self.arguments.remove(0), self.arguments.pop());
                let is_callable = self.heap.kind(callee) == Kinds::PROCEDURE;
                if is_callable && !list.is_some_and(|list| self.heap.walk(list, |item| self.arguments.push(item))) {
                    return Err(Upset::fails(Failure::Type, "apply needs a proper list last, but got".into(), list));
                }
                Next::Call(callee)
            }
            Control::ApplyValues => {
                let callee = self.arguments.remove(0);
                if let Value::Values(values) = self.arguments[0] {
                    self.arguments.clone_from(&self.heap[values]);
                }
                Next::Call(callee)
            }
            Control::Continuation => Next::Return(Value::Continuation(self.stack.capture(&mut self.heap))),
            Control::Handler => Next::Return(self.stack.current.handler),
            Control::WithHandler => {
                let thunk = self.arguments[1];
                self.stack.current.handler = self.arguments[0];
                self.arguments.clear();
                Next::Call(thunk)
            }
            Control::Fault => Next::Return(self.fault(Failure::Raise, Category::Other, String::new())),
            Control::Signal => Next::Call(self.handler()?),
            Control::Eval => {
                let text = self.heap.print_with(
                    self.arguments[0],
                    code,
                    Style::Write,
                    MAX_SOURCE_BYTES,
                    Some(&mut self.stash),
                );
                return Err(Box::new(Upset::Eval(text)));
            }
            Control::Escape(_) | Control::CallEscaped => Next::Return(Value::Void),
        })
    }

    fn call<'a>(&'a mut self, row: &'static Primitive, code: &'a Code) -> Call<'a, 'h> {
        Call { row, arguments: &self.arguments, heap: &mut self.heap, world: &mut self.world, code }
    }

    pub fn fault(&mut self, failure: Failure, category: Category, message: String) -> Value {
        Value::Fault(self.heap.allocate(Fault { failure, category, message, at: self.stack.current.user_call }))
    }

    /// The handler for the object and the fault that [`Self::arguments`] begins with.
    fn handler(&self) -> Answer {
        match self.stack.current.handler {
            Value::Boolean(false) => {
                Err(Box::new(Upset::Uncaught { object: self.arguments[0], fault: self.arguments[1] }))
            }
            handler => Ok(handler),
        }
    }
}

#[cold]
fn wrong_arity(function: FunctionId, given: usize, code: &Code) -> Box<Upset> {
    let name = code.function_name(function);
    match code.functions[function].clauses[..] {
        [clause] => Upset::arity(&name, clause.required, (!clause.variadic).then_some(clause.required), given),
        _ => {
            let plural = if given == 1 { "" } else { "s" };
            Upset::fails(Failure::Arity, format!("no clause of {name} takes {given} argument{plural}"), None)
        }
    }
}
