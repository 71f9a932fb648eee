//! Operators, and chains of comparisons.

use fatou_parser::syntax::SyntaxKind::*;
use fatou_parser::syntax::{SyntaxNode, SyntaxToken};

use super::convert::{Converted, Converter, tokens};
use super::names::normalize;
use super::{Expr, Form, Head};

impl Converter<'_> {
    pub fn operation(&mut self, node: &SyntaxNode) -> Converted {
        let operator = tokens(node).next().ok_or_else(|| self.invalid(node))?;
        let mut operands = self.each(node.children())?;
        let head = match (operator.kind(), operands.len()) {
            (STAR_STAR | DOT_STAR_STAR, _) => return Err(self.unexpected(&operator).help("a power is written `x^y`")),
            (MINUS_MINUS | DOT_MINUS_MINUS | COLON_EQ, _) => return Err(self.unexpected(&operator)),
            (DOT, 2) => {
                operands[1].form = match std::mem::replace(&mut operands[1].form, Form::Bool(false)) {
                    Form::Name(name) => Form::Quoted(name),
                    other => other,
                };
                Head::Dot
            }
            (EQ, 2) => Head::Assign,
            (AND_AND, 2) => Head::And,
            (OR_OR, 2) => Head::Or,
            (DOT_AND_AND, 2) => Head::DotAnd,
            (DOT_OR_OR, 2) => Head::DotOr,
            (SUBTYPE, 1 | 2) => Head::Subtype,
            (SUPERTYPE, 1 | 2) => Head::Supertype,
            (DOT | EQ | AND_AND | OR_OR | DOT_AND_AND | DOT_OR_OR, _) | (_, 0) => return Err(self.invalid(node)),
            (_, count) => {
                let text = normalize(operator.text());
                let updated = text.strip_suffix('=').filter(|_| node.kind() == ASSIGNMENT_EXPR && count == 2);
                operands.insert(0, Expr::named(updated.unwrap_or(&text), self.token_span(&operator)));
                if updated.is_some() { Head::Update } else { Head::Call }
            }
        };
        self.node(head, operands, node)
    }

    pub fn comparison(&mut self, node: &SyntaxNode) -> Converted {
        let mut chain = Vec::new();
        self.links(node, &mut chain)?;
        if chain.len() % 2 == 0 { Err(self.invalid(node)) } else { self.node(Head::Comparison, chain, node) }
    }

    fn links(&mut self, node: &SyntaxNode, chain: &mut Vec<Expr>) -> Converted<()> {
        let mut operators = tokens(node);
        for operand in node.children() {
            if is_comparison(&operand) {
                self.links(&operand, chain)?;
            } else {
                chain.push(self.expr(&operand)?);
            }
            chain.extend(operators.next().map(|operator| self.name(&operator)));
        }
        Ok(())
    }

    pub fn where_clause(&mut self, node: &SyntaxNode) -> Converted {
        let [body, variables] = self.exactly(node)?;
        let mut arguments = vec![body];
        match variables.form {
            Form::Node(Head::Braces, variables) => arguments.extend(variables),
            _ => arguments.push(variables),
        }
        self.node(Head::Where, arguments, node)
    }
}

/// The parser does not chain `in` and `isa` with other comparisons.
pub fn is_chain(node: &SyntaxNode) -> bool {
    node.kind() == COMPARISON_EXPR || (is_comparison(node) && node.children().any(|operand| is_comparison(&operand)))
}

fn is_comparison(node: &SyntaxNode) -> bool {
    const OPERATORS: [&str; 19] =
        ["in", "isa", "==", "!=", "===", "!==", "<", "<=", ">", ">=", "<:", ">:", "≤", "≥", "≠", "≈", "∈", "∉", "⊆"];
    let compares = |operator: SyntaxToken| OPERATORS.contains(&operator.text().trim_start_matches('.'));
    node.kind() == COMPARISON_EXPR || (node.kind() == BINARY_EXPR && tokens(node).next().is_some_and(compares))
}
