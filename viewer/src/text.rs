//! Program text made fit for a label. Nothing that passes through here holds a control character.

use absdb_engine::{Position, Program};
use unicode_width::UnicodeWidthChar;

/// The most columns of a name or a form in a node.
const LABEL_COLUMNS: usize = 30;

/// Spells out the characters that would be invisible, would reorder the text, or are not allowed in XML.
pub fn printable(text: &str) -> String {
    let mut printed = String::new();
    for character in text.chars() {
        match character {
            '\t' => printed.push_str("    "),
            '\0'..='\x1f'
            | '\x7f'..='\u{9f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{fffe}'
            | '\u{ffff}' => {
                printed.push_str(&format!("\\x{:x};", u32::from(character)));
            }
            _ => printed.push(character),
        }
    }
    printed
}

pub fn columns(text: &str) -> usize {
    text.chars().filter_map(UnicodeWidthChar::width).sum()
}

/// Printable text, cut to a width.
pub fn clipped(text: &str, most: usize) -> String {
    let text = printable(text);
    if columns(&text) <= most {
        return text;
    }
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used < most
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

pub fn label(text: &str) -> String {
    clipped(text, LABEL_COLUMNS)
}

/// The byte of its line at which a position is.
pub fn byte_in(line: &str, at: &Position) -> usize {
    line.char_indices().nth(at.column as usize - 1).map_or(line.len(), |(byte, _)| byte)
}

/// The form at a position, as far as the end of its first line. It is empty in the library.
pub fn form_at<'a>(at: &Position, program: &'a Program) -> &'a str {
    let line = program.line(at.file, at.line).unwrap_or_default();
    let rest = &line[byte_in(line, at)..];
    rest.get(..at.length as usize).unwrap_or(rest).trim_end()
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few items, and how many more there are.
pub fn some_of<T: ToString>(items: &[T], most: usize) -> String {
    let shown: Vec<_> = items.iter().take(most).map(T::to_string).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} +{more}", shown.join(", ")),
    }
}

/// Breaks text at spaces into lines of at most `width` columns, or of one word.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| columns(line) + columns(word) < width) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
