//! What has commas: arguments, parameters, tuples and vectors.

use fatou_parser::syntax::SyntaxKind::{self, *};
use fatou_parser::syntax::SyntaxNode;

use super::convert::{Converted, Converter, child, is_trivia};
use super::{Expr, Form, Head};
use crate::source::Error;

impl Converter<'_> {
    pub fn application(&mut self, head: Head, node: &SyntaxNode) -> Converted {
        let first = node.first_child_or_token().ok_or_else(|| self.invalid(node))?;
        let callee = match first.as_node() {
            Some(callee) => self.expr(callee)?,
            None => self.lone_token(node)?,
        };
        let rest = node.children().skip(usize::from(first.as_node().is_some()));
        let mut arguments = self.arguments(rest, matches!(head, Head::Call | Head::Dot))?;
        if head == Head::Dot {
            arguments = vec![self.node(Head::Tuple, arguments, node)?];
        }
        arguments.insert(0, callee);
        self.node(head, arguments, node)
    }

    pub fn macro_call(&mut self, node: &SyntaxNode) -> Converted {
        let name = self.macro_name(&child(node, MACRO_NAME).ok_or_else(|| self.invalid(node))?)?;
        let mut arguments = self.arguments(node.children().skip(1), false)?;
        arguments.insert(0, name);
        self.node(Head::MacroCall, arguments, node)
    }

    pub fn list(&mut self, head: Head, node: &SyntaxNode) -> Converted {
        if head == Head::Tuple
            && let Some(statements) = misread_block(node)
        {
            let statements = self.each(statements)?;
            return self.node(Head::Block, statements, node);
        }
        self.check_commas(node)?;
        let items = self.arguments(node.children(), false)?;
        self.node(head, items, node)
    }

    fn check_commas(&self, list: &SyntaxNode) -> Converted<()> {
        let mut after_item = false;
        for element in list.children_with_tokens().filter(|element| !is_trivia(element.kind())) {
            match (element.as_node(), element.as_token()) {
                (Some(item), _) if after_item && item.kind() != PARAMETERS => {
                    return Err(Error::new(self.span(item), "a comma or an operator is missing before this"));
                }
                (_, Some(token)) if !is_punctuation(token.kind()) => return Err(self.unexpected(token)),
                (item, _) => after_item = item.is_some(),
            }
        }
        Ok(())
    }

    /// The items of a list, with its `Parameters` first.
    fn arguments(&mut self, nodes: impl Iterator<Item = SyntaxNode>, has_keywords: bool) -> Converted<Vec<Expr>> {
        let mut items = Vec::new();
        for node in nodes {
            match node.kind() {
                ARG_LIST => {
                    self.check_commas(&node)?;
                    items.extend(self.arguments(node.children(), has_keywords)?);
                }
                PARAMETERS => {
                    if items.first().is_some_and(|first: &Expr| first.arguments_of(Head::Parameters).is_some()) {
                        return Err(Error::new(self.span(&node), "a list may have only one `;`"));
                    }
                    self.check_commas(&node)?;
                    let keywords = self.arguments(node.children(), true)?;
                    items.insert(0, self.node(Head::Parameters, keywords, &node)?);
                }
                _ => {
                    let mut item = self.expr(&node)?;
                    let inner = if node.kind() == ARG { node.first_child() } else { Some(node) };
                    let is_bare = inner.is_some_and(|inner| inner.kind() != PAREN_EXPR);
                    if let Form::Node(head @ Head::Assign, _) = &mut item.form
                        && has_keywords
                        && is_bare
                    {
                        *head = Head::Kw;
                    }
                    items.push(item);
                }
            }
        }
        Ok(items)
    }
}

/// The statements of `(a; let b, c … end)`, which the parser takes for a tuple because of the comma within the `let`.
fn misread_block(tuple: &SyntaxNode) -> Option<Vec<SyntaxNode>> {
    let (mut statements, mut pending) = (Vec::new(), vec![tuple.clone()]);
    tuple.first_child().filter(|first| first.kind() != PARAMETERS)?;
    while let Some(node) = pending.pop() {
        if node != *tuple && node.kind() != PARAMETERS {
            statements.push(node);
        } else if node.children_with_tokens().any(|part| part.kind() == COMMA) {
            return None;
        } else {
            pending.extend(node.children());
        }
    }
    statements.reverse();
    tuple
        .descendants_with_tokens()
        .any(|part| part.as_token().is_some_and(|it| it.text() == "end"))
        .then_some(statements)
}

fn is_punctuation(kind: SyntaxKind) -> bool {
    matches!(kind, LPAREN | RPAREN | LBRACKET | RBRACKET | LBRACE | RBRACE | COMMA | SEMICOLON)
}

/// What stands before `->` or after an anonymous `function`, with its parameters as a `Tuple`.
pub fn as_parameters(written: Expr) -> Expr {
    let span = written.span;
    match written.form {
        Form::Node(Head::Tuple, _) => written,
        Form::Node(Head::Where, mut arguments) => {
            let inner = as_parameters(arguments.remove(0));
            arguments.insert(0, inner);
            Expr::node(Head::Where, arguments, span)
        }
        Form::Node(Head::Typed, ref arguments) if arguments[0].arguments_of(Head::Tuple).is_some() => written,
        // `(x; k = 1)` reads as a block until the arrow comes.
        Form::Node(Head::Block, mut items) if !items.is_empty() => {
            let mut keywords = items.split_off(1);
            for keyword in &mut keywords {
                if let Form::Node(head @ Head::Assign, _) = &mut keyword.form {
                    *head = Head::Kw;
                }
            }
            items.insert(0, Expr::node(Head::Parameters, keywords, span));
            Expr::node(Head::Tuple, items, span)
        }
        _ => Expr::node(Head::Tuple, vec![written], span),
    }
}
