//! What a goal can speak of: variables of particular activations, and what can be reached from them.

use cranelift_entity::entity_impl;
use smallvec::SmallVec;

use crate::ir::{Atom, Code, ConstantId, FunctionId, Op, Operand, Point, Storage, Var};
use crate::machine::object::Field;

/// One activation that a proof is in. That of a callee which the proof has gone into remembers the call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame(u32);
entity_impl!(Frame, "frame");

/// An instruction, as one frame runs it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    pub frame: Frame,
    pub point: Point,
}

/// The binding that a variable has in the scope of a frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name {
    pub var: Var,
    /// A global has none.
    pub frame: Option<Frame>,
    /// It stands for what the call under way is about to give the variable.
    pub is_result: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Root {
    Name(Name),
    Constant(ConstantId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// That of a Julia string counts bytes.
    Length,
    Field(Field),
    /// The element of a vector at the index that a variable holds.
    Element(Name),
    /// The free variable at this index, of a closure of this function.
    Captured(FunctionId, usize),
    /// Each integer of a Julia range in turn. A goal has at most one such place.
    Item,
}

/// A value, and a way on from it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Place {
    pub root: Root,
    pub steps: SmallVec<[Step; 2]>,
}

impl Name {
    pub fn of(code: &Code, var: Var, frame: Option<Frame>) -> Self {
        Self { var, frame: frame.filter(|_| code.vars[var].storage != Storage::Global), is_result: false }
    }
}

impl Site {
    pub fn name(self, code: &Code, var: Var) -> Name {
        Name::of(code, var, Some(self.frame))
    }

    pub fn place(self, atom: Atom) -> Place {
        let name = |var, frame| Root::Name(Name { var, frame, is_result: false });
        let root = match atom {
            Atom::Local(var) | Atom::Captured(var, _) => name(var, Some(self.frame)),
            Atom::Global(var) => name(var, None),
            Atom::Constant(constant) => Root::Constant(constant),
        };
        Place { root, steps: SmallVec::new() }
    }

    pub fn callee(self, code: &Code) -> Option<Atom> {
        if let Op::Call { callee, .. } = &code.instructions[self.point].op { Some(callee.atom) } else { None }
    }

    /// An instruction that is no call has none.
    pub fn arguments(self, code: &Code) -> &[Operand] {
        if let Op::Call { arguments, .. } = &code.instructions[self.point].op { arguments } else { &[] }
    }
}

impl Place {
    pub fn of(name: Name) -> Self {
        Self { root: Root::Name(name), steps: SmallVec::new() }
    }

    pub fn along(mut self, steps: &[Step]) -> Self {
        self.steps.extend_from_slice(steps);
        self
    }

    pub fn name(&self) -> Option<Name> {
        if let Root::Name(name) = self.root { Some(name) } else { None }
    }

    /// The name, if the place is no more than that.
    pub fn bare_name(&self) -> Option<Name> {
        self.name().filter(|_| self.steps.is_empty())
    }

    pub fn is_of_result(&self) -> bool {
        self.name().is_some_and(|name| name.is_result)
    }

    /// Its own name, and those of its indices.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        let index = |step: &Step| if let Step::Element(index) = *step { Some(index) } else { None };
        self.name().into_iter().chain(self.steps.iter().filter_map(index))
    }

    /// The variables that it reads through closures.
    pub fn captured(&self, code: &Code) -> impl Iterator<Item = Var> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Captured(function, index) => Some(code.functions[function].captures[index]),
            _ => None,
        })
    }
}
