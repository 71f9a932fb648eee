//! The parser's concrete tree to [`Expr`].
//!
//! The parser lets some faults pass without a diagnostic, so no shape is taken for granted. Whatever leaves here has the
//! shape that [`Head`] documents.

use std::ops::Range;

use fatou_parser::syntax::SyntaxKind::{self, *};
use fatou_parser::syntax::{SyntaxNode, SyntaxToken};

use super::complaints::explain;
use super::lists::as_parameters;
use super::names::normalize;
use super::operators::is_chain;
use super::repairs::Repairs;
use super::{Expr, Form, Head, MAX_DEPTH, too_deep};
use crate::source::{Error, Span};

pub type Converted<T = Expr> = Result<T, Error>;

pub struct Converter<'r> {
    repairs: &'r Repairs<'r>,
    /// The part of the text that the tree is of.
    range: Range<usize>,
    is_cut: bool,
    /// The offset of that part among all sources.
    start: u32,
    depth: usize,
}

/// A node's own tokens, without spaces and comments.
pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(|element| element.into_token()).filter(|token| !is_trivia(token.kind()))
}

pub fn is_trivia(kind: SyntaxKind) -> bool {
    matches!(kind, WHITESPACE | NEWLINE | COMMENT | BLOCK_COMMENT)
}

pub fn child(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxNode> {
    node.children().find(|child| child.kind() == kind)
}

pub fn has_token(node: &SyntaxNode, kind: SyntaxKind) -> bool {
    tokens(node).any(|token| token.kind() == kind)
}

impl<'r> Converter<'r> {
    pub fn whole(repairs: &'r Repairs, start: u32) -> Converted<Vec<Expr>> {
        Self { repairs, range: 0..repairs.original().len(), is_cut: false, start, depth: 0 }.parse()
    }

    fn parse(mut self) -> Converted<Vec<Expr>> {
        let parsed = fatou_parser::parser::parse(&self.repairs.text(&self.range, self.is_cut));
        match parsed.diagnostics.first() {
            Some(diagnostic) => Err(explain(diagnostic, self.original(), self.start)),
            None => self.statements(&parsed.cst),
        }
    }

    fn original(&self) -> &'r str {
        &self.repairs.original()[self.range.clone()]
    }

    /// The cut that `node` stands for, if it is a `(_)`.
    fn cut_of(&self, node: &SyntaxNode) -> Option<Range<usize>> {
        let hole = self.range.start + usize::from(node.text_range().start()) + 1;
        let is_parenthesis = matches!(node.kind(), PAREN_EXPR | TUPLE_EXPR);
        self.repairs.cut_at(hole, &self.range, self.is_cut).filter(|_| is_parenthesis)
    }

    fn cut(&self, range: Range<usize>, node: &SyntaxNode) -> Converted {
        let start = self.start + (range.start - self.range.start) as u32;
        let statements = Self { range, is_cut: true, start, ..*self }.parse()?;
        statements.try_into().map(|[only]: [Expr; 1]| only).map_err(|_| self.invalid(node))
    }

    pub fn span(&self, node: &SyntaxNode) -> Span {
        let range = node.text_range();
        Span { start: self.start + u32::from(range.start()), end: self.start + u32::from(range.end()) }
    }

    pub fn token_span(&self, token: &SyntaxToken) -> Span {
        let range = token.text_range();
        Span { start: self.start + u32::from(range.start()), end: self.start + u32::from(range.end()) }
    }

    pub fn invalid(&self, node: &SyntaxNode) -> Error {
        Error::new(self.span(node), "invalid syntax")
    }

    pub fn unexpected(&self, token: &SyntaxToken) -> Error {
        Error::new(self.token_span(token), format!("unexpected `{}`", token.text()))
    }

    pub fn node(&self, head: Head, arguments: Vec<Expr>, node: &SyntaxNode) -> Converted {
        Ok(Expr::node(head, arguments, self.span(node)))
    }

    pub fn expr(&mut self, node: &SyntaxNode) -> Converted {
        if self.depth == MAX_DEPTH {
            return Err(too_deep(self.span(node)));
        }
        self.depth += 1;
        let expr = match self.cut_of(node) {
            Some(range) => self.cut(range, node),
            None => self.any(node),
        };
        self.depth -= 1;
        expr
    }

    pub fn each(&mut self, nodes: impl IntoIterator<Item = SyntaxNode>) -> Converted<Vec<Expr>> {
        nodes.into_iter().map(|node| self.expr(&node)).collect()
    }

    /// The child nodes, of which there must be `N`.
    pub fn exactly<const N: usize>(&mut self, node: &SyntaxNode) -> Converted<[Expr; N]> {
        self.each(node.children())?.try_into().map_err(|_| self.invalid(node))
    }

    pub fn only(&mut self, node: &SyntaxNode) -> Converted {
        self.exactly(node).map(|[only]| only)
    }

    pub fn fixed<const N: usize>(&mut self, head: Head, node: &SyntaxNode) -> Converted {
        let arguments = self.exactly::<N>(node)?;
        self.node(head, arguments.into(), node)
    }

    pub fn listed(&mut self, head: Head, node: &SyntaxNode) -> Converted {
        let arguments = self.each(node.children())?;
        self.node(head, arguments, node)
    }

    fn any(&mut self, node: &SyntaxNode) -> Converted {
        match node.kind() {
            NAME | OPERATOR_ATOM | END_MARKER | BEGIN_MARKER => self.lone_token(node),
            PAREN_EXPR if node.first_child().is_none() => self.lone_token(node),
            PAREN_EXPR | ARG | CONDITION | SIGNATURE => self.only(node),
            LITERAL => self.literal(node),
            STRING_LITERAL | CMD_LITERAL => self.string(node),
            NONSTANDARD_IDENTIFIER => Ok(self.nonstandard_name(node)),
            QUOTE_SYM => self.quoted(node),
            INTERPOLATION => {
                let inner = self.interpolated(node)?;
                self.node(Head::Dollar, vec![inner], node)
            }
            BINARY_EXPR | COMPARISON_EXPR if is_chain(node) => self.comparison(node),
            BINARY_EXPR | RANGE_EXPR | ASSIGNMENT_EXPR | UNARY_EXPR => self.operation(node),
            JUXTAPOSE_EXPR => {
                let mut call = vec![Expr::named("*", self.span(node))];
                call.extend(self.each(node.children())?);
                self.node(Head::Call, call, node)
            }
            POSTFIX_EXPR => self.fixed::<1>(Head::Adjoint, node),
            SPLAT_EXPR => self.fixed::<1>(Head::Splat, node),
            OUTER_BINDING => self.fixed::<1>(Head::Outer, node),
            KEYWORD_ARG => self.fixed::<2>(Head::Assign, node),
            TERNARY_EXPR => self.fixed::<3>(Head::If, node),
            TYPE_ANNOTATION if node.children().count() == 1 => self.fixed::<1>(Head::Typed, node),
            TYPE_ANNOTATION => self.fixed::<2>(Head::Typed, node),
            WHERE_EXPR => self.where_clause(node),
            ARROW_EXPR => {
                let [parameters, body] = self.exactly(node)?;
                self.node(Head::Arrow, vec![as_parameters(parameters), body], node)
            }
            CALL_EXPR => self.application(Head::Call, node),
            DOT_CALL_EXPR => self.application(Head::Dot, node),
            INDEX_EXPR => self.application(Head::Ref, node),
            CURLY_EXPR => self.application(Head::Curly, node),
            MACRO_CALL => self.macro_call(node),
            MACRO_NAME => self.macro_name(node),
            TUPLE_EXPR | BARE_TUPLE_EXPR => self.list(Head::Tuple, node),
            VECT_EXPR => self.list(Head::Vect, node),
            BRACES => self.list(Head::Braces, node),
            MATRIX_EXPR | TYPED_MATRIX_EXPR | BRACESCAT_EXPR => self.matrix(node),
            GENERATOR => self.generator(node),
            COMPREHENSION | BRACES_COMPREHENSION => {
                let generator = self.generator(node)?;
                let head = if node.kind() == COMPREHENSION { Head::Comprehension } else { Head::Braces };
                self.node(head, vec![generator], node)
            }
            TYPED_COMPREHENSION => self.fixed::<2>(Head::TypedComprehension, node),
            _ => self.statement(node),
        }
    }

    pub fn name(&self, token: &SyntaxToken) -> Expr {
        let written = self.original().get(Range::from(token.text_range())).unwrap_or(token.text());
        Expr::named(&normalize(written), self.token_span(token))
    }

    pub fn lone_token(&self, node: &SyntaxNode) -> Converted {
        let token = tokens(node).find(|token| !matches!(token.kind(), LPAREN | RPAREN));
        token.map(|token| self.name(&token)).ok_or_else(|| self.invalid(node))
    }

    fn quoted(&mut self, node: &SyntaxNode) -> Converted {
        let inner = match node.first_child() {
            Some(inner) => self.expr(&inner)?,
            None => self.name(&tokens(node).nth(1).ok_or_else(|| self.invalid(node))?),
        };
        let form = match inner.form {
            Form::Name(name) if matches!(&*name, "true" | "false") => Form::Bool(&*name == "true"),
            Form::Name(name) => Form::Quoted(name),
            Form::Node(..) | Form::Quoted(_) => Form::Node(Head::Quote, vec![inner]),
            literal => literal,
        };
        Ok(Expr { form, span: self.span(node) })
    }
}
