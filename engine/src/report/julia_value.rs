//! Values in Julia's terms: types as Julia prints them.

use std::collections::{BTreeSet, HashSet};
use std::sync::{LazyLock, Mutex, PoisonError};

use super::ranges;
use super::value::{MAX_CONSTANTS, MAX_NAMED, Summary, ValueReport};
use crate::ir::{Kinds, Literal};
use crate::machine::typing::GROUPS;
use crate::types::TypeId;

impl Summary<'_> {
    /// The types of what it is known to hold, in the order in which Julia lists a union's members.
    pub fn julia_types(&self) -> Vec<TypeId> {
        let (tables, kinds) = (&self.machine.tables, self.kinds());
        let scalars = Kinds::SCALAR_TYPES.into_iter().filter(|(kind, _)| kinds.intersects(*kind)).map(|(_, ty)| ty);
        let objects = GROUPS.into_iter().flat_map(|group| self.objects(group));
        let distinct: BTreeSet<_> = scalars.chain(objects.map(|object| tables.type_of(object))).collect();
        let mut types = Vec::from_iter(distinct);
        types.sort_by_cached_key(|&ty| tables.code.types.union_order(ty));
        types
    }

    /// One type for all that it holds, as `@code_warntype` would show it.
    pub fn julia_type(&self) -> String {
        match &self.type_names()[..] {
            _ if self.kinds().contains(Kinds::ANY) => "Any".to_owned(),
            [only] => only.clone(),
            several => format!("Union{{{}}}", several.join(", ")),
        }
    }

    pub(super) fn julia_report(&self) -> ValueReport {
        let any = self.kinds().contains(Kinds::ANY).then_some("any");
        let kinds = any.into_iter().chain(self.type_names().into_iter().map(lasting)).collect();
        let constants = self.julia_constants().filter(|constants| constants.len() <= MAX_CONSTANTS);
        let single = constants.as_ref().map_or_else(|| self.is_one_object(), |all| all.len() == 1);
        ValueReport { text: self.julia_text(), kinds, constants, range: self.range(), single }
    }

    pub(super) fn julia_text(&self) -> String {
        match self.julia_literals() {
            _ if self.kinds().contains(Kinds::ANY) => "anything".to_owned(),
            _ if self.kinds() == Kinds::UNASSIGNED => "#undef".to_owned(),
            _ if self.julia_types().is_empty() => "no value".to_owned(),
            Some(few) if few.len() <= MAX_NAMED => few.iter().map(|it| self.spell(it)).collect::<Vec<_>>().join(" or "),
            _ => self.julia_measured().unwrap_or_else(|| self.julia_type()),
        }
    }

    /// Words for a value of one type, where a numeric domain knows more than the type.
    fn julia_measured(&self) -> Option<String> {
        match self.kinds() - Kinds::UNASSIGNED {
            Kinds::INTEGER => ranges::integers(self.machine, &self.values, "Int64"),
            Kinds::STRING => ranges::sequences(self.machine, &self.values, Kinds::STRING, "String"),
            _ => None,
        }
    }

    fn type_names(&self) -> Vec<String> {
        let mut names: Vec<_> =
            self.julia_types().into_iter().map(|ty| self.machine.tables.code.types.text(ty)).collect();
        names.dedup();
        names
    }

    fn julia_constants(&self) -> Option<Vec<String>> {
        Some(self.julia_literals()?.iter().map(|literal| literal.in_julia(&self.machine.tables.code.symbols)).collect())
    }

    /// All that it may be, if each is a literal.
    fn julia_literals(&self) -> Option<Vec<&Literal>> {
        let kinds = self.kinds() - Kinds::UNASSIGNED;
        let units = [&Literal::Boolean(false), &Literal::Boolean(true), &Literal::Void];
        let mut literals = self.literals();
        literals.extend(units.into_iter().filter(|unit| kinds.contains(unit.kind())));
        let listed: Kinds = literals.iter().map(|literal| literal.kind()).collect();
        (!kinds.is_empty() && listed.contains(kinds)).then_some(literals)
    }
}

/// [`ValueReport::kinds`] holds static strings, so each name of a type is kept once, for as long as the process lives.
fn lasting(name: String) -> &'static str {
    static NAMES: LazyLock<Mutex<HashSet<&'static str>>> = LazyLock::new(Mutex::default);
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name.as_str()).copied().unwrap_or_else(|| {
        let kept = &*name.leak();
        names.insert(kept);
        kept
    })
}
