//! Runs every `.scm` and `.jl` file under `programs/`, so that a new test is a new file.
//! `ABSDB_PROGRAM=part-of-a-path` picks some.
//!
//! Each program is analysed, run and verified. It must finish, unless it says otherwise, and the claims in its `;?` or
//! `#?` comments must hold. A claim is about the line that it is on or, if it stands alone, the last line of code before
//! it. In Julia a failed `@test` throws, so it needs no claim, and a type is written without spaces: `Dict{String,Int64}`.
//!
//! | Claim | Holds when |
//! |---|---|
//! | `x is TEXT` | The report describes `x` so. `x` is bound on this line, or is the only `x`, or is `result`. |
//! | `x kinds K…`, `x has K…`, `x lacks K…` | Its kinds are just these, include them, or include none of them. |
//! | `calls TARGET…` | The first application on this line has just these targets. A number is a procedure's line. |
//! | `certain KIND`, `possible KIND` | This line has such an alarm. |
//! | `says TEXT` | The message of an alarm on this line includes the text. |
//! | `signature (TYPE,…)::TYPE`, `stable`, `unstable` | The Julia method on this line has such a signature; all of its are stable; one is not. |
//! | `no alarm`, `no alarms` | This line has none; the program has none. |
//! | `assumes TEXT`, `no assumptions` | An assumption on this line includes the text; the program needs none. |
//! | `premise TEXT` | One of the report's premises includes the text. |
//! | `prints TEXT` | These claims, in order, are the lines of the real output. |
//! | `fails TEXT` | The real run ends on this line, in an error whose message includes the text. |
//! | `exits STATUS`, `runs for ever` | The real run ends so, or has to be stopped. |
//! | `reads TEXT` | No claim: a line of standard input. |
//! | `refused TEXT` | Loading fails on this line, with a message or a hint that includes the text. |
//!
//! Settings go first, as in `;? [alloc=1cfa kont=aac open] x is 1`. The program is verified under each that it names.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use absdb_engine::inspect::{FunctionTypes, Signature};
use absdb_engine::{
    AllocSpec, Input, Language, LoadError, Machine, MemoryHost, Outcome, Position, Program, Report, Settings, Source,
    ValueReport,
};

/// How long a real run may go on, in questions to its host.
const PATIENCE: u64 = 5_000;
const MAX_STEPS: u64 = 5_000_000;

/// What was found instead of what was claimed.
type Check = Result<(), String>;

struct Claim<'a> {
    line: u32,
    settings: &'a str,
    text: &'a str,
}

#[test]
fn every_scheme_program_keeps_its_claims() {
    check_programs("scm");
}

#[test]
fn every_julia_program_keeps_its_claims() {
    check_programs("jl");
}

fn check_programs(extension: &str) {
    let wanted = std::env::var("ABSDB_PROGRAM").unwrap_or_default();
    let mut paths = programs_under(Path::new("tests/programs"));
    paths.retain(|path| path.to_string_lossy().contains(&wanted));
    assert!(!paths.is_empty(), "no program matches");
    paths.retain(|path| path.extension().is_some_and(|it| it == extension));
    let failures: Vec<_> =
        paths.iter().flat_map(|path| failures(&path.to_string_lossy(), &fs::read_to_string(path).unwrap())).collect();
    assert!(failures.is_empty(), "\n{}\n", failures.join("\n"));
}

#[test]
fn false_claims_fail() {
    let claims = [
        "x is 2",
        "x kinds string",
        "x has string",
        "x lacks integer",
        "y is 1",
        "calls builtin:-",
        "certain type",
        "assumes anything",
        "prints 1",
        "fails anyhow",
        "exits 0",
        "runs for ever",
        "refused anyhow",
        "means nothing",
    ];
    assert_eq!(failures("true.scm", "(define x (+ 1)) ;? x is 1"), [""; 0]);
    for claim in claims {
        assert_eq!(failures("false.scm", &format!("(define x (+ 1)) ;? {claim}")).len(), 1, "{claim}");
    }
    assert_eq!(failures("false.scm", "(car 1) ;? no alarm").len(), 2);
}

#[test]
fn false_julia_claims_fail() {
    let program = |claim| format!("f(x) = x > 0 ? x : 0.5; f(rand(-1:1)) #? {claim}");
    for claim in ["signature (Int64)::Union{Float64,Int64}", "unstable", "x kinds Int64"] {
        assert_eq!(failures("true.jl", &program(claim)), [""; 0]);
    }
    for claim in ["signature (Int64)::Int64", "stable", "says anything", "x kinds Float64", "premise no method"] {
        assert_eq!(failures("false.jl", &program(claim)).len(), 1, "{claim}");
    }
    assert_eq!(failures("false.jl", "using Test; @test 1 == 2 #? no assumptions").len(), 1);
}

fn programs_under(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
    let entries: BTreeSet<_> = entries.map(|entry| entry.unwrap().path()).collect();
    entries.iter().flat_map(|entry| programs_under(entry)).collect()
}

fn claims(text: &str, language: Language) -> Vec<Claim<'_>> {
    let (comment, mark) = if language == Language::Julia { ('#', "#? ") } else { (';', ";? ") };
    let (mut claims, mut line) = (Vec::new(), 1);
    for (number, whole) in (1..).zip(text.lines()) {
        let mut parts = whole.split(mark).map(str::trim);
        if parts.next().is_some_and(|code| !code.is_empty() && !code.starts_with(comment)) {
            line = number;
        }
        for part in parts {
            let (settings, text) = part.strip_prefix('[').and_then(|rest| rest.split_once("] ")).unwrap_or(("", part));
            claims.push(Claim { line, settings, text });
        }
    }
    claims
}

fn failures(path: &str, text: &str) -> Vec<String> {
    let claims = claims(text, Language::of_path(path));
    if claims.is_empty() {
        return vec![format!("{path}: there are no claims")];
    }
    let mut by_settings = BTreeMap::from([("", Vec::new())]);
    claims.iter().for_each(|claim| by_settings.entry(claim.settings).or_default().push(claim));
    let mut failures = Vec::new();
    for (settings, own) in by_settings {
        let trial = match Trial::of(path, text, settings, &claims) {
            Ok(trial) => trial,
            Err(error) => return Vec::from_iter(check_refusal(&error, &claims).err()),
        };
        failures.extend(trial.check_run(&claims).err().map(|found| format!("{path} [{settings}]: {found}")));
        for claim in own {
            let describe = |found| format!("{path}:{} [{settings}]: claims `{}`, but {found}", claim.line, claim.text);
            failures.extend(trial.check(claim).err().map(describe));
        }
    }
    failures
}

fn check_refusal(error: &LoadError, claims: &[Claim]) -> Check {
    let line = error.place.as_ref().map(|place| place.0.line);
    let foresees = |(at, text): (u32, &str)| Some(at) == line && error.to_string().contains(text);
    if with_verb("refused", claims).any(foresees) { Ok(()) } else { Err(error.to_string()) }
}

/// The line and the rest of each claim that starts with `verb`.
fn with_verb<'a>(verb: &str, claims: &[Claim<'a>]) -> impl Iterator<Item = (u32, &'a str)> {
    claims.iter().filter_map(move |claim| Some((claim.line, claim.text.strip_prefix(verb)?.trim_start())))
}

fn lines_of(verb: &str, claims: &[Claim]) -> String {
    with_verb(verb, claims).flat_map(|(_, text)| [text, "\n"]).collect()
}

fn expect(holds: bool, found: impl std::fmt::Debug) -> Check {
    if holds { Ok(()) } else { Err(format!("found {found:?}")) }
}

/// One analysis of a program, and its real run.
struct Trial {
    report: Report,
    types: Vec<FunctionTypes>,
    /// How the run ended, or what the analysis missed.
    outcome: Result<Outcome, String>,
    output: String,
}

impl Trial {
    fn of(path: &str, text: &str, words: &str, claims: &[Claim]) -> Result<Self, LoadError> {
        let (mut input, mut settings) = (Input::new(vec![Source::new(path, text)]), Settings::default());
        input.language = Language::of_path(path);
        settings.alloc = AllocSpec::default_for(input.language);
        for word in words.split_whitespace() {
            match word.split_once('=').unwrap_or((word, "")) {
                ("alloc", value) => settings.alloc = value.parse().unwrap(),
                ("kont", value) => settings.kont = value.parse().unwrap(),
                ("domain", value) => settings.domain = value.parse().unwrap(),
                ("solver", value) => settings.solver = value.parse().unwrap(),
                ("open", "") => input.open = true,
                _ => panic!("{path}: `{word}` is no setting"),
            }
        }
        let mut machine = Machine::new(&Program::load(input, &mut |path| fs::read(path))?, &settings).unwrap();
        machine.run(MAX_STEPS);
        let mut host = MemoryHost::new(&lines_of("reads", claims)).with_patience(PATIENCE);
        let verdict = machine.verify(&mut host).ok_or("the analysis reaches no fixpoint".to_owned());
        let outcome = verdict.and_then(|it| it.miss.map_or(Ok(it.outcome), |miss| Err(format!("{}: {miss}", miss.at))));
        let output = String::from_utf8_lossy(host.output()).into_owned();
        Ok(Self { report: machine.report(), types: machine.types(None).unwrap_or_default(), outcome, output })
    }

    /// Checks what no single claim can: the whole output, and that an early end was foreseen.
    fn check_run(&self, claims: &[Claim]) -> Check {
        let outcome = self.outcome.clone()?;
        let is_foreseen = ["fails", "exits", "runs"].iter().any(|verb| with_verb(verb, claims).next().is_some());
        expect(is_foreseen || matches!(outcome, Outcome::Finished(_)), outcome)?;
        let expected = lines_of("prints", claims);
        if self.output.trim_end() == expected.trim_end() { Ok(()) } else { Err(format!("it prints\n{}", self.output)) }
    }

    fn check(&self, claim: &Claim) -> Check {
        let Report { alarms, assumptions, calls, premises, .. } = &self.report;
        let is_here = |at: &Position| (at.file, at.line) == (0, claim.line);
        let alarms_here: Vec<_> = alarms.iter().filter(|alarm| is_here(&alarm.at)).collect();
        let (first, rest) = claim.text.split_once(' ').unwrap_or((claim.text, ""));
        match (first, rest, &self.outcome) {
            ("prints" | "reads", ..) => Ok(()),
            ("fails", _, Ok(Outcome::Failed { at, message, .. })) => {
                expect(is_here(at) && message.contains(rest), &self.outcome)
            }
            ("exits", _, Ok(Outcome::Exited(status))) => expect(status.to_string() == rest, status),
            ("runs", "for ever", Ok(Outcome::Stopped)) => Ok(()),
            ("fails" | "exits" | "runs" | "refused", _, outcome) => expect(false, outcome),
            ("no", "alarm", _) => expect(alarms_here.is_empty(), alarms_here),
            ("no", "alarms", _) => expect(alarms.is_empty(), alarms),
            ("no", "assumptions", _) => expect(assumptions.is_empty(), assumptions),
            ("certain" | "possible", ..) => {
                let mut found = alarms_here.iter().map(|alarm| (alarm.certain, alarm.kind.to_string()));
                expect(found.any(|found| found == (first == "certain", rest.to_owned())), alarms_here)
            }
            ("says", ..) => expect(alarms_here.iter().any(|alarm| alarm.message.contains(rest)), alarms_here),
            ("signature" | "stable" | "unstable", ..) => {
                let methods = self.types.iter().filter(|method| is_here(&method.at));
                check_signatures(&methods.flat_map(|method| &method.signatures).collect::<Vec<_>>(), first, rest)
            }
            ("assumes", ..) => {
                expect(assumptions.iter().any(|it| is_here(&it.at) && it.message.contains(rest)), assumptions)
            }
            ("premise", ..) => expect(premises.iter().any(|it| it.contains(rest)), premises),
            ("calls", ..) => {
                let targets = calls.iter().find(|call| is_here(&call.at)).into_iter().flat_map(|call| &call.targets);
                let found: BTreeSet<_> = targets.map(|target| without_column(target)).collect();
                expect(found == rest.split_whitespace().collect(), found)
            }
            _ => check_value(self.value(first, claim.line)?, rest),
        }
    }

    fn value(&self, name: &str, line: u32) -> Result<&ValueReport, String> {
        let named: Vec<_> = self.report.variables.iter().filter(|variable| variable.name == name).collect();
        match (named.iter().find(|variable| variable.at.line == line), &named[..]) {
            (Some(variable), _) | (None, [variable]) => Ok(&variable.value),
            (None, []) if name == "result" => Ok(&self.report.result),
            _ => Err(format!("{} variables have that name", named.len())),
        }
    }
}

fn check_value(value: &ValueReport, claim: &str) -> Check {
    let (relation, rest) = claim.split_once(' ').unwrap_or((claim, ""));
    let found: BTreeSet<_> = value.kinds.iter().map(|kind| kind.replace(' ', "")).collect();
    let claimed = rest.split_whitespace().map(str::to_owned).collect();
    match relation {
        "is" => expect(value.text == rest, &value.text),
        "kinds" => expect(found == claimed, found),
        "has" => expect(found.is_superset(&claimed), found),
        "lacks" => expect(found.is_disjoint(&claimed), found),
        _ => Err("there is no such claim".to_owned()),
    }
}

fn check_signatures(signatures: &[&Signature], verb: &str, claimed: &str) -> Check {
    let text = |signature: &&Signature| {
        let arguments: Vec<_> = signature.arguments.iter().map(|argument| &*argument.ty.text).collect();
        format!("({})::{}", arguments.join(","), signature.returns.text).replace(' ', "")
    };
    let found: Vec<_> = signatures.iter().map(text).collect();
    let holds = match verb {
        "signature" => found.iter().any(|signature| signature == claimed),
        _ => !found.is_empty() && signatures.iter().all(|signature| signature.stable) == (verb == "stable"),
    };
    expect(holds, found)
}

fn without_column(target: &str) -> &str {
    target.rsplit_once(':').filter(|(_, column)| column.parse::<u32>().is_ok()).map_or(target, |(line, _)| line)
}
