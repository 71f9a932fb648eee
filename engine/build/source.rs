//! Stands in for the engine's module of this name, with the little of it that Julia's syntax uses.

/// A range of bytes in Base's text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// A fault in Base's text.
pub struct Error {
    pub span: Span,
    pub message: String,
}

impl Error {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    pub fn help(self, help: &str) -> Self {
        Self { message: format!("{} ({help})", self.message), ..self }
    }

    pub fn unfinished(self) -> Self {
        self
    }
}
