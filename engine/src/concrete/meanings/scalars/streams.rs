//! Julia's output, and the buffers of bytes behind `IOBuffer` and all input. A buffer grows in place.

use std::io::Read;

use super::afford_bytes;
use crate::concrete::call::Call;
use crate::concrete::fault::Answer;
use crate::concrete::heap::MAX_OBJECT_BYTES;
use crate::concrete::meanings::Topic;
use crate::concrete::meanings::system::on_file;
use crate::concrete::value::Value;
use crate::ir::Kinds;

const STANDARD_OUTPUT: Value = Value::Int(1);

pub const MEANINGS: Topic = &[
    ("%print", |c| send(c, STANDARD_OUTPUT, c.joined(0)?.as_bytes())),
    ("%print_line", |c| send(c, STANDARD_OUTPUT, (c.joined(0)? + "\n").as_bytes())),
    ("%write", |c| send(c, c.arguments[0], c.joined(1)?.as_bytes())),
    ("%write_byte", |c| send(c, c.arguments[0], &[c.int(1) as u8])),
    ("%buffer_text", |c| {
        let [start, end] = [1, 2].map(|index| c.offset(index, c.bytes(0).len()));
        c.give_string(String::from_utf8_lossy(&c.bytes(0)[start..end.max(start)]).into_owned())
    }),
    ("%buffer_find", |c| {
        let (start, wanted) = (c.offset(2, c.bytes(0).len()), c.int(1) as u8);
        Ok(c.bytes(0)[start..].iter().position(|&byte| byte == wanted).map_or(0, |offset| start + offset + 1).into())
    }),
    ("%buffer_keep", |c| {
        let (buffer, count) = (c.bytevector(0), c.int(1).max(0) as usize);
        c.heap[buffer].truncate(count);
        Ok(Value::Void)
    }),
    ("%read_input", |c| {
        let input = c.heap[c.world.input].reader(Kinds::BYTES_IN)?;
        input.fill_until(c.world.host, |input| !input.bytes.is_empty())?;
        let bytes = Vec::from(std::mem::take(&mut input.bytes));
        send(c, c.arguments[0], &bytes)?;
        Ok((!bytes.is_empty()).into())
    }),
    ("%read_file", |c| {
        let bytes = on_file(c, "open", |host, path| {
            let mut bytes = Vec::new();
            host.open(path)?.take(MAX_OBJECT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
            Ok(bytes)
        })?;
        send(c, c.arguments[1], &bytes)
    }),
];

fn send(call: &mut Call, sink: Value, bytes: &[u8]) -> Answer {
    let port = match sink {
        Value::Bytevector(buffer) => {
            afford_bytes(call.heap[buffer].len() + bytes.len())?;
            call.heap[buffer].extend_from_slice(bytes);
            call.heap.note_growth(bytes.len());
            return Ok(Value::Void);
        }
        Value::Port(port) => port,
        STANDARD_OUTPUT => call.world.output,
        _ => call.world.errors,
    };
    call.heap[port].writer(call.world.host)?.write_all(bytes)?;
    Ok(Value::Void)
}
