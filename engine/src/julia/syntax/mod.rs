//! Julia's text to [`Expr`]. The parser, fatou, is known only here.

mod expr;

use crate::source::Span;
pub use expr::{Expr, Form, Head};

/// The greatest depth of a tree.
pub const MAX_DEPTH: usize = 1000;
