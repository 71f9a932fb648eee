//! Julia without its sugar: every name is resolved, and control is tests, loops, labels and handlers.
//!
//! A node that reads or is a constant may stand in several places. Any other stands in one.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::ir::{BinderId, ConstantId, Filter, Keywords, Kinds, Origin, PrimitiveId, Storage, Undefined};
use crate::source::{Span, Symbol};
use crate::types::{TypeId, TypeVar};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VariableId(u32);
entity_impl!(VariableId, "variable");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DefinitionId(u32);
entity_impl!(DefinitionId, "definition");

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(u32);
entity_impl!(Label, "label");

#[derive(Default)]
pub struct Tree<'a> {
    pub variables: PrimaryMap<VariableId, Variable>,
    pub definitions: PrimaryMap<DefinitionId, Definition<'a>>,
    /// The files' top level, then each piece of code typed at the prompt.
    pub entries: Vec<Node<'a>>,
    pub open_entry: Option<Node<'a>>,
    /// The methods of Base that the program may reach.
    pub library: Vec<DefinitionId>,
    pub unknown_code: Option<DefinitionId>,
    pub describe_error: Option<DefinitionId>,
    /// For each definition that may be passed over, a global that it gives a value.
    pub guards: FxHashMap<DefinitionId, VariableId>,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Constant(ConstantId),
    Read(VariableId),
    /// A read without a check, for unknown code, which may be what gives the variable its first value.
    Peek(VariableId),
    /// Gives the value that it assigns.
    Set(VariableId, &'a Node<'a>),
    /// The read of a field that an earlier test may have narrowed, and the variable that stands for the field.
    Part(VariableId, &'a Node<'a>),
    Call(&'a Call<'a>),
    Closure(DefinitionId),
    /// Adds methods to generic functions, and gives `nothing`.
    Define(DefinitionId),
    /// Gives the last value. It is never empty.
    Sequence(&'a [Node<'a>]),
    /// Makes new bindings, which hold nothing yet.
    Scope(&'a [VariableId], &'a Node<'a>),
    /// Tests with what each leads to, and what follows if all fail.
    If(&'a [(Node<'a>, Node<'a>)], &'a Node<'a>),
    /// Only stands as a test.
    Not(&'a Node<'a>),
    Narrowing(&'a Narrowing<'a>),
    /// Repeats until something leaves it. It lists the outer variables that it assigns.
    Loop(&'a [VariableId], &'a Node<'a>),
    /// Gives `nothing`.
    Labelled(Label, &'a Node<'a>),
    /// Goes on after the node with that label.
    Leave(Label),
    LeaveUnless(&'a Node<'a>, Label),
    Return(&'a Node<'a>),
    Try(&'a Try<'a>),
}

#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// The callee, then the arguments.
    pub items: &'a [Node<'a>],
    pub origin: Origin,
    pub is_safe: bool,
    pub effect: Effect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// It need not be made unless its value is wanted.
    None,
    /// It neither runs the program's code nor writes to a field.
    Quiet,
    Any,
}

/// A test that is true exactly if a variable passes a filter.
#[derive(Clone, Copy)]
pub struct Narrowing<'a> {
    pub test: Node<'a>,
    pub subject: VariableId,
    pub filter: Filter,
}

#[derive(Clone, Copy)]
pub struct Try<'a> {
    pub body: Node<'a>,
    /// The outer variables that the body assigns.
    pub assigned: &'a [VariableId],
    /// The temporaries for the exception and its origin.
    pub caught: [VariableId; 2],
    pub handler: Node<'a>,
    /// What follows the body, out of the handler's reach, and gives the value in its place.
    pub otherwise: Option<Node<'a>>,
}

/// The methods that share one function of the IR: a definition with its optional arguments, or a local function.
pub struct Definition<'a> {
    pub name: Option<Symbol>,
    pub span: Span,
    pub in_library: bool,
    pub methods: Vec<Method<'a>>,
    /// For a local function.
    pub closure_type: Option<TypeId>,
}

pub struct Method<'a> {
    pub signature: TypeId,
    pub is_vague: bool,
    pub keywords: Option<Keywords>,
    pub span: Span,
    pub body: Body<'a>,
}

/// As [`crate::ir::Body`].
#[derive(Clone, Copy)]
pub enum Body<'a> {
    Clause(Clause<'a>),
    Primitive(PrimitiveId),
    Construct(TypeId),
}

#[derive(Clone, Copy)]
pub struct Clause<'a> {
    pub parameters: &'a [VariableId],
    pub required: usize,
    pub variadic: bool,
    pub takes_callee: bool,
    pub statics: &'a [TypeVar],
    pub body: Node<'a>,
}

pub struct Variable {
    pub class: Class,
    pub binder: Option<BinderId>,
    pub storage: Storage,
    /// The user does not see it, so an assignment needs no instruction of its own.
    pub is_silent: bool,
    /// A call may change it.
    pub is_volatile: bool,
    /// It has a value by the time that any inner function reads it.
    pub is_ready_for_functions: bool,
    /// Code after its first assignment may run without that one having run.
    pub is_skippable: bool,
    /// What a read does before any assignment.
    pub undefined: Undefined,
    /// The variables that stand for its fields, and theirs.
    pub parts: Vec<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Assigned at one place, which dominates its reads.
    Temporary,
    Ordinary,
    /// The name of a generic function or a type.
    Constant(ConstantId),
    /// Stands for a field. It is never assigned, only narrowed.
    Part,
}

impl<'a> Kind<'a> {
    pub fn at(self, span: Span) -> Node<'a> {
        Node { kind: self, span }
    }
}

impl Node<'_> {
    /// Whether evaluating it has no effect, other than to fail on a variable without a value.
    pub fn is_simple(&self) -> bool {
        matches!(self.kind, Kind::Constant(_) | Kind::Read(_))
    }
}

impl Variable {
    pub fn new(class: Class, storage: Storage) -> Self {
        Self {
            class,
            binder: None,
            storage,
            is_silent: true,
            is_volatile: false,
            is_ready_for_functions: false,
            is_skippable: false,
            undefined: Undefined::Fails,
            parts: Vec::new(),
        }
    }
}

/// The filter for the values that do not pass one of the filters that Julia's tests use.
pub fn opposite(filter: Filter) -> Filter {
    match filter {
        Filter::Kinds(kinds) => Filter::Kinds(!kinds),
        Filter::Isa(ty, holds) => Filter::Isa(ty, !holds),
        _ => Filter::Kinds(Kinds::all()),
    }
}
