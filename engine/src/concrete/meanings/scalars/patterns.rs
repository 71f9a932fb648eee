//! Regular expressions in PCRE's notation, as far as `fancy_regex` has it. A pattern carries its flags, as in `(?i)a`.

use std::ops::Range;

use fancy_regex::{Expr, Regex, RegexBuilder};
use rustc_hash::FxHashMap;

use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Upset};
use crate::concrete::meanings::Topic;
use crate::concrete::value::Value;

/// How often one search may backtrack before the run gives up.
const BACKTRACK_LIMIT: usize = 10_000_000;

/// How many compiled patterns are kept.
const CACHE_SIZE: usize = 256;

/// The named classes that reach beyond ASCII in Julia, but not in `fancy_regex`.
const POSIX_CLASSES: [(&str, &str); 7] = [
    ("alpha", r"\p{L}"),
    ("alnum", r"\p{L}\p{N}"),
    ("lower", r"\p{Ll}"),
    ("upper", r"\p{Lu}"),
    ("punct", r"\p{P}[:punct:]"),
    ("space", r"\s"),
    ("word", r"\w"),
];

pub const MEANINGS: Topic = &[
    ("%regex_problem", |c| match Expr::parse_tree(&translate(&c.plain(0), false)) {
        Ok(_) => Ok(Value::Void),
        Err(error) => c.give_string(error.to_string()),
    }),
    ("%regex_search", search),
    ("%group_start", |c| Ok(group(c).map_or(0, |bytes| bytes.start + 1).into())),
    ("%group_end", |c| Ok(group(c).map_or(0, |bytes| bytes.end + 1).into())),
    ("%group_count", |c| Ok((compiled(c)?.captures_len() - 1).into())),
    ("%group_name", |c| {
        let number = c.int(1) as usize;
        let name = compiled(c)?.capture_names().nth(number).flatten().unwrap_or_default().to_owned();
        c.give_string(name)
    }),
];

/// The patterns that a run has compiled, and what its last search found.
#[derive(Default)]
pub(crate) struct Patterns {
    /// For subjects that do not end with a newline, and for those that do.
    compiled: [FxHashMap<String, Regex>; 2],
    groups: Vec<Option<Range<usize>>>,
}

impl Patterns {
    fn get(&mut self, pattern: &str, ends_with_newline: bool) -> Answer<&Regex> {
        let compiled = &mut self.compiled[usize::from(ends_with_newline)];
        if !compiled.contains_key(pattern) {
            if compiled.len() == CACHE_SIZE {
                compiled.clear();
            }
            let built =
                RegexBuilder::new(&translate(pattern, ends_with_newline)).backtrack_limit(BACKTRACK_LIMIT).build();
            let regex =
                built.map_err(|_| Upset::Exhausted("a regular expression is too large, or is not supported"))?;
            compiled.insert(pattern.to_owned(), regex);
        }
        Ok(&compiled[pattern])
    }
}

fn compiled<'c>(call: &'c mut Call) -> Answer<&'c Regex> {
    let pattern = call.plain(0).into_owned();
    call.world.patterns.get(&pattern, false)
}

fn group(call: &Call) -> Option<Range<usize>> {
    call.world.patterns.groups.get(call.int(0) as usize)?.clone()
}

fn search(call: &mut Call) -> Answer {
    let mut patterns = std::mem::take(&mut call.world.patterns);
    let found = find_groups(call, &mut patterns);
    call.world.patterns = patterns;
    call.world.patterns.groups = found?;
    Ok((!call.world.patterns.groups.is_empty()).into())
}

/// The groups of the first match from the given index on. There are none if nothing matches.
fn find_groups(call: &Call, patterns: &mut Patterns) -> Answer<Vec<Option<Range<usize>>>> {
    let text = call.plain(1);
    let (regex, start) = (patterns.get(&call.plain(0), text.ends_with('\n'))?, call.offset(2, text.len() + 1));
    if start > text.len() {
        return Ok(Vec::new());
    }
    let found = regex.captures_from_pos(&*text, text.ceil_char_boundary(start));
    let found = found.map_err(|_| Upset::Exhausted("a regular expression backtracks too much"))?;
    Ok(found.iter().flat_map(|groups| groups.iter()).map(|group| group.map(|it| it.range())).collect())
}

/// Rewrites what the two notations read differently. PCRE's `$` also matches before a final newline: that needs a
/// look-ahead, which is slow, and so is spelled out only for a subject that has one.
fn translate(pattern: &str, ends_with_newline: bool) -> String {
    let mut out = String::new();
    // Where the members of the open class begin in `out`.
    let mut class = None;
    let mut chars = pattern.chars();
    while let Some(c) = chars.next() {
        let rest = chars.as_str();
        match (c, class) {
            ('\\', _) if let Some(rest) = rest.strip_prefix('Q') => {
                let (quoted, rest) = rest.split_once("\\E").unwrap_or((rest, ""));
                out.push_str(&fancy_regex::escape(quoted));
                chars = rest.chars();
            }
            ('\\', _) => match chars.next() {
                Some(angle @ ('<' | '>')) => out.push(angle),
                Some('h') => out.push_str(r"[\t\p{Zs}]"),
                escaped => out.extend([c].into_iter().chain(escaped)),
            },
            ('[', None) => {
                out.push(c);
                class = Some(out.len() + usize::from(rest.starts_with('^')));
            }
            ('[', Some(_)) if let Some((name, rest)) = rest.strip_prefix(':').and_then(|it| it.split_once(":]")) => {
                match POSIX_CLASSES.iter().find(|(posix, _)| *posix == name) {
                    Some((_, members)) => out.push_str(members),
                    None => out.extend(["[:", name, ":]"]),
                }
                chars = rest.chars();
            }
            (']', Some(start)) if out.len() > start => {
                out.push(c);
                class = None;
            }
            ('[' | ']' | '&' | '~', Some(_)) => out.extend(['\\', c]),
            ('$', None) if ends_with_newline => out.push_str(r"(?:$|(?=\n\z))"),
            _ => out.push(c),
        }
    }
    out
}
