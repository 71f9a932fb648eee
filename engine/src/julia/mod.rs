//! The Julia front end: text to syntax, and syntax to the IR, with the part of Base that the program needs.

pub mod base;
pub mod syntax;
pub mod typed;
