//! Works around the parser's faults by changing the text that it sees. No byte moves, and names are read from the original.
//!
//! The parser reads the first item in a bracket twice, so its time doubles with each level. Deep brackets are therefore
//! *cut out*: the parser sees `(_)` in their place, and gets them later as a text of their own.

use std::collections::BTreeMap;
use std::ops::Range;

use super::nesting::Nesting;
use super::tokens::{Kind, Token};

/// How many levels of brackets the parser gets at once.
const CUT_HEIGHT: usize = 4;

/// The same where nothing can be cut out, as in `+(+(a, b), c)`.
pub const MAX_HEIGHT: usize = 14;

pub struct Repairs<'t> {
    original: &'t str,
    repaired: Vec<u8>,
    /// For each cut, by the offset of its `_`, what it stands for. Of cuts that start together, the outer comes last.
    cuts: BTreeMap<usize, Vec<Range<usize>>>,
    outer: Vec<Bracket>,
    bracket: Bracket,
    previous: Option<Token>,
    /// Whether the top-level statement has run over a line break.
    spans_lines: bool,
}

#[derive(Clone, Copy, Default)]
struct Bracket {
    opener: usize,
    /// Where the current chain such as `a.b(c)[d]` starts, if it means the same in parentheses.
    chain: Option<usize>,
    /// The most levels of brackets that are left inside.
    height: usize,
    has_comma: bool,
    in_generator: bool,
}

impl<'t> Repairs<'t> {
    pub fn new(original: &'t str) -> Self {
        let (cuts, outer, bracket, previous, spans_lines) = Default::default();
        Self { original, repaired: original.into(), cuts, outer, bracket, previous, spans_lines }
    }

    /// The text for the parser of the whole, or of a cut.
    pub fn text(&self, range: &Range<usize>, is_cut: bool) -> String {
        let mut text = self.repaired[range.clone()].to_vec();
        let mut next = range.start + 1;
        while let Some((&hole, _)) = self.cuts.range(next..range.end.max(next)).next() {
            next = hole + 1;
            if let Some(cut) = self.cut_at(hole, range, is_cut) {
                let blank = &mut text[cut.start - range.start..cut.end - range.start];
                blank.fill(b' ');
                blank[..2].copy_from_slice(b"(_");
                blank[cut.len() - 1] = b')';
                next = cut.end;
            }
        }
        String::from_utf8(text).expect("only whole tokens are replaced")
    }

    /// The cut whose `_` is at `hole` in the text for `range`.
    pub fn cut_at(&self, hole: usize, range: &Range<usize>, is_cut: bool) -> Option<Range<usize>> {
        self.cuts.get(&hole)?.iter().rfind(|cut| cut.end <= range.end && !(is_cut && *cut == range)).cloned()
    }

    pub fn original(&self) -> &'t str {
        self.original
    }

    pub fn height(&self) -> usize {
        self.bracket.height
    }

    /// Where the innermost bracket opens, if at the end so many are open that the parser would be slow to say so.
    pub fn deep_unclosed(&self) -> Option<usize> {
        (self.outer.len() > CUT_HEIGHT).then_some(self.bracket.opener)
    }

    /// Takes the next token. `nesting` has not seen it yet.
    pub fn take(&mut self, token: &Token, nesting: &Nesting) {
        let range = token.range.clone();
        self.bracket.chain = self.chain(token, nesting);
        match (token.kind, &self.original[range.clone()]) {
            (Kind::Open, _) => {
                self.outer.push(self.bracket);
                self.bracket = Bracket { opener: range.start, ..Bracket::default() };
            }
            (Kind::Close, _) => self.close(range.end),
            (Kind::Comma, _) => self.bracket.has_comma = true,
            (Kind::Keyword, "for") if nesting.is_in_brackets() && nesting.after_operand => {
                self.bracket.in_generator = true
            }
            // The parser ends a generator's condition at a comment.
            (Kind::Comment, _) if self.bracket.in_generator => self.repaired[range].fill(b' '),
            // It takes nothing after the `;` in `end; x`.
            (Kind::Semicolon, _) if nesting.is_at_top() && self.spans_lines => self.repaired[range].fill(b'\n'),
            (Kind::Newline, _) => self.spans_lines = !nesting.is_at_top() || !nesting.after_operand,
            // A cut does not know that it is in an index, and `mutable` is reserved only before `struct`.
            (Kind::Keyword, "begin" | "end") if nesting.is_in_index() => self.repaired[range].fill(b'x'),
            (Kind::Keyword, "mutable") if !self.original[range.end..].trim_start().starts_with("struct") => {
                self.repaired[range].fill(b'x');
            }
            _ => {}
        }
        self.previous = Some(token.clone());
    }

    fn chain(&self, token: &Token, nesting: &Nesting) -> Option<usize> {
        let previous = self.previous.as_ref().map(|previous| (previous, &self.original[previous.range.clone()]));
        let touching = previous.filter(|(previous, _)| previous.range.end == token.range.start);
        let touching = touching.map(|(previous, text)| (previous.kind, text));
        match (token.kind, &self.original[token.range.clone()], touching) {
            _ if matches!(previous, Some((_, "function" | "macro"))) => None,
            (_, "$(" | "in" | "isa", _) | (_, _, Some((_, "$"))) => None,
            (_, ".", Some(_)) | (_, _, Some((_, "." | "'"))) => self.bracket.chain,
            (Kind::Open, _, Some((Kind::Name | Kind::Close | Kind::Macro, _))) => self.bracket.chain,
            (Kind::Open, _, Some((Kind::Text | Kind::Constant | Kind::Number, _))) => None,
            (Kind::Open, "(", Some((Kind::Operator, _))) if !nesting.after_infix => None,
            (Kind::Name | Kind::Macro | Kind::Open, ..) => Some(token.range.start),
            _ => None,
        }
    }

    fn close(&mut self, end: usize) {
        let Some(outer) = self.outer.pop() else { return };
        let inner = std::mem::replace(&mut self.bracket, outer);
        let height = inner.height + usize::from(outer.chain.is_some() || inner.has_comma);
        match outer.chain {
            Some(start) if height >= CUT_HEIGHT => self.cuts.entry(start + 1).or_default().push(start..end),
            _ => self.bracket.height = outer.height.max(height),
        }
    }
}
