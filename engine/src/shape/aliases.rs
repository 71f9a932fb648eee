//! What the source's names hold at one step, and which of them may or must be one object.
//!
//! A variable in the frame names nodes. One in a cell, or a global, is read through its field when asked for.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::followed::buffers;
use super::forest::Memory;
use super::heap::{Heap, TooLarge};
use super::language::{Field, Variable};
use super::object::Value;
use super::parts::Part;
use super::sets::Slots;
use crate::domain::ObjectId;
use crate::ir::{Atom, FunctionId, Kinds, Op, Point, Storage, Var};

/// The heap just before an instruction, with the names that are live there.
pub struct Snapshot<'a> {
    pub heap: Heap,
    /// In the order of their names, each name once.
    pub holders: Vec<Holder<'a>>,
}

pub struct Holder<'a> {
    pub name: &'a str,
    pub var: Var,
    pub value: Value,
    /// It is read through a field, so a node that it may point to does not say whether it does.
    pub is_indirect: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alias {
    Never,
    May,
    /// Whenever either holds an object, the other holds the same.
    Must,
}

type PointsTo = Rc<(Vec<ObjectId>, Kinds)>;

/// Answers for one function.
pub struct Aliases<'a> {
    analysis: &'a Analysis<'a>,
    function: FunctionId,
    /// The last step that defines each variable.
    definitions: FxHashMap<Variable, usize>,
    globals: BTreeMap<Var, Mentions>,
    points_to: RefCell<FxHashMap<Var, PointsTo>>,
}

/// The steps between which a function has a use for a global.
struct Mentions {
    first: usize,
    last: usize,
}

impl<'a> Aliases<'a> {
    pub fn new(analysis: &'a Analysis<'a>, function: FunctionId) -> Self {
        let (survey, lowered) = (&analysis.survey, &analysis[function].lowered);
        let steps = lowered.plan.steps.iter().enumerate();
        let definitions =
            steps.flat_map(|(index, step)| step.defines.iter().map(move |variable| (variable, index))).collect();
        let mut globals = BTreeMap::<Var, Mentions>::new();
        let is_shown = |var: &Var| survey.code.vars[*var].storage == Storage::Global && survey.holds(*var).objects;
        for (&point, &step) in &lowered.steps {
            let instruction = &survey.code.instructions[point];
            let targets = instruction.op.target().into_iter().flat_map(|target| &target.narrowings);
            let narrowed = targets.chain(&instruction.narrowings).map(|narrowing| narrowing.source);
            let checked = if let Op::Check { source, .. } = instruction.op { Some(source) } else { None };
            let read = instruction.op.operands().map(|operand| operand.atom).chain(narrowed).chain(checked);
            for var in read.filter_map(Atom::var).filter(is_shown) {
                let mentions = globals.entry(var).or_insert(Mentions { first: 0, last: step });
                mentions.last = mentions.last.max(step);
            }
        }
        // The top level has no use for a global before it defines it.
        for (&var, mentions) in globals.iter_mut().filter(|_| survey.code.entries.first() == Some(&function)) {
            mentions.first =
                survey.writes(var).iter().filter_map(|point| lowered.steps.get(point)).min().map_or(0, |step| step + 1);
        }
        Self { analysis, function, definitions, globals, points_to: RefCell::default() }
    }

    /// `None` if the instruction is not reached, or the function has passed a limit.
    pub fn before(&self, point: Point) -> Option<Snapshot<'a>> {
        let (survey, function) = (&self.analysis.survey, &self.analysis[self.function]);
        let index = *function.lowered.steps.get(&point)?;
        let (step, mut heap) =
            (&function.lowered.plan.steps[index], function.solution.as_ref()?.memory.materialize(index)?);
        let is_wanted = |mentions: &Mentions| step.is_in_loop || (mentions.first..=mentions.last).contains(&index);
        let globals = self.globals.iter().filter(|(_, mentions)| is_wanted(mentions)).map(|(&var, _)| var);
        // Where one name has several variables, the newest is the one that the source means.
        let mut locals: Vec<_> = step.live_after.iter().collect();
        locals.sort_by_key(|variable| self.definitions.get(variable));
        let mut by_name = BTreeMap::new();
        by_name.extend(
            globals
                .chain(locals.into_iter().filter_map(Variable::var))
                .filter_map(|var| Some((survey.name(var)?, var))),
        );
        let holders = by_name.into_iter().filter_map(|(name, var)| self.holder(&mut heap, name, var).ok()).collect();
        Some(Snapshot { heap, holders })
    }

    pub fn between(&self, heap: &Heap, one: &Holder, other: &Holder) -> Alias {
        let (these, those) = (one.value.nodes, other.value.nodes);
        let is_sure =
            |holder: &Holder| !holder.is_indirect || (heap.is_one_object(these) && !holder.value.may_be_scalar);
        if these == those && !these.is_empty() && is_sure(one) && is_sure(other) {
            return Alias::Must;
        }
        let is_shared = |nodes: Slots| nodes.any(|slot| heap[slot].may_be_shared());
        let may_meet = !(these & those).is_empty() || (is_shared(these) && is_shared(those));
        if may_meet && self.machine_allows(one.var, other.var) { Alias::May } else { Alias::Never }
    }

    fn holder(&self, heap: &mut Heap, name: &'a str, var: Var) -> Result<Holder<'a>, TooLarge> {
        let survey = &self.analysis.survey;
        let through = |heap: &mut Heap, home: Variable, field: Field| {
            let cells = heap.value(Some(home))?.nodes.into_iter();
            let value = cells
                .map(|cell| heap.follow(cell, field))
                .try_fold(Value::default(), |all, one| one.map(|one| all.join(one)))?;
            let may_be_scalar = value.may_be_scalar && survey.holds(var).scalars;
            Ok(Holder { name, var, value: Value { may_be_scalar, ..value }, is_indirect: true })
        };
        if survey.code.vars[var].storage == Storage::Global {
            through(heap, Variable::WORLD, survey.field(Part::Global(var)))
        } else if survey.is_boxed(var) {
            through(heap, Variable::of(var), survey.field(Part::Contents(var)))
        } else {
            Ok(Holder { name, var, value: heap.value(Some(Variable::of(var)))?, is_indirect: false })
        }
    }

    /// Whether the machine has found an abstract object that both variables may hold.
    fn machine_allows(&self, one: Var, other: Var) -> bool {
        let points_to = |var| {
            self.points_to.borrow_mut().entry(var).or_insert_with(|| self.analysis.survey.points_to(var).into()).clone()
        };
        let (one, other) = (points_to(one), points_to(other));
        let is_vague = |kinds: Kinds| !(kinds - buffers(self.analysis.survey.code)).is_empty();
        let share_a_kind = one.1.intersects(other.1) || is_vague(one.1) || is_vague(other.1);
        share_a_kind || one.0.iter().any(|object| other.0.binary_search(object).is_ok())
    }
}
