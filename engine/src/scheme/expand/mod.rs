//! Syntax to the [`Tree`]: macros are expanded, derived forms are rewritten and names are resolved.
//!
//! Every loop and recursion here either follows the program's text or goes through [`Expander::spend`] and
//! [`Expander::deeper`], so expansion always ends.

mod binding_forms;
mod body;
mod conditional;
mod expression;
mod files;
mod keyword;
mod library;
mod names;
mod pattern;
mod quotation;
mod record;
mod rules;
mod standard;
mod template;
mod unknown;

use bumpalo::Bump;

use super::syntax::{Datum, Syntax};
use super::tree::{Entry, Expr, Kind, Opaque, Tree, VariableId};
use super::with_stack;
use crate::ir::{Code, Origin};
use crate::source::{Error, Input, ReadFile, Span, Symbol};
use files::File;
pub use names::Environment;
use names::Namespace;
pub use standard::standard_names;

/// How deeply forms and uses of macros may nest, taken together.
const MAX_DEPTH: usize = 50_000;
/// How many data the expander may visit or make, besides [`WORK_PER_BYTE`] for each byte of the source.
const BASE_WORK: usize = 5_000_000;
const WORK_PER_BYTE: usize = 4;

type Result<T> = std::result::Result<T, Error>;

pub struct Expander<'a, 'c> {
    arena: &'a Bump,
    code: &'c mut Code,
    tree: &'c mut Tree<'a>,
    environment: &'c mut Environment<'a>,
    input: &'c mut Input,
    read: ReadFile<'c>,
    files: Vec<File>,
    /// Whose top level the present form belongs to.
    namespace: Namespace,
    /// What the calls in the present form count as.
    origin: Origin,
    depth: usize,
    work_left: usize,
    /// The name and the place of the latest use of a macro, which is blamed if a limit is reached.
    latest_macro: Option<(Symbol, Span)>,
    /// Errors in the operands of names that had no definition. They stand if one turns up.
    excused: Vec<(VariableId, Error)>,
    opaque: Vec<&'a Opaque<'a>>,
}

impl<'a, 'c> Expander<'a, 'c> {
    pub fn new(
        arena: &'a Bump,
        code: &'c mut Code,
        tree: &'c mut Tree<'a>,
        environment: &'c mut Environment<'a>,
        input: &'c mut Input,
        read: ReadFile<'c>,
    ) -> Self {
        environment.leave_scopes(0);
        Self {
            arena,
            code,
            tree,
            environment,
            input,
            read,
            files: Vec::new(),
            namespace: Namespace::PROGRAM,
            origin: Origin::Application,
            depth: 0,
            work_left: BASE_WORK,
            latest_macro: None,
            excused: Vec::new(),
            opaque: Vec::new(),
        }
    }

    /// Expands the input: one entry for its files, and one for each piece of typed code.
    pub fn program(mut self) -> Result<Vec<Entry<'a>>> {
        let (files, typed) = (self.input.files.clone(), self.input.typed.clone());
        let mut entries = Vec::new();
        for sources in [&files[..]].into_iter().chain(typed.chunks(1)) {
            let mut texts = Vec::new();
            for source in sources {
                texts.push(self.read_source(source, None, self.input.fold_case)?);
            }
            let mut forms = Vec::new();
            texts.iter().for_each(|(text, _)| self.announce(text));
            for form in texts.iter().flat_map(|(text, _)| *text) {
                self.definitions(std::slice::from_ref(form), None, &mut forms)?;
            }
            let span = texts.first().map_or_else(Span::default, |&(_, span)| span);
            entries.push(Entry { span, state: self.expand_wanted()?, forms });
        }
        self.settle_unknown()?;
        Ok(entries)
    }

    /// Accounts for `amount` data.
    fn spend(&mut self, amount: usize, span: Span) -> Result<()> {
        self.work_left = self.work_left.saturating_sub(amount);
        if self.work_left == 0 { Err(self.past_limit(span, "size")) } else { Ok(()) }
    }

    fn deeper<T>(&mut self, span: Span, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(1, span)?;
        if self.depth == MAX_DEPTH {
            self.work_left = 0;
            return Err(self.past_limit(span, "depth"));
        }
        self.depth += 1;
        let result = with_stack(self.depth, || level(self));
        self.depth -= 1;
        result
    }

    fn past_limit(&self, span: Span, limit: &str) -> Error {
        let Some((name, span)) = self.latest_macro else {
            return Error::new(span, format!("this form takes the program past the limit on {limit}"));
        };
        Error::new(span, format!("the macro `{}` keeps expanding, past the limit on {limit}", self.name(name)))
            .help("a recursive macro needs a rule that ends the recursion, and each step must come closer to it")
    }

    fn name(&self, symbol: Symbol) -> &str {
        self.code.symbols.name(symbol)
    }

    fn identifier(&self, syntax: &Syntax) -> Result<Symbol> {
        syntax.symbol().ok_or_else(|| Error::new(syntax.span, "a name is needed here"))
    }

    /// A slice in the arena, with one item made from each of `sources`.
    fn each<S, T>(&mut self, sources: &'a [S], mut make: impl FnMut(&mut Self, &'a S) -> Result<T>) -> Result<&'a [T]> {
        let arena = self.arena;
        Ok(arena.alloc_slice_try_fill_with(sources.len(), |index| make(self, &sources[index]))?)
    }

    fn constant(&self, datum: Datum<'a>, span: Span) -> Expr<'a> {
        Kind::Quote(self.arena.alloc(Syntax { datum, span })).at(span)
    }

    /// A call that the source does not spell out.
    fn implicit_call(&self, items: &[Expr<'a>], span: Span) -> Expr<'a> {
        Kind::Call(self.arena.alloc_slice_copy(items), Origin::Other).at(span)
    }

    fn in_order(&self, forms: &[Expr<'a>], span: Span) -> Expr<'a> {
        match forms {
            [] => Kind::Void.at(span),
            [only] if !matches!(only.kind, Kind::Define(..)) => *only,
            _ => Kind::Body(self.arena.alloc_slice_copy(forms)).at(span),
        }
    }
}
