//! Which functions own the states, the contexts and the largest values.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::part::Part;
use crate::ir::FunctionId;
use crate::machine::state::ContextId;
use crate::{Machine, Position};

/// One function's share of an analysis. Each mention of a library procedure counts as one function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FunctionProfile {
    /// Its name.
    pub name: String,
    /// Where it is defined, or for a library procedure where it is called.
    pub at: Position,
    /// Whether it is a library procedure.
    pub in_library: bool,
    /// The states in it.
    pub states: usize,
    /// The contexts that those states have.
    pub contexts: usize,
    /// The variable with the largest value at one address, and how many literals, kinds and objects that holds.
    pub largest: Option<(String, usize)>,
}

impl Machine {
    /// The functions that have been reached, those with the most states first.
    pub fn profile(&self) -> Vec<FunctionProfile> {
        let code = &self.tables.code;
        let mut row_of = FxHashMap::<FunctionId, usize>::default();
        let mut rows = IndexMap::<_, (FunctionProfile, FxHashSet<ContextId>)>::new();
        for (id, state) in &self.tables.states.all {
            let function = self.function_of(id);
            let row = *row_of.entry(function).or_insert_with(|| {
                let in_library = code.functions[function].in_library;
                let user = self.user_states(id).into_iter().min().filter(|_| in_library);
                let span = user.map_or(code.functions[function].span, |user| self.span_of(user));
                let entry = rows.entry((span, in_library));
                let row = entry.index();
                entry.or_insert_with(|| {
                    let (name, at) = (self.title(function), self.position(span));
                    (
                        FunctionProfile { name, at, in_library, states: 0, contexts: 0, largest: None },
                        FxHashSet::default(),
                    )
                });
                row
            });
            let (profile, contexts) = &mut rows[row];
            profile.states += 1;
            profile.contexts += usize::from(contexts.insert(state.context));
        }
        let mut sizes = FxHashMap::default();
        for (var, _, address) in self.bindings(|var| code.vars[var].binder.is_some() && !code.vars[var].narrowed) {
            let Some(&row) = row_of.get(&code.vars[var].owner) else { continue };
            let size =
                *sizes.entry(self.store.get(address)).or_insert_with_key(|&value| Part::all_in(self, value).len());
            let largest = &mut rows[row].0.largest;
            if largest.as_ref().is_none_or(|(_, most)| size > *most) {
                *largest = code.var_name(var).map(|name| (name.to_owned(), size));
            }
        }
        let mut profiles: Vec<FunctionProfile> = rows.into_values().map(|(profile, _)| profile).collect();
        profiles.sort_by_key(|profile| (Reverse(profile.states), profile.at.clone()));
        profiles
    }
}
