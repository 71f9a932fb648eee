//! What an analysis has found, in the terms of the source.
//!
//! A report depends on the facts alone. Solvers that find the same facts give the same report, apart from `stats`.

pub(crate) mod alarms;
mod assumptions;
pub(crate) mod calls;
mod definitions;
mod findings;
pub(crate) mod flow;
mod julia_message;
mod julia_value;
mod lines;
mod message;
mod ranges;
mod silence;
pub(crate) mod value;

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use serde::Serialize;

pub use alarms::Alarm;
pub use assumptions::Assumption;
pub use calls::CallSite;
pub use flow::{BlockFlow, DeadStore, FlowReport, FunctionFlow, LineFlow, Throw};
pub use value::ValueReport;

use crate::domain::Value;
use crate::ir::{BinderId, Kinds, Var};
use crate::machine::address::{Addr, Place};
use crate::machine::{Machine, Settings, Stats};
use crate::source::{Position, Span};
use value::Summary;

/// All that an analysis has found. It serialises to the JSON of `absdb analyze`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this layout.
    pub format: u32,
    /// Whether the fixpoint was reached. If not, the program may do more than the report says.
    pub complete: bool,
    /// The settings in force at the end.
    pub settings: Settings,
    /// The value of the last form.
    pub result: ValueReport,
    /// Every variable that the source binds, reached or not, in order.
    pub variables: Vec<Variable>,
    /// Every application that is reached, in order.
    pub calls: Vec<CallSite>,
    /// The certain ones first.
    pub alarms: Vec<Alarm>,
    /// The alarms that a comment or [`Input::ignored`](crate::Input::ignored) keeps out of `alarms`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub silenced: Vec<Alarm>,
    /// What could not be modelled.
    pub assumptions: Vec<Assumption>,
    /// What is taken for granted about the program's surroundings.
    pub premises: Vec<String>,
    /// The size of the analysis.
    pub stats: Stats,
}

/// A variable of the source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// Where it is mentioned.
    pub uses: Vec<Position>,
    /// The join over all contexts and assignments.
    pub value: ValueReport,
}

impl Report {
    pub(crate) fn every_alarm(&self) -> impl Iterator<Item = &Alarm> {
        self.alarms.iter().chain(&self.silenced)
    }
}

impl Machine {
    /// What is known as of this step.
    pub fn report(&self) -> Report {
        Report { variables: self.variable_reports(), calls: self.call_sites(), ..self.brief_report() }
    }

    /// The report with `variables` and `calls` left empty, which is much quicker to make.
    pub fn brief_report(&self) -> Report {
        let (sites, silenced) = self.shown_and_silenced_sites();
        let worded = |sites: Vec<_>| sites.iter().map(|site| self.alarm_at(site)).collect();
        Report {
            format: 1,
            complete: self.is_done(),
            settings: self.settings().clone(),
            result: self.result(0),
            variables: Vec::new(),
            calls: Vec::new(),
            alarms: worded(sites),
            silenced: worded(silenced),
            assumptions: self.assumptions(),
            premises: self.premises(),
            stats: self.stats(),
        }
    }

    /// The value of the last form: of the files for 0, and otherwise of that piece of typed code, counting from 1.
    pub fn result(&self, entry: usize) -> ValueReport {
        Summary::of(self, self.results(entry)).report()
    }

    pub(crate) fn results(&self, entry: usize) -> Vec<Value> {
        let root = self.roots.get(entry).map(|(_, kont)| *kont);
        let results = self
            .tables
            .addresses
            .all()
            .filter(|(_, place)| matches!(place, Place::Result(kont, _) if Some(*kont) == root));
        results.map(|(address, _)| self.store.get(address)).collect()
    }

    /// What each variable of the source holds, in all its contexts and under all its narrowed names.
    pub(crate) fn binder_values(&self) -> SecondaryMap<BinderId, Vec<Value>> {
        let mut values = SecondaryMap::<BinderId, Vec<Value>>::new();
        for (var, value) in self.var_values() {
            if let Some(binder) = self.tables.code.vars[var].binder {
                values[binder].push(value);
            }
        }
        values
    }

    /// What each name of the IR holds at each of its addresses, the shared one included.
    pub(crate) fn var_values(&self) -> impl Iterator<Item = (Var, Value)> {
        let bindings = self.tables.addresses.all().filter_map(|(address, place)| match place {
            Place::Variable(var, _) => Some((var, address)),
            _ => None,
        });
        bindings.flat_map(move |(var, own)| {
            let shared = self.tables.shared[var].then_some(Addr::SHARED);
            std::iter::once(own).chain(shared).map(move |address| (var, self.store.get(address)))
        })
    }

    /// A binder in a macro's template is one variable, however often the macro is used.
    fn variable_reports(&self) -> Vec<Variable> {
        #[derive(Default)]
        struct Gathered {
            values: Vec<Value>,
            uses: Vec<Span>,
            is_reached_loop: bool,
        }
        let code = &self.tables.code;
        let key = |id: BinderId| (code.binders[id].span, code.symbols.name(code.binders[id].name));
        let mut held = self.binder_values();
        let mut variables = BTreeMap::<_, Gathered>::new();
        for (id, binder) in code.binders.iter().filter(|(_, binder)| binder.reported) {
            let variable = variables.entry(key(id)).or_default();
            variable.values.append(&mut held[id]);
            variable.is_reached_loop |=
                binder.loop_head.is_some_and(|head| self.tables.states.reached(code.blocks[head].start));
        }
        for &(id, span) in &code.uses {
            variables.entry(key(id)).and_modify(|variable| variable.uses.push(span));
        }
        let mut described = FxHashMap::default();
        let report = |((span, name), Gathered { values, mut uses, is_reached_loop }): ((Span, &str), Gathered)| {
            uses.sort_unstable();
            uses.dedup();
            let value = if is_reached_loop {
                ValueReport {
                    text: format!("procedure {name}"),
                    kinds: Kinds::PROCEDURE.names().collect(),
                    constants: None,
                    range: None,
                    single: true,
                }
            } else {
                described.entry(values).or_insert_with_key(|values| Summary::of(self, values.clone()).report()).clone()
            };
            let uses = uses.into_iter().map(|span| code.sources.position(span)).collect();
            Variable { name: name.to_owned(), at: code.sources.position(span), uses, value }
        };
        variables.into_iter().map(report).collect()
    }
}
