//! What the source's names hold at one step, and which of them may or must be one object.
//!
//! A variable in the frame names nodes. One that is in a cell, captured or global is read through fields.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::followed::buffers;
use super::forest::Memory;
use super::heap::{Heap, TooLarge};
use super::language::{Root, Variable};
use super::object::{Origin, Path, Value};
use super::parts::Part;
use super::sets::{Count, Slot, Slots};
use super::survey::{Survey, atoms_read};
use crate::ir::{Atom, FunctionId, Point, Storage, Var};

/// What holds just before an instruction.
pub struct Facts {
    /// The live variables, in the order of their names, each name once. The rest refer to them by their places here.
    pub holders: Vec<Holder>,
    pub objects: Vec<Held>,
    /// The pairs that may be one object, with the earlier first, and sorted.
    pub pairs: Vec<(usize, usize, Alias)>,
}

pub struct Holder {
    pub var: Var,
    /// It is loose or is read through a field, so an object that it may point to does not say whether it does.
    pub is_indirect: bool,
    value: Value,
}

/// A node that some holder may point to.
pub struct Held {
    pub origin: Origin,
    pub holders: Vec<usize>,
    /// The most objects of its site that are younger and live.
    pub generation: Count,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alias {
    May,
    /// Whenever either holds an object, the other holds the same.
    Must,
}

/// Answers for one function.
pub struct Aliases {
    function: FunctionId,
    /// The last step that defines each variable.
    definitions: FxHashMap<Variable, usize>,
    /// The globals and captured variables that it reads.
    outer: BTreeMap<Var, Mentions>,
}

/// The steps between which a function has a use for a variable.
struct Mentions {
    first: usize,
    last: usize,
}

impl Aliases {
    pub fn new(analysis: &Analysis, function: FunctionId) -> Self {
        let (survey, lowered) = (&analysis.survey, &analysis[function].lowered);
        let mut definitions = FxHashMap::default();
        for (index, step) in lowered.plan.steps.iter().enumerate() {
            definitions.extend(step.defines.iter().map(|variable| (variable, index)));
        }
        let mut outer = BTreeMap::<Var, Mentions>::new();
        for (&point, &step) in &lowered.steps {
            for var in outer_variables(survey, point) {
                let mentions = outer.entry(var).or_insert(Mentions { first: 0, last: step });
                mentions.last = mentions.last.max(step);
            }
        }
        // The top level has no use for a global before it defines it.
        for (&var, mentions) in outer.iter_mut().filter(|_| survey.code.entries.first() == Some(&function)) {
            let definitions = survey.writes(var).iter().filter_map(|point| lowered.steps.get(point));
            mentions.first = definitions.min().map_or(0, |step| step + 1);
        }
        Self { function, definitions, outer }
    }

    /// `None` if the instruction is not reached, or the function is summarised.
    pub fn before(&self, analysis: &Analysis, point: Point) -> Result<Option<Facts>, TooLarge> {
        let Some(mut heap) = analysis.heap_before(point) else { return Ok(None) };
        let survey = &analysis.survey;
        let holders = self.names(analysis, point).into_iter().map(|var| holder(survey, self.function, &mut heap, var));
        let holders = holders.collect::<Result<Vec<_>, _>>()?;
        let held = |slot: Slot| {
            let holders: Vec<_> = (0..holders.len()).filter(|&it| holders[it].value.nodes.contains(slot)).collect();
            let (origin, generation) = (heap[slot].origin.clone(), self.generation(analysis, &heap, slot));
            Held { origin, holders, generation }
        };
        let named = holders.iter().fold(Slots::NONE, |all, holder| all | holder.value.nodes);
        let objects = named.into_iter().map(held).collect();
        let mut pairs = Vec::new();
        for (first, one) in holders.iter().enumerate() {
            for (second, other) in holders.iter().enumerate().skip(first + 1) {
                pairs.extend(between(survey, &heap, one, other).map(|alias| (first, second, alias)));
            }
        }
        Ok(Some(Facts { holders, objects, pairs }))
    }

    fn names(&self, analysis: &Analysis, point: Point) -> Vec<Var> {
        let lowered = &analysis[self.function].lowered;
        let index = lowered.steps[&point];
        let step = &lowered.plan.steps[index];
        let is_wanted = |mentions: &Mentions| mentions.first <= index && (index <= mentions.last || step.is_in_loop);
        let outer = self.outer.iter().filter(|(_, mentions)| is_wanted(mentions)).map(|(&var, _)| var);
        // Where one name has several variables, the newest is the one that the source means.
        let mut locals: Vec<_> = step.live_after.iter().collect();
        locals.sort_by_key(|variable| self.definitions.get(variable));
        let vars = outer.chain(locals.into_iter().filter_map(Variable::var));
        let mut by_name = BTreeMap::new();
        by_name.extend(vars.filter_map(|var| Some((analysis.survey.name(var)?, var))));
        by_name.into_values().collect()
    }

    /// A node counts the younger objects of its own origin. Its site may have others, which came by other calls.
    fn generation(&self, analysis: &Analysis, heap: &Heap, slot: Slot) -> Count {
        let Origin::Made { birth, site } = heap[slot].origin else { return heap[slot].generation };
        if analysis.lost.contains(&site.at) {
            return Count::UNBOUNDED;
        }
        let lowered = &analysis[self.function].lowered;
        let own_step = lowered.steps[&birth];
        let may_be_younger = |origin: &Origin| match *origin {
            _ if *origin == heap[slot].origin => false,
            _ if lowered.plan.steps[own_step].is_in_loop => true,
            Origin::Made { birth: other, .. } if other == birth => site.part.0 != birth,
            Origin::Made { birth: other, .. } => lowered.steps[&other] > own_step,
            _ => true,
        };
        let of_others: Count = heap.origins_of(site.at).filter(|it| may_be_younger(it)).map(|it| heap.census(it)).sum();
        let generation = heap[slot].generation + of_others;
        if site.is_counted { generation.min(heap.population(site.at).others()) } else { generation }
    }
}

impl Analysis<'_> {
    pub fn heap_before(&self, point: Point) -> Option<Heap> {
        let function = &self[self.survey.code.instructions[point].function];
        function.solution.as_ref()?.memory.materialize(*function.lowered.steps.get(&point)?)
    }
}

fn outer_variables(survey: &Survey, point: Point) -> impl Iterator<Item = Var> {
    let outer = atoms_read(&survey.code.instructions[point]).filter(|atom| !matches!(atom, Atom::Local(_)));
    outer.filter_map(Atom::var).filter(|&var| survey.holds(var).objects && !survey.is_private(var))
}

fn holder(survey: &Survey, function: FunctionId, heap: &mut Heap, var: Var) -> Result<Holder, TooLarge> {
    let (info, own) = (survey.code.vars[var], Variable::of(var));
    let (mut value, outer) = match info.storage {
        _ if survey.is_private(var) => (heap.value(Some(own))?, None),
        Storage::Global => (heap.value(Some(Variable::WORLD))?, Some(Part::Global(var))),
        _ if info.owner == function => (heap.value(Some(own))?, None),
        _ => (Value::of(heap.context(Path::of(Root::Callee))?), Some(Part::Capture(var))),
    };
    let cell = survey.is_boxed(var).then_some(Part::Contents(var));
    for part in outer.into_iter().chain(cell) {
        for source in std::mem::take(&mut value).nodes {
            value = value.join(heap.follow(source, survey.field(part))?);
        }
    }
    Ok(Holder { var, value, is_indirect: outer.or(cell).is_some() || heap.is_loose(own) })
}

fn between(survey: &Survey, heap: &Heap, one: &Holder, other: &Holder) -> Option<Alias> {
    let (these, those) = (one.value.nodes, other.value.nodes);
    let is_sure = |holder: &Holder| !holder.is_indirect || (!holder.value.may_be_scalar && heap.is_one_object(these));
    if these == those && !these.is_empty() && is_sure(one) && is_sure(other) {
        return Some(Alias::Must);
    }
    let is_shared = |nodes: Slots| nodes.any(|slot| heap[slot].may_be_shared());
    let may_meet = !(these & those).is_empty() || (is_shared(these) && is_shared(those));
    (may_meet && machine_allows(survey, one.var, other.var)).then_some(Alias::May)
}

/// Whether the machine has found an abstract object that both variables may hold.
fn machine_allows(survey: &Survey, one: Var, other: Var) -> bool {
    let (one, other) = (survey.points_to(one), survey.points_to(other));
    let is_vague = !((one.kinds | other.kinds) - buffers(survey.code)).is_empty();
    let share_a_sort = one.kinds.intersects(other.kinds) || (one.has_constants && other.has_constants);
    is_vague || share_a_sort || one.objects.iter().any(|it| other.objects.binary_search(it).is_ok())
}
