//! A rough lexer that needs no stack and never fails. The parser keeps its own to itself, and nesting must be measured
//! before it runs.

use std::ops::Range;

use fatou_parser::parser::{KEYWORDS, is_ident_continue, is_ident_start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    /// The `@` and the name after it.
    Macro,
    /// `:a`, and `true` and `false`.
    Constant,
    Number,
    /// A character, or a stretch of a string up to its end or to the next `$(`.
    Text,
    Comment,
    /// `(`, `[`, `{`, or the `$(` in a string.
    Open,
    Close,
    Comma,
    Semicolon,
    Newline,
    Operator,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

pub struct Tokens<'t> {
    text: &'t str,
    at: usize,
    previous: Option<Token>,
    /// For each open bracket, the delimiter of the string that it interrupts.
    brackets: Vec<Option<&'static str>>,
    /// The delimiter of the string that goes on at `at`.
    resumed: Option<&'static str>,
    /// Whether the text ended inside a string or a comment.
    pub is_cut_short: bool,
}

/// The operators of several characters, longest first, without their dots and their `=`.
const LONG_OPERATORS: [&str; 15] =
    ["<-->", "-->", "<--", ">>>", "<<", ">>", "//", "&&", "||", "::", "->", "=>", "|>", "<|", "=="];

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, previous: None, brackets: Vec::new(), resumed: None, is_cut_short: false }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.at += self.rest().find(|next| !wanted(next)).unwrap_or(self.rest().len());
    }

    fn eat_character(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    /// The token before, if no space parts it from this one.
    fn touching(&self) -> Option<(Kind, &'t str)> {
        let previous = self.previous.as_ref().filter(|previous| previous.range.end == self.at)?;
        Some((previous.kind, &self.text[previous.range.clone()]))
    }

    fn touches_operand(&self) -> bool {
        self.touching().is_some_and(|(kind, text)| {
            matches!(kind, Kind::Name | Kind::Number | Kind::Close | Kind::Constant) || matches!(text, "'" | "end")
        })
    }

    fn token(&mut self, first: char) -> Kind {
        let single = match first {
            '\n' => Kind::Newline,
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            '(' | '[' | '{' => {
                self.brackets.push(None);
                Kind::Open
            }
            ')' | ']' | '}' => {
                self.resumed = self.brackets.pop().flatten();
                Kind::Close
            }
            '#' => return self.comment(),
            '"' | '`' => return self.string(),
            '\'' if !self.touches_operand() => return self.character(),
            '0'..='9' => return self.number(),
            '@' => return self.prefixed_word(Kind::Macro),
            ':' if !self.touches_operand() && self.rest()[1..].starts_with(is_ident_start) => {
                return self.prefixed_word(Kind::Constant);
            }
            _ if is_ident_start(first) => return self.word(),
            _ => return self.operator(),
        };
        self.at += 1;
        single
    }

    fn word(&mut self) -> Kind {
        let (start, is_field) = (self.at, self.touching().is_some_and(|(_, text)| text == "."));
        self.eat_character();
        self.eat_while(is_ident_continue);
        match &self.text[start..self.at] {
            _ if is_field => Kind::Name,
            "true" | "false" => Kind::Constant,
            word if KEYWORDS.contains(&word) => Kind::Keyword,
            _ => Kind::Name,
        }
    }

    fn prefixed_word(&mut self, kind: Kind) -> Kind {
        self.at += 1;
        self.eat_while(is_ident_continue);
        kind
    }

    fn number(&mut self) -> Kind {
        let is_hexadecimal = self.eat("0x");
        loop {
            self.eat_while(|next| next == '_' || next.is_digit(if is_hexadecimal { 16 } else { 10 }));
            let digit_after = |joint: &&&str| {
                self.rest().strip_prefix(**joint).is_some_and(|rest| rest.starts_with(char::is_numeric))
            };
            match [".", "e", "e-", "e+", "E", "E-", "E+", "f", "f-", "b", "o"].iter().find(digit_after) {
                Some(joint) => self.at += joint.len(),
                None => break,
            }
        }
        if self.rest().strip_prefix('.').is_some_and(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace)) {
            self.at += 1;
        }
        Kind::Number
    }

    fn operator(&mut self) -> Kind {
        let is_plain_dot = |rest: &str| !rest.starts_with(|next| "+-*/\\^%<>=!&|".contains(next));
        if self.eat("...") || self.eat("'") || (self.eat(".") && is_plain_dot(self.rest())) {
            return Kind::Operator;
        }
        if !LONG_OPERATORS.iter().any(|operator| self.eat(operator)) {
            self.eat_character();
        }
        self.eat_while(|next| next == '=');
        Kind::Operator
    }

    fn comment(&mut self) -> Kind {
        if !self.eat("#=") {
            self.eat_while(|next| next != '\n');
            return Kind::Comment;
        }
        let mut open = 1;
        while open > 0 && !self.rest().is_empty() {
            if self.eat("#=") {
                open += 1;
            } else if self.eat("=#") {
                open -= 1;
            } else {
                self.eat_character();
            }
        }
        self.is_cut_short = open > 0;
        Kind::Comment
    }

    fn character(&mut self) -> Kind {
        self.at += 1;
        self.eat("\\");
        self.eat_character();
        self.eat_while(|next| next.is_ascii_hexdigit());
        self.eat("'");
        Kind::Text
    }

    fn string(&mut self) -> Kind {
        let is_raw = self.touching().is_some_and(|(kind, _)| kind == Kind::Name);
        let delimiter = ["\"\"\"", "```", "\"", "`"].into_iter().find(|delimiter| self.eat(delimiter));
        self.string_content(delimiter.unwrap_or_default(), is_raw)
    }

    fn string_content(&mut self, delimiter: &'static str, is_raw: bool) -> Kind {
        while !self.eat(delimiter) {
            if self.rest().is_empty() {
                self.is_cut_short = true;
                break;
            }
            if !is_raw && self.rest().starts_with("$(") {
                self.resumed = Some(delimiter);
                break;
            }
            self.eat("\\");
            self.eat_character();
            self.eat_while(|next| !matches!(next, '"' | '`' | '$' | '\\'));
        }
        Kind::Text
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        if self.resumed.is_none() {
            self.eat_while(|next| next != '\n' && next.is_whitespace());
        }
        let start = self.at;
        let kind = match self.resumed.take() {
            Some(delimiter) if self.eat("$(") => {
                self.brackets.push(Some(delimiter));
                Kind::Open
            }
            Some(delimiter) => self.string_content(delimiter, false),
            None => self.token(self.rest().chars().next()?),
        };
        self.previous = Some(Token { kind, range: start..self.at });
        self.previous.clone()
    }
}
