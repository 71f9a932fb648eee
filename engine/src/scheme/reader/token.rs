//! Text to tokens. Comments and directives end here, except `#;`, which needs a whole datum.

use bumpalo::Bump;

use super::case::fold_text;
use crate::ir::{CHARACTER_NAMES, STRING_ESCAPES};
use crate::number::Number;
use crate::scheme::syntax::Datum;
use crate::source::{Error, Span, Symbol, Symbols, closest};

pub struct Lexer<'a, 'r> {
    pub text: &'r str,
    pub at: usize,
    pub base: u32,
    pub arena: &'a Bump,
    pub symbols: &'r mut Symbols,
    pub fold_case: bool,
}

pub enum Token<'a> {
    Open(Opening),
    Close(u8),
    Dot,
    Atom(Datum<'a>),
    Reference(u64),
    End,
}

/// A token that other data must follow.
#[derive(Clone, Copy)]
pub enum Opening {
    /// With the bracket that closes it.
    List(u8),
    Vector,
    Bytevector,
    /// A mark such as `'`, with the symbol that it stands for.
    Abbreviation(&'static str),
    Label(u64),
    Comment,
}

/// The longest number that may be written out. Reading one takes time quadratic in its length.
const MAX_NUMBER_LENGTH: usize = 200_000;

const DELIMITERS: [bool; 256] = {
    let (mut table, delimiters, mut at) = ([false; 256], b" \t\n\r\x0b\x0c()[]\";", 0);
    while at < delimiters.len() {
        table[delimiters[at] as usize] = true;
        at += 1;
    }
    table
};

impl Opening {
    pub fn closer(self) -> Option<u8> {
        match self {
            Self::List(closer) => Some(closer),
            Self::Vector | Self::Bytevector => Some(b')'),
            _ => None,
        }
    }
}

impl<'a, 'r> Lexer<'a, 'r> {
    /// The next token, and where it starts.
    pub fn next(&mut self) -> Result<(usize, Token<'a>), Error> {
        loop {
            let start = self.at;
            let abbreviation = |name| Token::Open(Opening::Abbreviation(name));
            let (length, token) = match &self.text.as_bytes()[start..] {
                [] => (0, Token::End),
                [b' ' | b'\t'..=b'\r', ..] => {
                    self.at += 1;
                    continue;
                }
                [b';', ..] => {
                    self.skip_line();
                    continue;
                }
                [b'(', ..] => (1, Token::Open(Opening::List(b')'))),
                [b'[', ..] => (1, Token::Open(Opening::List(b']'))),
                [bracket @ (b')' | b']'), ..] => (1, Token::Close(*bracket)),
                [b'\'', ..] => (1, abbreviation("quote")),
                [b'`', ..] => (1, abbreviation("quasiquote")),
                [b',', b'@', ..] => (2, abbreviation("unquote-splicing")),
                [b',', ..] => (1, abbreviation("unquote")),
                [b'"', ..] => (0, Token::Atom(Datum::String(self.delimited('"', "string")?))),
                [b'|', ..] => {
                    let name = self.delimited('|', "symbol")?;
                    (0, Token::Atom(Datum::Symbol(self.symbols.intern(name))))
                }
                [b'#', b'(', ..] => (2, Token::Open(Opening::Vector)),
                [b'#', b'u' | b'U', b'8', b'(', ..] => (4, Token::Open(Opening::Bytevector)),
                [b'#', b'v', b'u', b'8', b'(', ..] => (5, Token::Open(Opening::Bytevector)),
                [b'#', b';', ..] => (2, Token::Open(Opening::Comment)),
                [b'#', b'\'', ..] => (2, abbreviation("syntax")),
                [b'#', b'`', ..] => (2, abbreviation("quasisyntax")),
                [b'#', b',', b'@', ..] => (3, abbreviation("unsyntax-splicing")),
                [b'#', b',', ..] => (2, abbreviation("unsyntax")),
                [b'#', b'\\', ..] => (0, Token::Atom(Datum::Char(self.character()?))),
                [b'#', b'|', ..] => {
                    self.skip_block_comment()?;
                    continue;
                }
                [b'#', b'0'..=b'9', ..] => (0, self.label()?),
                [b'#', ..] => match self.hash_word()? {
                    Some(datum) => (0, Token::Atom(datum)),
                    None => continue,
                },
                [0x80..=0xff, ..] if self.skip_wide_space() => continue,
                _ => (0, self.number_or_symbol()?),
            };
            self.at += length;
            return Ok((start, token));
        }
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span { start: self.base.wrapping_add(start as u32), end: self.base.wrapping_add(self.at as u32) }
    }

    /// An error about all that has been read since `start`.
    pub fn error(&self, start: usize, message: impl Into<String>) -> Error {
        Error::new(self.span_from(start), message)
    }

    /// An error about one ASCII character.
    pub fn error_at(&self, at: usize, message: impl Into<String>) -> Error {
        let start = self.span_from(at).start;
        Error::new(Span { start, end: start.wrapping_add(1) }, message)
    }

    fn skip_line(&mut self) {
        self.at = self.text[self.at..].find(['\n', '\r']).map_or(self.text.len(), |length| self.at + length);
    }

    fn skip_wide_space(&mut self) -> bool {
        let space = self.text[self.at..].chars().next().filter(|&c| c.is_whitespace() || c == '\u{feff}');
        self.at += space.map_or(0, char::len_utf8);
        space.is_some()
    }

    fn skip_block_comment(&mut self) -> Result<(), Error> {
        let (start, mut depth) = (self.at, 0);
        loop {
            match &self.text.as_bytes()[self.at..] {
                [] => {
                    return Err(self.error_at(start, "this comment never ends").help("end it with `|#`").unfinished());
                }
                [b'#', b'|', ..] => (depth, self.at) = (depth + 1, self.at + 2),
                [b'|', b'#', ..] => (depth, self.at) = (depth - 1, self.at + 2),
                _ => self.at += 1,
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// Reads up to the next delimiter, and returns all since `start`.
    fn word(&mut self, start: usize) -> &'r str {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().position(|&byte| DELIMITERS[usize::from(byte)]).unwrap_or(rest.len());
        &self.text[start..self.at]
    }

    fn number_or_symbol(&mut self) -> Result<Token<'a>, Error> {
        let start = self.at;
        let word = self.word(start);
        let number = match word.as_bytes() {
            [b'.'] => return Ok(Token::Dot),
            [b'0'..=b'9', ..] | [b'+' | b'-' | b'.', _, ..] => self.number(word, start)?,
            _ => None,
        };
        Ok(Token::Atom(number.unwrap_or_else(|| Datum::Symbol(self.intern(word)))))
    }

    fn number(&self, word: &str, start: usize) -> Result<Option<Datum<'a>>, Error> {
        if let Ok(n) = word.parse() {
            return Ok(Some(Datum::Int(n)));
        }
        if word.len() > MAX_NUMBER_LENGTH {
            return Err(self.error_at(start, format!("this number is past the limit of {MAX_NUMBER_LENGTH} digits")));
        }
        Ok(Number::parse(word, 10).map(|number| match number {
            Number::Int(n) => Datum::Int(n),
            Number::Real(x) => Datum::Real(x),
            _ => Datum::Number(self.arena.alloc_str(word)),
        }))
    }

    fn intern(&mut self, name: &str) -> Symbol {
        if self.fold_case {
            self.symbols.intern(&String::from_iter(fold_text(name.chars())))
        } else {
            self.symbols.intern(name)
        }
    }

    /// Any other word that starts with `#`. A directive gives no datum.
    fn hash_word(&mut self) -> Result<Option<Datum<'a>>, Error> {
        let start = self.at;
        let word = self.word(start);
        match word.to_ascii_lowercase().as_str() {
            "#t" | "#true" => return Ok(Some(Datum::Boolean(true))),
            "#f" | "#false" => return Ok(Some(Datum::Boolean(false))),
            "#!fold-case" => self.fold_case = true,
            "#!no-fold-case" => self.fold_case = false,
            "#!r6rs" | "#!r7rs" => {}
            "#lang" => self.skip_line(),
            _ if start == 0 && word.starts_with("#!") => self.skip_script_header(),
            _ if word.starts_with("#:") || word.starts_with("#!") => {
                return Ok(Some(Datum::Keyword(self.intern(word))));
            }
            _ => {
                let unknown = || self.error(start, format!("`{word}` is not Scheme syntax"));
                return self.number(word, start)?.ok_or_else(unknown).map(Some);
            }
        }
        Ok(None)
    }

    /// Skips a `#!` line, or all up to a line `!#` where a Guile script has one.
    fn skip_script_header(&mut self) {
        match self.text.find("\n!#\n") {
            Some(end) => self.at = end + "\n!#".len(),
            None => self.skip_line(),
        }
    }

    fn label(&mut self) -> Result<Token<'a>, Error> {
        let start = self.at;
        let rest = &self.text.as_bytes()[start + 1..];
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let token = match (self.text[start + 1..][..digits].parse(), rest.get(digits)) {
            (Ok(number), Some(b'=')) => Token::Open(Opening::Label(number)),
            (Ok(number), Some(b'#')) => Token::Reference(number),
            _ => return Err(self.error_at(start, "malformed datum label").help("write `#0=` or `#0#`")),
        };
        self.at += digits + 2;
        Ok(token)
    }

    fn character(&mut self) -> Result<char, Error> {
        let start = self.at;
        let Some(first) = self.text[start + 2..].chars().next() else {
            return Err(self.error_at(start, "a character must follow `#\\`").unfinished());
        };
        self.at += 2 + first.len_utf8();
        if !first.is_alphabetic() || self.word(start + 2).len() == first.len_utf8() {
            return Ok(first);
        }
        let name = &self.text[start + 2..self.at];
        let named = CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, c)| c);
        named.or_else(|| scalar(name.strip_prefix(['x', 'X', 'u', 'U'])?)).ok_or_else(|| {
            let error = self.error(start, format!("no character is named `{name}`"));
            match closest(name, CHARACTER_NAMES.map(|(known, _)| known)) {
                Some(known) => error.help(format!("did you mean `#\\{known}`?")),
                None => error,
            }
        })
    }

    /// The contents of a string or of a symbol between bars.
    fn delimited(&mut self, delimiter: char, what: &str) -> Result<&'a str, Error> {
        let (start, mut contents) = (self.at, String::new());
        self.at += 1;
        loop {
            let rest = &self.text[self.at..];
            let Some(length) = rest.find([delimiter, '\\', '\r']).filter(|&at| &rest[at..] != "\\") else {
                let error = self.error_at(start, format!("this {what} never ends"));
                return Err(error
                    .help(format!("a `{delimiter}` is missing, here or in an earlier {what}"))
                    .unfinished());
            };
            contents.push_str(&rest[..length]);
            self.at += length + 1;
            if rest[length..].starts_with(delimiter) {
                return Ok(self.arena.alloc_str(&contents));
            }
            match after_line_end(&rest[length..]) {
                Some(next_line) => {
                    self.at = self.text.len() - next_line.len();
                    contents.push('\n');
                }
                None => contents.extend(self.escape()?),
            }
        }
    }

    /// What follows a backslash. One that ends a line joins it to the next, and stands for nothing.
    fn escape(&mut self) -> Result<Option<char>, Error> {
        let (backslash, rest) = (self.at - 1, &self.text[self.at..]);
        if let Some(next_line) = after_line_end(rest.trim_start_matches([' ', '\t'])) {
            self.at = self.text.len() - next_line.trim_start_matches([' ', '\t']).len();
            return Ok(None);
        }
        let meant = match rest.chars().next() {
            Some(c @ ('"' | '\\' | '|' | '\'')) => Some((c, 1)),
            Some('0') => Some(('\0', 1)),
            Some('x' | 'X') => rest.split_once(';').and_then(|(hex, _)| Some((scalar(&hex[1..])?, hex.len() + 1))),
            letter => STRING_ESCAPES.iter().find(|(known, _)| Some(*known) == letter).map(|&(_, c)| (c, 1)),
        };
        let Some((c, length)) = meant else {
            let error = self.error_at(backslash, "unknown escape");
            return Err(error.help("write `\\\\` for a backslash, or `\\x41;` for a character by its code"));
        };
        self.at += length;
        Ok(Some(c))
    }
}

/// What follows the line end that `text` starts with. Source files have only `\n` by now, but `read` meets all three.
fn after_line_end(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n").or_else(|| text.strip_prefix(['\n', '\r']))
}

fn scalar(hex: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(hex, 16).ok()?)
}
