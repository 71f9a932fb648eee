//! The objects that are live, by site.
//!
//! An object is live if a global, a constant, a handler, or a variable that may still be read leads to it. What the
//! library makes counts from when its call has ended.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::births::{Birth, add_parts, identity, is_object};
use super::{HeapFacts, Wrong};
use crate::concrete::{Scene, Value};
use crate::ir::Point;

#[derive(Default)]
pub struct Census {
    sites: BTreeMap<Point, Population>,
    /// How many values and calls were looked at.
    pub cost: usize,
}

#[derive(Default)]
struct Population {
    times: Vec<u32>,
    has_outlived_its_call: bool,
}

impl Census {
    /// How many live objects of the same site were made later than one.
    pub fn younger_than(&self, birth: Birth) -> usize {
        let population = birth.maker.and_then(|maker| self.sites.get(&maker.site));
        population.map_or(0, |population| population.times.iter().filter(|&&time| time > birth.time).count())
    }
}

impl HeapFacts<'_> {
    pub(super) fn census(&mut self, scene: &Scene) -> Census {
        let (mut pending, calls) = (self.roots(scene), self.births.under_way());
        let (mut census, mut seen) = (Census { cost: calls.len(), ..Census::default() }, FxHashSet::default());
        let is_under_way = |call| calls.binary_search(&call).is_ok();
        while let Some(value) = pending.pop() {
            census.cost += 1;
            if !identity(value).is_some_and(|identity| seen.insert(identity)) {
                continue;
            }
            add_parts(value, scene.heap, self.code, &mut pending);
            if let Some(Birth { time, maker: Some(maker), .. }) = self.births.of(value)
                && is_object(value, scene.heap, self.code)
                && !maker.library_call.is_some_and(is_under_way)
            {
                let population = census.sites.entry(maker.site).or_default();
                population.times.push(time);
                population.has_outlived_its_call |= !is_under_way(maker.call);
            }
        }
        census
    }

    pub(super) fn check_lifetimes(&self, census: &Census) -> Result<(), (Point, Wrong)> {
        for (&site, population) in &census.sites {
            let Err(wrong) = self.check_population(site, population) else { continue };
            if !self.claims.runs_unknown_code(site) {
                return Err((site, wrong));
            }
        }
        Ok(())
    }

    fn check_population(&self, site: Point, population: &Population) -> Result<(), Wrong> {
        let wrong = |subject: &str, actual, predicted| Err(Wrong(subject.into(), actual, predicted));
        let Some(lifetime) = self.claims.lifetime(site) else {
            return wrong("an object", "made here".into(), "that none is left behind".into());
        };
        if population.has_outlived_its_call && lifetime.routes.is_empty() {
            return wrong("an object made here", "live after its call".into(), "that none escapes".into());
        }
        let count = population.times.len();
        if let Some(cells) = lifetime.cells.bound().filter(|&cells| count > cells as usize) {
            return wrong("the number of live objects made here", count.to_string(), format!("at most {cells}"));
        }
        Ok(())
    }

    fn roots(&mut self, scene: &Scene) -> Vec<Value> {
        let mut roots: Vec<_> = scene.globals().chain(scene.constants().iter().copied()).collect();
        for (depth, frame) in scene.frames().enumerate() {
            roots.push(frame.handler());
            if self.code.instructions.is_valid(frame.point()) {
                let place = (frame.point(), depth > 0);
                let live = self.live.entry(place).or_insert_with(|| self.claims.live(place.0, place.1));
                roots.extend(live.iter().map(|&var| frame.home(var, scene.heap, self.code)));
            }
        }
        roots
    }
}
