//! Input ports, and `read`.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::Topic;
use super::system::on_file;
use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Category, Upset};
use crate::concrete::heap::Heap;
use crate::concrete::host::Host;
use crate::concrete::port::{Input, Port, Supply};
use crate::concrete::value::{Pair, Value};
use crate::ir::{Kinds, Literal};
use crate::scheme::reader::Reader;
use crate::scheme::syntax::{Datum, Syntax};
use crate::source::Symbols;

pub const MEANINGS: Topic = &[
    ("eof-object", |_| Ok(Value::Eof)),
    ("open-input-file", |c| open_file(c, Kinds::TEXT_IN)),
    ("open-binary-input-file", |c| open_file(c, Kinds::BYTES_IN)),
    ("open-input-string", |c| c.give_port(Port::from_text(c.text(0)))),
    ("open-input-bytevector", |c| c.give_port(Port::from_bytes(c.bytes(0).to_vec()))),
    ("char-ready?", |c| Ok(input(c, 0)?.0.is_ready().into())),
    ("u8-ready?", |c| Ok(input(c, 0)?.0.is_ready().into())),
    ("peek-char", |c| Ok(peek_char(c)?.1.map_or(Value::Eof, Value::Char))),
    ("read-char", |c| {
        let (input, next) = peek_char(c)?;
        input.skip(next.map_or(0, char::len_utf8));
        Ok(next.map_or(Value::Eof, Value::Char))
    }),
    ("read-line", |c| {
        let (input, host) = input(c, 0)?;
        // A carriage return at the end of the buffer may be half of a line end.
        input.fill_until(host, |input| input.text().trim_end_matches('\r').contains(['\n', '\r']))?;
        let text = input.text();
        if text.is_empty() {
            return Ok(Value::Eof);
        }
        let (line, rest) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
        let chars = line.chars().collect();
        input.skip(line.len() + if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) });
        c.give_chars(chars)
    }),
    ("read-string", |c| {
        let count = c.int(0) as usize;
        let (input, host) = input(c, 1)?;
        input.fill_until(host, |input| input.text().chars().take(count).count() == count)?;
        let chars: Vec<char> = input.text().chars().take(count).collect();
        input.skip(chars.iter().map(|c| c.len_utf8()).sum());
        if chars.is_empty() && count > 0 { Ok(Value::Eof) } else { c.give_chars(chars) }
    }),
    ("peek-u8", |c| {
        let (input, host) = input(c, 0)?;
        input.fill_until(host, |input| !input.bytes.is_empty())?;
        Ok(input.bytes.front().map_or(Value::Eof, |&byte| byte.into()))
    }),
    ("read-u8", |c| Ok(take_bytes(c, 0, 1)?.map_or(Value::Eof, |bytes| bytes[0].into()))),
    ("read-bytevector", |c| take_bytes(c, 1, c.int(0) as usize)?.map_or(Ok(Value::Eof), |bytes| c.give_bytes(bytes))),
    ("read-bytevector!", |c| {
        let (target, range) = (c.bytevector(0), c.range(2, c.bytes(0).len())?);
        let Some(bytes) = take_bytes(c, 1, range.len())? else { return Ok(Value::Eof) };
        c.heap[target][range][..bytes.len()].copy_from_slice(&bytes);
        Ok(bytes.len().into())
    }),
    ("read", |c| {
        let arena = Bump::new();
        let mut symbols = std::mem::take(&mut c.heap.symbols);
        let syntax = input(c, 0).and_then(|(input, host)| read(input, host, &arena, &mut symbols));
        c.heap.symbols = symbols;
        Ok(syntax?.map_or(Value::Eof, |syntax| build(syntax, c.heap, &mut FxHashMap::default())))
    }),
];

fn open_file(call: &mut Call, kind: Kinds) -> Answer {
    let file = on_file(call, "open", |host, path| host.open(path))?;
    call.give_port(Port::input(kind, Supply::File(file)))
}

/// The port at `index`, or the current one.
fn input<'c>(call: &'c mut Call, index: usize) -> Answer<(&'c mut Input, &'c mut dyn Host)> {
    let port = call.optional(index, Call::port).unwrap_or(call.world.input);
    Ok((call.heap[port].reader(call.row.parameter(index))?, call.world.host))
}

fn peek_char<'c>(call: &'c mut Call) -> Answer<(&'c mut Input, Option<char>)> {
    let (input, host) = input(call, 0)?;
    input.fill_until(host, |input| !input.text().is_empty())?;
    let next = input.text().chars().next();
    Ok((input, next))
}

/// Up to `count` bytes from the port at `index`, or `None` at its end.
fn take_bytes(call: &mut Call, index: usize, count: usize) -> Answer<Option<Vec<u8>>> {
    let (input, host) = input(call, index)?;
    input.fill_until(host, |input| input.bytes.len() >= count)?;
    let at_hand = count.min(input.bytes.len());
    Ok((at_hand > 0 || count == 0).then(|| input.bytes.drain(..at_hand).collect()))
}

fn read<'a>(
    input: &mut Input,
    host: &mut dyn Host,
    arena: &'a Bump,
    symbols: &mut Symbols,
) -> Answer<Option<&'a Syntax<'a>>> {
    loop {
        // While more may come, only whole lines are read, so that no token is cut in two.
        let text = input.text();
        let text = if input.is_spent() { text } else { &text[..text.rfind('\n').map_or(0, |end| end + 1)] };
        let mut reader = Reader::new(text, 0, arena, symbols, input.fold_case);
        let result = reader.next();
        if !input.is_spent() && result.as_ref().map_or_else(|error| error.is_unfinished(), Option::is_none) {
            input.fill(host)?;
            continue;
        }
        let (length, fold_case) = (text.ceil_char_boundary(reader.offset().max(1)), reader.folds_case());
        input.skip(length);
        input.fold_case = fold_case;
        return result.map_err(|error| Upset::raises(Category::Read, format!("read: {}", error.message())));
    }
}

/// Makes the value that a datum spells. A pair or a vector is made before its parts, which may refer to it.
fn build(mut syntax: &Syntax, heap: &mut Heap, labels: &mut FxHashMap<u32, Value>) -> Value {
    let mut own_labels = Vec::new();
    while let Datum::Labelled(label, inner) = syntax.datum {
        own_labels.push(label);
        syntax = inner;
    }
    let value = match syntax.datum {
        Datum::List([_, ..]) | Datum::Dotted(_) => heap.cons(Value::Null, Value::Null),
        Datum::Vector(items) => Value::Vector(heap.allocate(vec![Value::Null; items.len()])),
        Datum::Bytevector(bytes) => Value::Bytevector(heap.allocate(bytes.to_vec())),
        Datum::Symbol(symbol) | Datum::Keyword(symbol) => Value::Symbol(symbol),
        Datum::Reference(label) => return labels.get(&label).copied().unwrap_or(Value::FALSE),
        simple => heap.literal(&simple.literal().unwrap_or(Literal::Boolean(false)), &Symbols::default()),
    };
    labels.extend(own_labels.into_iter().map(|label| (label, value)));
    let mut build_all = |items: &[Syntax], heap: &mut Heap| -> Vec<Value> {
        stacker::maybe_grow(64 << 10, 1 << 20, || items.iter().map(|item| build(item, heap, labels)).collect())
    };
    match (value, syntax.datum) {
        (Value::Vector(vector), Datum::Vector(items)) => heap[vector] = build_all(items, heap),
        (Value::Pair(pair), Datum::List(items) | Datum::Dotted(items)) => {
            let mut items = build_all(items, heap);
            let tail = items.pop_if(|_| matches!(syntax.datum, Datum::Dotted(_))).unwrap_or(Value::Null);
            heap[pair] = Pair { car: items[0], cdr: heap.list(&items[1..], tail) };
        }
        _ => {}
    }
    value
}
