//! The session file: RON that holds the sources, the settings, and each command with a digest of the state after it.
//!
//! Every release reads every earlier format. So a new field needs a default, and a change of meaning a new [`FORMAT`].

use absdb_engine::{Machine, STEP_ORDER, Solver, Source};
use ron::ser::PrettyConfig;
use serde::{Deserialize, Serialize};

use crate::disk::{self, FileKind};
use crate::{Command, Cutoff, Error, Setup};

const OPENING: &str = "// absdb session";
pub(crate) const SESSION_FILE: FileKind = FileKind { name: "a session", opening: OPENING.as_bytes() };

const FORMAT: u32 = 1;
const CHECKSUM_FIELD: &str = "checksum:";
const RELEASE: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Record {
    format: u32,
    release: String,
    step_order: u32,
    /// A hash of all the text after it. It tells a file that was edited from an engine that has changed.
    #[serde(default)]
    checksum: String,
    #[serde(skip)]
    pub is_edited: bool,
    pub setup: Setup,
    pub sources: Vec<Source>,
    pub commands: Vec<Entry>,
}

/// A command that succeeded, and where it left the machine.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    pub command: String,
    pub step: u64,
    pub digest: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cutoff: Option<Cutoff>,
    /// The files that it read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<Source>,
}

/// The one field that every format has.
#[derive(Deserialize)]
struct Header {
    format: u32,
}

impl Record {
    pub fn new(setup: Setup, sources: Vec<Source>) -> Self {
        Self {
            format: FORMAT,
            release: RELEASE.into(),
            step_order: STEP_ORDER,
            checksum: String::new(),
            is_edited: false,
            setup,
            sources,
            commands: Vec::new(),
        }
    }

    pub fn read(path: &str) -> Result<Self, Error> {
        let bytes = disk::read(path).map_err(|error| disk::unreadable(path, &error))?;
        let source = Source::decode(path, &bytes)?;
        let text = source.text();
        let record = ron::from_str::<Self>(text);
        let format = match &record {
            Ok(record) => Some(record.format),
            Err(_) => ron::from_str::<Header>(text).ok().map(|header| header.format),
        };
        match (record, format) {
            (_, Some(format)) if format > FORMAT => {
                let message = format!("{path} has the newer format {format}; absdb {RELEASE} reads format {FORMAT}");
                Err(Error::new(message).help("open it with a newer absdb"))
            }
            (Ok(record), Some(FORMAT)) => {
                let is_edited = !record.checksum.is_empty() && record.checksum != checksum(text);
                Ok(Self { is_edited, ..record })
            }
            (Err(_), _) if text.starts_with(OPENING) && !text.trim_end().ends_with("\n)") => {
                Err(Error::new(format!("{path} is a session that has been cut short"))
                    .help("fetch it or save it again"))
            }
            (Err(error), _) if text.starts_with(OPENING) => {
                let (at, cause) = (error.span.start, error.code);
                Err(Error::new(format!("{path}:{at}: this session is damaged: {cause}")).help("was it edited?"))
            }
            _ => Err(Error::new(format!("{path} is not an absdb session")).help(":save writes one")),
        }
    }

    /// Sources are written as they are, unless they hold characters that a terminal or an editor would act on.
    pub fn to_ron(&self) -> Result<String, Error> {
        let write = |escaped: bool| {
            let style = PrettyConfig::new().depth_limit(2).escape_strings(escaped).new_line("\n");
            ron::ser::to_string_pretty(self, style).map_err(|error| Error::new(error.to_string()))
        };
        let mut body = write(false)?;
        if body.contains(|character: char| character.is_control() && !"\n\t".contains(character)) {
            body = write(true)?;
        }
        let body =
            body.replacen(&format!("{CHECKSUM_FIELD} \"\""), &format!("{CHECKSUM_FIELD} \"{}\"", checksum(&body)), 1);
        if body.len() as u64 >= disk::MAX_FILE_BYTES {
            return Err(Error::new(format!("the session is past the limit of {} MiB", disk::MAX_FILE_BYTES >> 20)));
        }
        let advice = "open it with `absdb FILE`, or check it with `absdb replay FILE`.";
        Ok(format!("{}: {advice}\n{body}\n", OPENING))
    }

    /// Whether the file is known to be as it was saved.
    pub fn is_intact(&self) -> bool {
        !self.checksum.is_empty() && !self.is_edited
    }

    /// Why this record's steps and digests may differ from those of this build, if they may.
    pub fn difference(&self) -> Option<String> {
        let release = &self.release;
        if self.step_order != STEP_ORDER {
            Some(format!("the order of steps has changed since absdb {release} saved this session"))
        } else {
            (release != RELEASE).then(|| format!("this session was saved by absdb {release}, and this is {RELEASE}"))
        }
    }
}

impl Entry {
    pub fn new(command: &Command, machine: &Machine, cutoff: Option<Cutoff>, sources: Vec<Source>) -> Self {
        Self { command: command.to_string(), step: machine.steps(), digest: digest(machine), cutoff, sources }
    }
}

/// A hash of the machine's state, its settings and the program's text.
pub(crate) fn digest(machine: &Machine) -> String {
    let (input, settings) = (machine.program().input(), machine.settings());
    // One matrix solver may stand in for the other.
    let solver = if settings.solver.uses_matrices() { Solver::Matrix } else { settings.solver };
    let state = format!("{} {} {} {} {}", machine.digest(), settings.alloc, settings.kont, settings.domain, solver);
    let texts = [&input.files, &input.included, &input.typed].into_iter().flatten().map(Source::text);
    hash(texts.chain([state.as_str()]).flat_map(str::bytes))
}

/// A hash of what follows the checksum's own field, whatever the layout.
fn checksum(text: &str) -> String {
    let rest = text.split_once(CHECKSUM_FIELD).and_then(|(_, rest)| rest.split_once(',')).map_or("", |(_, rest)| rest);
    hash(rest.bytes().filter(|byte| !byte.is_ascii_whitespace()))
}

/// FNV-1a, which is the same on every platform.
fn hash(bytes: impl Iterator<Item = u8>) -> String {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.fold(0xcbf2_9ce4_8422_2325, mix))
}
