//! A client of the real binary. It checks that every message is framed and numbered as the protocol says.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Editor {
    adapter: Child,
    output: BufReader<ChildStdout>,
    events: VecDeque<Value>,
    sent: u64,
    received: u64,
}

/// The full path of a file of this crate.
pub fn path(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

impl Editor {
    pub fn start(initialize: Value) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_absdb"));
        let mut adapter = command.arg("dap").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(adapter.stdout.take().unwrap());
        let mut editor = Self { adapter, output, events: VecDeque::new(), sent: 0, received: 0 };
        assert_eq!(editor.ask("initialize", initialize)["supportsStepBack"], true);
        editor.event("initialized");
        editor
    }

    pub fn launched(configuration: Value) -> Self {
        let mut editor = Self::start(json!({ "adapterID": "absdb" }));
        editor.ask("launch", configuration);
        editor.ask("configurationDone", Value::Null);
        editor
    }

    pub fn at_entry(program: &str) -> Self {
        let mut editor = Self::launched(json!({ "program": path(program), "stopOnEntry": true }));
        assert_eq!(editor.event("stopped")["reason"], "entry");
        editor
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.adapter.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Sends a request without waiting, and gives its number.
    pub fn send(&mut self, command: &str, arguments: Value) -> u64 {
        self.sent += 1;
        let request = json!({ "seq": self.sent, "type": "request", "command": command, "arguments": arguments });
        self.write(&framed(request.to_string().as_bytes()));
        self.sent
    }

    /// The next response, which must be to this request.
    pub fn response(&mut self, seq: u64) -> Value {
        loop {
            let message = self.read();
            if message["type"] == "response" {
                assert_eq!(message["request_seq"], seq, "{message}");
                return message;
            }
            self.events.push_back(message);
        }
    }

    /// The body of the response to a request that must succeed.
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let seq = self.send(command, arguments);
        let response = self.response(seq);
        assert_eq!((&response["success"], &response["command"]), (&json!(true), &json!(command)), "{response}");
        response["body"].clone()
    }

    /// The message of the response to a request that must fail.
    pub fn refusal(&mut self, command: &str, arguments: Value) -> String {
        let seq = self.send(command, arguments);
        let response = self.response(seq);
        assert_eq!(response["success"], false, "{response}");
        response["message"].as_str().unwrap().to_owned()
    }

    /// The body of the next event of this kind. Other events before it are dropped.
    pub fn event(&mut self, name: &str) -> Value {
        loop {
            let message = self.events.pop_front().unwrap_or_else(|| self.read());
            assert_eq!(message["type"], "event", "{message}");
            if message["event"] == name {
                return message["body"].clone();
            }
        }
    }

    /// Moves the first thread, and gives the reason for the stop with the top frame, as in `step: f 3`.
    pub fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 1 }));
        let reason = self.event("stopped")["reason"].clone();
        let top = &self.frames(1)[0];
        format!("{}: {} {}", reason.as_str().unwrap(), top["name"].as_str().unwrap(), top["line"])
    }

    pub fn frames(&mut self, thread: u64) -> Vec<Value> {
        self.ask("stackTrace", json!({ "threadId": thread }))["stackFrames"].as_array().unwrap().clone()
    }

    /// A scope of the top frame.
    pub fn scope(&mut self, name: &str) -> Value {
        let frame = self.frames(1)[0]["id"].clone();
        let scopes = self.ask("scopes", json!({ "frameId": frame }));
        scopes["scopes"].as_array().unwrap().iter().find(|scope| scope["name"] == name).unwrap().clone()
    }

    /// The variables of a scope, or the children of a variable.
    pub fn children(&mut self, parent: &Value) -> Vec<Value> {
        let request = json!({ "variablesReference": parent["variablesReference"] });
        self.ask("variables", request)["variables"].as_array().unwrap().clone()
    }

    pub fn console(&mut self, line: &str) -> String {
        self.ask("evaluate", json!({ "expression": line, "context": "repl" }))["result"].as_str().unwrap().to_owned()
    }

    pub fn close_input(&mut self) {
        self.adapter.stdin = None;
    }

    pub fn expect_exit(mut self) {
        self.output.read_to_end(&mut Vec::new()).unwrap();
        assert!(self.adapter.wait().unwrap().success());
    }

    fn read(&mut self) -> Value {
        let mut header = String::new();
        (0..2).for_each(|_| _ = self.output.read_line(&mut header).unwrap());
        let length = header.strip_prefix("Content-Length: ").and_then(|rest| rest.strip_suffix("\r\n\r\n"));
        let mut body = vec![0; length.expect("no message came").parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        self.received += 1;
        assert_eq!(message["seq"], self.received);
        message
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.adapter.kill();
        _ = self.adapter.wait();
    }
}
