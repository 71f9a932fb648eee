//! Goals across functions: past a call, into a callee for its result, and out to the callers for a parameter.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Prover;
use super::changes::dispatched;
use super::goal::{End, Goal, Side, Term, tail_result};
use super::search::Progress;
use crate::domain::SEQUENCES;
use crate::flow::calls::{Call, Callee, Effects, Passing};
use crate::flow::cfg::{Stage, Way};
use crate::flow::operation::Operation;
use crate::ir::{Atom, BlockId, Code, Destination, FunctionId, Kinds, Op, Point, PrimitiveId, Storage, Var};

/// What is looked up about functions and variables.
pub struct Links {
    /// The instructions that make closures of each function.
    makers: SecondaryMap<FunctionId, SmallVec<[Point; 1]>>,
    /// What each variable is a copy or a view of. One that merges paths has several.
    sources: SecondaryMap<Var, SmallVec<[Atom; 1]>>,
    calls: FxHashMap<Point, std::rc::Rc<Call>>,
}

impl Links {
    pub fn new(code: &Code) -> Self {
        let (makers, sources, calls) = Default::default();
        let mut links = Self { makers, sources, calls };
        for (point, instruction) in &code.instructions {
            match instruction.op {
                Op::Closure { function, .. } => links.makers[function].push(point),
                Op::Check { var, source, .. } => links.sources[var].push(source),
                Op::Bind { var, value } if code.vars[var].storage == Storage::Plain => {
                    links.sources[var].push(value.atom)
                }
                _ => {}
            }
            let jumping = instruction.op.target().into_iter().flat_map(|target| &target.narrowings);
            jumping.chain(&instruction.narrowings).for_each(|it| links.sources[it.var].push(it.source));
        }
        links
    }

    /// The first name of what a variable holds. Both hold the same wherever both are in scope.
    pub fn root(&self, code: &Code, var: Var) -> Var {
        self.origins(var).skip(1).take_while(|&it| code.vars[it].storage == Storage::Plain).last().unwrap_or(var)
    }

    /// The variable itself, what it was copied from, and so on.
    fn origins(&self, var: Var) -> impl Iterator<Item = Var> {
        let source = |&copy: &Var| if let [only] = self.sources[copy][..] { only.var() } else { None };
        std::iter::successors(Some(var), source)
    }
}

impl Prover<'_> {
    /// The one primitive that a call hands its arguments to.
    pub(super) fn primitive(&self, point: Point) -> Option<PrimitiveId> {
        let Op::Call { callee, .. } = &self.code.instructions[point].op else { return None };
        self.code.primitive(callee.atom).or_else(|| {
            let (machine, states) = (self.calls.machine, self.calls.states_at(point));
            let mut each = states.iter().flat_map(|&state| dispatched(machine, state));
            let only =
                each.next().flatten().filter(|_| states.iter().all(|&it| !machine.tables.typing.guessing[it]))?;
            each.all(|other| other == Some(only)).then_some(only)
        })
    }

    pub(super) fn passes_control(&mut self, point: Point) -> bool {
        self.call(point).operations.iter().any(Operation::passes_control)
    }

    pub(super) fn before_call(&mut self, point: Point, goal: Goal) -> Progress {
        let op = &self.code.instructions[point].op;
        let result =
            if let Op::Call { result: Destination::Return, .. } = op { Some(tail_result()) } else { op.result() };
        let mut ends = End::BOTH.into_iter().filter(|&end| result.is_some() && goal.side(end).term.var() == result);
        match (ends.next(), ends.next()) {
            (None, _) if !self.survives(point, goal) => Progress::Lost,
            (None, _) if self.follows_from_success(point, goal) => Progress::Proved,
            (None, _) => Progress::Open(goal),
            (Some(end), None) if self.survives(point, goal.with(end, Side::ZERO)) => match self.primitive(point) {
                Some(primitive) => self.before_primitive(point, primitive, end, goal),
                None => Progress::settled(self.holds_of_result(point, end, goal)),
            },
            _ => Progress::Lost,
        }
    }

    /// Whether a goal holds whenever a clause of a function starts.
    pub(super) fn holds_on_entry(&mut self, function: FunctionId, block: BlockId, goal: Goal) -> bool {
        let code = self.code;
        let is_parameter = |var| code.blocks[block].parameters.contains(&var);
        let is_own =
            |var: Var| code.vars.get(var).is_none_or(|it| it.owner == function && it.storage != Storage::Global);
        if code.entries.contains(&function) || goal.vars().any(|var| is_own(var) && !is_parameter(var)) {
            return false;
        }
        let is_lasting = !goal.vars().any(is_parameter) && goal.terms().into_iter().all(|term| self.is_fixed(term));
        (is_lasting && (self.holds_where_made(function, goal) || self.holds_where_defined(goal)))
            || self
                .calls
                .callers(function)
                .to_vec()
                .into_iter()
                .all(|call| self.holds_at_caller(call, function, block, goal))
    }

    /// For a goal about what a closure has captured.
    fn holds_where_made(&mut self, function: FunctionId, goal: Goal) -> bool {
        let (code, makers) = (self.code, self.links.makers[function].clone());
        let storage = |var: Var| code.vars[var].storage;
        let place =
            |var| code.functions[function].captures.iter().position(|&it| it == var && storage(var) == Storage::Plain);
        goal.vars().any(|var| place(var).is_some())
            && goal.vars().all(|var| place(var).is_some() || storage(var) == Storage::Global)
            && makers.into_iter().all(|maker| {
                let Op::Closure { captures, .. } = &code.instructions[maker].op else { return false };
                let outside = goal.before_copies(code, |var| place(var).map(|index| captures[index]));
                outside.is_some_and(|goal| self.holds_before(maker, goal))
            })
    }

    /// For a goal about variables that one function defines once and for all: it holds if it does after the last.
    fn holds_where_defined(&mut self, goal: Goal) -> bool {
        let code = self.code;
        let definition =
            |var: Var| self.writes.definition(code, var).filter(|_| code.vars[var].storage != Storage::Plain);
        let Some(points) = goal.vars().map(definition).collect::<Option<Vec<_>>>() else { return false };
        let Some(&last) = points.iter().max() else { return false };
        let cfg = self.cfg(code.instructions[last].function);
        let after = cfg.node(last).map_or(&[][..], |node| cfg.graph.successors(node));
        let mut defined = after.iter().filter(|&&edge| cfg.stage(edge) == Stage::Along(last, Way::Next));
        points.iter().all(|&point| code.instructions[point].function == cfg.function)
            && defined.all(|&edge| self.holds_at(&cfg, edge, goal))
    }

    fn holds_at_caller(&mut self, call: Point, function: FunctionId, block: BlockId, goal: Goal) -> bool {
        let (code, entered) = (self.code, self.call(call));
        let parameters = &code.blocks[block].parameters;
        let Some(arguments) = self.arguments(call) else { return false };
        let is_captured = |var: Var| code.vars[var].storage != Storage::Global && !parameters.contains(&var);
        let shares_scope = !goal.vars().any(is_captured) || self.names_closure(call, function);
        entered.enters.iter().filter(|callee| callee.function == function).all(|callee| {
            let Passing::Direct(clause) = callee.passing else { return false };
            let clause = code.functions[function].clauses[clause];
            let place = |var| parameters.iter().position(|&it| it == var);
            let are_passed = goal.vars().filter_map(place).all(|place| place < clause.required);
            let outside = || goal.before_copies(code, |var| place(var).map(|place| arguments[place]));
            clause.block != block
                || (shares_scope && are_passed && outside().is_some_and(|it| self.holds_before(call, it)))
        })
    }

    /// Whether a call names the one closure of a function that its own scope has, and so sees what that has captured.
    fn names_closure(&self, call: Point, function: FunctionId) -> bool {
        let Op::Call { callee, .. } = &self.code.instructions[call].op else { return false };
        let maker =
            callee.atom.var().and_then(|var| self.writes.definition(self.code, self.links.origins(var).last()?));
        maker.is_some_and(|maker| match &self.code.instructions[maker].op {
            Op::Closure { function: made, captures, .. } => {
                let own = self.code.functions[function].captures.iter().map(|&var| Some(var));
                *made == function && own.eq(captures.iter().map(|atom| atom.var()))
            }
            _ => false,
        })
    }

    /// Whether some argument can stand in for the result of a call, and the goal holds of that.
    fn holds_of_result(&mut self, point: Point, end: End, goal: Goal) -> bool {
        let (call, arguments) = (self.call(point), self.arguments(point).unwrap_or_default());
        let result = Side { offset: 0, ..goal.side(end) }.copied_from(self.code, Atom::Local(tail_result()));
        let Some(result) = result.filter(|_| call.operations.is_empty() && !goal.is_apart) else { return false };
        arguments.iter().enumerate().any(|(place, &argument)| {
            let is_sequence = argument
                .var()
                .is_some_and(|var| self.ranges.kinds(Term::Value(var)).intersects(SEQUENCES | Kinds::VECTOR));
            let value = Side::value(self.code, argument).map(|side| (side, Term::Value as fn(Var) -> Term));
            let length =
                Side::length(self.code, argument).filter(|_| is_sequence).map(|side| (side, Term::Length as _));
            value.into_iter().chain(length).any(|(side, term)| {
                let before = goal.with_term(end, side.as_integer());
                self.survives(point, before)
                    && call.enters.iter().all(|&callee| self.returns_within(callee, (place, term), end, result))
                    && self.holds_before(point, before)
            })
        })
    }

    /// Whether a term of one parameter can stand in for all that a callee returns.
    fn returns_within(
        &mut self,
        callee: Callee,
        (place, term): (usize, fn(Var) -> Term),
        end: End,
        result: Side,
    ) -> bool {
        let (code, cfg) = (self.code, self.cfg(callee.function));
        let Passing::Direct(clause) = callee.passing else { return callee.passing == Passing::Failure };
        let clause = code.functions[callee.function].clauses[clause];
        let parameter = code.blocks[clause.block].parameters[..clause.required].get(place);
        let Some(&parameter) = parameter.filter(|&&var| code.vars[var].storage == Storage::Plain) else { return false };
        let goal = Goal::stands_in(end, result, Side::of(term(parameter)));
        let (start, exit) = (cfg.node(code.blocks[clause.block].start), cfg.node(code.functions[callee.function].exit));
        let returns = exit.map_or(&[][..], |exit| cfg.graph.predecessors(exit));
        let mut own = returns.iter().filter(|&&edge| start.is_some_and(|start| cfg.dominators.dominates(start, edge)));
        // A continuation returns from a function without passing any of its returns.
        !self.calls.effects(callee.function).contains(Effects::CAPTURES)
            && own.all(|&edge| self.holds_at(&cfg, edge, goal))
    }

    pub(super) fn call(&mut self, point: Point) -> std::rc::Rc<Call> {
        self.links.calls.entry(point).or_insert_with(|| self.calls.at(point).into()).clone()
    }
}
