//! The protocol's framing: headers, an empty line, and as many bytes of JSON as `Content-Length` says.
//!
//! No input makes the reader hold more than one message's limit. After a fault it looks for the next header.

use std::io::{self, BufRead, Read, Write};

use absdb_sessions::Error;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const MAX_MESSAGE_BYTES: u64 = 16 << 20;
const MAX_HEADER_BYTES: u64 = 4096;
const LENGTH_HEADER: &str = "content-length:";

pub struct Request {
    pub seq: u64,
    pub command: String,
    arguments: Value,
}

/// What the client sent.
pub enum Incoming {
    Request(Request),
    /// Something that cannot be answered as a request, and what is wrong with it.
    Malformed(String),
}

impl Request {
    pub fn arguments<T: DeserializeOwned>(&self) -> Result<T, Error> {
        T::deserialize(&self.arguments)
            .map_err(|error| Error::new(format!("the arguments of `{}` are wrong: {error}", self.command)))
    }
}

/// Hands each message to `deliver`, until the input ends.
pub fn read_all(mut input: impl BufRead, deliver: &mut impl FnMut(Incoming)) -> io::Result<()> {
    while let Some(length) = read_headers(&mut input, deliver)? {
        let mut body = input.by_ref().take(length);
        if length > MAX_MESSAGE_BYTES {
            let problem = format!("a message of {length} bytes is skipped; the limit is {MAX_MESSAGE_BYTES}");
            deliver(Incoming::Malformed(problem));
            io::copy(&mut body, &mut io::sink())?;
            continue;
        }
        let mut bytes = Vec::new();
        body.read_to_end(&mut bytes)?;
        deliver(match body.limit() {
            0 => parse(&bytes).map_or_else(Incoming::Malformed, Incoming::Request),
            missing => Incoming::Malformed(format!("the input ends {missing} bytes before its last message does")),
        });
    }
    Ok(())
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

/// Reads up to the next body, and gives its length. A stretch of faulty text is reported once.
fn read_headers(input: &mut impl BufRead, deliver: &mut impl FnMut(Incoming)) -> io::Result<Option<u64>> {
    let (mut length, mut has_headers, mut has_complained) = (None, false, false);
    let mut complain = |problem: &str| {
        if !std::mem::replace(&mut has_complained, true) {
            deliver(Incoming::Malformed(problem.to_owned()));
        }
    };
    while let Some(line) = read_line(input)? {
        // What precedes the header on its line is the rest of a message whose length was wrong.
        if let Some((before, number)) = line.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse().ok();
            if length.is_none() {
                complain("Content-Length must be a whole number of bytes");
            } else if !before.is_empty() {
                complain("there is text between two messages; was a Content-Length too small?");
            }
        } else if line.is_empty() && length.is_some() {
            return Ok(length);
        } else if is_header(&line) {
            has_headers = true;
        } else if has_headers || !line.is_empty() {
            complain("a message must start with `Content-Length: BYTES` and an empty line");
        }
    }
    if has_headers || length.is_some() {
        complain("the input ends within the headers of a message");
    }
    Ok(None)
}

/// The next line, trimmed and in lower case. Of a long one only the end is kept.
fn read_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    while input.by_ref().take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? > 0 && !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(MAX_HEADER_BYTES as usize));
    }
    Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).trim().to_ascii_lowercase()))
}

fn is_header(line: &str) -> bool {
    line.split_once(':').is_some_and(|(name, _)| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-'))
}

fn parse(bytes: &[u8]) -> Result<Request, String> {
    let mut message: Value =
        serde_json::from_slice(bytes).map_err(|error| format!("a message is not JSON: {error}"))?;
    let arguments = message.get_mut("arguments").map(Value::take).filter(|arguments| !arguments.is_null());
    match (message["type"].as_str(), message["seq"].as_u64(), message["command"].as_str()) {
        (Some("request"), Some(seq), command) => Ok(Request {
            seq,
            command: command.unwrap_or_default().to_owned(),
            arguments: arguments.unwrap_or_else(|| json!({})),
        }),
        _ => Err("a message must be an object whose `type` is \"request\" and whose `seq` is a number".to_owned()),
    }
}
