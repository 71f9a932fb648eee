//! Syntax that the front end writes itself.
//!
//! Its names begin with `#`, as no name in a program does, so they neither capture nor are captured.

use crate::julia::syntax::{Expr, Form, Head};
use crate::source::Span;

/// Begins a name that means what it does in Base, wherever it stands.
pub const BASE: &str = "#Base.";
/// Begins the name of a primitive.
pub const CORE: &str = "#Core.";
/// The name of the module that it stands in.
pub const THIS_MODULE: &str = "#module";
/// The macro whose arguments are the statements of an included file.
pub const INCLUDED: &str = "#@included";

/// Writes syntax that is placed at one span.
#[derive(Clone, Copy)]
pub struct At(pub Span);

impl At {
    pub fn leaf(self, form: Form) -> Expr {
        Expr { form, span: self.0 }
    }

    pub fn node(self, head: Head, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::node(head, arguments.into_iter().collect(), self.0)
    }

    pub fn name(self, name: &str) -> Expr {
        Expr::named(name, self.0)
    }

    pub fn text(self, text: &str) -> Expr {
        self.leaf(Form::Text(text.into()))
    }

    /// What stands for a part of a `try` that is not there.
    pub fn absent(self) -> Expr {
        self.leaf(Form::Bool(false))
    }

    pub fn base(self, name: &str) -> Expr {
        self.name(&format!("{BASE}{name}"))
    }

    pub fn nothing(self) -> Expr {
        self.base("nothing")
    }

    pub fn apply(self, callee: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.node(Head::Call, std::iter::once(callee).chain(arguments))
    }

    /// A call of a function of Base.
    pub fn call(self, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.base(name), arguments)
    }

    pub fn primitive(self, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.name(&format!("{CORE}{name}")), arguments)
    }

    pub fn block(self, statements: impl IntoIterator<Item = Expr>) -> Expr {
        self.node(Head::Block, statements)
    }

    pub fn assign(self, target: Expr, value: Expr) -> Expr {
        self.node(Head::Assign, [target, value])
    }

    pub fn typed(self, value: Expr, declared: Expr) -> Expr {
        self.node(Head::Typed, [value, declared])
    }

    /// A `let` without bindings.
    pub fn scope(self, statements: impl IntoIterator<Item = Expr>) -> Expr {
        self.node(Head::Let, [self.block([]), self.block(statements)])
    }
}

/// Whether the front end made up a name.
pub fn is_hidden(name: &str) -> bool {
    name.starts_with('#')
}
