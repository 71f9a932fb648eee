//! Each pane and dialog, on a small and a large screen.

use std::path::Path;

use snapbox::{Data, assert_data_eq};

use super::driver::{LARGE, SMALL, Stage};

#[test]
fn source() {
    check("source", "narrowing", ":break 6⏎cs");
}

#[test]
fn frontier() {
    check("frontier", "narrowing", ":break 6 if thing has pair⏎css2↓");
}

#[test]
fn store() {
    check("store", "merged", "a1cfa⏎:watch x⏎cc3");
}

#[test]
fn searched_store() {
    check("searched-store", "lookup", "c3/item⏎");
}

#[test]
fn blocks() {
    check("blocks", "narrowing", ":break 7⏎c4⏎");
}

#[test]
fn stack() {
    check("stack", "lookup", "Ac5");
}

#[test]
fn alarms() {
    check("alarms", "lookup", ":(define (risky) (mystery 1))⏎:(define late (risky))⏎c6");
}

#[test]
fn why() {
    check("why", "merged", "c6⏎↓⏎");
}

#[test]
fn output() {
    check("output", "merged", ":ir⏎");
}

#[test]
fn picker() {
    check("picker", "merged", "ssa↓↓→");
}

#[test]
fn keys() {
    check("keys", "merged", "?");
}

fn check(name: &str, example: &str, keys: &str) {
    let screens = [SMALL, LARGE].map(|size| Stage::example(example, size).open().press(keys).text());
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("src/tests/snapshots/{name}.txt"));
    assert_data_eq!(screens.join("\n"), Data::read_from(&path, None).raw());
}
