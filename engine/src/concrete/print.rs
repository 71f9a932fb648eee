//! Values as text. Printing keeps its own stack, labels cycles, and stops at a limit, so it ends on any value.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::constants::Stash;
use super::equality::Node;
use super::heap::Heap;
use super::value::Value;
use crate::ir::{Code, Literal};
use crate::primitives;

/// How many bytes of a value a message shows.
const BRIEF: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Display,
    Write,
    /// As `Write`, with a label for every part that is shared.
    Shared,
}

impl Heap {
    /// A value as `write` prints it, cut short to suit a message.
    pub fn brief(&self, value: Value, code: &Code) -> String {
        if code.features.julia {
            self.julia_brief(value, code)
        } else {
            self.abridged(value, code, Style::Write, BRIEF)
        }
    }

    /// A value's text, or its first `limit` bytes and an ellipsis.
    pub(super) fn abridged(&self, value: Value, code: &Code, style: Style, limit: usize) -> String {
        let mut text = self.print(value, code, style, limit);
        if text.len() > limit {
            text.truncate(text.floor_char_boundary(limit));
            text.push('…');
        }
        text
    }

    /// A value's text. If that is longer than `limit`, so is the result, but it may be unfinished.
    pub(super) fn print(&self, value: Value, code: &Code, style: Style, limit: usize) -> String {
        self.print_with(value, code, style, limit, None)
    }

    /// As `print`. Given a `stash`, it puts each part that has no notation there, and prints a name for it.
    pub(super) fn print_with(
        &self,
        value: Value,
        code: &Code,
        style: Style,
        limit: usize,
        stash: Option<&mut Stash>,
    ) -> String {
        let labels = self.nodes_to_label(value, style, limit);
        let tasks = vec![Task::Value(value)];
        let mut printer = Printer { heap: self, code, style, stash, labels, labels_used: 0, tasks, out: String::new() };
        while printer.out.len() <= limit
            && let Some(task) = printer.tasks.pop()
        {
            printer.perform(task);
        }
        printer.out
    }

    /// Searches depth first, in the order of printing. Each node prints a byte at least, so `limit` of them are enough.
    fn nodes_to_label(&self, value: Value, style: Style, limit: usize) -> FxHashMap<Node, Option<usize>> {
        let mut labels = FxHashMap::default();
        let mut on_path = FxHashMap::default();
        let mut pending = Vec::from_iter(Node::of(value).map(|node| (node, true)));
        while on_path.len() <= limit
            && let Some((node, entering)) = pending.pop()
        {
            if !entering {
                on_path.insert(node, false);
            } else if let Some(&cyclic) = on_path.get(&node) {
                labels.extend((cyclic || style == Style::Shared).then_some((node, None)));
            } else {
                on_path.insert(node, true);
                pending.push((node, false));
                let parts = match node {
                    Node::Pair(pair) => &[self[pair].car, self[pair].cdr][..],
                    Node::Vector(items) => &self[items],
                };
                pending.extend(parts.iter().rev().filter_map(|&part| Node::of(part)).map(|node| (node, true)));
            }
        }
        labels
    }
}

struct Printer<'a> {
    heap: &'a Heap,
    code: &'a Code,
    style: Style,
    stash: Option<&'a mut Stash>,
    /// The nodes that need a label, and its number once it has been printed.
    labels: FxHashMap<Node, Option<usize>>,
    labels_used: usize,
    tasks: Vec<Task<'a>>,
    out: String,
}

enum Task<'a> {
    Value(Value),
    /// What follows an element of a list.
    Tail(Value),
    /// Values with spaces between them.
    Row(&'a [Value]),
    Text(&'static str),
}

impl<'a> Printer<'a> {
    fn perform(&mut self, task: Task<'a>) {
        match task {
            Task::Value(value) => self.value(value),
            Task::Tail(Value::Null) => self.out.push(')'),
            Task::Tail(Value::Pair(pair)) if !self.labels.contains_key(&Node::Pair(pair)) => {
                self.begin(" ", [Task::Tail(self.heap[pair].cdr), Task::Value(self.heap[pair].car)]);
            }
            Task::Tail(other) => self.begin(" . ", [Task::Text(")"), Task::Value(other)]),
            Task::Row([]) => {}
            Task::Row([last]) => self.value(*last),
            Task::Row([first, rest @ ..]) => self.tasks.extend([Task::Row(rest), Task::Text(" "), Task::Value(*first)]),
            Task::Text(text) => self.out.push_str(text),
        }
    }

    /// Prints `text`, and leaves `tasks` to be done from last to first.
    fn begin(&mut self, text: &str, tasks: [Task<'a>; 2]) {
        self.out.push_str(text);
        self.tasks.extend(tasks);
    }

    fn value(&mut self, value: Value) {
        match Node::of(value).and_then(|node| self.labels.get_mut(&node)) {
            Some(Some(number)) => return self.out.push_str(&format!("#{number}#")),
            Some(label) => {
                _ = write!(self.out, "#{}=", label.insert(self.labels_used));
                self.labels_used += 1;
            }
            None => {}
        }
        let (heap, display) = (self.heap, self.style == Style::Display);
        match value {
            Value::Pair(pair) => self.begin("(", [Task::Tail(heap[pair].cdr), Task::Value(heap[pair].car)]),
            Value::Vector(items) => self.begin("#(", [Task::Text(")"), Task::Row(&heap[items])]),
            Value::Values(items) => self.tasks.push(Task::Row(&heap[items])),
            Value::Char(c) if display => self.out.push(c),
            Value::String(text) if display => self.out.extend(&heap[text]),
            Value::Text(text) if display => self.out.push_str(&heap[text]),
            Value::Symbol(symbol) if display => self.out.push_str(heap.symbols.name(symbol)),
            Value::Symbol(symbol) if !heap.symbols.name(symbol).is_ascii() => {
                let written = Literal::Symbol(symbol).written(&heap.symbols);
                let bar = if written.starts_with('|') { "" } else { "|" };
                _ = write!(self.out, "{bar}{written}{bar}");
            }
            Value::Bytevector(bytes) => {
                self.out.push_str("#u8(");
                for (index, byte) in heap[bytes].iter().enumerate() {
                    _ = write!(self.out, "{}{byte}", if index == 0 { "" } else { " " });
                }
                self.out.push(')');
            }
            _ => match (heap.as_literal(value), &mut self.stash) {
                (None | Some(Literal::Void), Some(stash)) => self.out.push_str(&stash.put(value)),
                (Some(literal), _) => self.out.push_str(&literal.written(&heap.symbols)),
                (None, None) => _ = write!(self.out, "#<{}>", self.opaque(value)),
            },
        }
    }

    /// Describes a value that has no notation.
    fn opaque(&self, value: Value) -> String {
        let (heap, code) = (self.heap, self.code);
        let name = match value {
            Value::Primitive(id) => primitives::row(id).name.to_owned(),
            Value::Closure(closure) => code.function_name(heap[closure].function),
            Value::Library { function, .. } => code.function_name(function),
            Value::RecordProcedure(id, _) => code.symbols.name(code.record_procedures[id].name).to_owned(),
            Value::Record(record) => {
                let name = code.symbols.name(code.record_types[heap[record].record_type].name);
                return name.trim_matches(['<', '>']).to_owned();
            }
            _ => return heap.kind(value).words().concat(),
        };
        format!("procedure {name}")
    }
}
