//! Colours for the line being typed. They never change its width, and it may be any text at all.

use std::fmt::Write;

use absdb_engine::Language;
use absdb_engine::inspect::Lexeme;
use absdb_sessions::Manual;
use anstyle::Style;

use crate::text::{BAD, FAINT, GOOD, KEYWORD, PLAIN, VALUE};

/// `line` in colour, with the partner of a closing bracket just before `cursor` marked.
pub fn coloured(line: &str, cursor: usize, language: Language) -> String {
    let mut tokens: Vec<(Style, &str)> = Vec::new();
    let mut open = Vec::new();
    let mut offset = 0;
    for (lexeme, token) in language.lexemes(line) {
        let mut style = style(lexeme, token, offset == 0);
        offset += token.len();
        match token {
            "(" | "[" | "{" | "$(" if lexeme == Lexeme::Punctuation => open.push(tokens.len()),
            ")" | "]" | "}" if lexeme == Lexeme::Punctuation => match open.pop() {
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

fn style(lexeme: Lexeme, token: &str, is_first: bool) -> Style {
    match (token.strip_prefix(':').filter(|_| is_first), lexeme) {
        (Some(name), _) if Manual::all().iter().any(|manual| manual.name.starts_with(name)) => KEYWORD,
        (Some(_), _) => BAD,
        (None, Lexeme::Comment) => FAINT,
        (None, Lexeme::String) => GOOD,
        (None, Lexeme::Constant) => VALUE,
        (None, Lexeme::Keyword) => KEYWORD,
        (None, _) => PLAIN,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_leave_every_prefix_of_a_line_as_it_was() {
        let line = ":print (f \"a\\\"λ)\" #\\) #\\λ 'x -1.5)) ; é\n[";
        for (end, _) in line.char_indices() {
            assert_eq!(
                anstream::adapter::strip_str(&coloured(&line[..end], end, Language::Scheme)).to_string(),
                line[..end]
            );
        }
    }

    #[test]
    fn only_a_bracket_with_no_partner_is_marked_as_wrong() {
        assert!(!coloured("(f \")\" #\\))", 0, Language::Scheme).contains(&BAD.to_string()));
        assert!(coloured("(f))", 0, Language::Scheme).ends_with(&format!("{BAD}){BAD:#}")));
    }
}
