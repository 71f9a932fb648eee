//! The fixpoint of one function.
//!
//! Steps run in reverse postorder. When the heap at the head of a loop grows, all from there on is forgotten and run
//! again, so what is recorded never rests on something stale.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::contraction::Caller;
use super::crowding::{Losses, OVERFULL};
use super::effects::Effects;
use super::forest::Memory;
use super::heap::{Heap, TooLarge};
use super::language::{Ending, Enter, Mask, Op, Opaque, Plan, Site, Step, Target, Variable};
use super::object::{Blur, Origin, Path, Value};
use super::sets::{Count, Slots, Variables};
use crate::ir::{FunctionId, Point};

/// A generation that keeps growing round a loop is given up past this.
const LOOP_PATIENCE: Count = Count::of(2);

/// A function may take this many steps, and this many more for each that it has.
const STEPS_ALLOWED: (usize, usize) = (2_000, 60);

/// The heaps with which a function may end.
#[derive(Clone, Default)]
pub struct Summary {
    pub returned: Option<Heap>,
    pub unwound: Option<Heap>,
}

/// What a function's analysis needs to know of the others.
pub trait Callees {
    /// `None` if the function is not followed.
    fn summary(&self, function: FunctionId) -> Option<&Summary>;

    fn effects(&self, function: FunctionId) -> Effects;

    fn is_in_library(&self, point: Point) -> bool;
}

pub struct Solution<M> {
    pub memory: M,
    pub summary: Summary,
    pub findings: Findings,
}

#[derive(Default)]
pub struct Findings {
    /// For each site, the most of its objects that one activation has made and still holds.
    pub peaks: BTreeMap<Point, Count>,
    /// For each of the function's own sites, the most objects that one run of it leaves.
    pub yields: BTreeMap<Point, Count>,
    pub losses: Losses,
    /// The sites whose objects come from code that is not followed.
    pub uncounted: FxHashSet<Point>,
    /// The functions that were entered without their summaries being used.
    pub unfollowed: FxHashSet<FunctionId>,
}

struct Solver<'a, M> {
    plan: &'a Plan,
    callees: &'a dyn Callees,
    solution: Solution<M>,
    /// The latest heap at the head of each loop, so that an inner loop need not start afresh.
    heads: BTreeMap<usize, Heap>,
    /// How many objects the running step has made at its own site.
    made: Count,
}

/// `None` where control does not get.
type Outcome = Result<Option<Heap>, TooLarge>;

/// `losses` are those of earlier rounds.
pub fn solve<M: Memory>(plan: &Plan, callees: &dyn Callees, losses: Losses) -> Result<Solution<M>, TooLarge> {
    if plan.is_too_large {
        return Err(TooLarge);
    }
    let findings = Findings { losses, ..Findings::default() };
    let solution = Solution { memory: M::default(), summary: Summary::default(), findings };
    let mut solver = Solver { plan, callees, solution, heads: BTreeMap::new(), made: Count::ZERO };
    solver.run()?;
    solver.solution.summary.returned = plan.exit.and_then(|exit| solver.solution.memory.materialize(exit));
    Ok(solver.solution)
}

impl Summary {
    pub fn heaps(&self) -> impl Iterator<Item = &Heap> {
        self.returned.iter().chain(&self.unwound)
    }

    /// The fields of its callers' objects that the function may write.
    pub fn writes(&self) -> Mask {
        let given = self.heaps().flat_map(Heap::objects).filter(|object| object.is_context());
        let written =
            given.flat_map(|object| object.links.iter().map(|it| it.field.mask()).chain([object.blur.fields]));
        written.fold(Mask::NONE, Mask::union)
    }

    fn makes_unbounded(&self) -> bool {
        self.returned.iter().flat_map(Heap::objects).any(|it| !it.is_context() && it.generation == Count::UNBOUNDED)
    }

    /// Returns whether it grew.
    pub fn widen(&mut self, other: &Self, losses: &mut Losses) -> Result<bool, TooLarge> {
        let returned = widen(&mut self.returned, other.returned.clone(), Count::ZERO, losses)?;
        Ok(widen(&mut self.unwound, other.unwound.clone(), Count::ZERO, losses)? || returned)
    }
}

fn widen(known: &mut Option<Heap>, more: Option<Heap>, patience: Count, losses: &mut Losses) -> Result<bool, TooLarge> {
    match (known, more) {
        (_, None) => Ok(false),
        (Some(known), Some(more)) => known.widen(more, patience, losses),
        (known, more) => {
            *known = more;
            Ok(true)
        }
    }
}

impl<M: Memory> Solver<'_, M> {
    fn run(&mut self) -> Result<(), TooLarge> {
        let (mut index, mut heap) = (0, Some(Heap::default()));
        for _ in 0..STEPS_ALLOWED.0 + STEPS_ALLOWED.1 * self.plan.steps.len() {
            let step = &self.plan.steps[index];
            heap = heap.map_or(Ok(None), |heap| self.finish(heap, &step.ops, step, &step.live_after))?;
            self.solution.memory.record(step.dominator, heap.as_mut());
            if let (Some(heap), Some(ops)) = (&heap, &step.unwinding) {
                let unwound = self.finish(heap.clone(), ops, step, &Variables::default())?;
                let Solution { summary, findings, .. } = &mut self.solution;
                widen(&mut summary.unwound, unwound, Count::UNBOUNDED, &mut findings.losses)?;
            }
            if let Some((head, grown)) = self.go_round(index, heap.as_ref())? {
                self.solution.memory.rewind(head);
                self.heads.insert(head, grown.without_lineage());
                (index, heap) = (head, Some(grown));
                continue;
            }
            index += 1;
            if index == self.plan.steps.len() {
                return Ok(());
            }
            heap = self.arrive(index, heap)?;
        }
        Err(TooLarge)
    }

    /// The heap before a step, given that after the step before it.
    fn arrive(&mut self, index: usize, mut latest: Option<Heap>) -> Outcome {
        let (step, memory) = (&self.plan.steps[index], &self.solution.memory);
        let mut after = |from: usize| if from + 1 == index { latest.take() } else { memory.materialize(from) };
        let mut merged: Option<Heap> = None;
        for mut heap in step.predecessors.iter().filter_map(|&from| after(from)) {
            memory.restrict(&mut heap, step.dominator);
            widen(&mut merged, Some(heap), Count::UNBOUNDED, &mut self.solution.findings.losses)?;
        }
        let earlier = self.heads.get(&index).filter(|_| merged.is_some()).cloned();
        widen(&mut merged, earlier, Count::UNBOUNDED, &mut self.solution.findings.losses)?;
        Ok(merged)
    }

    /// The head of the loop that a step closes, and its new heap, if that has grown.
    fn go_round(&mut self, index: usize, heap: Option<&Heap>) -> Result<Option<(usize, Heap)>, TooLarge> {
        let head = self.plan.steps[index].successors.iter().find(|&&next| next <= index);
        let (Some(&head), Some(heap)) = (head, heap) else { return Ok(None) };
        let (memory, step) = (&self.solution.memory, &self.plan.steps[head]);
        let (mut known, mut heap) = (memory.materialize(head), heap.clone());
        heap.keep(&step.live_after);
        known.iter_mut().chain([&mut heap]).for_each(|heap| memory.restrict(heap, step.dominator));
        let has_grown = widen(&mut known, Some(heap), LOOP_PATIENCE, &mut self.solution.findings.losses)?;
        Ok(known.filter(|_| has_grown).map(|grown| (head, grown)))
    }

    /// Runs the operations of a step, and leaves the heap tidy.
    fn finish(&mut self, heap: Heap, ops: &[Op], step: &Step, live: &Variables) -> Outcome {
        self.made = Count::ZERO;
        let Some(mut heap) = self.perform_all(heap, ops, step.point)? else { return Ok(None) };
        if heap.keep(live) || !ops.is_empty() {
            heap.tidy(&mut self.solution.findings.losses);
        }
        Ok(Some(heap))
    }

    fn perform_all(&mut self, mut heap: Heap, ops: &[Op], point: Point) -> Outcome {
        for op in ops {
            let Some(next) = self.perform(heap, op, point)? else { return Ok(None) };
            heap = next;
            if heap.slots().len() > OVERFULL {
                heap.tidy(&mut self.solution.findings.losses);
            }
        }
        Ok(Some(heap))
    }

    fn perform(&mut self, mut heap: Heap, op: &Op, birth: Point) -> Outcome {
        let all_of =
            |heap: &Heap, variables: &[Variable]| variables.iter().fold(Slots::NONE, |all, &it| all | heap.named(it));
        match *op {
            Op::Receive { to, root } => {
                let nodes = heap.context(Path::of(root))?;
                heap.bind_any(Target { is_object: true, ..Target::of(to) }, Value::of(nodes))?;
            }
            Op::Move(ref moves) => heap.assign(moves),
            Op::New { to, site, ref fields } => {
                heap.allocate(to, Origin::Made { birth, site }, fields)?;
                self.count(&heap, site, Count::ONE, birth);
            }
            Op::Many { to, site, count, ref contents } => {
                let made = heap.allocate_many(Origin::Made { birth, site }, count, all_of(&heap, contents))?;
                self.count(&heap, site, count, birth);
                heap.bind_any(to, Value::of(Slots::one(made)).join(Value::SCALAR))?;
            }
            Op::Load { to, from, field } => heap.load(to, from, field)?,
            Op::Store { into, field, value } => heap.store(into, field, value)?,
            Op::Transfer { into, from } => heap.transfer(into, from)?,
            Op::Escape(ref variables) => {
                let world = heap.value(Some(Variable::WORLD))?.nodes;
                heap.blur(world, Blur { fields: Mask::ESCAPED, nodes: all_of(&heap, variables) });
            }
            Op::Enter(ref call) => return self.enter(heap, call, birth),
            Op::Opaque(ref call) => self.opaque(&mut heap, call, birth)?,
            Op::Choice(ref choices) => return self.choose(&heap, choices, birth),
        }
        Ok(Some(heap))
    }

    fn choose(&mut self, heap: &Heap, choices: &[Vec<Op>], point: Point) -> Outcome {
        let (mut merged, before, mut most) = (None, self.made, self.made);
        for choice in choices {
            self.made = before;
            let mut outcome = self.perform_all(heap.clone(), choice, point)?;
            most = most.max(self.made);
            let losses = &mut self.solution.findings.losses;
            outcome.iter_mut().for_each(|heap| heap.tidy(losses));
            widen(&mut merged, outcome, Count::UNBOUNDED, losses)?;
        }
        self.made = most;
        Ok(merged)
    }

    fn enter(&mut self, mut heap: Heap, call: &Enter, birth: Point) -> Outcome {
        let callees = self.callees;
        let effects = callees.effects(call.function);
        if call.to.is_none() && effects.writes == Mask::NONE {
            return Ok(Some(heap));
        }
        // A summary covers all of a function's calls, so the machine may know more of this one.
        let is_useful = |summary: &&Summary| !(effects.leaves_one_object(call.to) && summary.makes_unbounded());
        let Some(summary) = callees.summary(call.function).filter(is_useful) else {
            let inputs = call.parameters.iter().chain([&call.callee]).flatten().copied().collect();
            self.opaque(
                &mut heap,
                &Opaque { to: call.to, inputs, enters: vec![call.function], ..Opaque::default() },
                birth,
            )?;
            return Ok(Some(heap));
        };
        let ended = if call.ending == Ending::Returns { &summary.returned } else { &summary.unwound };
        let Some(ended) = ended else { return Ok(None) };
        let is_charged_here = |site: Site| callees.is_in_library(site.at) && !callees.is_in_library(birth);
        let site_of = |site| if is_charged_here(site) { Site { at: birth, ..site } } else { site };
        for (origin, count) in heap.apply(ended, &Caller { call, birth, site_of: &site_of })? {
            match origin.site() {
                Some(site) => self.count(&heap, site, count, birth),
                None if effects.allocates => self.give_up_counting(birth),
                None => {}
            }
        }
        Ok(Some(heap))
    }

    fn opaque(&mut self, heap: &mut Heap, call: &Opaque, birth: Point) -> Result<(), TooLarge> {
        let entered = call.enters.iter().map(|&function| self.callees.effects(function));
        let effects = entered.fold(Effects::of_opaque(call), Effects::union);
        if call.to.is_none() && effects.writes == Mask::NONE {
            // A list of further arguments lives for as long as the callee runs.
            if call.is_site {
                self.give_up_counting(birth);
            }
            return Ok(());
        }
        self.solution.findings.unfollowed.extend(&call.enters);
        if effects.leaves_one_object(call.to) {
            let site = Site { at: birth, part: (birth, 0), is_counted: true };
            heap.apply_flat(call, effects, Origin::Made { birth, site })?;
            self.count(heap, site, Count::ONE, birth);
            return Ok(());
        }
        if effects.allocates {
            self.give_up_counting(birth);
        }
        heap.apply_opaque(call, effects, birth)
    }

    /// Notes that objects of a site have just come into the heap.
    fn count(&mut self, heap: &Heap, site: Site, count: Count, birth: Point) {
        if !site.is_counted || self.callees.is_in_library(site.at) {
            return;
        }
        let raise = |most: &mut Count, count| *most = (*most).max(count);
        raise(self.solution.findings.peaks.entry(site.at).or_default(), heap.population(site.at));
        if site.at == birth {
            self.made = self.made + count;
            raise(self.solution.findings.yields.entry(birth).or_default(), self.made);
        }
    }

    fn give_up_counting(&mut self, site: Point) {
        if !self.callees.is_in_library(site) {
            self.solution.findings.yields.insert(site, Count::UNBOUNDED);
            self.solution.findings.uncounted.insert(site);
        }
    }
}
