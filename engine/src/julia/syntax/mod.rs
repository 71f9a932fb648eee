//! Julia's text to [`Expr`]. The parser, fatou, is known only here.
//!
//! The build script includes this module to read Base, so of the rest of the engine it uses only `Span` and `Error`.

mod arrays;
mod complaints;
mod convert;
mod expr;
mod lists;
mod names;
mod nesting;
mod numbers;
mod operators;
mod repairs;
mod statements;
mod strings;
#[cfg(test)]
mod tests;
pub mod tokens;

use crate::source::{Error, Span};
use convert::Converter;
pub use expr::{Expr, Form, Head};
use nesting::Nesting;
use repairs::{MAX_HEIGHT, Repairs};
use tokens::{Kind, Tokens};

/// How deeply code may be nested.
pub const MAX_DEPTH: usize = 1000;

/// More than the parser or the conversion needs for one level, also when it is not optimised.
const STACK_PER_LEVEL: usize = 64 << 10;

/// The top-level statements of a text whose first byte has the offset `start`.
pub fn parse(text: &str, start: u32) -> Result<Vec<Expr>, Error> {
    let (repairs, is_unfinished) = survey(text, start)?;
    // Nesting is only estimated, so the stack has a wide margin. Pages that are never touched cost nothing.
    let levels = text.len().min(4 * MAX_DEPTH) + 16;
    let statements = stacker::grow(levels * STACK_PER_LEVEL, || Converter::whole(&repairs, start));
    statements.map_err(|error| if is_unfinished { error.unfinished() } else { error })
}

/// Refuses what the parser could not survive. Gives the text for it, and whether that stops in the middle of something.
fn survey(text: &str, start: u32) -> Result<(Repairs<'_>, bool), Error> {
    let (mut tokens, mut nesting, mut repairs) = (Tokens::new(text), Nesting::default(), Repairs::new(text));
    while let Some(token) = tokens.next() {
        let span = Span { start: start + token.range.start as u32, end: start + token.range.end as u32 };
        if token.kind == Kind::Comment && tokens.is_cut_short {
            return Err(Error::new(Span { end: span.start + 2, ..span }, "this comment is not closed").unfinished());
        }
        repairs.take(&token, &nesting);
        nesting.take(token.kind, &text[token.range.clone()], text[..token.range.start].ends_with([' ', '\t']));
        if nesting.depth() > MAX_DEPTH {
            return Err(too_deep(span));
        }
        if repairs.height() > MAX_HEIGHT {
            return Err(Error::new(span, format!("calls such as `+(a, b)` are nested more than {MAX_HEIGHT} deep")));
        }
    }
    if let Some(opener) = repairs.deep_unclosed() {
        let span = Span { start: start + opener as u32, end: start + opener as u32 + 1 };
        return Err(Error::new(span, "this bracket is not closed").unfinished());
    }
    Ok((repairs, tokens.is_cut_short || nesting.is_unfinished()))
}

fn too_deep(span: Span) -> Error {
    Error::new(span, format!("this code is nested more than {MAX_DEPTH} levels deep"))
        .help("brackets, blocks and chained operators all count; give some of its parts names")
}
