//! Characters, and strings of UTF-8 whose indices count bytes from 1.

use unicode_general_category::get_general_category;
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

use super::afford_bytes;
use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Category, Complaint, Upset};
use crate::concrete::meanings::Topic;
use crate::concrete::meanings::text::{downcase, upcase};
use crate::concrete::value::Value::{self, Int};
use crate::primitives::Failure;
use crate::types::TypeId;

pub const MEANINGS: Topic = &[
    ("%char", |c| {
        Ok(u32::try_from(c.int(0)).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER).into())
    }),
    ("%category", |c| c.give_string(category(c.char(0)))),
    ("%char_width", |c| Ok(c.char(0).width().unwrap_or(0).into())),
    ("%is_digit", |c| Ok(c.char(0).is_ascii_digit().into())),
    ("%is_letter", |c| Ok(category(c.char(0)).starts_with('L').into())),
    ("%is_space", |c| Ok((matches!(c.char(0), '\t'..='\r' | '\u{85}') || category(c.char(0)) == "Zs").into())),
    ("%concatenate", |c| c.give_string(c.joined(0)?)),
    ("%byte_count", |c| Ok(c.plain(0).len().into())),
    ("%char_count", |c| Ok(c.plain(0).chars().count().into())),
    ("%byte_at", |c| {
        let text = c.plain(0);
        Ok(text.as_bytes()[inside(&text, c.int(1)).ok_or_else(|| out_of_bounds(&text, c.int(1)))?].into())
    }),
    ("%char_at", |c| Ok(char_at(&c.plain(0), c.int(1))?.into())),
    ("%char_around", |c| {
        let text = c.plain(0);
        let found = inside(&text, c.int(1)).and_then(|offset| text[text.floor_char_boundary(offset)..].chars().next());
        Ok(found.map_or(Value::Void, Value::Char))
    }),
    ("%this_index", |c| Ok(Int(this_index(&c.plain(0), c.int(1))))),
    ("%next_index", |c| {
        let (text, index) = (c.plain(0), c.int(1));
        let next = inside(&text, index).map(|offset| text.ceil_char_boundary(offset + 1) as i64);
        Ok(Int(next.unwrap_or(index).saturating_add(1)))
    }),
    ("%last_index", |c| {
        let text = c.plain(0);
        Ok(Int(this_index(&text, text.len() as i64)))
    }),
    ("%substring", |c| c.give_string(Box::from(substring(&c.plain(0), c.int(1), c.int(2))?))),
    ("%slice", |c| {
        let text = c.plain(0);
        let [start, end] = [1, 2].map(|index| text.ceil_char_boundary(c.offset(index, text.len())));
        c.give_string(Box::from(&text[start..end.max(start)]))
    }),
    ("%find_next", |c| {
        let text = c.plain(1);
        let start = text.ceil_char_boundary(c.offset(2, text.len()));
        Ok(text[start..].find(&*c.plain(0)).map_or(0, |offset| start + offset + 1).into())
    }),
    ("%find_previous", |c| {
        let text = c.plain(1);
        let end = text.ceil_char_boundary(c.int(2).max(0) as usize);
        Ok(text[..end].rfind(&*c.plain(0)).map_or(0, |offset| offset + 1).into())
    }),
    ("%occurs_in", |c| relate(c, |needle, text| text.contains(needle))),
    ("%starts_with", |c| relate(c, |text, prefix| text.starts_with(prefix))),
    ("%ends_with", |c| relate(c, |text, suffix| text.ends_with(suffix))),
    ("%text_less", |c| relate(c, |a, b| a < b)),
    ("%reverse_text", |c| c.give_string(String::from_iter(c.plain(0).chars().rev()))),
    ("%repeat_text", |c| {
        let (text, count) = (c.plain(0), c.int(1).max(0) as usize);
        afford_bytes(text.len().saturating_mul(count))?;
        c.give_string(text.repeat(count))
    }),
    ("%uppercase", |c| c.give_string(String::from_iter(c.plain(0).chars().map(upcase)))),
    ("%lowercase", |c| c.give_string(String::from_iter(c.plain(0).chars().map(downcase)))),
    ("%next_grapheme", |c| {
        let text = c.plain(0);
        let start = text.ceil_char_boundary(c.offset(1, text.len()));
        Ok((start + text[start..].graphemes(true).next().map_or(0, str::len) + 1).into())
    }),
    ("%normal_form", |c| {
        let [composes, is_compatible] = [1, 2].map(|index| matches!(c.arguments[index], Value::Boolean(true)));
        c.give_string(normal_form(&c.plain(0), composes, is_compatible))
    }),
];

fn normal_form(text: &str, composes: bool, is_compatible: bool) -> String {
    match (composes, is_compatible) {
        (true, false) => text.nfc().collect(),
        (true, true) => text.nfkc().collect(),
        (false, false) => text.nfd().collect(),
        (false, true) => text.nfkd().collect(),
    }
}

/// The two letters by which Unicode names a character's general category.
pub(super) fn category(c: char) -> &'static str {
    get_general_category(c).abbreviation()
}

fn relate(call: &Call, holds: fn(&str, &str) -> bool) -> Answer {
    Ok(holds(&call.plain(0), &call.plain(1)).into())
}

/// The offset of the byte at `index`, if there is one.
fn inside(text: &str, index: i64) -> Option<usize> {
    usize::try_from(index).ok()?.checked_sub(1).filter(|&offset| offset < text.len())
}

/// Where the character begins that the byte at `index` is part of. An index outside the text is left as it is.
fn this_index(text: &str, index: i64) -> i64 {
    inside(text, index).map_or(index, |offset| text.floor_char_boundary(offset) as i64 + 1)
}

fn char_at(text: &str, index: i64) -> Answer<char> {
    let offset = inside(text, index).ok_or_else(|| out_of_bounds(text, index))?;
    text.get(offset..).and_then(|rest| rest.chars().next()).ok_or_else(|| {
        let problem = format!("invalid index [{index}], inside the character at [{}]", this_index(text, index));
        let category = Category::Exception(TypeId::STRING_INDEX_ERROR);
        Box::new(Upset::Fails(Complaint { failure: Failure::Bounds, category, problem, culprit: None }))
    })
}

/// From the character at `first` to the one at `last`, both included.
fn substring(text: &str, first: i64, last: i64) -> Answer<&str> {
    if last < first {
        return Ok("");
    }
    char_at(text, first)?;
    let width = char_at(text, last)?.len_utf8();
    Ok(&text[first as usize - 1..last as usize - 1 + width])
}

fn out_of_bounds(text: &str, index: i64) -> Box<Upset> {
    Upset::fails(Failure::Bounds, format!("attempt to access {}-codeunit String at index [{index}]", text.len()), None)
}
