//! Text to cells. All text from a program goes through [`paint`], which keeps it from driving the terminal.

use std::path::Path;

use absdb_engine::Position;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::theme::FAINT;

const TAB_STOP: usize = 8;
const HANGING_INDENT: &str = "      ";

/// Paints graphemes on the first row of `area`, less the first `shift` columns, and says how many columns they took.
/// What does not fit ends in an ellipsis.
pub fn paint<'a>(
    buffer: &mut Buffer,
    area: Rect,
    shift: usize,
    graphemes: impl Iterator<Item = (&'a str, Style)>,
) -> usize {
    if area.is_empty() {
        return 0;
    }
    let mut column = 0;
    for (grapheme, style) in graphemes {
        let (symbol, width) = glyph(grapheme, column);
        let start = column.checked_sub(shift);
        column += width;
        let Some(start) = start else { continue };
        if start + width > usize::from(area.width) {
            ellipsis(buffer, area);
            return usize::from(area.width);
        }
        buffer.set_stringn(area.x + start as u16, area.y, symbol, width, style);
    }
    column.saturating_sub(shift)
}

pub fn paint_line(buffer: &mut Buffer, area: Rect, shift: usize, line: &Line<'_>) {
    let styled = line.iter().flat_map(|span| span.content.graphemes(true).map(|grapheme| (grapheme, span.style)));
    paint(buffer, area, shift, styled);
}

/// How many columns `text` takes at the start of a line.
pub fn width(text: &str) -> usize {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.len();
    }
    text.graphemes(true).fold(0, |column, grapheme| column + glyph(grapheme, column).1)
}

/// The first byte of the grapheme that is shown at a column, or else the length of `text`.
pub fn byte_at(text: &str, wanted: usize) -> usize {
    let mut column = 0;
    let reaches = |(_, grapheme): &(usize, &str)| {
        column += glyph(grapheme, column).1;
        column > wanted
    };
    text.grapheme_indices(true).find(reaches).map_or(text.len(), |(byte, _)| byte)
}

/// `text` broken at spaces into lines of `room` columns, the later ones indented. The last of `most` takes all the rest.
pub fn wrapped(text: &str, room: usize, most: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split_inclusive(' ') {
        let overflows = || width(&line) + width(word.trim_end()) > room;
        if lines.len() + 1 < most && !word.trim().is_empty() && !line.trim().is_empty() && overflows() {
            lines.push(std::mem::replace(&mut line, HANGING_INDENT.to_owned()));
        }
        line.push_str(word);
    }
    lines.into_iter().chain([line]).map(|line| line.trim_end().to_owned()).collect()
}

/// A position, with no more of its path than tells it from those in the first file.
pub fn place(at: &Position) -> String {
    match at.file {
        0 => at.to_string(),
        _ => format!("{}:{}:{}", file_name(&at.path), at.line, at.column),
    }
}

pub fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

/// `12,345`.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 state`, `2 states`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number as u64), if number == 1 { "" } else { "s" })
}

/// What stands for a grapheme at a column, and its width. Those that would show nothing, or move things, show as `�`.
fn glyph(grapheme: &str, column: usize) -> (&str, usize) {
    let is_control = |character: char| character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
    match grapheme {
        "\t" => (&"        "[column % TAB_STOP..], TAB_STOP - column % TAB_STOP),
        _ if grapheme.len() == 1 && !grapheme.contains(is_control) => (grapheme, 1),
        _ if grapheme.contains(is_control) || grapheme.width() == 0 => ("\u{fffd}", 1),
        _ => (grapheme, grapheme.width()),
    }
}

fn ellipsis(buffer: &mut Buffer, area: Rect) {
    let last = area.right() - 1;
    if last > area.x && buffer[(last - 1, area.y)].symbol().width() > 1 {
        buffer[(last - 1, area.y)].reset();
    }
    buffer[(last, area.y)].reset();
    buffer.set_string(last, area.y, "…", FAINT);
}
