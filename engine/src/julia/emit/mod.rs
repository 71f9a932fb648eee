//! The [`Tree`] to the IR.
//!
//! Each instruction is a step in the debugger and a state in the analysis, so there are as few as will do. Every node is
//! told where its value goes, and puts it there itself. Code that control cannot get to is left out.

mod control;
mod function;
mod names;
mod variable;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::constants::{Constants, Key};
use super::tree::{Call, Class, Effect, Kind, Label, Node, Tree, VariableId};
use crate::ir::{Atom, Code, Destination, Op, Operand, Origin, Storage, Var, World};
use crate::source::{Span, with_stack};
use control::{Join, JoinId};
use function::{Frame, Pending};
use names::Names;

/// How far into a node to look before taking it that it assigns a variable.
const LOOKAHEAD: usize = 4;

pub fn emit(tree: &Tree, code: &mut Code, constants: &mut Constants) {
    let mut emitter = Emitter {
        code,
        tree,
        constants,
        frame: Frame::default(),
        pending: Vec::new(),
        joins: Vec::new(),
        labels: SecondaryMap::new(),
        names: Names::default(),
        homes: SecondaryMap::new(),
        globals: 0,
        read: EntitySet::new(),
        optional: EntitySet::new(),
        latest_part: None,
        world: World::default(),
        world_is_observed: false,
        depth: 0,
    };
    emitter.program();
}

struct Emitter<'a, 'c> {
    code: &'c mut Code,
    tree: &'c Tree<'a>,
    constants: &'c mut Constants,
    /// The function being emitted.
    frame: Frame,
    /// The instructions of that function, after those so far of the functions around it.
    pending: Vec<Pending>,
    joins: Vec<Join>,
    labels: SecondaryMap<Label, JoinId>,
    names: Names,
    /// The cell or the global that a variable lives in.
    homes: SecondaryMap<VariableId, Option<Var>>,
    globals: u32,
    read: EntitySet<Var>,
    /// The narrowed names and the parameters that are dropped unless they are read.
    optional: EntitySet<Var>,
    /// The field that was read last, and its value.
    latest_part: Option<(VariableId, Var)>,
    world: World,
    /// Whether the top level has made a call since `world` began.
    world_is_observed: bool,
    depth: usize,
}

/// Where a value goes, and control after it.
#[derive(Clone, Copy)]
enum Sink {
    Return,
    Discard,
    /// Binds a plain variable, or writes to a cell or a global.
    Place(Atom),
    /// Goes to a join, with the value if it takes one.
    Jump(JoinId),
}

impl<'a> Emitter<'a, '_> {
    fn lower(&mut self, node: &Node<'a>, sink: Sink) {
        if !self.frame.is_open {
            return self.code.omitted.push((self.frame.function, node.span));
        }
        let span = node.span;
        self.deeper(|this| match node.kind {
            Kind::Constant(_) | Kind::Read(_) | Kind::Peek(_) | Kind::Part(..) => {
                let value = this.operand(node);
                this.deliver(value, span, sink);
            }
            Kind::Set(variable, value) => {
                let value = this.assign(variable, value, span, this.wants_value(sink));
                this.deliver(value, span, sink);
            }
            Kind::Call(call) => this.call(call, span, sink),
            Kind::Closure(definition) => this.produce(span, sink, |this, place| this.closure(definition, place)),
            Kind::Define(definition) => {
                this.define(definition);
                this.deliver_nothing(span, sink);
            }
            Kind::Sequence(_) => {
                let last = this.all_but_last(node);
                this.lower(last, sink);
            }
            Kind::Scope(variables, body) => {
                this.open_scope(variables, span);
                this.lower(body, sink);
                this.names.close(variables);
            }
            Kind::If(arms, otherwise) => this.joined(sink, span, |this, sink| this.choose(arms, otherwise, sink)),
            Kind::Not(_) => unreachable!("a negation stands only as a test"),
            Kind::Narrowing(narrowing) => this.lower(&narrowing.test, sink),
            Kind::Loop(assigned, body) => this.repeat(assigned, body, span),
            Kind::Labelled(label, body) => {
                this.labelled(label, body, span);
                this.deliver_nothing(span, sink);
            }
            Kind::Leave(label) => this.jump(this.labels[label], None, span),
            Kind::LeaveUnless(test, label) => {
                this.test(test, false, this.labels[label].into());
                this.deliver_nothing(span, sink);
            }
            Kind::Return(value) => {
                let value = this.operand(value);
                this.deliver(value, span, Sink::Return);
            }
            Kind::Try(attempt) => this.joined(sink, span, |this, sink| this.attempt(attempt, span, sink)),
        });
    }

    /// Runs a sequence up to the node that gives its value.
    fn all_but_last<'n>(&mut self, mut node: &'n Node<'a>) -> &'n Node<'a> {
        while let Kind::Sequence([earlier @ .., last]) = node.kind {
            earlier.iter().for_each(|step| self.lower(step, Sink::Discard));
            node = last;
        }
        node
    }

    /// An atom that holds the value, until the next assignment or call.
    fn operand(&mut self, node: &Node<'a>) -> Operand {
        let node = self.all_but_last(node);
        let atom = match node.kind {
            _ if !self.frame.is_open => self.constant(Key::NOTHING),
            Kind::Constant(constant) => Atom::Constant(constant),
            Kind::Read(variable) => self.read_variable(variable, node.span),
            Kind::Peek(variable) => self.present_name(variable),
            Kind::Set(variable, value) => self.assign(variable, value, node.span, true).atom,
            Kind::Part(part, access) => self.read_part(part, access),
            _ => {
                let var = self.temporary();
                self.lower(node, Sink::Place(Atom::Local(var)));
                Atom::Local(var)
            }
        };
        Operand { atom, span: node.span }
    }

    /// Evaluates nodes from left to right. A cell or a global is copied if a later one may change it.
    fn operands(&mut self, nodes: &[Node<'a>]) -> Vec<Operand> {
        let last_active = nodes.iter().rposition(|node| !node.is_simple());
        let last_assigning = nodes.iter().rposition(|node| self.may_assign(node, LOOKAHEAD));
        let mut operands = Vec::with_capacity(nodes.len());
        for (index, node) in nodes.iter().enumerate() {
            let is_steady = matches!(node.kind, Kind::Read(variable) if !self.tree.variables[variable].is_volatile);
            let operand = self.operand(node);
            let is_at_risk = Some(index) < if is_steady { last_assigning } else { last_active };
            operands.push(if is_at_risk { self.settled(operand) } else { operand });
        }
        operands
    }

    /// An operand that keeps its value for good.
    fn settled(&mut self, value: Operand) -> Operand {
        if value.atom.var().is_none_or(|var| self.is_plain(var)) {
            return value;
        }
        let var = self.temporary();
        self.push(Op::Bind { var, value }, value.span);
        Operand { atom: Atom::Local(var), ..value }
    }

    fn call(&mut self, call: &Call<'a>, span: Span, sink: Sink) {
        let mut arguments = self.operands(call.items);
        let (callee, arguments) = (arguments.remove(0), arguments.into_boxed_slice());
        // The top level also gives Base's globals their values, and those calls are not the program's.
        let origin =
            if self.frame.is_entry && self.code.sources.in_library(span) { Origin::Other } else { call.origin };
        let make = |this: &mut Self, result| {
            if let Some(instruction) = this.push(Op::Call { callee, arguments, result }, span) {
                (instruction.origin, instruction.is_safe) = (origin, call.is_safe);
            }
            if call.effect == Effect::Any {
                this.names.expire();
                this.world_is_observed |= this.frame.is_entry && !this.code.sources.in_library(span);
            }
        };
        if self.wants_value(sink) {
            self.produce(span, sink, |this, place| make(this, Destination::Var(place)));
        } else {
            if call.effect != Effect::None {
                make(self, Destination::Discard);
            }
            self.deliver_nothing(span, sink);
        }
    }

    /// Has `make` put a value in a place, and gets it from there to `sink`.
    fn produce(&mut self, span: Span, sink: Sink, make: impl FnOnce(&mut Self, Atom)) {
        if let Sink::Place(place) = sink {
            return make(self, place);
        }
        let atom = Atom::Local(self.temporary());
        make(self, atom);
        self.deliver(Operand { atom, span }, span, sink);
    }

    fn deliver(&mut self, value: Operand, span: Span, sink: Sink) {
        match sink {
            Sink::Return => _ = self.push(Op::Return { value }, span),
            Sink::Discard => {}
            Sink::Place(Atom::Local(var)) if self.is_plain(var) => _ = self.push(Op::Bind { var, value }, span),
            Sink::Place(place) => _ = self.push(Op::Assign { place, value }, span),
            Sink::Jump(join) => self.jump(join, Some(value), span),
        }
    }

    fn deliver_nothing(&mut self, span: Span, sink: Sink) {
        if !matches!(sink, Sink::Discard) {
            let atom = self.constant(Key::NOTHING);
            self.deliver(Operand { atom, span }, span, sink);
        }
    }

    fn wants_value(&self, sink: Sink) -> bool {
        match sink {
            Sink::Discard => false,
            Sink::Jump(join) => self.takes_value(join),
            Sink::Return | Sink::Place(_) => true,
        }
    }

    fn is_plain(&self, var: Var) -> bool {
        self.code.vars[var].storage == Storage::Plain
    }

    fn constant(&mut self, key: Key) -> Atom {
        Atom::Constant(self.constants.id(self.code, key))
    }

    fn deeper<T>(&mut self, level: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = with_stack(self.depth, || level(self));
        self.depth -= 1;
        result
    }

    /// Whether a node may assign a variable by itself, rather than through a call.
    fn may_assign(&self, node: &Node, levels: usize) -> bool {
        let any = |nodes: &[Node]| levels == 0 || nodes.iter().any(|node| self.may_assign(node, levels - 1));
        match node.kind {
            Kind::Constant(_) | Kind::Read(_) | Kind::Part(..) | Kind::Closure(_) => false,
            Kind::Call(&Call { items, .. }) | Kind::Sequence(items) => any(items),
            Kind::Set(variable, value) if self.tree.variables[variable].class == Class::Temporary => any(&[*value]),
            _ => true,
        }
    }
}
