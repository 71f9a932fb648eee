//! The small language of heap operations that functions of either source language are reduced to.
//!
//! A variable holds an object or a *scalar*, which is any value whose identity is not followed.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::sets::{Count, NODE_LIMIT, Variables};
use crate::ir::{FunctionId, Point, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u32);

/// `None` is a scalar.
pub type Operand = Option<Variable>;

/// A variable that gets a value. It holds nothing beforehand.
#[derive(Clone, Copy)]
pub struct Target {
    pub variable: Variable,
    /// The machine has shown that the value is never a scalar.
    pub is_object: bool,
    /// The machine has shown that the value holds no object.
    pub is_flat: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Field {
    Mutable(u32),
    /// No call can change it.
    Fixed(u32),
    /// A global that calls may assign. Only the world has one.
    Global(u32),
    /// All the elements of an array.
    Element,
    /// Some field, and it is not known which.
    Any,
}

/// A set of fields, by their hashes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mask(u64);

/// Where objects are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    /// The instruction that answers for them: the one that allocates, or the user's call of the library.
    pub at: Point,
    /// The instruction that allocates, and which of its objects these are.
    pub part: (Point, u32),
    /// Whether a user would call it an allocation. The cell of a captured variable, for one, is none.
    pub is_counted: bool,
}

/// What a function is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Root {
    Parameter(u32),
    /// The closure that is running.
    Callee,
    /// The object whose fields are the globals, the constants, and all that has been thrown.
    World,
}

#[derive(Clone)]
pub enum Op {
    /// Binds a variable to what the caller gave.
    Receive {
        to: Variable,
        root: Root,
    },
    /// Assigns all at once. These targets alone may hold something beforehand.
    Move(Vec<(Target, Operand)>),
    New {
        to: Variable,
        site: Site,
        fields: Vec<(Field, Variable)>,
    },
    /// Makes objects whose fields may hold one another and `contents`, and gives one of them.
    Many {
        to: Target,
        site: Site,
        count: Count,
        contents: Vec<Variable>,
    },
    Load {
        to: Target,
        from: Variable,
        field: Field,
    },
    Store {
        into: Variable,
        field: Field,
        value: Operand,
    },
    /// Lets the elements of one array hold whatever those of another do.
    Transfer {
        into: Variable,
        from: Variable,
    },
    /// Lets the world hold on to objects.
    Escape(Vec<Variable>),
    Enter(Enter),
    Opaque(Opaque),
    /// Runs one of several sequences.
    Choice(Vec<Vec<Op>>),
}

#[derive(Clone)]
pub struct Enter {
    pub to: Option<Target>,
    pub function: FunctionId,
    pub callee: Operand,
    pub parameters: Vec<Operand>,
    pub ending: Ending,
}

/// Code that is not followed. It reaches what the inputs do, and may give or store any of that.
#[derive(Clone, Default)]
pub struct Opaque {
    pub to: Option<Target>,
    pub inputs: Vec<Variable>,
    /// What it may write, besides what the functions that it `enters` do.
    pub writes: Mask,
    pub enters: Vec<FunctionId>,
    /// Whether it reaches what the world does, even if the functions that it `enters` do not.
    pub sees_world: bool,
    /// It may capture a continuation, and so holds on to every live variable.
    pub holds_frame: bool,
    /// Whether the call itself may allocate.
    pub is_site: bool,
}

/// How a function is left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Returns,
    /// By an exception or a continuation.
    Unwinds,
}

/// A function's control-flow graph, in reverse postorder. So each step comes after its dominators.
#[derive(Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    /// The step after which [`Variable::RESULT`] is handed to the caller.
    pub exit: Option<usize>,
    /// More variables are live at once than a heap may have. Then not all that are live are marked so.
    pub is_too_large: bool,
}

pub struct Step {
    pub point: Point,
    /// A step at which paths merge has none.
    pub ops: Vec<Op>,
    /// What happens, after the step, if the function unwinds from here.
    pub unwinding: Option<Vec<Op>>,
    pub successors: SmallVec<[usize; 2]>,
    /// Those that come earlier.
    pub predecessors: SmallVec<[usize; 2]>,
    /// The immediate dominator. That of the first step is itself.
    pub dominator: usize,
    /// The variables that it reads, and those that it then defines.
    pub uses: Variables,
    pub defines: Variables,
    /// Filled in by [`Plan::connect`].
    pub live_after: Variables,
    /// Variables that stay live after it although no later step reads them.
    pub keeps: Variables,
    pub is_in_loop: bool,
    pub is_merge: bool,
}

impl Variable {
    /// Always holds [`Root::World`], and names no node.
    pub const WORLD: Self = Self(u32::MAX);
    pub const RESULT: Self = Self(u32::MAX - 1);
    /// Holds [`Root::Callee`], from which captured variables are read.
    pub const CALLEE: Self = Self(u32::MAX - 2);
    const FIRST_OWN: u32 = 1 << 31;

    pub fn of(var: Var) -> Self {
        Self(var.as_u32())
    }

    /// A variable that lasts for one step.
    pub fn temporary(index: u32) -> Self {
        Self(Self::FIRST_OWN + index)
    }

    pub fn var(self) -> Option<Var> {
        (self.0 < Self::FIRST_OWN).then(|| Var::new(self.0 as usize))
    }
}

impl Target {
    /// One of which nothing is known.
    pub fn of(variable: Variable) -> Self {
        Self { variable, is_object: false, is_flat: false }
    }
}

impl Field {
    /// Whether it is one place, so that a write replaces what it held.
    pub fn is_single(self) -> bool {
        !matches!(self, Self::Element | Self::Any)
    }

    /// Whether a scalar may have it, as a Julia tuple of numbers does. It then holds a scalar.
    pub fn is_in_scalars(self) -> bool {
        matches!(self, Self::Fixed(_) | Self::Element)
    }

    pub fn mask(self) -> Mask {
        Mask(match self {
            Self::Fixed(_) => 1,
            Self::Element => 2,
            Self::Mutable(id) => 4 << (id % 30),
            Self::Global(id) => 1 << (32 + id % 31),
            Self::Any => Mask::OBJECTS.0 | 1,
        })
    }
}

impl Mask {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);
    /// All that a call can change.
    pub const CHANGEABLE: Self = Self(!1);
    /// The changeable fields of ordinary objects, and those of the world.
    pub const OBJECTS: Self = Self(u32::MAX as u64 - 1);
    pub const WORLD: Self = Self(!(u32::MAX as u64));
    /// Where the world keeps what is thrown, or handed to unknown code.
    pub const ESCAPED: Self = Self(1 << 63);

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn covers(self, field: Field) -> bool {
        self.within(field.mask()) != Self::NONE
    }
}

impl Opaque {
    /// Code that may do anything.
    pub fn unknown() -> Self {
        Self { writes: Mask::CHANGEABLE, sees_world: true, ..Self::default() }
    }
}

impl Op {
    /// Hands `visit` each operation of a sequence, and of the choices in it.
    pub fn walk<'a>(ops: &'a [Self], visit: &mut impl FnMut(&'a Self)) {
        for op in ops {
            match op {
                Self::Choice(choices) => choices.iter().for_each(|choice| Self::walk(choice, visit)),
                _ => visit(op),
            }
        }
    }
}

impl Plan {
    /// Works out each step's predecessors, whether it is in a loop, and what is live after it.
    pub fn connect(&mut self) {
        let mut loop_start = usize::MAX;
        for index in (0..self.steps.len()).rev() {
            for next in self.steps[index].successors.clone() {
                if next > index {
                    self.steps[next].predecessors.push(index);
                    self.steps[next].is_merge |= self.steps[next].predecessors.len() > 1;
                } else {
                    self.steps[next].is_merge = true;
                    loop_start = loop_start.min(next);
                }
            }
            self.steps[index].is_in_loop = loop_start <= index;
        }
        let has_loops = loop_start != usize::MAX;
        while self.spread_liveness() && has_loops && !self.is_too_large {}
    }

    fn spread_liveness(&mut self) -> bool {
        let mut changed = false;
        for index in (0..self.steps.len()).rev() {
            let mut live = self.steps[index].keeps.clone();
            for next in self.steps[index].successors.iter().map(|&next| &self.steps[next]) {
                live.extend(next.live_after.iter().filter(|&variable| !next.defines.contains(variable)));
                live.extend(next.uses.iter());
            }
            if live.len() > NODE_LIMIT {
                self.is_too_large = true;
                break;
            }
            changed |= live != self.steps[index].live_after;
            self.steps[index].live_after = live;
        }
        changed
    }
}
