//! Calls and returns.
//!
//! A caller leaves a frame at the callee's continuation address, and the callee's exit resumes each frame there. A tail
//! call leaves a frame too, which passes the result on to its own exit: so a function has the same states however it
//! is reached.

use smallvec::SmallVec;

use super::allocation::Entry;
use super::{Memory, Step};
use crate::domain::{Group, ObjectId, ObjectSet, Value};
use crate::ir::{self, Clause, Destination, FunctionId, Kinds, Op};
use crate::machine::address::Addr;
use crate::machine::fault::Reason;
use crate::machine::object::Object;
use crate::machine::settings::Kont;
use crate::machine::state::{Activation, ContextId, Env, EnvId, KontId, State, StateId};
use crate::machine::store::{Operand, Source};
use crate::machine::tables::Sieve;

#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    pub operands: &'a [Operand],
    /// The last operand stands for one or more.
    pub repeats: bool,
    /// They come from a list that `apply` has spread.
    pub spread: bool,
}

/// How a callee is tied to the state that calls it.
#[derive(Clone, Copy)]
pub struct Link {
    /// The exception handler that it runs under, if not the caller's.
    pub handler: Option<Operand>,
    pub resumes: bool,
}

/// Where a result goes, and the state that goes on with it.
pub struct Landing {
    pub address: Option<Addr>,
    waiting: StateId,
    from: State,
    /// `None` if the function returns.
    env: Option<Env>,
}

impl<'a> Arguments<'a> {
    pub fn exactly(operands: &'a [Operand]) -> Self {
        Self { operands, repeats: false, spread: false }
    }
}

impl Link {
    pub const PLAIN: Self = Self { handler: None, resumes: true };
}

impl<M: Memory> Step<'_, M> {
    pub(super) fn application(&mut self, callee: ir::Operand, arguments: &[ir::Operand]) {
        let operands: SmallVec<[Operand; 6]> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        let arguments = Arguments::exactly(&operands);
        if let Some(primitive) = self.code.primitive(callee.atom) {
            return self.primitive(primitive, arguments);
        }
        let is_unknown_name = callee.atom.var().and_then(|var| self.code.vars[var].binder).is_some_and(|binder| {
            let binder = self.code.binders[binder];
            !binder.reported && binder.scope.is_none() && !self.code.sources.in_library(binder.span)
        });
        let callee = self.operand(callee);
        let value = if is_unknown_name { self.value(callee) } else { self.callable(callee) };
        // What links a closure to this call stays in force, unless it depends on what the arguments hold.
        let closures = match callee.source {
            Source::Address(address) if !self.depends_on_arguments(value, operands.len()) => {
                self.memory.read_news(self.tables, address).objects(self.tables, Group::Closure)
            }
            _ => self.tables.values.object_set(value, Group::Closure),
        };
        self.call_each(value, closures, arguments, Link::PLAIN);
    }

    pub(super) fn call(&mut self, callee: Operand, arguments: Arguments, link: Link) {
        let value = self.callable(callee);
        self.call_each(value, self.tables.values.object_set(value, Group::Closure), arguments, link);
    }

    /// The value of an operand that ought to be a procedure.
    pub(super) fn callable(&mut self, callee: Operand) -> Value {
        let value = self.value(callee);
        if self.tables.values.may_be(value, !Kinds::PROCEDURE) {
            self.fail(Reason::NotCallable { culprit: callee });
        }
        value
    }

    /// The procedures in a value, other than unknown ones.
    pub(super) fn procedures(&self, value: Value) -> SmallVec<[ObjectId; 8]> {
        let mut procedures = self.tables.values.objects(value, Group::Closure);
        procedures.extend(self.tables.values.objects(value, Group::Operator));
        procedures
    }

    pub(super) fn call_object(&mut self, callee: ObjectId, arguments: Arguments, link: Link) {
        let (count, repeats) = (arguments.operands.len(), arguments.repeats);
        match self.tables.objects.get(callee) {
            Object::Closure { function, .. } => {
                let fits = |clause: &&Clause| clause.accepts(count) && (clause.variadic || !repeats);
                if let Some(&clause) = self.code.functions[function].clauses.iter().find(fits) {
                    return self.enter(callee, clause, arguments, link);
                }
            }
            Object::Primitive(primitive) => return self.primitive(primitive, arguments),
            Object::RecordProcedure(procedure) if self.code.record_procedures[procedure].role.arity() == count => {
                return self.record_procedure(procedure, arguments.operands);
            }
            Object::Continuation(kont) if count == 1 => return self.throw(kont, arguments.operands[0]),
            _ => {}
        }
        self.fail_arity(callee, arguments);
    }

    pub(super) fn fail_arity(&mut self, callee: ObjectId, arguments: Arguments) {
        self.fail(Reason::Arity { callee, given: arguments.operands.len() as u32, or_more: arguments.repeats });
    }

    pub(super) fn enter(&mut self, closure: ObjectId, clause: Clause, arguments: Arguments, link: Link) {
        let Object::Closure { function, env: captured, context } = self.tables.objects.get(closure) else { return };
        let mut operands = SmallVec::<[Operand; 6]>::from_slice(&arguments.operands[..clause.required]);
        if clause.variadic {
            operands.push(self.list(arguments, clause.required));
        }
        let entries = self.entries((function, captured, context), &operands);
        self.activate((function, captured), clause, &operands, entries, link);
    }

    /// Starts a clause in each of some contexts, with an operand for each parameter of its block.
    pub(super) fn activate(
        &mut self,
        (function, captured): (FunctionId, EnvId),
        clause: Clause,
        operands: &[Operand],
        entries: SmallVec<[Entry; 1]>,
        link: Link,
    ) {
        let block = &self.code.blocks[clause.block];
        self.tables.states.progress[self.id].passed |= link.resumes;
        let (_, frame) = self.tables.object(Object::Frame { state: self.id, resumes: link.resumes });
        for entry in entries {
            let mut env = self.tables.states.env(captured).clone();
            let bind = |&parameter: &_| self.bind(&mut env, parameter, entry.context);
            let parameters: SmallVec<[Addr; 6]> = block.parameters.iter().map(bind).collect();
            let env = self.tables.states.intern_env_at(self.code, block.start, env);
            let activation = Activation {
                function,
                entry: (self.policy.kont != Kont::Mono).then_some((block.start, env, entry.context)),
                caller: (self.policy.kont == Kont::Aac).then(|| self.state.configuration()),
            };
            let kont = self.tables.states.intern_kont(activation, &mut self.tables.addresses);
            // The frame goes first, so that a depth-first solver looks at the callee's body before its exit.
            self.join(self.tables.states.frames(kont), frame);
            if self.code.features.handlers {
                let handler = link.handler.unwrap_or_else(|| self.handler());
                self.copy(handler, self.tables.states.handler(kont));
            }
            if self.code.methods.has_worlds() {
                self.pass_world(kont);
            }
            for (index, (&operand, parameter)) in operands.iter().zip(parameters).enumerate() {
                let sieve = entry.sieves.get(index).copied().unwrap_or(Sieve::All);
                self.memory.copy(self.tables, operand, parameter, sieve);
            }
            let callee = self.tables.states.intern(State { point: block.start, env, context: entry.context, kont });
            self.memory.goto(callee);
        }
    }

    pub(super) fn exit(&mut self) {
        let result = self.tables.states.result(self.state.kont, self.state.context, &mut self.tables.addresses);
        let frames = self.memory.read_news(self.tables, self.tables.states.frames(self.state.kont));
        let frames = frames.objects(self.tables, Group::Control);
        for frame in self.tables.values.members(frames) {
            if let Object::Frame { state: waiting, resumes: true } = self.tables.objects.get(frame) {
                let context = self.resuming_context(self.tables.states.all[waiting]);
                let landing = self.landing_of(waiting, context);
                self.land(self.held_at(result), landing);
            }
        }
    }

    /// Returns `value` from an activation.
    pub(super) fn throw(&mut self, kont: KontId, value: Operand) {
        self.tables.states.progress[self.id].passed = true;
        let result = self.tables.states.result(kont, self.state.context, &mut self.tables.addresses);
        self.copy(value, result);
        self.goto_exit(kont, self.state.context);
    }

    /// Makes `value` the result of this instruction, and goes on.
    pub(super) fn give(&mut self, value: Operand) {
        let landing = self.landing();
        self.land(value, landing);
    }

    pub(super) fn landing(&mut self) -> Landing {
        self.tables.states.progress[self.id].passed = true;
        let returns = !self.instruction.op.falls_through();
        let context = if returns { self.leaving_context() } else { self.state.context };
        self.landing_of(self.id, context)
    }

    pub(super) fn arrive(&mut self, landing: Landing) {
        self.tables.states.progress[landing.waiting].returned = true;
        match landing.env {
            Some(env) => self.fall_through(landing.from, env),
            None => self.goto_exit(landing.from.kont, landing.from.context),
        }
    }

    fn land(&mut self, value: Operand, landing: Landing) {
        if let Some(address) = landing.address {
            self.copy(value, address);
        }
        self.arrive(landing);
    }

    fn landing_of(&mut self, waiting: StateId, context: ContextId) -> Landing {
        let from = State { context, ..self.tables.states.all[waiting] };
        let mut env = self.tables.states.env(from.env).clone();
        let (address, env) = match self.code.instructions[from.point].op {
            Op::Call { result: Destination::Var(place), .. } => (Some(self.write(&mut env, place, context)), Some(env)),
            Op::Call { result: Destination::Discard, .. } => (None, Some(env)),
            _ => (Some(self.tables.states.result(from.kont, context, &mut self.tables.addresses)), None),
        };
        Landing { address, waiting, from, env }
    }

    fn goto_exit(&mut self, kont: KontId, context: ContextId) {
        let point = self.code.functions[self.tables.states.function(kont)].exit;
        let exit = self.tables.states.intern(State { point, env: EnvId::EMPTY, context, kont });
        self.memory.goto(exit);
    }

    fn call_each(&mut self, callee: Value, closures: ObjectSet, arguments: Arguments, link: Link) {
        if self.tables.values.vague(callee).contains(Kinds::PROCEDURE) {
            self.call_unknown(arguments.operands, link);
        }
        let values = &self.tables.values;
        for object in values.objects(callee, Group::Operator).into_iter().chain(values.members(closures)) {
            self.call_object(object, arguments, link);
        }
    }

    fn depends_on_arguments(&self, callee: Value, arguments: usize) -> bool {
        let splits =
            |object| matches!(object, Object::Closure { function, .. } if self.splits_any(function, arguments + 1));
        !self.policy.monovariant && self.tables.objects_in(callee, Group::Closure).any(splits)
    }
}
