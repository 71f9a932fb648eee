//! Parses Julia's Base, and writes its text, its encoded items, and an index by name. `julia::base` reads them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::PathBuf;

use crate::encode::Encoder;
use crate::signatures::{Aliases, Description};
use crate::source::Error;
use crate::syntax::{self, Expr, Head};
use crate::{files_in, write_output};

const BASE: &str = "src/julia/base";

pub fn build() -> io::Result<()> {
    let files = files_in(BASE, "jl")?;
    let exports = std::fs::read_to_string(format!("{BASE}/exports.txt"))?;
    let exports = exports.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace).collect();
    let items = parse(&files).map_err(|error| locate(&error, &files))?;
    let (index, bytes) = index(&items, &exports).map_err(|error| locate(&error, &files))?;
    write_output("base.jl", files.iter().map(|(_, text)| text.as_str()).collect::<String>())?;
    write_output("base.bin", bytes)?;
    write_output("base-index.rs", index)
}

fn parse(files: &[(PathBuf, String)]) -> Result<Vec<Expr>, Error> {
    let (mut items, mut start) = (Vec::new(), 0);
    for (_, text) in files {
        for statement in syntax::parse(text, start)? {
            items.extend_from_slice(statement.arguments_of(Head::Block).unwrap_or(std::slice::from_ref(&statement)));
        }
        start += text.len() as u32;
    }
    Ok(items)
}

/// The index as Rust, and the bytes that it points into.
fn index(items: &[Expr], exports: &BTreeSet<&str>) -> Result<(String, Vec<u8>), Error> {
    let (aliases, mut encoder) = (Aliases::of(items), Encoder::default());
    let mut rows: BTreeMap<&str, Vec<String>> = exports.iter().map(|&name| (name, Vec::new())).collect();
    for item in items {
        let Description { names, sort, least, most, heads } = aliases.describe(item)?;
        let (offset, code, heads) = (item.span.start, encoder.item(item), encoder.lists(&heads));
        let row = format!(
            "Item {{ sort: Sort::{sort}, offset: {offset}, least: {least}, most: {most:?}, code: {code}, heads: {heads} }},\n"
        );
        for name in names {
            rows.entry(name).or_default().push(row.clone());
        }
    }
    let (mut entries, mut all_rows) = (String::new(), Vec::new());
    for (name, rows) in rows {
        let (word, is_exported, first) = (encoder.word(name), exports.contains(name), all_rows.len());
        all_rows.extend(rows);
        entries +=
            &format!("Entry {{ word: {word}, is_exported: {is_exported}, items: {first}..{} }},\n", all_rows.len());
    }
    let tables =
        format!("static ENTRIES: &[Entry] = &[\n{entries}];\nstatic ITEMS: &[Item] = &[\n{}];\n", all_rows.concat());
    Ok((tables + &encoder.tables(), encoder.into_bytes()))
}

fn locate(error: &Error, files: &[(PathBuf, String)]) -> io::Error {
    let mut offset = error.span.start as usize;
    for (path, text) in files {
        if let Some(before) = text.get(..offset).filter(|_| offset < text.len()) {
            let line = before.matches('\n').count() + 1;
            let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
            return io::Error::other(format!("{}:{line}:{column}: {}", path.display(), error.message));
        }
        offset -= text.len();
    }
    io::Error::other(error.message.clone())
}
