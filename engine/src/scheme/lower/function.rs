//! Functions. One is gathered apart, and joins the program when it is complete, so its instructions are consecutive.

use cranelift_entity::packed_option::ReservedValue;
use cranelift_entity::{EntityRef, EntitySet};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Lowerer, Sink};
use crate::ir::{Atom, Block, BlockId, Clause, Function, FunctionId, Instruction, Narrowing, Op, Point, Var};
use crate::scheme::tree::{Lambda, LambdaClause};
use crate::source::{Span, Symbol};

/// A function that is being lowered.
pub struct Frame {
    pub function: FunctionId,
    /// Whether control can get past the last instruction so far.
    pub is_open: bool,
    pub vars: Vec<Var>,
    captures: IndexSet<Var, FxBuildHasher>,
    /// Its blocks in order, each with the place of its first instruction among the pending ones.
    blocks: Vec<(BlockId, usize)>,
}

impl Default for Frame {
    fn default() -> Self {
        let function = FunctionId::reserved_value();
        Self { function, is_open: false, vars: Vec::new(), captures: IndexSet::default(), blocks: Vec::new() }
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn closure(&mut self, lambda: &Lambda<'a>, span: Span, place: Atom) {
        let parent = self.frame.function;
        let function = self.declare_function(lambda.name, span, self.code.functions[parent].in_library);
        self.code.functions[function].parent = Some(parent);
        self.define_function(function, |this| this.clauses(lambda.clauses));
        let captures = self.code.functions[function].captures.clone().into_iter().map(|var| self.atom(var)).collect();
        self.emit(Op::Closure { place, function, captures }, span);
    }

    pub(super) fn declare_function(&mut self, name: Option<Symbol>, span: Span, in_library: bool) -> FunctionId {
        self.code.functions.push(Function { let_depth: self.let_depth, ..Function::declared(name, span, in_library) })
    }

    pub(super) fn define_function(&mut self, function: FunctionId, clauses: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.frame, Frame { function, ..Frame::default() });
        let (start, labels) = (self.pending.len(), self.labels.len());
        clauses(self);
        self.emit(Op::Exit, self.code.functions[function].span);
        let frame = std::mem::replace(&mut self.frame, outer);
        self.labels.truncate(labels);
        self.drop_unread_narrowings(&frame, start);
        self.install(frame, start);
    }

    pub(super) fn clauses(&mut self, clauses: &[LambdaClause<'a>]) {
        let (outside, notes) = (self.renames.snapshot(), self.notes.present);
        for clause in clauses {
            self.notes.drop_fleeting();
            let parameters = clause.parameters.iter().map(|&id| self.bind(id)).collect();
            self.begin_clause(parameters, clause.variadic);
            self.lower(&clause.body, Sink::Return);
            self.restore(outside);
            self.notes.present = notes;
        }
    }

    pub(super) fn begin_clause(&mut self, parameters: Box<[Var]>, variadic: bool) {
        let required = parameters.len() - usize::from(variadic);
        let block = self.begin_block(parameters, None);
        self.code.functions[self.frame.function].clauses.push(Clause { block, required, variadic });
    }

    pub(super) fn begin_block(&mut self, parameters: Box<[Var]>, loop_form: Option<Span>) -> BlockId {
        let block = self.code.blocks.push(Block { start: Point::reserved_value(), parameters, loop_form });
        self.frame.blocks.push((block, self.pending.len()));
        self.frame.is_open = true;
        block
    }

    /// How the present function reaches a local variable, which may be that of a function around it.
    pub(super) fn local_atom(&mut self, var: Var) -> Atom {
        if self.code.vars[var].owner == self.frame.function {
            return Atom::Local(var);
        }
        self.read.insert(var);
        Atom::Captured(var, self.frame.captures.insert_full(var).0 as u32)
    }

    /// A narrowed variable is made before it is known to be needed. Only forward edges carry one, so one backward
    /// pass finds those that are not.
    fn drop_unread_narrowings(&mut self, frame: &Frame, start: usize) {
        let (code, read) = (&mut *self.code, &mut self.read);
        let is_needed = |read: &EntitySet<Var>, var| read.contains(var) || !code.vars[var].narrowed;
        let prune = |read: &mut EntitySet<Var>, narrowings: &mut Box<[Narrowing]>| {
            let mut kept = std::mem::take(narrowings).into_vec();
            for narrowing in kept.iter().rev() {
                if read.contains(narrowing.var) {
                    read.extend(narrowing.source.var());
                }
            }
            kept.retain(|narrowing| read.contains(narrowing.var));
            *narrowings = kept.into();
        };
        for Instruction { op, narrowings, .. } in self.pending[start..].iter_mut().rev() {
            prune(read, narrowings);
            if let Op::Branch { target, .. } | Op::Jump { target } = op {
                let mut parameters = code.blocks[target.block].parameters.iter();
                target.arguments.retain(|_| parameters.next().is_some_and(|&var| is_needed(read, var)));
                read.extend(target.arguments.iter().filter_map(|argument| argument.atom.var()));
                prune(read, &mut target.narrowings);
            }
        }
        for &(block, _) in &frame.blocks {
            let mut parameters = std::mem::take(&mut code.blocks[block].parameters).into_vec();
            parameters.retain(|&var| read.contains(var) || !code.vars[var].narrowed);
            code.blocks[block].parameters = parameters.into();
        }
    }

    /// Moves a function's instructions into the program, except for jumps that only lead to the next one.
    fn install(&mut self, frame: Frame, start: usize) {
        let code = &mut *self.code;
        let first = code.instructions.next_key();
        let mut blocks = frame.blocks.iter().peekable();
        for (instruction, place) in self.pending.drain(start..).zip(start..) {
            while let Some(&(block, _)) = blocks.next_if(|&&(_, head)| head == place) {
                code.blocks[block].start = code.instructions.next_key();
            }
            let is_idle = matches!(&instruction.op, Op::Jump { target }
                if target.arguments.is_empty()
                    && blocks.peek() == Some(&&(target.block, place + 1))
                    && code.blocks[target.block].loop_form.is_none());
            if !is_idle {
                code.instructions.push(instruction);
            }
        }
        let function = &mut code.functions[frame.function];
        (function.first, function.exit) = (first, Point::new(code.instructions.len() - 1));
        function.captures = frame.captures.into_iter().collect();
        for var in frame.vars {
            let info = &mut code.vars[var];
            if info.narrowed && !self.read.contains(var) {
                info.binder = None;
            } else {
                info.slot = function.slots;
                function.slots += 1;
            }
        }
    }
}
