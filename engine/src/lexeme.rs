//! Source text cut into pieces for highlighting. Any text will do, and its pieces join to make it again.

use crate::julia::syntax::tokens::{Kind, Tokens};
use crate::source::Language;

/// What a piece of source text looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lexeme {
    /// A comment.
    Comment,
    /// A string, which may be unfinished.
    String,
    /// A number, a character or a boolean.
    Constant,
    /// The name of a standard form.
    Keyword,
    /// Any other name.
    Name,
    /// One bracket, quote mark or operator, or white space.
    Punctuation,
}

const KEYWORDS: &str = "=> and begin case case-lambda cond cond-expand define define-library define-record-type \
    define-syntax define-values delay do else guard if import include lambda let let* let*-values let-syntax \
    let-values letrec letrec* letrec-syntax or parameterize quasiquote quote set! syntax-rules unless when";

impl Language {
    /// The pieces of some text, in order.
    pub fn lexemes(self, text: &str) -> Vec<(Lexeme, &str)> {
        match self {
            Self::Scheme => lexemes(text).collect(),
            Self::Julia => julia_lexemes(text),
        }
    }

    /// The words of some code that may be names of variables.
    pub fn names(self, text: &str) -> Vec<&str> {
        match self {
            Self::Scheme => text.split(|c: char| c.is_whitespace() || "()[]`,@".contains(c)).collect(),
            // Strings count too, since `$x` may be in one.
            Self::Julia => {
                let words = text.split(|c: char| !(c.is_alphanumeric() || c == '_'));
                let names = julia_lexemes(text).into_iter().filter(|(lexeme, _)| *lexeme == Lexeme::Name);
                names.map(|(_, name)| name).chain(words).collect()
            }
        }
    }
}

fn julia_lexemes(text: &str) -> Vec<(Lexeme, &str)> {
    let (mut pieces, mut end) = (Vec::new(), 0);
    for token in Tokens::new(text) {
        pieces.push((Lexeme::Punctuation, &text[end..token.range.start]));
        let lexeme = match token.kind {
            Kind::Name => Lexeme::Name,
            Kind::Keyword | Kind::Macro => Lexeme::Keyword,
            Kind::Constant | Kind::Number => Lexeme::Constant,
            Kind::Text => Lexeme::String,
            Kind::Comment => Lexeme::Comment,
            _ => Lexeme::Punctuation,
        };
        end = token.range.end;
        pieces.push((lexeme, &text[token.range]));
    }
    pieces.push((Lexeme::Punctuation, &text[end..]));
    pieces.retain(|(_, piece)| !piece.is_empty());
    pieces
}

/// The pieces of some Scheme text, in order.
pub fn lexemes(mut text: &str) -> impl Iterator<Item = (Lexeme, &str)> {
    std::iter::from_fn(move || {
        let (lexeme, length) = first(text)?;
        let (piece, rest) = text.split_at(length);
        text = rest;
        Some((lexeme, piece))
    })
}

/// The piece that starts `text`, and its length in bytes.
fn first(text: &str) -> Option<(Lexeme, usize)> {
    let is_delimiter = |character: char| character.is_whitespace() || "()[]\";'`,".contains(character);
    let word_from = |start: usize| text[start..].find(is_delimiter).map_or(text.len(), |length| start + length);
    let character = text.chars().next()?;
    Some(match text.as_bytes() {
        [b';', ..] => (Lexeme::Comment, text.find('\n').unwrap_or(text.len())),
        [b'#', b'|', ..] => (Lexeme::Comment, block_comment_length(text.as_bytes())),
        [b'#', b';', ..] => (Lexeme::Comment, 2),
        [b'"', ..] => (Lexeme::String, quoted_length(text.as_bytes())),
        [b'|', ..] => (Lexeme::Name, quoted_length(text.as_bytes())),
        [b'#', b'\\', ..] => (Lexeme::Constant, word_from(text.ceil_char_boundary(3))),
        _ if is_delimiter(character) => (Lexeme::Punctuation, character.len_utf8()),
        _ => (kind_of_word(&text[..word_from(0)]), word_from(0)),
    })
}

fn kind_of_word(word: &str) -> Lexeme {
    let is_numeral = |word: &str| word.split('/').all(|part| part.parse::<f64>().is_ok());
    match word.as_bytes() {
        [b'#', ..] => Lexeme::Constant,
        [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..] if is_numeral(word) => Lexeme::Constant,
        _ if KEYWORDS.split(' ').any(|keyword| keyword == word) => Lexeme::Keyword,
        _ => Lexeme::Name,
    }
}

/// Up to the next of its first byte that has no backslash before it.
fn quoted_length(text: &[u8]) -> usize {
    let mut is_escaped = false;
    let closes = |&byte: &u8| {
        let closes = !is_escaped && byte == text[0];
        is_escaped = !is_escaped && byte == b'\\';
        closes
    };
    text[1..].iter().position(closes).map_or(text.len(), |at| at + 2)
}

/// Block comments nest.
fn block_comment_length(text: &[u8]) -> usize {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < text.len() {
        (depth, at) = match text[at..] {
            [b'#', b'|', ..] => (depth + 1, at + 2),
            [b'|', b'#', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}

#[cfg(test)]
mod tests {
    use super::Lexeme::*;
    use super::*;

    const TEXT: &str = "(if #\\) \"a\\\"λ;\" #| a #| é |# |# -1/2 1+ |a b| #\\λ) ; end";

    #[test]
    fn each_piece_has_its_kind() {
        let pieces: Vec<_> = lexemes(TEXT).filter(|(lexeme, _)| *lexeme != Punctuation).collect();
        let kinds = [Keyword, Constant, String, Comment, Constant, Name, Name, Constant, Comment];
        let texts = ["if", "#\\)", "\"a\\\"λ;\"", "#| a #| é |# |#", "-1/2", "1+", "|a b|", "#\\λ", "; end"];
        assert_eq!(pieces, Vec::from_iter(kinds.into_iter().zip(texts)));
    }

    #[test]
    fn julia_has_pieces_too() {
        let text = "if x' @m \"é$(f(')'))\" #= a #= b =# =# :λ 1e-3 end # c ";
        let pieces = Language::Julia.lexemes(text).into_iter().map(|(lexeme, _)| lexeme);
        let kinds =
            [Keyword, Name, Keyword, String, Name, String, String, Comment, Constant, Constant, Keyword, Comment];
        assert_eq!(Vec::from_iter(pieces.filter(|lexeme| *lexeme != Punctuation)), kinds);
        for (end, _) in text.char_indices() {
            let pieces = Language::Julia.lexemes(&text[..end]).into_iter().map(|(_, piece)| piece);
            assert_eq!(Vec::from_iter(pieces).concat(), text[..end]);
        }
    }

    #[test]
    fn the_pieces_of_unfinished_text_make_it_again() {
        for (end, _) in TEXT.char_indices() {
            assert_eq!(Vec::from_iter(lexemes(&TEXT[..end]).map(|(_, piece)| piece)).concat(), TEXT[..end]);
        }
    }
}
