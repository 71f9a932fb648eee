//! Who calls whom: the targets of each application, and the callers of each activation.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::value::Summary;
use crate::domain::{Group, ObjectId, Value};
use crate::ir::{Atom, FunctionId, Kinds, MethodId, Op, Origin, PrimitiveId, RecordProcedureId};
use crate::machine::object::Object;
use crate::machine::state::KontId;
use crate::machine::{Machine, StateId};
use crate::primitives::{self, Builtin, Meaning, Primitive};
use crate::source::{Position, Span};
use crate::types::{DeclId, TypeId};

/// An application in the source that is reached.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CallSite {
    /// Its opening parenthesis.
    pub at: Position,
    /// What it may call: the position of a procedure, `builtin:NAME`, `continuation` or `any`.
    pub targets: Vec<String>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    Defined(Position),
    Builtin(String),
    Continuation,
    Unknown,
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Defined(at) => at.fmt(f),
            Self::Builtin(name) => write!(f, "builtin:{name}"),
            Self::Continuation => f.write_str("continuation"),
            Self::Unknown => f.write_str("any"),
        }
    }
}

impl Target {
    pub fn of_primitive(primitive: PrimitiveId) -> Self {
        Self::Builtin(primitives::row(primitive).name.to_owned())
    }
}

impl Machine {
    /// The value of an atom in a state. A constant that no state has used yet is nothing.
    pub(crate) fn peek(&self, state: StateId, atom: Atom) -> Value {
        let env = self.tables.states.env(self.tables.states.all[state].env);
        match (self.tables.address(env, atom), atom) {
            (Some(address), _) => self.store.get(address),
            (None, Atom::Constant(constant)) => self.tables.constants[constant],
            (None, _) => Value::NOTHING,
        }
    }

    /// The states that wait for an activation.
    pub(crate) fn callers(&self, kont: KontId) -> impl Iterator<Item = StateId> {
        let frames = self.tables.objects_in(self.store.get(self.tables.states.frames(kont)), Group::Control);
        frames.filter_map(|frame| if let Object::Frame { state, .. } = frame { Some(state) } else { None })
    }

    /// The calls in the user's code on whose behalf a state runs: itself, unless it is in the library.
    pub(crate) fn user_states(&self, state: StateId) -> Vec<StateId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![state], FxHashSet::default());
        while let Some(id) = pending.pop() {
            let state = self.tables.states.all[id];
            if !self.tables.code.function_at(state.point).in_library {
                found.push(id);
            } else if seen.insert(state.kont) {
                pending.extend(self.callers(state.kont));
            }
        }
        found
    }

    pub(crate) fn span_of(&self, state: StateId) -> Span {
        self.tables.code.instructions[self.tables.states.all[state].point].span
    }

    pub(crate) fn procedure_name(&self, procedure: ObjectId) -> String {
        let code = &self.tables.code;
        match self.tables.objects.get(procedure) {
            Object::Closure { function, .. } if code.functions[function].in_library => {
                self.tables.code.library_name(function)
            }
            Object::Closure { function, .. } => code.function_name(function),
            Object::Primitive(primitive) => primitives::row(primitive).name.to_owned(),
            Object::RecordProcedure(procedure) => code.symbols.name(code.record_procedures[procedure].name).to_owned(),
            object @ (Object::Type(_) | Object::Singleton(_)) => code.types.callee_name(object.julia_type(code)),
            _ => "continuation".to_owned(),
        }
    }

    pub(crate) fn function_target(&self, function: FunctionId) -> Target {
        let definition = &self.tables.code.functions[function];
        if !definition.in_library {
            return Target::Defined(self.tables.code.sources.position(definition.span));
        }
        match self.tables.code.library_name(function) {
            name if name == "continuation" => Target::Continuation,
            name => Target::Builtin(name),
        }
    }

    pub(crate) fn record_target(&self, procedure: RecordProcedureId) -> Target {
        let code = &self.tables.code;
        let procedure = &code.record_procedures[procedure];
        if code.record_types[procedure.record_type].in_library {
            Target::Builtin(code.symbols.name(procedure.name).to_owned())
        } else {
            Target::Defined(code.sources.position(procedure.span))
        }
    }

    /// What a state that is at a call may call.
    pub(crate) fn targets(&self, state: StateId) -> BTreeSet<Target> {
        let code = &self.tables.code;
        let callee = match &code.instructions[self.tables.states.all[state].point].op {
            Op::Call { callee, .. } => callee.atom,
            other => {
                let head = other.target().and_then(|target| code.blocks[target.block].loop_form);
                return head.map(|form| Target::Defined(code.sources.position(form))).into_iter().collect();
            }
        };
        if code.features.julia {
            return self.julia_targets(state, callee);
        }
        if let Some(primitive) = code.primitive(callee) {
            return BTreeSet::from([Target::of_primitive(primitive)]);
        }
        let value = self.peek(state, callee);
        let summary = Summary::of(self, [value]);
        let known = [Group::Closure, Group::Operator].into_iter().flat_map(|group| summary.objects(group));
        let known = known.map(|object| match self.tables.objects.get(object) {
            Object::Closure { function, .. } => self.function_target(function),
            Object::Primitive(primitive) => Target::of_primitive(primitive),
            Object::RecordProcedure(procedure) => self.record_target(procedure),
            _ => Target::Continuation,
        });
        known.chain(self.tables.values.vague(value).contains(Kinds::PROCEDURE).then_some(Target::Unknown)).collect()
    }

    /// A constructor that the program does not spell out is at its struct.
    pub(crate) fn method_target(&self, method: MethodId) -> Target {
        let (code, method) = (&self.tables.code, &self.tables.code.methods.all[method]);
        if !code.sources.in_library(method.span) {
            return Target::Defined(code.sources.position(method.span));
        }
        let callee = code.types.signature(method.signature).parameter(0).unwrap_or(TypeId::ANY);
        let subject =
            if code.types.head(callee) == Some(DeclId::TYPE) { code.types.constructed(callee) } else { callee };
        let name = code
            .types
            .head(subject)
            .map_or_else(|| code.types.text(subject), |decl| code.types.decl(decl).name.to_string());
        Target::Builtin(name.trim_start_matches('_').to_owned())
    }

    fn julia_targets(&self, state: StateId, callee: Atom) -> BTreeSet<Target> {
        let code = &self.tables.code;
        let methods = self.tables.typing.dispatched[state].iter().map(|&method| self.method_target(method));
        let primitive = code.primitive(callee).map(primitives::row);
        let dispatches = |row: &&Primitive| matches!(row.meaning, Meaning::Builtin(Builtin::Invoke | Builtin::Splat));
        let direct = primitive
            .filter(|row| !dispatches(row))
            .map(|row| Target::Builtin(row.name.trim_start_matches('%').to_owned()));
        methods.chain(direct).chain(self.tables.typing.guessing[state].then_some(Target::Unknown)).collect()
    }

    pub(super) fn call_sites(&self) -> Vec<CallSite> {
        let code = &self.tables.code;
        let mut sites = BTreeMap::<Span, BTreeSet<Target>>::new();
        for (id, state) in &self.tables.states.all {
            let instruction = &code.instructions[state.point];
            let is_users = !code.functions[instruction.function].in_library;
            if instruction.origin == Origin::Application && is_users && self.has_visited(id) {
                sites.entry(instruction.span).or_default().extend(self.targets(id));
            }
        }
        let site = |(span, targets): (Span, BTreeSet<Target>)| CallSite {
            at: code.sources.position(span),
            targets: targets.iter().map(Target::to_string).collect(),
        };
        sites.into_iter().map(site).collect()
    }
}
