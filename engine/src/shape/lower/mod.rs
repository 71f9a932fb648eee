//! Reduces a function's reached instructions to the small language. Each node of its control-flow graph is a step.
//!
//! A cell that nothing captures is an assignable variable. A function that calls itself last is a loop.

mod call;
mod operation;
mod variables;

use rustc_hash::FxHashMap;

use super::language::{Ending, Op, Plan, Root, Step, Variable};
use super::sets::Variables;
use super::survey::Survey;
use crate::flow::calls::{Call, Callee, Effects, Passing};
use crate::flow::cfg::{Cfg, Stage, Way};
use crate::flow::graph::Node;
use crate::ir::{self, Atom, BlockId, Destination, FunctionId, Point};
use variables::Builder;

#[derive(Default)]
pub struct Lowered {
    pub plan: Plan,
    /// The step at which each reached instruction reads its operands.
    pub steps: FxHashMap<Point, usize>,
    /// The functions that each instruction enters. A call that has become a loop is none.
    pub enters: Vec<(Point, Callee)>,
}

struct Lowerer<'a> {
    survey: &'a Survey<'a>,
    function: FunctionId,
    cfg: Cfg,
    calls: FxHashMap<Point, Call>,
}

pub fn lower(survey: &Survey, function: FunctionId) -> Lowered {
    let cfg = Cfg::of(&survey.calls, function);
    let points = || survey.code.functions[function].points();
    let rank = |point| cfg.node(point).map(|node| cfg.dominators.rank(node) as usize);
    let steps: FxHashMap<_, _> = points().filter_map(|point| Some((point, rank(point)?))).collect();
    let calls = steps.keys().map(|&point| (point, survey.calls.at(point))).collect();
    let lowerer = Lowerer { survey, function, cfg, calls };
    let mut plan = Plan {
        steps: lowerer.cfg.dominators.order().iter().map(|&node| lowerer.step(node)).collect(),
        exit: steps.get(&survey.code.functions[function].exit).copied(),
        is_too_large: false,
    };
    plan.connect();
    let enters = points().filter(|point| steps.contains_key(point)).flat_map(|point| lowerer.enters(point)).collect();
    Lowered { plan, steps, enters }
}

impl Lowerer<'_> {
    fn step(&self, node: Node) -> Step {
        let (code, tree, stage) = (self.survey.code, &self.cfg.dominators, self.cfg.stage(node));
        let point = match stage {
            Stage::Entry => code.functions[self.function].first,
            Stage::Clause(block) => code.blocks[block].start,
            Stage::At(point) | Stage::Along(point, _) => point,
        };
        let mut builder = Builder::new(self.survey, point);
        let (mut successors, mut keeps, mut unwinding) =
            (self.cfg.graph.successors(node).to_vec(), Variables::default(), None);
        match stage {
            Stage::Entry => {}
            Stage::Clause(block) => self.receive(&mut builder, block),
            Stage::At(_) => {
                keeps = self.operands(point);
                unwinding = self.unwinding(point);
            }
            Stage::Along(_, Way::Return) if self.is_loop(point) => {
                let head = code.functions[self.function].clauses[0].block;
                builder.pass(head, code.instructions[point].op.operands().skip(1));
                successors = self.cfg.node(code.blocks[head].start).into_iter().collect();
            }
            Stage::Along(_, way) => self.along(&mut builder, way),
        }
        if stage != Stage::Entry {
            keeps.extend(self.survey.private_globals(self.function).map(Variable::of));
        }
        let rank = |node| tree.rank(node) as usize;
        Step {
            point,
            ops: builder.ops,
            unwinding,
            successors: successors.into_iter().map(rank).collect(),
            predecessors: Default::default(),
            dominator: tree.parent(node).map_or(0, rank),
            uses: builder.uses,
            defines: builder.defines,
            live_after: Variables::default(),
            keeps,
            is_in_loop: false,
            is_merge: false,
        }
    }

    fn receive(&self, builder: &mut Builder, block: BlockId) {
        let (survey, code) = (self.survey, self.survey.code);
        let parameters = code.blocks[block].parameters.iter().zip(0..);
        let received = parameters
            .map(|(&var, index)| (var, survey.holds(var).objects.then(|| builder.receive(Root::Parameter(index)))));
        let received: Vec<_> = received.chain(survey.private_globals(self.function).map(|var| (var, None))).collect();
        builder.bind_all(&received);
        if code.functions[self.function].captures.iter().any(|&var| survey.holds(var).objects) {
            builder.defines.insert(Variable::CALLEE);
            builder.ops.push(Op::Receive { to: Variable::CALLEE, root: Root::Callee });
        }
    }

    /// The variables that an instruction reads, whether or not it does anything with their objects.
    fn operands(&self, point: Point) -> Variables {
        let code = self.survey.code;
        let op = &code.instructions[point].op;
        let mut builder = Builder::new(self.survey, point);
        for atom in op.read_on_arrival() {
            builder.home(atom);
        }
        if matches!(op, ir::Op::Exit) {
            builder.uses.insert(Variable::RESULT);
        }
        builder.uses
    }

    fn unwinding(&self, point: Point) -> Option<Vec<Op>> {
        let (code, call) = (self.survey.code, &self.calls[&point]);
        let can_go_on = code.features.handlers || code.features.continuations;
        let may_unwind = call.effects.intersects(Effects::RAISES | Effects::RESUMES) && code.catches[point].is_none();
        (can_go_on && may_unwind).then(|| {
            let mut builder = Builder::new(self.survey, point);
            if !self.is_loop(point) {
                builder.call(call, None, Ending::Unwinds);
            }
            builder.ops
        })
    }

    fn along(&self, builder: &mut Builder, way: Way) {
        let code = self.survey.code;
        let (instruction, call) = (&code.instructions[builder.point], &self.calls[&builder.point]);
        match (way, instruction.op.target()) {
            (Way::Catch(block), _) => {
                builder.call(call, None, Ending::Unwinds);
                let caught = code.blocks[block].parameters.iter().map(|&var| (var, builder.caught(var)));
                let caught: Vec<_> = caught.collect();
                builder.bind_all(&caught);
            }
            (Way::Jump(block), Some(target)) => {
                builder.narrow(&target.narrowings);
                builder.pass(block, target.arguments.iter());
            }
            _ => {
                self.instruction(builder, &instruction.op, call);
                builder.narrow(&instruction.narrowings);
            }
        }
    }

    fn instruction(&self, builder: &mut Builder, op: &ir::Op, call: &Call) {
        let result = self.survey.result_of(self.function);
        match *op {
            ir::Op::Bind { var, value } => {
                let value = builder.read(value.atom);
                builder.bind_all(&[(var, value)]);
            }
            ir::Op::Check { var, source, undefined } => {
                let value = builder.checked(source, var, undefined);
                builder.bind_all(&[(var, value)]);
            }
            ir::Op::Assign { place, value } => {
                let value = builder.read(value.atom);
                builder.write(place, value);
            }
            ir::Op::Declare { ref cells } => {
                builder.bind_all(&cells.iter().map(|&cell| (cell, None)).collect::<Vec<_>>())
            }
            ir::Op::Closure { place, function, ref captures } => {
                let closure = builder.closure(function, captures);
                builder.write(place, closure);
            }
            ir::Op::Call { result: Destination::Var(place), .. } => {
                let value = builder.call(call, place.var().map(|var| self.survey.holds(var)), Ending::Returns);
                builder.write(place, value);
            }
            ir::Op::Call { result: Destination::Discard, .. } => _ = builder.call(call, None, Ending::Returns),
            ir::Op::Call { result: Destination::Return, .. } => {
                let value = builder.call(call, Some(result), Ending::Returns);
                builder.give(value);
            }
            ir::Op::Return { value } => {
                let value = builder.read(value.atom);
                builder.give(value);
            }
            ir::Op::Branch { .. } | ir::Op::Jump { .. } | ir::Op::Exit => {}
        }
    }

    /// Whether an instruction is a tail call of the very closure that is running.
    fn is_loop(&self, point: Point) -> bool {
        let (code, call) = (self.survey.code, &self.calls[&point]);
        let function = &code.functions[self.function];
        let ir::Op::Call { callee, result: Destination::Return, .. } = code.instructions[point].op else {
            return false;
        };
        let is_own_name = matches!(callee.atom, Atom::Captured(var, _) if self.survey.is_own_name(var, self.function));
        let mut entered = call.enters.iter().filter(|callee| callee.passing != Passing::Failure).peekable();
        let itself = Callee { function: self.function, passing: Passing::Direct(0) };
        let calls_itself =
            entered.peek().is_some() && entered.all(|callee| *callee == itself) && call.operations.is_empty();
        let returns = self.cfg.node(point).is_some_and(|node| !self.cfg.graph.successors(node).is_empty());
        let is_plain = matches!(function.clauses[..], [clause] if !clause.variadic) && !code.features.julia;
        calls_itself && returns && is_plain && (function.captures.is_empty() || is_own_name)
    }

    fn enters(&self, point: Point) -> impl Iterator<Item = (Point, Callee)> {
        let is_loop = self.is_loop(point);
        let callees =
            self.calls[&point].enters.iter().filter(move |callee| !is_loop || callee.passing == Passing::Failure);
        callees.map(move |&callee| (point, callee))
    }
}
