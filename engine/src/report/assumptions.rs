//! What the analysis could not model, and what it takes for granted.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::ir::{Op, Undefined};
use crate::machine::Machine;
use crate::source::Position;

/// Something that the analysis could not model, and what it took instead.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// Where.
    pub at: Position,
    /// What was assumed.
    pub message: String,
}

impl Machine {
    /// What could not be modelled so far, in the order of the source.
    pub fn assumptions(&self) -> Vec<Assumption> {
        let code = &self.tables.code;
        let mut found: BTreeSet<_> = code.assumptions.iter().cloned().collect();
        for (point, instruction) in &code.instructions {
            if let Op::Check { source, undefined: Undefined::Unknown, .. } = instruction.op
                && self.tables.states.reached(point)
                && let Some(name) = source.var().and_then(|var| code.var_name(var))
            {
                let message = format!(
                    "{name} is taken to be unknown code: it may give any value, raise, and call or change what it is given"
                );
                found.insert((instruction.span, message));
            }
        }
        for user in self.tables.evals.iter().flat_map(|&state| self.user_states(state)) {
            let message = "eval runs unknown code: it may give any value, raise, and read, call or assign every global, \
                           but is taken not to redefine a standard name";
            found.insert((self.span_of(user), message.to_owned()));
        }
        for user in self.tables.typing.lost.iter().flat_map(|&state| self.user_states(state)) {
            let message = "this needs a type that is too deep or too varied to follow, so it is taken to be unknown code: \
                           it may give any value, raise, and call or change what it is given";
            found.insert((self.span_of(user), message.to_owned()));
        }
        found.into_iter().map(|(span, message)| Assumption { at: code.sources.position(span), message }).collect()
    }

    /// Failures that lie with the program's surroundings raise no alarm.
    pub(super) fn premises(&self) -> Vec<String> {
        let reads = self.tables.faults.all().any(|(fault, fate)| fault.reason.is_premise() && fate.uncaught);
        let standing = "memory suffices, and ports work unless the program closes one and names it again";
        let input = reads.then_some("the current input holds well-formed data");
        let closes = self.tables.code.features.closes_ports;
        let released =
            closes.then_some("no port is used once a library procedure, such as call-with-port, has closed it");
        let standing =
            if self.tables.code.features.julia { "memory and stack suffice, and streams work" } else { standing };
        let guesses = self
            .tables
            .typing
            .guessing
            .values()
            .any(|&guesses| guesses)
            .then_some("a call of Base on a value that may be anything is unknown code");
        let misses_base =
            self.tables.typing.mismatches.iter().any(|query| self.tables.code.types.is_of_base(query.types[0]));
        let methods = misses_base.then_some("a call that fits no method in absdb's Base fits none in Julia's");
        [Some(standing), released, input, guesses, methods].into_iter().flatten().map(str::to_owned).collect()
    }
}
