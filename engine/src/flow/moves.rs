//! What an edge of a control-flow graph does to variables.

use smallvec::{SmallVec, smallvec};

use super::cfg::{Stage, Way};
use crate::ir::{Atom, Code, Constant, Destination, Narrowing, Op, Point, Storage, Var};
use crate::source::Span;

/// The fields are in the order in which they happen.
#[derive(Default)]
pub struct Moves<'a> {
    pub narrowed_before: &'a [Narrowing],
    /// These read all their sources before any is written.
    pub moves: SmallVec<[Move; 2]>,
    pub narrowed_after: &'a [Narrowing],
}

#[derive(Clone, Copy)]
pub struct Move {
    pub var: Var,
    pub source: Source,
    /// It writes to a cell or a global that is already there, and binds nothing.
    pub overwrites: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Atom(Atom),
    /// The instruction's call or closure.
    Result,
    /// A caller, or whatever has thrown.
    Outside,
    /// A new cell holds nothing.
    Nothing,
}

impl<'a> Moves<'a> {
    pub fn of(code: &'a Code, stage: Stage) -> Self {
        match stage {
            Stage::Entry | Stage::At(_) | Stage::Along(_, Way::Return) => Self::default(),
            Stage::Clause(block) | Stage::Along(_, Way::Catch(block)) => {
                let moves = code.blocks[block].parameters.iter().map(|&var| Move::binding(var, Source::Outside));
                Self { moves: moves.collect(), ..Self::default() }
            }
            Stage::Along(point, Way::Jump(block)) => {
                let Some(target) = code.instructions[point].op.target() else { return Self::default() };
                let passed = code.blocks[block].parameters.iter().zip(&target.arguments);
                let moves = passed.map(|(&var, argument)| Move::binding(var, Source::Atom(argument.atom)));
                Self { narrowed_before: &target.narrowings, moves: moves.collect(), narrowed_after: &[] }
            }
            Stage::Along(point, Way::Next) => {
                let instruction = &code.instructions[point];
                let moves = results(code, &instruction.op);
                Self { narrowed_before: &[], moves, narrowed_after: &instruction.narrowings }
            }
        }
    }

    /// All that happens, in order, with each narrowing as a move to its narrower name.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = Move> {
        let [before, after] = [self.narrowed_before, self.narrowed_after].map(|some| some.iter().map(Move::from));
        before.chain(self.moves.iter().copied()).chain(after)
    }
}

impl From<&Narrowing> for Move {
    fn from(narrowing: &Narrowing) -> Self {
        Self::binding(narrowing.var, Source::Atom(narrowing.source))
    }
}

impl Move {
    fn binding(var: Var, source: Source) -> Self {
        Self { var, source, overwrites: false }
    }

    pub fn source_var(self) -> Option<Var> {
        if let Source::Atom(atom) = self.source { atom.var() } else { None }
    }

    /// Whether it only gives another name in the IR to what a variable of the source already holds.
    pub fn renames(self, code: &Code, stage: Stage) -> bool {
        let info = code.vars[self.var];
        let is_phi = code.features.julia && matches!(stage, Stage::Along(_, Way::Jump(_)));
        info.narrowed || (is_phi && self.source_var().is_some_and(|source| code.vars[source].binder == info.binder))
    }

    /// Whether it leaves its variable without a value.
    pub fn is_undefined(self, code: &Code) -> bool {
        match self.source {
            Source::Atom(Atom::Constant(constant)) => matches!(code.constants[constant], Constant::Undefined),
            source => source == Source::Nothing,
        }
    }

    /// Where the source makes this definition.
    pub fn span(self, code: &Code, stage: Stage) -> Span {
        let is_assignment = |way| match way {
            Way::Catch(_) => false,
            Way::Jump(block) if code.blocks[block].loop_form.is_some() => true,
            _ => self.overwrites || code.features.julia,
        };
        match stage {
            Stage::Along(point, way) if is_assignment(way) => code.instructions[point].span,
            _ => code.vars[self.var].binder.map(|binder| code.binders[binder].span).unwrap_or_default(),
        }
    }
}

fn results(code: &Code, op: &Op) -> SmallVec<[Move; 2]> {
    let written = |var: Var, source| Move { var, source, overwrites: code.vars[var].storage != Storage::Plain };
    match (op, op.result()) {
        (Op::Declare { cells }, _) => cells.iter().map(|&cell| Move::binding(cell, Source::Nothing)).collect(),
        (_, None) => SmallVec::new(),
        (Op::Bind { value, .. }, Some(var)) => smallvec![Move::binding(var, Source::Atom(value.atom))],
        (Op::Check { source, .. }, Some(var)) => smallvec![Move::binding(var, Source::Atom(*source))],
        (Op::Assign { value, .. }, Some(var)) => smallvec![written(var, Source::Atom(value.atom))],
        (_, Some(var)) => smallvec![written(var, Source::Result)],
    }
}

/// The cell or global that an edge writes to, and the instruction that does it.
pub fn assignment(code: &Code, stage: Stage) -> Option<(Atom, Point)> {
    let Stage::Along(point, Way::Next) = stage else { return None };
    match code.instructions[point].op {
        Op::Assign { place, .. } | Op::Closure { place, .. } | Op::Call { result: Destination::Var(place), .. } => {
            (code.vars[place.var()?].storage != Storage::Plain).then_some((place, point))
        }
        _ => None,
    }
}

/// The variables that a node reads or writes.
pub fn mentions(code: &Code, stage: Stage) -> SmallVec<[Var; 4]> {
    match stage {
        Stage::At(point) => reads(&code.instructions[point].op).into_iter().filter_map(Atom::var).collect(),
        _ => Moves::of(code, stage).all().flat_map(|step| step.source_var().into_iter().chain([step.var])).collect(),
    }
}

/// The atoms that an instruction reads before it takes any edge.
pub fn reads(op: &Op) -> SmallVec<[Atom; 4]> {
    match op {
        Op::Branch { test, .. } => smallvec![test.atom],
        Op::Jump { .. } => SmallVec::new(),
        Op::Check { source, .. } => smallvec![*source],
        Op::Closure { captures, .. } => captures.iter().copied().collect(),
        _ => op.operands().map(|operand| operand.atom).collect(),
    }
}
