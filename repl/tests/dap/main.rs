//! `absdb dap`, driven as an editor would.

mod editor;

use editor::{Editor, framed, path};
use serde_json::{Value, json};

const MERGED: &str = "../examples/merged.scm";
const FORKS: &str = "tests/programs/forks.scm";
const ENDLESS: &str = "tests/programs/endless.scm";

fn lines(program: &str, breakpoints: Value) -> Value {
    json!({ "source": { "path": path(program) }, "breakpoints": breakpoints })
}

fn field(list: &[Value], name: &str) -> Vec<String> {
    list.iter().map(|item| item[name].as_str().unwrap().to_owned()).collect()
}

fn running_for_ever() -> Editor {
    Editor::launched(json!({ "program": path(ENDLESS), "alloc": "concrete" }))
}

#[test]
fn steps_go_both_ways_and_stop_at_the_fixpoint() {
    let mut editor = Editor::at_entry(MERGED);
    assert_eq!(editor.go("next"), "step: top-level 2");
    assert_eq!(editor.go("stepIn"), "step: same 1");
    assert_eq!(editor.go("stepBack"), "step: top-level 2");
    assert_eq!(editor.go("stepIn"), "step: same 1");
    assert_eq!(editor.go("stepOut"), "step: top-level 3");
    assert_eq!(editor.go("reverseContinue"), "entry: top-level 1");
    assert_eq!(editor.go("continue"), "fixpoint: fixpoint 1");
    editor.ask("continue", json!({ "threadId": 1 }));
    editor.event("terminated");
    editor.ask("disconnect", json!({}));
    editor.expect_exit();
}

#[test]
fn breakpoints_fire_on_their_conditions_in_both_directions() {
    let mut editor = Editor::at_entry(MERGED);
    let wanted = json!([{ "line": 1, "condition": "x hass 1" }, { "line": 3 }, { "line": 99 }]);
    let set = editor.ask("setBreakpoints", lines(MERGED, wanted));
    let verified: Vec<_> = (0..3).map(|index| set["breakpoints"][index]["verified"].clone()).collect();
    assert_eq!(verified, [false, true, false]);
    editor.ask("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "same", "condition": "x has string" }] }));
    assert_eq!(editor.go("continue"), "breakpoint: top-level 3");
    assert_eq!(editor.go("continue"), "function breakpoint: same 1");
    assert_eq!(field(&editor.frames(1), "name"), ["same", "top-level", "or top-level"]);
    assert_eq!(editor.go("reverseContinue"), "breakpoint: top-level 3");

    editor.ask("setBreakpoints", lines(MERGED, json!([])));
    editor.ask("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "same", "hitCondition": "2" }] }));
    assert_eq!(editor.go("reverseContinue"), "entry: top-level 1");
    assert_eq!(editor.go("continue"), "function breakpoint: same 1");
    assert_eq!(editor.console("x"), "1 or \"one\"");
    editor.console(":delete");
    assert_eq!(editor.event("breakpoint")["reason"], "removed");
}

#[test]
fn breakpoints_may_come_before_the_launch_and_count_from_zero() {
    let mut editor = Editor::start(json!({ "linesStartAt1": false, "columnsStartAt1": false }));
    let set = editor.ask("setBreakpoints", lines(FORKS, json!([{ "line": 4 }])));
    assert_eq!(set["breakpoints"][0]["reason"], "pending");
    editor.ask("configurationDone", json!({}));
    editor.ask("launch", json!({ "program": [MERGED, FORKS], "cwd": path("") }));
    assert_eq!(editor.event("breakpoint")["breakpoint"]["verified"], true);
    assert_eq!(editor.event("stopped")["hitBreakpointIds"], json!([set["breakpoints"][0]["id"]]));
    // The variable's name takes two UTF-16 code units.
    let top = &editor.frames(1)[0];
    assert_eq!([&top["source"]["name"], &top["line"], &top["column"]], [&json!("forks.scm"), &json!(4), &json!(21)]);
}

#[test]
fn an_alarm_is_an_exception_and_a_watch_is_a_data_breakpoint() {
    let mut editor = Editor::at_entry(MERGED);
    let info = editor.ask("dataBreakpointInfo", json!({ "name": "count" }));
    editor.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": info["dataId"] }] }));
    assert!(editor.go("continue").starts_with("data breakpoint"));
    editor.ask("setDataBreakpoints", json!({ "breakpoints": [] }));
    editor.ask("setExceptionBreakpoints", json!({ "filters": ["alarms"] }));
    assert_eq!(editor.go("continue"), "exception: top-level 4");
    let info = editor.ask("exceptionInfo", json!({ "threadId": 1 }));
    assert_eq!(info["exceptionId"], "type");
    assert!(info["details"]["stackTrace"].as_str().unwrap().contains("3:21"));
    let scope = editor.scope("Alarms");
    assert_eq!(field(&editor.children(&scope), "name"), ["4:10 type"]);
}

#[test]
fn breakpoints_are_replaced_however_their_file_is_named() {
    let mut editor = Editor::at_entry(MERGED);
    editor.ask("setBreakpoints", lines(MERGED, json!([{ "line": 3 }])));
    let source = json!({ "path": path("../repl/../examples/merged.scm"), "sourceReference": 0 });
    editor.ask("setBreakpoints", json!({ "source": source, "breakpoints": [] }));
    assert_eq!(editor.go("continue"), "fixpoint: fixpoint 1");
}

#[test]
fn a_frame_says_which_variable_is_meant_and_no_variable_is_indexed() {
    let mut editor = Editor::at_entry(MERGED);
    editor.console("(define (other x) x)");
    editor.console(":goto 0");
    editor.console(":break same");
    editor.console(":continue");
    let frame = editor.frames(1)[0]["id"].clone();
    let info = editor.ask("dataBreakpointInfo", json!({ "name": "x", "frameId": frame }));
    assert!(info["dataId"].as_str().unwrap().starts_with("x@"), "{info}");
    let locals = editor.scope("Locals")["variablesReference"].clone();
    let indexed = editor.ask("variables", json!({ "variablesReference": locals, "filter": "indexed" }));
    assert_eq!(indexed["variables"], json!([]));
}

#[test]
fn braces_in_an_error_are_not_taken_for_a_variable_of_its_format() {
    let mut editor = Editor::at_entry(MERGED);
    let hover = editor.send("evaluate", json!({ "expression": "Set{T}", "context": "hover" }));
    let error = &editor.response(hover)["body"]["error"];
    assert_eq!(error["format"], "{text}");
    assert!(error["variables"]["text"].as_str().unwrap().contains("Set{T}"));
}

#[test]
fn each_waiting_state_is_a_thread_that_can_be_stepped() {
    let mut editor = Editor::at_entry(FORKS);
    editor.ask("setBreakpoints", lines(FORKS, json!([{ "line": 3 }])));
    assert_eq!(editor.go("continue"), "breakpoint: describe 3");
    let threads = editor.ask("threads", Value::Null);
    assert_eq!(field(threads["threads"].as_array().unwrap(), "name"), ["describe at 3:7", "describe at 4:7"]);
    assert_eq!(editor.frames(2)[0]["line"], 4);
    editor.ask("stepOut", json!({ "threadId": 2 }));
    editor.event("stopped");
    let scope = editor.scope("Globals");
    assert_eq!(editor.children(&scope)[1]["value"], "'no");
    editor.ask("setBreakpoints", lines(FORKS, json!([])));
    editor.go("continue");
    assert!(editor.console("𝑥").contains("yes \\x1b;"));
}

#[test]
fn the_console_is_the_repl_and_a_hover_only_looks() {
    let mut editor = Editor::at_entry(MERGED);
    assert!(editor.console(":refine").contains("0cfa,same=stack:1"));
    assert_eq!(editor.event("stopped")["reason"], "fixpoint");
    let x = editor.ask("evaluate", json!({ "expression": "(same count)", "context": "watch" }));
    assert_eq!(x["result"], "1");
    editor.console(":goto 5");
    editor.event("stopped");
    let scope = editor.scope("Locals");
    let x = editor.children(&scope).remove(0);
    assert_eq!(field(&editor.children(&x), "value"), ["1", "\"one\""]);
    assert!(
        editor.refusal("evaluate", json!({ "expression": ":quit", "context": "hover" })).contains("not a variable")
    );
    assert!(editor.refusal("evaluate", json!({ "expression": ":alloc cal", "context": "repl" })).contains("`call`"));

    editor.console("(define (typed) (same 'new))");
    editor.event("stopped");
    assert!(editor.refusal("variables", x).contains("since the last stop"));
    let set = editor.ask("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "typed" }] }));
    let source = &set["breakpoints"][0]["source"];
    assert_eq!(editor.ask("source", source.clone())["content"], "(define (typed) (same 'new))");
}

#[test]
fn a_saved_session_opens_where_it_was_left() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("saved.ron");
    let mut editor = Editor::at_entry(MERGED);
    editor.console(":step 2");
    editor.console(&format!(":save \"{}\"", saved.display()));
    let mut editor = Editor::launched(json!({ "program": saved }));
    editor.event("stopped");
    assert_eq!(editor.frames(1)[0]["name"], "same");
}

#[test]
fn without_debugging_it_reports_and_ends() {
    let mut editor = Editor::launched(json!({ "program": path(MERGED), "noDebug": true }));
    assert!(editor.event("output")["output"].as_str().unwrap().contains("1 possible alarm"));
    editor.event("terminated");
}

#[test]
fn a_long_run_can_be_paused_or_given_a_breakpoint() {
    let mut editor = running_for_ever();
    assert_eq!(editor.refusal("stackTrace", json!({ "threadId": 1 })), "notStopped");
    assert_eq!(editor.ask("threads", Value::Null)["threads"][0]["name"], "running");
    editor.ask("pause", json!({ "threadId": 1 }));
    assert_eq!(editor.event("stopped")["reason"], "pause");
    editor.ask("continue", json!({ "threadId": 1 }));
    editor.ask("setBreakpoints", lines(ENDLESS, json!([{ "line": 1 }])));
    assert_eq!(editor.event("stopped")["reason"], "breakpoint");

    let evaluation = editor.send("evaluate", json!({ "expression": "(up 0)", "context": "repl" }));
    editor.event("continued");
    editor.ask("cancel", json!({ "requestId": evaluation }));
    assert_eq!(editor.response(evaluation)["message"], "cancelled");
    editor.event("stopped");
}

#[test]
fn a_long_run_ends_when_the_editor_leaves() {
    let mut editor = running_for_ever();
    editor.ask("disconnect", json!({}));
    editor.expect_exit();
    let mut editor = running_for_ever();
    editor.close_input();
    editor.expect_exit();
}

#[test]
fn a_wrong_request_is_refused_and_changes_nothing() {
    let mut editor = Editor::start(json!({}));
    for (command, arguments, expected) in [
        ("stackTrace", json!({ "threadId": 1 }), "no program yet"),
        ("continue", json!({ "threadId": 1 }), "no program yet"),
        ("initialize", json!({}), "only once"),
        ("launch", json!({}), "no `program`"),
        ("launch", json!({ "program": 3 }), "a path or a list"),
        ("launch", json!({ "program": "missing.scm" }), "cannot read missing.scm"),
        ("launch", json!({ "program": path(MERGED), "alloc": "0cfa,nobody=cpa" }), "no function `nobody`"),
        ("setBreakpoints", json!({ "source": {}, "lines": [-1] }), "arguments of `setBreakpoints`"),
        ("scopes", json!({ "frameId": 0 }), "refers to nothing"),
        ("source", json!({ "sourceReference": 7 }), "not part of the program"),
        ("disassemble", json!({}), "does not support"),
    ] {
        let message = editor.refusal(command, arguments);
        assert!(message.contains(expected), "{command}: {message}");
    }
    editor.ask("launch", json!({ "program": path(MERGED) }));
    assert_eq!(editor.refusal("next", json!({ "threadId": 9 })), "there is no thread 9");
}

#[test]
fn a_malformed_message_is_reported_and_the_next_one_is_understood() {
    let mut editor = Editor::start(json!({}));
    for (bytes, expected) in [
        (framed(b"{\"seq\":"), "not JSON"),
        (framed(b"\"\xff\""), "not JSON"),
        (framed(&[b'['; 100_000]), "not JSON"),
        (framed(b"[1]"), "must be an object"),
        (framed(&vec![b' '; 17 << 20]), "the limit is"),
        (b"Content-Length: -1\r\n\r\n{}".to_vec(), "whole number"),
        (b"Content-Type: text\r\n\r\n{}".to_vec(), "must start with"),
        (b"{\"seq\": 1}\n".to_vec(), "must start with"),
        (vec![b'x'; 1 << 20], "text between two messages"),
    ] {
        editor.write(&bytes);
        editor.ask("threads", Value::Null);
        let complaint = editor.event("output");
        assert!(complaint["output"].as_str().unwrap().contains(expected), "{complaint}");
    }
    editor.write(b"Content-Length: 50\r\n\r\n{");
    editor.close_input();
    assert!(editor.event("output")["output"].as_str().unwrap().contains("49 bytes before"));
    editor.expect_exit();
}
