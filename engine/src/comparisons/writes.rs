//! Where cells and globals are written, as far as the text alone shows.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use crate::ir::{Code, Constant, FunctionId, Point, Storage, Var};
use crate::primitives::{self, Control, Meaning};

pub struct Writes {
    sites: SecondaryMap<Var, SmallVec<[Point; 1]>>,
    parameters: EntitySet<Var>,
    /// The instructions that lie within a loop.
    repeated: EntitySet<Point>,
    /// Whether the program has `eval`, which may write to any global.
    evaluates: bool,
}

impl Writes {
    pub fn of(code: &Code) -> Self {
        let is_eval = |constant: &Constant| match constant {
            Constant::Primitive(id) => matches!(primitives::row(*id).meaning, Meaning::Control(Control::Eval)),
            _ => false,
        };
        let evaluates = code.constants.values().any(is_eval);
        let (sites, parameters, repeated) = Default::default();
        let mut writes = Self { sites, parameters, repeated, evaluates };
        writes.parameters.extend(code.blocks.values().flat_map(|block| block.parameters.iter().copied()));
        let mut loop_start = None;
        for (point, instruction) in code.instructions.iter().rev() {
            if let Some(var) = instruction.op.result() {
                writes.sites[var].push(point);
            }
            let target = instruction.op.target().map(|target| code.blocks[target.block].start);
            loop_start = target.into_iter().chain(loop_start).filter(|&start| start <= point).min();
            writes.repeated.extend(loop_start.map(|_| point));
        }
        writes
    }

    /// The instructions that bind a variable or write to it.
    pub fn sites(&self, var: Var) -> &[Point] {
        &self.sites[var]
    }

    /// The one instruction that gives a variable its value, if the variable then keeps it.
    pub fn definition(&self, code: &Code, var: Var) -> Option<Point> {
        let &[only] = &self.sites[var][..] else { return None };
        let runs_once =
            || self.is_private(code, var, code.instructions[only].function) && !self.repeated.contains(only);
        (!self.parameters.contains(var) && (code.vars[var].storage == Storage::Plain || runs_once())).then_some(only)
    }

    /// Whether a variable keeps the first value that it is given.
    pub fn is_fixed(&self, code: &Code, var: Var) -> bool {
        code.vars[var].storage == Storage::Plain || self.definition(code, var).is_some()
    }

    /// Whether a variable stays as it is while an instruction of `function` calls something.
    pub fn outlasts_calls(&self, code: &Code, var: Var, function: FunctionId) -> bool {
        self.is_fixed(code, var) || self.is_private(code, var, function)
    }

    /// Whether only one activation of `function` ever writes to a binding of the variable.
    fn is_private(&self, code: &Code, var: Var, function: FunctionId) -> bool {
        let is_home = match code.vars[var].storage {
            Storage::Global => code.entries.contains(&function) && !self.evaluates,
            _ => code.vars[var].owner == function,
        };
        is_home
            && !code.features.continuations
            && self.sites[var].iter().all(|&site| code.instructions[site].function == function)
    }
}
