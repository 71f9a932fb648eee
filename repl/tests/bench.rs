//! `absdb bench`, with absdb itself as the peer. Nothing here depends on how long a run takes.

use std::process::{Command, Output};

use serde_json::Value;

const ABSDB: &str = env!("CARGO_BIN_EXE_absdb");
const MERGED: &str = "../examples/merged.scm";

fn bench(arguments: &[&str]) -> Output {
    Command::new(ABSDB).args(["bench", "--runs", "2"]).args(arguments).output().unwrap()
}

fn rows(output: &Output) -> Vec<Value> {
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["rows"].as_array().unwrap().clone()
}

#[test]
fn other_flags_override_the_common_ones() {
    let output = bench(&[MERGED, "--json", "--alloc", "0cfa", "--against", "--alloc 1cfa"]);
    let [coarse, fine] = &rows(&output)[..] else { panic!("two rows are expected") };
    assert!(output.status.success());
    assert!(fine["single"].as_u64() > coarse["single"].as_u64());
    assert!(fine["states"].as_u64() > coarse["states"].as_u64());
    assert!(coarse["time_ratio"].is_null() && fine["time_ratio"].is_number());
}

#[test]
fn a_peer_gives_its_own_time() {
    let peer = format!("'{ABSDB}' analyze --json {{}}");
    let rows = rows(&bench(&[MERGED, "--json", "--peer", &peer, "--peer-time", "\"states\":"]));
    assert_eq!(rows[1]["time_ms"].as_f64(), rows[0]["states"].as_f64());
}

#[test]
fn a_folder_gives_a_table_and_a_summary() {
    let output = bench(&["../examples", "--against", "--solver lazy"]);
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(["narrowing.scm", "stock.jl", "time:   geometric mean"].iter().all(|it| text.contains(it)), "{text}");
}

#[test]
fn a_run_that_does_not_finish_gets_no_ratio() {
    let output = bench(&[MERGED, "--json", "--against", "--max-steps 1"]);
    assert_eq!(output.status.code(), Some(3));
    assert!(rows(&output)[1]["time_ratio"].is_null());
    assert_eq!(bench(&[MERGED, "--peer", "no-such-command {}"]).status.code(), Some(1));
}

#[test]
fn bad_input_is_refused() {
    for arguments in [&["src"][..], &["no-such-folder"], &[MERGED, "--peer", "true"], &[MERGED, "--against", "'"]] {
        assert_eq!(bench(arguments).status.code(), Some(2), "{arguments:?}");
    }
}
