//! Environment analysis: which bindings are sure to be the same, and the rewrites that this makes safe.
//!
//! It is a layer over a machine at its fixpoint, under any allocator. An *anodized* binding stands for one real
//! binding, so two mentions of it are equal. [`recency`] anodizes a variable's latest binding, and [`focusing`] those
//! that an activation can name, with the equalities between them. Every answer is a proof or "not proved".

mod activations;
mod budget;
mod claims;
mod facts;
mod focusing;
mod inlining;
mod recency;
mod rewrite;
mod same;
mod serials;
mod variables;

use std::collections::BTreeSet;

pub(crate) use claims::{Claim, Claims};
pub use facts::{Argument, CallCounts, Global, Inlining, Obstacle, Optimization, Sameness};

use crate::ir::{Code, Op, Point, Undefined, Var};
use crate::machine::Machine;
use crate::source::Position;
use activations::Activations;
use budget::Budget;
use focusing::Focusing;
use recency::Recency;
use variables::Variables;

/// The work that each policy may do by default, in bindings and edges visited.
const DEFAULT_BUDGET: u64 = 5_000_000;

impl Machine {
    /// What may be inlined, rematerialized and globalized, and the program with that done. There is no answer before
    /// the fixpoint, and none for Julia. `budget` bounds the work of each policy, in bindings visited.
    pub fn optimize(&self, budget: Option<u64>) -> Option<Optimization> {
        (self.is_done() && !self.tables.code.features.julia).then(|| {
            let mut analysis = Analysis::new(self, budget.unwrap_or(DEFAULT_BUDGET));
            let proofs = analysis.prove();
            let rewritten = rewrite::apply(&analysis, &proofs);
            Optimization::new(&analysis, &proofs, rewritten)
        })
    }

    /// Where the local variables are bound of which, so far, no two bindings are ever in use at once.
    pub fn anodized(&self) -> BTreeSet<Position> {
        if self.tables.code.features.julia {
            return BTreeSet::new();
        }
        let mut analysis = Analysis::new(self, DEFAULT_BUDGET);
        let homes: Vec<Var> = analysis.variables.users_locals().collect();
        let code = analysis.code;
        let anodized = homes.into_iter().filter(|&home| analysis.anodizes(home, None).is_some());
        anodized.filter_map(|home| Some(code.sources.position(code.binders[code.vars[home].binder?].span))).collect()
    }
}

/// The two policies, over one machine.
struct Analysis<'m> {
    machine: &'m Machine,
    code: &'m Code,
    activations: Activations,
    /// Why nothing at all can be proved, if that is so.
    veto: Option<&'static str>,
    variables: Variables<'m>,
    recency: Recency<'m>,
    /// The program, with closures that also capture the variables which questions mention.
    widened: Code,
    /// `None` until it has run, and if it has run out of budget.
    focusing: Option<Focusing>,
    focusing_budget: Budget,
}

/// All that is proved about a program.
struct Proofs {
    calls: Vec<inlining::Call>,
    /// How many calls may call a closure that has free variables.
    closure_calls: usize,
    /// The parameters that could be globals.
    globals: Vec<(Var, Argument)>,
}

impl<'m> Analysis<'m> {
    fn new(machine: &'m Machine, budget: u64) -> Self {
        let (code, activations) = (&**machine.program().code(), Activations::of(machine));
        Self {
            machine,
            code,
            veto: veto(machine, &activations),
            variables: Variables::of(code, &activations),
            recency: Recency::new(machine, Budget::new(budget)),
            activations,
            widened: code.clone(),
            focusing: None,
            focusing_budget: Budget::new(budget),
        }
    }

    fn prove(&mut self) -> Proofs {
        let (calls, closure_calls) = self.prove_calls();
        let parameters: Vec<Var> = self.variables.users_parameters().collect();
        let globals = parameters.into_iter().filter_map(|home| Some((home, self.anodizes(home, None)?))).collect();
        Proofs { calls, closure_calls, globals }
    }

    /// Why every binding of a variable that is in use is its latest. With `seen_from`, that also goes for the
    /// binding that is in scope at that point, though nothing there may use it.
    fn anodizes(&mut self, home: Var, seen_from: Option<Point>) -> Option<Argument> {
        let bound = self.variables.bound_at(home).filter(|_| self.veto.is_none())?;
        if self.activations.runs_once(bound) {
            return Some(Argument::Once);
        }
        let holders = self.variables.holders(home, seen_from);
        self.recency.is_sole(bound, &holders, &self.activations).then_some(Argument::Recency)
    }

    /// Runs closure focusing on the program as it has been widened so far, unless it has run.
    fn focus(&mut self) {
        if self.focusing.is_none() && !self.focusing_budget.is_spent() && self.veto.is_none() {
            let budget = &mut self.focusing_budget;
            self.focusing = Focusing::solve(&self.widened, &self.activations, &self.variables, budget).ok();
        }
    }

    fn is_within_budget(&self) -> bool {
        !self.focusing_budget.is_spent() && !self.recency.budget.is_spent()
    }
}

/// Code that `eval` makes may do anything to the program's names. And what passes for a call of an undefined name may
/// be a macro, which runs an operand many times or never.
fn veto(machine: &Machine, activations: &Activations) -> Option<&'static str> {
    if !machine.tables.evals.is_empty() {
        return Some("the program calls eval");
    }
    let (code, mut undefined) = (machine.program().code(), BTreeSet::new());
    let may_be_macro = code.instructions.iter().any(|(point, instruction)| match &instruction.op {
        Op::Check { var, undefined: Undefined::Unknown, .. } => {
            undefined.extend((!activations.states_at(point).is_empty()).then_some(*var));
            false
        }
        Op::Call { callee, arguments, .. } if callee.atom.var().is_some_and(|var| undefined.contains(&var)) => {
            arguments.iter().map(|argument| code.sources.text(argument.span)).any(runs_code)
        }
        _ => false,
    });
    may_be_macro.then_some("an undefined name may be a macro that repeats its operands")
}

fn runs_code(operand: &str) -> bool {
    operand.starts_with(['(', '[', '`']) && !operand.starts_with("(lambda ")
}
