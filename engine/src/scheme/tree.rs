//! A program after expansion: no macros, no derived forms, and every name resolved to one variable.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::syntax::{Datum, Syntax};
use crate::ir::{Origin, PrimitiveId, RecordProcedureId};
use crate::source::{Span, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VariableId(u32);
entity_impl!(VariableId);

/// What the expressions of a program refer to.
#[derive(Default)]
pub struct Tree<'a> {
    pub variables: PrimaryMap<VariableId, Variable<'a>>,
    /// Every mention of a variable in the program's text.
    pub uses: Vec<(VariableId, Span)>,
    /// For a name that a macro introduced, the symbol that its template spells.
    pub spellings: SecondaryMap<Symbol, Option<Symbol>>,
    /// Whether one piece of text may have been expanded more than once.
    pub repeats_text: bool,
    /// Whether the program mentions `call/cc`, so that a definition may run twice.
    pub reenters: bool,
    /// Whether the program mentions `eval`, so that any global may be assigned.
    pub evaluates: bool,
    /// Whether unknown code may call every top-level procedure.
    pub is_open: bool,
}

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub name: Symbol,
    /// Where it is first bound, or else first mentioned.
    pub span: Span,
    pub class: Class<'a>,
    /// Whether the program's own text binds it.
    pub reported: bool,
    pub assigned: bool,
    pub definitions: u32,
    pub mentions: u32,
    /// Whether a definition is known to come and the expander has not got past it.
    pub awaited: bool,
    /// Whether it is mentioned while it is awaited.
    pub early: bool,
    /// What its latest definition gives it.
    pub value: Option<&'a Expr<'a>>,
    /// The record procedure that it is defined as.
    pub record: Option<RecordProcedureId>,
}

#[derive(Clone, Copy)]
pub enum Class<'a> {
    Local {
        scope: Span,
    },
    /// With the standard meaning that it has until the program defines it.
    Global(Option<VariableId>),
    Primitive(PrimitiveId),
    /// A definition of the prelude, once it is expanded.
    Library(Option<&'a Expr<'a>>),
    /// A variable of the prelude that all instances share.
    State,
}

/// Top-level code that runs as one function.
pub struct Entry<'a> {
    pub span: Span,
    /// The prelude's variables that this code is the first to need, and their first values.
    pub state: Vec<(VariableId, Expr<'a>)>,
    pub forms: Vec<Expr<'a>>,
}

#[derive(Clone, Copy)]
pub struct Expr<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Void,
    Quote(&'a Syntax<'a>),
    Record(RecordProcedureId),
    Variable(VariableId),
    Set(VariableId, &'a Expr<'a>),
    /// Only ever a form of a [`Kind::Body`] or an [`Entry`].
    Define(VariableId, &'a Expr<'a>),
    Lambda(&'a Lambda<'a>),
    /// The operator, then the operands.
    Call(&'a [Expr<'a>], Origin),
    /// Arms, and what to do if none applies.
    Cond(&'a [Arm<'a>], &'a Expr<'a>),
    /// Two or more operands.
    And(&'a [Expr<'a>]),
    Let(&'a [(VariableId, Expr<'a>)], &'a Expr<'a>),
    Loop(&'a Loop<'a>),
    /// One or more forms, in order.
    Body(&'a [Expr<'a>]),
    Opaque(&'a Opaque<'a>),
}

#[derive(Clone, Copy)]
pub struct Lambda<'a> {
    pub name: Option<Symbol>,
    pub clauses: &'a [LambdaClause<'a>],
}

#[derive(Clone, Copy)]
pub struct LambdaClause<'a> {
    /// The list of further arguments comes last.
    pub parameters: &'a [VariableId],
    pub variadic: bool,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub test: Expr<'a>,
    pub outcome: Outcome<'a>,
}

#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    /// The value of the test.
    Test,
    Body(Expr<'a>),
    /// A body in which a variable holds the value of the test.
    With(VariableId, Expr<'a>),
}

/// Every mention of `name` is the operator of a call in tail position of `body`, with one operand for each binding.
pub struct Loop<'a> {
    pub name: VariableId,
    pub bindings: &'a [(VariableId, Expr<'a>)],
    pub body: Expr<'a>,
}

/// A call that, if nothing defines `name`, may be the use of a macro that assigns `variables`.
pub struct Opaque<'a> {
    pub name: VariableId,
    pub call: Expr<'a>,
    pub variables: &'a [VariableId],
}

impl<'a> Tree<'a> {
    pub fn add(&mut self, name: Symbol, span: Span, class: Class<'a>) -> VariableId {
        self.variables.push(Variable {
            name: self.spelling(name),
            span,
            class,
            reported: false,
            assigned: false,
            definitions: 0,
            mentions: 0,
            awaited: false,
            early: false,
            value: None,
            record: None,
        })
    }

    pub fn spelling(&self, symbol: Symbol) -> Symbol {
        self.spellings[symbol].unwrap_or(symbol)
    }

    /// Whether neither the program nor the standard gives this variable a value.
    pub fn is_unknown(&self, id: VariableId) -> bool {
        matches!(self.variables[id], Variable { class: Class::Global(None), definitions: 0, .. })
    }

    /// Sees through standard names that the program leaves alone, and through the prelude's synonyms.
    pub fn resolve(&self, mut id: VariableId) -> VariableId {
        loop {
            id = match self.variables[id] {
                Variable { class: Class::Global(Some(standard)), definitions: 0, assigned: false, .. } => standard,
                Variable { class: Class::Library(Some(&Expr { kind: Kind::Variable(other), .. })), .. } => other,
                _ => return id,
            };
        }
    }

    /// The primitive that an expression is sure to stand for.
    pub fn primitive(&self, expr: &Expr) -> Option<PrimitiveId> {
        match self.variables[self.resolve(expr.variable()?)].class {
            Class::Primitive(primitive) => Some(primitive),
            _ => None,
        }
    }
}

impl Expr<'_> {
    pub fn variable(&self) -> Option<VariableId> {
        match self.kind {
            Kind::Variable(id) => Some(id),
            _ => None,
        }
    }

    /// Whether a constant counts as true.
    pub fn constant_truth(&self) -> Option<bool> {
        match self.kind {
            Kind::Void => Some(true),
            Kind::Quote(syntax) if !matches!(syntax.datum, Datum::Labelled(..) | Datum::Reference(_)) => {
                Some(!matches!(syntax.datum, Datum::Boolean(false)))
            }
            _ => None,
        }
    }
}

impl<'a> Kind<'a> {
    pub fn at(self, span: Span) -> Expr<'a> {
        Expr { kind: self, span }
    }
}

impl LambdaClause<'_> {
    pub fn required(&self) -> usize {
        self.parameters.len() - usize::from(self.variadic)
    }
}
