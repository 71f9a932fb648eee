//! Values as a person would say them.
//!
//! The words depend on what a value holds, never on the order in which a solver found it.

use std::collections::BTreeSet;

use serde::Serialize;

use super::ranges;
use crate::domain::{Group, ObjectId, SEQUENCES, Value};
use crate::ir::{Kinds, Literal};
use crate::machine::Machine;
use crate::machine::object::{Field, Object};
use crate::machine::state::{ContextId, EnvId};

/// The most literals that a report lists for one value.
pub(super) const MAX_CONSTANTS: usize = 32;
/// The most literals or procedures that a text names.
pub(super) const MAX_NAMED: usize = 4;
/// The most objects whose fields a text looks into.
const MAX_OPENED: usize = 48;
const MAX_DEPTH: u32 = 2;
const MAX_LITERAL_CHARS: usize = 40;

/// An abstract value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ValueReport {
    /// In words, such as `list of integer`.
    pub text: String,
    /// The kinds that it may have. None means that no value gets here.
    pub kinds: Vec<&'static str>,
    /// All that it may be, if that is one of a few literals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constants: Option<Vec<String>>,
    /// The least and the greatest of its exact integers, each `None` if there is no limit. It is there if the value
    /// may be an integer and the domain knows signs or intervals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[Option<i64>; 2]>,
    /// Whether it is one literal or one abstract object, such as a closure of one `lambda`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub single: bool,
}

/// The union of some values, for showing. Making one does not change the machine.
#[derive(Clone)]
pub(crate) struct Summary<'a> {
    pub(super) machine: &'a Machine,
    pub(super) values: Vec<Value>,
    /// Only these kinds count.
    within: Kinds,
}

impl<'a> Summary<'a> {
    pub fn of(machine: &'a Machine, values: impl IntoIterator<Item = Value>) -> Self {
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_unstable_by_key(|value| value.as_u32());
        values.dedup();
        Self { machine, values, within: Kinds::all() }
    }

    pub fn within(self, kinds: Kinds) -> Self {
        Self { within: self.within & kinds, ..self }
    }

    pub fn kinds(&self) -> Kinds {
        self.values.iter().map(|&value| self.machine.tables.values.kinds(value)).collect::<Kinds>() & self.within
    }

    pub fn objects(&self, group: Group) -> Vec<ObjectId> {
        let values = self.values.iter().filter(|_| self.within.contains(group.kind()));
        let mut objects: Vec<_> = values.flat_map(|&value| self.machine.tables.values.objects(value, group)).collect();
        objects.sort_unstable();
        objects.dedup();
        objects
    }

    pub fn field(&self, field: Field) -> Self {
        self.field_of(self.objects(field.group()), field)
    }

    pub fn report(&self) -> ValueReport {
        if self.machine.tables.code.features.julia {
            return self.julia_report();
        }
        let kinds = self.kinds();
        let mut names: Vec<_> = kinds.names().collect();
        let records = self.record_names();
        if records.iter().any(|&(name, in_library)| in_library && name == "promise") {
            let only_promises = records.len() == 1 && !self.vague().contains(Kinds::RECORD);
            names.retain(|&name| name != "record" || !only_promises);
            names.push("promise");
        }
        let literals = self.literals();
        let units = [(Kinds::TRUE, "#t"), (Kinds::FALSE, "#f"), (Kinds::NULL, "()")];
        let listed =
            literals.iter().map(|literal| literal.kind()).chain(units.map(|(kind, _)| kind)).collect::<Kinds>();
        let constants = (!kinds.is_empty() && listed.contains(kinds) && literals.len() <= MAX_CONSTANTS).then(|| {
            let units = units.iter().filter(|(kind, _)| kinds.contains(*kind)).map(|(_, text)| (*text).to_owned());
            literals.iter().map(|literal| literal.written(&self.machine.tables.code.symbols)).chain(units).collect()
        });
        let single = constants.as_ref().map_or_else(|| self.is_one_object(), |all: &Vec<_>| all.len() == 1);
        ValueReport { text: self.text(), kinds: names, constants, range: self.range(), single }
    }

    pub(super) fn range(&self) -> Option<[Option<i64>; 2]> {
        let is_shown = self.machine.settings().domain.has_ranges() && self.within.contains(Kinds::INTEGER);
        is_shown.then(|| ranges::bounds(self.machine, &self.values))?.map(|bounds| [bounds.low(), bounds.high()])
    }

    /// The words for those of `kinds` that a numeric domain says more about. It takes them out of `kinds`.
    fn measured(&self, kinds: &mut Kinds) -> Vec<String> {
        let mut phrases = Vec::new();
        for kind in (*kinds & (Kinds::INTEGER | SEQUENCES)).iter().filter(|_| self.machine.tables.values.is_numeric()) {
            let noun = kind.words()[0];
            let phrase = match kind {
                Kinds::INTEGER => ranges::integers(self.machine, &self.values, noun),
                _ => ranges::sequences(self.machine, &self.values, kind, noun),
            };
            kinds.set(kind, phrase.is_none());
            phrases.extend(phrase);
        }
        phrases
    }

    /// The contexts of an object do not count, so that a finer allocator does not look less precise.
    pub(super) fn is_one_object(&self) -> bool {
        let kinds = self.kinds();
        let groups = Group::ALL.into_iter().filter(|group| group.kind() == kinds && self.vague().is_empty());
        let origin = |id| match self.machine.tables.objects.get(id) {
            Object::Closure { function, .. } => {
                Object::Closure { function, env: EnvId::EMPTY, context: ContextId::ROOT }
            }
            Object::Data { shape, site, part, .. } => Object::Data { shape, site, part, context: ContextId::ROOT },
            other => other,
        };
        let mut origins = groups.flat_map(|group| self.objects(group)).map(origin);
        origins.next().is_some_and(|first| origins.all(|other| other == first))
    }

    pub fn text(&self) -> String {
        if self.machine.tables.code.features.julia {
            return self.julia_text();
        }
        match self.alternatives(0).as_slice() {
            [] => "nothing".to_owned(),
            [most @ .., last] if most.len() > 1 => format!("{} or {last}", most.join(", ")),
            few => few.join(" or "),
        }
    }

    fn alternatives(&self, depth: u32) -> Vec<String> {
        let mut kinds = self.kinds() - Kinds::CONTROL;
        if kinds.contains(Kinds::ANY) {
            return vec!["anything".to_owned()];
        }
        let datum = Kinds::SIMPLE_DATUM | Kinds::PAIR | Kinds::VECTOR;
        let mut phrases = Vec::new();
        if kinds.contains(datum) {
            phrases.push("any datum".to_owned());
            kinds -= datum;
        }
        let literals = self.clone().within(kinds).literals();
        for same_kind in literals.chunk_by(|a, b| a.kind() == b.kind()).filter(|some| some.len() <= MAX_NAMED) {
            kinds -= same_kind[0].kind();
            phrases.extend(same_kind.iter().map(|literal| self.spell(literal)));
        }
        phrases.extend(self.measured(&mut kinds));
        let mut compounds = Vec::new();
        let open = (kinds - self.vague()) & if depth < MAX_DEPTH { Kinds::all() } else { Kinds::RECORD };
        if open.contains(Kinds::PAIR)
            && let Some((text, covered)) = self.pairs(depth)
        {
            compounds.push(text);
            kinds -= covered;
        }
        if open.contains(Kinds::VECTOR) && self.objects(Group::Vector).len() <= MAX_OPENED {
            compounds.push(format!("vector of {}", self.field(Field::Element(None)).inner(depth)));
            kinds -= Kinds::VECTOR;
        }
        if open.contains(Kinds::RECORD) {
            compounds.extend(self.record_names().into_iter().map(|(name, _)| name.to_owned()));
            kinds -= Kinds::RECORD;
        }
        if open.contains(Kinds::PROCEDURE) && depth == 0 {
            compounds.push(self.procedures());
            kinds -= Kinds::PROCEDURE;
        }
        let (list, others) = (kinds & Kinds::LIST, kinds - Kinds::LIST);
        // A pair that has not been looked into may be no list.
        let plain = others.words().into_iter().chain(list.iter().flat_map(Kinds::words));
        phrases.into_iter().chain(plain.map(str::to_owned)).chain(compounds).collect()
    }

    fn inner(&self, depth: u32) -> String {
        match self.alternatives(depth + 1).as_slice() {
            [] => "nothing".to_owned(),
            [only] => only.clone(),
            many if many.len() > MAX_NAMED => "many kinds".to_owned(),
            few => format!("({})", few.join(" or ")),
        }
    }

    /// The words for the pairs, and the kinds that those words cover.
    fn pairs(&self, depth: u32) -> Option<(String, Kinds)> {
        let mut spine: BTreeSet<_> = self.objects(Group::Pair).into_iter().collect();
        while spine.len() <= MAX_OPENED {
            let tails = self.field_of(spine.iter().copied(), Field::Cdr);
            let known = spine.len();
            spine.extend(tails.objects(Group::Pair));
            if spine.len() > known {
                continue;
            }
            if !Kinds::LIST.contains(tails.kinds()) || tails.vague().contains(Kinds::PAIR) {
                let [car, cdr] = [Field::Car, Field::Cdr].map(|field| self.field(field).inner(depth));
                return Some((format!("pair of {car} and {cdr}"), Kinds::PAIR));
            }
            let prefix = if self.kinds().contains(Kinds::NULL) { "" } else { "non-empty " };
            return Some((format!("{prefix}list of {}", self.field_of(spine, Field::Car).inner(depth)), Kinds::LIST));
        }
        None
    }

    fn procedures(&self) -> String {
        let objects = [Group::Closure, Group::Operator].into_iter().flat_map(|group| self.objects(group));
        let names: BTreeSet<_> = objects.map(|object| self.machine.procedure_name(object)).collect();
        let shown: Vec<_> = names.iter().take(MAX_NAMED).map(String::as_str).collect();
        match names.len() {
            1 => format!("procedure {}", shown[0]),
            count if count <= MAX_NAMED => format!("one of the procedures {}", shown.join(", ")),
            count => format!("one of {count} procedures ({}, …)", shown.join(", ")),
        }
    }

    pub(super) fn spell(&self, literal: &Literal) -> String {
        let code = &self.machine.tables.code;
        let written =
            if code.features.julia { literal.in_julia(&code.symbols) } else { literal.written(&code.symbols) };
        let quote = if literal.kind() == Kinds::SYMBOL && !code.features.julia { "'" } else { "" };
        match written.char_indices().nth(MAX_LITERAL_CHARS) {
            Some((end, _)) => format!("{quote}{}…", &written[..end]),
            None => format!("{quote}{written}"),
        }
    }

    /// In order of kind, and then of size or spelling.
    pub(super) fn literals(&self) -> Vec<&'a Literal> {
        let tables = &self.machine.tables;
        let listed = self.within - self.vague();
        let all = self.values.iter().flat_map(|&value| tables.values.literals(value));
        let mut literals: Vec<_> = all.filter(|literal| listed.contains(literal.kind())).collect();
        literals.sort_by(|a, b| {
            let size = |literal: &Literal| if let Literal::Number(n) = literal { n.real() } else { 0.0 };
            let spelling = |literal: &Literal| literal.written(&tables.code.symbols);
            a.kind().cmp(&b.kind()).then(size(a).total_cmp(&size(b))).then_with(|| spelling(a).cmp(&spelling(b)))
        });
        literals.dedup();
        literals
    }

    /// With whether the library defines the type.
    fn record_names(&self) -> BTreeSet<(&'a str, bool)> {
        let tables = &self.machine.tables;
        let types =
            self.objects(Group::Record).into_iter().map(|id| tables.objects.get(id)).filter_map(Object::record_type);
        let types = types.map(|id| &tables.code.record_types[id]);
        types.map(|record| (tables.code.symbols.name(record.name), record.in_library)).collect()
    }

    fn vague(&self) -> Kinds {
        self.values.iter().map(|&value| self.machine.tables.values.vague(value)).collect()
    }

    fn field_of(&self, objects: impl IntoIterator<Item = ObjectId>, field: Field) -> Self {
        let addresses = objects.into_iter().flat_map(|object| self.machine.tables.objects.select(object, field));
        Self::of(self.machine, addresses.map(|address| self.machine.store.get(address)))
    }
}
