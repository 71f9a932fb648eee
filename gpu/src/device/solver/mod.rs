//! The rules on devices.
//!
//! The store and the reachability vector are split by rows into [`Shard`]s: one for each device, and more if one would
//! not fit a binding. The rules that stand on a shard's rows are its dynamic CSR, which grows in place. If any other
//! buffer is outgrown, the solver goes over its rounds again with more room, so no fact is ever dropped.
//!
//! Neither splitting nor growing shows from outside: each round adds just what it would on one thread.

mod room;
mod shard;
mod syntax;

use std::ops::Range;
use std::rc::Rc;

use absdb_engine::matrix::{Matrices, Node, Row};

use super::{Device, least_binding};
use crate::Error;
use crate::propagator::{Burst, Propagator, STAGES, Usage};
use room::MAIL;
pub use room::Room;
use shard::Shard;
use syntax::{Message, Syntax};

/// The rounds in one submission. Those that come after the last with any work are wasted.
const ROUNDS: u32 = 16;

pub struct Shards {
    devices: Vec<Rc<Device>>,
    is_timed: bool,
    room: Room,
    shards: Vec<Shard>,
    /// What waits to be delivered to each shard.
    mail: Vec<Vec<Message>>,
    nodes: usize,
    /// The roots of the latest extension, and the rounds since. All that came of the earlier roots had settled.
    roots: Range<usize>,
    rounds: u32,
    usage: Usage,
}

/// Why some rounds did not take place.
enum Setback {
    /// The shards are spoilt, and the room is now larger than theirs.
    Outgrown,
    Failed(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Shards {
    /// It compiles the kernels, but allocates nothing until it is extended.
    pub fn new(devices: Vec<Rc<Device>>, room: Room, is_timed: bool) -> Self {
        devices.iter().for_each(|device| _ = shard::round(device, room.parts));
        let (shards, mail, usage) = Default::default();
        Self { devices, is_timed, room, shards, mail, nodes: 0, roots: 0..0, rounds: 0, usage }
    }

    /// Makes new shards, and brings them to where the old ones last were.
    fn rebuild(&mut self, matrices: &Matrices) -> Result<(), Error> {
        loop {
            self.usage.regrowths += u64::from(!self.shards.is_empty());
            self.shards.clear();
            self.room.fit(matrices, least_binding(&self.devices))?;
            for (part, device) in (0..self.room.parts).zip(self.devices.iter().cycle()) {
                self.shards.push(Shard::new(device, part, self.room)?);
            }
            self.mail = vec![Vec::new(); self.shards.len()];
            self.load(matrices)?;
            match self.retrace(matrices) {
                Ok(()) => return Ok(()),
                Err(Setback::Outgrown) => {}
                Err(Setback::Failed(error)) => return Err(error),
            }
        }
    }

    fn retrace(&mut self, matrices: &Matrices) -> Result<(), Setback> {
        if self.roots.start > 0 {
            self.reach(&matrices.roots[..self.roots.start])?;
            while !self.burst(u32::MAX)?.is_settled {}
        }
        self.reach(&matrices.roots[self.roots.clone()])?;
        let mut left = self.rounds;
        while left > 0 {
            let burst = self.burst(left)?;
            left = if burst.is_settled { 0 } else { left - burst.rounds };
        }
        Ok(())
    }

    fn load(&mut self, matrices: &Matrices) -> Result<(), Error> {
        let syntax = Syntax::of(matrices);
        self.shards.iter_mut().try_for_each(|shard| shard.load(&syntax, matrices.words.len() as u32))
    }

    fn reach(&mut self, nodes: &[Node]) -> Result<(), Error> {
        self.post(nodes.iter().map(|&node| syntax::reach(node)));
        self.deliver()
    }

    fn deliver(&mut self) -> Result<(), Error> {
        self.shards.iter().zip(&mut self.mail).try_for_each(|(shard, mail)| shard.deliver(&std::mem::take(mail)))
    }

    fn post(&mut self, messages: impl IntoIterator<Item = Message>) {
        for message in messages {
            self.mail[message[1] as usize % self.shards.len()].push(message);
        }
    }

    fn burst(&mut self, most: u32) -> Result<Burst, Setback> {
        if self.shards.len() == 1 {
            return self.submit(0..STAGES * most.min(ROUNDS) as usize);
        }
        // What the first stage finds is committed in the same round, so it must get to its shard by then.
        let rounds = self.submit(0..1)?.rounds;
        // Shards that had nothing left to do may have been given something by their mail.
        let is_settled = self.submit(1..STAGES)?.is_settled && self.submit(0..0)?.is_settled;
        Ok(Burst { rounds, is_settled })
    }

    /// Gives each shard a submission of these stages, which go on from round to round, and then its mail. Whether the
    /// burst is settled takes no account of that mail.
    fn submit(&mut self, stages: Range<usize>) -> Result<Burst, Setback> {
        let started: Vec<_> =
            self.shards.iter().map(|shard| shard.start(stages.clone(), self.is_timed)).collect::<Result<_, _>>()?;
        self.usage.submissions += 1;
        let mut burst = Burst { rounds: 0, is_settled: true };
        for (index, stamps) in started.into_iter().enumerate() {
            let shard = &mut self.shards[index];
            let status = shard.finish()?;
            for (stage, time) in stages.clone().zip(stamps.intervals(shard.device())?) {
                self.usage.times[stage % STAGES] += time;
            }
            if status.overflowed {
                self.room.outgrow(status.counts);
                return Err(Setback::Outgrown);
            }
            self.usage.defragmentations += u64::from(status.is_stalled);
            if status.is_stalled && !shard.resume()? {
                self.room.split();
                return Err(Setback::Outgrown);
            }
            let mail = shard.take_mail(status.counts[MAIL])?;
            self.post(mail);
            burst.rounds = burst.rounds.max(status.rounds);
            burst.is_settled &= !status.has_work;
        }
        self.deliver()?;
        Ok(burst)
    }
}

impl Propagator for Shards {
    fn extend(&mut self, matrices: &Matrices) -> Result<(), Error> {
        (self.roots, self.rounds, self.nodes) = (self.roots.end..matrices.roots.len(), 0, matrices.nodes.len());
        if !self.room.holds(matrices) {
            return self.rebuild(matrices);
        }
        self.load(matrices)?;
        self.reach(&matrices.roots[self.roots.clone()])
    }

    fn run(&mut self, matrices: &Matrices, most: u32) -> Result<Burst, Error> {
        loop {
            match self.burst(most) {
                Ok(burst) => {
                    self.rounds += burst.rounds;
                    return Ok(burst);
                }
                Err(Setback::Outgrown) => self.rebuild(matrices)?,
                Err(Setback::Failed(error)) => return Err(error),
            }
        }
    }

    fn reached(&mut self) -> Result<Vec<bool>, Error> {
        let parts: Vec<_> = self.shards.iter().map(Shard::reached).collect::<Result<_, _>>()?;
        Ok((0..self.nodes).map(|node| parts[node % parts.len()][node / parts.len()] != 0).collect())
    }

    fn rows(&mut self, rows: &[Row], width: usize) -> Result<Vec<u32>, Error> {
        let (parts, mut words) = (self.room.parts, vec![0; rows.len() * width]);
        for (part, shard) in (0..).zip(&self.shards) {
            let own = || rows.iter().enumerate().filter(|(_, row)| *row % parts == part);
            let fetched = shard.rows(own().map(|(_, row)| row / parts))?;
            for ((index, _), row) in own().zip(fetched.chunks(self.room.stride as usize)) {
                words[index * width..][..width].copy_from_slice(&row[..width]);
            }
        }
        Ok(words)
    }

    fn entries(&self) -> Result<u64, Error> {
        self.shards.iter().map(|shard| Ok(u64::from(shard.rules.bins()?.entries))).sum()
    }

    fn usage(&self) -> Usage {
        Usage { parts: self.shards.len(), ..self.usage }
    }
}
