//! Where each variable is bound, written and captured, and from where it can be seen.
//!
//! A variable's *home* is the name in the IR that binds it, as opposed to its narrower views. One that a macro has
//! copied has several, and nothing is proved about it.

use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::activations::Activations;
use crate::ir::{Atom, BinderId, Code, FunctionId, Op, Point, Storage, Var};
use crate::source::Span;

pub struct Variables<'m> {
    code: &'m Code,
    homes: SecondaryMap<BinderId, Vec<Var>>,
    /// The first point at which each local has its binding.
    bound: SecondaryMap<Var, Option<Point>>,
    /// The cells and globals that are written once for each binding, by their definition.
    settled: EntitySet<Var>,
    /// The instruction that makes each function's closures.
    makers: SecondaryMap<FunctionId, Option<Point>>,
    capturers: SecondaryMap<BinderId, Vec<FunctionId>>,
    owned: SecondaryMap<FunctionId, Vec<Var>>,
    /// The mentions in the source, in its order.
    uses: Vec<(Span, BinderId)>,
}

impl<'m> Variables<'m> {
    pub fn of(code: &'m Code, activations: &Activations) -> Self {
        let (homes, bound, settled, makers, capturers, owned) = Default::default();
        let mut uses: Vec<_> = code.uses.iter().map(|&(binder, span)| (span, binder)).collect();
        uses.sort_unstable();
        let mut this = Self { code, homes, bound, settled, makers, capturers, owned, uses };
        for (var, info) in code.vars.iter().filter(|(_, info)| !info.narrowed) {
            if let Some(binder) = info.binder {
                this.homes[binder].push(var);
                this.owned[info.owner].extend((info.storage != Storage::Global).then_some(var));
            }
        }
        for (id, function) in &code.functions {
            let captured = function.captures.iter().filter_map(|&var| code.vars[var].binder);
            captured.for_each(|binder| this.capturers[binder].push(id));
        }
        for block in code.blocks.values() {
            block.parameters.iter().for_each(|&parameter| this.bound[parameter] = Some(block.start));
        }
        this.scan_instructions(activations);
        this
    }

    pub fn home(&self, binder: BinderId) -> Option<Var> {
        if let [home] = self.homes[binder][..] { Some(home) } else { None }
    }

    /// The home of a variable or of a view, if the user's source binds it.
    pub fn users_home(&self, var: Var) -> Option<Var> {
        self.home(self.code.vars[var].binder.filter(|&binder| self.code.binders[binder].reported)?)
    }

    pub fn bound_at(&self, home: Var) -> Option<Point> {
        self.bound[home]
    }

    /// Whether a binding keeps the first value that it is given.
    pub fn is_settled(&self, home: Var) -> bool {
        self.code.vars[home].storage == Storage::Plain || self.settled.contains(home)
    }

    /// The variable that a function's closures are put in as they are made.
    pub fn defined_as(&self, function: FunctionId) -> Option<Var> {
        self.code.instructions[self.makers[function]?].op.result()
    }

    pub fn users_locals(&self) -> impl Iterator<Item = Var> {
        self.owned.values().flatten().copied().filter(|&var| self.users_home(var).is_some())
    }

    /// Those of procedures and of loops.
    pub fn users_parameters(&self) -> impl Iterator<Item = Var> {
        let clauses = self.code.user_functions().flat_map(|function| &self.code.functions[function].clauses);
        let loops = self.code.blocks.values().filter(|block| block.loop_form.is_some());
        let blocks = clauses.map(|clause| &self.code.blocks[clause.block]).chain(loops);
        let parameters = blocks.flat_map(|block| &block.parameters).filter(|&&var| !self.code.vars[var].narrowed);
        parameters.copied().filter(|&var| self.users_home(var).is_some())
    }

    pub fn uses_within(&self, form: Span) -> &[(Span, BinderId)] {
        let index = |offset| self.uses.partition_point(|(span, _)| span.start < offset);
        &self.uses[index(form.start)..index(form.end)]
    }

    /// The local variables that a function mentions and does not bind. `None` if one of them has no name.
    pub fn free_in(&self, function: FunctionId) -> Option<BTreeSet<BinderId>> {
        let (code, function) = (self.code, &self.code.functions[function]);
        let mentioned = self.uses_within(function.span).iter().map(|&(_, binder)| binder);
        let outer = mentioned.filter(|&binder| !function.span.contains(code.binders[binder].span));
        let captured = function.captures.iter().map(|&var| code.vars[var].binder);
        let mut free = captured.chain(outer.map(Some)).collect::<Option<BTreeSet<_>>>()?;
        free.retain(|&binder| code.binders[binder].scope.is_some());
        Some(free)
    }

    /// Whether a local is in scope at a point, and was bound before the closures around that point were made.
    pub fn is_visible(&self, home: Var, point: Point) -> bool {
        let info = self.code.vars[home];
        let scope = info.binder.and_then(|binder| self.code.binders[binder].scope);
        let in_owner = self.outward(point).find(|&outer| self.function_of(outer) == info.owner);
        scope.is_some_and(|scope| scope.contains(self.code.instructions[point].span))
            && in_owner.zip(self.bound[home]).is_some_and(|(there, bound)| bound <= there)
    }

    /// The user's locals that can be seen from a point, innermost first.
    pub fn visible(&self, point: Point) -> impl Iterator<Item = Var> {
        let around = self.outward(point).flat_map(|outer| self.owned[self.function_of(outer)].iter().rev());
        around.copied().filter(move |&var| self.users_home(var).is_some() && self.is_visible(var, point))
    }

    /// The functions whose closures hold a variable, or would if it were mentioned at `seen_from`.
    pub fn holders(&self, home: Var, seen_from: Option<Point>) -> BTreeSet<FunctionId> {
        let capturers = self.code.vars[home].binder.into_iter().flat_map(|binder| &self.capturers[binder]);
        capturers.copied().chain(seen_from.into_iter().flat_map(|point| self.between(home, point))).collect()
    }

    /// Makes the closures around a point capture a local that is bound outside them. No point moves.
    pub fn widen(&self, widened: &mut Code, home: Var, point: Point) {
        for function in self.between(home, point).collect::<Vec<_>>().into_iter().rev() {
            let Some(maker) = self.makers[function] else { return };
            let Some(atom) = atom_in(widened, self.function_of(maker), home) else { return };
            if let Op::Closure { captures, .. } = &mut widened.instructions[maker].op
                && !widened.functions[function].captures.contains(&home)
            {
                *captures = captures.iter().copied().chain([atom]).collect();
                widened.functions[function].captures.push(home);
            }
        }
    }

    /// The functions around a point and within a variable's owner, innermost first.
    fn between(&self, home: Var, point: Point) -> impl Iterator<Item = FunctionId> {
        let owner = self.code.vars[home].owner;
        self.outward(point).map(|outer| self.function_of(outer)).take_while(move |&function| function != owner)
    }

    /// A point, the one that makes its function, and so on.
    fn outward(&self, point: Point) -> impl Iterator<Item = Point> {
        std::iter::successors(Some(point), |&inner| self.makers[self.function_of(inner)])
    }

    fn function_of(&self, point: Point) -> FunctionId {
        self.code.instructions[point].function
    }

    fn scan_instructions(&mut self, activations: &Activations) {
        let code = self.code;
        let (mut writers, mut declared) = (SecondaryMap::<Var, Vec<Point>>::new(), EntitySet::new());
        for (point, instruction) in &code.instructions {
            let mut bound: Vec<Var> = instruction.narrowings.iter().map(|narrowing| narrowing.var).collect();
            match (&instruction.op, instruction.op.result()) {
                (Op::Declare { cells }, _) => {
                    declared.extend(cells.iter().copied());
                    bound.extend(cells);
                }
                (Op::Bind { var, .. }, _) => bound.push(*var),
                (_, Some(var)) if code.vars[var].storage == Storage::Plain => bound.push(var),
                (_, Some(var)) => writers[var].push(point),
                (_, None) => {}
            }
            bound.into_iter().for_each(|var| self.bound[var] = Some(point.next()));
            if let Op::Closure { function, .. } = instruction.op {
                self.makers[function] = Some(point);
            }
        }
        for (var, writers) in writers.iter() {
            let (&[writer], info) = (&writers[..], code.vars[var]) else { continue };
            let is_settled = match info.storage {
                // If the writer is a call, it must not return twice.
                Storage::Global => activations.runs_once(writer) && activations.runs_once(writer.next()),
                _ => {
                    let is_definition = declared.contains(var) && self.function_of(writer) == info.owner;
                    is_definition && !activations.is_reentered(info.owner)
                }
            };
            self.settled.extend(is_settled.then_some(var));
        }
    }
}

/// How a function gets at a variable, if it does.
pub fn atom_in(code: &Code, function: FunctionId, var: Var) -> Option<Atom> {
    match code.vars[var] {
        info if info.storage == Storage::Global => Some(Atom::Global(var)),
        info if info.owner == function => Some(Atom::Local(var)),
        _ => Some(Atom::Captured(var, code.functions[function].captures.iter().position(|&it| it == var)? as u32)),
    }
}
