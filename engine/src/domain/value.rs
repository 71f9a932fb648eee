//! The lattice of values. Values are interned, so that equal values have equal ids and joins can be remembered.

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Domain;
use super::integers::{IntegerSet, Integers};
use super::measures::Measures;
use super::memo::Memo;
use super::set::{Set, Sets};
use crate::ir::{Features, Kinds, Literal};
use crate::number::Number;

/// A set of run-time values. The default is the empty set.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Value(u32);
entity_impl!(Value, "value");

/// Something with an identity that the machine tracks: a pair, a closure, a stack frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(u32);
entity_impl!(ObjectId, "object");

/// A value keeps its objects in groups, so that a type test never has to look at them one by one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Group {
    Pair,
    Vector,
    Closure,
    /// Procedures other than closures.
    Operator,
    Record,
    Values,
    Control,
}

/// Some objects of one group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ObjectSet(Group, Set);

impl Group {
    pub const ALL: [Self; 7] =
        [Self::Pair, Self::Vector, Self::Closure, Self::Operator, Self::Record, Self::Values, Self::Control];

    pub fn kind(self) -> Kinds {
        match self {
            Self::Pair => Kinds::PAIR,
            Self::Vector => Kinds::VECTOR,
            Self::Closure | Self::Operator => Kinds::PROCEDURE,
            Self::Record => Kinds::RECORD,
            Self::Values => Kinds::VALUES,
            Self::Control => Kinds::CONTROL,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Contents {
    pub kinds: Kinds,
    /// The kinds of which it may be any value. For a kind of object that means one from unknown code.
    pub vague: Kinds,
    /// None of these is of a vague kind.
    pub literals: Set,
    pub objects: [Set; Group::ALL.len()],
    pub measures: Measures,
}

#[derive(Clone)]
pub struct Values {
    pub(super) domain: Domain,
    pub(super) integers: Integers,
    /// The value that holds each set of integers alone.
    pub(super) integer_values: FxHashMap<IntegerSet, Value>,
    /// If strings can change, a string's text says nothing about it.
    strings_are_constant: bool,
    /// Whether a string or a bytevector keeps the length that it is made with.
    pub(super) lengths_are_constant: bool,
    sets: Sets,
    literals: IndexSet<Literal, FxBuildHasher>,
    /// Each group numbers its own objects, which keeps its sets dense.
    members: [Vec<ObjectId>; Group::ALL.len()],
    contents: IndexSet<Contents, FxBuildHasher>,
    joins: Memo,
    restrictions: Memo,
    wholes: Memo,
}

impl Value {
    pub const NOTHING: Self = Self(0);

    pub fn is_nothing(self) -> bool {
        self == Self::NOTHING
    }
}

impl Values {
    pub fn new(domain: Domain, strings_are_constant: bool) -> Self {
        Self {
            domain,
            integers: Integers::new(domain.factors()),
            integer_values: FxHashMap::default(),
            strings_are_constant,
            lengths_are_constant: true,
            sets: Sets::default(),
            literals: IndexSet::default(),
            members: Default::default(),
            contents: IndexSet::from_iter([Contents::default()]),
            joins: Memo::new(),
            restrictions: Memo::new(),
            wholes: Memo::new(),
        }
    }

    pub fn for_program(domain: Domain, features: Features) -> Self {
        Self { lengths_are_constant: !features.julia, ..Self::new(domain, !features.string_mutation) }
    }

    /// Every value of these kinds.
    #[inline]
    pub fn of_kinds(&mut self, kinds: Kinds) -> Value {
        let key = [kinds.bits(), 0];
        self.wholes.get(key).unwrap_or_else(|| {
            let whole = self.intern(Contents { kinds, vague: kinds - Kinds::UNIT, ..Contents::default() });
            self.wholes.insert(key, whole)
        })
    }

    pub fn of_literal(&mut self, literal: &Literal) -> Value {
        let measured = self.is_numeric().then(|| self.of_measured_literal(literal)).flatten();
        measured.unwrap_or_else(|| self.of_unmeasured_literal(literal))
    }

    pub(super) fn of_unmeasured_literal(&mut self, literal: &Literal) -> Value {
        let kind = literal.kind();
        if kind == Kinds::COMPLEX {
            return self.of_kinds(Kinds::ANY_COMPLEX);
        }
        let mutable = kind == Kinds::STRING && !self.strings_are_constant;
        if mutable || kind.intersects(Kinds::UNIT) || self.domain.capacity(kind) == 0 {
            return self.of_kinds(kind);
        }
        let mut contents = Contents { kinds: kind, ..Contents::default() };
        self.name(&mut contents, literal);
        self.intern(contents)
    }

    pub(super) fn name(&mut self, contents: &mut Contents, literal: &Literal) {
        let named = self.sets.single(self.literals.insert_full(literal.clone()).0 as u32);
        contents.literals = self.sets.union(contents.literals, named);
    }

    /// The value that holds a new object alone. It must be asked for only once.
    pub fn of_object(&mut self, group: Group, object: ObjectId) -> Value {
        let members = &mut self.members[group as usize];
        let set = self.sets.single(members.len() as u32);
        members.push(object);
        self.of_set(ObjectSet(group, set))
    }

    pub fn of_set(&mut self, ObjectSet(group, set): ObjectSet) -> Value {
        if set.is_empty() {
            return Value::NOTHING;
        }
        let mut contents = Contents { kinds: group.kind(), ..Contents::default() };
        contents.objects[group as usize] = set;
        self.intern(contents)
    }

    pub fn kinds(&self, value: Value) -> Kinds {
        self.get(value).kinds
    }

    /// The kinds of which `value` may be any value at all, counting what unknown code may give.
    pub fn vague(&self, value: Value) -> Kinds {
        self.get(value).vague.possible() - Kinds::UNIT
    }

    /// Whether the value may be of one of these kinds.
    pub fn may_be(&self, value: Value, kinds: Kinds) -> bool {
        self.kinds(value).possible().intersects(kinds)
    }

    /// The numbers, characters, strings and symbols that the value names one by one.
    pub fn literals(&self, value: Value) -> SmallVec<[&Literal; 4]> {
        let mut literals = SmallVec::new();
        self.sets.for_each(self.get(value).literals, &mut |index| literals.push(&self.literals[index as usize]));
        literals
    }

    /// All that the value may be, if each is a literal.
    pub fn enumerate(&self, value: Value) -> Option<SmallVec<[&Literal; 4]>> {
        let units = [&Literal::Boolean(true), &Literal::Boolean(false), &Literal::Null, &Literal::Void];
        let Contents { kinds, vague, objects, .. } = *self.get(value);
        if !vague.is_empty() || kinds.contains(Kinds::EOF) || objects.iter().any(|set| !set.is_empty()) {
            return None;
        }
        let mut literals = self.literals(value);
        literals.extend(units.into_iter().filter(|unit| kinds.contains(unit.kind())));
        Some(literals)
    }

    /// The one integer that the value is, if it is one.
    pub fn sole_integer(&self, value: Value) -> Option<i64> {
        let Contents { kinds, vague, literals, .. } = *self.get(value);
        let only = self.sets.only(literals).filter(|_| kinds == Kinds::INTEGER && vague.is_empty())?;
        if let Literal::Number(Number::Int(n)) = self.literals[only as usize] { Some(n) } else { None }
    }

    pub fn objects(&self, value: Value, group: Group) -> SmallVec<[ObjectId; 8]> {
        self.members(self.object_set(value, group))
    }

    pub fn object_set(&self, value: Value, group: Group) -> ObjectSet {
        ObjectSet(group, self.get(value).objects[group as usize])
    }

    /// In the order in which they were made.
    pub fn members(&self, ObjectSet(group, set): ObjectSet) -> SmallVec<[ObjectId; 8]> {
        let mut objects = SmallVec::new();
        self.sets.for_each(set, &mut |index| objects.push(self.members[group as usize][index as usize]));
        objects
    }

    pub fn has_more(&self, ObjectSet(_, set): ObjectSet, than: u32) -> bool {
        self.sets.exceeds(set, than)
    }

    /// Two parts of a large set. Sets that are alike have many such parts in common.
    pub fn halves(&self, ObjectSet(group, set): ObjectSet) -> Option<[ObjectSet; 2]> {
        Some(self.sets.halves(set)?.map(|half| ObjectSet(group, half)))
    }

    #[inline]
    pub fn join(&mut self, a: Value, b: Value) -> Value {
        if a == b || b.is_nothing() {
            return a;
        }
        if a.is_nothing() {
            return b;
        }
        self.joins.get([a.0, b.0]).unwrap_or_else(|| self.join_afresh(a, b))
    }

    /// The part of the value that is of these kinds.
    #[inline]
    pub fn restrict(&mut self, value: Value, kinds: Kinds) -> Value {
        if kinds.contains(self.kinds(value)) {
            return value;
        }
        self.restrictions.get([value.0, kinds.bits()]).unwrap_or_else(|| self.restrict_afresh(value, kinds))
    }

    fn restrict_afresh(&mut self, value: Value, kinds: Kinds) -> Value {
        let mut contents = *self.get(value);
        if contents.kinds.contains(Kinds::ANY) && !kinds.contains(Kinds::ANY) {
            contents.kinds = contents.kinds.possible();
            contents.vague = self.vague(value);
        }
        contents.kinds &= kinds;
        contents.vague &= kinds;
        contents.measures = contents.measures.of_part(contents.kinds);
        contents.literals = self.literals_of(contents.literals, contents.kinds - contents.vague);
        for group in Group::ALL.into_iter().filter(|group| !kinds.contains(group.kind())) {
            contents.objects[group as usize] = Set::EMPTY;
        }
        let part = self.intern(contents);
        self.restrictions.insert([value.0, kinds.bits()], part)
    }

    /// The value without what unknown code may give.
    pub fn known_part(&mut self, value: Value) -> Value {
        let mut contents = *self.get(value);
        contents.kinds -= Kinds::ANY;
        contents.vague -= Kinds::ANY;
        self.intern(contents)
    }

    /// The part of the value that is, or is not, a literal.
    pub fn restrict_to_literal(&mut self, value: Value, literal: &Literal, is: bool) -> Value {
        let kind = literal.kind();
        if kind.intersects(Kinds::UNIT) {
            return self.restrict(value, if is { kind } else { !kind });
        }
        if let (true, &Literal::Number(Number::Int(n))) = (self.is_numeric(), literal) {
            return self.restrict_to_integer(value, n, is);
        }
        let held = self.literals(value).contains(&literal);
        if is {
            return if held || self.vague(value).contains(kind) { self.of_literal(literal) } else { Value::NOTHING };
        }
        if !held {
            return value;
        }
        let mut contents = *self.get(value);
        contents.literals = self.sets.retain(contents.literals, &mut |index| self.literals[index as usize] != *literal);
        if self.literals_of(contents.literals, kind).is_empty() {
            contents.kinds -= kind;
            contents.measures = contents.measures.of_part(contents.kinds);
        }
        self.intern(contents)
    }

    /// The value without those of its objects in `group` that `keep` is false of.
    pub fn retain(&mut self, value: Value, group: Group, mut keep: impl FnMut(ObjectId) -> bool) -> Value {
        let mut contents = *self.get(value);
        let set = &mut contents.objects[group as usize];
        *set = self.sets.retain(*set, &mut |index| keep(self.members[group as usize][index as usize]));
        let mut same_kind = Group::ALL.into_iter().filter(|other| other.kind() == group.kind());
        if same_kind.all(|other| contents.objects[other as usize].is_empty()) {
            contents.kinds -= group.kind() - contents.vague;
        }
        self.intern(contents)
    }

    /// The objects in `group` that `value` has and `older` lacks.
    pub fn new_objects(&mut self, value: Value, older: Value, group: Group) -> ObjectSet {
        let [now, before] = [value, older].map(|value| self.get(value).objects[group as usize]);
        ObjectSet(group, self.sets.difference(now, before))
    }

    fn join_afresh(&mut self, a: Value, b: Value) -> Value {
        let (x, y) = (*self.get(a), *self.get(b));
        let mut both = Contents {
            kinds: x.kinds | y.kinds,
            vague: x.vague | y.vague,
            literals: self.sets.union(x.literals, y.literals),
            objects: std::array::from_fn(|group| self.sets.union(x.objects[group], y.objects[group])),
            measures: x.measures,
        };
        if self.is_numeric() {
            self.join_measures(&x, &y, &mut both);
        }
        let settled = [x, y].iter().any(|side| (side.literals, side.vague) == (both.literals, both.vague));
        if !settled && !both.literals.is_empty() {
            both.vague |= self.overfull(both.literals);
            both.literals = self.literals_of(both.literals, !both.vague);
        }
        let joined = match both {
            _ if both == x => a,
            _ if both == y => b,
            _ => self.intern(both),
        };
        self.joins.insert([a.0, b.0], joined)
    }

    /// The kinds of which there are more literals than the domain keeps.
    fn overfull(&self, literals: Set) -> Kinds {
        let (mut counts, mut overfull) = ([0_u8; 32], Kinds::empty());
        self.sets.for_each(literals, &mut |index| {
            let kind = self.literals[index as usize].kind();
            let count = &mut counts[kind.bits().trailing_zeros() as usize];
            *count += 1;
            overfull.set(kind, usize::from(*count) > self.domain.capacity(kind));
        });
        overfull
    }

    fn literals_of(&mut self, literals: Set, kinds: Kinds) -> Set {
        self.sets.retain(literals, &mut |index| kinds.contains(self.literals[index as usize].kind()))
    }

    pub(super) fn get(&self, value: Value) -> &Contents {
        &self.contents[value.index()]
    }

    pub(super) fn intern(&mut self, contents: Contents) -> Value {
        Value::new(self.contents.insert_full(contents).0)
    }
}
