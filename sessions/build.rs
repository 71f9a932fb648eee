//! Lists the programs of `examples/`, so that they are built in and a new one is just a new file.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // `programs` links to that folder, and a package holds a copy there. Some checkouts have no symbolic links.
    let folder = fs::canonicalize(if Path::new("programs").is_dir() { "programs" } else { "../examples" })?;
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "scm" || extension == "jl"));
    paths.sort();
    let row = |path: &PathBuf| format!("({:?}, include_str!({path:?})),\n", path.file_name().unwrap_or_default());
    let table = format!("&[\n{}]", paths.iter().map(row).collect::<String>());
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("examples.rs"), table)
}
