//! The example programs that are built in. Each has a path of its own, so that it loads and reloads as a file does.

use absdb_engine::Language;

use crate::Error;

/// The name and the text of each.
const ALL: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));
const FOLDER: &str = "<example>/";

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|&(name, _)| name)
}

/// The path of an example. Without its extension, a name that both languages have means the one in `language`.
pub(crate) fn path(name: &str, language: Language) -> Result<String, Error> {
    let stem = |full: &'static str| full.split_once('.').map_or(full, |(stem, _)| stem);
    let fitting = names().filter(|&full| full == name || stem(full) == name);
    let found = fitting.min_by_key(|full| Language::of_path(full) != language).ok_or_else(|| {
        let closest = absdb_engine::closest(name, names().map(stem));
        let help = closest.map_or(":example lists them".into(), |name| format!("did you mean {name}?"));
        Error::new(format!("there is no example `{name}`")).help(help)
    })?;
    Ok(format!("{FOLDER}{found}"))
}

pub(crate) fn text(path: &str) -> Option<&'static str> {
    let name = path.strip_prefix(FOLDER)?;
    ALL.iter().find(|&&(own, _)| own == name).map(|&(_, text)| text)
}

/// The comment that an example opens with, which says what to try.
pub(crate) fn introduction(path: &str) -> impl Iterator<Item = &'static str> {
    let comment = text(path).unwrap_or_default().lines().take_while(|line| line.starts_with([';', '#']));
    comment.map(|line| line.trim_start_matches([';', '#', ' ']))
}
