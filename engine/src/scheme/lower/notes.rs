//! What is known about things that may change: assigned variables, and the parts of objects.
//!
//! A note about something that the program writes to somewhere is fleeting. It is dropped wherever code that could do
//! that may run, and at the heads of loops and procedures. Other notes last.

use super::access::Access;
use crate::ir::{Filter, Kinds, Var};

/// The most notes of each sort that are kept. That bounds the cost of every operation.
const MAX_NOTES: u32 = 24;

#[derive(Default)]
pub struct Notes {
    /// Chains that share their older ends. A note comes after the one before it.
    all: Vec<Entry>,
    pub present: Heads,
}

/// The latest note of each sort, counting from 1, or 0 for none.
#[derive(Clone, Copy, Default)]
pub struct Heads {
    lasting: u32,
    fleeting: u32,
}

#[derive(Clone, Copy)]
pub enum Note {
    /// A part passes a filter.
    Passes(Filter),
    /// A variable holds what this narrower name does.
    Holds(Var),
}

#[derive(Clone, Copy)]
struct Entry {
    access: Access,
    note: Note,
    before: u32,
    count: u32,
}

impl Notes {
    pub fn add(&mut self, access: Access, note: Note, lasts: bool) {
        let head = if lasts { self.present.lasting } else { self.present.fleeting };
        let (before, count) = self.entry(head).filter(|it| it.count < MAX_NOTES).map_or((0, 0), |it| (head, it.count));
        self.all.push(Entry { access, note, before, count: count + 1 });
        *(if lasts { &mut self.present.lasting } else { &mut self.present.fleeting }) = self.all.len() as u32;
    }

    pub fn drop_fleeting(&mut self) {
        self.present.fleeting = 0;
    }

    /// Goes on with the notes that all of these paths have in common.
    pub fn merge(&mut self, paths: impl Iterator<Item = Heads>) {
        let common = |one: Heads, other: Heads| Heads {
            lasting: self.common(one.lasting, other.lasting),
            fleeting: self.common(one.fleeting, other.fleeting),
        };
        self.present = paths.reduce(common).unwrap_or_default();
    }

    /// The narrowest name for what a variable holds.
    pub fn name(&self, access: Access) -> Option<Var> {
        self.about(access).find_map(|note| if let Note::Holds(var) = note { Some(var) } else { None })
    }

    /// The most telling filter that a part is known to pass.
    pub fn filter(&self, access: Access) -> Option<Filter> {
        let mut kinds = Kinds::all();
        for note in self.about(access) {
            match note {
                Note::Passes(Filter::Kinds(more)) => kinds &= more,
                Note::Passes(finer) => return Some(finer),
                Note::Holds(_) => {}
            }
        }
        (!kinds.is_all()).then_some(Filter::Kinds(kinds))
    }

    fn about(&self, access: Access) -> impl Iterator<Item = Note> {
        let chain = |head| std::iter::successors(self.entry(head), |entry| self.entry(entry.before));
        let entries = chain(self.present.fleeting).chain(chain(self.present.lasting));
        entries.filter(move |entry| entry.access == access).map(|entry| entry.note)
    }

    fn common(&self, mut one: u32, mut other: u32) -> u32 {
        while one != other {
            (one, other) = (one.min(other), self.entry(one.max(other)).map_or(0, |entry| entry.before));
        }
        one
    }

    fn entry(&self, number: u32) -> Option<&Entry> {
        self.all.get(number.checked_sub(1)? as usize)
    }
}
