//! Julia as people mistype it, and nested far deeper than anyone writes it.

use std::fs;

use absdb_engine::{AllocSpec, Input, Language, LoadError, Machine, MemoryHost, Outcome, Program, Settings, Source};

fn load(text: &str) -> Result<Program, LoadError> {
    let mut input = Input::new(vec![Source::new("t.jl", text)]);
    input.language = Language::Julia;
    let read = &mut |path: &str| match path {
        "part.jl" => Ok(b"double(x) = 2x".to_vec()),
        "loop.jl" => Ok(b"include(\"loop.jl\")".to_vec()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    Program::load(input, read)
}

fn refusal(text: &str) -> String {
    load(text).err().unwrap_or_else(|| panic!("{text} loads")).to_string()
}

fn run(text: &str) -> Outcome {
    load(text).unwrap().run(&mut MemoryHost::default())
}

#[test]
fn a_mistake_is_refused_at_its_position() {
    let cases = [
        ("function f(x)\n  if x\nend", "1:1", "this `function` has no `end`"),
        ("x = (1, 2", "1:5", "is not closed"),
        ("x = 1\nend", "2:1", "belongs to no block"),
        ("y = 2**3", "1:6", "`x^y`"),
        ("s = 'ab'", "1:5", "one character"),
        ("s = \"\\xff\"", "1:5", "valid UTF-8"),
        ("f(a, a) = 1", "1:6", "more than one parameter"),
        ("f(a = 1, b) = 1", "1:10", "optional parameters must come last"),
        ("break", "1:1", "inside a loop"),
        ("struct A <: Int end", "1:13", "abstract type"),
        ("struct A{T}; A() = new(); end", "1:20", "type parameters of A"),
        ("function f(); try @goto a finally end; @label a; end", "1:19", "cannot leave"),
        ("include(\"absent.jl\")", "1:1", "cannot read absent.jl"),
    ];
    for (text, position, words) in cases {
        let message = refusal(text);
        assert!(message.starts_with(&format!("t.jl:{position}: ")) && message.contains(words), "{text}: {message}");
    }
}

#[test]
fn a_file_is_included_unless_it_leads_back_to_itself() {
    assert_eq!(run("module M; include(\"part.jl\"); end; M.double(4)"), Outcome::Finished("8".into()));
    assert!(refusal("include(\"loop.jl\")").contains("past the limit of 64 levels"));
}

#[test]
fn deep_nesting_works_up_to_a_stated_limit() {
    for (open, close) in [("(", ")"), ("abs(", ")"), ("begin ", " end"), ("true ? ", " : 2"), ("1^", "")] {
        let nested = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(run(&nested(200)), Outcome::Finished("1".into()), "{open}");
        assert!(refusal(&nested(20_000)).contains("more than 1000 levels deep"), "{open}");
    }
}

/// Each of the language's test programs has a few words replaced. It is then refused with a position, or it is verified.
/// `ABSDB_SEEDS` says how many times.
#[test]
fn damaged_programs_are_refused_or_verified() {
    let strays = ["", "...", "::Int", " where T", "global ", "return ", "()", "_", "nothing", "new", "Union", "1.5"];
    let texts = ["functions", "scope", "goto", "exceptions", "dispatch", "modules", "branches"]
        .map(|name| fs::read_to_string(format!("tests/programs/julia/language/{name}.jl")).unwrap());
    let mut settings = Settings::default();
    settings.alloc = AllocSpec::default_for(Language::Julia);
    for seed in 0..std::env::var("ABSDB_SEEDS").map_or(40, |count| count.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut words: Vec<_> = texts[random.usize(..texts.len())].split_inclusive([' ', '(', ')', '\n']).collect();
        for _ in 0..random.u8(1..3) {
            let (at, other) = (random.usize(..words.len()), words[random.usize(..words.len())]);
            words[at] = if random.bool() { other } else { strays[random.usize(..strays.len())] };
        }
        let damaged = words.concat();
        match load(&damaged) {
            Err(error) => assert!(error.place.is_some(), "{error}\n{damaged}"),
            Ok(program) => {
                let mut machine = Machine::new(&program, &settings).unwrap();
                machine.run(u64::MAX);
                let verdict = machine.verify(&mut MemoryHost::default().with_patience(4)).unwrap();
                assert_eq!(verdict.miss, None, "seed {seed}\n{damaged}");
            }
        }
    }
}
