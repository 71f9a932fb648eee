//! Shape analysis: the claims of the programs under `shapes/`, and generated programs held against their real heaps.
//!
//! A claim follows `;? ` or `#? `, and is about its line. Every program is verified too.
//!
//! | Claim | Holds when |
//! |---|---|
//! | `cells N`, `cells unbounded` | The line has one allocation, with this bound. |
//! | `local`, `escapes ROUTE…` | The line has one allocation, with no route or just these. |
//! | `no site` | The line has no allocation. |
//! | `must a b`, `may a b`, `never a b` | The two alias so, just before the line. |
//! | `objects LINE:a,b…` | These are the objects just before the line. One from the caller has its path for a line. |
//! | `generation a N` | That is the highest generation of the objects that `a` may hold. |
//! | `crowded`, `summarised` | The function that is defined here is so. |

mod pointers;

use std::collections::BTreeSet;
use std::fs;

use absdb_engine::shape::{ObjectShape, Shapes};
use absdb_engine::{AllocSpec, Input, Machine, MemoryHost, Outcome, Program, Settings, Source, Verdict};
use pointers::Language;

/// A generated program that re-enters continuations may run for ever.
const PATIENCE: u64 = 8;

fn analyse(name: &str, text: &str) -> (Shapes, Verdict) {
    let program = Program::load(Input::new(vec![Source::new(name, text)]), &mut |path| fs::read(path));
    let program = program.unwrap_or_else(|error| panic!("{text}\n{error}"));
    let mut settings = Settings::default();
    settings.alloc = AllocSpec::default_for(program.language());
    let mut machine = Machine::new(&program, &settings).unwrap();
    assert!(machine.run(u64::MAX));
    (machine.shapes(None).unwrap(), machine.verify(&mut MemoryHost::default().with_patience(PATIENCE)).unwrap())
}

/// What is so at a line, in the words of a claim like this one.
fn truth(shapes: &Shapes, line: u32, claim: &str) -> String {
    let sites: Vec<_> = shapes.functions.iter().flat_map(|it| &it.sites).filter(|site| site.at.line == line).collect();
    let facts = shapes.functions.iter().flat_map(|function| &function.lines).find(|facts| facts.line == line);
    let bound = |count: Option<u32>| count.map_or("unbounded".to_owned(), |count| count.to_string());
    match (&claim.split(' ').collect::<Vec<_>>()[..], &sites[..], facts) {
        (["cells", _], [site], _) => format!("cells {}", bound(site.cells)),
        (["local" | "escapes", ..], [site], _) if !site.escapes => "local".to_owned(),
        (["local" | "escapes", ..], [site], _) => {
            let routes: Vec<_> = site.routes.iter().map(|route| format!("{route:?}").to_lowercase()).collect();
            format!("escapes {}", routes.join(" "))
        }
        (["no", "site"], [], _) => "no site".to_owned(),
        (["must" | "may" | "never", one, other], _, Some(facts)) => {
            let has_pair =
                |pairs: &[[String; 2]]| pairs.iter().any(|it| *it == [*one, *other] || *it == [*other, *one]);
            let ways = [("must", &facts.must_alias), ("may", &facts.may_alias)];
            let way = ways.into_iter().find(|(_, pairs)| has_pair(pairs)).map_or("never", |(way, _)| way);
            format!("{way} {one} {other}")
        }
        (["objects", ..], _, Some(facts)) => {
            let source = |object: &ObjectShape| object.path.clone().unwrap_or(object.site.line.to_string());
            let objects =
                facts.objects.iter().map(|object| format!("{}:{}", source(object), object.variables.join(",")));
            format!("objects {}", Vec::from_iter(BTreeSet::from_iter(objects)).join(" "))
        }
        (["generation", name, _], _, Some(facts)) => {
            let held = facts.objects.iter().filter(|object| object.variables.iter().any(|it| it == name));
            let highest = held.map(|object| object.generation).reduce(|one, other| Some(one?.max(other?)));
            format!("generation {name} {}", highest.map_or("none".to_owned(), bound))
        }
        (["crowded"], ..) if shapes.functions.iter().any(|it| it.crowded && it.at.line == line) => claim.into(),
        (["summarised"], ..) if shapes.functions.iter().any(|it| it.summarised && it.at.line == line) => claim.into(),
        _ => format!("the line has {} sites, and {} facts", sites.len(), if facts.is_some() { "its" } else { "no" }),
    }
}

fn failures(name: &str, text: &str) -> Vec<String> {
    let ((shapes, verdict), mark) = (analyse(name, text), if name.ends_with(".jl") { "#? " } else { ";? " });
    let mut failures = Vec::new();
    if verdict.miss.is_some() || !matches!(verdict.outcome, Outcome::Finished(_)) || !text.contains(mark) {
        failures.push(format!("{name} must have claims and finish: {:?}, {:?}", verdict.miss, verdict.outcome));
    }
    for (line, whole) in (1..).zip(text.lines()) {
        for claim in whole.split(mark).skip(1).map(str::trim) {
            let truth = truth(&shapes, line, claim);
            failures.extend((truth != claim).then(|| format!("{name}:{line}: claims `{claim}`, but {truth}")));
        }
    }
    failures
}

#[test]
fn every_program_keeps_its_claims() {
    let paths = fs::read_dir("tests/shapes").unwrap().map(|entry| entry.unwrap().path());
    let failures = paths.flat_map(|path| failures(&path.to_string_lossy(), &fs::read_to_string(&path).unwrap()));
    assert_eq!(failures.collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn a_function_past_the_node_limit_is_summarised() {
    let names: Vec<_> = (0..130).map(|index| format!("v{index}")).collect();
    let bindings: Vec<_> = names.iter().map(|name| format!("({name} (vector seed))")).collect();
    let (names, bindings) = (names.join(" "), bindings.join(" "));
    let text = format!(
        "(define (wide seed) ;? summarised
           (let ({bindings})
             (vector-ref (car
               (list {names})) 0))) ;? escapes unknown ;? cells unbounded
         (define (caller)
           (let* ((mine (vector 1))
                  (apart (vector 2)) ;? local ;? cells 1
                  (got (wide mine)))
             (list (eq? got mine) (vector-ref apart 0)))) ;? may got mine ;? never apart got
         (caller)"
    );
    assert_eq!(failures("wide.scm", &text).join("\n"), "");
}

fn verify_generated(language: Language, usual: u64) {
    let (mut finished, mut heaps, mut summarised, mut misses) = (0, 0, 0, Vec::new());
    for seed in pointers::seeds(usual) {
        let (name, text) = pointers::program(seed, language, true);
        let (shapes, verdict) = analyse(name, &text);
        misses.extend(verdict.miss.map(|miss| (text.len(), format!("seed {seed}, {}: {miss}", miss.at), text)));
        finished += usize::from(matches!(verdict.outcome, Outcome::Finished(_)));
        summarised += usize::from(shapes.functions.iter().any(|function| function.summarised));
        heaps += verdict.heaps as usize;
    }
    let tried = pointers::seeds(usual).count();
    println!("{finished} of {tried} programs finish, {summarised} pass a limit, and {heaps} heaps are checked");
    misses.sort();
    misses.iter().for_each(|(_, miss, _)| println!("{miss}"));
    assert!(misses.is_empty(), "the shortest program with a miss is\n{}", misses[0].2);
    assert!(finished * 10 >= tried * 8 && summarised * 2 < tried && heaps > 100 * tried);
}

#[test]
fn generated_scheme_programs_have_no_miss() {
    verify_generated(Language::Scheme, 60);
}

#[test]
fn generated_julia_programs_have_no_miss() {
    verify_generated(Language::Julia, 30);
}
