//! The solver `gpu` as its users meet it. With the feature `gpu` these tests need an adapter, and fail without one.

use std::process::{Command, Output};

use serde_json::Value;

const MERGED: &str = "../examples/merged.scm";

fn absdb(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_absdb")).args(arguments).output().unwrap()
}

/// As on a computer with no adapter: absdb has no use for the one back end that this leaves.
fn without_adapter(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_absdb")).args(arguments).env("WGPU_BACKEND", "gl").output().unwrap()
}

fn lines(output: &Output) -> Vec<Value> {
    serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect()
}

fn assert_finds_what_fast_does(report: &Value) {
    let fast = &lines(&absdb(&["analyze", "--json", "--domain", "kinds", MERGED]))[0];
    assert!(!fast["alarms"].as_array().unwrap().is_empty());
    for field in ["complete", "variables", "calls", "alarms"] {
        assert_eq!(report[field], fast[field], "{field}");
    }
}

#[test]
fn with_no_adapter_matrix_stands_in_and_says_how_to_get_one() {
    let output = without_adapter(&["analyze", "--json", "--solver", "gpu", MERGED]);
    let report = &lines(&output)[0];
    let advice = if cfg!(feature = "gpu") { "mesa-vulkan-drivers" } else { "`gpu` feature" };
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains(advice));
    assert!(report["adapter"].is_null() && report["fallback"].as_str().unwrap().contains(advice));
    assert_eq!(report["settings"]["solver"], "matrix");
    assert_finds_what_fast_does(report);
    assert!(String::from_utf8_lossy(&without_adapter(&[MERGED, "-c", ":gpu"]).stdout).contains("in place of gpu"));
}

#[test]
fn a_limit_leaves_the_result_incomplete() {
    for limit in ["--max-steps=2", "--timeout=0", "--max-memory=1"] {
        let output = absdb(&["analyze", "--json", "--solver", "matrix", limit, MERGED]);
        assert_eq!((output.status.code(), &lines(&output)[0]["complete"]), (Some(3), &Value::Bool(false)), "{limit}");
    }
}

#[cfg(feature = "gpu")]
mod with_an_adapter {
    use super::*;

    #[test]
    fn two_runs_differ_only_in_their_times() {
        let [one, other] = [(); 2].map(|()| {
            let mut report = lines(&absdb(&["analyze", "--json", "--solver", "gpu", MERGED])).remove(0);
            assert!(report["stats"]["rounds_ms"].is_number());
            report["stats"].as_object_mut().unwrap().retain(|name, _| !name.ends_with("_ms"));
            report
        });
        assert_eq!(one["settings"]["solver"], "gpu", "{}", one["fallback"]);
        assert_finds_what_fast_does(&one);
        assert_eq!(one, other);
    }

    #[test]
    fn a_session_on_two_devices_replays_on_none() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("saved.ron").display().to_string();
        let script = format!("{}:restart\n:gpu\n:store count\n:save \"{path}\"", ":gpu step\n".repeat(30));
        let answers = lines(&absdb(&[MERGED, "--json", "--adapter", "0,0", "-c", &script]));
        let [.., gpu, store, _] = &answers[..] else { panic!("each command has a line") };
        assert!(answers.iter().any(|answer| answer["round"]["solved"] == true));
        assert!(gpu["adapter"].is_string() && gpu["agrees"] == true && gpu["matrices"]["parts"] == 2, "{gpu}");
        assert_finds_what_fast_does(&gpu["report"]);
        assert_eq!(store["store"][0]["value"]["kinds"], serde_json::json!(["integer", "string"]));

        let replay = without_adapter(&["replay", "--json", &path]);
        assert!(replay.status.success() && String::from_utf8_lossy(&replay.stderr).contains("as recorded"));
        assert!(lines(&replay).iter().zip(&answers).all(|(again, first)| again["round"] == first["round"]));
    }

    #[test]
    fn a_device_that_fails_leaves_the_session_as_it_was() {
        let listed = lines(&absdb(&["--json", "--adapter", "list"]))[0]["adapters"].as_array().unwrap().len();
        assert!(listed > 0, "there is no adapter");
        let answers =
            lines(&absdb(&[MERGED, "--json", "--adapter", &listed.to_string(), "-c", ":step 2\n:gpu\n:continue"]));
        assert!(answers[1]["error"].as_str().unwrap().contains("there is no adapter"));
        assert_eq!((&answers[1]["step"], &answers[2]["stop"]["reason"]), (&answers[0]["step"], &"fixpoint".into()));
    }
}
