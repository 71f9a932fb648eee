//! A report as a SARIF 2.1.0 log: certain alarms are errors, possible ones warnings, and assumptions notes.
//!
//! The chain of `:why` is an alarm's code flow. A silenced alarm is there too, marked as suppressed.

use std::collections::BTreeSet;

use absdb_engine::inspect::Link;
use absdb_engine::{Alarm, Machine, Position, Report};
use serde_json::{Value, json};

const ASSUMPTION: &str = "assumption";

/// There are code flows only if the machine has kept its history.
pub fn log(report: &Report, machine: &Machine) -> Value {
    let mut chains = machine.why_alarms().unwrap_or_default().into_iter();
    let shown = report.alarms.iter().map(|alarm| {
        let mut result = of_alarm(alarm);
        if let Some(why) = chains.next() {
            result["codeFlows"] =
                json!([{ "threadFlows": [{ "locations": Value::from_iter(why.links.iter().map(step)) }] }]);
        }
        result
    });
    let silenced = report.silenced.iter().map(|alarm| {
        let is_by_flag = machine.program().input().ignored.contains(&alarm.kind);
        let mut result = of_alarm(alarm);
        result["suppressions"] = json!([{ "kind": if is_by_flag { "external" } else { "inSource" } }]);
        result
    });
    let assumptions = report.assumptions.iter().map(|it| result(ASSUMPTION, "note", &it.message, &it.at));
    let results: Vec<_> = shown.chain(silenced).chain(assumptions).collect();
    let rules: BTreeSet<_> = results.iter().filter_map(|result| result["ruleId"].as_str()).collect();
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "absdb",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(rules.into_iter().map(rule)),
            } },
            "invocations": [invocation(report)],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn invocation(report: &Report) -> Value {
    let mut invocation = json!({ "executionSuccessful": report.complete });
    if !report.complete {
        let text = "The analysis stopped at a limit, so there may be more alarms than these.";
        invocation["toolExecutionNotifications"] = json!([{ "level": "error", "message": message(text) }]);
    }
    invocation
}

fn rule(id: &str) -> Value {
    let text = match id {
        ASSUMPTION => "The analysis could not model this, and took something else for it.".to_owned(),
        kind => format!("A failure of the kind `{kind}` may go uncaught."),
    };
    json!({ "id": id, "shortDescription": { "text": text } })
}

fn of_alarm(alarm: &Alarm) -> Value {
    result(&alarm.kind.to_string(), if alarm.certain { "error" } else { "warning" }, &alarm.message, &alarm.at)
}

fn result(rule: &str, level: &str, text: &str, at: &Position) -> Value {
    json!({ "ruleId": rule, "level": level, "message": message(text), "locations": [location(at)] })
}

fn step(link: &Link) -> Value {
    let mut place = location(&link.at);
    place["message"] = message(&link.text);
    json!({ "location": place, "importance": if link.merge { "important" } else { "essential" } })
}

/// SARIF reads `{0}` as a placeholder, so it has literal braces doubled, as in the type `Vector{{Int64}}`.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location(at: &Position) -> Value {
    json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri(&at.path) },
        "region": { "startLine": at.line, "startColumn": at.column },
    } })
}

fn uri(path: &str) -> String {
    let encode = |byte: u8| match byte {
        b'-' | b'.' | b'_' | b'~' | b'/' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.replace(std::path::MAIN_SEPARATOR, "/").bytes().map(encode).collect();
    if encoded.starts_with('/') { format!("file://{encoded}") } else { encoded }
}
