//! The intermediate representation: functions made of extended basic blocks.
//!
//! Invariants:
//! - A [`Storage::Plain`] variable is bound at one place, which dominates its uses. For a narrowed one, that place may
//!   be all the edges into one block.
//! - A function's instructions are consecutive, in the order of the source, and end with [`Op::Exit`].
//! - Control enters a block only at its head.

mod constant;
mod dispatch;
mod kinds;
mod liveness;
mod lookup;
mod methods;
mod relation;

use cranelift_entity::packed_option::{PackedOption, ReservedValue};
use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap, entity_impl};

pub use constant::*;
pub use dispatch::{Match, Mismatch, Query, Resolution};
pub use kinds::Kinds;
pub use liveness::Liveness;
pub use methods::*;
pub use relation::{Comparison, ComparisonId, Relation};

use crate::source::{Sources, Span, Symbol, Symbols};
use crate::types::{TypeId, Types};

/// A program point: the place of one instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point(u32);
entity_impl!(Point, "p");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "function");

/// A name in the IR: a variable of the source, a narrowed view of one, or a temporary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);
entity_impl!(Var, "v");

/// A variable as the source knows it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BinderId(u32);
entity_impl!(BinderId, "binder");

#[derive(Clone)]
pub(crate) struct Code {
    pub sources: Sources,
    pub symbols: Symbols,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub blocks: PrimaryMap<BlockId, Block>,
    pub instructions: PrimaryMap<Point, Instruction>,
    pub vars: PrimaryMap<Var, VarInfo>,
    pub binders: PrimaryMap<BinderId, Binder>,
    /// Every mention of a variable in the source.
    pub uses: Vec<(BinderId, Span)>,
    pub constants: PrimaryMap<ConstantId, Constant>,
    pub comparisons: PrimaryMap<ComparisonId, Comparison>,
    pub record_types: PrimaryMap<RecordTypeId, RecordType>,
    pub record_procedures: PrimaryMap<RecordProcedureId, RecordProcedure>,
    /// The functions to run, in order: the files' top level, then each piece of code typed at the prompt.
    pub entries: Vec<FunctionId>,
    /// The function that calls every top-level procedure with unknown arguments.
    pub open_entry: Option<FunctionId>,
    /// The function that stands for all code that the analysis cannot see.
    pub unknown_code: Option<FunctionId>,
    /// What the front end could not follow, whether or not it is reached.
    pub assumptions: Vec<(Span, String)>,
    /// The forms that have no instructions because control cannot get to them, each with its function.
    pub omitted: Vec<(FunctionId, Span)>,
    pub features: Features,
    pub types: Types,
    pub methods: Methods,
    /// Where a failure at or under an instruction is caught. The block's parameters are the exception and its origin.
    pub catches: SecondaryMap<Point, PackedOption<BlockId>>,
    /// The cells and globals whose first assignment may be skipped, so that nothing after it can count on it.
    pub skippable: EntitySet<Var>,
    /// The function that puts an uncaught exception into words.
    pub describe_error: Option<FunctionId>,
}

/// What a program uses anywhere. An analysis may skip the work for the rest.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub handlers: bool,
    pub continuations: bool,
    pub string_mutation: bool,
    pub closes_ports: bool,
    /// The program is in Julia: calls dispatch, tests must be booleans, and failures unwind to [`Code::catches`].
    pub julia: bool,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub name: Option<Symbol>,
    pub span: Span,
    pub parent: Option<FunctionId>,
    pub clauses: Vec<Clause>,
    /// Free variables, in the order of [`Atom::Captured`].
    pub captures: Vec<Var>,
    pub first: Point,
    pub exit: Point,
    /// How many variables a frame holds.
    pub slots: u32,
    pub in_library: bool,
    /// How many right-hand sides of `let` and `define` enclose the function.
    pub let_depth: u32,
}

/// One way to call a function. Its parameters are those of its block, the list of further arguments last.
#[derive(Clone, Copy)]
pub struct Clause {
    pub block: BlockId,
    pub required: usize,
    pub variadic: bool,
}

#[derive(Clone)]
pub struct Block {
    pub start: Point,
    pub parameters: Box<[Var]>,
    /// For the head of a loop, the form that wrote it.
    pub loop_form: Option<Span>,
}

#[derive(Clone, Copy)]
pub struct VarInfo {
    pub binder: Option<BinderId>,
    pub storage: Storage,
    /// Whether this is a narrower view of a variable that is already bound.
    pub narrowed: bool,
    pub owner: FunctionId,
    /// Its place in the owner's frame.
    pub slot: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Plain,
    /// Assigned, or captured before it is defined. Reads and writes go through the cell.
    Cell,
    Global,
}

#[derive(Clone, Copy)]
pub struct Binder {
    pub name: Symbol,
    pub span: Span,
    /// The form within which the name is visible, or `None` for a global.
    pub scope: Option<Span>,
    /// Whether the user's source binds it, rather than the library or nothing at all.
    pub reported: bool,
    /// For the name of a named `let` that became a loop, the loop's head.
    pub loop_head: Option<BlockId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Atom {
    Local(Var),
    /// A free variable, and its index in the closure.
    Captured(Var, u32),
    Global(Var),
    Constant(ConstantId),
}

#[derive(Clone, Copy)]
pub struct Operand {
    pub atom: Atom,
    pub span: Span,
}

#[derive(Clone)]
pub struct Instruction {
    pub op: Op,
    pub span: Span,
    pub function: FunctionId,
    /// What is known once control passes to the next instruction.
    pub narrowings: Box<[Narrowing]>,
    pub origin: Origin,
    /// The front end knows that it cannot fail.
    pub is_safe: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// An application that the source spells out.
    Application,
    Other,
    /// Library code that has made sure that it cannot fail.
    Trusted,
}

#[derive(Clone)]
pub enum Op {
    /// Makes a new binding.
    Bind {
        var: Var,
        value: Operand,
    },
    /// Writes to a cell or a global.
    Assign {
        place: Atom,
        value: Operand,
    },
    /// Makes cells that hold nothing yet.
    Declare {
        cells: Box<[Var]>,
    },
    /// Reads a variable that may not be defined yet.
    Check {
        var: Var,
        source: Atom,
        undefined: Undefined,
    },
    Closure {
        place: Atom,
        function: FunctionId,
        captures: Box<[Atom]>,
    },
    Call {
        callee: Operand,
        arguments: Box<[Operand]>,
        result: Destination,
    },
    /// Leaves the block if the truth of `test` is `when`.
    Branch {
        test: Operand,
        when: bool,
        target: Target,
    },
    Jump {
        target: Target,
    },
    Return {
        value: Operand,
    },
    /// Hands the function's result to its callers. Every return and tail call leads here.
    Exit,
}

/// What reading a variable does before its definition has run.
#[derive(Clone, Copy)]
pub enum Undefined {
    Fails,
    /// It gives the standard procedure that the program redefines. `always`: the definition cannot have run.
    Standard {
        procedure: ConstantId,
        always: bool,
    },
    /// Nothing in the program defines it.
    Unknown,
    /// It belongs to code that absdb lacks: a package, a macro or a part of Base. That is no failure of the program, so
    /// the analysis assumes that it is unknown code, and a real run stops. The front end words the assumption.
    Missing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    /// Binds a plain variable, or writes to a cell or a global.
    Var(Atom),
    Discard,
    /// A tail call.
    Return,
}

#[derive(Clone)]
pub struct Target {
    pub block: BlockId,
    /// Applied before the arguments are read.
    pub narrowings: Box<[Narrowing]>,
    pub arguments: Vec<Operand>,
}

/// Gives `source` the new name `var`, and with it only the values that pass `filter`.
#[derive(Clone, Copy)]
pub struct Narrowing {
    pub var: Var,
    pub source: Atom,
    pub filter: Filter,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Filter {
    Kinds(Kinds),
    /// Whether the value is `eqv?` to a literal.
    Is(ConstantId, bool),
    /// Whether the value is a record of a type.
    Record(RecordTypeId, bool),
    /// How a number compares with another. Only the edges of a branch have these.
    Compares(ComparisonId),
    /// Whether the value is of a Julia type.
    Isa(TypeId, bool),
}

impl Point {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn previous(self) -> Option<Self> {
        self.0.checked_sub(1).map(Self)
    }
}

impl Atom {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Local(var) | Self::Captured(var, _) | Self::Global(var) => Some(var),
            Self::Constant(_) => None,
        }
    }
}

impl Clause {
    pub fn accepts(self, count: usize) -> bool {
        count == self.required || (self.variadic && count > self.required)
    }
}

impl Function {
    /// One whose code is yet to be emitted.
    pub fn declared(name: Option<Symbol>, span: Span, in_library: bool) -> Self {
        Self {
            name,
            span,
            parent: None,
            clauses: Vec::new(),
            captures: Vec::new(),
            first: Point::reserved_value(),
            exit: Point::reserved_value(),
            slots: 0,
            in_library,
            let_depth: 0,
        }
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = Point> + use<> {
        (self.first.index()..=self.exit.index()).map(Point::new)
    }
}

impl Op {
    pub fn target(&self) -> Option<&Target> {
        match self {
            Self::Branch { target, .. } | Self::Jump { target } => Some(target),
            _ => None,
        }
    }

    /// The operands whose values the instruction reads, on any edge.
    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        let (first, rest): (_, &[Operand]) = match self {
            Self::Bind { value, .. } | Self::Assign { value, .. } | Self::Return { value } => (Some(value), &[]),
            Self::Call { callee, arguments, .. } => (Some(callee), arguments),
            Self::Branch { test, target, .. } => (Some(test), &target.arguments),
            Self::Jump { target } => (None, &target.arguments),
            Self::Declare { .. } | Self::Check { .. } | Self::Closure { .. } | Self::Exit => (None, &[]),
        };
        first.into_iter().chain(rest)
    }

    /// The operands that exist before the instruction. A jump may also pass on a name that is made along its edge.
    pub fn read_on_arrival(&self) -> impl Iterator<Item = Atom> {
        let narrowings = self.target().map_or(&[][..], |target| &target.narrowings);
        let atoms = self.operands().map(|operand| operand.atom);
        atoms.filter(|atom| narrowings.iter().all(|it| atom.var() != Some(it.var)))
    }

    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Jump { .. } | Self::Return { .. } | Self::Exit | Self::Call { result: Destination::Return, .. }
        )
    }

    /// The variable that the instruction binds or writes to.
    pub fn result(&self) -> Option<Var> {
        match self {
            Self::Bind { var, .. } | Self::Check { var, .. } => Some(*var),
            Self::Assign { place, .. } | Self::Closure { place, .. } => place.var(),
            Self::Call { result: Destination::Var(place), .. } => place.var(),
            _ => None,
        }
    }
}

impl Code {
    pub fn new(sources: Sources) -> Self {
        Self {
            sources,
            symbols: Symbols::default(),
            functions: PrimaryMap::new(),
            blocks: PrimaryMap::new(),
            instructions: PrimaryMap::new(),
            vars: PrimaryMap::new(),
            binders: PrimaryMap::new(),
            uses: Vec::new(),
            constants: PrimaryMap::new(),
            comparisons: PrimaryMap::new(),
            record_types: PrimaryMap::new(),
            record_procedures: PrimaryMap::new(),
            entries: Vec::new(),
            open_entry: None,
            unknown_code: None,
            assumptions: Vec::new(),
            omitted: Vec::new(),
            features: Features::default(),
            types: Types::default(),
            methods: Methods::default(),
            catches: SecondaryMap::new(),
            skippable: EntitySet::new(),
            describe_error: None,
        }
    }

    pub fn function_at(&self, point: Point) -> &Function {
        &self.functions[self.instructions[point].function]
    }

    /// The primitive that an atom is, if it is a constant one.
    pub fn primitive(&self, atom: Atom) -> Option<PrimitiveId> {
        let Atom::Constant(constant) = atom else { return None };
        if let Constant::Primitive(primitive) = self.constants[constant] { Some(primitive) } else { None }
    }

    /// The name that the source gives a variable, unless it is a temporary.
    pub fn var_name(&self, var: Var) -> Option<&str> {
        self.vars[var].binder.map(|binder| self.symbols.name(self.binders[binder].name))
    }

    /// A function's name, or if it has none `lambda@LINE:COLUMN` (in Julia, `anonymous@…`).
    pub fn function_name(&self, function: FunctionId) -> String {
        match self.functions[function].name {
            Some(name) => self.symbols.name(name).to_owned(),
            None => format!("{}@{}", self.nameless(), self.sources.position(self.functions[function].span)),
        }
    }
}
