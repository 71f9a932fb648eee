//! Real runs that ask the analysis for types.
//!
//! In Julia the type of an empty `map` or comprehension is whatever inference finds for its items. Here the analysis
//! plays that part, so a real run may have to wait for one.

use crate::concrete::{self, Host, Observer, Outcome};
use crate::ir::Point;
use crate::machine::{Machine, Settings};
use crate::program::Program;
use crate::types::{Truth, TypeId};

/// A run makes do with what an analysis has found in this many steps.
const MAX_STEPS: u64 = 2_000_000;

/// Analyses the program the first time that it is asked.
struct Inference<'a> {
    program: &'a Program,
    machine: Option<Machine>,
}

impl Program {
    /// Runs the program for real.
    pub fn run(&self, host: &mut dyn Host) -> Outcome {
        concrete::run(self, host, &mut Inference { program: self, machine: None })
    }
}

impl Machine {
    /// A type of the items of an iterator, under the user's call at `site`. Of several it gives the first in print.
    pub(crate) fn item_type(&self, site: Point, iterator: TypeId) -> Option<TypeId> {
        let types = &self.tables.code.types;
        let fits = |(at, predicted): (Point, TypeId)| at == site && types.subtype(iterator, predicted) != Truth::No;
        let found = self.tables.typing.items.iter().filter(|(key, _)| fits(**key)).flat_map(|(_, found)| found);
        let best = found.copied().min_by_key(|&ty| (types.has_unknown(ty), types.union_order(ty)))?;
        Some(types.settle(best))
    }
}

impl Observer for Inference<'_> {
    fn item_type(&mut self, site: Point, iterator: TypeId) -> Option<TypeId> {
        if self.machine.is_none() {
            let settings = Settings { alloc: "cpa".parse().ok()?, ..Settings::default() };
            self.machine.insert(Machine::new(self.program, &settings).ok()?).run(MAX_STEPS);
        }
        self.machine.as_ref()?.item_type(site, iterator)
    }
}
