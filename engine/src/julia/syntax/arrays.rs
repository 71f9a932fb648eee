//! Matrix literals and generators.

use fatou_parser::syntax::SyntaxKind::*;
use fatou_parser::syntax::SyntaxNode;

use super::convert::{Converted, Converter, child};
use super::{Expr, Form, Head};

impl Converter<'_> {
    pub fn matrix(&mut self, node: &SyntaxNode) -> Converted {
        let mut arguments = Vec::new();
        let mut body = node.clone();
        if node.kind() == TYPED_MATRIX_EXPR {
            arguments = self.each(node.first_child())?;
            body = node.last_child().ok_or_else(|| self.invalid(node))?;
        }
        let (dimension, items) = self.group(&body)?;
        let head = match (node.kind(), dimension) {
            (BRACESCAT_EXPR, _) => Head::Braces,
            (MATRIX_EXPR, 0) => Head::Hcat,
            (MATRIX_EXPR, 1) => Head::Vcat,
            (MATRIX_EXPR, _) => Head::Ncat,
            (_, 0) => Head::TypedHcat,
            (_, 1) => Head::TypedVcat,
            _ => Head::TypedNcat,
        };
        if dimension > 1 {
            arguments.push(Expr { form: Form::Int(dimension), span: self.span(node) });
        }
        arguments.extend(items);
        self.node(head, arguments, node)
    }

    /// The items, and the dimension along which they are joined: 0 for spaces, else the number of semicolons.
    fn group(&mut self, node: &SyntaxNode) -> Converted<(i64, Vec<Expr>)> {
        let (mut dimension, mut items) = (0, Vec::new());
        let (mut semicolons, mut has_newline, mut has_spaces) = (0, false, false);
        for element in node.children_with_tokens() {
            match element.kind() {
                SEMICOLON => semicolons += 1,
                NEWLINE => has_newline = true,
                _ => {}
            }
            let Some(item) = element.into_node() else { continue };
            // Among spaces, `;;` at the end of a line only continues the row.
            let continues_row = semicolons == 2 && has_newline && has_spaces;
            if !items.is_empty() && !continues_row {
                dimension = dimension.max(semicolons).max(i64::from(has_newline));
                has_spaces |= semicolons == 0 && !has_newline;
            }
            items.push(if item.kind() == MATRIX_ROW { self.row(&item)? } else { self.expr(&item)? });
            (semicolons, has_newline) = (0, false);
        }
        Ok((dimension.max(semicolons), items))
    }

    fn row(&mut self, node: &SyntaxNode) -> Converted {
        let (dimension, mut items) = self.group(node)?;
        match dimension {
            0 if items.len() == 1 => Ok(items.remove(0)),
            0 => self.node(Head::Row, items, node),
            _ => {
                items.insert(0, Expr { form: Form::Int(dimension), span: self.span(node) });
                self.node(Head::Nrow, items, node)
            }
        }
    }

    pub fn generator(&mut self, node: &SyntaxNode) -> Converted {
        child(node, FOR_BINDING).ok_or_else(|| self.invalid(node))?;
        let mut clauses: Vec<Vec<Expr>> = Vec::new();
        for clause in node.children().skip(1) {
            match (clause.kind(), clauses.last_mut()) {
                (FOR_BINDING, _) => clauses.push(self.iterations(&clause)?),
                (COMPREHENSION_IF, Some(iterations)) if iterations[0].arguments_of(Head::Filter).is_none() => {
                    iterations.insert(0, self.only(&clause)?);
                    *iterations = vec![self.node(Head::Filter, std::mem::take(iterations), &clause)?];
                }
                _ => return Err(self.invalid(&clause)),
            }
        }
        let mut value = self.expr(&node.first_child().ok_or_else(|| self.invalid(node))?)?;
        for (index, mut arguments) in clauses.into_iter().rev().enumerate() {
            arguments.insert(0, value);
            value = self.node(Head::Generator, arguments, node)?;
            if index > 0 {
                value = self.node(Head::Flatten, vec![value], node)?;
            }
        }
        Ok(value)
    }
}
