//! The editor's breakpoints, kept in step with the session's.
//!
//! The editor replaces a whole group at a time, and may do so before there is a program. So each breakpoint is
//! remembered as it was asked for, and is set in the session as soon as it can be.

use std::ops::ControlFlow;

use absdb_sessions::{Command, Error, Reply};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Adapter;
use super::places::Source;
use crate::text::escape;

pub const ALARM_FILTER: &str = "alarms";

#[derive(Default)]
pub struct Breakpoints {
    wanted: Vec<Wanted>,
    last_id: u64,
}

struct Wanted {
    id: u64,
    group: Group,
    /// The line, function or variable, and any condition, as `:break` or `:watch` takes them.
    request: String,
    /// Its number in the session, or why it has none.
    number: Result<usize, Error>,
    /// What the editor was last told about it.
    shown: Value,
}

#[derive(Clone, PartialEq, Eq)]
enum Group {
    Lines(Source),
    Functions,
    Alarms,
    Variables,
}

#[derive(Deserialize)]
pub struct SetLines {
    source: Source,
    breakpoints: Option<Vec<AtLine>>,
    /// What older clients send instead.
    lines: Option<Vec<u32>>,
}

#[derive(Deserialize)]
pub struct Set<T> {
    breakpoints: Vec<T>,
}

#[derive(Deserialize)]
pub struct SetFilters {
    filters: Vec<String>,
}

#[derive(Deserialize)]
struct AtLine {
    line: u32,
    #[serde(flatten)]
    conditions: Conditions,
}

#[derive(Deserialize)]
pub struct AtFunction {
    name: String,
    #[serde(flatten)]
    conditions: Conditions,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct OnVariable {
    data_id: String,
    #[serde(flatten)]
    conditions: Conditions,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Conditions {
    condition: Option<String>,
    hit_condition: Option<String>,
}

impl Breakpoints {
    /// The editor's id for a breakpoint of the session, and whether it is on a function.
    pub fn find(&self, number: usize) -> Option<(u64, bool)> {
        let wanted = self.wanted.iter().find(|wanted| wanted.number.as_ref().ok() == Some(&number))?;
        Some((wanted.id, wanted.group == Group::Functions))
    }
}

impl Conditions {
    fn after(&self, place: impl ToString) -> String {
        let given = |text: &Option<String>| Some(text.as_ref()?.trim().to_owned()).filter(|text| !text.is_empty());
        let hits = given(&self.hit_condition).map(|hits| format!("hits {hits}"));
        let clauses: Vec<String> = given(&self.condition).into_iter().chain(hits).collect();
        place.to_string() + if clauses.is_empty() { "" } else { " if " } + &clauses.join(" and ")
    }
}

impl Adapter {
    pub(super) fn set_line_breakpoints(&mut self, SetLines { source, breakpoints, lines }: SetLines) -> Value {
        let plain = lines.into_iter().flatten().map(|line| AtLine { line, conditions: Conditions::default() });
        let breakpoints = breakpoints.unwrap_or_else(|| plain.collect());
        let requests = breakpoints.iter().map(|it| it.conditions.after(self.places.line(it.line))).collect();
        self.replace(&Group::Lines(source.canonical()), requests)
    }

    pub(super) fn set_function_breakpoints(&mut self, set: Set<AtFunction>) -> Value {
        self.replace(&Group::Functions, set.breakpoints.iter().map(|it| it.conditions.after(&it.name)).collect())
    }

    pub(super) fn set_data_breakpoints(&mut self, set: Set<OnVariable>) -> Value {
        self.replace(&Group::Variables, set.breakpoints.iter().map(|it| it.conditions.after(&it.data_id)).collect())
    }

    pub(super) fn set_exception_breakpoints(&mut self, set: SetFilters) -> Result<Value, Error> {
        if let Some(other) = set.filters.iter().find(|filter| *filter != ALARM_FILTER) {
            return Err(Error::new(format!("there is no filter `{other}`")).help(format!("use `{ALARM_FILTER}`")));
        }
        Ok(self.replace(&Group::Alarms, vec!["alarm".to_owned(); set.filters.len()]))
    }

    /// Tells the editor what a launch or a command in the debug console has done to its breakpoints.
    pub(super) fn update_breakpoints(&mut self) {
        for mut wanted in std::mem::take(&mut self.breakpoints.wanted) {
            match wanted.number {
                Ok(number) if self.session.breakpoints().all(|known| known.number != number) => {
                    self.client.notify("breakpoint", json!({ "reason": "removed", "breakpoint": wanted.shown }));
                    continue;
                }
                Ok(_) => {}
                Err(_) => wanted.number = self.set(&wanted.group, &wanted.request),
            }
            let now = self.describe(&wanted);
            if now != wanted.shown {
                self.client.notify("breakpoint", json!({ "reason": "changed", "breakpoint": now }));
            }
            self.breakpoints.wanted.push(Wanted { shown: now, ..wanted });
        }
    }

    fn replace(&mut self, group: &Group, requests: Vec<String>) -> Value {
        let old: Vec<Wanted> = self.breakpoints.wanted.extract_if(.., |wanted| wanted.group == *group).collect();
        for number in old.into_iter().filter_map(|wanted| wanted.number.ok()) {
            _ = self.session.execute(&Command::Delete(Some(number)), &mut |_| ControlFlow::Continue(()));
        }
        let mut shown = Vec::new();
        for request in requests {
            self.breakpoints.last_id += 1;
            let (id, number) = (self.breakpoints.last_id, self.set(group, &request));
            let mut wanted = Wanted { id, group: group.clone(), request, number, shown: Value::Null };
            wanted.shown = self.describe(&wanted);
            shown.push(wanted.shown.clone());
            self.breakpoints.wanted.push(wanted);
        }
        json!({ "breakpoints": shown })
    }

    fn set(&mut self, group: &Group, request: &str) -> Result<usize, Error> {
        self.require_launch()?;
        let program = self.session.program();
        let command = match group {
            Group::Lines(source) => match source.file_in(program)? {
                0 => Command::Break(request.to_owned()),
                file => Command::Break(format!("{}:{request}", program.paths().nth(file).unwrap_or_default())),
            },
            Group::Variables if request.contains(" if ") => return Err(Error::new("a watch takes no condition")),
            Group::Variables => Command::Watch(request.to_owned()),
            Group::Functions | Group::Alarms => Command::Break(request.to_owned()),
        };
        match self.session.execute(&command, &mut |_| ControlFlow::Continue(()))? {
            Reply::BreakpointSet { breakpoint } => Ok(breakpoint.number),
            _ => unreachable!("both commands answer with the breakpoint"),
        }
    }

    fn describe(&self, wanted: &Wanted) -> Value {
        let known = self.session.breakpoints().find(|known| wanted.number.as_ref().ok() == Some(&known.number));
        let problem = wanted.number.as_ref().err().map(Error::to_string).or(known.and_then(|it| it.problem.clone()));
        let at = known.and_then(|known| known.at.as_ref());
        let mut shown = at.map_or_else(|| json!({}), |at| self.places.locate(self.session.program(), at));
        shown["id"] = json!(wanted.id);
        shown["verified"] = json!(problem.is_none());
        if let Some(problem) = problem {
            shown["message"] = json!(escape(&problem));
            shown["reason"] = json!(if self.launched.is_some() { "failed" } else { "pending" });
        }
        shown
    }
}
