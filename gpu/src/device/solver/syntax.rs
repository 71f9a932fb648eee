//! The static matrices as one array of words, in the layout that the kernels read.

use absdb_engine::matrix::{Clause, Effect, Matrices, Rule, Site};
use indexmap::IndexSet;

use crate::propagator::Family;

const NONE: u32 = u32::MAX;

/// An effect as the kernels have it: its sort, the row or the node that it is about, and two more words.
pub type Message = [u32; 4];

#[derive(Default)]
pub struct Syntax {
    pub words: Vec<u32>,
    /// Where each table starts, in the order of `Shape` in `facts.wgsl`.
    pub tables: [u32; 9],
    /// The operands of the `Combine` rules. Nodes are only ever added, so these keep their numbers.
    combinations: IndexSet<[u32; 2]>,
}

pub fn reach(node: u32) -> Message {
    [0, node, 0, 0]
}

impl Syntax {
    pub fn of(matrices: &Matrices) -> Self {
        let mut syntax = Self::default();
        let nodes = Vec::from_iter(
            matrices
                .nodes
                .iter()
                .map(|effects| effects.iter().flat_map(|&effect| syntax.message(effect)).collect::<Vec<_>>()),
        );
        let columns =
            matrices.columns.iter().map(|it| [it.fields.start, it.fields.end, it.clauses.start, it.clauses.end]);
        let sieves = matrices.sieves.iter().map(|sieve| {
            Vec::from_iter(std::iter::once(sieve.table).chain(sieve.classes.iter().map(|&passes| passes.into())))
        });
        let combinations = std::mem::take(&mut syntax.combinations);
        syntax.tables = [
            syntax.rows(nodes),
            syntax.records(matrices.words.iter().map(|word| [word.kind, word.class])),
            syntax.records(columns),
            syntax.records(matrices.tables.iter().copied()),
            syntax.rows(sieves),
            syntax.records(matrices.selectors.iter().map(|it| [it.sieve, it.offset.unwrap_or(NONE)])),
            syntax.rows(matrices.sites.iter().map(site)),
            syntax.rows(matrices.clauses.iter().map(clause)),
            syntax.records(combinations),
        ];
        syntax
    }

    fn message(&mut self, effect: Effect) -> Message {
        let (row, rule) = match effect {
            Effect::Reach(node) => return reach(node),
            Effect::Add { row, word, bits } => return [1, row, word, bits],
            Effect::Watch(row, rule) => (row, rule),
        };
        let (subject, variant, operand) = match rule {
            Rule::Flow { to } => (to, 0, 0),
            Rule::Narrow { to, sieve } => (to, 0, sieve),
            Rule::Test { node, sieve } => (node, 1, sieve),
            Rule::Has { node, column } => (node, 2, column),
            Rule::Map { to, table } => (to, 0, table),
            Rule::Combine { other, to, table } => (to, 1, self.combinations.insert_full([other, table]).0 as u32),
            Rule::Load { to, selector } => (to, 0, selector),
            Rule::Store { from, selector } => (from, 1, selector),
            Rule::Call { site } => (0, 0, site),
        };
        [2, row, subject, (Family::of(rule) as u32) << 29 | variant << 27 | operand]
    }

    /// Appends a table whose rows are all as long.
    fn records<const N: usize>(&mut self, records: impl IntoIterator<Item = [u32; N]>) -> u32 {
        let start = self.words.len() as u32;
        self.words.extend(records.into_iter().flatten());
        start
    }

    /// Appends a CSR, and gives the start of its offsets.
    fn rows(&mut self, rows: impl IntoIterator<Item = Vec<u32>>) -> u32 {
        let mut offsets = vec![[self.words.len() as u32]];
        for row in rows {
            self.words.extend(row);
            offsets.push([self.words.len() as u32]);
        }
        self.records(offsets)
    }
}

fn site(site: &Site) -> Vec<u32> {
    [&[site.arguments.len() as u32, site.ask, site.resume, site.result.unwrap_or(NONE)], &site.arguments[..]].concat()
}

fn clause(clause: &Clause) -> Vec<u32> {
    match &clause.entry {
        Some(entry) => [&[clause.count, entry.node, entry.result, entry.returned], &entry.parameters[..]].concat(),
        None => vec![clause.count, NONE],
    }
}
