//! The store and the alarms as numbered rows, for views that scroll.
//!
//! An index only counts and sorts. Putting a value or an alarm into words is the costly part, and is done for one row
//! at a time. An index holds for the machine that it was made of, until that takes a step.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ir::Var;
use crate::machine::address::Addr;
use crate::machine::state::ContextId;
use crate::report::alarms::Site;
use crate::report::value::Summary;
use crate::source::Span;
use crate::{Alarm, Machine, Position, ValueReport};

/// A row for each variable that holds anything, in the order of the source. Under it is a row for each of its
/// contexts, unless the root is the only one.
pub struct StoreIndex {
    bindings: Vec<Bound>,
    /// The bindings that each row joins, and whether it is about one context.
    rows: Vec<(Range<usize>, bool)>,
    variables: usize,
    /// The values of the rows that have been asked for. One row may join a great many contexts.
    values: RefCell<FxHashMap<usize, ValueReport>>,
}

/// One row of a [`StoreIndex`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoreRow {
    /// The variable's name.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// The function that binds it, unless that is the top level.
    pub function: Option<String>,
    /// The one context that the row is about, or `None` for the join over all.
    pub context: Option<String>,
    /// What it holds.
    pub value: ValueReport,
}

/// The alarms, in the order of [`Machine::alarms`].
pub struct AlarmIndex {
    sites: Vec<Site>,
    /// The place of each site and its index, by place.
    places: Vec<(Position, usize)>,
}

#[derive(Clone, Copy)]
struct Bound {
    binder: Span,
    context: ContextId,
    var: Var,
    address: Addr,
}

impl StoreIndex {
    /// Indexes the variables that have `search` in their name or in that of their function.
    pub fn of(machine: &Machine, search: &str) -> Self {
        let code = &machine.tables.code;
        let is_wanted = |var: Var| {
            let owner = &code.functions[code.vars[var].owner];
            let function = owner.name.filter(|_| owner.parent.is_some());
            let names = [code.var_name(var), function.map(|name| code.symbols.name(name))];
            search.is_empty() || names.into_iter().flatten().any(|name| name.contains(search))
        };
        let bound = |(var, context, address): (Var, _, _)| {
            Some(Bound { binder: code.binders[code.vars[var].binder?].span, context, var, address })
        };
        let bindings = machine.bindings(|var| machine.is_binding_of(var, None) && is_wanted(var));
        let mut bindings: Vec<Bound> = bindings.filter_map(bound).collect();
        bindings.sort_unstable_by_key(|bound| (bound.binder, bound.context));

        let (mut rows, mut start) = (Vec::new(), 0);
        for variable in bindings.chunk_by(|a, b| a.binder == b.binder) {
            rows.push((start..start + variable.len(), false));
            let has_contexts = variable.iter().any(|bound| bound.context != ContextId::ROOT);
            for context in variable.chunk_by(|a, b| a.context == b.context) {
                rows.extend(has_contexts.then_some((start..start + context.len(), true)));
                start += context.len();
            }
        }
        let variables = rows.iter().filter(|(_, is_context)| !is_context).count();
        Self { bindings, rows, variables, values: RefCell::default() }
    }

    /// How many rows there are.
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// How many of them are variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The row with this number, from 0.
    pub fn row(&self, machine: &Machine, number: usize) -> Option<StoreRow> {
        let (range, is_context) = self.rows.get(number)?;
        let (code, bindings) = (&machine.tables.code, &self.bindings[range.clone()]);
        let first = bindings.first()?;
        let owner = code.vars[first.var].owner;
        let value = || Summary::of(machine, bindings.iter().map(|bound| machine.store.get(bound.address))).report();
        Some(StoreRow {
            name: code.var_name(first.var)?.to_owned(),
            at: machine.position(first.binder),
            function: code.functions[owner].parent.map(|_| machine.title(owner)),
            context: is_context.then(|| machine.context_text(first.context)),
            value: self.values.borrow_mut().entry(number).or_insert_with(value).clone(),
        })
    }

    /// The number of the first row of the variable that is bound at a place.
    pub fn find(&self, machine: &Machine, binder: &Position) -> Option<usize> {
        let place = |(range, _): &(Range<usize>, bool)| machine.position(self.bindings[range.start].binder);
        let number = self.rows.partition_point(|row| place(row) < *binder);
        self.rows.get(number).is_some_and(|row| place(row) == *binder).then_some(number)
    }
}

impl AlarmIndex {
    /// Indexes the alarms so far.
    pub fn of(machine: &Machine) -> Self {
        let sites = machine.alarm_sites();
        let mut places: Vec<_> = sites.iter().map(|site| machine.position(site.span)).zip(0..).collect();
        places.sort_unstable();
        Self { sites, places }
    }

    /// How many alarms there are.
    pub fn count(&self) -> usize {
        self.sites.len()
    }

    /// How many of them are certain. Those come first.
    pub fn certain(&self) -> usize {
        self.sites.partition_point(|site| site.certain)
    }

    /// The alarm with this number, from 0.
    pub fn row(&self, machine: &Machine, number: usize) -> Option<Alarm> {
        self.sites.get(number).map(|site| machine.alarm_at(site))
    }

    /// The places and numbers of the alarms that start on a line.
    pub fn on_line(&self, file: usize, line: u32) -> &[(Position, usize)] {
        let before = |line| self.places.partition_point(|(at, _)| (at.file, at.line) < (file, line));
        &self.places[before(line)..before(line + 1)]
    }
}
