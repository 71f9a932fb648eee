//! The standard procedures and macros that are written in Scheme, and an index to them.
//!
//! The index is made without reading the text as Scheme, so every definition starts at the left margin and nothing
//! else does but comments. Besides the primitives whose names start with `%`, the prelude has two forms of its own:
//! `(define-state name constant)` makes a variable that all instances share, and `(%trusted expression)` says that
//! no call within it can fail.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub const TEXT: &str = concat!(
    include_str!("syntax.scm"),
    include_str!("control.scm"),
    include_str!("lists.scm"),
    include_str!("list-library.scm"),
    include_str!("sequences.scm"),
    include_str!("streams.scm"),
    include_str!("tables.scm"),
    include_str!("system.scm"),
);

#[derive(Clone, Copy)]
pub struct Definition {
    /// Where its form starts in [`TEXT`].
    pub offset: usize,
    pub sort: Sort,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Value,
    State,
    Macro,
    RecordProcedure,
}

static INDEX: LazyLock<FxHashMap<&str, Definition>> = LazyLock::new(|| {
    let mut index = FxHashMap::with_capacity_and_hasher(400, Default::default());
    for (newline, _) in TEXT.match_indices('\n').filter(|(at, _)| TEXT.as_bytes().get(at + 1) == Some(&b'(')) {
        let offset = newline + 1;
        let keyword = first_word(&TEXT[offset..]);
        let rest = &TEXT[offset + "( ".len() + keyword.len()..];
        let sort = match keyword {
            "define-syntax" => Sort::Macro,
            "define-state" => Sort::State,
            "define-record-type" => Sort::RecordProcedure,
            _ => Sort::Value,
        };
        if sort == Sort::RecordProcedure {
            index.extend(record_procedures(rest).map(|name| (name, Definition { offset, sort })));
        } else {
            index.insert(first_word(rest), Definition { offset, sort });
        }
    }
    index
});

pub fn find(name: &str) -> Option<Definition> {
    INDEX.get(name).copied()
}

/// Every name that the prelude defines, in alphabetical order.
pub fn names() -> Vec<&'static str> {
    let mut names: Vec<_> = INDEX.keys().copied().collect();
    names.sort_unstable();
    names
}

fn first_word(text: &str) -> &str {
    let text = text.strip_prefix('(').unwrap_or(text);
    &text[..text.bytes().position(|byte| matches!(byte, b' ' | b'\n' | b')')).unwrap_or(text.len())]
}

/// The procedures of `type (constructor field ...) predicate (field accessor modifier) ...)`.
fn record_procedures(text: &str) -> impl Iterator<Item = &str> {
    let mut groups = text.split_once("))\n").map_or(text, |(form, _)| form).split('(').skip(1);
    let (constructor, predicate) = groups.next().and_then(|group| group.split_once(')')).unwrap_or_default();
    let fields = groups.flat_map(|field| field.split_ascii_whitespace().skip(1));
    [constructor, predicate.trim()].into_iter().chain(fields).map(first_word)
}
