//! The parser's diagnostics, reworded where they would not tell a user what to do.

use fatou_parser::parser::ParseDiagnostic;

use crate::source::{Error, Span};

pub fn explain(diagnostic: &ParseDiagnostic, text: &str, start: u32) -> Error {
    let from = text.floor_char_boundary(diagnostic.start);
    let to = text.ceil_char_boundary(diagnostic.end.max(from + 1));
    let word = text[from..to].split_whitespace().next().unwrap_or_default();
    let span = Span { start: start + from as u32, end: start + to as u32 };
    let error = |message: &str| Error::new(span, message);
    match diagnostic.message.as_str() {
        "expected `end`" => error(&format!("this `{word}` has no `end`")),
        "unclosed `(`" | "unclosed comprehension" | "unterminated argument list" => {
            error(&format!("this `{}` is not closed", word.chars().next().unwrap_or('(')))
                .help("a closing bracket or a comma is missing")
        }
        "unterminated literal" => error("this string is not closed"),
        "unexpected block keyword" => error(&format!("this `{word}` belongs to no block")),
        "stray closing delimiter" => error("this bracket closes nothing"),
        "trailing tokens after statement" | "trailing tokens in array" => {
            error(&format!("unexpected `{word}`")).help("an operator, a comma or a line break may be missing before it")
        }
        "expected right-hand side for operator" => error(&format!("`{word}` needs an operand after it")),
        "whitespace before opener" => error("no space may stand before this bracket"),
        "whitespace around `?`" | "whitespace around `:`" => {
            error("the `?` and the `:` of a conditional expression need spaces around them")
        }
        other => error(other),
    }
}
