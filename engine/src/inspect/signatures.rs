//! The types that a Julia function is found to take, hold and return: what `@code_warntype` is used for.
//!
//! Each activation gives a signature, and activations with the same argument types share one. So under `cpa` there is
//! one for each specialisation that Julia would compile.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::LookupError;
use super::names::binder_name;
use super::scope::reported_binder;
use crate::domain::Value;
use crate::ir::{BinderId, Clause, FunctionId, Kinds, Op, Var};
use crate::machine::address::Place;
use crate::machine::state::{ContextId, KontId, State};
use crate::report::value::Summary;
use crate::source::Span;
use crate::types::TypeId;
use crate::{Machine, Position};

/// One method of the user's, as the analysis has seen it called.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FunctionTypes {
    /// Its name.
    pub name: String,
    /// Where it is defined.
    pub at: Position,
    /// Sorted by their arguments. There are none if it is never called.
    pub signatures: Vec<Signature>,
}

/// The types in a method for one tuple of argument types.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Signature {
    /// The positional arguments. Any further ones are one tuple, last.
    pub arguments: Vec<Typed>,
    /// What it returns, which is `Union{}` if it never does.
    pub returns: InferredType,
    /// Its keyword arguments and its variables, and those arguments that are assigned another type.
    pub variables: Vec<Typed>,
    /// Whether its result and all its variables are stable.
    pub stable: bool,
}

/// A variable and its type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Typed {
    /// Its name, which is empty for an argument that has none.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// The union of all that it holds.
    #[serde(flatten)]
    pub ty: InferredType,
}

/// The type of all the values that get to some place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct InferredType {
    /// As Julia prints it.
    #[serde(rename = "type")]
    pub text: String,
    /// False for a union, and for a type that is abstract or not wholly known.
    pub stable: bool,
}

/// The values that the activations with one signature have seen.
#[derive(Default)]
struct Gathered {
    variables: BTreeMap<(Span, BinderId), Vec<Value>>,
    results: Vec<Value>,
}

/// The machine's states and addresses, sorted once by whose they are.
#[derive(Default)]
struct Census {
    states: FxHashMap<KontId, Vec<State>>,
    activations: FxHashMap<FunctionId, BTreeSet<KontId>>,
    results: FxHashMap<KontId, Vec<Value>>,
}

impl Machine {
    /// The types, as of this step, in the methods of a Julia program that have this name, or in all of them.
    pub fn types(&self, function: Option<&str>) -> Result<Vec<FunctionTypes>, LookupError> {
        let code = &self.tables.code;
        if !code.features.julia {
            let error = LookupError::new("signatures are inferred only for Julia, and this program is in Scheme");
            return Err(error.help("`absdb analyze --json` and :store give the kinds of its variables"));
        }
        let census = self.census();
        let is_top_level = |id: &FunctionId| code.entries.contains(id) || code.open_entry == Some(*id);
        let is_generated = |&id: &FunctionId| code.sources.text(code.functions[id].span).starts_with("@enum");
        let functions =
            self.program().functions(function)?.into_iter().filter(|id| !is_top_level(id) && !is_generated(id));
        let describe = |id| FunctionTypes {
            name: code.function_name(id),
            at: self.position(code.functions[id].span),
            signatures: self.signatures(id, &census),
        };
        Ok(functions.map(describe).collect())
    }

    fn census(&self) -> Census {
        let mut census = Census::default();
        for (id, &state) in self.tables.states.all.iter().filter(|&(id, _)| !self.in_library(id)) {
            census.states.entry(state.kont).or_default().push(state);
            census.activations.entry(self.function_of(id)).or_default().insert(state.kont);
        }
        for (address, place) in self.tables.addresses.all() {
            if let Place::Result(kont, _) = place {
                census.results.entry(kont).or_default().push(self.store.get(address));
            }
        }
        census
    }

    fn signatures(&self, function: FunctionId, census: &Census) -> Vec<Signature> {
        let code = &self.tables.code;
        let mut found = BTreeMap::<Vec<InferredType>, (Vec<Typed>, Gathered)>::new();
        for kont in census.activations.get(&function).into_iter().flatten() {
            let states = &census.states[kont];
            let contexts: BTreeSet<ContextId> = states.iter().map(|state| state.context).collect();
            let is_entered = |clause: &&Clause| states.iter().any(|it| it.point == code.blocks[clause.block].start);
            for clause in code.functions[function].clauses.iter().filter(is_entered) {
                let arguments = self.arguments(clause, &contexts);
                // Keywords and the variables of a `where` tell specialisations apart too.
                let parameters = code.blocks[clause.block].parameters.iter();
                let key = parameters.map(|&var| self.inferred(&self.held_in(var, &contexts))).collect();
                let (_, gathered) = found.entry(key).or_insert((arguments, Gathered::default()));
                gathered.results.extend(census.results.get(kont).into_iter().flatten());
                for var in self.variables_of(clause, states) {
                    let Some(binder) = reported_binder(code, var) else { continue };
                    let values = gathered.variables.entry((code.binders[binder].span, binder)).or_default();
                    values.extend(self.held_in(var, &contexts));
                }
            }
        }
        found.into_values().map(|(arguments, gathered)| self.signature(arguments, gathered)).collect()
    }

    fn arguments(&self, clause: &Clause, contexts: &BTreeSet<ContextId>) -> Vec<Typed> {
        let code = &self.tables.code;
        let positional =
            code.blocks[clause.block].parameters.iter().take(clause.required + usize::from(clause.variadic));
        let describe = |&var: &Var| {
            let binder = reported_binder(code, var);
            let span = binder.map_or(code.functions[code.vars[var].owner].span, |binder| code.binders[binder].span);
            let name = binder.map_or("", |binder| binder_name(code, binder)).to_owned();
            Typed { name, at: self.position(span), ty: self.inferred(&self.held_in(var, contexts)) }
        };
        positional.map(describe).collect()
    }

    /// The function's own variables that these states bind or assign.
    fn variables_of(&self, clause: &Clause, states: &[State]) -> BTreeSet<Var> {
        let code = &self.tables.code;
        let mut vars: BTreeSet<Var> = code.blocks[clause.block].parameters.iter().copied().collect();
        for instruction in states.iter().map(|state| &code.instructions[state.point]) {
            let declared: &[Var] = if let Op::Declare { cells } = &instruction.op { cells } else { &[] };
            let passed = instruction.op.target().into_iter().flat_map(|target| &code.blocks[target.block].parameters);
            let bound = instruction.op.result().into_iter().chain(declared.iter().chain(passed).copied());
            vars.extend(bound.filter(|&var| code.vars[var].owner == instruction.function && !code.vars[var].narrowed));
        }
        vars
    }

    /// What a variable holds in these contexts, or where the allocator keeps it apart from them, there.
    fn held_in(&self, var: Var, contexts: &BTreeSet<ContextId>) -> Vec<Value> {
        let addresses = contexts.iter().filter_map(|&context| self.tables.addresses.find(var, context));
        let mut values: Vec<Value> = addresses.map(|address| self.store.get(address)).collect();
        if values.iter().all(|value| value.is_nothing()) {
            values.push(self.store.get(self.tables.usual_address(var)));
        }
        values
    }

    fn signature(&self, arguments: Vec<Typed>, gathered: Gathered) -> Signature {
        let code = &self.tables.code;
        let describe = |((span, binder), values): ((Span, BinderId), Vec<Value>)| {
            let is_reached = !(Summary::of(self, values.iter().copied()).kinds() - Kinds::UNASSIGNED).is_empty();
            let name = binder_name(code, binder).to_owned();
            is_reached.then(|| Typed { name, at: self.position(span), ty: self.inferred(&values) })
        };
        let variables = gathered.variables.into_iter().filter_map(describe);
        let variables: Vec<Typed> = variables.filter(|variable| !arguments.contains(variable)).collect();
        let returns = self.inferred(&gathered.results);
        let stable = returns.stable && variables.iter().all(|variable| variable.ty.stable);
        Signature { arguments, returns, variables, stable }
    }

    fn inferred(&self, values: &[Value]) -> InferredType {
        let (summary, types) = (Summary::of(self, values.iter().copied()), &self.tables.code.types);
        let is_exact = |&ty: &TypeId| !types.has_unknown(ty) && (types.is_concrete(ty) || types.instance(ty).is_some());
        let members = summary.julia_types();
        let stable = !summary.kinds().contains(Kinds::ANY) && members.len() <= 1 && members.iter().all(is_exact);
        InferredType { text: summary.julia_type(), stable }
    }
}
