//! The likely reason why a name has no definition.

use super::standard_names;
use crate::ir::Code;
use crate::source::closest;

/// How many of the program's own variables a name is compared with, so that many unknown names stay cheap.
const MAX_CANDIDATES: usize = 1000;

pub fn advice_on_undefined(name: &str, code: &Code) -> Option<String> {
    let lower = name.to_lowercase();
    if name.starts_with(['“', '”', '„', '‘', '’']) {
        return Some("this is a typographic quote: write \" or '".into());
    }
    if name.starts_with('{') || name.ends_with('}') {
        return Some("braces are not brackets in Scheme: write ( and )".into());
    }
    let own = code.binders.values().filter(|binder| binder.reported).take(MAX_CANDIDATES);
    let mut known: Vec<&str> = standard_names().collect();
    known.extend(own.map(|binder| code.symbols.name(binder.name)));
    if lower != name && known.contains(&&*lower) {
        return Some(format!("case matters in names: write `{lower}`, or pass --fold-case"));
    }
    // Every short name is close to some other.
    closest(name, known).filter(|_| name.len() > 3).map(|meant| format!("did you mean `{meant}`?"))
}
