//! The Julia front end: text to syntax, syntax to a tree without sugar, and that tree to the IR, with the part of Base
//! that the program needs.
//!
//! All of a program is resolved before any of it is emitted, because where a variable lives depends on all its uses.

pub mod base;
mod constants;
mod emit;
mod files;
mod macros;
mod resolve;
mod shape;
pub mod syntax;
mod tree;
pub mod typed;

use bumpalo::Bump;

use crate::ir::Code;
use crate::source::{Error, Input, LoadError, ReadFile, Sources};
use crate::types::Types;
use constants::Constants;

/// The same input always gives the same ids.
pub fn load(input: &mut Input, read: ReadFile) -> Result<Code, LoadError> {
    let mut code = Code::new(Sources::new(base::TEXT));
    (code.features.julia, code.types) = (true, Types::new());
    match compile(input, read, &mut code) {
        Ok(()) => Ok(code),
        Err(error) => Err(error.locate(&code.sources)),
    }
}

fn compile(input: &mut Input, read: ReadFile, code: &mut Code) -> Result<(), Error> {
    let entries = files::read(input, read, &mut code.sources)?;
    let (arena, mut constants) = (Bump::new(), Constants::default());
    let tree = resolve::resolve(&arena, &entries, input.open, code, &mut constants)?;
    emit::emit(&tree, code, &mut constants);
    Ok(())
}
