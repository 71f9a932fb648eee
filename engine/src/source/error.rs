//! Errors in a program's text.

use std::fmt;

use super::{Position, Sources, Span};

/// Why a program could not be loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadError {
    /// What is wrong.
    pub message: String,
    /// The likely fix.
    pub help: Option<String>,
    /// Where, and the text of that line.
    pub place: Option<Box<(Position, String)>>,
}

impl LoadError {
    /// An error that belongs to no place in the text, such as a missing file.
    pub fn new(message: String) -> Self {
        Self { message, help: None, place: None }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((at, _)) = self.place.as_deref() {
            write!(f, "{}:{}:{}: ", at.path, at.line, at.column)?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}

impl std::error::Error for LoadError {}

/// The candidate that `word` is most likely a mistyping of, if any is close.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (word.chars().count() / 3).clamp(1, 2);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != word && candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(word, candidate), candidate))
        .filter(|&(distance, _)| distance <= allowed && distance < word.len())
        .min()
        .map(|(_, candidate)| candidate)
}

/// A [`LoadError`] whose position is not yet worked out. It is one pointer wide, to keep results small.
#[derive(Clone, Debug)]
pub(crate) struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    span: Option<Span>,
    message: String,
    help: Option<String>,
    unfinished: bool,
}

impl Error {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self(Box::new(Details { span: Some(span), message: message.into(), help: None, unfinished: false }))
    }

    pub fn unplaced(message: String) -> Self {
        Self(Box::new(Details { span: None, message, help: None, unfinished: false }))
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Marks an error that more text could mend.
    pub fn unfinished(mut self) -> Self {
        self.0.unfinished = true;
        self
    }

    pub fn is_unfinished(&self) -> bool {
        self.0.unfinished
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn locate(self, sources: &Sources) -> LoadError {
        let place = self.0.span.map(|span| {
            let at = sources.position(span);
            let line = sources.line(at.file, at.line).unwrap_or_default().to_owned();
            Box::new((at, line))
        });
        LoadError { message: self.0.message, help: self.0.help, place }
    }
}
