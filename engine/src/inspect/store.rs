//! The store by variable and context.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Variable;
use super::names::binder_name;
use super::scope::reported_binder;
use crate::ir::{BinderId, Var};
use crate::machine::address::{Addr, Place};
use crate::machine::state::ContextId;
use crate::report::value::Summary;
use crate::{Machine, Position, ValueReport};

/// All that the store holds for one variable of the source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StoreEntry {
    /// Its name.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// The function that binds it.
    pub function: String,
    /// The join of its bindings.
    pub value: ValueReport,
    /// Whether no two of its bindings are in use at once. It is false until set from [`Machine::anodized`].
    pub anodized: bool,
    /// One for each context, in the order in which the contexts were found.
    pub bindings: Vec<Binding>,
}

/// What a variable holds in one context.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Binding {
    /// The context, which is empty at the root.
    pub context: String,
    /// The allocator that was in force when the address got its first value.
    pub allocator: String,
    /// What it holds.
    pub value: ValueReport,
    /// Whether the last step added to it.
    pub changed: bool,
}

impl Machine {
    /// The variables that hold anything, one by one, in the order of the source. `only` narrows the choice.
    pub fn variables(&self, only: Option<&Variable>) -> Vec<Variable> {
        let code = &self.tables.code;
        let mut found = BTreeMap::<_, Vec<BinderId>>::new();
        for (var, ..) in self.bindings(|var| self.is_binding_of(var, only)) {
            let Some(binder) = code.vars[var].binder else { continue };
            // A binder in a macro's template is one variable, however often the macro is used.
            let binders = found.entry((code.binders[binder].span, binder_name(code, binder))).or_default();
            if !binders.contains(&binder) {
                binders.push(binder);
            }
        }
        found.into_values().map(|binders| Variable(binders.into())).collect()
    }

    /// What a variable holds in each context. There is an entry for each place at which it is bound.
    pub fn store(&self, variable: &Variable) -> Vec<StoreEntry> {
        let code = &self.tables.code;
        let mut places = BTreeMap::<_, (Var, BTreeMap<ContextId, Vec<Addr>>)>::new();
        for (var, context, address) in self.bindings(|var| self.is_binding_of(var, Some(variable))) {
            let Some(binder) = code.vars[var].binder else { continue };
            let (_, contexts) = places.entry(code.binders[binder].span).or_insert((var, BTreeMap::new()));
            contexts.entry(context).or_default().push(address);
        }
        let held = |addresses: &[Addr]| Summary::of(self, addresses.iter().map(|&at| self.store.get(at))).report();
        let binding = |(&context, addresses): (&ContextId, &Vec<Addr>)| {
            let step = self.store.history.as_ref().map_or(u64::MAX, |history| history.first_steps[addresses[0]]);
            let (_, allocator) = &self.allocators[self.allocators.partition_point(|(from, _)| *from < step).max(1) - 1];
            Binding {
                context: self.context_text(context),
                allocator: allocator.to_string(),
                value: held(addresses),
                changed: self.latest_growths().any(|fact| addresses.contains(&fact.address)),
            }
        };
        let entry = |(span, (var, contexts)): (_, (Var, BTreeMap<_, Vec<Addr>>))| StoreEntry {
            name: code.var_name(var).unwrap_or_default().to_owned(),
            at: self.position(span),
            function: self.title(code.vars[var].owner),
            value: held(&contexts.values().flatten().copied().collect::<Vec<_>>()),
            anodized: false,
            bindings: contexts.iter().map(binding).collect(),
        };
        places.into_iter().map(entry).collect()
    }

    /// All that the variables of a name hold so far. A global hides any others.
    pub fn value_of(&self, variable: &Variable) -> ValueReport {
        let code = &self.tables.code;
        let is_global = |binder: &BinderId| code.binders[*binder].scope.is_none();
        let globals = Variable(variable.0.iter().copied().filter(is_global).collect());
        let meant = if globals.0.is_empty() { variable } else { &globals };
        let bindings = self.bindings(|var| self.is_binding_of(var, Some(meant)));
        Summary::of(self, bindings.map(|(.., address)| self.store.get(address))).report()
    }

    /// The addresses of the wanted variables that hold anything.
    pub(super) fn bindings(&self, wanted: impl Fn(Var) -> bool) -> impl Iterator<Item = (Var, ContextId, Addr)> {
        let addresses = self.tables.addresses.all().filter_map(move |(address, place)| match place {
            Place::Variable(var, context) if wanted(var) => Some((var, context, address)),
            _ => None,
        });
        let with_shared = addresses.flat_map(|(var, context, address)| {
            let shared = context == ContextId::ROOT && self.tables.shared[var];
            std::iter::once((var, context, address)).chain(shared.then_some((var, context, Addr::SHARED)))
        });
        with_shared.filter(|&(.., address)| !self.store.get(address).is_nothing())
    }

    /// Whether `var` binds one of the source's variables, or a given one, and is not just a narrower view of it.
    pub(super) fn is_binding_of(&self, var: Var, variable: Option<&Variable>) -> bool {
        let code = &self.tables.code;
        let is_wanted = |binder| variable.is_none_or(|variable| variable.0.contains(&binder));
        !code.vars[var].narrowed && reported_binder(code, var).is_some_and(is_wanted)
    }
}
