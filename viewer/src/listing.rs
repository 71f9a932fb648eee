//! One source file, cut into lines of coloured pieces.

use std::ops::Range;

use absdb_engine::Program;
use absdb_engine::inspect::Lexeme;

/// The rest of a longer line is not shown.
const MAX_LINE_BYTES: usize = 400;

#[derive(Default)]
pub struct Listing {
    pub file: usize,
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub struct Line {
    /// Not yet printable, so that the bytes of positions fit it.
    pub text: String,
    pub pieces: Vec<(Lexeme, Range<usize>)>,
}

impl Listing {
    pub fn of(program: &Program, file: usize) -> Self {
        let text = (1..).map_while(|line| program.line(file, line)).collect::<Vec<_>>().join("\n");
        let (mut lines, mut line) = (Vec::new(), Line::default());
        for (lexeme, piece) in program.language().lexemes(text.trim_end()) {
            for (index, part) in piece.split('\n').enumerate() {
                if index > 0 {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(lexeme, part);
            }
        }
        lines.push(line);
        Self { file, lines }
    }
}

impl Line {
    fn push(&mut self, lexeme: Lexeme, part: &str) {
        let start = self.text.len();
        let Some(room) = MAX_LINE_BYTES.checked_sub(start) else { return };
        self.text.push_str(&part[..part.ceil_char_boundary(room)]);
        if part.len() > room {
            self.text.push('…');
        }
        self.pieces.push((lexeme, start..self.text.len()));
    }
}
