//! The editor at the other end: its requests, and our responses and events.
//!
//! A thread of its own reads the input, so requests can be seen while the machine runs. Once the output fails, the
//! client counts as gone.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;

use absdb_sessions::{Cutoff, Error};
use serde_json::{Value, json};

use super::wire::{self, Incoming, Request};
use crate::text;

/// The protocol wants each error to have a number. Ours are told apart by their text.
const ERROR_ID: u32 = 1;
/// An error may quote a request, which may be huge.
const MAX_ERROR_CHARS: usize = 2000;

pub struct Client {
    inbox: Receiver<Incoming>,
    /// Requests that came during long work, and wait for its end.
    pub deferred: VecDeque<Request>,
    sent: u64,
    is_deaf: bool,
}

/// The client has closed the connection.
pub struct Gone;

impl Client {
    pub fn on_standard_streams() -> Self {
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || {
            let mut deliver = |incoming| _ = sender.send(incoming);
            if let Err(error) = wire::read_all(io::stdin().lock(), &mut deliver) {
                deliver(Incoming::Malformed(format!("the input cannot be read: {error}")));
            }
        });
        Self { inbox, deferred: VecDeque::new(), sent: 0, is_deaf: false }
    }

    /// Waits for the next request.
    pub fn receive(&mut self) -> Option<Request> {
        while self.deferred.is_empty() && !self.is_deaf {
            let incoming = self.inbox.recv().ok()?;
            self.admit(incoming);
        }
        self.deferred.pop_front()
    }

    /// Adds all that has arrived to the deferred requests, without waiting.
    pub fn collect(&mut self) -> Result<(), Gone> {
        while !self.is_deaf {
            match self.inbox.try_recv() {
                Ok(incoming) => self.admit(incoming),
                Err(TryRecvError::Empty) => return Ok(()),
                Err(TryRecvError::Disconnected) => break,
            }
        }
        Err(Gone)
    }

    pub fn respond(&mut self, request: &Request, body: Value) {
        self.send_response(request, json!({ "success": true, "body": body }));
    }

    pub fn refuse(&mut self, request: &Request, error: &Error) {
        let text = shortened(&error.to_string());
        let message = if error.cutoff == Some(Cutoff::Interrupt) { "cancelled" } else { &text };
        self.refuse_as(request, message, &text);
    }

    /// `message` is for the client's program, and `text` for its user.
    pub fn refuse_as(&mut self, request: &Request, message: &str, text: &str) {
        let mut error = json!({ "id": ERROR_ID, "format": text, "showUser": request.command == "launch" });
        // A format has no way to quote a brace, as in `Vector{Int64}`, which would name a variable.
        if text.contains('{') {
            error["format"] = json!("{text}");
            error["variables"] = json!({ "text": text });
        }
        self.send_response(request, json!({ "success": false, "message": message, "body": { "error": error } }));
    }

    pub fn notify(&mut self, event: &str, body: Value) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    /// Prints to the editor's debug console.
    pub fn print(&mut self, text: &str) {
        self.notify("output", json!({ "category": "console", "output": text }));
    }

    fn admit(&mut self, incoming: Incoming) {
        match incoming {
            Incoming::Request(request) => self.deferred.push_back(request),
            Incoming::Malformed(problem) => {
                let output = format!("absdb dap: {}\n", shortened(&problem));
                // No event may come before the response to `initialize`.
                if self.sent == 0 {
                    _ = io::stderr().write_all(output.as_bytes());
                } else {
                    self.notify("output", json!({ "category": "important", "output": output }));
                }
            }
        }
    }

    fn send_response(&mut self, request: &Request, mut response: Value) {
        response["type"] = json!("response");
        response["request_seq"] = json!(request.seq);
        response["command"] = json!(request.command);
        self.send(response);
    }

    fn send(&mut self, mut message: Value) {
        self.sent += 1;
        message["seq"] = json!(self.sent);
        self.is_deaf |= wire::write(&mut io::stdout().lock(), &message).is_err();
    }
}

fn shortened(text: &str) -> String {
    text::escape(&text::shortened(text, MAX_ERROR_CHARS))
}
