//! The store of one state: a serial number for each anodized binding that the activation can name.
//!
//! A serial stands for one real value or cell, so two ways to the same serial are a binding invariant. A new binding
//! takes a new number and leaves the old one to whoever holds it, so nothing is walked to de-anodize it. What has no
//! serial is a summary, about which nothing is known.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Atom, Code, Storage, Var};

/// How many fields deep a store looks. This is what makes stores finite.
const DEPTH: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Serial(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    /// The closure that is running.
    Own,
    /// What the activation was called with.
    Argument(usize),
    Result,
    /// A local's value or cell, or what a global holds.
    Var(Var),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    /// A closure's value or cell for a free variable.
    Captured(Var),
    /// What a cell of this variable holds.
    Contents(Var),
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Serials {
    names: BTreeMap<Name, Serial>,
    fields: BTreeMap<(Serial, Field), Serial>,
    issued: u32,
}

impl Serials {
    pub fn size(&self) -> usize {
        1 + self.names.len() + self.fields.len()
    }

    pub fn fresh(&mut self) -> Serial {
        self.issued += 1;
        Serial(self.issued)
    }

    pub fn bind(&mut self, name: Name, serial: Serial) {
        self.names.insert(name, serial);
    }

    pub fn set_field(&mut self, holder: Serial, field: Field, serial: Serial) {
        self.fields.insert((holder, field), serial);
    }

    /// The serial of a name, which is anodized now if it was not.
    pub fn named(&mut self, name: Name) -> Serial {
        let fresh = self.fresh();
        *self.names.entry(name).or_insert(fresh)
    }

    /// As [`Self::named`], for a field that the holder is sure to have.
    pub fn field(&mut self, holder: Serial, field: Field) -> Serial {
        let fresh = self.fresh();
        *self.fields.entry((holder, field)).or_insert(fresh)
    }

    pub fn known_field(&self, holder: Serial, field: Field) -> Option<Serial> {
        self.fields.get(&(holder, field)).copied()
    }

    /// The binding that an atom names: its value, or the cell that holds it.
    pub fn binding(&mut self, atom: Atom) -> Serial {
        match atom {
            Atom::Local(var) | Atom::Global(var) => self.named(Name::Var(var)),
            Atom::Captured(var, _) => {
                let own = self.named(Name::Own);
                self.field(own, Field::Captured(var))
            }
            Atom::Constant(_) => self.fresh(),
        }
    }

    pub fn value(&mut self, atom: Atom, code: &Code) -> Serial {
        let binding = self.binding(atom);
        atom.var().map_or(binding, |var| self.contents(binding, var, code))
    }

    /// The value in a binding of `var`.
    pub fn contents(&mut self, binding: Serial, var: Var, code: &Code) -> Serial {
        if code.vars[var].storage == Storage::Cell { self.field(binding, Field::Contents(var)) } else { binding }
    }

    /// The variables that have a serial here: locals, globals, and those that the running closure has captured.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        let named = self.names.keys().filter_map(|name| if let Name::Var(var) = name { Some(*var) } else { None });
        named.chain(self.names.get(&Name::Own).into_iter().flat_map(|&own| self.captures(own)))
    }

    /// The free variables of a closure that have a serial.
    pub fn captures(&self, closure: Serial) -> impl Iterator<Item = Var> {
        self.fields_of(closure).filter_map(|(field, _)| if let Field::Captured(var) = field { Some(var) } else { None })
    }

    pub fn keep_names(&mut self, mut keep: impl FnMut(Name) -> bool) {
        self.names.retain(|&name, _| keep(name));
    }

    /// Forgets the names whose serials are not among `roots`, nor reached from them through fields.
    pub fn forget_unless_led_to(&mut self, roots: impl Iterator<Item = Serial>) {
        let mut pending: Vec<Serial> = roots.collect();
        let mut seen: FxHashSet<Serial> = pending.iter().copied().collect();
        while let Some(holder) = pending.pop() {
            pending.extend(self.fields_of(holder).map(|(_, serial)| serial).filter(|&serial| seen.insert(serial)));
        }
        self.names.retain(|_, serial| seen.contains(serial));
    }

    /// Forgets what the cells of some variables hold.
    pub fn forget_contents(&mut self, of: impl Fn(Var) -> bool) {
        self.fields.retain(|&(_, field), _| !matches!(field, Field::Contents(var) if of(var)));
    }

    /// Takes in the fields that a callee's store at its exit knows of, and gives the serial of its result.
    /// `given` says what the callee's names are here.
    pub fn import(&mut self, exit: &Self, given: impl Iterator<Item = (Name, Serial)>) -> Serial {
        let mut here = FxHashMap::default();
        let mut pending = VecDeque::new();
        for (there, serial) in given.filter_map(|(name, serial)| Some((*exit.names.get(&name)?, serial))) {
            here.entry(there).or_insert(serial);
            pending.push_back(there);
        }
        self.import_fields(exit, &mut here, pending);
        let fresh = self.fresh();
        let Some(&result) = exit.names.get(&Name::Result) else { return fresh };
        let serial = *here.entry(result).or_insert(fresh);
        self.import_fields(exit, &mut here, VecDeque::from([result]));
        serial
    }

    /// The equalities that hold in both stores, numbered so that equal stores compare equal.
    pub fn meet(&self, other: &Self) -> Self {
        let mut both = self.product(other);
        both.drop_loners();
        both.product(&both)
    }

    fn import_fields(&mut self, exit: &Self, here: &mut FxHashMap<Serial, Serial>, mut pending: VecDeque<Serial>) {
        while let Some(holder) = pending.pop_front() {
            for (field, there) in exit.fields_of(holder) {
                if let Some(&known) = here.get(&there) {
                    self.fields.entry((here[&holder], field)).or_insert(known);
                } else {
                    here.insert(there, self.field(here[&holder], field));
                    pending.push_back(there);
                }
            }
        }
    }

    fn fields_of(&self, holder: Serial) -> impl Iterator<Item = (Field, Serial)> {
        let from = self.fields.range((holder, Field::Captured(Var::from_u32(0)))..);
        from.take_while(move |((it, _), _)| *it == holder).map(|(&(_, field), &serial)| (field, serial))
    }

    /// A store with a serial for each pair of serials that one way leads to, in the order in which they are met.
    fn product(&self, other: &Self) -> Self {
        let (mut both, mut numbers, mut pending) = (Self::default(), FxHashMap::default(), VecDeque::new());
        let mut number = |both: &mut Self, pending: &mut VecDeque<_>, pair: (Serial, Serial), depth: u32| {
            *numbers.entry(pair).or_insert_with(|| {
                let serial = both.fresh();
                pending.extend((depth < DEPTH).then_some((serial, pair, depth)));
                serial
            })
        };
        for (&name, &mine) in &self.names {
            if let Some(&theirs) = other.names.get(&name) {
                let serial = number(&mut both, &mut pending, (mine, theirs), 0);
                both.bind(name, serial);
            }
        }
        while let Some((holder, (my_holder, their_holder), depth)) = pending.pop_front() {
            for (field, mine) in self.fields_of(my_holder) {
                if let Some(theirs) = other.known_field(their_holder, field) {
                    let serial = number(&mut both, &mut pending, (mine, theirs), depth + 1);
                    both.set_field(holder, field, serial);
                }
            }
        }
        both
    }

    /// Drops the serials that only one way leads to and none leads from, since they are equal to nothing.
    fn drop_loners(&mut self) {
        let mut ways = vec![0_u32; self.issued as usize + 1];
        let holders = self.fields.keys().map(|(holder, _)| holder);
        self.names.values().chain(self.fields.values()).chain(holders).for_each(|it| ways[it.0 as usize] += 1);
        let deepest_first: Vec<_> = self.fields.iter().rev().map(|(&key, &serial)| (key, serial)).collect();
        for (key @ (holder, _), serial) in deepest_first {
            if ways[serial.0 as usize] == 1 {
                self.fields.remove(&key);
                ways[holder.0 as usize] -= 1;
            }
        }
        self.names.retain(|_, serial| ways[serial.0 as usize] > 1);
    }
}
