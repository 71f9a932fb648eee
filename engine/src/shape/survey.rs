//! What the finished machine says about variables, results and allocations, before any function is looked into.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::followed::{COMPOUND, Followed, Holds, buffers, is_changeable};
use super::parts::{Families, Family, Parts};
use crate::domain::{Group, ObjectId, Value};
use crate::flow::calls::Calls;
use crate::flow::operation::Operation;
use crate::ir::{
    Atom, Code, Constant, ConstantId, FunctionId, Instruction, Kinds, Literal, MethodId, Op, Point, Storage, Var,
};
use crate::machine::Machine;
use crate::machine::address::Place;
use crate::machine::object::{Object, Shape};

pub struct Survey<'a> {
    pub machine: &'a Machine,
    pub code: &'a Code,
    pub calls: Calls<'a>,
    pub parts: RefCell<Parts>,
    followed: Followed<'a>,
    vars: SecondaryMap<Var, VarFacts>,
    results: SecondaryMap<FunctionId, Holds>,
    /// The followed data that each instruction makes.
    made: FxHashMap<Point, Vec<Object>>,
    /// The functions under which a continuation may be captured that leads back to their callers.
    captures: SecondaryMap<FunctionId, bool>,
    runs_unknown_code: bool,
    private_globals: Vec<Var>,
}

/// The most globals that are private.
const MOST_PRIVATE: usize = 16;

/// What the machine has found a variable to hold.
#[derive(Clone)]
pub struct PointsTo {
    /// Those that are followed, sorted.
    pub objects: Vec<ObjectId>,
    /// The kinds of which it may hold any object.
    pub kinds: Kinds,
    /// Some of the objects are quoted data, of which the machine has a copy for each mention.
    pub has_constants: bool,
}

#[derive(Clone, Default)]
struct VarFacts {
    values: Vec<Value>,
    holds: Holds,
    points_to: OnceCell<PointsTo>,
    is_captured: bool,
    is_declared: bool,
    writes: Vec<Point>,
}

/// All that an instruction reads, other than what a closure captures.
pub fn atoms_read(instruction: &Instruction) -> impl Iterator<Item = Atom> {
    let on_jump = instruction.op.target().into_iter().flat_map(|target| &target.narrowings);
    let narrowed = on_jump.chain(&instruction.narrowings).map(|narrowing| narrowing.source);
    let checked = if let Op::Check { source, .. } = instruction.op { Some(source) } else { None };
    instruction.op.operands().map(|operand| operand.atom).chain(narrowed).chain(checked)
}

impl<'a> Survey<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let (code, calls) = (&**machine.program().code(), Calls::new(machine));
        let mut survey = Self {
            machine,
            code,
            runs_unknown_code: code.unknown_code.is_some_and(|function| !calls.callers(function).is_empty()),
            calls,
            parts: RefCell::default(),
            followed: Followed::of(machine),
            vars: SecondaryMap::with_capacity(code.vars.len()),
            results: SecondaryMap::new(),
            made: FxHashMap::default(),
            captures: SecondaryMap::new(),
            private_globals: Vec::new(),
        };
        survey.read_store();
        survey.read_objects();
        survey.read_code();
        survey.find_private_globals();
        if code.features.continuations {
            survey.find_captures();
        }
        survey
    }

    pub fn holds(&self, var: Var) -> Holds {
        self.vars[var].holds
    }

    /// The name of a variable that the user has bound.
    pub fn name(&self, var: Var) -> Option<&'a str> {
        let is_reported = self.code.vars[var].binder.is_some_and(|binder| self.code.binders[binder].reported);
        self.code.var_name(var).filter(|_| is_reported)
    }

    /// The instructions that write to a cell or a global.
    pub fn writes(&self, var: Var) -> &[Point] {
        &self.vars[var].writes
    }

    pub fn result_of(&self, function: FunctionId) -> Holds {
        self.results[function]
    }

    /// Whether a variable's cell must be followed as an object, because more than its own activation can reach it.
    pub fn is_boxed(&self, var: Var) -> bool {
        let is_shared = self.vars[var].is_captured || self.code.features.continuations;
        self.code.vars[var].storage == Storage::Cell && is_shared
    }

    /// Whether a variable always holds the very closure of `function` that has captured it.
    pub fn is_own_name(&self, var: Var, function: FunctionId) -> bool {
        let [write] = self.vars[var].writes[..] else { return false };
        let makes_it =
            matches!(self.code.instructions[write].op, Op::Closure { function: made, .. } if made == function);
        self.vars[var].is_declared && makes_it && !self.code.features.continuations
    }

    pub fn is_set_by_top_level_alone(&self, var: Var) -> bool {
        let is_top_level = |&point: &Point| self.code.entries.contains(&self.code.instructions[point].function);
        !self.runs_unknown_code && !self.code.features.continuations && self.vars[var].writes.iter().all(is_top_level)
    }

    /// Whether a global is followed as a variable of the top level, because that reassigns it and nothing else uses it.
    pub fn is_private(&self, var: Var) -> bool {
        self.private_globals.contains(&var)
    }

    pub fn private_globals(&self, function: FunctionId) -> impl Iterator<Item = Var> {
        self.private_globals.iter().copied().filter(move |_| self.code.entries.first() == Some(&function))
    }

    pub fn may_capture(&self, function: FunctionId) -> bool {
        self.captures[function]
    }

    pub fn is_object(&self, constant: ConstantId) -> bool {
        match &self.code.constants[constant] {
            Constant::Pair(..) | Constant::Vector(_) | Constant::Bytevector(_) => true,
            Constant::Literal(Literal::String(_)) => !self.code.features.julia,
            _ => false,
        }
    }

    pub fn points_to(&self, var: Var) -> &PointsTo {
        self.vars[var].points_to.get_or_init(|| {
            let (values, mut objects, mut kinds) = (&self.machine.tables.values, Vec::new(), Kinds::empty());
            for &value in &self.vars[var].values {
                objects.extend(Group::ALL.into_iter().flat_map(|group| values.objects(value, group)));
                kinds |= values.kinds(value) & buffers(self.code);
                kinds |= values.vague(value) & (COMPOUND | Kinds::PROCEDURE | Kinds::ANY);
            }
            objects.retain(|&object| self.followed.contains(object));
            let is_quoted = |&id: &ObjectId| {
                let object = self.machine.tables.objects.get(id);
                matches!(object, Object::Data { site, .. } if object.is_quoted_at(site))
            };
            objects.sort_unstable();
            objects.dedup();
            PointsTo { has_constants: objects.iter().any(is_quoted), objects, kinds }
        })
    }

    /// The families of the Julia objects that an atom may hold, and that have a field at this place.
    pub fn families_with(&self, atom: Atom, place: u32) -> Families {
        let objects = atom.var().into_iter().flat_map(|var| &self.points_to(var).objects);
        let objects = objects.map(|&object| self.machine.tables.objects.get(object));
        let has_it = |object: &Object| matches!(object.shape(), Some(Shape::Instance { fields, .. }) if place < fields);
        objects.filter(has_it).map(|object| self.family(object)).collect()
    }

    /// The families of the followed Julia objects that an instruction makes.
    pub fn families_made_at(&self, point: Point) -> Families {
        self.made.get(&point).into_iter().flatten().map(|&object| self.family(object)).collect()
    }

    /// Whether an instruction itself makes data that a program can change.
    pub fn allocates_at(&self, point: Point) -> bool {
        self.made.get(&point).into_iter().flatten().any(|&object| is_changeable(object, self.code))
    }

    /// The methods that a Julia call may take.
    pub fn methods_at(&self, point: Point) -> BTreeSet<MethodId> {
        let dispatched = &self.machine.tables.typing.dispatched;
        self.calls.states_at(point).iter().flat_map(|&state| &dispatched[state]).copied().collect()
    }

    fn family(&self, object: Object) -> Family {
        Family(self.code.types.head(object.julia_type(self.code)))
    }

    fn read_store(&mut self) {
        let (machine, mut known) = (self.machine, FxHashMap::default());
        for (var, value) in machine.var_values() {
            let holds = *known.entry(value).or_insert_with(|| self.followed.classify(value));
            let facts = &mut self.vars[var];
            facts.holds = facts.holds.join(holds);
            if holds.objects && facts.values.last() != Some(&value) {
                facts.values.push(value);
            }
        }
        for (address, place) in machine.tables.addresses.all() {
            if let Place::Result(kont, _) = place {
                let (function, value) = (machine.tables.states.function(kont), machine.store.get(address));
                let holds = *known.entry(value).or_insert_with(|| self.followed.classify(value));
                self.results[function] = self.results[function].join(holds);
            }
        }
    }

    fn read_objects(&mut self) {
        for (id, object) in self.machine.tables.objects.all() {
            if let Object::Data { site, .. } = object
                && self.followed.contains(id)
                && !object.is_quoted_at(site)
            {
                self.made.entry(site).or_default().push(object);
            }
        }
    }

    fn read_code(&mut self) {
        for &var in self.code.functions.values().flat_map(|function| &function.captures) {
            self.vars[var].is_captured = true;
        }
        for (point, instruction) in &self.code.instructions {
            if let Op::Declare { cells } = &instruction.op {
                cells.iter().for_each(|&cell| self.vars[cell].is_declared = true);
            }
            if let Some(var) = instruction.op.result().filter(|&var| self.code.vars[var].storage != Storage::Plain) {
                self.vars[var].writes.push(point);
            }
        }
    }

    fn find_private_globals(&mut self) {
        let (code, top_level) = (self.code, self.code.entries.first());
        let is_candidate = |&var: &Var| {
            let is_reassigned = code.vars[var].storage == Storage::Global && self.vars[var].writes.len() > 1;
            is_reassigned && self.holds(var).objects && self.is_set_by_top_level_alone(var)
        };
        let mut private: BTreeSet<_> = code.vars.keys().filter(is_candidate).collect();
        for instruction in code.instructions.values().filter(|it| Some(&it.function) != top_level) {
            for var in atoms_read(instruction).filter_map(Atom::var).chain(instruction.op.result()) {
                private.remove(&var);
            }
        }
        self.private_globals = private.into_iter().take(MOST_PRIVATE).collect();
    }

    /// A continuation that is captured under a call which never returns cannot lead back to the caller.
    fn find_captures(&mut self) {
        let captures_here = |&point: &Point| self.calls.operations(point).contains(&Operation::Capture);
        let mut pending: Vec<_> = self.code.instructions.keys().filter(captures_here).collect();
        while let Some(point) = pending.pop() {
            let function = self.code.instructions[point].function;
            if !std::mem::replace(&mut self.captures[function], true) {
                let returns_to = |&&caller: &&Point| self.calls.returning(caller).any(|callee| callee == function);
                pending.extend(self.calls.callers(function).iter().filter(returns_to));
            }
        }
    }
}
