//! A report as a SARIF 2.1.0 log: certain alarms are errors, possible ones warnings, and assumptions notes.

use std::collections::BTreeSet;

use absdb_engine::{Position, Report};
use serde_json::{Value, json};

pub fn log(report: &Report) -> Value {
    let alarms = report.alarms.iter().map(|alarm| {
        (alarm.kind.to_string(), if alarm.certain { "error" } else { "warning" }, &alarm.message, &alarm.at)
    });
    let assumptions = report.assumptions.iter().map(|it| ("assumption".to_owned(), "note", &it.message, &it.at));
    let findings: Vec<_> = alarms.chain(assumptions).collect();
    let rules: BTreeSet<_> = findings.iter().map(|(rule, ..)| rule).collect();
    let results = findings.iter().map(|(rule, level, message, at)| {
        json!({ "ruleId": rule, "level": level, "message": { "text": message }, "locations": [location(at)] })
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "absdb",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.iter().map(|rule| json!({ "id": rule })).collect::<Value>(),
            } },
            "invocations": [{ "executionSuccessful": report.complete }],
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Value>(),
        }],
    })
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
