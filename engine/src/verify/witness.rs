//! The observer of a run that is verified. It keeps the first miss, and what it has seen of each variable and call.
//!
//! The code that `eval` makes is unknown to the analysis, so what happens inside it is passed over.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::equalities::Equalities;
use super::facts::FlowFacts;
use super::heap::{HeapFacts, INSTRUCTIONS_FOLLOWED};
use super::prediction::{Origin, Prediction};
use super::{Miss, Tightness, Verdict};
use crate::bindings::Claims;
use crate::concrete::{Heap, Observer, Outcome, Scene, Value};
use crate::ir::{self, Code, Kinds, MethodId, Point, Var};
use crate::machine::Machine;
use crate::primitives::Failure;
use crate::report::Report;
use crate::report::calls::Target;
use crate::source::{Position, Span};
use crate::types::TypeId;

pub struct Witness<'a> {
    machine: &'a Machine,
    code: &'a Code,
    report: Report,
    predictions: SecondaryMap<Var, Prediction>,
    /// What each application that is reached may call, as the report spells it.
    targets: FxHashMap<Position, BTreeSet<String>>,
    /// The calls that have a certain alarm.
    doomed: SecondaryMap<Point, bool>,
    /// The latest call in the user's own code.
    user_call: Option<Point>,
    kinds_seen: SecondaryMap<Var, Kinds>,
    calls_seen: FxHashSet<(Point, Option<Origin>)>,
    methods_seen: FxHashSet<(Point, MethodId)>,
    types_seen: FxHashSet<(Var, TypeId)>,
    is_over: bool,
    targets_seen: BTreeMap<Position, BTreeSet<String>>,
    equalities: Equalities<'a>,
    flow: Option<FlowFacts<'a>>,
    heap: HeapFacts<'a>,
    miss: Option<Miss>,
    /// Nothing is checked once there is one.
    broken_premise: Option<Position>,
    bindings: u64,
    calls: u64,
}

impl<'a> Witness<'a> {
    pub fn new(machine: &'a Machine, claims: &'a Claims) -> Self {
        let (code, report) = (&**machine.program().code(), machine.report());
        let targets = report.calls.iter().map(|call| (call.at.clone(), call.targets.iter().cloned().collect()));
        let certain: FxHashSet<_> = report.every_alarm().filter(|alarm| alarm.certain).map(|it| &it.at).collect();
        let mut doomed = SecondaryMap::new();
        for (point, instruction) in code.instructions.iter().filter(|_| !certain.is_empty()) {
            doomed[point] = certain.contains(&code.sources.position(instruction.span));
        }
        Self {
            machine,
            code,
            predictions: predictions(machine),
            targets: targets.collect(),
            doomed,
            report,
            user_call: None,
            kinds_seen: SecondaryMap::new(),
            calls_seen: FxHashSet::default(),
            methods_seen: FxHashSet::default(),
            types_seen: FxHashSet::default(),
            is_over: false,
            targets_seen: BTreeMap::new(),
            equalities: Equalities::new(claims),
            flow: FlowFacts::new(machine),
            heap: HeapFacts::new(machine),
            miss: None,
            broken_premise: None,
            bindings: 0,
            calls: 0,
        }
    }

    pub fn verdict(self, outcome: Outcome) -> Verdict {
        let kinds =
            self.kinds_seen.iter().flat_map(|(var, kinds)| kinds.names().map(move |name| (var, name.to_owned())));
        let types = self.types_seen.iter().map(|&(var, ty)| (var, self.code.types.text(ty)));
        let tightness = Tightness::new(&self.report, self.code, kinds.chain(types), &self.targets_seen);
        Verdict {
            miss: self.miss,
            broken_premise: self.broken_premise,
            outcome,
            bindings: self.bindings,
            calls: self.calls,
            equalities: self.equalities.checked,
            flow_facts: self.flow.map_or(0, |flow| flow.checked),
            heaps: self.heap.checked,
            heaps_until: self.heap.is_spent().then_some(INSTRUCTIONS_FOLLOWED),
            tightness,
        }
    }

    fn miss(&mut self, span: Span, subject: &str, actual: String, predicted: String) {
        let at = self.code.sources.position(span);
        if self.broken_premise.is_none() {
            self.miss.get_or_insert(Miss { at, subject: subject.to_owned(), actual, predicted });
        }
    }

    #[cold]
    fn miss_binding(&mut self, var: Var, actual: String) {
        let code = self.code;
        // To the analysis, a failure within `eval` is any value already, and so is not made into an error object.
        if !self.machine.tables.evals.is_empty() && code.function_name(code.vars[var].owner) == "%condition" {
            return;
        }
        let maker = || code.instructions.values().find(|instruction| instruction.op.result() == Some(var));
        let own_span = code.vars[var].binder.map(|binder| code.binders[binder].span).or_else(|| Some(maker()?.span));
        let name = code.var_name(var).unwrap_or("the value of this form");
        let predicted = self.predictions[var].text(self.machine);
        match own_span.filter(|&span| !code.sources.in_library(span)) {
            Some(span) => self.miss(span, name, actual, predicted),
            None => {
                let (name, owner) = (code.var_name(var).unwrap_or("a value"), code.function_name(code.vars[var].owner));
                self.miss(self.user_span(), &format!("{name} inside {owner}"), actual, predicted);
            }
        }
    }

    fn user_span(&self) -> Span {
        let start = self.code.functions[self.code.entries[0]].first;
        self.code.instructions[self.user_call.unwrap_or(start)].span
    }

    /// The user's code goes on, so its last call did not fail.
    #[inline]
    fn survive(&mut self) {
        if self.user_call.is_some_and(|point| self.doomed[point]) {
            self.miss(self.user_span(), "the call", "a success".into(), "that it always fails".into());
        }
    }

    /// Checks the first call of a procedure from an application.
    #[cold]
    fn check_target(&mut self, span: Span, target: Option<Target>) {
        let at = self.code.sources.position(span);
        let target = target.map(|target| target.to_string());
        match (self.targets.get(&at), &target) {
            (None, _) => self.miss(span, "the call", "reached".into(), "that it never is".into()),
            (Some(predicted), Some(target)) if !predicted.contains(target) && !predicted.contains("any") => {
                let predicted = predicted.iter().cloned().reduce(|all, one| format!("{all} or {one}"));
                self.miss(span, "the callee", target.clone(), predicted.unwrap_or("no procedure".into()));
            }
            _ => {}
        }
        self.targets_seen.entry(at).or_default().extend(target);
    }

    fn target(&self, callee: Origin) -> Option<Target> {
        Some(match callee {
            Origin::Function(id) if self.code.functions.is_valid(id) => self.machine.function_target(id),
            Origin::RecordProcedure(id) if self.code.record_procedures.is_valid(id) => self.machine.record_target(id),
            Origin::Function(_) | Origin::RecordProcedure(_) => Target::Unknown,
            Origin::Primitive(primitive) => Target::of_primitive(primitive),
            Origin::Continuation => Target::Continuation,
            Origin::Record(_) | Origin::Vector(_) | Origin::Typed(_) => return None,
        })
    }

    /// Whether the report covers a failure here with an assumption or a premise, rather than with an alarm.
    fn is_excused(&self, span: Span, failure: Failure) -> bool {
        let (machine, states) = (self.machine, &self.machine.tables.states);
        let unknown = states.konts().filter(|&kont| Some(states.function(kont)) == self.code.unknown_code);
        let premises = machine.tables.faults.all().map(|(fault, _)| fault);
        let premises = premises.filter(|fault| fault.reason.is_premise() && fault.reason.failure() == failure);
        let excused = unknown.flat_map(|kont| machine.callers(kont)).chain(premises.map(|fault| fault.state));
        excused.flat_map(|state| machine.user_states(state)).any(|state| machine.span_of(state) == span)
    }
}

impl Observer for Witness<'_> {
    #[inline]
    fn reached(&mut self, point: Point, scene: &Scene, code: &Code) {
        if self.miss.is_none() && !self.is_over {
            self.miss =
                self.equalities.check(point, scene, code).or_else(|| self.flow.as_mut()?.check(point, scene, code));
        }
        if self.miss.is_none() && !self.is_over {
            self.miss = self.heap.check(point, scene);
        }
    }

    fn collected(&mut self, heap: &Heap) {
        self.heap.collected(heap);
    }

    #[inline]
    fn bound(&mut self, var: Var, value: Value, heap: &Heap, code: &Code) {
        self.equalities.bound(var, value);
        self.heap.bound(value, heap);
        let kind = heap.kind(value);
        if self.is_over || kind == Kinds::CONTROL || !self.code.vars.is_valid(var) {
            return;
        }
        // Where a call of Base is taken for unknown code, nothing is claimed of what goes on inside it.
        if !self.machine.tables.typing.lost.is_empty() && code.functions[code.vars[var].owner].in_library {
            return;
        }
        self.bindings += 1;
        if !code.features.julia {
            self.kinds_seen[var] |= kind;
        } else if code.vars[var].binder.is_some_and(|binder| code.binders[binder].reported) && kind != Kinds::UNASSIGNED
        {
            self.types_seen.insert((var, heap.type_of(value, code)));
        }
        if self.miss.is_none() && !self.predictions[var].covers(value, kind, heap, self.machine) {
            self.miss_binding(var, heap.brief(value, code));
        }
    }

    #[inline]
    fn called(&mut self, point: Point, callee: Value, heap: &Heap, _: &Code) {
        let code = self.code;
        let Some(instruction) =
            code.instructions.get(point).filter(|_| !self.is_over && !code.function_at(point).in_library)
        else {
            return;
        };
        self.survive();
        self.user_call = Some(point);
        if instruction.origin == ir::Origin::Application {
            self.calls += 1;
            let callee = Origin::of(callee, heap, code).filter(|_| !code.features.julia);
            if self.calls_seen.insert((point, callee)) {
                self.check_target(instruction.span, callee.and_then(|callee| self.target(callee)));
            }
        }
    }

    fn dispatched(&mut self, point: Point, method: MethodId, code: &Code) {
        let is_reported =
            code.instructions[point].origin == ir::Origin::Application && !code.function_at(point).in_library;
        if is_reported && !self.is_over && self.methods_seen.insert((point, method)) {
            self.check_target(code.instructions[point].span, Some(self.machine.method_target(method)));
        }
    }

    fn item_type(&mut self, site: Point, iterator: TypeId) -> Option<TypeId> {
        self.machine.item_type(site, iterator)
    }

    fn broke_premise(&mut self, point: Point) {
        self.is_over = true;
        self.broken_premise.get_or_insert_with(|| self.code.sources.position(self.code.instructions[point].span));
    }

    fn is_over(&mut self) {
        self.is_over = true;
    }

    fn finished(&mut self, value: Value, heap: &Heap, code: &Code) {
        self.survive();
        let last = self.code.entries.len() - 1;
        let prediction = Prediction::new(self.machine, self.machine.results(last));
        if !prediction.covers(value, heap.kind(value), heap, self.machine) {
            let exit = self.code.functions[self.code.entries[last]].exit;
            let last_form = self.code.functions[self.code.entries[last]].points().rfind(|&point| point != exit);
            let span = self.code.instructions[last_form.unwrap_or(exit)].span;
            self.miss(span, "the result", heap.brief(value, code), prediction.text(self.machine));
        }
    }

    fn failed(&mut self, point: Point, failure: Failure, message: &str) {
        let span = self.code.instructions[point].span;
        let at = self.code.sources.position(span);
        let has_alarm = self.report.every_alarm().any(|alarm| alarm.at == at && alarm.kind == failure);
        if !has_alarm && !self.is_excused(span, failure) {
            self.miss(span, "the outcome", format!("an error ({message})"), format!("no {failure} alarm here"));
        } else if has_alarm && self.flow.as_mut().is_some_and(|flow| !flow.may_throw(failure)) {
            self.miss(span, "the outcome", format!("an error ({message})"), "that none leaves the top level".into());
        }
    }
}

/// What each name of the IR may hold, in all its contexts.
fn predictions(machine: &Machine) -> SecondaryMap<Var, Prediction> {
    let mut held = SecondaryMap::<Var, Vec<_>>::new();
    for (var, value) in machine.var_values() {
        held[var].push(value);
    }
    let mut predictions = SecondaryMap::new();
    for (var, values) in held.iter_mut() {
        predictions[var] = Prediction::new(machine, std::mem::take(values));
    }
    predictions
}
