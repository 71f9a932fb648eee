//! The command line. The comments here are the text of `--help`.

use std::str::FromStr;
use std::time::Duration;

use absdb_engine::{AllocSpec, Domain, Failure, Kont, SettingError, Settings, Solver};
use absdb_sessions::{Error, Language, Limits, Setup};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::gpu::AdapterFlag;
use crate::text::Page;
use crate::{analyze, bench, compare, console, flow, install, optimize, replay, shape, types, view};

const EXIT_STATUS: &str = "\
Exit status: 0 done, with or without alarms; 1 the program, a script command, a check or --deny failed;
2 bad input or usage; 3 stopped at a limit, so the result is incomplete.";

/// A debugger for abstract interpretation: one run that stands for all real runs, to stop, question and rewind.
///
/// With no subcommand it opens the REPL, where :help lists the commands. Piped standard input is a script.
#[derive(Parser)]
#[command(name = "absdb", version, after_help = EXIT_STATUS, args_override_self = true)]
#[command(override_usage = "absdb [OPTIONS] [FILE]...\n       absdb <COMMAND> [OPTIONS] <FILE>...")]
pub struct Cli {
    #[command(subcommand)]
    pub task: Option<Task>,
    #[command(flatten)]
    pub repl: console::Arguments,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Task {
    /// Run to the fixpoint and report
    Analyze(analyze::Arguments),
    /// Analyse under several allocators, and show what differs
    Compare(compare::Arguments),
    /// Run the program for real
    Run(Files),
    /// Run the program for real, and check every binding, call and error against the analysis
    Verify(Files),
    /// List the signatures inferred for a Julia program's functions, and mark the unstable types
    Types(types::Arguments),
    /// Annotate the source with values, reaching definitions and liveness; find unreachable code and dead stores
    Flow(flow::Arguments),
    /// Say which objects escape, how many can be live at once, and which variables alias
    Shape(shape::Arguments),
    /// Print the program with closures inlined and parameters made global, wherever that is proved safe
    Optimize(optimize::Arguments),
    /// Debug in terminal panes: source, frontier, store, blocks, stack and alarms
    Tui(Files),
    /// Open a window with the alias trees, the call graph and the state graph, or write one of them to a file
    View(view::Arguments),
    /// Replay a saved session, printing its transcript, and check that it goes as recorded
    Replay(replay::Arguments),
    /// Serve an editor by the Debug Adapter Protocol, on standard input and output
    Dap,
    /// Measure time, memory and precision on many programs, against other settings or another tool
    Bench(bench::Arguments),
    /// Print a shell's script for completing absdb's commands and flags
    Completions(install::Completions),
    /// Print the man page
    Man(install::Man),
}

#[derive(Args)]
pub struct Files {
    /// The program; several files are one program, in the order given
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<String>,
}

/// The flags that every subcommand takes.
#[derive(Args)]
pub struct Options {
    /// Print JSON: one object, or in the REPL one line for each command
    #[arg(long, global = true)]
    pub json: bool,
    #[command(flatten, next_help_heading = "Settings")]
    settings: SettingFlags,
    #[command(flatten, next_help_heading = "Limits (in the REPL, for each command)")]
    limits: LimitFlags,
}

#[derive(Args, Default, PartialEq)]
struct SettingFlags {
    /// How finely calls are told apart [default: 0cfa for Scheme, cpa for Julia]
    #[arg(long, global = true, value_name = "SPEC", long_help = listing(ALLOC, AllocSpec::choices()))]
    alloc: Option<String>,
    /// How returns are matched with calls [default: p4f]
    #[arg(long, global = true, long_help = listing("How returns are matched with calls [default: p4f]", Kont::choices()))]
    kont: Option<String>,
    /// What is kept about constants [default: const]
    #[arg(long, global = true, long_help = listing("What is kept about constants [default: const]", Domain::choices()))]
    domain: Option<String>,
    /// How the fixpoint is found [default: fast]
    #[arg(long, global = true, long_help = listing("How the fixpoint is found [default: fast]", Solver::choices()))]
    solver: Option<String>,
    /// Also call every top-level function with unknown arguments, for files with no main program
    #[arg(long, global = true)]
    open: bool,
    /// Silence the alarms of a kind; a comment `absdb: ignore` silences those of its line
    #[arg(long, global = true, value_name = "KIND", value_delimiter = ',', value_parser = failures())]
    ignore: Vec<Failure>,
    /// Read names without regard to case
    #[arg(long, global = true)]
    fold_case: bool,
    /// The language, whatever the extension
    #[arg(long, global = true, value_parser = PossibleValuesParser::new(["scheme", "julia"]).map(language))]
    lang: Option<Language>,
}

const ALLOC: &str = "How finely calls are told apart; A+B is a product, and A,NAME=B uses B for one function \
    [default: 0cfa for Scheme, cpa for Julia]";

#[derive(Args)]
struct LimitFlags {
    /// Stop after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Stop after this many steps of the abstract machine
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    max_steps: Option<u64>,
    /// Stop when the process holds this much memory
    #[arg(long, global = true, value_name = "MIB", default_value_t = Limits::default().max_memory)]
    max_memory: u64,
    /// The graphics adapters for the solver gpu, by number, such as 1 or 0,1; or `list` to show them [default: 0]
    #[arg(long, global = true, value_name = "N,...|list", value_parser = AdapterFlag::parse)]
    #[arg(num_args = 0..=1, default_missing_value = "list")]
    adapter: Option<AdapterFlag>,
}

impl Options {
    pub fn setup(&self, files: &[String]) -> Result<Setup, Error> {
        let flags = &self.settings;
        let mut setup = Setup::default();
        setup.files = files.to_vec();
        setup.language = flags.lang;
        setup.fold_case = flags.fold_case;
        setup.open = flags.open;
        setup.ignored = flags.ignore.clone();
        setup.exact_alloc = flags.alloc.is_some();
        set(&mut setup.settings.alloc, &flags.alloc)?;
        set(&mut setup.settings.kont, &flags.kont)?;
        set(&mut setup.settings.domain, &flags.domain)?;
        set(&mut setup.settings.solver, &flags.solver)?;
        self.warn_if_overruled(&setup.settings);
        Ok(setup)
    }

    pub fn lists_adapters(&self) -> bool {
        self.limits.adapter == Some(AdapterFlag::List)
    }

    /// The matrix solvers do just one analysis.
    fn warn_if_overruled(&self, asked: &Settings) {
        let (solver, only) = (asked.solver, Settings::for_matrices(asked.solver));
        let is_other_domain = self.settings.domain.is_some() && asked.domain != only.domain;
        if solver.uses_matrices() && (asked.alloc != only.alloc || asked.kont != only.kont || is_other_domain) {
            let warning =
                format!("the solver {solver} uses alloc 0cfa, kont p4f and domain kinds, whatever the flags say");
            Page::of_warning(&warning).eprint();
        }
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.timeout = self.limits.timeout;
        limits.max_steps = self.limits.max_steps;
        limits.max_memory = self.limits.max_memory;
        if let Some(AdapterFlag::Use(adapters)) = self.limits.adapter {
            limits.adapters = adapters;
        }
        limits
    }

    /// The flags that give another process these settings and limits.
    pub fn flags(&self) -> Vec<String> {
        let (settings, limits) = (&self.settings, &self.limits);
        let valued = [
            ("alloc", settings.alloc.clone()),
            ("kont", settings.kont.clone()),
            ("domain", settings.domain.clone()),
            ("solver", settings.solver.clone()),
            ("lang", settings.lang.map(|language| language.to_string().to_lowercase())),
            ("timeout", limits.timeout.map(|timeout| timeout.as_secs_f64().to_string())),
            ("max-steps", limits.max_steps.map(|steps| steps.to_string())),
            ("max-memory", Some(limits.max_memory.to_string())),
            ("adapter", Some(self.limits().adapters.to_string())),
        ];
        let switches = [("--open", settings.open), ("--fold-case", settings.fold_case)];
        let valued = valued.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
        let valued = valued.chain(settings.ignore.iter().map(|kind| format!("--ignore={kind}")));
        valued.chain(switches.into_iter().filter(|(_, on)| *on).map(|(name, _)| name.to_owned())).collect()
    }

    /// Fails if a setting was given, since a saved session would silently overrule it.
    pub fn forbid_settings(&self) -> Result<(), Error> {
        if self.settings == SettingFlags::default() {
            return Ok(());
        }
        Err(Error::new("a saved session brings its own settings")
            .help("open it, and then use :alloc, :kont or :domain"))
    }
}

/// Replaces a setting with what its flag says, if it was given.
pub fn set<T: FromStr<Err = SettingError>>(setting: &mut T, flag: &Option<String>) -> Result<(), Error> {
    if let Some(text) = flag {
        *setting = text.parse().map_err(|error| Error::in_setting(text, error))?;
    }
    Ok(())
}

fn language(name: String) -> Language {
    if name == "julia" { Language::Julia } else { Language::Scheme }
}

fn failures() -> impl TypedValueParser<Value = Failure> {
    let named = |name: String| Failure::ALL.iter().copied().find(|kind| kind.to_string() == name).ok_or("no such kind");
    PossibleValuesParser::new(Failure::ALL.iter().map(Failure::to_string)).try_map(named)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn listing(heading: &str, choices: Vec<(&str, &str)>) -> String {
    choices.iter().fold(heading.to_owned(), |text, (name, purpose)| format!("{text}\n  {name:<14} {purpose}"))
}
