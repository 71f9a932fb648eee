//! Output ports, and what ports of both directions share.

use std::io::{BufWriter, Write};

use super::Topic;
use super::system::on_file;
use crate::concrete::call::{Call, World};
use crate::concrete::fault::Answer;
use crate::concrete::heap::PortId;
use crate::concrete::port::{Port, Sink};
use crate::concrete::print::Style;
use crate::concrete::value::Value;
use crate::ir::Kinds;

pub const MEANINGS: Topic = &[
    ("%current-input", |c| Ok(Value::Port(c.world.input))),
    ("%current-output", |c| Ok(Value::Port(c.world.output))),
    ("%current-error", |c| Ok(Value::Port(c.world.errors))),
    ("%set-current-input!", |c| make_current(c, |world, port| world.input = port)),
    ("%set-current-output!", |c| make_current(c, |world, port| world.output = port)),
    ("%set-current-error!", |c| make_current(c, |world, port| world.errors = port)),
    ("input-port-open?", |c| Ok(c.heap[c.port(0)].is_open_for(Kinds::INPUT).into())),
    ("output-port-open?", |c| Ok(c.heap[c.port(0)].is_open_for(Kinds::OUTPUT).into())),
    ("close-port", close),
    ("close-input-port", close),
    ("close-output-port", close),
    ("open-output-file", |c| create_file(c, Kinds::TEXT_OUT)),
    ("open-binary-output-file", |c| create_file(c, Kinds::BYTES_OUT)),
    ("open-output-string", |c| c.give_port(Port::output(Kinds::TEXT_OUT, Sink::Memory(Vec::new())))),
    ("open-output-bytevector", |c| c.give_port(Port::output(Kinds::BYTES_OUT, Sink::Memory(Vec::new())))),
    ("get-output-string", |c| c.give_chars(String::from_utf8_lossy(c.heap[c.port(0)].written()?).chars().collect())),
    ("get-output-bytevector", |c| c.give_bytes(c.heap[c.port(0)].written()?.to_vec())),
    ("display", |c| print(c, Style::Display)),
    ("write", |c| print(c, Style::Write)),
    ("write-simple", |c| print(c, Style::Write)),
    ("write-shared", |c| print(c, Style::Shared)),
    ("newline", |c| send(c, 0, b"\n")),
    ("write-char", |c| send(c, 1, c.char(0).encode_utf8(&mut [0; 4]).as_bytes())),
    ("write-string", |c| send(c, 1, String::from_iter(&c.chars(0)[c.range(2, c.chars(0).len())?]).as_bytes())),
    ("write-u8", |c| send(c, 1, &[c.int(0) as u8])),
    ("write-bytevector", |c| {
        let bytes = c.bytes(0)[c.range(2, c.bytes(0).len())?].to_vec();
        send(c, 1, &bytes)
    }),
    ("flush-output-port", |c| {
        writer(c, 0)?.flush()?;
        Ok(Value::Void)
    }),
];

fn make_current(call: &mut Call, set: fn(&mut World, PortId)) -> Answer {
    let port = call.port(0);
    set(call.world, port);
    Ok(Value::Void)
}

fn close(call: &mut Call) -> Answer {
    let port = call.port(0);
    call.heap[port].close()?;
    Ok(Value::Void)
}

fn create_file(call: &mut Call, kind: Kinds) -> Answer {
    let file = on_file(call, "create", |host, path| host.create(path))?;
    call.give_port(Port::output(kind, Sink::File(BufWriter::new(file))))
}

fn print(call: &mut Call, style: Style) -> Answer {
    send(call, 1, call.printed(0, style)?.as_bytes())
}

fn send(call: &mut Call, index: usize, bytes: &[u8]) -> Answer {
    writer(call, index)?.write_all(bytes)?;
    Ok(Value::Void)
}

/// The port at `index`, or the current one.
fn writer<'c>(call: &'c mut Call, index: usize) -> Answer<&'c mut dyn Write> {
    let port = call.optional(index, Call::port).unwrap_or(call.world.output);
    Ok(call.heap[port].writer(call.world.host)?)
}
