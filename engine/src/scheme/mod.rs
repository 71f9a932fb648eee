//! The Scheme front end: text to syntax, syntax to a tree without macros, and that tree to the IR.

pub mod reader;
pub mod syntax;
