//! Text to [`Syntax`]. Open brackets are kept on a stack of the reader's own, so nesting never uses the native one.

mod balance;
pub mod case;
mod token;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::syntax::{Datum, Syntax};
use crate::source::{Error, Span, Symbols};
use token::{Lexer, Opening, Token};

/// How deeply brackets and quotes may nest.
pub const MAX_NESTING: usize = 20_000;

pub struct Reader<'a, 'r> {
    lexer: Lexer<'a, 'r>,
    open: Vec<Open>,
    /// The finished elements of everything that is open.
    items: Vec<Syntax<'a>>,
    /// The offset of each label of the current outermost datum, by the number that the text gives it.
    labels: FxHashMap<u64, u32>,
}

/// A datum that has begun.
#[derive(Clone, Copy)]
struct Open {
    opening: Opening,
    start: usize,
    first_item: usize,
    /// How many items there were at the dot.
    dot: Option<usize>,
}

impl<'a, 'r> Reader<'a, 'r> {
    /// Spans count from `base`.
    pub fn new(text: &'r str, base: u32, arena: &'a Bump, symbols: &'r mut Symbols, fold_case: bool) -> Self {
        let lexer = Lexer { text, at: 0, base, arena, symbols, fold_case };
        Self { lexer, open: Vec::new(), items: Vec::new(), labels: FxHashMap::default() }
    }

    /// How many bytes of the text have been read.
    pub fn offset(&self) -> usize {
        self.lexer.at
    }

    /// Whether names are folded to lower case from here on.
    pub fn folds_case(&self) -> bool {
        self.lexer.fold_case
    }

    /// The next datum, or `None` at the end of the text.
    pub fn next(&mut self) -> Result<Option<&'a Syntax<'a>>, Error> {
        self.labels.clear();
        loop {
            let (start, token) = self.lexer.next()?;
            let syntax = match token {
                Token::End if self.open.is_empty() => return Ok(None),
                Token::End => return Err(self.cut_short()),
                Token::Open(opening) => {
                    self.begin(opening, start)?;
                    continue;
                }
                Token::Dot => {
                    self.dot(start)?;
                    continue;
                }
                Token::Close(bracket) => self.close(bracket, start)?,
                Token::Atom(datum) => Syntax { datum, span: self.lexer.span_from(start) },
                Token::Reference(number) => self.reference(number, start)?,
            };
            if let Some(outermost) = self.finish(syntax)? {
                return Ok(Some(self.lexer.arena.alloc(outermost)));
            }
        }
    }

    /// Every datum that is left.
    pub fn all(mut self) -> Result<&'a [Syntax<'a>], Error> {
        let mut forms = Vec::new();
        while let Some(form) = self.next()? {
            forms.push(*form);
        }
        Ok(self.lexer.arena.alloc_slice_copy(&forms))
    }

    fn begin(&mut self, opening: Opening, start: usize) -> Result<(), Error> {
        if self.open.len() == MAX_NESTING {
            return Err(self.lexer.error(start, format!("brackets nest past the limit of {MAX_NESTING} levels")));
        }
        if let Opening::Label(number) = opening {
            self.labels.insert(number, self.lexer.span_from(start).start);
        }
        self.open.push(Open { opening, start, first_item: self.items.len(), dot: None });
        Ok(())
    }

    fn dot(&mut self, start: usize) -> Result<(), Error> {
        match self.open.last_mut() {
            Some(Open { opening: Opening::List(_), first_item, dot: dot @ None, .. })
                if self.items.len() > *first_item =>
            {
                *dot = Some(self.items.len());
                Ok(())
            }
            _ => Err(self.lexer.error(start, "misplaced dot").help("a dot goes before a list's last element: (a . b)")),
        }
    }

    fn reference(&self, number: u64, start: usize) -> Result<Syntax<'a>, Error> {
        match self.labels.get(&number) {
            Some(&label) => Ok(Syntax { datum: Datum::Reference(label), span: self.lexer.span_from(start) }),
            None => Err(self.lexer.error(start, format!("no `#{number}=` comes before this `#{number}#`"))),
        }
    }

    fn close(&mut self, bracket: u8, start: usize) -> Result<Syntax<'a>, Error> {
        let Some(open) = self.open.pop() else { return Err(self.surplus(start)) };
        match open.opening.closer() {
            None => return Err(self.lacks_datum(open)),
            Some(wanted) if wanted != bracket => return Err(self.mismatch(open, wanted, start)),
            Some(_) => {}
        }
        let (arena, items) = (self.lexer.arena, &self.items[open.first_item..]);
        let datum = match (open.opening, open.dot, items) {
            (Opening::Vector, ..) => Datum::Vector(arena.alloc_slice_copy(items)),
            (Opening::Bytevector, ..) => Datum::Bytevector(arena.alloc_slice_try_fill_iter(items.iter().map(byte))?),
            (_, None, _) => Datum::List(arena.alloc_slice_copy(items)),
            (_, Some(dot), [items @ .., tail]) if dot + 1 == self.items.len() => Datum::with_tail(items, *tail, arena),
            _ => return Err(self.lexer.error(open.start, "this list needs exactly one datum after its dot")),
        };
        self.items.truncate(open.first_item);
        Ok(Syntax { datum, span: self.lexer.span_from(open.start) })
    }

    /// Hands a finished datum to whatever waits for it, and returns it if nothing does.
    fn finish(&mut self, mut syntax: Syntax<'a>) -> Result<Option<Syntax<'a>>, Error> {
        while let Some(&open) = self.open.last() {
            let span = self.lexer.span_from(open.start);
            let datum = match open.opening {
                Opening::List(_) | Opening::Vector | Opening::Bytevector => {
                    self.items.push(syntax);
                    return Ok(None);
                }
                Opening::Comment => {
                    self.open.pop();
                    return Ok(None);
                }
                Opening::Abbreviation(name) => {
                    let datum = Datum::Symbol(self.lexer.symbols.intern(name));
                    let head = Syntax { datum, span: Span { end: span.start + 1, ..span } };
                    Datum::List(self.lexer.arena.alloc([head, syntax]))
                }
                Opening::Label(number) => match syntax.datum {
                    Datum::Reference(label) if label == span.start => {
                        return Err(Error::new(span, "a label cannot stand for nothing but itself"));
                    }
                    Datum::Reference(label) => {
                        self.labels.insert(number, label);
                        syntax.datum
                    }
                    _ => Datum::Labelled(span.start, self.lexer.arena.alloc(syntax)),
                },
            };
            self.open.pop();
            syntax = Syntax { datum, span };
        }
        Ok(Some(syntax))
    }
}

fn byte(item: &Syntax) -> Result<u8, Error> {
    let byte = if let Datum::Int(n) = item.datum { u8::try_from(n).ok() } else { None };
    byte.ok_or_else(|| Error::new(item.span, "a bytevector holds only integers from 0 to 255"))
}
