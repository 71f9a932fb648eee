//! Flow analysis in both languages: annotated programs, and generated ones held against their real runs.
//!
//! A program in `programs/` has claims in its `;?` or `#?` comments, each about the facts just before its line.
//!
//! | Claim | Holds when |
//! |---|---|
//! | `x is TEXT` | The variable or field is described so. |
//! | `x from LINE…` | Just these definitions reach here. |
//! | `live NAME…`, `throws KIND…` | Just these are live, or may end the function from here on. |
//! | `unreachable`, `dead NAME`, `ruled out KIND`, `alarm KIND` | The line has this finding. Each must be claimed. |

#[path = "../generator/mod.rs"]
mod generator;
mod julia;

use std::collections::BTreeSet;
use std::fs;

use absdb_engine::{AllocSpec, FlowReport, Input, LineFlow, Machine, MemoryHost, Program, Settings, Source, Verdict};
use fastrand::Rng;

const DOMAINS: [&str; 3] = ["const", "kinds", "interval+set:3"];

fn load(name: &str, text: &str) -> Program {
    let loaded = Program::load(Input::new(vec![Source::new(name, text)]), &mut |path| fs::read(path));
    loaded.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn solved(program: &Program, domain: &str) -> Machine {
    let mut settings = Settings::default();
    settings.alloc = AllocSpec::default_for(program.language());
    settings.domain = domain.parse().unwrap();
    let mut machine = Machine::new(program, &settings).unwrap();
    machine.run(u64::MAX);
    machine
}

fn verified(machine: &Machine, text: &str) -> Verdict {
    let verdict = machine.verify(&mut MemoryHost::default().with_patience(4)).unwrap();
    if let Some(miss) = &verdict.miss {
        panic!("{:?}\n{text}\n{}: {miss}", machine.settings(), miss.at);
    }
    verdict
}

fn findings(machine: &Machine, flow: &FlowReport) -> BTreeSet<(u32, String)> {
    let mut found: BTreeSet<_> = machine.alarms().iter().map(|it| (it.at.line, format!("alarm {}", it.kind))).collect();
    for function in &flow.functions {
        found.extend(function.unreachable.iter().map(|at| (at.line, "unreachable".to_owned())));
        found.extend(function.dead_stores.iter().map(|it| (it.at.line, format!("dead {}", it.name))));
        found.extend(function.ruled_out.iter().map(|it| (it.at.line, format!("ruled out {}", it.kind))));
    }
    found
}

/// What is true of a line, in the form of a claim about it. There is nothing for a claim of a finding.
fn restate(claim: &str, line: Option<&LineFlow>) -> Option<String> {
    fn list(start: &str, items: impl IntoIterator<Item = impl ToString>) -> String {
        items.into_iter().fold(start.to_owned(), |all, item| format!("{all} {}", item.to_string()))
    }
    let line = line?;
    if let Some((name, _)) = claim.split_once(" is ") {
        Some(format!("{name} is {}", line.values.get(name).map_or("not listed", |value| &value.text)))
    } else if let Some((name, _)) = claim.split_once(" from ") {
        Some(list(&format!("{name} from"), line.reaching.get(name).into_iter().flatten()))
    } else if claim.starts_with("live") {
        Some(list("live", &line.live))
    } else {
        claim.starts_with("throws").then(|| list("throws", &line.throws))
    }
}

fn failures(name: &str, text: &str) -> Vec<String> {
    let program = load(name, text);
    for domain in DOMAINS {
        verified(&solved(&program, domain), text);
    }
    let machine = solved(&program, "const");
    let flow = machine.flow(None).unwrap().unwrap();
    let (mut unclaimed, mut failures) = (findings(&machine, &flow), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let facts = flow.functions.iter().flat_map(|function| &function.lines).rfind(|it| it.line == number);
        for claim in line.split(if name.ends_with(".jl") { "#? " } else { ";? " }).skip(1).map(str::trim) {
            match restate(claim, facts) {
                Some(truth) if truth == claim => {}
                None if unclaimed.remove(&(number, claim.to_owned())) => {}
                truth => failures.push(format!("{name}:{number}: claims `{claim}`, but found {truth:?}")),
            }
        }
    }
    failures.extend(unclaimed.iter().map(|(number, finding)| format!("{name}:{number}: unclaimed `{finding}`")));
    failures
}

#[test]
fn every_program_keeps_its_claims() {
    let mut all = Vec::new();
    for entry in fs::read_dir("tests/flow/programs").unwrap() {
        let path = entry.unwrap().path();
        all.extend(failures(&path.to_string_lossy(), &fs::read_to_string(&path).unwrap()));
    }
    assert!(all.is_empty(), "\n{}\n", all.join("\n"));
}

#[test]
fn false_claims_fail() {
    let failures = |claim| failures("test.scm", &format!("(define x 1)\n(display x) ;? {claim}")).len();
    assert_eq!(["x is 1", "x from 1", "live", "throws"].map(failures), [0; 4]);
    assert_eq!(["x is 2", "x from 2", "live x", "throws type", "unreachable", "dead x"].map(failures), [1; 6]);
}

/// Requires that there is no miss, and that flow analysis had something to say.
fn verify_generated(usual: u64, generate: impl Fn(u64) -> (String, Program)) {
    let (mut reads, mut ruled_out) = (0, 0);
    for seed in generator::seeds(usual) {
        let (text, program) = generate(seed);
        let machine = solved(&program, DOMAINS[if seed % 4 < 2 { 2 } else { seed as usize % 2 }]);
        reads += verified(&machine, &text).flow_facts;
        ruled_out += machine.flow(None).unwrap().unwrap().functions.iter().map(|it| it.ruled_out.len()).sum::<usize>();
    }
    println!("{reads} reads were checked, and {ruled_out} alarms were ruled out");
    assert!(reads > usual && ruled_out > 0, "the programs give flow analysis too little to do");
}

#[test]
fn no_fact_about_a_generated_scheme_program_is_wrong() {
    verify_generated(150, |seed| {
        let text = generator::text(seed);
        let program = generator::load(&text);
        (text, program)
    });
}

#[test]
fn no_fact_about_a_generated_julia_program_is_wrong() {
    verify_generated(100, |seed| {
        let text = julia::text(&mut Rng::with_seed(seed));
        let program = load("generated.jl", &text);
        (text, program)
    });
}
