//! The transition relation, written once for every solver.
//!
//! A [`Step`] runs one state against a [`Memory`]. Running a state again does no harm, and never gives less when the
//! store holds more. What a solver remembers between runs is its own affair.

mod allocation;
mod call;
mod constant;
mod control;
mod heap;
mod julia;
mod numeric;
mod parts;
mod primitive;
mod spread;
mod unknown;

pub use parts::Part;

pub(crate) use julia::MAX_ELEMENTS;

use super::address::Addr;
use super::fault::Reason;
use super::object::{Field, Object};
use super::settings::Kont;
use super::state::{ContextId, Env, State, StateId};
use super::store::{Operand, Source};
use super::tables::{Sieve, Tables};
use crate::alloc::{Allocator, ClassOf, Slot};
use crate::domain::{Group, ObjectSet, Value};
use crate::ir::{
    self, Atom, Code, Filter, FunctionId, Instruction, Kinds, Narrowing, Op, Point, Target, Undefined, Var,
};
use crate::source::Span;

/// What a solver lets a state do. Writes are visible to the reads that follow them, and a state that has read an
/// address is run again if the solver needs that to see it grow.
pub trait Memory {
    fn read(&mut self, tables: &mut Tables, address: Addr) -> Value;

    /// Reads an address, and says how much of it this state has dealt with, if the solver remembers that.
    fn read_news(&mut self, tables: &mut Tables, address: Addr) -> News {
        News { all: self.read(tables, address), seen: Value::NOTHING }
    }

    /// Adds a value that the expression at `made` gives.
    fn join(&mut self, tables: &mut Tables, to: Addr, value: Value, made: Span);

    /// Adds part of what a constant holds before the program starts.
    fn seed(&mut self, tables: &mut Tables, to: Addr, value: Value, made: Span) {
        self.join(tables, to, value, made);
    }

    fn flow(&mut self, tables: &mut Tables, from: Addr, to: Addr, sieve: Sieve);

    /// Lets one field of each of the objects flow to an address.
    fn load(&mut self, tables: &mut Tables, objects: Value, field: Field, to: Addr) {
        for from in tables.fields(objects, field) {
            self.flow(tables, from, to, Sieve::All);
        }
    }

    /// Lets a value flow to one field of each of the objects.
    fn store(&mut self, tables: &mut Tables, from: Operand, objects: Value, field: Field) {
        for to in tables.fields(objects, field) {
            self.copy(tables, from, to, Sieve::All);
        }
    }

    fn goto(&mut self, state: StateId);

    /// Whether it takes note of a failure itself, so that no handler is called and no fault is kept.
    fn intercepts(&mut self, _reason: Reason) -> bool {
        false
    }

    fn copy(&mut self, tables: &mut Tables, from: Operand, to: Addr, sieve: Sieve) {
        match from.source {
            Source::Class(address, ty) if sieve == Sieve::All => {
                self.flow(tables, address, to, Sieve::Class(ClassOf::Type(ty)))
            }
            Source::Address(address) | Source::Class(address, _) => self.flow(tables, address, to, sieve),
            Source::Value(value) => {
                let value = tables.sift(value, sieve);
                self.join(tables, to, value, from.span);
            }
        }
    }
}

/// What an address holds, and what it held when a state last asked.
#[derive(Clone, Copy)]
pub struct News {
    pub all: Value,
    pub seen: Value,
}

impl News {
    fn objects(self, tables: &mut Tables, group: Group) -> ObjectSet {
        tables.values.new_objects(self.all, self.seen, group)
    }
}

/// The choices that plug into the semantics.
#[derive(Clone, Copy)]
pub struct Policy<'a> {
    pub allocator: &'a dyn Allocator,
    /// The allocator always answers with the root context, so it need not be asked.
    pub monovariant: bool,
    pub kont: Kont,
}

/// One run of one state.
pub struct Step<'a, M> {
    code: &'a Code,
    policy: Policy<'a>,
    tables: &'a mut Tables,
    memory: &'a mut M,
    id: StateId,
    state: State,
    instruction: &'a Instruction,
}

impl<'a, M: Memory> Step<'a, M> {
    pub fn run(code: &'a Code, policy: Policy<'a>, tables: &'a mut Tables, memory: &'a mut M, id: StateId) {
        Self::new(code, policy, tables, memory, id).execute();
    }

    #[inline]
    pub fn new(code: &'a Code, policy: Policy<'a>, tables: &'a mut Tables, memory: &'a mut M, id: StateId) -> Self {
        let state = tables.states.all[id];
        Self { code, policy, tables, memory, id, state, instruction: &code.instructions[state.point] }
    }

    fn execute(&mut self) {
        match &self.instruction.op {
            Op::Bind { var, value } => {
                let (value, mut env) = (self.operand(*value), self.env());
                let address = self.bind(&mut env, *var, self.state.context);
                self.copy(value, address);
                self.fall_through(self.state, env);
            }
            Op::Assign { place, value } => {
                let (value, mut env) = (self.operand(*value), self.env());
                let address = self.write(&mut env, *place, self.state.context);
                self.copy(value, address);
                self.fall_through(self.state, env);
            }
            Op::Declare { cells } => {
                let mut env = self.env();
                for &cell in cells {
                    self.bind(&mut env, cell, self.state.context);
                }
                self.fall_through(self.state, env);
            }
            Op::Check { var, source, undefined } => self.check(*var, *source, *undefined),
            Op::Closure { place, function, captures } => self.close_over(*place, *function, captures),
            Op::Call { callee, arguments, .. } if self.code.features.julia => {
                self.julia_application(*callee, arguments)
            }
            Op::Call { callee, arguments, .. } => self.application(*callee, arguments),
            Op::Branch { test, when, target } => self.branch(*test, *when, target),
            Op::Jump { target } => self.jump(target),
            Op::Return { value } => {
                let value = self.operand(*value);
                self.give(value);
            }
            Op::Exit => self.exit(),
        }
    }

    fn check(&mut self, var: Var, source: Atom, undefined: Undefined) {
        let span = self.instruction.span;
        let defined = self.operand(ir::Operand { atom: source, span });
        let (otherwise, may_be_defined) = match undefined {
            Undefined::Fails => {
                self.fail(Reason::TooEarly);
                if self.value(defined).is_nothing() {
                    return;
                }
                (Value::NOTHING, true)
            }
            Undefined::Standard { procedure, always } => (self.constant(procedure, span), !always),
            Undefined::Missing => (self.tables.values.of_kinds(Kinds::ANY), true),
            Undefined::Unknown => {
                self.fail(Reason::UnknownName);
                (self.tables.values.of_kinds(Kinds::ANY), true)
            }
        };
        let mut env = self.env();
        let address = self.bind_view(&mut env, var, defined);
        self.join(address, otherwise);
        if may_be_defined {
            self.copy(defined, address);
        }
        self.tables.states.progress[self.id].passed = true;
        self.fall_through(self.state, env);
    }

    fn close_over(&mut self, place: Atom, function: FunctionId, captures: &[Atom]) {
        let mut env = self.env();
        // The place comes first, so that a closure can capture itself.
        let address = self.write(&mut env, place, self.state.context);
        let mut captured = Env::default();
        for (&var, &atom) in self.code.functions[function].captures.iter().zip(captures) {
            if let Some(address) = self.tables.address(&env, atom) {
                captured.bind(var, address);
            }
        }
        let context = self.context_for(Slot::Closure);
        let closure = Object::Closure { function, env: self.tables.states.intern_env(captured), context };
        let (_, value) = self.tables.object(closure);
        self.join(address, value);
        self.fall_through(self.state, env);
    }

    /// The side that falls through comes last, so that a depth-first solver takes it first.
    fn branch(&mut self, test: ir::Operand, when: bool, target: &Target) {
        let test = self.operand(test);
        let test = if self.code.features.julia { self.boolean(test) } else { self.value(test) };
        let jumps_on = if when { !Kinds::FALSE } else { Kinds::FALSE };
        if self.tables.values.may_be(test, jumps_on) {
            self.jump(target);
        }
        if self.tables.values.may_be(test, !jumps_on) {
            self.fall_through(self.state, self.env());
        }
    }

    fn jump(&mut self, target: &Target) {
        let block = &self.code.blocks[target.block];
        let mut before = self.env();
        self.narrow(&mut before, &target.narrowings);
        let context = if block.loop_form.is_some() { self.repeated_context() } else { self.state.context };
        let mut env = before.clone();
        for (&parameter, &argument) in block.parameters.iter().zip(&target.arguments) {
            let argument = self.operand_in(&before, argument);
            let address = if self.code.vars[parameter].narrowed {
                self.bind_view(&mut env, parameter, argument)
            } else {
                self.bind(&mut env, parameter, context)
            };
            self.copy(argument, address);
        }
        self.goto(block.start, env, State { context, ..self.state });
    }

    /// Goes on to the instruction after that of `from`, in its context and activation.
    fn fall_through(&mut self, from: State, mut env: Env) {
        self.narrow(&mut env, &self.code.instructions[from.point].narrowings);
        self.goto(from.point.next(), env, from);
    }

    fn narrow(&mut self, env: &mut Env, narrowings: &[Narrowing]) {
        for narrowing in narrowings {
            let source = self.operand_in(env, ir::Operand { atom: narrowing.source, span: self.instruction.span });
            let address = self.bind_view(env, narrowing.var, source);
            let sieve = match narrowing.filter {
                Filter::Compares(id) => self.comparison_sieve(env, self.code.comparisons[id]),
                filter => Sieve::Test(filter),
            };
            self.memory.copy(self.tables, source, address, sieve);
        }
    }

    /// Goes to `point`, in the context and activation of `like`.
    fn goto(&mut self, point: Point, env: Env, like: State) {
        let env = self.tables.states.intern_env_at(self.code, point, env);
        let state = self.tables.states.intern(State { point, env, ..like });
        self.memory.goto(state);
    }

    fn env(&self) -> Env {
        self.tables.states.env(self.state.env).clone()
    }

    #[inline]
    fn operand(&mut self, operand: ir::Operand) -> Operand {
        let address = self.tables.address(self.tables.states.env(self.state.env), operand.atom);
        self.operand_at(address, operand)
    }

    fn operand_in(&mut self, env: &Env, operand: ir::Operand) -> Operand {
        self.operand_at(self.tables.address(env, operand.atom), operand)
    }

    #[inline]
    fn operand_at(&mut self, address: Option<Addr>, ir::Operand { atom, span }: ir::Operand) -> Operand {
        let source = match (address, atom) {
            (Some(address), _) => Source::Address(address),
            (None, Atom::Constant(constant)) => Source::Value(self.constant(constant, span)),
            (None, _) => unreachable!("every variable has an address"),
        };
        Operand { source, span }
    }

    /// An operand that this instruction has worked out.
    fn made(&self, value: Value) -> Operand {
        Operand { source: Source::Value(value), span: self.instruction.span }
    }

    fn made_of(&mut self, kinds: Kinds) -> Operand {
        let value = self.tables.values.of_kinds(kinds);
        self.made(value)
    }

    fn held_at(&self, address: Addr) -> Operand {
        Operand { source: Source::Address(address), span: self.instruction.span }
    }

    #[inline]
    fn value(&mut self, operand: Operand) -> Value {
        match operand.source {
            Source::Address(address) => self.memory.read(self.tables, address),
            Source::Class(address, ty) => {
                let all = self.memory.read(self.tables, address);
                self.tables.of_class(all, ty)
            }
            Source::Value(value) => value,
        }
    }

    fn join(&mut self, to: Addr, value: Value) {
        self.memory.join(self.tables, to, value, self.instruction.span);
    }

    fn copy(&mut self, from: Operand, to: Addr) {
        self.memory.copy(self.tables, from, to, Sieve::All);
    }

    fn in_root(&self) -> bool {
        self.policy.monovariant && self.state.context == ContextId::ROOT
    }
}
