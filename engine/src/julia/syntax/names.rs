//! Names: their normal form, and those of macros and of imports.

use std::borrow::Cow;

use fatou_parser::syntax::SyntaxKind::*;
use fatou_parser::syntax::SyntaxNode;
use unicode_normalization::UnicodeNormalization;

use super::convert::{Converted, Converter, child, has_token, is_trivia, tokens};
use super::{Expr, Form, Head};

/// Julia takes names that look the same to be the same.
pub fn normalize(name: &str) -> Cow<'_, str> {
    let fold = |character| match character {
        '\u{25b}' => 'ε',
        '\u{b5}' => 'μ',
        '\u{b7}' | '\u{387}' => '⋅',
        '\u{2212}' => '-',
        '\u{210f}' => 'ħ',
        other => other,
    };
    if name.is_ascii() { name.into() } else { name.chars().map(fold).nfc().collect() }
}

impl Converter<'_> {
    /// `@m`, `A.@m` or `@A.m`.
    pub fn macro_name(&mut self, node: &SyntaxNode) -> Converted {
        let span = self.span(node);
        let mut path = self.names_in(node)?;
        let last = match path.pop() {
            Some(last) => format!("@{}", last.name().ok_or_else(|| self.invalid(node))?),
            None if has_token(node, DOT) => "@__dot__".to_owned(),
            None => return Err(self.invalid(node)),
        };
        if path.is_empty() {
            return Ok(Expr::named(&last, span));
        }
        let module = path.remove(0);
        let fields = path.iter().filter_map(Expr::name).chain([last.as_str()]);
        let field = |name: &str| Expr { form: Form::Quoted(name.into()), span };
        Ok(fields.fold(module, |inner, name| Expr::node(Head::Dot, vec![inner, field(name)], span)))
    }

    /// The child nodes, and the tokens that are names. The parser wraps only some names in nodes.
    pub fn names_in(&mut self, node: &SyntaxNode) -> Converted<Vec<Expr>> {
        let is_name = |kind| !is_trivia(kind) && !matches!(kind, DOT | AT | COMMA | SEMICOLON | LPAREN | RPAREN);
        let mut names = Vec::new();
        for element in node.children_with_tokens() {
            if let Some(inner) = element.as_node() {
                names.push(self.expr(inner)?);
            }
            names.extend(element.into_token().filter(|token| is_name(token.kind())).map(|token| self.name(&token)));
        }
        Ok(names)
    }

    /// The same without the keyword that starts the statement.
    pub fn declared(&mut self, head: Head, node: &SyntaxNode) -> Converted {
        let mut names = match child(node, BARE_TUPLE_EXPR) {
            Some(tuple) => self.each(tuple.children())?,
            None => self.names_in(node)?.into_iter().skip(1).collect(),
        };
        if head == Head::Const && names.len() != 1 {
            names.clear();
        }
        if names.is_empty() { Err(self.invalid(node)) } else { self.node(head, names, node) }
    }

    pub fn import(&mut self, head: Head, node: &SyntaxNode) -> Converted {
        let mut items = self.each(node.children())?;
        if items.is_empty() {
            return Err(self.invalid(node));
        }
        if has_token(node, COLON) {
            items = vec![self.node(Head::Only, items, node)?];
        }
        self.node(head, items, node)
    }

    pub fn import_path(&mut self, node: &SyntaxNode) -> Converted {
        let span = self.span(node);
        let dots = node.text().to_string().chars().take_while(|&character| character == '.').count();
        let mut path = vec![Expr::named(".", span); dots];
        for part in self.names_in(node)? {
            let (Form::Name(name) | Form::Quoted(name)) = &part.form else { return Err(self.invalid(node)) };
            // In `Base.+` the dot is read as part of the operator.
            let name = name.trim_start_matches('.');
            path.extend((!name.is_empty()).then(|| Expr::named(name, part.span)));
        }
        if path.len() == dots { Err(self.invalid(node)) } else { self.node(Head::Path, path, node) }
    }

    pub fn import_alias(&mut self, node: &SyntaxNode) -> Converted {
        let mut parts = self.each(node.children())?;
        parts.extend(tokens(node).nth(1).map(|alias| self.name(&alias)));
        if parts.len() == 2 { self.node(Head::As, parts, node) } else { Err(self.invalid(node)) }
    }
}
