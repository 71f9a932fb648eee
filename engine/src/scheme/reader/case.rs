//! Unicode's case folding, which `#!fold-case` and the procedures that ignore case share.
//!
//! Going by way of upper case brings together the letters that have two lower-case forms, and is right for all but the
//! few that are named here.

/// It is in no pair with `I`, outside Turkic languages.
const DOTLESS_I: char = 'ı';

/// Simple folding, which keeps to one character.
pub fn fold_char(c: char) -> char {
    let upper = only(c.to_uppercase()).unwrap_or(c);
    match upper {
        _ if c == DOTLESS_I => c,
        // Cherokee folds to upper case.
        '\u{13a0}'..='\u{13f5}' => upper,
        _ => only(upper.to_lowercase()).unwrap_or(upper),
    }
}

/// Full folding, under which a letter such as `ß` becomes several.
pub fn fold_text(text: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    text.flat_map(char::to_lowercase).flat_map(|lower| {
        lower.to_uppercase().map(move |upper| if lower == DOTLESS_I { lower } else { fold_char(upper) })
    })
}

/// The character that a change of case gives, if it gives just one.
pub fn only(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if chars.len() == 1 { chars.next() } else { None }
}
