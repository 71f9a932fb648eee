//! The forms that the expander knows by itself, and how each is written.

use crate::scheme::syntax::Syntax;
use crate::source::{Error, Span};

macro_rules! keywords {
    ($($variant:ident $name:literal $($synonym:literal)* => $usage:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            pub const NAMES: &[&str] = &[$($name, $($synonym,)*)*];

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name $(| $synonym)* => Some(Self::$variant),)*
                    _ => None,
                }
            }

            fn name_and_usage(self) -> (&'static str, &'static str) {
                match self {
                    $(Self::$variant => ($name, $usage),)*
                }
            }
        }
    };
}

keywords! {
    And "and" => "(and test ...)",
    Arrow "=>" => "(cond (test => procedure) ...)",
    Begin "begin" => "(begin form ...)",
    Case "case" => "(case key ((datum ...) body ...) ... (else body ...))",
    CaseLambda "case-lambda" => "(case-lambda ((parameter ...) body ...) ...)",
    Cond "cond" => "(cond (test body ...) ... (else body ...))",
    CondExpand "cond-expand" => "(cond-expand (feature form ...) ... (else form ...))",
    Define "define" => "(define name value) or (define (name parameter ...) body ...)",
    DefineLibrary "define-library" => "(define-library (name ...) (export name ...) (import library ...) (begin form ...))",
    DefineMacro "define-macro" "defmacro" => "(define-macro (name parameter ...) body ...)",
    DefineRecordType "define-record-type" => "(define-record-type name (constructor field ...) predicate (field accessor modifier) ...)",
    DefineSyntax "define-syntax" => "(define-syntax name (syntax-rules (literal ...) (pattern template) ...))",
    DefineValues "define-values" => "(define-values (name ...) expression)",
    Do "do" => "(do ((name first step) ...) (test result ...) command ...)",
    Else "else" => "(cond (test body ...) ... (else body ...))",
    Features "%features" => "(%features)",
    If "if" => "(if test consequent alternative)",
    Import "import" => "(import (library name) ...)",
    Include "include" => "(include \"file\" ...)",
    IncludeFolded "include-ci" => "(include-ci \"file\" ...)",
    Lambda "lambda" "λ" => "(lambda (parameter ...) body ...)",
    Let "let" => "(let ((name value) ...) body ...)",
    LetStar "let*" => "(let* ((name value) ...) body ...)",
    LetSyntax "let-syntax" => "(let-syntax ((name (syntax-rules ...)) ...) body ...)",
    Letrec "letrec" "letrec*" => "(letrec ((name value) ...) body ...)",
    LetrecSyntax "letrec-syntax" => "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)",
    Or "or" => "(or test ...)",
    Quasiquote "quasiquote" => "`datum",
    Quote "quote" => "(quote datum) or 'datum",
    Set "set!" => "(set! name value)",
    SyntaxError "syntax-error" => "(syntax-error \"message\" datum ...)",
    SyntaxRules "syntax-rules" => "(define-syntax name (syntax-rules (literal ...) (pattern template) ...))",
    Trusted "%trusted" => "(%trusted expression)",
    Unless "unless" => "(unless test body ...)",
    Unquote "unquote" => "`(datum ,expression)",
    UnquoteSplicing "unquote-splicing" => "`(datum ,@expression)",
    When "when" => "(when test body ...)",
}

/// A list that starts with a keyword.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub keyword: Keyword,
    pub operands: &'a [Syntax<'a>],
    pub span: Span,
}

impl Keyword {
    /// An error about a use of this keyword, which `adjective` describes.
    pub fn error(self, span: Span, adjective: &str) -> Error {
        let (name, usage) = self.name_and_usage();
        Error::new(span, format!("{adjective} `{name}`")).help(format!("write {usage}"))
    }
}

impl Form<'_> {
    pub fn malformed(self) -> Error {
        self.malformed_at(self.span)
    }

    pub fn malformed_at(self, part: Span) -> Error {
        self.keyword.error(part, "malformed")
    }
}
