//! Holds the abstract meaning of every primitive, and of every library procedure, against its real one.
//!
//! Each procedure is called on random arguments, and each call is verified. A call that works is the starting point of
//! the next, which changes one argument, so the search finds what a procedure accepts without being told.

use absdb_engine::{Domain, Input, Machine, MemoryHost, Outcome, Program, Settings, Source};
use fastrand::Rng;

const NUMBERS: &str = "0 1 2 3 -1 255 256 55296 -9223372036854775808 100000000000000000000 1/2 -7/2 1/4 \
    0.0 -0.0 1.0 4.0 -2.5 0.5 1e300 +inf.0 +nan.0 1+2i 0.0+0.0i -1.0+0.0i";

const OTHERS: &[&str] = &[
    "#t",
    "#f",
    "'()",
    "'a",
    "#\\a",
    "#\\7",
    "\"\"",
    "\"12\"",
    "(string #\\a #\\~ #\\a)",
    "(list 1 2 3)",
    "(list #\\a)",
    "(list (cons 'a 1) (list 2 3))",
    "'((((1 . 2) 3 . 4) (5 . 6) 7 . 8) ((9 . 10) 11 . 12) (13 . 14) 15 . 16)",
    "(cons 1 2)",
    "(cons-stream 1 '())",
    "(vector)",
    "(vector 1 #\\a 2.0)",
    "(bytevector 1 200)",
    "(if #f #f)",
    "list",
    "<",
    "(lambda any #f)",
    "(open-input-string \"a (\")",
    "(open-output-string)",
    "(open-input-bytevector (bytevector 1))",
    "(open-output-bytevector)",
    "(alist->hash-table '((1 . 2)))",
    "(box 1)",
];

/// How many calls of each procedure are tried, unless the environment variable `ABSDB_SEEDS` says otherwise.
const CALLS: usize = 24;

fn load(text: &str) -> Option<Program> {
    Program::load(Input::new(vec![Source::new("call.scm", text)]), &mut |_| Err(std::io::ErrorKind::NotFound.into()))
        .ok()
}

fn is_procedure(name: &str) -> bool {
    let outcome = load(&format!("(procedure? {name})")).map(|program| program.run(&mut MemoryHost::default()));
    outcome == Some(Outcome::Finished("#t".into()))
}

fn any_argument(random: &mut Rng) -> &'static str {
    let numbers: Vec<_> = NUMBERS.split_whitespace().collect();
    let choices = match random.u8(..5) {
        0 => &numbers[..4],
        1 => &numbers[..],
        _ => OTHERS,
    };
    choices[random.usize(..choices.len())]
}

/// A call in one of the forms that the analysis treats differently.
fn call(name: &str, arguments: &[&str], random: &mut Rng) -> String {
    let blur = |argument: &&str| match random.u8(..4) {
        0 => format!("(if (= (random 1) 0) {argument} {})", any_argument(random)),
        _ => (*argument).to_owned(),
    };
    let arguments = arguments.iter().map(blur).collect::<Vec<_>>().join(" ");
    let call = match random.u8(..6) {
        0 => format!("(apply {name} (list {arguments}))"),
        1 => format!("(apply {name} (reverse (reverse (list {arguments}))))"),
        _ => format!("({name} {arguments})"),
    };
    let look_inside = "(cond ((pair? r) (list (car r) (cdr r))) ((vector? r) (vector->list r)))";
    format!("(define r {call}) (define parts {look_inside})")
}

/// Whether the program runs to its end, or else what the analysis missed.
fn works(text: &str, random: &mut Rng) -> Result<bool, String> {
    let mut settings = Settings::default();
    settings.domain = random.choice(Domain::choices()).unwrap().0.parse().unwrap();
    let mut machine = Machine::new(&load(text).unwrap(), &settings).unwrap();
    machine.run(u64::MAX);
    let verdict = machine.verify(&mut MemoryHost::default().with_patience(2)).unwrap();
    match verdict.miss {
        Some(miss) => Err(format!("under {}, {text}\n    {miss}", settings.domain)),
        None => Ok(matches!(verdict.outcome, Outcome::Finished(_))),
    }
}

/// How many of the calls worked.
fn explore(name: &str, calls: usize, random: &mut Rng) -> Result<usize, String> {
    let (mut good, mut successes) = (Vec::new(), 0);
    for _ in 0..calls {
        let mut arguments = good.clone();
        match random.usize(..=arguments.len()) {
            _ if good.is_empty() => arguments = vec![any_argument(random); random.usize(..4)],
            index if index == arguments.len() => arguments.push(any_argument(random)),
            index if random.u8(..4) == 0 => _ = arguments.remove(index),
            index => arguments[index] = any_argument(random),
        }
        if good.is_empty() && random.bool() {
            arguments.fill_with(|| any_argument(random));
        }
        if works(&call(name, &arguments, random), random)? {
            (good, successes) = (arguments, successes + 1);
        }
    }
    Ok(successes)
}

#[test]
fn no_call_of_a_standard_procedure_is_missed() {
    let calls = std::env::var("ABSDB_SEEDS").map_or(CALLS, |count| count.parse().unwrap());
    let names: Vec<_> = absdb_engine::standard_names().filter(|name| is_procedure(name)).collect();
    let results: Vec<_> =
        (0..).zip(&names).map(|(seed, name)| explore(name, calls, &mut Rng::with_seed(seed))).collect();
    let misses: Vec<_> = results.iter().filter_map(|result| result.clone().err()).collect();
    assert!(misses.is_empty(), "\n{}\n", misses.join("\n"));
    let working = results.iter().flatten().filter(|&&successes| successes > 0).count();
    assert!(working > names.len() / 2, "only {working} of {} procedures ever worked", names.len());
}
