//! Bytes to text. A file means the same whichever editor saved it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a file, or gives the rest of a sentence that says why it is not text.
pub fn text(bytes: &[u8]) -> Result<String, &'static str> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (encoding, &bytes[mark..]),
        None => (unmarked_encoding(bytes), bytes),
    };
    let mut text = if encoding == UTF_8 {
        utf8_with_stray_latin1(body)
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(body);
        text.ok_or("looks like UTF-16, but is cut short or damaged")?.into_owned()
    };
    if text.contains('\0') {
        return Err("is not a text file: it holds NUL bytes (if it is UTF-32, save it as UTF-8)");
    }
    // Old editors mark the end of a file with Ctrl-Z.
    if text.ends_with('\x1a') {
        text.pop();
    }
    Ok(text)
}

pub fn unify_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// A program starts with an ASCII character, so in UTF-16 one of its first two bytes is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

fn utf8_with_stray_latin1(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
