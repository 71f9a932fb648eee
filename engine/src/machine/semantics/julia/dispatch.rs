//! From a call to the methods that each of its cases takes.

use smallvec::{SmallVec, smallvec};

use super::{Argument, Arguments};
use crate::domain::{Group, Value};
use crate::ir::{Atom, Body, Kinds, Match, Mismatch, Query, World};
use crate::machine::address::Place;
use crate::machine::fault::Reason;
use crate::machine::object::Object;
use crate::machine::semantics::{Memory, Step};
use crate::machine::state::KontId;
use crate::primitives::{self, Meaning};
use crate::types::TypeId;

#[derive(Clone, Copy)]
pub(super) struct Invocation<'a> {
    pub callee: Argument,
    /// A named tuple, or `nothing`.
    pub keywords: Option<Argument>,
    pub arguments: &'a [Argument],
    /// The last argument stands for one or more.
    pub repeats: bool,
}

impl<M: Memory> Step<'_, M> {
    pub(super) fn invoke(&mut self, call: Invocation) {
        if let Some(primitive) = call.callee.constant.and_then(|constant| self.code.primitive(Atom::Constant(constant)))
        {
            return self.julia_primitive(primitive, call.arguments, call.repeats);
        }
        let worlds = self.worlds();
        self.for_each_case(call, |step, case| worlds.iter().for_each(|&world| step.dispatch(case, call, world)));
    }

    pub(super) fn applicable(&mut self, call: Invocation) {
        let (worlds, mut answers) = (self.worlds(), Kinds::empty());
        self.for_each_case(call, |step, case| {
            for &world in &worlds {
                let resolution = step.code.dispatch(&query(case, world));
                let is_open = case.arguments.iter().chain([&case.callee]).any(|it| it.ty == TypeId::UNKNOWN);
                answers.set(Kinds::TRUE, answers.contains(Kinds::TRUE) || is_open || !resolution.matches.is_empty());
                answers.set(Kinds::FALSE, answers.contains(Kinds::FALSE) || resolution.failure.is_some());
            }
        });
        let answers = self.tables.values.of_kinds(answers);
        self.give_value(answers);
    }

    /// Hands on to a callee's activation which methods are defined.
    pub(in crate::machine::semantics) fn pass_world(&mut self, callee: KontId) {
        let to = self.tables.addresses.of(Place::World(callee));
        if let Some(world) = self.own_world() {
            let (_, world) = self.tables.object(Object::World(world));
            self.join(to, world);
        } else {
            let from = self.tables.addresses.of(Place::World(self.state.kont));
            self.copy(self.held_at(from), to);
        }
    }

    fn for_each_case(&mut self, call: Invocation, mut visit: impl FnMut(&mut Self, Invocation)) {
        let leading = call.keywords.into_iter().chain([call.callee]);
        let operands: Arguments = leading.chain(call.arguments.iter().copied()).collect();
        for case in self.cases(&operands, call.repeats) {
            let (keywords, positional) = case.split_at(usize::from(call.keywords.is_some()));
            let has_any = |given: &Argument| self.code.types.fields(given.ty).is_none_or(|fields| !fields.is_empty());
            let keywords = keywords.first().copied().filter(has_any);
            visit(self, Invocation { callee: positional[0], keywords, arguments: &positional[1..], ..call });
        }
    }

    fn dispatch(&mut self, case: Invocation, whole: Invocation, world: World) {
        let (code, query) = (self.code, query(case, world));
        let is_any = |step: &mut Self, it: &Argument| {
            it.ty == TypeId::UNKNOWN && {
                let value = step.value(it.operand);
                step.tables.is_any(value)
            }
        };
        if is_any(self, &case.callee) {
            return self.guess(case.arguments.iter().chain(&case.keywords).chain([&case.callee]));
        }
        let resolution = code.dispatch(&query);
        let has_any = case.arguments.iter().chain(&case.keywords).any(|it| is_any(self, it));
        // Base would go on to convert to every type that there is, and to construct each.
        let is_lost = resolution.matches.len() > 1
            && case
                .arguments
                .iter()
                .chain([&case.callee])
                .any(|it| code.types.instance(it.ty) == Some(TypeId::UNKNOWN));
        let is_guessed =
            (has_any || is_lost) && code.types.is_of_base(case.callee.ty) && !self.only_moves(&resolution.matches);
        if is_guessed {
            self.tables.typing.lost.extend(is_lost.then_some(self.id));
            self.guess(case.arguments.iter().chain(&case.keywords).chain([&case.callee]));
        } else if let Some(mismatch) = &resolution.failure {
            self.fail_dispatch(query, mismatch, whole);
        }
        for chosen in resolution.matches.iter().filter(|it| !is_guessed || !code.methods.all[it.method].in_library) {
            self.take_method(chosen, case);
        }
    }

    /// Whether the one method that a call takes is a builtin, which needs no more of an argument than to hold it.
    fn only_moves(&self, matches: &[Match]) -> bool {
        let is_builtin = |primitive| matches!(primitives::row(primitive).meaning, Meaning::Builtin(_));
        matches!(matches, [only] if only.is_sure
            && matches!(self.code.methods.all[only.method].body, Body::Primitive(primitive) if is_builtin(primitive)))
    }

    /// The argument to point at is the first that has more types than one.
    fn fail_dispatch(&mut self, query: Query, mismatch: &Mismatch, call: Invocation) {
        let mut operands = [&call.callee].into_iter().chain(call.arguments).copied();
        let varied = operands.find(|&argument| self.split_by_type(argument).len() > 1);
        let culprit = varied.or(call.arguments.first().copied()).unwrap_or(call.callee).operand;
        let query = self.tables.typing.mismatches.insert_full(query).0 as u32;
        self.fail(Reason::Mismatch { query, is_early: *mismatch == Mismatch::TooEarly, culprit });
    }

    fn worlds(&mut self) -> SmallVec<[World; 1]> {
        if let Some(world) = self.own_world() {
            return smallvec![world];
        }
        let address = self.tables.addresses.of(Place::World(self.state.kont));
        let held: Value = self.memory.read(self.tables, address);
        let world = |object| if let Object::World(world) = object { Some(world) } else { None };
        self.tables.objects_in(held, Group::Control).filter_map(world).collect()
    }

    /// The world, where it follows from the point alone.
    fn own_world(&self) -> Option<World> {
        let (methods, function) = (&self.code.methods, self.instruction.function);
        if !methods.has_worlds() || self.code.open_entry == Some(function) {
            return Some(methods.last_world());
        }
        self.code.entries.contains(&function).then(|| methods.world_at(self.state.point))
    }
}

fn query(case: Invocation, world: World) -> Query {
    let again = case.arguments.last().filter(|_| case.repeats);
    let types = [&case.callee].into_iter().chain(case.arguments).chain(again).map(|it| it.ty).collect();
    Query { types, repeats: case.repeats, keywords: case.keywords.map(|it| it.ty), world }
}
