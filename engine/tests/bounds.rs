//! Loops as people write them, over vectors whose lengths are unknown.
//!
//! Each paragraph of `loops/forms.scm` and `loops/forms.jl` is code about two vectors `v` and `w` and an integer `k`.
//! It must get no alarm about an index or a divisor. Then one of its words is changed, which usually makes it unsafe,
//! and it is run on many inputs: if that fails anywhere, there must have been an alarm. `ABSDB_MUTANTS` says how many of
//! those to try in each language.

use absdb_engine::{Failure, Input, Machine, MemoryHost, Outcome, Program, Settings, Source};
use fastrand::Rng;

struct Language {
    path: &'static str,
    forms: &'static str,
    /// Programs in which `FORM` stands for one. They take each length from that of a line of input.
    in_a_function: &'static str,
    at_top_level: &'static str,
    /// Words, each with what a slip of the hand may make of it.
    slips: &'static [(&'static str, &'static [&'static str])],
    usual_mutants: usize,
}

const SCHEME: Language = Language {
    path: "form.scm",
    forms: include_str!("loops/forms.scm"),
    in_a_function: "(define (f v w k)\nFORM)\n(do ((turn 0 (+ turn 1))) ((= turn 60)) (f (numbers) (numbers) (any)))",
    at_top_level: "(define v (numbers)) (define w (numbers)) (define k (any))\n(let () FORM)",
    slips: &[
        ("<", &["<=", ">"]),
        ("<=", &["<", ">="]),
        (">", &[">=", "<"]),
        (">=", &[">", "="]),
        ("=", &[">", "<"]),
        ("+", &["-"]),
        ("-", &["+"]),
        ("0", &["1", "-1", "k"]),
        ("1", &["0", "2", "k"]),
        ("2", &["1", "3", "-2"]),
        ("v", &["w"]),
        ("w", &["v"]),
        ("i", &["k", "(+ i 1)", "(- i 1)"]),
        ("j", &["i", "(+ j 1)"]),
        ("n", &["k", "(+ n 1)"]),
        ("and", &["or"]),
        ("when", &["unless"]),
        ("min", &["max"]),
        ("modulo", &["remainder"]),
        ("(vector-ref", &["(vector-ref-after-setting"]),
    ],
    usual_mutants: 200,
};

const SCHEME_PREAMBLE: &str = "\
(define (size) (let ((line (read-line))) (if (string? line) (min (string-length line) 1000) 0)))
(define (any) (- (size) (size)))
(define (numbers) (vector-map (lambda (zero) (size)) (make-vector (size) 0)))
(define-record-type holder (hold items) holder? (items items set-items!))
(define-syntax vector-ref-after-setting (syntax-rules () ((_ v i) (begin (set! v (vector)) (vector-ref v i)))))
";

const JULIA: Language = Language {
    path: "form.jl",
    forms: include_str!("loops/forms.jl"),
    in_a_function: "function f(v, w, k)\nFORM\nend\nfor turn in 1:60; f(numbers(), numbers(), any()); end",
    at_top_level: "v = numbers(); w = numbers(); k = any()\nlet\nFORM\nend",
    slips: &[
        ("<", &["<=", ">"]),
        ("<=", &["<", ">="]),
        (">", &[">=", "<"]),
        (">=", &[">", "!="]),
        ("==", &["!=", "<="]),
        ("+", &["-"]),
        ("-", &["+"]),
        ("0", &["1", "-1", "k"]),
        ("1", &["0", "2", "k", "typemax(Int)"]),
        ("2", &["1", "3", "-2"]),
        ("v", &["w", "shrunk(v)", "grown(v)"]),
        ("w", &["v", "shrunk(w)"]),
        ("i", &["k", "(i + 1)", "(i - 1)", "(shrunk(v); i)", "(try shrunk(v); error() catch end; i)"]),
        ("j", &["i", "(j + 1)"]),
        ("n", &["k", "(n + 1)"]),
        ("&&", &["||"]),
        ("||", &["&&"]),
        ("min", &["max"]),
        ("mod", &["rem"]),
    ],
    usual_mutants: 25,
};

const JULIA_PREAMBLE: &str = "\
size_read() = min(length(readline()), 1000)
any() = size_read() - size_read()
numbers() = (v = fill(0, size_read()); for i in eachindex(v); v[i] = size_read(); end; v)
shrunk(v) = (isempty(v) || pop!(v); v)
grown(v) = length(v) < 9 ? push!(v, 0) : v
mutable struct Holder; items::Vector{Int}; end
";

impl Language {
    fn forms(&self) -> impl Iterator<Item = &'static str> {
        self.forms.split("\n\n").skip(1).map(str::trim)
    }

    /// There is none if the text is no program, or if the fixpoint is far off.
    fn solved(&self, frame: &str, form: &str, settings: &Settings) -> Option<Machine> {
        let preamble = if self.path == JULIA.path { JULIA_PREAMBLE } else { SCHEME_PREAMBLE };
        let source = Source::new(self.path, &(preamble.to_owned() + &frame.replace("FORM", form)));
        let program = Program::load(Input::new(vec![source]), &mut |path| std::fs::read(path)).ok()?;
        let mut machine = Machine::new(&program, settings).unwrap();
        machine.run(100_000).then_some(machine)
    }

    fn check_forms(&self, frames: &[&str]) {
        let mut complaints = Vec::new();
        for (form, frame) in self.forms().flat_map(|form| frames.iter().map(move |frame| (form, frame))) {
            let machine = self.solved(frame, form, &settings("interval+set:3")).expect(form);
            let alarms = machine.alarms().into_iter();
            let mut wrong = alarms.filter(|it| matches!(it.kind, Failure::Bounds | Failure::Division | Failure::Raise));
            complaints.extend(
                wrong.next().map(|alarm| format!("{}: {}\n{}", alarm.at, alarm.message, frame.replace("FORM", form))),
            );
        }
        assert!(complaints.is_empty(), "\n{}", complaints.join("\n\n"));
    }

    /// Each form, with each slip at each place where it can be made.
    fn mutants(&self) -> Vec<String> {
        let mut mutants = Vec::new();
        for (form, (word, slips)) in self.forms().flat_map(|form| self.slips.iter().map(move |slip| (form, slip))) {
            let joins = |own: char, other: char| {
                let is_of_name =
                    |c: char| c.is_alphanumeric() || "_!?".contains(c) || (c == '-' && self.path == SCHEME.path);
                (is_of_name(own) && is_of_name(other)) || ("<=>".contains(own) && "<=>".contains(other))
            };
            for (start, _) in form.match_indices(word) {
                let (before, after) = (&form[..start], &form[start + word.len()..]);
                let [first, last] = [word.chars().next(), word.chars().last()].map(Option::unwrap);
                if !before.ends_with(|c| joins(first, c)) && !after.starts_with(|c| joins(last, c)) {
                    mutants.extend(slips.iter().map(|slip| format!("{before}{slip}{after}")));
                }
            }
        }
        mutants
    }

    fn check_mutants(&self) {
        let (mut mutants, mut random) = (self.mutants(), Rng::with_seed(0));
        random.shuffle(&mut mutants);
        mutants.truncate(std::env::var("ABSDB_MUTANTS").map_or(self.usual_mutants, |count| count.parse().unwrap()));
        let (mut failing, mut misses) = (0, Vec::new());
        for mutant in &mutants {
            let frame = if random.u8(..5) == 0 { self.at_top_level } else { self.in_a_function };
            let settings = any_settings(&mut random, self.path == SCHEME.path);
            let Some(machine) = self.solved(frame, mutant, &settings) else { continue };
            let input: String = (0..2_000).map(|_| "x".repeat(random.usize(..6)) + "\n").collect();
            let verdict = machine.verify(&mut MemoryHost::new(&input).with_patience(4)).unwrap();
            misses.extend(verdict.miss.map(|miss| format!("{}: {miss}\n{settings:?}\n{mutant}", miss.at)));
            failing += usize::from(matches!(
                verdict.outcome,
                Outcome::Failed { kind: Failure::Bounds | Failure::Division, .. }
            ));
        }
        assert!(misses.is_empty(), "\n{}", misses.join("\n\n"));
        println!("{failing} of {} mutants fail by an index or a divisor", mutants.len());
        assert!(failing * 5 > mutants.len(), "too few of them fail");
    }
}

fn settings(domain: &str) -> Settings {
    let mut settings = Settings::default();
    settings.domain = domain.parse().unwrap();
    settings
}

/// Proofs must hold however activations are told apart, and in whatever order the machine has run.
fn any_settings(random: &mut Rng, is_quick: bool) -> Settings {
    let mut settings = settings(random.choice(["interval+set:3", "interval", "sign", "set:2:interval"]).unwrap());
    match random.u8(..8) {
        0 if is_quick => settings.kont = random.choice(["mono", "aac"]).unwrap().parse().unwrap(),
        1 => settings.alloc = random.choice(["0cfa", "1cfa", "return:1"]).unwrap().parse().unwrap(),
        2 if is_quick => settings.solver = random.choice(["compiled", "lazy"]).unwrap().parse().unwrap(),
        3 if is_quick => settings.alloc = "uni".parse().unwrap(),
        _ => {}
    }
    settings
}

#[test]
fn everyday_scheme_is_proved_safe() {
    SCHEME.check_forms(&[SCHEME.in_a_function, SCHEME.at_top_level]);
}

#[test]
fn everyday_julia_is_proved_safe() {
    JULIA.check_forms(&[JULIA.in_a_function]);
}

/// Following each pair's fields apart would take 300⁴ steps.
#[test]
fn a_long_path_through_many_objects_is_followed() {
    let pairs = "(keep (cons all all))".repeat(300);
    let frame =
        format!("(define all (numbers)) (define (keep x) (set! all x)) {pairs} (define (f x i) FORM) (f all (any))");
    let form = "(if (and (>= i 0) (< i (vector-length (cadddr x)))) (vector-ref (cadddr x) i) 0)";
    let machine = SCHEME.solved(&frame, form, &settings("interval")).unwrap();
    assert!(machine.alarms().iter().all(|alarm| alarm.kind != Failure::Bounds));
}

#[test]
fn near_misses_in_scheme_keep_their_alarms() {
    SCHEME.check_mutants();
}

#[test]
fn near_misses_in_julia_keep_their_alarms() {
    JULIA.check_mutants();
}
