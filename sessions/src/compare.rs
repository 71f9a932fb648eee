//! One program under several allocators, side by side.
//!
//! The analyses take turns, and the next turn goes to the one that has had the least time. So one that blows up
//! delays the others by no more than they take themselves.

use std::collections::BTreeMap;
use std::time::Duration;

use absdb_engine::{AllocSpec, Failure, Machine, Position, Program, Report, Settings, Stats, ValueReport};
use serde::Serialize;

use crate::limits::Meter;
use crate::{Cutoff, Error, Limits, Monitor, setup};

/// The limits of a comparison that is given none on steps or time.
const USUAL_STEPS: u64 = 1_000_000;
const USUAL_TIME: Duration = Duration::from_secs(20);

/// What several allocators make of one program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// One for each allocator, in the order given.
    pub runs: Vec<ComparedRun>,
    /// The variables whose values differ among the runs that finished.
    pub variables: Vec<VariableDifference>,
    /// The alarms that differ among them.
    pub alarms: Vec<AlarmDifference>,
}

/// How the analysis went under one allocator.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedRun {
    /// The allocator.
    pub alloc: AllocSpec,
    /// What stopped it short of its fixpoint, if anything.
    pub cutoff: Option<Cutoff>,
    /// Its size and time.
    pub stats: Stats,
    /// What it found. A run that was cut off has none, since it would look more precise than it is.
    pub precision: Option<Precision>,
}

/// Counts that say how precise a finished analysis is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Precision {
    /// The alarms, certain or possible.
    pub alarms: usize,
    /// The applications that are reached.
    pub calls: usize,
    /// Those of them that have one target.
    pub single_calls: usize,
    /// The variables that some value gets to.
    pub variables: usize,
    /// Those of them that hold one literal or one abstract object.
    pub single_variables: usize,
}

/// A variable that the runs disagree on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VariableDifference {
    /// Its name.
    pub name: String,
    /// Where it is bound.
    pub at: Position,
    /// Its value in each run, or `None` if that was cut off.
    pub values: Vec<Option<ValueReport>>,
}

/// An alarm that the runs disagree on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AlarmDifference {
    /// Where it is.
    pub at: Position,
    /// How it fails.
    pub kind: Failure,
    /// What the first run that has it says.
    pub message: String,
    /// For each run `certain`, `possible` or `absent`, or `None` if it was cut off.
    pub verdicts: Vec<Option<&'static str>>,
}

impl Comparison {
    /// Analyses `program` under each allocator, and otherwise under `settings`. A lone allocator is compared with that
    /// of `settings`. The limit on steps holds for each run, and the others for all together.
    pub fn of(
        program: &Program,
        settings: &Settings,
        allocators: &[AllocSpec],
        mut limits: Limits,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let start = |alloc: &AllocSpec| {
            let mut settings = settings.clone();
            settings.alloc = alloc.clone();
            setup::start(program, &settings)
        };
        let baseline = matches!(allocators, [lone] if *lone != settings.alloc).then_some(&settings.alloc);
        let allocators = baseline.into_iter().chain(allocators);
        let machines = allocators.map(start).collect::<Result<_, _>>()?;
        if limits.max_steps.is_none() && limits.timeout.is_none() {
            (limits.max_steps, limits.timeout) = (Some(USUAL_STEPS), Some(USUAL_TIME));
        }
        let max_steps = limits.max_steps.take().unwrap_or(u64::MAX);
        let (runs, reports): (_, Vec<_>) = race(machines, max_steps, Meter::new(limits, monitor)).into_iter().unzip();
        Ok(Self { runs, variables: differing_variables(&reports), alarms: differing_alarms(&reports) })
    }

    /// Whether every run reached its fixpoint.
    pub fn is_complete(&self) -> bool {
        self.runs.iter().all(|run| run.cutoff.is_none())
    }
}

/// Runs each machine until it is done or cut off, and gives the outcomes in the order of the machines.
fn race(machines: Vec<Machine>, max_steps: u64, mut meter: Meter<'_>) -> Vec<(ComparedRun, Option<Report>)> {
    let mut running: BTreeMap<usize, Machine> = machines.into_iter().enumerate().collect();
    let mut outcomes = BTreeMap::new();
    let mut end_of_all = None;
    while let Some(mut index) = least(&running, |stats| stats.solve_ms) {
        let machine = running.get_mut(&index).expect("it was just found");
        let cutoff = match end_of_all.map_or_else(|| meter.grant(machine), Err) {
            Ok(allowed) if machine.run(allowed.min(max_steps - machine.steps())) => None,
            Ok(_) if machine.steps() < max_steps => continue,
            Ok(_) => Some(Cutoff::Steps),
            Err(Cutoff::Memory) => {
                index = least(&running, |stats| -((stats.states + stats.addresses) as f64)).unwrap_or(index);
                meter.expire_reading();
                Some(Cutoff::Memory)
            }
            Err(cutoff) => Some(*end_of_all.insert(cutoff)),
        };
        outcomes.extend(running.remove(&index).map(|machine| (index, outcome(&machine, cutoff))));
    }
    outcomes.into_values().collect()
}

fn least(machines: &BTreeMap<usize, Machine>, measure: fn(Stats) -> f64) -> Option<usize> {
    let measured = machines.iter().map(|(&index, machine)| (index, measure(machine.stats())));
    measured.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

fn outcome(machine: &Machine, cutoff: Option<Cutoff>) -> (ComparedRun, Option<Report>) {
    let report = cutoff.is_none().then(|| machine.report());
    let precision = report.as_ref().map(|report| Precision {
        alarms: report.alarms.len(),
        calls: report.calls.len(),
        single_calls: report.calls.iter().filter(|call| call.targets.len() == 1).count(),
        variables: report.variables.iter().filter(|variable| !variable.value.kinds.is_empty()).count(),
        single_variables: report.variables.iter().filter(|variable| variable.value.single).count(),
    });
    (ComparedRun { alloc: machine.settings().alloc.clone(), cutoff, stats: machine.stats(), precision }, report)
}

/// Every report of one program lists the same variables in the same order.
fn differing_variables(reports: &[Option<Report>]) -> Vec<VariableDifference> {
    let Some(first) = reports.iter().flatten().next() else { return Vec::new() };
    let mut differences = Vec::new();
    for (index, variable) in first.variables.iter().enumerate() {
        let values = reports.iter().map(|report| Some(&report.as_ref()?.variables[index].value));
        let is_other = |value: &ValueReport| {
            let usual = &variable.value;
            (&value.text, &value.kinds, &value.constants) != (&usual.text, &usual.kinds, &usual.constants)
        };
        if values.clone().flatten().any(is_other) {
            let (name, at) = (variable.name.clone(), variable.at.clone());
            differences.push(VariableDifference { name, at, values: values.map(Option::<&_>::cloned).collect() });
        }
    }
    differences
}

fn differing_alarms(reports: &[Option<Report>]) -> Vec<AlarmDifference> {
    let mut alarms = BTreeMap::new();
    for (index, report) in reports.iter().enumerate() {
        for alarm in report.iter().flat_map(|report| &report.alarms) {
            let difference = alarms.entry((&alarm.at, alarm.kind)).or_insert_with(|| AlarmDifference {
                at: alarm.at.clone(),
                kind: alarm.kind,
                message: alarm.message.clone(),
                verdicts: reports.iter().map(|report| report.as_ref().map(|_| "absent")).collect(),
            });
            difference.verdicts[index] = Some(if alarm.certain { "certain" } else { "possible" });
        }
    }
    let differs =
        |alarm: &AlarmDifference| alarm.verdicts.iter().flatten().min() != alarm.verdicts.iter().flatten().max();
    alarms.into_values().filter(differs).collect()
}
