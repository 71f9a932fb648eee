//! The program's files as syntax, with the macros expanded and each `include` of a literal path replaced by its file.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::macros::Expander;
use super::macros::template::{At, INCLUDED};
use super::syntax::{self, Expr, Form, Head};
use crate::source::{Error, Input, ReadFile, Source, Sources, Span};

/// How long a chain of files, each named by the one before, may be.
const MAX_INCLUDE_DEPTH: usize = 64;
/// How many times in all a program may bring in a file.
const MAX_INCLUSIONS: usize = 10_000;
/// An `include` under more blocks than this is left for run time, so that files cannot nest a tree without bound.
const MAX_BLOCKS_AROUND: usize = 16;

/// Code that runs as one function: the files' top level, or one piece that was typed at the prompt.
pub struct Entry {
    pub statements: Vec<Expr>,
    pub span: Span,
    pub is_typed: bool,
}

pub fn read(input: &mut Input, read: ReadFile, sources: &mut Sources) -> Result<Vec<Entry>, Error> {
    let (files, typed) = (input.files.clone(), input.typed.clone());
    let mut reader = Reader { input, read, sources, macros: FxHashSet::default(), inclusions: 0 };
    let mut main = Entry { statements: Vec::new(), span: Span::default(), is_typed: false };
    for (index, file) in files.iter().enumerate() {
        let (statements, span) = reader.statements(file, 0)?;
        main.statements.extend(statements);
        main.span = if index == 0 { span } else { main.span };
    }
    let mut entries = vec![main];
    for piece in &typed {
        let (statements, span) = reader.statements(piece, 0)?;
        entries.push(Entry { statements, span, is_typed: true });
    }
    Ok(entries)
}

struct Reader<'c, 'r> {
    input: &'c mut Input,
    read: ReadFile<'r>,
    sources: &'c mut Sources,
    macros: FxHashSet<Rc<str>>,
    inclusions: usize,
}

impl Reader<'_, '_> {
    /// `depth` is how many files lead to this one.
    fn statements(&mut self, source: &Source, depth: usize) -> Result<(Vec<Expr>, Span), Error> {
        let start = self.sources.add(source)?;
        let mut statements = syntax::parse(source.text(), start)?;
        for statement in &mut statements {
            Expander { sources: self.sources, defined: &mut self.macros }.expand(statement)?;
            self.include_within(statement, depth, 0)?;
        }
        Ok((statements, Span { start, end: start + source.text().len() as u32 }))
    }

    fn include_within(&mut self, expr: &mut Expr, depth: usize, blocks: usize) -> Result<(), Error> {
        if let Some([callee, path]) = expr.arguments_of(Head::Call)
            && callee.name() == Some("include")
            && let Some(path) = literal_path(path)
        {
            let (at, statements) = (At(expr.span), self.include(&path, expr.span, depth + 1)?);
            *expr = at.node(Head::MacroCall, std::iter::once(at.name(INCLUDED)).chain(statements));
        } else if let Form::Node(
            Head::Block | Head::Module | Head::If | Head::Let | Head::Try | Head::And | Head::Or,
            parts,
        ) = &mut expr.form
            && blocks < MAX_BLOCKS_AROUND
        {
            parts.iter_mut().try_for_each(|part| self.include_within(part, depth, blocks + 1))?;
        }
        Ok(())
    }

    fn include(&mut self, path: &str, span: Span, depth: usize) -> Result<Vec<Expr>, Error> {
        if depth > MAX_INCLUDE_DEPTH {
            let message = format!("files bring in one another past the limit of {MAX_INCLUDE_DEPTH} levels");
            return Err(Error::new(span, message).help(format!("does {path} lead back to itself?")));
        }
        self.inclusions += 1;
        if self.inclusions > MAX_INCLUSIONS {
            return Err(Error::new(span, format!("files are brought in past the limit of {MAX_INCLUSIONS} times")));
        }
        let source = self.input.find(path, self.sources.path(span), self.read).map_err(|error| {
            Error::new(span, format!("cannot read {path}: {error}"))
                .help("a path is relative to the file that names it")
        })?;
        Ok(self.statements(&source, depth)?.0)
    }
}

/// A string, or `joinpath` or `dirname` of such paths.
fn literal_path(expr: &Expr) -> Option<String> {
    if let Form::Text(path) = &expr.form {
        return Some(path.to_string());
    }
    let (callee, arguments) = expr.arguments_of(Head::Call)?.split_first()?;
    let text = |part: &Expr| if let Form::Text(text) = &part.form { Some(text.clone()) } else { None };
    let path = match (callee.name()?, arguments) {
        ("dirname", [path]) => Path::new(&*text(path)?).parent()?.to_owned(),
        ("joinpath", [first, others @ ..]) => {
            let first = if first.children().len() == 2 { literal_path(first)? } else { text(first)?.to_string() };
            others.iter().try_fold(Path::new(&first).to_owned(), |path, part| Some(path.join(&*text(part)?)))?
        }
        _ => return None,
    };
    path.to_str().map(str::to_owned)
}
