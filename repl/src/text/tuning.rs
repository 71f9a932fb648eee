//! The answers that help to choose an allocator: comparisons and refinements.

use std::iter::once;

use absdb_engine::{Alarm, Refinement};
use absdb_sessions::{ComparedRun, Comparison};

use super::{BAD, Cell, DOUBTFUL, FAINT, GOOD, PLAIN, Page, STRONG, VALUE, cell, count};

/// The most variables or alarms in one list.
const MAX_LISTED: usize = 20;
const REST_IN_JSON: &str = "; --json lists them all";

impl Page {
    pub fn comparison(&mut self, Comparison { runs, variables, alarms, .. }: &Comparison) {
        let top = headings(["alloc", "states", "ms", "alarms", "single-target calls", "single-valued variables", ""]);
        self.table(0, once(top).chain(runs.iter().map(summary)));
        if runs.iter().any(|run| run.cutoff.is_some()) {
            self.line(
                FAINT,
                "a run that was cut off is left out of the rest; --max-steps and --timeout set the limits",
            );
        }
        if runs.iter().filter(|run| run.cutoff.is_none()).count() < 2 {
            return;
        }
        self.end();
        self.differences(variables.len(), "variable");
        for variable in variables.iter().take(MAX_LISTED) {
            self.put(STRONG, format!("  {}", variable.name)).line(FAINT, format!(" ({})", variable.at));
            self.by_run(runs, variable.values.iter().map(|value| Some(value.as_ref()?.text.as_str())));
        }
        self.more(variables.len().saturating_sub(MAX_LISTED), "variable", REST_IN_JSON);
        self.differences(alarms.len(), "alarm");
        for alarm in alarms.iter().take(MAX_LISTED) {
            self.put(STRONG, format!("  {}", alarm.at)).line(PLAIN, format!("  {}", alarm.message));
            self.by_run(runs, alarm.verdicts.iter().copied());
        }
        self.more(alarms.len().saturating_sub(MAX_LISTED), "alarm", REST_IN_JSON);
    }

    /// What a refinement removed, and at what cost.
    pub fn refinement(&mut self, refinement: &Refinement) {
        let Refinement { alloc, removed, remaining, states_before, states, spent, .. } = refinement;
        if removed.is_empty() && remaining.is_empty() {
            return self.line(GOOD, format!("{alloc} gives no alarms, so there is nothing to refine"));
        }
        if removed.is_empty() {
            self.line(PLAIN, format!("no alarm was removed, so the allocator stays {alloc}"));
        } else {
            let alarms = count(removed.len() as u64, "alarm");
            self.put(VALUE, alloc).line(PLAIN, format!(" removes {alarms} ({states} states, from {states_before}):"));
            self.alarm_list(removed, REST_IN_JSON);
        }
        let effort = format!("{} in {}", count(refinement.trials as u64, "trial"), count(*spent, "step"));
        match refinement.finished {
            true => self.line(FAINT, format!("the search took {effort}")),
            false if *spent < refinement.budget => {
                self.line(DOUBTFUL, format!("the search was cut off after {effort}"))
            }
            false => self.line(DOUBTFUL, format!("the budget ran out after {effort}; a larger one may remove more")),
        }
    }

    pub(super) fn remaining(&mut self, Refinement { removed, remaining, .. }: &Refinement) {
        match remaining.len() {
            0 if removed.is_empty() => {}
            0 => self.line(GOOD, "no alarms remain"),
            1 => self.line(DOUBTFUL, "1 alarm remains:"),
            many => self.line(DOUBTFUL, format!("{many} alarms remain:")),
        }
        self.alarm_list(remaining, "; :alarms lists them all");
    }

    fn alarm_list(&mut self, alarms: &[Alarm], advice: &str) {
        self.table(
            2,
            alarms.iter().take(MAX_LISTED).map(|alarm| [cell(PLAIN, &alarm.at), cell(PLAIN, &alarm.message)]),
        );
        self.more(alarms.len().saturating_sub(MAX_LISTED), "alarm", advice);
    }

    fn differences(&mut self, number: usize, noun: &str) {
        match number {
            0 => self.line(STRONG, format!("no {noun} differs")),
            1 => self.line(STRONG, format!("1 {noun} differs:")),
            _ => self.line(STRONG, format!("{number} {noun}s differ:")),
        }
    }

    /// Each answer once, after the allocators that give it.
    fn by_run<'a>(&mut self, runs: &[ComparedRun], answers: impl Iterator<Item = Option<&'a str>>) {
        let mut groups: Vec<(String, &str)> = Vec::new();
        for (run, answer) in runs.iter().zip(answers).filter_map(|(run, answer)| Some((run, answer?))) {
            match groups.iter_mut().find(|(_, known)| *known == answer) {
                Some((allocators, _)) => *allocators += &format!(" {}", run.alloc),
                None => groups.push((run.alloc.to_string(), answer)),
            }
        }
        self.table(4, groups.into_iter().map(|(allocators, answer)| [cell(FAINT, allocators), cell(VALUE, answer)]));
    }
}

fn headings<const N: usize>(words: [&str; N]) -> [Cell; N] {
    words.map(|word| cell(STRONG, word))
}

fn summary(run: &ComparedRun) -> [Cell; 7] {
    let [alarms, calls, variables] = run.precision.map_or(["-"; 3].map(str::to_owned), |found| {
        let calls = format!("{} of {}", found.single_calls, found.calls);
        [found.alarms.to_string(), calls, format!("{} of {}", found.single_variables, found.variables)]
    });
    [
        cell(VALUE, &run.alloc),
        cell(PLAIN, run.stats.states),
        cell(PLAIN, format!("{:.1}", run.stats.solve_ms)),
        cell(PLAIN, alarms),
        cell(PLAIN, calls),
        cell(PLAIN, variables),
        cell(BAD, run.cutoff.map(|cutoff| cutoff.to_string()).unwrap_or_default()),
    ]
}
