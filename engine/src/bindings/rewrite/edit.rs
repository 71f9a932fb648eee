//! Edits to the text, and the way back from the result to where each part of it came from.

use crate::ir::{Code, Point};
use crate::source::Span;

/// Replaces a span, which may be empty. Edits within one that is replaced are dropped.
#[derive(Clone)]
pub struct Edit {
    pub span: Span,
    pub pieces: Vec<Piece>,
    /// The call that this puts a lambda into.
    pub call: Option<Point>,
}

#[derive(Clone)]
pub enum Piece {
    New(String),
    Copy(Span),
    /// A name in place of the one at this span.
    Renamed(Span, String),
}

/// The program's files as one text, edited.
#[derive(Default)]
pub struct Draft {
    pub text: String,
    /// Where each piece starts in the text, in order.
    origins: Vec<(usize, Origin)>,
}

#[derive(Clone, Copy)]
pub struct Origin {
    /// The offset in the sources, unless the text is new.
    pub offset: Option<u32>,
    pub call: Option<Point>,
}

impl Edit {
    pub fn replace(span: Span, text: String) -> Self {
        Self { span, pieces: vec![Piece::New(text)], call: None }
    }

    pub fn insert(at: u32, text: String) -> Self {
        Self::replace(Span { start: at, end: at }, text)
    }
}

impl Draft {
    pub fn new(code: &Code, files: &[Span], mut edits: Vec<Edit>) -> Self {
        edits.sort_by_key(|edit| edit.span);
        let mut draft = Self::default();
        for &file in files {
            if !draft.text.is_empty() && !draft.text.ends_with('\n') {
                draft.text.push('\n');
            }
            let mut start = file.start;
            for edit in edits.iter().filter(|edit| file.contains(edit.span)) {
                if start <= edit.span.start {
                    draft.push(code, &Piece::Copy(Span { start, end: edit.span.start }), None);
                    edit.pieces.iter().for_each(|piece| draft.push(code, piece, edit.call));
                    start = edit.span.end;
                }
            }
            draft.push(code, &Piece::Copy(Span { start, end: file.end }), None);
        }
        draft
    }

    /// Where the byte at an offset of the text came from.
    pub fn origin(&self, offset: usize) -> Origin {
        let (start, origin) = self.origins[self.origins.partition_point(|&(start, _)| start <= offset) - 1];
        Origin { offset: origin.offset.map(|first| first + (offset - start) as u32), ..origin }
    }

    /// The calls whose copies are in the text.
    pub fn calls(&self) -> impl Iterator<Item = Point> {
        self.origins.iter().filter_map(|(_, origin)| origin.call)
    }

    fn push(&mut self, code: &Code, piece: &Piece, call: Option<Point>) {
        let (text, offset) = match piece {
            Piece::New(text) => (text.as_str(), None),
            Piece::Copy(span) => (code.sources.text(*span), Some(span.start)),
            Piece::Renamed(span, name) => (name.as_str(), Some(span.start)),
        };
        self.origins.push((self.text.len(), Origin { offset, call }));
        self.text.push_str(text);
    }
}
