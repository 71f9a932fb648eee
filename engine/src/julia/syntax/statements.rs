//! Blocks, and the forms that start with a keyword.

use fatou_parser::syntax::SyntaxKind::{self, *};
use fatou_parser::syntax::SyntaxNode;

use super::convert::{Converted, Converter, child, has_token, is_trivia, tokens};
use super::lists::as_parameters;
use super::{Expr, Form, Head};
use crate::source::{Error, Span};

impl Converter<'_> {
    /// The statements of a file or of a block.
    pub fn statements(&mut self, node: &SyntaxNode) -> Converted<Vec<Expr>> {
        let (mut statements, mut is_separated) = (Vec::new(), true);
        for element in node.children_with_tokens() {
            match (element.as_node(), element.as_token()) {
                (Some(next), _) if !is_separated => {
                    return Err(Error::new(self.span(next), "a line break or a `;` is missing before this"));
                }
                (Some(next), _) => {
                    match next.kind() {
                        DOC => statements.extend(self.documented(next)?),
                        _ => statements.push(self.expr(next)?),
                    }
                    is_separated = next.last_token().is_some_and(|last| last.kind() == NEWLINE);
                }
                _ if matches!(element.kind(), NEWLINE | SEMICOLON) => is_separated = true,
                (_, Some(token)) if !is_trivia(token.kind()) => return Err(self.unexpected(token)),
                _ => {}
            }
        }
        Ok(statements)
    }

    /// What is left of a docstring and its subject.
    fn documented(&mut self, node: &SyntaxNode) -> Converted<Vec<Expr>> {
        let Some(subject) = node.last_child() else { return Ok(Vec::new()) };
        let owner = node.parent().filter(|parent| parent.kind() == BLOCK).and_then(|block| block.parent());
        let is_global = owner.is_none_or(|owner| owner.kind() == MODULE_DEF);
        match subject.kind() {
            // A name or a signature is only mentioned, and does not run.
            NAME | CALL_EXPR | WHERE_EXPR if is_global => Ok(Vec::new()),
            _ => self.each([subject]),
        }
    }

    pub fn statement(&mut self, node: &SyntaxNode) -> Converted {
        match node.kind() {
            BLOCK | TOPLEVEL_SEMICOLON => {
                let statements = self.statements(node)?;
                self.node(Head::Block, statements, node)
            }
            PAREN_BLOCK => self.parenthesized_block(node),
            BEGIN_EXPR => Ok(Expr { span: self.span(node), ..self.part(node, BLOCK)? }),
            QUOTE_EXPR => self.fixed::<1>(Head::Quote, node),
            IF_EXPR => self.conditional(node),
            WHILE_EXPR => self.fixed::<2>(Head::While, node),
            FOR_EXPR => self.fixed::<2>(Head::For, node),
            FOR_BINDING => {
                let iterations = self.iterations(node)?;
                self.node(Head::Block, iterations, node)
            }
            LET_EXPR => {
                let bindings = self.optional_list(Head::Block, node, LET_BINDINGS)?;
                let body = self.part(node, BLOCK)?;
                self.node(Head::Let, vec![bindings, body], node)
            }
            DO_EXPR => self.do_block(node),
            TRY_EXPR => self.try_block(node),
            FUNCTION_DEF => self.function(Head::Function, node),
            MACRO_DEF => self.function(Head::Macro, node),
            STRUCT_DEF => self.flagged(Head::Struct, has_token(node, MUTABLE_KW), node),
            MODULE_DEF => self.flagged(Head::Module, has_token(node, MODULE_KW), node),
            ABSTRACT_DEF => self.fixed::<1>(Head::Abstract, node),
            PRIMITIVE_DEF => self.fixed::<2>(Head::Primitive, node),
            RETURN_EXPR => self.listed(Head::Return, node),
            BREAK_EXPR => self.fixed::<0>(Head::Break, node),
            CONTINUE_EXPR => self.fixed::<0>(Head::Continue, node),
            CONST_STMT => self.declared(Head::Const, node),
            GLOBAL_STMT => self.declared(Head::Global, node),
            LOCAL_STMT => self.declared(Head::Local, node),
            EXPORT_STMT => self.declared(Head::Export, node),
            PUBLIC_STMT => self.declared(Head::Public, node),
            USING_STMT => self.import(Head::Using, node),
            IMPORT_STMT => self.import(Head::Import, node),
            IMPORT_PATH => self.import_path(node),
            IMPORT_ALIAS => self.import_alias(node),
            _ => Err(self.invalid(node)),
        }
    }

    fn part(&mut self, node: &SyntaxNode, kind: SyntaxKind) -> Converted {
        self.expr(&child(node, kind).ok_or_else(|| self.invalid(node))?)
    }

    fn optional_list(&mut self, head: Head, node: &SyntaxNode, kind: SyntaxKind) -> Converted {
        let Some(list) = child(node, kind) else { return self.node(head, Vec::new(), node) };
        let items = self.names_in(&list)?;
        self.node(head, items, &list)
    }

    fn parenthesized_block(&mut self, node: &SyntaxNode) -> Converted {
        let mut statements = Vec::new();
        for part in node.children() {
            match part.kind() {
                PARAMETERS => statements.extend(self.each(part.children())?),
                _ => statements.push(self.expr(&part)?),
            }
        }
        self.node(Head::Block, statements, node)
    }

    fn conditional(&mut self, node: &SyntaxNode) -> Converted {
        let mut parts = Vec::new();
        for part in node.children() {
            match part.kind() {
                ELSEIF_CLAUSE if parts.len() % 2 == 0 => parts.extend(self.exactly::<2>(&part)?),
                ELSE_CLAUSE if parts.len() % 2 == 0 => parts.push(self.only(&part)?),
                _ => parts.push(self.expr(&part)?),
            }
        }
        if parts.len() < 2 { Err(self.invalid(node)) } else { self.node(Head::If, parts, node) }
    }

    /// The `Assign`s of `a in b, c = d`.
    pub fn iterations(&mut self, node: &SyntaxNode) -> Converted<Vec<Expr>> {
        let malformed = |span| Error::new(span, "expected an iteration such as `x in items`");
        let mut parts = self.each(node.children())?.into_iter();
        let mut iterations = Vec::new();
        while let Some(mut first) = parts.next() {
            if first.arguments_of(Head::Assign).is_none() {
                let items = parts.next().ok_or_else(|| malformed(first.span))?;
                let span = Span { end: items.span.end, ..first.span };
                first = Expr::node(Head::Assign, vec![first, items], span);
            }
            iterations.push(first);
        }
        if iterations.is_empty() { Err(malformed(self.span(node))) } else { Ok(iterations) }
    }

    fn do_block(&mut self, node: &SyntaxNode) -> Converted {
        let call = self.expr(&node.first_child().ok_or_else(|| self.invalid(node))?)?;
        if !matches!(call.parts(), Some((Head::Call | Head::Dot | Head::MacroCall, _))) {
            return Err(Error::new(call.span, "`do` must follow a call"));
        }
        let keyword = tokens(node).next().ok_or_else(|| self.invalid(node))?;
        let span = Span { start: self.token_span(&keyword).start, ..self.span(node) };
        let function = vec![self.optional_list(Head::Tuple, node, DO_PARAMS)?, self.part(node, BLOCK)?];
        self.node(Head::Do, vec![call, Expr::node(Head::Arrow, function, span)], node)
    }

    fn try_block(&mut self, node: &SyntaxNode) -> Converted {
        let mut parts = vec![Expr { form: Form::Bool(false), span: self.span(node) }; 5];
        for clause in node.children() {
            let place = match clause.kind() {
                BLOCK => 0,
                CATCH_CLAUSE => 2,
                FINALLY_CLAUSE => 3,
                ELSE_CLAUSE => 4,
                _ => return Err(self.invalid(&clause)),
            };
            if parts[place].form != Form::Bool(false) {
                return Err(Error::new(self.span(&clause), "this `try` has such a clause already"));
            }
            parts[place] = if place == 0 { self.expr(&clause)? } else { self.part(&clause, BLOCK)? };
            if let Some(variable) = clause.first_child().filter(|first| place == 2 && first.kind() != BLOCK) {
                parts[1] = self.expr(&variable)?;
            }
        }
        self.node(Head::Try, parts, node)
    }

    fn function(&mut self, head: Head, node: &SyntaxNode) -> Converted {
        let [signature, body] = self.exactly(node)?;
        let is_parenthesized =
            child(node, SIGNATURE).and_then(|signature| signature.first_token()).is_some_and(|at| at.kind() == LPAREN);
        let parts = match signature.form {
            _ if has_call(&signature) => vec![signature, body],
            _ if is_parenthesized => vec![as_parameters(signature), body],
            Form::Name(_) | Form::Node(Head::Dot | Head::Dollar, _) if body.children().is_empty() => vec![signature],
            _ => return Err(Error::new(signature.span, "expected a name and parameters, such as `f(x)`")),
        };
        self.node(head, parts, node)
    }

    fn flagged(&mut self, head: Head, flag: bool, node: &SyntaxNode) -> Converted {
        let [name, body] = self.exactly(node)?;
        self.node(head, vec![Expr { form: Form::Bool(flag), span: name.span }, name, body], node)
    }
}

fn has_call(signature: &Expr) -> bool {
    match signature.parts() {
        Some((Head::Where, [inner, ..]) | (Head::Typed, [inner, _])) => has_call(inner),
        other => matches!(other, Some((Head::Call | Head::MacroCall, _))),
    }
}
