//! What the host does when the matrices have settled: it links rare callees, runs rare forms, and at last audits.
//!
//! It sees only settled facts, which are the same on any device. So all that it does is too.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::encoder::policy;
use super::recorder::Recorder;
use super::rules::{Effect, Row};
use super::token::Spot;
use super::{Encoding, Fetch, Verdict, audit, mirror};
use crate::domain::{Group, Value};
use crate::machine::semantics::Step;

/// The most rows that are fetched at once.
const BATCH: usize = 8192;

#[derive(Default)]
pub struct Host {
    /// The states that it runs, each with what it read when it last ran, if it has.
    pub forms: IndexMap<Spot, Option<Vec<(Row, Value)>>, FxBuildHasher>,
    /// The effects that they have had.
    pub effects: FxHashSet<Effect>,
    pub links: usize,
    pub passes: usize,
    /// The rows that they read.
    watched: IndexSet<Row, FxBuildHasher>,
}

/// The store as the solver has it. The layout may outgrow it during a pass.
struct Settled<'a, E> {
    reached: &'a [bool],
    rows: u32,
    width: usize,
    fetch: Fetch<'a, E>,
}

impl Encoding {
    /// Looks at facts to which no rule adds anything. `reached` is the reachability vector.
    pub fn resolve<E>(&mut self, reached: &[bool], fetch: Fetch<'_, E>) -> Result<Verdict, E> {
        let (rows, width, roots) = (self.matrices().rows, self.matrices().words.len(), self.matrices().roots.len());
        let mut settled = Settled { reached, rows, width, fetch };
        self.host.passes += 1;
        self.link_callees(&mut settled)?;
        for &(_, spot) in self.encoder.deferred.iter().filter(|(node, _)| reached.get(*node as usize) == Some(&true)) {
            self.host.forms.entry(spot).or_default();
        }
        self.run_forms(&mut settled)?;
        if self.matrices().roots.len() > roots {
            return Ok(Verdict::Extended);
        }
        self.refresh(&mut settled, &Vec::from_iter(0..rows))?;
        let unsettled = audit::unsettled(&mut self.encoder, &mut self.machine, &self.mirror, reached);
        if unsettled.is_empty() {
            return Ok(Verdict::Solved);
        }
        unsettled.into_iter().for_each(|spot| _ = self.host.forms.entry(spot).or_default());
        self.run_forms(&mut settled)?;
        Ok(if self.matrices().roots.len() > roots { Verdict::Extended } else { Verdict::Inconsistent })
    }

    /// Gives the machine the objects that the encoder chose for quoted data, whose fields are already rows.
    pub(super) fn share_constants(&mut self) {
        let (from, to) = (&self.encoder.tables, &mut self.machine.tables);
        for (constant, &value) in from.constants.iter() {
            if to.constants[constant].is_nothing() {
                for datum in [Group::Pair, Group::Vector].into_iter().flat_map(|group| from.objects_in(value, group)) {
                    to.constants[constant] = to.object(datum).1;
                }
            }
        }
    }

    fn link_callees<E>(&mut self, settled: &mut Settled<'_, E>) -> Result<(), E> {
        let calls = self.encoder.open_calls.iter().filter(|(ask, ..)| settled.reached[*ask as usize]);
        let (spots, rows): (Vec<Spot>, Vec<Row>) = calls.map(|&(_, spot, row)| (spot, row)).unzip();
        for (spot, callees) in spots.into_iter().zip((settled.fetch)(&rows)?.chunks(settled.width)) {
            let words = callees.iter().enumerate().filter(|(_, bits)| **bits != 0);
            for column in words.flat_map(|(word, &bits)| mirror::columns(word, bits)) {
                let link = self.encoder.link_once(spot, column);
                self.host.links += usize::from(link.is_some());
                self.encoder.layout.always(link.map(Effect::Reach));
            }
        }
        Ok(())
    }

    /// Runs the host's states until each has seen all that it reads, and publishes their effects.
    fn run_forms<E>(&mut self, settled: &mut Settled<'_, E>) -> Result<(), E> {
        let mut fetched = 0;
        loop {
            let rows = Vec::from_iter(self.host.watched[fetched..].iter().copied().filter(|&row| row < settled.rows));
            fetched = self.host.watched.len();
            self.refresh(settled, &rows)?;
            (0..self.host.forms.len()).for_each(|index| self.run_form(index));
            if self.host.watched.len() == fetched {
                break;
            }
        }
        self.encoder.catch_up();
        self.share_constants();
        Ok(())
    }

    fn run_form(&mut self, index: usize) {
        let Self { encoder, machine, mirror, host, .. } = self;
        let (&spot, seen) = host.forms.get_index_mut(index).expect("the index is in range");
        if seen.as_ref().is_some_and(|seen| seen.iter().all(|&(row, value)| mirror.get(row) == value)) {
            return;
        }
        let (code, tables) = (machine.tables.code.clone(), &mut machine.tables);
        let (state, answer) = (spot.state(tables), |row| mirror.get(row));
        let mut recorder = Recorder::new(&mut encoder.layout, &answer);
        Step::run(&code, policy(&*encoder.allocator), tables, &mut recorder, state);
        let (mut record, layout) = (recorder.record, &mut encoder.layout);
        record.effects.extend(record.successors.iter().map(|&next| Effect::Reach(layout.node(Spot::of(tables, next)))));
        layout.always(record.effects.into_iter().filter(|&effect| host.effects.insert(effect)));
        host.watched.extend(&record.reads);
        *seen = Some(record.reads.into_iter().map(|row| (row, mirror.get(row))).collect());
    }

    fn refresh<E>(&mut self, settled: &mut Settled<'_, E>, rows: &[Row]) -> Result<(), E> {
        for batch in rows.chunks(BATCH) {
            for (&row, words) in batch.iter().zip((settled.fetch)(batch)?.chunks(settled.width)) {
                self.mirror.set(&self.encoder.layout, &mut self.machine.tables, row, words);
            }
        }
        Ok(())
    }
}
