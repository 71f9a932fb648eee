//! The report: certain alarms first, and last of all whether the analysis is complete.

use absdb_engine::{Alarm, Assumption, Program, Report, Settings};
use absdb_sessions::{Cutoff, Limits};

use super::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, Page, STRONG, VALUE, cell, count, place};

impl Page {
    pub fn report(&mut self, report: &Report, program: &Program) {
        for (index, alarm) in report.alarms.iter().enumerate() {
            self.alarm(Some(index + 1), alarm, program);
            self.end();
        }
        self.assumptions(&report.assumptions);
        self.line(FAINT, format!("taken as given: {}", report.premises.join("; ")));
        let Settings { alloc, kont, domain, .. } = &report.settings;
        let states = count(report.stats.states as u64, "state");
        self.line(FAINT, format!("alloc {alloc}, kont {kont}, domain {domain}: {states}"));
        self.put(PLAIN, if report.complete { "result: " } else { "result so far: " }).line(VALUE, &report.result.text);
        self.verdict(report);
    }

    pub(super) fn assumptions(&mut self, assumptions: &[Assumption]) {
        if !assumptions.is_empty() {
            self.line(STRONG, "assumptions:");
            self.table(2, assumptions.iter().map(|it| [cell(PLAIN, place(&it.at)), cell(PLAIN, &it.message)]));
            self.end();
        }
    }

    /// One line: how far the analysis got, and what it found.
    pub(super) fn verdict(&mut self, report: &Report) {
        let has_rounds = report.complete && report.settings.solver.uses_matrices();
        let steps = count(report.stats.steps, if has_rounds { "round" } else { "step" });
        let certain = report.alarms.iter().filter(|alarm| alarm.certain).count() as u64;
        let (style, alarms) = match (certain, report.alarms.len() as u64 - certain) {
            (0, 0) => (GOOD, "no alarms".to_owned()),
            (0, possible) => (DOUBTFUL, count(possible, "possible alarm")),
            (certain, 0) => (BAD, count(certain, "certain alarm")),
            (certain, possible) => (BAD, format!("{certain} certain and {}", count(possible, "possible alarm"))),
        };
        if !report.complete {
            return self.line(BAD, format!("INCOMPLETE after {steps}: {alarms} so far, and values may still grow"));
        }
        self.put(PLAIN, format!("fixpoint after {steps}: ")).put(style, alarms);
        if !report.silenced.is_empty() {
            self.put(PLAIN, format!(", {} silenced", report.silenced.len()));
        }
        if !report.assumptions.is_empty() {
            self.put(PLAIN, format!(", {}", count(report.assumptions.len() as u64, "assumption")));
        }
        self.end();
    }

    /// An alarm with its excerpt. Its `number` is the one that `:why alarm` takes.
    pub(super) fn alarm(&mut self, number: Option<usize>, alarm: &Alarm, program: &Program) {
        let (style, sureness) = if alarm.certain { (BAD, "certain") } else { (DOUBTFUL, "possible") };
        let number = number.map(|number| format!(" {number}")).unwrap_or_default();
        self.put(STRONG, place(&alarm.at)).put(PLAIN, format!("  {}  ", alarm.message));
        self.line(style, format!("[alarm{number}: {}, {sureness}]", alarm.kind));
        match &alarm.culprit {
            Some((at, value)) => self.excerpt(program, at, style, value),
            None => self.excerpt(program, &alarm.at, style, ""),
        }
    }

    /// Says what stopped an analysis, and which flag moves that limit.
    pub fn cutoff(&mut self, cutoff: Cutoff, limits: &Limits) {
        let flag = match cutoff {
            Cutoff::Time => format!(" (--timeout {})", limits.timeout.unwrap_or_default().as_secs_f64()),
            Cutoff::Steps => format!(" (--max-steps {})", limits.max_steps.unwrap_or_default()),
            Cutoff::Memory => format!(" (--max-memory {})", limits.max_memory),
            _ => String::new(),
        };
        self.line(BAD, format!("{cutoff}{flag}, so the result is incomplete"));
    }
}
