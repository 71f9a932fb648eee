//! Transcripts: the files in `transcripts/`, and every `console` block of the manual.
//!
//! In a block, `$ ` starts a shell command, `absdb> ` and `  ...> ` give it a line of input, and all else is what it
//! prints. Each file runs in a fresh folder that holds `examples/` and `programs/`.
//!
//! `SNAPSHOTS=overwrite cargo test -p absdb --test transcripts` rewrites the files with what is printed now. Run it
//! when the order of steps or a wording has changed, and read the diff before you keep it.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use absdb_sessions::Manual;
use snapbox::{Data, assert_data_eq};
use tempfile::TempDir;

const OPENING: &str = "```console\n";
const CLOSING: &str = "```\n";

#[test]
fn transcripts_go_as_written() {
    // Only on Linux can the display be taken away, so that no window opens.
    let has_windowless_viewer = cfg!(all(feature = "viewer", target_os = "linux"));
    let can_run = |path: &&PathBuf| has_windowless_viewer || !path.ends_with("view.md");
    pages("tests/transcripts").iter().filter(can_run).for_each(|path| check(path));
}

#[test]
fn the_manual_goes_as_written() {
    ["tutorial", "commands", "sessions", "scheme", "julia", "allocators", "optimize", "flow", "shape", "gpu"]
        .iter()
        .for_each(|name| check(&here(&format!("../docs/{name}.md"))));
}

#[test]
fn every_command_is_in_a_transcript_and_in_the_manual() {
    let transcripts: String = pages("tests/transcripts").iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let reference = fs::read_to_string(here("../docs/commands.md")).unwrap();
    for Manual { name, .. } in Manual::all() {
        let is_use = |line: &str| line.split(' ').take(2).eq(["absdb>", &format!(":{name}")]);
        assert!(transcripts.lines().any(is_use), "no transcript uses :{name}");
        assert!([' ', '`'].iter().any(|end| reference.contains(&format!("`:{name}{end}"))), "the manual lacks :{name}");
    }
}

fn here(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn pages(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(here(folder)).unwrap().map(|file| file.unwrap().path()).collect();
    paths.sort();
    paths
}

fn check(path: &Path) {
    let folder = TempDir::new().unwrap();
    let inputs = ["../examples", "tests/programs"].map(here);
    assert!(Command::new("cp").arg("-R").args(inputs).arg(folder.path()).status().unwrap().success());

    let written = fs::read_to_string(path).unwrap();
    let mut parts = written.split(OPENING);
    let mut actual = parts.next().unwrap().to_owned();
    for part in parts {
        let (block, prose) = part.split_once(CLOSING).expect("a block is not closed");
        actual.extend([OPENING, &perform(block, folder.path()), CLOSING, prose]);
    }
    assert_data_eq!(actual, Data::read_from(path, None).raw());
}

/// What a block should be, given its commands and their input.
fn perform(block: &str, folder: &Path) -> String {
    let mut commands: Vec<(&str, String)> = Vec::new();
    for line in block.lines() {
        if let Some(command) = line.strip_prefix("$ ") {
            commands.push((command, String::new()));
        } else if let Some(typed) = line.strip_prefix("absdb> ").or(line.strip_prefix("  ...> ")) {
            commands.last_mut().expect("a block starts with `$ `").1.extend([typed, "\n"]);
        }
    }
    commands.iter().map(|(command, input)| format!("$ {command}\n{}", shell(command, input, folder))).collect()
}

fn shell(command: &str, input: &str, folder: &Path) -> String {
    let script = format!("absdb() {{ \"$ABSDB\" --echo \"$@\"; }}; exec 2>&1; printf %s \"$INPUT\" | {{ {command}\n}}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(folder).env("ABSDB", env!("CARGO_BIN_EXE_absdb")).env("INPUT", input);
    let output = shell.env_remove("CLICOLOR_FORCE").output().unwrap();
    let mut text = String::from_utf8(output.stdout).unwrap();
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    if !output.status.success() {
        text += &format!("[exit status {}]\n", output.status.code().expect("a signal ended it"));
    }
    text
}
