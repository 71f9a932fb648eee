//! Which alarms the user has asked not to be shown: by a comment on the line, or by kind.
//!
//! Silence changes no fact. A silenced alarm is still counted in the report, and `verify` still holds runs against it.

use rustc_hash::FxHashMap;

use crate::lexeme::Lexeme;
use crate::primitives::Failure;
use crate::program::Program;
use crate::source::Position;

const MARK: &str = "absdb:";

/// The `absdb: ignore` comments of a program, by file and line, each with the kinds that it names.
pub(super) struct Comments<'a>(FxHashMap<(usize, u32), Vec<&'a str>>);

impl<'a> Comments<'a> {
    pub fn of(program: &'a Program) -> Self {
        let (sources, mut found) = (&program.code().sources, FxHashMap::default());
        let texts = sources.files().map(|file| sources.text(file)).enumerate();
        for (file, text) in texts.filter(|(_, text)| text.contains(MARK)) {
            let mut line = 1;
            for (lexeme, piece) in program.language().lexemes(text) {
                if lexeme == Lexeme::Comment {
                    let requests = piece.lines().zip(line..).filter_map(|(text, line)| Some((line, request(text)?)));
                    found.extend(requests.map(|(line, kinds)| ((file, line), kinds)));
                }
                line += piece.matches('\n').count() as u32;
            }
        }
        Self(found)
    }

    /// A comment that names no kind silences them all.
    pub fn silence(&self, at: &Position, kind: Failure) -> bool {
        self.0.get(&(at.file, at.line)).is_some_and(|kinds| kinds.is_empty() || kinds.contains(&&*kind.to_string()))
    }
}

/// The words of `absdb: ignore KIND… -- reason`, if a comment holds that.
fn request(comment: &str) -> Option<Vec<&str>> {
    let (_, rest) = comment.split_once(MARK)?;
    let before_reason = rest.split("--").next()?;
    let mut words = before_reason.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|word| !word.is_empty());
    (words.next()? == "ignore").then(|| words.collect())
}
