//! Checks what the live variables hold at one instruction: the aliases, and the objects that are listed.

use super::births::{Birth, is_object};
use super::census::Census;
use super::{HeapFacts, Wrong};
use crate::concrete::Scene;
use crate::shape::{Alias, Facts, Held, Origin};

impl HeapFacts<'_> {
    /// Generations are checked only if there is a census.
    pub(super) fn check_holders(&self, facts: &Facts, scene: &Scene, census: Option<&Census>) -> Result<(), Wrong> {
        let object = |var| Some(scene.variable(var, self.code)).filter(|&it| is_object(it, scene.heap, self.code));
        let objects: Vec<_> = facts.holders.iter().map(|holder| object(holder.var)).collect();
        let name = |holder: usize| self.code.var_name(facts.holders[holder].var).unwrap_or_default();
        for &(one, other, _) in facts.pairs.iter().filter(|(.., alias)| *alias == Alias::Must) {
            if objects[one] != objects[other] {
                return Err(Wrong(name(one).into(), format!("not {}", name(other)), "that it must be".into()));
            }
        }
        for (holder, birth) in objects.iter().enumerate().filter_map(|(it, &value)| Some((it, self.births.of(value?)?)))
        {
            let sharers: Vec<_> = (0..objects.len()).filter(|&other| objects[other] == objects[holder]).collect();
            let is_listed = |other| facts.pairs.binary_search_by_key(&(holder, other), |it| (it.0, it.1)).is_ok();
            if let Some(&other) = sharers.iter().find(|&&other| other > holder && !is_listed(other)) {
                let actual = format!("the same object as {}", name(other));
                return Err(Wrong(name(holder).into(), actual, "that it never is".into()));
            }
            let listed = facts.objects.iter().filter(|held| held.holders.contains(&holder));
            let fitting = listed.filter(|held| self.has_origin(birth, held) && has_names(facts, held, &sharers));
            let Some(generation) = fitting.map(|held| held.generation).max() else {
                let names: Vec<_> = sharers.into_iter().map(name).collect();
                let actual = format!("an object {}, held by {}", self.provenance(birth), names.join(" and "));
                return Err(Wrong(name(holder).into(), actual, "no such object".into()));
            };
            if let Some((census, most)) = census.zip(generation.bound()).filter(|_| !self.births.is_given(birth))
                && census.younger_than(birth) > most as usize
            {
                let (subject, actual) = (format!("the generation of {}", name(holder)), census.younger_than(birth));
                return Err(Wrong(subject, actual.to_string(), format!("at most {most}")));
            }
        }
        Ok(())
    }

    fn has_origin(&self, birth: Birth, held: &Held) -> bool {
        match held.origin {
            Origin::Context(_) => self.births.is_given(birth),
            _ if self.births.is_given(birth) => false,
            Origin::Made { site, .. } => birth.maker.is_some_and(|maker| maker.site == site.at),
            Origin::Mixed(_) => true,
        }
    }

    fn provenance(&self, birth: Birth) -> String {
        match birth.maker {
            _ if self.births.is_given(birth) => "from before the call".into(),
            Some(maker) => format!("made at {}", self.code.sources.position(self.code.instructions[maker.site].span)),
            None => "made by code that is not followed".into(),
        }
    }
}

/// Whether a node is named by the variables that really share an object. Other context nodes may be that object too.
fn has_names(facts: &Facts, held: &Held, sharers: &[usize]) -> bool {
    let are_right = held.holders.iter().all(|&holder| facts.holders[holder].is_indirect || sharers.contains(&holder));
    let are_all = sharers.iter().all(|sharer| held.holders.contains(sharer));
    are_right && (are_all || matches!(held.origin, Origin::Context(_)))
}
