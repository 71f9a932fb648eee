//! Messages for brackets that do not pair up. The indentation usually shows which one is at fault.

use super::token::{Lexer, Token};
use super::{Open, Reader};
use crate::source::Error;

impl Reader<'_, '_> {
    /// The text ended inside a datum.
    pub(super) fn cut_short(&mut self) -> Error {
        let Some(&outermost) = self.open.iter().find(|open| open.opening.closer().is_some()) else {
            return self.lacks_datum(self.open[0]).unfinished();
        };
        let help = match self.lexer.first_outdent(outermost.start) {
            Some((bracket, element)) => format!(
                "by the indentation, the bracket at {} should be closed before line {}",
                self.lexer.place(bracket),
                self.lexer.line(element)
            ),
            None => {
                let closers = self.open.iter().rev().filter_map(|open| open.opening.closer());
                match closers.map(char::from).collect::<String>() {
                    closers if closers.len() <= 10 => format!("add `{closers}` at the end"),
                    closers => format!("{} brackets are still open at the end", closers.len()),
                }
            }
        };
        self.lexer.error_at(outermost.start, "this bracket is never closed").help(help).unfinished()
    }

    pub(super) fn lacks_datum(&self, prefix: Open) -> Error {
        self.lexer.error_at(prefix.start, "a datum must follow this mark")
    }

    pub(super) fn mismatch(&self, open: Open, wanted: u8, at: usize) -> Error {
        let (found, place) = (&self.lexer.text[at..=at], self.lexer.place(open.start));
        let error = self.lexer.error_at(at, format!("this `{found}` does not match the bracket at {place}"));
        error.help(format!("that one is closed by `{}`", char::from(wanted)))
    }

    /// A closing bracket came when none was open.
    pub(super) fn surplus(&mut self, at: usize) -> Error {
        let error = self.lexer.error_at(at, format!("this `{}` closes nothing", &self.lexer.text[at..=at]));
        match self.lexer.early_end(at) {
            Some((start, end)) => error.help(format!(
                "the form that starts on line {} already ends at {}",
                self.lexer.line(start),
                self.lexer.place(end)
            )),
            None => error.help("remove it"),
        }
    }
}

impl Lexer<'_, '_> {
    /// The first bracket from `start` on that holds a line indented no further than the line's own
    /// bracket, and where that line's text starts.
    fn first_outdent(&mut self, start: usize) -> Option<(usize, usize)> {
        let (mut open, mut line_start, mut previous) = (Vec::new(), self.line_start(start), start);
        self.at = start;
        loop {
            let (at, token) = self.next().ok()?;
            if let Some(newline) = self.text[previous..at].rfind('\n') {
                line_start = previous + newline + 1;
                if let (Token::Open(_) | Token::Atom(_), Some(&(bracket, column))) = (&token, open.last())
                    && at - line_start <= column
                {
                    return Some((bracket, at));
                }
            }
            previous = self.at;
            match token {
                Token::Open(opening) if opening.closer().is_some() => open.push((at, at - line_start)),
                Token::Close(_) => _ = open.pop(),
                Token::End => return None,
                _ => {}
            }
        }
    }

    /// The brackets of the last form that starts a line before `surplus`, if more than brackets follow it.
    fn early_end(&mut self, surplus: usize) -> Option<(usize, usize)> {
        let start = self.text[..surplus].rfind("\n(").map_or(0, |newline| newline + 1);
        let mut depth = 0_usize;
        self.at = start;
        loop {
            match self.next().ok().filter(|(at, _)| *at < surplus)? {
                (_, Token::Open(opening)) if opening.closer().is_some() => depth += 1,
                (end, Token::Close(_)) if depth == 1 => {
                    return (!self.text[end + 1..surplus].trim().is_empty()).then_some((start, end));
                }
                (_, Token::Close(_)) => depth = depth.checked_sub(1)?,
                _ => {}
            }
        }
    }

    fn line_start(&self, at: usize) -> usize {
        self.text[..at].rfind('\n').map_or(0, |newline| newline + 1)
    }

    fn line(&self, at: usize) -> usize {
        self.text[..at].matches('\n').count() + 1
    }

    fn place(&self, at: usize) -> String {
        format!("{}:{}", self.line(at), self.text[self.line_start(at)..at].chars().count() + 1)
    }
}
