//! One side of a benchmark: a command that is run on a program in a process of its own, and measured.

use std::io::{self, BufReader, Read};
use std::path::Path;
use std::process::{ChildStdout, Command, ExitStatus, Stdio};

use absdb_sessions::Error;
use serde::{Deserialize, Serialize};
use wait4::Wait4;

/// The exit status of an analysis that stopped at a limit.
const INCOMPLETE: i32 = 3;

pub struct Contestant {
    pub name: String,
    /// The command line, in which `{}` stands for the program.
    words: Vec<String>,
    output: Output,
}

/// What a contestant prints, and so where its time comes from.
enum Output {
    Report,
    /// Text with a number of milliseconds after this label. Without a label, the whole process is timed.
    Text(Option<String>),
}

/// What one run measured.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Sample {
    /// The time that the contestant gives for its work, without its start-up and output.
    pub time_ms: f64,
    /// The CPU time of its whole process.
    pub process_ms: f64,
    pub peak_mib: f64,
    #[serde(flatten)]
    pub analysis: Option<Analysis>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Analysis {
    pub complete: bool,
    pub states: u64,
    /// The variables that some value gets to.
    pub variables: usize,
    /// Those of them that hold one literal or one abstract object.
    pub single: usize,
}

impl Contestant {
    /// This binary's `analyze`, with these arguments after the program.
    pub fn absdb(name: &str, arguments: impl IntoIterator<Item = String>) -> io::Result<Self> {
        let binary = std::env::current_exe()?.to_string_lossy().into_owned();
        let start = [&binary, "analyze", "--json", "{}"].map(str::to_owned);
        Ok(Self { name: name.to_owned(), words: start.into_iter().chain(arguments).collect(), output: Output::Report })
    }

    pub fn peer(command: &str, label: Option<String>) -> Result<Self, Error> {
        let words = split(command)?;
        if !words.iter().any(|word| word.contains("{}")) {
            return Err(Error::new("the peer's command does not say where the program goes").help("write {} there"));
        }
        Ok(Self { name: "peer".to_owned(), words, output: Output::Text(label) })
    }

    pub fn run(&self, program: &Path) -> Result<Sample, String> {
        let words: Vec<_> = self.words.iter().map(|word| word.replace("{}", &program.to_string_lossy())).collect();
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().map_err(|error| format!("cannot start {}: {error}", words[0]))?;
        let printed = self.output.read(child.stdout.take().expect("it is piped"));
        let usage = child.wait4().map_err(|error| error.to_string())?;
        if !self.output.accepts(usage.status) {
            return Err(format!("it failed ({})", usage.status));
        }
        let (time_ms, analysis) = printed?;
        let process_ms = (usage.rusage.utime + usage.rusage.stime).as_secs_f64() * 1000.0;
        let peak_mib = usage.rusage.maxrss as f64 / f64::from(1 << 20);
        Ok(Sample { time_ms: time_ms.unwrap_or(process_ms), process_ms, peak_mib, analysis })
    }
}

/// Splits a command line into words as a shell would, and expands nothing.
pub fn split(line: &str) -> Result<Vec<String>, Error> {
    shlex::split(line).ok_or_else(|| Error::new(format!("a quote is left open in `{line}`")))
}

impl Output {
    fn accepts(&self, status: ExitStatus) -> bool {
        status.success() || (matches!(self, Self::Report) && status.code() == Some(INCOMPLETE))
    }

    fn read(&self, mut stdout: ChildStdout) -> Result<(Option<f64>, Option<Analysis>), String> {
        let Self::Text(label) = self else {
            let report: Report = serde_json::from_reader(BufReader::new(stdout)).map_err(|error| error.to_string())?;
            return Ok((Some(report.stats.parse_ms + report.stats.solve_ms), Some(report.analysis())));
        };
        let mut bytes = Vec::new();
        stdout.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        let time = |label: &String| {
            number_after(&String::from_utf8_lossy(&bytes), label).ok_or(format!("it printed no number after `{label}`"))
        };
        Ok((label.as_ref().map(time).transpose()?, None))
    }
}

fn number_after(text: &str, label: &str) -> Option<f64> {
    let rest = text.split_once(label)?.1.trim_start();
    rest.split(|c: char| !c.is_ascii_digit() && c != '.').next()?.parse().ok()
}

/// The part of `analyze --json` that a benchmark needs.
#[derive(Deserialize)]
struct Report {
    complete: bool,
    variables: Vec<Variable>,
    stats: Stats,
}

#[derive(Deserialize)]
struct Variable {
    value: Value,
}

#[derive(Deserialize)]
struct Value {
    kinds: Vec<serde::de::IgnoredAny>,
    #[serde(default)]
    single: bool,
}

#[derive(Deserialize)]
struct Stats {
    states: u64,
    parse_ms: f64,
    solve_ms: f64,
}

impl Report {
    fn analysis(&self) -> Analysis {
        let reached = || self.variables.iter().filter(|variable| !variable.value.kinds.is_empty());
        let single = reached().filter(|variable| variable.value.single).count();
        Analysis { complete: self.complete, states: self.stats.states, variables: reached().count(), single }
    }
}
