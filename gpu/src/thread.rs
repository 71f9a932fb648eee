//! The rules on one CPU thread: the baseline, and the kernels' oracle. Its rounds are theirs, one for one.

use std::mem::take;
use std::ops::Range;
use std::time::{Duration, Instant};

use absdb_engine::matrix::{Effect, Matrices, Node, Row, Rule, Table};

use crate::Error;
use crate::propagator::{Burst, Family, Propagator, STAGES, Usage};

/// How long a burst goes on, so that limits and interrupts are heeded.
const PATIENCE: Duration = Duration::from_millis(20);

/// Some bits of a row, each lot with the index of its word.
type Words = [(u32, u32)];
/// A row, and its span of the words that are new in a round.
type GrownRow = (usize, Range<usize>);

#[derive(Default)]
pub struct Thread {
    facts: Facts,
    /// The dynamic matrices: for each family, the rules on each row. Plain flows, the bulk, are apart.
    rules: [Vec<Vec<Rule>>; Family::COUNT],
    flows: Vec<Vec<Row>>,
    roots: usize,
    entries: u64,
    times: [Duration; STAGES],
}

/// What is known, and what the next round will see.
#[derive(Default)]
struct Facts {
    stride: usize,
    store: Vec<u32>,
    pending: Vec<u32>,
    /// The words of `pending` that are not zero.
    changed: Vec<usize>,
    reached: Vec<bool>,
    frontier: Vec<Node>,
    fresh: Vec<(Row, Rule)>,
}

impl Propagator for Thread {
    fn extend(&mut self, matrices: &Matrices) -> Result<(), Error> {
        let rows = matrices.rows as usize;
        self.facts.resize(rows, matrices.words.len())?;
        self.facts.reached.resize(matrices.nodes.len(), false);
        self.rules.iter_mut().for_each(|rules| rules.resize(rows, Vec::new()));
        self.flows.resize(rows, Vec::new());
        matrices.roots[self.roots..].iter().for_each(|&root| self.facts.reach(root));
        self.roots = matrices.roots.len();
        Ok(())
    }

    fn run(&mut self, matrices: &Matrices, most: u32) -> Result<Burst, Error> {
        let (start, mut rounds) = (Instant::now(), 0);
        while rounds < most && !self.facts.is_settled() && (rounds == 0 || start.elapsed() < PATIENCE) {
            self.round(matrices);
            rounds += 1;
        }
        Ok(Burst { rounds, is_settled: self.facts.is_settled() })
    }

    fn reached(&mut self) -> Result<Vec<bool>, Error> {
        Ok(self.facts.reached.clone())
    }

    fn rows(&mut self, rows: &[Row], width: usize) -> Result<Vec<u32>, Error> {
        Ok(rows.iter().flat_map(|&row| &self.facts.row(row)[..width]).copied().collect())
    }

    fn entries(&self) -> Result<u64, Error> {
        Ok(self.entries)
    }

    fn usage(&self) -> Usage {
        Usage { parts: 1, times: self.times, ..Usage::default() }
    }
}

impl Thread {
    fn round(&mut self, matrices: &Matrices) {
        let mut stopwatch = Instant::now();
        let mut lap = |time: &mut Duration| *time += std::mem::replace(&mut stopwatch, Instant::now()).elapsed();
        let [reaching, committing, families @ .., inserting] = &mut self.times;
        let facts = &mut self.facts;

        for node in take(&mut facts.frontier) {
            matrices.nodes[node as usize].iter().for_each(|&effect| facts.perform(effect));
        }
        lap(reaching);

        let (rows, words) = facts.commit();
        let fresh = take(&mut facts.fresh);
        lap(committing);

        let mut whole = Vec::new();
        for (family, time) in Family::ALL.into_iter().zip(families) {
            for (row, span) in &rows {
                let words = &words[span.clone()];
                self.rules[family as usize][*row].iter().for_each(|&rule| facts.apply(matrices, rule, words));
                if family == Family::Assignment {
                    self.flows[*row].iter().for_each(|&to| facts.add_all(to, words));
                }
            }
            for &(row, rule) in fresh.iter().filter(|(_, rule)| Family::of(*rule) == family) {
                whole.clear();
                whole.extend((0..).zip(facts.row(row).iter().copied()).filter(|&(_, bits)| bits != 0));
                facts.apply(matrices, rule, &whole);
            }
            lap(time);
        }

        self.entries += fresh.len() as u64;
        for (row, rule) in fresh {
            match rule {
                Rule::Flow { to } => self.flows[row as usize].push(to),
                _ => self.rules[Family::of(rule) as usize][row as usize].push(rule),
            }
        }
        lap(inserting);
    }
}

impl Facts {
    fn is_settled(&self) -> bool {
        self.frontier.is_empty() && self.changed.is_empty() && self.fresh.is_empty()
    }

    /// Only when the facts are settled.
    fn resize(&mut self, rows: usize, width: usize) -> Result<(), Error> {
        if width > self.stride {
            let stride = width + width / 16 + 2;
            let mut wider = Vec::new();
            grow(&mut wider, rows * stride)?;
            for (new, old) in wider.chunks_mut(stride).zip(self.store.chunks(self.stride.max(1))) {
                new[..old.len()].copy_from_slice(old);
            }
            (self.store, self.stride) = (wider, stride);
        }
        grow(&mut self.store, rows * self.stride)?;
        grow(&mut self.pending, rows * self.stride)
    }

    fn row(&self, row: Row) -> &[u32] {
        &self.store[row as usize * self.stride..][..self.stride]
    }

    /// Moves what is pending into the store. Returns the rows that grew, and the new words.
    fn commit(&mut self) -> (Vec<GrownRow>, Vec<(u32, u32)>) {
        self.changed.sort_unstable();
        let (mut rows, mut words) = (Vec::new(), Vec::with_capacity(self.changed.len()));
        for indices in self.changed.chunk_by(|a, b| a / self.stride == b / self.stride) {
            let row = indices[0] / self.stride;
            rows.push((row, words.len()..words.len() + indices.len()));
            for &index in indices {
                self.store[index] |= self.pending[index];
                words.push(((index - row * self.stride) as u32, take(&mut self.pending[index])));
            }
        }
        self.changed.clear();
        (rows, words)
    }

    fn perform(&mut self, effect: Effect) {
        match effect {
            Effect::Reach(node) => self.reach(node),
            Effect::Add { row, word, bits } => self.add(row, word, bits),
            Effect::Watch(row, rule) => self.fresh.push((row, rule)),
        }
    }

    fn reach(&mut self, node: Node) {
        if !std::mem::replace(&mut self.reached[node as usize], true) {
            self.frontier.push(node);
        }
    }

    #[inline]
    fn add(&mut self, row: Row, word: u32, bits: u32) {
        let index = row as usize * self.stride + word as usize;
        let new = bits & !self.store[index];
        if new != 0 {
            if self.pending[index] == 0 {
                self.changed.push(index);
            }
            self.pending[index] |= new;
        }
    }

    fn add_all(&mut self, row: Row, words: &Words) {
        words.iter().for_each(|&(word, bits)| self.add(row, word, bits));
    }

    fn flow(&mut self, from: Row, to: Row) {
        self.fresh.push((from, Rule::Flow { to }));
    }

    fn apply(&mut self, matrices: &Matrices, rule: Rule, words: &Words) {
        for &(word, bits) in words {
            let kinds = if word == 0 { bits } else { matrices.words[word as usize].kind };
            match rule {
                Rule::Flow { to } => self.add(to, word, bits),
                Rule::Narrow { to, sieve } => self.add(to, word, sift(matrices, sieve, word, bits)),
                Rule::Test { node, sieve } if sift(matrices, sieve, word, bits) != 0 => self.reach(node),
                Rule::Has { node, column } if word == column / 32 && bits >> (column % 32) & 1 == 1 => self.reach(node),
                Rule::Test { .. } | Rule::Has { .. } => {}
                Rule::Map { to, table } => self.add(to, 0, look_up(&matrices.tables[table as usize], kinds)),
                Rule::Combine { other, to, table } => {
                    let tables = ones(kinds).map(|kind| matrices.tables[table as usize][kind]);
                    self.fresh.extend(tables.filter(|&table| table != 0).map(|table| (other, Rule::Map { to, table })));
                }
                Rule::Load { to, selector } => {
                    fields(matrices, selector, word, bits).for_each(|field| self.flow(field, to));
                }
                Rule::Store { from, selector } => {
                    fields(matrices, selector, word, bits).for_each(|field| self.flow(from, field));
                }
                Rule::Call { site } => ones(bits).for_each(|bit| self.call(matrices, site, word as usize * 32 + bit)),
            }
        }
    }

    fn call(&mut self, matrices: &Matrices, site: u32, column: usize) {
        let site = &matrices.sites[site as usize];
        let count = site.arguments.len() as u32;
        let mut clauses = matrices.columns[column].clauses.clone().map(|index| &matrices.clauses[index as usize]);
        let Some(clause) = clauses.find(|it| it.count == count || (it.entry.is_none() && it.count < count)) else {
            return;
        };
        let Some(entry) = &clause.entry else { return self.reach(site.ask) };
        self.reach(entry.node);
        site.arguments.iter().zip(&entry.parameters).for_each(|(&from, &to)| self.flow(from, to));
        site.result.into_iter().for_each(|to| self.flow(entry.result, to));
        self.fresh.push((entry.returned, Rule::Test { node: site.resume, sieve: Matrices::WHOLE }));
    }
}

fn grow(words: &mut Vec<u32>, length: usize) -> Result<(), Error> {
    words.try_reserve_exact(length.saturating_sub(words.len())).map_err(|_| Error::OutOfMemory)?;
    words.resize(length, 0);
    Ok(())
}

fn ones(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(lowest as usize)
    })
}

fn look_up(table: &Table, kinds: u32) -> u32 {
    ones(kinds).fold(0, |all, kind| all | table[kind])
}

fn sift(matrices: &Matrices, sieve: u32, word: u32, bits: u32) -> u32 {
    let sieve = &matrices.sieves[sieve as usize];
    match word {
        0 => look_up(&matrices.tables[sieve.table as usize], bits),
        _ if sieve.classes[matrices.words[word as usize].class as usize] => bits,
        _ => 0,
    }
}

fn fields(matrices: &Matrices, selector: u32, word: u32, bits: u32) -> impl Iterator<Item = Row> {
    let selector = matrices.selectors[selector as usize];
    let objects = if word == 0 { 0 } else { sift(matrices, selector.sieve, word, bits) };
    ones(objects).flat_map(move |bit| {
        let fields = matrices.columns[word as usize * 32 + bit].fields.clone();
        selector.offset.map_or(fields.clone(), |offset| fields.start + offset..fields.start + offset + 1)
    })
}
