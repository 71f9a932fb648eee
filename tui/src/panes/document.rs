//! One file's text and its lexemes. It is read once, since a string or a comment may begin far above what is in view.

use std::ops::Range;

use absdb_engine::Program;
use absdb_engine::inspect::Lexeme;

#[derive(Default)]
pub struct Document {
    text: String,
    lines: Vec<Range<usize>>,
    /// Where each stretch of one kind of lexeme ends.
    stretches: Vec<(usize, Lexeme)>,
}

impl Document {
    pub fn of(program: &Program, file: usize) -> Self {
        let mut document = Self::default();
        for line in (1..).map_while(|number| program.line(file, number)) {
            document.lines.push(document.text.len()..document.text.len() + line.len());
            document.text.extend([line, "\n"]);
        }
        document.lines.pop_if(|last| last.start == last.end);
        let mut end = 0;
        for (lexeme, piece) in program.language().lexemes(&document.text) {
            end += piece.len();
            document.stretches.pop_if(|(_, last)| *last == lexeme);
            document.stretches.push((end, lexeme));
        }
        document
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// A line, counting from 0. Past the end it is empty.
    pub fn line(&self, row: usize) -> &str {
        self.lines.get(row).map_or("", |range| &self.text[range.clone()])
    }

    /// Where a byte of a line is in the whole text.
    pub fn offset(&self, row: usize, byte: usize) -> usize {
        self.lines.get(row).map_or(self.text.len(), |range| range.start + byte)
    }

    pub fn lexeme_at(&self, offset: usize) -> Option<Lexeme> {
        self.stretches.get(self.stretches.partition_point(|&(end, _)| end <= offset)).map(|&(_, lexeme)| lexeme)
    }

    /// The row and byte of the first `needle` at `offset` or after it, or else the last before it. It wraps around.
    pub fn find(&self, needle: &str, offset: usize, is_forward: bool) -> Option<(usize, usize)> {
        let text = &self.text;
        let offset = text.ceil_char_boundary(offset);
        let found = if is_forward {
            text[offset..].find(needle).map(|found| offset + found).or_else(|| text.find(needle))
        } else {
            text[..offset].rfind(needle).or_else(|| text.rfind(needle))
        }?;
        let row = self.lines.partition_point(|line| line.end < found);
        Some((row, found - self.lines.get(row)?.start))
    }
}
