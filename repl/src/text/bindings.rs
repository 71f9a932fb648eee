//! The answers of environment analysis.

use absdb_engine::{Argument, CallCounts, Global, Inlining, Obstacle, Optimization, Sameness};

use super::{Cell, DOUBTFUL, FAINT, GOOD, PLAIN, Page, STRONG, cell, count};

pub const OVER_BUDGET: &str = "the budget ran out, so less is proved than might be; what is proved holds";

impl Page {
    pub(super) fn optimization(&mut self, optimization: &Optimization) {
        let Optimization { inline, rematerialize, globalize, unproved, .. } = optimization;
        self.facts("inline", inline.iter().map(inlining).collect());
        self.facts("rematerialize", rematerialize.iter().map(inlining).collect());
        self.facts("globalize", globalize.iter().map(global).collect());
        self.facts("not proved", unproved.iter().map(obstacle).collect());
        let CallCounts { reached, proved, .. } = optimization.closure_calls;
        self.line(
            PLAIN,
            format!("{proved} of {} of closures with free variables proved", count(reached as u64, "call")),
        );
        if !optimization.within_budget {
            self.line(DOUBTFUL, OVER_BUDGET);
        }
    }

    pub(super) fn sameness(&mut self, [one, other]: &[String; 2], same: &Sameness) {
        let at = &same.at;
        match same.by {
            Some(by) => self.put(GOOD, "same").line(PLAIN, format!(": {one} is {other} on every visit to {at} ({by})")),
            None => self.put(DOUBTFUL, "not proved").line(PLAIN, format!(": {one} and {other} may differ at {at}")),
        }
        if same.by.is_none() && !same.within_budget {
            self.line(DOUBTFUL, OVER_BUDGET);
        }
    }

    fn facts(&mut self, heading: &str, rows: Vec<[Cell; 3]>) {
        if !rows.is_empty() {
            self.line(STRONG, heading);
            self.table(2, rows);
        }
    }
}

fn inlining(fact: &Inlining) -> [Cell; 3] {
    let stand_ins: String =
        fact.substitution.iter().map(|(free, stand_in)| format!(", {stand_in} for {free}")).collect();
    [cell(PLAIN, &fact.at), cell(PLAIN, format!("calls {}{stand_ins}", fact.lambda)), grounds(fact.by, fact.kept)]
}

fn global(fact: &Global) -> [Cell; 3] {
    [cell(PLAIN, &fact.at), cell(PLAIN, &fact.name), grounds(fact.by, fact.kept)]
}

fn obstacle(fact: &Obstacle) -> [Cell; 3] {
    [cell(PLAIN, &fact.at), cell(PLAIN, format!("calls {}", fact.lambda)), cell(DOUBTFUL, &fact.reason)]
}

fn grounds(by: Argument, kept: Option<&str>) -> Cell {
    cell(FAINT, kept.map_or_else(|| by.to_string(), |kept| format!("{by}; not applied: {kept}")))
}
