//! Each module of the engine uses only those above it in the table of ARCHITECTURE.md.

use std::fs;
use std::path::Path;

/// The code of a file, or of all the files in a folder, without comments and unit tests.
fn code_under(path: &Path) -> String {
    if let Ok(entries) = fs::read_dir(path) {
        let paths = entries.map(|entry| entry.unwrap().path());
        return paths.filter(|path| path.file_stem().unwrap() != "tests").map(|path| code_under(&path)).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The first step of each path from the crate's root: a module, or an item that the root exports.
fn names_from_root(code: &str) -> impl Iterator<Item = &str> {
    code.split("crate::").skip(1).flat_map(|path| {
        let paths =
            path.strip_prefix('{').map_or(vec![path], |list| list.split(';').next().unwrap().split(',').collect());
        paths.into_iter().filter_map(|path| words(path).next())
    })
}

/// The module that such a name is, or that the root takes it from.
fn home<'a>(name: &'a str, root: &'a str) -> &'a str {
    let mut exports = root.split("pub use ").skip(1).map(|export| export.split(';').next().unwrap());
    exports.find(|export| words(export).any(|word| word == name)).map_or(name, |export| words(export).next().unwrap())
}

#[test]
fn modules_use_only_earlier_ones() {
    let page = fs::read_to_string("../ARCHITECTURE.md").unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Module")).take_while(|line| line.starts_with('|'));
    let layers: Vec<&str> = rows.filter_map(|row| row.split('`').nth(1)).collect();
    let place =
        |name| layers.iter().position(|&layer| layer == name).unwrap_or_else(|| panic!("`{name}` is not listed"));
    let root = code_under(Path::new("src/lib.rs"));
    let paths =
        fs::read_dir("src").unwrap().map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("lib.rs"));
    let modules: Vec<_> =
        paths.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), code_under(&path))).collect();
    assert_eq!(modules.len(), layers.len(), "the table and the folder differ");
    for (module, code) in &modules {
        let later: Vec<_> = names_from_root(code).filter(|name| place(home(name, &root)) > place(module)).collect();
        assert!(later.is_empty(), "`{module}` uses {later:?}");
    }
}
