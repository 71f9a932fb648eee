//! Colours for the line being typed. They never change its width, and it may be any text at all.

use std::fmt::Write;

use absdb_sessions::Manual;
use anstyle::Style;

use crate::text::{BAD, FAINT, GOOD, KEYWORD, PLAIN, VALUE};

const KEYWORDS: [&str; 22] = [
    "and",
    "begin",
    "case",
    "case-lambda",
    "cond",
    "define",
    "define-record-type",
    "define-syntax",
    "do",
    "else",
    "guard",
    "if",
    "lambda",
    "let",
    "let*",
    "let-values",
    "letrec",
    "or",
    "set!",
    "syntax-rules",
    "unless",
    "when",
];

/// `line` in colour, with the partner of a closing bracket just before `cursor` marked.
pub fn coloured(line: &str, cursor: usize) -> String {
    let mut tokens: Vec<(Style, &str)> = Vec::new();
    let mut open = Vec::new();
    let mut offset = 0;
    while offset < line.len() {
        let token = &line[offset..][..token_length(&line[offset..])];
        let mut style = style(token, offset == 0);
        offset += token.len();
        match token {
            "(" | "[" => open.push(tokens.len()),
            ")" | "]" => match open.pop() {
                Some(partner) if offset == cursor => tokens[partner].0 = GOOD.bold().underline(),
                Some(_) => {}
                None => style = BAD,
            },
            _ => {}
        }
        tokens.push((style, token));
    }
    tokens.iter().fold(String::new(), |mut text, (style, token)| {
        _ = write!(text, "{style}{token}{style:#}");
        text
    })
}

fn style(token: &str, is_first: bool) -> Style {
    match token.as_bytes() {
        [b':', ..] if is_first => {
            if Manual::all().iter().any(|manual| manual.name.starts_with(&token[1..])) {
                KEYWORD
            } else {
                BAD
            }
        }
        [b';', ..] => FAINT,
        [b'"', ..] => GOOD,
        [b'#', ..] => VALUE,
        [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..] if token.parse::<f64>().is_ok() => VALUE,
        _ if KEYWORDS.contains(&token) => KEYWORD,
        _ => PLAIN,
    }
}

/// The length in bytes of the token that starts `text`, which is not empty.
fn token_length(text: &str) -> usize {
    let is_delimiter = |character: char| character.is_whitespace() || "()[]\";'`,".contains(character);
    let after = |characters: usize| text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at);
    let word_from = |start: usize| text[start..].find(is_delimiter).map_or(text.len(), |length| start + length);
    match text.as_bytes() {
        [b';', ..] => text.find('\n').unwrap_or(text.len()),
        [b'"', rest @ ..] => {
            let mut is_escaped = false;
            let closes = |&byte: &u8| {
                let closes = !is_escaped && byte == b'"';
                is_escaped = !is_escaped && byte == b'\\';
                closes
            };
            rest.iter().position(closes).map_or(text.len(), |at| at + 2)
        }
        [b'#', b'\\', ..] => word_from(after(3)),
        _ => word_from(0).max(after(1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_leave_every_prefix_of_a_line_as_it_was() {
        let line = ":print (f \"a\\\"λ)\" #\\) #\\λ 'x -1.5)) ; é\n[";
        for (end, _) in line.char_indices() {
            assert_eq!(anstream::adapter::strip_str(&coloured(&line[..end], end)).to_string(), line[..end]);
        }
    }

    #[test]
    fn only_a_bracket_with_no_partner_is_marked_as_wrong() {
        assert!(!coloured("(f \")\" #\\))", 0).contains(&BAD.to_string()));
        assert!(coloured("(f))", 0).ends_with(&format!("{BAD}){BAD:#}")));
    }
}
