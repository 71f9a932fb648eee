//! The `absdb` command: arguments and lines in, text or JSON out. It holds no analysis logic.
//!
//! Results go to standard output. Progress and errors go to standard error.

mod analyze;
mod bench;
mod cli;
mod compare;
mod console;
mod dap;
mod exit;
mod flow;
mod gpu;
mod install;
mod optimize;
mod progress;
mod prompt;
mod replay;
mod run;
mod sarif;
mod shape;
mod text;
mod tui;
mod types;
mod verify;
mod view;

use std::process::ExitCode;

use clap::Parser;

use crate::cli::{Cli, Task};

fn main() -> ExitCode {
    let Cli { task, repl, options } = Cli::parse();
    exit::code(match task {
        _ if options.lists_adapters() => gpu::list_adapters(options.json),
        None => console::main(&repl, &options),
        Some(Task::Analyze(arguments)) => analyze::main(&arguments, &options),
        Some(Task::Compare(arguments)) => compare::main(&arguments, &options),
        Some(Task::Run(files)) => run::main(&files, &options),
        Some(Task::Verify(files)) => verify::main(&files, &options),
        Some(Task::Types(arguments)) => types::main(&arguments, &options),
        Some(Task::Flow(arguments)) => flow::main(&arguments, &options),
        Some(Task::Shape(arguments)) => shape::main(&arguments, &options),
        Some(Task::Optimize(arguments)) => optimize::main(&arguments, &options),
        Some(Task::Completions(arguments)) => install::completions(&arguments),
        Some(Task::Man(arguments)) => install::man(&arguments),
        Some(Task::Dap) => dap::main(&options),
        Some(Task::Tui(files)) => tui::main(&files, &options),
        Some(Task::View(arguments)) => view::main(&arguments, &options),
        Some(Task::Bench(arguments)) => bench::main(&arguments, &options),
        Some(Task::Replay(arguments)) => replay::main(&arguments, &options),
    })
}
