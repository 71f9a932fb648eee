//! For each name, the nearest definition up the dominator tree from any place in it.
//!
//! Places are numbered in preorder, so a definition dominates a range of them, and the ranges of one name nest. Only
//! the places where the nearest definition changes are kept. A walk up the tree is then one search, however deep it is.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::{PrimaryMap, entity_impl};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct DefinitionId(u32);
entity_impl!(DefinitionId, "definition");

#[derive(Default)]
pub struct Spine {
    /// By name and place: the nearest definition from there on.
    changes: BTreeMap<(u32, u32), Option<DefinitionId>>,
    /// The name of each definition, and the places that it dominates.
    scopes: PrimaryMap<DefinitionId, (u32, Range<u32>)>,
}

impl Spine {
    pub fn nearest(&self, name: u32, place: u32) -> Option<DefinitionId> {
        *self.changes.range((name, 0)..=(name, place)).next_back()?.1
    }

    /// The definition that stands exactly at `place`.
    pub fn at(&self, name: u32, place: u32) -> Option<DefinitionId> {
        self.nearest(name, place).filter(|&nearest| self.scopes[nearest].1.start == place)
    }

    /// Adds a definition at the first place of `scope`, where the name has none yet.
    pub fn insert(&mut self, name: u32, scope: Range<u32>) -> DefinitionId {
        let (above, after) = (self.nearest(name, scope.start), self.nearest(name, scope.end));
        let definition = self.scopes.push((name, scope.clone()));
        self.changes.insert((name, scope.end), after);
        for part in self.parts(name, scope, above) {
            self.changes.insert((name, part.start), Some(definition));
        }
        definition
    }

    pub fn name(&self, definition: DefinitionId) -> u32 {
        self.scopes[definition].0
    }

    /// The places to which a definition is the nearest.
    pub fn reach(&self, definition: DefinitionId) -> SmallVec<[Range<u32>; 2]> {
        let (name, scope) = self.scopes[definition].clone();
        self.parts(name, scope, Some(definition))
    }

    /// The parts of `scope` to which `wanted` is the nearest. It steps over each definition within in one go.
    fn parts(&self, name: u32, scope: Range<u32>, wanted: Option<DefinitionId>) -> SmallVec<[Range<u32>; 2]> {
        let (mut parts, mut place) = (SmallVec::new(), scope.start);
        while place < scope.end {
            place = match self.nearest(name, place) {
                Some(inner) if Some(inner) != wanted => self.scopes[inner].1.end,
                _ => {
                    let next = self.changes.range((name, place + 1)..=(name, scope.end)).next();
                    let end = next.map_or(scope.end, |(&(_, change), _)| change);
                    parts.push(place..end);
                    end
                }
            };
        }
        parts
    }
}
