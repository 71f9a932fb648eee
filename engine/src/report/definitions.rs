//! Whether a variable can really be read before its definition has run.
//!
//! The store is global, so it cannot tell. The call graph can: the read must happen under a call that the defining
//! body makes no later than the definition, and no earlier than it makes the closure that reads.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{FunctionId, Op, Point, Storage, Var};
use crate::machine::state::KontId;
use crate::machine::{Machine, StateId};

pub struct Definitions<'a> {
    machine: &'a Machine,
    defined_at: FxHashMap<Var, Point>,
    closed_at: FxHashMap<FunctionId, Point>,
    /// The calls in a function, in order, under which an activation may run.
    calls_above: FxHashMap<(KontId, FunctionId), Vec<Point>>,
}

impl<'a> Definitions<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let code = &machine.tables.code;
        let (mut defined_at, mut closed_at) = (FxHashMap::default(), FxHashMap::default());
        for (point, instruction) in &code.instructions {
            if let Some(var) = instruction.op.result().filter(|&var| code.vars[var].storage != Storage::Plain)
                && code.vars[var].owner == instruction.function
            {
                defined_at.entry(var).or_insert(point);
            }
            if let Op::Closure { function, .. } = instruction.op {
                closed_at.insert(function, point);
            }
        }
        Self { machine, defined_at, closed_at, calls_above: FxHashMap::default() }
    }

    /// For a state at a check.
    pub fn may_be_too_early(&mut self, id: StateId) -> bool {
        let (code, states) = (&self.machine.tables.code, &self.machine.tables.states);
        let state = states.all[id];
        let Op::Check { source, .. } = code.instructions[state.point].op else { return true };
        let Some((var, &definition)) = source.var().and_then(|var| Some((var, self.defined_at.get(&var)?))) else {
            return true;
        };
        let owner = code.instructions[definition].function;
        let reader = code.instructions[state.point].function;
        // A continuation can leave a local body half run, with its closures still about.
        let may_be_abandoned = code.features.continuations && code.vars[var].storage == Storage::Cell;
        if may_be_abandoned || code.skippable.contains(var) || (reader == owner && state.point <= definition) {
            return true;
        }
        let mut enclosing = std::iter::successors(Some(reader), |&inner| code.functions[inner].parent);
        let outermost = enclosing.find(|&function| code.functions[function].parent == Some(owner));
        // A continuation can also resume a call that was made before the closure was.
        let made =
            outermost.filter(|_| !code.features.continuations).and_then(|function| self.closed_at.get(&function));
        let calls =
            self.calls_above.entry((state.kont, owner)).or_insert_with(|| calls_above(self.machine, state.kont, owner));
        calls.iter().any(|call| *call <= definition && Some(call) >= made)
    }
}

fn calls_above(machine: &Machine, kont: KontId, function: FunctionId) -> Vec<Point> {
    let (mut calls, mut pending, mut seen) = (Vec::new(), vec![kont], FxHashSet::from_iter([kont]));
    while let Some(kont) = pending.pop() {
        for caller in machine.callers(kont).map(|caller| machine.tables.states.all[caller]) {
            calls.extend((machine.tables.code.instructions[caller.point].function == function).then_some(caller.point));
            pending.extend(seen.insert(caller.kont).then_some(caller.kont));
        }
    }
    calls
}
