//! Each module of the engine uses only those above it in the table of ARCHITECTURE.md.

use std::fs;
use std::path::Path;

/// The text of a file, or of all the files in a folder.
fn text_under(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_under(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn modules_use_only_earlier_ones() {
    let page = fs::read_to_string("../ARCHITECTURE.md").unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Module")).take_while(|line| line.starts_with('|'));
    let layers: Vec<&str> = rows.filter_map(|row| row.split('`').nth(1)).collect();
    for path in fs::read_dir("src").unwrap().map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("lib.rs"))
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let place = layers.iter().position(|&layer| layer == name).unwrap_or_else(|| panic!("`{name}` is not listed"));
        let text = text_under(&path);
        for later in &layers[place + 1..] {
            assert!(!text.contains(&format!("use crate::{later}")), "`{name}` uses `{later}`");
        }
    }
}
