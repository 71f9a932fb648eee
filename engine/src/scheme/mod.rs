//! The Scheme front end: text to syntax, syntax to a tree without macros, and that tree to the IR.
//!
//! All of a program is expanded before any of it is lowered, because what a name means in the first form depends on
//! whether the last one defines or assigns it.

mod advice;
mod expand;
mod lower;
mod prelude;
pub mod reader;
pub mod syntax;
mod tree;

use std::io;

use bumpalo::Bump;

use crate::ir::{Code, FunctionId};
use crate::source::{Error, Input, LoadError, ReadFile, Source, Sources, with_stack};
pub use advice::advice_on_undefined;
pub use expand::standard_names;
use expand::{Environment, Expander};
use lower::{Layout, Lowerer};
use tree::Tree;

/// A program, and all that is needed to add code to it.
pub struct Compiler<'a> {
    arena: &'a Bump,
    code: Code,
    tree: Tree<'a>,
    environment: Environment<'a>,
    layout: Layout,
}

impl<'a> Compiler<'a> {
    /// The same input always gives the same ids.
    pub fn load(arena: &'a Bump, input: &mut Input, read: ReadFile) -> Result<Self, LoadError> {
        let code = Code::new(Sources::new(prelude::TEXT));
        let (tree, environment, layout) = Default::default();
        let mut compiler = Self { arena, code, tree, environment, layout };
        compiler.make_room(input.files.iter().map(|file| file.text().len()).sum());
        match compiler.compile(input, read) {
            Ok(()) => Ok(compiler),
            Err(error) => Err(error.locate(&compiler.code.sources)),
        }
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Goes on from other IR for the same program, in which nothing has another id.
    pub fn with_code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    pub fn into_code(self) -> Code {
        self.code
    }

    /// Adds a function without parameters that runs `text` at the top level.
    pub fn eval(&mut self, text: &str) -> Result<FunctionId, Error> {
        let mut input = Input::new(vec![Source::new("<eval>", text)]);
        let entries =
            self.expander(&mut input, &mut |_| Err(io::Error::other("`eval` cannot include files"))).program()?;
        Ok(self.lowerer().entries(&entries)?[0])
    }

    /// Growing the tables step by step would be much of a small program's time.
    fn make_room(&mut self, source_bytes: usize) {
        let items = (source_bytes / 16).min(4096);
        let names = items.min(200);
        self.code.symbols.reserve(names);
        self.environment.reserve(names);
        self.tree.variables.reserve(items);
        self.tree.uses.reserve(2 * items);
        self.code.instructions.reserve(items);
        self.code.vars.reserve(items);
    }

    fn compile(&mut self, input: &mut Input, read: ReadFile) -> Result<(), Error> {
        self.tree.is_open = input.open;
        let entries = self.expander(input, read).program()?;
        self.code.entries = self.lowerer().entries(&entries)?;
        if input.open || self.layout.has_unknown_code() {
            let stand_in = self.expander(input, read).library_procedure("%unknown-code")?;
            self.lowerer().unknown_code(stand_in, input.open);
        }
        self.lowerer().record_uses();
        Ok(())
    }

    fn expander<'c>(&'c mut self, input: &'c mut Input, read: ReadFile<'c>) -> Expander<'a, 'c> {
        Expander::new(self.arena, &mut self.code, &mut self.tree, &mut self.environment, input, read)
    }

    fn lowerer(&mut self) -> Lowerer<'a, '_> {
        Lowerer::new(&mut self.code, &self.tree, &mut self.layout)
    }
}
