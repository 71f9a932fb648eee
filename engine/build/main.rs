//! Prepares the standard libraries of both languages, so that loading a program does not have to read them.

mod base;
mod encode;
mod prelude;
mod signatures;
mod source;
#[path = "../src/julia/syntax/mod.rs"]
mod syntax;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

fn main() -> ExitCode {
    match prelude::build().and_then(|()| base::build()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

/// The paths and texts of a folder's files with this extension, in the order of their names.
fn files_in(folder: &str, extension: &str) -> io::Result<Vec<(PathBuf, String)>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths.into_iter().map(|path| fs::read_to_string(&path).map(|text| (path, text.replace("\r\n", "\n")))).collect()
}

fn write_output(name: &str, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let folder = env::var_os("OUT_DIR").expect("cargo sets it");
    fs::write(Path::new(&folder).join(name), contents)
}
