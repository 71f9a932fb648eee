//! The encoding, as plain data.
//!
//! The *store* is a matrix of bits, with a row for each address. Its first word of 32 columns says which whole kinds a
//! row holds, and each later column is one abstract object. The *reachability vector* has a bit for each node. A node
//! that is reached has its [`Effect`]s, and a row that a [`Rule`] watches hands it every bit that it has or gains.
//!
//! Every table here only ever grows at its end.

use std::ops::Range;

/// A row of the store.
pub type Row = u32;
/// A place in the reachability vector: a run of instructions, or a stage within one.
pub type Node = u32;
/// What each of the 32 kinds maps to.
pub type Table = [u32; 32];

/// The static matrices.
#[derive(Clone, Debug, Default)]
pub struct Matrices {
    /// How many rows the store has.
    pub rows: u32,
    /// The words of a row. The first is that of the kinds.
    pub words: Vec<Word>,
    /// What each column stands for.
    pub columns: Vec<Column>,
    /// What reaching each node does.
    pub nodes: Vec<Vec<Effect>>,
    /// The nodes that are reached unconditionally.
    pub roots: Vec<Node>,
    /// The first maps every kind to nothing.
    pub tables: Vec<Table>,
    /// What rules let through.
    pub sieves: Vec<Sieve>,
    /// What loads and stores pick from an object.
    pub selectors: Vec<Selector>,
    /// The calls whose callee is a variable.
    pub sites: Vec<Site>,
    /// The ways into procedures. A procedure's first that takes the arguments is the one that a call uses.
    pub clauses: Vec<Clause>,
}

/// What reaching a node does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Effect {
    /// Reaches another.
    Reach(Node),
    /// Sets bits in one word of a row.
    Add { row: Row, word: u32, bits: u32 },
    /// Puts a rule on a row.
    Watch(Row, Rule),
}

/// What is done with the bits of a row. Each distributes over union, so it may be given them in any portions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Rule {
    /// Copies them.
    Flow { to: Row },
    /// Copies what a sieve makes of them.
    Narrow { to: Row, sieve: u32 },
    /// Reaches a node if a sieve lets anything through.
    Test { node: Node, sieve: u32 },
    /// Reaches a node if one column is set.
    Has { node: Node, column: u32 },
    /// Adds what a table maps their kinds to.
    Map { to: Row, table: u32 },
    /// For each of their kinds, puts a `Map` on `other`, with the table that `table` maps that kind to.
    Combine { other: Row, to: Row, table: u32 },
    /// Lets the selected fields of each object flow to a row.
    Load { to: Row, selector: u32 },
    /// Lets a row flow to the selected fields of each object.
    Store { from: Row, selector: u32 },
    /// Links a site with each procedure.
    Call { site: u32 },
}

/// 32 columns whose objects no sieve tells apart.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word {
    /// The bit of their kind.
    pub kind: u32,
    /// An index into [`Sieve::classes`].
    pub class: u32,
}

/// An abstract object.
#[derive(Clone, Debug, Default)]
pub struct Column {
    /// The rows of what the program has put in it.
    pub fields: Range<Row>,
    /// Its part of [`Matrices::clauses`].
    pub clauses: Range<u32>,
}

/// A function on rows.
#[derive(Clone, Debug, Default)]
pub struct Sieve {
    /// The table for the word of kinds.
    pub table: u32,
    /// Whether the objects of each class get through.
    pub classes: Vec<bool>,
}

/// Some fields of some objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selector {
    /// The objects.
    pub sieve: u32,
    /// How far past the first of [`Column::fields`] the field is, or `None` for all of those.
    pub offset: Option<u32>,
}

/// A call.
#[derive(Clone, Debug)]
pub struct Site {
    /// They flow to the parameters, in order. In a program with handlers, the last is the current handler.
    pub arguments: Vec<Row>,
    /// Where the callee's result flows, if anywhere.
    pub result: Option<Row>,
    /// Reached once a callee returns.
    pub resume: Node,
    /// Reached if a callee's clause has no [`Entry`].
    pub ask: Node,
}

/// One way into a procedure.
#[derive(Clone, Debug)]
pub struct Clause {
    /// How many of [`Site::arguments`] it takes. With no `entry`, it takes more too.
    pub count: u32,
    /// `None` where each call needs rules of its own.
    pub entry: Option<Entry>,
}

/// What a call of a clause is linked to.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The start of the body.
    pub node: Node,
    /// One for each argument.
    pub parameters: Vec<Row>,
    /// What it returns.
    pub result: Row,
    /// Holds something once it has returned, even with no value.
    pub returned: Row,
}

impl Matrices {
    /// The sieve that lets everything through.
    pub const WHOLE: u32 = 0;
}
