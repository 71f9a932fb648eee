//! Functions and their methods. A function is gathered apart, and joins the program when it is complete, so its
//! instructions are consecutive.

use cranelift_entity::EntityRef;
use cranelift_entity::packed_option::ReservedValue;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Emitter, Sink};
use crate::ir::{
    self, Atom, Block, BlockId, Function, FunctionId, Instruction, Narrowing, Op, Operand, Origin, Point, Var, World,
};
use crate::julia::constants::Key;
use crate::julia::tree::{Body, Clause, DefinitionId, Node};
use crate::source::{Span, Symbol};

/// A function that is being emitted.
pub struct Frame {
    pub function: FunctionId,
    pub is_entry: bool,
    /// Whether control can get past the last instruction so far.
    pub is_open: bool,
    /// Where failures are caught at present.
    pub handler: Option<BlockId>,
    pub vars: Vec<Var>,
    pub captures: IndexSet<Var, FxBuildHasher>,
    /// Each parameter and narrowed name, with a name that it gets its value from.
    pub sources: Vec<(Var, Var)>,
    /// Its blocks in order, each with the place of its first instruction among the pending ones.
    blocks: Vec<(BlockId, usize)>,
    /// The places among the pending instructions where a world begins.
    worlds: Vec<usize>,
}

pub struct Pending {
    pub instruction: Instruction,
    handler: Option<BlockId>,
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            function: FunctionId::reserved_value(),
            is_entry: false,
            is_open: false,
            handler: None,
            vars: Vec::new(),
            captures: IndexSet::default(),
            sources: Vec::new(),
            blocks: Vec::new(),
            worlds: Vec::new(),
        }
    }
}

impl<'a> Emitter<'a, '_> {
    /// The first entry must be the first function, which owns the globals.
    pub(super) fn program(&mut self) {
        let tree = self.tree;
        let top_level = Some(self.code.symbols.intern("top-level"));
        self.code.entries = tree.entries.iter().map(|entry| self.declare(top_level, entry.span, false)).collect();
        for &definition in &tree.library {
            let function = self.methods(definition, World::default());
            if tree.unknown_code == Some(definition) {
                self.code.unknown_code = function;
            } else if tree.describe_error == Some(definition) {
                self.code.describe_error = function;
            }
        }
        for (index, entry) in tree.entries.iter().enumerate() {
            self.entry(self.code.entries[index], entry);
        }
        if let Some(entry) = &tree.open_entry {
            let name = self.code.symbols.intern("open-entry");
            let function = self.declare(Some(name), entry.span, false);
            self.entry(function, entry);
            self.code.open_entry = Some(function);
        }
    }

    pub(super) fn closure(&mut self, definition: DefinitionId, place: Atom) {
        let Some(function) = self.methods(definition, World::default()) else { return };
        self.code.functions[function].parent = Some(self.frame.function);
        let captures = self.code.functions[function].captures.clone().into_iter().map(|var| self.locate(var)).collect();
        self.push(Op::Closure { place, function, captures }, self.code.functions[function].span);
    }

    /// Code that has run does not see the methods that are defined after it.
    pub(super) fn define(&mut self, definition: DefinitionId) {
        if std::mem::take(&mut self.world_is_observed) {
            self.world = World::new(self.world.index() + 1);
            self.frame.worlds.push(self.pending.len());
        }
        self.methods(definition, self.world);
        if let Some(&guard) = self.tree.guards.get(&definition) {
            let (place, atom) = (Atom::Global(self.home(guard)), self.constant(Key::NOTHING));
            let span = self.tree.definitions[definition].span;
            self.deliver(Operand { atom, span }, span, Sink::Place(place));
        }
    }

    /// Adds an instruction, unless control cannot get here.
    pub(super) fn push(&mut self, op: Op, span: Span) -> Option<&mut Instruction> {
        let frame = &mut self.frame;
        if !frame.is_open {
            return None;
        }
        frame.is_open = op.falls_through();
        let (function, narrowings) = (frame.function, Box::default());
        let instruction = Instruction { op, span, function, narrowings, origin: Origin::Other, is_safe: false };
        Some(&mut self.pending.push_mut(Pending { instruction, handler: frame.handler }).instruction)
    }

    pub(super) fn new_block(&mut self, parameters: Box<[Var]>, loop_form: Option<Span>) -> BlockId {
        self.code.blocks.push(Block { start: Point::reserved_value(), parameters, loop_form })
    }

    pub(super) fn begin_block(&mut self, block: BlockId) {
        self.frame.blocks.push((block, self.pending.len()));
        self.frame.is_open = true;
    }

    /// What an entry has assigned stays so for the next.
    fn entry(&mut self, function: FunctionId, body: &Node<'a>) {
        self.fill(function, |this| {
            this.frame.is_entry = true;
            this.begin_clause(Box::default(), 0, false);
            let value = this.operand(body);
            this.deliver(value, value.span, Sink::Return);
        });
    }

    /// Adds a definition's methods to the program. Gives the function that holds their code, if they have any.
    fn methods(&mut self, id: DefinitionId, world: World) -> Option<FunctionId> {
        let definition = &self.tree.definitions[id];
        let (mut function, mut clauses) = (None, Vec::new());
        let guard = self.tree.guards.get(&id).map(|&guard| self.home(guard));
        for method in &definition.methods {
            let body = match &method.body {
                Body::Primitive(primitive) => ir::Body::Primitive(*primitive),
                Body::Construct(ty) => ir::Body::Construct(*ty),
                Body::Clause(clause) => {
                    clauses.push(clause);
                    let declare = || self.declare(definition.name, definition.span, definition.in_library);
                    ir::Body::Clause {
                        function: *function.get_or_insert_with(declare),
                        clause: clauses.len() - 1,
                        takes_callee: clause.takes_callee,
                        statics: clause.statics.into(),
                    }
                }
            };
            let (signature, keywords, in_library) = (method.signature, method.keywords.clone(), definition.in_library);
            let method = ir::Method {
                signature,
                is_vague: method.is_vague,
                keywords,
                body,
                span: method.span,
                world,
                guard,
                in_library,
            };
            self.code.methods.add(&self.code.types, method);
        }
        let function = function?;
        if let Some(ty) = definition.closure_type {
            self.code.methods.closure_types[function] = ty;
        }
        self.fill(function, |this| clauses.into_iter().for_each(|clause| this.clause(clause)));
        Some(function)
    }

    fn clause(&mut self, clause: &Clause<'a>) {
        let outside = self.names.snapshot();
        self.names.expire();
        let parameters = clause.parameters.iter().map(|&variable| self.parameter(variable)).collect();
        self.begin_clause(parameters, clause.required, clause.variadic);
        self.lower(&clause.body, Sink::Return);
        self.names.restore(outside);
    }

    fn begin_clause(&mut self, parameters: Box<[Var]>, required: usize, variadic: bool) {
        let block = self.new_block(parameters, None);
        self.begin_block(block);
        self.code.functions[self.frame.function].clauses.push(ir::Clause { block, required, variadic });
    }

    fn declare(&mut self, name: Option<Symbol>, span: Span, in_library: bool) -> FunctionId {
        self.code.functions.push(Function::declared(name, span, in_library))
    }

    fn fill(&mut self, function: FunctionId, clauses: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.frame, Frame { function, ..Frame::default() });
        let (start, joins) = (self.pending.len(), self.joins.len());
        clauses(self);
        self.frame.is_open = true;
        self.push(Op::Exit, self.code.functions[function].span);
        let mut frame = std::mem::replace(&mut self.frame, outer);
        self.joins.truncate(joins);
        self.mark_sources_read(&mut frame.sources);
        self.drop_unread(&frame, start);
        self.install(frame, start);
    }

    /// What a name that is read gets its value from is read too.
    fn mark_sources_read(&mut self, sources: &mut [(Var, Var)]) {
        sources.sort_unstable();
        let mut waiting: Vec<Var> =
            sources.iter().map(|&(var, _)| var).filter(|&var| self.read.contains(var)).collect();
        waiting.dedup();
        while let Some(var) = waiting.pop() {
            let own = sources[sources.partition_point(|&(other, _)| other < var)..].iter();
            for &(_, source) in own.take_while(|&&(other, _)| other == var) {
                if !self.read.contains(source) {
                    self.read.insert(source);
                    waiting.push(source);
                }
            }
        }
    }

    /// Narrowed names and parameters are made before they are known to be needed.
    fn drop_unread(&mut self, frame: &Frame, start: usize) {
        let is_needed = |var| self.read.contains(var) || !self.optional.contains(var);
        let prune = |narrowings: &mut Box<[Narrowing]>| {
            *narrowings = narrowings.iter().copied().filter(|narrowing| is_needed(narrowing.var)).collect();
        };
        for Pending { instruction, .. } in &mut self.pending[start..] {
            prune(&mut instruction.narrowings);
            if let Op::Branch { target, .. } | Op::Jump { target } = &mut instruction.op {
                let mut parameters = self.code.blocks[target.block].parameters.iter();
                target.arguments.retain(|_| parameters.next().is_some_and(|&var| is_needed(var)));
                prune(&mut target.narrowings);
            }
        }
        for &(block, _) in &frame.blocks {
            let parameters = &mut self.code.blocks[block].parameters;
            if !parameters.iter().all(|&var| is_needed(var)) {
                *parameters = parameters.iter().copied().filter(|&var| is_needed(var)).collect();
            }
        }
    }

    /// Moves a function's instructions into the program, except for jumps that only lead to the next one.
    fn install(&mut self, frame: Frame, start: usize) {
        let code = &mut *self.code;
        let first = code.instructions.next_key();
        let (mut blocks, mut worlds) = (frame.blocks.iter().peekable(), frame.worlds.iter().peekable());
        for (Pending { instruction, handler }, place) in self.pending.drain(start..).zip(start..) {
            let point = code.instructions.next_key();
            while let Some(&(block, _)) = blocks.next_if(|&&(_, head)| head == place) {
                code.blocks[block].start = point;
            }
            while worlds.next_if(|&&head| head == place).is_some() {
                code.methods.begin_world(point);
            }
            let is_idle = matches!(&instruction.op, Op::Jump { target }
                if target.arguments.is_empty()
                    && blocks.peek() == Some(&&(target.block, place + 1))
                    && code.blocks[target.block].loop_form.is_none());
            if !is_idle {
                code.instructions.push(instruction);
                handler.into_iter().for_each(|block| code.catches[point] = block.into());
            }
        }
        let function = &mut code.functions[frame.function];
        (function.first, function.exit) = (first, Point::new(code.instructions.len() - 1));
        function.captures = frame.captures.into_iter().collect();
        for var in frame.vars {
            let info = &mut code.vars[var];
            if self.optional.contains(var) && !self.read.contains(var) {
                info.binder = None;
            } else {
                info.slot = function.slots;
                function.slots += 1;
            }
        }
    }
}
