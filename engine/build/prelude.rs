//! Joins the files of the prelude and indexes their definitions, so that loading a program does not have to.
//!
//! The text is not read as Scheme: every definition starts at the left margin, and nothing else does but comments.

use std::collections::BTreeMap;
use std::io;

use crate::{files_in, write_output};

const PRELUDE: &str = "src/scheme/prelude";

pub fn build() -> io::Result<()> {
    let text: String = files_in(PRELUDE, "scm")?.into_iter().map(|(_, text)| text).collect();
    let row = |(name, (offset, sort))| format!("({name:?}, Definition {{ offset: {offset}, sort: Sort::{sort} }}),\n");
    let rows: String = index(&text).into_iter().map(row).collect();
    write_output("prelude-index.rs", format!("&[\n{rows}]\n"))?;
    write_output("prelude.scm", &text)
}

/// For each name, where its definition starts and which `Sort` it is.
fn index(text: &str) -> BTreeMap<&str, (usize, &str)> {
    let mut index = BTreeMap::new();
    for offset in text.match_indices("\n(").map(|(newline, _)| newline + 1) {
        let (keyword, rest) = text[offset + 1..].split_once(' ').expect("a definition has operands");
        let (names, sort) = match keyword {
            "define-record-type" => (record_procedures(rest), "RecordProcedure"),
            "define-syntax" => (vec![first_word(rest)], "Macro"),
            "define-state" => (vec![first_word(rest)], "State"),
            _ => (vec![first_word(rest)], "Value"),
        };
        for name in names {
            assert!(index.insert(name, (offset, sort)).is_none(), "the prelude defines `{name}` twice");
        }
    }
    index
}

fn first_word(text: &str) -> &str {
    text.trim_start_matches('(').split([' ', '\n', ')']).next().unwrap_or_default()
}

/// The procedures of `type (constructor field ...) predicate (field accessor modifier) ...)`.
fn record_procedures(text: &str) -> Vec<&str> {
    let mut groups = text.split_once("))\n").map_or(text, |(form, _)| form).split('(').skip(1);
    let (constructor, predicate) = groups.next().and_then(|group| group.split_once(')')).unwrap_or_default();
    let fields = groups.flat_map(|field| field.split_ascii_whitespace().skip(1));
    [constructor, predicate.trim()].into_iter().chain(fields).map(first_word).collect()
}
