//! Strings, string macros and characters. Indentation goes before escapes are read, so `\t` is never taken for it.

use fatou_parser::parser::{StringDecodeError, string_value};
use fatou_parser::syntax::SyntaxKind::*;
use fatou_parser::syntax::SyntaxNode;

use super::convert::{Converted, Converter, has_token, tokens};
use super::names::normalize;
use super::{Expr, Form, Head};
use crate::source::{Error, Span};

impl Converter<'_> {
    pub fn string(&mut self, node: &SyntaxNode) -> Converted {
        let span = self.span(node);
        let token = |kind| tokens(node).find(|token| token.kind() == kind);
        let prefix = token(STRING_PREFIX).map(|prefix| normalize(prefix.text()).into_owned());
        let macro_name = match (prefix, node.kind()) {
            (Some(prefix), CMD_LITERAL) => format!("@{prefix}_cmd"),
            (Some(prefix), _) => format!("@{prefix}_str"),
            (None, CMD_LITERAL) => "@cmd".to_owned(),
            (None, _) => return self.plain_string(node),
        };
        let text = |text: &str| Expr { form: Form::Text(text.into()), span };
        let mut call = vec![Expr::named(&macro_name, span), text(&raw_text(node))];
        call.extend(token(STRING_SUFFIX).map(|suffix| text(suffix.text())));
        self.node(Head::MacroCall, call, node)
    }

    pub fn nonstandard_name(&self, node: &SyntaxNode) -> Expr {
        Expr::named(&normalize(&raw_text(node)), self.span(node))
    }

    fn plain_string(&mut self, node: &SyntaxNode) -> Converted {
        let span = self.span(node);
        let mut parts = Vec::new();
        let mut insertions = node.children();
        for stretch in stretches(node, false) {
            if stretch.replace("\\\\", "").replace("\\$", "").contains('$') {
                return Err(stray_dollar(span));
            }
            let text = unescape(&stretch, span)?;
            parts.extend((!text.is_empty()).then(|| Expr { form: Form::Text(text.into()), span }));
            if let Some(insertion) = insertions.next() {
                parts.push(self.interpolated(&insertion)?);
            }
        }
        match node.first_child() {
            Some(_) => self.node(Head::Interpolation, parts, node),
            None => Ok(parts.pop().unwrap_or_else(|| Expr { form: Form::Text("".into()), span })),
        }
    }

    /// What follows a `$`.
    pub fn interpolated(&mut self, node: &SyntaxNode) -> Converted {
        if node.first_child().is_some() {
            return self.only(node);
        }
        match tokens(node).nth(1).filter(|_| !has_token(node, LPAREN)) {
            Some(name) if name.kind() == IDENT => Ok(self.name(&name)),
            _ => Err(stray_dollar(self.span(node))),
        }
    }
}

pub fn character(literal: &str, span: Span) -> Converted<char> {
    let inner = literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or_default();
    let wrong_length =
        |_| Error::new(span, "a character literal holds one character").help("strings are written in `\"`");
    unescape(inner, span)?.parse().map_err(wrong_length)
}

fn stray_dollar(span: Span) -> Error {
    Error::new(span, "`$` must be followed by a name or by `(`").help("in a string, write a dollar sign as `\\$`")
}

fn unescape(text: &str, span: Span) -> Converted<String> {
    string_value(text).map_err(|fault| match fault {
        StringDecodeError::BadEscape => {
            Error::new(span, "invalid escape sequence").help("write a backslash as `\\\\`, or use `raw\"…\"`")
        }
        StringDecodeError::BadUtf8 => Error::new(span, "absdb supports only text that is valid UTF-8"),
    })
}

/// The text before, between and after the interpolations, as it is written but for its indentation.
fn stretches(node: &SyntaxNode, is_raw: bool) -> Vec<String> {
    let (mut done, mut current, mut is_triple) = (Vec::new(), String::new(), false);
    for element in node.children_with_tokens() {
        match element.kind() {
            STRING_DELIM_OPEN | CMD_DELIM_OPEN => is_triple = u32::from(element.text_range().len()) == 3,
            INTERPOLATION if !is_raw => done.push(std::mem::take(&mut current)),
            STRING_CONTENT | INTERPOLATION => current += &element.to_string(),
            _ => {}
        }
    }
    done.push(current);
    if is_triple {
        dedent(&mut done);
    }
    done
}

/// Removes the indentation that all lines share, and a line break at the very start. The first line and blank lines have
/// no say, but the line of the closing quotes does.
fn dedent(stretches: &mut [String]) {
    let mut shared: Option<&str> = None;
    for stretch in stretches.iter() {
        for (newline, _) in stretch.match_indices('\n') {
            let line = &stretch[newline + 1..];
            let content = line.trim_start_matches([' ', '\t']);
            if !content.starts_with('\n') {
                let indentation = &line[..line.len() - content.len()];
                let so_far = shared.unwrap_or(indentation);
                let length = so_far.bytes().zip(indentation.bytes()).take_while(|(a, b)| a == b).count();
                shared = Some(&so_far[..length]);
            }
        }
    }
    let indented = format!("\n{}", shared.unwrap_or_default());
    for stretch in stretches.iter_mut() {
        *stretch = stretch.replace(&indented, "\n");
    }
    if stretches[0].starts_with('\n') {
        stretches[0].remove(0);
    }
}

/// In a raw string, backslashes escape only where a run of them ends at a quote.
fn raw_text(node: &SyntaxNode) -> String {
    let written = stretches(node, true).concat();
    let mut text = String::with_capacity(written.len());
    for piece in written.split_inclusive('"') {
        let before_quote = piece.strip_suffix('"').unwrap_or(piece);
        let backslashes = before_quote.len() - before_quote.trim_end_matches('\\').len();
        text += &before_quote[..before_quote.len() - backslashes.div_ceil(2)];
        text += &piece[before_quote.len()..];
    }
    text
}
