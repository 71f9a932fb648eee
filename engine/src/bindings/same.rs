//! The generalised environment problem: do two bindings hold the same value at a point?

use super::serials::{Field, Serial, Serials};
use super::variables::atom_in;
use super::{Analysis, Argument, DEFAULT_BUDGET, Sameness};
use crate::domain::Group;
use crate::ir::{Point, Storage, Var};
use crate::machine::address::Place;
use crate::machine::object::Object;
use crate::machine::{Machine, StateId};

/// A variable in scope, or a free variable of the closure that it holds.
#[derive(Clone, Copy)]
struct Term {
    var: Var,
    free: Option<Var>,
}

impl Machine {
    /// Whether two variables are the same on every visit to a state's point, or to the user's call if the state is in
    /// the library. `f.x` names the `x` that the closure in `f` has captured. The error says what is wrong with a
    /// name, or that the machine is not at its fixpoint.
    pub fn same(&self, state: StateId, names: [&str; 2]) -> Result<Sameness, String> {
        if !self.is_done() {
            return Err("nothing is proved before the fixpoint".into());
        }
        if self.tables.code.features.julia {
            return Err("nothing is proved about the variables of a Julia program".into());
        }
        let state = self.user_states(state).into_iter().min_by_key(|&user| self.span_of(user)).unwrap_or(state);
        let point = self.tables.states.all[state].point;
        let mut analysis = Analysis::new(self, DEFAULT_BUDGET);
        let terms = [analysis.term(names[0], point)?, analysis.term(names[1], point)?];
        let by = analysis.same_by_recency(terms, point).or_else(|| analysis.same_by_focusing(terms, point));
        let at = analysis.code.sources.position(self.span_of(state));
        Ok(Sameness { at, by, within_budget: analysis.is_within_budget() })
    }
}

impl Analysis<'_> {
    fn term(&self, text: &str, point: Point) -> Result<Term, String> {
        if let Some(var) = self.in_scope(text, point) {
            return Ok(Term { var, free: None });
        }
        let (holder, name) = text.rsplit_once('.').unwrap_or((text, ""));
        let var = self.in_scope(holder, point).ok_or_else(|| format!("no variable `{holder}` is bound here"))?;
        let free = self.captured_by(var, name);
        let free = free.ok_or_else(|| format!("`{holder}` is not sure to hold a closure that captures `{name}`"))?;
        Ok(Term { var, free: Some(free) })
    }

    fn in_scope(&self, name: &str, point: Point) -> Option<Var> {
        let globals = self.code.vars.iter().filter(|(_, info)| info.storage == Storage::Global);
        let globals = globals.filter_map(|(var, _)| self.variables.users_home(var));
        self.variables.visible(point).chain(globals).find(|&var| self.code.var_name(var) == Some(name))
    }

    /// The variable of this name that all the closures in `holder` capture.
    fn captured_by(&self, holder: Var, name: &str) -> Option<Var> {
        let (machine, tables) = (self.machine, &self.machine.tables);
        let is_holders = |place| match place {
            Place::Variable(var, _) => var == holder,
            other => other == Place::Shared && tables.shared[holder],
        };
        let addresses = tables.addresses.all().filter(|&(_, place)| is_holders(place));
        let closures = addresses.flat_map(|(address, _)| tables.objects_in(machine.store.get(address), Group::Closure));
        let mut captured = closures.map(|closure| {
            let Object::Closure { function, .. } = closure else { return None };
            let captures = &self.code.functions[function].captures;
            self.variables.users_home(*captures.iter().find(|&&var| self.code.var_name(var) == Some(name))?)
        });
        let first = captured.next()??;
        captured.all(|other| other == Some(first)).then_some(first)
    }

    fn same_by_recency(&mut self, terms: [Term; 2], point: Point) -> Option<Argument> {
        let [one, other] = terms.map(|term| term.free.unwrap_or(term.var));
        let seen_from = terms.iter().any(|term| term.free.is_none()).then_some(point);
        if one == other { self.anodizes(one, seen_from) } else { None }
    }

    fn same_by_focusing(&mut self, terms: [Term; 2], point: Point) -> Option<Argument> {
        for Term { var, free } in terms {
            if self.code.vars[var].storage != Storage::Global {
                self.variables.widen(&mut self.widened, var, point);
            }
            if let Some(free) = free {
                for holder in self.variables.holders(free, None) {
                    self.variables.widen(&mut self.widened, free, self.code.functions[holder].first);
                }
            }
        }
        self.focus();
        let mut store = self.store_at(point)?;
        let [one, other] = terms.map(|term| self.serial(term, point, &mut store));
        (one? == other?).then_some(Argument::Focusing)
    }

    fn serial(&self, term: Term, point: Point, store: &mut Serials) -> Option<Serial> {
        let value = store.value(atom_in(&self.widened, self.code.instructions[point].function, term.var)?, self.code);
        let Some(free) = term.free else { return Some(value) };
        let binding = store.known_field(value, Field::Captured(free))?;
        Some(store.contents(binding, free, self.code))
    }
}
