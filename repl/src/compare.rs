//! `absdb compare`: one program under several allocators.

use std::path::Path;

use absdb_engine::AllocSpec;
use absdb_sessions::{Comparison, Error};
use clap::Args;
use serde_json::json;

use crate::cli::Options;
use crate::exit::{Fatal, Status};
use crate::progress;
use crate::text::{self, Page};

#[derive(Args)]
#[group(id = "compare")]
pub struct Arguments {
    /// The program's files and the allocators, as in `main.scm 0cfa 1cfa cpa`; one allocator is compared with --alloc
    #[arg(value_name = "FILE|SPEC", required = true)]
    words: Vec<String>,
}

pub fn main(arguments: &Arguments, options: &Options) -> Result<Status, Fatal> {
    let (files, allocators) = sort_out(&arguments.words)?;
    let setup = options.setup(&files)?;
    if allocators.len() > 1 && setup.settings.alloc != AllocSpec::default() {
        return Err(Error::new("--alloc would go unused").help("list its allocator with the others").into());
    }
    if setup.settings.solver.uses_matrices() {
        let message = format!("the solver {} has only one allocator, 0cfa", setup.settings.solver);
        return Err(Error::new(message).help("leave --solver out").into());
    }
    let program = setup.program()?;
    let settings = setup.settings_for(&program);
    let comparison =
        progress::watch(|monitor| Comparison::of(&program, &settings, &allocators, options.limits(), monitor))?;
    if options.json {
        text::print_json(&json!({ "format": 1, "complete": comparison.is_complete(), "comparison": comparison }))?;
    } else {
        let mut page = Page::default();
        page.comparison(&comparison);
        page.print()?;
    }
    Ok(if comparison.is_complete() { Status::Done } else { Status::Incomplete })
}

/// A word that reads as an allocator is one. Any other is a file if it exists or looks like a path.
fn sort_out(words: &[String]) -> Result<(Vec<String>, Vec<AllocSpec>), Error> {
    let (mut files, mut allocators) = (Vec::new(), Vec::new());
    for word in words {
        let looks_like_path = word.contains(['.', '/', '\\']) && !word.contains('=');
        match word.parse() {
            Ok(spec) => allocators.push(spec),
            Err(_) if looks_like_path || Path::new(word).exists() => files.push(word.clone()),
            Err(error) => return Err(Error::in_setting(word, error)),
        }
    }
    if files.is_empty() || allocators.is_empty() {
        let missing = if files.is_empty() { "program" } else { "allocator" };
        return Err(Error::new(format!("there is no {missing} to compare")).help("try absdb compare FILE 0cfa 1cfa"));
    }
    Ok((files, allocators))
}
