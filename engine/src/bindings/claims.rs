//! All that the analysis proves, as equalities that a real run can check before each instruction.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inlining::Call;
use super::variables::atom_in;
use super::{Analysis, DEFAULT_BUDGET};
use crate::ir::{Atom, FunctionId, Point, Storage, Var};
use crate::machine::Machine;
use crate::program::Program;

pub struct Claims {
    /// The program to run. It does what the machine's does, and its closures also capture what the claims mention.
    pub program: Program,
    pub before: SecondaryMap<Point, Vec<Claim>>,
}

#[derive(Clone, Copy)]
pub enum Claim {
    /// The two hold the same value.
    Equal(Atom, Atom),
    /// The atom holds a closure of this function.
    Calls(Atom, FunctionId),
    /// The binding at this index of the callee's closure is that of `here`.
    Captures { callee: Atom, index: usize, here: Atom },
    /// The atom holds what was last put in any binding of this variable.
    Latest(Atom, Var),
}

impl Claims {
    /// There are none about a Julia program.
    pub fn of(machine: &Machine) -> Self {
        if machine.tables.code.features.julia {
            return Self { program: machine.program().clone(), before: SecondaryMap::new() };
        }
        let mut analysis = Analysis::new(machine, DEFAULT_BUDGET);
        let proofs = analysis.prove();
        analysis.focus();
        let mut before = SecondaryMap::<_, Vec<_>>::new();
        for call in proofs.calls.iter().filter(|call| call.is_proved()) {
            before[call.point].extend(analysis.claims_of_call(call));
        }
        let locals: Vec<Var> = analysis.variables.users_locals().collect();
        let anodized: FxHashSet<Var> = locals.into_iter().filter(|&it| analysis.anodizes(it, None).is_some()).collect();
        for point in analysis.code.user_functions().flat_map(|function| analysis.code.functions[function].points()) {
            before[point].extend(analysis.invariants(point));
            let read = analysis.code.instructions[point].op.read_on_arrival();
            before[point].extend(read.filter_map(|atom| analysis.claim_of_read(atom, &anodized)));
        }
        Self { program: machine.program().with_code(analysis.widened), before }
    }
}

impl Analysis<'_> {
    fn claims_of_call(&self, call: &Call) -> Vec<Claim> {
        let (callee, function) = (call.callee.atom, self.code.instructions[call.point].function);
        let captures = &self.widened.functions[call.lambda].captures;
        let pairs = call.free.iter().filter_map(|free| {
            let index = captures.iter().position(|&var| Some(var) == self.variables.home(free.binder))?;
            Some(Claim::Captures { callee, index, here: atom_in(&self.widened, function, free.proof?.0)? })
        });
        [Claim::Calls(callee, call.lambda)].into_iter().chain(pairs).collect()
    }

    /// A view of an assigned variable is a copy of what it once held, and so makes no claim.
    fn claim_of_read(&self, atom: Atom, anodized: &FxHashSet<Var>) -> Option<Claim> {
        let home = self.variables.users_home(atom.var()?).filter(|home| anodized.contains(home))?;
        (atom.var() == Some(home) || self.code.vars[home].storage == Storage::Plain)
            .then_some(Claim::Latest(atom, home))
    }

    fn invariants(&self, point: Point) -> Vec<Claim> {
        let Some(mut store) = self.store_at(point) else { return Vec::new() };
        let mut first_with = FxHashMap::default();
        let atoms = self.atoms_in_reach(&store, point).into_iter().map(|(_, atom)| atom);
        let equal =
            atoms.filter_map(|atom| Some(Claim::Equal(first_with.insert(store.value(atom, self.code), atom)?, atom)));
        equal.collect()
    }
}
