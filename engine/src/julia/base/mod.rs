//! Base, which is written in Julia in this folder, as an index by name.
//!
//! The build script has parsed it. Its tables hold no pointers, so they cost nothing at start-up, and an item is decoded
//! only when it is asked for.

mod decode;

use std::ops::Range;

use super::syntax::Expr;
use decode::Decoder;

/// All the files of Base. The spans of items are offsets in it.
pub static TEXT: &str = include_str!(concat!(env!("OUT_DIR"), "/base.jl"));

include!(concat!(env!("OUT_DIR"), "/base-index.rs"));

/// One top-level definition.
pub struct Item {
    pub sort: Sort,
    /// Where it starts in [`TEXT`]. A method of several types is listed under each, with the same offset.
    pub offset: u32,
    /// The fewest positional arguments that a method takes.
    pub least: u8,
    /// The most, unless it takes any number.
    pub most: Option<u8>,
    code: u32,
    heads: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A method of a function, or a constructor. `(::Type{T})(x) where T <: A` is listed under `A`.
    Method,
    /// `(f::A)(x)`, listed under `A`.
    CallMethod,
    /// `function f end`.
    Function,
    Type,
    Const,
}

/// A name that Base defines or that Julia exports. Entries are sorted by it.
struct Entry {
    word: u32,
    is_exported: bool,
    items: Range<usize>,
}

/// What Base defines under a name, in the order of its text.
pub fn definitions(name: &str) -> &'static [Item] {
    entry(name).map_or(&[], |entry| &ITEMS[entry.items.clone()])
}

/// Whether the real Base or Core exports a name, whether or not this one defines it. A macro's name has its `@`.
pub fn is_exported_by_julia(name: &str) -> bool {
    entry(name).is_some_and(|entry| entry.is_exported)
}

impl Item {
    pub fn expr(&self) -> Expr {
        Decoder::at(self.code).expr(self.offset)
    }

    /// For each positional parameter of a method, the names of types, one of which is at or above its argument's type.
    ///
    /// Aliases and type variables are resolved, and `Type{A}` counts as `A`. There are none where the argument may be
    /// anything, or absent.
    pub fn heads(&self) -> impl Iterator<Item = impl Iterator<Item = &'static str> + Clone + use<>> + use<> {
        Decoder::at(self.heads).lists()
    }
}

fn entry(name: &str) -> Option<&'static Entry> {
    ENTRIES.binary_search_by_key(&name, |entry| word(entry.word)).ok().map(|place| &ENTRIES[place])
}

fn word(number: u32) -> &'static str {
    &WORDS[WORD_BOUNDS[number as usize] as usize..WORD_BOUNDS[number as usize + 1] as usize]
}
