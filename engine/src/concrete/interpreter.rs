//! The interpreter's loop: instructions, variables and jumps.
//!
//! Every cycle of control passes through [`Interpreter::enter_block`], which is the one safe point: there the stack,
//! the globals, the constants and the current ports hold all that is live.

use std::convert::Infallible;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::Observer;
use super::call::World;
use super::constants::{Stash, materialize};
use super::fault::{Answer, Upset};
use super::heap::Heap;
use super::host::Host;
use super::julia::LastDispatch;
use super::meanings::{Entry, TABLE};
use super::scene::Scene;
use super::stack::Stack;
use super::value::{Closure, Value};
use crate::ir::{
    self, Atom, BlockId, Code, ConstantId, Destination, Instruction, Narrowing, Op, Operand, Point, PrimitiveId,
    Storage, Target, Undefined, Var,
};
use crate::primitives::Failure;

/// How many blocks are entered between questions to the host.
const POLL_INTERVAL: u32 = 4096;

pub(super) struct Interpreter<'h, O> {
    pub heap: Heap,
    pub world: World<'h>,
    pub stack: Stack,
    /// The arguments of the call or the jump that is under way.
    pub arguments: Vec<Value>,
    pub observer: &'h mut O,
    pub primitives: &'static PrimaryMap<PrimitiveId, Entry>,
    /// Where the code that `eval` makes begins.
    pub first_evaluated: Point,
    pub stash: Stash,
    /// Which of a Julia program's methods are defined by now.
    pub method_world: ir::World,
    pub last_dispatch: LastDispatch,
    /// How many variables the code had when it was last loaded.
    vars_loaded: usize,
    globals: SecondaryMap<Var, Value>,
    constants: PrimaryMap<ConstantId, Value>,
    until_poll: u32,
}

impl<'h, O: Observer> Interpreter<'h, O> {
    pub fn new(code: &Code, host: &'h mut dyn Host, observer: &'h mut O) -> Self {
        let mut heap = Heap::default();
        Self {
            world: World::new(host, &mut heap),
            heap,
            stack: Stack::new(Point::new(0)),
            arguments: Vec::new(),
            observer,
            primitives: &TABLE,
            first_evaluated: code.instructions.next_key(),
            stash: Stash::default(),
            method_world: ir::World::default(),
            last_dispatch: LastDispatch::default(),
            vars_loaded: code.vars.len(),
            globals: SecondaryMap::with_default(Value::Undefined),
            constants: PrimaryMap::new(),
            until_poll: POLL_INTERVAL,
        }
    }

    /// Takes in what has been added to the code since the last time.
    pub fn load(&mut self, code: &Code) {
        materialize(code, &mut self.constants, &self.stash, &mut self.heap);
        for var in (self.vars_loaded..code.vars.len()).map(Var::new) {
            if let Some(value) = code.var_name(var).and_then(|name| self.stash.get(name)) {
                self.globals[var] = value;
            }
        }
        self.vars_loaded = code.vars.len();
    }

    /// Runs from the current instruction until something upsets the run, as its end does too.
    pub fn run(&mut self, code: &Code) -> Answer<Infallible> {
        loop {
            let scene =
                Scene { heap: &self.heap, stack: &self.stack, globals: &self.globals, constants: &self.constants };
            self.observer.reached(self.stack.current.point, &scene, code);
            let instruction = &code.instructions[self.stack.current.point];
            match &instruction.op {
                Op::Call { callee, arguments, result } => {
                    let callee = self.read(callee.atom, code)?;
                    self.observer.called(self.stack.current.point, callee, &self.heap, code);
                    let value = if code.features.julia {
                        let Some(value) = self.invoke(callee, arguments, code)? else { continue };
                        Some(value)
                    } else {
                        self.call_primitive(callee, arguments, code)?
                    };
                    match (value, *result) {
                        (Some(value), Destination::Var(place)) => self.write(place, value, code),
                        (Some(_), Destination::Discard) => {}
                        (Some(value), Destination::Return) => {
                            self.return_value(value, code)?;
                            continue;
                        }
                        (None, result) => {
                            self.note_call(code);
                            if result != Destination::Return {
                                self.stack.push();
                            }
                            self.apply(callee, code)?;
                            continue;
                        }
                    }
                }
                Op::Branch { test, when, target } => {
                    let test = self.read(test.atom, code)?;
                    if code.features.julia && !matches!(test, Value::Boolean(_)) {
                        return Err(self.not_boolean(test, code));
                    }
                    if test.is_true() == *when {
                        self.jump(target, code)?;
                        continue;
                    }
                }
                Op::Jump { target } => {
                    self.jump(target, code)?;
                    continue;
                }
                Op::Return { value } => {
                    self.return_value(self.read(value.atom, code)?, code)?;
                    continue;
                }
                Op::Bind { var, value } => self.bind(*var, self.read(value.atom, code)?, code),
                Op::Assign { place, value } => self.write(*place, self.read(value.atom, code)?, code),
                Op::Declare { cells } => {
                    for &var in cells {
                        self.stack.set(code.vars[var].slot, Value::Cell(self.heap.allocate(Value::Undefined)));
                    }
                }
                Op::Check { var, source, undefined } => {
                    let value = match (self.scene().contents(*source, code), undefined) {
                        (Value::Undefined, Undefined::Standard { procedure, .. }) => self.constants[*procedure],
                        (_, Undefined::Missing) => {
                            let name = source.var().and_then(|var| code.var_name(var)).unwrap_or("this code");
                            return Err(Box::new(Upset::Missing(name.to_owned())));
                        }
                        _ => self.read(*source, code)?,
                    };
                    self.bind(*var, value, code);
                }
                Op::Closure { place, function, captures } => {
                    let captures = captures.iter().map(|&atom| self.scene().home(atom, code)).collect();
                    let closure = self.heap.allocate(Closure { function: *function, captures });
                    self.write(*place, Value::Closure(closure), code);
                }
                Op::Exit => unreachable!("no instruction leads to a function's exit"),
            }
            self.advance(instruction, code);
        }
    }

    /// Hands `value` to the frame that is waiting for it.
    #[inline]
    pub fn return_value(&mut self, value: Value, code: &Code) -> Answer<()> {
        if !self.stack.pop(&self.heap) {
            return Err(Box::new(Upset::Finished(value)));
        }
        let call = &code.instructions[self.stack.current.point];
        if let Op::Call { result: Destination::Var(place), .. } = call.op {
            self.write(place, value, code);
        }
        self.advance(call, code);
        Ok(())
    }

    /// Binds a block's parameters to [`Self::arguments`] and goes to its head.
    #[inline(always)]
    pub fn enter_block(&mut self, block: BlockId, code: &Code) -> Answer<()> {
        let block = &code.blocks[block];
        for (index, &parameter) in block.parameters.iter().enumerate() {
            self.bind(parameter, self.arguments[index], code);
        }
        self.stack.current.point = block.start;
        if self.heap.is_due() {
            self.collect();
        }
        self.tick(1)
    }

    pub fn has_value(&self, global: Var) -> bool {
        self.globals[global] != Value::Undefined
    }

    /// Counts work towards the next question to the host.
    #[inline]
    pub fn tick(&mut self, work: u32) -> Answer<()> {
        self.until_poll = self.until_poll.saturating_sub(work);
        if self.until_poll > 0 {
            return Ok(());
        }
        self.until_poll = POLL_INTERVAL;
        if self.world.host.interrupted() { Err(Box::new(Upset::Interrupted)) } else { Ok(()) }
    }

    #[cold]
    fn collect(&mut self) {
        let ports = [self.world.input, self.world.output, self.world.errors].map(Value::Port);
        let fixed = self.globals.values().chain(self.constants.values()).chain(&self.stash.0).copied().chain(ports);
        self.heap.collect(self.stack.roots().chain(fixed));
        self.observer.collected(&self.heap);
        self.until_poll = 0;
    }

    /// The result of a call that needs no frame. For any other call, it fills [`Self::arguments`].
    #[inline(always)]
    fn call_primitive(&mut self, callee: Value, operands: &[Operand], code: &Code) -> Answer<Option<Value>> {
        let Value::Primitive(primitive) = callee else {
            self.read_arguments(operands, code)?;
            return Ok(None);
        };
        let entry = &self.primitives[primitive];
        let quick = match operands {
            [a] => entry.shortcut.on_one(self.read(a.atom, code)?, &self.heap),
            [a, b] => entry.shortcut.on_two(self.read(a.atom, code)?, self.read(b.atom, code)?, &mut self.heap),
            _ => None,
        };
        if quick.is_some() {
            return Ok(quick);
        }
        self.read_arguments(operands, code)?;
        self.compute(entry, code)
    }

    #[inline(always)]
    pub fn read_arguments(&mut self, operands: &[Operand], code: &Code) -> Answer<()> {
        self.arguments.clear();
        for operand in operands {
            self.arguments.push(self.read(operand.atom, code)?);
        }
        Ok(())
    }

    #[inline(always)]
    fn jump(&mut self, target: &Target, code: &Code) -> Answer<()> {
        self.narrow(&target.narrowings, code);
        self.read_arguments(&target.arguments, code)?;
        self.enter_block(target.block, code)
    }

    #[inline(always)]
    fn advance(&mut self, instruction: &Instruction, code: &Code) {
        self.narrow(&instruction.narrowings, code);
        self.stack.current.point = self.stack.current.point.next();
    }

    #[inline(always)]
    fn narrow(&mut self, narrowings: &[Narrowing], code: &Code) {
        for narrowing in narrowings {
            let value = self.scene().contents(narrowing.source, code);
            self.stack.set(code.vars[narrowing.var].slot, value);
            self.observer.bound(narrowing.var, value, &self.heap, code);
        }
    }

    #[inline(always)]
    fn scene(&self) -> Scene<'_> {
        Scene { heap: &self.heap, stack: &self.stack, globals: &self.globals, constants: &self.constants }
    }

    #[inline(always)]
    fn read(&self, atom: Atom, code: &Code) -> Answer {
        match self.scene().contents(atom, code) {
            Value::Undefined => Err(undefined(atom, code)),
            value => Ok(value),
        }
    }

    #[inline(always)]
    fn bind(&mut self, var: Var, value: Value, code: &Code) {
        let info = &code.vars[var];
        match info.storage {
            Storage::Plain => self.stack.set(info.slot, value),
            Storage::Cell => self.stack.set(info.slot, Value::Cell(self.heap.allocate(value))),
            Storage::Global => self.globals[var] = value,
        }
        self.observer.bound(var, value, &self.heap, code);
    }

    /// Writes through to a cell or a global, and binds anything else.
    #[inline(always)]
    fn write(&mut self, place: Atom, value: Value, code: &Code) {
        let Some(var) = place.var() else { return };
        if code.vars[var].storage == Storage::Cell
            && let Value::Cell(cell) = self.scene().home(place, code)
        {
            self.heap[cell] = value;
            self.observer.bound(var, value, &self.heap, code);
        } else {
            self.bind(var, value, code);
        }
    }
}

#[cold]
fn undefined(atom: Atom, code: &Code) -> Box<Upset> {
    let name = atom.var().and_then(|var| code.var_name(var)).unwrap_or("a variable");
    if code.features.julia {
        return Upset::fails(Failure::Unbound, format!("`{name}` not defined"), None);
    }
    let problem = if matches!(atom, Atom::Global(_)) { "is not defined" } else { "is used before its definition" };
    Upset::fails(Failure::Unbound, format!("{name} {problem}"), None)
}
