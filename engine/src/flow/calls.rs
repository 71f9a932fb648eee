//! What each reached call may do, in terms that belong to no language.
//!
//! It is read off a finished machine, and joined over all contexts.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use bitflags::bitflags;
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::operation::{self, Operation};
use crate::domain::Group;
use crate::ir::{Body, Code, FunctionId, Op, Point};
use crate::machine::object::Object;
use crate::machine::{Machine, StateId};

/// All that one instruction may do. Each run of it does one of these things.
#[derive(Default)]
pub struct Call {
    pub enters: SmallVec<[Callee; 2]>,
    /// What it does on the spot, without entering a function.
    pub operations: SmallVec<[Operation; 1]>,
    /// What may happen at it or anywhere under it.
    pub effects: Effects,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Callee {
    pub function: FunctionId,
    pub passing: Passing,
}

/// How a function that is entered gets its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// The call's arguments are the parameters of this clause, counted from 0, with any further ones gathered last.
    /// In Julia the clause may have more parameters after those.
    Direct(usize),
    /// In some other way: spread from a list, or made up by unknown code.
    Indirect,
    /// It is a handler that a failure here calls, and it never returns here.
    Failure,
}

bitflags! {
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Effects: u8 {
        /// Something fails or is raised, whether or not it is then caught.
        const RAISES = 1;
        /// A continuation is captured, so the call may return again, or after any other code has run.
        const CAPTURES = 1 << 1;
        /// A continuation is called.
        const RESUMES = 1 << 2;
        /// Code runs that the analysis cannot see.
        const UNKNOWN = 1 << 3;
    }
}

/// The machine's states and call graph, by instruction.
pub struct Calls<'a> {
    pub machine: &'a Machine,
    /// Each point's place in `reached`. Most of what is lowered of Base is never reached, and shares the first entry.
    places: SecondaryMap<Point, u32>,
    reached: Vec<Reached>,
    callers: SecondaryMap<FunctionId, Vec<Point>>,
    effects: OnceCell<SecondaryMap<FunctionId, Effects>>,
}

#[derive(Default)]
struct Reached {
    states: SmallVec<[StateId; 2]>,
    /// The functions that the instruction enters, and whether they may return to it.
    entered: SmallVec<[(FunctionId, bool); 1]>,
    fails: bool,
    operations: OnceCell<SmallVec<[Operation; 1]>>,
}

impl<'a> Calls<'a> {
    /// It takes time in proportion to the states and the edges of the call graph.
    pub fn new(machine: &'a Machine) -> Self {
        let (tables, states) = (&machine.tables, &machine.tables.states);
        let mut calls = Self {
            machine,
            places: SecondaryMap::with_capacity(tables.code.instructions.len()),
            reached: vec![Reached::default()],
            callers: SecondaryMap::new(),
            effects: OnceCell::new(),
        };
        for (id, state) in &states.all {
            calls.entry(state.point).states.push(id);
        }
        let mut edges = Vec::new();
        for kont in states.konts() {
            for frame in tables.objects_in(machine.store.get(states.frames(kont)), Group::Control) {
                if let Object::Frame { state, resumes } = frame {
                    edges.push((states.function(kont), states.all[state].point, resumes));
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        for (function, point, resumes) in edges {
            calls.entry(point).entered.push((function, resumes));
            calls.callers[function].push(point);
        }
        for (fault, _) in tables.faults.all() {
            calls.entry(states.all[fault.state].point).fails = true;
        }
        calls
    }

    pub fn code(&self) -> &'a Code {
        &self.machine.tables.code
    }

    pub fn states_at(&self, point: Point) -> &[StateId] {
        &self.get(point).states
    }

    /// The instructions that are reached, in order.
    pub fn points(&self) -> Vec<Point> {
        let states = &self.machine.tables.states.all;
        let mut points: Vec<_> = self.reached[1..].iter().map(|reached| states[reached.states[0]].point).collect();
        points.sort_unstable();
        points
    }

    /// The instructions that enter a function.
    pub fn callers(&self, function: FunctionId) -> &[Point] {
        &self.callers[function]
    }

    /// What an instruction may do. One that is no call can still fail.
    pub fn at(&self, point: Point) -> Call {
        let operations = self.operations(point);
        let is_indirect = operations.iter().any(Operation::passes_control);
        let mut call = Call { effects: self.own_effects(point, &operations), operations, ..Call::default() };
        for &(function, resumes) in &self.get(point).entered {
            let clauses = self.clauses_entered(point, function);
            if !resumes {
                call.enters.push(Callee { function, passing: Passing::Failure });
            } else if is_indirect || clauses.is_empty() {
                call.enters.push(Callee { function, passing: Passing::Indirect });
            } else {
                call.enters
                    .extend(clauses.into_iter().map(|clause| Callee { function, passing: Passing::Direct(clause) }));
            }
            call.effects |= self.effects(function);
        }
        call
    }

    /// What an instruction does on the spot.
    pub fn operations(&self, point: Point) -> SmallVec<[Operation; 1]> {
        let perform = || {
            let mut operations = SmallVec::new();
            for &state in self.states_at(point) {
                operation::perform(self.machine, state, &mut |operation| {
                    if !operations.contains(&operation) {
                        operations.push(operation);
                    }
                });
            }
            operations
        };
        self.get(point).operations.get_or_init(perform).clone()
    }

    /// What an instruction does on the spot, if it is sure to do just that or to fail.
    pub fn sole_operation(&self, point: Point) -> Option<Operation> {
        let mut operations = self.operations(point);
        if matches!(operations[..], [Operation::Store { .. }, Operation::Copy(_)]) && self.is_one_method(point) {
            operations.pop();
        }
        let only_fails_into_others = self.get(point).entered.iter().all(|(_, resumes)| !resumes);
        operations.pop().filter(|_| operations.is_empty() && only_fails_into_others)
    }

    /// The functions after which control may come back to an instruction, with a result or with an exception.
    pub fn returning(&self, point: Point) -> impl Iterator<Item = FunctionId> {
        let progress = &self.machine.tables.states.progress;
        let comes_back =
            self.code().features.julia || self.get(point).states.iter().any(|&state| progress[state].returned);
        self.get(point).entered.iter().filter(move |(_, resumes)| *resumes && comes_back).map(|(function, _)| *function)
    }

    /// What may happen in a function or anywhere under it.
    pub fn effects(&self, function: FunctionId) -> Effects {
        self.effects.get_or_init(|| self.gather_effects())[function]
    }

    fn get(&self, point: Point) -> &Reached {
        &self.reached[self.places[point] as usize]
    }

    fn entry(&mut self, point: Point) -> &mut Reached {
        if self.places[point] == 0 {
            self.places[point] = self.reached.len() as u32;
            self.reached.push(Reached::default());
        }
        &mut self.reached[self.places[point] as usize]
    }

    fn clauses_entered(&self, point: Point, wanted: FunctionId) -> BTreeSet<usize> {
        let code = self.code();
        let Op::Call { arguments, .. } = &code.instructions[point].op else { return BTreeSet::new() };
        if !code.features.julia {
            let first = code.functions[wanted].clauses.iter().position(|clause| clause.accepts(arguments.len()));
            return first.into_iter().collect();
        }
        let taken = self.get(point).states.iter().flat_map(|&state| &self.machine.tables.typing.dispatched[state]);
        let clause = |&method| match code.methods.all[method].body {
            Body::Clause { function, clause, .. } if function == wanted => Some(clause),
            _ => None,
        };
        taken.filter_map(clause).collect()
    }

    fn is_one_method(&self, point: Point) -> bool {
        let mut taken = self.get(point).states.iter().flat_map(|&state| &self.machine.tables.typing.dispatched[state]);
        let first = taken.next();
        self.code().features.julia && taken.all(|method| Some(method) == first)
    }

    fn own_effects(&self, point: Point, operations: &[Operation]) -> Effects {
        let effects = operations.iter().map(|operation| match operation {
            Operation::Raise => Effects::RAISES,
            Operation::Capture => Effects::CAPTURES,
            Operation::Resume => Effects::RESUMES,
            Operation::Unknown => Effects::UNKNOWN | Effects::RAISES | Effects::RESUMES,
            _ => Effects::empty(),
        });
        effects.chain(self.get(point).fails.then_some(Effects::RAISES)).collect()
    }

    fn gather_effects(&self) -> SecondaryMap<FunctionId, Effects> {
        let function_of = |point: Point| self.code().instructions[point].function;
        let own = |point| (function_of(point), self.own_effects(point, &self.operations(point)));
        let mut pending: Vec<_> = self.points().into_iter().map(own).collect();
        let mut effects = SecondaryMap::<FunctionId, Effects>::new();
        while let Some((function, more)) = pending.pop() {
            if !effects[function].contains(more) {
                effects[function] |= more;
                pending.extend(self.callers[function].iter().map(|&caller| (function_of(caller), more)));
            }
        }
        effects
    }
}
