//! The files that a program names. Each is looked for next to the file that names it, and then from the host's
//! working directory.

use std::io;

use super::keyword::{Form, Keyword};
use super::{Expander, Result, WORK_PER_BYTE};
use crate::scheme::reader::Reader;
use crate::scheme::syntax::{Datum, Syntax};
use crate::scheme::tree::{Class, Variable, VariableId};
use crate::source::{Error, Source, Span};

/// How long a chain of files, each named by the one before, may be.
const MAX_INCLUDE_DEPTH: usize = 64;
/// How many times in all a program may bring in a file.
const MAX_INCLUSIONS: usize = 10_000;

/// A file that has been read.
pub struct File {
    pub span: Span,
    /// How many files lead to it.
    depth: usize,
}

impl<'a> Expander<'a, '_> {
    /// The forms of a source, and its place. `named_at` is the form that brings it in.
    pub(super) fn read_source(
        &mut self,
        source: &Source,
        named_at: Option<Span>,
        fold_case: bool,
    ) -> Result<(&'a [Syntax<'a>], Span)> {
        let depth = named_at.map_or(Ok(0), |span| self.inclusion_depth(source, span))?;
        let start = self.code.sources.add(source)?;
        let span = Span { start, end: start + source.text().len() as u32 };
        self.files.push(File { span, depth });
        self.work_left += WORK_PER_BYTE * source.text().len();
        Ok((Reader::new(source.text(), start, self.arena, &mut self.code.symbols, fold_case).all()?, span))
    }

    pub(super) fn include(&mut self, form: Form<'a>) -> Result<&'a [Syntax<'a>]> {
        let (mut forms, fold_case) = (Vec::new(), self.input.fold_case || form.keyword == Keyword::IncludeFolded);
        for operand in form.operands {
            let Datum::String(path) = operand.datum else { return Err(form.malformed_at(operand.span)) };
            forms.extend_from_slice(self.read_file(path, operand.span, fold_case)?);
        }
        Ok(self.arena.alloc_slice_copy(&forms))
    }

    /// The forms of the file that a call loads, if it is the standard `load` on a literal path.
    pub(super) fn loaded(&mut self, operator: VariableId, operands: &[Syntax]) -> Result<Option<&'a [Syntax<'a>]>> {
        match (self.tree.variables[operator], operands) {
            (
                Variable { class: Class::Global(Some(_)), definitions: 0, assigned: false, name, .. },
                [Syntax { datum: Datum::String(path), span }],
            ) if self.name(name) == "load" => self.read_file(path, *span, self.input.fold_case).map(Some),
            _ => Ok(None),
        }
    }

    /// The file at `path`, as the text at `span` names it.
    pub(super) fn find_file(&mut self, path: &str, span: Span) -> io::Result<Source> {
        self.input.find(path, self.code.sources.path(span), self.read)
    }

    fn read_file(&mut self, path: &str, span: Span, fold_case: bool) -> Result<&'a [Syntax<'a>]> {
        let source = self.find_file(path, span).map_err(|error| {
            Error::new(span, format!("cannot read {path}: {error}"))
                .help("a path is relative to the file that names it")
        })?;
        Ok(self.read_source(&source, Some(span), fold_case)?.0)
    }

    fn inclusion_depth(&self, source: &Source, named_at: Span) -> Result<usize> {
        let parent = self.files.partition_point(|file| file.span.start <= named_at.start).checked_sub(1);
        let depth = parent.map_or(0, |parent| self.files[parent].depth) + 1;
        if depth > MAX_INCLUDE_DEPTH {
            let message = format!("files bring in one another past the limit of {MAX_INCLUDE_DEPTH} levels");
            return Err(Error::new(named_at, message).help(format!("does {} lead back to itself?", source.path())));
        }
        if self.files.len() >= MAX_INCLUSIONS + self.input.files.len() + self.input.typed.len() {
            return Err(Error::new(named_at, format!("files are brought in past the limit of {MAX_INCLUSIONS} times")));
        }
        Ok(depth)
    }
}
